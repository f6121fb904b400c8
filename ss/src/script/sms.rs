//! Short messages: whole ones through the SMSF, or CP messages one by one in its place.

use std::time::Duration;

use nrss_nas::sms::{Address, Control, ShortMessage, Undelivered, UserData};
use nrss_nas::{DlNasTransport, PayloadType};
use nrss_network::SmsPayload;

use super::test::Test;
use crate::services::sms::time_stamp;
use crate::stop::{Outcome, Stop};
use crate::world::{Claim, Clock};

/// Whom the UE hears from and writes to, unless a script names another. Like the service centre's
/// number, it is one that North America keeps for fiction.
pub(crate) fn correspondent() -> Address {
    Address::international(12_025_550_123)
}

impl Test {
    pub(crate) fn sms(&mut self) -> Sms<'_> {
        Sms(self)
    }
}

pub(crate) struct Sms<'t>(&'t mut Test);

impl Sms<'_> {
    /// Sends a text, and waits until the UE has acknowledged each part. An idle UE is paged, and is
    /// left connected.
    pub(crate) async fn deliver(self, from: &Address, text: &str) -> Outcome {
        let (access, t) = (self.0.peer.access, self.0);
        UserData::split(text, 0).map_err(|error| Stop::Error(error.to_string()))?;
        t.ue().finish_action().await?;
        t.settle().await?;
        if !t.world().network().allows_sms(access) {
            let why =
                "the UE is not registered for SMS over NAS, which it must ask for and be allowed";
            return Err(Stop::Inconclusive(why.to_owned()));
        }
        if !t.is_connected() {
            t.service().connect().await?;
        }
        let (world, since) = (t.world(), t.now());
        let queued = world.network().smsf.deliver(access, from, text, time_stamp(world));
        let ticket = queued.map_err(|error| Stop::Error(error.to_string()))?;
        let outcome = || world.network().smsf.outcome(access, ticket);
        t.peer.wait_until(Clock::NEVER, &|| outcome().is_some()).await?;
        let reason = |why| format!("the SMS was not delivered: {why}");
        match outcome() {
            Some(Err(Undelivered::NoAnswer)) => Err(t.peer.missing("RP-ACK", since)),
            // Its memory may be full, or its connection lost, and neither breaks a rule.
            Some(Err(why @ Undelivered::Relay(22))) => Err(Stop::Inconclusive(reason(why))),
            Some(Err(why @ Undelivered::Disconnected)) => Err(Stop::Disturbed(reason(why))),
            Some(Err(why)) => Err(Stop::deviation(reason(why))),
            _ => Ok(()),
        }
    }

    /// The oldest whole message from the UE that no step has had, over NAS or over IP.
    pub(crate) async fn expect(self, time: Duration) -> Outcome<ShortMessage> {
        let (peer, since) = (&self.0.peer, self.0.now());
        peer.wait_for(time, &|| peer.world.network().smsf.centre.has_unread()).await?;
        let message = peer.world.network().smsf.centre.read();
        message.ok_or_else(|| peer.missing("SMS", since))
    }

    /// While the claim lives, the SMSF gets nothing.
    pub(crate) fn claim(self) -> Claim<SmsPayload> {
        self.0.peer.port().sms.claim(|_| true)
    }

    /// The next CP message of that claim, which must be well formed.
    pub(crate) async fn expect_control(self, claim: &Claim<SmsPayload>) -> Outcome<Control> {
        let (peer, since) = (&self.0.peer, self.0.now());
        peer.wait_for(peer.response_time(), &|| claim.inbox().has_any()).await?;
        let payload = claim.inbox().take().ok_or_else(|| peer.missing("CP message", since))?;
        Control::decode(&payload.octets).map_err(|error| Stop::deviation(error.to_string()))
    }

    pub(crate) async fn send_control(self, message: &Control) -> Outcome {
        let payload = message.encode().map_err(Stop::internal)?;
        self.0.send(DlNasTransport::new(PayloadType::SMS, payload)).await
    }
}
