//! Sort keys for items in memory.

use std::cmp::Ordering;
use std::sync::Arc;

use pagerkit_core::Result;
use pagerkit_core::sort::{Key, Nulls, Term};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::sort_builder::{SortBuilder, sort_methods};

/// What items in memory can be sorted by, for [`sorted`](super::sorted). Build it once; clones are cheap.
///
/// Values compare by `PartialOrd`, with `None` before all others and NaN after.
#[must_use]
pub struct Sort<T>(pub(super) SortBuilder<Arc<dyn ErasedKey<T>>>);

sort_methods! {
    impl[T] Sort<T>, for_traits[T];
    /// Adds a key that a request may sort by: its public name, and how to read it from an item.
    fn key[V](read: impl Fn(&T) -> V + Send + Sync + 'static)
    where [V: PartialOrd + Serialize + DeserializeOwned + 'static] {
        Arc::new(read)
    }
    nulls
}

pub(super) type Compare<'a, A, B> = Box<dyn Fn(A, B) -> Ordering + 'a>;

pub(super) type Against<'a, T> = Box<dyn Fn(&T) -> Ordering + 'a>;

/// One key, with the type of its values erased.
pub(super) trait ErasedKey<T>: Send + Sync {
    fn push(&self, item: &T, key: &mut Key) -> Result<()>;

    /// Compares items by their indexes, reading each value once.
    fn among<'a>(&self, items: &[T], term: Term<'a>) -> Compare<'a, usize, usize>;

    /// Compares an item with the value at `at` in `key`.
    fn against<'a>(&'a self, key: &Key, at: usize, term: Term<'a>) -> Result<Against<'a, T>>;

    #[cfg(feature = "wrappers")]
    fn compare(&self, one: &T, other: &T, term: Term<'_>) -> Ordering;

    #[cfg(feature = "wrappers")]
    fn is_nullable(&self) -> bool;

    /// An item's value, if this is a list's field.
    #[cfg(feature = "list")]
    fn value(&self, _: &T) -> pagerkit_core::list::Value {
        pagerkit_core::list::Value::Null
    }

    /// Whether an item passes a `Predicate`. Only a list's field knows that `T` is `'static`, as a downcast needs.
    #[cfg(feature = "list")]
    fn passes(&self, _: &pagerkit_core::list::NativeCondition, _: &T) -> Option<bool> {
        None
    }
}

impl<T, V, F> ErasedKey<T> for F
where
    F: Fn(&T) -> V + Send + Sync,
    V: PartialOrd + Serialize + DeserializeOwned + 'static,
{
    fn push(&self, item: &T, key: &mut Key) -> Result<()> {
        key.push(&self(item))
    }

    fn among<'a>(&self, items: &[T], term: Term<'a>) -> Compare<'a, usize, usize> {
        let values: Vec<(i8, V)> = items.iter().map(|item| ranked(self(item), term)).collect();
        Box::new(move |one, other| compare(&values[one], &values[other], term))
    }

    fn against<'a>(&'a self, key: &Key, at: usize, term: Term<'a>) -> Result<Against<'a, T>> {
        let value = ranked(key.get::<V>(at)?, term);
        Ok(Box::new(move |item| {
            compare(&ranked(self(item), term), &value, term)
        }))
    }

    #[cfg(feature = "wrappers")]
    fn compare(&self, one: &T, other: &T, term: Term<'_>) -> Ordering {
        compare(&ranked(self(one), term), &ranked(self(other), term), term)
    }

    #[cfg(feature = "wrappers")]
    fn is_nullable(&self) -> bool {
        let mut null = Key::new();
        null.push(&None::<()>).is_ok() && null.get::<V>(0).is_ok()
    }
}

/// A null that has a fixed place ranks before or after all other values.
fn ranked<V: Serialize>(value: V, term: Term<'_>) -> (i8, V) {
    let is_null = |_: &Nulls| {
        let mut key = Key::new();
        key.push(&value).is_ok() && key.is_null(0)
    };
    let rank = term
        .nulls()
        .filter(is_null)
        .map_or(0, |nulls| if nulls == Nulls::First { -1 } else { 1 });
    (rank, value)
}

fn compare<V: PartialOrd>(one: &(i8, V), other: &(i8, V), term: Term<'_>) -> Ordering {
    let is_nan = |value: &V| value.partial_cmp(value).is_none();
    let values = one
        .1
        .partial_cmp(&other.1)
        .unwrap_or_else(|| is_nan(&one.1).cmp(&is_nan(&other.1)));
    one.0.cmp(&other.0).then(if term.descends() {
        values.reverse()
    } else {
        values
    })
}
