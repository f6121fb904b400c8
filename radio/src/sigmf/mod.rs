//! Recordings, as SigMF or as raw samples.

mod archive;
mod files;
mod meta;
mod recorder;
mod recording;

pub use recorder::Recorder;
pub use recording::Recording;
