//! Lists of items in memory.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use pagerkit_core::Result;
use pagerkit_core::list::{
    BindField, Condition, FieldInfo, Fields, FromList, List, Listed, NativeCondition, ReadValue,
    Value,
};
use pagerkit_core::sort::{Key, Nulls, Term};

use super::sort::{Against, Compare, ErasedKey};
use super::{Sort, Sorted, sorted};
use crate::sort_builder::SortBuilder;

/// Pages items in memory as the list that their type declares: sorted, filtered and searched as the request asks.
pub fn listed<T: Listed<Sort<T>>>(items: &[T]) -> Sorted<'_, T> {
    sorted(items, &List::shared())
}

/// A function of an item, as a [`Condition::native`] for a list in memory.
pub struct Predicate<T>(Box<dyn Fn(&T) -> bool + Send + Sync>, String);

impl<T> Predicate<T> {
    /// `name` must differ whenever the items that pass do, since a cache tells conditions apart by it.
    pub fn new(
        name: impl Into<String>,
        passes: impl Fn(&T) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self(Box::new(passes), name.into())
    }
}

impl<T> fmt::Debug for Predicate<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Predicate").field(&self.1).finish()
    }
}

impl<T: 'static> FromList<T> for Sort<T> {
    type Column = ();

    fn from_list(fields: &Fields, columns: Vec<(ReadValue<T>, ())>) -> Self {
        Self(SortBuilder::from_list(
            fields,
            columns,
            |field, (read, ())| {
                let field = field.clone();
                Arc::new(FieldKey { field, read }) as Arc<dyn ErasedKey<T>>
            },
        ))
    }
}

impl<T: 'static, B, C> BindField<T, B, C> for Sort<T> {
    fn column(_: &FieldInfo, _: C, _: fn(&Value) -> Option<B>) {}
}

impl<T> Sort<T> {
    pub(super) fn keeps(&self, condition: &Condition, item: &T) -> Result<bool> {
        let columns = &self.0.field_columns;
        let native = |native: &NativeCondition| columns.first()?.passes(native, item);
        condition.holds(
            self.0.fields()?,
            &|index| columns[index].value(item),
            &native,
        )
    }
}

struct FieldKey<T> {
    field: FieldInfo,
    read: ReadValue<T>,
}

fn compare(field: &FieldInfo, one: &Value, other: &Value, term: Term<'_>) -> Ordering {
    let is_last = |value: &Value| {
        term.nulls()
            .map(|nulls| (*value == Value::Null) == (nulls == Nulls::Last))
    };
    let values = field.compare(one, other);
    (is_last(one).cmp(&is_last(other))).then(if term.descends() {
        values.reverse()
    } else {
        values
    })
}

impl<T: 'static> ErasedKey<T> for FieldKey<T> {
    fn push(&self, item: &T, key: &mut Key) -> Result<()> {
        key.push(&self.value(item))
    }

    fn among<'a>(&self, items: &[T], term: Term<'a>) -> Compare<'a, usize, usize> {
        let (field, values) = (
            self.field.clone(),
            Vec::from_iter(items.iter().map(&*self.read)),
        );
        Box::new(move |one, other| compare(&field, &values[one], &values[other], term))
    }

    fn against<'a>(&'a self, key: &Key, at: usize, term: Term<'a>) -> Result<Against<'a, T>> {
        let value = self.field.value_in(key, at)?;
        Ok(Box::new(move |item| {
            compare(&self.field, &self.value(item), &value, term)
        }))
    }

    #[cfg(feature = "wrappers")]
    fn compare(&self, one: &T, other: &T, term: Term<'_>) -> Ordering {
        compare(&self.field, &self.value(one), &self.value(other), term)
    }

    #[cfg(feature = "wrappers")]
    fn is_nullable(&self) -> bool {
        self.field.is_nullable()
    }

    fn value(&self, item: &T) -> Value {
        (self.read)(item)
    }

    fn passes(&self, native: &NativeCondition, item: &T) -> Option<bool> {
        Some(native.get::<Predicate<T>>()?.0(item))
    }
}
