"""SMS over NAS, to an idle UE and back (TS 24.011, TS 23.040)."""

from nrss import Test, case

LONG_TEXT = "This text is too long for one short message, so it goes in parts. " * 3


@case("sms", "The UE takes and sends short messages", start="idle")
def sms(t: Test) -> None:
    t.step("1").check().sms(LONG_TEXT, sender="nrss")
    t.step("2").release()
    t.step("3").compose_sms("Привет, 世界", to="+12025550199")
    message = t.step("4").check().expect_sms("Привет, 世界")
    t.finding(f"the UE wrote to {message['to']} in {message['alphabet']}")
