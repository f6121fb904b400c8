//! ESP with 32-bit sequence numbers (RFC 4303). In tunnel mode its payload is an IP packet, and in
//! transport mode that of one.

use smoltcp::wire::IpProtocol;

use crate::{Cipher, Hash, Protector, Rejection};

const HEADER: usize = 8;
const TRUNCATED: Rejection = Rejection::Truncated("the ESP header");

pub fn spi(packet: &[u8]) -> Result<u32, Rejection> {
    packet.first_chunk().copied().map(u32::from_be_bytes).ok_or(TRUNCATED)
}

pub struct Sender {
    pub spi: u32,
    keys: Protector,
    sequence: u32,
}

impl Sender {
    pub fn new(spi: u32, mut keys: Protector) -> Self {
        // The SAs of IMS share one key, and would otherwise share their IVs.
        keys.counter = u64::from(spi) << 32;
        Self { spi, keys, sequence: 0 }
    }

    /// `None` once the sequence numbers are used up, as they may not cycle (3.3.3).
    pub fn seal(&mut self, protocol: IpProtocol, payload: &[u8]) -> Option<Vec<u8>> {
        self.sequence = self.sequence.checked_add(1)?;
        let unpadded = payload.len() + 2;
        let padding = (unpadded.next_multiple_of(self.keys.transform.block()) - unpadded) as u8;
        let trailer = (1..=padding).chain([padding, protocol.into()]);
        let header = [self.spi, self.sequence].map(u32::to_be_bytes).concat();
        Some(self.keys.seal(&header, payload.iter().copied().chain(trailer).collect()))
    }
}

pub struct Receiver {
    pub spi: u32,
    keys: Protector,
    highest: u32,
    /// Bit n is set if `highest - n` has come (3.4.3). No packet has the number 0.
    window: u64,
}

pub struct Opened {
    pub protocol: IpProtocol,
    pub payload: Vec<u8>,
    /// Whether no later packet has come, so that its source is where the peer now is.
    pub is_newest: bool,
    /// Whether packets before it have not come.
    pub follows_gap: bool,
}

impl Receiver {
    pub fn new(spi: u32, keys: Protector) -> Self {
        Self { spi, keys, highest: 0, window: 1 }
    }

    pub fn open(&mut self, packet: &[u8]) -> Result<Opened, Rejection> {
        let (header, body) = packet.split_first_chunk::<HEADER>().ok_or(TRUNCATED)?;
        let sequence = u64::from_be_bytes(*header) as u32;
        let age = self.highest.checked_sub(sequence);
        if age.is_some_and(|age| age >= u64::BITS || self.window >> age & 1 == 1) {
            return Err(Rejection::Replay);
        }
        let mut payload = self.keys.open(header, body)?;
        let follows_gap = sequence.saturating_sub(self.highest) > 1;
        match age {
            Some(age) => self.window |= 1 << age,
            None => {
                self.window = self.window.unbounded_shl(sequence - self.highest) | 1;
                self.highest = sequence;
            }
        }
        let (next_header, padding) = (payload.pop(), payload.pop());
        let length = padding.and_then(|padding| payload.len().checked_sub(padding.into()));
        payload.truncate(length.ok_or(Rejection::Malformed("the ESP trailer"))?);
        let protocol = next_header.unwrap_or_default().into();
        Ok(Opened { protocol, payload, is_newest: age.is_none(), follows_gap })
    }
}

/// A row of Wireshark's table `esp_sa`. `selector` is the source and the destination, where `*` is
/// any.
pub fn wireshark_row(selector: [&str; 2], spi: u32, keys: &Protector) -> String {
    let cipher = match keys.transform.cipher {
        Cipher::Null => "NULL",
        Cipher::TripleDesCbc => "TripleDES-CBC [RFC2451]",
        Cipher::Aes128Cbc | Cipher::Aes256Cbc => "AES-CBC [RFC3602]",
        Cipher::Aes128Gcm | Cipher::Aes256Gcm => "AES-GCM with 16 octet ICV [RFC4106]",
    };
    let integrity = match keys.transform.integrity {
        None => "NULL",
        Some(Hash::Md5) => "HMAC-MD5-96 [RFC2403]",
        Some(Hash::Sha1) => "HMAC-SHA-1-96 [RFC2404]",
        Some(Hash::Sha256) => "HMAC-SHA-256-128 [RFC4868]",
        Some(Hash::Sha384) => "HMAC-SHA-384-192 [RFC4868]",
        Some(Hash::Sha512) => "HMAC-SHA-512-256 [RFC4868]",
    };
    let key = |key: &[u8]| {
        if key.is_empty() { String::new() } else { format!("0x{}", hex::encode(key)) }
    };
    let fields = [
        if selector.iter().any(|address| address.contains(':')) { "IPv6" } else { "IPv4" },
        selector[0],
        selector[1],
        &format!("{spi:#010x}"),
        cipher,
        &key(&keys.encryption_key),
        integrity,
        &key(&keys.integrity_key),
    ];
    fields.map(|field| format!("\"{field}\"")).join(",")
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::Transform;

    proptest! {
        #[test]
        fn each_packet_is_accepted_once_within_64_of_the_newest(order in vec(1..=100usize, 0..30)) {
            let keys = Protector::new(Transform { cipher: Cipher::Aes128Gcm, integrity: None }, vec![1; 20], vec![]);
            static SEALED: std::sync::OnceLock<Vec<Vec<u8>>> = std::sync::OnceLock::new();
            let mut sender = Sender::new(300, keys.clone());
            let packets = SEALED.get_or_init(|| (1..=100).map(|length| sender.seal(IpProtocol::Udp, &vec![9; length]).unwrap()).collect());
            let (mut receiver, mut accepted) = (Receiver::new(300, keys), Vec::new());
            for number in order {
                let fresh = !accepted.contains(&number) && accepted.iter().all(|seen| number + 64 > *seen);
                let opened = receiver.open(&packets[number - 1]).map(|opened| opened.payload);
                prop_assert_eq!(opened, if fresh { Ok(vec![9; number]) } else { Err(Rejection::Replay) });
                accepted.extend(fresh.then_some(number));
            }
        }
    }
}
