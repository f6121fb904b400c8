//! Named things that a handset may legally do, and that no test case asks for.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

macro_rules! acts {
    ($($variant:ident $name:literal $clause:literal $description:literal,)*) => {
        /// One thing that the UE does unasked, once, at a moment that its seed chooses.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[serde(try_from = "String", into = "String")]
        #[non_exhaustive]
        pub enum Act {
            $(#[doc = $description] $variant,)*
        }

        impl Act {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The clause of TS 24.501 that provides for it.
            pub fn clause(self) -> &'static str {
                match self {
                    $(Self::$variant => $clause,)*
                }
            }

            /// What the UE does.
            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $description,)*
                }
            }
        }
    };
}

// An act's moment follows from its position, so a new one goes last.
acts! {
    ChangeUsageSetting "change-usage-setting" "5.5.1.3.2" "Becomes data centric, and says so in a mobility update",
    RequestMico "request-mico" "5.5.1.3.2" "Asks for MICO mode in a mobility update",
    UpdateWithData "update-with-data" "5.5.1.3.2" "Asks for its user plane in a mobility update from idle mode",
    RepeatRegistration "repeat-registration" "5.5.1.2.7" "Repeats its REGISTRATION REQUEST during authentication",
    DeregisterInAuthentication "deregister-in-authentication" "5.5.1.2.7" "De-registers during the authentication of an initial registration, and then registers again",
    SendStatus "send-status" "5.4.6" "Sends 5GMM STATUS with cause #111",
    SendData "send-data" "5.6.1.1" "Sends a packet from idle mode, after a SERVICE REQUEST for data",
    OpenSession "open-session" "6.4.1.2" "Opens another PDU session",
    OpenUnstructuredSession "open-unstructured-session" "6.4.1.2" "Opens a PDU session of the type Unstructured",
    MultiplePayloads "multiple-payloads" "5.4.5.2.2" "Asks for two PDU sessions in one container of multiple payloads",
    ReleaseSession "release-session" "6.4.3.2" "Releases its first PDU session",
    ModifyUnknownSession "modify-unknown-session" "6.4.2.6" "Asks to modify a PDU session that the network does not have",
    ReleaseUnknownSession "release-unknown-session" "6.4.3.6" "Asks to release a PDU session that the network does not have",
    BlankRoutingIndicator "blank-routing-indicator" "9.11.3.4" "Has the routing indicator FFFF of a blank card in every SUCI",
}

/// A name that no act has.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the reference UE has no act {0:?}; it has {names}", names = names())]
pub struct UnknownAct(String);

fn names() -> String {
    Act::ALL.iter().map(|act| act.name()).collect::<Vec<_>>().join(", ")
}

impl FromStr for Act {
    type Err = UnknownAct;

    fn from_str(name: &str) -> Result<Self, UnknownAct> {
        let act = Self::ALL.iter().find(|act| act.name() == name);
        act.copied().ok_or_else(|| UnknownAct(name.to_owned()))
    }
}

impl fmt::Display for Act {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl TryFrom<String> for Act {
    type Error = UnknownAct;

    fn try_from(name: String) -> Result<Self, UnknownAct> {
        name.parse()
    }
}

impl From<Act> for String {
    fn from(act: Act) -> Self {
        act.name().to_owned()
    }
}
