//! The steps of the cases about PDU sessions (TS 24.501 clause 6).
//!
//! A handset has sessions of its own, so these steps act on one that the script has had the user
//! ask for, and leave the others to the service.

use std::cell::Cell;
use std::time::Duration;

use nrss_nas::{
    GprsTimer3, Message, MessageKind, PduSessionAuthenticationCommand,
    PduSessionAuthenticationComplete, PduSessionEstablishmentReject,
    PduSessionEstablishmentRequest, PduSessionModificationCommand, PduSessionModificationComplete,
    PduSessionReleaseCommand, PduSessionReleaseComplete, RegistrationRequest, RequestType,
    ServiceRequest, SessionBody, SessionCause, SessionKind, SessionMessage, SessionStatus,
    UlNasTransport,
};
use nrss_network::{Received, SessionAnswer, SessionRequest};

use super::sessions::Sessions;
use super::test::Test;
use super::timers::Timer;
use crate::control::{Action, Wish};
use crate::fields::Fields;
use crate::stop::{Outcome, Stop};
use crate::world::{Claim, Clock};

const REQUEST: &str = PduSessionEstablishmentRequest::NAME;
/// The procedure transaction identity of what the network begins.
const NO_TRANSACTION: u8 = 0;
/// A UE that is going to ask for a session does so within this time of the user's wish.
const SHORTEST_SILENCE: Duration = Duration::from_secs(3);

/// A back-off timer that the script has started in the UE.
#[derive(Clone, Copy)]
pub(crate) struct BackOff {
    /// Until then it is sure to run.
    pub(crate) earliest: Duration,
    pub(crate) latest: Duration,
}

impl BackOff {
    /// For what only switch-off or the network ends.
    pub(crate) const ENDLESS: Self = Self { earliest: Clock::NEVER, latest: Clock::NEVER };

    pub(crate) fn from_now(t: &Test, seconds: u64) -> Self {
        let timer = Timer::seconds(seconds);
        Self { earliest: t.now() + timer.shortest(), latest: t.now() + timer.longest() }
    }
}

/// The 5GSM message of a request that a claim has picked by its name.
pub(crate) fn message_of(request: &SessionRequest) -> Outcome<&SessionMessage> {
    request.message.as_ref().map_err(|error| Stop::deviation(error.to_string()))
}

fn fulfils(wish: Wish, transport: &UlNasTransport) -> bool {
    let dnn = transport.dnn.as_ref().map_or("", |dnn| &dnn.0);
    matches!(transport.session_message(), Some(Ok(message)) if message.body.name() == REQUEST)
        && dnn.eq_ignore_ascii_case(wish.dnn)
        && wish.sst.is_none_or(|sst| transport.slice.is_some_and(|slice| slice.sst == sst))
}

