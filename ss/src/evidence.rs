//! What happened during a case, in order: the source of its log, capture and report.

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub(crate) use crate::link::Direction;
use crate::link::UplinkQuality;

/// One thing that happened.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Record {
    /// On the link's clock, from the start of the case.
    pub(crate) time: Duration,
    /// The specification's step number, or `preamble` or `postamble`.
    pub(crate) step: String,
    /// The cell's name, such as `A`, where one cell is concerned.
    pub(crate) cell: Option<String>,
    pub(crate) entry: Entry,
}

/// The kinds of thing that happen. Any text or bytes may come from the UE.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Entry {
    /// An RRC message as sent or received, without PDCP header or MAC-I.
    Rrc {
        direction: Direction,
        channel: nrss_rrc::Channel,
        name: String,
        #[serde(with = "hex")]
        bytes: Vec<u8>,
    },
    /// A deciphered NAS message without its security header. It follows the RRC message that
    /// carried it.
    Nas {
        direction: Direction,
        name: String,
        protection: String,
        #[serde(with = "hex")]
        plain: Vec<u8>,
    },
    /// A SIP message, however malformed. The packets that carried it are recorded too.
    Sip {
        direction: Direction,
        name: String,
        transport: String,
        /// Whether those packets are ESP.
        is_protected: bool,
        #[serde(with = "hex")]
        bytes: Vec<u8>,
    },
    /// A whole MAC PDU; kept on request only.
    Mac {
        direction: Direction,
        rnti: u16,
        sfn: u16,
        slot: u8,
        #[serde(with = "hex")]
        bytes: Vec<u8>,
    },
    /// An IP packet of the WLAN or of IMS, as it was sent or received.
    Packet {
        direction: Direction,
        name: String,
        #[serde(with = "hex")]
        bytes: Vec<u8>,
    },
    /// The keys of an SA, with which those packets can be read.
    Keys(nrss_wlan::KeyRow),
    /// What a UE told the N3IWF beside its first NAS message.
    AnParameters(String),
    /// One line of the dialogue with the UE's controls: an AT command, a reply, a prompt.
    Control {
        direction: Direction,
        text: String,
    },
    /// One line that a UE which is a program printed.
    Output(String),
    Quality(UplinkQuality),
    /// How the radio link has fared in the interval that ends here.
    Statistics(Box<crate::statistics::Interval>),
    /// A check of a test purpose, and how it ended.
    Check {
        purpose: u8,
        verdict: crate::verdict::PurposeVerdict,
    },
    Note(String),
}

impl Entry {
    /// Whether it is the MIB or a SIB. Each stands for all its repetitions.
    pub(crate) fn is_broadcast(&self) -> bool {
        use nrss_rrc::Channel::{BcchBch, BcchDlSch};
        matches!(self, Self::Rrc { channel: BcchBch | BcchDlSch, .. })
    }
}
