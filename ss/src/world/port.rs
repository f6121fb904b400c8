//! Where the tasks of one access meet: its mailboxes, and what they are doing.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use nrss_nas::{Message, SecurityHeader};
use nrss_network::{Received, SessionRequest, SmsPayload};
use nrss_rrc::UlDcch;

use super::mailbox::Mailbox;

/// An RRC message that carries no NAS, or why it is not acceptable.
pub(crate) type RrcMessage = Result<UlDcch, String>;

/// User data.
pub(crate) struct Packet {
    /// The PDU session of its bearer.
    pub(crate) session: Option<u8>,
    pub(crate) sdu: Vec<u8>,
}

#[derive(Default)]
pub(crate) struct Port {
    pub(crate) rrc: Mailbox<RrcMessage>,
    pub(crate) nas: Mailbox<Received>,
    pub(crate) sessions: Mailbox<SessionRequest>,
    pub(crate) sms: Mailbox<SmsPayload>,
    pub(crate) data: Mailbox<Packet>,
    /// Held by each service while it runs a procedure.
    pub(crate) serving: Holders,
    /// Held for an RRC procedure, of which a UE does one at a time (TS 38.331 5.1.2).
    pub(crate) rrc_turn: Holders,
    /// Counts the 5GMM procedures that the services have begun. Each aborts the one before.
    pub(crate) procedures: Cell<u64>,
    /// The last line whose first request went to a service, until a script takes it over.
    pub(crate) served_line: Cell<Option<u32>>,
    /// A script's last message until the UE acknowledges it, with its header if it chose one.
    pub(crate) unconfirmed: RefCell<Option<(Option<SecurityHeader>, Message)>>,
}

/// Tells whether any task is in some scope.
#[derive(Default)]
pub(crate) struct Holders(Rc<()>);

#[must_use]
pub(crate) struct Hold {
    _share: Rc<()>,
}

impl Holders {
    pub(crate) fn hold(&self) -> Hold {
        Hold { _share: self.0.clone() }
    }

    pub(crate) fn is_held(&self) -> bool {
        Rc::strong_count(&self.0) > 1
    }
}
