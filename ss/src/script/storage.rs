//! What a UE must keep across switch-off (TS 24.501 annex C), and delete when it is rejected.
//!
//! A UE that is a program started afresh keeps nothing, and a UE file can allow for that. It is then
//! a finding, and a case whose checks build on what the preamble stored is inconclusive.

use nrss_nas::{
    Cause, IdentityType, KeySetId, MessageKind, MobileIdentity, RegistrationKind,
    RegistrationReject, RegistrationRequest,
};

use super::initial::RequestIe;
use super::test::Test;
use crate::cells::NgcCell;
use crate::config::ue_file::Allowance;
use crate::control::Action;
use crate::fields::Fields;
use crate::stop::{Outcome, Stop};

const FORGETFUL: &str =
    "the UE did not keep its 5G-GUTI and keys across switch-off (TS 24.501 annex C)";

impl Test {
    pub(crate) fn storage(&mut self) -> Storage<'_> {
        Storage(self)
    }
}

pub(crate) struct Storage<'t>(&'t mut Test);

impl Storage<'_> {
    /// Looks at the first request after a switch-off.
    pub(super) fn check_what_was_kept(self, request: &RegistrationRequest) -> Outcome {
        let t = self.0;
        let is_on_trial = std::mem::take(&mut t.memory.was_switched_off);
        let is_bound = std::mem::take(&mut t.memory.went_off_in_order)
            && !t.settings().ue.control.restarts_ue();
        let ours = t.world().network().amf.keys.ngksi();
        let (true, Some(ngksi), Ok(guti)) = (is_on_trial, ours, t.guti()) else { return Ok(()) };
        let kept = Fields::of(RegistrationRequest::NAME)
            .equal(
                "5GS mobile identity, kept across switch-off",
                &MobileIdentity::from(guti),
                &request.identity,
            )
            .holds("ngKSI, kept across switch-off", ngksi, Some(&request.ngksi), |named| {
                !named.is_none()
            })
            .verify();
        if kept.is_ok() || (is_bound && !t.allows(Allowance::NoStorage)) {
            return kept;
        }
        t.memory.is_forgetful = true;
        t.finding(FORGETFUL);
        Ok(())
    }

    /// Whether the UE has come back from a switch-off without its 5G-GUTI or keys.
    pub(crate) fn has_failed(self) -> bool {
        self.0.memory.is_forgetful
    }

    /// Ends a case that cannot go on with such a UE.
    pub(crate) fn require(self) -> Outcome {
        if self.has_failed() {
            return Err(Stop::Inconclusive(format!(
                "a precondition is missing: {FORGETFUL}. The case needs a UE that stores them"
            )));
        }
        Ok(())
    }

    /// Leaves the present check open with such a UE, which would meet it or miss it anyway.
    pub(crate) fn require_for_check(self) {
        if self.0.memory.is_forgetful {
            self.0.cannot_check(format!("{FORGETFUL}. The check needs a UE that stores them"));
        }
    }

    /// The registration under way must be protected with the keys that the UE had before it.
    pub(crate) fn check_keys_kept(self) -> Outcome {
        let t = self.0;
        let Some(ours) = t.world().network().amf.keys.ngksi() else { return Ok(()) };
        let fields = || Fields::of(RegistrationRequest::NAME);
        let outcome = fields().equal("ngKSI", ours, t.registration().request()?.ngksi).verify();
        if outcome.is_ok() {
            return Ok(());
        }
        t.peer.unless_allowed(Allowance::WrongNgksi, outcome)?;
        // The allowance excuses the keys' name, and not their loss.
        fields()
            .equal("protected with those keys", true, t.connection(|ours| ours.nas_secured)?)
            .verify()
    }

    /// The network forgets the 5G-GUTI and keys, as after a reject that makes the UE delete them.
    pub(crate) fn forget_ue(self) {
        self.0.world().network().forget_ue();
    }

    /// Rejects with such a cause, and releases the UE (TS 38.508-1 4.9.8).
    pub(crate) async fn expel(self, cause: Cause) -> Outcome {
        self.0.send(RegistrationReject::new(cause)).await?;
        self.0.release().await?;
        self.forget_ue();
        Ok(())
    }

    /// An initial registration by a UE that has deleted its 5G-GUTI, last visited TAI and ngKSI.
    pub(crate) async fn expect_without_past(self) -> Outcome {
        self.0.registration().expect(RegistrationKind::INITIAL).await?;
        has_no_past(self.0)
    }

    /// The same on `cell`, with steps 5 to 9 of the registration.
    pub(crate) async fn expect_fresh(self, cell: NgcCell) -> Outcome {
        self.0.registration().expect_on(cell, RegistrationKind::INITIAL).await?;
        self.check_no_past().await
    }

    /// Checks that of the request under way: as it came, and as it is replayed at step 9.
    pub(crate) async fn check_no_past(self) -> Outcome {
        has_no_past(self.0)?;
        self.0.security().secure_nas().await?;
        has_no_past(self.0)
    }

    /// As [`Self::expect_fresh`], as the check that a reject has made the UE delete what the
    /// preamble gave it.
    pub(crate) async fn expect_past_deleted(self, cell: NgcCell) -> Outcome {
        self.0.storage().expect_fresh(cell).await?;
        self.require_for_check();
        Ok(())
    }

    /// Takes the PLMN of `cell` off the forbidden list, which a registration after manual selection
    /// does (TS 23.122 3.1), and goes back to automatic selection. The UE is off before and after.
    pub(crate) async fn unforbid(self, cell: NgcCell) -> Outcome {
        if super::learning::stands_in(self.0.settings(), &Action::SelectPlmn(None)) {
            return self.0.learning().unforbid(cell).await;
        }
        let (plmn, t) = (self.0.tai(cell)?.plmn, self.0);
        t.cells().serve_only(cell).await?;
        t.ue().switch_on().await?;
        t.ue().trigger(Action::SelectPlmn(Some(plmn))).await?;
        let registered = match t.registration().run().await {
            Ok(()) => t.release().await,
            Err(stop) => Err(t.attribute(stop)),
        };
        t.premises.start_afresh();
        if let Err(reason) = t.ue().ask(Action::SelectPlmn(None)).await? {
            t.finding(format!("the UE is left in manual PLMN selection: {reason}"));
        }
        // The UE is now searching, and may have no cell to de-register on.
        t.ue().switch_off_unchecked().await?;
        registered
    }
}

fn has_no_past(t: &mut Test) -> Outcome {
    let request = t.registration().request()?;
    let fields = Fields::of(RegistrationRequest::NAME)
        .holds("ngKSI", KeySetId::NONE, Some(&request.ngksi), |ngksi| ngksi.is_none())
        .equal("5GS mobile identity", IdentityType::SUCI, request.identity.kind());
    let absent = [
        RequestIe::NON_CURRENT_NGKSI,
        RequestIe::LAST_VISITED_TAI,
        RequestIe::ADDITIONAL_GUTI,
        RequestIe::CONTAINER,
    ];
    t.registration().lacks(fields, &absent).verify()
}
