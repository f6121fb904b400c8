//! Waiting: runs the link, and sorts what comes from it.

use std::time::Duration;

use super::journal::Origin;
use super::{Outcome, Stop, Test};
use crate::evidence::Entry;
use crate::interrupt;
use crate::link::Event;

/// How long the link runs before the controls and the interrupt flag are looked at.
const TURN: Duration = Duration::from_millis(100);
const TURN_WHILE_ACTING: Duration = Duration::from_millis(10);

/// The most messages that may wait for a step to take them.
const MAX_WAITING: usize = 256;

/// What a wait lets the network answer in the background.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unasked {
    None,
    /// What the UE sends on the connection that it has, such as PDU session requests.
    WhileConnected,
    /// Also a SERVICE REQUEST from idle, after which the connection is released again.
    All,
}

impl Test {
    /// Runs until `done`, which it returns, or `deadline`. An action on the UE that is under way
    /// puts the deadline off, since the UE cannot respond to what has not yet been done to it.
    pub(crate) fn wait_for(
        &mut self,
        deadline: Duration,
        unasked: Unasked,
        done: impl Fn(&Self) -> bool,
    ) -> Outcome<bool> {
        let allowed = deadline.saturating_sub(self.now());
        let mut deadline = deadline;
        loop {
            if unasked != Unasked::None && !self.busy {
                self.undisturbed(|t| t.answer_unasked(unasked))?;
            }
            if done(self) {
                return Ok(true);
            }
            if self.controls.is_busy() && !self.busy {
                deadline = self.now() + allowed.max(TURN_WHILE_ACTING);
            }
            if self.now() >= deadline {
                return Ok(false);
            }
            self.pump(deadline)?;
        }
    }

    /// As [`Self::wait_for`], for a timer of the UE's: that runs however long an action takes.
    pub(crate) fn wait_until(
        &mut self,
        deadline: Duration,
        unasked: Unasked,
        done: impl Fn(&Self) -> bool,
    ) -> Outcome<bool> {
        self.wait_for(deadline, unasked, |t| done(t) || t.now() >= deadline)?;
        Ok(done(self))
    }

    /// Lets `duration` pass on the link's clock.
    pub(crate) fn wait(&mut self, duration: Duration) -> Outcome {
        self.wait_for(self.now() + duration, Unasked::All, |_| false).map(drop)
    }

    /// Runs `procedure` with no background reaction in between.
    pub(crate) fn undisturbed<T>(
        &mut self,
        procedure: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let was_busy = std::mem::replace(&mut self.busy, true);
        let outcome = procedure(self);
        self.busy = was_busy;
        outcome
    }

    fn pump(&mut self, deadline: Duration) -> Outcome {
        self.check_limits()?;
        let turn = if self.controls.is_busy() { TURN_WHILE_ACTING } else { TURN };
        if let Some(event) = self.link.next_event(deadline.min(self.now() + turn))? {
            self.take_event(event)?;
        }
        self.expire_connections()?;
        self.poll_controls()
    }

    pub(super) fn is_flooded(&self) -> bool {
        self.journal.is_full() || self.nas_inbox.len() + self.rrc_inbox.len() > MAX_WAITING
    }

    fn check_limits(&self) -> Outcome {
        if interrupt::requested() {
            return Err(Stop::Interrupted);
        }
        if self.now() > self.guard_deadline {
            return Err(Stop::Inconclusive(format!(
                "the guard time of {} s ran out",
                self.guard_time.as_secs()
            )));
        }
        if self.is_flooded() {
            return Err(Stop::Inconclusive(
                "the UE sent more messages than a case can hold".to_owned(),
            ));
        }
        Ok(())
    }

    fn take_event(&mut self, event: Event) -> Outcome {
        let now = self.now();
        self.contact.observe(&event, now);
        match event {
            Event::Preamble { cell } => {
                tracing::debug!("a preamble on cell {cell} at {now:?}");
                if self.connections.is_empty() {
                    self.circumstances.attempt =
                        Some((now, "a preamble was heard, but no RRC request followed it"));
                }
            }
            Event::Ccch { connection, message } => self.take_ccch(connection, message)?,
            Event::Dcch { connection, srb, message, integrity_verified } => {
                self.take_dcch(connection, srb, message, integrity_verified)?
            }
            Event::Data { connection, drb, sdu } if self.current == Some(connection) => {
                self.take_packet(drb, &sdu)
            }
            Event::IntegrityFailure { connection, srb } if self.current == Some(connection) => {
                self.finding(format!("PDCP discarded a message on SRB{srb} whose MAC-I is wrong"));
            }
            Event::Data { .. } | Event::IntegrityFailure { .. } => {}
            Event::Delivered { connection } => {
                self.core.last_sent.take_if(|_| self.current == Some(connection));
                if let Some(connection) = self.connections.get_mut(&connection) {
                    connection.awaits_delivery = false;
                }
            }
            Event::Lost { connection, reason } => self.lose_connection(connection, reason)?,
            Event::Quality { connection, quality } => {
                self.record(self.origin(connection), Entry::Quality(quality))
            }
            Event::Mac { connection, direction, sfn, slot, pdu } => {
                let entry = Entry::Mac { direction, rnti: connection.rnti, sfn, slot, bytes: pdu };
                self.record_mac(connection, entry);
            }
            Event::Wlan(event) => self.take_wlan(event)?,
            Event::Outage(outage) => {
                tracing::debug!("{:?} was out in {:?}", outage.of, outage.span)
            }
            Event::Health { cell, health } => tracing::trace!("cell {cell}: {health:?}"),
            Event::Retransmissions { connection, count } => {
                tracing::trace!("{connection:?}: {count} sent again")
            }
            Event::PowerHeadroom { connection, report } => {
                tracing::trace!("{connection:?}: {report:?}")
            }
            Event::Trouble(trouble) => {
                self.circumstances.add_trouble(now, trouble);
                tracing::debug!("radio trouble at {now:?}: {trouble:?}");
            }
        }
        Ok(())
    }

    /// Msg3 comes before its connection is known, and is filed under the one that it will make.
    fn record_mac(&mut self, connection: crate::link::ConnectionId, entry: Entry) {
        let origin = self.origin(connection);
        self.record(
            Origin { connection: origin.connection.or(Some(self.connections_made + 1)), ..origin },
            entry,
        );
    }
}
