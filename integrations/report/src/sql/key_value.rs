//! A value as cursors, landmarks and row tokens store it.

use pagerkit_core::sort::Key;
use pagerkit_core::{Error, Result};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::{ByteBuf, Bytes};

use super::Value;

/// What MessagePack has a type for is stored as that. The rest is a pair of a tag and bytes.
#[derive(Debug, Clone)]
pub(crate) struct KeyValue(pub Value);

const DECIMAL: u8 = 1;
const DATE: u8 = 2;
const RAW_TEXT: u8 = 3;

impl KeyValue {
    /// The exact value, as the text that a request for a row takes.
    pub(crate) fn to_text(&self) -> Result<String> {
        let mut key = Key::new();
        key.push(self)?;
        serde_json::to_string(&key).map_err(Error::adapter)
    }

    /// A key's value for a term, which may be such a text.
    pub(crate) fn read(key: &Key, term: usize) -> Result<Value> {
        let Self(value) = match key.text(term) {
            Some(text) => serde_json::from_str::<Key>(text)
                .map_err(Error::adapter)?
                .get(0)?,
            None => key.get(term)?,
        };
        Ok(value)
    }
}

impl Serialize for KeyValue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (tag, bytes) = match &self.0 {
            Value::Decimal(text) => (DECIMAL, text.as_bytes()),
            Value::Date(text) => (DATE, text.as_bytes()),
            Value::RawText(bytes) => (RAW_TEXT, &bytes[..]),
            Value::Float(number) => return serializer.serialize_f64(*number),
            Value::Bytes(bytes) => return serializer.serialize_bytes(bytes),
            plain => return plain.serialize(serializer),
        };
        (tag, Bytes::new(bytes)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for KeyValue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum StoredKey {
            Plain(Value),
            Tagged(u8, ByteBuf),
        }

        let text = |bytes: ByteBuf| String::from_utf8(bytes.into_vec()).ok();
        let value = match StoredKey::deserialize(deserializer)? {
            StoredKey::Plain(value) => Some(value),
            StoredKey::Tagged(DECIMAL, bytes) => text(bytes).map(Value::Decimal),
            StoredKey::Tagged(DATE, bytes) => text(bytes).map(Value::Date),
            StoredKey::Tagged(RAW_TEXT, bytes) => Some(Value::RawText(bytes.into_vec())),
            StoredKey::Tagged(..) => None,
        };
        value
            .map(Self)
            .ok_or_else(|| serde::de::Error::custom("not a key's value"))
    }
}
