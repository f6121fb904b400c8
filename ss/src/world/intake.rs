//! Sorts what comes from the link: into the journal, the observations and the mailboxes.

use nrss_nas::Access;
use nrss_rrc::{Channel, UlCcch, UlDcch};
use nrss_wlan::{Ending, UeId};

use super::journal::Origin;
use super::line::Line;
use super::lines::{Path, Stage};
use super::port::Packet;
use super::{Attempt, World};
use crate::cells::WLAN_NAME;
use crate::evidence::Entry;
use crate::link::wlan::WlanEvent;
use crate::link::{ConnectionId, Event};
use crate::stop::Outcome;

pub(super) fn take(world: &World, event: Event) -> Outcome {
    let now = world.clock.now();
    world.observed().observe(&event, now);
    let line = |id: ConnectionId| find(world, Path::Rrc(id));
    let admitted = |id| line(id).filter(|line| line.stage() == Some(Stage::Admitted));
    match event {
        Event::Preamble { cell } => {
            tracing::debug!("a preamble on cell {cell} at {now:?}");
            if world.lines.serials(|path| path.access() == Access::ThreeGpp).is_empty() {
                let stage = "a preamble was heard, but no RRC request followed it";
                world.observed().attempt = Some((now, stage));
            }
        }
        Event::Ccch { connection, message } => take_ccch(world, connection, &message)?,
        Event::Dcch { connection, srb, message, integrity_verified } => {
            if let Some(line) = line(connection) {
                take_dcch(world, line, srb, &message, integrity_verified)?;
            }
        }
        Event::Data { connection, drb, sdu } if admitted(connection).is_some() => {
            let session =
                world.network().amf[Access::ThreeGpp].connection.as_ref().and_then(|ours| {
                    ours.drbs.iter().find_map(|(session, used)| (*used == drb).then_some(*session))
                });
            world.port(Access::ThreeGpp).data.deliver(Packet { session, sdu });
        }
        Event::Wlan(WlanEvent::Data { ue, session, sdu }) => {
            if find(world, Path::Tunnel(ue)).and_then(Line::stage) == Some(Stage::Admitted) {
                world
                    .port(Access::NonThreeGpp)
                    .data
                    .deliver(Packet { session: Some(session), sdu });
            }
        }
        Event::Dropped(packets) => world.network().upf.traffic.dropped += u64::from(packets),
        Event::IntegrityFailure { connection, srb } if admitted(connection).is_some() => {
            world
                .journal
                .finding(format!("PDCP discarded a message on SRB{srb} whose MAC-I is wrong"));
        }
        Event::Data { .. } | Event::IntegrityFailure { .. } => {}
        Event::Delivered { connection } => {
            line(connection).into_iter().for_each(|line| confirm(world, line))
        }
        Event::Lost { connection, reason } => {
            line(connection).map_or(Ok(()), |line| line.lose(&reason))?
        }
        Event::Quality { connection, quality } => {
            record(world, connection, Entry::Quality(quality))
        }
        Event::Mac { connection, direction, sfn, slot, pdu } => {
            let entry = Entry::Mac { direction, rnti: connection.rnti, sfn, slot, bytes: pdu };
            record(world, connection, entry);
        }
        Event::Wlan(WlanEvent::Tunnel(ue, event)) => take_tunnel_event(world, ue, event)?,
        Event::Wlan(WlanEvent::Packet { direction, name, bytes }) => {
            let origin = Origin { cell: Some(WLAN_NAME.to_owned()), line: None };
            world.journal.add(origin, Entry::Packet { direction, name, bytes });
        }
        Event::Wlan(WlanEvent::Refused(error)) => {
            note_refusal(world, format!("the N3IWF refused a UE: {error}"));
        }
        Event::PowerHeadroom(_) | Event::Health(_) | Event::Retransmissions(_) => {}
        Event::Outage(outage) => {
            tracing::debug!("{:?} was out of order in {:?}", outage.of, outage.span)
        }
        Event::Trouble(trouble) => tracing::debug!("radio trouble at {now:?}: {trouble:?}"),
    }
    Ok(())
}

fn find(world: &World, path: Path) -> Option<Line<'_>> {
    world.lines.find(path).map(|serial| Line::new(world, serial))
}

/// Msg3 comes before its line is known, and is filed under the one that it will make.
fn record(world: &World, id: ConnectionId, entry: Entry) {
    let line = world.lines.find(Path::Rrc(id)).unwrap_or(world.lines.made().wrapping_add(1));
    let cell = world.bench.cell(id.cell, |cell| cell.name.to_string()).ok();
    world.journal.add(Origin { cell, line: Some(line) }, entry);
}

/// The UE has acknowledged all that it was sent.
fn confirm(world: &World, line: Line<'_>) {
    line.state(|line| {
        line.awaits_delivery = false;
        if line.stage == Stage::Admitted {
            world.port(line.path.access()).unconfirmed.take();
        }
    });
}

