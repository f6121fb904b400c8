//! 5GSM messages (TS 24.501 8.3).

use std::net::{Ipv4Addr, Ipv6Addr};

use super::{Nas5gsmMessage, SessionBody};
use crate::ie::*;

messages! {
    SessionBody = Nas5gsmMessage;

    /// 8.3.1.
    PduSessionEstablishmentRequest = PduSessionEstablishmentRequest(NasPduSessionEstablishmentRequest) (
        /// Uplink and downlink; FF is the full rate.
        integrity_rate: [u8; 2] = integrity_protection_maximum_data_rate,
    ) {
        session_type: SessionType = pdu_session_type,
        ssc_mode: u8 = ssc_mode,
        capability: Vec<u8> = fgsm_capability,
        always_on: bool = always_on_pdu_session_requested,
        options: ProtocolOptions = extended_protocol_configuration_options,
    }

    /// 8.3.2.
    PduSessionEstablishmentAccept = PduSessionEstablishmentAccept(NasPduSessionEstablishmentAccept) (
        session_type: SessionType = selected_pdu_session_type,
        ssc_mode: u8 = selected_ssc_mode,
        qos_rules: Vec<u8> = authorized_qos_rules,
        ambr: [u8; 6] = session_ambr,
    ) {
        cause: SessionCause = fgsm_cause,
        address: PduAddress = pdu_address,
        slice: SNssai = s_nssai,
        always_on: bool = always_on_pdu_session_indication,
        eap: Vec<u8> = eap_message,
        qos_flows: Vec<u8> = authorized_qos_flow_descriptions,
        options: ProtocolOptions = extended_protocol_configuration_options,
        dnn: Dnn = dnn,
    }

    /// 8.3.3.
    PduSessionEstablishmentReject = PduSessionEstablishmentReject(NasPduSessionEstablishmentReject) (
        cause: SessionCause = fgsm_cause,
    ) {
        back_off: GprsTimer3 = back_off_timer_value,
    }

    /// 8.3.4.
    PduSessionAuthenticationCommand = PduSessionAuthenticationCommand(NasPduSessionAuthenticationCommand) (
        eap: Vec<u8> = eap_message,
    ) {}

    /// 8.3.5.
    PduSessionAuthenticationComplete = PduSessionAuthenticationComplete(NasPduSessionAuthenticationComplete) (
        eap: Vec<u8> = eap_message,
    ) {}

    /// 8.3.6.
    PduSessionAuthenticationResult = PduSessionAuthenticationResult(NasPduSessionAuthenticationResult) () {
        eap: Vec<u8> = eap_message,
    }

    /// 8.3.7.
    PduSessionModificationRequest = PduSessionModificationRequest(NasPduSessionModificationRequest) () {
        cause: SessionCause = fgsm_cause,
        always_on: bool = always_on_pdu_session_requested,
        qos_rules: Vec<u8> = requested_qos_rules,
        qos_flows: Vec<u8> = requested_qos_flow_descriptions,
        options: ProtocolOptions = extended_protocol_configuration_options,
    }

    /// 8.3.8.
    PduSessionModificationReject = PduSessionModificationReject(NasPduSessionModificationReject) (
        cause: SessionCause = fgsm_cause,
    ) {}

    /// 8.3.9.
    PduSessionModificationCommand = PduSessionModificationCommand(NasPduSessionModificationCommand) () {
        cause: SessionCause = fgsm_cause,
        ambr: [u8; 6] = session_ambr,
        always_on: bool = always_on_pdu_session_indication,
        qos_rules: Vec<u8> = authorized_qos_rules,
        qos_flows: Vec<u8> = authorized_qos_flow_descriptions,
        options: ProtocolOptions = extended_protocol_configuration_options,
    }

    /// 8.3.10.
    PduSessionModificationComplete = PduSessionModificationComplete(NasPduSessionModificationComplete) () {}

    /// 8.3.11.
    PduSessionModificationCommandReject = PduSessionModificationCommandReject(NasPduSessionModificationCommandReject) (
        cause: SessionCause = fgsm_cause,
    ) {}

    /// 8.3.12.
    PduSessionReleaseRequest = PduSessionReleaseRequest(NasPduSessionReleaseRequest) () {
        cause: SessionCause = fgsm_cause,
    }

    /// 8.3.13.
    PduSessionReleaseReject = PduSessionReleaseReject(NasPduSessionReleaseReject) (
        cause: SessionCause = fgsm_cause,
    ) {}

    /// 8.3.14.
    PduSessionReleaseCommand = PduSessionReleaseCommand(NasPduSessionReleaseCommand) (
        cause: SessionCause = fgsm_cause,
    ) {
        back_off: GprsTimer3 = back_off_timer_value,
        eap: Vec<u8> = eap_message,
    }

    /// 8.3.15.
    PduSessionReleaseComplete = PduSessionReleaseComplete(NasPduSessionReleaseComplete) () {
        cause: SessionCause = fgsm_cause,
    }

    /// 8.3.16.
    SessionStatus = FiveGsmStatus(NasFGsmStatus) (cause: SessionCause = fgsm_cause) {}
}

