//! What Android does above the modem: flight mode, mobile data, and recovery from stalled data.

use std::collections::VecDeque;
use std::net::{Ipv4Addr, SocketAddr};
use std::time::Duration;

use nrss_nas::{Access, PduSessionEstablishmentAccept, ProtocolOptions};
use rand::Rng;

use super::{Entity, Nas, Profile, Timer};
use crate::timers::seconds;

/// How long data may stay unanswered before each step of the recovery.
const STALL_TIME: Duration = seconds(180);
/// A DNS query for the address of the host that Android probes.
const PROBE: &[u8] =
    b"\x12\x34\x01\0\0\x01\0\0\0\0\0\0\x11connectivitycheck\x07gstatic\x03com\0\0\x01\0\x01";

#[derive(Debug, Default)]
pub(crate) struct Android {
    pub(crate) data_is_off: bool,
    pub(crate) nr_is_off: bool,
    /// When the modem is to go on or off, in order.
    power_changes: VecDeque<(Duration, bool)>,
    pings_until: Duration,
    /// Whether the session has been opened anew since data last came.
    has_reconnected: bool,
}

impl Android {
    pub(super) fn next_deadline(&self) -> Option<Duration> {
        self.power_changes.front().map(|(time, _)| *time)
    }

    /// Whether the user's setting keeps the session of `profile` closed. IMS is exempt.
    pub(super) fn bars(&self, profile: &Profile) -> bool {
        self.data_is_off && !profile.dnn.eq_ignore_ascii_case("ims")
    }

    /// A host that asks faster than the modem acts is heard for its first few wishes and its last.
    fn change_power(&mut self, on: bool, now: Duration, delay: Duration) {
        self.power_changes.truncate(3);
        let after = self.power_changes.back().map_or(now, |(time, _)| *time);
        self.power_changes.push_back((after + delay, on));
    }
}

impl Nas {
    /// The modem follows after some seconds.
    pub(crate) fn set_flight_mode(&mut self, enabled: bool) {
        let is_due = self.shared.android.power_changes.back().map_or(self.is_on(), |(_, on)| *on);
        if is_due == enabled {
            let range = if enabled { 500..3500 } else { 2000..6000 };
            let (now, delay) =
                (self.now(), Duration::from_millis(self.shared.rng.random_range(range)));
            self.shared.android.change_power(!enabled, now, delay);
        }
    }

    pub(super) fn follow_flight_mode(&mut self) {
        let now = self.now();
        while let Some((_, on)) =
            self.shared.android.power_changes.pop_front_if(|(time, _)| *time <= now)
        {
            if on {
                self.switch_on();
                self.attach(!self.shared.android.nr_is_off);
            } else {
                self.switch_off();
            }
        }
    }

    pub(crate) fn set_mobile_data(&mut self, enabled: bool) {
        self.shared.android.data_is_off = !enabled;
        self.on(Access::ThreeGpp).follow_mobile_data();
    }

    /// A UE that may no longer use NR de-registers there.
    pub(crate) fn allow_nr(&mut self, allowed: bool) {
        self.shared.android.nr_is_off = !allowed;
        self.attach(allowed);
    }

    /// One packet a second.
    pub(crate) fn ping(&mut self, pause: Duration, length: Duration) {
        self.shared.android.pings_until = self.now() + pause + length;
        self.accesses[Access::ThreeGpp as usize].timers.start(Timer::Ping, pause);
    }
}

impl Entity<'_> {
    pub(super) fn follow_mobile_data(&mut self) {
        for profile in self.ue.profiles.clone().into_iter().filter(|it| it.automatic) {
            if self.ue.android.bars(&profile) {
                self.close_session(profile.cid);
            } else if self.own.registered {
                self.open_session(profile);
            }
        }
    }

    pub(super) fn send_ping(&mut self) {
        if self.own.timers.now() < self.ue.android.pings_until {
            self.send_datagram();
            self.own.timers.start(Timer::Ping, seconds(1));
        }
    }

    /// Asks the DNS server of a new data session, to learn whether that works.
    pub(super) fn probe(&mut self, session: u8, accept: &PduSessionEstablishmentAccept) {
        let mut options = accept.options.iter().flat_map(|options| &options.0);
        let server = options
            .find(|(id, _)| *id == ProtocolOptions::DNS_IPV4)
            .and_then(|(_, value)| value.first_chunk());
        let own =
            self.data_session().filter(|(ours, _)| *ours == session).and_then(|(_, it)| it.ipv4());
        if let Some((own, server)) =
            own.zip(server).filter(|_| self.ue.settings.checks_connectivity)
        {
            let (from, to) =
                (SocketAddr::from((own, 49_153)), (Ipv4Addr::from_octets(*server), 53));
            self.send_packet(nrss_ip::udp(from, to.into(), PROBE));
        }
    }

    /// Notes a packet of the data session, in either direction.
    pub(super) fn watch_for_stall(&mut self, is_received: bool) {
        if is_received {
            self.own.timers.stop(Timer::Stall);
            self.ue.android.has_reconnected = false;
        } else if self.ue.settings.checks_connectivity && !self.is_running(Timer::Stall) {
            self.own.timers.start(Timer::Stall, STALL_TIME);
        }
    }

    /// As Android's `DataStallRecoveryManager`: the session is opened anew, and then the radio is
    /// restarted.
    pub(super) fn recover_from_stall(&mut self) {
        let stalled = self
            .data_session()
            .and_then(|(id, _)| self.own.sessions.iter().find(|it| it.identity == id));
        let Some(cid) = stalled.map(|session| session.profile.cid) else { return };
        let (android, now) = (&mut self.ue.android, self.own.timers.now());
        android.has_reconnected ^= true;
        if android.has_reconnected {
            self.close_session(cid);
            self.own.timers.start(Timer::Reconnect, seconds(3));
        } else if android.power_changes.is_empty() {
            android.change_power(false, now, Duration::ZERO);
            android.change_power(true, now, seconds(6));
        }
    }
}