/// Requests for a session.
impl Sessions<'_> {
    /// While the claim lives, it gets the requests for `wish`.
    pub(crate) fn claim_requests(&self, wish: Wish) -> Claim<SessionRequest> {
        self.0.peer.port().sessions.claim(move |request| fulfils(wish, &request.transport))
    }

    /// What `claim` has by `deadline`.
    pub(crate) async fn take_by(
        self,
        claim: &Claim<SessionRequest>,
        deadline: Duration,
    ) -> Outcome<Option<SessionRequest>> {
        self.0.peer.wait_until(deadline, &|| claim.inbox().has_any()).await?;
        Ok(claim.inbox().take())
    }

    /// What `claim` gets within the response time, where `awaited` is due.
    pub(crate) async fn take(
        self,
        claim: &Claim<SessionRequest>,
        awaited: &str,
    ) -> Outcome<SessionRequest> {
        let (peer, since) = (&self.0.peer, self.0.now());
        peer.wait_for(peer.response_time(), &|| claim.inbox().has_any()).await?;
        claim.inbox().take().ok_or_else(|| peer.missing(awaited, since))
    }

    /// Has the user ask for a session, and takes the UE's request from the service. Outside a check,
    /// a UE that sends none only shows that its control does not work.
    pub(crate) async fn request(self, wish: Wish) -> Outcome<SessionRequest> {
        let claim = self.claim_requests(wish);
        self.request_unless_made(&claim, wish, Duration::ZERO).await
    }

    /// The same at `time`, unless the UE has asked by itself by then.
    pub(crate) async fn request_unless_made(
        self,
        claim: &Claim<SessionRequest>,
        wish: Wish,
        time: Duration,
    ) -> Outcome<SessionRequest> {
        let t = self.0;
        let has_asked = || claim.inbox().has_any();
        t.sessions().let_last_message_act().await?;
        t.peer.wait_until(time, &has_asked).await?;
        t.peer.wait_for(Duration::ZERO, &has_asked).await?;
        t.settle().await?;
        if !has_asked() {
            let _service = (!t.is_connected()).then(|| t.claim::<ServiceRequest>());
            t.ue().trigger(Action::RequestPduSession(wish)).await?;
            if !t.is_connected() {
                let received = t.receive::<ServiceRequest>(t.response_time()).await;
                let received = t.sessions().unless_checked(received)?;
                let request = t.service().check(&received)?;
                t.service().accept(&request).await?;
            }
        }
        let request = t.sessions().take(claim, &format!("{REQUEST} {wish}")).await;
        let request = t.sessions().unless_checked(request)?;
        let transaction = message_of(&request)?.transaction;
        Fields::of(REQUEST)
            .is("request type", RequestType::INITIAL, request.transport.request_type)
            .holds("PTI", "1 to 254", Some(&transaction), |it| (1..=254).contains(it))
            .verify()
            .map(|()| request)
    }

    /// The controls can be quicker than the air, and a UE that still awaits the answer to its last
    /// request would take the wish for that one.
    async fn let_last_message_act(self) -> Outcome {
        let patience = self.0.response_time();
        self.0.rrc().await_delivery(patience).await?;
        self.0.wait_until(self.0.now() + Duration::from_millis(200)).await
    }

    fn unless_checked<T>(self, outcome: Outcome<T>) -> Outcome<T> {
        if !self.0.judge.open_checks.is_empty() {
            return outcome;
        }
        self.0.as_premise(outcome, "look at the UE file's method for `request-pdu-session`")
    }

    /// Gives the default accept, with `eap` in it, and then the PDU session identity.
    pub(crate) async fn accept(
        self,
        request: &SessionRequest,
        eap: Option<Vec<u8>>,
    ) -> Outcome<u8> {
        self.0.peer.await_turn().await?;
        let mut answer = self.0.sessions().default_answer(request);
        let SessionAnswer::Accept(SessionMessage {
            session,
            body: SessionBody::PduSessionEstablishmentAccept(accept),
            ..
        }) = &mut answer
        else {
            let reason = "the network cannot grant the PDU session: the UE has too many, or the profile lacks its DNN";
            return Err(Stop::Inconclusive(reason.to_owned()));
        };
        accept.eap = eap;
        let session = *session;
        self.send(answer).await.map(|()| session)
    }

    /// Has the UE open a session, and gives its identity.
    pub(crate) async fn open(self, wish: Wish) -> Outcome<u8> {
        let request = self.0.sessions().request(wish).await?;
        self.accept(&request, None).await
    }

    /// The same when `back_off` has expired. A UE may have kept the wish that it could not act on.
    pub(crate) async fn open_after(self, wish: Wish, back_off: BackOff) -> Outcome<u8> {
        let claim = self.claim_requests(wish);
        let request = self.0.sessions().request_unless_made(&claim, wish, back_off.latest).await?;
        self.accept(&request, None).await
    }

    pub(crate) async fn reject(
        self,
        request: &SessionRequest,
        cause: SessionCause,
        back_off: Option<GprsTimer3>,
    ) -> Outcome<BackOff> {
        let mut reject = PduSessionEstablishmentReject::new(cause);
        reject.back_off = back_off;
        self.0.sessions().send(SessionAnswer::Send(message_of(request)?.reply(reject))).await?;
        Ok(self.note_back_off(back_off))
    }

    /// The UE has just been sent `timer`.
    pub(crate) fn note_back_off(self, timer: Option<GprsTimer3>) -> BackOff {
        let Some(length) = timer.and_then(GprsTimer3::duration) else { return BackOff::ENDLESS };
        let back_off = BackOff::from_now(self.0, length.as_secs());
        self.0.memory.backs_off_until = self.0.memory.backs_off_until.max(back_off.latest);
        back_off
    }

    /// Has the user ask for a session, which the UE must not request for this many seconds, as
    /// far as `back_off` is sure to run.
    pub(crate) async fn expect_withheld(
        self,
        wish: Wish,
        seconds: u64,
        back_off: BackOff,
    ) -> Outcome {
        self.watch(wish, seconds, back_off, None).await
    }

    /// The same for a slice that is rejected, which the UE must not ask to register in either.
    pub(crate) async fn expect_unused(
        self,
        wish: Wish,
        seconds: u64,
        back_off: BackOff,
    ) -> Outcome {
        // TS 24.501 5.5.1.3.2 has it name the slices of its PDU sessions all the same.
        let is_in_use = |sst: &u8| {
            self.0.world().network().smf.sessions(self.0.peer.access).any(|it| it.slice.sst == *sst)
        };
        let rejected = wish.sst.filter(|sst| !is_in_use(sst));
        self.watch(wish, seconds, back_off, rejected).await
    }

    async fn watch(
        self,
        wish: Wish,
        seconds: u64,
        back_off: BackOff,
        rejected: Option<u8>,
    ) -> Outcome {
        // The AMF would not forward a request for a slice that is not allowed.
        let breaks_rule = move |received: &Received| match &received.message {
            Ok(Message::UlNasTransport(transport)) => {
                transport.payloads().is_ok_and(|all| all.iter().any(|it| fulfils(wish, it)))
            }
            Ok(Message::RegistrationRequest(request)) => request
                .requested_nssai
                .as_ref()
                .zip(rejected)
                .is_some_and(|(it, sst)| it.contains(sst)),
            _ => false,
        };
        let (t, limit) = (self.0, back_off.earliest);
        let (start, claim) = (t.now(), t.peer.port().nas.claim(breaks_rule));
        t.sessions().let_last_message_act().await?;
        let world = t.shared_world();
        let has_come = || claim.inbox().has_any();
        let is_done = || has_come() || !world.controls.is_busy();
        if t.peer.wait_until(limit, &is_done).await? && !has_come() && t.now() < limit {
            t.ue().trigger(Action::RequestPduSession(wish)).await?;
            t.peer.wait_until(limit, &is_done).await?;
        }
        let asked = t.now();
        t.peer.wait_until(limit.min(asked + Duration::from_secs(seconds)), &has_come).await?;
        if let Some(received) = claim.inbox().take() {
            let name = if received.name() == RegistrationRequest::NAME {
                received.name()
            } else {
                REQUEST
            };
            return Err(Stop::deviation(format!(
                "the UE sent {name} after {:.1} s, where it may not ask for a session {wish}",
                (received.time.saturating_sub(start)).as_secs_f64()
            )));
        }
        if asked + SHORTEST_SILENCE > limit {
            t.cannot_check(
                "the UE's controls took until its timer could have expired; use faster ones",
            );
        }
        t.trust_silence(start)
    }
}