/// What a network gives a PDU session, whichever type the UE asks for.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SessionGrant {
    pub ipv4: Ipv4Addr,
    /// The interface identifier, for IPv6.
    pub interface: [u8; 8],
    pub dns: (Ipv4Addr, Ipv6Addr),
    /// The value of the session-AMBR IE (9.11.4.14).
    pub ambr: [u8; 6],
    pub five_qi: u8,
}

impl SessionGrant {
    pub fn new(
        ipv4: Ipv4Addr,
        interface: [u8; 8],
        dns: (Ipv4Addr, Ipv6Addr),
        ambr: [u8; 6],
        five_qi: u8,
    ) -> Self {
        Self { ipv4, interface, dns, ambr, five_qi }
    }
}

impl PduSessionEstablishmentAccept {
    /// The QoS flow of the default rule in [`Self::answering`], which the session's DRB must carry.
    pub const DEFAULT_QFI: u8 = 1;

    /// Grants `request` as it was asked for (6.4.1.3): its type and SSC mode, one QoS flow for all
    /// packets, and the DNS servers.
    pub fn answering(request: &PduSessionEstablishmentRequest, grant: &SessionGrant) -> Self {
        const QFI: u8 = PduSessionEstablishmentAccept::DEFAULT_QFI;
        // 9.11.4.13: create default rule 1 with precedence 255, and one match-all filter or none.
        const MATCH_ALL: &[u8] = &[1, 0, 6, 0x31, 0x31, 1, 1, 255, QFI];
        const NO_FILTER: &[u8] = &[1, 0, 3, 0x30, 255, QFI];

        let asked = request.session_type.unwrap_or(SessionType::IPV4);
        let address = match asked {
            SessionType::IPV4 => Some(PduAddress::Ipv4(grant.ipv4)),
            SessionType::IPV6 => Some(PduAddress::Ipv6(grant.interface)),
            SessionType::UNSTRUCTURED | SessionType::ETHERNET => None,
            // 9.11.4.11: unused values mean IPv4v6.
            _ => Some(PduAddress::Ipv4v6(grant.interface, grant.ipv4)),
        };
        let rule = if asked == SessionType::UNSTRUCTURED { NO_FILTER } else { MATCH_ALL };
        // SSC mode 3 is for IP alone.
        let ssc_modes = 1..=if address.is_some() { 3 } else { 2 };
        let ssc_mode =
            request.ssc_mode.map(|mode| mode & 7).filter(|mode| ssc_modes.contains(mode));
        let session_type = address.map_or(asked, PduAddress::session_type);
        let options = request.options.as_ref().map(|asked| asked.answer(grant.dns.0, grant.dns.1));
        Self {
            address,
            // A request for an always-on session is answered either way.
            always_on: request.always_on.filter(|asked| *asked).map(|_| false),
            options: options.filter(|options| !options.0.is_empty()),
            ..Self::new(session_type, ssc_mode.unwrap_or(1), rule, grant.ambr)
        }
        .qos_flows([QFI, 0x20, 0x41, 1, 1, grant.five_qi])
    }

    /// [`Self::answering`] with example values, for a program that has no network of its own: an
    /// address made from `session`, and DNS servers from the ranges for documentation.
    pub fn granting(
        request: &PduSessionEstablishmentRequest,
        session: u8,
        slice: impl Into<SNssai>,
        dnn: impl Into<Dnn>,
    ) -> Self {
        let (dnn, host) = (dnn.into(), session.saturating_add(1));
        let example = SessionGrant {
            ipv4: Ipv4Addr::new(10, 45, 0, host),
            interface: u64::from(host).to_be_bytes(),
            dns: (Ipv4Addr::new(192, 0, 2, 53), Ipv6Addr::new(0x2001, 0xDB8, 0, 0, 0, 0, 0, 0x53)),
            ambr: [5, 0, 4, 5, 0, 4],
            five_qi: if dnn.0.eq_ignore_ascii_case("ims") { 5 } else { 9 },
        };
        Self::answering(request, &example).slice(slice).dnn(dnn)
    }
}
