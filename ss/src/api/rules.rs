//! Standing rules: what to do with each message of some kind, from now on.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use nrss_nas::{DlNasTransport, Message, MessageType};
use serde_json::{Value, json};

use super::refusal::Reply;
use crate::data::{Kind, Members, sip};
use crate::stop::Stop;
use crate::world::{Amendment, World};

const MAX_RULES: usize = 32;

/// They end when this is dropped.
#[derive(Default)]
pub(super) struct Rules {
    standing: RefCell<Vec<Rule>>,
    made: Cell<u32>,
    /// The first rule that could not be followed. It leaves a case without a verdict.
    pub(super) failure: Rc<RefCell<Option<Stop>>>,
}

struct Rule {
    id: u32,
    text: Value,
    budget: Rc<Budget>,
    _amendment: Option<Rc<Amendment>>,
}

impl Drop for Rule {
    fn drop(&mut self) {
        self.budget.0.set(Some(0));
    }
}

/// How many more times a rule applies; `None` is for ever.
pub(super) struct Budget(Cell<Option<u32>>);

impl Budget {
    pub(super) fn new(times: Option<u32>) -> Rc<Self> {
        Rc::new(Self(Cell::new(times)))
    }

    pub(super) fn is_spent(&self) -> bool {
        self.0.get() == Some(0)
    }

    pub(super) fn spend(&self) -> bool {
        self.0.replace(self.0.get().map(|left| left.saturating_sub(1))) != Some(0)
    }
}

impl Rules {
    /// Changes fields of each such message that is sent, whoever sends it.
    pub(super) fn amend(
        &self,
        world: &Rc<World>,
        kind: Kind,
        changes: Members,
        times: Option<u32>,
    ) -> Reply {
        let Kind::Nas(_) = kind else { return Err("only a NAS message can be amended".into()) };
        let text = json!({"amend": kind.name(), "fields": kind.spelled(&changes)?});
        let budget = Budget::new(times);
        let (spender, failure) = (budget.clone(), self.failure.clone());
        let amendment: Rc<Amendment> = Rc::new(move |world: &World, plain: &[u8]| {
            amended(&kind, &changes, &spender, plain)?
                .inspect_err(|why| note_failure(world, &failure, kind.name(), why))
                .ok()
        });
        world.amendments.add(&amendment);
        self.add(text, &budget, Some(amendment))
    }

    pub(super) fn add(
        &self,
        text: Value,
        budget: &Rc<Budget>,
        _amendment: Option<Rc<Amendment>>,
    ) -> Reply {
        let mut standing = self.standing.borrow_mut();
        standing.retain(|rule| !rule.budget.is_spent());
        if standing.len() >= MAX_RULES {
            return Err(format!("there are {MAX_RULES} rules already").into());
        }
        self.made.set(self.made.get().wrapping_add(1));
        standing.push(Rule { id: self.made.get(), text, budget: budget.clone(), _amendment });
        Ok(json!({"rule": self.made.get()}))
    }

    pub(super) fn list(&self) -> Value {
        let describe = |rule: &Rule| {
            let mut text = rule.text.clone();
            (text["rule"], text["times"]) = (rule.id.into(), rule.budget.0.get().into());
            text
        };
        self.standing.borrow().iter().filter(|it| !it.budget.is_spent()).map(describe).collect()
    }

    /// Ends one rule, or all.
    pub(super) fn clear(&self, id: Option<u32>) -> Reply<()> {
        let mut standing = self.standing.borrow_mut();
        if let Some(id) = id.filter(|id| standing.iter().all(|rule| rule.id != *id)) {
            return Err(format!("there is no rule {id}").into());
        }
        standing.retain(|rule| id.is_some_and(|id| rule.id != id));
        Ok(())
    }
}

pub(super) fn note_failure(world: &World, failure: &RefCell<Option<Stop>>, name: &str, why: &str) {
    let text = format!("the rule for {name} could not be followed: {why}");
    world.journal.note(&text);
    failure.borrow_mut().get_or_insert(Stop::Error(text));
}

/// `None` unless `plain` is of this kind, or carries a 5GSM message that is.
fn amended(
    kind: &Kind,
    changes: &Members,
    budget: &Budget,
    plain: &[u8],
) -> Option<Result<Vec<u8>, String>> {
    let applies = |plain: &[u8]| {
        MessageType::of(plain).map(Kind::Nas).as_ref() == Some(kind) && budget.spend()
    };
    if applies(plain) {
        return Some(kind.amend(plain, changes));
    }
    let mut transport = DlNasTransport::try_from(Message::decode(plain).ok()?).ok()?;
    let payload = std::mem::take(&mut transport.payload);
    applies(&payload).then(|| {
        transport.payload = kind.amend(&payload, changes)?;
        Message::from(transport).encode().map_err(|error| error.to_string())
    })
}

/// The calls that reject a request `on` with these fields, and then release the UE.
pub(super) fn rejection(
    on: &Kind,
    mut fields: Members,
    cause: Value,
    back_off: Option<u32>,
) -> Reply<Vec<Members>> {
    if let Kind::Sip(_) = on {
        fields = on.spelled(&fields)?;
        fields.insert("status".to_owned(), cause);
        fields.extend(back_off.map(|seconds| ("retry-after".to_owned(), seconds.into())));
        sip::compose(sip::RESPONSE, &fields, None)?;
        let send =
            json!({"method": "send", "params": {"message": sip::RESPONSE, "fields": fields}});
        return Ok(send.as_object().cloned().into_iter().collect());
    }
    let answer = on.name().strip_suffix("REQUEST").map(|stem| format!("{stem}REJECT"));
    let reject = answer.and_then(|name| Kind::named(&name, Kind::of_nas()).ok());
    let Some(reject @ Kind::Nas(of)) = &reject else {
        return Err(format!("{} has no reject", on.name()).into());
    };
    let [cause_ie, timer_ie] = match of.is_session_management() {
        true => ["5gsm-cause", "back-off-timer-value"],
        false => ["5gmm-cause", "t3346-value"],
    };
    fields.insert(cause_ie.to_owned(), cause);
    fields.extend(back_off.map(|seconds| (timer_ie.to_owned(), seconds.into())));
    let send = json!({"method": "send", "params": {"message": reject.name(), "fields": fields}});
    let calls = if of.is_session_management() {
        fields.extend(
            ["pdu-session-identity", "procedure-transaction-identity"]
                .map(|it| (it.to_owned(), 1.into())),
        );
        vec![send]
    } else {
        // A UE does not take the T3346 of an unprotected reject as given (TS 24.501 5.5.1.2.5).
        vec![json!({"method": "protect"}), send, json!({"method": "release"})]
    };
    reject.compose(&fields, &Value::Null)?;
    Ok(calls.into_iter().filter_map(|call| call.as_object().cloned()).collect())
}
