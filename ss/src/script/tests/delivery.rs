//! What the network sends must reach the UE as the script meant it, and only once.

use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use nrss_nas::{Envelope, IdentityRequest, IdentityType, SecurityHeader};
use nrss_rrc::DlDcch;

use super::reference::{case, on_profile};
use crate::link::{Command, ConnectionId, Event, Leftovers, Link, LinkError};
use crate::script::state;

/// Shows each command to `tap`, which may change it.
struct Tapped<F> {
    link: Box<dyn Link>,
    tap: F,
}

impl<F: FnMut(&mut Command)> Link for Tapped<F> {
    fn now(&self) -> Duration {
        self.link.now()
    }

    fn send(&mut self, mut command: Command) -> Result<(), LinkError> {
        (self.tap)(&mut command);
        self.link.send(command)
    }

    fn next_event(&mut self, deadline: Duration) -> Result<Option<Event>, LinkError> {
        self.link.next_event(deadline)
    }

    fn stop_hearing(&mut self, connection: ConnectionId) {
        self.link.stop_hearing(connection);
    }

    fn close(self: Box<Self>) -> Leftovers {
        self.link.close()
    }
}

fn report_header(command: &Command, headers: &Sender<SecurityHeader>) {
    if let Command::Dcch { message, .. } = command
        && let Ok(DlDcch::InformationTransfer { nas, .. }) = DlDcch::decode(message)
    {
        headers.send(Envelope::parse(&nas).unwrap().header).unwrap();
    }
}

#[test]
fn a_plain_message_is_sent_plain_again_after_a_recovery() {
    use SecurityHeader::{Ciphered, Plain};
    let (sender, headers) = mpsc::channel();
    let tap = move |command: &mut Command| report_header(command, &sender);
    on_profile(
        "direct",
        case("9.1.4.1"),
        |link| Box::new(Tapped { link, tap }),
        async |t| {
            state::connected(t).await.unwrap();
            t.wait(Duration::from_secs(1)).await.unwrap();
            t.peer.line().unwrap().stop_hearing().unwrap();
            t.send(IdentityRequest::new(IdentityType::IMEI)).await.unwrap();
            headers.try_iter().for_each(drop);

            t.send_as(Plain, IdentityRequest::new(IdentityType::SUCI)).await.unwrap();
            t.wait(Duration::from_secs(10)).await.unwrap();
        },
    );
    let (request, accept) = (Plain, Ciphered);
    assert_eq!(headers.try_iter().collect::<Vec<_>>(), [request, accept, request]);
}

#[test]
fn what_tcp_has_acknowledged_is_not_kept_for_sending_again() {
    on_profile(
        "direct",
        case("9.2.5.1.2"),
        |link| link,
        async |t| {
            state::registered_with(t, &|accept| accept).await.unwrap();
            t.send(IdentityRequest::new(IdentityType::IMEI)).await.unwrap();
            assert!(t.peer.port().unconfirmed.borrow().is_some());
            t.security().expect_identity(IdentityType::IMEI).await.unwrap();
            t.wait(Duration::from_secs(1)).await.unwrap();
            assert!(t.peer.port().unconfirmed.borrow().is_none());
        },
    );
}

/// TS 38.331 5.3.4.3.
#[test]
fn nothing_is_ciphered_after_security_mode_failure() {
    let tap = |command: &mut Command| {
        if let Command::SecurityMode { k_gnb, .. } = command {
            k_gnb[0] ^= 1;
        }
    };
    on_profile(
        "loopback",
        case("9.1.4.1"),
        |link| Box::new(Tapped { link, tap }),
        async |t| {
            let stop = state::connected(t).await.unwrap_err();
            assert!(stop.reason().contains("SecurityModeFailure"), "{}", stop.reason());
            t.send(IdentityRequest::new(IdentityType::IMEI)).await.unwrap();
            t.security().expect_identity(IdentityType::IMEI).await.unwrap();
        },
    );
}
