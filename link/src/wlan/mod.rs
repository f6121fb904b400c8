//! WLAN Cell 27: an N3IWF and its DNS answer, on UDP sockets or a simulated WLAN.

mod simulated;
pub mod sockets;

use std::collections::VecDeque;
use std::net::SocketAddrV4;
use std::time::Duration;

use nrss_identity::Plmn;
use nrss_ue::Ue;
use nrss_wlan::{Datagram, Endpoint, Error, N3iwf, N3iwfConfig, UeId, dns};
use rand::Rng;
use rand::rngs::StdRng;

use self::simulated::Simulated;
use self::sockets::Sockets;
use super::{Direction, LinkError};

/// A case sends a few hundred datagrams. Beyond this many octets, they are left out of the capture.
const CAPTURE_BUDGET: usize = 4 << 20;
/// The most datagrams that are taken in a row, so that a flood does not hold up the cells.
const BATCH: usize = 64;

#[derive(Debug, Clone)]
pub enum WlanEvent {
    Tunnel(UeId, nrss_wlan::Event),
    /// User data.
    Data {
        ue: UeId,
        session: u8,
        sdu: Vec<u8>,
    },
    /// An IP packet, with what it is and why it was discarded, if it was.
    Packet {
        direction: Direction,
        name: String,
        bytes: Vec<u8>,
    },
    /// IKE_SA_INIT was refused for what the peer offers.
    Refused(Error),
}

/// What carries the N3IWF's datagrams.
trait Medium {
    fn send(&mut self, datagram: Datagram, now: Duration);

    /// The next datagram that has reached the network, without waiting. `ue` is the reference UE,
    /// where that is on this medium.
    fn receive(
        &mut self,
        ue: Option<&mut Ue>,
        now: Duration,
    ) -> Result<Option<Datagram>, LinkError>;

    /// When to call [`Self::receive`] again.
    fn next_deadline(&self, now: Duration) -> Option<Duration>;
}

pub struct Wlan {
    medium: Box<dyn Medium>,
    n3iwf: N3iwf,
    endpoint: Endpoint,
    resolver: Option<SocketAddrV4>,
    name: String,
    is_on: bool,
    events: VecDeque<WlanEvent>,
    captured: usize,
}

/// Where the N3IWF's datagrams go.
pub enum Carriage {
    Udp,
    /// To the reference UE of this home network, with a share of them lost.
    Simulated {
        home: Plmn,
        loss: f64,
    },
}

impl Wlan {
    /// `resolver` is where the N3IWF's name is answered.
    pub fn open(
        config: N3iwfConfig,
        mut resolver: Option<SocketAddrV4>,
        carriage: Carriage,
        random: &mut StdRng,
    ) -> Result<Self, LinkError> {
        let (endpoint, name) = (config.endpoint, config.name.clone());
        let medium: Box<dyn Medium> = match carriage {
            Carriage::Udp => {
                let ports = [endpoint.ike_port, endpoint.nat_port]
                    .into_iter()
                    .chain(resolver.map(|dns| dns.port()));
                Box::new(Sockets::bind(endpoint.address, ports).map_err(LinkError)?)
            }
            Carriage::Simulated { home, loss } => {
                let resolver =
                    *resolver.get_or_insert(SocketAddrV4::new(endpoint.address, dns::PORT));
                Box::new(Simulated::new(&config, resolver, home, loss, random))
            }
        };
        Ok(Self {
            medium,
            n3iwf: N3iwf::new(config, random.random()),
            endpoint,
            resolver,
            name,
            is_on: false,
            events: VecDeque::new(),
            captured: 0,
        })
    }

    pub(super) fn switch(&mut self, on: bool) {
        self.is_on = on;
    }

    pub(super) fn n3iwf(&mut self) -> &mut N3iwf {
        &mut self.n3iwf
    }

    /// Does what is due by `now`, until something comes of it.
    pub(super) fn next_event(
        &mut self,
        mut ue: Option<&mut Ue>,
        now: Duration,
    ) -> Result<Option<WlanEvent>, LinkError> {
        for _ in 0..BATCH {
            self.run_n3iwf(now);
            if !self.events.is_empty() {
                break;
            }
            match self.medium.receive(ue.as_deref_mut(), now)? {
                Some(datagram) if self.is_on => self.take(&datagram, now),
                Some(_) => {}
                None => break,
            }
        }
        Ok(self.events.pop_front())
    }

    /// When [`Self::next_event`] has something to do at the latest.
    pub(super) fn next_deadline(&self, now: Duration) -> Option<Duration> {
        self.n3iwf.next_deadline().into_iter().chain(self.medium.next_deadline(now)).min()
    }

    fn take(&mut self, datagram: &Datagram, now: Duration) {
        if Some(datagram.to) == self.resolver {
            // A phone asks for many other names, which are no business of the capture.
            if let Ok((payload, is_ours)) =
                dns::answer(&datagram.payload, &self.name, self.endpoint.address)
            {
                let answer = Datagram { from: datagram.to, to: datagram.from, payload };
                if is_ours {
                    self.capture(Direction::Uplink, datagram, None);
                    self.capture(Direction::Downlink, &answer, None);
                }
                self.medium.send(answer, now);
            }
            return;
        }
        let error = self.n3iwf.receive(datagram, now).err();
        self.capture(Direction::Uplink, datagram, error);
        let refusal =
            error.filter(|error| matches!(error, Error::NoProposal | Error::NoNatTraversal));
        self.events.extend(refusal.map(WlanEvent::Refused));
    }

    fn run_n3iwf(&mut self, now: Duration) {
        self.n3iwf.advance(now);
        while let Some((ue, event)) = self.n3iwf.next_event() {
            self.events.push_back(WlanEvent::Tunnel(ue, event));
        }
        while let Some((ue, session, sdu)) = self.n3iwf.next_packet() {
            self.events.push_back(WlanEvent::Data { ue, session, sdu });
        }
        while let Some(datagram) = self.n3iwf.next_datagram() {
            if self.is_on {
                self.capture(Direction::Downlink, &datagram, None);
                self.medium.send(datagram, now);
            }
        }
    }

    fn capture(&mut self, direction: Direction, datagram: &Datagram, error: Option<Error>) {
        if self.captured < CAPTURE_BUDGET {
            let bytes = datagram.ip_packet();
            self.captured += bytes.len();
            let remark = error.map(|error| format!(", not accepted: {error}")).unwrap_or_default();
            let name = self.endpoint.describe(datagram) + &remark;
            self.events.push_back(WlanEvent::Packet { direction, name, bytes });
        }
    }
}
