//! PDU sessions: TS 38.508-1 4.5A.2 and Table 4.5.2.2-4.

use nrss_nas::{Access, PduSessionEstablishmentRequest, SNssai, ServiceRequest, SessionKind};
use nrss_network::{SessionAnswer, SessionRequest, Smf};

use super::test::Test;
use crate::control::Action;
use crate::services::{Stratum, sessions};
use crate::stop::{Outcome, Stop};
use crate::world::{Milestone, Report};

impl Test {
    pub(crate) fn sessions(&mut self) -> Sessions<'_> {
        Sessions(self)
    }
}

pub(crate) struct Sessions<'t>(pub(super) &'t mut Test);

impl Sessions<'_> {
    pub(crate) fn count(&self) -> usize {
        self.0.world().network().smf.ids(self.0.peer.access).count()
    }

    /// Puts new sessions in this slice, or with `None` in the one that the UE asks for.
    pub(crate) fn use_slice(self, sst: Option<u8>) {
        self.0.world().network().smf.data_network.slice = sst.map(SNssai::new);
    }

    /// Steps 19a1 and 19B of Table 4.5.2.2-2: waits for the PDU sessions that the UE declares, or
    /// has it ask for one. It ends connected.
    pub(crate) async fn establish(self) -> Outcome {
        let t = self.0;
        let pics = &t.settings().ue.pics;
        let [same, new] =
            [pics.sessions_on_same_connection, pics.sessions_on_new_connection].map(usize::from);
        let due = (same + new).max(1);
        // The WLAN has no idle mode to wait for, so all sessions come on one tunnel.
        let is_on_wlan = t.peer.access == Access::NonThreeGpp;
        t.sessions().await_count(if is_on_wlan { same + new } else { same }).await?;
        if t.sessions().count() < due {
            if !is_on_wlan {
                t.release().await?;
            }
            if new == 0 {
                t.ue().trigger(Action::EstablishPduSession).await?;
            }
            if !is_on_wlan {
                let received = t.receive::<ServiceRequest>(t.search_time()).await?;
                let request = t.service().check(&received)?;
                t.service().accept(&request).await?;
            }
            t.sessions().await_count(due).await?;
        }
        t.world().observed().reach(Milestone::PduSession);
        Ok(())
    }

    /// Waits for the request that [`Action::OpenExtraPduSession`] causes. The UE `had` this many.
    pub(crate) async fn establish_extra(self, had: usize) -> Outcome {
        self.0.sessions().await_count(had + 1).await?;
        self.0.ue().finish_action().await
    }

    async fn await_count(self, count: usize) -> Outcome {
        let (t, peer) = (&*self.0, &self.0.peer);
        while self.count() < count.min(Smf::MAX_SESSIONS) {
            let (since, had) = (t.now(), self.count());
            let has_more = || self.count() > had;
            if !peer.wait_for(t.response_time(), &|| has_more() || peer.inbox.has_any()).await? {
                // How many sessions a UE opens is its own choice, so a shortfall breaks no rule.
                let silence =
                    t.attribute(peer.missing(PduSessionEstablishmentRequest::NAME, since));
                let reason = format!(
                    "{}; the UE has {had} sessions, and pc_noOf_PDUs… declare {count}",
                    silence.reason()
                );
                return Err(if silence.is_about_ue() {
                    Stop::Inconclusive(reason)
                } else {
                    silence
                });
            }
            if let Some(other) = peer.inbox.take_if(|_| !has_more()) {
                return Err(peer.unexpected(PduSessionEstablishmentRequest::NAME, &other));
            }
            t.world().observed().reports.clear();
            peer.await_turn().await?;
            if let Some(Report::Stopped(stop)) = t.world().observed().reports.pop_front() {
                return Err(stop);
            }
        }
        Ok(())
    }

    /// What the service would answer. The SMF takes it as sent.
    pub(crate) fn default_answer(self, request: &SessionRequest) -> SessionAnswer {
        self.0.world().network().answer(self.0.peer.access, request)
    }

    /// Sends a 5GSM message, with the change of bearers that goes with it.
    pub(crate) async fn send(self, answer: SessionAnswer) -> Outcome {
        self.0.premises.has_stimulus.set(true);
        sessions::carry_out(&self.0.peer, &Stratum::take(&self.0.peer).await?, answer).await
    }
}

/// A clean-up. A modem keeps the definition of its extra session, and might open it in later cases.
pub(crate) async fn close_extra_session(t: &mut Test) -> Outcome {
    if let Err(reason) = t.ue().ask(Action::CloseExtraPduSession).await? {
        t.finding(format!("the UE keeps its extra PDU session: {reason}"));
    }
    Ok(())
}
