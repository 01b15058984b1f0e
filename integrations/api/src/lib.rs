//! The paging conventions of well-known API styles, as presets on the ordinary pager. Use one when your clients expect
//! that style's parameters and JSON.
//!
//! [`aip158`], [`drf`] and [`json_api`] each have a `PagerBuilder` with that style's parameters and rules, a body for a
//! page, and a status and body for an error. Behind features, `relay` makes GraphQL connections, `openapi` describes
//! routes, and `Grid` answers data grids.
//!
//! ```
//! # use pagerkit_api::drf;
//! let pager = drf::limit_offset("https://example.com").build()?;
//! let page = pager.paginate(vec!['a', 'b', 'c'], "/letters?limit=1&offset=1")?;
//!
//! let body = serde_json::json!(drf::envelope(&page));
//! assert_eq!(body["results"][0], "b");
//! assert_eq!(body["next"], "https://example.com/letters?limit=1&offset=2");
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

pub mod aip158;
pub mod drf;
#[cfg(feature = "list")]
mod filters;
#[cfg(feature = "grids")]
mod grid;
pub mod json_api;
#[cfg(feature = "utoipa-6")]
pub mod openapi;
#[cfg(feature = "async-graphql-7")]
pub mod relay;

use pagerkit_core::decorator::Decorator;
use pagerkit_core::{ConfigSection, Error, PageInfo, Pager, PagerBuilder, Total};
use serde::{Serialize, Serializer};
use serde_json::Value;

#[cfg(feature = "grids")]
pub use grid::Grid;

/// An error as a style's clients expect it. It serialises to the response's body.
#[derive(Debug, Clone)]
pub struct Refusal {
    status: u16,
    body: Value,
}

impl Refusal {
    /// The HTTP status.
    pub fn status(&self) -> u16 {
        self.status
    }
}

impl Serialize for Refusal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.body.serialize(serializer)
    }
}

/// The status, and the words that a client may see. These styles have no redirects.
fn status_and_words(error: &Error) -> (u16, String) {
    match error.problem().status() {
        500.. => (500, "Internal Server Error".to_owned()),
        302 => (404, error.to_string()),
        status => (status, error.to_string()),
    }
}

/// The total, unless it is only a lower bound, which these styles would pass off as the total.
fn whole_total(page: &PageInfo) -> Option<Total> {
    page.total()
        .filter(|total| !matches!(total, Total::AtLeast(_)))
}

/// Digits alone, however many.
fn whole_number(text: &str) -> Option<u64> {
    let is_digits = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    is_digits.then(|| text.parse().unwrap_or(u64::MAX))
}

/// The `facets` of a list's page, if any was asked for.
fn facets(page: &PageInfo) -> Option<Value> {
    #[cfg(feature = "list")]
    return page
        .listing()?
        .facets_json()
        .map(|facets| serde_json::json!(facets));
    #[cfg(not(feature = "list"))]
    {
        let _ = page;
        None
    }
}

/// The style in which a preset reads a list's filters. As a decorator it reads them, and as a section it tells OpenAPI.
#[derive(Debug, Clone, Copy, PartialEq)]
enum FilterStyle {
    Aip160,
    Django,
    JsonApi,
}

impl ConfigSection for FilterStyle {}

impl Decorator for FilterStyle {
    #[cfg(feature = "list")]
    fn read_filters(
        &self,
        reader: &mut pagerkit_core::list::FilterReader<'_>,
    ) -> pagerkit_core::Result<()> {
        match self {
            Self::Aip160 => filters::aip160::read(reader),
            Self::Django => filters::django::read(reader),
            Self::JsonApi => filters::json_api::read(reader),
        }
    }
}

impl FilterStyle {
    fn pager(self) -> PagerBuilder {
        Pager::builder().decorator(self).with(self)
    }
}
