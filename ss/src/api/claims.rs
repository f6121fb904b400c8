//! A client's claims.

use nrss_ims::Incoming;
use nrss_network::{Received, SessionRequest};

use crate::world::{Claim, Inbox, Mailbox, RrcMessage};

/// What comes beyond this many unread messages is not claimed.
const MAX_CLAIMED: usize = 32;

/// The claims that last from one call to the next, each with the name of its message.
#[derive(Default)]
pub(super) struct Claims {
    pub(super) mobility: Vec<(String, Claim<Received>)>,
    pub(super) sessions: Vec<(String, Claim<SessionRequest>)>,
    pub(super) rrc: Vec<(String, Claim<RrcMessage>)>,
    pub(super) sip: Vec<(String, Claim<Incoming>)>,
    /// On a real radio the answer to an RRC message may come before the next call does.
    pub(super) rrc_answers: Option<Claim<RrcMessage>>,
}

impl Claims {
    pub(super) fn has(&self, name: &str) -> bool {
        find(&self.mobility, name).is_some()
            || find(&self.sessions, name).is_some()
            || find(&self.rrc, name).is_some()
            || find(&self.sip, name).is_some()
    }
}

pub(super) fn find<'c, T>(claims: &'c [(String, Claim<T>)], name: &str) -> Option<&'c Claim<T>> {
    claims.iter().find(|(claimed, _)| claimed == name).map(|(_, claim)| claim)
}

pub(super) fn remove<T>(claims: &mut Vec<(String, Claim<T>)>, name: &str) -> Option<Claim<T>> {
    let index = claims.iter().position(|(claimed, _)| claimed == name)?;
    Some(claims.remove(index).1)
}

pub(super) fn bounded<T: 'static>(
    mailbox: &Mailbox<T>,
    inbox: &Inbox<T>,
    wants: impl Fn(&T) -> bool + 'static,
) -> Claim<T> {
    let held = inbox.clone();
    mailbox.claim_into(inbox, Box::new(move |message| held.len() < MAX_CLAIMED && wants(message)))
}
