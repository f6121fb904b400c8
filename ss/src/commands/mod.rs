//! One module for each subcommand.

pub(crate) mod bench;
pub(crate) mod bundle;
mod cabling;
pub(crate) mod cell;
mod chart;
pub(crate) mod check;
pub(crate) mod compare;
mod conditions;
pub(crate) mod ctl;
pub(crate) mod decode;
pub(crate) mod doctor;
pub(crate) mod encode;
pub(crate) mod list;
#[cfg(feature = "manual")]
pub(crate) mod manual;
pub(crate) mod merge;
pub(crate) mod phy;
pub(crate) mod run;
pub(crate) mod scan;
mod selection;
pub(crate) mod show;
pub(crate) mod sweep;
pub(crate) mod ue;
