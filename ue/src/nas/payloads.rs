//! 5GSM messages in a payload container of the type "multiple payloads" (TS 24.501 9.11.3.39).

use nrss_nas::{Cause, DlNasTransport, PayloadType, UlNasTransport};

const MULTIPLE_PAYLOADS: PayloadType = PayloadType(15);
// The optional IEs of an entry.
const SESSION: u8 = 0x12;
const DNN: u8 = 0x25;
const CAUSE: u8 = 0x58;
const REQUEST_TYPE: u8 = 0x80;

/// One transport with an entry for each of `transports`.
pub(super) fn pack(transports: &[UlNasTransport]) -> UlNasTransport {
    let mut container = vec![transports.len() as u8];
    for entry in transports.iter().map(entry) {
        container.extend((entry.len() as u16).to_be_bytes());
        container.extend(entry);
    }
    UlNasTransport::new(MULTIPLE_PAYLOADS, container)
}

fn entry(transport: &UlNasTransport) -> Vec<u8> {
    let counted = |value: &[u8]| [&[value.len() as u8], value].concat();
    let labels = |name: &str| name.split('.').flat_map(|label| counted(label.as_bytes())).collect();
    let ies = [
        (SESSION, transport.session.map(|identity| vec![identity])),
        (REQUEST_TYPE, transport.request_type.map(|kind| vec![kind.0])),
        (DNN, transport.dnn.as_ref().map(|dnn| labels(&dnn.0))),
    ];
    let mut entry = vec![transport.payload_type.0];
    for (iei, value) in ies.into_iter().filter_map(|(iei, value)| Some((iei, value?))) {
        entry[0] += 0x10;
        entry.push(iei);
        entry.extend(counted(&value));
    }
    entry.extend(&transport.payload);
    entry
}

/// A transport for each payload of `transport`, up to the first entry that is malformed.
pub(super) fn unpack(transport: DlNasTransport) -> Vec<DlNasTransport> {
    match transport.payload.split_first() {
        Some((&count, mut entries)) if transport.payload_type == MULTIPLE_PAYLOADS => {
            (0..count).map_while(|_| take_entry(&mut entries)).collect()
        }
        _ => vec![transport],
    }
}

fn take_entry(entries: &mut &[u8]) -> Option<DlNasTransport> {
    let length = u16::from_be_bytes(entries.split_off(..2)?.try_into().ok()?);
    let mut entry = entries.split_off(..usize::from(length))?;
    let head = *entry.split_off_first()?;
    let mut transport = DlNasTransport::new(PayloadType(head & 0x0F), Vec::new());
    for _ in 0..head >> 4 {
        let (iei, length) = (*entry.split_off_first()?, *entry.split_off_first()?);
        match (iei, entry.split_off(..usize::from(length))?) {
            (SESSION, &[identity]) => transport.session = Some(identity),
            (CAUSE, &[cause]) => transport.cause = Some(Cause(cause)),
            _ => {}
        }
    }
    transport.payload = entry.to_vec();
    Some(transport)
}
