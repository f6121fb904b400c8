"""A PDU session reject with a back-off (TS 24.501 6.4.1.4.2, T3396)."""

from nrss import Test, case

REQUEST = "PDU SESSION ESTABLISHMENT REQUEST"


@case("session-back-off", "The UE asks for no PDU session while T3396 runs")
def session_back_off(t: Test) -> None:
    t.claim(REQUEST)
    t.step("1").switch_on()
    t.expect("REGISTRATION REQUEST")
    t.secure()
    t.accept()
    t.expect("REGISTRATION COMPLETE")
    t.step("2").expect(REQUEST)
    reject = {"5gsm-cause": "insufficient-resources", "back-off-timer-value": 60}
    t.step("3").send("PDU SESSION ESTABLISHMENT REJECT", reject)
    t.step("4").check().expect_none(REQUEST, seconds=54)
