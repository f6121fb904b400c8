//! Primary authentication and identification (TS 24.501 5.4.1, 5.4.3).

use nrss_identity::Plmn;
use nrss_nas::{
    AkaAlgorithm, AuthenticationFailure, AuthenticationRequest, AuthenticationResponse,
    AuthenticationResult, Cause, Eap, EapBody, EapKeys, Guti, IdentityResponse, IdentityType, Key,
    KeySetId, Message, MobileIdentity, SliceAuthenticationCommand, SliceAuthenticationComplete,
    Suci, Usim, Vector, serving_network_name,
};

use super::user::{IMEI, IMEISV};
use super::{Entity, Procedure, Timer};
use crate::Fault;
use crate::access::Command;
use crate::timers::seconds;

/// What a connection remembers between challenges.
#[derive(Debug, Default)]
pub(super) struct State {
    /// The challenge that was answered last, kept while T3516 runs so that the USIM does not see a
    /// retransmission as a replay.
    answered: Option<Vector>,
    /// Failed challenges in a row.
    failures: u8,
}

impl State {
    pub(super) fn forget_response(&mut self) {
        self.answered = None;
    }
}

/// The outcome of an authentication, until a security mode command takes it into use.
#[derive(Debug, Clone)]
pub(super) struct Partial {
    pub(super) ngksi: KeySetId,
    pub(super) k_ausf: Key,
    pub(super) serving: Plmn,
    pub(super) abba: Vec<u8>,
}

/// Why the UE does not accept a challenge (5.4.1.3.6).
enum Objection {
    Mac,
    NotFor5g,
    Sequence { auts: [u8; 14] },
}

