//! The signalling connection, as a script ends it or scripts its RRC.

use std::time::Duration;

use nrss_nas::{Access, Message};
use nrss_network::Nature;
use nrss_rrc::{DlDcch, UlDcch};

use super::test::Test;
use crate::cells::NgcCell;
use crate::link::Command;
use crate::services::{self, Stratum, admission};
use crate::stop::{Outcome, Stop};
use crate::world::{Attempt, Claim, Clock, Line, RrcMessage};

impl Test {
    /// Releases the connection, if there is one, and lets the UE apply that.
    pub(crate) async fn release(&mut self) -> Outcome {
        let peer = &self.peer;
        peer.wait_until(Clock::NEVER, &|| peer.is_quiet()).await?;
        services::ims::await_rest(peer).await?;
        peer.wait_until(Clock::NEVER, &|| peer.is_quiet()).await?;
        // What the UE asks for meanwhile is for the next step to claim, or else for the services.
        let requests = peer.port().nas.claim(|received| received.nature == Nature::Request);
        let released = Stratum::take_at_once(peer).await?.release().await;
        peer.port().nas.give_back(requests);
        self.let_ue_release();
        released
    }

    /// From here on the UE may release its connection locally, so its loss explains nothing.
    pub(crate) fn let_ue_release(&mut self) {
        self.peer.context(|context| context.let_go(self.now()));
    }

    /// Waits until the services have done all that the UE has asked for, and it is idle again if
    /// it had connected for that.
    pub(super) async fn settle(&self) -> Outcome {
        let peer = &self.peer;
        let is_unasked = || services::unasked_line(&peer.world, Access::ThreeGpp).is_some();
        peer.wait_until(Clock::NEVER, &|| peer.is_quiet() && !is_unasked()).await.map(drop)
    }

    pub(crate) fn rrc(&mut self) -> Rrc<'_> {
        Rrc(self)
    }
}

/// RRC and the layers below it.
pub(crate) struct Rrc<'t>(pub(super) &'t mut Test);

impl Rrc<'_> {
    /// Steps 10 and 11 of TS 38.508-1 Table 4.5.2.2-2, unless they are done on this connection.
    pub(crate) async fn secure(self) -> Outcome {
        Stratum::take(&self.0.peer).await?.secure().await
    }

    /// Forgets the connection without signalling.
    pub(crate) fn release_locally(self) -> Outcome {
        self.0.let_ue_release();
        self.0.peer.line().map_or(Ok(()), Line::forget)
    }

    /// Lets a UE that has lost faith in the network release the connection locally, for at most
    /// `patience`. What it still sends on that connection is set aside.
    pub(crate) async fn let_ue_leave(self, patience: Duration) -> Outcome {
        let t = self.0;
        let (deadline, inbox) = (t.now() + patience, &t.peer.inbox);
        t.peer.context(|context| context.let_go(t.now()));
        let _claim = t
            .peer
            .claim(|it| !it.initial || matches!(it.message, Ok(Message::RegistrationRequest(_))));
        while t.peer.wait_until(deadline, &|| inbox.has_any()).await? {
            if inbox.take_if(|next| !next.initial).is_none() {
                return Ok(());
            }
        }
        t.rrc().release_locally()
    }

    /// Sends a request whose answer the UE then fails to transmit, and forgets the connection.
    pub(crate) async fn send_and_fall_deaf(self, request: Message) -> Outcome {
        let t = self.0;
        t.departs("The suite withholds uplink grants and random access until T3511 has run out. Here RLC leaves the answer unacknowledged, and the UE may return at once");
        let patience = t.response_time();
        t.rrc().await_delivery(patience).await?;
        t.peer.line()?.stop_hearing()?;
        t.world().journal.note("the network stops hearing the UE");
        t.let_ue_release();
        t.send(request).await?;
        t.peer.port().unconfirmed.take();
        t.rrc().let_ue_leave(Duration::from_secs(1)).await
    }

    /// Waits until the UE has acknowledged all that we have sent, and tells whether it has.
    pub(crate) async fn await_delivery(self, patience: Duration) -> Outcome<bool> {
        let peer = &self.0.peer;
        let Ok(line) = peer.line() else { return Ok(false) };
        peer.wait_until(peer.now() + patience, &|| !line.awaits_delivery()).await?;
        Ok(line.stage().is_some() && !line.awaits_delivery())
    }

    /// Stops or resumes the RLC acknowledgement of NAS messages. Called as soon as a step has its
    /// message, it covers that message too.
    pub(crate) fn withhold_acknowledgements(self, withhold: bool) -> Outcome {
        let (world, Ok(line)) = (self.0.world(), self.0.peer.line()) else { return Ok(()) };
        world.journal.note(if withhold {
            "RLC withholds its acknowledgements"
        } else {
            "RLC acknowledges again"
        });
        world.bench.send(Command::WithholdAcknowledgements { connection: line.rrc_id()?, withhold })
    }

    /// A handover that fails is no subject of a NAS case, so it leaves the case inconclusive.
    pub(crate) async fn hand_over(self, name: NgcCell) -> Outcome {
        let (peer, cell) = (&self.0.peer, self.0.world().bench.index_of(name)?);
        let handover = Stratum::take(peer).await?.rrc().hand_over(cell).await;
        handover.map_err(|stop| match stop {
            _ if stop.is_about_ue() => {
                Stop::Disturbed(format!("the UE did not complete the handover to Cell {name}"))
            }
            other => other,
        })
    }

    /// Takes the user plane of `session` away, and leaves the session. Another must keep its DRB.
    pub(crate) async fn release_user_plane(self, session: u8) -> Outcome {
        Stratum::take(&self.0.peer).await?.rrc().release_bearer(session, None).await
    }

    /// Sends the message that `build` makes of a new transaction identifier, and gives the answer.
    pub(crate) async fn request(
        self,
        build: impl FnOnce(u8) -> DlDcch,
        answer: &'static str,
    ) -> Outcome<UlDcch> {
        let stratum = Stratum::take(&self.0.peer).await?;
        let transaction = stratum.rrc().next_transaction()?;
        stratum.rrc().transact(&build(transaction), answer, transaction).await
    }

    /// While the claim lives, its inbox gets the RRC messages of this name.
    pub(crate) fn claim(self, name: &'static str) -> Claim<RrcMessage> {
        self.0.peer.port().rrc.claim(move |it| it.as_ref().is_ok_and(|it| it.name() == name))
    }
}

#[cfg_attr(not(test), expect(dead_code, reason = "for cases about RRC"))]
impl Rrc<'_> {
    /// Waits for a request for an RRC connection, which is not answered yet. Its UE is not known.
    pub(crate) async fn expect_attempt(self, time: Duration) -> Outcome<Attempt> {
        let (peer, since) = (&self.0.peer, self.0.now());
        let claim = peer.world.attempts.claim(|attempt| attempt.request.is_some());
        peer.wait_for(time, &|| claim.inbox().has_any()).await?;
        claim.inbox().take().ok_or_else(|| peer.missing("RRCSetupRequest", since))
    }

    pub(crate) fn reject(self, attempt: Attempt, wait_seconds: Option<u8>) -> Outcome {
        admission::reject(self.0.world(), Line::new(self.0.world(), attempt.line), wait_seconds)
    }

    /// Leaves it to the service, which admits only the UE under test.
    pub(crate) fn set_up(self, attempt: Attempt) {
        self.0.world().attempts.deliver(attempt);
    }
}
