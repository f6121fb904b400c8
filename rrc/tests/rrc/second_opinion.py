"""Prints pycrate's view of NR RRC values, as one JSON object a line, for pycrate.rs.

read     decodes the "TYPE HEX" lines of standard input, and the containers inside them
subset   makes random values, until they have used every member that nrss models
uplink   makes random UL-DCCH messages with the extensions of all releases
"""

import json
import random
import sys
from collections.abc import Iterator
from typing import Any

from pycrate_asn1dir.RRCNR import NR_RRC_Definitions  # type: ignore[import-untyped]

PDUS = """
    BCCH-BCH-Message BCCH-DL-SCH-Message PCCH-Message DL-CCCH-Message DL-DCCH-Message
    UL-CCCH-Message UL-CCCH1-Message UL-DCCH-Message CellGroupConfig UE-CapabilityRequestFilterNR
    UE-NR-Capability
"""

# The members that are `Unmodelled` or `Rest` in nrss-rrc-types.
LEFT_OUT = """
    reportConfigType.aperiodic aperiodic-ZP-CSI-RS-ResourceSetsToAddModList
    aperiodicTriggerStateList appliedFreqBandListFilter bandInformationEUTRA
    beamFailureRecoveryConfig carrierSwitching cellReselectionPriorities channelBWs-DL
    channelBWs-UL codeBlockGroupTransmission configuredGrantConfig counterCheck
    counterCheckResponse criticalExtensionsFuture-r16 crossCarrierSchedulingConfig
    csi-ReportingBand dci-Format2-0 dci-Format2-1 dci-Format2-2 dci-Format2-3
    deprioritisationReq dlDedicatedMessageSegment-r16 dlInformationTransferMRDC-r16
    downlinkBWP-ToAddModList downlinkPreemption drx-Config fdd-Add-UE-NR-Capabilities
    featureSetCombinations featureSets fr1-Add-UE-NR-Capabilities fr2-Add-UE-NR-Capabilities
    locationMeasurementIndication loggedMeasurementConfiguration-r16 mac-Parameters
    lte-CRS-ToMatchAround measAndMobParameters mimo-ParametersPerBand
    mobilityFromNRCommand moreThanOneRLC moreThanTwo otherConfig pdcch-ServingCellConfig
    phaseTrackingRS phy-ParametersCommon phy-ParametersFR1 phy-ParametersFR2
    phy-ParametersFRX-Diff phy-ParametersXDD-Diff portIndex2 portIndex4 portIndex8
    rateMatchPatternGroup1 rateMatchPatternGroup2
    rateMatchPatternToAddModList rateMatchingLTE-CRS rach-ConfigDedicated
    redirectedCarrierInfo rlc-Parameters rohc rrcReestablishment rrcResume rrcResumeComplete
    sCellToAddModList scgFailureInformation scgFailureInformationEUTRA semiPersistentOnPUCCH
    semiPersistentOnPUSCH semiPersistentOnPUSCH-TriggerStateList sib5 sib6 sib7 sib8 sib9
    sp-ZP-CSI-RS-ResourceSetsToAddModList sps-Config ss-RSSI-Measurement supplementaryUplink
    supportedBandCombinationList suspendConfig tdd-Add-UE-NR-Capabilities
    tdd-UL-DL-ConfigurationDedicated tpc-PUCCH tpc-PUSCH tpc-SRS type2 typeI-MultiPanel
    ueAssistanceInformation ueInformationRequest-r16 ulInformationTransferMRDC
    uplinkBWP-ToAddModList uplinkOnlyROHC cri-RI-i1-CQI supplementaryUplinkConfig
    UplinkConfigCommon.frequencyInfoUL s-MeasureConfig measGapSharingConfig smtc2 eventTriggered
    csi-rs-ResourceConfigMobility cellsToRemoveList cellsToAddModList excludedCellsToRemoveList
    excludedCellsToAddModList allowedCellsToRemoveList allowedCellsToAddModList
"""
WITH_EXTENSION = ("RRCReconfiguration-IEs", "RRCRelease-IEs")

Asn = Any
Value = Any


def pdu(name: str) -> Asn:
    return getattr(NR_RRC_Definitions, name.replace("-", "_"))


def type_name(asn: Asn) -> str:
    return str(asn._typeref.called[1] if asn._typeref else asn._name)


def bounds(constraint: Asn) -> tuple[int, int]:
    root = constraint.root[0] if constraint else range(1, 4)
    if isinstance(root, range):
        return root.start, root.stop
    return (root, root) if isinstance(root, int) else (root.lb, root.ub)


