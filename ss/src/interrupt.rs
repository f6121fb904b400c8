//! Ctrl-C, SIGTERM and SIGHUP.

pub(crate) use nrss_link::interrupt::requested;

/// From now on a signal sets the flag in place of ending the process.
pub(crate) fn watch() {
    if let Err(error) = ctrlc::set_handler(nrss_link::interrupt::request) {
        tracing::warn!("Ctrl-C will end nrss without stopping the radio in order: {error}");
    }
}
