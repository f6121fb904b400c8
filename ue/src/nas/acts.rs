//! How the UE does each [`Act`], and in which states it may.

use std::net::Ipv4Addr;

use nrss_nas::{Access, Cause, Message, MobileIdentity, PduAddress, RegistrationKind, SessionType};

use super::agenda::Occasion;
use super::sessions::Phase;
use super::{Entity, Mode, Nas, Procedure, Profile, Timer};
use crate::Act;

impl Nas {
    pub(crate) fn acts_done(&self) -> &[Act] {
        self.shared.agenda.done()
    }
}

impl Entity<'_> {
    pub(super) fn count_signalling(&mut self) {
        if self.own.registered {
            self.ue.agenda.count(Occasion::Signalling, self.own.timers.now());
        }
    }

    /// Begins the first act that is due and that the state allows.
    pub(super) fn act_unasked(&mut self) {
        if self.is_at_leisure() {
            self.act_once(Self::begin_act);
        }
    }

    /// Acts as if its message had crossed the challenge, which the UE then answers all the same
    /// (5.5.2.2.6 case e).
    pub(super) fn act_on_challenge(&mut self) {
        let Some(Procedure::Registration(request)) = self.own.procedure.clone() else { return };
        self.ue.agenda.count(Occasion::Challenge, self.own.timers.now());
        // 5.4.1.3.7: the registration rests while the UE doubts the network.
        if self.is_running(Timer::T3520) {
            return;
        }
        self.act_once(|entity, act| {
            match act {
                // 5.5.1.2.7 case k, 5.5.1.3.7 case i.
                Act::RepeatRegistration => {
                    entity.start_retransmission_timer();
                    entity.send_registration(&request);
                }
                // 5.5.1.2.7 case f. An update would have to finish first (5.5.1.3.7 case l).
                Act::DeregisterInAuthentication if !entity.own.registered => {
                    entity.deregister(false)
                }
                _ => return false,
            }
            true
        });
    }

    fn act_once(&mut self, attempt: impl Fn(&mut Self, Act) -> bool) {
        let due = self.ue.agenda.due(self.own.timers.now());
        if let Some(act) = due.into_iter().find(|act| attempt(self, *act)) {
            self.ue.agenda.finish(act);
        }
    }

    /// Whether the UE has normal service, nothing else to do, and no timer that holds it back.
    fn is_at_leisure(&self) -> bool {
        let own = &*self.own;
        let holds = [Timer::T3346, Timer::T3520, Timer::T3525, Timer::T3540, Timer::ServiceRetry];
        own.registered
            && own.updated
            && self.in_registration_area()
            && self.in_allowed_area()
            && (own.mode == Mode::Idle || own.secured)
            && own.procedure.is_none()
            && own.update_due.is_none()
            && !(own.detached || own.paged)
            && !holds.into_iter().any(|timer| self.is_running(timer))
    }

    /// The context identifiers of its sessions are beyond those of `+CGDCONT`.
    fn begin_act(&mut self, act: Act) -> bool {
        let idle_on_nr = self.own.mode == Mode::Idle && self.access == Access::ThreeGpp;
        let active = self.own.sessions.iter().find(|session| session.phase == Phase::Active);
        match (act, active) {
            // Case h. The request reads the setting from the agenda.
            (Act::ChangeUsageSetting, _) => self.own.update_due = Some(RegistrationKind::MOBILITY),
            (Act::RequestMico, _) if self.access == Access::ThreeGpp && !self.ue.wants_mico() => {
                self.ue.wants_mico_unasked = true;
                self.own.update_due = Some(RegistrationKind::MOBILITY);
            }
            // Case f: as after a failure of the connection that the network did not notice.
            (Act::UpdateWithData, Some(session)) if idle_on_nr => {
                self.own.lost_user_plane = [session.identity].into_iter().collect();
                self.own.update_due = Some(RegistrationKind::MOBILITY);
            }
            (Act::SendStatus, _) if self.own.secured => self.send_status(Cause::PROTOCOL_ERROR),
            (Act::SendData, Some(session)) if idle_on_nr => {
                let Some(source) = session.address.and_then(PduAddress::ipv4) else { return false };
                return self.own.test.queue_own(session.identity, empty_datagram(source));
            }
            (Act::OpenSession, _) => {
                self.open_session(Profile::new(16, SessionType::IPV4V6, "mms"))
            }
            (Act::OpenUnstructuredSession, _) => {
                self.open_session(Profile::new(17, SessionType::UNSTRUCTURED, "iot"));
            }
            (Act::MultiplePayloads, _) => self.open_sessions_together([
                Profile::new(18, SessionType::IPV4, "supl"),
                Profile::new(19, SessionType::IPV4, "fota"),
            ]),
            (Act::ReleaseSession, Some(session)) => self.close_session(session.profile.cid),
            // From idle mode, the PDU session status would tell the UE the truth first.
            (Act::ModifyUnknownSession, _) if self.own.secured => {
                self.add_session(Profile::new(20, SessionType::IPV4, "stale"), Phase::Modifying);
            }
            (Act::ReleaseUnknownSession, _) if self.own.secured => {
                self.add_session(Profile::new(21, SessionType::IPV4, "stale"), Phase::Releasing);
            }
            _ => return false,
        }
        true
    }

    pub(super) fn has_changed_usage_setting(&self) -> bool {
        self.ue.agenda.done().contains(&Act::ChangeUsageSetting)
    }

    /// The plain message, with the routing indicator of the card in its SUCI. The codec takes only
    /// decimal digits for that, so the octets are changed afterwards.
    pub(super) fn encode(&mut self, message: &Message) -> Option<Vec<u8>> {
        let mut octets = message.encode().ok()?;
        let (identity, start) = match message {
            Message::RegistrationRequest(request) => (&request.identity, 6),
            Message::DeregistrationRequest(request) => (&request.identity, 6),
            Message::IdentityResponse(response) => (&response.identity, 5),
            _ => return Some(octets),
        };
        let is_blank = self.ue.settings.acts.contains(&Act::BlankRoutingIndicator);
        if is_blank && matches!(identity, MobileIdentity::Suci(_)) {
            // 9.11.3.4: it follows the SUPI format and the home network.
            octets.get_mut(start + 4..start + 6)?.fill(0xFF);
            self.ue.agenda.finish(Act::BlankRoutingIndicator);
        }
        Some(octets)
    }
}

/// IPv4 and UDP, to the discard port of an address for documentation (RFC 863, RFC 5737).
pub(super) fn empty_datagram(source: Ipv4Addr) -> Vec<u8> {
    const HEADER: [u8; 12] = [0x45, 0, 0, 28, 0, 0, 0x40, 0, 64, 17, 0, 0];
    const UDP: [u8; 8] = [0xC0, 0, 0, 9, 0, 8, 0, 0];
    let mut packet = [&HEADER[..], &source.octets(), &[192, 0, 2, 1]].concat();
    let sum: u32 = packet.chunks(2).map(|word| u32::from(word[0]) << 8 | u32::from(word[1])).sum();
    packet[10..12].copy_from_slice(&(!(sum % 0xFFFF) as u16).to_be_bytes());
    packet.extend(UDP);
    packet
}
