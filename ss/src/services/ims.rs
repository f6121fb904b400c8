//! The IMS service: records what the registrar sends and receives, and has it answer each SIP
//! request that no task has claimed.

use std::rc::Rc;
use std::time::Duration;

use nrss_ims::{Event, Incoming, Message, Record, Registrar, Standing};
use nrss_nas::UsageSetting;
use nrss_wlan::{KeyRow, KeyTable};

use super::{Peer, sms};
use crate::evidence::{Direction, Entry};
use crate::stop::{Outcome, Stop};
use crate::world::{Clock, Origin, World};

const TURNED_OFF: &str = "IMS is turned off in the profile. Set `ims.enabled = true`";
/// The longest that SIP puts a release off, however much of it there is.
const LONGEST_EXCHANGE: Duration = Duration::from_secs(5);

pub(super) async fn serve(world: Rc<World>) {
    let has_work = || {
        let network = world.network();
        let has_events = network.upf.ims.as_ref().is_some_and(Registrar::has_events);
        has_events || network.has_ims_work() || world.sip.unclaimed.has_any()
    };
    let mut told = Vec::new();
    while world.clock.until(Clock::NEVER, &has_work).await {
        if let Some(request) = world.sip.unclaimed.take() {
            answer(&world, &request);
        }
        world.network().advance_data(world.clock.now());
        let next = || world.network().upf.ims.as_mut().and_then(Registrar::next_event);
        while let Some(event) = next() {
            take(&world, event, &mut told);
        }
    }
}

/// Gives `request` its default answer.
pub(crate) fn answer(world: &World, request: &Incoming) {
    let now = world.clock.now();
    let has_sms = world.network().answer_sip(request, now);
    if has_sms
        && let Some(report) = sms::take_relay(world, &request.message.body)
        && let Some(ims) = &mut world.network().upf.ims
    {
        ims.report_sms(request, report, now);
    }
}

/// Sends a script's own request, or its response to `request`.
pub(crate) fn send(world: &World, message: Message, request: Option<&Incoming>) -> Outcome {
    require(world)?;
    let (mut network, now) = (world.network(), world.clock.now());
    let is_sent = network.upf.ims.as_mut().is_some_and(|ims| match request {
        Some(request) => {
            ims.respond(request, message, now);
            true
        }
        None => ims.send(message, now),
    });
    is_sent
        .then_some(())
        .ok_or_else(|| Stop::Inconclusive("the UE is not registered in IMS".to_owned()))
}

/// Without a registrar no SIP comes, which says nothing of the UE.
pub(crate) fn require(world: &World) -> Outcome {
    let is_on = world.network().upf.ims.is_some();
    is_on.then_some(()).ok_or_else(|| Stop::Inconclusive(TURNED_OFF.to_owned()))
}

/// Each reason for a refusal is a finding once, and is then among those `told`.
fn take(world: &World, event: Event, told: &mut Vec<&'static str>) {
    let direction = |is_sent| if is_sent { Direction::Downlink } else { Direction::Uplink };
    let entry = match event {
        Event::Packet { is_sent, octets } => Entry::Packet {
            direction: direction(is_sent),
            name: "IP packet of IMS".to_owned(),
            bytes: octets,
        },
        Event::Message(Record { is_sent, name, flow, octets, .. }) => Entry::Sip {
            direction: direction(is_sent),
            name,
            transport: format!(
                "{}{}",
                flow.protocol,
                if flow.is_protected() { " in ESP" } else { "" }
            ),
            is_protected: flow.is_protected(),
            bytes: octets,
        },
        Event::Keys(row) => Entry::Keys(KeyRow { table: KeyTable::Esp, row }),
        Event::Incoming(incoming) => return world.sip.deliver(*incoming),
        Event::Refused(why) if told.contains(&why) => return,
        Event::Refused(why) => {
            told.push(why);
            return world.journal.finding(format!("IMS refused something of the UE's: {why}"));
        }
    };
    world.journal.add(Origin::default(), entry);
}

/// Before a release: lets the UE finish registering, as TS 38.508-1 4.5A.3 does. It would
/// otherwise connect again to do so.
pub(crate) async fn await_rest(peer: &Peer) -> Outcome {
    let limit = peer.now() + LONGEST_EXCHANGE;
    let busy_until = || {
        let has_bearers = peer.connection(|ours| !ours.drbs.is_empty()).unwrap_or_default();
        let until = peer.world.network().ims_busy_until(peer.access).min(limit);
        Some(until).filter(|until| has_bearers && *until > peer.now())
    };
    while let Some(until) = busy_until() {
        peer.wait_until(until, &|| busy_until() != Some(until)).await?;
    }
    Ok(())
}

/// Why the UE may leave for want of voice (TS 24.501 4.3.2), and what to do about it. `None` if it
/// has no such reason.
pub(crate) fn want_of_voice(world: &World) -> Option<String> {
    let network = world.network();
    network.amf.usage_setting.filter(|usage| *usage == UsageSetting::VOICE_CENTRIC)?;
    let cause = match network.upf.ims.as_ref().map(Registrar::standing) {
        None => TURNED_OFF.to_owned(),
        Some(Standing::Registered) => return None,
        Some(Standing::Left) => {
            "It has left IMS, or lost its session for it. See the log".to_owned()
        }
        Some(Standing::Silent) => {
            "It has sent no SIP REGISTER, as a phone does that starts IMS only for \
            operators that it knows. See \"A phone that does not start IMS\" in docs/ims.md"
                .to_owned()
        }
        Some(Standing::Challenged) => {
            "It has not answered the challenge of IMS. See the findings".to_owned()
        }
        Some(Standing::Refused(why)) => {
            format!("Its SIP REGISTER was refused: {why}. Check the UE file")
        }
        Some(Standing::Expired) => {
            "Its IMS registration has expired. Raise `ims.expires_s`".to_owned()
        }
    };
    Some(format!(
        "this UE is voice centric, and such a phone leaves a network that gives it no IMS. {cause}, \
        or make the UE data centric (AT+CEMODE=2)"
    ))
}
