//! A cursor's payload. Clients store tokens, so a change needs a new version in `envelope.rs`.
//!
//! ```text
//! payload  = flags, 6-byte query digest, any snapshot, any key digest, the key's MessagePack values
//! flags    = 1 if it leads backwards, plus 2 if it has a snapshot, plus 4 if it has a key digest
//! snapshot = its length (2 bytes, little-endian), its bytes
//! key digest = 4 bytes of the SHA-256 of a key that was too long. Only its unique values follow; the rest are nil
//! ```

use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::Cursors;
use super::envelope::{Envelope, invalid};
use crate::clock::unix_time;
use crate::message::quoted;
use crate::sort::{Key, KeyError, Order};
use crate::{ConfigSection, Error, ErrorKind, Result};

const BACKWARD: u8 = 1;
const HAS_SNAPSHOT: u8 = 2;
const HAS_KEY_DIGEST: u8 = 4;

type KeyDigest = [u8; 4];

/// Where a cursor page starts: after a key or at the start, or, backwards, before a key or at the end.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct CursorPosition {
    pub(crate) key: Option<Key>,
    pub(crate) is_backward: bool,
    pub(crate) snapshot: Option<Arc<[u8]>>,
    /// With this, `key` has only the unique values, and the whole key is still to be looked up.
    pub(crate) key_digest: Option<KeyDigest>,
}

impl CursorPosition {
    /// Whether it lies on the item that has this key.
    pub(crate) fn is_on(&self, key: &Key) -> bool {
        match self.key_digest {
            Some(digest) => digest == digest_of(&[&key.bytes]),
            None => self.key.as_ref() == Some(key),
        }
    }
}

fn digest_of<const LEN: usize>(parts: &[&[u8]]) -> [u8; LEN] {
    let digest = parts
        .iter()
        .fold(Sha256::new(), Sha256::chain_update)
        .finalize();
    std::array::from_fn(|at| digest[at])
}

/// A digest of the sort and the filter that a token is good for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct QueryDigest {
    current: [u8; 6],
    /// It opens tokens too, but no new one has it.
    former: Option<[u8; 6]>,
}

impl QueryDigest {
    pub(crate) fn new(order: &Order, filter: &str) -> Self {
        Self {
            current: digest_of(&[&order.identity(), filter.as_bytes()]),
            former: None,
        }
    }

    /// That of an adapter's identity, less what the order says that cursors are not bound to.
    pub(crate) fn of_identity(order: &Order, identity: &str) -> Self {
        let end = (order.projection.as_deref()).and_then(|projection| identity.rfind(projection));
        let filter = &identity[..end.unwrap_or(identity.len())];
        let Some([part, current, former]) = order.cursor_identity.as_deref() else {
            return Self::new(order, filter);
        };
        let with = |text: &str| Self::new(order, &filter.replacen(part, text, 1)).current;
        Self {
            current: with(current),
            former: Some(with(former)),
        }
    }

    /// Narrows it to a scope, since a bookmark carries a total, to a section, or to a list's filters.
    pub(crate) fn within(self, name: &str) -> Self {
        Self {
            current: digest_of(&[&self.current, name.as_bytes()]),
            former: None,
        }
    }

    fn opens(self, digest: [u8; 6]) -> bool {
        digest == self.current || Some(digest) == self.former
    }
}

/// Writes and reads the tokens of one sort and filter.
#[derive(Clone, Copy)]
pub(crate) struct TokenCodec<'a> {
    pub(super) cursors: &'a Cursors,
    order: &'a Order,
    query_digest: QueryDigest,
    snapshot: Option<&'a [u8]>,
    key_digest: Option<KeyDigest>,
}

impl<'a> TokenCodec<'a> {
    pub(crate) fn new(
        sections: &'a [Arc<dyn ConfigSection>],
        order: &'a Order,
        query_digest: QueryDigest,
    ) -> Self {
        Self {
            cursors: Cursors::among(sections),
            order,
            query_digest,
            snapshot: None,
            key_digest: None,
        }
    }

    pub(crate) fn in_snapshot(self, snapshot: Option<&'a [u8]>) -> Self {
        Self { snapshot, ..self }
    }