impl Entity<'_> {
    pub(super) fn authenticate(&mut self, request: &AuthenticationRequest) {
        let ignored = match request.eap.as_deref().and_then(Eap::decode).map(|eap| eap.body) {
            Some(EapBody::IdentityRequest) => Fault::IgnoreEapIdentity,
            Some(EapBody::Notification(_)) => Fault::IgnoreEapNotification,
            _ => Fault::NoAuthenticationResponse,
        };
        if self.has(ignored) {
            return;
        }
        self.act_on_challenge();
        if !self.own.timers.stop(Timer::T3520) {
            self.own.authentication.failures = 0;
        }
        let answer = match (&request.eap, request.rand.zip(request.autn)) {
            _ if request.ngksi == self.ngksi() && !self.has(Fault::IgnoreNgksiInUse) => {
                Err(AuthenticationFailure::new(Cause::NGKSI_IN_USE).into())
            }
            (Some(packet), _) => self.answer_eap(request, packet),
            (None, Some((rand, autn))) => self.answer_5g_aka(request, rand, autn),
            (None, None) => return self.send_status(Cause::CONDITIONAL_IE_ERROR),
        };
        match answer {
            Ok(_)
                if self.own.authentication.failures > 0
                    && self.has(Fault::NoResponseAfterFailure) => {}
            Ok(response) => {
                self.send(response);
                if std::mem::take(&mut self.own.authentication.failures) > 0 {
                    self.start_retransmission_timer();
                }
            }
            Err(failure) => self.fail_authentication(failure),
        }
    }

    /// 5.4.1.3.7 items c to f.
    fn fail_authentication(&mut self, failure: Message) {
        self.own.authentication.forget_response();
        self.own.authentication.failures += 1;
        self.stop_retransmission_timers();
        if self.own.authentication.failures < 3 {
            self.send(failure);
            self.own.timers.start(Timer::T3520, seconds(15));
        } else if !self.has(Fault::KeepTrusting) {
            self.distrust_network();
        }
    }

    /// 5.4.1.3.7 item g.
    pub(super) fn distrust_network(&mut self) {
        if !self.has(Fault::NoBarring) {
            self.own.commands.push_back(Command::BarCell);
        }
        self.release_locally();
        self.start_retransmission_timer();
    }

    #[expect(clippy::result_large_err, reason = "the error is the message to send")]
    fn answer_5g_aka(
        &mut self,
        request: &AuthenticationRequest,
        rand: [u8; 16],
        autn: [u8; 16],
    ) -> Result<AuthenticationResponse, Message> {
        let vector = self.run_usim(rand, autn).map_err(|objection| match objection {
            Objection::Mac => AuthenticationFailure::new(Cause::MAC_FAILURE),
            Objection::NotFor5g => AuthenticationFailure::new(Cause::NON_5G_AUTHENTICATION),
            Objection::Sequence { auts } => {
                AuthenticationFailure::new(Cause::SYNCH_FAILURE).auts(auts)
            }
        })?;
        self.keep_partial_context(request, vector.k_ausf(self.plmn()));
        let mut res_star = vector.res_star(self.plmn());
        res_star[0] ^= u8::from(self.has(Fault::WrongResponse));
        Ok(AuthenticationResponse::new().res_star(res_star))
    }

    /// 5.4.1.2.2.
    #[expect(clippy::result_large_err, reason = "the error is the message to send")]
    fn answer_eap(
        &mut self,
        request: &AuthenticationRequest,
        packet: &[u8],
    ) -> Result<AuthenticationResponse, Message> {
        let carrying = |packet| AuthenticationResponse::new().eap(packet);
        let (response, k_ausf) = self.run_eap(packet, Fault::WrongResponse).map_err(carrying)?;
        k_ausf.into_iter().for_each(|key| self.keep_partial_context(request, key));
        Ok(carrying(response))
    }

    /// The answer to an EAP request of a slice or a data network. The UE has only its USIM for those.
    pub(super) fn answer_secondary_eap(&mut self, packet: &[u8]) -> Vec<u8> {
        self.run_eap(packet, Fault::WrongSliceResponse)
            .map_or_else(|refusal| refusal, |(response, _)| response)
    }

    /// 5.4.7.2.2, and 5.4.7.2.4 case c.
    pub(super) fn authenticate_slice(&mut self, command: &SliceAuthenticationCommand) {
        let deregistering = matches!(self.own.procedure, Some(Procedure::Deregistration { .. }));
        if !deregistering || self.has(Fault::AuthenticateWhileDeregistering) {
            let response = self.answer_secondary_eap(&command.eap);
            self.send(SliceAuthenticationComplete::new(command.slice, response));
        }
    }

    /// The EAP-AKA' peer. It gives its response, with K_AUSF after a challenge, or its refusal.
    fn run_eap(&mut self, packet: &[u8], fault: Fault) -> Result<(Vec<u8>, Option<Key>), Vec<u8>> {
        let identifier = packet.get(1).copied().unwrap_or(0);
        let unsigned = |body| Eap::new(identifier, body).encode();
        let (rand, autn) = match Eap::decode(packet).map(|eap| eap.body) {
            Some(EapBody::Challenge { rand, autn, network_name }) => {
                if network_name != serving_network_name(self.plmn())
                    && !self.has(Fault::IgnoreNetworkName)
                {
                    return Err(unsigned(EapBody::AuthenticationReject));
                }
                (rand, autn)
            }
            Some(EapBody::IdentityRequest) => {
                let nai = self.suci().and_then(|suci| suci.nai().ok()).unwrap_or_default();
                return Ok((unsigned(EapBody::IdentityResponse(nai.into_bytes())), None));
            }
            Some(EapBody::Notification(_)) => {
                return Ok((unsigned(EapBody::NotificationResponse), None));
            }
            _ => return Err(unsigned(EapBody::ClientError)),
        };
        let vector = self.run_usim(rand, autn).map_err(|objection| match objection {
            Objection::Mac | Objection::NotFor5g => unsigned(EapBody::AuthenticationReject),
            Objection::Sequence { auts } => unsigned(EapBody::SynchronisationFailure { auts }),
        })?;
        let keys = EapKeys::new(&vector, self.plmn(), &self.ue.usim.imsi);
        if !keys.verifies(packet) {
            return Err(unsigned(EapBody::ClientError));
        }
        let mut res = vector.res().to_vec();
        res[0] ^= u8::from(self.has(fault));
        let response = Eap::new(identifier, EapBody::ChallengeResponse { res });
        Ok((keys.sign(&response), Some(keys.k_ausf)))
    }

    /// Has the card check a challenge (TS 33.102 6.3.3).
    fn run_usim(&mut self, rand: [u8; 16], autn: [u8; 16]) -> Result<Vector, Objection> {
        // TS 34.108 8.1.2.2: the test algorithm keeps no SQN, and this AMF asks for resynchronisation.
        const RESYNCHRONISE: u16 = 0xFFFF;
        let unchecked =
            || self.has(Fault::AcceptWrongMac).then(|| self.ue.usim.vector(rand, 0, Usim::AMF));
        let vector = self.ue.usim.verify(rand, autn).or_else(unchecked).ok_or(Objection::Mac)?;
        if vector.amf() & Usim::AMF == 0 && !self.has(Fault::IgnoreSeparationBit) {
            return Err(Objection::NotFor5g);
        }
        let (highest, repeated) = (self.ue.memory.sqn, self.own.authentication.answered.as_ref());
        let stale = match self.ue.usim.algorithm {
            AkaAlgorithm::Xor => (vector.amf() == RESYNCHRONISE).then_some(vector.sqn),
            _ => highest.filter(|highest| vector.sqn <= *highest && repeated != Some(&vector)),
        };
        if let Some(sqn) = stale.filter(|_| !self.has(Fault::IgnoreSqn)) {
            return Err(Objection::Sequence { auts: self.ue.usim.auts(rand, sqn) });
        }
        self.ue.memory.sqn = Some(vector.sqn);
        self.own.authentication.answered = Some(vector.clone());
        self.own.timers.start(Timer::T3516, seconds(30));
        Ok(vector)
    }

    fn keep_partial_context(&mut self, request: &AuthenticationRequest, k_ausf: Key) {
        let (ngksi, abba) = (request.ngksi, request.abba.clone());
        self.ue.k_ausf = Some((k_ausf.clone(), 0));
        self.ue.partial = Some(Partial { ngksi, k_ausf, serving: self.plmn(), abba });
    }

    /// 5.4.1.2.2.8 and 5.4.1.2.2.11.
    pub(super) fn authentication_concluded(&mut self, result: &AuthenticationResult) {
        let heeds_success = !self.has(Fault::IgnoreEapSuccess);
        match (Eap::decode(&result.eap).map(|eap| eap.body), &mut self.ue.partial) {
            (Some(EapBody::Success), Some(partial)) if heeds_success => {
                partial.abba = result.abba.clone().unwrap_or_else(|| partial.abba.clone());
            }
            (Some(EapBody::Success | EapBody::Failure), _) => self.ue.partial = None,
            _ => {}
        }
    }

    /// 5.4.1.3.5.
    pub(super) fn authentication_rejected(&mut self) {
        let challenged = self.own.timers.stop(Timer::T3520) | self.own.timers.stop(Timer::T3516);
        if (self.own.secured || challenged) && !self.has(Fault::IgnoreAuthenticationReject) {
            self.forget_suci();
            self.doubt_if_unprotected();
            self.disable();
            self.await_release();
        }
    }

    /// 5.4.3.3.
    pub(super) fn identify(&mut self, kind: IdentityType) {
        let guti = self.ue.memory.guti;
        let kind = match kind {
            _ if self.has(Fault::IgnoreIdentityRequest) => return,
            IdentityType::GUTI if guti.is_none() && self.has(Fault::SuciForMissingGuti) => {
                IdentityType::SUCI
            }
            IdentityType::IMEISV if self.has(Fault::ImeiForImeisv) => IdentityType::IMEI,
            IdentityType::IMEI if self.has(Fault::ImeisvForImei) => IdentityType::IMEISV,
            asked => asked,
        };
        let identity = match kind {
            IdentityType::GUTI => guti.map(MobileIdentity::Guti),
            IdentityType::S_TMSI => guti.map(|guti| guti.s_tmsi().into()),
            IdentityType::IMEI => Some(MobileIdentity::Imei(IMEI.to_owned())),
            IdentityType::IMEISV => Some(MobileIdentity::Imeisv(IMEISV.to_owned())),
            // The MAC address and the EUI-64, which this UE does not have.
            IdentityType(6 | 7) => None,
            // 9.11.3.3: an unused value means the SUCI.
            _ => self.suci().map(MobileIdentity::Suci),
        };
        self.send(IdentityResponse::new(identity.unwrap_or(MobileIdentity::NoIdentity)));
    }

    /// The 5G-GUTI if there is one, or else the SUCI.
    pub(super) fn identity(&mut self) -> MobileIdentity {
        let guti = self.ue.memory.guti.map(MobileIdentity::Guti);
        guti.or_else(|| self.suci().map(MobileIdentity::Suci)).unwrap_or(MobileIdentity::NoIdentity)
    }

    fn suci(&mut self) -> Option<Suci> {
        if self.ue.suci.is_none() {
            self.ue.suci = Suci::conceal(&self.ue.usim.imsi, self.ue.suci_key.as_ref()).ok();
            self.own.timers.start(Timer::T3519, seconds(60));
        }
        self.ue.suci.clone()
    }

    pub(super) fn forget_suci(&mut self) {
        self.ue.suci = None;
        self.own.timers.stop(Timer::T3519);
    }

    pub(super) fn adopt_guti(&mut self, guti: Guti) {
        self.ue.memory.guti = Some(guti);
        self.forget_suci();
    }
}
