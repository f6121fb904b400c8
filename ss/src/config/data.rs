//! The `[data]` table of a profile: what PDU sessions are given, and where their packets go.

use std::collections::BTreeMap;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::ops::RangeInclusive;
use std::str::FromStr;

use nrss_nas::Dnn;
use nrss_network::{DataNetwork, Terms};
use serde::{Deserialize, Serialize};

/// The non-GBR values of TS 23.501 table 5.7.4-1. A default QoS flow can have no other.
const FIVE_QIS: [u8; 10] = [5, 6, 7, 8, 9, 10, 69, 70, 79, 80];
/// From the least that IPv6 allows.
const MTUS: RangeInclusive<u16> = 1280..=1500;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct DataSettings {
    /// The interface that takes all that is not for the built-in server.
    pub(crate) tun: Option<String>,
    /// For a request that names none.
    default_dnn: String,
    /// Whether a DNN that is neither that nor in `dnns` is rejected.
    reject_other_dnns: bool,
    /// Of every DNN.
    sessions: TermChanges,
    dnns: BTreeMap<String, TermChanges>,
}

impl Default for DataSettings {
    fn default() -> Self {
        Self {
            tun: None,
            default_dnn: DataNetwork::default().dnn.0,
            reject_other_dnns: false,
            sessions: TermChanges::default(),
            dnns: BTreeMap::new(),
        }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct TermChanges {
    ipv4_pool: Option<String>,
    ipv6_pool: Option<String>,
    ipv4_dns: Option<Ipv4Addr>,
    ipv6_dns: Option<Ipv6Addr>,
    mtu: Option<u16>,
    downlink_mbps: Option<u16>,
    uplink_mbps: Option<u16>,
    five_qi: Option<u8>,
}

impl DataSettings {
    pub(crate) fn check(&self) -> Result<(), String> {
        let tun = self.tun.as_deref().map_or(Ok(()), crate::tun::check_name);
        tun.map_err(|problem| format!("`data.tun`: {problem}"))?;
        self.network().map(drop)
    }

    pub(crate) fn network(&self) -> Result<DataNetwork, String> {
        let usual = self.sessions.apply(Terms::default(), "data.sessions")?;
        let mut network = DataNetwork::default();
        for (name, changes) in &self.dnns {
            network.named.push((dnn(name)?, changes.apply(usual, &format!("data.dnns.{name}"))?));
        }
        network.dnn = dnn(&self.default_dnn)?;
        network.named.push((network.dnn.clone(), usual));
        network.others = (!self.reject_other_dnns).then_some(usual);
        Ok(network)
    }
}

impl TermChanges {
    fn apply(&self, mut terms: Terms, table: &str) -> Result<Terms, String> {
        let wrong = |key: &str, rule: &str| format!("`{table}.{key}` must be {rule}");
        // Each has room for a gateway and 15 sessions.
        if let Some(text) = &self.ipv4_pool {
            let rule = "a unicast network of /27 or more addresses, such as \"10.45.0.0/24\"";
            terms.ipv4_pool = pool(text, 27).ok_or_else(|| wrong("ipv4_pool", rule))?;
        }
        if let Some(text) = &self.ipv6_pool {
            let rule = "a unicast prefix of /60 or more addresses, such as \"2001:db8:45::/48\"";
            terms.ipv6_pool = pool(text, 60).ok_or_else(|| wrong("ipv6_pool", rule))?;
        }
        terms.dns = (self.ipv4_dns.unwrap_or(terms.dns.0), self.ipv6_dns.unwrap_or(terms.dns.1));
        terms.mtu = self.mtu.unwrap_or(terms.mtu);
        terms.downlink_mbps = self.downlink_mbps.unwrap_or(terms.downlink_mbps);
        terms.uplink_mbps = self.uplink_mbps.unwrap_or(terms.uplink_mbps);
        terms.five_qi = self.five_qi.or(terms.five_qi);
        match terms {
            Terms { mtu, .. } if !MTUS.contains(&mtu) => {
                Err(wrong("mtu", &format!("from {} to {}", MTUS.start(), MTUS.end())))
            }
            Terms { downlink_mbps: 0, .. } => Err(wrong("downlink_mbps", "at least 1")),
            Terms { uplink_mbps: 0, .. } => Err(wrong("uplink_mbps", "at least 1")),
            Terms { five_qi: Some(value), .. } if !FIVE_QIS.contains(&value) => {
                Err(wrong("five_qi", &format!("one without a guaranteed rate: {FIVE_QIS:?}")))
            }
            _ => Ok(terms),
        }
    }
}

/// The first address of `ADDRESS/LENGTH`, where the length is at most `longest`.
fn pool<A: FromStr + Into<IpAddr> + Copy>(text: &str, longest: u32) -> Option<A> {
    let (first, length) = text.split_once('/')?;
    let (first, length): (A, u32) = (first.parse().ok()?, length.parse().ok()?);
    let address: IpAddr = first.into();
    let bits = match address {
        IpAddr::V4(address) => u128::from(address.to_bits()) << 96,
        IpAddr::V6(address) => address.to_bits(),
    };
    let is_unicast = !(address.is_multicast() || address.is_loopback() || address.is_unspecified());
    (length <= longest && bits << length == 0 && is_unicast).then_some(first)
}

/// TS 23.003 9.1.
fn dnn(name: &str) -> Result<Dnn, String> {
    let is_label = |label: &str| {
        !label.is_empty() && label.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'-')
    };
    if name.len() < 63 && name.split('.').all(is_label) {
        return Ok(Dnn::from(name));
    }
    Err(format!("{name:?} in `data` is no DNN: use up to 62 letters, digits, hyphens and dots"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> DataSettings {
        toml::from_str(text).unwrap()
    }

    #[test]
    fn a_dnn_has_the_terms_of_all_sessions_with_its_own_changes() {
        let settings = read("sessions.mtu = 1300\ndnns.lab.ipv4_pool = '172.20.0.32/27'");
        let (_, lab) = settings.network().unwrap().named.remove(0);
        assert_eq!((lab.mtu, lab.ipv4_pool), (1300, Ipv4Addr::new(172, 20, 0, 32)));
    }

    #[test]
    fn each_wrong_value_is_refused_by_its_key() {
        for (text, key) in [
            ("sessions.ipv4_pool = '10.0.0.0/28'", "data.sessions.ipv4_pool"),
            ("sessions.ipv4_pool = '10.0.0.1/24'", "data.sessions.ipv4_pool"),
            ("dnns.ims.ipv6_pool = '2001:db8::/200'", "data.dnns.ims.ipv6_pool"),
            ("sessions.mtu = 576", "data.sessions.mtu"),
            ("sessions.five_qi = 1", "data.sessions.five_qi"),
            ("sessions.uplink_mbps = 0", "data.sessions.uplink_mbps"),
            ("default_dnn = 'two words'", "no DNN"),
            ("tun = 'a-name-that-is-too-long'", "data.tun"),
        ] {
            assert!(read(text).check().unwrap_err().contains(key), "{text}");
        }
    }
}
