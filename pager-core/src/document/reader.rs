//! A serde deserializer over the tree, for settings and plugins alike.
//!
//! It takes `"25"` for 25, since environment variables are strings, and refuses unknown keys even
//! for a type that would ignore them.

use std::cell::RefCell;
use std::fmt;

use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{self, DeserializeOwned, DeserializeSeed, Expected, Unexpected, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use super::value::parse_number;
use super::{ConfigValue, Node};
use crate::key_path::KeyPath;
use crate::message::{quoted, unknown};
use crate::{Error, Result};

impl Node<'_> {
    pub(crate) fn read<T: DeserializeOwned>(&self) -> Result<T> {
        let location = RefCell::default();
        let reader = NodeDeserializer {
            node: self.clone(),
            location: &location,
        };
        let result = reader.blamed(T::deserialize(reader.clone()));
        result.map_err(|ReadError(message)| name_the_setting(self, location.take().path, message))
    }
}

/// Points at the key of an [`Error::invalid_setting`] that a constructor gave.
///
/// serde's `try_from` passes on only an error's text, which is `size: must be…` by that method's contract.
fn name_the_setting(node: &Node<'_>, path: KeyPath, message: String) -> Error {
    if let Some((key, reason)) = message.split_once(": ")
        && let Some(table) = node.descendant(&path)
        && let Ok(entries) = table.entries()
        && let Some((_, setting)) = entries.iter().find(|(name, _)| *name == key)
    {
        return setting.error(reason);
    }
    Error::config(path, message)
}

/// The innermost value that failed. It is kept outside the error, which a type-erasing visitor rebuilds.
#[derive(Default)]
struct ErrorLocation {
    path: KeyPath,
    message: Option<String>,
}

#[derive(Clone)]
struct NodeDeserializer<'a> {
    node: Node<'a>,
    location: &'a RefCell<ErrorLocation>,
}

impl<'a> NodeDeserializer<'a> {
    fn blamed<T>(&self, result: Result<T, ReadError>) -> Result<T, ReadError> {
        let mut location = self.location.borrow_mut();
        if let Err(ReadError(message)) = &result
            && location.message.as_ref() != Some(message)
        {
            location.path = self.node.path.clone();
            location.message = Some(message.clone());
        }
        result
    }

    fn child(&self, node: Node<'a>) -> Self {
        let location = self.location;
        Self { node, location }
    }

    fn expected(&self, what: &str) -> ReadError {
        ReadError(format!("expected {what}, not {}", self.node.value))
    }

    fn number(&self) -> Option<ConfigValue> {
        match self.node.value {
            ConfigValue::Text(text) => parse_number(text),
            number @ (ConfigValue::Integer(_) | ConfigValue::Float(_)) => Some(number.clone()),
            _ => None,
        }
    }

    fn whole<T: TryFrom<i128>>(&self, min: i128, max: i128) -> Result<T, ReadError> {
        let value = match self.number() {
            Some(ConfigValue::Integer(value)) => value,
            Some(ConfigValue::Float(value)) if value.fract() == 0.0 => value as i128,
            _ => return Err(self.expected("a whole number")),
        };
        T::try_from(value).map_err(|_| match value < min {
            true if min == 0 => ReadError(format!("cannot be negative, as {} is", self.node.value)),
            true => ReadError(format!("must be at least {min}, not {}", self.node.value)),
            false => ReadError(format!("must be at most {max}, not {}", self.node.value)),
        })
    }

    fn entries(&self) -> Result<Entries<'a>, ReadError> {
        let mut entries = self.node.entries().map_err(|_| self.expected("a table"))?;
        // A tagged type buffers whatever precedes its tag, and a buffer takes no "25" for 25.
        entries.sort_by_key(|(key, _)| *key != "type");
        Ok(Entries {
            table: self.clone(),
            rest: entries.into_iter(),
            value: None,
        })
    }
}

macro_rules! whole_numbers {
    ($($method:ident => $visit:ident($int:ty),)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            visitor.$visit(self.whole(<$int>::MIN.into(), <$int>::MAX.into())?)
        }
    )*};
}

