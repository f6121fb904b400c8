//! The lab against theory, and the receivers in fading. Every count repeats exactly.

use std::sync::atomic::{AtomicU64, Ordering};

use nrss_lab::{Error, Lab, PrachTest, Setup, SharedTest, Tally, conformance};
use nrss_phy::{Antennas, Scs};
use nrss_radio::{Direction, Preset};

fn setup(scs: Scs, prbs: i64, fading: &str, antennas: Antennas) -> Setup {
    let mut setup = Setup::new(scs, prbs).unwrap();
    (setup.fading, setup.antennas) = (fading.parse().unwrap(), antennas);
    setup
}

fn pusch(mcs: i64, prbs: i64, transmissions: i64) -> SharedTest {
    SharedTest::new(Direction::Uplink, mcs, prbs, transmissions).unwrap()
}

fn measure(setup: &Setup, test: &SharedTest, snr_db: f64, blocks: u64) -> Tally {
    Lab::new(1).shared(setup, test, snr_db, blocks).unwrap()
}

/// MCS 9 needs 3 dB in white noise, and a narrow block is lost whenever the fading is below that.
#[test]
fn flat_fading_loses_the_blocks_that_theory_gives_for_one_antenna_and_for_two() {
    let x = 10f64.powf((3.0 - 6.0) / 10.0);
    for (antennas, outage) in
        [(Antennas::One, 1.0 - (-x).exp()), (Antennas::Two, 1.0 - (1.0 + x) * (-x).exp())]
    {
        for known_channel in [false, true] {
            let mut test = pusch(9, 6, 1);
            test.known_channel = known_channel;
            let rate =
                measure(&setup(Scs::Khz15, 6, "TDLA30-10", antennas), &test, 6.0, 1000).rate();
            assert!((rate / outage - 1.0).abs() < 0.25, "{antennas:?}: {rate} for {outage}");
        }
    }
}

#[test]
fn a_second_antenna_gains_3_db_in_white_noise_in_both_directions() {
    for direction in [Direction::Uplink, Direction::Downlink] {
        let test = SharedTest::new(direction, 9, 24, 1).unwrap();
        let rate = |antennas, snr_db| {
            measure(&setup(Scs::Khz30, 24, "awgn", antennas), &test, snr_db, 50).rate()
        };
        assert_eq!([rate(Antennas::One, 2.2), rate(Antennas::One, 3.8)], [1.0, 0.0]);
        assert_eq!([rate(Antennas::Two, -0.8), rate(Antennas::Two, 0.8)], [1.0, 0.0]);
    }
}

#[test]
fn the_estimator_follows_long_echoes_and_fast_fading() {
    for (fading, mcs, snr_db) in [("TDLC300-100", 26, 30.0), ("TDLB100-400", 16, 22.0)] {
        let setup = setup(Scs::Khz30, 24, fading, Antennas::Two);
        assert!(measure(&setup, &pusch(mcs, 24, 1), snr_db, 100).errors <= 1, "{fading}");
    }
}

#[test]
fn retransmissions_are_combined_and_counted() {
    let tally = measure(&setup(Scs::Khz30, 24, "awgn", Antennas::One), &pusch(9, 24, 4), 0.0, 20);
    assert_eq!((tally.errors, tally.first_errors, tally.transmissions), (0, 20, 40));
    assert_eq!(tally.throughput(), 0.5);
}

#[test]
fn a_radios_defects_show_at_the_highest_mcs() {
    let mut setup = setup(Scs::Khz30, 24, "awgn", Antennas::One);
    let ideal = measure(&setup, &pusch(28, 24, 1), 20.0, 100).errors;
    setup.impairments = Preset::LimeSdr.impairments();
    assert!(measure(&setup, &pusch(28, 24, 1), 20.0, 100).errors > ideal + 10);
    assert_eq!(measure(&setup, &pusch(28, 24, 1), 26.0, 100).errors, 0);
}

#[test]
fn counts_follow_from_the_seed_whatever_the_threads_and_a_watcher_can_stop_them() {
    let (setup, test) = (setup(Scs::Khz30, 4, "TDLC300-100", Antennas::One), pusch(9, 4, 2));
    let count = |lab: Lab<'_>| lab.shared(&setup, &test, 3.0, 170);
    let alone = count(Lab::new(1).with_threads(1)).unwrap();
    assert_eq!((alone.chances, alone), (170, count(Lab::new(1).with_threads(3)).unwrap()));
    assert_ne!(alone, count(Lab::new(2)).unwrap());
    let calls = AtomicU64::new(0);
    let stopping = Lab::new(1).watched_by(|_, _| calls.fetch_add(1, Ordering::Relaxed) < 2);
    assert!(matches!(count(stopping), Err(Error::Interrupted)));
}

#[test]
fn intervals_are_wilsons() {
    let mut tally = Tally::default();
    for (errors, chances, expected) in [(81, 263, (0.2553, 0.3662)), (0, 20, (0.0, 0.1611))] {
        (tally.errors, tally.chances) = (errors, chances);
        let (low, high) = tally.interval();
        assert!(
            (low - expected.0).abs() < 1e-4 && (high - expected.1).abs() < 1e-4,
            "{low} {high}"
        );
    }
}

#[test]
fn a_preamble_with_a_wrong_delay_counts_as_an_error() {
    let setup = setup(Scs::Khz30, 51, "awgn", Antennas::Two);
    let errors = |tolerance_us| {
        let test = PrachTest { preambles: 0..64, delays_us: 0.0..2.0, tolerance_us };
        Lab::new(1).prach(&setup, &test, -10.0, 20).unwrap().errors
    };
    assert_eq!([errors(0.26), errors(1e-5)], [0, 20]);
}

/// A twentieth of the trials is enough to see that a row is met. `nrss phy conformance` gives the margins.
#[test]
fn every_row_of_clause_8_is_met() {
    for row in conformance::rows().unwrap() {
        let finding = Lab::new(1).examine(&row, row.trials / 20).unwrap();
        assert!(finding.is_met, "{}: {finding:?}", row.name);
    }
}
