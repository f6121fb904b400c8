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
    /// The most acknowledgements that a PUSCH may carry.
    pub pusch_ack_bits: u8,
}

impl Calendar {
    pub(super) fn new<'a>(ues: impl Iterator<Item = &'a DedicatedConfig> + Clone) -> Self {
        Self {
            requests: ues.clone().filter_map(|ue| Some(ue.scheduling_request?.slots)).collect(),
            reports: ues.filter_map(|ue| Some(ue.csi_report?.slots)).collect(),
            bookings: Vec::with_capacity(CAPACITY),
            pusch_ack_bits: SharedChannel::MAX_ACK_BITS,
        }
    }

    pub(super) fn is_periodic(&self, slot: Slot) -> bool {
        self.requests.iter().chain(&self.reports).any(|slots| slots.includes(slot))
    }

    pub(super) fn is_booked(&self, slot: Slot) -> bool {
        self.bookings.iter().any(|booking| booking.slot == slot)
    }

    pub(super) fn is_free(&self, cell: &CellConfig, slot: Slot) -> bool {
        self.is_open(cell, slot)
            && !self.is_booked(slot)
            && !self.is_periodic(slot)
            && cell.prach_occasions(slot).next().is_none()
    }

    fn is_open(&self, cell: &CellConfig, slot: Slot) -> bool {
        cell.is_uplink(slot) && self.bookings.len() < CAPACITY
    }

    /// How many acknowledgements of `rnti` are due in `slot`, if nothing else is booked in it.
    fn own_acknowledgements(&self, cell: &CellConfig, slot: Slot, rnti: u16) -> Option<u8> {
        let mut booked = self.bookings.iter().filter(|booking| booking.slot == slot);
        booked.try_fold(self.is_open(cell, slot).then_some(0)?, |count, booking| {
            (booking.rnti == rnti && matches!(booking.expected, Expected::Ack { .. }))
                .then_some(count + 1)
        })
    }

    /// Those that one more would join, if `slot` has no other use but PRACH.
    pub(super) fn acknowledgements(&self, cell: &CellConfig, slot: Slot, rnti: u16) -> Option<u8> {
        self.own_acknowledgements(cell, slot, rnti).filter(|_| !self.is_periodic(slot))
    }

    /// Those that a PUSCH would carry, if it can go in `slot`: beside any PRACH, and in place of the
    /// UE's request.
    pub(super) fn acknowledgements_on_pusch(
        &self,
        cell: &CellConfig,
        slot: Slot,
        rnti: u16,
    ) -> Option<u8> {
        let has_report = self.reports.iter().any(|slots| slots.includes(slot));
        self.own_acknowledgements(cell, slot, rnti)
            .filter(|&bits| bits <= self.pusch_ack_bits && !has_report)
    }

    /// What is expected of `rnti` in slots after `slot`.
    pub(super) fn after(&self, slot: Slot, rnti: u16) -> impl Iterator<Item = &Expected> {
        let later = self.bookings.iter().filter(move |it| it.slot > slot && it.rnti == rnti);
        later.map(|booking| &booking.expected)
    }

    pub(super) fn book(&mut self, booking: Booking) {
        self.bookings.push(booking);
    }

    /// Removes a booking for `slot` or an earlier one: of a slot's, the last made first.
    pub(super) fn take_due(&mut self, slot: Slot) -> Option<Booking> {
        let index = self.bookings.iter().rposition(|booking| booking.slot <= slot)?;
        Some(self.bookings.remove(index))
    }
}