impl<'de> Deserializer<'de> for NodeDeserializer<'_> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.node.value {
            ConfigValue::Null => visitor.visit_unit(),
            ConfigValue::Bool(value) => visitor.visit_bool(*value),
            ConfigValue::Integer(value) => match (u64::try_from(*value), i64::try_from(*value)) {
                (Ok(value), _) => visitor.visit_u64(value),
                (_, Ok(value)) => visitor.visit_i64(value),
                _ => visitor.visit_i128(*value),
            },
            ConfigValue::Float(value) => visitor.visit_f64(*value),
            ConfigValue::Text(text) => visitor.visit_str(text),
            ConfigValue::List(_) => self.deserialize_seq(visitor),
            ConfigValue::Table(_) => self.deserialize_map(visitor),
        }
    }

    whole_numbers! {
        deserialize_u8 => visit_u8(u8),
        deserialize_u16 => visit_u16(u16),
        deserialize_u32 => visit_u32(u32),
        deserialize_u64 => visit_u64(u64),
        deserialize_i8 => visit_i8(i8),
        deserialize_i16 => visit_i16(i16),
        deserialize_i32 => visit_i32(i32),
        deserialize_i64 => visit_i64(i64),
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.deserialize_f64(visitor)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.number() {
            Some(ConfigValue::Integer(value)) => visitor.visit_f64(value as f64),
            Some(ConfigValue::Float(value)) => visitor.visit_f64(value),
            _ => Err(self.expected("a number")),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let text = self.node.value.scalar_text().unwrap_or_default();
        match text.trim().to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => visitor.visit_bool(true),
            "false" | "no" | "off" | "0" => visitor.visit_bool(false),
            _ => Err(self.expected("true or false")),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.deserialize_string(visitor)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let text = self.node.value.scalar_text();
        visitor.visit_string(text.ok_or_else(|| self.expected("text"))?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.node.value {
            ConfigValue::Null => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        // An environment variable gives a list as `a,b`, or as its one item.
        if let Some(text) = self.node.value.scalar_text() {
            let items = text
                .split(',')
                .map(str::trim)
                .filter(|item| !item.is_empty());
            let value = &ConfigValue::List(
                items
                    .map(|item| ConfigValue::Text(item.to_owned()))
                    .collect(),
            );
            let (path, location) = (self.node.path.clone(), self.location);
            let node = Node { value, path };
            return NodeDeserializer { node, location }.deserialize_seq(visitor);
        }
        let rest = self.node.items().map_err(|_| self.expected("a list"))?;
        let mut items = ListAccess {
            list: self,
            rest: rest.into_iter(),
        };
        let value = visitor.visit_seq(&mut items)?;
        match items.rest.len() {
            0 => Ok(value),
            extra => Err(ReadError(format!("the list is too long by {extra}"))),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let mut entries = self.entries()?;
        let value = visitor.visit_map(&mut entries)?;
        match entries.rest.next() {
            None => Ok(value),
            Some((key, node)) => self
                .child(node)
                .blamed(Err(ReadError(unknown("key", key, [])))),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        if let Some((key, node)) = self.entries()?.rest.find(|(key, _)| !fields.contains(key)) {
            let fault = ReadError(unknown("key", key, fields.iter().copied()));
            return self.child(node).blamed(Err(fault));
        }
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        match self.node.value {
            ConfigValue::Text(name) => visitor.visit_enum(StrDeserializer::new(name)),
            ConfigValue::Table(entries) if entries.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(self.entries()?))
            }
            _ => {
                let names: Vec<String> = variants.iter().map(|name| quoted(name)).collect();
                Err(self.expected(&format!("one of {}", names.join(", "))))
            }
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        match self.node.value {
            ConfigValue::Table(entries) if entries.is_empty() => visitor.visit_unit(),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, _visitor: V) -> Result<V::Value, ReadError> {
        Err(ReadError("unknown key".to_owned()))
    }

    forward_to_deserialize_any! {
        i128 u128 char bytes byte_buf unit tuple tuple_struct identifier
    }
}

struct ListAccess<'a> {
    list: NodeDeserializer<'a>,
    rest: std::vec::IntoIter<Node<'a>>,
}

impl<'de> de::SeqAccess<'de> for ListAccess<'_> {
    type Error = ReadError;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, ReadError> {
        let item = self.rest.next().map(|node| self.list.child(node));
        item.map(|item| item.blamed(seed.deserialize(item.clone())))
            .transpose()
    }
}

struct Entries<'a> {
    table: NodeDeserializer<'a>,
    rest: std::vec::IntoIter<(&'a str, Node<'a>)>,
    value: Option<NodeDeserializer<'a>>,
}

impl<'de> de::MapAccess<'de> for Entries<'_> {
    type Error = ReadError;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, ReadError> {
        let Some((key, node)) = self.rest.next() else {
            return Ok(None);
        };
        let value = self.value.insert(self.table.child(node));
        value.blamed(seed.deserialize(StrDeserializer::new(key)).map(Some))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        let value = self.value.take();
        let value = value.ok_or_else(|| ReadError("a value was read before its key".to_owned()))?;
        value.blamed(seed.deserialize(value.clone()))
    }
}

/// serde's complaints, in the words of the other config errors.
#[derive(Debug)]
struct ReadError(String);

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ReadError {}

impl de::Error for ReadError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self(message.to_string())
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self(format!("expected {expected}, not {found}"))
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        Self(unknown("value", name, known.iter().copied()))
    }

    fn unknown_field(key: &str, known: &'static [&'static str]) -> Self {
        Self(unknown("key", key, known.iter().copied()))
    }

    fn missing_field(key: &'static str) -> Self {
        Self(format!("the key {} is required", quoted(key)))
    }
}
