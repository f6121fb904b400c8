use nrss_ip::Rejection;

/// Why a datagram was discarded or refused.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("{0} is cut short")]
    Truncated(&'static str),
    #[error("{0} is malformed")]
    Malformed(&'static str),
    #[error("{0} is missing")]
    Missing(&'static str),
    #[error("payload type {0} is marked critical, and is not known")]
    UnknownCritical(u8),
    #[error("the integrity check failed")]
    Integrity,
    #[error("it is a replay, or out of turn")]
    Replay,
    #[error("no SA has its SPI")]
    UnknownSpi,
    #[error("no proposal has algorithms that are enabled")]
    NoProposal,
    #[error("the peer does not offer NAT traversal, which ESP in UDP needs")]
    NoNatTraversal,
    #[error("the traffic selectors leave out the tunnel's addresses")]
    Selectors,
    #[error("the peer asked for no inner IPv4 address")]
    NoAddress,
    #[error("{0}")]
    Authentication(&'static str),
    #[error("the peer answered with error notification {0}")]
    Notified(u16),
    #[error("there is no room for another SA")]
    Full,
}

impl From<Rejection> for Error {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::Truncated(what) => Self::Truncated(what),
            Rejection::Malformed(what) => Self::Malformed(what),
            Rejection::Integrity => Self::Integrity,
            Rejection::Replay => Self::Replay,
        }
    }
}
