//! The network against messages as UEs have sent them, given unprotected.

mod mobility;
mod packets;
mod rig;
mod sessions;
mod sms;
