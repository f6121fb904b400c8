//! PDU session establishment and release, and requests to modify (TS 24.501 6.3.3, 6.4).

use std::time::Duration;

use nrss_nas::{
    DlNasTransport, Dnn, PduAddress, PduSessionAuthenticationComplete,
    PduSessionEstablishmentRequest, PduSessionModificationComplete, PduSessionModificationRequest,
    PduSessionReleaseComplete, PduSessionReleaseRequest, ProtocolOptions, RequestType, SNssai,
    SessionBody, SessionCause, SessionMessage, SessionSet, SessionStatus, SessionType,
    UlNasTransport,
};

use super::back_off::Scope;
use super::{Entity, Timer, payloads};
use crate::timers::seconds;
use crate::{Fault, SessionPolicy, Settings};

/// T3580, T3581 and T3582.
const RETRANSMISSION_TIME: Duration = seconds(16);
const MOST_TRANSMISSIONS: u8 = 5;

/// A PDU session as `AT+CGDCONT` defines it.
#[derive(Debug, Clone)]
pub(crate) struct Profile {
    pub(crate) cid: u8,
    pub(crate) session_type: SessionType,
    /// Empty for the network's default.
    pub(crate) dnn: String,
    pub(crate) slice: Option<SNssai>,
    /// As `+C5GQOS` sets it.
    pub(crate) five_qi: Option<u8>,
    /// Whether the UE opens it by itself after registering.
    pub(crate) automatic: bool,
}

impl Profile {
    /// One that the UE does not open by itself.
    pub(crate) fn new(cid: u8, session_type: SessionType, dnn: &str) -> Self {
        Self {
            cid,
            session_type,
            dnn: dnn.to_owned(),
            slice: None,
            five_qi: None,
            automatic: false,
        }
    }

    pub(super) fn defaults(settings: &Settings) -> Vec<Self> {
        let is_dual = settings.phone_like || settings.ipv6;
        let session_type = if is_dual { SessionType::IPV4V6 } else { SessionType::IPV4 };
        let names = &["internet", "ims"][..if settings.phone_like || settings.ims { 2 } else { 1 }];
        let profile =
            |(cid, dnn): (u8, &&str)| Self { automatic: true, ..Self::new(cid, session_type, dnn) };
        (1..).zip(names).map(profile).collect()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Establishing,
    Active,
    Modifying,
    Releasing,
}

#[derive(Debug)]
pub(super) struct Session {
    pub(super) identity: u8,
    pub(super) profile: Profile,
    pub(super) phase: Phase,
    pub(super) slice: Option<SNssai>,
    pub(super) address: Option<PduAddress>,
    transaction: u8,
    /// How often the request of this phase has been sent.
    transmissions: u8,
    /// Whether its next request shares a container with others.
    travels_together: bool,
    /// Whether the IMS client is to run in it.
    is_for_ims: bool,
}

impl Session {
    fn request(&self) -> Option<UlNasTransport> {
        let message =
            |body: SessionBody| SessionMessage::new(self.identity, self.transaction, body);
        if self.phase == Phase::Releasing {
            let request = PduSessionReleaseRequest::new().cause(SessionCause::REGULAR_DEACTIVATION);
            return UlNasTransport::carrying(&message(request.into())).ok();
        }
        if self.phase == Phase::Modifying {
            let mut request = PduSessionModificationRequest::new();
            // 9.11.4.12: replace the parameters of the default flow with this 5QI.
            let qfi = nrss_nas::PduSessionEstablishmentAccept::DEFAULT_QFI;
            request.qos_flows = self.profile.five_qi.map(|it| vec![qfi, 0x60, 0x41, 1, 1, it]);
            let transport = UlNasTransport::carrying(&message(request.into())).ok()?;
            return Some(transport.request_type(RequestType::MODIFICATION));
        }
        let asked =
            [ProtocolOptions::ADDRESS_BY_NAS, ProtocolOptions::DNS_IPV4, ProtocolOptions::DNS_IPV6];
        let count = if self.profile.session_type == SessionType::IPV4 { 2 } else { 3 };
        let mut request = PduSessionEstablishmentRequest::new([0xFF; 2])
            .session_type(self.profile.session_type)
            .capability([0])
            .options(ProtocolOptions(asked[..count].iter().map(|id| (*id, Vec::new())).collect()));
        if let Some(options) = request.options.as_mut().filter(|_| self.is_for_ims) {
            let pcscf = [ProtocolOptions::PCSCF_IPV4, ProtocolOptions::PCSCF_IPV6];
            options.0.extend(pcscf[..count - 1].iter().map(|id| (*id, Vec::new())));
        }
        request.options.take_if(|_| self.profile.session_type == SessionType::UNSTRUCTURED);
        let mut transport = UlNasTransport::carrying(&message(request.into())).ok()?;
        transport.dnn = Some(Dnn(self.profile.dnn.clone())).filter(|dnn| !dnn.0.is_empty());
        transport.slice = self.profile.slice;
        Some(transport.request_type(RequestType::INITIAL))
    }
}

impl Entity<'_> {
    /// Whether sessions will follow an initial registration on its own connection.
    pub(super) fn opens_sessions_at_once(&self) -> bool {
        self.ue.settings.pdu_sessions == SessionPolicy::SameConnection
    }

