//! Verdicts, each of which blames one party.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The outcome of a test case.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    /// The UE's declared capabilities or the bench rule the case out.
    NotApplicable,
    Pass,
    /// The preamble did not complete, or a check could not be made.
    Inconclusive,
    /// Our radio, link or tools failed.
    #[default]
    Error,
    /// The UE broke a rule in the test body.
    Fail,
}

/// The outcome of one test purpose.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum PurposeVerdict {
    /// The case ended before every check of the purpose was made.
    NotRun,
    Pass,
    Inconclusive,
    Fail,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::NotApplicable => "not-applicable",
            Self::Pass => "pass",
            Self::Inconclusive => "inconclusive",
            Self::Error => "error",
            Self::Fail => "fail",
        })
    }
}

impl fmt::Display for PurposeVerdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::NotRun => "not-run",
            Self::Pass => "pass",
            Self::Inconclusive => "inconclusive",
            Self::Fail => "fail",
        })
    }
}
