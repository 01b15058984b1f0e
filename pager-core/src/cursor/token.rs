//! A cursor's payload. Clients store tokens, so a change needs a new version in `envelope.rs`.
//!
//! ```text
//! payload    = flags, 6-byte query digest, any order, any snapshot, any last key, any key digest, the key's MessagePack values
//! flags      = 1 if it leads backwards, plus 2 with a snapshot, 4 with a key digest, 8 if it is a checkpoint,
//!              16 if its key's own item is wanted too, and 32 with a last key
//! order      = a checkpoint's sort, as a request writes it
//! last key   = the values of the last item of its range
//! key digest = 4 bytes of the SHA-256 of a key that was too long. Only its unique values follow; the rest are nil
//! ```
//!
//! An order, a snapshot and a last key each start with their length, in 2 bytes, little-endian.

use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::Cursors;
use super::envelope::{Envelope, invalid};
use crate::clock::unix_time;
use crate::message::quoted;
use crate::sort::{Key, KeyError, Order, Seek};
use crate::{ConfigSection, Error, ErrorKind, Result, Window};

const BACKWARD: u8 = 1;
const HAS_SNAPSHOT: u8 = 2;
const HAS_KEY_DIGEST: u8 = 4;
const CHECKPOINT: u8 = 8;
const INCLUSIVE: u8 = 16;
const HAS_LAST: u8 = 32;

type KeyDigest = [u8; 4];

/// Where a cursor page starts: after a key or at the start, or, backwards, before a key or at the end.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct CursorPosition {
    pub(crate) key: Option<Key>,
    pub(crate) is_backward: bool,
    pub(crate) snapshot: Option<Arc<[u8]>>,
    /// With this, `key` has only the unique values, and the whole key is still to be looked up.
    pub(crate) key_digest: Option<KeyDigest>,
    pub(crate) checkpoint: Option<Checkpoint>,
}

/// A position that is kept to come back to. It names its order, and to find nothing there is no mistake.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Checkpoint {
    /// Whether the key's own item is wanted too.
    pub(crate) is_inclusive: bool,
    /// Where its range ends.
    pub(crate) last: Option<Key>,
}

impl CursorPosition {
    /// The seek for up to `len` items from here.
    pub(crate) fn seek(&self, order: &Order, len: u64) -> Seek {
        let mut seek = Seek::new(order, self.key.clone(), Window::new(0, len));
        seek.snapshot = self.snapshot.clone();
        if self.is_backward {
            seek.reversed()
        } else {
            seek
        }
    }

    /// The last key of its range.
    pub(crate) fn last(&self) -> Option<&Key> {
        self.checkpoint
            .as_ref()?
            .last
            .as_ref()
            .filter(|_| !self.is_backward)
    }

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

/// Takes a part that starts with its length, if its flag is set.
fn read_part<'a>(rest: &mut &'a [u8], flag: u8) -> Result<Option<&'a [u8]>> {
    if flag == 0 {
        return Ok(None);
    }
    let (len, after) = rest.split_first_chunk().ok_or_else(invalid)?;
    let (part, after) = after
        .split_at_checked(u16::from_le_bytes(*len).into())
        .ok_or_else(invalid)?;
    *rest = after;
    Ok(Some(part))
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
    checkpoint: Option<&'a Checkpoint>,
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
            checkpoint: None,
        }
    }

    /// The order that a token names, if it is a whole checkpoint.
    pub(crate) fn order_in(sections: &[Arc<dyn ConfigSection>], token: &str) -> Option<String> {
        let payload = Envelope::CURSOR
            .open(Cursors::among(sections), token, unix_time)
            .ok()?;
        let ([flags, ..], mut rest) = payload.split_first_chunk::<7>()?;
        let order = read_part(&mut rest, flags & CHECKPOINT).ok()??;
        String::from_utf8(order.to_vec()).ok()
    }

    pub(crate) fn at_checkpoint(self, checkpoint: Option<&'a Checkpoint>) -> Self {
        Self { checkpoint, ..self }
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
        let last = self
            .checkpoint
            .and_then(|checkpoint| checkpoint.last.as_ref());
        let is_inclusive = self
            .checkpoint
            .is_some_and(|checkpoint| checkpoint.is_inclusive);
        out.push(
            u8::from(is_backward)
                | self.snapshot.map_or(0, |_| HAS_SNAPSHOT)
                | self.key_digest.map_or(0, |_| HAS_KEY_DIGEST)
                | self.checkpoint.map_or(0, |_| CHECKPOINT)
                | if is_inclusive { INCLUSIVE } else { 0 }
                | last.map_or(0, |_| HAS_LAST),
        );
        out.extend(self.query_digest.current);
        let order = self.checkpoint.map(|_| self.order.to_string());
        let parts = [
            order.as_ref().map(String::as_bytes),
            self.snapshot,
            last.map(|key| &key.bytes[..]),
        ];
        for part in parts.into_iter().flatten() {
            // A length that wraps makes a token that is too long anyway.
            out.extend((part.len() as u16).to_le_bytes());
            out.extend(part);
        }
        out.extend(self.key_digest.iter().flatten());
        out.extend(key.map_or(&[][..], |key| &key.bytes));
    }

    pub(super) fn read_payload(self, payload: &[u8]) -> Result<CursorPosition> {
        let Some(([flags @ 0..64, query_digest @ ..], mut values)) =
            payload.split_first_chunk::<7>()
        else {
            return Err(invalid());
        };
        let order = read_part(&mut values, flags & CHECKPOINT)?;
        let snapshot = read_part(&mut values, flags & HAS_SNAPSHOT)?.map(Arc::from);
        let last = read_part(&mut values, flags & HAS_LAST)?;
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
        let whole_key = |values: &[u8]| {
            let key = Key {
                bytes: values.to_vec(),
            };
            key.is_whole(self.order.terms().len())
                .then_some(key)
                .ok_or_else(invalid)
        };
        let checkpoint = Checkpoint {
            is_inclusive: flags & INCLUSIVE != 0,
            last: last.map(whole_key).transpose()?,
        };
        Ok(CursorPosition {
            key: (!values.is_empty())
                .then(|| whole_key(values))
                .transpose()?,
            is_backward: flags & BACKWARD != 0,
            snapshot,
            key_digest,
            checkpoint: order.map(|_| checkpoint),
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
            checkpoint: None,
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