class Generator:
    """Random values that prefer the members and names that have not been used yet."""

    def __init__(self, subset: bool) -> None:
        self.random = random.Random(38331)
        self.subset = subset
        self.left_out = set(LEFT_OUT.split())
        self.uses: dict[tuple[int, str], int] = {}

    def is_modelled(self, asn: Asn, name: str) -> bool:
        if name == "nonCriticalExtension":
            return type_name(asn) in WITH_EXTENSION
        if name == "messageClassExtension" and type_name(asn) == "UL-DCCH-MessageType":
            return False
        return not {name, f"{type_name(asn)}.{name}"} & self.left_out

    def members(self, asn: Asn) -> list[str]:
        if self.subset:
            return [name for name in asn._root if self.is_modelled(asn, name)]
        unused = ("spare", "criticalExtensionsFuture", "messageClassExtensionFuture")
        names = list(asn._cont)
        return [
            name
            for name in names
            if asn.TYPE != "CHOICE" or not name.startswith(unused)
        ]

    def pick(self, asn: Asn, names: list[str]) -> str:
        keys = [(id(asn._cont), name) for name in names]
        unused = [key for key in keys if self.uses.setdefault(key, 0) == 0]
        key = self.random.choice(unused or keys)
        self.uses[key] += 1
        return key[1]

    def has(self, asn: Asn, name: str, depth: int) -> bool:
        member = asn._cont[name]
        if name in asn._root and not member._opt and member._def is None:
            return True
        if self.subset:
            return (
                self.pick(asn, [name, f"no {name}"]) == name
                or self.random.random() < 0.6
            )
        return depth < 9 and self.random.random() < 0.7

    def sequence(self, asn: Asn, depth: int) -> Value:
        names = [name for name in self.members(asn) if self.has(asn, name, depth)]
        # A member that is mandatory in its extension addition group comes with the rest of it.
        for group in (getattr(asn, "_ext_group", None) or {}).values():
            if set(group) & set(names):
                names += [name for name in group if not asn._cont[name]._opt]
        values = {name: self.value(asn._cont[name], depth + 1) for name in names}
        return {
            name: value
            for name, value in values.items()
            if value != asn._cont[name]._def
        }

    def value(self, asn: Asn, depth: int = 0) -> Value:
        match asn.TYPE:
            case "SEQUENCE":
                return self.sequence(asn, depth)
            case "CHOICE":
                name = self.pick(asn, self.members(asn))
                return name, self.value(asn._cont[name], depth + 1)
            case "SEQUENCE OF":
                count = min(
                    bounds(asn._const_sz)[0] + self.random.randrange(2),
                    bounds(asn._const_sz)[1],
                )
                return [self.value(asn._cont, depth + 1) for _ in range(count)]
            case "ENUMERATED":
                return self.pick(asn, list(asn._cont))
            case "INTEGER":
                low, high = bounds(asn._const_val)
                return self.random.choice([low, high, self.random.randint(low, high)])
            case "BIT STRING":
                length = bounds(asn._const_sz)[0]
                return self.random.getrandbits(length), length
            case "OCTET STRING":
                return self.random.randbytes(bounds(asn._const_sz)[0])
            case "BOOLEAN":
                return self.random.random() < 0.5
            case "NULL":
                return 0
        raise NotImplementedError(asn.TYPE)


def to_json(asn: Asn, value: Value) -> Value:
    """The value in the JSON encoding rules, with containers closed and defaults left out."""
    match asn.TYPE:
        case "SEQUENCE":
            given = (
                (name, member)
                for name, member in value.items()
                if member != asn._cont[name]._def
            )
            return {name: to_json(asn._cont[name], member) for name, member in given}
        case "CHOICE":
            return {value[0]: to_json(asn._cont[value[0]], value[1])}
        case "SEQUENCE OF":
            return [to_json(asn._cont, item) for item in value]
        case "BIT STRING":
            number, length = value
            return (
                (number << -length % 8).to_bytes((length + 7) // 8, "big").hex().upper()
            )
        case "OCTET STRING":
            contents = (
                value if isinstance(value, bytes) else pdu(value[0]).to_uper(value[1])
            )
            return contents.hex().upper()
        case "NULL":
            return None
    return value


def opinion(name: str, value: Value) -> dict[str, Value]:
    return {
        "type": name,
        "hex": pdu(name).to_uper(value).hex(),
        "value": to_json(pdu(name), value),
    }


def find(value: Value, name: str) -> Iterator[Value]:
    """Each member, alternative or opened container of this name inside the value."""
    if isinstance(value, dict):
        value = list(value.items())
    if isinstance(value, tuple) and value[0] == name:
        yield value[1]
    elif isinstance(value, list | tuple):
        for item in value:
            yield from find(item, name)


def read() -> Iterator[Value]:
    # The length of an extension bitmap shows the release of the encoder, and ours is 15.
    del pdu("ReconfigurationWithSync")._ext_nest[1:]
    for line in sys.stdin:
        name, digits = line.split()
        pdu(name).from_uper(bytes.fromhex(digits))
        value = pdu(name).get_val()
        result = opinion(name, value)
        if any(find(value, "measConfig")):
            # We count the extension groups of Release 15, and pycrate those of 18.
            result["hex"] = digits
        if result["hex"] != digits:
            sys.exit(f"pycrate encodes the {name} {digits} as {result['hex']}")
        yield result
        for group in find(value, "CellGroupConfig"):
            yield opinion("CellGroupConfig", group)


def subset() -> Iterator[Value]:
    generator = Generator(subset=True)
    for name in PDUS.split():
        for count in range(5000):
            if count >= 40 and all(generator.uses.values()):
                break
            yield opinion(name, generator.value(pdu(name)))
        else:
            sys.exit(f"some members of {name} were never used")


def uplink() -> Iterator[Value]:
    generator = Generator(subset=False)
    asn = pdu("UL-DCCH-Message")
    for _ in range(400):
        value = generator.value(asn)
        message, (alternative, inner) = asn._cont["message"], value["message"]
        while message._cont[alternative].TYPE == "CHOICE":
            message, (alternative, inner) = message._cont[alternative], inner
        yield {
            "name": type_name(message._cont[alternative]).split("-")[0],
            "hex": asn.to_uper(value).hex(),
            "nas": next(find(value, "dedicatedNAS-Message"), b"").hex(),
        }


if __name__ == "__main__":
    for result in {"read": read, "subset": subset, "uplink": uplink}[sys.argv[1]]():
        print(json.dumps(result))
