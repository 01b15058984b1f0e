//! The token format. Clients store tokens, so a change needs a new version byte.
//!
//! ```text
//! token   = base64url(plain | sealed), unpadded
//! plain   = 0x01, payload, CRC-32 of both (little-endian)
//! sealed  = 0x02, 24-byte nonce, XChaCha20-Poly1305 of (5-byte Unix time, payload)
//! payload = flags, 6-byte binding, any snapshot, the key's MessagePack values
//! flags   = 1 if it leads backwards, plus 2 if it has a snapshot
//! snapshot = its length (2 bytes, little-endian), its bytes
//! ```

use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use chacha20poly1305::XNonce;
use chacha20poly1305::aead::{Aead, Generate};
use sha2::{Digest, Sha256};

use super::Cursors;
use crate::error::quoted;
use crate::pager::extension;
use crate::sort::{Key, Order};
use crate::{Error, ErrorKind, Pager, Result};

const PLAIN: u8 = 1;
const SEALED: u8 = 2;

const BACKWARD: u8 = 1;
const HAS_SNAPSHOT: u8 = 2;

/// A `Link` header holds two such tokens, and proxies refuse headers of a few kilobytes.
const LONGEST_TOKEN: usize = 2000;

/// Where a cursor page starts: after a key or at the start, or, backwards, before a key or at the end.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Spot {
    pub(crate) key: Option<Key>,
    pub(crate) is_backward: bool,
    pub(crate) snapshot: Option<Arc<[u8]>>,
}

/// A digest of the sort and the filter that a token is good for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Binding([u8; 6]);

impl Binding {
    pub(crate) fn new(order: &Order, filter: &str) -> Self {
        let digest = Sha256::new_with_prefix(order.identity())
            .chain_update(filter)
            .finalize();
        Self(std::array::from_fn(|at| digest[at]))
    }
}

/// Writes and reads the tokens of one sort and filter.
#[derive(Clone, Copy)]
pub(crate) struct Minter<'a> {
    cursors: &'a Cursors,
    order: &'a Order,
    binding: Binding,
    snapshot: Option<&'a [u8]>,
}

impl<'a> Minter<'a> {
    pub(crate) fn new(pager: &'a Pager, order: &'a Order, binding: Binding) -> Self {
        let cursors = extension(pager).unwrap_or(Cursors::PLAIN);
        Self {
            cursors,
            order,
            binding,
            snapshot: None,
        }
    }

    pub(crate) fn in_snapshot(self, snapshot: Option<&'a [u8]>) -> Self {
        Self { snapshot, ..self }
    }

    pub(crate) fn write(self, key: Option<&Key>, is_backward: bool) -> Result<String> {
        let mut payload = [&[u8::from(is_backward)][..], &self.binding.0].concat();
        if let Some(snapshot) = self.snapshot {
            payload[0] |= HAS_SNAPSHOT;
            // A length that wraps makes a token that is too long anyway.
            payload.extend((snapshot.len() as u16).to_le_bytes());
            payload.extend(snapshot);
        }
        payload.extend(key.map_or(&[][..], |key| &key.bytes));
        let token = self.seal(&payload, now)?;
        if token.len() > LONGEST_TOKEN {
            return Err(self.too_long(key));
        }
        Ok(token)
    }

    pub(crate) fn read(self, token: &str) -> Result<Spot> {
        let payload = self.open(token, now)?;
        let Some(([flags @ 0..4, binding @ ..], rest)) = payload.split_first_chunk::<7>() else {
            return Err(invalid());
        };
        let (snapshot, values) = match flags & HAS_SNAPSHOT {
            0 => (None, rest),
            _ => rest
                .split_first_chunk()
                .and_then(|(len, rest)| rest.split_at_checked(u16::from_le_bytes(*len).into()))
                .map(|(snapshot, values)| (Some(snapshot.into()), values))
                .ok_or_else(invalid)?,
        };
        if Binding(*binding) != self.binding {
            let message = "it is from another sort or filter; start again from the first page";
            return Err(Error::new(ErrorKind::MismatchedCursor, message));
        }
        let key = (!values.is_empty()).then(|| Key {
            bytes: values.to_vec(),
        });
        if key
            .as_ref()
            .is_some_and(|key| !key.is_whole(self.order.terms().len()))
        {
            return Err(invalid());
        }
        Ok(Spot {
            key,
            is_backward: flags & BACKWARD != 0,
            snapshot,
        })
    }

