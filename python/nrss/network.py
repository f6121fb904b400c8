"""The calls of the API. Messages and fields are named as `nrss decode --json` names them."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NoReturn

from .connection import Connection, Stopped

Fields = Mapping[str, Any]
Level = Literal[
    "serving",
    "suitable-intra-frequency",
    "suitable-inter-frequency",
    "non-suitable",
    "off",
]
Header = Literal[
    "plain", "integrity", "ciphered", "integrity-new-context", "ciphered-new-context"
]
Action = Literal[
    "establish-pdu-session",
    "open-extra-pdu-session",
    "close-extra-pdu-session",
    "deregister",
    "register",
    "mico-on",
    "mico-off",
]

ANY = "*"
"""In a template: the field must be present. `None` means that it must be absent."""


def connect(path: str | os.PathLike[str], patience: float = 10) -> Network:
    """Joins `nrss cell --socket PATH`."""
    return Network(Connection.to(os.fspath(path), patience))


class Network:
    """The network toward the UE. Times are seconds on the link's clock."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def call(self, method: str, **params: object) -> Any:
        """Any call of the API."""
        return self._connection.call(method, **params)

    def close(self) -> None:
        self._connection.close()

    def status(self) -> dict[str, Any]:
        """The time, the state of the UE, its 5G-GUTI, the cells and the rules."""
        return dict(self.call("status"))

    def radio(self) -> dict[str, Any] | None:
        """The latest measurements of the radio link. A link without samples has none."""
        measured = self.call("radio")
        return None if measured is None else dict(measured)

    def subscribe(self) -> None:
        """Keeps each message and remark from now on, for `events`."""
        self.call("subscribe")

    def events(self, wait: bool = False) -> Iterator[dict[str, Any]]:
        """The events that have come. With `wait`, which is for `nrss cell`, all that will."""
        while self._connection.events or wait:
            if self._connection.events:
                yield self._connection.events.popleft()
            else:
                self._connection.read()

    def wait(self, seconds: float) -> None:
        """Use this, and not `time.sleep`: a simulated link stands still while a script runs."""
        self.call("wait", seconds=seconds)

    def finding(self, text: str) -> None:
        """Reports something that does not change the verdict."""
        self.call("finding", text=text)

    def send(
        self, message: str, fields: Fields | None = None, header: Header | None = None
    ) -> None:
        """Sends a 5GMM, 5GSM, test-mode or DL-DCCH message."""
        self.call("send", message=message, fields=fields, header=header)

    def send_nas(self, octets: bytes | str, header: Header | None = None) -> None:
        """Sends any octets as NAS. With the header "plain" they go exactly as given."""
        self.call("send_nas", octets=octets, header=header)

    def send_rrc(self, octets: bytes | str) -> None:
        """Sends any octets on DL-DCCH."""
        self.call("send_rrc", octets=octets)

    def expect(
        self, message: str, fields: Fields | None = None, within: float | None = None
    ) -> dict[str, Any]:
        """Waits for a message that fits the template `fields`, and gives all its fields."""
        return dict(self.call("expect", message=message, fields=fields, within=within))

    def verify(self, fields: Fields) -> None:
        """Compares the message that was expected last with another template."""
        self.call("verify", fields=fields)

    def expect_none(self, message: str, seconds: float) -> None:
        self.call("expect_none", message=message, seconds=seconds)

    def claim(self, message: str) -> None:
        """Keeps each such message from its service, for `expect` to take."""
        self.call("claim", message=message)

    def unclaim(self, message: str) -> None:
        self.call("unclaim", message=message)

    def rule(self, on: str, then: Sequence[Fields], times: int | None = None) -> int:
        """Answers each message `on` with calls, each {"method": ..., "params": ...}."""
        return int(self.call("rule", on=on, then=then, times=times)["rule"])

    def reject(
        self,
        cause: int | str,
        t3346: int | None = None,
        times: int | None = None,
        on: str | None = None,
        fields: Fields | None = None,
    ) -> int:
        """A rule that rejects each REGISTRATION REQUEST, or another request `on`."""
        added = self.call(
            "reject", cause=cause, t3346=t3346, times=times, on=on, fields=fields
        )
        return int(added["rule"])

    def ignore(self, on: str, times: int | None = None) -> int:
        """A rule that leaves each such message unanswered."""
        return int(self.call("ignore", on=on, times=times)["rule"])

    def amend(self, message: str, fields: Fields, times: int | None = None) -> int:
        """A rule that changes fields of each such NAS message that the network sends."""
        return int(
            self.call("amend", message=message, fields=fields, times=times)["rule"]
        )

    def clear(self, rule: int | None = None) -> None:
        """Ends one rule, or all."""
        self.call("clear", rule=rule)

    def switch_on(self) -> None:
        self.call("switch_on")

    def switch_off(self) -> None:
        self.call("switch_off")

    def act(self, action: Action) -> None:
        """Has the UE's user do something."""
        self.call("act", action=action)

    def select_plmn(self, plmn: str | None = None) -> None:
        """Manual selection of a PLMN such as "001-01", or else automatic selection."""
        self.call("select_plmn", plmn=plmn)

    def unforbid(self, cell: str) -> None:
        """Takes the cell's PLMN off the forbidden list. The UE is off before and after."""
        self.call("unforbid", cell=cell)

    def level(self, cell: str, level: Level | int) -> None:
        """By name, or in decibels from a serving cell's level, as in -9."""
        self.call("level", cell=cell, level=level)

    def serve_only(self, cell: str) -> None:
        self.call("serve_only", cell=cell)

    def change_tracking_area(self, cell: str, tac: int) -> None:
        self.call("change_tracking_area", cell=cell, tac=tac)

    def system_information(self, cell: str, fields: Fields) -> None:
        """Makes the cell's SIB1 fit the template `fields`, and announces the change."""
        self.call("system_information", cell=cell, fields=fields)

    def withhold_acknowledgements(self, withhold: bool = True) -> None:
        """Stops or resumes the RLC acknowledgement of NAS messages, from the last one on."""
        self.call("withhold_acknowledgements", withhold=withhold)

    def release(self) -> None:
        self.call("release")

    def hand_over(self, cell: str) -> None:
        self.call("hand_over", cell=cell)

    def reject_connection(
        self, wait_seconds: int | None = None, within: float | None = None
    ) -> None:
        """Answers the next request for an RRC connection with RRCReject."""
        self.call("reject_connection", wait_seconds=wait_seconds, within=within)

    def register(self, fields: Fields | None = None) -> None:
        """A whole initial registration of a UE that is on. `fields` change the accept."""
        self.call("register", fields=fields)

    def secure(self) -> None:
        """Authentication, NAS and AS security and the capability enquiry, unless they are done."""
        self.call("secure")

    def protect(self) -> None:
        """Authentication and NAS security, unless NAS is protected on this connection."""
        self.call("protect")

    def flawed_challenge(
        self, flaw: Literal["mac", "non5g", "sequence", "ngksi-in-use"]
    ) -> None:
        """Sends a 5G-AKA challenge with a flaw. The UE must refuse it with the right cause."""
        self.call("flawed_challenge", flaw=flaw)

    def authenticate(self, eap: bool = False) -> None:
        """Authenticates anew, by 5G-AKA or EAP-AKA', and takes the keys into use."""
        self.call("authenticate", eap=eap)

    def whole_request(self) -> dict[str, Any]:
        """The REGISTRATION REQUEST under way with its ciphered IEs. It secures NAS if it must."""
        return dict(self.call("whole_request"))

    def accept(self, fields: Fields | None = None) -> None:
        """The default REGISTRATION ACCEPT. `fields` replace IEs, and `None` takes one out."""
        self.call("accept", fields=fields)

    def complete(self) -> None:
        """Expects REGISTRATION COMPLETE, and then the PDU sessions that the UE file declares."""
        self.call("complete")

    def identify(
        self, identity: Literal["suci", "5g-guti", "imei", "5g-s-tmsi", "imeisv"]
    ) -> None:
        self.call("identify", identity=identity)

    def page(self) -> None:
        self.call("page")

    def answer_paging(self) -> None:
        """Expects the SERVICE REQUEST that answers paging, and accepts it."""
        self.call("answer_paging")

    def connect(self) -> None:
        """From idle to connected, by paging."""
        self.call("connect")

    def confirm_unreachable(self) -> None:
        """Pages the UE twice. It must not answer."""
        self.call("confirm_unreachable")

    def accept_service(self) -> None:
        """Accepts the SERVICE REQUEST that was expected last."""
        self.call("accept_service")

    def answer_session(self) -> None:
        """Gives the default answer to the 5GSM message that was expected last."""
        self.call("answer_session")

    def answer_sip(self) -> None:
        """Gives the default answer to the SIP request that was expected last."""
        self.call("answer_sip")

    def use_slice(self, sst: int | None = None) -> None:
        """Puts new PDU sessions in one slice, or else in the one that the UE asks for."""
        self.call("use_slice", sst=sst)

    def read_slices(self, plmn: str) -> dict[str, Any] | None:
        """What the UE has stored. `None` if that cannot be read, which leaves a check open."""
        stored: dict[str, Any] | None = self.call("read_slices", plmn=plmn)
        return stored

    def expect_allowed(self, ssts: Sequence[int]) -> None:
        """The UE's allowed NSSAI must be exactly these slice types."""
        self.call("expect_allowed", ssts=ssts)

    def clear_slices(self, only_configured: bool = False) -> None:
        self.call("clear_slices", only_configured=only_configured)

    def send_nitz(
        self,
        full_name: str,
        short_name: str,
        time: str,
        zone: int,
        daylight_saving: int,
    ) -> None:
        """`time` is universal, as in "2030-12-31T13:38:52Z". The other two are hours."""
        names = {"full_name": full_name, "short_name": short_name}
        self.call(
            "send_nitz", **names, time=time, zone=zone, daylight_saving=daylight_saving
        )

    def expect_nitz(self) -> None:
        """The UE must show what `send_nitz` gave it."""
        self.call("expect_nitz")

    def sms(self, text: str, sender: str | None = None) -> None:
        """Sends a short message, and waits until the UE has it. An idle UE is paged."""
        self.call("sms", text=text, sender=sender)

    def compose_sms(self, text: str, to: str | None = None) -> None:
        """Has the UE send a short message, through its controls."""
        self.call("compose_sms", text=text, to=to)

    def expect_sms(
        self, text: str | None = None, within: float | None = None
    ) -> dict[str, Any]:
        """The oldest unread message from the UE: `to`, `text`, `alphabet`, `parts`, `octets`."""
        return dict(self.call("expect_sms", text=text, within=within))

    def reject_sms(self, cause: int, times: int = 1) -> None:
        """Answers the UE's next short messages with RP-ERROR."""
        self.call("reject_sms", cause=cause, times=times)

    def close_test_loop(self, delay: int = 0) -> None:
        self.call("close_test_loop", delay=delay)

    def send_packet(self) -> int:
        """Sends a packet on a data bearer, and gives its PDU session."""
        return int(self.call("send_packet"))

    def expect_packet_back(self) -> None:
        self.call("expect_packet_back")


class Test(Network):
    """What a case holds. A step that does not complete ends the case, and nrss judges it."""

    __test__ = False

    def step(self, label: str | int) -> Test:
        """Begins a step. A check in the step before has passed."""
        self.call("step", label=str(label))
        return self

    def check(self, purpose: int = 1) -> Test:
        """Makes the present step a check of a test purpose."""
        self.call("check", purpose=purpose)
        return self

    def departs(self, text: str) -> Test:
        """Reports where the step departs from a printed text."""
        self.call("departs", text=text)
        return self

    def cannot_check(self, reason: str) -> None:
        """Leaves the present check inconclusive, and goes on."""
        self.call("cannot_check", reason=reason)

    def fail(self, reason: str) -> NoReturn:
        """Ends the case for something that the UE did. It fails unless more explains that."""
        self.call("fail", reason=reason)
        raise Stopped(reason)

    def inconclusive(self, reason: str) -> NoReturn:
        self.call("inconclusive", reason=reason)
        raise Stopped(reason)
