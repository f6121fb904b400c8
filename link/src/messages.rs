//! What signalling asks of a link, and what a link tells it.

use std::time::Duration;

use nrss_l2::gnb::Health;
use nrss_l2::mac::PowerHeadroom;
use nrss_rrc::{Algorithms, Drb};
use serde::{Deserialize, Serialize};

use crate::wlan::WlanEvent;

/// Which way a message went.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    /// From the UE.
    Uplink,
    /// To the UE.
    Downlink,
}

/// One UE's RRC connection to one cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ConnectionId {
    pub cell: usize,
    pub rnti: u16,
}

/// What signalling asks of the link. Each `message` is an encoded RRC message.
#[derive(Debug, Clone)]
pub enum Command {
    /// Sets a cell's level relative to a serving cell. `None` is digital silence, and drops the
    /// cell's connections.
    SetLevel {
        cell: usize,
        level_db: Option<f32>,
    },
    /// While the WLAN is off, no datagram passes in either direction.
    SetWlan {
        on: bool,
    },
    /// Sends `message` once, at the next paging occasion of `ue_id` (5G-S-TMSI mod 1024).
    Page {
        cell: usize,
        ue_id: u16,
        message: Vec<u8>,
    },
    /// Answers an [`Event::Ccch`] with RRCSetup: resolves contention and establishes SRB1.
    Setup {
        connection: ConnectionId,
        message: Vec<u8>,
    },
    /// Answers an [`Event::Ccch`] with RRCReject, and forgets the connection.
    Reject {
        connection: ConnectionId,
        message: Vec<u8>,
    },
    Dcch {
        connection: ConnectionId,
        srb: u8,
        message: Vec<u8>,
    },
    /// Sends SecurityModeCommand integrity protected, and ciphers what follows it. The uplink is
    /// deciphered after the first PDU whose MAC-I verifies (TS 38.331 5.3.4).
    SecurityMode {
        connection: ConnectionId,
        message: Vec<u8>,
        algorithms: Algorithms,
        k_gnb: [u8; 32],
    },
    /// Precedes the RRCReconfiguration that makes the same change in the UE.
    ChangeBearers {
        connection: ConnectionId,
        add_srb2: bool,
        add_drbs: Vec<Drb>,
        release_drbs: Vec<u8>,
    },
    /// A packet for a data radio bearer, or for a PDU session on a link without bearers. With
    /// `confirm`, [`Event::Delivered`] waits for it. Otherwise a full queue drops it.
    Data {
        connection: ConnectionId,
        drb: u8,
        sdu: Vec<u8>,
        confirm: bool,
    },
    /// Stops or resumes the RLC acknowledgement of NAS messages, from the last one reported on.
    WithholdAcknowledgements {
        connection: ConnectionId,
        withhold: bool,
    },
    /// Precedes a handover command: gives `target` the bearers of `source`, with new keys.
    Admit {
        source: ConnectionId,
        target: ConnectionId,
        algorithms: Algorithms,
        k_gnb: [u8; 32],
    },
    /// Announces a new SIB1 by Short Message for one modification period, then broadcasts it.
    ChangeSib1 {
        cell: usize,
        sib1: Vec<u8>,
        period_frames: u16,
    },
    /// Forgets the connection without signalling.
    Drop {
        connection: ConnectionId,
    },
}

/// What the link tells signalling.
#[derive(Debug, Clone)]
pub enum Event {
    /// A random access preamble was detected and answered.
    Preamble {
        cell: usize,
    },
    /// A new connection's first message: 6 octets on UL-CCCH or 8 on UL-CCCH1.
    Ccch {
        connection: ConnectionId,
        message: Vec<u8>,
    },
    Dcch {
        connection: ConnectionId,
        srb: u8,
        message: Vec<u8>,
        integrity_verified: bool,
    },
    Data {
        connection: ConnectionId,
        drb: u8,
        sdu: Vec<u8>,
    },
    /// PDCP discarded a PDU for its MAC-I.
    IntegrityFailure {
        connection: ConnectionId,
        srb: u8,
    },
    /// The UE has acknowledged every message sent on the connection so far.
    Delivered {
        connection: ConnectionId,
    },
    /// The lower layers gave up on the UE, and have forgotten the connection.
    Lost {
        connection: ConnectionId,
        reason: String,
    },
    /// At most a few dozen a second.
    Quality {
        connection: ConnectionId,
        quality: UplinkQuality,
    },
    Mac {
        connection: ConnectionId,
        direction: Direction,
        sfn: u16,
        slot: u8,
        pdu: Vec<u8>,
    },
    /// Our radio lost or delayed samples since the last such event.
    Trouble(RadioTrouble),
    /// What that trouble, or a stall of signalling, may have cost.
    Outage(Outage),
    /// How a cell's transmissions and receptions have fared, at most ten times a second.
    Health(Health),
    /// Our RLC has sent this many PDUs again.
    Retransmissions(u32),
    /// This many downlink packets found their queue full.
    Dropped(u32),
    PowerHeadroom(PowerHeadroom),
    Wlan(WlanEvent),
}

/// How one uplink transmission arrived.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct UplinkQuality {
    /// Per resource element.
    pub level_dbfs: f32,
    pub snr_db: f32,
    /// Positive when late.
    pub timing_us: f32,
    pub frequency_error_hz: f32,
    /// A few equalised symbols, as I and Q.
    pub constellation: Vec<[f32; 2]>,
}

/// A time in which our side may not have worked. Its bounds err on the wide side, and its end may
/// lie ahead.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outage {
    pub of: Function,
    pub span: std::ops::Range<Duration>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Function {
    /// Bursts were late.
    Downlink,
    /// Samples were lost.
    Uplink,
    /// The cells ran on, but nothing above MAC was answered or acknowledged.
    Signalling,
}

/// Counts of the ways in which a real radio fails to keep time.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct RadioTrouble {
    pub overflows: u64,
    pub late_bursts: u64,
    pub timestamp_jumps: u64,
}
