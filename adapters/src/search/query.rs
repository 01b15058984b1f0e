//! One search as a source.

use std::future::ready;
use std::marker::PhantomData;
use std::time::Duration;

#[cfg(feature = "list")]
use pagerkit_core::list::{self, Condition, FacetQuery};
use pagerkit_core::sort::{Found, Order, Seek};
use pagerkit_core::{AsyncAdapter, BoxFuture, Count, Error, ErrorKind, Result, Total, Window};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use serde_json::{Map, Value, json};

use super::reply::{Hit, Reply, SortValues};
use super::{Cluster, Sort, nanos, snapshot, sort};

/// The default of `index.max_result_window`, and of how many hits a search counts.
const DEFAULT_WINDOW: u64 = 10_000;

/// These set the order or the position, or make hits and totals disagree.
const REFUSED: [&str; 8] = [
    "sort",
    "from",
    "size",
    "search_after",
    "pit",
    "collapse",
    "rescore",
    "terminate_after",
];

/// These add only to the reply, so a count, a skip and a cursor go without them.
const ORNAMENTS: [&str; 9] = [
    "_source",
    "fields",
    "docvalue_fields",
    "script_fields",
    "stored_fields",
    "highlight",
    "aggs",
    "aggregations",
    "suggest",
];

/// The adapter of [`Cluster::search`].
#[must_use = "a search runs only when a pager is given it"]
pub struct Search<T> {
    cluster: Cluster,
    index: String,
    body: Result<Map<String, Value>, String>,
    sort: Sort,
    order: Option<Order>,
    /// The body's query together with a list's condition.
    narrowed: Option<Value>,
    gives_whole_hits: bool,
    result_window: u64,
    keep_alive: Option<String>,
    point_in_time: Option<String>,
    /// What the latest search counted on its way.
    counted: Option<Total>,
    item: PhantomData<fn() -> T>,
}

crate::adapter::opaque_debug!(Search<T>);

#[derive(Serialize)]
struct SearchBody<'a> {
    #[serde(flatten)]
    body: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    search_after: Option<&'a SortValues>,
}

/// Where a run of hits starts.
enum Start {
    Offset(u64),
    After(SortValues),
}

impl<T: DeserializeOwned> Search<T> {
    pub(super) fn new(
        cluster: &Cluster,
        index: &str,
        body: serde_json::Result<Value>,
        sort: &Sort,
    ) -> Self {
        let body = body
            .map_err(|error| error.to_string())
            .and_then(|body| match body {
                Value::Object(body) => {
                    match REFUSED.iter().find(|name| body.contains_key(**name)) {
                        Some(name) => Err(format!("it has {name:?}")),
                        None => Ok(body),
                    }
                }
                _ => Err("it is not a JSON object".to_owned()),
            });
        Self {
            cluster: cluster.clone(),
            index: index.to_owned(),
            body,
            sort: sort.clone(),
            order: None,
            narrowed: None,
            gives_whole_hits: false,
            result_window: DEFAULT_WINDOW,
            keep_alive: None,
            point_in_time: None,
            counted: None,
            item: PhantomData,
        }
    }

    /// Reads each item from the whole hit, with its `_id`, `_score`, `_source` and `highlight`.
    pub fn whole_hits(mut self) -> Self {
        self.gives_whole_hits = true;
        self
    }

    /// The index's `max_result_window`, if it is not 10,000.
    pub fn result_window(mut self, hits: u64) -> Self {
        self.result_window = hits.clamp(1, i32::MAX as u64);
        self
    }

    /// Shows all cursor pages of a walk the index as it was for the first. That view ends when no page
    /// has been read for `keep_alive`, and its cursors are then [`ExpiredCursor`](ErrorKind::ExpiredCursor).
    pub fn point_in_time(mut self, keep_alive: Duration) -> Self {
        self.keep_alive = Some(format!("{}ms", keep_alive.as_millis().max(1)));
        self
    }

    fn order(&self) -> Result<Order> {
        self.order
            .clone()
            .map_or_else(|| self.sort.0.order(None), Ok)
    }

