//! NAS against a small scripted core network.

mod acts;
mod core;
mod procedures;
