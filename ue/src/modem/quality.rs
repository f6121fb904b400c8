//! Radio link monitoring and the channel quality indicator (TS 38.213 5, TS 38.214 5.2.2.1).

use nrss_phy::config::{CsiReport, hz_to_arfcn};
use nrss_phy::{DedicatedConfig, Slot};

use super::context::Context;
use super::tracking::Tracker;
use crate::lower::{CellId, Indication};

const EVALUATION_MS: u64 = 200;
/// Q_out and Q_in: the SNRs at which PDCCH fails one time in ten and one time in fifty.
const OUT_OF_SYNC_DB: f32 = -6.0;
const IN_SYNC_DB: f32 = -4.0;
/// The SNRs at which CQI 1 to 15 of table 5.2.2.1-2 lose one block in ten.
const CQI_SNR_DB: [f32; 15] =
    [-6.5, -4.5, -2.5, -0.5, 1.5, 3.5, 5.5, 7.3, 9.3, 11.0, 13.0, 15.0, 17.0, 19.0, 21.0];

#[derive(Default)]
pub(super) struct LinkQuality {
    /// The linear SNR of each SSB of this evaluation period, summed, and their number.
    snr_sum: f32,
    measured: u16,
    is_out_of_sync: bool,
    /// 0 until the CSI-RS has been measured.
    cqi: u8,
}

impl LinkQuality {
    pub(super) fn measure(
        &mut self,
        slot: Slot,
        dedicated: Option<&DedicatedConfig>,
        tracker: &mut Tracker,
        context: &mut Context,
    ) {
        let ssb = tracker.measure_ssb(slot, &mut context.front_end);
        let Some(dedicated) = dedicated else { return };
        if let Some(quality) = ssb {
            let ssb_arfcn = hz_to_arfcn(tracker.cell.ssb.frequency_hz);
            let cell = CellId { ssb_arfcn, pci: tracker.cell.pci };
            context.note_sighting(cell, &quality, tracker.synchronisation.numerology);
            self.snr_sum += if quality.present { 10f32.powf(quality.snr_db / 10.0) } else { 0.0 };
            self.measured += 1;
            if u64::from(self.measured) * u64::from(tracker.cell.ssb.period_ms) >= EVALUATION_MS {
                self.evaluate(context);
            }
        }
        for pair in dedicated.trs.chunks(2).filter(|pair| pair[0].slots.includes(slot)) {
            tracker.measure_csi_rs(slot, pair, &mut context.front_end);
        }
        if let Some(signal) = dedicated.csi_rs.filter(|signal| signal.slots.includes(slot)) {
            let quality = tracker.measure_csi_rs(slot, &[signal], &mut context.front_end);
            self.cqi = CQI_SNR_DB
                .partition_point(|&needed| quality.present && needed <= quality.snr_db)
                as u8;
        }
    }

    fn evaluate(&mut self, context: &mut Context) {
        let snr_db = 10.0 * (self.snr_sum / f32::from(self.measured)).log10();
        (self.snr_sum, self.measured) = (0.0, 0);
        if snr_db < OUT_OF_SYNC_DB {
            self.is_out_of_sync = true;
            context.indicate(Indication::OutOfSync);
        } else if self.is_out_of_sync && snr_db > IN_SYNC_DB {
            context.indicate(Indication::InSync);
        }
    }

    /// The CQI as PUCCH takes it: the most significant bit is sent first.
    pub(super) fn cqi_bits(&self) -> u32 {
        (self.cqi.reverse_bits() >> (8 - CsiReport::BITS)).into()
    }
}
