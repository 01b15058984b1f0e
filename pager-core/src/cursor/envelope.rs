//! What goes around a token's payload. Clients store tokens, so a change needs a new version byte.
//!
//! ```text
//! token  = base64url(plain | sealed), unpadded
//! plain  = version, payload, CRC-32 of both (little-endian)
//! sealed = version, 24-byte nonce, XChaCha20-Poly1305 of (5-byte Unix time, payload)
//! ```
//!
//! A cursor's version is 1 if it is plain and 2 if it is sealed. A bookmark's is 3 or 4.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use chacha20poly1305::XNonce;
use chacha20poly1305::aead::{Aead, Generate, Payload};
use sha2::{Digest, Sha256};

use super::Cursors;
use crate::{Error, ErrorKind, Result};

/// The envelope of one kind of token.
#[derive(Debug, Clone, Copy)]
pub(super) struct Envelope {
    plain: u8,
    sealed: u8,
    /// Sealed with the payload, so that one kind of token cannot pass for another.
    label: &'static [u8],
    /// Whether a payload has one sealed form, so that a link reads the same each time it is written.
    is_repeatable: bool,
    /// In characters. Proxies refuse a `Link` header of a few kilobytes.
    pub(super) longest: usize,
}

impl Envelope {
    /// A `Link` header holds two with keys.
    pub(super) const CURSOR: Self = Self {
        plain: 1,
        sealed: 2,
        label: b"",
        is_repeatable: false,
        longest: 2000,
    };

    /// A page holds a dozen.
    pub(super) const BOOKMARK: Self = Self {
        plain: 3,
        sealed: 4,
        label: b"bookmark",
        is_repeatable: true,
        longest: 1000,
    };

    pub(super) fn seal(
        self,
        cursors: &Cursors,
        payload: &[u8],
        now: impl FnOnce() -> u64,
    ) -> Result<String> {
        let Some(cipher) = cursors.ciphers.first() else {
            let mut bytes = Vec::with_capacity(payload.len() + 5);
            bytes.push(self.plain);
            bytes.extend(payload);
            bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
            return Ok(BASE64.encode(bytes));
        };
        let failed =
            |what: &str| Error::new(ErrorKind::Adapter, format!("cannot seal a cursor: {what}"));
        let msg = &[&now().to_be_bytes()[3..], payload].concat()[..];
        let nonce = if self.is_repeatable {
            // A keyed digest of the message, so only equal messages share a nonce.
            let digest = Sha256::new_with_prefix(cursors.nonce_key).chain_update(msg);
            let digest = digest.finalize();
            XNonce::from_fn(|at| digest[at])
        } else {
            XNonce::try_generate().map_err(|_| failed("the system gave no random bytes"))?
        };
        let aad = self.label;
        let sealed = cipher
            .encrypt(&nonce, Payload { msg, aad })
            .map_err(|_| failed("it is too long"))?;
        Ok(BASE64.encode([&[self.sealed], &nonce[..], &sealed].concat()))
    }

    pub(super) fn open(
        self,
        cursors: &Cursors,
        token: &str,
        now: impl FnOnce() -> u64,
    ) -> Result<Vec<u8>> {
        let bytes = (token.len() <= self.longest).then(|| BASE64.decode(token).ok());
        let bytes = bytes.flatten().ok_or_else(invalid)?;
        if !cursors.seals() {
            return match bytes.split_last_chunk() {
                Some((checked @ [version, payload @ ..], sum))
                    if *version == self.plain && crc32fast::hash(checked).to_le_bytes() == *sum =>
                {
                    Ok(payload.to_vec())
                }
                _ => Err(invalid()),
            };
        }
        let sealed = bytes
            .strip_prefix(&[self.sealed])
            .and_then(<[u8]>::split_first_chunk::<24>);
        let ((nonce, msg), aad) = (sealed.ok_or_else(invalid)?, self.label);
        let mut ciphers = cursors.ciphers.iter();
        let secret =
            ciphers.find_map(|cipher| cipher.decrypt(nonce.into(), Payload { msg, aad }).ok());
        let (issued, payload) = secret
            .as_deref()
            .and_then(<[u8]>::split_first_chunk::<5>)
            .ok_or_else(invalid)?;
        let issued = issued
            .iter()
            .fold(0, |time: u64, byte| time << 8 | u64::from(*byte));
        if cursors
            .lifetime
            .is_some_and(|lifetime| now().saturating_sub(issued) > lifetime.as_secs())
        {
            let message = "it has expired; start again from the first page";
            return Err(Error::new(ErrorKind::ExpiredCursor, message));
        }
        Ok(payload.to_vec())
    }
}

pub(super) fn invalid() -> Error {
    Error::new(ErrorKind::InvalidCursor, "it is not a valid cursor")
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_token_lasts_exactly_its_lifetime() {
        let cursors = &Cursors::with_secret([7; 16])
            .unwrap()
            .expires_after(Duration::from_secs(60));
        for envelope in [Envelope::CURSOR, Envelope::BOOKMARK] {
            let issued = 1 << 33;
            let token = envelope.seal(cursors, b"payload", || issued).unwrap();
            let open = |age: u64| envelope.open(cursors, &token, || issued + age);
            assert_eq!(open(60).unwrap(), b"payload");
            assert_eq!(open(61).unwrap_err().kind(), ErrorKind::ExpiredCursor);
        }
    }

    #[test]
    fn a_sealed_cursor_cannot_be_relabelled_as_a_bookmark() {
        let cursors = &Cursors::with_secret([7; 16]).unwrap();
        let token = Envelope::CURSOR.seal(cursors, b"payload", || 0).unwrap();
        let mut bytes = BASE64.decode(token).unwrap();
        bytes[0] = Envelope::BOOKMARK.sealed;
        let opened = Envelope::BOOKMARK.open(cursors, &BASE64.encode(bytes), || 0);
        assert_eq!(opened.unwrap_err().kind(), ErrorKind::InvalidCursor);
    }
}
