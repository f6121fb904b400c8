//! An entry for `fuzz/` and the property tests. It reaches what only a registered UE can, which
//! random input would never become.

use std::net::{IpAddr, Ipv4Addr};
use std::time::Duration;

use nrss_nas::{Usim, Vector};

use crate::{
    Client, ClientConfig, Event, Flow, Hss, Message, Objection, PORT, Protocol, Registrar,
    RegistrarConfig,
};

pub(crate) const UE: IpAddr = IpAddr::V4(Ipv4Addr::new(10, 45, 0, 3));

/// A card, or the network's copy of it, with its last sequence number.
pub(crate) struct Keys(pub(crate) Usim, pub(crate) u64);

impl Hss for Keys {
    fn vector(&mut self, rand: [u8; 16]) -> Vector {
        self.1 += 1;
        self.0.vector(rand, self.1, 0)
    }

    fn resynchronise(&mut self, rand: [u8; 16], auts: [u8; 14]) -> bool {
        self.0.resynchronise(rand, auts).map(|sqn| self.1 = sqn).is_some()
    }
}

/// Both ends, joined in memory.
pub(crate) struct Pair {
    pub(crate) registrar: Registrar,
    pub(crate) client: Client,
    pub(crate) network: Keys,
    pub(crate) card: Keys,
    pub(crate) now: Duration,
    pub(crate) events: Vec<Event>,
    /// How many of the next downlink packets are lost.
    pub(crate) losses: usize,
}

impl Pair {
    pub(crate) fn new(config: RegistrarConfig, address: IpAddr, protocol: Protocol) -> Self {
        let (usim, now) = (Usim::default(), Duration::ZERO);
        let pcscf = if address.is_ipv4() {
            Registrar::ADDRESS.0.into()
        } else {
            Registrar::ADDRESS.1.into()
        };
        let client = ClientConfig {
            imsi: usim.imsi.clone(),
            imei: "001010123456780",
            address,
            pcscf,
            protocol,
        };
        Self {
            registrar: Registrar::new(config, 1),
            client: Client::new(client, 2, now),
            network: Keys(usim.clone(), 0),
            card: Keys(usim, 0),
            now,
            events: Vec::new(),
            losses: 0,
        }
    }

    /// Moves packets until neither end has any.
    pub(crate) fn settle(&mut self) {
        let Keys(usim, highest) = &mut self.card;
        let mut card = |rand, autn| match usim.verify(rand, autn).ok_or(Objection::Mac)? {
            stale if stale.sqn <= *highest => {
                Err(Objection::Sequence { auts: usim.auts(rand, *highest) })
            }
            fresh => Ok(fresh),
        };
        self.client.advance(self.now);
        self.registrar.advance(self.now);
        loop {
            self.now += crate::agent::COST;
            if let Some(event) = self.registrar.next_event() {
                if let Event::Incoming(request) = &event {
                    self.registrar.answer(request, &mut self.network, self.now);
                }
                self.events.push(event);
            } else if let Some(packet) = self.registrar.next_packet() {
                match self.losses.checked_sub(1) {
                    Some(left) => self.losses = left,
                    None => self.client.receive(&packet, &mut card, self.now),
                }
            } else if let Some(packet) = self.client.next_packet() {
                self.registrar.receive(&packet, self.now);
            } else {
                return;
            }
        }
    }

    /// Sends any octets from the client, in its SAs or outside them.
    pub(crate) fn inject(&mut self, octets: &[u8], protocol: Protocol, is_protected: bool) {
        let usual = Flow { protocol, ..self.client.flow() };
        let (local, remote) = ((usual.local.ip(), PORT).into(), (usual.remote.ip(), PORT).into());
        let open = Flow { local, remote, protocol, agreement: None };
        self.client.agent.transport.send(if is_protected { usual } else { open }, octets);
        self.settle();
    }
}

/// Gives a registrar each of `inputs` from its registered UE, in the way that its number chooses.
/// Whatever it sends must be well-formed.
pub fn sip(inputs: &[(u8, &[u8])]) {
    let mut pair = Pair::new(RegistrarConfig::default(), UE, Protocol::Udp);
    pair.settle();
    for &(way, octets) in inputs {
        match way % 8 {
            way @ 0..4 => pair.inject(
                octets,
                [Protocol::Udp, Protocol::Tcp][usize::from(way / 2)],
                way % 2 == 0,
            ),
            // Any protocol, and as a fragment too.
            way => {
                let [from, to] = match way % 2 {
                    0 => [UE, Registrar::ADDRESS.0.into()],
                    _ => [Registrar::ADDRESS.1.into(); 2],
                };
                let (protocol, payload) = octets.split_first().unwrap_or((&0, &[]));
                let payload = &payload[..payload.len().min(2000)];
                pair.registrar
                    .receive(&nrss_ip::build(from, to, (*protocol).into(), payload), pair.now);
            }
        }
        pair.now += Duration::from_secs((way / 8).into());
        pair.settle();
    }
    for event in pair.events {
        if let Event::Message(sent @ crate::Record { is_sent: true, .. }) = event {
            let message = Message::parse(&sent.octets);
            assert!(sent.octets.len() > crate::message::MAX_MESSAGE || message.is_answerable());
        }
    }
}
