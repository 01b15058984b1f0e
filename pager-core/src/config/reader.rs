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
use super::{KeyPath, Node, Value, unknown};
use crate::error::quoted;
use crate::{Error, Result};

pub(super) fn read<T: DeserializeOwned>(node: &Node<'_>) -> Result<T> {
    let blame = RefCell::default();
    let reader = Reader {
        node: node.clone(),
        blame: &blame,
    };
    let result = reader.blamed(T::deserialize(reader.clone()));
    result.map_err(|Fault(message)| {
        let Blame { path, .. } = blame.take();
        name_the_setting(node, path, message)
    })
}

/// A constructor's error reaches us as the text `size: must be…`, blamed on the whole table.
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

/// The innermost value that failed. typetag keeps only an error's text, so the path travels here.
#[derive(Default)]
struct Blame {
    path: KeyPath,
    message: Option<String>,
}

#[derive(Clone)]
struct Reader<'a> {
    node: Node<'a>,
    blame: &'a RefCell<Blame>,
}

impl<'a> Reader<'a> {
    fn blamed<T>(&self, result: Result<T, Fault>) -> Result<T, Fault> {
        let mut blame = self.blame.borrow_mut();
        if let Err(Fault(message)) = &result
            && blame.message.as_ref() != Some(message)
        {
            blame.path = self.node.path.clone();
            blame.message = Some(message.clone());
        }
        result
    }

    fn child(&self, node: Node<'a>) -> Self {
        let blame = self.blame;
        Self { node, blame }
    }

    fn expected(&self, what: &str) -> Fault {
        Fault(format!("expected {what}, not {}", self.node.value))
    }

    fn number(&self) -> Option<Value> {
        match self.node.value {
            Value::Text(text) => parse_number(text),
            number @ (Value::Integer(_) | Value::Float(_)) => Some(number.clone()),
            _ => None,
        }
    }

    fn whole<T: TryFrom<i128>>(&self, min: i128, max: i128) -> Result<T, Fault> {
        let value = match self.number() {
            Some(Value::Integer(value)) => value,
            Some(Value::Float(value)) if value.fract() == 0.0 => value as i128,
            _ => return Err(self.expected("a whole number")),
        };
        T::try_from(value).map_err(|_| match value < min {
            true if min == 0 => Fault(format!("cannot be negative, as {} is", self.node.value)),
            true => Fault(format!("must be at least {min}, not {}", self.node.value)),
            false => Fault(format!("must be at most {max}, not {}", self.node.value)),
        })
    }

    fn entries(&self) -> Result<Entries<'a>, Fault> {
        let mut entries = self.node.entries().map_err(|_| self.expected("a table"))?;
        // typetag buffers whatever precedes its tag, and a buffer would lose our leniency.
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
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
            visitor.$visit(self.whole(<$int>::MIN.into(), <$int>::MAX.into())?)
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.node.value {
            Value::Null => visitor.visit_unit(),
            Value::Bool(value) => visitor.visit_bool(*value),
            Value::Integer(value) => match (u64::try_from(*value), i64::try_from(*value)) {
                (Ok(value), _) => visitor.visit_u64(value),
                (_, Ok(value)) => visitor.visit_i64(value),
                _ => visitor.visit_i128(*value),
            },
            Value::Float(value) => visitor.visit_f64(*value),
            Value::Text(text) => visitor.visit_str(text),
            Value::List(_) => self.deserialize_seq(visitor),
            Value::Table(_) => self.deserialize_map(visitor),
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

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.deserialize_f64(visitor)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.number() {
            Some(Value::Integer(value)) => visitor.visit_f64(value as f64),
            Some(Value::Float(value)) => visitor.visit_f64(value),
            _ => Err(self.expected("a number")),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let text = self.node.value.scalar_text().unwrap_or_default();
        match text.trim().to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => visitor.visit_bool(true),
            "false" | "no" | "off" | "0" => visitor.visit_bool(false),
            _ => Err(self.expected("true or false")),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.deserialize_string(visitor)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let text = self.node.value.scalar_text();
        visitor.visit_string(text.ok_or_else(|| self.expected("text"))?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.node.value {
            Value::Null => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        // An environment variable gives a list as `a,b`, or as its one item.
        if let Some(text) = self.node.value.scalar_text() {
            let items = text
                .split(',')
                .map(str::trim)
                .filter(|item| !item.is_empty());
            let value = &Value::List(items.map(|item| Value::Text(item.to_owned())).collect());
            let (path, blame) = (self.node.path.clone(), self.blame);
            let node = Node { value, path };
            return Reader { node, blame }.deserialize_seq(visitor);
        }
        let rest = self.node.items().map_err(|_| self.expected("a list"))?;
        let mut items = Items {
            list: self,
            rest: rest.into_iter(),
        };
        let value = visitor.visit_seq(&mut items)?;
        match items.rest.len() {
            0 => Ok(value),
            extra => Err(Fault(format!("the list is too long by {extra}"))),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let mut entries = self.entries()?;
        let value = visitor.visit_map(&mut entries)?;
        // A unit struct reads none of its table.
        match entries.rest.next() {
            None => Ok(value),
            Some((key, node)) => self.child(node).blamed(Err(Fault(unknown("key", key, [])))),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        if let Some((key, node)) = self.entries()?.rest.find(|(key, _)| !fields.contains(key)) {
            let fault = Fault(unknown("key", key, fields.iter().copied()));
            return self.child(node).blamed(Err(fault));
        }
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        match self.node.value {
            Value::Text(name) => visitor.visit_enum(StrDeserializer::new(name)),
            Value::Table(entries) if entries.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(self.entries()?))
            }
            _ => {
                let names: Vec<String> = variants.iter().map(|name| quoted(name)).collect();
                Err(self.expected(&format!("one of {}", names.join(", "))))
            }
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, _visitor: V) -> Result<V::Value, Fault> {
        Err(Fault("unknown key".to_owned()))
    }

    forward_to_deserialize_any! {
        i128 u128 char bytes byte_buf unit unit_struct tuple tuple_struct identifier
    }
}

struct Items<'a> {
    list: Reader<'a>,
    rest: std::vec::IntoIter<Node<'a>>,
}

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = Fault;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        let item = self.rest.next().map(|node| self.list.child(node));
        item.map(|item| item.blamed(seed.deserialize(item.clone())))
            .transpose()
    }
}

struct Entries<'a> {
    table: Reader<'a>,
    rest: std::vec::IntoIter<(&'a str, Node<'a>)>,
    value: Option<Reader<'a>>,
}

impl<'de> de::MapAccess<'de> for Entries<'_> {
    type Error = Fault;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        let Some((key, node)) = self.rest.next() else {
            return Ok(None);
        };
        let value = self.value.insert(self.table.child(node));
        value.blamed(seed.deserialize(StrDeserializer::new(key)).map(Some))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Fault> {
        let value = self.value.take();
        let value = value.ok_or_else(|| Fault("a value was read before its key".to_owned()))?;
        value.blamed(seed.deserialize(value.clone()))
    }
}

/// serde's complaints, in the words of the other config errors.
#[derive(Debug)]
struct Fault(String);

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Fault {}

impl de::Error for Fault {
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
