//! The IEs of 5GSM (TS 24.501 9.11.4).

use std::fmt;
use std::net::{Ipv4Addr, Ipv6Addr};

use super::{Ie, counted, entries, take, take_counted};

code! {
    /// The PDU session type (TS 24.501 9.11.4.11).
    SessionType & 0x07 {
        IPV4 = 1 "IPv4",
        IPV6 = 2 "IPv6",
        IPV4V6 = 3 "IPv4v6",
        UNSTRUCTURED = 4 "unstructured",
        ETHERNET = 5 "Ethernet",
    }
}

/// A data network name (TS 24.501 9.11.2.1B), such as `internet`.
#[derive(Clone, PartialEq, Eq)]
pub struct Dnn(pub String);

impl From<&str> for Dnn {
    fn from(name: &str) -> Self {
        Self(name.to_owned())
    }
}

/// Escapes control characters, since a UE chooses the name.
impl fmt::Display for Dnn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.escape_debug().fmt(f)
    }
}

debug_as_display!(Dnn);

impl Ie for Dnn {
    fn to_octets(&self) -> Vec<u8> {
        self.0.split('.').flat_map(|label| counted(label.as_bytes())).collect()
    }

    fn from_octets(octets: &[u8]) -> Option<Self> {
        let labels = entries(octets, |o| String::from_utf8(take_counted(o)?.to_vec()).ok())?;
        Some(Self(labels.join(".")))
    }
}

/// A PDU address (TS 24.501 9.11.4.10). For IPv6 it holds only an interface identifier.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PduAddress {
    Ipv4(Ipv4Addr),
    Ipv6([u8; 8]),
    Ipv4v6([u8; 8], Ipv4Addr),
}

impl PduAddress {
    pub fn session_type(self) -> SessionType {
        match self {
            Self::Ipv4(_) => SessionType::IPV4,
            Self::Ipv6(_) => SessionType::IPV6,
            Self::Ipv4v6(..) => SessionType::IPV4V6,
        }
    }

    pub fn ipv4(self) -> Option<Ipv4Addr> {
        match self {
            Self::Ipv4(address) | Self::Ipv4v6(_, address) => Some(address),
            Self::Ipv6(_) => None,
        }
    }
}

impl Ie for PduAddress {
    fn to_octets(&self) -> Vec<u8> {
        let mut octets = vec![self.session_type().0];
        if let Self::Ipv6(interface) | Self::Ipv4v6(interface, _) = self {
            octets.extend(interface);
        }
        octets.extend(self.ipv4().iter().flat_map(Ipv4Addr::octets));
        octets
    }

    fn from_octets(mut octets: &[u8]) -> Option<Self> {
        let octets = &mut octets;
        match SessionType::from_octets(&take::<1>(octets)?)? {
            SessionType::IPV4 => Some(Self::Ipv4(take::<4>(octets)?.into())),
            SessionType::IPV6 => Some(Self::Ipv6(take(octets)?)),
            SessionType::IPV4V6 => Some(Self::Ipv4v6(take(octets)?, take::<4>(octets)?.into())),
            _ => None,
        }
    }
}

/// Extended protocol configuration options (TS 24.008 10.5.6.3A): identifiers with their contents.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ProtocolOptions(pub Vec<(u16, Vec<u8>)>);

impl ProtocolOptions {
    pub const PCSCF_IPV6: u16 = 0x0001;
    pub const DNS_IPV6: u16 = 0x0003;
    pub const ADDRESS_BY_NAS: u16 = 0x000A;
    pub const PCSCF_IPV4: u16 = 0x000C;
    pub const DNS_IPV4: u16 = 0x000D;
    pub const IPV4_MTU: u16 = 0x0010;
    pub(crate) const IPCP: u16 = 0x8021;

    /// The network's answer to these options of a UE: DNS servers, by whichever means it asks for
    /// them, and the link MTU.
    #[must_use]
    pub fn answer(&self, dns_ipv4: Ipv4Addr, dns_ipv6: Ipv6Addr) -> Self {
        const MTU: u16 = 1400;
        /// An answer is longer than its request, and thousands would not fit a message.
        const MAX_ANSWERS: usize = 16;
        let answer = |(identifier, request): &(u16, Vec<u8>)| {
            let contents = match *identifier {
                Self::DNS_IPV4 => dns_ipv4.octets().to_vec(),
                Self::DNS_IPV6 => dns_ipv6.octets().to_vec(),
                Self::IPV4_MTU => MTU.to_be_bytes().to_vec(),
                Self::IPCP => ipcp_answer(request, dns_ipv4)?,
                _ => return None,
            };
            Some((*identifier, contents))
        };
        Self(self.0.iter().filter_map(answer).take(MAX_ANSWERS).collect())
    }
}

/// The Configure-Nak that gives a Configure-Request the DNS servers it asks for (RFC 1877).
fn ipcp_answer(mut request: &[u8], dns: Ipv4Addr) -> Option<Vec<u8>> {
    const CONFIGURE_REQUEST: u8 = 1;
    const CONFIGURE_NAK: u8 = 3;
    let [CONFIGURE_REQUEST, identifier, _, _] = take(&mut request)? else { return None };
    let asked = entries(request, |options| {
        let [kind, length] = take(options)?;
        options.split_off(..usize::from(length).checked_sub(2)?).map(|_| kind)
    })?;
    let servers = [0x81, 0x83].into_iter().filter(|kind| asked.contains(kind));
    let options: Vec<u8> =
        servers.flat_map(|kind| [&[kind, 6], &dns.octets()[..]].concat()).collect();
    let header = vec![CONFIGURE_NAK, identifier, 0, options.len() as u8 + 4];
    (!options.is_empty()).then(|| [header, options].concat())
}

impl Ie for ProtocolOptions {
    fn to_octets(&self) -> Vec<u8> {
        const PPP: u8 = 0x80;
        let options = self.0.iter().map(|(id, value)| [id.to_be_bytes().to_vec(), counted(value)]);
        std::iter::once(PPP).chain(options.flatten().flatten()).collect()
    }

    fn from_octets(octets: &[u8]) -> Option<Self> {
        let option =
            |o: &mut &[u8]| Some((u16::from_be_bytes(take(o)?), take_counted(o)?.to_vec()));
        entries(octets.get(1..)?, option).map(Self)
    }
}
