//! The changes in a UE for which it registers of its own accord (TS 24.501 5.5.1.3.2).

use nrss_nas::{Access, RegistrationKind, RegistrationRequest, UpdateType};

use crate::{Area, Network};

/// What the UE wishes after `request`: a request need not repeat what has not changed (8.2.6).
pub(crate) fn merged(
    before: &Option<RegistrationRequest>,
    request: &Option<RegistrationRequest>,
) -> Option<RegistrationRequest> {
    match (before.clone(), request.clone()) {
        (Some(before), Some(request))
            if request.registration_type.kind != RegistrationKind::PERIODIC =>
        {
            let mut wishes = request;
            wishes.capability = wishes.capability.or(before.capability);
            wishes.s1_capability = wishes.s1_capability.or(before.s1_capability);
            wishes.usage_setting = wishes.usage_setting.or(before.usage_setting);
            wishes.requested_drx = wishes.requested_drx.or(before.requested_drx);
            wishes.classmark_2 = wishes.classmark_2.or(before.classmark_2);
            wishes.supported_codecs = wishes.supported_codecs.or(before.supported_codecs);
            Some(wishes)
        }
        (before, request) => before.or(request),
    }
}

impl Network {
    pub(crate) fn own_reason(
        &self,
        access: Access,
        area: Area,
        new: &RegistrationRequest,
    ) -> Option<&'static str> {
        fn changed<T: PartialEq>(new: &Option<T>, old: &Option<T>) -> bool {
            new.is_some() && new != old
        }
        let context = &self.amf[access];
        let old = context.wishes.as_ref()?;
        if new.registration_type.kind != RegistrationKind::MOBILITY {
            return None;
        }
        let asks = |request: &RegistrationRequest, flag: fn(&UpdateType) -> bool| {
            request.update_type.as_ref().is_some_and(flag)
        };
        // A UE that is made to register chooses its slices anew, which is no wish of its own.
        let is_due = context.owes_registration || !self.is_in_registration_area(access, area);
        let slices = new.requested_nssai.as_ref().zip(self.amf.allowed_nssai(access));
        let wants_slice = slices.is_some_and(|(asked, allowed)| !asked.is_subset_of(allowed));
        let lost_session = new
            .session_status
            .is_some_and(|status| self.smf.ids(access).any(|session| !status.contains(session)));
        let reasons = [
            (changed(&new.usage_setting, &old.usage_setting), "its usage setting has changed"),
            (changed(&new.requested_drx, &old.requested_drx), "its DRX parameters have changed"),
            (
                new.mico.is_some() != old.mico.is_some()
                    || changed(&new.t3324, &old.t3324)
                    || changed(&new.requested_t3512, &old.requested_t3512),
                "its wish for MICO mode has changed",
            ),
            (
                new.requested_extended_drx != old.requested_extended_drx,
                "its wish for eDRX has changed",
            ),
            (
                changed(&new.capability, &old.capability)
                    || changed(&new.s1_capability, &old.s1_capability)
                    || changed(&new.classmark_2, &old.classmark_2)
                    || changed(&new.supported_codecs, &old.supported_codecs),
                "its capabilities have changed",
            ),
            (asks(new, UpdateType::radio_capability_update), "its radio capability has changed"),
            (
                asks(new, UpdateType::sms_requested) != asks(old, UpdateType::sms_requested),
                "its wish for SMS has changed",
            ),
            (changed(&new.ladn_indication, &old.ladn_indication), "it asks for LADN information"),
            (
                new.wake_up_assistance != old.wake_up_assistance
                    || new.paging_subgroup_assistance != old.paging_subgroup_assistance,
                "its paging assistance information has changed",
            ),
            (wants_slice && !is_due, "it wants other slices"),
            (lost_session && !is_due, "it has released a PDU session locally"),
        ];
        reasons.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
    }

    pub(crate) fn is_in_registration_area(&self, access: Access, area: Area) -> bool {
        let listed = self.amf[access].granted.as_ref().and_then(|last| last.tai_list.as_ref());
        listed.is_some_and(|list| list.tais().contains(&area.tai))
    }
}
