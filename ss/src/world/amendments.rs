//! Changes to the NAS messages that the network sends, whichever task sends them.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use super::World;

/// Gives other octets for a plain message that it applies to.
pub(crate) type Amendment = dyn Fn(&World, &[u8]) -> Option<Vec<u8>>;

#[derive(Default)]
pub(crate) struct Amendments(RefCell<Vec<Weak<Amendment>>>);

impl Amendments {
    /// It applies for as long as it lives.
    pub(crate) fn add(&self, amendment: &Rc<Amendment>) {
        let mut all = self.0.borrow_mut();
        all.retain(|other| other.strong_count() > 0);
        all.push(Rc::downgrade(amendment));
    }

    /// `None` if none applies.
    pub(super) fn apply(&self, world: &World, plain: &[u8]) -> Option<Vec<u8>> {
        self.0.borrow().iter().filter_map(Weak::upgrade).fold(None, |amended, amend| {
            amend(world, amended.as_deref().unwrap_or(plain)).or(amended)
        })
    }
}