fn take_ccch(world: &World, id: ConnectionId, bytes: &[u8]) -> Outcome {
    let (channel, request) = match bytes.len() {
        8 => (Channel::UlCcch1, UlCcch::decode_ccch1(bytes)),
        _ => (Channel::UlCcch, UlCcch::decode(bytes)),
    };
    find(world, Path::Rrc(id)).map_or(Ok(()), |old| old.lose("the UE asked for a new one"))?;
    let line = Line::new(world, world.lines.add(Path::Rrc(id)));
    line.record_rrc(
        channel,
        request.as_ref().map_or("undecodable RRC message", UlCcch::name),
        bytes,
    );
    if let Ok(UlCcch::SetupRequest { identity, cause }) = request {
        line.state(|it| it.setup.request = Some((identity, cause)));
    }
    match request {
        Ok(UlCcch::SystemInfoRequest) | Err(_) => return line.forget(),
        Ok(request) => {
            world.attempts.deliver(Attempt { line: line.serial, request: Some(request) })
        }
    }
    Ok(())
}

fn take_dcch(world: &World, line: Line<'_>, srb: u8, bytes: &[u8], verified: bool) -> Outcome {
    if line.stage() == Some(Stage::TurnedAway) {
        return Ok(());
    }
    let decoded = UlDcch::decode(bytes);
    let name = decoded.as_ref().map_or("undecodable RRC message", UlDcch::name);
    line.record_rrc(Channel::UlDcch, name, bytes);
    let message = match decoded {
        Ok(UlDcch::SetupComplete { nas, selected_plmn, identity, .. }) => {
            line.state(|it| {
                (it.setup.selected_plmn, it.setup.identity) = (Some(selected_plmn), identity)
            });
            return take_nas(line, nas, true);
        }
        Ok(UlDcch::InformationTransfer { nas }) => return take_nas(line, nas, false),
        Ok(report @ (UlDcch::MeasurementReport(_) | UlDcch::Other { .. })) => Ok(report),
        Ok(_) if srb != 1 => Err(format!("{name} came on SRB{srb}, not SRB1")),
        Ok(UlDcch::SecurityModeComplete { .. }) if !verified => {
            Err("SecurityModeComplete has no valid MAC-I".to_owned())
        }
        other => other.map_err(|error| error.to_string()),
    };
    if line.stage() == Some(Stage::Admitted) {
        world.port(Access::ThreeGpp).rrc.offer(message);
    }
    Ok(())
}

fn take_nas(line: Line<'_>, pdu: Vec<u8>, initial: bool) -> Outcome {
    match (line.stage(), initial) {
        (Some(Stage::Admitted), false) => line.deliver(line.open_nas(&pdu, false)?)?,
        (Some(Stage::Opening), true) | (Some(Stage::Identifying), false) => {
            line.state(|line| line.early = Some(pdu));
        }
        _ => {}
    }
    Ok(())
}

fn take_tunnel_event(world: &World, ue: UeId, event: nrss_wlan::Event) -> Outcome {
    use nrss_wlan::Event::*;
    if let Opened { .. } = event {
        let line = world.lines.add(Path::Tunnel(ue));
        world.attempts.deliver(Attempt { line, request: None });
    }
    let Some(line) = find(world, Path::Tunnel(ue)) else { return Ok(()) };
    let is_admitted = line.stage() == Some(Stage::Admitted);
    let note = |text: String| line.record(Entry::Note(text));
    let change = |change: &dyn Fn(&mut nrss_network::Connection)| {
        let mut network = world.network();
        network.amf[Access::NonThreeGpp]
            .connection
            .iter_mut()
            .filter(|_| is_admitted)
            .for_each(change);
    };
    match event {
        Opened { algorithms, behind_nat } => {
            let nat = if behind_nat { "; the UE is behind a NAT" } else { "" };
            note(format!("IKE SA: {algorithms}{nat}"));
        }
        Initial { parameters, nas } => {
            line.record(Entry::AnParameters(parameters.to_string()));
            take_nas(line, nas, true)?;
        }
        Nas(nas) => take_nas(line, nas, false)?,
        Established => {
            change(&|tunnel| tunnel.as_secured = true);
            note("the signalling SA is up".to_owned());
        }
        SessionSa { session, outcome: Ok(()) } => {
            change(&|tunnel| _ = tunnel.drbs.insert(session, session));
            note(format!("the child SA of PDU session {session} is up"));
        }
        SessionSa { session, outcome: Err(error) } => {
            let text = format!("the UE refused the child SA of PDU session {session}: {error}");
            world.journal.finding(text);
        }
        Unacknowledged(true) => _ = line.state(|line| line.awaits_delivery = true),
        Unacknowledged(false) => confirm(world, line),
        Loss if is_admitted => world.observed().packets_lost_at = Some(world.clock.now()),
        Loss => {}
        Keys(row) => line.record(Entry::Keys(row)),
        Closed(ending) => {
            match ending {
                Ending::Failed(error) if !is_admitted => {
                    note_refusal(world, format!("IKE_AUTH failed: {error}"));
                }
                _ => note(format!("the IKE SA is gone: {ending}")),
            }
            line.lose(&ending.to_string())?;
        }
    }
    Ok(())
}

/// It explains why no NAS message comes. A stream of the same refusal is recorded once.
fn note_refusal(world: &World, why: String) {
    if !world.journal.has_finding(&why) {
        world.journal.finding(&why);
    }
    world.observed().turned_away = Some((world.clock.now(), why));
}
