//! A rule that answers a message with calls of the API.

use std::rc::Rc;

use nrss_nas::Access;
use serde_json::json;

use super::exchange::check_receivable;
use super::method::Method;
use super::refusal::Reply;
use super::rules::{Budget, Rules, note_failure};
use super::session::{Role, Session};
use crate::data::{Kind, Members};
use crate::script::Test;
use crate::world::{Clock, World, executor};

impl Rules {
    /// Takes each message `on` from its service, and makes the calls in `then` instead.
    pub(super) fn answer(
        &self,
        world: &Rc<World>,
        access: Access,
        on: Kind,
        then: Vec<Members>,
        times: Option<u32>,
        read_call: fn(&Members) -> Reply<(&'static Method, Members)>,
    ) -> Reply {
        check_receivable(&on)?;
        let calls = then.iter().map(read_call).collect::<Reply<Vec<_>>>()?;
        let budget = Budget::new(times);
        let added = self.add(json!({"on": on.name(), "then": then}), &budget, None)?;
        let mut t = Test::guest(world, access, Box::new(|| None));
        let failure = self.failure.clone();
        executor::spawn(world, async move {
            let (mut session, spender) = (Session::new(&mut t, Role::Guest), budget.clone());
            let world = session.world.clone();
            session.claim(&on, Rc::new(move || spender.spend())).ok();
            loop {
                world
                    .clock
                    .until(Clock::NEVER, &|| budget.is_spent() || session.holds(on.name()))
                    .await;
                if !session.holds(on.name()) || world.halted().is_some() {
                    return;
                }
                world.journal.note(format!("a rule takes {}", on.name()));
                if let Err(refusal) = follow(&mut session, &on, &calls).await {
                    note_failure(&world, &failure, on.name(), refusal.reason());
                }
            }
        });
        Ok(added)
    }
}

async fn follow(session: &mut Session<'_>, on: &Kind, calls: &[(&Method, Members)]) -> Reply<()> {
    session.expect(on.clone(), &Members::new(), None).await?;
    for (method, params) in calls {
        method.call(session, params).await?;
    }
    Ok(())
}
