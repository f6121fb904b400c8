//! The UE file: a device's USIM, declared capabilities, parameters and controls.

use serde::{Deserialize, Serialize};

use super::control::ControlSettings;
use super::source::FORMAT;
use super::usim::{Subscription, UsimSettings};
use super::values::AlgorithmNumber;

/// One file of `ue-files/`, merged over those that it extends.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct UeFile {
    format: u32,
    #[serde(skip_serializing)]
    extends: Option<String>,
    pub(crate) description: String,
    pub(crate) usim: UsimSettings,
    pub(crate) pics: Pics,
    pub(crate) pixit: Pixit,
    pub(crate) timing: Timing,
    /// Departures from the specification that the verdicts are to overlook.
    pub(crate) allow: Vec<Allowance>,
    /// Other readings of a case than its default one.
    pub(crate) readings: Vec<Reading>,
    pub(crate) control: ControlSettings,
    /// How the reference UE behaves, where it is the device.
    pub(crate) reference: nrss_ue::Settings,
}

impl Default for UeFile {
    fn default() -> Self {
        Self {
            format: FORMAT,
            extends: None,
            description: String::new(),
            usim: UsimSettings::default(),
            pics: Pics::default(),
            pixit: Pixit::default(),
            timing: Timing::default(),
            allow: Vec::new(),
            readings: Vec::new(),
            control: ControlSettings::default(),
            reference: nrss_ue::Settings::default(),
        }
    }
}

impl UeFile {
    /// Checks the values against each other, and gives the subscriber that they describe.
    pub(super) fn check(&self) -> Result<Subscription, String> {
        if !(4..=16).contains(&self.pixit.res_length) {
            return Err("px_NAS_5GC_XRES_Length is 4 to 16 octets".to_owned());
        }
        if self
            .pics
            .sessions_on_same_connection
            .saturating_add(self.pics.sessions_on_new_connection)
            > 15
        {
            return Err(
                "a UE has at most 15 PDU sessions, and pc_noOf_PDUs… add up to more".to_owned()
            );
        }
        if self.pixit.nas_integrity.0 == 0 || self.pixit.rrc_integrity.0 == 0 {
            return Err("NIA0 is for emergency calls only, and a UE refuses it (TS 33.501 5.2.3)"
                .to_owned());
        }
        self.control.check()?;
        self.usim.subscription(self.pixit.res_length)
    }
}

/// What the UE declares that it can do, under the names of TS 38.508-2.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Pics {
    #[serde(rename = "pc_noOf_PDUsSameConnection")]
    pub(crate) sessions_on_same_connection: u8,
    #[serde(rename = "pc_noOf_PDUsNewConnection")]
    pub(crate) sessions_on_new_connection: u8,
    /// Whether the UE de-registers when it is switched off, rather than just losing power.
    #[serde(rename = "pc_SwitchOnOff")]
    pub(crate) switch_on_off: bool,
    #[serde(rename = "pc_5GC_NSSRG")]
    pub(crate) nssrg: bool,
    #[serde(rename = "pc_MICO_Mode")]
    pub(crate) mico: bool,
    /// Whether the UE has NEA3 and NIA3, which are optional.
    #[serde(rename = "pc_ZUC")]
    pub(crate) zuc: bool,
    /// Whether the UE can register over a WLAN and an N3IWF. The name is ours.
    #[serde(rename = "pc_WLAN")]
    pub(crate) wlan: bool,
    #[serde(rename = "pc_5GC_RACS")]
    pub(crate) racs: bool,
    #[serde(rename = "pc_5GC_RACS_Manufacturer_URCID")]
    pub(crate) manufacturer_capability_id: bool,
    /// Slice authentication by EAP-AKA'. The name is ours.
    #[serde(rename = "pc_5GC_NSSAA")]
    pub(crate) nssaa: bool,
    /// The extended rejected NSSAI, and T3526. The name is ours.
    #[serde(rename = "pc_5GC_NSAC")]
    pub(crate) nsac: bool,
    /// It is set up to send and receive SMS over NAS. The name is ours.
    #[serde(rename = "pc_SMS_over_NAS")]
    pub(crate) sms: bool,
    /// Whether the user can open PDU sessions beside those of the registration.
    #[serde(rename = "pc_Additional_PDU_establishment")]
    pub(crate) additional_session: bool,
    #[serde(rename = "pc_5GC_PDU_EAP_AKA_Prime")]
    pub(crate) session_eap: bool,
    /// Whether the user can ask for another quality of service. The name is ours.
    #[serde(rename = "pc_5GC_PDU_Modification")]
    pub(crate) session_modification: bool,
}

