"""pycrate's opinion of short messages. Each line of input and of output is a JSON object."""

import json
import sys
import time
from typing import Any

from pycrate_mobile import TS23040_SMS as tp  # type: ignore[import-untyped]
from pycrate_mobile import TS24011_PPSMS as pp


def make(asked: dict[str, Any]) -> dict[str, Any]:
    """A CP-DATA from a UE, with an SMS-SUBMIT."""
    submit = tp.SMS_SUBMIT()
    submit["TP_VPF"].set_val(asked["validity"])
    submit["TP_VP"].set_val(167)
    submit[11].encode(time.gmtime(1_800_000_000))
    submit["TP_MR"].set_val(7)
    submit["TP_DA"].set_val({"Num": "15550123"})
    submit["TP_DCS"].set_val({"Group": 0, "Charset": asked["charset"], "Class": 0})
    if asked["header"]:
        element, *value = asked["header"]
        submit["TP_UDHI"].set_val(1)
        submit["TP_UD"]["UDH"]["UDH"].set_val([{"T": element, "V": value}])
    submit["TP_UD"]["UD"].set_val(asked["text"])
    relay = pp.RP_DATA_MO()
    relay["Ref"].set_val(42)
    relay["RPDestinationAddress"].set_IE(val={"Num": "155501009"})
    relay.set_tpdu(submit)
    control = pp.CP_DATA(val={"CPHeader": {"TIPD": {"TIFlag": 0, "TIO": 5}}})
    control.set_rp(relay)
    return {"octets": control.to_bytes().hex()}


def read(asked: dict[str, Any]) -> dict[str, Any]:
    """The sender, the header and the text of a CP-DATA with an SMS-DELIVER."""
    control = pp.CP_DATA()
    control.from_bytes(bytes.fromhex(asked["octets"]))
    relay = control["CPUserData"][1]
    deliver = relay["RPUserData"][1]
    data = deliver["TP_UD"]
    stamp, zone = deliver["TP_SCTS"].decode()
    return {
        "centre": relay["RPOriginatorAddress"][1]["Num"].decode(),
        "from": deliver["TP_OA"]["Num"].decode(),
        "time": [*stamp[:6], zone],
        "header": list(data["UDH"]["UDH"].to_bytes())
        if deliver["TP_UDHI"].get_val()
        else None,
        "text": data["UD"].decode(),
    }


def layers(asked: dict[str, Any]) -> dict[str, Any]:
    """The class of each layer of any CP message, and its octets once encoded again."""
    octets = bytes.fromhex(asked["any"])
    found = [pp.PPSMSCPTypeClasses[octets[1]]()]
    found[0].from_bytes(octets)
    for name in ["CPUserData", "RPUserData"]:
        found += [it[-1] for it in found[-1] if it._name == name and not it.get_trans()]
    names = [type(layer).__name__ for layer in found]
    return {"layers": names, "octets": found[0].to_bytes().hex()}


for line in sys.stdin:
    request = json.loads(line)
    job = read if "octets" in request else layers if "any" in request else make
    print(json.dumps(job(request)))
