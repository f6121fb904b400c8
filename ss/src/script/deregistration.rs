//! De-registration (TS 24.501 5.5.2).

use nrss_nas::{
    AccessType, DeregistrationAccept, DeregistrationRequest, DeregistrationType, Message,
    MessageKind, MobileIdentity, NetworkDeregistrationAccept, NetworkDeregistrationRequest,
};
use nrss_network::Received;

use super::initial::check_initial_message;
use super::test::Test;
use crate::control::Action;
use crate::fields::Fields;
use crate::stop::Outcome;

impl Test {
    pub(crate) fn deregistration(&mut self) -> Deregistration<'_> {
        Deregistration(self)
    }
}

pub(crate) struct Deregistration<'t>(&'t mut Test);

impl Deregistration<'_> {
    /// Has the user de-register the UE. The postamble undoes it, unless the script does.
    pub(crate) async fn by_user(self) -> Outcome {
        self.0.ue().trigger(Action::Deregister).await?;
        self.0.memory.deregistration = Some(self.0.claim::<DeregistrationRequest>());
        self.0.premises.has_stimulus.set(true);
        Ok(())
    }

    /// Has the user register the UE again.
    pub(crate) async fn undo(self) -> Outcome {
        self.0.ue().trigger(Action::Register).await?;
        self.0.memory.deregistration = None;
        Ok(())
    }

    /// The network's DEREGISTRATION REQUEST, with no cause.
    pub(crate) async fn by_network(self, reregistration_required: bool) -> Outcome {
        let kind = DeregistrationType { reregistration_required, ..self.0.peer.access.into() };
        self.0.send(NetworkDeregistrationRequest::new(kind)).await
    }

    /// Has the UE register again without being switched off (5.5.2.3).
    pub(crate) async fn require_reregistration(self) -> Outcome {
        self.0.deregistration().by_network(true).await?;
        self.0.expect::<NetworkDeregistrationAccept>().await?;
        self.0.release().await
    }

    /// The UE's DEREGISTRATION REQUEST. A phone may first connect to leave IMS.
    pub(crate) async fn expect(self, switch_off: bool) -> Outcome {
        let t = self.0;
        let _claim = t.peer.claim(move |received| {
            matches!(&received.message, Ok(Message::DeregistrationRequest(request)) if request.deregistration_type.switch_off == switch_off)
        });
        let received =
            t.receive_claimed(DeregistrationRequest::NAME, t.response_time() * 2).await?;
        t.deregistration().check(&received, switch_off)
    }

    /// Applies the checks of TS 38.508-1 Table 4.7.1-12.
    pub(crate) fn check(self, received: &Received, switch_off: bool) -> Outcome {
        let (t, access) = (&*self.0, self.0.peer.access);
        let request: DeregistrationRequest = t.read_as(received)?;
        let kind = request.deregistration_type;
        Fields::of(DeregistrationRequest::NAME)
            .equal("switch off", switch_off, kind.switch_off)
            .holds("access type", AccessType::from(access), Some(&kind.access), |named| {
                named.includes(access)
            })
            .equal("5GS mobile identity", &MobileIdentity::from(t.guti()?), &request.identity)
            .verify()?;
        check_initial_message(&t.peer, received, request.ngksi, true)
    }

    pub(crate) async fn accept(self) -> Outcome {
        self.0.send(DeregistrationAccept::new()).await?;
        self.take_as_done();
        Ok(())
    }

    /// The UE is no longer registered. Its keys and 5G-GUTI stay.
    pub(crate) fn take_as_done(self) {
        self.0.world().network().deregister(self.0.peer.access);
    }
}
