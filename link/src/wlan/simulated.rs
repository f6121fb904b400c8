//! A WLAN in memory and in virtual time, with the reference UE on it.

use std::collections::VecDeque;
use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use nrss_identity::Plmn;
use nrss_ue::{Ue, WlanStation};
use nrss_wlan::{Algorithms, ClientConfig, Datagram, N3iwfConfig};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::Medium;
use crate::LinkError;

const TRANSIT: Duration = Duration::from_millis(2);
/// From the range for documentation (RFC 5737).
const UE: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(192, 0, 2, 27), 49152);

pub(super) struct Simulated {
    station: WlanStation,
    /// With their times of arrival, in order.
    in_flight: VecDeque<(Duration, Datagram)>,
    loss: f64,
    random: StdRng,
}

impl Simulated {
    pub(super) fn new(
        n3iwf: &N3iwfConfig,
        resolver: SocketAddrV4,
        home: Plmn,
        loss: f64,
        random: &mut StdRng,
    ) -> Self {
        let (trusted, n3iwf) = (Some(n3iwf.credentials.certificate().to_vec()), n3iwf.endpoint);
        let config = ClientConfig { local: UE, n3iwf, trusted, algorithms: Algorithms::default() };
        Self {
            station: WlanStation::new(config, home, Some(resolver), random.random()),
            in_flight: VecDeque::new(),
            loss,
            random: StdRng::from_seed(random.random()),
        }
    }
}

impl Medium for Simulated {
    fn send(&mut self, datagram: Datagram, now: Duration) {
        if !self.random.random_bool(self.loss) {
            self.in_flight.push_back((now + TRANSIT, datagram));
        }
    }

    fn receive(
        &mut self,
        ue: Option<&mut Ue>,
        now: Duration,
    ) -> Result<Option<Datagram>, LinkError> {
        let ue = ue.ok_or_else(|| LinkError("the simulated WLAN needs the reference UE".into()))?;
        loop {
            self.station.serve(ue, now);
            while let Some(datagram) = self.station.next_datagram() {
                self.send(datagram, now);
            }
            match self.in_flight.pop_front_if(|(arrival, _)| *arrival <= now) {
                Some((_, datagram)) if datagram.to == UE => self.station.receive(&datagram, now),
                arrived => return Ok(arrived.map(|(_, datagram)| datagram)),
            }
        }
    }

    fn next_deadline(&self, _: Duration) -> Option<Duration> {
        let arrival = self.in_flight.front().map(|(arrival, _)| *arrival);
        arrival.into_iter().chain(self.station.next_deadline()).min()
    }
}
