//! The simulated air between the network's channels and one UE.
//!
//! Nothing is computed until a receiver reads, and then only what it reads. The two ends do not
//! wait for each other: their owner steps them in turn, each writing ahead of the other's reading.
//! The network can ask whether the UE's receiver is on and tuned near it, to save making samples.

#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use num_complex::Complex32;

use crate::channel::{Direction, Medium, Way};
use crate::radio::{FUTURE_MS, HISTORY_MS, check_channel, check_sample_rate, samples_in};
use crate::timeline::{Timeline, clip};
use crate::{AirConfig, Progress, Radio, Result};

/// How far beyond a span a sender's window and a receiver's filter reach.
const SPILL: u64 = 256;
/// The UE's transceiver comes first, then the network's.
const UE: usize = 0;

/// Makes an air, and gives its network end and its UE end. A channel is dead until it is tuned.
pub fn loopback(config: &AirConfig) -> Result<(LoopbackEnd, LoopbackEnd)> {
    check_sample_rate(config.sample_rate)?;
    let transceiver = |_| Transceiver {
        tuning: None,
        sent: Timeline::new(samples_in(config.sample_rate, HISTORY_MS + FUTURE_MS)),
        sent_hz: 0.0,
        wakes_at: 0,
    };
    let air = Arc::new(Mutex::new(Air {
        config: config.clone(),
        transceivers: (0..=config.channels).map(transceiver).collect(),
        medium: Medium::new(config),
    }));
    let end = |first, channels| LoopbackEnd {
        air: air.clone(),
        first,
        channels,
        sample_rate: config.sample_rate,
        sent: 0,
    };
    Ok((end(UE + 1, config.channels), end(UE, 1)))
}

#[derive(Clone, Copy)]
struct Tuning {
    rx_hz: f64,
    tx_hz: f64,
}

struct Transceiver {
    tuning: Option<Tuning>,
    sent: Timeline,
    /// The frequency of the last burst, which a later retuning does not move.
    sent_hz: f64,
    /// Nothing before this sample will be read.
    wakes_at: u64,
}

struct Air {
    config: AirConfig,
    transceivers: Vec<Transceiver>,
    medium: Medium,
}

impl Air {
    fn hear(&mut self, receiver: usize, start: u64, out: &mut [Complex32]) {
        let (direction, senders) = match receiver {
            UE => (Direction::Downlink, UE + 1..self.transceivers.len()),
            _ => (Direction::Uplink, UE..UE + 1),
        };
        self.medium.fill_noise(receiver, start, out);
        let (sent_at, unreached) = self.medium.origin(start, out.len());
        for sender in senders {
            if let Some(shift_hz) = self.shift_hz(sender, receiver, sent_at) {
                let way = Way { direction, channel: sender.max(receiver) - 1 };
                let sent = &self.transceivers[sender].sent;
                self.medium.propagate(way, sent, shift_hz, sent_at, &mut out[unreached..]);
            }
        }
        self.medium.convert(direction, start, out);
    }

    /// Whether the UE may read any of what `sender` is about to send before `end`.
    fn reaches_ue(&self, sender: usize, end: u64) -> bool {
        let ue = &self.transceivers[UE];
        let (Some(from), Some(to)) = (self.transceivers[sender].tuning, ue.tuning) else {
            return false;
        };
        let shift_hz = from.tx_hz - to.rx_hz + self.offset_hz(from, end);
        self.medium.last_echo(end) + SPILL > ue.wakes_at
            && shift_hz.abs() < f64::from(self.config.sample_rate)
    }

    /// How much too high the UE finds the downlink of a channel that is tuned to `network`.
    fn offset_hz(&self, network: Tuning, time: u64) -> f64 {
        let config = &self.config;
        let seconds = time as f64 / f64::from(config.sample_rate);
        config.frequency_offset_hz
            + (seconds * config.frequency_drift_hz_per_s).round()
            + network.tx_hz * config.impairments.carrier_error_ppm * 1e-6
    }

    /// Where the sender's centre frequency falls in the receiver's baseband.
    fn shift_hz(&self, sender: usize, receiver: usize, time: u64) -> Option<f64> {
        let nominal = self.transceivers[sender].sent_hz - self.transceivers[receiver].tuning?.rx_hz;
        let network = self.transceivers[sender.max(receiver)].tuning?;
        let offset = self.offset_hz(network, time);
        if receiver == UE {
            return Some(nominal + offset);
        }
        Some(
            nominal + self.config.uplink_error_hz
                - offset * if network.tx_hz > 0.0 { network.rx_hz / network.tx_hz } else { 1.0 },
        )
    }
}

/// One end of the simulated air.
pub struct LoopbackEnd {
    air: Arc<Mutex<Air>>,
    first: usize,
    channels: usize,
    sample_rate: u32,
    sent: u64,
}

impl LoopbackEnd {
    fn air(&self) -> MutexGuard<'_, Air> {
        self.air.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Radio for LoopbackEnd {
    fn sample_rate(&self) -> u32 {
        self.sample_rate
    }

    fn channels(&self) -> usize {
        self.channels
    }

    fn tune(&mut self, channel: usize, rx_hz: f64, tx_hz: f64) -> Result<()> {
        check_channel(channel, self.channels)?;
        self.air().transceivers[self.first + channel].tuning = Some(Tuning { rx_hz, tx_hz });
        Ok(())
    }

    fn receive_until(&mut self, end: u64) -> Result<Progress> {
        self.transmit_until(end).map(|()| Progress::Reached)
    }

    fn read(&mut self, channel: usize, start: u64, out: &mut [Complex32]) {
        if channel >= self.channels {
            return out.fill(Complex32::ZERO);
        }
        self.air().hear(self.first + channel, start, out);
    }

    fn write(&mut self, channel: usize, start: u64, samples: &[Complex32]) {
        let (start, samples) =
            clip(start, samples, self.sent..self.sent + samples_in(self.sample_rate, FUTURE_MS));
        let mut air = self.air();
        let transceiver = air.transceivers[self.first..][..self.channels].get_mut(channel);
        if let Some(Transceiver { tuning: Some(tuning), sent, sent_hz, .. }) = transceiver {
            *sent_hz = tuning.tx_hz;
            sent.add(start, samples);
        }
    }

    fn transmit_until(&mut self, end: u64) -> Result<()> {
        self.sent = self.sent.max(end);
        Ok(())
    }

    fn lead(&self) -> u64 {
        0
    }

    fn sleep_until(&mut self, time: u64) {
        self.air().transceivers[self.first].wakes_at = time;
    }

    fn is_empty(&self, _: usize, start: u64, len: usize) -> bool {
        let air = self.air();
        let is_white = air.config.uplink_dc == 0.0 && air.config.impairments == Default::default();
        let from = air.medium.origin(start, len).0.saturating_sub(SPILL);
        self.first != UE
            && is_white
            && air.transceivers[UE].sent.is_silent(from, len + 2 * SPILL as usize)
    }

    fn is_heard(&self, channel: usize, end: u64) -> bool {
        channel < self.channels
            && (self.first == UE || self.air().reaches_ue(self.first + channel, end))
    }
}
