//! Why settings are refused.

/// A file or setting that cannot be used; the command ends with status 2.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub(crate) struct ConfigError(pub(crate) String);
