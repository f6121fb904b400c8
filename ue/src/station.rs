//! The UE on a WLAN: finds the home N3IWF by DNS, and keeps the tunnels that NAS asks for.

use std::collections::VecDeque;
use std::net::SocketAddrV4;
use std::time::Duration;

use nrss_identity::Plmn;
use nrss_wlan::{Client, ClientConfig, Datagram, Event, dns};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::wlan::{WlanIndication, WlanRequest};
use crate::{Fault, Ue};

const QUERY_INTERVAL: Duration = Duration::from_millis(500);
/// Tunnels that NAS has done with, and that still finish their last exchange.
const MAX_LEAVING: usize = 4;

/// What [`Modem`](crate::Modem) is for NR. It does no I/O: hand it each datagram, call
/// [`Self::serve`] after that and after each call on the [`Ue`], and send what it gives.
pub struct WlanStation {
    config: ClientConfig,
    home: Plmn,
    /// With none, the N3IWF is at the configured address.
    resolver: Option<SocketAddrV4>,
    random: StdRng,
    lookup: Lookup,
    client: Option<Client>,
    leaving: VecDeque<Client>,
    output: VecDeque<Datagram>,
}

enum Lookup {
    NotBegun,
    Asking {
        query: Vec<u8>,
        again_at: Duration,
    },
    Answered,
    /// NAS knows that there is an N3IWF.
    Done,
}

impl WlanStation {
    /// The keys of all tunnels follow from `seed`.
    pub fn new(
        config: ClientConfig,
        home: Plmn,
        resolver: Option<SocketAddrV4>,
        seed: [u8; 32],
    ) -> Self {
        let (random, lookup) = (StdRng::from_seed(seed), Lookup::NotBegun);
        Self {
            config,
            home,
            resolver,
            random,
            lookup,
            client: None,
            leaving: VecDeque::new(),
            output: VecDeque::new(),
        }
    }

    pub fn next_datagram(&mut self) -> Option<Datagram> {
        let mut clients = self.leaving.iter_mut().chain(&mut self.client);
        self.output.pop_front().or_else(|| clients.find_map(Client::next_datagram))
    }

    pub fn next_deadline(&self) -> Option<Duration> {
        let query =
            if let Lookup::Asking { again_at, .. } = self.lookup { Some(again_at) } else { None };
        self.leaving.iter().chain(&self.client).filter_map(Client::next_deadline).chain(query).min()
    }

    pub fn receive(&mut self, datagram: &Datagram, now: Duration) {
        if Some(datagram.from) != self.resolver {
            // Each tunnel knows its own datagrams by their SPIs.
            let clients = self.leaving.iter_mut().chain(&mut self.client);
            clients.for_each(|client| client.receive(datagram, now).unwrap_or_default());
        } else if let Lookup::Asking { query, .. } = &self.lookup
            && let Ok(address) = dns::address_in(&datagram.payload, query)
        {
            (self.config.n3iwf.address, self.lookup) = (address, Lookup::Answered);
        }
    }

    /// Runs the timers, and passes messages both ways until neither side has more.
    pub fn serve(&mut self, ue: &mut Ue, now: Duration) {
        ue.advance(now);
        self.look_up(ue, now);
        loop {
            while let Some(request) = ue.next_wlan_request() {
                self.obey(request, ue.settings().has(Fault::WrongN3iwfKey), now);
            }
            let Some(client) = &mut self.client else { break };
            client.advance(now);
            match client.next_event() {
                Some(Event::Nas(nas)) => ue.indicate_wlan(WlanIndication::Nas(nas), now),
                Some(Event::Closed(_)) => {
                    self.leave(now);
                    ue.indicate_wlan(WlanIndication::Released, now);
                }
                Some(Event::SessionSa { session, outcome: Ok(()) }) => {
                    ue.indicate_wlan(WlanIndication::UserPlane(session), now)
                }
                Some(_) => {}
                None => {
                    let Some((session, sdu)) = client.next_packet() else { break };
                    ue.indicate_wlan(WlanIndication::Data { session, sdu }, now);
                }
            }
        }
        self.leaving.retain_mut(|client| {
            client.advance(now);
            while client.next_event().is_some() {}
            client.next_deadline().is_some()
        });
    }

    /// The UE selects its N3IWF anew at each switch-on (TS 24.502 7.2).
    fn look_up(&mut self, ue: &mut Ue, now: Duration) {
        match (&mut self.lookup, self.resolver) {
            (Lookup::NotBegun, _) if ue.is_off() => {}
            _ if ue.is_off() => {
                self.lookup = Lookup::NotBegun;
                ue.indicate_wlan(WlanIndication::Available(None), now);
            }
            (Lookup::NotBegun, Some(_)) => {
                let query = dns::query(self.random.random(), &dns::n3iwf_name(self.home));
                self.lookup = Lookup::Asking { query, again_at: now };
                self.look_up(ue, now);
            }
            (Lookup::Asking { query, again_at }, Some(resolver)) if now >= *again_at => {
                *again_at = now + QUERY_INTERVAL;
                self.output.push_back(Datagram {
                    from: self.config.local,
                    to: resolver,
                    payload: query.clone(),
                });
            }
            (Lookup::NotBegun | Lookup::Answered, _) => {
                self.lookup = Lookup::Done;
                ue.indicate_wlan(WlanIndication::Available(Some(self.home)), now);
            }
            (Lookup::Asking { .. } | Lookup::Done, _) => {}
        }
    }

    fn obey(&mut self, request: WlanRequest, spoils_key: bool, now: Duration) {
        match (request, &mut self.client) {
            (WlanRequest::Connect { nas, parameters }, _) => {
                self.leave(now);
                self.client = Some(Client::connect(
                    self.config.clone(),
                    parameters,
                    nas,
                    self.random.random(),
                    now,
                ));
            }
            (WlanRequest::Release, _) => self.leave(now),
            (WlanRequest::Nas(nas), Some(client)) => client.send_nas(nas),
            (WlanRequest::Key(key), Some(client)) => {
                client.set_key(if spoils_key { [0; 32] } else { key.0 })
            }
            (WlanRequest::Data { session, sdu }, Some(client)) => {
                _ = client.send_packet(session, &sdu)
            }
            (_, None) => {}
        }
    }

    fn leave(&mut self, now: Duration) {
        if let Some(mut client) = self.client.take() {
            client.release(now);
            self.leaving.truncate(MAX_LEAVING - 1);
            self.leaving.push_front(client);
        }
    }
}
