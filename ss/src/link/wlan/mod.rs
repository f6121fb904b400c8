//! WLAN Cell 27: an N3IWF and its DNS answer, on UDP sockets or a simulated WLAN.

mod credentials;
mod simulated;
pub(crate) mod sockets;

use std::collections::VecDeque;
use std::net::SocketAddrV4;
use std::time::Duration;

use nrss_ue::Ue;
use nrss_wlan::{Datagram, Endpoint, Error, N3iwf, N3iwfConfig, UeId, dns};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use self::simulated::Simulated;
use self::sockets::Sockets;
use super::{Direction, LinkError, LinkSetup};
use crate::config::Profile;
use crate::config::radio::RadioKind;
use crate::config::wlan::WlanKind;

/// A case sends a few hundred datagrams. Beyond this many octets, they are left out of the capture.
const CAPTURE_BUDGET: usize = 4 << 20;
/// The most datagrams that are taken in a row, so that a flood does not hold up the cells.
const BATCH: usize = 64;

#[derive(Debug, Clone)]
pub(crate) enum WlanEvent {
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

pub(super) struct Wlan {
    medium: Box<dyn Medium>,
    n3iwf: N3iwf,
    endpoint: Endpoint,
    resolver: Option<SocketAddrV4>,
    name: String,
    is_on: bool,
    events: VecDeque<WlanEvent>,
    captured: usize,
}

/// For keys that others may try to guess, which `--seed` must not give away.
pub(crate) fn secret_seed() -> [u8; 32] {
    StdRng::from_os_rng().random()
}

/// How the profile carries WLAN Cell 27, or why it cannot.
pub(crate) fn plan(profile: &Profile) -> Result<String, String> {
    let Endpoint { address, ike_port, nat_port } = profile.wlan.endpoint();
    match profile.wlan_kind() {
        WlanKind::None => {
            Err("it needs WLAN Cell 27, and the profile's `wlan.kind` gives no N3IWF".to_owned())
        }
        WlanKind::Simulated => Ok("WLAN Cell 27, simulated".to_owned()),
        WlanKind::Udp => {
            Ok(format!("WLAN Cell 27, with the N3IWF at {address}, UDP {ike_port} and {nat_port}"))
        }
    }
}

/// Refuses a WLAN that cannot share a clock and a UE with the profile's cells.
pub(crate) fn check_beside_cells(profile: &Profile) -> Result<(), String> {
    let radio = profile.radio.kind;
    let problem = match profile.wlan_kind() {
        WlanKind::Simulated if !radio.has_reference_ue() => {
            "the simulated WLAN runs in virtual time with the reference UE, and this radio leads to another UE"
        }
        WlanKind::Udp if !matches!(radio, RadioKind::Soapy | RadioKind::Ueransim) => {
            "a WLAN on UDP runs on the wall clock, and this radio in virtual time"
        }
        _ => return Ok(()),
    };
    Err(format!("NR cells and WLAN Cell 27 cannot run together: {problem}"))
}

impl Wlan {
    pub(super) fn open(setup: &LinkSetup<'_>) -> Result<Self, LinkError> {
        let (settings, kind) = (&setup.settings.profile.wlan, setup.settings.profile.wlan_kind());
        let mut random = match kind {
            WlanKind::Udp => StdRng::from_seed(secret_seed()),
            _ => StdRng::seed_from_u64(setup.seed.rotate_left(32) ^ 27),
        };
        let (endpoint, name) =
            (settings.endpoint(), dns::n3iwf_name(setup.settings.subscription.usim.imsi.home()));
        let credentials =
            credentials::obtain(settings, &name, random.random()).map_err(LinkError)?;
        let mut resolver = settings.resolver();
        let medium: Box<dyn Medium> = if kind == WlanKind::Udp {
            let ports = [endpoint.ike_port, endpoint.nat_port]
                .into_iter()
                .chain(resolver.map(|dns| dns.port()));
            Box::new(Sockets::bind(endpoint.address, ports).map_err(LinkError)?)
        } else {
            let resolver = *resolver.get_or_insert(SocketAddrV4::new(endpoint.address, dns::PORT));
            Box::new(Simulated::new(setup, resolver, credentials.certificate(), &mut random))
        };
        let config = N3iwfConfig {
            endpoint,
            name: name.clone(),
            credentials,
            algorithms: settings.algorithms.clone(),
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
