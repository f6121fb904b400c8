//! The sample side on a thread of its own, for a radio that does not wait.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Once};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use nrss_radio::{Trouble, realtime};

use super::SampleSide;
use super::station::{Order, Report, Station};
use crate::LinkError;

const QUEUE: usize = 256;
/// Signalling polls. If it waited on the channel, the sample thread would take a lock to wake it.
const POLL: Duration = Duration::from_micros(500);
/// How long a driver may keep the sample thread: while it calibrates, and once it streams.
const START_LIMIT: Duration = Duration::from_secs(60);
const HANG_LIMIT: Duration = Duration::from_secs(5);
/// The most that one poll adds towards those, so that a process which was suspended is not taken
/// for a driver that hangs.
const LONGEST_POLL: Duration = Duration::from_millis(100);
/// Signalling that is held up for longer, as by a paused terminal, exceeds the tolerance of the
/// shortest NAS timers. It counts as a late burst, so that the UE is not blamed for what follows.
const LONGEST_ABSENCE: Duration = Duration::from_secs(1);

/// A sample thread that never came back from the driver, and so still has the device's streams.
/// SoapySDR would hand that same device to whoever opened it next.
static LEFT_BEHIND: Mutex<Option<JoinHandle<nrss_radio::Result<()>>>> = Mutex::new(None);

pub fn check_driver_is_free() -> Result<(), LinkError> {
    if LEFT_BEHIND.lock().is_ok_and(|thread| thread.as_ref().is_some_and(|it| !it.is_finished())) {
        let reason =
            "the radio's driver has not returned since its last use: is the radio unplugged?";
        return Err(LinkError(reason.into()));
    }
    Ok(())
}

/// Makes the calling thread a real-time one on `cpu`, and warns once of what is refused.
///
/// `start` must start the radio's streams. Memory is locked before it, since that takes longer than
/// a stream can wait. The threads that a driver starts then inherit the priority, but not the CPU.
/// Without the priority the thread stays unpinned: it could neither take a busy CPU nor leave it.
pub fn enter_real_time<T>(cpu: usize, start: impl FnOnce() -> T) -> T {
    static WARNED: Once = Once::new();
    let locked = realtime::lock_memory();
    let raised = realtime::raise_priority();
    let started = start();
    let promoted = raised.and_then(|()| realtime::pin(cpu));
    WARNED.call_once(|| {
        for refusal in [promoted, locked].into_iter().filter_map(Result::err) {
            tracing::warn!("{refusal}, so samples may be late: {}", refusal.remedy());
        }
    });
    started
}

/// What the two threads share beside the channels.
#[derive(Default)]
struct Status {
    stop: AtomicBool,
    /// The orders that are wholly in their channel. Asking it for one that is half written would
    /// spin, perhaps on the CPU that the writer needs to finish.
    orders_ready: AtomicU64,
    now_us: AtomicU64,
    held_until_us: AtomicU64,
    overflows: AtomicU64,
    late_bursts: AtomicU64,
    timestamp_jumps: AtomicU64,
}

pub(super) struct RealTime {
    orders: Sender<Order>,
    reports: Receiver<Report>,
    status: Arc<Status>,
    thread: Option<JoinHandle<nrss_radio::Result<()>>>,
    /// The time that signalling last read, and for how long it has stood still.
    now: Duration,
    still_for: Duration,
    absences: u64,
}

impl RealTime {
    pub(super) fn start(station: Station, cpu: usize) -> Result<Self, LinkError> {
        let (orders, orders_out) = crossbeam_channel::bounded(QUEUE);
        let (reports_in, reports) = crossbeam_channel::bounded(QUEUE);
        let status = Arc::new(Status::default());
        let worker = Worker {
            station,
            orders: orders_out,
            reports: reports_in,
            status: status.clone(),
            last_served: None,
        };
        let thread =
            std::thread::Builder::new().name("samples".into()).spawn(move || worker.run(cpu));
        let thread = thread
            .map_err(|error| LinkError(format!("cannot start the sample thread: {error}")))?;
        Ok(Self {
            orders,
            reports,
            status,
            thread: Some(thread),
            now: Duration::ZERO,
            still_for: Duration::ZERO,
            absences: 0,
        })
    }

    /// Sleeps for one poll, and says whether the sample thread is stuck in the driver.
    fn wait(&mut self) -> bool {
        let started = Instant::now();
        std::thread::sleep(POLL);
        self.still_for += started.elapsed().min(LONGEST_POLL);
        let now = Duration::from_micros(self.status.now_us.load(Ordering::Acquire));
        if now != self.now {
            self.absences += u64::from(now - self.now > LONGEST_ABSENCE);
            (self.now, self.still_for) = (now, Duration::ZERO);
        }
        self.still_for > if now.is_zero() { START_LIMIT } else { HANG_LIMIT }
    }

    fn check_running(&mut self) -> Result<(), LinkError> {
        if self.thread.as_ref().is_some_and(|thread| !thread.is_finished()) {
            return Ok(());
        }
        match self.thread.take().map(JoinHandle::join) {
            Some(Ok(Err(error))) => Err(error.into()),
            _ => Err(LinkError("the sample thread has stopped".into())),
        }
    }
}

impl SampleSide for RealTime {
    fn advance(&mut self, orders: &mut VecDeque<Order>) -> Result<Duration, LinkError> {
        while !self.orders.is_full()
            && let Some(order) = orders.pop_front()
            && self.orders.try_send(order).is_ok()
        {
            self.status.orders_ready.fetch_add(1, Ordering::Release);
        }
        self.check_running()?;
        if self.wait() {
            return Err(LinkError(format!(
                "the radio's driver has not returned for {} s: is the radio unplugged?",
                self.still_for.as_secs()
            )));
        }
        Ok(self.now)
    }