    fn body(&self, is_bare: bool) -> Result<Map<String, Value>> {
        let refuse = |fault: String| {
            Error::new(
                ErrorKind::Config,
                format!("cannot page this search's body: {fault}"),
            )
        };
        let mut body = self.body.clone().map_err(refuse)?;
        if is_bare {
            body.retain(|name, _| !ORNAMENTS.contains(&name.as_str()));
            body.insert("_source".into(), false.into());
        }
        Ok(body)
    }

    /// Cursors are bound to it, so it must stay the same from one version to the next.
    fn name(&self) -> Result<String> {
        let mut parts = json!([
            self.index,
            self.body(true)?,
            self.sort.declared(&self.order()?)
        ]);
        // Another crate can turn on serde_json's `preserve_order`.
        parts.sort_all_objects();
        Ok(parts.to_string())
    }

    /// Replicas score a hit differently, so all pages by score must come from the same ones.
    fn preference(&self) -> Result<Option<u32>> {
        let fields = self.sort.declared(&self.order()?);
        let is_by_score = fields.iter().any(|(field, _)| *field == "_score");
        let name = is_by_score.then(|| self.name()).transpose()?;
        Ok(name.map(|name| crc32fast::hash(name.as_bytes())))
    }

    async fn send(
        &mut self,
        mut body: Map<String, Value>,
        search_after: Option<&SortValues>,
    ) -> Result<Reply> {
        body.extend(self.narrowed.clone().map(|query| ("query".into(), query)));
        if let Some(id) = &self.point_in_time {
            body.insert(
                "pit".into(),
                json!({ "id": id, "keep_alive": self.keep_alive }),
            );
        }
        let index = self.point_in_time.is_none().then_some(self.index.as_str());
        let mut reply = self
            .cluster
            .run(
                index,
                self.preference()?,
                &SearchBody { body, search_after },
            )
            .await?;
        self.point_in_time = reply.pit_id.take().or(self.point_in_time.take());
        self.counted = reply.total();
        Ok(reply)
    }

    /// One request's hits, each with its sort values.
    async fn batch(
        &mut self,
        clauses: &mut [Value],
        start: &Start,
        size: u64,
        is_bare: bool,
    ) -> Result<Vec<(Box<RawValue>, SortValues)>> {
        let mut is_by_float =
            matches!(start, Start::After(values) if sort::leads_with_float(clauses, values));
        loop {
            let mut body = self.body(is_bare)?;
            let after = match start {
                Start::Offset(from) => body.insert("from".into(), (*from).into()).and(None),
                Start::After(values) => Some(values),
            };
            after.inspect(|values| _ = sort::spell_out_missing(clauses, values));
            // In the order of a `scaled_float`, OpenSearch 3 takes a shortcut that passes over hits. This stops it.
            if is_by_float {
                body.entry("post_filter")
                    .or_insert(json!({ "match_all": {} }));
            }
            body.extend([
                ("sort".into(), clauses.to_vec().into()),
                ("size".into(), size.into()),
            ]);
            let hits = self
                .send(body, after)
                .await?
                .hits
                .hits
                .into_iter()
                .map(|hit| {
                    let mut values = serde_json::from_str::<Hit<'_>>(hit.get())
                        .map_err(Error::adapter)?
                        .sort;
                    // Elasticsearch adds a value of its own in a point in time, and does without it.
                    values.truncate(clauses.len());
                    Ok((hit, values))
                });
            let hits = hits.collect::<Result<Vec<_>>>()?;
            if !is_by_float
                && hits
                    .iter()
                    .any(|(_, values)| sort::leads_with_float(clauses, values))
            {
                is_by_float = true;
            } else if !hits
                .last()
                .is_some_and(|(_, values)| sort::spell_out_missing(clauses, values))
            {
                return Ok(hits);
            }
        }
    }

