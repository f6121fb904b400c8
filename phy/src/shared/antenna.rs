//! One receiving antenna's view of a PDSCH or PUSCH.

use crate::coding::vectorised;
use crate::dsp::{self, phasor, zeros};
use crate::estimate::{Estimate, Estimator, Response};
use crate::ofdm::Grid;
use crate::{Complex32, SharedChannel};

pub(super) struct Antenna {
    pub(super) estimator: Estimator,
    pub(super) estimate: Estimate,
    pub(super) response: Response,
    /// For each subcarrier: first the channel, then the factor that combines and equalises.
    weights: Vec<Complex32>,
}

impl Antenna {
    pub(super) fn new(subcarriers: usize) -> Self {
        Self {
            estimator: Estimator::new(subcarriers / 2),
            estimate: Estimate::default(),
            response: Response::new(subcarriers),
            weights: zeros(subcarriers),
        }
    }

    pub(super) fn snr(&self) -> f32 {
        if self.estimate.noise.is_normal() {
            self.estimate.power / self.estimate.noise
        } else {
            0.0
        }
    }

    /// An antenna with digital silence has no noise to be weighted by, and counts for nothing.
    fn trust(&self) -> f32 {
        if self.response.noise.is_normal() { self.response.noise.recip() } else { 0.0 }
    }

    /// Takes the channel of `symbol`, and adds the SNR that it gives to each subcarrier's.
    pub(super) fn add_snr(&mut self, symbol: usize, snr: &mut [f32]) {
        let (trust, channel) = (self.trust(), &mut self.weights[..snr.len()]);
        self.response.at(symbol, channel);
        dsp::add_powers(snr, channel, trust);
    }

    /// Turns that channel into weights for maximum-ratio combining, given the SNR of all antennas.
    pub(super) fn weigh(&mut self, snr: &[f32]) {
        let trust = self.trust();
        vectorised(
            #[inline(always)]
            || {
                for (weight, snr) in self.weights.iter_mut().zip(snr) {
                    *weight = weight.conj() * (trust / (snr + 1e-12));
                }
            },
        );
    }

    /// Adds its part of the equalised subcarriers of `symbol` to `sum`.
    pub(super) fn add_equalised(
        &self,
        symbol: usize,
        received: &[Complex32],
        sum: &mut [Complex32],
    ) {
        let back = phasor(-self.estimate.rotation * symbol as f64);
        dsp::add_product(sum, received, &self.weights, back);
    }

    /// The share of its SNR that the centre subcarrier `dc` keeps: whatever power it has beyond the
    /// signal is oscillator leakage.
    pub(super) fn share_at_dc(&self, channel: &SharedChannel, grid: &Grid, dc: usize) -> f32 {
        let symbols = || channel.symbols.range().filter(|&symbol| !channel.has_pilots(symbol));
        let subcarrier = channel.prbs.subcarriers().start + dc;
        let energy: f32 = symbols().map(|symbol| grid.symbol(symbol)[subcarrier].norm_sqr()).sum();
        let excess = energy / symbols().count().max(1) as f32 - self.response.mean()[dc].norm_sqr();
        (excess * self.trust()).max(1.0).recip()
    }
}
