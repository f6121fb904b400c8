//! Reading and clearing the slices that the UE has stored.

use std::time::Duration;

use nrss_identity::Plmn;
use nrss_nas::{
    Access, AccessType, MessageKind, Nssai, NssaiDeleteRequest, NssaiDeleteResponse,
    RegistrationKind, RegistrationRequest, RejectedSlice, SNssai, SliceCause,
};

use super::test::Test;
use crate::config::ue_file::Allowance;
use crate::control::{Action, Answer, StoredSlice, StoredSlices};
use crate::fields::Fields;
use crate::stop::{Outcome, Stop};
use crate::world::Clock;

/// What a reading may take of the 15 s for which the UE waits for the answer to its request.
const LONGEST_READING: Duration = Duration::from_secs(8);

impl Test {
    pub(crate) fn slices(&mut self) -> Slices<'_> {
        Slices(self)
    }
}

pub(crate) struct Slices<'t>(&'t mut Test);

impl Slices<'_> {
    /// What the UE has stored for `plmn`. If that cannot be read, the present check is left open.
    pub(crate) async fn read(self, plmn: Plmn) -> Outcome<Option<StoredSlices>> {
        let t = self.0;
        let is_request_waiting =
            t.peer.context(|it| it.is_registering() && !it.awaits_completion());
        let deadline = if is_request_waiting { t.now() + LONGEST_READING } else { Clock::NEVER };
        match t.ue().ask_by(Action::ReadSlices(plmn), deadline).await? {
            Ok(Answer::Slices(slices)) => {
                let lists = [&slices.configured, &slices.allowed_3gpp, &slices.allowed_non_3gpp];
                t.memory.shows_slices |=
                    lists.iter().any(|list| !list.is_empty()) || !slices.rejected_3gpp.is_empty();
                if t.memory.shows_slices {
                    return Ok(Some(slices));
                }
                t.cannot_check("the UE's control answers, but has shown no slice of any PLMN. Give the UE file another method for `read-slices`");
            }
            Ok(_) => t.cannot_check(
                "the UE control gave no slices; give the UE file another method for `read-slices`",
            ),
            Err(reason) => t.cannot_check(reason),
        }
        Ok(None)
    }

    /// Checks by AT command that the allowed NSSAI of the serving PLMN is exactly `types`.
    pub(crate) async fn expect_allowed(self, types: &[u8]) -> Outcome {
        if self.0.learning().is_wanted() {
            return self.0.learning().expect_allowed(&Nssai::of(types.to_vec())).await;
        }
        let plmn = self.0.serving_tai()?.plmn;
        let Some(stored) = self.read(plmn).await? else { return Ok(()) };
        let (expected, stored) = (Nssai::of(types.to_vec()), nssai(&stored.allowed_3gpp));
        Fields::of("+C5GNSSAIRDP")
            .holds("allowed NSSAI", &expected, Some(&stored), |stored| stored.same_set(&expected))
            .verify()
    }

    /// Checks by AT command that the rejected NSSAI has `entry`, or lacks its slice.
    pub(crate) async fn expect_rejected(self, entry: RejectedSlice, present: bool) -> Outcome {
        if self.0.learning().is_wanted() {
            return self.0.learning().expect_rejected(entry, present).await;
        }
        let (plmn, access) = (self.0.serving_tai()?.plmn, self.0.peer.access);
        let Some(stored) = self.read(plmn).await? else { return Ok(()) };
        let listed = if access == Access::ThreeGpp {
            stored.rejected_3gpp
        } else {
            stored.rejected_non_3gpp
        };
        let found = listed
            .iter()
            .find(|(slice, _)| (slice.sst, slice.sd) == (entry.slice.sst, entry.slice.sd));
        let describe = |cause: Option<SliceCause>| {
            cause.map_or("not rejected".to_owned(), |cause| cause.to_string())
        };
        let (expected, received) =
            (present.then_some(entry.cause), found.map(|(_, cause)| SliceCause(*cause)));
        Fields::of("+C5GNSSAIRDP")
            .equal(&format!("S-NSSAI {}", entry.slice), describe(expected), describe(received))
            .verify()
    }

    /// Deletes slices where no check depends on it. Retail handsets may ignore test messages,
    /// which is no fault.
    pub(crate) async fn tidy(self, requests: &[NssaiDeleteRequest]) -> Outcome {
        let t = self.0;
        if t.allows(Allowance::NoTestMode) {
            t.finding(
                "allowed by the UE file: stored slices are not deleted, for want of test mode",
            );
        } else if let Some(reason) = t.slices().request_deletion(requests).await? {
            let name = NssaiDeleteResponse::NAME;
            t.finding(format!("the UE keeps its stored slices, for want of {name}: {reason}"));
        } else {
            return Ok(());
        }
        t.learning().overwrite_slices().await
    }

    /// Has the UE delete slices, where a case depends on it (TS 38.509 5.7).
    pub(crate) async fn delete(self, requests: &[NssaiDeleteRequest]) -> Outcome {
        if self.0.allows(Allowance::NoTestMode) {
            let reason = "the step needs NSSAI DELETE REQUEST, and the UE file allows for `no-test-mode`; use a UE that has it";
            return Err(Stop::Inconclusive(reason.to_owned()));
        }
        self.request_deletion(requests).await?.map_or(Ok(()), |reason| {
            Err(Stop::Inconclusive(format!("the step needs the test function of TS 38.509, which a retail UE may lack: {reason}")))
        })
    }

    /// Gives what went wrong, if the UE does not confirm one.
    async fn request_deletion(self, requests: &[NssaiDeleteRequest]) -> Outcome<Option<String>> {
        let t = self.0;
        for &request in requests {
            t.send(request).await?;
            match t
                .expect_ciphered_or_not::<NssaiDeleteResponse>()
                .await
                .map_err(|stop| t.attribute(stop))
            {
                Err(Stop::Deviation { reason, .. }) => return Ok(Some(reason)),
                outcome => _ = outcome?,
            }
        }
        Ok(None)
    }

    /// A registration that asks for the slice `required`, and for no others than `optional`.
    pub(crate) async fn expect_request_for(
        self,
        kind: RegistrationKind,
        required: u8,
        optional: &[u8],
    ) -> Outcome<Nssai> {
        let requested = self.0.registration().expect_whole(kind).await?.requested_nssai;
        let (least, most) = (Nssai::of([required]), Nssai::of([&[required], optional].concat()));
        let expected = if optional.is_empty() {
            least.to_string()
        } else {
            format!("{least}, or up to {most}")
        };
        let fits = |asked: &Nssai| least.is_subset_of(asked) && asked.is_subset_of(&most);
        Fields::of(RegistrationRequest::NAME)
            .holds("Requested NSSAI", expected, requested.as_ref(), fits)
            .verify()?;
        Ok(requested.unwrap_or_default())
    }

    /// An initial registration whose 5GMM capability has the NSSRG bit.
    pub(crate) async fn expect_nssrg_support(self) -> Outcome {
        let capability =
            self.0.registration().expect_whole(RegistrationKind::INITIAL).await?.capability;
        Fields::of(RegistrationRequest::NAME)
            .is("NSSRG in 5GMM capability", true, capability.map(|bits| bits.nssrg()))
            .verify()
    }
}

/// Checks that `request` asks for one or more of `types`, and for nothing else.
pub(crate) fn requests_some_of(request: &RegistrationRequest, types: &[u8]) -> Outcome {
    let offered = Nssai::of(types.to_vec());
    let expected =
        if types.len() == 1 { offered.to_string() } else { format!("one or more of {offered}") };
    let fits = |asked: &Nssai| !asked.is_empty() && asked.is_subset_of(&offered);
    Fields::of(RegistrationRequest::NAME)
        .holds("Requested NSSAI", expected, request.requested_nssai.as_ref(), fits)
        .verify()
}

/// A clean-up: TS 38.508-1 4.9.35.
pub(crate) async fn clear_slices(t: &mut Test) -> Outcome {
    use NssaiDeleteRequest::{Allowed, Configured, DefaultConfigured};
    let allowed = Allowed(None, AccessType::from(t.peer.access));
    t.slices().tidy(&[DefaultConfigured, Configured(None), allowed]).await
}

pub(crate) fn nssai(slices: &[StoredSlice]) -> Nssai {
    let slice = |stored: &StoredSlice| {
        let mut slice = SNssai::new(stored.sst);
        slice.sd = stored.sd;
        slice
    };
    slices.iter().map(slice).collect()
}
