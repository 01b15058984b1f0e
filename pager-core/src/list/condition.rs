//! What an item must meet to be in a list.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use super::{FieldValue, Fields, MaybeNull, Operator, Test, Value, ValueKind};
use crate::message::quoted;
use crate::{Error, ErrorKind, Result};

/// What an item must meet to be in a list. A pager makes one of a request, and gives it to the source.
///
/// Make your own for a [custom filter](super::List::custom_filter) or [search](super::List::search_with).
///
/// ```
/// # use pagerkit_core::list::{Condition, Operator};
/// fn large(is_wanted: bool) -> Condition {
///     let large = Condition::new("total", Operator::Ge, 1000).or(Condition::new("lines", Operator::Gt, 20));
///     if is_wanted { large } else { !large }
/// }
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
#[must_use]
pub enum Condition {
    /// The value of the field with this name passes a test.
    Field(String, Test),
    /// Each of these holds. With none, every item meets it.
    All(Vec<Condition>),
    /// One of these holds. With none, no item meets it.
    Any(Vec<Condition>),
    /// This does not hold. Unlike SQL's `NOT`, it keeps the items that fail by a null.
    Not(Box<Condition>),
    /// SQL, and the values of its placeholders.
    Sql(&'static str, Vec<Value>),
    /// A source's own kind of condition.
    Native(NativeCondition),
}

/// The value of a [`Condition::native`].
#[derive(Debug, Clone)]
pub struct NativeCondition(Arc<dyn NativeValue>);

trait NativeValue: Any + Debug + Send + Sync {}

impl<T: Any + Debug + Send + Sync> NativeValue for T {}

impl NativeCondition {
    /// The value, if it is of this type.
    pub fn get<T: Any>(&self) -> Option<&T> {
        (&*self.0 as &dyn Any).downcast_ref()
    }
}

impl Condition {
    /// Asks of a declared field what `filter[field][operator]=value` would, whichever operators requests may use.
    ///
    /// Against `None`, `Eq` and `Ne` ask whether the field is null, and any other operator keeps no item.
    pub fn new<V: MaybeNull>(field: &str, operator: Operator, value: V) -> Self {
        let test = match (value.value(), operator) {
            (Value::Null, Operator::Eq | Operator::Ne) => {
                Some(Test::Null(operator == Operator::Eq))
            }
            (Value::Null, _) => None,
            (value, _) => {
                // The field may hold times, of which a day covers all. No day follows the last one to end it.
                let is_day = V::Inner::KIND == ValueKind::Date && value.to_string() != "9999-12-31";
                let kind = if is_day {
                    ValueKind::Timestamp
                } else {
                    V::Inner::KIND
                };
                let operator = if operator == Operator::Range {
                    Operator::Eq
                } else {
                    operator
                };
                Test::of_values(kind, operator, vec![value], false).ok()
            }
        };
        test.map_or(Self::Any(Vec::new()), |test| {
            Self::Field(field.into(), test)
        })
    }

    /// SQL of your own, with a `?` for each value, or `$1` and so on if the text has another use for `?`.
    ///
    /// Whole numbers, floats and booleans are bound as such. Any other value is bound as text, so cast it.
    pub fn sql(text: &'static str, values: impl IntoIterator<Item = Value>) -> Self {
        Self::Sql(text, values.into_iter().collect())
    }

    /// A source's own kind of condition: a `Document` for MongoDB, a query as a `serde_json::Value` for a search,
    /// or an `adapter::Predicate` in memory. Caches tell them apart by their `Debug` text.
    pub fn native(value: impl Any + Debug + Send + Sync) -> Self {
        Self::Native(NativeCondition(Arc::new(value)))
    }

    /// Both hold.
    pub fn and(self, other: Self) -> Self {
        Self::All(vec![self, other])
    }

    /// Either holds.
    pub fn or(self, other: Self) -> Self {
        Self::Any(vec![self, other])
    }

    pub(super) fn ignoring_accents(self) -> Self {
        let each = |all: Vec<Self>| all.into_iter().map(Self::ignoring_accents).collect();
        match self {
            Self::Field(name, test) => Self::Field(name, test.ignoring_accents()),
            Self::All(all) => Self::All(each(all)),
            Self::Any(any) => Self::Any(each(any)),
            Self::Not(inner) => !inner.ignoring_accents(),
            other => other,
        }
    }

    /// Whether an item in memory meets it. `read` gives the value of a field by its [index](super::FieldInfo::index),
    /// and `native` answers for such a condition, if it can.
    pub fn holds(
        &self,
        fields: &Fields,
        read: &dyn Fn(usize) -> Value,
        native: &dyn Fn(&NativeCondition) -> Option<bool>,
    ) -> Result<bool> {
        let finds = |conditions: &[Self], wanted: bool| -> Result<bool> {
            for condition in conditions {
                if condition.holds(fields, read, native)? == wanted {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        match self {
            Self::Field(name, test) => Ok(test.passes(&read(fields.column(name)?.index()))),
            Self::All(conditions) => Ok(!finds(conditions, false)?),
            Self::Any(conditions) => finds(conditions, true),
            Self::Not(inner) => Ok(!inner.holds(fields, read, native)?),
            Self::Native(own) => native(own).ok_or_else(|| self.unsupported("a source in memory")),
            Self::Sql(..) => Err(self.unsupported("a source in memory")),
        }
    }

    /// The error for a `source`, such as "MongoDB", that cannot apply it. For a field's test, that is the client's.
    pub fn unsupported(&self, source: &str) -> Error {
        let what = match self {
            Self::Sql(..) => "a condition in SQL".into(),
            Self::Native(NativeCondition(own)) => format!("the native condition {own:?}"),
            Self::Field(name, test) => {
                let (operator, name) = (test.operator_name(), quoted(name));
                let message = format!("{source} cannot apply {operator} to the field {name}");
                return Error::new(ErrorKind::InvalidRequest, message);
            }
            other => format!("{other:?}"),
        };
        Error::new(ErrorKind::Config, format!("{source} cannot apply {what}"))
    }
}

impl std::ops::Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        Self::Not(Box::new(self))
    }
}
