//! The upper half of the UE, joined together.

use std::time::Duration;

use nrss_identity::Tai;
use nrss_nas::{Access, PduAddress};
use nrss_rrc::MeasurementPlan;

use crate::access::{Command, Ending, Event};
use crate::at::AtPort;
use crate::lower::{Indication, Request, Sighting};
use crate::nas::Nas;
use crate::rrc::Rrc;
use crate::wlan::{WlanIndication, WlanRequest};
use crate::{Act, MemoryError, Settings, Setup};

/// RRC, NAS and the AT port of the reference UE. It starts switched off: `AT+CFUN=1` turns it on.
///
/// After each call that takes the time, collect [`Self::next_request`] and [`Self::at_output`], and
/// call [`Self::advance`] again no later than [`Self::next_deadline`]. Time never goes back.
#[derive(Debug)]
pub struct Ue {
    rrc: Rrc,
    nas: Nas,
    at: AtPort,
    messages_received: u64,
}

// Released programs may rely on this. What lacks it is only its TCP stack, which could borrow
// buffers and here owns them.
impl std::panic::UnwindSafe for Ue {}

impl Ue {
    pub fn new(setup: Setup) -> Result<Self, MemoryError> {
        let rrc = Rrc::new(setup.settings.clone(), setup.seed);
        Ok(Self { rrc, nas: Nas::new(setup)?, at: AtPort::default(), messages_received: 0 })
    }

    pub fn settings(&self) -> &Settings {
        &self.nas.shared.settings
    }

    /// The non-volatile state, as JSON for [`Setup::memory`]. It holds K_AMF, but no key of the USIM.
    pub fn memory(&self) -> String {
        self.nas.shared.memory.store()
    }

    /// The acts of its settings that it has done so far, in that order.
    pub fn acts_done(&self) -> &[Act] {
        self.nas.acts_done()
    }

    /// How many RRC messages have reached it on SRB1 and SRB2.
    pub fn messages_received(&self) -> u64 {
        self.messages_received
    }

    /// When a timer next runs out. Until then the UE acts only on input.
    pub fn next_deadline(&self) -> Option<Duration> {
        let answer = self.at.next_deadline(self.nas.now());
        [self.rrc.next_deadline(), self.nas.next_deadline(), answer].into_iter().flatten().min()
    }

    /// Runs the timers up to `now`, each at its own time.
    pub fn advance(&mut self, now: Duration) {
        loop {
            let due = self.next_deadline().filter(|deadline| *deadline <= now);
            self.rrc.advance(due.unwrap_or(now));
            self.nas.advance(due.unwrap_or(now));
            if due.is_none() {
                return;
            }
            self.settle();
        }
    }

    pub fn indicate(&mut self, indication: Indication, now: Duration) {
        self.advance(now);
        self.messages_received += u64::from(matches!(indication, Indication::Dcch { .. }));
        self.rrc.indicate(indication);
        self.settle();
    }

    pub fn next_request(&mut self) -> Option<Request> {
        self.rrc.next_request()
    }

    /// The power button: the same as `AT+CFUN=1` or `AT+CFUN=0`.
    pub fn set_power(&mut self, on: bool, now: Duration) {
        self.advance(now);
        if on {
            self.nas.switch_on()
        } else {
            self.nas.switch_off()
        }
        self.settle();
    }

    /// Whether the UE is off, and no longer de-registering.
    pub fn is_off(&self) -> bool {
        self.nas.is_off()
    }

    /// Takes bytes that the host wrote to the AT port.
    pub fn at_input(&mut self, bytes: &[u8], now: Duration) {
        self.advance(now);
        for byte in bytes {
            if self.at.receive(*byte, &mut self.nas) {
                self.settle();
            }
        }
    }

    /// The bytes that the AT port has for the host.
    pub fn at_output(&mut self) -> Vec<u8> {
        self.at.take_output(self.nas.now())
    }

    /// That of the PDU session which carries the host's packets: the first of an IP type.
    pub fn address(&mut self) -> Option<PduAddress> {
        let session = Access::ALL.into_iter().find_map(|it| self.nas.on(it).data_session());
        session.map(|(_, address)| address)
    }

    /// Takes an IP packet from the host, and asks for service if it must. It is dropped if there is
    /// no session or no room for it.
    pub fn send_packet(&mut self, packet: Vec<u8>, now: Duration) {
        self.advance(now);
        let access = Access::ALL.into_iter().find(|it| self.nas.on(*it).data_session().is_some());
        if access.is_some_and(|access| self.nas.on(access).send_packet(packet)) {
            self.settle();
        }
    }

    /// The next IP packet for the host.
    pub fn next_packet(&mut self) -> Option<Vec<u8>> {
        Access::ALL.into_iter().find_map(|access| self.nas.on(access).next_packet())
    }

    /// What the lower layers are to measure.
    pub(crate) fn measurement_plan(&self) -> Option<&MeasurementPlan> {
        self.rrc.measurement_plan()
    }

    pub(crate) fn note_sighting(&mut self, sighting: Sighting) {
        self.rrc.note_sighting(sighting);
    }

    pub(crate) fn indicate_wlan(&mut self, indication: WlanIndication, now: Duration) {
        self.advance(now);
        let mut entity = self.nas.on(Access::NonThreeGpp);
        match indication {
            // This access broadcasts no tracking area, and NAS reads only the PLMN.
            WlanIndication::Available(plmn) => {
                entity.handle(Event::Coverage(plmn.map(|plmn| Tai { plmn, tac: 0 })));
            }
            WlanIndication::Nas(pdu) => {
                entity.handle(Event::Connected);
                entity.handle(Event::Nas(pdu));
            }
            WlanIndication::UserPlane(session) => entity.add_user_plane(session),
            WlanIndication::Data { session, sdu } => entity.handle(Event::Data { session, sdu }),
            WlanIndication::Released => entity.handle(Event::Ended(Ending::Released)),
        }
        self.settle();
    }

    pub(crate) fn next_wlan_request(&mut self) -> Option<WlanRequest> {
        loop {
            return Some(match self.nas.next_command(Access::NonThreeGpp)? {
                Command::Connect { nas, cause, .. } => WlanRequest::Connect {
                    nas,
                    parameters: self.nas.on(Access::NonThreeGpp).an_parameters(cause),
                },
                Command::Send(nas) => WlanRequest::Nas(nas),
                Command::Key(key) => WlanRequest::Key(key),
                Command::Release => WlanRequest::Release,
                Command::Data { session, sdu } => WlanRequest::Data { session, sdu },
                Command::BarCell => continue,
            });
        }
    }

    /// Passes events up and commands down until neither layer has more to say.
    fn settle(&mut self) {
        loop {
            self.rrc.follow(
                self.nas.uses_radio(),
                self.nas.paging_identity(),
                &mut self.nas.shared,
            );
            let mut busy = false;
            while let Some(event) = self.rrc.next_event() {
                self.nas.on(Access::ThreeGpp).handle(event);
                busy = true;
            }
            if busy {
                continue;
            }
            busy = self.nas.drive();
            while let Some(command) = self.nas.next_command(Access::ThreeGpp) {
                self.rrc.command(command);
                busy = true;
            }
            if !busy && !self.rrc.abandon_fallback() {
                return self.at.report_changes(&mut self.nas);
            }
        }
    }
}