    fn seal(self, payload: &[u8], now: impl FnOnce() -> u64) -> Result<String> {
        let Some(cipher) = self.cursors.ciphers.first() else {
            let mut bytes = [&[PLAIN], payload].concat();
            bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
            return Ok(BASE64.encode(bytes));
        };
        let failed =
            |what: &str| Error::new(ErrorKind::Adapter, format!("cannot seal a cursor: {what}"));
        let nonce =
            XNonce::try_generate().map_err(|_| failed("the system gave no random bytes"))?;
        let secret = [&now().to_be_bytes()[3..], payload].concat();
        let sealed = cipher
            .encrypt(&nonce, &secret[..])
            .map_err(|_| failed("it is too long"))?;
        Ok(BASE64.encode([&[SEALED], &nonce[..], &sealed].concat()))
    }

    fn open(self, token: &str, now: impl FnOnce() -> u64) -> Result<Vec<u8>> {
        let bytes = (token.len() <= LONGEST_TOKEN).then(|| BASE64.decode(token).ok());
        let bytes = bytes.flatten().ok_or_else(invalid)?;
        if self.cursors.ciphers.is_empty() {
            return match bytes.split_last_chunk() {
                Some((checked @ [PLAIN, payload @ ..], sum))
                    if crc32fast::hash(checked).to_le_bytes() == *sum =>
                {
                    Ok(payload.to_vec())
                }
                _ => Err(invalid()),
            };
        }
        let sealed = bytes
            .strip_prefix(&[SEALED])
            .and_then(<[u8]>::split_first_chunk::<24>);
        let (nonce, sealed) = sealed.ok_or_else(invalid)?;
        let mut ciphers = self.cursors.ciphers.iter();
        let secret = ciphers.find_map(|cipher| cipher.decrypt(nonce.into(), sealed).ok());
        let (issued, payload) = secret
            .as_deref()
            .and_then(<[u8]>::split_first_chunk::<5>)
            .ok_or_else(invalid)?;
        let issued = issued
            .iter()
            .fold(0, |time: u64, byte| time << 8 | u64::from(*byte));
        if self
            .cursors
            .lifetime
            .is_some_and(|lifetime| now().saturating_sub(issued) > lifetime.as_secs())
        {
            let message = "it has expired; start again from the first page";
            return Err(Error::new(ErrorKind::ExpiredCursor, message));
        }
        Ok(payload.to_vec())
    }

    fn too_long(self, key: Option<&Key>) -> Error {
        let lens = key
            .into_iter()
            .flat_map(Key::values)
            .map(<[u8]>::len)
            .zip(self.order.terms().map(|term| term.name()));
        let (len, name) = lens.max().unwrap_or_default();
        let message = match self.snapshot.map_or(0, <[u8]>::len) {
            longer if longer > len => {
                format!("the source's snapshot has a name of {longer} bytes, too long for a cursor")
            }
            _ if !self.order.goes_backward() => {
                format!("the source's position takes {len} bytes, too long for a cursor")
            }
            _ => format!(
                "the sort key {} has a value of {len} bytes, too long for a cursor; sort by its start instead",
                quoted(name),
            ),
        };
        Error::new(ErrorKind::Adapter, message)
    }
}

fn invalid() -> Error {
    Error::new(ErrorKind::InvalidCursor, "it is not a valid cursor")
}

fn now() -> u64 {
    SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .map_or(0, |since| since.as_secs())
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::sort::SortKeys;

    fn with_minter(cursors: &Cursors, test: impl FnOnce(Minter<'_>)) {
        let order = &SortKeys::new()
            .key("a")
            .unique("id")
            .order(Some("a"))
            .unwrap();
        test(Minter {
            cursors,
            order,
            binding: Binding::new(order, ""),
            snapshot: None,
        });
    }

    #[test]
    fn a_token_lasts_exactly_its_lifetime() {
        let cursors = Cursors::with_secret([7; 16])
            .unwrap()
            .expires_after(Duration::from_secs(60));
        with_minter(&cursors, |minter| {
            let issued = 1 << 33;
            let token = minter.seal(b"payload", || issued).unwrap();
            assert_eq!(minter.open(&token, || issued + 60).unwrap(), b"payload");
            assert_eq!(
                minter.open(&token, || issued + 61).unwrap_err().kind(),
                ErrorKind::ExpiredCursor
            );
        });
    }

    #[test]
    fn a_right_checksum_does_not_excuse_malformed_values() {
        let deep = [vec![0x91; 1400], vec![1, 1]].concat();
        let huge_text = [1, 0xdb, 0xff, 0xff, 0xff, 0xff];
        with_minter(Cursors::PLAIN, |minter| {
            for values in [&[1][..], &[1, 2, 3], &[1, 2, 0xc1], &huge_text, &deep] {
                let token = minter
                    .write(
                        Some(&Key {
                            bytes: values.to_vec(),
                        }),
                        false,
                    )
                    .unwrap();
                assert_eq!(
                    minter.read(&token).unwrap_err().kind(),
                    ErrorKind::InvalidCursor
                );
            }
        });
    }
}
