//! Paging for Rocket: the [`Paging`] request guard, the [`Paged`] response and their [`Error`].
//!
//! It only translates between Rocket and `pagerkit-core`, which has all the logic.
//!
//! ```
//! # use {pagerkit_rocket::{Error, Paged, Paging}, pagerkit_core::Pagers};
//! #[rocket::get("/letters")]
//! async fn letters(paging: Paging) -> Result<Paged<char>, Error> {
//!     paging.paginate(Vec::from_iter('a'..='z')).await
//! }
//!
//! let app = rocket::build().manage(Pagers::default()).mount("/", rocket::routes![letters]);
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
    /// Extracts the request's URL, and the default pager from the managed `Pagers`. Without those, Rocket does not launch.
    ///
    /// Links keep the prefix of a mount point.
}
