//! The IMS registrar's place in the network: its address in the sessions' options, its packets in
//! the UPF, and its share of the subscriber's authentication.

use std::time::Duration;

use nrss_ims::{Hss, Incoming, Registrar, RegistrarConfig, Standing};
use nrss_nas::{Access, Vector};

use crate::{Amf, Network};

impl Hss for Amf {
    fn vector(&mut self, rand: [u8; 16]) -> Vector {
        // With another index than 5GS has, a card takes the two in any order (TS 33.102 C.3.4).
        self.subscriber.usim.vector(rand, self.keys.next_sqn() ^ 1, self.subscriber.amf)
    }

    fn resynchronise(&mut self, rand: [u8; 16], auts: [u8; 14]) -> bool {
        self.subscriber.usim.resynchronise(rand, auts).map(|sqn| self.keys.sqn = sqn).is_some()
    }
}

impl Network {
    /// From now on a session that asks for a P-CSCF gets one.
    pub fn start_ims(&mut self, config: RegistrarConfig, seed: u64) {
        self.upf.ims = Some(Registrar::new(config, seed));
        self.smf.has_pcscf = true;
    }

    pub fn is_registered_in_ims(&self) -> bool {
        self.upf.ims.as_ref().is_some_and(|ims| ims.standing() == Standing::Registered)
    }

    /// As [`Registrar::answer`].
    pub fn answer_sip(&mut self, request: &Incoming, now: Duration) -> bool {
        self.upf.ims.as_mut().is_some_and(|ims| ims.answer(request, &mut self.amf, now))
    }

    /// The UE has been sent the accept of `session`, and will register if that is for IMS.
    pub fn expect_ims(&mut self, session: u8, now: Duration) {
        if self.smf.find(session).is_some_and(|session| session.is_for_ims) {
            self.upf.ims.iter_mut().for_each(|ims| ims.expect_ue(now));
        }
    }

    /// Until when the UE's next step in IMS is expected over `access`.
    pub fn ims_busy_until(&self, access: Access) -> Duration {
        let ims = self.upf.ims.as_ref();
        let ims = ims.filter(|_| self.smf.sessions(access).any(|session| session.is_for_ims));
        ims.map_or(Duration::ZERO, Registrar::busy_until)
    }

    /// Whether [`Self::advance_data`] has something to do for the registrar at once.
    pub fn has_ims_work(&self) -> bool {
        self.has_lost_ims_address() || self.upf.ims.as_ref().is_some_and(Registrar::has_packets)
    }

    fn has_lost_ims_address(&self) -> bool {
        let ue = self.upf.ims.as_ref().and_then(Registrar::ue);
        ue.is_some_and(|ue| self.smf.session_of(ue).is_none())
    }

    pub(crate) fn advance_ims(&mut self, now: Duration) {
        let has_lost_address = self.has_lost_ims_address();
        let Some(ims) = &mut self.upf.ims else { return };
        if has_lost_address {
            ims.forget_ue();
        } else if ims.next_deadline().is_some_and(|deadline| deadline <= now) {
            ims.advance(now);
        }
        while let Some(packet) = self.upf.ims.as_mut().and_then(Registrar::next_packet) {
            self.take_downlink(packet, now);
        }
    }
}
