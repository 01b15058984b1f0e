//! The Rust types that a field can have.

use super::{Value, ValueKind};

/// A type that a list's field can have. Derive it for an enum without data, or for a newtype.
///
/// It is there for `String`, `bool` and the numbers. The features `chrono-04`, `time-03`, `jiff-1`, `uuid-1`,
/// `rust-decimal-1`, `bigdecimal-04` and `mongodb-3` add those libraries' types.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the type of a list's field",
    note = "for an enum or a newtype of your own, add `#[derive(pagerkit::list::FieldValue)]`",
    note = "for a date, a UUID or a decimal, turn on pagerkit's feature for its library, such as `chrono-04` or `uuid-1`"
)]
pub trait FieldValue: Sized + 'static {
    /// How a request's text is read, and which operators and control suit it.
    const KIND: ValueKind;

    /// The value, exactly: a cursor holds it.
    fn to_value(&self) -> Value;

    /// Converts back a value from [`to_value`](Self::to_value), or one that [`KIND`](Self::KIND) parsed from a request.
    /// `None` refuses it, as for a number that is too large.
    fn from_value(value: &Value) -> Option<Self>;
}

/// A [`FieldValue`], or an `Option` of one. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the type of a list's field",
    note = "for an enum or a newtype of your own, add `#[derive(pagerkit::list::FieldValue)]`",
    note = "for a date, a UUID or a decimal, turn on pagerkit's feature for its library, such as `chrono-04` or `uuid-1`"
)]
pub trait MaybeNull: sealed::Sealed {
    /// The type without its `Option`.
    type Inner: FieldValue;
    /// Whether it is an `Option`.
    const IS_NULLABLE: bool;

    /// The value, or null.
    fn value(&self) -> Value;
}

mod sealed {
    pub trait Sealed {}

    impl<T: super::FieldValue> Sealed for T {}
    impl<T: super::FieldValue> Sealed for Option<T> {}
}

#[diagnostic::do_not_recommend]
impl<T: FieldValue> MaybeNull for T {
    type Inner = T;
    const IS_NULLABLE: bool = false;

    fn value(&self) -> Value {
        self.to_value()
    }
}

impl<T: FieldValue> MaybeNull for Option<T> {
    type Inner = T;
    const IS_NULLABLE: bool = true;

    fn value(&self) -> Value {
        self.as_ref().map_or(Value::Null, T::to_value)
    }
}

/// Implements the trait for types that `FromStr` reads back from their value's text.
macro_rules! by_text {
    ($($type:ty),*: $kind:ident, $to_value:expr) => {$(
        impl $crate::list::FieldValue for $type {
            const KIND: $crate::list::ValueKind = $crate::list::ValueKind::$kind;

            fn to_value(&self) -> $crate::list::Value {
                let to_value: fn(&Self) -> $crate::list::Value = $to_value;
                to_value(self)
            }

            fn from_value(value: &$crate::list::Value) -> Option<Self> {
                value.to_string().parse().ok()
            }
        }
    )*};
}

#[allow(unused_imports, reason = "only some features have other types")]
pub(super) use by_text;

by_text!(String: Text, |text| text.as_str().into());
by_text!(bool: Bool, |value| (*value).into());

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl FieldValue for $type {
            const KIND: ValueKind = ValueKind::Integer;

            fn to_value(&self) -> Value {
                i64::try_from(*self).map_or_else(|_| Value::Decimal(self.to_string()), Value::Integer)
            }

            fn from_value(value: &Value) -> Option<Self> {
                match value {
                    Value::Integer(number) => (*number).try_into().ok(),
                    other => other.to_string().parse().ok(),
                }
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, u8, u16, u32, u64, usize);
by_text!(f64: Float, |number| (*number).into());
// By way of its digits, 0.1 stays 0.1.
by_text!(f32: Float, |number| Value::Float(number.to_string().parse().unwrap_or(f64::NAN)));
