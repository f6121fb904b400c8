//! What the AMF does with each message, in each state: TS 24.501 4.4.4.3, clause 7, and the
//! abnormal cases on the network side in clause 5.

use nrss_nas::{
    Access, Algorithms, Cause, DeregistrationRequest, Message, MobilityStatus, RegistrationAccept,
    RegistrationKind, RegistrationReject, RegistrationRequest, ServiceReject, ServiceRequest,
    ServiceType,
};

use crate::amf::supports;
use crate::{Area, Integrity, Nature, Network, Received, SessionRequest, SmsPayload, Unreadable};

// Message types (9.7).
const REGISTRATION_REQUEST: u8 = 0x41;
const SERVICE_REQUEST: u8 = 0x4C;
const CONTROL_PLANE_SERVICE_REQUEST: u8 = 0x4F;
/// What a UE may send and this network has no use for: the above, NOTIFICATION RESPONSE, and
/// the messages of a relay.
const UNUSED: [u8; 4] = [CONTROL_PLANE_SERVICE_REQUEST, 0x66, 0x69, 0x6D];

/// What the network does with a message that no procedure is waiting for.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Reaction {
    /// An initial registration. It aborts the procedure under way, as the next three do.
    Register {
        request: RegistrationRequest,
        authenticate: bool,
    },
    /// A mobility or periodic registration.
    Update {
        request: RegistrationRequest,
        authenticate: bool,
    },
    Serve(ServiceRequest),
    Deregister {
        request: DeregistrationRequest,
        authenticate: bool,
    },
    /// Sends the reject, and releases the connection.
    Reject {
        reject: Message,
        why: String,
    },
    /// Sends the accept again, and lets its procedure go on.
    RepeatAccept(RegistrationAccept),
    /// Passes 5GSM messages on to the SMF and `sms` to the SMSF, and sends `answers` for the rest.
    Forward {
        sessions: Vec<SessionRequest>,
        sms: Vec<SmsPayload>,
        answers: Vec<Message>,
    },
    /// Sends 5GMM STATUS, if that is due, and does nothing else.
    Report {
        status: Option<MobilityStatus>,
        what: String,
    },
    Ignore,
}

impl Network {
    /// Fills in the [`Nature`] of a message of the subscriber's, and its own reason.
    pub fn classify(&mut self, access: Access, area: Area, received: &mut Received) {
        received.nature = self.nature(access, received);
        match (&received.message, received.nature) {
            (Ok(Message::RegistrationRequest(request)), Nature::Request) => {
                received.own_reason = self.own_reason(access, area, request);
            }
            (Ok(Message::RegistrationComplete(_)), Nature::Answer) => {
                let context = &mut self.amf[access];
                if context.unconfirmed.take().is_some() {
                    context.under_way = None;
                }
            }
            (Ok(Message::NetworkDeregistrationAccept(_)), Nature::Answer) => {
                self.amf[access].is_being_deregistered = false;
            }
            _ => {}
        }
    }

    fn nature(&self, access: Access, received: &Received) -> Nature {
        let context = &self.amf[access];
        let is_initial = |request: &RegistrationRequest| !is_update(request);
        match &received.message {
            _ if !received.is_trusted() => Nature::Untrusted,
            Err(error) if error.message_type.is_some_and(|kind| UNUSED.contains(&kind)) => {
                Nature::Aside
            }
            Err(_) => Nature::Noise,
            Ok(Message::UlNasTransport(_) | Message::MobilityStatus(_)) => Nature::Aside,
            Ok(Message::DeregistrationRequest(_)) => Nature::Request,
            Ok(Message::RegistrationRequest(request)) if self.repeats(access, request) => {
                Nature::Repetition
            }
            // It was on its way before the reject that has ended its procedure arrived.
            Ok(Message::RegistrationRequest(request))
                if received.may_have_crossed
                    && !context.is_engaged()
                    && context.rejected.iter().any(|known| is_same(known, request)) =>
            {
                Nature::Overtaken
            }
            Ok(Message::RegistrationRequest(request))
                if context.is_being_deregistered && is_initial(request) =>
            {
                Nature::Approach
            }
            Ok(Message::RegistrationRequest(_) | Message::ServiceRequest(_)) => {
                if context.is_being_deregistered {
                    Nature::Overtaken
                } else if context.is_engaged() {
                    Nature::Request
                } else {
                    Nature::Approach
                }
            }
            Ok(_) => Nature::Answer,
        }
    }

    /// 5.5.1.2.8 d and e. The first may have been read in part, and later whole.
    fn repeats(&self, access: Access, request: &RegistrationRequest) -> bool {
        let context = &self.amf[access];
        let Some(first) = &context.under_way else { return false };
        context.request.iter().chain([first]).any(|known| is_same(known, request))
    }

    /// Begins the procedure for `request`. An initial one ends the registration before (5.5.1.2.8 f).
    pub fn take_up(&mut self, access: Access, request: &RegistrationRequest) {
        if !is_update(request) {
            self.deregister(access);
        }
        self.amf.note_request(access, request);
        let context = &mut self.amf[access];
        (context.under_way, context.unconfirmed) = (Some(request.clone()), None);
    }

