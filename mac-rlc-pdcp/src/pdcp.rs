//! PDCP data PDUs (TS 38.323) on top of an RLC entity that delivers in order, with the SDAP header
//! of the uplink (TS 37.324 6.2.2.3), which PDCP must leave unciphered.

use oxirush_security::nas_5gs::{KRrcEnc, KRrcInt};
use oxirush_security::{Bearer, CipheringAlgorithm, Direction, IntegrityAlgorithm};

use crate::{BearerError, End, SnLength};

const MAC_I: usize = 4;
const DATA_PDU: u8 = 0x80;

/// The access stratum algorithms and keys of a connection.
#[derive(Clone, PartialEq, Eq)]
pub struct Security {
    ciphering: CipheringAlgorithm,
    integrity: IntegrityAlgorithm,
    rrc_ciphering_key: KRrcEnc,
    rrc_integrity_key: KRrcInt,
    /// K_UPenc. It takes the place of K_RRCenc on data bearers, hence the type.
    user_ciphering_key: Option<KRrcEnc>,
}

impl Security {
    /// Takes the numbers of the NEA and NIA algorithms, K_RRCenc and K_RRCint.
    pub fn new(nea: u8, nia: u8, enc: &[u8; 16], int: &[u8; 16]) -> Result<Self, BearerError> {
        Ok(Self {
            ciphering: nea.try_into().map_err(|_| BearerError::UnknownAlgorithm(nea))?,
            integrity: nia.try_into().map_err(|_| BearerError::UnknownAlgorithm(nia))?,
            rrc_ciphering_key: KRrcEnc::new(enc),
            rrc_integrity_key: KRrcInt::new(int),
            user_ciphering_key: None,
        })
    }

    /// Adds K_UPenc, without which data bearers are not ciphered.
    pub fn with_user_plane_key(self, key: &[u8; 16]) -> Self {
        Self { user_ciphering_key: Some(KRrcEnc::new(key)), ..self }
    }
}

impl std::fmt::Debug for Security {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Security({}, {})", self.ciphering.name_5gs(), self.integrity.name_5gs())
    }
}

