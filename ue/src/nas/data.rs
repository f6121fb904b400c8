//! User data: the packets of a host behind the UE, and the chatter of a phone's applications.

use std::time::Duration;

use nrss_nas::PduAddress;
use rand::Rng;

use super::acts::empty_datagram;
use super::sessions::Phase;
use super::{Entity, Timer};

/// A host that reads nothing loses what comes beyond this many packets.
const MOST_UNREAD: usize = 256;

impl Entity<'_> {
    /// The first active PDU session of an IP type, but for that of the IMS client.
    pub(crate) fn data_session(&self) -> Option<(u8, PduAddress)> {
        let mut active = self.own.sessions.iter().filter(|session| {
            session.phase == Phase::Active && !self.own.ims.is_in(session.identity)
        });
        active.find_map(|session| Some((session.identity, session.address?)))
    }

    /// Tells whether there is a session, and room, for the packet.
    pub(crate) fn send_packet(&mut self, packet: Vec<u8>) -> bool {
        let Some((session, _)) = self.data_session() else { return false };
        self.watch_for_stall(false);
        self.own.test.queue_own(session, packet)
    }

    pub(crate) fn next_packet(&mut self) -> Option<Vec<u8>> {
        self.own.unread.pop_front()
    }

    pub(super) fn receive_packet(&mut self, session: u8, packet: Vec<u8>) {
        if self.own.ims.is_in(session) {
            self.receive_ims(&packet);
        } else if self.own.test.is_active() {
            self.loop_back(session, packet);
        } else if self.data_session().is_some_and(|(ours, _)| ours == session) {
            self.watch_for_stall(true);
            self.own.unread.extend((self.own.unread.len() < MOST_UNREAD).then_some(packet));
        }
    }

    pub(crate) fn add_user_plane(&mut self, session: u8) {
        self.own.user_plane = self.own.user_plane.iter().chain([session]).collect();
    }

    pub(super) fn await_background_traffic(&mut self) {
        if self.ue.settings.background_traffic {
            let longest_ms = if self.ue.rng.random_bool(0.5) { 500 } else { 40_000 };
            let pause = Duration::from_millis(self.ue.rng.random_range(10..longest_ms));
            self.own.timers.start(Timer::Traffic, pause);
        }
    }

    pub(super) fn send_background_traffic(&mut self) {
        if self.data_session().is_some() {
            (0..self.ue.rng.random_range(1..30)).for_each(|_| self.send_datagram());
            self.await_background_traffic();
        }
    }

    pub(super) fn send_datagram(&mut self) {
        if let Some(source) = self.data_session().and_then(|(_, address)| address.ipv4()) {
            self.send_packet(empty_datagram(source));
        }
    }
}
