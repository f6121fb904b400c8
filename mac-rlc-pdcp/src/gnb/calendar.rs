//! What each uplink slot is used for.

use nrss_phy::config::PucchResource;
use nrss_phy::{CellConfig, DedicatedConfig, Periodicity, SharedChannel, Slot};

/// More than all the HARQ processes of all UEs, each of which has one booking at most.
const CAPACITY: usize = 128;

#[derive(Clone, Copy)]
pub(super) enum Expected {
    /// This bit of the slot's acknowledgements. The resource is that which its DCI names.
    Ack {
        resource: PucchResource,
        bit: u8,
    },
    Pusch(SharedChannel),
}

#[derive(Clone, Copy)]
pub(super) struct Booking {
    pub slot: Slot,
    pub rnti: u16,
    pub process: usize,
    pub expected: Expected,
}

pub(super) struct Calendar {
    /// The slots of scheduling requests, and of CSI reports.
    requests: Vec<Periodicity>,
    reports: Vec<Periodicity>,
    bookings: Vec<Booking>,
}

impl Calendar {
    pub(super) fn new<'a>(ues: impl Iterator<Item = &'a DedicatedConfig> + Clone) -> Self {
        Self {
            requests: ues.clone().filter_map(|ue| Some(ue.scheduling_request?.slots)).collect(),
            reports: ues.filter_map(|ue| Some(ue.csi_report?.slots)).collect(),
            bookings: Vec::with_capacity(CAPACITY),
        }
    }

    pub(super) fn is_periodic(&self, slot: Slot) -> bool {
        self.requests.iter().chain(&self.reports).any(|slots| slots.includes(slot))
    }

    pub(super) fn is_booked(&self, slot: Slot) -> bool {
        self.bookings.iter().any(|booking| booking.slot == slot)
    }

    pub(super) fn is_free(&self, cell: &CellConfig, slot: Slot) -> bool {
        self.takes_bulk(cell, slot)
            && !self.is_periodic(slot)
            && cell.prach_occasions(slot).next().is_none()
    }

    /// Whether a PUSCH can go in `slot`, beside any PRACH and in place of the UE's request.
    pub(super) fn takes_bulk(&self, cell: &CellConfig, slot: Slot) -> bool {
        cell.is_uplink(slot)
            && self.bookings.len() < CAPACITY
            && !self.is_booked(slot)
            && !self.reports.iter().any(|slots| slots.includes(slot))
    }

    /// How many acknowledgements of `rnti` are due in `slot`, if that has no other use but PRACH.
    pub(super) fn acknowledgements(&self, cell: &CellConfig, slot: Slot, rnti: u16) -> Option<u8> {
        let is_open =
            cell.is_uplink(slot) && self.bookings.len() < CAPACITY && !self.is_periodic(slot);
        let mut booked = self.bookings.iter().filter(|booking| booking.slot == slot);
        booked.try_fold(is_open.then_some(0)?, |count, booking| {
            (booking.rnti == rnti && matches!(booking.expected, Expected::Ack { .. }))
                .then_some(count + 1)
        })
    }

    /// What is expected of `rnti` in slots after `slot`.
    pub(super) fn after(&self, slot: Slot, rnti: u16) -> impl Iterator<Item = &Expected> {
        let later = self.bookings.iter().filter(move |it| it.slot > slot && it.rnti == rnti);
        later.map(|booking| &booking.expected)
    }

    pub(super) fn book(&mut self, booking: Booking) {
        self.bookings.push(booking);
    }

    /// Removes a booking for `slot` or an earlier one: of a slot's acknowledgements, the last first.
    pub(super) fn take_due(&mut self, slot: Slot) -> Option<Booking> {
        let index = self.bookings.iter().rposition(|booking| booking.slot <= slot)?;
        Some(self.bookings.remove(index))
    }
}
