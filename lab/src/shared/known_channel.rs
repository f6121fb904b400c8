//! The channel code alone: each resource element meets the fading and the noise, and the receiver knows both.

use nrss_phy::coding::{SharedDecoder, SharedEncoder, SoftBuffer};
use nrss_phy::{Complex32, FULL_BAND_RMS, Numerology, SharedChannel, Slot};
use nrss_radio::{AirConfig, OneWay};

use super::ends::Ends;

pub(super) struct KnownChannel {
    numerology: Numerology,
    antennas: usize,
    /// The mean SNR, and what turns the air's noise into that of a unit-power element.
    snr: f32,
    noise_scale: f32,
    encoder: SharedEncoder,
    decoder: SharedDecoder,
    sent: Vec<Complex32>,
    combined: Vec<Complex32>,
    snrs: Vec<f32>,
    gains: Vec<Complex32>,
    noise: Vec<Complex32>,
}

impl KnownChannel {
    pub(super) fn new(channel: &SharedChannel, numerology: Numerology, air: &AirConfig) -> Self {
        let (elements, width) = (channel.data_elements(), channel.prbs.subcarriers().len());
        Self {
            numerology,
            antennas: air.channels,
            snr: FULL_BAND_RMS.powi(2) / air.noise_power,
            noise_scale: 10f32.powf(air.path_loss_db / 20.0) / FULL_BAND_RMS,
            encoder: SharedEncoder::new(elements),
            decoder: SharedDecoder::new(elements),
            sent: vec![Complex32::ZERO; elements],
            combined: vec![Complex32::ZERO; elements],
            snrs: vec![0.0; elements],
            gains: vec![Complex32::ZERO; width],
            noise: vec![Complex32::ZERO; width],
        }
    }
}

impl Ends for KnownChannel {
    fn carry(
        &mut self,
        channel: &SharedChannel,
        slot: Slot,
        air: &mut OneWay,
        block: &[u8],
        (soft, received): (&mut SoftBuffer, &mut [u8]),
    ) -> bool {
        let (numerology, width) = (self.numerology, self.gains.len());
        let step_hz = f64::from(numerology.scs().hz());
        self.encoder.encode(&channel.transport(), block, &mut self.sent);
        self.combined.fill(Complex32::ZERO);
        self.snrs.fill(0.0);
        let symbols = channel.symbols.range().filter(|&symbol| !channel.has_pilots(symbol));
        for (symbol, first) in symbols.zip((0..).step_by(width)) {
            let time = numerology.slot_start(slot) + numerology.symbol_start(symbol) as u64;
            for antenna in 0..self.antennas {
                air.response(
                    antenna,
                    time,
                    (-step_hz * width as f64 / 2.0, step_hz),
                    &mut self.gains,
                );
                air.read(antenna, time, &mut self.noise);
                for ((gain, noise), n) in self.gains.iter().zip(&self.noise).zip(first..) {
                    self.combined[n] +=
                        gain.conj() * (gain * self.sent[n] + noise * self.noise_scale);
                    self.snrs[n] += gain.norm_sqr();
                }
            }
        }
        for (element, power) in self.combined.iter_mut().zip(&mut self.snrs) {
            *element /= power.max(f32::MIN_POSITIVE);
            *power *= self.snr;
        }
        self.decoder.decode(&channel.transport(), &self.combined, &self.snrs, soft, received)
    }
}
