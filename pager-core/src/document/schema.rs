//! The JSON Schema of a type's settings, as a tree that any serde format can write.

use super::{ConfigValue, TypeShape};

pub(crate) fn object<'a>(entries: impl IntoIterator<Item = (&'a str, ConfigValue)>) -> ConfigValue {
    let entries = entries.into_iter().map(|(key, value)| (key.into(), value));
    ConfigValue::Table(entries.collect())
}

impl From<&str> for ConfigValue {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl TypeShape {
    pub(crate) fn schema(&self) -> ConfigValue {
        let of_type = |name: &str, more: Vec<(&str, ConfigValue)>| {
            object([("type", name.into())].into_iter().chain(more))
        };
        match self {
            Self::Any | Self::Tuple => object([]),
            Self::Bool => of_type("boolean", vec![]),
            Self::Unsigned => of_type("integer", vec![("minimum", ConfigValue::Integer(0))]),
            Self::Signed => of_type("integer", vec![]),
            Self::Number => of_type("number", vec![]),
            Self::Text => of_type("string", vec![]),
            Self::Optional(inner) => inner.schema(),
            Self::List(item) => of_type("array", vec![("items", item.schema())]),
            Self::Map => of_type("object", vec![]),
            Self::Struct(fields) => {
                let fields = object(fields.iter().map(|(name, shape)| (*name, shape.schema())));
                let closed = ("additionalProperties", ConfigValue::Bool(false));
                of_type("object", vec![closed, ("properties", fields)])
            }
            Self::Enum(names) => {
                let names = names.iter().map(|name| ConfigValue::from(*name));
                let name = object([("enum", ConfigValue::List(names.collect()))]);
                // A variant that has settings is a table under its name.
                let one_key = vec![
                    ("minProperties", ConfigValue::Integer(1)),
                    ("maxProperties", ConfigValue::Integer(1)),
                    ("propertyNames", name.clone()),
                ];
                object([(
                    "anyOf",
                    ConfigValue::List(vec![name, of_type("object", one_key)]),
                )])
            }
        }
    }
}
