//! The small IEs of 5GMM (TS 24.501 9.11.3).

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Ie, take, write_set};

/// The access that a NAS connection runs over.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Access {
    ThreeGpp,
    NonThreeGpp,
}

impl Access {
    pub const ALL: [Self; 2] = [Self::ThreeGpp, Self::NonThreeGpp];
}

code! {
    /// One access or both (TS 24.501 9.11.3.6, 9.11.3.20).
    AccessType & 0x03 {
        THREE_GPP = 1 "3GPP access",
        NON_THREE_GPP = 2 "non-3GPP access",
        BOTH = 3 "3GPP and non-3GPP access",
    }
}

impl AccessType {
    pub fn includes(self, access: Access) -> bool {
        self.0 & Self::from(access).0 != 0
    }
}

impl From<Access> for AccessType {
    fn from(access: Access) -> Self {
        match access {
            Access::ThreeGpp => Self::THREE_GPP,
            Access::NonThreeGpp => Self::NON_THREE_GPP,
        }
    }
}

code! {
    /// An ngKSI (TS 24.501 9.11.3.32). 0 to 6 are native contexts, and 8 to 14 mapped ones.
    KeySetId & 0x0F {
        NONE = 7 "no key",
    }
}

impl KeySetId {
    /// Whether it says that there is no key. The type flag has no meaning beside that.
    pub fn is_none(self) -> bool {
        self.0 & 7 == Self::NONE.0
    }

    /// The next native identifier. It is never [`Self::NONE`], and it follows that with 0.
    #[must_use]
    pub fn next(self) -> Self {
        Self(if self.0 & 7 >= 6 { 0 } else { (self.0 & 7) + 1 })
    }
}

code! {
    /// What a REGISTRATION REQUEST is for.
    RegistrationKind & 0x07 {
        INITIAL = 1 "initial registration",
        MOBILITY = 2 "mobility registration updating",
        PERIODIC = 3 "periodic registration updating",
        EMERGENCY = 4 "emergency registration",
    }
}

/// The 5GS registration type (TS 24.501 9.11.3.7).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RegistrationType {
    pub kind: RegistrationKind,
    pub follow_on: bool,
}

impl From<RegistrationKind> for RegistrationType {
    fn from(kind: RegistrationKind) -> Self {
        Self { kind, follow_on: false }
    }
}

impl Ie for RegistrationType {
    fn to_octets(&self) -> Vec<u8> {
        vec![u8::from(self.follow_on) << 3 | self.kind.0 & 7]
    }

    fn from_octets(mut octets: &[u8]) -> Option<Self> {
        let [octet] = take(&mut octets)?;
        Some(Self { kind: RegistrationKind(octet & 7), follow_on: octet & 8 != 0 })
    }
}

flags! {
    /// The 5GS registration result (TS 24.501 9.11.3.6).
    RegistrationResult {
        three_gpp / with_three_gpp = (0, 1),
        non_three_gpp / with_non_three_gpp = (0, 2),
        sms_allowed / with_sms_allowed = (0, 4),
        nssaa_to_be_performed / with_nssaa_to_be_performed = (0, 5),
    }
}

impl From<Access> for RegistrationResult {
    fn from(access: Access) -> Self {
        Self(vec![AccessType::from(access).0])
    }
}

/// The de-registration type (TS 24.501 9.11.3.20).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DeregistrationType {
    pub access: AccessType,
    /// Uplink only.
    pub switch_off: bool,
    /// Downlink only.
    pub reregistration_required: bool,
}

impl From<Access> for DeregistrationType {
    fn from(access: Access) -> Self {
        Self { access: access.into(), switch_off: false, reregistration_required: false }
    }
}

impl Ie for DeregistrationType {
    fn to_octets(&self) -> Vec<u8> {
        let flags = u8::from(self.switch_off) << 3 | u8::from(self.reregistration_required) << 2;
        vec![flags | self.access.0 & 3]
    }

    fn from_octets(mut octets: &[u8]) -> Option<Self> {
        let [octet] = take(&mut octets)?;
        let (switch_off, reregistration_required) = (octet & 8 != 0, octet & 4 != 0);
        Some(Self { access: AccessType(octet & 3), switch_off, reregistration_required })
    }
}

code! {
    /// The service type (TS 24.501 9.11.3.50).
    ServiceType & 0x0F {
        SIGNALLING = 0 "signalling",
        DATA = 1 "data",
        MOBILE_TERMINATED = 2 "mobile terminated services",
        EMERGENCY = 3 "emergency services",
        EMERGENCY_FALLBACK = 4 "emergency services fallback",
        HIGH_PRIORITY = 5 "high priority access",
        ELEVATED_SIGNALLING = 6 "elevated signalling",
    }
}

code! {
    /// The UE's usage setting (TS 24.501 9.11.3.55).
    UsageSetting & 0x01 {
        VOICE_CENTRIC = 0 "voice centric",
        DATA_CENTRIC = 1 "data centric",
    }
}

