//! Paging searches in OpenSearch and Elasticsearch.
//!
//! Start at [`Cluster`].

mod cluster;
#[cfg(feature = "list")]
mod list;
mod lookup;
mod nanos;
mod query;
mod reply;
mod snapshot;
mod sort;
mod transport;

pub use cluster::Cluster;
pub use query::Search;
pub use sort::Sort;
#[cfg(feature = "reqwest-013")]
pub use transport::Reqwest;
pub use transport::{HttpRequest, HttpResponse, Transport};
