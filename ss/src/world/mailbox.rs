//! Claims: who gets a message. The newest claim that wants it does, or else the services.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::{Rc, Weak};

/// The messages that wait for one task, in the order of their coming.
pub(crate) struct Inbox<T>(Rc<RefCell<VecDeque<T>>>);

impl<T> Default for Inbox<T> {
    fn default() -> Self {
        Self(Rc::default())
    }
}

/// Another handle to the same messages.
impl<T> Clone for Inbox<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Inbox<T> {
    pub(crate) fn len(&self) -> usize {
        self.0.borrow().len()
    }

    pub(crate) fn has_any(&self) -> bool {
        self.len() > 0
    }

    pub(crate) fn take(&self) -> Option<T> {
        self.0.borrow_mut().pop_front()
    }

    pub(crate) fn take_if(&self, wanted: impl FnOnce(&T) -> bool) -> Option<T> {
        self.0.borrow_mut().pop_front_if(|next| wanted(next))
    }

    pub(crate) fn clear(&self) {
        self.0.borrow_mut().clear();
    }

    fn push(&self, message: T) {
        self.0.borrow_mut().push_back(message);
    }
}

struct Terms<T> {
    wants: Box<dyn Fn(&T) -> bool>,
    inbox: Inbox<T>,
}

/// Takes messages away from the services for as long as it lives.
#[must_use = "a claim ends when it is dropped"]
pub(crate) struct Claim<T>(Rc<Terms<T>>);

impl<T> Claim<T> {
    pub(crate) fn inbox(&self) -> &Inbox<T> {
        &self.0.inbox
    }
}

/// Routes the messages of one layer.
pub(crate) struct Mailbox<T> {
    claims: RefCell<Vec<Weak<Terms<T>>>>,
    /// What is left for the services.
    pub(crate) unclaimed: Inbox<T>,
}

impl<T> Default for Mailbox<T> {
    fn default() -> Self {
        Self { claims: RefCell::default(), unclaimed: Inbox::default() }
    }
}

impl<T> Mailbox<T> {
    /// More than a UE can have under way. A flood beyond it that nobody claims is dropped.
    const MAX_UNCLAIMED: usize = 32;

    /// A claim with an inbox of its own.
    pub(crate) fn claim(&self, wants: impl Fn(&T) -> bool + 'static) -> Claim<T> {
        self.claim_into(&Inbox::default(), Box::new(wants))
    }

    /// It also takes what has come and no service has begun on.
    pub(crate) fn claim_into(&self, inbox: &Inbox<T>, wants: Box<dyn Fn(&T) -> bool>) -> Claim<T> {
        for waiting in self.unclaimed.0.take() {
            if wants(&waiting) { inbox } else { &self.unclaimed }.push(waiting);
        }
        let terms = Rc::new(Terms { wants, inbox: inbox.clone() });
        let mut claims = self.claims.borrow_mut();
        claims.retain(|claim| claim.strong_count() > 0);
        claims.push(Rc::downgrade(&terms));
        Claim(terms)
    }

    pub(crate) fn deliver(&self, message: T) {
        let claims = self.claims.borrow();
        match claims.iter().rev().filter_map(Weak::upgrade).find(|claim| (claim.wants)(&message)) {
            Some(claim) => claim.inbox.push(message),
            None if self.unclaimed.len() < Self::MAX_UNCLAIMED => self.unclaimed.push(message),
            None => {}
        }
    }

    /// Drops what nobody claims, for a layer that has no service.
    pub(crate) fn offer(&self, message: T) {
        self.deliver(message);
        self.unclaimed.clear();
    }

    /// Ends `claim`, and routes what it holds afresh.
    pub(crate) fn give_back(&self, claim: Claim<T>) {
        let held = claim.inbox().0.take();
        drop(claim);
        held.into_iter().for_each(|message| self.deliver(message));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn all(inbox: &Inbox<u32>) -> Vec<u32> {
        std::iter::from_fn(|| inbox.take()).collect()
    }

    #[test]
    fn the_newest_claim_that_wants_a_message_has_it_until_it_ends() {
        let mailbox = Mailbox::<u32>::default();
        [1, 2].into_iter().for_each(|number| mailbox.deliver(number));
        let even = mailbox.claim(|number| number % 2 == 0);
        let large = mailbox.claim(|number| *number > 4);
        (3..=7).for_each(|number| mailbox.deliver(number));
        assert_eq!((all(even.inbox()), all(&mailbox.unclaimed)), (vec![2, 4], vec![1, 3]));
        mailbox.give_back(large);
        assert_eq!((all(even.inbox()), all(&mailbox.unclaimed)), (vec![6], vec![5, 7]));
        drop(even);
        (0..1000).for_each(|number| mailbox.deliver(number));
        assert_eq!(all(&mailbox.unclaimed), Vec::from_iter(0..32));
    }
}