code! {
    /// The payload container type (TS 24.501 9.11.3.40).
    PayloadType & 0x0F {
        SESSION_MANAGEMENT = 1 "N1 SM information",
        SMS = 2 "SMS",
        STEERING = 4 "SOR transparent container",
        UE_POLICY = 5 "UE policy container",
        CIOT_USER_DATA = 8 "CIoT user data container",
        MULTIPLE = 15 "multiple payloads",
    }
}

code! {
    /// The request type (TS 24.501 9.11.3.47).
    RequestType & 0x07 {
        INITIAL = 1 "initial request",
        EXISTING_SESSION = 2 "existing PDU session",
        INITIAL_EMERGENCY = 3 "initial emergency request",
        EXISTING_EMERGENCY = 4 "existing emergency PDU session",
        MODIFICATION = 5 "modification request",
        MULTI_ACCESS = 6 "MA PDU request",
    }
}

flags! {
    /// The 5GMM capability (TS 24.501 9.11.3.1).
    Capability {
        s1_mode / with_s1_mode = (0, 1),
        handover_attach / with_handover_attach = (0, 2),
        nssaa / with_nssaa = (1, 7),
        racs / with_racs = (1, 8),
        extended_rejected_nssai / with_extended_rejected_nssai = (2, 5),
        nssrg / with_nssrg = (4, 1),
    }
}

flags! {
    /// The 5GS network feature support (TS 24.501 9.11.3.5).
    NetworkFeatures {
        ims_voice / with_ims_voice = (0, 1),
        ims_voice_non_3gpp / with_ims_voice_non_3gpp = (0, 2),
        emergency_in_nr / with_emergency_in_nr = (0, 3),
        emergency_in_eutra / with_emergency_in_eutra = (0, 4),
        interworking_without_n26 / with_interworking_without_n26 = (0, 7),
    }
}

flags! {
    /// The configuration update indication (TS 24.501 9.11.3.18).
    UpdateIndication {
        acknowledgement / with_acknowledgement = (0, 1),
        registration / with_registration = (0, 2),
    }
}

flags! {
    /// The MICO indication (TS 24.501 9.11.3.31).
    MicoIndication {
        all_plmn_area / with_all_plmn_area = (0, 1),
        strictly_periodic / with_strictly_periodic = (0, 2),
    }
}

flags! {
    /// The additional 5G security information (TS 24.501 9.11.3.12).
    SecurityInformation {
        horizontal_derivation / with_horizontal_derivation = (0, 1),
        retransmit_initial_message / with_retransmit_initial_message = (0, 2),
    }
}

flags! {
    /// The 5GS update type (TS 24.501 9.11.3.9A).
    UpdateType {
        sms_requested / with_sms_requested = (0, 1),
        radio_capability_update / with_radio_capability_update = (0, 2),
    }
}

/// The UE security capability (TS 24.501 9.11.3.54), kept as received so that it can be replayed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SecurityCapability(pub Vec<u8>);

impl SecurityCapability {
    pub fn supports_ciphering(&self, algorithm: u8) -> bool {
        self.supports(0, algorithm)
    }

    pub fn supports_integrity(&self, algorithm: u8) -> bool {
        self.supports(1, algorithm)
    }

    fn supports(&self, octet: usize, algorithm: u8) -> bool {
        algorithm < 8 && self.0.get(octet).is_some_and(|bits| bits & (0x80 >> algorithm) != 0)
    }
}

impl Ie for SecurityCapability {
    fn to_octets(&self) -> Vec<u8> {
        self.0.clone()
    }

    fn from_octets(octets: &[u8]) -> Option<Self> {
        Some(Self(octets.to_vec()))
    }
}

/// A ciphering and an integrity algorithm, by number (TS 24.501 9.11.3.34): 0 null, 1 SNOW 3G,
/// 2 AES, 3 ZUC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Algorithms {
    pub ciphering: u8,
    pub integrity: u8,
}

impl Ie for Algorithms {
    fn to_octets(&self) -> Vec<u8> {
        vec![self.ciphering << 4 | self.integrity & 0xF]
    }

    fn from_octets(octets: &[u8]) -> Option<Self> {
        octets.first().map(|octet| Self { ciphering: octet >> 4, integrity: octet & 0xF })
    }
}

/// A set of PDU session identities, as in the PDU session status and the uplink data status
/// (TS 24.501 9.11.3.44, 9.11.3.57), or of EPS bearer identities. Bit `n` is identity `n`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct SessionSet(pub u16);

impl SessionSet {
    pub fn contains(self, identity: u8) -> bool {
        identity < 16 && self.0 >> identity & 1 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = u8> {
        (0..16).filter(move |identity| self.contains(*identity))
    }
}

impl FromIterator<u8> for SessionSet {
    fn from_iter<I: IntoIterator<Item = u8>>(identities: I) -> Self {
        Self(identities.into_iter().filter(|id| *id < 16).fold(0, |set, id| set | 1 << id))
    }
}

impl fmt::Display for SessionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_set(f, self.iter())
    }
}

debug_as_display!(SessionSet);

impl Ie for SessionSet {
    fn to_octets(&self) -> Vec<u8> {
        self.0.to_le_bytes().to_vec()
    }

    fn from_octets(mut octets: &[u8]) -> Option<Self> {
        take(&mut octets).map(|bits| Self(u16::from_le_bytes(bits)))
    }
}
