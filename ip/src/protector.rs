//! The layout that IKEv2 and ESP share: a clear header, an IV, the ciphertext and a checksum
//! (RFC 2410, RFC 2451, RFC 3602, RFC 4106, RFC 5282).

use aes::cipher::{Block, BlockModeDecrypt, BlockModeEncrypt, KeyInit, KeyIvInit};
use aes::{Aes128, Aes256};
use aes_gcm::aead::consts::U12;
use aes_gcm::{AeadInOut, AesGcm};
use des::TdesEde3;
use subtle::ConstantTimeEq;

use crate::Hash;

const GCM_SALT: usize = 4;
const GCM_IV: usize = 8;
const GCM_TAG: usize = 16;
const KEY_FITS: &str = "keys are derived at their cipher's length";

/// Why a protected packet is discarded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rejection {
    Truncated(&'static str),
    Malformed(&'static str),
    Integrity,
    Replay,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cipher {
    Null,
    TripleDesCbc,
    Aes128Cbc,
    Aes256Cbc,
    /// With a 16-octet checksum.
    Aes128Gcm,
    Aes256Gcm,
}

/// The algorithms of an SA.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Transform {
    pub cipher: Cipher,
    /// `None` exactly when the cipher is AES-GCM, which protects integrity too.
    pub integrity: Option<Hash>,
}

impl Transform {
    /// Of the encryption key with its salt, and of the integrity key.
    pub fn key_lengths(self) -> [usize; 2] {
        let encryption = match self.cipher {
            Cipher::Null => 0,
            Cipher::TripleDesCbc => 24,
            Cipher::Aes128Cbc => 16,
            Cipher::Aes256Cbc => 32,
            Cipher::Aes128Gcm => 16 + GCM_SALT,
            Cipher::Aes256Gcm => 32 + GCM_SALT,
        };
        [encryption, self.integrity.map_or(0, Hash::length)]
    }

    /// A plaintext is padded to a multiple of this.
    pub fn block(self) -> usize {
        if self.integrity.is_some() { self.iv_length().max(4) } else { 4 }
    }

    /// The octets of the IV and the checksum.
    pub fn overhead(self) -> usize {
        self.iv_length() + self.checksum_length()
    }

    fn iv_length(self) -> usize {
        match self.cipher {
            Cipher::Null => 0,
            Cipher::TripleDesCbc => 8,
            Cipher::Aes128Cbc | Cipher::Aes256Cbc => 16,
            Cipher::Aes128Gcm | Cipher::Aes256Gcm => GCM_IV,
        }
    }

    fn checksum_length(self) -> usize {
        self.integrity.map_or(GCM_TAG, Hash::checksum_length)
    }
}

/// The keys of one direction.
#[derive(Clone)]
pub struct Protector {
    pub transform: Transform,
    pub encryption_key: Vec<u8>,
    pub integrity_key: Vec<u8>,
    /// Gives each packet its IV.
    pub(crate) counter: u64,
}

/// Runs `$body` with `$aes` naming the AES of `$cipher`.
macro_rules! with_aes {
    ($cipher:expr, $aes:ident => $body:expr) => {
        if matches!($cipher, Cipher::Aes128Cbc | Cipher::Aes128Gcm) {
            type $aes = Aes128;
            $body
        } else {
            type $aes = Aes256;
            $body
        }
    };
}

/// The same for any block cipher. The null cipher runs nothing.
macro_rules! with_block_cipher {
    ($cipher:expr, $name:ident => $body:expr) => {
        match $cipher {
            Cipher::Null => {}
            Cipher::TripleDesCbc => {
                type $name = TdesEde3;
                $body
            }
            aes => with_aes!(aes, $name => $body),
        }
    };
}

impl Protector {
    pub fn new(transform: Transform, encryption_key: Vec<u8>, integrity_key: Vec<u8>) -> Self {
        Self { transform, encryption_key, integrity_key, counter: 0 }
    }

    /// The whole packet. `text` is already padded.
    pub fn seal(&mut self, header: &[u8], mut text: Vec<u8>) -> Vec<u8> {
        self.counter = self.counter.wrapping_add(1);
        let cipher = self.transform.cipher;
        let Some(hash) = self.transform.integrity else {
            let iv = self.counter.to_be_bytes();
            let (key, nonce) = self.gcm_inputs(&iv);
            let tag = with_aes!(cipher, A => AesGcm::<A, U12>::new_from_slice(key)
                .expect(KEY_FITS)
                .encrypt_inout_detached(&nonce.into(), header, text.as_mut_slice().into()));
            return [header, &iv, &text, &tag.expect("a packet is far below GCM's limit")].concat();
        };
        // The enciphered counter is an unpredictable IV (NIST SP 800-38A, appendix C).
        let (counter, length) =
            (u128::from(self.counter).to_be_bytes(), self.transform.iv_length());
        let mut body = [&counter[counter.len() - length..], &text].concat();
        with_block_cipher!(cipher, C => cbc::Encryptor::<C>::new_from_slices(&self.encryption_key, &vec![0; length])
            .expect(KEY_FITS)
            .encrypt_blocks(Block::<C>::slice_as_chunks_mut(&mut body).0));
        let checksum = hash.hmac(&self.integrity_key, &[header, &body]);
        [header, &body, &checksum[..hash.checksum_length()]].concat()
    }

    /// Verifies a packet, and gives its plaintext with the padding.
    pub fn open(&self, header: &[u8], body: &[u8]) -> Result<Vec<u8>, Rejection> {
        let transform = self.transform;
        if body.len() <= transform.overhead() {
            return Err(Rejection::Truncated("the ciphertext"));
        }
        let (covered, checksum) = body.split_at(body.len() - transform.checksum_length());
        let (iv, text) = covered.split_at(transform.iv_length());
        let mut text = text.to_vec();
        let Some(hash) = transform.integrity else {
            let (key, nonce) = self.gcm_inputs(iv);
            let tag = checksum.try_into().map_err(|_| Rejection::Integrity)?;
            let verified = with_aes!(transform.cipher, A => AesGcm::<A, U12>::new_from_slice(key)
                .expect(KEY_FITS)
                .decrypt_inout_detached(&nonce.into(), header, text.as_mut_slice().into(), tag));
            return verified.map(|()| text).map_err(|_| Rejection::Integrity);
        };
        let expected = hash.hmac(&self.integrity_key, &[header, covered]);
        if !bool::from(expected[..checksum.len()].ct_eq(checksum)) {
            return Err(Rejection::Integrity);
        }
        if !text.len().is_multiple_of(iv.len().max(1)) {
            return Err(Rejection::Malformed("the ciphertext"));
        }
        with_block_cipher!(transform.cipher, C => cbc::Decryptor::<C>::new_from_slices(&self.encryption_key, iv)
            .expect(KEY_FITS)
            .decrypt_blocks(Block::<C>::slice_as_chunks_mut(&mut text).0));
        Ok(text)
    }

    fn gcm_inputs(&self, iv: &[u8]) -> (&[u8], [u8; GCM_SALT + GCM_IV]) {
        let (key, salt) = self.encryption_key.split_at(self.encryption_key.len() - GCM_SALT);
        let mut nonce = [0; GCM_SALT + GCM_IV];
        nonce[..GCM_SALT].copy_from_slice(salt);
        nonce[GCM_SALT..].copy_from_slice(iv);
        (key, nonce)
    }
}
