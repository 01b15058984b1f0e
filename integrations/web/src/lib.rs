//! What a web framework's integration is made of: [`integration_types!`], [`ResponseParts`] and the headers of htmx.
//!
//! ```
//! # use pagerkit_web as web;
//! let headers = [("hx-request", "true")];
//! assert!(web::wants_fragment(|name| headers.contains(&(name, "true"))));
//! ```

mod error_page;
mod response;
mod types;

pub use error_page::ErrorPage;
pub use response::ResponseParts;

#[doc(hidden)]
pub mod __private {
    pub use pagerkit_core as core;
    pub use serde::Serialize;

    pub use crate::response::html;
}

/// The `Vary` header of a response that may be a fragment or a whole page.
pub const VARY: &str = "HX-Request, HX-History-Restore-Request, HX-Boosted";

/// Whether htmx asks for a part of the page. `is_true` says whether a header, named in lower case, is `true`.
///
/// htmx also sends `HX-Request` when it restores history or boosts a link, and needs the whole page for both.
pub fn wants_fragment(is_true: impl Fn(&str) -> bool) -> bool {
    is_true("hx-request") && !is_true("hx-history-restore-request") && !is_true("hx-boosted")
}
