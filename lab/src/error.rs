//! Why a measurement gives no result.

use std::fmt::Display;
use std::ops::RangeInclusive;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("{0}")]
    Impossible(String),
    #[error(transparent)]
    Cell(#[from] nrss_phy::ConfigError),
    #[error(transparent)]
    Air(#[from] nrss_radio::Error),
    #[error("the measurement was interrupted")]
    Interrupted,
}

/// Accepts a `value` of `setting` that is in the `legal` range, and otherwise names the nearest that is.
pub fn within<T: PartialOrd + Display + Copy>(
    setting: &str,
    value: T,
    legal: RangeInclusive<T>,
) -> Result<T> {
    if legal.contains(&value) {
        return Ok(value);
    }
    let (low, high) = legal.into_inner();
    let nearest = if value > high { high } else { low };
    Err(Error::Impossible(format!(
        "{setting} {value} is not from {low} to {high}; the nearest legal value is {nearest}"
    )))
}
