//! Key derivation (2.14, 2.17), what AUTH covers (2.15), and NAT detection (2.23).

use std::net::SocketAddrV4;

use nrss_ip::Protector;
use sha1::{Digest, Sha1};
use subtle::ConstantTimeEq;

use super::Auth;
use crate::Error;
use crate::crypto::{Protection, Suite};

/// An end of the IKE SA. Pairs in this module are indexed by it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The UE.
    Initiator,
    /// The N3IWF.
    Responder,
}

/// What IKE_SA_INIT settled.
pub(crate) struct Handshake {
    pub(crate) suite: Suite,
    pub(crate) spis: [u64; 2],
    pub(crate) nonces: [Vec<u8>; 2],
    pub(crate) messages: [Vec<u8>; 2],
}

pub(crate) struct Keys {
    pub(crate) handshake: Handshake,
    pub(crate) protectors: [Protector; 2],
    sk_d: Vec<u8>,
    sk_p: [Vec<u8>; 2],
}

impl Handshake {
    pub(crate) fn derive(self, shared_secret: &[u8]) -> Keys {
        let Suite { protection, prf, .. } = self.suite;
        let nonces = self.nonces.concat();
        let root = prf.hmac(&nonces, &[shared_secret]);
        let seed = [nonces, self.spis.map(u64::to_be_bytes).concat()].concat();
        let ([e, a], p) = (protection.transform().key_lengths(), prf.function().length());
        let [sk_d, ai, ar, ei, er, pi, pr] = prf.expand(&root, &seed, [p, a, a, e, e, p, p]);
        let protectors = [protection.with_keys(ei, ai), protection.with_keys(er, ar)];
        Keys { handshake: self, protectors, sk_d, sk_p: [pi, pr] }
    }
}

impl Keys {
    /// For what the initiator of the creating exchange sends, then for what it receives.
    pub(crate) fn child(&self, protection: Protection, nonces: &[Vec<u8>; 2]) -> [Protector; 2] {
        let [e, a] = protection.transform().key_lengths();
        let [ei, ai, er, ar] =
            self.handshake.suite.prf.expand(&self.sk_d, &nonces.concat(), [e, a, e, a]);
        [protection.with_keys(ei, ai), protection.with_keys(er, ar)]
    }

    pub(crate) fn signed_octets(&self, signer: Role, identity: &[u8]) -> Vec<u8> {
        let (Handshake { suite, nonces, messages, .. }, own) = (&self.handshake, signer as usize);
        [&messages[own][..], &nonces[1 - own], &suite.prf.hmac(&self.sk_p[own], &[identity])]
            .concat()
    }

    /// K_N3IWF takes the place of EAP's MSK (2.16, TS 33.501 7.2.1).
    pub(crate) fn shared_key_auth(
        &self,
        signer: Role,
        identity: &[u8],
        k_n3iwf: &[u8; 32],
    ) -> Auth {
        let prf = self.handshake.suite.prf;
        let key = prf.hmac(k_n3iwf, &[b"Key Pad for IKEv2"]);
        Auth {
            method: Auth::SHARED_KEY,
            data: prf.hmac(&key, &[&self.signed_octets(signer, identity)]),
        }
    }

    pub(crate) fn check_shared_key_auth(
        &self,
        signer: Role,
        identity: &[u8],
        k_n3iwf: &[u8; 32],
        received: &Auth,
    ) -> Result<(), Error> {
        let expected = self.shared_key_auth(signer, identity, k_n3iwf);
        let right =
            received.method == expected.method && bool::from(received.data.ct_eq(&expected.data));
        right
            .then_some(())
            .ok_or(Error::Authentication("the AUTH payload was not made with K_N3IWF"))
    }
}

pub(crate) fn nat_hash(spis: [u64; 2], socket: SocketAddrV4) -> Vec<u8> {
    let spis = spis.map(u64::to_be_bytes).concat();
    Sha1::digest([&spis[..], &socket.ip().octets(), &socket.port().to_be_bytes()].concat()).to_vec()
}
