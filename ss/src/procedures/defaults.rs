//! Default message contents (TS 38.508-1 4.7.1).

use nrss_nas::{GprsTimer3, Guti, NetworkFeatures, Nssai, RegistrationAccept, RegistrationKind};

use crate::runner::Test;

/// The slice that is allowed unless a case says otherwise.
pub(super) const DEFAULT_SLICE: u8 = 1;

impl Test {
    /// The 5G-GUTI that the serving cell gives (Table 6.3.2.2-1).
    pub(crate) fn default_guti(&self) -> Guti {
        let cell = self.serving().area();
        Guti {
            plmn: cell.tai.plmn,
            amf_region: cell.amf_region,
            amf_set: 1,
            amf_pointer: 1,
            tmsi: 0xC234_5678,
        }
    }

    /// Table 4.7.1-7, for the request being served.
    pub(super) fn default_accept(&mut self) -> RegistrationAccept {
        let request = self.core.request.clone();
        let mut accept = RegistrationAccept::new(self.core.access)
            .guti(self.default_guti())
            .tai_list(self.serving().tai)
            .allowed_nssai(Nssai::of([DEFAULT_SLICE]))
            .features(self.features());
        if let Some(request) = request {
            let initial = request.registration_type.kind == RegistrationKind::INITIAL;
            accept.t3512 = initial.then_some(GprsTimer3::DEACTIVATED);
            accept.session_status = self.core.reconcile_sessions(request.session_status);
            accept.eps_bearer_status = request.eps_bearer_status;
        }
        accept
    }

    /// IMS voice is announced although there is no IMS: a voice-centric phone leaves without it.
    fn features(&self) -> NetworkFeatures {
        let emergency = self.settings.profile.bench.advertise_emergency;
        NetworkFeatures(vec![0, 0])
            .with_ims_voice(true)
            .with_emergency_in_nr(emergency)
            .with_emergency_in_eutra(emergency)
    }
}
