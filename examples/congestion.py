"""A reject with a chosen cause and timer (TS 24.501 5.5.1.2.5)."""

from nrss import Test, case


@case("congestion", "The UE waits out T3346")
def congestion(t: Test) -> None:
    t.step("1").switch_on()
    t.expect("REGISTRATION REQUEST")
    t.secure()
    t.step("2").send(
        "REGISTRATION REJECT", {"5gmm-cause": "congestion", "t3346-value": 60}
    )
    t.release()
    t.step("3").check().expect_none("REGISTRATION REQUEST", seconds=54)
    t.step("4").check().expect("REGISTRATION REQUEST", within=30)