/// Commands for a session.
impl Sessions<'_> {
    /// While the claim lives, it gets the first message of `session` that has one of `names`.
    pub(crate) fn claim(
        &self,
        session: u8,
        names: &'static [&'static str],
    ) -> Claim<SessionRequest> {
        let is_first = Cell::new(true);
        self.0.peer.port().sessions.claim(move |it| {
            it.message.as_ref().is_ok_and(|it| it.session == session)
                && names.contains(&it.name())
                && is_first.take()
        })
    }

    /// Sends `command`. Its answer must be the first of `names`, in the same transaction.
    async fn exchange(
        self,
        command: SessionMessage,
        names: &'static [&'static str],
    ) -> Outcome<SessionBody> {
        let (t, session, transaction) = (self.0, command.session, command.transaction);
        t.peer.await_turn().await?;
        let claim = t.sessions().claim(session, names);
        let is_known = t.world().network().smf.find(session).is_some();
        let answer = if is_known && command.body.name() == PduSessionReleaseCommand::NAME {
            t.world().network().smf.forget(session);
            SessionAnswer::Release(command)
        } else {
            SessionAnswer::Send(command)
        };
        t.sessions().send(answer).await?;
        let answer = t.sessions().take(&claim, names[0]).await?;
        let message = message_of(&answer)?;
        Fields::of(names[0])
            .equal("message", names[0], answer.name())
            .equal("PTI", transaction, message.transaction)
            .verify()
            .map(|()| message.body.clone())
    }

    /// The UE completes the modification, which is its own if it has a `transaction`.
    pub(crate) async fn modify(
        self,
        session: u8,
        transaction: u8,
        command: PduSessionModificationCommand,
    ) -> Outcome {
        const ANSWERS: &[&str] = &[
            PduSessionModificationComplete::NAME,
            nrss_nas::PduSessionModificationCommandReject::NAME,
            SessionStatus::NAME,
        ];
        self.exchange(SessionMessage::new(session, transaction, command), ANSWERS).await.map(drop)
    }

    /// TS 38.508-1 4.9.21.
    pub(crate) async fn release(self, session: u8) -> Outcome {
        let command = PduSessionReleaseCommand::new(SessionCause::REGULAR_DEACTIVATION);
        self.release_with(session, NO_TRANSACTION, command).await.map(drop)
    }

    pub(crate) async fn release_with(
        self,
        session: u8,
        transaction: u8,
        command: PduSessionReleaseCommand,
    ) -> Outcome<BackOff> {
        const ANSWERS: &[&str] = &[PduSessionReleaseComplete::NAME, SessionStatus::NAME];
        // The timer starts between the command and its answer.
        self.0.peer.await_turn().await?;
        let timer = command.back_off;
        let earliest = self.0.sessions().note_back_off(timer).earliest;
        self.0
            .sessions()
            .exchange(SessionMessage::new(session, transaction, command), ANSWERS)
            .await?;
        Ok(BackOff { earliest, ..self.note_back_off(timer) })
    }

    /// The UE answers a challenge of the data network by EAP-AKA'.
    pub(crate) async fn authenticate(self, session: u8) -> Outcome {
        const ANSWERS: &[&str] = &[PduSessionAuthenticationComplete::NAME, SessionStatus::NAME];
        let (challenge, packet) = self.0.eap().secondary_challenge()?;
        let command = SessionMessage::new(
            session,
            NO_TRANSACTION,
            PduSessionAuthenticationCommand::new(packet),
        );
        let answer = self.0.sessions().exchange(command, ANSWERS).await?;
        let packet = PduSessionAuthenticationComplete::try_from(answer).map(|it| it.eap);
        self.0.eap().check_secondary(&challenge, ANSWERS[0], &packet.unwrap_or_default())
    }

    /// Sends a message that begins no transaction of the UE's, and awaits no answer.
    pub(crate) async fn tell(self, session: u8, body: SessionBody) -> Outcome {
        self.send(SessionAnswer::Send(SessionMessage::new(session, NO_TRANSACTION, body))).await
    }

    /// The UE answers a command for a session that has been released with cause #43 (7.3.2).
    pub(crate) async fn expect_unknown(self, session: u8, command: SessionBody) -> Outcome {
        const ANSWERS: &[&str] = &[
            SessionStatus::NAME,
            PduSessionModificationComplete::NAME,
            nrss_nas::PduSessionModificationCommandReject::NAME,
            PduSessionReleaseComplete::NAME,
        ];
        let t = self.0;
        t.peer.await_turn().await?;
        let is_reused = |t: &Test| t.world().network().smf.find(session).is_some();
        let reused = || {
            Stop::Disturbed(format!("the UE has given a new PDU session the identity {session}"))
        };
        if is_reused(t) {
            return Err(reused());
        }
        let answer = t
            .sessions()
            .exchange(SessionMessage::new(session, NO_TRANSACTION, command), ANSWERS)
            .await;
        t.peer.await_turn().await?;
        if is_reused(t) {
            return Err(reused());
        }
        let cause = SessionStatus::try_from(answer?).ok().map(|status| status.cause);
        Fields::of(SessionStatus::NAME)
            .is("5GSM cause", SessionCause::INVALID_SESSION_IDENTITY, cause)
            .verify()
    }

    /// Has the user do `action` to `session`, and takes the request that must follow.
    pub(crate) async fn expect_own(
        self,
        action: Action,
        session: u8,
        name: &'static [&'static str; 1],
    ) -> Outcome<SessionMessage> {
        let claim = self.claim(session, name);
        self.0.ue().trigger(action).await?;
        let request = self.take(&claim, name[0]).await?;
        message_of(&request).cloned()
    }

    /// The oldest that has an address, which the test loop uses too.
    pub(crate) fn first(&self) -> Outcome<u8> {
        let network = self.0.world().network();
        let first = network.smf.sessions(self.0.peer.access).find(|it| it.address.is_some());
        let none = "the UE has no PDU session of an IP type; give it an APN for IPv4";
        first.map(|it| it.id).ok_or_else(|| Stop::Inconclusive(none.to_owned()))
    }
}

/// A clean-up. A modem keeps the definitions of these sessions, and might open them in later cases.
pub(crate) async fn forget_wishes(t: &mut Test) -> Outcome {
    for wish in [Wish::FIRST, Wish::SECOND] {
        if let Err(reason) = t.ue().ask(Action::ReleasePduSession(wish)).await? {
            t.finding(format!("the UE keeps the definition of its PDU session: {reason}"));
            break;
        }
    }
    Ok(())
}

/// T3396, T3584 and T3585 outlast switch-off, and would hold the UE back in the next case.
pub(crate) async fn outlast_back_off(t: &mut Test) -> Outcome {
    t.wait_until(t.memory.backs_off_until).await
}