    pub fn react(&self, access: Access, received: &Received) -> Reaction {
        let (context, verified) = (&self.amf[access], received.integrity == Integrity::Verified);
        let message = match (&received.message, received.nature) {
            (_, Nature::Untrusted) => {
                let what =
                    format!("{} was discarded: it is not validly protected", received.name());
                return Reaction::Report { status: None, what };
            }
            (_, Nature::Repetition) => {
                return context
                    .unconfirmed
                    .clone()
                    .map_or(Reaction::Ignore, Reaction::RepeatAccept);
            }
            (_, Nature::Overtaken) => return Reaction::Ignore,
            (Err(error), _) => return to_unreadable(error),
            (Ok(message), _) => message,
        };
        match message {
            Message::RegistrationRequest(request) => {
                self.to_registration(access, request, verified)
            }
            Message::ServiceRequest(request) => self.to_service_request(access, request, verified),
            Message::DeregistrationRequest(request) => {
                let is_doubtful = !verified && context.is_registered();
                let authenticate = is_doubtful && !request.deregistration_type.switch_off;
                Reaction::Deregister { request: request.clone(), authenticate }
            }
            Message::UlNasTransport(transport) => self.route(access, transport, received),
            Message::MobilityStatus(status) => Reaction::Report {
                status: None,
                what: format!("the UE sent 5GMM STATUS with cause {}", status.cause),
            },
            _ => Reaction::Ignore,
        }
    }

    fn to_registration(
        &self,
        access: Access,
        request: &RegistrationRequest,
        verified: bool,
    ) -> Reaction {
        let reject = |cause: Cause, why: &str| Reaction::Reject {
            reject: RegistrationReject::new(cause).into(),
            why: why.to_owned(),
        };
        let algorithms @ Algorithms { ciphering, integrity } = self.amf.policy.algorithms;
        let (kind, registered) = (request.registration_type.kind, self.amf[access].is_registered());
        let request = request.clone();
        match &request.security_capability {
            _ if kind == RegistrationKind::EMERGENCY => {
                reject(Cause::PROTOCOL_ERROR, "there is no emergency service")
            }
            Some(offered) if !supports(offered, algorithms) => reject(
                Cause::SECURITY_CAPABILITIES_MISMATCH,
                &format!("the UE does not offer NEA{ciphering} with NIA{integrity}"),
            ),
            None if !is_update(&request) => {
                reject(Cause::CONDITIONAL_IE_ERROR, "it has no UE security capability")
            }
            _ if !is_update(&request) => {
                // Both accesses share one context, which new keys would take from the other.
                let is_shared = |other: Access| other != access && self.amf[other].is_registered();
                let authenticate = !(verified && Access::ALL.into_iter().any(is_shared));
                Reaction::Register { request, authenticate }
            }
            _ if registered => Reaction::Update { request, authenticate: !verified },
            _ if verified => reject(Cause::IMPLICITLY_DEREGISTERED, "the UE is not registered"),
            _ => {
                reject(Cause::IDENTITY_CANNOT_BE_DERIVED, "the UE registered elsewhere or earlier")
            }
        }
    }

    fn to_service_request(
        &self,
        access: Access,
        request: &ServiceRequest,
        verified: bool,
    ) -> Reaction {
        let (cause, why) = if !verified {
            (Cause::IDENTITY_CANNOT_BE_DERIVED, "it is not protected with our keys")
        } else if !self.amf[access].is_registered() {
            (Cause::IMPLICITLY_DEREGISTERED, "the UE is not registered")
        } else if request.service_type == ServiceType::EMERGENCY_FALLBACK {
            (Cause::PROTOCOL_ERROR, "there is no E-UTRA to fall back on")
        } else {
            return Reaction::Serve(request.clone());
        };
        Reaction::Reject { reject: ServiceReject::new(cause).into(), why: why.to_owned() }
    }
}

fn is_same(one: &RegistrationRequest, other: &RegistrationRequest) -> bool {
    let bare = |request: &RegistrationRequest| {
        let mut bare = request.clone();
        bare.container = None;
        bare
    };
    bare(one) == bare(other)
}

/// Any other kind is an initial registration to this network (9.11.3.7).
fn is_update(request: &RegistrationRequest) -> bool {
    [RegistrationKind::MOBILITY, RegistrationKind::PERIODIC]
        .contains(&request.registration_type.kind)
}

/// 5.5.1.2.8 b, 5.6.1.8 b, 7.4 and 7.5.
fn to_unreadable(error: &Unreadable) -> Reaction {
    let reject = match (error.message_type, error.cause) {
        (Some(REGISTRATION_REQUEST), Some(cause)) => RegistrationReject::new(cause).into(),
        (Some(SERVICE_REQUEST), Some(cause)) => ServiceReject::new(cause).into(),
        (Some(CONTROL_PLANE_SERVICE_REQUEST), _) => {
            ServiceReject::new(Cause::PROTOCOL_ERROR).into()
        }
        (_, cause) => {
            let what = format!("a message of the UE's was not understood: {error}");
            return Reaction::Report { status: cause.map(MobilityStatus::new), what };
        }
    };
    Reaction::Reject { reject, why: error.to_string() }
}
