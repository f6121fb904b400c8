//! What kind of UE the reference UE is.

use nrss_nas::{HomeNetworkKey, Usim};
use serde::{Deserialize, Serialize};

use crate::{Act, Fault};

/// The choices that the specifications leave to a UE, and the faults that this one has.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The NR bands that it searches and declares.
    pub bands: Vec<u16>,
    pub new_plmn_registration: NewPlmnRegistration,
    pub pdu_sessions: SessionPolicy,
    /// Whether it does, at seeded moments, what handsets do unasked.
    pub phone_like: bool,
    /// Whether it leaves a network that offers no IMS voice (TS 24.501 4.3.2).
    pub voice_centric: bool,
    /// Whether it opens a session on the DNN `ims` and registers there, over IPsec. If it is voice
    /// centric, it then leaves a network in which that fails.
    pub ims: bool,
    /// Whether its SIP goes over TCP, in place of UDP.
    pub ims_over_tcp: bool,
    pub faults: Vec<Fault>,
    pub acts: Vec<Act>,
    /// Whether it reports a time zone only if that differs from the last (TS 27.007 8.41).
    pub zone_only_on_change: bool,
    /// Whether `+CTZE` gives universal time in place of local time.
    pub zone_with_universal_time: bool,
    /// The name on its card, which `+COPS` shows in place of the network's (TS 22.101 A.3).
    pub card_network_name: Option<String>,
    /// Whether it answers `+C5GNSSAIRDP` with nothing but `OK`.
    pub hides_slices: bool,
    /// Whether it accepts a measurement configuration and then sends no report.
    pub no_measurement_reports: bool,
    /// Whether it requests all of its allowed NSSAI, whatever the NSSRG information says of it.
    pub requests_whole_allowed_nssai: bool,
    /// How long each answer to an AT command takes.
    pub at_delay_ms: u32,
    /// Whether its first PDU session is IPv4v6, as that of a phone-like UE always is.
    pub ipv6: bool,
    /// Whether it sends bursts of packets at seeded moments, from idle mode too.
    pub background_traffic: bool,
    /// Whether it sets its uplink power by the path loss that it measures, and obeys TPC commands.
    /// Otherwise every subcarrier goes out at one level.
    pub power_control: bool,
    /// Whether it asks for SMS over NAS.
    pub sms: bool,
    /// Whether it probes a new data session, and recovers from data that goes unanswered.
    pub checks_connectivity: bool,
    /// Whether it leaves the messages of TS 38.509 unanswered.
    pub ignores_test_mode: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            bands: vec![78, 3, 1, 5, 7, 8, 20, 28, 41, 66, 71, 77],
            new_plmn_registration: NewPlmnRegistration::Mobility,
            pdu_sessions: SessionPolicy::SameConnection,
            phone_like: false,
            voice_centric: false,
            ims: false,
            ims_over_tcp: false,
            faults: Vec::new(),
            acts: Vec::new(),
            zone_only_on_change: false,
            zone_with_universal_time: false,
            card_network_name: None,
            hides_slices: false,
            requests_whole_allowed_nssai: false,
            no_measurement_reports: false,
            at_delay_ms: 0,
            ipv6: false,
            background_traffic: false,
            power_control: false,
            sms: true,
            checks_connectivity: false,
            ignores_test_mode: false,
        }
    }
}

impl Settings {
    pub fn has(&self, fault: Fault) -> bool {
        self.faults.contains(&fault)
    }
}

/// How a registered UE registers on a PLMN that is not equivalent to its last one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum NewPlmnRegistration {
    Mobility,
    Initial,
}

/// When the UE opens its PDU sessions after an initial registration.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SessionPolicy {
    /// On the connection of the registration, for which it asks with "follow-on request".
    SameConnection,
    /// With a service request, once that connection has been released.
    NewConnection,
    /// Only on `AT+CGACT`.
    OnRequest,
}

/// All that a UE is built from.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Setup {
    pub usim: Usim,
    /// The key that conceals the SUPI; `None` is the null scheme.
    pub suci_key: Option<HomeNetworkKey>,
    pub settings: Settings,
    /// What [`crate::Ue::memory`] gave; `None` for a UE that has never been on.
    pub memory: Option<String>,
    pub seed: u64,
}

impl Setup {
    pub fn new(usim: Usim, settings: Settings, seed: u64) -> Self {
        Self { usim, settings, seed, ..Self::default() }
    }
}
