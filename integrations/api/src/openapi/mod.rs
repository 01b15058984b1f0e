//! Describing a paged route in OpenAPI, through utoipa 6.
//!
//! Name [`PageOf`] as a route's response body, and let [`describe`] add what the pager decides.
//!
//! ```
//! # use {pagerkit_api::openapi, pagerkit_core::Pager};
//! let mut operation = utoipa::openapi::path::Operation::new();
//! openapi::describe(&mut operation, &Pager::default(), ["name", "id"]);
//!
//! let operation = serde_json::json!(operation);
//! assert_eq!(operation["parameters"][0]["name"], "page");
//! assert!(operation["responses"]["400"].is_object());
//! ```

#[cfg(feature = "list")]
mod list;

use pagerkit_core::PagingKind;
use pagerkit_core::url::Unit;
use pagerkit_core::{Pager, Problem};
use serde_json::{Value, from_value, json};
use utoipa::openapi::RefOr;
use utoipa::openapi::path::Operation;
use utoipa::{PartialSchema, ToSchema};

#[cfg(feature = "list")]
pub use list::{describe_list, list_api};

/// The schema of the page JSON, for items of type `T`. It is only ever named, never made.
#[derive(Debug, ToSchema)]
#[expect(dead_code, reason = "the fields are there for their schema")]
pub struct PageOf<T: ToSchema> {
    items: Vec<T>,
    #[schema(inline)]
    page: Numbers,
    #[schema(inline)]
    links: Links,
    /// The facets of a list, by their fields. It is there only if any was asked for.
    #[schema(inline, nullable = false)]
    facets: Option<std::collections::BTreeMap<String, Facet>>,
}

#[derive(Debug, ToSchema)]
#[expect(dead_code, reason = "the fields are there for their schema")]
struct Facet {
    /// Whether the field has more values than these.
    truncated: bool,
    #[schema(inline)]
    values: Vec<FacetValue>,
}

#[derive(Debug, ToSchema)]
#[expect(dead_code, reason = "the fields are there for their schema")]
struct FacetValue {
    value: Value,
    count: u64,
    selected: bool,
    /// It chooses the value, or stops choosing it.
    #[schema(required)]
    link: Option<String>,
}

/// What is unknown or absent is null.
#[derive(Debug, ToSchema)]
#[expect(dead_code, reason = "the fields are there for their schema")]
struct Numbers {
    /// The page's number, from 1. A cursor page has none.
    #[schema(required)]
    number: Option<u64>,
    per_page: u64,
    /// The position of the first item, from 1.
    #[schema(required)]
    first_item: Option<u64>,
    #[schema(required)]
    last_item: Option<u64>,
    has_prev: bool,
    has_next: bool,
    /// Whether the page lies past the end.
    out_of_bounds: bool,
    #[schema(required)]
    total: Option<u64>,
    /// `exact`, `estimated` or `at_least`.
    #[schema(required)]
    total_kind: Option<String>,
    #[schema(required)]
    page_count: Option<u64>,
    /// The page numbers to show, with null for a gap.
    #[schema(required)]
    series: Option<Vec<Option<u64>>>,
    /// Only on a cursor page.
    prev_cursor: Option<String>,
    /// Only on a cursor page.
    next_cursor: Option<String>,
    /// Only on a cursor page. It gives the items before the first, even if there are none yet.
    start_cursor: Option<String>,
    /// Only on a cursor page. It gives the items after the last, even if there are none yet.
    end_cursor: Option<String>,
    /// The index of the item that the request asked for, if it did.
    #[schema(nullable = false)]
    around_index: Option<u64>,
}

#[derive(Debug, ToSchema)]
#[expect(dead_code, reason = "the fields are there for their schema")]
struct Links {
    first: String,
    #[schema(required)]
    prev: Option<String>,
    #[schema(rename = "self")]
    this: String,
    #[schema(required)]
    next: Option<String>,
    #[schema(required)]
    last: Option<String>,
}

