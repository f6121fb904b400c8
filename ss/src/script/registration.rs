//! Registration: Table 4.5.2.2-2 of TS 38.508-1, and 4.9.5.

use std::time::Duration;

use nrss_nas::{
    Message, MessageKind, MobileIdentity, RegistrationAccept, RegistrationComplete,
    RegistrationKind, RegistrationRequest, optional_ieis,
};
use nrss_network::{Nature, Received};

use super::expecting::{is_awaited, is_own_update};
use super::initial::{RequestIe, check_initial_message};
use super::test::Test;
use super::timers::Timer;
use crate::cells::NgcCell;
use crate::fields::Fields;
use crate::stop::{Outcome, Stop};
use crate::world::Milestone;

impl Test {
    pub(crate) fn registration(&mut self) -> Registration<'_> {
        Registration(self)
    }
}

pub(crate) struct Registration<'t>(&'t mut Test);

/// What a case makes of the default REGISTRATION ACCEPT.
pub(crate) type Change<'c> = &'c dyn Fn(RegistrationAccept) -> RegistrationAccept;

pub(super) const UNCHANGED: Change<'static> = &|accept| accept;

impl Registration<'_> {
    /// Steps 2 to 19a1, connected without release.
    pub(crate) async fn run(self) -> Outcome {
        self.run_with(UNCHANGED).await
    }

    pub(crate) async fn run_with(self, change: Change<'_>) -> Outcome {
        self.0.registration().expect(RegistrationKind::INITIAL).await?;
        self.finish_with(change).await
    }

    /// The same, where the UE must have chosen `cell`.
    pub(crate) async fn run_on(self, cell: NgcCell) -> Outcome {
        self.0.registration().expect_on(cell, RegistrationKind::INITIAL).await?;
        self.finish().await
    }

    /// Steps 2 to 4: the UE connects and sends REGISTRATION REQUEST of this kind.
    pub(crate) async fn expect(self, kind: RegistrationKind) -> Outcome<RegistrationRequest> {
        let received = self.0.registration().receive(kind == RegistrationKind::MOBILITY).await?;
        self.take(&received, kind)
    }

    /// Steps 2 to 4, where the script branches on the kind.
    pub(crate) async fn expect_any(self) -> Outcome<RegistrationRequest> {
        let received = self.0.registration().receive(true).await?;
        self.take_any(&received)
    }

    async fn receive(self, is_mobility_due: bool) -> Outcome<Received> {
        let time = self.0.search_time();
        self.receive_within(is_mobility_due, time).await
    }

    /// A UE that has a reason of its own for a mobility registration makes only one for both.
    pub(super) async fn receive_within(
        self,
        is_mobility_due: bool,
        time: Duration,
    ) -> Outcome<Received> {
        let (t, name) = (self.0, RegistrationRequest::NAME);
        let _claim = t.peer.claim(move |it| {
            (is_awaited(name, it) && it.nature != Nature::Repetition)
                || (is_mobility_due && is_own_update(it))
        });
        t.receive_claimed(name, time).await
    }

    /// As [`Self::expect`], for checks of IEs that are sent only ciphered. Where the request cannot
    /// be deciphered, steps 5 to 9 run now, to have it again (TS 24.501 4.4.6).
    pub(crate) async fn expect_whole(self, kind: RegistrationKind) -> Outcome<RegistrationRequest> {
        self.0.registration().expect(kind).await?;
        self.whole_request().await
    }

    pub(crate) async fn whole_request(self) -> Outcome<RegistrationRequest> {
        if !self.0.connection(|ours| ours.nas_secured)? {
            self.0.security().secure_nas().await?;
        }
        self.request()
    }

    /// The last request, as far as it can be read yet.
    pub(crate) fn request(self) -> Outcome<RegistrationRequest> {
        let request = self.0.peer.context(|context| context.request.clone());
        request.ok_or_else(|| Stop::internal("no registration is under way"))
    }

    /// Adds the check that the last request has none of `ies`, not even malformed, which would read
    /// as absent (TS 24.501 7.7.1).
    pub(crate) fn lacks(self, fields: Fields, ies: &[RequestIe]) -> Fields {
        let ieis = self.0.peer.context(|context| optional_ieis(&context.request_octets));
        let present = ies.iter().filter(|RequestIe(iei, _)| ieis.contains(iei));
        present.fold(fields, |fields, RequestIe(_, name)| fields.differs(name, "absent", "present"))
    }

    /// As [`Self::expect`], where the UE must have chosen `cell`.
    pub(crate) async fn expect_on(self, cell: NgcCell, kind: RegistrationKind) -> Outcome {
        let request = self.0.registration().expect(kind).await?;
        let serving = self.0.cells().serving()?;
        if serving != cell && request.uplink_data_status.is_some_and(|pending| !pending.is_empty())
        {
            return Err(Stop::Disturbed(format!(
                "the UE registered on Cell {serving} with data to send, which may be its reason"
            )));
        }
        Fields::of(RegistrationRequest::NAME).equal("cell", cell, serving).verify()
    }

    /// A mobility registration on `cell`, whose search time starts no sooner than `from`.
    pub(crate) async fn expect_move(self, cell: NgcCell, from: Duration) -> Outcome {
        let peer = &self.0.peer;
        let claim = peer.claim(|it| is_awaited(RegistrationRequest::NAME, it) || is_own_update(it));
        peer.wait_until(from, &|| peer.inbox.has_any()).await?;
        drop(claim);
        self.expect_on(cell, RegistrationKind::MOBILITY).await
    }

    /// As [`Self::expect_on`], with the UE's 5G-GUTI, and the TAI of `last` as the last that it visited.
    pub(crate) async fn expect_from(
        self,
        last: NgcCell,
        cell: NgcCell,
        kind: RegistrationKind,
    ) -> Outcome<RegistrationRequest> {
        let t = self.0;
        t.registration().expect_on(cell, kind).await?;
        let request = t.registration().whole_request().await?;
        Fields::of(RegistrationRequest::NAME)
            .equal("5GS mobile identity", &MobileIdentity::from(t.guti()?), &request.identity)
            .is("last visited registered TAI", t.tai(last)?, request.last_visited_tai)
            .verify()
            .map(|()| request)
    }

    /// An initial registration that comes when `timer`, started at `since`, expires, and no sooner.
    pub(crate) async fn expect_after(self, since: Duration, timer: Timer) -> Outcome {
        let received = self.0.receive_at_expiry::<RegistrationRequest>(since, timer).await?;
        self.take(&received, RegistrationKind::INITIAL).map(drop)
    }

    /// The UE must not try to register, on any cell, for this many seconds.
    pub(crate) async fn expect_none(self, seconds: u64) -> Outcome {
        self.0.expect_none::<RegistrationRequest>(Duration::from_secs(seconds)).await
    }

    /// Waits out all but the tolerance of a timer that starts when the UE enters idle.
    pub(crate) async fn wait_in_idle(self, timer: Timer) -> Outcome {
        let (start, t) = (self.0.now(), self.0);
        let idle_since = t.registration().await_in_idle(timer.shortest()).await?;
        let Some(early) = t.take() else { return t.trust_silence(start) };
        let (due, idle) =
            (timer.nominal().as_secs(), early.time.saturating_sub(idle_since).as_secs_f64());
        let expected = format!("silence for {due} s of idle, less 10 %, and after {idle:.1} s");
        Err(t.peer.unexpected(&expected, &early))
    }

    /// After [`Self::wait_in_idle`]: the periodic registration that the timer's expiry causes.
    pub(crate) async fn expect_periodic(self, timer: Timer) -> Outcome<RegistrationRequest> {
        let (since, latest) = (self.0.now(), timer.longest() + self.0.response_time());
        self.0.registration().await_in_idle(latest).await?;
        let received = self.0.take_awaited(RegistrationRequest::NAME, since)?;
        self.take(&received, RegistrationKind::PERIODIC)
    }

    /// Waits for a request, until the UE has been idle for `time`, and tells since when it is. A
    /// connection that it makes meanwhile, for a PDU session, starts that time again.
    async fn await_in_idle(self, time: Duration) -> Outcome<Duration> {
        let (t, _claim) = (&*self.0, self.0.claim::<RegistrationRequest>());
        loop {
            t.settle().await?;
            let idle_since = t.peer.context(|context| context.idle_since);
            if t.peer.inbox.has_any() || t.now() >= idle_since + time {
                return Ok(idle_since);
            }
            t.peer.wait_until(idle_since + time, &|| t.peer.inbox.has_any()).await?;
        }
    }

    /// Gives the UE the response time to register for a reason of its own.
    pub(crate) async fn await_own_update(self) -> Outcome {
        let peer = &self.0.peer;
        peer.wait_for(peer.response_time(), &|| peer.context(|it| it.is_registering())).await?;
        self.0.settle().await
    }

    /// Takes a request of this kind up.
    pub(crate) fn take(
        self,
        received: &Received,
        kind: RegistrationKind,
    ) -> Outcome<RegistrationRequest> {
        let request = self.take_any(received)?;
        Fields::of(RegistrationRequest::NAME)
            .equal("5GS registration type", kind, request.registration_type.kind)
            .verify()
            .map(|()| request)
    }

    /// Applies the checks of Table 4.7.1-6.
    pub(super) fn take_any(self, received: &Received) -> Outcome<RegistrationRequest> {
        let t = self.0;
        let request: RegistrationRequest = t.read_as(received)?;
        let (kind, was_registered) = (request.registration_type.kind, t.is_registered());
        let is_initial = kind == RegistrationKind::INITIAL;
        t.world().network().take_up(t.peer.access, &request);
        let octets = received.plain.1.as_ref().unwrap_or(&received.plain.0);
        t.peer.context(|context| context.request_octets.clone_from(octets));
        let mut fields = Fields::of(RegistrationRequest::NAME);
        if kind != RegistrationKind::PERIODIC {
            fields = fields.present("UE security capability", &request.security_capability);
        }
        if is_initial {
            t.storage().check_what_was_kept(&request)?;
        } else if was_registered {
            fields = fields.equal(
                "5GS mobile identity",
                &MobileIdentity::from(t.guti()?),
                &request.identity,
            );
        }
        fields.verify()?;
        check_initial_message(&t.peer, received, request.ngksi, was_registered && !is_initial)?;
        Ok(request)
    }

    /// Table 4.7.1-7, for the request under way.
    pub(crate) fn default_accept(self) -> Outcome<RegistrationAccept> {
        let (peer, area) = (&self.0.peer, self.0.peer.area()?);
        Ok(peer.world.network().default_accept(peer.access, area))
    }

    /// Step 14: REGISTRATION ACCEPT.
    pub(crate) async fn accept(self) -> Outcome {
        self.accept_with(UNCHANGED).await
    }

    pub(crate) async fn accept_with(self, change: Change<'_>) -> Outcome {
        self.0.peer.await_turn().await?;
        let accept = change(self.0.registration().default_accept()?);
        self.0.send_with(None, Message::from(accept), &[]).await
    }

    /// Steps 15 to 19: REGISTRATION COMPLETE, and the PDU sessions that the UE declares.
    pub(crate) async fn complete(self) -> Outcome {
        self.0.expect::<RegistrationComplete>().await?;
        self.0.world().observed().reach(Milestone::Registration);
        self.0.await_sessions().await
    }

    /// Steps 4 and 5 of 4.9.5: accepts a mobility or periodic registration.
    pub(crate) async fn accept_update(self) -> Outcome {
        self.accept_update_with(UNCHANGED).await
    }

    pub(crate) async fn accept_update_with(self, change: Change<'_>) -> Outcome {
        self.0.registration().accept_with(change).await?;
        self.0.expect::<RegistrationComplete>().await.map(drop)
    }

    /// Steps 5 to 19a1.
    pub(crate) async fn finish(self) -> Outcome {
        self.finish_with(UNCHANGED).await
    }

    pub(crate) async fn finish_with(self, change: Change<'_>) -> Outcome {
        self.0.security().secure().await?;
        self.0.registration().accept_with(change).await?;
        self.complete().await
    }
}
