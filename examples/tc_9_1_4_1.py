"""TS 38.523-1 9.1.4.1, as the built-in case runs it."""

import time

from nrss import Purpose, Test, case

COMMAND, COMPLETE = "CONFIGURATION UPDATE COMMAND", "CONFIGURATION UPDATE COMPLETE"
INITIAL, MOBILITY = "initial-registration", "mobility-registration-updating"
ACKNOWLEDGE = {"configuration-update-indication": {"ack": True}}
PURPOSES = [
    Purpose("The UE acknowledges a new 5G-GUTI and takes it as valid", ["2", "5-11"]),
    Purpose(
        "The UE updates its NITZ information, and does not acknowledge it", ["13", "14"]
    ),
    Purpose(
        "Asked to register, the UE deletes its allowed NSSAI and does so", ["33", "45"]
    ),
    Purpose("The UE replaces its allowed NSSAI with a new one", ["48"]),
    Purpose(
        "On a changed subscription, the UE deletes the slices of other PLMNs", ["68"]
    ),
]


def nssai(*types: int) -> list[dict[str, int]]:
    return [{"sst": sst} for sst in types]


@case(
    "python-9.1.4.1",
    "Generic UE configuration update: new 5G-GUTI, NITZ, registration requested, slices",
    PURPOSES,
    start="connected",
    cells="AG",
    system_information="nr4",
    controls=["read-nitz", "read-slices"],
    guard_seconds=600,
    cleanup=Test.clear_slices,
)
def configuration_update(t: Test) -> None:
    guti = {**t.status()["guti"], "amf-set-id": 2, "amf-pointer": 3, "tmsi": 0x8468ACF0}
    t.step("1").send(COMMAND, {"5g-guti": {"guti": guti}, **ACKNOWLEDGE})
    t.step("2").check(1).expect(COMPLETE)
    t.step("3").release()
    t.step("4").page()
    t.step("5-11").check(1).answer_paging()

    utc = f"{time.gmtime().tm_year}-12-31T13:38:52Z"
    t.step("12").send_nitz(
        "FullName12345678", "SName123", utc, zone=1, daylight_saving=1
    )
    t.step("13").check(2).expect_none(COMPLETE, seconds=5.4)
    t.step("14").check(2).expect_nitz()

    t.step("15").switch_off()
    t.step("16").switch_on()
    t.step("17-30").expect("REGISTRATION REQUEST", of_type(INITIAL))
    t.secure()
    t.step("31").departs(
        "The table codes SST 1 where its comment has SST 2: SST 2 is sent"
    )
    t.accept({"configured-nssai": nssai(2, 3)})
    # Until step 43, a session on SST 1 would give the UE a reason to ask for that slice.
    t.use_slice(2)
    t.step("31A-31E").complete()
    t.step("32").send(
        COMMAND, {"configuration-update-indication": {"ack": True, "red": True}}
    )
    t.step("32A").expect(COMPLETE)
    t.step("32B").release()
    request = t.step("33").check(3).expect("REGISTRATION REQUEST", of_type(MOBILITY))
    asked = request.get("requested-nssai", [])
    if not asked or any(slice not in nssai(2, 3) for slice in asked):
        t.fail(
            f"Requested NSSAI: expected one or more of SST 2 and 3, received {asked}"
        )
    t.step("43").accept({"allowed-nssai": nssai(1, 2, 3)})
    t.use_slice(None)
    t.step("44").expect("REGISTRATION COMPLETE")
    t.step("44A").release()
    t.step("45").check(3).expect_allowed([1, 2, 3])

    t.step("45A-45H").connect()
    t.step("46").send(COMMAND, {"allowed-nssai": nssai(1, 2), **ACKNOWLEDGE})
    t.step("47").expect(COMPLETE)
    t.step("48").check(4).expect_allowed([1, 2])
    t.step("48A").release()

    t.step("49").serve_only("G")
    register_on_cell_g(t)
    t.step("66").send(
        COMMAND, {"network-slicing-indication": {"nssci": True}, **ACKNOWLEDGE}
    )
    t.step("67").expect(COMPLETE)
    t.step("67B").release()
    t.step("68").check(5).expect_allowed([1])
    expect_no_leftovers(t)

    t.step("68A-68H").connect()
    t.step("69-70").clear_slices(only_configured=True)
    t.step("71").release()


def of_type(kind: str) -> dict[str, object]:
    return {"5gs-registration-type": {"registration-type": kind}}


def register_on_cell_g(t: Test) -> None:
    """Steps 50 to 65b: in a new PLMN the UE may register either way."""
    request = t.step("50-52").expect("REGISTRATION REQUEST")
    is_initial = request["5gs-registration-type"]["registration-type"] == INITIAL
    if is_initial:
        t.step("53A1-53A9").secure()
    else:
        t.verify(of_type(MOBILITY))
    t.step("64").accept({"configured-nssai": nssai(2, 3)})
    if is_initial:
        t.step("65a1-65a5").complete()
    else:
        t.step("65b").expect("REGISTRATION COMPLETE")


def expect_no_leftovers(t: Test) -> None:
    status = t.status()
    home = status["cells"]["A"]["plmn"]
    stored = t.read_slices(home)
    if stored and (left := stored["configured"] + stored["allowed"]):
        reason = f"slices of PLMN {home}: expected none, received {left}"
        if "leftover-slices-as-suite" not in status["readings"]:
            t.fail(reason)
        t.finding(f"not checked by TS 38.523-3: {reason}")
