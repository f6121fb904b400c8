//! Steps for a script that has the name or the octets of a message, and not its type.

use std::time::Duration;

use nrss_nas::{Message, MessageKind, RegistrationRequest, SecurityHeader, ServiceRequest};
use nrss_network::{Nature, Received};

use super::expecting::is_awaited;
use super::test::Test;
use crate::services::Peer;
use crate::stop::Outcome;

impl Test {
    pub(crate) fn peer(&self) -> &Peer {
        &self.peer
    }

    /// The next message must be this one. It gets the checks that the generic procedures make.
    pub(crate) async fn expect_named(
        &mut self,
        name: &'static str,
        time: Duration,
        may_be_update: bool,
    ) -> Outcome<Received> {
        if name == RegistrationRequest::NAME {
            let received = self.registration().receive_within(may_be_update, time).await?;
            return self.registration().take_any(&received).map(|_| received);
        }
        let _claim = self.peer.claim(move |received| is_awaited(name, received));
        let received = self.receive_claimed(name, time).await?;
        if received.name() != name {
            return Err(self.peer.unexpected(name, &received));
        }
        if name == ServiceRequest::NAME {
            self.service().check(&received)?;
        }
        Ok(received)
    }

    /// The same with no checks, for a guest. Other claimed messages before it are dropped.
    pub(crate) async fn take_named(
        &mut self,
        name: &'static str,
        time: Duration,
    ) -> Outcome<Received> {
        let since = self.now();
        let _claim = self.peer.claim(move |it| it.name() == name && it.nature != Nature::Untrusted);
        while self.peer.wait_until(since + time, &|| self.peer.inbox.has_any()).await? {
            let Some(received) = self.peer.inbox.take().filter(|it| it.name() == name) else {
                continue;
            };
            if let Ok(Message::RegistrationRequest(request)) = &received.message {
                self.world().network().take_up(self.peer.access, request);
                let octets = received.plain.1.as_ref().unwrap_or(&received.plain.0);
                self.peer.context(|context| context.request_octets.clone_from(octets));
            }
            return Ok(received);
        }
        Err(self.peer.missing(name, since))
    }

    /// Sends a NAS message that need not be right, or one that nrss knows.
    pub(crate) async fn send_octets(
        &mut self,
        header: Option<SecurityHeader>,
        plain: Vec<u8>,
    ) -> Outcome {
        let message = Message::decode(&plain).ok();
        if let Some(message) = message.clone().filter(|it| it.encode().is_ok_and(|it| it == plain))
        {
            return self.send_with(header, message, &[]).await;
        }
        self.peer.await_turn().await?;
        self.note_stimulus(message.as_ref())?;
        let header = header.map_or_else(|| self.connection(|ours| ours.header()), Ok)?;
        // A lost connection must not bring the message before this one again.
        self.peer.port().unconfirmed.take();
        let line = self.peer.line()?;
        line.send_nas(line.seal_octets(header, message.as_ref(), plain)?)
    }

    pub(crate) fn send_rrc_octets(&mut self, octets: Vec<u8>) -> Outcome {
        self.note_stimulus(None)?;
        if self.peer.line()?.send_rrc_octets(octets)? == "RRCRelease" {
            self.let_ue_release();
        }
        Ok(())
    }
}
