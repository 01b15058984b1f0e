//! Sort keys for searches.

use std::sync::Arc;

use pagerkit_core::message::quoted;
use pagerkit_core::sort::{Key, Nulls, Order};
use pagerkit_core::{Error, ErrorKind, Result};
use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::reply::SortValues;
use crate::sort_builder::{SortBuilder, sort_methods};

/// What hits can be sorted by. Build it once.
///
/// A key is a field with doc values, or `_score`. Hits without the field come last, unless
/// [`nulls_first`](Self::nulls_first). For the unique key, use a keyword or number field: sorting by
/// `_id` fills the heap, and Elasticsearch 8 refuses it.
///
/// ```
/// # use pagerkit_adapters::search::Sort;
/// let sort = Sort::new()
///     .key("price", "prices").options(serde_json::json!({ "mode": "avg" }))
///     .unique("id", "id");
/// assert!(sort.names().eq(["price", "id"]));
/// ```
#[must_use]
pub struct Sort(pub(super) SortBuilder<Column>);

/// A field of the documents. It is sealed: users cannot name it.
#[derive(Clone)]
pub struct Column {
    field: String,
    options: Value,
    #[cfg(feature = "list")]
    pub(super) bind: Option<super::list::ToJson>,
}

crate::adapter::opaque_debug! { Column<> }

// Its function has no state, and must not take these traits from `Sort`.
impl std::panic::UnwindSafe for Column {}
impl std::panic::RefUnwindSafe for Column {}

impl Column {
    pub(super) fn new(field: &str) -> Self {
        Self {
            field: field.into(),
            options: json!({}),
            #[cfg(feature = "list")]
            bind: None,
        }
    }
}

sort_methods! {
    impl[] Sort, for_traits[];
    /// Adds a key that a request may sort by: its public name, and its field.
    fn key[](field: &str) where [] { Column::new(field) }
    nulls
}

impl Sort {
    /// Sets the latest key's options, such as `mode`, `nested` and `unmapped_type`, or those of a
    /// `_geo_distance` or a `_script`.
    pub fn options(mut self, options: impl Serialize) -> Self {
        if let Some(latest) = Arc::make_mut(&mut self.0.columns).last_mut() {
            latest.options = serde_json::to_value(options).unwrap_or_default();
        }
        self
    }

    /// The field and the options of each of an order's keys, as they were declared.
    pub(super) fn declared(&self, order: &Order) -> Vec<(&String, &Value)> {
        let columns = order.terms().map(|term| self.0.column(term));
        columns
            .map(|column| (&column.field, &column.options))
            .collect()
    }

    /// The `sort` of a request. For a backward one, `order` is already reversed.
    pub(super) fn clauses(&self, order: &Order, is_backward: bool) -> Result<Vec<Value>> {
        let clauses = order.terms().map(|term| {
            let Column { field, options, .. } = self.0.column(term);
            let is_ours = |name: &str| options.get(name).is_some_and(|value| name == "order" || value == "_first" || value == "_last");
            let Some(mut options) = options.as_object().cloned().filter(|_| !is_ours("order") && !is_ours("missing")) else {
                let message = format!(
                    "the options of the sort key {} must be an object that neither sets the order nor places nulls",
                    quoted(term.name()),
                );
                return Err(Error::new(ErrorKind::Config, message));
            };
            options.insert("order".into(), if term.descends() { "desc" } else { "asc" }.into());
            if !matches!(field.as_str(), "_score" | "_doc" | "_shard_doc" | "_id") {
                // Left alone, it would take another of a field's several values on the way back.
                options.entry("mode").or_insert(if term.descends() != is_backward { "max" } else { "min" }.into());
            }
            if !matches!(field.as_str(), "_score" | "_doc" | "_shard_doc" | "_id" | "_geo_distance" | "_script") {
                let is_first = term.nulls().map_or(is_backward, |nulls| nulls == Nulls::First);
                options.entry("missing").or_insert(if is_first { "_first" } else { "_last" }.into());
            }
            Ok(json!({ field: options }))
        });
        clauses.collect()
    }
}

/// Writes out the number that stands for a missing leading value, if `seen` has reached it.
///
/// With `_last`, a cluster may pass over a shard that has no date in the field, though its hits tie with
/// those found so far. With the number, which sorts the same, it may not.
pub(super) fn spell_out_missing(clauses: &mut [Value], seen: &SortValues) -> bool {
    let options = clauses
        .first_mut()
        .and_then(|clause| clause.as_object_mut()?.values_mut().next());
    let Some(options) = options.filter(|options| options["missing"] == "_last") else {
        return false;
    };
    let last = if options["order"] == "asc" {
        i64::MAX
    } else {
        i64::MIN
    };
    let is_reached = seen
        .first()
        .is_some_and(|value| value.get().parse() == Ok(last));
    if is_reached {
        options["missing"] = last.into();
    }
    is_reached
}

/// Whether the first of these values is from a field of floats. Nothing else shows a field's type.
pub(super) fn leads_with_float(clauses: &[Value], values: &SortValues) -> bool {
    let is_computed = |clause: &Value| {
        ["_score", "_geo_distance", "_script"]
            .iter()
            .any(|name| clause.get(name).is_some())
    };
    let is_float = |text: &str| match text {
        // A hit that lacks the field has one of these.
        r#""Infinity""# | r#""-Infinity""# => true,
        _ => text.contains('.') && text.parse::<f64>().is_ok(),
    };
    !clauses.first().is_some_and(is_computed)
        && values.first().is_some_and(|value| is_float(value.get()))
}

pub(super) fn key_of(values: &SortValues) -> Result<Key> {
    let mut key = Key::new();
    values.iter().try_for_each(|value| key.push(value.get()))?;
    Ok(key)
}

pub(super) fn values_of(key: &Key, order: &Order) -> Result<SortValues> {
    let values = (0..order.terms().len()).map(|term| {
        let value = RawValue::from_string(key.get(term)?).ok();
        let scalar = value.filter(|value| !value.get().starts_with(['{', '[']));
        scalar.ok_or_else(|| {
            Error::new(
                ErrorKind::InvalidCursor,
                "it holds a value of the wrong type",
            )
        })
    });
    values.collect()
}
