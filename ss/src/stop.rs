//! Why a script or a procedure ends early.

use std::fmt::Display;
use std::time::Duration;

use crate::control::ControlError;
use crate::link::LinkError;
use crate::results::Mismatch;

/// What every step gives.
pub(crate) type Outcome<T = ()> = Result<T, Stop>;

#[derive(Debug, Clone)]
pub(crate) enum Stop {
    /// The UE did not do what the step expects: `fail` in the body, `inconclusive` before it.
    Deviation {
        reason: String,
        mismatches: Vec<Mismatch>,
    },
    /// A wait that began at `since` has run out. The judge decides whose fault that is.
    Missing {
        reason: String,
        since: Duration,
    },
    /// The UE or the link did something that it may do and that the case cannot absorb, so
    /// another attempt may succeed.
    Disturbed(String),
    /// The case cannot go on, and the UE is not shown to be at fault.
    Inconclusive(String),
    /// One of our tools failed.
    Error(String),
    /// The radio or link failed, so no further case can run.
    Link(LinkError),
    Interrupted,
}

impl Stop {
    pub(crate) fn deviation(reason: impl Into<String>) -> Self {
        Self::Deviation { reason: reason.into(), mismatches: Vec::new() }
    }

    /// For a message of our own that cannot be built.
    pub(crate) fn internal(error: impl Display) -> Self {
        Self::Error(format!("nrss could not build a message: {error}"))
    }

    /// Whether the UE did something else than was expected, or nothing.
    pub(crate) fn is_about_ue(&self) -> bool {
        matches!(self, Self::Deviation { .. } | Self::Missing { .. })
    }

    pub(crate) fn reason(&self) -> &str {
        match self {
            Self::Deviation { reason, .. }
            | Self::Missing { reason, .. }
            | Self::Disturbed(reason)
            | Self::Inconclusive(reason)
            | Self::Error(reason)
            | Self::Link(LinkError(reason)) => reason,
            Self::Interrupted => "interrupted",
        }
    }
}

impl From<LinkError> for Stop {
    fn from(error: LinkError) -> Self {
        Self::Link(error)
    }
}

impl From<ControlError> for Stop {
    fn from(error: ControlError) -> Self {
        match error {
            ControlError::Unavailable(reason) | ControlError::Refused(reason) => {
                Self::Inconclusive(format!(
                    "the UE cannot be controlled: {reason}. Mend that under [control] in the UE file"
                ))
            }
            ControlError::Gone(reason) => Self::Inconclusive(format!(
                "the UE has gone: {reason}. Its output in the log may say why"
            )),
            ControlError::Failed(reason) => Self::Error(format!("UE control failed: {reason}")),
        }
    }
}
