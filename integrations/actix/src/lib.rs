//! Paging for actix-web: the [`Paging`] extractor, the [`Paged`] response and their [`Error`].
//!
//! It only translates between actix-web and `pagerkit-core`, which has all the logic.
//!
//! ```
//! use actix_web::{App, web::get};
//! # use {pagerkit_actix::{Error, Paged, Paging}, pagerkit_core::Pagers};
//!
//! async fn letters(paging: Paging) -> Result<Paged<char>, Error> {
//!     paging.paginate(Vec::from_iter('a'..='z')).await
//! }
//!
//! let app = App::new().app_data(Pagers::default()).route("/letters", get().to(letters));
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
    /// Extracts the request's URL, and the default pager from the `Pagers` in `app_data`.
    ///
    /// They may be there as they are, or inside `web::Data`. Links keep the prefix of a scope.
}
