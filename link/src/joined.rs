//! The NR cells, the WLAN and the reference UE of a link, on the clock of the cells.

use std::time::Duration;

use nrss_radio::Reading;
use nrss_ue::Ue;

use super::reference::ReferenceUe;
use super::wlan::Wlan;
use super::{AtPipe, Command, ConnectionId, Event, Leftovers, Link, LinkError};

/// The layers below RRC, and the clock. The methods that [`Link`] has too mean the same.
pub trait NrSide {
    fn now(&self) -> Duration;

    fn send(&mut self, command: Command) -> Result<(), LinkError>;

    /// Does one thing, or lets time pass: up to `until`, or to the end of the slot that holds it.
    /// A clock that can jump stands still in a step that tells `ue` something, since the UE may
    /// answer on its other access.
    fn step(&mut self, ue: Option<&mut Ue>, until: Duration) -> Result<Step, LinkError>;

    fn next_reading(&mut self) -> Option<(usize, Reading)> {
        None
    }

    fn stop_hearing(&mut self, _connection: ConnectionId) {}

    fn carries_as_procedures(&self) -> bool {
        true
    }
}

/// What came of [`NrSide::step`].
pub enum Step {
    Event(Event),
    Busy,
    /// There is nothing more to do by the time given, or the user has stopped waiting for it.
    Done,
}

pub struct Joined {
    pub nr: Box<dyn NrSide>,
    pub wlan: Option<Wlan>,
    pub reference: Option<ReferenceUe>,
    /// What an earlier link left, and the radio that this one has opened.
    pub inherited: Leftovers,
}

impl Link for Joined {
    fn now(&self) -> Duration {
        self.nr.now()
    }

    fn send(&mut self, command: Command) -> Result<(), LinkError> {
        match (command, &mut self.wlan) {
            (Command::SetWlan { on }, Some(wlan)) => wlan.switch(on),
            (Command::SetWlan { .. }, None) => {
                return Err(LinkError("the link has no WLAN".into()));
            }
            (command, _) => self.nr.send(command)?,
        }
        Ok(())
    }

    fn next_event(&mut self, deadline: Duration) -> Result<Option<Event>, LinkError> {
        loop {
            let now = self.now();
            let mut ue = self.reference.as_mut().map(|reference| reference.serve(now));
            let mut until = deadline;
            if let Some(wlan) = &mut self.wlan {
                if let Some(event) = wlan.next_event(ue.as_deref_mut(), now)? {
                    return Ok(Some(Event::Wlan(event)));
                }
                until = wlan.next_deadline(now).map_or(deadline, |own| own.min(deadline));
            }
            // A radio that has failed is closed with the link, so that the next one opens it anew.
            match self.nr.step(ue, until).inspect_err(|_| self.inherited.device = None)? {
                Step::Event(event) => return Ok(Some(event)),
                Step::Done if self.now() >= deadline || crate::interrupt::requested() => {
                    return Ok(None);
                }
                Step::Busy | Step::Done => {}
            }
        }
    }

    fn next_reading(&mut self) -> Option<(usize, Reading)> {
        self.nr.next_reading()
    }

    fn stop_hearing(&mut self, connection: ConnectionId) {
        self.nr.stop_hearing(connection);
    }

    fn carries_as_procedures(&self) -> bool {
        self.nr.carries_as_procedures()
    }

    fn n3iwf(&mut self) -> Option<&mut nrss_wlan::N3iwf> {
        self.wlan.as_mut().map(Wlan::n3iwf)
    }

    fn reference_ue(&mut self) -> Option<&mut Ue> {
        let now = self.nr.now();
        self.reference.as_mut().map(|reference| reference.serve(now))
    }

    fn take_at_pipe(&mut self) -> Option<AtPipe> {
        self.reference.as_mut()?.take_at_pipe()
    }

    fn close(self: Box<Self>) -> Leftovers {
        let memory = self.reference.as_ref().map(ReferenceUe::memory);
        Leftovers { ue_memory: memory.or(self.inherited.ue_memory), ..self.inherited }
    }
}
