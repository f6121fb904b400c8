//! The upper tester: making the UE act, and reading what it has stored.

mod adb;
mod answer;
mod at;
mod background;
mod command;
mod identity;
mod process;
mod program;
mod prompt;
mod router;
mod values;

#[cfg(test)]
mod tests;

use std::time::Duration;

use nrss_identity::Plmn;
use nrss_nas::sms::Address;

use self::answer::Outcome;
pub(crate) use self::answer::{Answer, ControlError, ShownNitz, StoredSlice, StoredSlices};
pub(crate) use self::identity::identify;
pub(crate) use self::router::{is_automatic, is_makeshift, is_offered, open};
use crate::config::control::{ActionName, ControlSettings};
use crate::evidence::Direction;

/// Controls the UE without ever blocking, since the link must keep running meanwhile.
pub(crate) trait UeControl {
    /// Begins `action`; only one is under way at a time. `now` is the link's clock.
    fn start(&mut self, action: Action, now: Duration);

    /// The outcome of the action, once there is one. Every action ends by a timeout of its own.
    /// Also called with no action under way, to take in unsolicited results.
    fn poll(&mut self, now: Duration) -> Option<Result<Answer, ControlError>>;

    /// The lines exchanged since the last call, for the evidence.
    fn take_dialogue(&mut self) -> Vec<(Direction, String)>;

    /// What a UE that is a program has printed since the last call.
    fn take_output(&mut self) -> Vec<String> {
        Vec::new()
    }
}

/// The lines exchanged with the UE, its operator or a program.
type Dialogue = Vec<(Direction, String)>;

/// Something to have the UE do or tell.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Action {
    /// Does nothing to a UE that is on.
    SwitchOn,
    /// Lets the UE de-register first. Does nothing to a UE that is off.
    SwitchOff,
    /// Turns on automatic time zone update and its reports, before NITZ is sent.
    WatchNitz,
    /// Gives [`Answer::Nitz`].
    ReadNitz,
    /// Gives [`Answer::Slices`].
    ReadSlices(Plmn),
    EstablishPduSession,
    /// Opens a PDU session beside those that the UE has.
    OpenExtraPduSession,
    /// Closes that session, if it is open, and deletes its definition.
    CloseExtraPduSession,
    /// Done once the UE has been asked, whether or not it then sends a request.
    RequestPduSession(Wish),
    /// Asks for the 5QI 7 in that session.
    ModifyPduSession(Wish),
    /// Closes that session, if it is open, and deletes its definition.
    ReleasePduSession(Wish),
    /// Normal de-registration, without switching off.
    Deregister,
    /// Registers again after [`Action::Deregister`].
    Register,
    /// Manual selection of a PLMN, or automatic selection with `None`.
    SelectPlmn(Option<Plmn>),
    SetMico(bool),
    /// Sets the default configured NSSAI to these SSTs; none deletes it.
    SetDefaultSlices(Vec<u8>),
    /// Keeps a phone's applications from connecting, or puts that setting back as it was.
    SetMobileData(bool),
    /// Starts a stream of uplink packets in the first PDU session, until the UE is switched off.
    SendData {
        after_seconds: u8,
    },
    /// The parts of a long text are sent as linked messages.
    SendSms {
        to: Address,
        text: String,
    },
}

/// A PDU session that a script has the user ask for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Wish {
    /// The context identifier of TS 27.007.
    pub(crate) context: u8,
    /// Empty for none.
    pub(crate) dnn: &'static str,
    pub(crate) sst: Option<u8>,
}

impl Wish {
    /// Modems keep their own contexts at the low identifiers.
    pub(crate) const FIRST: Self = Self { context: 9, dnn: "extra", sst: None };
    pub(crate) const SECOND: Self = Self { context: 10, dnn: "spare", sst: None };

    pub(crate) const fn in_slice(self, sst: u8) -> Self {
        Self { sst: Some(sst), ..self }
    }

    pub(crate) const fn without_dnn(self) -> Self {
        Self { dnn: "", ..self }
    }
}

impl std::fmt::Display for Wish {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.dnn {
            "" => f.write_str("with no DNN"),
            dnn => write!(f, "for the DNN {dnn}"),
        }?;
        self.sst.iter().try_for_each(|sst| write!(f, " in the slice with SST {sst}"))
    }
}

impl Action {
    fn name(&self) -> ActionName {
        match self {
            Self::SwitchOn => ActionName::SwitchOn,
            Self::SwitchOff => ActionName::SwitchOff,
            Self::WatchNitz => ActionName::WatchNitz,
            Self::ReadNitz => ActionName::ReadNitz,
            Self::ReadSlices(_) => ActionName::ReadSlices,
            Self::EstablishPduSession => ActionName::EstablishPduSession,
            Self::OpenExtraPduSession => ActionName::OpenExtraPduSession,
            Self::CloseExtraPduSession => ActionName::CloseExtraPduSession,
            Self::RequestPduSession(_) => ActionName::RequestPduSession,
            Self::ModifyPduSession(_) => ActionName::ModifyPduSession,
            Self::ReleasePduSession(_) => ActionName::ReleasePduSession,
            Self::Deregister => ActionName::Deregister,
            Self::Register => ActionName::Register,
            Self::SelectPlmn(_) => ActionName::SelectPlmn,
            Self::SetMico(_) => ActionName::SetMico,
            Self::SetDefaultSlices(_) => ActionName::SetDefaultSlices,
            Self::SendSms { .. } => ActionName::SendSms,
            Self::SetMobileData(_) => ActionName::SetMobileData,
            Self::SendData { .. } => ActionName::SendData,
        }
    }
}
