//! UE test loop mode B, which gives a UE uplink data to send (TS 38.509 5.3.4.2).
//!
//! A UE without it is told to send packets of its own, if a control can do that.

use nrss_nas::{
    ActivateTestMode, ActivateTestModeComplete, CloseTestLoop, CloseTestLoopComplete, LoopMode,
};

use super::test::Test;
use crate::config::Settings;
use crate::config::ue_file::Allowance;
use crate::control::{Action, is_automatic};
use crate::stop::{Outcome, Stop};

/// Whether the control `send-data` takes the place of the loop.
pub(super) fn is_replaced(settings: &Settings) -> bool {
    settings.ue.allow.contains(&Allowance::NoTestMode)
        && is_automatic(settings, &Action::SendData { after_seconds: 0 })
}

impl Test {
    pub(crate) fn test_loop(&mut self) -> TestLoop<'_> {
        TestLoop(self)
    }
}

pub(crate) struct TestLoop<'t>(&'t mut Test);

impl TestLoop<'_> {
    /// Steps 9a1 and 9a2 of TS 38.508-1 Table 4.5.2.2-2.
    pub(super) async fn activate_if_wanted(self) -> Outcome {
        if std::mem::take(&mut self.0.memory.wants_test_mode) && !is_replaced(self.0.settings()) {
            self.0.send(ActivateTestMode::new(LoopMode::B)).await?;
            self.0.expect::<ActivateTestModeComplete>().await?;
        }
        Ok(())
    }

    /// The UE is to return the next packet after this many seconds. Switch-off opens the loop.
    pub(crate) async fn close(self, delay_seconds: u8) -> Outcome {
        if is_replaced(self.0.settings()) {
            self.0.memory.data_delay = Some(delay_seconds);
            return Ok(());
        }
        self.0.send(CloseTestLoop::mode_b(delay_seconds)).await?;
        self.0.expect::<CloseTestLoopComplete>().await.map(drop)
    }

    /// Sends an IP packet in the UE's first PDU session but that of IMS, and gives that session.
    pub(crate) async fn send_packet(self) -> Outcome<u8> {
        let t = self.0;
        t.peer.await_turn().await?;
        let drbs = t.connection(|ours| ours.drbs.clone())?;
        let usable = |it: &nrss_network::Session| Some((it.id, *drbs.get(&it.id)?, it.address?));
        let first = t
            .world()
            .network()
            .smf
            .sessions(t.peer.access)
            .filter(|it| !it.is_for_ims)
            .find_map(usable);
        let none = || {
            Stop::Inconclusive(
                "the UE has no PDU session of an IP type; give it an APN for IPv4".to_owned(),
            )
        };
        let (session, drb, address) = first.ok_or_else(none)?;
        if let Some(after_seconds) = t.memory.data_delay {
            t.memory.data_session = Some(session);
            t.ue().trigger(Action::SendData { after_seconds }).await?;
            return t.ue().finish_action().await.map(|()| session);
        }
        let packet = nrss_network::echo_reply(address, b"nrss");
        t.world().journal.note(format!("an IP packet is sent in PDU session {session}"));
        t.peer.line()?.send_data(drb, packet.clone())?;
        let is_first = std::cell::Cell::new(true);
        let claim =
            t.peer.port().data.claim(move |it| {
                it.session == Some(session) && it.sdu == packet && is_first.take()
            });
        t.memory.looped_packet = Some(claim);
        let patience = t.response_time();
        if !t.rrc().await_delivery(patience).await? {
            return Err(Stop::Disturbed("the UE did not acknowledge the IP packet".to_owned()));
        }
        Ok(session)
    }

    pub(crate) async fn expect_packet_back(self) -> Outcome {
        let (peer, since) = (&self.0.peer, self.0.peer.now());
        let own = self.0.memory.data_session;
        let claim = self
            .0
            .memory
            .looped_packet
            .take()
            .or_else(|| own.map(|_| peer.port().data.claim(move |it| it.session == own)))
            .ok_or_else(|| Stop::internal("no packet was sent"))?;
        if !peer.wait_for(peer.response_time(), &|| claim.inbox().has_any()).await? {
            return Err(peer.missing("return of the IP packet", since));
        }
        peer.world.journal.note("the IP packet has returned in its PDU session");
        Ok(())
    }
}