    pub(crate) fn write(self, key: Option<&Key>, is_backward: bool) -> Result<String> {
        let mut payload = Vec::with_capacity(64);
        self.write_payload(&mut payload, key, is_backward);
        let token = Envelope::CURSOR.seal(self.cursors, &payload, unix_time)?;
        match key {
            _ if token.len() <= Envelope::CURSOR.longest => Ok(token),
            Some(key) if self.order.has_lookup && self.key_digest.is_none() => {
                let key_digest = Some(digest_of(&[&key.bytes]));
                Self { key_digest, ..self }.write(Some(&key.only_unique(self.order)), is_backward)
            }
            _ => Err(self.too_long(key)),
        }
    }

    pub(crate) fn read(self, token: &str) -> Result<CursorPosition> {
        self.read_payload(&Envelope::CURSOR.open(self.cursors, token, unix_time)?)
    }

    pub(super) fn write_payload(self, out: &mut Vec<u8>, key: Option<&Key>, is_backward: bool) {
        out.push(
            u8::from(is_backward)
                | self.snapshot.map_or(0, |_| HAS_SNAPSHOT)
                | self.key_digest.map_or(0, |_| HAS_KEY_DIGEST),
        );
        out.extend(self.query_digest.current);
        if let Some(snapshot) = self.snapshot {
            // A length that wraps makes a token that is too long anyway.
            out.extend((snapshot.len() as u16).to_le_bytes());
            out.extend(snapshot);
        }
        out.extend(self.key_digest.iter().flatten());
        out.extend(key.map_or(&[][..], |key| &key.bytes));
    }

    pub(super) fn read_payload(self, payload: &[u8]) -> Result<CursorPosition> {
        let Some(([flags @ 0..8, query_digest @ ..], rest)) = payload.split_first_chunk::<7>()
        else {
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
        let (key_digest, values) = match (flags & HAS_KEY_DIGEST, values.split_first_chunk()) {
            (0, _) => (None, values),
            (_, Some((digest, values @ [_, ..]))) if self.order.has_lookup => {
                (Some(*digest), values)
            }
            _ => return Err(invalid()),
        };
        if !self.query_digest.opens(*query_digest) {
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
        Ok(CursorPosition {
            key,
            is_backward: flags & BACKWARD != 0,
            snapshot,
            key_digest,
        })
    }

    fn too_long(self, key: Option<&Key>) -> Error {
        let lens = key
            .into_iter()
            .flat_map(Key::values)
            .map(<[u8]>::len)
            .zip(self.order.terms().map(|term| term.name()).zip(0..));
        let (len, (name, term)) = lens.max().unwrap_or_default();
        let message = match self.snapshot.map_or(0, <[u8]>::len) {
            longer if longer > len => {
                format!("the source's snapshot has a name of {longer} bytes, too long for a cursor")
            }
            _ if !self.order.goes_backward() => {
                format!("the source's position takes {len} bytes, too long for a cursor")
            }
            _ => {
                let message = format!(
                    "the sort key {} has a value of {len} bytes, too long for a cursor; sort by its start instead",
                    quoted(name),
                );
                return Error::new(ErrorKind::Adapter, message)
                    .with_source(KeyError::TooLong(term));
            }
        };
        Error::new(ErrorKind::Adapter, message)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sort::SortKeys;

    fn with_minter(cursors: &Cursors, test: impl FnOnce(TokenCodec<'_>)) {
        let order = &SortKeys::new()
            .key("a")
            .unique("id")
            .order(Some("a"))
            .unwrap();
        test(TokenCodec {
            cursors,
            order,
            query_digest: QueryDigest::new(order, ""),
            snapshot: None,
            key_digest: None,
        });
    }

    #[test]
    fn a_right_checksum_does_not_excuse_malformed_values() {
        let deep = [vec![0x91; 1400], vec![1, 1]].concat();
        let huge_text = [1, 0xdb, 0xff, 0xff, 0xff, 0xff];
        with_minter(Cursors::PLAIN, |codec| {
            for values in [&[1][..], &[1, 2, 3], &[1, 2, 0xc1], &huge_text, &deep] {
                let token = codec
                    .write(
                        Some(&Key {
                            bytes: values.to_vec(),
                        }),
                        false,
                    )
                    .unwrap();
                assert_eq!(
                    codec.read(&token).unwrap_err().kind(),
                    ErrorKind::InvalidCursor
                );
            }
        });
    }
}