    /// The hits of `window` from `start`. What one request cannot hold is read on from its last hit.
    async fn hits(
        &mut self,
        order: &Order,
        is_backward: bool,
        mut start: Start,
        window: Window,
    ) -> Result<Vec<(T, SortValues)>> {
        let mut clauses = self.sort.clauses(order, is_backward)?;
        let key = match &mut start {
            Start::Offset(_) => None,
            Start::After(key) => Some(key),
        };
        // A body that is refused must cost no request.
        self.body(true)?;
        nanos::raise_missing(&self.cluster, &self.index, order, &mut clauses, key).await?;
        let (mut items, mut skip) = (Vec::new(), window.offset());
        while (items.len() as u64) < window.len() {
            let room = match start {
                Start::Offset(from) => self.result_window - from,
                Start::After(_) => self.result_window,
            };
            let size = room.min(if skip > 0 {
                skip
            } else {
                window.len() - items.len() as u64
            });
            let hits = self.batch(&mut clauses, &start, size, skip > 0).await?;
            let last = hits
                .last()
                .filter(|_| hits.len() as u64 >= size)
                .map(|(_, values)| values.clone());
            if skip > 0 {
                skip -= size;
            } else {
                for (hit, values) in hits {
                    items.push((self.decode(&hit)?, values));
                }
            }
            let Some(last) = last else { break };
            start = Start::After(last);
        }
        Ok(items)
    }

    /// The first hits that also match `query`, which holds a request's text.
    async fn hits_among(
        &mut self,
        query: Value,
        seek: &Seek,
        window: Window,
    ) -> Result<Vec<(T, SortValues)>> {
        let own = self.narrowed.clone().or(self.body(true)?.remove("query"));
        let both = json!({ "bool": { "must": own.unwrap_or(json!({ "match_all": {} })), "filter": query } });
        let kept = self.narrowed.replace(both);
        let hits = self
            .hits(seek.order(), seek.is_backward(), Start::Offset(0), window)
            .await;
        (self.narrowed, self.counted) = (kept, None);
        match hits {
            // Only the cluster knows the field's type. If it works without that text, the text is to blame.
            Err(error)
                if error.kind() == ErrorKind::Adapter
                    && !seek.is_lookup()
                    && self
                        .hits(seek.order(), seek.is_backward(), Start::Offset(0), window)
                        .await
                        .is_ok() =>
            {
                Err(Error::new(
                    ErrorKind::InvalidCursor,
                    "it holds a value of the wrong type",
                )
                .with_source(error))
            }
            hits => hits,
        }
    }

    fn decode(&self, hit: &RawValue) -> Result<T> {
        let item = match self.gives_whole_hits {
            true => Some(hit),
            false => {
                serde_json::from_str::<Hit<'_>>(hit.get())
                    .map_err(Error::adapter)?
                    .source
            }
        };
        let item = item.ok_or_else(|| Error::adapter("a hit has no _source; use whole_hits"))?;
        serde_json::from_str(item.get()).map_err(Error::adapter)
    }

    /// Counts all hits, or stops at `cap`.
    async fn count(&mut self, cap: Option<u64>) -> Result<Total> {
        match (self.counted.take(), cap) {
            (Some(Total::Exact(total)), _) => return Ok(Total::Exact(total)),
            (Some(total), Some(cap)) if total.value() >= cap => return Ok(Total::AtLeast(cap)),
            _ => {}
        }
        let mut body = self.body(true)?;
        let tracked = cap
            .and_then(|cap| i32::try_from(cap).ok())
            .map_or(Value::Bool(true), Value::from);
        body.extend([
            ("size".into(), 0.into()),
            ("track_total_hits".into(), tracked),
        ]);
        self.send(body, None).await?;
        self.counted
            .take()
            .ok_or_else(|| Error::adapter("the reply has no total"))
    }
}

impl<T: DeserializeOwned + Send> AsyncAdapter for Search<T> {
    type Item = T;

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<T>>> {
        Box::pin(async move {
            let (offset, reach) = (window.offset(), self.result_window);
            if offset < reach {
                let hits = self
                    .hits(
                        &self.order()?,
                        false,
                        Start::Offset(offset),
                        Window::new(0, window.len()),
                    )
                    .await?;
                return Ok(hits.into_iter().map(|(item, _)| item).collect());
            }
            self.counted = None;
            match self.count(Some(offset + 1)).await? {
                total if total.value() > offset => {
                    let message = format!(
                        "numbered pages reach only the first {reach} hits; narrow the search, or page by cursor"
                    );
                    Err(Error::new(ErrorKind::InvalidRequest, message))
                }
                total => {
                    self.counted = Some(total);
                    Ok(Vec::new())
                }
            }
        })
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        Box::pin(async move { Ok(self.count(None).await?.exact()) })
    }

    fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        let cap = match count {
            Count::Capped(cap) => Some(cap),
            Count::Estimated => Some(DEFAULT_WINDOW),
            _ => None,
        };
        Box::pin(async move { self.count(cap).await.map(Some) })
    }

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        (self.point_in_time, self.counted, self.narrowed) = (None, None, None);
        let order = self.sort.0.order(requested);
        Box::pin(ready(
            // A seek would open a point in time, and pass the result window.
            order.map(|order| {
                let order = self.order.insert(order).clone().without_far_end();
                Some(if self.sort.can_look_up(&order) {
                    order.with_lookup()
                } else {
                    order
                })
            }),
        ))
    }

    fn seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Found<T>>> {
        Box::pin(async move {
            let (order, query) = (seek.order(), self.sort.query_for(seek)?);
            let window = if seek.is_lookup() {
                Window::new(0, 1)
            } else {
                seek.window()
            };
            let after = seek
                .after()
                .filter(|_| query.is_none())
                .map(|key| sort::values_of(key, order))
                .transpose()?;
            // A look at one hit makes no page, so nothing would carry a point in time on, or close it.
            let (mut is_opened, is_page) = (false, window != Window::new(0, 1));
            match (&self.keep_alive, seek.snapshot()) {
                (Some(_), Some(named)) => self.point_in_time = Some(snapshot::unpack(named)?),
                (Some(keep_alive), None) if is_page && self.point_in_time.is_none() => {
                    self.body(false)?;
                    self.point_in_time = Some(
                        self.cluster
                            .open_point_in_time(&self.index, keep_alive)
                            .await?,
                    );
                    is_opened = true;
                }
                _ => {}
            }
            let start = after.map_or(Start::Offset(0), Start::After);
            let hits = match query {
                Some(query) => self.hits_among(query, seek, window).await,
                None => self.hits(order, seek.is_backward(), start, window).await,
            };
            // A cluster keeps only a few hundred open, and no other page will need this one.
            let is_alone = |hits: &Vec<_>| (hits.len() as u64) < window.len();
            if let Some(id) = self
                .point_in_time
                .take_if(|_| is_opened && hits.as_ref().map_or(true, is_alone))
            {
                self.cluster.close_point_in_time(&id).await;
            }
            let keyed = hits?
                .into_iter()
                .map(|(item, values)| Ok((item, sort::key_of(&values)?)));
            let found = Found::new(keyed.collect::<Result<_>>()?);
            Ok(match &self.point_in_time {
                Some(id) => found.in_snapshot(&snapshot::pack(id)),
                None => found,
            })
        })
    }

    #[cfg(feature = "list")]
    fn narrow<'a>(&'a mut self, condition: &'a Condition) -> BoxFuture<'a, Result<()>> {
        let query = self
            .body(true)
            .and_then(|body| self.sort.narrowed(&body, Some(condition)));
        Box::pin(ready(query.map(|query| {
            (self.narrowed, self.counted) = (Some(query), None)
        })))
    }

    #[cfg(feature = "list")]
    fn count_facet<'a>(
        &'a mut self,
        query: &'a FacetQuery,
    ) -> BoxFuture<'a, Result<Vec<(list::Value, u64)>>> {
        Box::pin(async move {
            let body = self.sort.facet_body(self.body(true)?, query)?;
            let kept = (self.narrowed.take(), self.counted);
            let reply = self.send(body, None).await;
            (self.narrowed, self.counted) = kept;
            self.sort.read_facet(query, &reply?.aggregations)
        })
    }

    fn identity(&mut self) -> BoxFuture<'_, Result<Option<String>>> {
        Box::pin(ready(self.name().map(Some)))
    }
}
