//! What handsets are known to do unasked, for the phone-like mode.

use std::time::Duration;

use nrss_identity::Tai;
use nrss_nas::{
    Access, Algorithms, End, Guti, Key, KeySetId, NetworkFeatures, STmsi, SecurityContext,
    SessionType,
};
use rand::Rng;

use super::{Entity, Profile, Shared, Timer};

/// The context identifier of the session that an application opens and closes.
const APPLICATION_CID: u8 = 15;

impl Shared {
    /// Stores a 5G-GUTI and a security context that no network at hand knows.
    pub(super) fn remember_another_network(&mut self) {
        let (plmn, rng) = (self.usim.imsi.home(), &mut self.rng);
        self.memory.guti = Some(Guti::new(plmn, 2, STmsi(rng.random_range(0..1 << 48))));
        self.memory.last_visited_tai[Access::ThreeGpp as usize] = Some(Tai { plmn, tac: 7 });
        let (ngksi, aes) =
            (KeySetId(rng.random_range(0..7)), Algorithms { ciphering: 2, integrity: 2 });
        self.memory.context = SecurityContext::new(End::Ue, ngksi, Key(rng.random()), aes).ok();
    }
}

impl Entity<'_> {
    pub(super) fn is_voice_centric(&self) -> bool {
        (self.ue.settings.voice_centric || self.ue.settings.phone_like)
            && !self.has_changed_usage_setting()
    }

    /// TS 24.501 4.3.2: without IMS voice, a voice-centric UE disables N1 mode and goes elsewhere.
    pub(super) fn leave_without_voice(&mut self, features: Option<&NetworkFeatures>) {
        let has_voice = features.is_some_and(NetworkFeatures::ims_voice);
        if self.is_voice_centric() && self.access == Access::ThreeGpp && !has_voice {
            self.own.disabled = true;
            self.enter_deregistered();
            self.own.timers.start(Timer::T3540, Duration::from_millis(500));
        }
    }

    /// Sends the queued requests ahead of REGISTRATION COMPLETE, or right after it, or later: either
    /// together or apart.
    pub(super) fn time_sessions_like_a_phone(&mut self) {
        if !self.ue.settings.phone_like {
            return;
        }
        match self.ue.rng.random_range(0..4) {
            0 if self.opens_sessions_at_once() => self.send_session_requests(),
            0 | 1 => {}
            choice => {
                let mut pause = Duration::ZERO;
                for session in &self.own.sessions {
                    if pause.is_zero() || choice == 3 {
                        pause += Duration::from_millis(self.ue.rng.random_range(20..1500));
                    }
                    self.own.timers.start(Timer::Session(session.identity), pause);
                }
            }
        }
        self.await_whim();
    }

    fn await_whim(&mut self) {
        let pause = Duration::from_millis(self.ue.rng.random_range(200..8000));
        self.own.timers.start(Timer::Whim, pause);
    }

    /// An application opens a session of its own, or closes it, while the UE is connected.
    pub(super) fn act_on_whim(&mut self) {
        if self.own.secured && !self.own.user_plane.is_empty() && !self.own.awaiting_release {
            if self.own.sessions.iter().any(|session| session.profile.cid == APPLICATION_CID) {
                self.close_session(APPLICATION_CID);
            } else {
                self.open_session(Profile::new(APPLICATION_CID, SessionType::IPV4V6, "xcap"));
            }
        }
        self.await_whim();
    }
}
