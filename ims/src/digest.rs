//! HTTP Digest with AKAv1-MD5 (RFC 2617, RFC 3310).

use base64ct::{Base64, Encoding};
use md5::{Digest, Md5};
use nrss_nas::Vector;

use crate::header;

/// The value of Authorization or WWW-Authenticate.
#[derive(Clone, Copy)]
pub(crate) struct Credentials<'a>(pub(crate) &'a str);

impl<'a> Credentials<'a> {
    /// Empty if it is absent.
    pub(crate) fn get(self, name: &str) -> &'a str {
        let (_scheme, list) = self.0.split_once([' ', '\t']).unwrap_or_default();
        header::find(header::split(list, ','), name).unwrap_or_default()
    }

    /// The `response` that belongs to the other parameters. `password` is RES.
    pub(crate) fn digest(self, method: &str, password: &[u8]) -> String {
        let hash = |parts: &[&[u8]]| hex::encode(Md5::digest(parts.join(&b':')));
        let [user, realm, uri, nonce, count, own_nonce, quality] =
            ["username", "realm", "uri", "nonce", "nc", "cnonce", "qop"]
                .map(|name| self.get(name).as_bytes());
        let (secret, request) = (hash(&[user, realm, password]), hash(&[method.as_bytes(), uri]));
        let (secret, request) = (secret.as_bytes(), request.as_bytes());
        match quality {
            [] => hash(&[secret, nonce, request]),
            _ => hash(&[secret, nonce, count, own_nonce, quality, request]),
        }
    }

    /// RAND and AUTN. The nonce may have more behind them.
    pub(crate) fn challenge(self) -> Option<([u8; 16], [u8; 16])> {
        let octets = Base64::decode_vec(self.get("nonce")).ok()?;
        let (rand, rest) = octets.split_first_chunk()?;
        Some((*rand, *rest.first_chunk()?))
    }

    pub(crate) fn auts(self) -> Option<[u8; 14]> {
        Base64::decode_vec(self.get("auts")).ok()?.try_into().ok()
    }
}

pub(crate) fn nonce(vector: &Vector) -> String {
    base64(&[vector.rand, vector.autn].concat())
}

pub(crate) fn base64(octets: &[u8]) -> String {
    Base64::encode_string(octets)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_example_of_rfc_2617_has_its_response() {
        let credentials = Credentials(
            r#"Digest username="Mufasa", realm="testrealm@host.com", nonce="dcd98b7102dd2f0e8b11d0f600bfb0c093", uri="/dir/index.html", qop=auth, nc=00000001, cnonce="0a4f113b""#,
        );
        assert_eq!(
            credentials.digest("GET", b"Circle Of Life"),
            "6629fae49393a05397450978507c4ef1"
        );
    }
}
