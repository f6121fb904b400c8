//! Claiming and expecting NAS messages, and expecting none.

use std::time::Duration;

use nrss_nas::{
    DeregistrationRequest, Message, MessageKind, RegistrationKind, RegistrationRequest,
    ServiceRequest,
};
use nrss_network::{Nature, Received};

use super::test::Test;
use super::timers::Timer;
use crate::stop::{Outcome, Stop};
use crate::world::{Claim, Reach};

/// Whether a step that waits for the message `name` takes `received`. A request that the UE makes
/// for a reason of its own, or to restore a failed connection, is left to the services.
pub(super) fn is_awaited(name: &str, received: &Received) -> bool {
    let restores = received.recovers && name != DeregistrationRequest::NAME;
    received.name() == name
        && !restores
        && !is_own_update(received)
        && received.nature != Nature::Overtaken
}

/// A mobility registration that shows a reason of the UE's own, or that it has data to send.
pub(super) fn is_own_update(received: &Received) -> bool {
    let has_data = matches!(&received.message, Ok(Message::RegistrationRequest(request))
        if request.registration_type.kind == RegistrationKind::MOBILITY
            && request.uplink_data_status.is_some_and(|pending| pending.0 != 0));
    received.own_reason.is_some()
        || (has_data && received.nature == Nature::Request && !received.recovers)
}

impl Test {
    /// While the claim lives, each `M` waits for a step and is not served.
    pub(crate) fn claim<M: MessageKind>(&self) -> Claim<Received> {
        self.claim_named(M::NAME)
    }

    fn claim_named(&self, name: &'static str) -> Claim<Received> {
        self.peer.claim(move |received| is_awaited(name, received))
    }

    /// Whether a message is there for the next step to take, by `deadline`.
    pub(crate) async fn arrives_by<M: MessageKind>(&mut self, deadline: Duration) -> Outcome<bool> {
        let _claim = self.claim::<M>();
        self.peer.wait_until(deadline, &|| self.peer.inbox.has_any()).await
    }

    /// Takes the next message unchecked. With a request, the script takes its connection over.
    pub(super) fn take(&mut self) -> Option<Received> {
        let received = self.peer.inbox.take()?;
        let is_request =
            received.initial || matches!(received.nature, Nature::Request | Nature::Approach);
        if is_request && self.peer.line().is_ok_and(|line| line.serial == received.connection) {
            self.peer.port().served_line.take();
            self.peer.connection(|ours| ours.relied_on = true).ok();
        }
        Some(received)
    }

    /// Throws away what the UE sent on a connection that has ended.
    pub(crate) fn discard_until_initial(&mut self) {
        while self.peer.inbox.take_if(|next| !next.initial).is_some() {}
    }

    /// Waits `time` for an `M`, or whatever else is claimed, and checks its protection.
    pub(crate) async fn receive<M: MessageKind>(&mut self, time: Duration) -> Outcome<Received> {
        let _claim = self.claim::<M>();
        self.receive_claimed(M::NAME, time).await
    }

    /// The same, for a step that makes its own claim.
    pub(super) async fn receive_claimed(
        &mut self,
        awaited: &str,
        time: Duration,
    ) -> Outcome<Received> {
        let since = self.now();
        self.peer.wait_for(time, &|| self.peer.inbox.has_any()).await?;
        self.take_awaited(awaited, since)
    }

    /// As [`Self::receive`], where a timer of the UE's sets the `deadline`.
    pub(crate) async fn receive_by<M: MessageKind>(
        &mut self,
        deadline: Duration,
    ) -> Outcome<Received> {
        self.arrives_by::<M>(deadline).await?;
        self.take_awaited(M::NAME, self.judge.step_started)
    }

    /// The message that the UE sends when `timer`, started at `since`, expires, and no sooner.
    pub(crate) async fn receive_at_expiry<M: MessageKind>(
        &mut self,
        since: Duration,
        timer: Timer,
    ) -> Outcome<Received> {
        self.expect_none_until::<M>(since + timer.shortest()).await?;
        self.receive_by::<M>(since + timer.longest() + self.response_time()).await
    }

