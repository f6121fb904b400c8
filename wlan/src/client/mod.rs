//! A UE's end of the access: one tunnel to one N3IWF (TS 24.502 7.3).

mod authentication;
mod opening;

use std::collections::VecDeque;
use std::net::SocketAddrV4;
use std::time::Duration;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use self::authentication::Authentication;
use self::opening::Opening;
use crate::datagram::{Content, Path};
use crate::ike::{Exchange, Header};
use crate::tunnel::Tunnel;
use crate::{Algorithms, AnParameters, Datagram, Ending, Endpoint, Error, Event};

#[derive(Debug, Clone)]
pub struct ClientConfig {
    /// The one socket that it sends from.
    pub local: SocketAddrV4,
    pub n3iwf: Endpoint,
    /// The certificate, in DER, that the N3IWF must show. With none it may show any, and is
    /// authenticated by K_N3IWF alone.
    pub trusted: Option<Vec<u8>>,
    pub algorithms: Algorithms,
}

pub struct Client {
    config: ClientConfig,
    random: StdRng,
    /// Until IKE_SA_INIT has ended.
    opening: Option<Opening>,
    /// From then on.
    tunnel: Option<Tunnel>,
    authentication: Authentication,
    output: VecDeque<Datagram>,
    events: VecDeque<Event>,
}

impl Client {
    /// Starts a tunnel for the initial NAS message `nas`. All keys follow from `seed`.
    pub fn connect(
        config: ClientConfig,
        parameters: AnParameters,
        nas: Vec<u8>,
        seed: [u8; 32],
        now: Duration,
    ) -> Self {
        let mut random = StdRng::from_seed(seed);
        let opening = Opening::new(&config, &mut random, now);
        Self {
            authentication: Authentication::new(parameters, nas, &mut random),
            output: [opening.datagram()].into(),
            events: VecDeque::new(),
            opening: Some(opening),
            tunnel: None,
            config,
            random,
        }
    }

    pub fn next_datagram(&mut self) -> Option<Datagram> {
        self.output.pop_front().or_else(|| self.tunnel.as_mut()?.channel.output.pop_front())
    }

    pub fn next_event(&mut self) -> Option<Event> {
        self.events.pop_front().or_else(|| self.tunnel.as_mut()?.events.pop_front())
    }

    /// `None` once it has nothing more to do, ever.
    pub fn next_deadline(&self) -> Option<Duration> {
        let opening = self.opening.as_ref().map(|opening| opening.retry.due);
        opening.or_else(|| self.tunnel.as_ref()?.next_deadline())
    }

    pub fn advance(&mut self, now: Duration) {
        if self.opening.take_if(|opening| opening.retry.is_exhausted(now)).is_some() {
            self.events.push_back(Event::Closed(Ending::Silence));
        }
        if let Some(opening) = &mut self.opening
            && opening.retry.fires(now)
        {
            self.output.push_back(opening.datagram());
        }
        if let Some(tunnel) = &mut self.tunnel {
            self.authentication.pass_on(tunnel, now);
            tunnel.advance(now);
        }
        if let Some(mut ended) = self.tunnel.take_if(|tunnel| tunnel.can_be_forgotten(now)) {
            self.events.append(&mut ended.events);
        }
    }

    pub fn send_nas(&mut self, nas: Vec<u8>) {
        match self.tunnel.as_mut().filter(|tunnel| tunnel.is_established()) {
            Some(tunnel) => tunnel.send_nas(&nas),
            None => self.authentication.queue(nas),
        }
    }

    /// Sends user data. Tells whether the PDU session has a child SA with room for it.
    pub fn send_packet(&mut self, pdu_session: u8, packet: &[u8]) -> bool {
        self.tunnel.as_mut().is_some_and(|tunnel| tunnel.send_packet(pdu_session, packet))
    }

    /// User data that has come, with its PDU session.
    pub fn next_packet(&mut self) -> Option<(u8, Vec<u8>)> {
        self.tunnel.as_mut()?.packets.pop_front()
    }

    /// The key with which IKE_AUTH ends. It replaces any earlier one.
    pub fn set_key(&mut self, k_n3iwf: [u8; 32]) {
        self.authentication.key = Some(k_n3iwf);
    }

    /// Deletes the IKE SA, or gives up making it.
    pub fn release(&mut self, now: Duration) {
        match &mut self.tunnel {
            Some(tunnel) if tunnel.is_established() => tunnel.close(now),
            Some(tunnel) => self.authentication.stop(tunnel, now),
            None => {
                self.events.extend(self.opening.take().map(|_| Event::Closed(Ending::Released)))
            }
        }
    }

    /// The error says why the datagram was discarded. It needs no action.
    pub fn receive(&mut self, datagram: &Datagram, now: Duration) -> Result<(), Error> {
        let on_nat_port = datagram.from == self.config.n3iwf.nat();
        let path = Path { local: self.config.local, remote: datagram.from, on_nat_port };
        let message = match Content::of(&datagram.payload, on_nat_port) {
            Content::Keepalive => return Ok(()),
            Content::Esp(packet) => {
                return self
                    .tunnel
                    .as_mut()
                    .ok_or(Error::UnknownSpi)?
                    .receive_esp(packet, path, now);
            }
            Content::Ike(message) => message,
        };
        let header = Header::parse(message)?;
        if header.exchange == Exchange::Init {
            return self.receive_init(&header, message, now);
        }
        let tunnel =
            self.tunnel.as_mut().filter(|tunnel| tunnel.channel.keys.handshake.spis == header.spis);
        let tunnel = tunnel.ok_or(Error::UnknownSpi)?;
        let Some(response) = tunnel.receive_ike(&header, message, path, now)? else {
            return Ok(());
        };
        let outcome = response
            .and_then(|response| self.authentication.take(&self.config, tunnel, response, now));
        outcome.inspect_err(|&error| tunnel.end(error.into(), now))
    }

    fn receive_init(
        &mut self,
        header: &Header,
        message: &[u8],
        now: Duration,
    ) -> Result<(), Error> {
        let opening = self
            .opening
            .as_mut()
            .filter(|opening| header.is_response && opening.spi == header.spis[0]);
        let opening = opening.ok_or(Error::UnknownSpi)?;
        match opening.take_response(&self.config, header, message, &mut self.random) {
            Ok(None) => self.output.push_back(opening.datagram()),
            Ok(Some(channel)) => {
                let mut tunnel =
                    Tunnel::new(channel, self.config.algorithms.clone(), self.random.random(), now);
                self.authentication.begin(&mut tunnel, now);
                (self.opening, self.tunnel) = (None, Some(tunnel));
            }
            Err(error @ (Error::Notified(_) | Error::NoProposal | Error::NoNatTraversal)) => {
                self.opening = None;
                self.events.push_back(Event::Closed(error.into()));
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }
}
