//! The container of multiple payloads (TS 24.501 9.11.3.39).

use super::UlNasTransport;
use crate::Error;
use crate::ie::{Ie, PayloadType, take, take_counted};

impl UlNasTransport {
    /// Each payload, as the message that would carry it alone (5.4.5.2.3 k).
    pub fn payloads(&self) -> Result<Vec<Self>, Error> {
        if self.payload_type != PayloadType::MULTIPLE {
            return Ok(vec![self.clone()]);
        }
        let octets = &mut &self.payload[..];
        take(octets)
            .and_then(|[count]| (0..count).map(|_| entry(octets)).collect())
            .ok_or_else(|| Error::Malformed("a container of multiple payloads is cut short".into()))
    }
}

fn entry(octets: &mut &[u8]) -> Option<UlNasTransport> {
    let length = u16::from_be_bytes(take(octets)?);
    let entry = &mut octets.split_off(..usize::from(length))?;
    let [head] = take(entry)?;
    let mut transport = UlNasTransport::new(PayloadType(head & 0xF), []);
    for _ in 0..head >> 4 {
        let ([identifier], value) = (take(entry)?, take_counted(entry)?);
        match identifier {
            0x12 => transport.session = Ie::from_octets(value),
            0x59 => transport.old_session = Ie::from_octets(value),
            0x80 => transport.request_type = Ie::from_octets(value),
            0x22 => transport.slice = Ie::from_octets(value),
            0x25 => transport.dnn = Ie::from_octets(value),
            _ => {}
        }
    }
    transport.payload = entry.to_vec();
    Some(transport)
}
