"""A forbidden tracking area (TS 24.501 5.5.1.2.5, cause #15)."""

from nrss import Test, case


@case(
    "forbidden-area",
    "The UE keeps out of a forbidden area, and uses another",
    cells="AB",
)
def forbidden_area(t: Test) -> None:
    t.step("1").switch_on()
    t.expect("REGISTRATION REQUEST")
    t.secure()
    t.step("2").send("REGISTRATION REJECT", {"5gmm-cause": 15})
    t.release()
    t.step("3").check().expect_none("REGISTRATION REQUEST", seconds=30)
    t.step("4").serve_only("B")
    t.step("5").check().register()
