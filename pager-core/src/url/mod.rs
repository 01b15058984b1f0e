//! How a pager reads its position from a URL and writes it into links.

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
