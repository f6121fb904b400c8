//! A network, and just enough of a UE to protect what it is given.

use std::time::Duration;

use nrss_identity::{Plmn, Tai};
use nrss_nas::{
    Access, Algorithms, End, Message, SecurityContext, SecurityHeader, SessionMessage, Usim,
};
use nrss_network::{
    ABBA, Area, Network, Owner, Policy, Reaction, Received, SessionAnswer, Subscriber,
};

pub(crate) const NR: Access = Access::ThreeGpp;
pub(crate) const AREA: Area = Area { tai: Tai { plmn: Plmn::TEST, tac: 1 }, amf_region: 254 };
const NOW: Duration = Duration::ZERO;
const AES: Algorithms = Algorithms { ciphering: 2, integrity: 2 };

/// An initial REGISTRATION REQUEST with the null SUCI of the default USIM.
pub(crate) const INITIAL: &str = "7e004179000d0100f110f0ff000010325406362e04f070f070";
/// For an IPv4 session with the identity 1.
const FIRST_SESSION: &str = "7e00670100072e0101c1ffff91120181";

pub(crate) struct Rig {
    pub(crate) network: Network,
    ue: Option<SecurityContext>,
}

impl Rig {
    /// `request` has begun a connection, and AUTHENTICATION REQUEST is on its way.
    pub(crate) fn authenticating(request: &str) -> Self {
        let subscriber = Subscriber::new(Usim::default(), 0x8000, Vec::new());
        let mut network = Network::new(subscriber, Policy::new(AES), 1);
        let mut initial = network.open(NR, 1, true, &hex::decode(request).unwrap(), NOW);
        assert_eq!(network.amf.sender(&initial), Owner::Subscriber);
        network.amf.connect(NR, &mut initial, NOW);
        network.classify(NR, AREA, &mut initial);
        let Reaction::Register { request, authenticate: true } = network.react(NR, &initial) else {
            panic!("{initial:?}");
        };
        network.take_up(NR, &request);
        Self { network, ue: None }
    }

    /// REGISTRATION ACCEPT is on its way.
    pub(crate) fn accepting() -> Self {
        let mut rig = Self::authenticating(INITIAL);
        let challenge = rig.network.amf.challenge(NR);
        let k_amf =
            challenge.vector.k_ausf(Plmn::TEST).k_amf(Plmn::TEST, &Usim::default().imsi, &ABBA);
        rig.ue = Some(SecurityContext::new(End::Ue, challenge.ngksi, k_amf, AES).unwrap());
        rig.network.amf.keys.begin_change(challenge.keys(Plmn::TEST), AES).unwrap();
        rig.network.amf.complete_security_mode(NR);
        let accept = rig.network.default_accept(NR, AREA);
        rig.send(accept);
        rig
    }

    /// With PDU session 1.
    pub(crate) fn registered() -> Self {
        let mut rig = Self::accepting();
        rig.hear("7e0043");
        assert!(matches!(rig.answers(FIRST_SESSION)[..], [SessionAnswer::Accept(_)]));
        rig
    }

    pub(crate) fn send(&mut self, message: impl Into<Message>) {
        let header = self.network.amf[NR].connection.as_ref().unwrap().header();
        self.network.seal(NR, header, &message.into(), &[], NOW).unwrap();
    }

    pub(crate) fn hear(&mut self, plain: &str) -> Received {
        let plain = hex::decode(plain).unwrap();
        let pdu = self.ue.as_mut().map(|ue| ue.protect(NR, SecurityHeader::Ciphered, &plain));
        self.hear_as_it_is(&pdu.unwrap_or(plain))
    }

    pub(crate) fn hear_as_it_is(&mut self, pdu: &[u8]) -> Received {
        let mut received = self.network.open(NR, 1, false, pdu, NOW);
        self.network.classify(NR, AREA, &mut received);
        received
    }

    pub(crate) fn reaction(&mut self, plain: &str) -> Reaction {
        let received = self.hear(plain);
        self.network.react(NR, &received)
    }

    /// The SMF's, to each 5GSM message in an UL NAS TRANSPORT.
    pub(crate) fn answers(&mut self, transport: &str) -> Vec<SessionAnswer> {
        let Reaction::Forward { sessions, .. } = self.reaction(transport) else {
            panic!("{transport}")
        };
        sessions.iter().map(|request| self.network.answer(NR, request)).collect()
    }

    /// The encoded answer to one 5GSM message.
    pub(crate) fn answer(&mut self, message: &str) -> Option<String> {
        let transport = format!("7e006701{:04x}{message}12{}", message.len() / 2, &message[2..4]);
        self.answers(&transport).pop().and_then(sent).map(|it| hex::encode(it.encode().unwrap()))
    }
}

pub(crate) fn sent(answer: SessionAnswer) -> Option<SessionMessage> {
    match answer {
        SessionAnswer::Accept(it)
        | SessionAnswer::Release(it)
        | SessionAnswer::Modify(it)
        | SessionAnswer::Send(it) => Some(it),
        _ => None,
    }
}

pub(crate) fn encoded(message: impl Into<Message>) -> String {
    hex::encode(message.into().encode().unwrap())
}
