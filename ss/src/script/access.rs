//! How an idle UE gets access: whom paging names, what RRC setup says, and what bars it.

use std::time::Duration;

use nrss_nas::{Message, MessageKind, STmsi, ServiceRequest, ServiceType};
use nrss_rrc::{EstablishmentCause, InitialIdentity, SetupIdentity, UlCcch};

use super::connection::Rrc;
use super::service::Service;
use crate::cells::NgcCell;
use crate::fields::Fields;
use crate::stop::{Outcome, Stop};

impl Service<'_> {
    /// Pages three other UEs, and from here on puts two of them before the UE's own record.
    pub(crate) async fn page_others(self) -> Outcome {
        let (own, t) = (self.0.guti()?.s_tmsi(), self.0);
        // They differ in the 5G-TMSI, the AMF pointer and the AMF set.
        let others = [10, 33, 45].map(|bit| STmsi(own.0 ^ (1 << bit)));
        t.settle().await?;
        t.service().page_all(&others)?;
        t.memory.others_paged = others[..2].to_vec();
        Ok(())
    }

    /// TS 38.508-1 4.9.4, on a cell that need not be the strongest.
    pub(crate) async fn confirm_idle_on(self, cell: NgcCell) -> Outcome {
        self.0.memory.paging_cell = Some(cell);
        let outcome = self.0.service().confirm_idle().await;
        self.0.memory.paging_cell = None;
        outcome
    }

    /// No request of these types may come until `end`. Any other is served.
    pub(crate) async fn expect_none_for(
        self,
        kinds: &'static [ServiceType],
        end: Duration,
    ) -> Outcome {
        let (start, t) = (self.0.now(), self.0);
        let _claim = t.peer.claim(|it| {
            matches!(&it.message, Ok(Message::ServiceRequest(request)) if kinds.contains(&request.service_type))
        });
        t.peer.wait_until(end, &|| t.peer.inbox.has_any()).await?;
        t.judge_silence(ServiceRequest::NAME, start, end.saturating_sub(start))
    }
}

impl Rrc<'_> {
    /// How many connections have been asked for and are over, for [`Self::rely_on_idle`].
    pub(crate) fn attempts(self) -> u32 {
        let lines = &self.0.world().lines;
        lines.made().wrapping_sub(lines.serials(|_| true).len() as u32)
    }

    /// A UE that connects misses paging, ends any barring and sends its data, which leaves no check.
    pub(crate) fn rely_on_idle(self, attempts: u32) -> Outcome {
        if self.0.world().lines.made() == attempts {
            return Ok(());
        }
        Err(Stop::Disturbed(
            "a UE connected for a reason of its own, where the check needs it idle".to_owned(),
        ))
    }

    /// Releases and pages the UE, and answers its next RRCSetupRequest with RRCReject.
    pub(crate) async fn page_and_reject(self, wait_seconds: u8) -> Outcome {
        let (own, t) = (InitialIdentity::STmsiPart1(self.0.guti()?.s_tmsi().part1()), self.0);
        let claim = t.world().attempts.claim(move |it| {
            matches!(it.request, Some(UlCcch::SetupRequest { identity, .. }) if identity == own)
        });
        t.release().await?;
        let since = t.now();
        t.service().page().await?;
        t.peer.wait_for(t.response_time(), &|| claim.inbox().has_any()).await?;
        let attempt =
            claim.inbox().take().ok_or_else(|| t.peer.missing("RRCSetupRequest", since))?;
        t.rrc().reject(attempt, Some(wait_seconds))
    }

    /// The cause of the present connection. Another access identity than 0 has its own causes.
    pub(crate) fn check_cause(self, expected: EstablishmentCause) -> Outcome {
        use EstablishmentCause::{HighPriorityAccess, McsPriorityAccess, MpsPriorityAccess};
        let cause = self.0.peer.line()?.state(|it| it.setup.request).flatten().map(|it| it.1);
        if matches!(cause, Some(HighPriorityAccess | McsPriorityAccess | MpsPriorityAccess)) {
            return Err(Stop::Inconclusive(
                "the UE asked for priority access; give its USIM an access class from 0 to 9 only"
                    .to_owned(),
            ));
        }
        Fields::of("RRCSetupRequest")
            .is("establishmentCause", format!("{expected:?}"), cause.map(|it| format!("{it:?}")))
            .verify()
    }

    /// The two parts of the 5G-S-TMSI that set the present connection up.
    pub(crate) fn check_identity(self) -> Outcome {
        let own = self.0.guti()?.s_tmsi();
        let setup = self.0.peer.line()?.state(|it| it.setup).unwrap_or_default();
        let part1 = setup.request.and_then(|(identity, _)| match identity {
            InitialIdentity::STmsiPart1(part) => Some(part),
            InitialIdentity::Random(_) => None,
        });
        let part2 = setup.identity.and_then(|identity| match identity {
            SetupIdentity::STmsiPart2(part) => Some(part),
            SetupIdentity::STmsi(_) => None,
        });
        Fields::of("RRCSetupRequest").is("ng-5G-S-TMSI-Part1", own.part1(), part1).verify()?;
        Fields::of("RRCSetupComplete").is("ng-5G-S-TMSI-Part2", own.part2(), part2).verify()
    }

    /// `index` is the place of a PLMN in SIB1, from 1.
    pub(crate) fn check_selected_plmn(self, index: u8) -> Outcome {
        let selected = self.0.peer.line()?.state(|it| it.setup.selected_plmn).flatten();
        Fields::of("RRCSetupComplete").is("selectedPLMN-Identity", index, selected).verify()
    }
}
