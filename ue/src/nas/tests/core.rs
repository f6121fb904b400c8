//! The network's end, with no access stratum in between.

use std::time::Duration;

use nrss_identity::{Plmn, Tai};
use nrss_nas::*;

use crate::access::{Command, Ending, Event, Networks};
use crate::nas::Nas;
use crate::{Settings, Setup};

pub(super) const TAI: Tai = Tai { plmn: Plmn::TEST, tac: 1 };
pub(super) const GUTI: Guti =
    Guti { plmn: Plmn::TEST, amf_region: 1, amf_set: 1, amf_pointer: 1, tmsi: 7 };
pub(super) const ABBA: [u8; 2] = [0, 0];
const AES: Algorithms = Algorithms { ciphering: 2, integrity: 2 };

pub(super) struct Core {
    pub(super) nas: Nas,
    /// The access that the calls below use.
    pub(super) access: Access,
    pub(super) context: Option<SecurityContext>,
    pub(super) packets: Vec<Vec<u8>>,
}

impl Core {
    /// The UE is on, and has no coverage.
    pub(super) fn new(settings: Settings, seed: u64) -> Self {
        let mut nas = Nas::new(Setup::new(Usim::default(), settings, seed)).unwrap();
        nas.switch_on();
        nas.shared.select(Plmn::TEST);
        Self { nas, access: Access::ThreeGpp, context: None, packets: Vec::new() }
    }

    pub(super) fn tell(&mut self, event: Event) {
        self.nas.on(self.access).handle(event);
        self.nas.drive();
    }

    pub(super) fn release(&mut self) {
        self.tell(Event::Ended(Ending::Released));
    }

    pub(super) fn send_plain(&mut self, message: impl Into<Message>) {
        self.tell(Event::Nas(message.into().encode().unwrap()));
    }

    pub(super) fn send(&mut self, message: impl Into<Message>) {
        self.send_behind(SecurityHeader::Ciphered, message.into());
    }

    fn send_behind(&mut self, header: SecurityHeader, message: Message) {
        let context = self.context.as_mut().unwrap();
        let pdu = context.protect(self.access, header, &message.encode().unwrap());
        self.tell(Event::Nas(pdu));
    }

    pub(super) fn answer(&mut self, request: &SessionMessage, body: impl Into<SessionBody>) {
        self.send(DlNasTransport::carrying(&request.reply(body)).unwrap());
    }

    /// The UE's next message, verified and taken out of its container, if one waits.
    pub(super) fn poll(&mut self) -> Option<Message> {
        let pdu = loop {
            match self.nas.next_command(self.access)? {
                Command::Connect { nas, .. } => {
                    self.tell(Event::Connected);
                    break nas;
                }
                Command::Send(nas) => break nas,
                Command::Data { sdu, .. } => self.packets.push(sdu),
                _ => {}
            }
        };
        let Some(context) = &mut self.context else { return Some(Message::decode(&pdu).unwrap()) };
        let message = Message::decode(&context.unprotect(self.access, &pdu).unwrap()).unwrap();
        let container = match &message {
            Message::RegistrationRequest(request) => request.container.as_ref(),
            Message::ServiceRequest(request) => request.container.as_ref(),
            _ => None,
        };
        let whole = container.map(|ciphered| context.decipher_container(self.access, ciphered));
        Some(whole.map_or(message, |plain| Message::decode(&plain).unwrap()))
    }

    /// Runs the UE's timers until it sends something, for at most `seconds`.
    pub(super) fn wait(&mut self, seconds: u64) -> Option<Message> {
        let end = self.nas.now() + Duration::from_secs(seconds);
        loop {
            let message = self.poll();
            if message.is_some() || self.nas.now() == end {
                return message;
            }
            self.nas.advance(self.nas.next_deadline().map_or(end, |due| due.min(end)));
            self.nas.drive();
        }
    }

    #[track_caller]
    pub(super) fn expect<M: TryFrom<Message, Error = Message>>(&mut self) -> M {
        M::try_from(self.poll().expect("the UE is silent")).unwrap()
    }

    #[track_caller]
    pub(super) fn expect_session(&mut self) -> SessionMessage {
        self.expect::<UlNasTransport>().session_message().unwrap().unwrap()
    }

    pub(super) fn vector(&self) -> Vector {
        self.nas.shared.usim.vector([9; 16], 32, Usim::AMF)
    }

    pub(super) fn challenge(&mut self) {
        let vector = self.vector();
        let request = AuthenticationRequest::new(KeySetId(0), ABBA);
        self.send_plain(request.rand(vector.rand).autn(vector.autn));
    }

    pub(super) fn security_mode_command() -> SecurityModeCommand {
        SecurityModeCommand::new(AES, KeySetId(0), SecurityCapability(vec![0xF0, 0x70]))
    }

    pub(super) fn secure(&mut self, k_ausf: &Key, command: SecurityModeCommand) {
        let abba = command.abba.as_deref().unwrap_or(&ABBA);
        let k_amf = k_ausf.k_amf(Plmn::TEST, &self.nas.shared.usim.imsi, abba);
        self.context = SecurityContext::new(End::Network, KeySetId(0), k_amf, AES).ok();
        self.send_behind(SecurityHeader::IntegrityNewContext, command.into());
    }

    pub(super) fn accept(&self) -> RegistrationAccept {
        RegistrationAccept::new(self.access).tai_list(TAI).allowed_nssai(Nssai::of([1]))
    }

    pub(super) fn grant(&mut self, request: &SessionMessage) {
        let SessionBody::PduSessionEstablishmentRequest(asked) = &request.body else {
            panic!("{request:?}")
        };
        let accept = PduSessionEstablishmentAccept::granting(asked, request.session, 1, "internet");
        self.answer(request, accept);
    }

    /// From the UE's answer to [`Self::challenge`] to the request for its first PDU session.
    pub(super) fn finish_registration(&mut self) -> SessionMessage {
        self.expect::<AuthenticationResponse>();
        self.secure(&self.vector().k_ausf(Plmn::TEST), Self::security_mode_command());
        self.expect::<SecurityModeComplete>();
        self.send(self.accept().guti(GUTI));
        self.expect::<RegistrationComplete>();
        self.expect_session()
    }

    /// Leaves the UE connected, with PDU session 1.
    pub(super) fn register(&mut self) {
        self.tell(Event::Coverage(Some(TAI)));
        self.expect::<RegistrationRequest>();
        self.challenge();
        let request = self.finish_registration();
        self.grant(&request);
    }

    /// The sessions that the UE says it has when it is next paged. It stays connected.
    pub(super) fn sessions(&mut self) -> Vec<u8> {
        self.release();
        self.tell(Event::Paged);
        let request = self.expect::<ServiceRequest>();
        self.send(ServiceAccept::new());
        request.session_status.unwrap().iter().collect()
    }
}
