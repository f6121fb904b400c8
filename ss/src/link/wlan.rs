//! WLAN Cell 27, as the profile describes it.

use nrss_link::LinkError;
use nrss_link::wlan::{Carriage, Wlan};
pub(crate) use nrss_link::wlan::{WlanEvent, sockets};
use nrss_wlan::{Endpoint, N3iwfConfig, dns};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::credentials;
pub(crate) use super::credentials::secret_seed;
use crate::config::radio::RadioKind;
use crate::config::wlan::WlanKind;
use crate::config::{Profile, Settings};

/// How the profile carries WLAN Cell 27, or why it cannot.
pub(crate) fn plan(profile: &Profile) -> Result<String, String> {
    let Endpoint { address, ike_port, nat_port } = profile.wlan.endpoint();
    match profile.wlan_kind() {
        WlanKind::None => {
            Err("it needs WLAN Cell 27, and the profile's `wlan.kind` gives no N3IWF".to_owned())
        }
        WlanKind::Simulated => Ok("WLAN Cell 27, simulated".to_owned()),
        WlanKind::Udp => {
            Ok(format!("WLAN Cell 27, with the N3IWF at {address}, UDP {ike_port} and {nat_port}"))
        }
    }
}

/// Refuses a WLAN that cannot share a clock and a UE with the profile's cells.
pub(crate) fn check_beside_cells(profile: &Profile) -> Result<(), String> {
    let radio = profile.radio.kind;
    let problem = match profile.wlan_kind() {
        WlanKind::Simulated if !radio.has_reference_ue() => {
            "the simulated WLAN runs in virtual time with the reference UE, and this radio leads to another UE"
        }
        WlanKind::Udp if !matches!(radio, RadioKind::Soapy | RadioKind::Ueransim) => {
            "a WLAN on UDP runs on the wall clock, and this radio in virtual time"
        }
        _ => return Ok(()),
    };
    Err(format!("NR cells and WLAN Cell 27 cannot run together: {problem}"))
}

pub(super) fn open(settings: &Settings, seed: u64) -> Result<Wlan, LinkError> {
    let (wlan, home) = (&settings.profile.wlan, settings.subscription.usim.imsi.home());
    let (carriage, mut random) = match settings.profile.wlan_kind() {
        WlanKind::Udp => (Carriage::Udp, StdRng::from_seed(secret_seed())),
        _ => (
            Carriage::Simulated { home, loss: wlan.loss },
            StdRng::seed_from_u64(seed.rotate_left(32) ^ 27),
        ),
    };
    let name = dns::n3iwf_name(home);
    let credentials = credentials::obtain(wlan, &name, random.random()).map_err(LinkError)?;
    let (endpoint, algorithms) = (wlan.endpoint(), wlan.algorithms.clone());
    let config = N3iwfConfig { endpoint, name, credentials, algorithms };
    Wlan::open(config, wlan.resolver(), carriage, &mut random)
}
