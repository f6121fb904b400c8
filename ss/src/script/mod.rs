//! Scripts, and the judging of them.
//!
//! A script is one more task beside the services. It claims the messages that its table lists,
//! and the rest are served.

mod access;
pub(crate) mod bench_check;
mod case;
mod cells;
mod connection;
mod deregistration;
mod excuses;
mod execution;
mod expecting;
mod initial;
mod judge;
mod learning;
mod memory;
mod named;
pub(crate) mod nitz;
mod premises;
mod probes;
mod quiet;
mod registration;
mod scorecard;
pub(crate) mod security;
mod service;
pub(crate) mod session_steps;
pub(crate) mod sessions;
pub(crate) mod slices;
pub(crate) mod sms;
pub(crate) mod state;
mod storage;
mod test;
mod test_loop;
#[cfg(test)]
mod tests;
pub(crate) mod timers;
mod ue;

pub(crate) use self::case::{Case, Control, Follows, Need, known_level_dbm};
pub(crate) use self::execution::{Carried, Execution, Onlooker, RunOptions, execute};
pub(crate) use self::initial::RequestIe;
pub(crate) use self::scorecard::Purpose;
pub(crate) use self::test::{Script, Test};
