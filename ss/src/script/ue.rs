//! Acting on the UE through its controls, and switching it on and off (TS 38.508-1 4.9.6).

use std::time::Duration;

use nrss_nas::Message;
use nrss_network::Nature;

use super::test::Test;
use crate::cells::{Level, NgcCell};
use crate::config::ue_file::Allowance;
use crate::control::{Action, Answer, is_makeshift};
use crate::stop::Outcome;
use crate::world::Clock;

/// How long a UE tries to de-register at switch-off (TS 24.501 5.5.2.2.1), with the tolerance.
const LEAVING_TIME: Duration = Duration::from_millis(5500);

/// A phone ignores the end of flight mode until its modem has shut down.
const SHORTEST_TIME_OFF: std::time::Duration = std::time::Duration::from_secs(2);

impl Test {
    pub(crate) fn ue(&mut self) -> Ue<'_> {
        Ue(self)
    }
}

pub(crate) struct Ue<'t>(&'t mut Test);

impl Ue<'_> {
    /// Starts an action whose effect the next steps wait for. An operator may confirm it long after
    /// the UE has acted, so the script does not wait for that.
    pub(crate) async fn trigger(self, action: Action) -> Outcome {
        self.begin(action, false).await
    }

    /// As [`Self::trigger`], for an action that the user can also do unasked.
    pub(crate) async fn suggest(self, action: Action) -> Outcome {
        self.begin(action, true).await
    }

    async fn begin(self, action: Action, is_optional: bool) -> Outcome {
        let t = self.0;
        t.ue().finish_action().await?;
        if action == Action::SwitchOn {
            t.judge.settle_doubts(&t.peer.world);
            t.judge.switched_on = t.now();
            t.memory.used_makeshift = false;
        }
        if is_makeshift(t.settings(), &action)
            && !std::mem::replace(&mut t.memory.used_makeshift, true)
        {
            t.departs(match action {
                Action::SendData { .. } => "The UE has no test loop, and sends packets of its own. The checks that follow can pass, but not fail",
                _ => "The user's wish is put by taking NR out of the network types, or by giving it back. The checks that follow can pass, but not fail",
            });
        }
        let world = t.world();
        world.controls.start(action, is_optional, &world.journal, t.now());
        world.controls.failure().map_or(Ok(()), |failure| Err(failure.into()))
    }

    /// Does an action and waits for its answer; the inner error says why the UE cannot give one.
    pub(crate) async fn ask(self, action: Action) -> Outcome<Result<Answer, String>> {
        self.ask_by(action, Clock::NEVER).await
    }

    /// The same, where a timer of the UE's leaves only so much time.
    pub(crate) async fn ask_by(
        self,
        action: Action,
        deadline: Duration,
    ) -> Outcome<Result<Answer, String>> {
        let t = self.0;
        let world = t.peer.world.clone();
        let is_done = || !world.controls.is_busy();
        if t.peer.wait_until(deadline, &is_done).await? {
            t.ue().suggest(action).await?;
        }
        if t.peer.wait_until(deadline, &is_done).await? {
            return Ok(world.controls.take_outcome().unwrap_or(Ok(Answer::Done)));
        }
        Ok(Err("the UE's controls did not answer before its own timer would have run out; use faster ones".to_owned()))
    }

    /// Why the last action never reached the UE, if it did not.
    pub(crate) fn why_not_asked(self) -> Option<String> {
        self.0.world().controls.why_not_asked()
    }

    /// Waits for the action under way, if any.
    pub(crate) async fn finish_action(self) -> Outcome {
        self.0.wait(Duration::ZERO).await
    }

    pub(crate) async fn switch_on(self) -> Outcome {
        self.trigger(Action::SwitchOn).await
    }

    /// Switches a registered UE off, from idle (4.9.6.1) or connected (4.9.6.3).
    pub(crate) async fn switch_off(self) -> Outcome {
        let t = self.0;
        t.ue().finish_action().await?;
        t.settle().await?;
        t.ue().trigger(Action::SwitchOff).await?;
        if t.ue().deregisters_at_switch_off() {
            t.deregistration().expect(true).await?;
            t.deregistration().take_as_done();
            t.release().await?;
            t.memory.went_off_in_order = true;
        } else if t.ue().can_signal_at_switch_off() {
            t.finding(
                "allowed by the UE file: no DEREGISTRATION REQUEST is expected at switch-off",
            );
        }
        t.ue().let_switch_off().await
    }

    /// Switches the UE off from any state, and checks nothing.
    pub(crate) async fn switch_off_unchecked(self) -> Outcome {
        let t = self.0;
        let may_deregister = t.is_registered() && t.ue().deregisters_at_switch_off();
        t.deregistration().take_as_done();
        t.let_ue_release();
        t.peer.inbox.clear();
        // A request that has just come would be rejected, now that the UE counts as gone.
        let _unserved =
            t.peer.port().nas.claim(|it| matches!(it.message, Ok(Message::ServiceRequest(_))));
        let _claim = t.peer.claim(|it| matches!(it.message, Ok(Message::DeregistrationRequest(_))));
        t.ue().suggest(Action::SwitchOff).await?;
        // A modem says OK first, and its request must not turn up in what comes next.
        if may_deregister && t.peer.wait_for(LEAVING_TIME, &|| t.peer.inbox.has_any()).await? {
            t.release().await?;
        }
        t.ue().let_switch_off().await
    }

    /// 4.9.6.4: switches off a UE that is not registered, so nothing is signalled.
    pub(crate) async fn switch_off_deregistered(self) -> Outcome {
        self.0.ue().trigger(Action::SwitchOff).await?;
        self.let_switch_off().await
    }

    fn can_signal_at_switch_off(&self) -> bool {
        let ue = &self.0.settings().ue;
        ue.pics.switch_on_off && !ue.control.kills_ue()
    }

    fn deregisters_at_switch_off(&self) -> bool {
        self.can_signal_at_switch_off() && !self.0.allows(Allowance::NoSwitchOffDeregistration)
    }

    /// Waits until a UE that was told to switch off has done so.
    pub(crate) async fn let_switch_off(self) -> Outcome {
        let t = self.0;
        let _claim = t.peer.claim(|received| received.nature == Nature::Request);
        t.memory.was_switched_off = true;
        t.let_ue_release();
        t.ue().finish_action().await?;
        t.deregistration().take_as_done();
        t.rrc().release_locally()?;
        t.wait(SHORTEST_TIME_OFF).await?;
        t.peer.inbox.clear();
        Ok(())
    }

    /// Switches a registered UE off, and on again with `cell` alone on air.
    pub(crate) async fn restart_on(self, cell: NgcCell) -> Outcome {
        self.0.ue().switch_off().await?;
        self.0.cells().serve_only(cell).await?;
        self.switch_on().await
    }

    /// Switches a registered UE off, changes the levels, and switches it on again.
    pub(crate) async fn restart_with(self, levels: &[(NgcCell, Level)]) -> Outcome {
        self.0.ue().switch_off().await?;
        self.0.cells().set_levels(levels).await?;
        self.switch_on().await
    }
}
