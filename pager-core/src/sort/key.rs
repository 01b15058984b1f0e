//! An item's place in an order.

use std::fmt;

/// An item's value for each term of an [`Order`](super::Order), in turn. Cursors and landmarks hold these.
///
/// Values of any serde type keep their exact bits. Its methods need the `cursor` feature.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Key {
    /// MessagePack values, end to end. Tokens and caches store this as it is.
    pub(crate) bytes: Vec<u8>,
}

/// Why items cannot be paged by their keys. It is the source of an [`Adapter`](crate::ErrorKind::Adapter) error.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyError {
    /// Two items have the same unique key.
    NotUnique,
    /// The value of the order's term with this index is too long for a cursor.
    TooLong(usize),
    /// A key's value is not exactly the one that the source sorts by.
    Inexact,
}

impl fmt::Display for KeyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotUnique => "a key is not unique",
            Self::TooLong(_) => "a key is too long",
            Self::Inexact => "a key is not exact",
        })
    }
}

impl std::error::Error for KeyError {}

#[cfg(feature = "cursor")]
mod values {
    use serde::de::{DeserializeOwned, IgnoredAny};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::Key;
    use crate::sort::Order;
    use crate::{Error, ErrorKind, Result};

    const NULL: &[u8] = &[0xc0];

    /// It starts a key whose values are texts that a person gave. MessagePack never uses it, and no token has it.
    const TYPED: u8 = 0xc1;

    /// No key's type nests deeper, and a forged one must not exhaust the stack.
    const DEEPEST: usize = 16;

    impl Key {
        /// A key with no values yet.
        ///
        /// ```
        /// # use pagerkit_core::sort::Key;
        /// let mut key = Key::new();
        /// key.push(&0.1_f32)?;
        /// key.push(&None::<String>)?;
        /// assert_eq!((key.get::<f32>(0)?, key.is_null(1)), (0.1, true));
        /// # Ok::<(), pagerkit_core::Error>(())
        /// ```
        pub fn new() -> Self {
            let bytes = Vec::with_capacity(32);
            Self { bytes }
        }

        /// Adds the value of the next term. `None` is null.
        pub fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
            rmp_serde::encode::write(&mut self.bytes, value).map_err(Error::adapter)
        }

        /// A key of values that are still text, or null.
        pub(crate) fn of_texts<'a>(
            texts: impl IntoIterator<Item = Option<&'a str>>,
        ) -> Result<Self> {
            let mut key = Self { bytes: vec![TYPED] };
            texts.into_iter().try_for_each(|text| key.push(&text))?;
            Ok(key)
        }

        /// The value of a term. One of another type is an [`InvalidCursor`](ErrorKind::InvalidCursor).
        ///
        /// If the value is [text](Self::text), it is read as a `T`.
        pub fn get<T: DeserializeOwned>(&self, term: usize) -> Result<T> {
            let value = match self.text(term) {
                Some(text) => (serde_plain::from_str(text).ok())
                    .or_else(|| serde_plain::from_str(text.trim()).ok()),
                None => {
                    (self.values().nth(term)).and_then(|bytes| rmp_serde::from_slice(bytes).ok())
                }
            };
            value.ok_or_else(|| {
                Error::new(
                    ErrorKind::InvalidCursor,
                    "it holds a value of the wrong type",
                )
            })
        }

        /// A term's value as a request wrote it, if the key is from `around` or `start_from` and not from an item.
        ///
        /// Only a source that pushes its values in an encoding of its own needs this.
        pub fn text(&self, term: usize) -> Option<&str> {
            self.bytes.first().filter(|first| **first == TYPED)?;
            rmp_serde::from_slice(self.values().nth(term)?).ok()
        }

        /// How many terms it has a value for. That is all of them, except in a seek [by value](crate::sort::Seek::is_by_value).
        pub fn term_count(&self) -> usize {
            self.values().count()
        }

        /// Whether a term's value is null.
        pub fn is_null(&self, term: usize) -> bool {
            self.values().nth(term) == Some(NULL)
        }

        /// How many bytes its values take in a token.
        pub fn encoded_len(&self) -> usize {
            self.bytes.len()
        }

        /// Whether both keys have exactly the same value for a term.
        pub fn agrees_on(&self, other: &Self, term: usize) -> bool {
            self.values().nth(term) == other.values().nth(term)
        }

        /// The bytes of each value, up to the first that is malformed.
        pub(crate) fn values(&self) -> impl Iterator<Item = &[u8]> {
            let mut rest = self.bytes.strip_prefix(&[TYPED]).unwrap_or(&self.bytes);
            std::iter::from_fn(move || {
                let mut after = Some(rest).filter(|rest| !rest.is_empty())?;
                let mut reader = rmp_serde::Deserializer::new(&mut after);
                reader.set_max_depth(DEEPEST);
                IgnoredAny::deserialize(&mut reader).ok()?;
                let value = &rest[..rest.len() - after.len()];
                rest = after;
                Some(value)
            })
        }

        /// The same key, with null for each term that is not unique.
        pub(crate) fn only_unique(&self, order: &Order) -> Self {
            let values = self.values().zip(order.terms());
            let kept = values.flat_map(|(value, term)| if term.is_unique() { value } else { NULL });
            Self {
                bytes: kept.copied().collect(),
            }
        }

        /// Whether it is exactly `len` values.
        pub(crate) fn is_whole(&self, len: usize) -> bool {
            let sum = |(values, bytes), value: &[u8]| (values + 1, bytes + value.len());
            self.values().fold((0, 0), sum) == (len, self.bytes.len())
        }
    }

    /// As bytes, so that the key of a source that wraps another can hold that one's.
    impl Serialize for Key {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_bytes(&self.bytes)
        }
    }

    impl<'de> Deserialize<'de> for Key {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            serde_bytes::deserialize(deserializer).map(|bytes| Self { bytes })
        }
    }
}
