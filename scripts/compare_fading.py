"""Repeats a fading curve of `nrss phy bler` in Sionna, and says how far apart the two lie.

Usage: nrss phy bler --known-channel --fading NAME ... --json | compare_fading.py
Needs the package sionna (1.x), which `scripts/test` does not install.
"""

import json
import math
import sys
from itertools import pairwise
from typing import Any

import tensorflow as tf  # type: ignore[import-untyped]
from sionna import phy  # type: ignore[import-not-found]

BATCH_BLOCKS = 100
CARRIER_HZ = 3.5e9
TARGET = 0.1

Points = list[tuple[float, float]]


def sionna_curve(settings: dict[str, Any], points: list[dict[str, Any]]) -> Points:
    """Sionna's own PUSCH, delay profile and Doppler model, with perfect knowledge."""
    config = phy.nr.PUSCHConfig()
    config.carrier.subcarrier_spacing = settings["scs_khz"]
    config.carrier.n_size_grid = settings["prb"]
    config.dmrs.additional_position = settings["dmrs"] - 1
    config.dmrs.num_cdm_groups_without_data = 2
    config.tb.mcs_index = settings["mcs"]
    if config.tb_size != settings["block_bits"]:
        sys.exit(f"Sionna's block has {config.tb_size} bits")
    transmitter = phy.nr.PUSCHTransmitter(config)
    receiver = phy.nr.PUSCHReceiver(transmitter, channel_estimator="perfect")
    model, doppler_hz = settings["fading"].removeprefix("TDL").split("-")
    speed = int(doppler_hz) * phy.SPEED_OF_LIGHT / CARRIER_HZ
    fading = phy.channel.tr38901.TDL(
        model,
        int(model[1:]) * 1e-9,
        CARRIER_HZ,
        min_speed=speed,
        max_speed=speed,
        num_rx_ant=settings["rx"],
    )
    channel = phy.channel.OFDMChannel(
        fading, transmitter.resource_grid, return_channel=True
    )

    def errors(noise: Any) -> Any:
        symbols, sent = transmitter(BATCH_BLOCKS)
        received, response = channel(symbols, noise)
        wrong = tf.not_equal(receiver(received, noise, response), sent)
        return tf.math.count_nonzero(tf.reduce_any(wrong, axis=-1))

    count = tf.function(errors)

    def rate(point: dict[str, Any]) -> float:
        batches: int = math.ceil(point["blocks"] / BATCH_BLOCKS)
        noise = tf.constant(10 ** (-point["snr_db"] / 10))
        return sum(int(count(noise)) for _ in range(batches)) / (batches * BATCH_BLOCKS)

    return [(point["snr_db"], rate(point)) for point in points]


def crossing(points: Points) -> float:
    for (low_db, above), (high_db, below) in pairwise(points):
        if above > TARGET >= below > 0:
            share = math.log(TARGET / above) / math.log(below / above)
            return low_db + share * (high_db - low_db)
    sys.exit(f"a curve does not cross {TARGET}: {points}")


def main() -> None:
    report = json.load(sys.stdin)
    settings = report["settings"]
    is_comparable = settings["known_channel"] and settings["fading"] != "awgn"
    if not is_comparable or (settings["channel"], settings["harq"]) != ("pusch", 1):
        sys.exit("the curve must be of PUSCH with --known-channel, fading and no HARQ")
    phy.config.seed = settings["seed"]
    ours = [(point["snr_db"], point["bler"]) for point in report["points"]]
    theirs = sionna_curve(settings, report["points"])
    for (snr_db, our_rate), (_, their_rate) in zip(ours, theirs, strict=True):
        print(f"{snr_db:6.1f} dB: nrss {our_rate:.4f}, Sionna {their_rate:.4f}")
    print(
        f"One in ten is lost: nrss {crossing(ours):.2f} dB, Sionna {crossing(theirs):.2f} dB"
    )


if __name__ == "__main__":
    main()
