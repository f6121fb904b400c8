//! What a script holds: its steps and checks, and its NAS messages. The generic procedures are
//! grouped by subject, each behind one method such as [`Test::registration`].

use std::pin::Pin;
use std::rc::Rc;
use std::time::Duration;

use nrss_nas::{Access, Cause, Guti, Message, SecurityHeader};
use nrss_network::{Connection, Nature, Received};

use super::excuses::Excuses;
use super::judge::Judge;
use super::memory::Memory;
use super::premises::Premises;
use super::scorecard::Purpose;
use crate::config::Settings;
use crate::config::ue_file::{Allowance, Reading};
use crate::services::{self, Peer};
use crate::stop::{Outcome, Stop};
use crate::verdict::PurposeVerdict;
use crate::world::{Claim, World};

/// An async function that drives a [`Test`].
pub(crate) trait Script: Sync {
    fn run<'t>(&'t self, t: &'t mut Test) -> Pin<Box<dyn Future<Output = Outcome> + 't>>;
}

impl<F: AsyncFn(&mut Test) -> Outcome + Sync> Script for F {
    fn run<'t>(&'t self, t: &'t mut Test) -> Pin<Box<dyn Future<Output = Outcome> + 't>> {
        Box::pin(self(t))
    }
}

pub(crate) struct Test {
    pub(super) peer: Peer,
    pub(super) judge: Judge,
    pub(super) premises: Rc<Premises>,
    pub(super) memory: Memory,
    _standing_claim: Claim<Received>,
}

impl Test {
    /// Starts the services, and a script beside them. With no `guard_time` it may take for ever.
    pub(crate) fn start(
        world: &Rc<World>,
        access: Access,
        purposes: &'static [Purpose],
        guard_time: Option<Duration>,
    ) -> Self {
        services::start(world);
        services::release_when_inactive(world);
        let premises = Rc::new(Premises::new(world, access, guard_time));
        let watched = premises.clone();
        let peer = Peer::of_script(world, access, Box::new(move || watched.broken()));
        // A script is the first to hear of a UE that comes to register, and of all that answers it.
        // A service may repeat an accept, and so cause a second REGISTRATION COMPLETE.
        let _standing_claim = peer.claim(|it| match it.nature {
            Nature::Answer => !matches!(it.message, Ok(Message::RegistrationComplete(_))),
            nature => matches!(nature, Nature::Approach | Nature::Noise | Nature::Untrusted),
        });
        Self {
            peer,
            judge: Judge::new(purposes),
            premises,
            memory: Memory::default(),
            _standing_claim,
        }
    }

    /// A script that joins services which are running. It has only what it claims, relies on
    /// nothing, and goes on until `must_stop`.
    pub(crate) fn guest(
        world: &Rc<World>,
        access: Access,
        must_stop: Box<dyn Fn() -> Option<Stop>>,
    ) -> Self {
        let peer = Peer::of_script(world, access, must_stop);
        Self {
            _standing_claim: peer.claim(|_| false),
            peer,
            judge: Judge::of_guest(),
            premises: Rc::new(Premises::new(world, access, None)),
            memory: Memory::default(),
        }
    }

    /// For work that runs beside the script's steps.
    pub(crate) fn shared_world(&self) -> Rc<World> {
        self.peer.world.clone()
    }

    pub(crate) fn world(&self) -> &World {
        &self.peer.world
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.world().settings
    }

    /// Begins the step that the specification numbers `label`. A check in the step before has
    /// passed, or the script would not have come here.
    pub(crate) fn step(&mut self, label: &str) -> &mut Self {
        self.judge.close_checks(&self.peer.world, PurposeVerdict::Pass);
        self.premises.has_checks_left.set(!self.judge.scorecard.is_complete());
        self.judge.step_started = self.now();
        self.world().journal.begin_step(label);
        self
    }

    /// Makes the present step a check of test purpose `purpose`.
    pub(crate) fn check(&mut self, purpose: u8) -> &mut Self {
        self.judge.open_checks.push(purpose);
        self
    }

    /// Leaves the present check inconclusive; the case goes on to the others.
    pub(crate) fn cannot_check(&mut self, reason: impl Into<String>) {
        self.judge.void_check(&self.peer.world, &Stop::Inconclusive(reason.into()));
    }

    /// Reports where and why the present step departs from the printed text.
    pub(crate) fn departs(&mut self, text: &str) -> &mut Self {
        self.world().journal.departure(text);
        self
    }

    /// Reports something that does not change the verdict.
    pub(crate) fn finding(&self, text: impl Into<String>) {
        self.world().journal.finding(text);
    }

