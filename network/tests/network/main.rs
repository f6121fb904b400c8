//! The network against messages as UEs have sent them, given unprotected.

mod mobility;
mod rig;
mod sessions;
