//! Paging and the service request: Table 4.5.4.2-3 of TS 38.508-1.

use std::time::Duration;

use nrss_nas::{Message, MessageKind, STmsi, ServiceRequest, ServiceType};
use nrss_network::Received;
use nrss_rrc::Paging;

use super::initial::check_initial_message;
use super::test::Test;
use crate::fields::Fields;
use crate::services::{mobility, paging, unasked_line};
use crate::stop::{Outcome, Stop};

/// Two paging cycles of 128 frames, and the time to connect.
const PAGING_INTERVAL: Duration = Duration::from_secs(3);

/// Paging is not acknowledged, and a UE just released may still be reading system information.
const PAGING_ATTEMPTS: u32 = 5;

/// A page is not heard by a UE that is connecting for a reason of its own. So many may meet that.
const MOST_OVERTAKEN: u32 = 20;

impl Test {
    pub(crate) fn service(&mut self) -> Service<'_> {
        Service(self)
    }
}

pub(crate) struct Service<'t>(pub(super) &'t mut Test);

impl Service<'_> {
    /// Steps 1 to 8: from idle to connected.
    pub(crate) async fn connect(self) -> Outcome {
        self.0.service().page().await?;
        self.answer_paging().await
    }

    /// Step 1: pages the UE by the 5G-GUTI that it was last given.
    pub(crate) async fn page(self) -> Outcome {
        self.0.ue().finish_action().await?;
        self.0.settle().await?;
        let own = self.0.guti()?.s_tmsi();
        self.page_all(&[own])
    }

    /// Pages these identities at the UE's occasion, behind any others that the case has asked for.
    pub(super) fn page_all(self, identities: &[STmsi]) -> Outcome {
        let (world, memory, own) = (self.0.world(), &self.0.memory, self.0.guti()?.s_tmsi());
        let cell =
            memory.paging_cell.map_or(Ok(world.serving_cell()), |it| world.bench.index_of(it))?;
        let mut message = Paging::new(own);
        message.identities = [&memory.others_paged, identities].concat();
        paging::send(world, cell, own, &message)
    }

    /// Steps 2 to 8. If the UE connects for a reason of its own, it is served, and paged again as
    /// soon as it has been released.
    pub(crate) async fn answer_paging(self) -> Outcome {
        let (since, t) = (self.0.now(), self.0);
        let _claim = t.peer.claim(|it| {
            matches!(&it.message, Ok(Message::ServiceRequest(request)) if request.service_type == ServiceType::MOBILE_TERMINATED)
        });
        let (mut unanswered, mut overtaken) = (0, 0);
        loop {
            let is_served = || unasked_line(t.world(), t.peer.access).is_some();
            t.peer.wait_for(PAGING_INTERVAL, &|| t.peer.inbox.has_any() || is_served()).await?;
            if t.peer.inbox.has_any() {
                let received = t.take_awaited(ServiceRequest::NAME, since)?;
                let request = t.service().check(&received)?;
                return t.service().accept(&request).await;
            }
            *if is_served() { &mut overtaken } else { &mut unanswered } += 1;
            if unanswered == PAGING_ATTEMPTS {
                return Err(t.peer.missing("answer to paging", since));
            }
            if overtaken == MOST_OVERTAKEN {
                return Err(Stop::Disturbed(
                    "the UE kept connecting by itself, and no page could reach it".to_owned(),
                ));
            }
            t.service().page().await?;
        }
    }

    /// Applies the checks of Table 4.7.1-16.
    pub(crate) fn check(self, received: &Received) -> Outcome<ServiceRequest> {
        let (t, request) = (&*self.0, self.0.read_as::<ServiceRequest>(received)?);
        Fields::of(ServiceRequest::NAME)
            .equal("5G-S-TMSI", t.guti()?.s_tmsi(), request.s_tmsi)
            .verify()?;
        check_initial_message(&t.peer, received, request.ngksi, true).map(|()| request)
    }

    /// The same, for a request of this type. A UE may have signalling or data of its own at any time.
    pub(crate) fn check_type(
        self,
        received: &Received,
        kind: ServiceType,
    ) -> Outcome<ServiceRequest> {
        let request = self.check(received)?;
        let named = request.service_type;
        if named != kind && [ServiceType::SIGNALLING, ServiceType::DATA].contains(&named) {
            return Err(Stop::Disturbed(format!(
                "the UE asked for service for {named}, which may be its own, where {kind} was due"
            )));
        }
        Fields::of(ServiceRequest::NAME)
            .equal("service type", kind, named)
            .verify()
            .map(|()| request)
    }

    /// A request for data. If a `session` is given, it must say that it has some there.
    pub(crate) fn check_for_data(
        self,
        received: &Received,
        session: Option<u8>,
    ) -> Outcome<ServiceRequest> {
        let request = self.check_type(received, ServiceType::DATA)?;
        let Some(session) = session else { return Ok(request) };
        let pending = request.uplink_data_status.map(|sessions| sessions.contains(session));
        Fields::of(ServiceRequest::NAME)
            .is(&format!("PDU session {session} in Uplink data status"), true, pending)
            .verify()
            .map(|()| request)
    }

    /// Steps 5 to 8: AS security, then SERVICE ACCEPT with the bearers of the PDU sessions.
    pub(crate) async fn accept(self, request: &ServiceRequest) -> Outcome {
        mobility::accept_service(&self.0.peer, request).await
    }

    /// 4.9.13: the UE does not answer paging. It is paged twice, since a page can be lost.
    pub(crate) async fn confirm_unreachable(self) -> Outcome {
        let (start, t) = (self.0.now(), self.0);
        for _ in 0..2 {
            t.service().page().await?;
            t.expect_none::<ServiceRequest>(PAGING_INTERVAL).await?;
        }
        // Nothing acknowledges a page, so its silence needs a downlink that loses none.
        if let Some(trouble) = t.excuses().any_outage_since(start) {
            return Err(Stop::Error(format!("the pages may have been lost; {trouble}")));
        }
        if let Some(excuse) = t.excuses().loss() {
            t.judge.void_check(&t.peer.world, &excuse);
        }
        Ok(())
    }

    /// 4.9.4: shows that the UE is idle and reachable, by paging it, and releases it again.
    pub(crate) async fn confirm_idle(self) -> Outcome {
        self.0.service().connect().await?;
        self.0.release().await
    }
}
