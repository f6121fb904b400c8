//! Sets up connections, and admits only the UE under test.
//!
//! Any other UE is released at RRC level. It gets no NAS reject, which could bar it from its own
//! network, and what it sent is struck from the evidence. No script sees any of its NAS messages.

use std::rc::Rc;
use std::time::Duration;

use nrss_nas::{Access, IdentityRequest, IdentityType, Message, MobileIdentity, SecurityHeader};
use nrss_network::{Owner, Received};
use nrss_rrc::{CellGroup, Channel, DlCcch, DlDcch, UlCcch};

use crate::link::Command;
use crate::stop::{Outcome, Stop};
use crate::world::{Attempt, Clock, Line, Milestone, Path, Reach, Stage, World, executor};

/// How long a UE may take to complete the setup, or to give its identity: T3570.
const ADMISSION_TIME: Duration = Duration::from_secs(6);

/// How long a UE that is turned away has to receive its RRCRelease.
const FAREWELL_TIME: Duration = Duration::from_millis(500);

/// The N3IWF bounds the number of tunnels by itself.
const MAX_RRC_CONNECTIONS: usize = 16;

pub(super) async fn serve(world: Rc<World>) {
    let attempts = &world.attempts.unclaimed;
    while world.clock.until(Clock::NEVER, &|| attempts.has_any()).await {
        let (Some(attempt), task_world) = (attempts.take(), world.clone()) else { continue };
        executor::spawn(&world, async move {
            // A line that has gone meanwhile needs nothing more.
            if let Err(stop @ (Stop::Link(_) | Stop::Error(_))) =
                receive(&task_world, attempt).await
            {
                task_world.halt(stop);
            }
        });
    }
}

async fn receive(world: &World, Attempt { line, request }: Attempt) -> Outcome {
    let line = Line::new(world, line);
    let stage = if request.is_none() {
        "EAP 5G-Start was sent but not answered; the UE may not trust the certificate"
    } else if world.lines.serials(|path| path.access() == Access::ThreeGpp).len()
        > MAX_RRC_CONNECTIONS
    {
        return reject(world, line, Some(1));
    } else {
        set_up(world, line)?;
        "RRCSetup was sent but not completed; a UE that refuses its configuration stays silent"
    };
    world.observed().attempt = Some((world.clock.now(), stage));
    let Some(pdu) = next_pdu(world, line, world.clock.now() + ADMISSION_TIME).await else {
        return line.forget();
    };
    world.observed().attempt = None;
    let initial = line.open_nas(&pdu, true)?;
    let is_new = request.is_none_or(|request| matches!(request, UlCcch::SetupRequest { .. }));
    match identify(world, line, initial).await? {
        Ok(initial) => admit(world, line, initial, is_new),
        Err(why) => turn_away(world, line, why).await,
    }
}

/// Answers a request for an RRC connection with RRCReject.
pub(crate) fn reject(world: &World, line: Line<'_>, wait_seconds: Option<u8>) -> Outcome {
    let reject = DlCcch::Reject { wait_seconds };
    let (connection, message) = (line.rrc_id()?, reject.encode().map_err(Stop::internal)?);
    line.record_rrc(Channel::DlCcch, reject.name(), &message);
    line.strike();
    world.bench.send(Command::Reject { connection, message })
}

/// RRCSetup also answers a request to re-establish or resume (TS 38.331 5.3.7.8, 5.3.13.7).
fn set_up(world: &World, line: Line<'_>) -> Outcome {
    let connection = line.rrc_id()?;
    let cell_group = if world.bench.carries_as_procedures() {
        let config = world.bench.cell(connection.cell, |cell| cell.config.clone())?;
        let dedicated = nrss_l2::gnb::dedicated_config(&config, connection.rnti);
        CellGroup::new(&config, &dedicated).map_err(Stop::internal)?
    } else {
        CellGroup::signalling_only()
    };
    let setup = DlCcch::Setup { transaction: 0, cell_group };
    let message = setup.encode().map_err(Stop::internal)?;
    line.record_rrc(Channel::DlCcch, setup.name(), &message);
    world.bench.send(Command::Setup { connection, message })
}

async fn next_pdu(world: &World, line: Line<'_>, deadline: Duration) -> Option<Vec<u8>> {
    world.clock.until(deadline, &|| line.state(|line| line.early.is_some()).unwrap_or(true)).await;
    line.state(|line| line.early.take()).flatten()
}

/// Gives the request to serve, or why the UE is not to be served.
async fn identify(
    world: &World,
    line: Line<'_>,
    mut initial: Received,
) -> Outcome<Result<Received, String>> {
    if let Some(known) = recognise(world, &initial) {
        return Ok(known.map(|()| initial));
    }
    line.state(|line| line.stage = Stage::Identifying);
    let request = IdentityRequest::new(IdentityType::SUCI).into();
    line.send_nas(line.seal(SecurityHeader::Plain, &request, &[])?)?;
    let deadline = world.clock.now() + ADMISSION_TIME;
    while let Some(pdu) = next_pdu(world, line, deadline).await {
        let next = line.open_nas(&pdu, false)?;
        let known = recognise(world, &next);
        if matches!(next.message, Ok(Message::IdentityResponse(_))) {
            let nameless = || Err("a UE gave no SUCI when asked, and was released".to_owned());
            return Ok(known.unwrap_or_else(nameless).map(|()| initial));
        }
        // A new request takes the place of the first (TS 24.501 5.4.3.6).
        if next.identity().is_some() {
            initial = next;
            initial.initial = true;
        }
        if let Some(known) = known {
            return Ok(known.map(|()| initial));
        }
    }
    line.path().map(|_| Err("a UE did not answer IDENTITY REQUEST, and was released".to_owned()))
}

fn recognise(world: &World, received: &Received) -> Option<Result<(), String>> {
    match world.network().amf.sender(received) {
        Owner::Unknown => return None,
        Owner::Stranger(why) => return Some(Err(why)),
        Owner::Subscriber => {}
    }
    if matches!(received.identity(), Some(MobileIdentity::Suci(suci)) if !suci.has_valid_routing_indicator())
    {
        world.journal.finding(
            "the routing indicator of the UE's SUCI has no digit, where one that is not configured is 0 (TS 24.501 9.11.3.4)",
        );
    }
    Some(Ok(()))
}

fn admit(world: &World, line: Line<'_>, mut initial: Received, is_new: bool) -> Outcome {
    let access = line.path()?.access();
    match Line::admitted(world, access) {
        Some(old) if is_new => old.forget()?,
        Some(old) => old.lose("the UE asked to re-establish it")?,
        None => {}
    }
    if !is_new {
        world.upset(access, Reach::Timing, "the UE asked to re-establish its RRC connection");
    }
    line.state(|line| line.stage = Stage::Admitted);
    world.network().amf.connect(access, &mut initial, world.clock.now());
    world.observed().reach(Milestone::Identity);
    line.deliver(initial)
}

async fn turn_away(world: &World, line: Line<'_>, why: String) -> Outcome {
    line.state(|line| line.stage = Stage::TurnedAway);
    world.journal.finding(&why);
    world.observed().turned_away = Some((world.clock.now(), why));
    match line.path()? {
        Path::Rrc(_) => line.send_rrc(&DlDcch::Release { transaction: 1 }),
        Path::Tunnel(_) => line.tell_n3iwf(nrss_wlan::N3iwf::release),
    }?;
    world.clock.until(world.clock.now() + FAREWELL_TIME, &|| line.stage().is_none()).await;
    line.forget()
}
