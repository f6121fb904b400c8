//! What the network's accepts hold: the defaults of TS 38.508-1 4.7.1, and what TS 24.501 has the
//! AMF include in answer to an IE of the request.

use nrss_nas::{
    Access, AccessType, GprsTimer3, Guti, NetworkFeatures, Nssai, RegistrationAccept,
    RegistrationKind, RegistrationResult, ServiceAccept, ServiceRequest, SessionSet, UpdateType,
};

use crate::{Area, Network};

impl Area {
    /// The 5G-GUTI that is given here (TS 38.508-1 Table 6.3.2.2-1).
    pub fn default_guti(self) -> Guti {
        let (plmn, amf_region) = (self.tai.plmn, self.amf_region);
        Guti { plmn, amf_region, amf_set: 1, amf_pointer: 1, tmsi: 0xC234_5678 }
    }
}

impl Network {
    /// The SST that is allowed by default.
    pub const DEFAULT_SLICE: u8 = 1;

    /// Table 4.7.1-7, for the request under way.
    pub fn default_accept(&mut self, access: Access, area: Area) -> RegistrationAccept {
        let registered = Access::ALL
            .into_iter()
            .filter(|other| *other == access || self.amf[*other].is_registered())
            .fold(0, |both, access| both | AccessType::from(access).0);
        let mut accept = RegistrationAccept::new(RegistrationResult(vec![registered]))
            .guti(area.default_guti())
            .tai_list(area.tai)
            .allowed_nssai(Nssai::of([Self::DEFAULT_SLICE]))
            .features(self.features());
        accept.nssai_inclusion_mode = self.amf.policy.nssai_inclusion_mode;
        if let Some(request) = self.amf[access].request.clone() {
            let initial = request.registration_type.kind == RegistrationKind::INITIAL;
            // 5.5.1.2.4, 5.5.1.3.4. A periodic registration need not ask again.
            let is_periodic = request.registration_type.kind == RegistrationKind::PERIODIC;
            let asked = request.update_type.as_ref().map(UpdateType::sms_requested);
            accept.result = accept
                .result
                .with_sms_allowed(asked.unwrap_or(is_periodic && self.amf.sms_allowed));
            accept.t3512 = initial.then_some(GprsTimer3::DEACTIVATED);
            accept.session_status = self.smf.reconcile(access, request.session_status);
            accept.eps_bearer_status = request.eps_bearer_status;
            // Every paging occasion of the cell's own cycle is one of a shorter cycle too.
            accept.negotiated_drx = request.requested_drx;
            accept.negotiated_nb_drx = request.requested_nb_drx;
        }
        accept
    }

    /// The accept for a mobility or periodic registration that leaves the UE what it has been
    /// given (5.5.1.3.4), and the PDU sessions whose user plane goes with it.
    pub fn update_accept(&mut self, access: Access, area: Area) -> (RegistrationAccept, Vec<u8>) {
        let request = self.amf[access].request.clone();
        let asked = request.as_ref().and_then(|request| request.requested_nssai.as_ref());
        let had = self.smf.ids(access).count();
        if let Some(asked) = asked {
            let is_wanted = |sst: u8| asked.0.iter().any(|slice| slice.sst == sst);
            self.smf.retain(|session| session.access != access || is_wanted(session.slice.sst));
        }
        let mut accept = self.default_accept(access, area);
        if self.smf.ids(access).count() < had {
            accept.session_status = Some(self.smf.ids(access).collect());
        }
        let is_here =
            |guti: &Guti| (guti.plmn, guti.amf_region) == (area.tai.plmn, area.amf_region);
        if let (Some(guti), Some(before)) = (self.amf.guti, self.amf[access].granted.clone())
            && guti.plmn == area.tai.plmn
        {
            accept.guti = Some(guti).filter(is_here).or(accept.guti);
            accept.allowed_nssai = before.allowed_nssai;
            accept.equivalent_plmns = before.equivalent_plmns;
            accept.t3502 = before.t3502;
            accept.mico =
                before.mico.filter(|_| request.as_ref().is_some_and(|r| r.mico.is_some()));
            if accept.mico.as_ref().is_some_and(|mico| mico.all_plmn_area()) {
                accept.tai_list = None;
            } else if access == Access::NonThreeGpp || self.is_in_registration_area(access, area) {
                // No UE moves within non-3GPP access, and a new area would end its rejections of
                // slices there (4.6.2.2).
                accept.tai_list = before.tai_list.or(accept.tai_list);
            }
        }
        let pending = request.as_ref().and_then(|request| request.uplink_data_status);
        let movable = request.and_then(|request| request.allowed_session_status);
        accept.reactivation_result = self.not_reactivated(access, pending, movable);
        let is_pending = |session: &u8| pending.is_some_and(|pending| pending.contains(*session));
        (accept, self.smf.ids(access).filter(is_pending).collect())
    }

    /// 5.6.1.4.1, and the PDU sessions whose user plane goes with it: all of them.
    pub fn service_accept(
        &mut self,
        access: Access,
        request: &ServiceRequest,
    ) -> (ServiceAccept, Vec<u8>) {
        let mut accept = ServiceAccept::new();
        accept.session_status = self.smf.reconcile(access, request.session_status);
        accept.reactivation_result = self.not_reactivated(
            access,
            request.uplink_data_status,
            request.allowed_session_status,
        );
        (accept, self.smf.ids(access).collect())
    }

    /// 9.11.3.42: a set bit is a session whose user plane could not be restored. The result also
    /// answers an offer of `movable` sessions of the other access, of which none is taken up.
    fn not_reactivated(
        &self,
        access: Access,
        asked: Option<SessionSet>,
        movable: Option<SessionSet>,
    ) -> Option<SessionSet> {
        let active: SessionSet = self.smf.ids(access).collect();
        asked.map(|asked| SessionSet(asked.0 & !active.0)).or(movable.map(|_| SessionSet(0)))
    }

    /// IMS voice is announced even with IMS off: a voice-centric phone leaves at once without it.
    fn features(&self) -> NetworkFeatures {
        let emergency = self.amf.policy.announces_emergency;
        NetworkFeatures(vec![0, 0])
            .with_ims_voice(true)
            .with_emergency_in_nr(emergency)
            .with_emergency_in_eutra(emergency)
    }
}
