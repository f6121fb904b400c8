"""Run it with `pytest examples --nrss-args="--profile direct"`."""

import pytest
from nrss import ANY, Test


@pytest.mark.parametrize("cause", ["illegal-ue", "illegal-me"])
def test_a_rejected_ue_stays_away(bench: Test, cause: str) -> None:
    bench.switch_on()
    bench.expect("REGISTRATION REQUEST", {"ue-security-capability": ANY})
    bench.secure()
    bench.send("REGISTRATION REJECT", {"5gmm-cause": cause})
    bench.release()
    bench.step("silence").check().expect_none("REGISTRATION REQUEST", seconds=30)


@pytest.mark.nrss(start="connected")
def test_the_ue_gives_its_imeisv(bench: Test) -> None:
    bench.send("IDENTITY REQUEST", {"identity-type": "imeisv"})
    response = bench.expect("IDENTITY RESPONSE", {"mobile-identity": {"imeisv": ANY}})
    assert len(response["mobile-identity"]["imeisv"]) == 16
