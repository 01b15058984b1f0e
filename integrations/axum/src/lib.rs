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

mod error;
mod extract;
mod response;

pub use error::Error;
pub use extract::Paging;
pub use response::Paged;
