//! A phone that is kept quiet for a case, and a UE that may have no PDU session.

use std::time::Duration;

use super::memory::SessionsDue;
use super::test::Test;
use crate::control::{Action, is_automatic, is_offered};
use crate::stop::{Outcome, Stop};

/// A phone opens the session of IMS within this time, with mobile data off too.
const IMS_SESSION_TIME: Duration = Duration::from_secs(2);

impl Test {
    /// Turns mobile data off, if a control can, so that no application connects during the case.
    pub(super) async fn quieten(&mut self) -> Outcome {
        let action = Action::SetMobileData(false);
        if is_automatic(self.settings(), &action) {
            match self.ue().ask(action).await? {
                Ok(_) => self.memory.sessions_due = SessionsDue::None,
                Err(reason) => self.finding(format!("mobile data stays on: {reason}")),
            }
        }
        Ok(())
    }

    /// Undoes [`Self::quieten`].
    pub(super) async fn let_speak(&mut self) -> Outcome {
        if std::mem::take(&mut self.memory.sessions_due) == SessionsDue::None {
            self.world().controls.forget_failure();
            self.premises.start_afresh();
            self.premises.restart_guard();
            if let Err(reason) = self.ue().ask(Action::SetMobileData(true)).await? {
                self.finding(format!("mobile data is left off: {reason}"));
            }
        }
        Ok(())
    }

    /// For a case whose checks need no PDU session.
    pub(crate) fn do_without_sessions(&mut self) {
        self.memory.sessions_due = SessionsDue::Optional;
    }

    /// The PDU sessions that follow a registration, as far as they are due.
    pub(super) async fn await_sessions(&mut self) -> Outcome {
        let pics = &self.settings().ue.pics;
        let declares_some =
            pics.sessions_on_same_connection > 0 || pics.sessions_on_new_connection > 0;
        let outcome = match self.memory.sessions_due {
            SessionsDue::Declared => return self.sessions().establish().await,
            SessionsDue::None => return self.wait(IMS_SESSION_TIME).await,
            _ if declares_some || is_offered(self.settings(), &Action::EstablishPduSession) => {
                self.sessions().establish().await
            }
            SessionsDue::Optional => {
                Err(Stop::Inconclusive("the UE file declares none".to_owned()))
            }
        };
        match outcome {
            Err(stop @ (Stop::Inconclusive(_) | Stop::Missing { .. }))
                if self.premises.broken().is_none() =>
            {
                self.finding(format!(
                    "the UE has not opened its PDU sessions, which it need not: {}",
                    stop.reason()
                ));
                Ok(())
            }
            other => other,
        }
    }
}
