//! Handover, and system information that changes during a connection (TS 38.331 5.3.5.5.2, 5.2.2.4.2).

use nrss_rrc::{Handover, UlDcch};

use super::idle::Cell;
use super::{Rrc, Security, Timer};
use crate::access::{Ending, Event};
use crate::lower::{CellId, HeardCell, Request};

impl Rrc {
    pub(super) fn hand_over(&mut self, handover: Handover) {
        let Handover { transaction, pci, ssb_arfcn, c_rnti, t304, cell_group, .. } = handover;
        let Some(connection) = self.connection() else { return };
        // 5.3.5.5.2: without AS security the UE leaves the connection.
        let Some(old) = &connection.security else { return self.go_idle(Some(Ending::Released)) };
        let security = Security { k_gnb: old.k_gnb.for_handover(pci, ssb_arfcn), ..*old };
        let (cell, algorithms, keys) =
            (CellId { ssb_arfcn, pci }, security.algorithms, security.keys());
        // 5.7.2.4: re-establishing PDCP discards what is not yet acknowledged.
        let may_have_lost_nas = std::mem::take(&mut connection.has_undelivered_nas);
        connection.handover = Some(Target { c_rnti, security, may_have_lost_nas });
        self.timers.stop(Timer::T310);
        self.timers.start(Timer::T304, t304);
        self.requests.push_back(Request::HandOver { cell, c_rnti, algorithms, keys });
        self.requests.push_back(Request::Configure(cell_group));
        self.send_dcch(1, &UlDcch::ReconfigurationComplete { transaction });
    }

    /// Takes the cell of the connection, and tells NAS its tracking area.
    pub(super) fn read_serving_cell(&mut self, heard: HeardCell) {
        let (Some(cell), Some(connection)) =
            (Cell::read(heard, &self.heard, &self.settings), self.connection())
        else {
            return;
        };
        let mut may_have_lost_nas = false;
        if let Some(target) = connection.handover.take() {
            (connection.c_rnti, connection.security) = (target.c_rnti, Some(target.security));
            may_have_lost_nas = target.may_have_lost_nas;
        }
        self.timers.stop(Timer::T304);
        if let Some(serving) = &mut self.serving {
            let plmn = serving.tai.map(|tai| tai.plmn);
            serving.tai = cell.tais().find(|tai| Some(tai.plmn) == plmn);
            serving.cell = cell.clone();
        }
        self.heard = vec![cell];
        self.report_coverage();
        self.events.extend(may_have_lost_nas.then_some(Event::NotSent));
    }
}

/// What a connection becomes if its handover succeeds. If T304 expires, it stays as it was.
#[derive(Debug)]
pub(super) struct Target {
    c_rnti: u16,
    security: Security,
    may_have_lost_nas: bool,
}
