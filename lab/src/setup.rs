//! The cell and the channel of an experiment.

use nrss_phy::config::Band;
use nrss_phy::{Antennas, CellConfig, CellPlan, Numerology, Scs};
use nrss_radio::{AirConfig, Fading, Impairments};

use crate::{Result, within};

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Setup {
    pub cell: CellConfig,
    pub antennas: Antennas,
    pub fading: Fading,
    /// Of the network's radio. The receiver is taken to follow its clocks.
    pub impairments: Impairments,
    /// A frequency error that the receiver is not told of.
    pub cfo_hz: f64,
}

impl Setup {
    /// The narrowest cell of PCI 0 that has `prbs` blocks, in white noise and with one antenna.
    pub fn new(scs: Scs, prbs: i64) -> Result<Self> {
        let (band, arfcn) = if scs == Scs::Khz15 { (3, 368_500) } else { (78, 628_500) };
        let band = Band::new(band)?;
        let widths = band.bandwidths_mhz().iter();
        let widths: Vec<_> = widths.filter_map(|&mhz| Some((mhz, band.prbs(mhz).ok()?))).collect();
        let (widest_mhz, most) = widths[widths.len() - 1];
        within(&format!("at {} kHz, the PRB count", scs.hz() / 1000), prbs, 1..=most.into())?;
        let fitting = widths.iter().find(|(_, own)| i64::from(*own) >= prbs);
        let mhz = fitting.map_or(widest_mhz, |(mhz, _)| *mhz);
        let arfcn = CellPlan::nearest_arfcn(band.number(), arfcn, mhz)?;
        Ok(Self {
            cell: CellPlan::new(band.number(), arfcn, mhz, 0).derive()?,
            antennas: Antennas::One,
            fading: Fading::NONE,
            impairments: Impairments::default(),
            cfo_hz: 0.0,
        })
    }

    pub fn numerology(&self) -> Result<Numerology> {
        Ok(self.cell.numerology(self.cell.default_sample_rate())?)
    }

    /// The air at a mean SNR on each subcarrier of each antenna (TS 38.104 8.1.1).
    pub(crate) fn air(&self, snr_db: f64) -> Result<AirConfig> {
        let numerology = self.numerology()?;
        let mut air = AirConfig::new(numerology.sample_rate(), self.antennas.count()).with_snr(
            snr_db as f32,
            numerology.subcarrier_amplitude(),
            self.cell.scs.hz(),
        );
        // As a gain control would, this keeps signal and noise together at the level that was sent.
        air.path_loss_db = 10.0 * (1.0 + 10f32.powf(-snr_db as f32 / 10.0)).log10();
        (air.fading, air.impairments) = (self.fading, self.impairments);
        air.frequency_offset_hz = self.cfo_hz;
        Ok(air)
    }
}
