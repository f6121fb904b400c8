//! Streams for a while as a run does, and keeps the last of what was received.

use nrss_phy::Complex32;
use nrss_radio::{Error, Progress, Radio, Result, Trouble};

use crate::interrupt;

/// The length of the signal that is repeated, and of the capture: four SSB periods.
pub(super) const PERIOD_MS: u64 = 80;

pub(super) struct Trial {
    pub(super) trouble: Trouble,
    /// The last period of each channel.
    pub(super) captures: Vec<Vec<Complex32>>,
}

/// Sends each channel's signal, which is one period long or empty. `None` if interrupted.
pub(super) fn run(
    radio: Box<dyn Radio>,
    signals: &[Vec<Complex32>],
    milliseconds: u64,
    cpu: usize,
) -> Result<Option<Trial>> {
    let milliseconds = milliseconds.next_multiple_of(PERIOD_MS);
    let stream = move || Streamer::new(radio, signals).run(milliseconds, cpu);
    std::thread::scope(|scope| scope.spawn(stream).join())
        .unwrap_or_else(|_| Err(Error::Device("the sample thread has stopped".into())))
}

struct Streamer<'a> {
    radio: Box<dyn Radio>,
    signals: &'a [Vec<Complex32>],
    /// The samples of a millisecond.
    step: usize,
    sent: u64,
}

impl<'a> Streamer<'a> {
    fn new(radio: Box<dyn Radio>, signals: &'a [Vec<Complex32>]) -> Self {
        Self { step: radio.sample_rate() as usize / 1000, radio, signals, sent: 0 }
    }

    fn run(mut self, milliseconds: u64, cpu: usize) -> Result<Option<Trial>> {
        let step = self.step as u64;
        let mut captures =
            vec![vec![Complex32::ZERO; PERIOD_MS as usize * self.step]; self.radio.channels()];
        crate::radio::enter_real_time(cpu, || self.send_ahead_of(step))?;
        for now in 0..milliseconds {
            self.send_ahead_of((now + 1) * step)?;
            while !interrupt::requested()
                && self.radio.receive_until((now + 1) * step)? == Progress::Pending
            {}
            if interrupt::requested() {
                return Ok(None);
            }
            let offset = (now % PERIOD_MS) as usize * self.step;
            for (channel, capture) in captures.iter_mut().enumerate() {
                self.radio.read(channel, now * step, &mut capture[offset..][..self.step]);
            }
        }
        Ok(Some(Trial { trouble: self.radio.trouble(), captures }))
    }

    fn send_ahead_of(&mut self, end: u64) -> Result<()> {
        while self.sent < end + self.radio.lead() {
            for (channel, signal) in self.signals.iter().enumerate() {
                if let Some(offset) = self.sent.checked_rem(signal.len() as u64) {
                    self.radio.write(channel, self.sent, &signal[offset as usize..][..self.step]);
                }
            }
            self.sent += self.step as u64;
            self.radio.transmit_until(self.sent)?;
        }
        Ok(())
    }
}