    pub(super) fn take_awaited(&mut self, awaited: &str, since: Duration) -> Outcome<Received> {
        let received = self.take().ok_or_else(|| self.peer.missing(awaited, since))?;
        if let Some(reason) = received.own_reason {
            let what = format!("the UE may have registered only because {reason}");
            self.world().upset(self.peer.access, Reach::Timing, &what);
            if !self.judge.open_checks.is_empty() {
                return Err(Stop::Disturbed(what));
            }
        }
        // On a weak link a UE also registers because it has lost the cell, or missed our release.
        if received.name() == RegistrationRequest::NAME
            && !self.judge.open_checks.is_empty()
            && let Some(excuse) = self.excuses().shortfall()
        {
            self.judge.void_check(&self.peer.world, &excuse);
        }
        // Such a request cannot be answered, and it is rightly plain if a reject has deleted the keys.
        let is_cut_off = !self.peer.line().is_ok_and(|line| line.serial == received.connection);
        if is_cut_off
            && received.name() == awaited
            && [RegistrationRequest::NAME, ServiceRequest::NAME].contains(&awaited)
        {
            let noun = self.peer.noun();
            return Err(Stop::Disturbed(format!(
                "{awaited} came on the {noun} that was being released, not on a new one"
            )));
        }
        self.peer.check_protection(&received).map(|()| received)
    }

    pub(crate) fn read_as<M: MessageKind>(&self, received: &Received) -> Outcome<M> {
        self.peer.read_as(received)
    }

    /// The next message must be an `M`, within the response time.
    pub(crate) async fn expect<M: MessageKind>(&mut self) -> Outcome<M> {
        self.peer.expect().await
    }

    /// As [`Self::expect`], where TS 38.523-3 also takes a message that is only integrity protected.
    pub(crate) async fn expect_ciphered_or_not<M: MessageKind>(&mut self) -> Outcome<M> {
        let mut received = self.peer.receive(&[M::NAME]).await?;
        received.must_be_ciphered = false;
        self.peer.check_protection(&received)?;
        if !received.header.is_ciphered() {
            self.finding(format!("{} is not ciphered (TS 24.501 4.4.5)", received.name()));
        }
        self.read_as(&received)
    }

    /// No `M` may come for `window`, and nothing else that is claimed.
    pub(crate) async fn expect_none<M: MessageKind>(&mut self, window: Duration) -> Outcome {
        self.expect_none_named(M::NAME, window).await
    }

    pub(crate) async fn expect_none_named(
        &mut self,
        name: &'static str,
        window: Duration,
    ) -> Outcome {
        let (start, _claim) = (self.now(), self.claim_named(name));
        self.peer.wait_for(window, &|| self.peer.inbox.has_any()).await?;
        self.judge_silence(name, start, window)
    }

    /// The same, where a timer of the UE's sets the `end`.
    pub(crate) async fn expect_none_until<M: MessageKind>(&mut self, end: Duration) -> Outcome {
        let start = self.now();
        self.arrives_by::<M>(end).await?;
        self.judge_silence(M::NAME, start, end.saturating_sub(start))
    }

    pub(super) fn judge_silence(
        &mut self,
        name: &str,
        start: Duration,
        window: Duration,
    ) -> Outcome {
        match self.take() {
            Some(received) if received.name() == name && !received.recovers => {
                Err(Stop::deviation(format!(
                    "the UE sent {name} after {:.1} s, where none may come for {:.1} s",
                    received.time.saturating_sub(start).as_secs_f64(),
                    window.as_secs_f64()
                )))
            }
            Some(received) => Err(self.peer.unexpected("silence", &received)),
            None => self.trust_silence(start),
        }
    }

    /// Silence since `start` proves nothing if we could not have heard the UE.
    pub(crate) fn trust_silence(&mut self, start: Duration) -> Outcome {
        let (excuses, world) = (self.excuses(), &*self.peer.world);
        if let Some(trouble) = excuses.long_outage_since(start) {
            return Err(Stop::Error(format!(
                "radio trouble overlapped a check of silence; {trouble}"
            )));
        }
        match excuses.shortfall().or_else(|| excuses.deafness_since(start)) {
            Some(excuse) => self.judge.void_check(world, &excuse),
            None if let Some(why) = excuses.reason_to_leave(self.now()) => {
                self.judge.doubt_check(world, why)
            }
            None => {}
        }
        Ok(())
    }
}
