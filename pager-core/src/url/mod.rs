//! How a pager reads its position from a URL and writes it into links.
//!
//! The default is `?page=2`. Give the pager a [`UrlScheme`] to rename its parameters, to count items in place of pages,
//! or to put the number in the path.
//!
//! ```
//! # use pagerkit_core::{Pager, url::{Unit, UrlScheme}};
//! let url = UrlScheme::query().key("offset").unit(Unit::Offset).size_key("limit");
//! let page = Pager::builder().url(url).build()?.locate(100, "/items?limit=5&offset=10")?;
//!
//! assert_eq!(page.next_link().unwrap().url(), "/items?limit=5&offset=15");
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

mod encoding;
mod link_header;
mod path;
mod query;
mod request_url;
mod resolved;
mod scheme;
mod writer;

pub use link_header::link_in_header;
pub(crate) use query::pairs;
pub(crate) use request_url::RequestUrl;
pub use resolved::ResolvedScheme;
pub use scheme::{Separator, Unit, UrlScheme};
pub(crate) use writer::{ParamChange, ParamValue};
