//! Keys of the type `date_nanos`, which cannot be below 0.
//!
//! A cluster sorts a hit that lacks a number as the least `long`. If that value ends a shard's hits for a
//! `date_nanos` field, OpenSearch 3 never answers. So there, such hits are sorted as 0.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use pagerkit_core::sort::Order;
use pagerkit_core::{Error, Result};
use serde_json::Value;
use serde_json::value::RawValue;

use super::Cluster;
use super::reply::SortValues;

/// An alias can come to stand for another index.
const KEPT_FOR: Duration = Duration::from_secs(60);

const MOST_KEPT: usize = 1_000;

/// Whether each index's field is in nanoseconds, and when the cluster said so.
#[derive(Default)]
pub(super) struct KnownFields(Mutex<HashMap<(String, String), (bool, Instant)>>);

impl KnownFields {
    fn get(&self, name: &(String, String)) -> Option<bool> {
        let known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (is_nanos, since) = known.get(name)?;
        (since.elapsed() < KEPT_FOR).then_some(*is_nanos)
    }

    fn keep(&self, name: (String, String), is_nanos: bool) {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if known.len() >= MOST_KEPT {
            known.clear();
        }
        known.insert(name, (is_nanos, Instant::now()));
    }
}

async fn is_nanos(cluster: &Cluster, index: &str, field: &str, options: &Value) -> Result<bool> {
    if let Some(kind) = options.get("numeric_type") {
        return Ok(kind == "date_nanos");
    }
    let name = (index.to_owned(), field.to_owned());
    if let Some(is_nanos) = cluster.known_fields.get(&name) {
        return Ok(is_nanos);
    }
    let is_nanos = cluster.has_type(index, field, "date_nanos").await?;
    cluster.known_fields.keep(name, is_nanos);
    Ok(is_nanos)
}

/// Sorts missing dates as 0 where they come below all others, and makes `key` agree.
pub(super) async fn raise_missing(
    cluster: &Cluster,
    index: &str,
    order: &Order,
    clauses: &mut [Value],
    mut key: Option<&mut SortValues>,
) -> Result<()> {
    for (at, (term, clause)) in order.terms().zip(clauses).enumerate() {
        let Some((field, options)) = clause.as_object_mut().and_then(|one| one.iter_mut().next())
        else {
            continue;
        };
        let below_all = if term.descends() { "_last" } else { "_first" };
        if term.is_unique()
            || options
                .get("missing")
                .is_none_or(|missing| missing != below_all)
            || !is_nanos(cluster, index, field, options).await?
        {
            continue;
        }
        options["missing"] = 0.into();
        // Tokens of format 1 have the least `long`.
        if let Some(value) = key.as_mut().and_then(|key| key.get_mut(at))
            && value.get().parse() == Ok(i64::MIN)
        {
            *value = RawValue::from_string("0".into()).map_err(Error::adapter)?;
        }
    }
    Ok(())
}