/// How one PDU is protected.
#[derive(Clone, Copy)]
pub(crate) enum Protection<'a> {
    None,
    Integrity(&'a Security),
    Full(&'a Security),
}

/// A deciphered data PDU that has not been verified.
#[derive(Clone)]
pub(crate) struct Received {
    count: u64,
    /// The header and the SDU.
    covered: Vec<u8>,
    mac: u32,
}

impl Received {
    /// Before security starts, the MAC-I field is padded with zeros (6.3.4).
    pub(crate) fn has_no_mac(&self) -> bool {
        self.mac == 0
    }
}

/// One PDCP entity. Signalling bearers carry a MAC-I, data bearers do not.
#[derive(Clone)]
pub(crate) struct Entity {
    bearer: Bearer,
    signalling: bool,
    sn: SnLength,
    sends: Direction,
    receives: Direction,
    tx_next: u64,
    rx_next: u64,
    uplink_flow: Option<u8>,
}

impl Entity {
    /// `identity` is that of the radio bearer, from 1 to 32.
    pub(crate) fn new(end: End, identity: u8, signalling: bool, sn: SnLength) -> Self {
        let (sends, receives) = match end {
            End::Network => (Direction::Downlink, Direction::Uplink),
            End::Ue => (Direction::Uplink, Direction::Downlink),
        };
        let bearer = Bearer::new(identity.wrapping_sub(1)).unwrap_or(Bearer::MAX);
        Self { bearer, signalling, sn, sends, receives, tx_next: 0, rx_next: 0, uplink_flow: None }
    }

    pub(crate) fn with_uplink_flow(self, uplink_flow: Option<u8>) -> Self {
        Self { uplink_flow, ..self }
    }

    /// The SDAP header of a packet that goes in `direction`.
    fn sdap_header(&self, direction: Direction) -> Option<u8> {
        self.uplink_flow.filter(|_| direction == Direction::Uplink).map(|flow| DATA_PDU | flow)
    }

    /// Where the SDU starts, and with it ciphering (5.8).
    fn sdu_offset(&self, direction: Direction) -> usize {
        self.sn.header() + usize::from(self.sdap_header(direction).is_some())
    }

    /// The entity after a change of keys: only a data bearer keeps its counts (5.1.2).
    pub(crate) fn reestablished(&self) -> Self {
        if self.signalling { Self { tx_next: 0, rx_next: 0, ..self.clone() } } else { self.clone() }
    }

    pub(crate) fn protect(&mut self, sdu: &[u8], protection: Protection<'_>) -> Vec<u8> {
        let (count, header) = (self.tx_next, self.sn.header());
        self.tx_next += 1;
        let (number, sdap) = (self.sn.wrap(count).to_be_bytes(), self.sdap_header(self.sends));
        let mut pdu = [&number[4 - header..], sdap.as_slice(), sdu].concat();
        if self.signalling {
            let mac = match protection {
                Protection::None => 0,
                Protection::Integrity(security) | Protection::Full(security) => {
                    self.mac(security, count, self.sends, &pdu)
                }
            };
            pdu.extend(mac.to_be_bytes());
        } else {
            pdu[0] |= DATA_PDU;
        }
        if let Protection::Full(security) = protection {
            self.cipher(security, count, self.sends, &mut pdu[self.sdu_offset(self.sends)..]);
        }
        pdu
    }

    /// Deciphers a PDU. Control PDUs, short ones and replays give `None`.
    pub(crate) fn open(&self, mut pdu: Vec<u8>, protection: Protection<'_>) -> Option<Received> {
        let header = self.sn.header();
        let trailer = if self.signalling { MAC_I } else { 0 };
        if pdu.len() <= header + trailer || !self.signalling && pdu[0] & DATA_PDU == 0 {
            return None;
        }
        let number = |octets: &[u8]| octets.iter().fold(0, |sum, &o| sum << 8 | u32::from(o));
        let count = self.sn.unwrap_from(self.rx_next, self.sn.wrap(number(&pdu[..header]).into()));
        if count >= self.rx_next + self.sn.window() {
            return None;
        }
        if let Protection::Full(security) = protection {
            self.cipher(security, count, self.receives, &mut pdu[self.sdu_offset(self.receives)..]);
        }
        let mac = number(&pdu.split_off(pdu.len() - trailer));
        Some(Received { count, covered: pdu, mac })
    }

    pub(crate) fn verify(&self, pdu: &Received, security: &Security) -> bool {
        !self.signalling
            || security.integrity == IntegrityAlgorithm::Null
            || pdu.mac == self.mac(security, pdu.count, self.receives, &pdu.covered)
    }

    /// Counts the PDU as delivered and gives its SDU. An SDAP end marker has none.
    pub(crate) fn accept(&mut self, pdu: &Received) -> Option<Vec<u8>> {
        self.rx_next = pdu.count + 1;
        Some(pdu.covered[self.sdu_offset(self.receives)..].to_vec()).filter(|sdu| !sdu.is_empty())
    }

    fn mac(&self, security: &Security, count: u64, direction: Direction, covered: &[u8]) -> u32 {
        let (key, algorithm) = (&security.rrc_integrity_key, security.integrity);
        oxirush_security::nia_mac(key, count as u32, self.bearer, direction, covered, algorithm)
    }

    fn cipher(&self, security: &Security, count: u64, direction: Direction, data: &mut [u8]) {
        let key = match self.signalling {
            true => Some(&security.rrc_ciphering_key),
            false => security.user_ciphering_key.as_ref(),
        };
        if let Some(key) = key {
            let algorithm = security.ciphering;
            oxirush_security::nea_cipher(
                key,
                count as u32,
                self.bearer,
                direction,
                data,
                algorithm,
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sdap_header_is_in_the_uplink_only_and_is_not_ciphered() {
        let security =
            Security::new(2, 2, &[1; 16], &[2; 16]).unwrap().with_user_plane_key(&[3; 16]);
        let full = Protection::Full(&security);
        let entity = |end| Entity::new(end, 1, false, SnLength::Bits12);
        let [mut ue, mut network] =
            [End::Ue, End::Network].map(|end| entity(end).with_uplink_flow(Some(5)));
        let (pdu, bare) = (ue.protect(b"packet", full), entity(End::Ue).protect(b"packet", full));
        assert_eq!((&pdu[..3], &pdu[3..]), (&[0x80, 0, 0x85][..], &bare[2..]));
        let mut receive = |pdu| network.accept(&network.open(pdu, full).unwrap());
        assert_eq!(receive(pdu).unwrap(), b"packet");
        assert_eq!(receive(vec![0x80, 1, 0x05]), None);
        assert_eq!(network.protect(b"packet", full), entity(End::Network).protect(b"packet", full));
    }
}
