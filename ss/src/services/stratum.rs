//! The access stratum's procedures, whichever the access: security, bearers and release.

use nrss_nas::{Access, Message};

use super::Peer;
use super::rrc::Rrc;
use super::tunnel::Tunnel;
use crate::stop::Outcome;
use crate::world::{Clock, Hold};

/// One task has it at a time.
pub(crate) struct Stratum<'p> {
    peer: &'p Peer,
    _turn: Hold,
}

impl<'p> Stratum<'p> {
    pub(crate) async fn take(peer: &'p Peer) -> Outcome<Self> {
        peer.await_turn().await?;
        Self::take_at_once(peer).await
    }

    /// Without waiting for a UE whose connection has failed.
    pub(crate) async fn take_at_once(peer: &'p Peer) -> Outcome<Self> {
        let turn = &peer.port().rrc_turn;
        peer.wait_until(Clock::NEVER, &|| !turn.is_held()).await?;
        Ok(Self { peer, _turn: turn.hold() })
    }

    /// For what only NR has.
    pub(crate) fn rrc(&self) -> Rrc<'p> {
        Rrc(self.peer)
    }

    /// Starts AS security, unless that is done on this connection.
    pub(crate) async fn secure(&self) -> Outcome {
        match self.peer.access {
            Access::ThreeGpp => self.rrc().secure().await,
            Access::NonThreeGpp => Tunnel(self.peer).secure().await,
        }
    }

    pub(crate) async fn enquire_capability(&self) -> Outcome {
        match self.peer.access {
            Access::ThreeGpp => self.rrc().enquire_capability().await,
            Access::NonThreeGpp => Ok(()),
        }
    }

    /// Sends `message`, and gives a user plane to each of `sessions` that lacks one.
    pub(crate) async fn send_with_bearers(&self, message: Message, sessions: &[u8]) -> Outcome {
        let mut lacking = sessions.to_vec();
        self.peer.connection(|ours| lacking.retain(|session| !ours.drbs.contains_key(session)))?;
        self.send_with_new_bearers(message, &lacking).await
    }

    /// Sends `message`, and gives each of `sessions` a user plane in place of any that it had.
    pub(crate) async fn send_with_new_bearers(&self, message: Message, sessions: &[u8]) -> Outcome {
        match self.peer.access {
            Access::ThreeGpp => self.rrc().add_bearers(Some(message), sessions).await,
            Access::NonThreeGpp => Tunnel(self.peer).send_with_child_sas(message, sessions).await,
        }
    }

    /// Sends `message`, and takes the user plane of `session` away.
    pub(crate) async fn send_releasing_bearer(&self, message: Message, session: u8) -> Outcome {
        match self.peer.access {
            Access::ThreeGpp => self.rrc().send_releasing_bearer(message, session).await,
            Access::NonThreeGpp => Tunnel(self.peer).send_deleting_child_sa(message, session),
        }
    }

    /// Ends the connection, if there is one, and lets the UE apply that.
    pub(crate) async fn release(&self) -> Outcome {
        match self.peer.access {
            Access::ThreeGpp => self.rrc().release().await,
            Access::NonThreeGpp => Tunnel(self.peer).release().await,
        }
    }
}
