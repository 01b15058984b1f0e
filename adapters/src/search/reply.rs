//! What a cluster answers, and which answers are errors.

use pagerkit_core::{Error, ErrorKind, Result, Total};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::value::RawValue;

use super::HttpResponse;

/// A sort value stays as its text, since a round trip through a float could change it.
pub(super) type SortValues = Vec<Box<RawValue>>;

#[derive(Deserialize)]
pub(super) struct Reply {
    pub(super) pit_id: Option<String>,
    timed_out: bool,
    #[serde(rename = "_shards")]
    shards: ShardCounts,
    #[serde(rename = "_clusters")]
    clusters: Option<ShardCounts>,
    pub(super) hits: Hits,
    #[cfg(feature = "list")]
    #[serde(default)]
    pub(super) aggregations: Value,
}

#[derive(Deserialize)]
struct ShardCounts {
    total: u64,
    successful: u64,
    #[serde(default)]
    failures: Vec<Value>,
}

#[derive(Deserialize)]
pub(super) struct Hits {
    total: Option<HitCount>,
    pub(super) hits: Vec<Box<RawValue>>,
}

#[derive(Deserialize)]
struct HitCount {
    value: u64,
    relation: String,
}

#[derive(Deserialize)]
pub(super) struct Hit<'a> {
    #[serde(borrow, rename = "_source")]
    pub(super) source: Option<&'a RawValue>,
    pub(super) sort: SortValues,
}

impl Reply {
    /// Hits from only some shards, or from part of the time, would pass for a short page.
    pub(super) fn whole(self) -> Result<Self> {
        let parts = [
            ("shards", Some(&self.shards)),
            ("clusters", self.clusters.as_ref()),
        ];
        for (what, parts) in parts {
            if let Some(parts) =
                parts.filter(|parts| parts.successful < parts.total || !parts.failures.is_empty())
            {
                let reason = parts
                    .failures
                    .first()
                    .map(|failure| describe(&failure["reason"]));
                let (successful, total) = (parts.successful, parts.total);
                let reason = reason
                    .map(|reason| format!(": {reason}"))
                    .unwrap_or_default();
                return Err(classify(format!(
                    "only {successful} of {total} {what} answered the search{reason}"
                )));
            }
        }
        match self.timed_out {
            true => Err(Error::adapter(
                "the search timed out, so hits may be missing",
            )),
            false => Ok(self),
        }
    }

    pub(super) fn total(&self) -> Option<Total> {
        self.hits
            .total
            .as_ref()
            .map(|total| match total.relation.as_str() {
                "eq" => Total::Exact(total.value),
                _ => Total::AtLeast(total.value),
            })
    }
}

pub(super) fn read<T: DeserializeOwned>(HttpResponse { status, body }: HttpResponse) -> Result<T> {
    if status == 200 {
        return serde_json::from_slice(&body).map_err(Error::adapter);
    }
    let reply: Value = serde_json::from_slice(&body).unwrap_or_default();
    let cause = [&reply["error"]["root_cause"][0], &reply["error"]]
        .into_iter()
        .find(|cause| cause.is_object());
    let cause = cause.map_or_else(
        || {
            String::from_utf8_lossy(&body)
                .chars()
                .take(200)
                .flat_map(char::escape_debug)
                .collect()
        },
        describe,
    );
    Err(classify(format!("the cluster answered {status}: {cause}")))
}

fn describe(cause: &Value) -> String {
    format!(
        "{}: {}",
        cause["type"].as_str().unwrap_or("error"),
        cause["reason"]
    )
}

fn classify(fault: String) -> Error {
    let (kind, message) = if fault.contains("search_context_missing_exception") {
        (
            ErrorKind::ExpiredCursor,
            "its point in time has expired; start again from the first page",
        )
    } else if fault.contains("Failed to parse search_after") {
        (
            ErrorKind::InvalidCursor,
            "it holds a value of the wrong type",
        )
    } else if fault.contains("Result window is too large") {
        return Error::adapter(format!(
            "the index has a smaller window than the search's result_window; {fault}"
        ));
    } else {
        return Error::adapter(fault);
    };
    Error::new(kind, message).with_source(fault)
}
