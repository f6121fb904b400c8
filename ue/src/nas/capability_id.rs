//! UE radio capability IDs (TS 24.501 4.16). The UE has one radio configuration, so it keeps one
//! ID for each PLMN.

use nrss_nas::{Access, RegistrationKind};

use super::Entity;
use crate::Fault;

/// TS 23.003 29.2: type 0, the enterprise number for documentation (32473), and configuration 1.
const OF_MANUFACTURER: [u8; 10] = [0x00, 0x00, 0x70, 0xDE, 0x09, 0, 0, 0, 0, 0x10];
/// Annex C.
const MOST_STORED: usize = 16;

impl Entity<'_> {
    /// The network's ID goes before the manufacturer's.
    pub(super) fn capability_id(&self) -> Option<Vec<u8>> {
        let applies = |plmn| {
            plmn == self.plmn()
                || (self.has(Fault::CapabilityIdInEquivalentPlmn)
                    && self.ue.is_registered_or_equivalent(plmn))
        };
        let assigned = self.ue.memory.capability_ids.iter().rfind(|(plmn, _)| applies(*plmn));
        let own = (!self.has(Fault::NoManufacturerCapabilityId)).then(|| OF_MANUFACTURER.to_vec());
        assigned.map(|(_, id)| id.clone()).or(own).filter(|_| self.access == Access::ThreeGpp)
    }

    pub(super) fn store_capability_id(&mut self, id: Vec<u8>) {
        let plmn = self.plmn();
        let stored = &mut self.ue.memory.capability_ids;
        stored.retain(|(other, _)| *other != plmn);
        stored.push((plmn, id));
        stored.drain(..stored.len().saturating_sub(MOST_STORED));
    }

    pub(super) fn delete_capability_ids(&mut self) {
        let plmn = self.plmn();
        self.ue.memory.capability_ids.retain(|(other, _)| *other != plmn);
    }

    /// 5.5.1.2.4 and 5.5.1.3.4.
    pub(super) fn take_capability_id(&mut self, accept: &nrss_nas::RegistrationAccept) {
        let keeps_first = self.has_since_restart(Fault::KeepFirstCapabilityId);
        if accept.delete_radio_capability_ids == Some(true) {
            if !self.has(Fault::IgnoreCapabilityIdDeletion) {
                self.delete_capability_ids();
                self.own.update_due = Some(RegistrationKind::MOBILITY);
            }
        } else if let Some(id) = &accept.radio_capability_id
            && !(keeps_first || self.has(Fault::IgnoreCapabilityId))
        {
            self.store_capability_id(id.clone());
        }
    }
}
