"""A cell fades, and the UE reselects to another tracking area (TS 38.304 5.2.4)."""

from nrss import Test, case


@case(
    "reselection",
    "The UE leaves a fading cell, and updates its registration",
    start="idle",
    cells="AB",
    together=True,
    system_information="nr2",
    weakest_cell="suitable-intra-frequency",
)
def reselection(t: Test) -> None:
    t.step("1").level("B", "suitable-intra-frequency")
    t.step("2").check().expect_none("REGISTRATION REQUEST", seconds=10)
    t.step("3").level("B", "serving")
    t.level("A", "non-suitable")
    mobility = {
        "5gs-registration-type": {"registration-type": "mobility-registration-updating"}
    }
    t.step("4").check().expect("REGISTRATION REQUEST", mobility)
    t.step("5").accept()
    t.expect("REGISTRATION COMPLETE")
    t.release()
