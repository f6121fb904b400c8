//! 5GMM messages (TS 24.501 8.2).

use nrss_identity::{Plmn, Tai};

use super::{Message, Nas5gmmMessage, SessionMessage};
use crate::Error;
use crate::ie::*;

messages! {
    Message = Nas5gmmMessage;

    /// 8.2.6.
    RegistrationRequest = RegistrationRequest(NasRegistrationRequest) (
        registration_type: RegistrationType = fgs_registration_type,
        ngksi: KeySetId = ngksi,
        identity: MobileIdentity = fgs_mobile_identity,
    ) {
        non_current_ngksi: KeySetId = non_current_native_nas_key_set_identifier,
        capability: Capability = fgmm_capability,
        security_capability: SecurityCapability = ue_security_capability,
        requested_nssai: Nssai = requested_nssai,
        last_visited_tai: Tai = last_visited_registered_tai,
        s1_capability: Vec<u8> = s1_ue_network_capability,
        uplink_data_status: SessionSet = uplink_data_status,
        session_status: SessionSet = pdu_session_status,
        mico: MicoIndication = mico_indication,
        ue_status: u8 = ue_status,
        additional_guti: Guti = additional_guti,
        allowed_session_status: SessionSet = allowed_pdu_session_status,
        usage_setting: UsageSetting = ue_usage_setting,
        requested_drx: u8 = requested_drx_parameters,
        eps_container: Vec<u8> = eps_nas_message_container,
        ladn_indication: Vec<u8> = ladn_indication,
        payload_type: PayloadType = payload_container_type,
        payload: Vec<u8> = payload_container,
        slicing_indication: SlicingIndication = network_slicing_indication,
        update_type: UpdateType = fgs_update_type,
        /// The whole message, ciphered (4.4.6).
        container: Vec<u8> = nas_message_container,
        eps_bearer_status: SessionSet = eps_bearer_context_status,
        // nrss acts on none of the rest, but must see them if they are sent in the clear.
        classmark_2: Vec<u8> = mobile_station_classmark_2,
        supported_codecs: Vec<u8> = supported_codecs,
        requested_extended_drx: Vec<u8> = requested_extended_drx_parameters,
        t3324: GprsTimer3 = t3324_value,
        radio_capability_id: Vec<u8> = ue_radio_capability_id,
        requested_mapped_nssai: Vec<u8> = requested_mapped_nssai,
        additional_information: Vec<u8> = additional_information_requested,
        wake_up_assistance: Vec<u8> = requested_wus_assistance_information,
        n5gc_indication: u8 = n5gc_indication,
        requested_nb_drx: Vec<u8> = requested_nb_n1_mode_drx_parameters,
        request_type: Vec<u8> = ue_request_type,
        paging_restriction: Vec<u8> = paging_restriction,
        service_level_container: Vec<u8> = service_level_aa_container,
        paging_subgroup_assistance: Vec<u8> = requested_peips_assistance_information,
        requested_t3512: GprsTimer3 = requested_t3512_value,
    }

    /// 8.2.7.
    RegistrationAccept = RegistrationAccept(NasRegistrationAccept) (
        result: RegistrationResult = fgs_registration_result,
    ) {
        guti: Guti = fg_guti,
        equivalent_plmns: Vec<Plmn> = equivalent_plmns,
        tai_list: TaiList = tai_list,
        allowed_nssai: Nssai = allowed_nssai,
        rejected_nssai: Vec<RejectedSlice> = rejected_nssai,
        configured_nssai: Nssai = configured_nssai,
        features: NetworkFeatures = fgs_network_feature_support,
        session_status: SessionSet = pdu_session_status,
        reactivation_result: SessionSet = pdu_session_reactivation_result,
        mico: MicoIndication = mico_indication,
        slicing_indication: SlicingIndication = network_slicing_indication,
        service_area: ServiceAreaList = service_area_list,
        t3512: GprsTimer3 = t3512_value,
        non_3gpp_deregistration_timer: GprsTimer2 = non_3gpp_de_registration_timer_value,
        t3502: GprsTimer2 = t3502_value,
        eap: Vec<u8> = eap_message,
        /// 0 to 3 for modes A to D.
        nssai_inclusion_mode: u8 = nssai_inclusion_mode,
        negotiated_drx: u8 = negotiated_drx_parameters,
        eps_bearer_status: SessionSet = eps_bearer_context_status,
        negotiated_nb_drx: Vec<u8> = negotiated_nb_n1_mode_drx_parameters,
        radio_capability_id: Vec<u8> = ue_radio_capability_id,
        delete_radio_capability_ids: bool = ue_radio_capability_id_deletion_indication,
        pending_nssai: Nssai = pending_nssai,
        extended_rejected_nssai: Vec<RejectedSlices> = extended_rejected_nssai,
        nssrg: Vec<SliceGroups> = nssrg_information,
    }

    /// 8.2.8.
    RegistrationComplete = RegistrationComplete(NasRegistrationComplete) () {}

    /// 8.2.9.
    RegistrationReject = RegistrationReject(NasRegistrationReject) (cause: Cause = fgmm_cause) {
        t3346: GprsTimer2 = t3346_value,
        t3502: GprsTimer2 = t3502_value,
        eap: Vec<u8> = eap_message,
        rejected_nssai: Vec<RejectedSlice> = rejected_nssai,
        extended_rejected_nssai: Vec<RejectedSlices> = extended_rejected_nssai,
    }

    /// 8.2.12: from the UE.
    DeregistrationRequest = DeregistrationRequestUeOriginating(NasDeregistrationRequestUeOriginating) (
        deregistration_type: DeregistrationType = de_registration_type,
        ngksi: KeySetId = ngksi,
        identity: MobileIdentity = fgs_mobile_identity,
    ) {}

    /// 8.2.13: from the network.
    DeregistrationAccept = DeregistrationAcceptUeOriginating(NasDeregistrationAcceptUeOriginating) () {}

    /// 8.2.14: from the network.
    NetworkDeregistrationRequest = DeregistrationRequestUeTerminated(NasDeregistrationRequestUeTerminated) (
        deregistration_type: DeregistrationType = de_registration_type,
    ) {
        cause: Cause = fgmm_cause,
        t3346: GprsTimer2 = t3346_value,
        rejected_nssai: Vec<RejectedSlice> = rejected_nssai,
        extended_rejected_nssai: Vec<RejectedSlices> = extended_rejected_nssai,
    }

    /// 8.2.15: from the UE.
    NetworkDeregistrationAccept = DeregistrationAcceptUeTerminated(NasDeregistrationAcceptUeTerminated) () {}

    /// 8.2.16.
    ServiceRequest = ServiceRequest(NasServiceRequest) (
        ngksi: KeySetId = ngksi,
        service_type: ServiceType = service_type,
        s_tmsi: STmsi = fg_s_tmsi,
    ) {
        uplink_data_status: SessionSet = uplink_data_status,
        session_status: SessionSet = pdu_session_status,
        allowed_session_status: SessionSet = allowed_pdu_session_status,
        /// The whole message, ciphered (4.4.6).
        container: Vec<u8> = nas_message_container,
        request_type: Vec<u8> = ue_request_type,
        paging_restriction: Vec<u8> = paging_restriction,
    }

    /// 8.2.17.
    ServiceAccept = ServiceAccept(NasServiceAccept) () {
        session_status: SessionSet = pdu_session_status,
        reactivation_result: SessionSet = pdu_session_reactivation_result,
        eap: Vec<u8> = eap_message,
    }

    /// 8.2.18.
    ServiceReject = ServiceReject(NasServiceReject) (cause: Cause = fgmm_cause) {
        session_status: SessionSet = pdu_session_status,
        t3346: GprsTimer2 = t3346_value,
        eap: Vec<u8> = eap_message,
    }

    /// 8.2.19.
    ConfigurationUpdateCommand = ConfigurationUpdateCommand(NasConfigurationUpdateCommand) () {
        indication: UpdateIndication = configuration_update_indication,
        guti: Guti = fg_guti,
        tai_list: TaiList = tai_list,
        allowed_nssai: Nssai = allowed_nssai,
        service_area: ServiceAreaList = service_area_list,
        full_name: NetworkName = full_name_for_network,
        short_name: NetworkName = short_name_for_network,
        time_zone: TimeZone = local_time_zone,
        time: NetworkTime = universal_time_and_local_time_zone,
        /// Hours: 0, 1 or 2.
        daylight_saving: u8 = network_daylight_saving_time,
        mico: MicoIndication = mico_indication,
        slicing_indication: SlicingIndication = network_slicing_indication,
        configured_nssai: Nssai = configured_nssai,
        rejected_nssai: Vec<RejectedSlice> = rejected_nssai,
        radio_capability_id: Vec<u8> = ue_radio_capability_id,
        delete_radio_capability_ids: bool = ue_radio_capability_id_deletion_indication,
        extended_rejected_nssai: Vec<RejectedSlices> = extended_rejected_nssai,
        nssrg: Vec<SliceGroups> = nssrg_information,
    }

    /// 8.2.20.
    ConfigurationUpdateComplete = ConfigurationUpdateComplete(NasConfigurationUpdateComplete) () {}

    /// 8.2.1.
    AuthenticationRequest = AuthenticationRequest(NasAuthenticationRequest) (
        ngksi: KeySetId = ngksi,
        abba: Vec<u8> = abba,
    ) {
        rand: [u8; 16] = authentication_parameter_rand,
        autn: [u8; 16] = authentication_parameter_autn,
        eap: Vec<u8> = eap_message,
    }

    /// 8.2.2.
    AuthenticationResponse = AuthenticationResponse(NasAuthenticationResponse) () {
        res_star: [u8; 16] = authentication_response_parameter,
        eap: Vec<u8> = eap_message,
    }

    /// 8.2.5.
    AuthenticationReject = AuthenticationReject(NasAuthenticationReject) () {
        eap: Vec<u8> = eap_message,
    }

    /// 8.2.4.
    AuthenticationFailure = AuthenticationFailure(NasAuthenticationFailure) (
        cause: Cause = fgmm_cause,
    ) {
        auts: [u8; 14] = authentication_failure_parameter,
    }

    /// 8.2.3.
    AuthenticationResult = AuthenticationResult(NasAuthenticationResult) (
        ngksi: KeySetId = ngksi,
        eap: Vec<u8> = eap_message,
    ) {
        abba: Vec<u8> = abba,
    }

    /// 8.2.21.
    IdentityRequest = IdentityRequest(NasIdentityRequest) (
        identity_type: IdentityType = identity_type,
    ) {}

    /// 8.2.22.
    IdentityResponse = IdentityResponse(NasIdentityResponse) (
        identity: MobileIdentity = mobile_identity,
    ) {}

    /// 8.2.25.
    SecurityModeCommand = SecurityModeCommand(NasSecurityModeCommand) (
        algorithms: Algorithms = selected_nas_security_algorithms,
        ngksi: KeySetId = ngksi,
        replayed_capability: SecurityCapability = replayed_ue_security_capabilities,
    ) {
        imeisv_request: bool = imeisv_request,
        eps_algorithms: Algorithms = selected_eps_nas_security_algorithms,
        additional_information: SecurityInformation = additional_5g_security_information,
        eap: Vec<u8> = eap_message,
        abba: Vec<u8> = abba,
        replayed_s1_capability: Vec<u8> = replayed_s1_ue_security_capabilities,
    }

    /// 8.2.26.
    SecurityModeComplete = SecurityModeComplete(NasSecurityModeComplete) () {
        imeisv: MobileIdentity = imeisv,
        /// The whole initial message, plain.
        container: Vec<u8> = nas_message_container,
    }

    /// 8.2.27.
    SecurityModeReject = SecurityModeReject(NasSecurityModeReject) (cause: Cause = fgmm_cause) {}

    /// 8.2.31.
    SliceAuthenticationCommand = NetworkSliceSpecificAuthenticationCommand(NasNetworkSliceSpecificAuthenticationCommand) (
        slice: SNssai = s_nssai,
        eap: Vec<u8> = eap_message,
    ) {}

    /// 8.2.32.
    SliceAuthenticationComplete = NetworkSliceSpecificAuthenticationComplete(NasNetworkSliceSpecificAuthenticationComplete) (
        slice: SNssai = s_nssai,
        eap: Vec<u8> = eap_message,
    ) {}

    /// 8.2.33.
    SliceAuthenticationResult = NetworkSliceSpecificAuthenticationResult(NasNetworkSliceSpecificAuthenticationResult) (
        slice: SNssai = s_nssai,
        eap: Vec<u8> = eap_message,
    ) {}

    /// 8.2.29.
    MobilityStatus = FiveGmmStatus(NasFGmmStatus) (cause: Cause = fgmm_cause) {}

    /// 8.2.10.
    UlNasTransport = UlNasTransport(NasUlNasTransport) (
        payload_type: PayloadType = payload_container_type,
        payload: Vec<u8> = payload_container,
    ) {
        session: u8 = pdu_session_id,
        old_session: u8 = old_pdu_session_id,
        request_type: RequestType = request_type,
        slice: SNssai = s_nssai,
        dnn: Dnn = dnn,
    }

    /// 8.2.11.
    DlNasTransport = DlNasTransport(NasDlNasTransport) (
        payload_type: PayloadType = payload_container_type,
        payload: Vec<u8> = payload_container,
    ) {
        session: u8 = pdu_session_id,
        cause: Cause = fgmm_cause,
        back_off: GprsTimer3 = back_off_timer_value,
    }
}

