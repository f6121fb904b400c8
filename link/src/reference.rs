//! The reference UE inside a link, with the UE's end of its AT port.

use std::time::Duration;

use nrss_ue::{Setup, Ue};

use super::{AtPipe, LinkError};

/// The upper half of the reference UE. The link serves its lower layers.
pub struct ReferenceUe {
    ue: Ue,
    from_host: crossbeam_channel::Receiver<Vec<u8>>,
    to_host: crossbeam_channel::Sender<Vec<u8>>,
    host_end: Option<AtPipe>,
    acts_logged: usize,
}

impl ReferenceUe {
    pub fn new(setup: Setup) -> Result<Self, LinkError> {
        let ue = Ue::new(setup).map_err(|error| LinkError(error.to_string()))?;
        let (to_ue, from_host) = crossbeam_channel::unbounded();
        let (to_host, from_ue) = crossbeam_channel::unbounded();
        Ok(Self {
            ue,
            from_host,
            to_host,
            host_end: Some(AtPipe { to_ue, from_ue }),
            acts_logged: 0,
        })
    }

    pub(crate) fn take_at_pipe(&mut self) -> Option<AtPipe> {
        self.host_end.take()
    }

    /// Runs the UE's timers, moves the bytes that wait on its AT port both ways, and lends it.
    pub(crate) fn serve(&mut self, now: Duration) -> &mut Ue {
        self.ue.advance(now);
        for bytes in self.from_host.try_iter() {
            self.ue.at_input(&bytes, now);
        }
        while let Some(act) = self.ue.acts_done().get(self.acts_logged) {
            tracing::debug!("the reference UE has done the act {act} by {now:?}");
            self.acts_logged += 1;
        }
        let output = self.ue.at_output();
        if !output.is_empty() {
            // A host that has gone away reads nothing, like one at a real port.
            self.to_host.send(output).ok();
        }
        &mut self.ue
    }

    pub(crate) fn memory(&self) -> String {
        self.ue.memory()
    }
}