    pub(super) fn excuses(&self) -> Excuses<'_> {
        Excuses {
            peer: &self.peer,
            survey: &self.judge.survey,
            weakest_cell: self.judge.weakest_cell,
        }
    }

    /// Takes the blame off the UE where something else could have caused `stop`.
    pub(crate) fn attribute(&self, stop: Stop) -> Stop {
        match self.judge.attribute(self.excuses(), stop) {
            Stop::Deviation { reason, .. } if self.memory.used_makeshift => {
                Stop::Inconclusive(format!(
                    "{reason}. The UE was worked by a makeshift, to which it may rightly respond like this"
                ))
            }
            other => other,
        }
    }

    /// For what a step needs of the UE though no rule binds it: a miss is `why`, and no failure.
    pub(crate) fn as_premise<T>(&self, outcome: Outcome<T>, why: &str) -> Outcome<T> {
        outcome.map_err(|stop| match self.attribute(stop) {
            Stop::Deviation { reason, .. } => Stop::Inconclusive(format!("{reason}: {why}")),
            other => other,
        })
    }

    pub(crate) fn allows(&self, allowance: Allowance) -> bool {
        self.peer.allows(allowance)
    }

    /// For a case whose subject is the rule that an allowance would excuse.
    pub(crate) fn disallow(&mut self, allowance: Allowance) {
        self.peer.disallow(allowance);
    }

    pub(crate) fn reads(&self, reading: Reading) -> bool {
        self.settings().ue.readings.contains(&reading)
    }

    pub(crate) fn now(&self) -> Duration {
        self.peer.now()
    }

    /// How long the UE may take to answer on a cell that it has.
    pub(crate) fn response_time(&self) -> Duration {
        self.peer.response_time()
    }

    /// How long the UE may take to start up or to find a cell, and connect.
    pub(crate) fn search_time(&self) -> Duration {
        Duration::from_secs(self.settings().ue.timing.search_seconds.into())
    }

    /// The 5G-GUTI last given to the UE.
    pub(crate) fn guti(&self) -> Outcome<Guti> {
        self.world()
            .network()
            .amf
            .guti
            .ok_or_else(|| Stop::internal("the UE has been given no 5G-GUTI"))
    }

    pub(crate) fn is_connected(&self) -> bool {
        self.peer.line().is_ok()
    }

    pub(super) fn is_registered(&self) -> bool {
        self.peer.context(|context| context.is_registered())
    }

    /// Reads or changes the connection.
    pub(crate) fn connection<T>(&self, look: impl FnOnce(&mut Connection) -> T) -> Outcome<T> {
        self.peer.connection(look)
    }

    /// Lets `time` pass on the link's clock.
    pub(crate) async fn wait(&mut self, time: Duration) -> Outcome {
        self.peer.wait_for(time, &|| false).await.map(drop)
    }

    /// The same up to `time`, whatever the UE's controls are doing.
    pub(crate) async fn wait_until(&mut self, time: Duration) -> Outcome {
        self.peer.wait_until(time, &|| false).await.map(drop)
    }

    /// Sends a message, protected as the connection's state requires.
    pub(crate) async fn send(&mut self, message: impl Into<Message>) -> Outcome {
        self.send_with(None, message.into(), &[]).await
    }

    /// Sends a message behind the given security header.
    pub(crate) async fn send_as(
        &mut self,
        header: SecurityHeader,
        message: impl Into<Message>,
    ) -> Outcome {
        self.send_with(Some(header), message.into(), &[]).await
    }

    /// `extra_ies` are encoded IEs to put behind the message, for those that the codec lacks.
    pub(crate) async fn send_with(
        &mut self,
        header: Option<SecurityHeader>,
        message: Message,
        extra_ies: &[u8],
    ) -> Outcome {
        self.peer.await_turn().await?;
        self.note_stimulus(Some(&message))?;
        self.peer.transmit(header, message, extra_ies)
    }

    /// The script is about to send `message`, or something else that the UE may keep.
    pub(super) fn note_stimulus(&mut self, message: Option<&Message>) -> Outcome {
        // A further accept would delete a pending NSSAI.
        let is_renewable =
            matches!(message, Some(Message::RegistrationAccept(it)) if it.pending_nssai.is_none());
        self.premises.has_stimulus.set(!is_renewable);
        if let Some(Message::RegistrationReject(reject)) = message
            && [Cause::PLMN_NOT_ALLOWED, Cause::SERVING_NETWORK_NOT_AUTHORIZED]
                .contains(&reject.cause)
        {
            self.memory.forbidden = Some(self.peer.area()?.tai.plmn);
        }
        Ok(())
    }
}
