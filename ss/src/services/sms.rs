//! The SMS service: passes each payload that no task has claimed to the SMSF, and sends its answers.
//!
//! It never holds a script up, so no stream of short messages can change a verdict.

use std::rc::Rc;
use std::time::{Duration, SystemTime};

use nrss_nas::{Access, DlNasTransport, NetworkTime, PayloadType, TimeZone};
use nrss_network::Submission;

use super::Peer;
use crate::stop::Outcome;
use crate::world::{Clock, Line, World};

/// The log has each part, and so needs no more of a text than this many letters.
const MOST_SHOWN: usize = 1000;
/// 2030-01-01, where the time stamps of a simulated link begin, so that a run repeats.
const SIMULATED_START: Duration = Duration::from_secs(1_893_456_000);

pub(super) async fn serve(world: Rc<World>, access: Access) {
    let unclaimed = &world.port(access).sms.unclaimed;
    let line = || Line::admitted(&world, access).map(|line| line.serial);
    let mut served = None;
    loop {
        let deadline =
            world.network().smsf.endpoint(access).next_deadline().unwrap_or(Clock::NEVER);
        let has_work = || {
            unclaimed.has_any()
                || line() != served
                || world.network().smsf.endpoint(access).has_output()
        };
        world.clock.until(deadline, &has_work).await;
        if world.halted().is_some() {
            return;
        }
        if std::mem::replace(&mut served, line()).is_some_and(|before| Some(before) != served)
            || served.is_none()
        {
            world.network().smsf.endpoint(access).abort();
        }
        if let Some(payload) = unclaimed.take().filter(|it| Some(it.connection) == served) {
            let (time, now) = (time_stamp(&world), world.clock.now());
            let submission = world.network().smsf.receive(access, &payload.octets, time, now);
            show(&world, &submission);
        }
        if let Some(Err(stop)) =
            served.map(|line| send_due(&Peer::of_service(&world, access, line, None)))
        {
            super::report(&world, &stop);
        }
    }
}

fn send_due(peer: &Peer) -> Outcome {
    let next = || peer.world.network().smsf.endpoint(peer.access).poll(peer.now());
    std::iter::from_fn(next).try_for_each(|payload| {
        peer.transmit(None, DlNasTransport::new(PayloadType::SMS, payload).into(), &[])
    })
}

/// Takes an RP message that has come over IP (TS 24.341), and gives the one that answers it.
pub(crate) fn take_relay(world: &World, rpdu: &[u8]) -> Option<Vec<u8>> {
    let submission = world.network().smsf.centre.take(rpdu, time_stamp(world), world.clock.now());
    show(world, &submission);
    submission.answer
}

fn show(world: &World, submission: &Submission) {
    if let Some(message) = &submission.whole {
        let mut text = message.to_string();
        if let Some((end, _)) = text.char_indices().nth(MOST_SHOWN) {
            text.replace_range(end.., "…");
        }
        world.journal.note(format!("SMS from the UE to {}: {text}", message.party));
    }
    let finding =
        submission.complaint.as_ref().map(|why| format!("an SMS of the UE's was refused: {why}"));
    finding
        .into_iter()
        .filter(|it| !world.journal.has_finding(it))
        .for_each(|it| world.journal.finding(it));
}

/// The service centre's time, which is universal.
pub(crate) fn time_stamp(world: &World) -> NetworkTime {
    let start = SystemTime::UNIX_EPOCH + SIMULATED_START;
    universal_time(if world.settings.is_simulated() {
        start + world.clock.now()
    } else {
        SystemTime::now()
    })
}

/// Only the last two digits of the year are kept.
pub(crate) fn universal_time(time: SystemTime) -> NetworkTime {
    let text = humantime::format_rfc3339_seconds(time.max(SystemTime::UNIX_EPOCH)).to_string();
    let [year, month, day, hour, minute, second] = [2, 5, 8, 11, 14, 17]
        .map(|at| text.get(at..at + 2).and_then(|two| two.parse().ok()).unwrap_or_default());
    NetworkTime {
        year: 2000 + u16::from(year),
        month,
        day,
        hour,
        minute,
        second,
        zone: TimeZone(0),
    }
}
