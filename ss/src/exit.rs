//! The exit status.

/// How a command ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Exit {
    /// No case failed or was left open.
    Success = 0,
    /// A case failed.
    Failed = 1,
    /// Bad arguments, files or input, or a refusal to transmit.
    Refused = 2,
    /// No case failed, but one was inconclusive or in error, or none was applicable.
    LeftOpen = 3,
    Interrupted = 130,
}

/// An error is printed, and ends the command with [`Exit::Refused`].
pub(crate) type CommandResult = Result<Exit, Box<dyn std::error::Error>>;
