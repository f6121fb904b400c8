//! The reference UE goes through 9.1.4.1, but stalls or sends noise at each message in turn.

use std::time::Duration;

use nrss_rrc::UlDcch;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::reference::{case, on_profile};
use super::scripted::{CONNECTION, PLAIN_REQUEST, ScriptedUe, uplink};
use crate::link::{self, Command, Event, Leftovers, Link, LinkError};
use crate::script::judge::Ending;
use crate::script::{execution, state};
use crate::verdict::Verdict::{Fail, Inconclusive, Pass};

/// What becomes of an RRC message, if anything.
type Spoil = fn(Vec<u8>, &mut StdRng) -> Option<Vec<u8>>;

struct Spoiled {
    link: Box<dyn Link>,
    intact: usize,
    spoil: Spoil,
    random: StdRng,
}

impl Link for Spoiled {
    fn now(&self) -> Duration {
        self.link.now()
    }

    fn send(&mut self, command: Command) -> Result<(), LinkError> {
        self.link.send(command)
    }

    fn next_event(&mut self, deadline: Duration) -> Result<Option<Event>, LinkError> {
        let mut event = self.link.next_event(deadline)?;
        if let Some(Event::Ccch { message, .. } | Event::Dcch { message, .. }) = &mut event {
            match self.intact.checked_sub(1) {
                Some(left) => self.intact = left,
                None => match (self.spoil)(std::mem::take(message), &mut self.random) {
                    Some(spoiled) => *message = spoiled,
                    None => return Ok(None),
                },
            }
        }
        Ok(event)
    }

    fn close(self: Box<Self>) -> Leftovers {
        self.link.close()
    }
}

fn run(intact: usize, spoil: Spoil) -> Ending {
    let random = StdRng::seed_from_u64(intact as u64);
    let case = case("9.1.4.1");
    on_profile(
        "direct",
        case,
        |link| Box::new(Spoiled { link, intact, spoil, random }),
        async |t| {
            let outcome = execution::preamble_and_body(case, t).await;
            assert!(t.now().as_secs() <= 2 * u64::from(case.guard_seconds));
            let outcome = outcome.map_err(|stop| t.attribute(stop));
            t.judge.conclude(&t.peer.world, outcome)
        },
    )
}

fn ends_in_a_verdict_from_each_message_on(spoil: Spoil) {
    let endings = (0..).map(|intact| run(intact, spoil));
    let stopped: Vec<Ending> = endings.take_while(|ending| ending.verdict != Pass).collect();
    assert!(stopped.len() > 40, "it passed with only {} sound messages", stopped.len());
    for Ending { verdict, step, reason, .. } in stopped {
        let in_preamble = step.as_deref() == Some("preamble");
        assert!(
            verdict == Inconclusive || (verdict == Fail && !in_preamble),
            "{verdict} at {step:?}: {reason:?}"
        );
    }
}

#[test]
fn a_ue_may_stall_at_any_message() {
    ends_in_a_verdict_from_each_message_on(|_, _| None);
}

#[test]
fn a_ue_may_turn_to_noise_at_any_message() {
    ends_in_a_verdict_from_each_message_on(|mut message, random| {
        // The first octet stays, so that much of the noise gets past RRC.
        random.fill(&mut message[1..]);
        Some(message)
    });
}

#[test]
fn the_longest_messages_at_the_highest_rate_end_the_case() {
    let longest = uplink(UlDcch::InformationTransfer { nas: vec![0x7E; 8990] });
    let ue = ScriptedUe::new(Some(PLAIN_REQUEST), |_| None);
    let ending = (0..300).fold(ue, |ue, _| ue.at(1.0, longest.clone()));
    ending
        .run("", async |t| t.wait(Duration::from_secs(9)).await)
        .is(Inconclusive, "more messages than");
}

#[test]
fn a_flood_leaves_the_postamble_able_to_run() {
    let noise = uplink(UlDcch::InformationTransfer { nas: vec![0x7E] });
    let ue = (0..257)
        .fold(ScriptedUe::new(Some(PLAIN_REQUEST), |_| None), |ue, _| ue.at(1.0, noise.clone()));
    let ending = ue.run("", async |t| {
        assert!(t.wait(Duration::from_secs(9)).await.is_err());
        state::postamble(t, false, None, None).await.inspect(|()| _ = t.step("15-19").check(1))
    });
    ending.is(Pass, "");
}

#[test]
fn connections_beyond_the_limit_are_refused() {
    let Event::Ccch { message, .. } = super::scripted::setup_request() else { unreachable!() };
    let crowd = (1..100).fold(ScriptedUe::new(None, |_| None), |ue, rnti| {
        let connection = link::ConnectionId { rnti, ..CONNECTION };
        ue.at(0.1, Event::Ccch { connection, message: message.clone() })
    });
    let ending = crowd.run("", async |t| {
        t.wait(Duration::from_secs(1)).await?;
        assert_eq!((t.world().lines.made(), t.world().lines.serials(|_| true).len()), (100, 16));
        Ok(())
    });
    ending.is(Pass, "");
}
