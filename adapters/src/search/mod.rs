//! Paging searches in OpenSearch and Elasticsearch.
//!
//! Start at [`Cluster`]. It sends its requests through a [`Transport`]: `Reqwest`, with the `reqwest-013` feature, or an
//! HTTP client of your own.
//!
//! ```
//! # use pagerkit_core::{Page, Pager, PagingKind, Result};
//! # use pagerkit_adapters::search::{Cluster, Sort, Transport};
//! use serde_json::{Value, json};
//!
//! async fn errors(transport: impl Transport + 'static, url: &str) -> Result<Page<Value>> {
//!     let cluster = Cluster::opensearch(transport);
//!     let sort = Sort::new().key("time", "@timestamp").unique("id", "id").default_order("-time");
//!     let search = cluster.search("logs", json!({ "query": { "term": { "level": "error" } } }), &sort);
//!     Pager::builder().paging(PagingKind::Cursor).build()?.paginate_async(search, url).await
//! }
//! ```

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
