//! Why a call has no result.

use serde_json::{Value, json};

use crate::stop::Stop;

pub(super) type Reply<T = Value> = Result<T, Refusal>;

#[derive(Debug)]
pub(crate) enum Refusal {
    NoJson(String),
    NoRequest(String),
    NoMethod(String),
    /// The call was wrong, and has done nothing.
    Invalid(String),
    /// The step did not complete, which ends a case.
    Stopped(Stop),
}

impl Refusal {
    pub(crate) fn reason(&self) -> &str {
        match self {
            Self::NoJson(why) | Self::NoRequest(why) | Self::NoMethod(why) | Self::Invalid(why) => {
                why
            }
            Self::Stopped(stop) => stop.reason(),
        }
    }

    /// JSON-RPC 2.0, section 5.1.
    pub(super) fn to_json(&self) -> Value {
        let code = match self {
            Self::NoJson(_) => -32700,
            Self::NoRequest(_) => -32600,
            Self::NoMethod(_) => -32601,
            Self::Invalid(_) => -32602,
            Self::Stopped(_) => 1,
        };
        json!({"code": code, "message": self.reason()})
    }
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<String> for Refusal {
    fn from(why: String) -> Self {
        Self::Invalid(why)
    }
}

impl From<&str> for Refusal {
    fn from(why: &str) -> Self {
        Self::Invalid(why.to_owned())
    }
}
