//! Records what a radio sends and receives, on a thread of its own.

use std::ops::Range;
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, Sender};
use num_complex::Complex32;

use crate::radio::{FUTURE_MS, samples_in};
use crate::timeline::{Timeline, clip};
use crate::{Error, Progress, Radio, Recorder, Result, Trouble};

/// The pieces, of a millisecond each, that may wait for the disk.
const PIECES: usize = 256;
/// A channel is listened to for this long after it last sent, which spans any SSB period.
const LISTEN_MS: u64 = 200;

/// The files of one channel.
pub struct ChannelRecorders {
    pub sent: Recorder,
    pub received: Recorder,
}

struct Piece {
    channel: usize,
    sent: bool,
    start: u64,
    samples: Vec<Complex32>,
}

/// A radio that records each channel while it is on air.
pub struct Tap {
    radio: Box<dyn Radio>,
    real_time: bool,
    bursts: Vec<Timeline>,
    listen_until: Vec<u64>,
    sent: u64,
    received: u64,
    free: Receiver<Vec<Complex32>>,
    writer: Option<(Sender<Piece>, JoinHandle<Result<()>>)>,
}

impl Tap {
    /// With `real_time`, a disk that is too slow is an error; without, it is waited for.
    pub fn new(
        radio: Box<dyn Radio>,
        mut files: Vec<ChannelRecorders>,
        real_time: bool,
    ) -> Result<Self> {
        let (rate, channels) = (radio.sample_rate(), files.len());
        let (full_in, full) = crossbeam_channel::bounded::<Piece>(PIECES);
        let (free_in, free) = crossbeam_channel::bounded(PIECES);
        while free_in.try_send(vec![Complex32::ZERO; samples_in(rate, 1) as usize]).is_ok() {}
        let write = move || {
            full.into_iter().try_for_each(|piece| {
                let files = &mut files[piece.channel];
                if piece.sent { &mut files.sent } else { &mut files.received }
                    .write(piece.start, &piece.samples)?;
                free_in.send(piece.samples).ok();
                Ok(())
            })
        };
        let thread = std::thread::Builder::new().name("recorder".into()).spawn(write);
        let writer = Some((full_in, thread.map_err(|error| Error::Thread(error.to_string()))?));
        let bursts = (0..channels).map(|_| Timeline::new(samples_in(rate, FUTURE_MS))).collect();
        Ok(Self {
            radio,
            real_time,
            bursts,
            listen_until: vec![0; channels],
            sent: 0,
            received: 0,
            free,
            writer,
        })
    }

    fn record(&mut self, span: Range<u64>, sent: bool) -> Result<()> {
        let step = samples_in(self.sample_rate(), 1);
        for start in span.clone().step_by(step as usize) {
            let length = step.min(span.end - start) as usize;
            for channel in 0..self.bursts.len() {
                let idle = if sent {
                    self.bursts[channel].is_silent(start, length)
                } else {
                    start >= self.listen_until[channel]
                };
                if idle {
                    continue;
                }
                let mut samples = self.take_buffer()?;
                samples.resize(length, Complex32::ZERO);
                if sent {
                    self.bursts[channel].read(start, &mut samples);
                } else {
                    self.radio.read(channel, start, &mut samples);
                }
                if let Some((full, _)) = &self.writer {
                    // A writer that has failed is noticed when the buffers run out.
                    full.send(Piece { channel, sent, start, samples }).ok();
                }
            }
        }
        Ok(())
    }

    fn take_buffer(&mut self) -> Result<Vec<Complex32>> {
        let buffer = if self.real_time { self.free.try_recv().ok() } else { self.free.recv().ok() };
        buffer.ok_or_else(|| {
            self.finish()
                .err()
                .unwrap_or(Error::Unsupported("the disk is too slow to record the samples".into()))
        })
    }

    fn finish(&mut self) -> Result<()> {
        let Some((full, thread)) = self.writer.take() else { return Ok(()) };
        drop(full);
        thread.join().unwrap_or(Ok(()))
    }

    fn finalise(&mut self, end: u64) -> Result<()> {
        let span = self.sent..end;
        self.sent = self.sent.max(end);
        self.record(span, true)
    }
}

impl Radio for Tap {
    fn sample_rate(&self) -> u32 {
        self.radio.sample_rate()
    }

    fn channels(&self) -> usize {
        self.radio.channels()
    }

    fn tune(&mut self, channel: usize, rx_hz: f64, tx_hz: f64) -> Result<()> {
        self.radio.tune(channel, rx_hz, tx_hz)
    }

    fn tune_all(&mut self, rx_hz: f64, tx_hz: f64) -> Result<()> {
        self.radio.tune_all(rx_hz, tx_hz)
    }

    fn tuning_samples(&self) -> u64 {
        self.radio.tuning_samples()
    }

    fn receive_until(&mut self, end: u64) -> Result<Progress> {
        self.finalise(end)?;
        let progress = self.radio.receive_until(end)?;
        if progress != Progress::Pending {
            self.record(self.received..end, false)?;
            self.received = self.received.max(end);
        }
        Ok(progress)
    }

    fn read(&mut self, channel: usize, start: u64, out: &mut [Complex32]) {
        self.radio.read(channel, start, out);
    }

    fn write(&mut self, channel: usize, start: u64, samples: &[Complex32]) {
        self.radio.write(channel, start, samples);
        let rate = self.sample_rate();
        let (start, samples) =
            clip(start, samples, self.sent..self.sent + samples_in(rate, FUTURE_MS));
        if let Some(bursts) = self.bursts.get_mut(channel) {
            bursts.add(start, samples);
            self.listen_until[channel] = start + samples_in(rate, LISTEN_MS);
        }
    }

    fn transmit_until(&mut self, end: u64) -> Result<()> {
        self.radio.transmit_until(end)?;
        self.finalise(end)
    }

    fn lead(&self) -> u64 {
        self.radio.lead()
    }

    fn trouble(&self) -> Trouble {
        self.radio.trouble()
    }
}

impl Drop for Tap {
    fn drop(&mut self) {
        if let Err(error) = self.finish() {
            tracing::error!("the end of the recording is lost: {error}");
        }
    }
}
