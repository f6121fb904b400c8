//! Measures the physical layer's receivers through the simulated channel.
//!
//! A [`Lab`] repeats an experiment on every core. Its counts depend on the seed alone.

pub mod conformance;
mod error;
mod prach;
mod pucch;
mod setup;
mod shared;
mod tally;
mod trials;

pub use error::{Error, Result, within};
pub use prach::PrachTest;
pub use pucch::{PucchError, PucchTest};
pub use setup::Setup;
pub use shared::SharedTest;
pub use tally::Tally;
pub use trials::Lab;
