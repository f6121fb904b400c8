//! Tunnels to the N3IWF, as connections of the runner.

use std::time::Duration;

use nrss_nas::Access;
use nrss_rrc::EstablishmentCause;
use nrss_wlan::{Ending, Event, N3iwf, UeId};

use super::admission::ADMISSION_TIME;
use super::journal::Origin;
use super::{Connection, Outcome, Stop, Test, Unasked};
use crate::evidence::Entry;
use crate::link::ConnectionId;
use crate::link::wlan::WlanEvent;

/// How long a script waits for the answer to a delete. The N3IWF goes on repeating it by itself.
const RELEASE_PATIENCE: Duration = Duration::from_secs(6);

impl Test {
    pub(crate) fn is_on_wlan(&self) -> bool {
        self.core.access == Access::NonThreeGpp
    }

    /// What the access calls a connection.
    pub(crate) fn connection_noun(&self) -> &'static str {
        if self.is_on_wlan() { "IPsec tunnel" } else { "RRC connection" }
    }

    /// Has the N3IWF do something about the UE under test.
    pub(crate) fn tell_n3iwf(&mut self, act: impl FnOnce(&mut N3iwf, UeId)) -> Outcome {
        self.tell_n3iwf_about(self.connection_id()?, act)
    }

    pub(super) fn tell_n3iwf_about(
        &mut self,
        id: ConnectionId,
        act: impl FnOnce(&mut N3iwf, UeId),
    ) -> Outcome {
        let n3iwf =
            self.link.n3iwf().ok_or_else(|| Stop::Error("the link has no N3IWF".to_owned()))?;
        act(n3iwf, UeId(id.rnti));
        Ok(())
    }

    /// Waits until `done` holds for the tunnel, with no background reaction in between.
    /// A UE may refuse an SA for its own policy, so a failure here breaks no rule of NAS.
    pub(crate) fn await_tunnel(
        &mut self,
        awaited: &str,
        done: impl Fn(&Connection) -> bool,
    ) -> Outcome {
        let (since, id) = (self.now(), self.connection_id()?);
        let settled = |t: &Self| t.connections.get(&id).is_none_or(&done);
        self.undisturbed(|t| t.wait_for(since + t.response_time(), Unasked::None, settled))?;
        self.connections
            .get(&id)
            .filter(|tunnel| done(tunnel))
            .map(drop)
            .ok_or_else(|| Stop::Inconclusive(self.missing(awaited, since).reason().to_owned()))
    }

    /// Deletes the IKE SA, if there is one, or ends its EAP exchange.
    pub(super) fn release_tunnel(&mut self) -> Outcome {
        self.core.connection_wanted = false;
        let Some(id) = self.current else { return Ok(()) };
        self.connection()?.accepted = false;
        self.tell_n3iwf(N3iwf::release)?;
        self.undisturbed(|t| {
            t.wait_for(t.now() + RELEASE_PATIENCE, Unasked::None, |t| t.current != Some(id))
        })?;
        self.drop_connection(id)
    }

    pub(super) fn take_wlan(&mut self, event: WlanEvent) -> Outcome {
        match event {
            WlanEvent::Tunnel(UeId(rnti), event) => {
                return self.take_tunnel_event(ConnectionId { cell: 0, rnti }, event);
            }
            WlanEvent::Packet { direction, name, bytes } => {
                let origin =
                    Origin { cell: Some(self.label(self.serving().name)), connection: None };
                self.record(origin, Entry::Packet { direction, name, bytes });
            }
            WlanEvent::Refused(error) => {
                self.note_refusal(format!("the N3IWF refused a UE: {error}"))
            }
        }
        Ok(())
    }

    fn take_tunnel_event(&mut self, id: ConnectionId, event: Event) -> Outcome {
        if let Event::Opened { .. } = event {
            self.connections_made += 1;
            // The N3IWF bounds their number. Only a re-establishment has no cause.
            let cause = Some(EstablishmentCause::MoSignalling);
            self.connections.insert(
                id,
                Connection::new(self.connections_made, cause, self.now() + ADMISSION_TIME),
            );
            self.circumstances.attempt = Some((
                self.now(),
                "EAP 5G-Start was sent but not answered; the UE may not trust the certificate",
            ));
        }
        let origin = self.origin(id);
        let Some(connection) = self.connections.get_mut(&id) else { return Ok(()) };
        let note = match event {
            Event::Opened { algorithms, behind_nat } => {
                format!(
                    "IKE SA: {algorithms}{}",
                    if behind_nat { "; the UE is behind a NAT" } else { "" }
                )
            }
            Event::Initial { parameters, nas } => {
                self.record(origin, Entry::AnParameters(parameters.to_string()));
                return self.take_initial(id, &nas);
            }
            Event::Nas(nas) => return self.take_nas(id, &nas),
            Event::Established => {
                connection.as_secured = true;
                "the signalling SA is up".to_owned()
            }
            Event::SessionSa { session, outcome: Ok(()) } => {
                connection.drbs.insert(session, session);
                format!("the child SA of PDU session {session} is up")
            }
            Event::SessionSa { session, outcome: Err(error) } => {
                self.finding(format!(
                    "the UE refused the child SA of PDU session {session}: {error}"
                ));
                return Ok(());
            }
            Event::Unacknowledged(waiting) => {
                connection.awaits_delivery = waiting;
                self.core.last_sent.take_if(|_| !waiting && self.current == Some(id));
                return Ok(());
            }
            Event::Loss => {
                if self.current == Some(id) {
                    self.circumstances.packets_lost_at = Some(self.now());
                }
                return Ok(());
            }
            Event::Keys(row) => {
                self.record(origin, Entry::Keys(row));
                return Ok(());
            }
            Event::Closed(ending) => {
                match ending {
                    Ending::Failed(error) if self.current != Some(id) => {
                        self.note_refusal(format!("IKE_AUTH failed: {error}"))
                    }
                    _ => self.record(origin, Entry::Note(format!("the IKE SA is gone: {ending}"))),
                }
                return self.lose_connection(id, ending.to_string());
            }
        };
        self.record(origin, Entry::Note(note));
        Ok(())
    }

    /// It explains why no NAS message comes. A stream of the same refusal is recorded once.
    fn note_refusal(&mut self, why: String) {
        if self.journal.findings.iter().all(|finding| finding.text != why) {
            self.finding(why.clone());
        }
        self.circumstances.turned_away = Some((self.now(), why));
    }
}
