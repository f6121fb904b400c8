//! What one client has in hand between its calls.

use std::rc::Rc;

use nrss_nas::ServiceRequest;
use nrss_network::SessionRequest;

use super::claims::Claims;
use super::client::Outbox;
use super::refusal::Reply;
use super::rules::Rules;
use crate::data::Kind;
use crate::script::Test;
use crate::script::nitz::Nitz;
use crate::world::World;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It conducts a case with this many purposes.
    Case { purposes: usize },
    /// It is served beside the services, and nothing is judged.
    Guest,
}

pub(super) struct Session<'t> {
    pub(super) t: &'t mut Test,
    pub(super) world: Rc<World>,
    pub(super) role: Role,
    /// A rule has none, and makes none.
    pub(super) rules: Option<Rc<Rules>>,
    /// Until the client subscribes to events.
    pub(super) outbox: Option<Outbox>,
    pub(super) claims: Claims,
    pub(super) memory: Memory,
}

/// What a call leaves for later ones.
#[derive(Default)]
pub(super) struct Memory {
    pub(super) has_checked: bool,
    pub(super) has_ended: bool,
    pub(super) remarks: usize,
    /// The message that `expect` gave last.
    pub(super) received: Option<(Kind, Vec<u8>)>,
    pub(super) service_request: Option<ServiceRequest>,
    pub(super) sip_request: Option<nrss_ims::Incoming>,
    pub(super) session_request: Option<SessionRequest>,
    /// With the reason, if the UE could not be made to watch for it.
    pub(super) nitz: Option<(Nitz, Option<String>)>,
}

impl<'t> Session<'t> {
    const MAX_REMARKS: usize = 1000;

    pub(super) fn new(t: &'t mut Test, role: Role) -> Self {
        let (world, claims, memory) =
            (t.peer().world.clone(), Claims::default(), Memory::default());
        Self { t, world, role, rules: None, outbox: None, claims, memory }
    }

    /// For the calls that have to do with a verdict. It gives the number of purposes.
    pub(super) fn require_case(&mut self) -> Reply<usize> {
        self.memory.remarks += 1;
        match self.role {
            _ if self.memory.remarks > Self::MAX_REMARKS => {
                Err("a case has at most 1000 checks and departures".into())
            }
            Role::Case { purposes } => Ok(purposes),
            Role::Guest => Err("this call is for a case, and `nrss cell` gives no verdicts".into()),
        }
    }

    pub(super) fn rules(&self) -> Reply<Rc<Rules>> {
        self.rules.clone().ok_or_else(|| "a rule cannot change the rules".into())
    }
}
