//! A cluster, and the calls in which the two engines differ.

use std::fmt;
use std::sync::Arc;

use pagerkit_core::{Error, ErrorKind, Result};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::nanos::KnownFields;
use super::reply::{self, Reply};
use super::{HttpRequest, Search, Sort, Transport};

const IN_PATH: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b',')
    .remove(b'*');

/// An OpenSearch or Elasticsearch cluster. Build it once; clones are cheap.
///
/// ```
/// # use pagerkit_core::{Page, Pager, Result};
/// # use pagerkit_adapters::search::{Cluster, Sort};
/// use serde_json::{Value, json};
///
/// async fn find(cluster: &Cluster, words: &str, url: &str) -> Result<Page<Value>> {
///     let sort = Sort::new().key("relevance", "_score").unique("id", "id").default_order("-relevance");
///     let body = json!({ "query": { "match": { "title": words } } });
///     Pager::new(20)?.paginate_async(cluster.search("articles", body, &sort), url).await
/// }
/// ```
#[derive(Clone)]
pub struct Cluster {
    transport: Arc<dyn Transport>,
    engine: Engine,
    pub(super) known_fields: Arc<KnownFields>,
}

#[derive(Debug, Clone, Copy)]
enum Engine {
    OpenSearch,
    Elasticsearch,
}

impl Cluster {
    /// An OpenSearch cluster. Points in time need version 2.4.
    pub fn opensearch(transport: impl Transport + 'static) -> Self {
        Self {
            transport: Arc::new(transport),
            engine: Engine::OpenSearch,
            known_fields: Arc::default(),
        }
    }

    /// An Elasticsearch cluster. Points in time need version 7.10.
    pub fn elasticsearch(transport: impl Transport + 'static) -> Self {
        Self {
            transport: Arc::new(transport),
            engine: Engine::Elasticsearch,
            known_fields: Arc::default(),
        }
    }

    /// Makes a search a source for a pager. Each item is a hit's `_source`.
    ///
    /// `body` has the `query`, and anything else but the order and the position. `sort` is required,
    /// since without a unique key, hits that tie can change places between requests.
    pub fn search<T: DeserializeOwned>(
        &self,
        index: &str,
        body: impl Serialize,
        sort: &Sort,
    ) -> Search<T> {
        Search::new(self, index, serde_json::to_value(body), sort)
    }

    /// [`search`](Self::search), by the list that the items' type declares, and so filtered and searched too.
    #[cfg(feature = "list")]
    pub fn listed<T>(&self, index: &str, body: impl Serialize) -> Search<T>
    where
        T: DeserializeOwned + pagerkit_core::list::Listed<Sort>,
    {
        self.search(index, body, &pagerkit_core::list::List::<T, Sort>::shared())
    }

    /// With no index, the body has a point in time. Searches with one `preference` read the same replicas.
    pub(super) async fn run(
        &self,
        index: Option<&str>,
        preference: Option<u32>,
        body: &impl Serialize,
    ) -> Result<Reply> {
        let preference = preference.filter(|_| index.is_some());
        let preference = preference
            .map(|number| format!("&preference=pagerkit{number}"))
            .unwrap_or_default();
        let index = index.map(path_of).transpose()?.unwrap_or_default();
        let path = format!("{index}/_search?allow_partial_search_results=false{preference}");
        let body = serde_json::to_string(body).map_err(Error::adapter)?;
        let request = HttpRequest::new("POST", path, Some(body));
        reply::read::<Reply>(self.transport.send(request).await?)?.whole()
    }

    /// Whether any index of this name maps the field to that type.
    pub(super) async fn has_type(&self, index: &str, field: &str, kind: &str) -> Result<bool> {
        let (index, name) = (path_of(index)?, utf8_percent_encode(field, IN_PATH));
        let request = HttpRequest::new("POST", format!("{index}/_field_caps?fields={name}"), None);
        match self.transport.send(request).await? {
            // A role or a proxy may allow only searches, and other fields page well without the answer.
            response if matches!(response.status, 403..=405) => Ok(false),
            response => Ok(reply::read::<Value>(response)?["fields"][field][kind].is_object()),
        }
    }

    pub(super) async fn open_point_in_time(&self, index: &str, keep_alive: &str) -> Result<String> {
        #[derive(Deserialize)]
        struct PointInTimeReply {
            #[serde(alias = "pit_id")]
            id: String,
        }

        let call = match self.engine {
            Engine::OpenSearch => "_search/point_in_time?allow_partial_pit_creation=false&",
            Engine::Elasticsearch => "_pit?",
        };
        let path = format!("{}/{call}keep_alive={keep_alive}", path_of(index)?);
        reply::read::<PointInTimeReply>(
            self.transport
                .send(HttpRequest::new("POST", path, None))
                .await?,
        )
        .map(|opened| opened.id)
    }

    /// If this fails, it is left to expire.
    pub(super) async fn close_point_in_time(&self, id: &str) {
        let (path, body) = match self.engine {
            Engine::OpenSearch => ("/_search/point_in_time", json!({ "pit_id": [id] })),
            Engine::Elasticsearch => ("/_pit", json!({ "id": id })),
        };
        let _ = self
            .transport
            .send(HttpRequest::new(
                "DELETE",
                path.into(),
                Some(body.to_string()),
            ))
            .await;
    }
}

fn path_of(index: &str) -> Result<String> {
    // A client would drop any of these from the path, and so search every index.
    if matches!(index, "" | "." | "..") {
        return Err(Error::new(
            ErrorKind::Config,
            format!("{index:?} is not the name of an index"),
        ));
    }
    Ok(format!("/{}", utf8_percent_encode(index, IN_PATH)))
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster")
            .field("engine", &self.engine)
            .finish_non_exhaustive()
    }
}
