//! The UE's side of IKE_AUTH, with EAP-5G inside it (TS 24.502 7.3, TS 33.501 7.2.1).

use std::collections::VecDeque;
use std::net::SocketAddrV4;
use std::time::Duration;

use rand::Rng;

use super::ClientConfig;
use crate::eap::Eap;
use crate::ike::{Exchange, Payload, Payloads, Proposal, Role, Selector, notify};
use crate::tunnel::Tunnel;
use crate::wire::Reader;
use crate::{AnParameters, Ending, Error, Event, certificate};

/// The identity is a random ID_KEY_ID, so that it tells nothing of the subscriber.
const ID_KEY_ID: [u8; 4] = [11, 0, 0, 0];
const MAX_QUEUED: usize = 16;

pub(super) struct Authentication {
    pub(super) key: Option<[u8; 32]>,
    identity: Vec<u8>,
    /// Known once its signature is verified.
    n3iwf_identity: Option<Vec<u8>>,
    spi: u32,
    /// They go with the first NAS message only.
    parameters: AnParameters,
    uplink: VecDeque<Vec<u8>>,
    /// The identifier of the EAP request that is not yet answered.
    to_answer: Option<u8>,
    /// The key of our AUTH payload, once that is sent.
    proved: Option<[u8; 32]>,
}

impl Authentication {
    pub(super) fn new(parameters: AnParameters, nas: Vec<u8>, random: &mut impl Rng) -> Self {
        Self {
            key: None,
            identity: [&ID_KEY_ID[..], &random.random::<[u8; 16]>()].concat(),
            n3iwf_identity: None,
            spi: 0,
            parameters,
            uplink: [nas].into(),
            to_answer: None,
            proved: None,
        }
    }

    /// A first request without AUTH asks for EAP (RFC 7296 2.16).
    pub(super) fn begin(&mut self, tunnel: &mut Tunnel, now: Duration) {
        self.spi = tunnel.new_spi();
        let request = vec![
            Payload::InitiatorId(self.identity.clone()),
            Payload::AddressRequest,
            Payload::Sa(Proposal::offer_esp(&tunnel.algorithms, self.spi)),
            Payload::InitiatorTraffic(vec![Selector::ANY]),
            Payload::ResponderTraffic(vec![Selector::ANY]),
        ];
        tunnel.channel.request(Exchange::Auth, request, now);
    }

    pub(super) fn queue(&mut self, nas: Vec<u8>) {
        if self.uplink.len() < MAX_QUEUED {
            self.uplink.push_back(nas);
        }
    }

    /// Hands the waiting NAS messages to TCP, or one of them to EAP if it is our turn there.
    pub(super) fn pass_on(&mut self, tunnel: &mut Tunnel, now: Duration) {
        if tunnel.is_established() {
            self.uplink.drain(..).for_each(|nas| tunnel.send_nas(&nas));
        } else if self.to_answer.is_some()
            && let Some(nas) = self.uplink.pop_front()
        {
            let eap = Eap::Uplink(std::mem::take(&mut self.parameters), nas);
            self.answer(tunnel, &eap, now);
        }
    }

    pub(super) fn stop(&mut self, tunnel: &mut Tunnel, now: Duration) {
        self.answer(tunnel, &Eap::Stop, now);
        tunnel.end(Ending::Released, now);
    }

    fn answer(&mut self, tunnel: &mut Tunnel, eap: &Eap, now: Duration) {
        if let Some(identifier) = self.to_answer.take().filter(|_| tunnel.is_open()) {
            tunnel.channel.request(Exchange::Auth, vec![Payload::Eap(eap.encode(identifier))], now);
        }
    }

    pub(super) fn take(
        &mut self,
        config: &ClientConfig,
        tunnel: &mut Tunnel,
        response: Payloads,
        now: Duration,
    ) -> Result<(), Error> {
        let response = response.without_error()?;
        match (&self.n3iwf_identity, self.proved) {
            (Some(identity), Some(key)) => {
                tunnel.channel.keys.check_shared_key_auth(
                    Role::Responder,
                    identity,
                    &key,
                    response.auth()?,
                )?;
                return self.finish(tunnel, &response);
            }
            (Some(_), None) => {}
            (None, _) => self.n3iwf_identity = Some(verify_n3iwf(config, tunnel, &response)?),
        }
        let (identifier, eap) = Eap::parse(response.eap()?)?;
        match eap {
            Eap::Start => self.to_answer = Some(identifier),
            Eap::Downlink(nas) => {
                self.to_answer = Some(identifier);
                tunnel.events.push_back(Event::Nas(nas));
            }
            Eap::Success => {
                let key =
                    self.key.ok_or(Error::Authentication("EAP-Success came before K_N3IWF"))?;
                let auth =
                    tunnel.channel.keys.shared_key_auth(Role::Initiator, &self.identity, &key);
                self.proved = Some(key);
                tunnel.channel.request(
                    Exchange::Auth,
                    vec![Payload::Auth(auth), Payload::AddressRequest],
                    now,
                );
            }
            Eap::Failure => tunnel.end(Ending::ByPeer, now),
            _ => return Err(Error::Authentication("the N3IWF does not use EAP-5G")),
        }
        Ok(())
    }

    fn finish(&self, tunnel: &mut Tunnel, response: &Payloads) -> Result<(), Error> {
        let field = |kind, name| {
            response
                .notification(kind)
                .map(|data| Reader::new(data, name))
                .ok_or(Error::Missing(name))
        };
        let address = field(notify::NAS_IP4_ADDRESS, "NAS_IP4_ADDRESS")?.u32()?;
        let nas =
            SocketAddrV4::new(address.into(), field(notify::NAS_TCP_PORT, "NAS_TCP_PORT")?.u16()?);
        let choice = Proposal::choose_esp(response.proposals()?, &tunnel.algorithms)?;
        tunnel.establish(choice, self.spi, response.inner_address()?, nas)
    }
}

/// Gives the N3IWF's identity.
fn verify_n3iwf(
    config: &ClientConfig,
    tunnel: &Tunnel,
    response: &Payloads,
) -> Result<Vec<u8>, Error> {
    let (identity, shown) = (response.responder_id()?, response.certificate()?);
    if config.trusted.as_ref().is_some_and(|trusted| trusted != shown) {
        return Err(Error::Authentication("the N3IWF's certificate is not the trusted one"));
    }
    let signed = tunnel.channel.keys.signed_octets(Role::Responder, identity);
    certificate::verify(shown, &signed, response.auth()?).map(|()| identity.to_vec())
}
