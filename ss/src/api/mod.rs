//! The API: JSON-RPC 2.0 on a Unix socket, as one more script over [`crate::script::Test`].
//!
//! A client either conducts a case, or is a guest of `nrss cell`. It can do only what a script
//! can, so the guards on transmission and on other UEs lie below it.

mod answering;
mod case;
mod claims;
mod client;
mod declaration;
mod events;
mod exchange;
mod feed;
mod guests;
mod listener;
mod method;
mod methods;
mod params;
mod python;
mod radio;
mod refusal;
mod rules;
mod session;
mod status;

pub(crate) use self::case::case_of_client;
pub(crate) use self::feed::Feed;
pub(crate) use self::guests::serve_guests;
pub(crate) use self::listener::{Connector, Listener};
pub(crate) use self::method::Method;
pub(crate) use self::methods::schema;
pub(crate) use self::python::{cases_in, is_python};

/// It rises when a call changes its meaning or goes away.
const VERSION: u32 = 1;
