//! What a type's `Deserialize` asks for, which is all that the JSON Schema needs to know.
//!
//! Reading it off the impl means that a plugin derives nothing more, and that its schema cannot
//! disagree with what loads.

use std::cell::Cell;

use serde::de::value::{Error, StrDeserializer};
use serde::de::{self, DeserializeOwned, DeserializeSeed, Error as _, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

/// A type that contains itself is described only this deep.
const DEEPEST: usize = 6;

#[derive(Debug, Clone, Default, PartialEq)]
#[doc(hidden)]
pub enum Shape {
    #[default]
    Any,
    Bool,
    Unsigned,
    Signed,
    Number,
    Text,
    Optional(Box<Shape>),
    List(Box<Shape>),
    Map,
    Struct(Vec<(&'static str, Shape)>),
    /// The names of the variants.
    Enum(&'static [&'static str]),
}

#[derive(Clone, Copy)]
enum Step {
    Field(&'static str),
    /// Into a list or an option.
    Inner,
}

impl Shape {
    pub fn of<T: DeserializeOwned>() -> Self {
        Self::at::<T>(&[])
    }

    fn at<T: DeserializeOwned>(path: &[Step]) -> Self {
        let found = Cell::default();
        if path.len() <= DEEPEST {
            // The probe has no values to give, so this always fails.
            let _ = T::deserialize(Probe {
                path,
                found: &found,
            });
        }
        let below = |step: Step| Self::at::<T>(&[path, &[step]].concat());
        match found.take() {
            Self::Optional(_) => Self::Optional(Box::new(below(Step::Inner))),
            Self::List(_) => Self::List(Box::new(below(Step::Inner))),
            Self::Struct(fields) => {
                let fields = fields
                    .iter()
                    .map(|(name, _)| (*name, below(Step::Field(name))));
                Self::Struct(fields.collect())
            }
            shape => shape,
        }
    }
}

/// Leads a `Deserialize` down `path`, and notes what it asks for there.
#[derive(Clone, Copy)]
struct Probe<'a> {
    path: &'a [Step],
    found: &'a Cell<Shape>,
}

impl Probe<'_> {
    fn note<T>(self, shape: Shape) -> Result<T, Error> {
        self.found.set(shape);
        Err(Error::custom("a probe has no values"))
    }

    fn down(self) -> Self {
        let path = self.path.get(1..).unwrap_or_default();
        Self { path, ..self }
    }
}

macro_rules! note {
    ($($shape:ident: $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
            self.note(Shape::$shape)
        }
    )*)*};
}

impl<'de> Deserializer<'de> for Probe<'_> {
    type Error = Error;

    note! {
        Any: deserialize_any;
        Bool: deserialize_bool;
        Unsigned: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64;
        Signed: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64;
        Number: deserialize_f32 deserialize_f64;
        Text: deserialize_char deserialize_str deserialize_string;
        Map: deserialize_map;
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.path {
            [] => self.note(Shape::Optional(Box::default())),
            _ => visitor.visit_some(self.down()),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.path {
            [] => self.note(Shape::List(Box::default())),
            _ => visitor.visit_seq(self),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.path {
            [] => self.note(Shape::Struct(
                fields.iter().map(|name| (*name, Shape::Any)).collect(),
            )),
            _ => visitor.visit_map(self),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: V,
    ) -> Result<V::Value, Error> {
        self.note(Shape::Struct(Vec::new()))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        _: V,
    ) -> Result<V::Value, Error> {
        self.note(Shape::Enum(variants))
    }

    forward_to_deserialize_any! {
        i128 u128 bytes byte_buf unit tuple tuple_struct identifier ignored_any
    }
}

impl<'de> de::SeqAccess<'de> for Probe<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        seed.deserialize(self.down())
            .and(Err(Error::custom("a probe has one item")))
    }
}

impl<'de> de::MapAccess<'de> for Probe<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        match self.path {
            [Step::Field(name), ..] => seed.deserialize(StrDeserializer::new(name)).map(Some),
            _ => Ok(None),
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self.down())
            .and(Err(Error::custom("a probe has one field")))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use serde::Deserialize;

    use super::Shape;

    #[test]
    fn nested_and_recursive_types_are_described() {
        #[derive(Deserialize)]
        enum Side {
            Left,
        }

        #[derive(Deserialize)]
        struct Tree {
            #[serde(rename = "sizes")]
            _sizes: Option<Vec<std::num::NonZeroU8>>,
            _side: Side,
            _labels: BTreeMap<String, f32>,
            _children: Vec<Tree>,
        }

        let Shape::Struct(fields) = Shape::of::<Tree>() else {
            panic!("not a struct");
        };
        let sizes = Shape::Optional(Box::new(Shape::List(Box::new(Shape::Unsigned))));
        let plain = [
            ("sizes", sizes),
            ("_side", Shape::Enum(&["Left"])),
            ("_labels", Shape::Map),
        ];
        assert_eq!(fields[..3], plain);
        assert!(matches!(&fields[3].1, Shape::List(tree) if matches!(**tree, Shape::Struct(_))));
    }
}