impl Default for Pics {
    fn default() -> Self {
        Self {
            sessions_on_same_connection: 1,
            sessions_on_new_connection: 0,
            switch_on_off: true,
            nssrg: false,
            mico: false,
            zuc: true,
            wlan: false,
            racs: false,
            manufacturer_capability_id: false,
            nssaa: false,
            nsac: false,
            sms: false,
            additional_session: false,
            session_eap: false,
            session_modification: false,
        }
    }
}

/// The parameters of a run, under the names of TS 38.523-3.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Pixit {
    #[serde(rename = "px_NAS_5GC_CipheringAlgorithm")]
    pub(crate) nas_ciphering: AlgorithmNumber,
    #[serde(rename = "px_NAS_5GC_IntegrityAlgorithm")]
    pub(crate) nas_integrity: AlgorithmNumber,
    #[serde(rename = "px_NR_CipheringAlgorithm")]
    pub(crate) rrc_ciphering: AlgorithmNumber,
    #[serde(rename = "px_NR_IntegrityProtAlgorithm")]
    pub(crate) rrc_integrity: AlgorithmNumber,
    /// How many octets of RES a card with the XOR algorithm returns.
    #[serde(rename = "px_NAS_5GC_XRES_Length")]
    pub(crate) res_length: u8,
    /// How the generic procedures authenticate.
    #[serde(rename = "px_NAS_5GC_AuthenticationType")]
    pub(crate) authentication: AuthenticationType,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum AuthenticationType {
    #[serde(rename = "5g-aka")]
    Aka,
    #[serde(rename = "eap-aka")]
    EapAka,
}

impl Default for Pixit {
    fn default() -> Self {
        let aes = AlgorithmNumber(2);
        Self {
            nas_ciphering: aes,
            nas_integrity: aes,
            rrc_ciphering: aes,
            rrc_integrity: aes,
            res_length: 16,
            authentication: AuthenticationType::Aka,
        }
    }
}

/// How long to wait where no specification sets a limit.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Timing {
    /// For the UE to start up or find a new cell, and connect.
    pub(crate) search_seconds: u16,
    /// For an answer on a cell that the UE already has.
    pub(crate) response_seconds: u16,
}

impl Default for Timing {
    fn default() -> Self {
        Self { search_seconds: 120, response_seconds: 8 }
    }
}

/// A known departure of a UE from the specification. Each use is listed in the results.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Allowance {
    /// IEs that need ciphering stand in the clear part of an initial message (TS 24.501 4.4.6).
    NonCleartextIes,
    /// An initial message does not name the keys that protect it (TS 24.501 4.4.2.5).
    WrongNgksi,
    /// SECURITY MODE COMPLETE lacks the initial message that it must carry (TS 24.501 5.4.2.3).
    NoReplayedRequest,
    /// Messages after the security mode exchange are not marked as ciphered (TS 24.501 4.4.5).
    UncipheredHeader,
    /// No DEREGISTRATION REQUEST comes at switch-off (TS 24.501 5.5.2.1).
    NoSwitchOffDeregistration,
    /// The UE does not answer paging, so preambles keep the first connection instead.
    NoPaging,
    /// The UE must not be sent the test messages of TS 38.509, so its slices cannot be deleted.
    NoTestMode,
    /// The UE keeps no 5G-GUTI or keys across switch-off (TS 24.501 annex C).
    NoStorage,
    /// A case may leave in the UE what its controls cannot undo, such as a forbidden PLMN.
    LastingChanges,
}

/// A reading of a case whose printed text contradicts itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Reading {
    /// What is left of another PLMN's slices at step 68 is only a finding, as in TS 38.523-3.
    #[serde(rename = "9.1.4.1-as-suite")]
    LeftoverSlicesAsSuite,
    /// Step 20 gives a configured NSSAI, as the test purpose says, in place of an allowed one.
    #[serde(rename = "9.1.13.2-as-intended")]
    NssrgAsIntended,
    /// Step 18 is a de-registration by the network, so that steps 19 and 27 hold as printed.
    #[serde(rename = "9.2.5.1.2-strict")]
    NssaiWithoutSwitchOff,
    /// Step 35 gives one TAI, as non-3GPP access has.
    #[serde(rename = "9.2.5.1.2-one-tai")]
    NssaiOneTai,
}
