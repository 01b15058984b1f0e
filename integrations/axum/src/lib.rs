//! Paging for axum: the [`Paging`] extractor, the [`Paged`] response and their [`Error`].
//!
//! It only translates between axum and `pagerkit-core`, which has all the logic.
//!
//! ```
//! use axum::{Router, routing::get};
//! # use {pagerkit_axum::{Error, Paged, Paging}, pagerkit_core::Pagers};
//!
//! async fn letters(paging: Paging) -> Result<Paged<char>, Error> {
//!     paging.paginate(Vec::from_iter('a'..='z')).await
//! }
//!
//! let app: Router = Router::new().route("/letters", get(letters)).with_state(Pagers::default());
//! ```

mod error_page;
mod extract;
#[cfg(feature = "report")]
mod report;
mod response;

pub use error_page::html_errors;
#[cfg(feature = "report")]
pub use report::report;

pagerkit_web::integration_types! {
    /// Extracts the request's URL, and the default pager from the `Pagers` in the router's state.
    ///
    /// The state is `Pagers` itself, or any type that `Pagers` is `FromRef` for. Links keep the
    /// prefix of a nested router.
}
