//! Finds the line of a key, in any format.
//!
//! Each parser says where an error happened. So the text is read again, and failed on purpose at
//! that key.

use std::fmt;

use serde::Deserializer;
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::format::FileFormat;

/// The line of the key or, if it is not written there, of the nearest table around it.
pub(crate) fn of_key(text: &str, format: FileFormat, path: &[String]) -> Option<usize> {
    let mut paths = (1..=path.len()).rev().map(|len| &path[..len]);
    paths.find_map(|path| format.read(text, FailAt(path)).err()?.line)
}

/// Fails at the end of its path, or at a value on the way that is no table or list.
struct FailAt<'a>(&'a [String]);

impl<'de> DeserializeSeed<'de> for FailAt<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for FailAt<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the rest of the key path")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut table: A) -> Result<(), A::Error> {
        let [wanted, rest @ ..] = self.0 else {
            return Err(de::Error::custom("here"));
        };
        let is_last = rest.is_empty();
        while let Some(found) = table.next_key_seed(IsKey { wanted, is_last })? {
            match found {
                true => table.next_value_seed(FailAt(rest))?,
                false => drop(table.next_value::<IgnoredAny>()?),
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let first = self
            .0
            .split_first()
            .map(|(index, rest)| (index.parse::<usize>(), rest));
        let Some((Ok(index), rest)) = first else {
            return Err(de::Error::custom("here"));
        };
        for _ in 0..index {
            list.next_element::<IgnoredAny>()?;
        }
        list.next_element_seed(FailAt(rest))?;
        IgnoredAny.visit_seq(list).map(drop)
    }
}

/// Tells whether a key is the wanted one, and fails at it if it ends the path.
struct IsKey<'a> {
    wanted: &'a str,
    is_last: bool,
}

impl<'de> DeserializeSeed<'de> for IsKey<'_> {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<bool, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for IsKey<'_> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<bool, E> {
        match key == self.wanted {
            true if self.is_last => Err(E::custom("here")),
            found => Ok(found),
        }
    }
}
