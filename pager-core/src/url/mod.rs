//! How a pager reads its position from a URL and writes it into links.

mod encoding;
mod path;
mod query;
mod request_url;
mod resolved;
mod scheme;
mod writer;

pub(crate) use query::pairs;
pub(crate) use request_url::RequestUrl;
pub use resolved::ResolvedScheme;
pub use scheme::{Separator, Unit, UrlScheme};
pub(crate) use writer::{ParamChange, ParamValue};
