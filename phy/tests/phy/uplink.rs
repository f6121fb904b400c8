//! Our uplink transmitter against our receiver, with noise and the faults of real radios.

use nrss_phy::config::{PucchFormat, PucchResource};
use nrss_phy::measure::Uplink;
use nrss_phy::{CellConfig, CellPlan, DedicatedConfig, Prbs, Reception, Symbols};

use crate::cells::{cell_of, fdd_plan, tdd_plan};

fn link(plan: &CellPlan, snr_db: f32) -> Uplink {
    let (cell, numerology) = cell_of(plan);
    Uplink::new(&cell, numerology, snr_db)
}

#[test]
fn pusch_is_measured_and_survives_frequency_error_delay_and_dc_leakage() {
    for plan in [tdd_plan(), fdd_plan()] {
        for cfo_hz in [-1000.0, 1000.0] {
            let mut link = link(&plan, 13.0);
            (link.air.cfo_hz, link.air.delay) = (cfo_hz, 15);
            link.air.dc = 10f32.sqrt() * cell_of(&plan).1.subcarrier_amplitude();
            let Reception { decoded, quality, .. } = link.pusch(Prbs::new(23, 6), 14, &[0]);
            assert!(decoded && (f64::from(quality.cfo_hz) - cfo_hz).abs() < 60.0, "{quality:?}");
            assert!(
                (quality.delay_samples - 15.0).abs() < 1.0 && (quality.snr_db - 12.3).abs() < 2.0,
                "{quality:?}"
            );
            // Format 1 turns by up to a whole circle, unless the error is known from PUSCH.
            let resource = DedicatedConfig::derive(&link.cell, 0).pucch_small[0];
            assert_eq!(
                [link.pucch(&resource, 0, 1), link.pucch(&resource, 1, 1)],
                [Some(0), Some(1)]
            );
        }
    }
}

#[test]
fn pusch_works_near_its_limits_and_combines_retransmissions() {
    for (mcs, snr_db, versions) in
        [(0, -4.5, &[0][..]), (9, 4.0, &[0]), (16, 10.0, &[0]), (9, 0.0, &[0, 2])]
    {
        let mut link = link(&tdd_plan(), snr_db);
        let decoded =
            (0..20).filter(|_| link.pusch(Prbs::new(2, 25), mcs, versions).decoded).count();
        assert!(decoded >= 18, "MCS {mcs}: {decoded}");
    }
    assert!(!link(&tdd_plan(), 0.0).pusch(Prbs::new(2, 25), 9, &[0]).decoded);
}

#[test]
fn acknowledgements_on_pusch_are_heard_and_data_is_not_taken_for_them() {
    for (prbs, mcs, snr_db) in [(4, 0, -2.0), (25, 9, 5.0), (25, 16, 11.0), (51, 28, 23.0)] {
        let mut link = link(&tdd_plan(), snr_db);
        let channel = link.channel(Prbs::new(0, prbs), mcs, 0);
        let (mut decoded, mut heard, mut invented) = (0, 0, 0);
        for (value, bits) in [(0, 1), (1, 1), (0, 2), (1, 2), (2, 2), (3, 2)].repeat(10) {
            let reception = link.acknowledging_pusch(channel, (value, bits), bits);
            heard += u32::from(reception.acknowledgements == Some(value));
            // A UE that has missed the assignments sends data in their place.
            let missed = link.acknowledging_pusch(channel, (0, 0), bits);
            invented += u32::from(missed.acknowledgements.is_some());
            decoded += u32::from(reception.decoded) + u32::from(missed.decoded);
        }
        let counts = format!("MCS {mcs}: {decoded} decoded, {heard} heard, {invented} invented");
        assert!(decoded >= 116 && heard >= 59 && invented <= 1, "{counts}");
    }
}

fn pucch_cases(cell: &CellConfig) -> Vec<(PucchResource, u8)> {
    let dedicated = DedicatedConfig::derive(cell, 0);
    let (format1, format2) = (dedicated.pucch_small[4], dedicated.pucch_large[1]);
    let format0 = PucchResource {
        symbols: Symbols::new(12, 2),
        format: PucchFormat::F0 { cyclic_shift: 3 },
        ..format1
    };
    let wide =
        PucchResource { format: PucchFormat::F2 { prbs: 4 }, second_hop_prb: Some(30), ..format2 };
    let hopping = cell.common_pucch_resource(9).unwrap();
    vec![
        (format0, 0),
        (format0, 1),
        (format0, 2),
        (format1, 0),
        (format1, 2),
        (hopping, 1),
        (format2, 4),
        (wide, 11),
        (wide, 24),
    ]
}

#[test]
fn every_pucch_format_carries_its_values() {
    let mut link = link(&tdd_plan(), 5.0);
    for (resource, bits) in pucch_cases(&link.cell) {
        for value in [0, 1, 2, 3, 0xa5_c3e9].map(|value| value & ((1 << bits) - 1)) {
            assert_eq!(link.pucch(&resource, value, bits), Some(value), "{resource:?}");
        }
    }
}

#[test]
fn silence_is_rarely_taken_for_pucch_or_pusch() {
    let mut link = link(&tdd_plan(), 0.0);
    let cases = pucch_cases(&link.cell);
    let (mut pucch, mut pusch) = (0, 0);
    for _ in 0..300 {
        link.send_nothing();
        pucch +=
            cases.iter().filter_map(|(resource, bits)| link.receive_pucch(resource, *bits)).count();
        pusch += usize::from(link.receive_pusch(Prbs::new(2, 8), 0).quality.present);
    }
    assert!(pucch <= 8 && pusch <= 6, "{pucch} {pusch}");
}

#[test]
fn every_preamble_format_is_heard_with_its_delay() {
    for (mut plan, indices) in [
        (tdd_plan(), [159, 77, 98, 118, 138, 179, 200, 219, 235, 250]),
        (fdd_plan(), [16, 98, 110, 130, 140, 160, 170, 190, 210, 245]),
    ] {
        for (i, index) in indices.into_iter().enumerate() {
            plan.prach_index = Some(index);
            let (mut cell, numerology) = cell_of(&plan);
            cell.prach.zero_correlation_zone = [0, 12][i % 2];
            let mut link = Uplink::new(&cell, numerology, 0.0);
            link.air.delay = 40;
            assert!(
                [0, 21, 63].into_iter().all(|preamble| link.hears(preamble)),
                "configuration {index}"
            );
        }
    }
}

#[test]
fn preambles_are_heard_deep_in_noise_and_noise_is_not_heard() {
    for (plan, snr_db) in [(tdd_plan(), -13.5), (fdd_plan(), -11.5)] {
        let mut link = link(&plan, snr_db);
        link.air.delay = 25;
        let heard = (0..64).filter(|&index| link.hears(index)).count();
        assert!(heard >= 63, "{heard}");
        assert!((0..200).all(|_| link.prach(None).is_empty()));
    }
}

#[test]
fn a_frequency_error_of_1_khz_does_not_move_a_preamble() {
    for plan in [tdd_plan(), fdd_plan()] {
        for cfo_hz in [-1000.0, 1000.0] {
            let mut link = link(&plan, 20.0);
            (link.air.cfo_hz, link.air.delay) = (cfo_hz, 100);
            assert!(
                (0..64).step_by(5).all(|index| link.hears(index)),
                "band {} at {cfo_hz} Hz",
                plan.band
            );
        }
    }
}