    /// Queues the sessions that the UE opens by itself after an initial registration.
    pub(super) fn plan_sessions(&mut self) {
        if self.ue.settings.pdu_sessions == SessionPolicy::OnRequest {
            return;
        }
        for profile in self.ue.profiles.clone().into_iter().filter(|profile| profile.automatic) {
            self.open_session(profile);
        }
        self.time_sessions_like_a_phone();
    }

    /// Queues a request, unless the profile has a session, may not have one, or no identity is free.
    pub(super) fn open_session(&mut self, profile: Profile) {
        if profile.slice.is_none_or(|slice| self.may_use(slice)) && !self.is_held_back(&profile) {
            self.add_session(profile, Phase::Establishing);
        }
    }

    /// Queues requests that go in one container of multiple payloads.
    pub(super) fn open_sessions_together(&mut self, profiles: [Profile; 2]) {
        let first = self.own.sessions.len();
        profiles.into_iter().for_each(|profile| self.open_session(profile));
        self.own.sessions[first..].iter_mut().for_each(|session| session.travels_together = true);
    }

    pub(super) fn add_session(&mut self, profile: Profile, phase: Phase) {
        let in_use =
            |id| self.own.sessions.iter().chain(&self.other.sessions).any(|s| s.identity == id);
        let exists = self.own.sessions.iter().any(|session| session.profile.cid == profile.cid);
        let Some(identity) = (1..=15).find(|identity| !in_use(*identity)) else { return };
        if exists || self.ue.android.bars(&profile) || self.has(Fault::NoPduSession) {
            return;
        }
        let transaction = self.new_transaction();
        let session = Session {
            identity,
            is_for_ims: profile.is_for_ims(&self.ue.settings),
            profile,
            phase,
            slice: None,
            address: None,
            transaction,
            transmissions: 0,
            travels_together: false,
        };
        self.own.sessions.push(session);
    }

    pub(super) fn close_session(&mut self, cid: u8) {
        self.release_sessions(|session| {
            session.profile.cid == cid && session.phase == Phase::Establishing
        });
        let transaction = self.new_transaction();
        let active =
            |session: &&mut Session| session.profile.cid == cid && session.phase == Phase::Active;
        if let Some(session) = self.own.sessions.iter_mut().find(active) {
            (session.phase, session.transaction, session.transmissions) =
                (Phase::Releasing, transaction, 0);
        }
    }

    /// 6.4.2.2. False if the profile has no active session.
    pub(super) fn modify_session(&mut self, cid: u8) -> bool {
        let active = |it: &Session| it.profile.cid == cid && it.phase == Phase::Active;
        let position = self.own.sessions.iter().position(active);
        let profile = self.ue.profiles.iter().find(|it| it.cid == cid).cloned();
        let Some((position, profile)) = position.zip(profile) else { return false };
        if !self.is_held_back(&profile) && !self.has(Fault::NoModificationRequest) {
            let transaction = self.new_transaction();
            let session = &mut self.own.sessions[position];
            session.profile.five_qi = profile.five_qi;
            (session.phase, session.transaction, session.transmissions) =
                (Phase::Modifying, transaction, 0);
        }
        true
    }

