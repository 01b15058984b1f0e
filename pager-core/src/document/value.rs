//! A config as a plain tree, whatever format it came from.

use std::collections::HashSet;
use std::fmt;

use serde::de::{self, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::message::{REDACTED, quoted};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum ConfigValue {
    Null,
    Bool(bool),
    Integer(i128),
    Float(f64),
    Text(String),
    List(Vec<ConfigValue>),
    Table(Vec<(String, ConfigValue)>),
}

impl ConfigValue {
    /// An empty file is an empty table, and so is a pager with nothing under its name.
    pub(crate) fn with_empty_tables(mut self) -> Self {
        let empty = || Self::Table(Vec::new());
        let pagers = self
            .children("pagers")
            .flat_map(|pagers| pagers.children("*"));
        pagers
            .filter(|pager| **pager == Self::Null)
            .for_each(|pager| *pager = empty());
        if self == Self::Null { empty() } else { self }
    }

    /// A null setting is an absent one, and TOML could not hold it.
    pub(crate) fn without_nulls(mut self) -> Self {
        self.remove_nulls();
        self
    }

    pub(crate) fn without_secrets(mut self) -> Self {
        let pagers = self
            .children("pagers")
            .flat_map(|pagers| pagers.children("*"));
        for pager in pagers {
            for (section, key) in [
                ("cursor", "secret"),
                ("cursor", "old_secrets"),
                ("cache", "store"),
            ] {
                let values = pager
                    .children(section)
                    .flat_map(|section| section.children(key));
                let secrets = values.filter(|value| match value {
                    // A URL holds a password before an `@`, or in its query.
                    Self::Text(url) if key == "store" => url.contains(['@', '?']),
                    _ => **value != Self::List(Vec::new()),
                });
                secrets.for_each(|secret| *secret = Self::Text(REDACTED.into()));
            }
        }
        self
    }

    /// The value at `key`, or all of them for `*`.
    fn children(&mut self, key: &str) -> impl Iterator<Item = &mut Self> {
        let entries = match self {
            Self::Table(entries) => entries.as_mut_slice(),
            _ => &mut [],
        };
        entries
            .iter_mut()
            .filter(move |(name, _)| key == "*" || name == key)
            .map(|(_, value)| value)
    }

    fn remove_nulls(&mut self) {
        match self {
            Self::List(items) => items.iter_mut().for_each(Self::remove_nulls),
            Self::Table(entries) => {
                entries.retain(|(_, value)| *value != Self::Null);
                entries
                    .iter_mut()
                    .for_each(|(_, value)| value.remove_nulls());
            }
            _ => {}
        }
    }

    /// A number or boolean as it was written, where text is wanted.
    pub(crate) fn scalar_text(&self) -> Option<String> {
        match self {
            Self::Bool(value) => Some(value.to_string()),
            Self::Integer(value) => Some(value.to_string()),
            Self::Text(text) => Some(text.clone()),
            _ => None,
        }
    }
}

/// The value as an error message names it.
impl fmt::Display for ConfigValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Integer(value) => write!(f, "{value}"),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::Text(text) => f.write_str(&quoted(text)),
            Self::List(_) => f.write_str("a list"),
            Self::Table(_) => f.write_str("a table"),
        }
    }
}

impl Serialize for ConfigValue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Integer(value) => match (i64::try_from(*value), u64::try_from(*value)) {
                (Ok(value), _) => serializer.serialize_i64(value),
                (_, Ok(value)) => serializer.serialize_u64(value),
                _ => serializer.serialize_i128(*value),
            },
            Self::Float(value) => serializer.serialize_f64(*value),
            Self::Text(text) => serializer.serialize_str(text),
            Self::List(items) => serializer.collect_seq(items),
            Self::Table(entries) => serializer.collect_map(entries.iter().map(|(k, v)| (k, v))),
        }
    }
}

impl<'de> Deserialize<'de> for ConfigValue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

struct ValueVisitor;

macro_rules! visit_scalars {
    ($($method:ident($scalar:ty) => $variant:ident,)*) => {$(
        fn $method<E>(self, value: $scalar) -> Result<ConfigValue, E> {
            Ok(ConfigValue::$variant(value.into()))
        }
    )*};
}

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = ConfigValue;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a config value")
    }

    visit_scalars! {
        visit_bool(bool) => Bool,
        visit_i64(i64) => Integer,
        visit_u64(u64) => Integer,
        visit_i128(i128) => Integer,
        visit_f64(f64) => Float,
        visit_str(&str) => Text,
    }

    fn visit_u128<E>(self, value: u128) -> Result<ConfigValue, E> {
        Ok(i128::try_from(value).map_or(ConfigValue::Float(value as f64), ConfigValue::Integer))
    }

    fn visit_unit<E>(self) -> Result<ConfigValue, E> {
        Ok(ConfigValue::Null)
    }

    fn visit_none<E>(self) -> Result<ConfigValue, E> {
        Ok(ConfigValue::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<ConfigValue, D::Error> {
        ConfigValue::deserialize(inner)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<ConfigValue, D::Error> {
        ConfigValue::deserialize(inner)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<ConfigValue, A::Error> {
        let items = std::iter::from_fn(|| list.next_element().transpose());
        items.collect::<Result<_, _>>().map(ConfigValue::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut table: A) -> Result<ConfigValue, A::Error> {
        let (mut entries, mut seen) = (Vec::new(), HashSet::new());
        while let Some(key) = table.next_key::<ConfigValue>()? {
            let Some(key) = key.scalar_text() else {
                return Err(de::Error::custom(format!("a key must be text, not {key}")));
            };
            if !seen.insert(key.clone()) {
                let message = format!("the key {} is set twice", quoted(&key));
                return Err(de::Error::custom(message));
            }
            entries.push((key, table.next_value()?));
        }
        // Dates arrive like this from toml, and numbers from serde_json with `arbitrary_precision`.
        Ok(match entries.as_slice() {
            [(key, date)] if key == "$__toml_private_datetime" => date.clone(),
            [(key, ConfigValue::Text(number))] if key == "$serde_json::private::Number" => {
                parse_number(number).unwrap_or(ConfigValue::Table(entries))
            }
            _ => ConfigValue::Table(entries),
        })
    }

    /// YAML's `!capped 1000` is `{ capped = 1000 }`.
    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Result<ConfigValue, A::Error> {
        let (tag, content) = tagged.variant()?;
        Ok(ConfigValue::Table(vec![(tag, content.newtype_variant()?)]))
    }
}

pub(crate) fn parse_number(text: &str) -> Option<ConfigValue> {
    let text = text.trim();
    let integer = text.parse().map(ConfigValue::Integer);
    integer
        .or_else(|_| text.parse().map(ConfigValue::Float))
        .ok()
}
