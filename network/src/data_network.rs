//! What PDU sessions are given: addresses, name servers, MTU, AMBR and QoS.

use std::net::{Ipv4Addr, Ipv6Addr};

use nrss_nas::{Dnn, SNssai, SessionGrant};

use crate::Upf;

/// The terms of the sessions of one DNN.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Terms {
    /// The gateway has the next address, and session `n` the `n`th after that.
    pub ipv4_pool: Ipv4Addr,
    /// Session `n` has the `n`th /64 after this one.
    pub ipv6_pool: Ipv6Addr,
    pub dns: (Ipv4Addr, Ipv6Addr),
    pub mtu: u16,
    pub downlink_mbps: u16,
    pub uplink_mbps: u16,
    /// `None` is 5 for the DNN `ims`, and 9 for any other (TS 23.501 table 5.7.4-1).
    pub five_qi: Option<u8>,
}

impl Default for Terms {
    fn default() -> Self {
        Self {
            ipv4_pool: Ipv4Addr::new(10, 45, 0, 0),
            ipv6_pool: Ipv6Addr::new(0x2001, 0xDB8, 0x45, 0, 0, 0, 0, 0),
            dns: Upf::SERVER,
            mtu: 1400,
            downlink_mbps: 200,
            uplink_mbps: 200,
            five_qi: None,
        }
    }
}

impl Terms {
    /// That of the gateway for session 0.
    pub(crate) fn ipv4(&self, session: u8) -> Ipv4Addr {
        Ipv4Addr::from_bits(self.ipv4_pool.to_bits().wrapping_add(u32::from(session) + 1))
    }

    pub(crate) fn ipv6_prefix(&self, session: u8) -> Ipv6Addr {
        Ipv6Addr::from_bits(self.ipv6_pool.to_bits().wrapping_add(u128::from(session) << 64))
    }

    pub(crate) fn grant(&self, session: u8, dnn: &Dnn) -> SessionGrant {
        /// The unit of a session-AMBR (TS 24.501 9.11.4.14).
        const MBPS: u8 = 6;
        let [down, up] = [self.downlink_mbps, self.uplink_mbps].map(u16::to_be_bytes);
        let ambr = [MBPS, down[0], down[1], MBPS, up[0], up[1]];
        let usual_qi = if dnn.0.eq_ignore_ascii_case("ims") { 5 } else { 9 };
        let interface = (u64::from(session) + 1).to_be_bytes();
        SessionGrant::new(
            self.ipv4(session),
            interface,
            self.dns,
            ambr,
            self.five_qi.unwrap_or(usual_qi),
        )
    }
}

/// The DNNs that the SMF serves.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DataNetwork {
    /// For a request that names none.
    pub dnn: Dnn,
    pub named: Vec<(Dnn, Terms)>,
    /// For any other DNN. With `None` it is rejected.
    pub others: Option<Terms>,
    /// The slice of every new session, in place of the one that the UE asks for.
    pub slice: Option<SNssai>,
}

impl Default for DataNetwork {
    fn default() -> Self {
        let others = Some(Terms::default());
        Self { dnn: Dnn::from("internet"), named: Vec::new(), others, slice: None }
    }
}

impl DataNetwork {
    /// Case does not matter in a DNN (TS 23.003 9.1).
    pub(crate) fn terms(&self, dnn: &Dnn) -> Option<Terms> {
        let named = self.named.iter().find(|(name, _)| name.0.eq_ignore_ascii_case(&dnn.0));
        named.map(|(_, terms)| *terms).or(self.others)
    }
}