    fn new_transaction(&mut self) -> u8 {
        self.ue.last_transaction = self.ue.last_transaction % 254 + 1;
        self.ue.last_transaction
    }

    /// The position of a session whose request is due.
    fn next_request(&self) -> Option<usize> {
        let due =
            |s: &Session| s.phase != Phase::Active && !self.is_running(Timer::Session(s.identity));
        self.own.sessions.iter().position(due).filter(|_| self.in_allowed_area())
    }

    pub(super) fn has_signalling_pending(&self) -> bool {
        self.next_request().is_some() || self.has_sms_pending()
    }

    pub(super) fn send_session_requests(&mut self) {
        let mut together = Vec::new();
        while let Some(position) = self.next_request() {
            let session = &mut self.own.sessions[position];
            session.transmissions += 1;
            self.own.timers.start(Timer::Session(session.identity), RETRANSMISSION_TIME);
            if std::mem::take(&mut session.travels_together) {
                together.extend(session.request());
            } else if let Some(request) = session.request() {
                self.send(request);
            }
        }
        if !together.is_empty() {
            self.send(payloads::pack(&together));
        }
    }

    /// 6.4.1.6 and 6.4.3.5. Short of the limit, the request is simply due again.
    pub(super) fn session_timed_out(&mut self, identity: u8) {
        let most = match () {
            () if self.has(Fault::IgnoreT3580) => 1,
            () if self.has(Fault::EndlessSessionRequest) => u8::MAX,
            () => MOST_TRANSMISSIONS,
        };
        let is_spent = |s: &Session| s.identity == identity && s.transmissions >= most;
        // 6.4.2.5 case a: a session that could not be modified stays as it was.
        for session in
            self.own.sessions.iter_mut().filter(|s| is_spent(s) && s.phase == Phase::Modifying)
        {
            session.phase = Phase::Active;
        }
        self.release_sessions(|s| is_spent(s) && s.phase != Phase::Active);
    }

    /// Releases sessions locally.
    pub(super) fn release_sessions(&mut self, release: impl Fn(&Session) -> bool) {
        for session in self.own.sessions.extract_if(.., |session| release(session)) {
            self.own.timers.stop(Timer::Session(session.identity));
            self.own.test.discard(session.identity);
            self.own.ims.end_with(session.identity);
        }
    }

    /// 9.11.3.44: the sessions that are not inactive. One that is yet to be accepted is left out.
    pub(super) fn session_status(&self) -> SessionSet {
        let established = self.own.sessions.iter().filter(|s| s.phase != Phase::Establishing);
        established.map(|session| session.identity).collect()
    }

    /// Releases the sessions that the network does not have.
    pub(super) fn synchronise_sessions(&mut self, network: Option<SessionSet>) {
        if let Some(network) = network {
            self.release_sessions(|s| {
                s.phase != Phase::Establishing && !network.contains(s.identity)
            });
        }
    }

