//! The subset of the NR RRC types (TS 38.331 clause 6) that nrss uses, with their UPER codec.
//!
//! Each type has all the members of its Release 15 root, in order, because PER gives each one a
//! position. `#[non_exhaustive]` marks an extensible type; the additions of later releases are
//! skipped on decoding. Stand-ins keep the subset small: [`Unmodelled`], [`Rest`] and [`Skipped`].
//!
//! The types are a crate of their own because their derived code is slow to compile.

#![expect(clippy::large_enum_variant, reason = "a CHOICE keeps the shape of its ASN.1")]

#[macro_use]
mod macros;

mod bearers;
mod capability;
mod ccch;
mod cell_group;
mod common;
mod csi_report;
mod csi_rs;
mod dl_dcch;
mod downlink_bwp;
mod handover;
mod meas_config;
mod meas_report;
mod measuring;
mod pdcch;
mod pdsch;
mod pdu;
mod primitives;
mod pucch;
mod pusch;
mod rach;
mod reselection;
mod serving_cell;
mod sib1;
mod srs;
mod ul_dcch;

pub use bearers::*;
pub use capability::*;
pub use ccch::*;
pub use cell_group::*;
pub use common::*;
pub use csi_report::*;
pub use csi_rs::*;
pub use dl_dcch::*;
pub use downlink_bwp::*;
pub use handover::*;
pub use macros::{Enumeration, Periodicity};
pub use meas_config::*;
pub use meas_report::*;
pub use measuring::*;
pub use pdcch::*;
pub use pdsch::*;
pub use pdu::{CodecError, MEMBER_NAMES, Pdu, alternatives};
pub use primitives::*;
pub use pucch::*;
pub use pusch::*;
pub use rach::*;
pub use rasn::types::OctetString;
pub use reselection::*;
pub use serving_cell::*;
pub use sib1::*;
pub use srs::*;
pub use ul_dcch::*;
