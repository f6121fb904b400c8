//! MAC PDU formats (TS 38.321 clause 6), read and written without allocation.

mod buffer_status;
mod describe;
mod downlink;
mod headroom;
mod rar;
mod subpdu;
mod uplink;
mod writer;

pub use buffer_status::BufferStatus;
pub use describe::{Description, describe_downlink, describe_uplink};
pub use downlink::{DlElement, parse_downlink};
pub use headroom::PowerHeadroom;
pub use rar::{Rar, RarElement, parse_rar, write_rar};
pub use uplink::{UlElement, parse_uplink};
pub use writer::Writer;

/// Why a MAC PDU cannot be read or written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MacError {
    #[error("the MAC PDU is empty")]
    Empty,
    #[error("the MAC subPDU at octet {offset} runs past the end of the PDU")]
    Truncated { offset: usize },
    #[error("the MAC subheader at octet {offset} has the reserved LCID {lcid}")]
    ReservedLcid { offset: usize, lcid: u8 },
    #[error("the MAC subPDU does not fit in the transport block")]
    NoRoom,
    #[error("a MAC subPDU with LCID {lcid} cannot be {length} octets long")]
    WrongLength { lcid: u8, length: usize },
}