    /// 5.4.5.3.3.
    pub(super) fn receive_transport(&mut self, transport: &DlNasTransport) {
        match transport.payload_type {
            nrss_nas::PayloadType::SMS => return self.receive_sms(&transport.payload),
            nrss_nas::PayloadType::STEERING => return self.take_steering(&transport.payload),
            _ => {}
        }
        let Some(Ok(message)) = transport.session_message() else { return };
        let identity = message.session;
        let Some(session) = self.own.sessions.iter_mut().find(|s| s.identity == identity) else {
            return self.answer_with_status(&message, SessionCause::INVALID_SESSION_IDENTITY);
        };
        let awaited = session.phase != Phase::Active && session.transaction == message.transaction;
        let starts_ims = awaited && session.is_for_ims && session.phase == Phase::Establishing;
        let (profile, faults) = (session.profile.clone(), &self.ue.settings);
        let is_leaving = session.phase == Phase::Releasing;
        match &message.body {
            // With a 5GMM cause, the UE's own request has come back unforwarded.
            _ if let Some(cause) = transport.cause => {
                if awaited {
                    self.release_sessions(|session| session.identity == identity);
                    self.back_off_as_told(
                        Scope::of_unforwarded(cause),
                        profile,
                        transport.back_off,
                    );
                }
            }
            SessionBody::PduSessionAuthenticationCommand(_)
                if faults.has(Fault::NoSessionAuthentication) => {}
            SessionBody::PduSessionModificationCommand(_)
                if faults.has(Fault::IgnoreModificationCommand) => {}
            SessionBody::PduSessionReleaseCommand(_) if faults.has(Fault::IgnoreReleaseCommand) => {
            }
            // 6.3.1.2.4 case b and 6.4.3.5 case b: a release that is under way goes first.
            SessionBody::PduSessionAuthenticationCommand(_)
            | SessionBody::PduSessionModificationCommand(_)
                if is_leaving && !faults.has(Fault::ModifyWhileReleasing) => {}
            SessionBody::PduSessionAuthenticationCommand(command) => {
                self.stop_back_offs(&profile);
                let response = self.answer_secondary_eap(&command.eap);
                self.send_session_message(
                    &message.reply(PduSessionAuthenticationComplete::new(response)),
                );
            }
            SessionBody::PduSessionAuthenticationResult(_) => {}
            SessionBody::PduSessionEstablishmentAccept(accept) if awaited => {
                (session.phase, session.slice, session.address) =
                    (Phase::Active, accept.slice, accept.address);
                self.own.timers.stop(Timer::Session(identity));
                self.await_background_traffic();
                self.probe(identity, accept);
            }
            // 6.3.2.3.
            SessionBody::PduSessionModificationCommand(_)
                if session.phase != Phase::Establishing =>
            {
                session.phase = Phase::Active;
                self.own.timers.stop(Timer::Session(identity));
                self.stop_back_offs(&profile);
                self.send_session_message(&message.reply(PduSessionModificationComplete::new()));
            }
            // 6.4.2.5 case b.
            SessionBody::PduSessionModificationReject(reject)
                if awaited && reject.cause != SessionCause::INVALID_SESSION_IDENTITY =>
            {
                session.phase = Phase::Active;
                self.own.timers.stop(Timer::Session(identity));
            }
            SessionBody::PduSessionEstablishmentReject(reject) if awaited => {
                self.release_sessions(|session| session.identity == identity);
                self.back_off_as_told(Scope::of(reject.cause), profile, reject.back_off);
            }
            SessionBody::PduSessionModificationReject(_)
            | SessionBody::PduSessionReleaseReject(_)
                if awaited =>
            {
                self.release_sessions(|session| session.identity == identity);
            }
            SessionBody::PduSessionReleaseCommand(command) => {
                self.release_sessions(|session| session.identity == identity);
                if command.back_off.is_none() {
                    self.stop_back_offs(&profile);
                }
                self.back_off_as_told(Scope::of(command.cause), profile.clone(), command.back_off);
                self.send_session_message(&message.reply(PduSessionReleaseComplete::new()));
                if command.cause == SessionCause::REACTIVATION_REQUESTED {
                    self.open_session(profile);
                }
            }
            // 7.3.1: a repeated answer to a request that was retransmitted.
            _ if session.transaction == message.transaction => {}
            _ => self.answer_with_status(&message, SessionCause::PTI_MISMATCH),
        }
        if starts_ims {
            self.start_ims(&message);
        }
    }

    fn answer_with_status(&mut self, message: &SessionMessage, cause: SessionCause) {
        if !matches!(message.body, SessionBody::SessionStatus(_))
            && !self.has(Fault::NoSessionStatus)
        {
            self.send_session_message(&message.reply(SessionStatus::new(cause)));
        }
    }

    fn send_session_message(&mut self, message: &SessionMessage) {
        if let Ok(transport) = UlNasTransport::carrying(message) {
            self.send(transport);
        }
    }
}
