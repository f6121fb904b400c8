//! The datagrams of UERANSIM's radio link. Integers are big-endian.

use nrss_rrc::Channel;

const PROTOCOL: u8 = 3;
const HEARTBEAT: u8 = 4;
const HEARTBEAT_ANSWER: u8 = 5;
const PDU: u8 = 6;
const ACKNOWLEDGEMENT: u8 = 7;
const RRC_PDU: u8 = 1;
const DATA_PDU: u8 = 2;

/// In the order of their numbers on the link.
const CHANNELS: [Channel; 8] = [
    Channel::BcchBch,
    Channel::BcchDlSch,
    Channel::DlCcch,
    Channel::DlDcch,
    Channel::Pcch,
    Channel::UlCcch,
    Channel::UlCcch1,
    Channel::UlDcch,
];

/// Who sent a datagram. A UE ignores one whose version is not its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Sender {
    pub(super) version: [u8; 3],
    pub(super) id: u64,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Body<'a> {
    Heartbeat,
    Level {
        dbm: i32,
    },
    /// An `id` other than zero asks for an acknowledgement.
    Rrc {
        id: u32,
        channel: Channel,
        message: &'a [u8],
    },
    Data {
        session: u8,
        packet: &'a [u8],
    },
    Acknowledgement {
        id: u32,
    },
}

/// None for anything malformed.
pub(super) fn parse(datagram: &[u8]) -> Option<(Sender, Body<'_>)> {
    let (&[PROTOCOL, major, minor, patch, kind], rest) = datagram.split_first_chunk()? else {
        return None;
    };
    let (id, mut rest) = rest.split_first_chunk()?;
    let sender = Sender { version: [major, minor, patch], id: u64::from_be_bytes(*id) };
    let body = match kind {
        HEARTBEAT => Body::Heartbeat,
        HEARTBEAT_ANSWER => Body::Level { dbm: word(&mut rest)? as i32 },
        PDU if rest.first() == Some(&DATA_PDU) => {
            rest = &rest[1..];
            let (_id, session, length) = (word(&mut rest)?, word(&mut rest)?, word(&mut rest)?);
            Body::Data { session: session.try_into().ok()?, packet: rest.get(..length as usize)? }
        }
        PDU => {
            rest = rest.strip_prefix(&[RRC_PDU])?;
            let (id, channel, length) = (word(&mut rest)?, word(&mut rest)?, word(&mut rest)?);
            Body::Rrc {
                id,
                channel: *CHANNELS.get(channel as usize)?,
                message: rest.get(..length as usize)?,
            }
        }
        ACKNOWLEDGEMENT => {
            Body::Acknowledgement { id: word(&mut rest).and_then(|_count| word(&mut rest))? }
        }
        _ => return None,
    };
    Some((sender, body))
}

fn word(bytes: &mut &[u8]) -> Option<u32> {
    let (word, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(u32::from_be_bytes(*word))
}

pub(super) fn build(sender: Sender, body: &Body<'_>) -> Vec<u8> {
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<u8>>();
    let (kind, contents) = match *body {
        Body::Heartbeat => (HEARTBEAT, words(&[0; 3])),
        Body::Level { dbm } => (HEARTBEAT_ANSWER, words(&[dbm as u32])),
        Body::Rrc { id, channel, message } => {
            let number = CHANNELS.iter().position(|known| *known == channel).unwrap_or_default();
            (
                PDU,
                [&[RRC_PDU][..], &words(&[id, number as u32, message.len() as u32]), message]
                    .concat(),
            )
        }
        Body::Data { session, packet } => {
            let header = words(&[0, session.into(), packet.len() as u32]);
            (PDU, [&[DATA_PDU][..], &header, packet].concat())
        }
        Body::Acknowledgement { id } => (ACKNOWLEDGEMENT, words(&[1, id])),
    };
    [&[PROTOCOL][..], &sender.version, &[kind], &sender.id.to_be_bytes(), &contents].concat()
}