/// An RFC 9457 problem.
#[derive(Debug, ToSchema)]
#[expect(dead_code, reason = "the fields are there for their schema")]
struct ProblemBody {
    r#type: String,
    title: String,
    status: u16,
    /// `invalid_parameter`, `invalid_cursor`, `expired_cursor`, `mismatched_cursor`, `out_of_bounds` or `no_such_item`.
    code: Option<String>,
    detail: Option<String>,
    parameter: Option<String>,
    nearest_page: Option<u64>,
    nearest_url: Option<String>,
}

/// Adds the pager's query parameters, the `Link` header of the 200, and the 400 and 404 problems.
///
/// `sort_keys` are the names that the source can be sorted by, if any.
pub fn describe<'a>(
    operation: &mut Operation,
    pager: &Pager,
    sort_keys: impl IntoIterator<Item = &'a str>,
) {
    let parameters = parameters(pager, &Vec::from_iter(sort_keys));
    operation
        .parameters
        .get_or_insert_default()
        .extend(parameters.map(typed));

    let responses = &mut operation.responses.responses;
    if let Some(RefOr::T(page)) = responses.get_mut("200") {
        let links = json!({ "schema": { "type": "string" }, "description": "The first, prev, next and last links." });
        page.headers.insert("Link".to_owned(), typed(links));
        if pager.has_total_header() {
            let total = json!({ "schema": { "type": "integer" }, "description": "The total, if it is known or estimated." });
            page.headers
                .insert("X-Total-Count".to_owned(), typed(total));
        }
    }
    for (status, description) in [
        ("400", "A parameter or cursor was refused."),
        ("404", "The page does not exist."),
    ] {
        let content = json!({ Problem::CONTENT_TYPE: { "schema": ProblemBody::schema() } });
        responses
            .entry(status.to_owned())
            .or_insert_with(|| typed(json!({ "description": description, "content": content })));
    }
}

const AROUND: &str =
    "An item's unique key, repeated for each of its parts. It gives the page that holds that item.";

fn around_schema() -> Value {
    json!({ "type": "array", "items": { "type": "string" } })
}

fn parameters(pager: &Pager, sort_keys: &[&str]) -> impl Iterator<Item = Value> + use<> {
    let (text, from) = (
        json!({ "type": "string" }),
        |first: u64| json!({ "type": "integer", "minimum": first, "default": first }),
    );
    let url = pager.url_scheme();
    let unit = (pager.paging() == PagingKind::Numbered).then(|| url.unit());
    let (position, meaning) = match unit {
        None => (
            text.clone(),
            "A token from another page's links. Leave it out for the first page.",
        ),
        Some(Unit::Offset) => (from(0), "How many items to skip."),
        Some(Unit::Start) => (from(1), "The position of the first item, from 1."),
        Some(_) => (from(1), "The page's number."),
    };
    let size = json!({ "type": "integer", "minimum": 1, "maximum": pager.max_per_page(), "default": pager.per_page() });
    let order = format!(
        "Keys to sort by, between commas, with - before each that descends: {}.",
        sort_keys.join(", ")
    );
    let all = [
        (url.query_key(), position, meaning),
        (
            url.before_key(),
            text.clone(),
            "A token to read backwards from.",
        ),
        (
            url.bookmark_key(),
            text.clone(),
            "A hint from another page's links. It may be left out.",
        ),
        (url.around_key(false), around_schema(), AROUND),
        (
            url.start_from_key(),
            text.clone(),
            "A value of the first sort key to start from.",
        ),
        (url.size_key(), size, "The page size."),
        (
            url.sort_key().filter(|_| !sort_keys.is_empty()),
            text,
            &order,
        ),
    ];
    let named = all.map(|(name, schema, description)| {
        Some(json!({ "name": name?, "in": "query", "required": false, "description": description, "schema": schema }))
    });
    named.into_iter().flatten()
}

/// OpenAPI's own JSON reads more plainly than utoipa's builders.
fn typed<T: serde::de::DeserializeOwned>(json: Value) -> T {
    from_value(json).expect("the JSON above is valid OpenAPI")
}
