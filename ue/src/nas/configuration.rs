//! The generic UE configuration update procedure (TS 24.501 5.4.4).

use std::time::Duration;

use nrss_nas::{
    ConfigurationUpdateCommand, ConfigurationUpdateComplete, NetworkName, NetworkTime,
    RegistrationKind, TimeZone,
};

use super::slices::SliceUpdate;
use super::{Entity, Procedure, Timer};
use crate::Fault;

/// The network's identity and time.
#[derive(Debug, Default)]
pub(crate) struct Nitz {
    /// The PLMN that gave the names.
    pub(crate) plmn: Option<nrss_identity::Plmn>,
    pub(crate) full_name: Option<String>,
    pub(crate) short_name: Option<String>,
    pub(crate) zone: Option<TimeZone>,
    pub(crate) daylight_saving: Option<u8>,
    /// The time, and when it was given.
    pub(crate) time: Option<(NetworkTime, Duration)>,
    /// Whether the time or the zone has come since this was last cleared.
    pub(crate) unreported: bool,
}

impl Entity<'_> {
    /// 5.4.4.3.
    pub(super) fn update_configuration(&mut self, command: ConfigurationUpdateCommand) {
        // 5.4.4.5: it gives way to a de-registration.
        if matches!(self.own.procedure, Some(Procedure::Deregistration { .. })) {
            return;
        }
        self.own.timers.stop(Timer::T3346);
        let indication = command.indication.clone().unwrap_or_default();
        let acknowledges = match indication.acknowledgement() {
            true => !self.has(Fault::NoConfigurationUpdateComplete),
            false => self.has(Fault::AcknowledgeNitz),
        };
        if acknowledges {
            self.send(ConfigurationUpdateComplete::new());
        }
        if let Some(guti) = command.guti.filter(|_| !self.has(Fault::KeepOldGuti)) {
            self.adopt_guti(guti);
        }
        if let Some(list) = &command.tai_list {
            self.own.tai_list = list.tais();
        }
        if command.service_area.is_some() {
            self.own.service_area.clone_from(&command.service_area);
        }
        if !self.has(Fault::IgnoreNitz) {
            self.store_nitz(&command);
        }
        if command.delete_radio_capability_ids == Some(true) {
            if !self.has(Fault::KeepCapabilityIds) {
                self.delete_capability_ids();
            }
        } else if let Some(id) = &command.radio_capability_id
            && !self.has(Fault::IgnoreUpdatedCapabilityId)
        {
            self.store_capability_id(id.clone());
        }
        let slices_changed = self.update_configured_slices(&command);
        if indication.registration() {
            self.register_on_request(&command, slices_changed);
        }
    }

    fn store_nitz(&mut self, command: &ConfigurationUpdateCommand) {
        let (plmn, now, nitz) = (self.plmn(), self.own.timers.now(), &mut self.ue.nitz);
        if command.full_name.is_some() || command.short_name.is_some() {
            nitz.plmn = Some(plmn);
            nitz.full_name = command.full_name.as_ref().and_then(NetworkName::text);
            nitz.short_name = command.short_name.as_ref().and_then(NetworkName::text);
        }
        if let Some(zone) = command.time.map(|time| time.zone).or(command.time_zone) {
            nitz.zone = Some(zone);
            nitz.daylight_saving = command.daylight_saving;
            nitz.time = command.time.map(|time| (time, now)).or(nitz.time);
            nitz.unreported = true;
        }
    }

    /// Tells whether the command changes what the UE may request.
    fn update_configured_slices(&mut self, command: &ConfigurationUpdateCommand) -> bool {
        let mut update = SliceUpdate::of_command(command);
        let changes =
            update.allowed.is_some() || update.configured.is_some() || update.nssrg.is_some();
        if changes && self.has(Fault::IgnoreUpdatedSlices) && self.ue.slices_before_update.is_none()
        {
            self.ue.slices_before_update = Some(self.ue.memory.slices.clone());
        }
        if self.has(Fault::IgnoreNewAllowedNssai) {
            update.allowed = None;
        }
        self.update_slices(update) || changes
    }

    fn register_on_request(&mut self, command: &ConfigurationUpdateCommand, slices_changed: bool) {
        let mut rest = command.clone();
        rest.indication = None;
        let has_nothing_else = rest == ConfigurationUpdateCommand::new();
        // 4.6.2.2 b: the allowed NSSAI is to be negotiated anew.
        let outdated = has_nothing_else
            || (command.configured_nssai.is_some() && command.allowed_nssai.is_none());
        if outdated && !self.has(Fault::KeepAllowedNssai) {
            let plmn = self.plmn();
            self.ue.memory.slices.delete_allowed(Some(plmn), self.access.into());
        }
        if self.has(Fault::NoReRegistration) {
            return;
        }
        self.own.update_due = Some(RegistrationKind::MOBILITY);
        self.own.owes_another_update = true;
        if has_nothing_else || slices_changed {
            // 5.3.1.3 case e: T3540 runs only where there is no user plane.
            self.await_release();
            if !self.own.user_plane.is_empty() {
                self.own.timers.stop(Timer::T3540);
            }
        }
    }
}
