"""An accept with an IE that no release has (TS 24.501 7.6.1)."""

from nrss import Test, case


@case("unknown-ie", "The UE ignores an unknown IE in REGISTRATION ACCEPT")
def unknown_ie(t: Test) -> None:
    t.step("1").switch_on()
    t.expect("REGISTRATION REQUEST")
    t.secure()
    # The identifier 0x6f, a length of 2, and a value.
    t.step("2").accept({"unknown-ies": "6f02abcd"})
    t.step("3").check().complete()
    t.step("4").release()
    t.step("5").check().connect()
