//! Authentication vectors, and the NAS security contexts that both accesses share (TS 33.501 6.1).

use nrss_identity::Plmn;
use nrss_nas::{
    Algorithms, AuthenticationRequest, Eap, EapBody, EapKeys, End, Imsi, Key, KeySetId,
    SecurityContext, SecurityError, Vector, serving_network_name,
};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::Subscriber;

/// TS 33.501 A.7.1.
pub const ABBA: [u8; 2] = [0, 0];

/// SQN ends in a 5-bit index, which stays as it is (TS 33.102 C.3.2).
const SQN_STEP: u64 = 32;
const SQN_MASK: u64 = (1 << 48) - 1;

/// An authentication request, and what follows from it if the UE answers rightly.
#[derive(Clone)]
#[non_exhaustive]
pub struct Challenge {
    pub ngksi: KeySetId,
    pub vector: Vector,
    imsi: Imsi,
}

/// The outcome of authentication.
#[derive(Debug)]
#[non_exhaustive]
pub struct NewKeys {
    pub ngksi: KeySetId,
    k_ausf: Key,
    k_amf: Key,
    /// The EAP-Success that the UE has yet to be sent.
    pub eap_success: Option<Vec<u8>>,
}

impl Challenge {
    /// For 5G-AKA.
    pub fn request(&self) -> AuthenticationRequest {
        AuthenticationRequest::new(self.ngksi, ABBA).rand(self.vector.rand).autn(self.vector.autn)
    }

    pub fn keys(&self, serving: Plmn) -> NewKeys {
        self.keys_from(&self.vector.k_ausf(serving), serving)
    }

    /// For EAP-AKA'.
    pub fn eap_request(&self, identifier: u8, serving: Plmn) -> AuthenticationRequest {
        let (rand, autn) = (self.vector.rand, self.vector.autn);
        let body = EapBody::Challenge { rand, autn, network_name: serving_network_name(serving) };
        let packet = self.eap(serving).sign(&Eap::new(identifier, body));
        AuthenticationRequest::new(self.ngksi, ABBA).eap(packet)
    }

    /// Whether an EAP packet has the right AT_MAC.
    pub fn verifies_eap(&self, packet: &[u8], serving: Plmn) -> bool {
        self.eap(serving).verifies(packet)
    }

    pub fn eap_keys(&self, serving: Plmn) -> NewKeys {
        self.keys_from(&self.eap(serving).k_ausf, serving)
    }

    fn eap(&self, serving: Plmn) -> EapKeys {
        EapKeys::new(&self.vector, serving, &self.imsi)
    }

    fn keys_from(&self, k_ausf: &Key, serving: Plmn) -> NewKeys {
        let k_amf = k_ausf.k_amf(serving, &self.imsi, &ABBA);
        NewKeys { ngksi: self.ngksi, k_ausf: k_ausf.clone(), k_amf, eap_success: None }
    }
}

/// What the network holds for authentication and NAS security.
#[derive(Debug)]
#[non_exhaustive]
pub struct Keys {
    pub(crate) current: Option<SecurityContext>,
    /// The context before, while a security mode exchange is under way.
    pub(crate) previous: Option<SecurityContext>,
    is_changing: bool,
    /// Of the last authentication, with the counter of steering of roaming.
    k_ausf: Option<(Key, u16)>,
    last_ngksi: KeySetId,
    /// The last sequence number. A card that is ahead of it resynchronises.
    pub sqn: u64,
    random: StdRng,
}

impl Keys {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            current: None,
            previous: None,
            is_changing: false,
            k_ausf: None,
            last_ngksi: KeySetId::NONE,
            sqn: 0,
            random: StdRng::seed_from_u64(seed),
        }
    }

    /// Of the current context, if there is one.
    pub fn ngksi(&self) -> Option<KeySetId> {
        self.current.as_ref().map(SecurityContext::ngksi)
    }

    /// Of the last challenge.
    pub fn last_ngksi(&self) -> KeySetId {
        self.last_ngksi
    }

    /// A fresh challenge, whose ngKSI is neither ours nor the one that the UE has `named`.
    pub(crate) fn challenge(
        &mut self,
        subscriber: &Subscriber,
        named: Option<KeySetId>,
    ) -> Challenge {
        let mut ngksi = self.last_ngksi.next();
        while [named, self.ngksi()].contains(&Some(ngksi)) {
            ngksi = ngksi.next();
        }
        self.last_ngksi = ngksi;
        let vector = subscriber.usim.vector(self.random.random(), self.next_sqn(), subscriber.amf);
        Challenge { ngksi, vector, imsi: subscriber.usim.imsi.clone() }
    }

    pub(crate) fn next_sqn(&mut self) -> u64 {
        self.sqn = (self.sqn + SQN_STEP) & SQN_MASK;
        self.sqn
    }

    /// Makes a context of `keys` current, for SECURITY MODE COMMAND.
    pub fn begin_change(
        &mut self,
        keys: NewKeys,
        algorithms: Algorithms,
    ) -> Result<(), SecurityError> {
        let context = SecurityContext::new(End::Network, keys.ngksi, keys.k_amf, algorithms)?;
        self.abort_change();
        self.previous = self.current.replace(context);
        (self.is_changing, self.k_ausf) = (true, Some((keys.k_ausf, 0)));
        Ok(())
    }

    /// The SOR transparent container that makes `plmn` the UE's first choice (TS 33.501 6.14.2.2).
    pub fn steer_to(&mut self, plmn: Plmn) -> Option<Vec<u8>> {
        let (key, counter) = self.k_ausf.as_mut()?;
        *counter = counter.checked_add(1)?;
        Some(nrss_nas::Steering { counter: *counter, plmns: vec![plmn] }.seal(key))
    }

    pub(crate) fn complete_change(&mut self) {
        (self.previous, self.is_changing) = (None, false);
    }

    /// Goes back to the context before, as after SECURITY MODE REJECT (TS 24.501 5.4.2.5).
    pub fn abort_change(&mut self) {
        if std::mem::take(&mut self.is_changing) {
            self.current = self.previous.take();
        }
    }

    pub(crate) fn forget(&mut self) {
        self.complete_change();
        self.current = None;
    }
}
