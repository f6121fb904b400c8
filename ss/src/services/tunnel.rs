//! The N3IWF's procedures on the tunnel of the UE under test (TS 24.502 clause 7).

use std::time::Duration;

use nrss_nas::{Message, PduSessionEstablishmentAccept};
use nrss_network::Connection;
use nrss_wlan::N3iwf;

use super::Peer;
use super::rrc::wait_on;
use crate::stop::{Outcome, Stop};

/// How long the answer to a delete is waited for. The N3IWF goes on repeating it by itself.
const RELEASE_PATIENCE: Duration = Duration::from_secs(6);

#[derive(Clone, Copy)]
pub(super) struct Tunnel<'p>(pub(super) &'p Peer);

impl Tunnel<'_> {
    /// A UE may refuse an SA for its own policy, so a failure here breaks no rule of NAS.
    async fn expect(self, awaited: &str, done: &dyn Fn(&Connection) -> bool) -> Outcome {
        let (peer, since, line) = (self.0, self.0.now(), self.0.line()?);
        let is_done =
            || line.stage().is_some() && peer.connection(|tunnel| done(tunnel)).unwrap_or_default();
        wait_on(peer, line, peer.response_time(), &is_done).await?;
        if is_done() {
            return Ok(());
        }
        let failure =
            peer.line().err().map(|stop| format!(": {}", stop.reason())).unwrap_or_default();
        Err(Stop::Inconclusive(format!(
            "{}{failure}; the UE's own log may say why it refuses the SA",
            peer.missing(awaited, since).reason()
        )))
    }

    /// Ends EAP-5G, and IKE_AUTH with K_N3IWF (TS 33.501 7.2.1), unless that is done.
    pub(super) async fn secure(self) -> Outcome {
        if self.0.connection(|tunnel| tunnel.as_secured)? {
            return Ok(());
        }
        let key = self.0.connection(|tunnel| tunnel.access_key.clone())?;
        let key = key.ok_or_else(|| Stop::internal("K_N3IWF needs NAS security"))?;
        self.0.line()?.tell_n3iwf(|n3iwf, ue| n3iwf.authorise(ue, key.0))?;
        self.expect("IKE_AUTH with K_N3IWF", &|tunnel| tunnel.as_secured).await
    }

    /// Gives each of `sessions` a child SA, then sends `message` (TS 23.502 4.12.5).
    pub(super) async fn send_with_child_sas(self, message: Message, sessions: &[u8]) -> Outcome {
        self.secure().await?;
        for &session in sessions {
            self.0.connection(|tunnel| tunnel.drbs.remove(&session))?;
            let qfi = PduSessionEstablishmentAccept::DEFAULT_QFI;
            self.0.line()?.tell_n3iwf(|n3iwf, ue| n3iwf.create_session_sa(ue, session, qfi))?;
            self.expect("child SA for the PDU session", &|tunnel| {
                tunnel.drbs.contains_key(&session)
            })
            .await?;
        }
        self.0.transmit(None, message, &[])
    }

    /// Deletes the child SA of `session`, and sends `message` (TS 23.502 4.12.7).
    pub(super) fn send_deleting_child_sa(self, message: Message, session: u8) -> Outcome {
        self.0.connection(|tunnel| tunnel.drbs.remove(&session))?;
        self.0.line()?.tell_n3iwf(|n3iwf, ue| n3iwf.delete_session_sa(ue, session))?;
        self.0.transmit(None, message, &[])
    }

    /// Deletes the IKE SA, if there is one, or ends its EAP exchange.
    pub(super) async fn release(self) -> Outcome {
        let Ok(line) = self.0.line() else { return Ok(()) };
        self.0.connection(|tunnel| (tunnel.accepted, tunnel.relied_on) = (false, false))?;
        line.tell_n3iwf(N3iwf::release)?;
        wait_on(self.0, line, RELEASE_PATIENCE, &|| false).await?;
        line.forget()
    }
}
