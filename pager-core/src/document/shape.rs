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
pub(crate) enum TypeShape {
    #[default]
    Any,
    Bool,
    Unsigned,
    Signed,
    Number,
    Text,
    Optional(Box<TypeShape>),
    List(Box<TypeShape>),
    Tuple,
    Map,
    Struct(Vec<(&'static str, TypeShape)>),
    /// The names of the variants.
    Enum(&'static [&'static str]),
}

#[derive(Clone, Copy)]
enum PathStep {
    Field(&'static str),
    /// Into a list or an option.
    Inner,
}

impl TypeShape {
    pub(crate) fn of<T: DeserializeOwned>() -> Self {
        Self::at::<T>(&[])
    }

    fn at<T: DeserializeOwned>(path: &[PathStep]) -> Self {
        let found = Cell::default();
        if path.len() <= DEEPEST {
            // The probe has no values to give, so this always fails.
            let _ = T::deserialize(ShapeProbe {
                path,
                found: &found,
            });
        }
        let below = |step: PathStep| Self::at::<T>(&[path, &[step]].concat());
        match found.take() {
            Self::Optional(_) => Self::Optional(Box::new(below(PathStep::Inner))),
            Self::List(_) => Self::List(Box::new(below(PathStep::Inner))),
            Self::Struct(fields) => {
                let fields = fields
                    .iter()
                    .map(|(name, _)| (*name, below(PathStep::Field(name))));
                Self::Struct(fields.collect())
            }
            shape => shape,
        }
    }
}

/// Leads a `Deserialize` down `path`, and notes what it asks for there.
#[derive(Clone, Copy)]
struct ShapeProbe<'a> {
    path: &'a [PathStep],
    found: &'a Cell<TypeShape>,
}

impl ShapeProbe<'_> {
    fn note<T>(self, shape: TypeShape) -> Result<T, Error> {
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
            self.note(TypeShape::$shape)
        }
    )*)*};
}

impl<'de> Deserializer<'de> for ShapeProbe<'_> {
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
            [] => self.note(TypeShape::Optional(Box::default())),
            _ => visitor.visit_some(self.down()),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.path {
            [] => self.note(TypeShape::List(Box::default())),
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
            [] => self.note(TypeShape::Struct(
                fields.iter().map(|name| (*name, TypeShape::Any)).collect(),
            )),
            _ => visitor.visit_map(self),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: V,
    ) -> Result<V::Value, Error> {
        self.note(TypeShape::Struct(Vec::new()))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value, Error> {
        self.note(TypeShape::Tuple)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        _: V,
    ) -> Result<V::Value, Error> {
        self.note(TypeShape::Tuple)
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
        self.note(TypeShape::Enum(variants))
    }

    forward_to_deserialize_any! {
        i128 u128 bytes byte_buf unit identifier ignored_any
    }
}

impl<'de> de::SeqAccess<'de> for ShapeProbe<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        seed.deserialize(self.down())
            .and(Err(Error::custom("a probe has one item")))
    }
}

impl<'de> de::MapAccess<'de> for ShapeProbe<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        match self.path {
            [PathStep::Field(name), ..] => seed.deserialize(StrDeserializer::new(name)).map(Some),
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

    use super::TypeShape;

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

        let TypeShape::Struct(fields) = TypeShape::of::<Tree>() else {
            panic!("not a struct");
        };
        let sizes = TypeShape::Optional(Box::new(TypeShape::List(Box::new(TypeShape::Unsigned))));
        let plain = [
            ("sizes", sizes),
            ("_side", TypeShape::Enum(&["Left"])),
            ("_labels", TypeShape::Map),
        ];
        assert_eq!(fields[..3], plain);
        assert!(
            matches!(&fields[3].1, TypeShape::List(tree) if matches!(**tree, TypeShape::Struct(_)))
        );
    }
}