    fn next_report(&mut self) -> Option<Report> {
        self.reports.try_recv().ok()
    }

    fn trouble(&self) -> Trouble {
        let mut trouble = Trouble::default();
        trouble.overflows = self.status.overflows.load(Ordering::Relaxed);
        trouble.late_bursts = self.status.late_bursts.load(Ordering::Relaxed) + self.absences;
        trouble.timestamp_jumps = self.status.timestamp_jumps.load(Ordering::Relaxed);
        trouble
    }

    fn held_until(&self) -> Duration {
        Duration::from_micros(self.status.held_until_us.load(Ordering::Relaxed))
    }
}

impl Drop for RealTime {
    /// The thread drops the radio as it ends, which stops transmission. One that is stuck in the
    /// driver sends nothing, and is left behind.
    fn drop(&mut self) {
        self.status.stop.store(true, Ordering::Relaxed);
        while self.check_running().is_ok() && !self.wait() {}
        if let (Some(thread), Ok(mut left_behind)) = (self.thread.take(), LEFT_BEHIND.lock()) {
            *left_behind = Some(thread);
        }
    }
}

struct Worker {
    station: Station,
    orders: Receiver<Order>,
    reports: Sender<Report>,
    status: Arc<Status>,
    /// When the last slot was received, on the wall clock and on the radio's.
    last_served: Option<(Instant, Duration)>,
}

impl Worker {
    fn run(mut self, cpu: usize) -> nrss_radio::Result<()> {
        enter_real_time(cpu, || self.station.transmit())?;
        while !self.status.stop.load(Ordering::Relaxed) {
            self.serve_slot()?;
        }
        Ok(())
    }

    fn serve_slot(&mut self) -> nrss_radio::Result<()> {
        let ready = self.status.orders_ready.swap(0, Ordering::Acquire);
        for order in self.orders.try_iter().take(ready as usize) {
            self.station.obey(order);
        }
        self.station.transmit()?;
        self.station.receive()?;
        while !self.reports.is_full()
            && let Some(report) = self.station.next_report()
            && self.reports.try_send(report).is_ok()
        {}
        let (status, trouble) = (&self.status, self.station.trouble());
        // The radio does not wait, so it has moved on by as much as the wall clock.
        let now = self.station.now();
        if let Some((wall, then)) = self.last_served {
            let reached = then + wall.elapsed();
            status.held_until_us.fetch_max(reached.as_micros() as u64, Ordering::Relaxed);
        }
        if now > self.last_served.map_or(Duration::ZERO, |(_, then)| then) {
            self.last_served = Some((Instant::now(), now));
        }
        status.overflows.store(trouble.overflows, Ordering::Relaxed);
        status.late_bursts.store(trouble.late_bursts, Ordering::Relaxed);
        status.timestamp_jumps.store(trouble.timestamp_jumps, Ordering::Relaxed);
        // Stored last, so that signalling sees all that happened up to the time that it reads.
        status.now_us.store(now.as_micros() as u64, Ordering::Release);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    use nrss_phy::Complex32;
    use nrss_radio::{Progress, Radio};

    use super::*;
    use crate::Cell;

    /// Moves its clock for each `true` that it is sent, and panics on `false`. Its end of the
    /// channel closes when it is dropped, which is when a real radio stops sending.
    struct Scripted(Receiver<bool>);

    impl Radio for Scripted {
        fn sample_rate(&self) -> u32 {
            11_520_000
        }
        fn channels(&self) -> usize {
            1
        }
        fn tune(&mut self, _: usize, _: f64, _: f64) -> nrss_radio::Result<()> {
            Ok(())
        }
        fn receive_until(&mut self, _: u64) -> nrss_radio::Result<Progress> {
            match self.0.recv_timeout(POLL) {
                Ok(true) => Ok(Progress::Reached),
                Ok(false) => resume_unwind(Box::new(())),
                Err(_) => Ok(Progress::Pending),
            }
        }
        fn read(&mut self, _: usize, _: u64, _: &mut [Complex32]) {}
        fn write(&mut self, _: usize, _: u64, _: &[Complex32]) {}
        fn transmit_until(&mut self, _: u64) -> nrss_radio::Result<()> {
            Ok(())
        }
        fn lead(&self) -> u64 {
            0
        }
    }

    fn start() -> (RealTime, Sender<bool>) {
        let cells = [Cell::example(42)];
        let (script, radio) = crossbeam_channel::bounded(0);
        let station = Station::new(Box::new(Scripted(radio)), &cells, Default::default()).unwrap();
        (RealTime::start(station, 0).unwrap(), script)
    }

    #[test]
    fn a_panic_on_either_thread_drops_the_radio() {
        let (side, script) = start();
        script.send(true).unwrap();
        let signalling = AssertUnwindSafe(move || {
            let _side = side;
            resume_unwind(Box::new(()))
        });
        assert!(catch_unwind(signalling).is_err());
        script.send(true).unwrap_err();

        let (mut side, script) = start();
        script.send(false).unwrap();
        let error =
            std::iter::repeat_with(|| side.advance(&mut VecDeque::new())).find_map(Result::err);
        assert_eq!(error.unwrap().0, "the sample thread has stopped");
        script.send(true).unwrap_err();
    }

    #[test]
    fn signalling_that_is_held_up_counts_as_trouble() {
        let (mut side, script) = start();
        for (slots, late_bursts) in [(900, 0), (1100, 1)] {
            (0..slots).for_each(|_| script.send(true).unwrap());
            side.advance(&mut VecDeque::new()).unwrap();
            assert_eq!(side.trouble().late_bursts, late_bursts);
        }
    }
}
