//! Paging for poem: the [`Paging`] extractor, the [`Paged`] response and their [`Error`].
//!
//! It only translates between poem and `pagerkit-core`, which has all the logic.
//!
//! ```
//! use poem::{EndpointExt, Route, get, handler};
//! # use {pagerkit_poem::{Error, Paged, Paging}, pagerkit_core::Pagers};
//!
//! #[handler]
//! async fn letters(paging: Paging) -> Result<Paged<char>, Error> {
//!     paging.paginate(Vec::from_iter('a'..='z')).await
//! }
//!
//! let app = Route::new().at("/letters", get(letters)).data(Pagers::default());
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
    /// Extracts the request's URL, and the default pager from the `Pagers` in the endpoint's `data`.
    ///
    /// Links keep the prefix of a nested route.
}
