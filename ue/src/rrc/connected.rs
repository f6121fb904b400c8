//! Connection establishment and the procedures of RRC_CONNECTED (TS 38.331 5.3, 5.6, 5.7).

use std::time::Duration;

use nrss_nas::STmsi;
use nrss_rrc::{
    Algorithms, CellGroup, DlCcch, DlDcch, EstablishmentCause, InitialIdentity, Reconfiguration,
    SetupIdentity, UlCcch, UlDcch, nr_capability,
};
use rand::Rng;

use super::{Connection, Rrc, Security, State, Timer};
use crate::Fault;
use crate::access::{Ending, Event};
use crate::lower::Request;

/// 5.3.8.3.
const RELEASE_DELAY: Duration = Duration::from_millis(60);

impl Rrc {
    /// 5.3.3.3.
    pub(super) fn connect(
        &mut self,
        nas: Vec<u8>,
        cause: EstablishmentCause,
        s_tmsi: Option<STmsi>,
    ) {
        if matches!(self.state, State::Idle) && self.is_barred(cause) {
            return self.events.push_back(Event::Ended(Ending::Barred(cause)));
        }
        let is_misnamed =
            cause == EstablishmentCause::MtAccess && self.settings.has(Fault::WrongPagingCause);
        let cause = if is_misnamed { EstablishmentCause::MoSignalling } else { cause };
        match (std::mem::replace(&mut self.state, State::Idle), &self.serving) {
            (State::Fallback { transaction, connection }, _) => {
                self.complete_setup(transaction, connection, s_tmsi.map(SetupIdentity::STmsi), nas);
            }
            (State::Idle, Some(serving)) => {
                self.timers.start(Timer::T300, serving.cell.info.t300);
                let identity = match s_tmsi {
                    Some(s_tmsi) => InitialIdentity::STmsiPart1(s_tmsi.part1()),
                    None => InitialIdentity::Random(self.rng.random_range(0..1 << 39)),
                };
                self.send_ccch(&UlCcch::SetupRequest { identity, cause });
                self.state = State::Connecting { nas, cause, s_tmsi };
            }
            (state, _) => {
                self.state = state;
                self.events.push_back(Event::Ended(Ending::NotEstablished));
            }
        }
    }

    pub(super) fn send_ccch(&mut self, message: &UlCcch) {
        self.requests.extend(message.encode().map(|message| Request::Connect { message }));
    }

    pub(super) fn read_ccch(&mut self, c_rnti: u16, message: &[u8]) {
        match (DlCcch::decode(message), &self.state) {
            (
                Ok(DlCcch::Setup { transaction, cell_group }),
                State::Connecting { .. } | State::Reestablishing,
            ) => {
                self.set_up(c_rnti, transaction, cell_group);
            }
            // 5.3.15.2.
            (Ok(DlCcch::Reject { wait_seconds: Some(wait) }), &State::Connecting { cause, .. })
                if !self.settings.has(Fault::IgnoreWaitTime) =>
            {
                self.timers.start(Timer::T302, Duration::from_secs(wait.into()));
                self.go_idle(Some(Ending::Barred(cause)));
            }
            (Ok(DlCcch::Reject { .. }), State::Connecting { .. }) => {
                self.go_idle(Some(Ending::NotEstablished));
            }
            _ => {}
        }
    }

    /// 5.3.3.4.
    fn set_up(&mut self, c_rnti: u16, transaction: u8, cell_group: CellGroup) {
        let Some(serving) = &self.serving else { return };
        if self.settings.has(Fault::NoSetupComplete) {
            return;
        }
        let rlf = cell_group.rlf_timers().unwrap_or(serving.cell.info.rlf);
        let connection = Connection {
            c_rnti,
            rlf,
            security: None,
            handover: None,
            has_undelivered_nas: false,
            has_srb2: false,
            drbs: vec![],
            measuring: None,
            sync_count: 0,
        };
        self.timers.keep(|timer| !matches!(timer, Timer::T300 | Timer::T301));
        self.lift_barring();
        self.requests.push_back(Request::Configure(cell_group));
        if let State::Connecting { nas, s_tmsi, .. } =
            std::mem::replace(&mut self.state, State::Idle)
        {
            let error = u16::from(self.settings.has(Fault::WrongSetupIdentity));
            let part2 = s_tmsi.map(|s_tmsi| s_tmsi.part2() ^ error);
            self.complete_setup(transaction, connection, part2.map(SetupIdentity::STmsiPart2), nas);
        } else {
            self.state = State::Fallback { transaction, connection };
            self.events.push_back(Event::Ended(Ending::Fallback));
            self.report_coverage();
        }
    }

    fn complete_setup(
        &mut self,
        transaction: u8,
        connection: Connection,
        identity: Option<SetupIdentity>,
        nas: Vec<u8>,
    ) {
        let serving = self.serving.as_ref().filter(|_| !self.settings.has(Fault::SelectFirstPlmn));
        let selected_plmn = serving.map_or(1, |serving| serving.plmn_index());
        self.state = State::Connected(connection);
        let complete = UlDcch::SetupComplete { transaction, selected_plmn, identity, nas }.encode();
        let complete = complete.and_then(|encoded| self.setup_slices.put_in(&encoded));
        self.requests.extend(complete.map(|message| Request::Dcch { srb: 1, message }));
        self.events.push_back(Event::Connected);
    }

