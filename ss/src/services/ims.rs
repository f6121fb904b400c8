//! The IMS service: records what the registrar sends and receives, and has it answer each SIP
//! request that no task has claimed.

use std::rc::Rc;
use std::time::Duration;

use nrss_ims::{Event, Incoming, Record, Registrar, Standing};
use nrss_nas::UsageSetting;
use nrss_wlan::{KeyRow, KeyTable};

use super::Peer;
use crate::evidence::{Direction, Entry};
use crate::stop::Outcome;
use crate::world::{Clock, Origin, World};

/// The longest that SIP puts a release off, however much of it there is.
const LONGEST_EXCHANGE: Duration = Duration::from_secs(5);

pub(super) async fn serve(world: Rc<World>) {
    let has_work = || {
        let network = world.network();
        let has_events = network.upf.ims.as_ref().is_some_and(Registrar::has_events);
        has_events || network.has_ims_work() || world.sip.unclaimed.has_any()
    };
    while world.clock.until(Clock::NEVER, &has_work).await {
        if let Some(request) = world.sip.unclaimed.take() {
            answer(&world, &request);
        }
        world.network().advance_data(world.clock.now());
        let next = || world.network().upf.ims.as_mut().and_then(Registrar::next_event);
        while let Some(event) = next() {
            take(&world, event);
        }
    }
}

/// Gives `request` its default answer.
pub(crate) fn answer(world: &World, request: &Incoming) {
    let now = world.clock.now();
    let _has_sms = world.network().answer_sip(request, now);
}

fn take(world: &World, event: Event) {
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
        Event::Refused(why) => {
            let text = format!("IMS refused something of the UE's: {why}");
            if !world.journal.has_finding(&text) {
                world.journal.finding(text);
            }
            return;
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
        None => "IMS is turned off in the profile. Set `ims.enabled = true`".to_owned(),
        Some(Standing::Registered | Standing::Left) => return None,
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
