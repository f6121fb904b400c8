//! The requirements, for the two carriers that nrss's profiles use: 10 MHz at 15 kHz, and 20 MHz at 30 kHz.

use nrss_phy::config::{PrachRoot, PucchFormat, PucchResource};
use nrss_phy::{Antennas, Scs, Symbols};
use nrss_radio::{Direction, Fading};

use super::row::{Row, Test};
use crate::{PrachTest, PucchError, PucchTest, Result, Setup, SharedTest};

/// For each of the two carriers: the table, and the SNR in dB.
type Required = [(&'static str, f64); 2];

/// The modulation, the MCS of its reference channel (tables A.3-2, A.4-2 and A.5-2), and the fading.
#[rustfmt::skip]
const PUSCH: [(&str, i64, Fading, Required); 3] = [
    ("QPSK", 2, Fading::TDLB100_400, [("8.2.1.2-2", -2.5), ("8.2.1.2-5", -2.9)]),
    ("16QAM", 16, Fading::TDLC300_100, [("8.2.1.2-2", 10.2), ("8.2.1.2-5", 10.2)]),
    ("64QAM", 20, Fading::TDLA30_10, [("8.2.1.2-2", 12.2), ("8.2.1.2-5", 12.5)]),
];

const FORMAT0: PucchFormat = PucchFormat::F0 { cyclic_shift: 0 };
const FORMAT1: PucchFormat = PucchFormat::F1 { cyclic_shift: 0, cover_code: 0 };

/// The format, its symbols at the end of the slot, and its bits. All that have more than one symbol hop.
#[rustfmt::skip]
const PUCCH: [(&str, PucchFormat, u8, u8, PucchError, Required); 6] = [
    ("format 0, 1 symbol, missed ACK", FORMAT0, 1, 1, PucchError::MissedAck, [("8.3.2.2-1", 8.8), ("8.3.2.2-2", 9.8)]),
    ("format 0, 2 symbols, missed ACK", FORMAT0, 2, 1, PucchError::MissedAck, [("8.3.2.2-1", 3.7), ("8.3.2.2-2", 3.6)]),
    ("format 1, NACK to ACK", FORMAT1, 14, 2, PucchError::NackToAck, [("8.3.3.1.2-1", -3.6), ("8.3.3.1.2-2", -3.3)]),
    ("format 1, missed ACK", FORMAT1, 14, 2, PucchError::MissedAck, [("8.3.3.2.2-1", -4.4), ("8.3.3.2.2-2", -4.4)]),
    ("format 2, 4 bits, missed ACK", PucchFormat::F2 { prbs: 4 }, 1, 4, PucchError::MissedAck, [("8.3.4.1.2-1", 5.6), ("8.3.4.1.2-2", 5.6)]),
    ("format 2, 22 bits, UCI BLER", PucchFormat::F2 { prbs: 9 }, 2, 22, PucchError::Block, [("8.3.4.2.2-1", 0.8), ("8.3.4.2.2-2", 1.1)]),
];

/// The fading, the frequency offset, and the timing tolerance in µs on each carrier (table 8.4.2.1-1).
#[rustfmt::skip]
const PRACH: [(Fading, f64, [f64; 2], Required); 2] = [
    (Fading::NONE, 0.0, [1.04, 0.26], [("8.4.2.2-1", -14.5), ("8.4.2.2-3", -16.5)]),
    (Fading::TDLC300_100, 400.0, [2.55, 1.77], [("8.4.2.2-1", -6.6), ("8.4.2.2-3", -9.9)]),
];

/// Table A.6-1 for each carrier: the format, the root, the index of N_CS and the preamble. Then the
/// least delay in µs: the middle of format 0's narrow zone, and none for B4.
const PREAMBLES: [(&str, PrachRoot, u8, u8, f64); 2] =
    [("0", PrachRoot::Long(22), 1, 32, 6.2), ("B4", PrachRoot::Short(0), 14, 0, 0.0)];
const DELAY_SPAN_US: f64 = 0.9;

pub fn rows() -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (carrier, (scs, prbs)) in [(Scs::Khz15, 52), (Scs::Khz30, 51)].into_iter().enumerate() {
        let usual = Setup { antennas: Antennas::Two, ..Setup::new(scs, prbs.into())? };
        let mut add = |what: String, setup: Setup, test, required: Required, trials| {
            let name = format!("{what}, {}, {} kHz", setup.fading, scs.hz() / 1000);
            let (table, required_snr_db) = required[carrier];
            rows.push(Row { name, table, required_snr_db, trials, setup, test });
        };
        for (modulation, mcs, fading, required) in PUSCH {
            let mut test = SharedTest::new(Direction::Uplink, mcs, prbs.into(), 4)?;
            test.two_dmrs_symbols = true;
            let setup = Setup { fading, ..usual.clone() };
            add(format!("PUSCH {modulation}"), setup, Test::Pusch(test), required, 3000);
        }
        for (what, format, symbols, bits, counted, required) in PUCCH {
            let width = if let PucchFormat::F2 { prbs } = format { u16::from(prbs) } else { 1 };
            let resource = PucchResource {
                id: 0,
                prb: 0,
                second_hop_prb: (symbols > 1).then_some(prbs - width),
                symbols: Symbols::new(14 - symbols, symbols),
                format,
            };
            let trials = match (counted, format) {
                (PucchError::NackToAck, _) | (_, PucchFormat::F2 { .. }) => 20_000,
                (_, PucchFormat::F0 { .. }) => 50_000,
                _ => 12_000,
            };
            let setup = Setup { fading: Fading::TDLC300_100, ..usual.clone() };
            let test = Test::Pucch(PucchTest { resource, bits, counted });
            add(format!("PUCCH {what}"), setup, test, required, trials);
        }
        for (fading, cfo_hz, tolerances_us, required) in PRACH {
            let (format, root, zone, preamble, delay_us) = PREAMBLES[carrier];
            let mut setup = Setup { fading, cfo_hz, ..usual.clone() };
            let prach = &mut setup.cell.prach;
            (prach.root, prach.zero_correlation_zone, prach.frequency_start) = (root, zone, 0);
            let test = Test::Prach(PrachTest {
                preambles: preamble..preamble + 1,
                delays_us: delay_us..delay_us + DELAY_SPAN_US,
                tolerance_us: tolerances_us[carrier],
            });
            add(format!("PRACH format {format}"), setup, test, required, 6000);
        }
    }
    rows.sort_by_key(|row| row.table);
    Ok(rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reference_channels_have_the_payloads_of_annex_a() {
        let payload = |row: &Row| match &row.test {
            Test::Pusch(test) => Some(8 * test.channel(&row.setup).unwrap().tb_bytes()),
            _ => None,
        };
        let payloads: Vec<_> = rows().unwrap().iter().filter_map(payload).collect();
        assert_eq!(payloads, [2856, 19464, 25104, 2792, 18960, 24576]);
    }
}