impl RegistrationRequest {
    /// The message with only the IEs that may be sent without ciphering (4.4.6).
    #[must_use]
    pub fn cleartext(&self) -> Self {
        Self {
            security_capability: self.security_capability.clone(),
            ue_status: self.ue_status,
            additional_guti: self.additional_guti,
            eps_container: self.eps_container.clone(),
            ..Self::new(self.registration_type, self.ngksi, self.identity.clone())
        }
    }
}

impl ServiceRequest {
    /// The message with only the IEs that may be sent without ciphering (4.4.6).
    #[must_use]
    pub fn cleartext(&self) -> Self {
        Self::new(self.ngksi, self.service_type, self.s_tmsi)
    }
}

impl ConfigurationUpdateCommand {
    /// Sets "acknowledgement requested".
    #[must_use]
    pub fn acknowledge(mut self) -> Self {
        self.indication = Some(self.indication.unwrap_or_default().with_acknowledgement(true));
        self
    }

    /// Sets "registration requested".
    #[must_use]
    pub fn register(mut self) -> Self {
        self.indication = Some(self.indication.unwrap_or_default().with_registration(true));
        self
    }

    /// Sets "network slicing subscription changed".
    #[must_use]
    pub fn subscription_changed(self) -> Self {
        self.slicing_indication(SlicingIndication::default().with_subscription_changed(true))
    }
}

impl SecurityModeCommand {
    /// Sets "retransmission of the initial NAS message requested".
    #[must_use]
    pub fn retransmit_initial_message(mut self) -> Self {
        let information = self.additional_information.unwrap_or_default();
        self.additional_information = Some(information.with_retransmit_initial_message(true));
        self
    }
}

macro_rules! carries_session_messages {
    ($($transport:ident),*) => {$(
        impl $transport {
            /// The transport of a 5GSM message, with its PDU session identity.
            pub fn carrying(message: &SessionMessage) -> Result<Self, Error> {
                let transport = Self::new(PayloadType::SESSION_MANAGEMENT, message.encode()?);
                Ok(transport.session(message.session))
            }

            /// The 5GSM message inside; `None` if the payload is of another type.
            pub fn session_message(&self) -> Option<Result<SessionMessage, Error>> {
                (self.payload_type == PayloadType::SESSION_MANAGEMENT)
                    .then(|| SessionMessage::decode(&self.payload))
            }
        }
    )*};
}

carries_session_messages!(UlNasTransport, DlNasTransport);