    pub(super) fn send_dcch(&mut self, srb: u8, message: &UlDcch) {
        self.requests.extend(message.encode().map(|message| Request::Dcch { srb, message }));
    }

    /// 5.7.2.
    pub(super) fn send_nas(&mut self, nas: Vec<u8>) {
        let Some(connection) = self.connection() else { return };
        connection.has_undelivered_nas = true;
        let srb = 1 + u8::from(connection.has_srb2);
        self.send_dcch(srb, &UlDcch::InformationTransfer { nas });
    }

    pub(super) fn note_delivery(&mut self) {
        if let Some(connection) = self.connection() {
            connection.has_undelivered_nas = false;
        }
        self.events.push_back(Event::Delivered);
    }

    pub(super) fn read_dcch(&mut self, message: &[u8]) {
        if self.connection().is_none() || self.timers.is_running(Timer::Release) {
            return;
        }
        match DlDcch::decode(message) {
            Ok(DlDcch::InformationTransfer { nas, .. }) => self.events.push_back(Event::Nas(nas)),
            Ok(DlDcch::SecurityModeCommand { transaction, algorithms }) => {
                self.start_security(transaction, algorithms);
            }
            Ok(DlDcch::CapabilityEnquiry { transaction, bands }) => {
                self.tell_capabilities(transaction, &bands);
            }
            Ok(DlDcch::Reconfiguration(reconfiguration)) => self.reconfigure(reconfiguration),
            Ok(DlDcch::Handover(handover)) => self.hand_over(handover),
            Ok(DlDcch::Release { .. }) => {
                self.timers.stop(Timer::T310);
                self.timers.start(Timer::Release, RELEASE_DELAY);
            }
            // 10.1: what is not understood is ignored.
            _ => {}
        }
    }

    /// 5.3.4.3.
    fn start_security(&mut self, transaction: u8, algorithms: Algorithms) {
        let failure = UlDcch::SecurityModeFailure { transaction };
        // TS 33.501 5.2.3: null integrity is only for unauthenticated emergency sessions.
        let Algorithms { ciphering, integrity } = algorithms;
        let usable = ciphering <= 3 && (1..=3).contains(&integrity);
        let key =
            self.k_gnb.as_ref().filter(|_| usable && !self.settings.has(Fault::NoRrcSecurity));
        let (Some(key), Ok(complete), Ok(failure)) =
            (key, UlDcch::SecurityModeComplete { transaction }.encode(), failure.encode())
        else {
            return self.send_dcch(1, &failure);
        };
        let security = Security { algorithms, k_gnb: key.clone() };
        let keys = security.keys();
        if let Some(connection) = self.connection() {
            connection.security = Some(security);
        }
        self.requests.push_back(Request::Secure { algorithms, keys, complete, failure });
    }

    pub(super) fn note_security(&mut self, started: bool) {
        if let Some(connection) = self.connection().filter(|_| !started) {
            connection.security = None;
        }
    }

    /// 5.6.1.3.
    fn tell_capabilities(&mut self, transaction: u8, filter: &[u16]) {
        if self.settings.has(Fault::NoCapabilities) {
            return;
        }
        let mut bands = self.settings.bands.clone();
        if bands.iter().any(|band| filter.contains(band)) {
            bands.retain(|band| filter.contains(band));
        }
        let nr = nr_capability(&bands).ok();
        self.send_dcch(1, &UlDcch::CapabilityInformation { transaction, nr });
    }

    /// 5.3.5.3.
    fn reconfigure(&mut self, reconfiguration: Reconfiguration) {
        let Reconfiguration {
            transaction, add_srb2, add_drbs, release_drbs, nas, measurement, ..
        } = reconfiguration;
        let Some(connection) = self.connection() else { return };
        if connection.security.is_none() && (add_srb2 || !add_drbs.is_empty()) {
            // 5.3.5.8.2: these bearers need security, so the UE cannot comply.
            return self.go_idle(Some(Ending::Released));
        }
        connection.has_srb2 |= add_srb2;
        let replaced = |id| release_drbs.contains(&id) || add_drbs.iter().any(|drb| drb.id == id);
        connection.drbs.retain(|drb| !replaced(drb.id));
        connection.drbs.extend(add_drbs.iter().cloned());
        let sessions = connection.drbs.iter().map(|drb| drb.pdu_session).collect();
        self.requests.push_back(Request::ChangeBearers { add_srb2, add_drbs, release_drbs });
        if !self.settings.has(Fault::NoReconfigurationComplete) {
            self.send_dcch(1, &UlDcch::ReconfigurationComplete { transaction });
        }
        measurement.into_iter().for_each(|change| self.configure_measurement(change));
        self.events.push_back(Event::UserPlane(sessions));
        self.events.extend(nas.into_iter().map(Event::Nas));
    }

    pub(super) fn receive_data(&mut self, drb: u8, sdu: Vec<u8>) {
        let bearer = self.connection().and_then(|c| c.drbs.iter().find(|bearer| bearer.id == drb));
        if let Some(session) = bearer.map(|bearer| bearer.pdu_session) {
            self.events.push_back(Event::Data { session, sdu });
        }
    }

    pub(super) fn send_data(&mut self, session: u8, sdu: Vec<u8>) {
        let bearer =
            self.connection().and_then(|c| c.drbs.iter().find(|b| b.pdu_session == session));
        if let Some(drb) = bearer.map(|bearer| bearer.id) {
            self.requests.push_back(Request::Data { drb, sdu });
        }
    }
}
