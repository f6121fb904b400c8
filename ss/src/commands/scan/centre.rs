//! Notices a centre frequency that is wrong by whole GSCNs.
//!
//! The SSB then still lies on the raster and decodes. But each symbol starts at the phase of its
//! true frequency (TS 38.211 5.4), so symbols seem to turn, which passes for a frequency error.
//! Correcting that false error makes the subcarriers leak into each other, and so shows it up.

use nrss_phy::config::{gscn_to_hz, nearest_gscn};
use nrss_phy::{Beacon, CellSearch, Complex32, Constellation, Sensitivity, read_padded};

/// The turn repeats after 8 GSCNs above 3 GHz, and after 24 below, so these give every one.
const REACH_GSCNS: u32 = 12;
/// Another centre is believed only if it leaves less than this share of the EVM.
const BETTER: f32 = 0.85;

/// An SSB, read as if its samples were centred on `center_hz`.
pub(super) struct Reading {
    pub(super) center_hz: u64,
    pub(super) beacon: Beacon,
    pub(super) constellation: Constellation,
}

/// Reads the SSB of `beacon` at the stated centre, or at the nearest one that suits it clearly better.
pub(super) fn best_reading(
    search: &mut CellSearch,
    samples: &[Complex32],
    center_hz: u64,
    beacon: Beacon,
) -> Reading {
    let constellation = search.constellation(samples, center_hz, &beacon);
    let mut best = Reading { center_hz, beacon, constellation };
    let (numerology, own) = (search.numerology(), nearest_gscn(beacon.ssb_hz));
    if gscn_to_hz(own) != beacon.ssb_hz {
        return best;
    }
    let first_symbol = beacon.case.position(beacon.index).1;
    let start = beacon.slot_start + numerology.symbol_start(first_symbol - 1) as i64;
    let mut excerpt = vec![Complex32::ZERO; 6 * numerology.fft_size()];
    read_padded(samples, start, &mut excerpt);
    for gscn in (1..=REACH_GSCNS).flat_map(|away| [own.saturating_sub(away), own + away]) {
        let ssb_hz = gscn_to_hz(gscn);
        let center_hz = (center_hz + ssb_hz).saturating_sub(beacon.ssb_hz);
        let found = search.search(&excerpt, center_hz, &[ssb_hz], Sensitivity::Exhaustive);
        let Some(mut other) = found.into_iter().find(|other| other.pci == beacon.pci) else {
            continue;
        };
        let constellation = search.constellation(&excerpt, center_hz, &other);
        if constellation.evm_percent < BETTER * best.constellation.evm_percent {
            other.slot_start += start;
            best = Reading { center_hz, beacon: other, constellation };
        }
    }
    best
}
