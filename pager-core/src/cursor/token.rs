//! A cursor's payload. Clients store tokens, so a change needs a new version in `envelope.rs`.
//!
//! ```text
//! payload  = flags, 6-byte query digest, any snapshot, the key's MessagePack values
//! flags    = 1 if it leads backwards, plus 2 if it has a snapshot
//! snapshot = its length (2 bytes, little-endian), its bytes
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

/// Where a cursor page starts: after a key or at the start, or, backwards, before a key or at the end.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct CursorPosition {
    pub(crate) key: Option<Key>,
    pub(crate) is_backward: bool,
    pub(crate) snapshot: Option<Arc<[u8]>>,
}

/// A digest of the sort and the filter that a token is good for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct QueryDigest([u8; 6]);

impl QueryDigest {
    pub(crate) fn new(order: &Order, filter: &str) -> Self {
        let digest = Sha256::new_with_prefix(order.identity())
            .chain_update(filter)
            .finalize();
        Self(std::array::from_fn(|at| digest[at]))
    }

    /// Narrows it to a scope, since a bookmark carries a total, or to a section.
    pub(crate) fn within(self, name: &str) -> Self {
        let digest = Sha256::new_with_prefix(self.0)
            .chain_update(name)
            .finalize();
        Self(std::array::from_fn(|at| digest[at]))
    }
}

/// Writes and reads the tokens of one sort and filter.
#[derive(Clone, Copy)]
pub(crate) struct TokenCodec<'a> {
    pub(super) cursors: &'a Cursors,
    order: &'a Order,
    query_digest: QueryDigest,
    snapshot: Option<&'a [u8]>,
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
        }
    }

    pub(crate) fn in_snapshot(self, snapshot: Option<&'a [u8]>) -> Self {
        Self { snapshot, ..self }
    }

    pub(crate) fn write(self, key: Option<&Key>, is_backward: bool) -> Result<String> {
        let mut payload = Vec::with_capacity(64);
        self.write_payload(&mut payload, key, is_backward);
        let token = Envelope::CURSOR.seal(self.cursors, &payload, unix_time)?;
        if token.len() > Envelope::CURSOR.longest {
            return Err(self.too_long(key));
        }
        Ok(token)
    }

    pub(crate) fn read(self, token: &str) -> Result<CursorPosition> {
        self.read_payload(&Envelope::CURSOR.open(self.cursors, token, unix_time)?)
    }

    pub(super) fn write_payload(self, out: &mut Vec<u8>, key: Option<&Key>, is_backward: bool) {
        out.push(u8::from(is_backward) | self.snapshot.map_or(0, |_| HAS_SNAPSHOT));
        out.extend(self.query_digest.0);
        if let Some(snapshot) = self.snapshot {
            // A length that wraps makes a token that is too long anyway.
            out.extend((snapshot.len() as u16).to_le_bytes());
            out.extend(snapshot);
        }
        out.extend(key.map_or(&[][..], |key| &key.bytes));
    }

    pub(super) fn read_payload(self, payload: &[u8]) -> Result<CursorPosition> {
        let Some(([flags @ 0..4, query_digest @ ..], rest)) = payload.split_first_chunk::<7>()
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
        if QueryDigest(*query_digest) != self.query_digest {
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
