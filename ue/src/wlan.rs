//! The seam between the UE's NAS and untrusted non-3GPP access (TS 24.502).

use nrss_identity::Plmn;
use nrss_nas::Key;
use nrss_wlan::AnParameters;

/// What NAS asks of the N3IWF client.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum WlanRequest {
    /// Sets up the IKE SA, with this initial NAS message in EAP-5G.
    Connect {
        nas: Vec<u8>,
        parameters: AnParameters,
    },
    Nas(Vec<u8>),
    /// K_N3IWF. It follows the NAS message that it is derived from, and replaces any earlier one.
    Key(Key),
    /// Deletes the IKE SA. No [`WlanIndication::Released`] is expected.
    Release,
    Data {
        session: u8,
        sdu: Vec<u8>,
    },
}

/// What the N3IWF client tells NAS.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum WlanIndication {
    /// The PLMN whose N3IWF can be reached, or `None` without an access point.
    Available(Option<Plmn>),
    Nas(Vec<u8>),
    /// The IKE SA is gone, or could not be set up.
    Released,
    /// This PDU session has got a child SA.
    UserPlane(u8),
    Data {
        session: u8,
        sdu: Vec<u8>,
    },
}
