//! Paging MongoDB filters and aggregation pipelines.
//!
//! Start at [`find`] or [`aggregate`]. To let requests choose the order, or to page by cursor, add a [`Sort`].
//!
//! ```
//! # use pagerkit_core::{Page, Pager, Result};
//! # use pagerkit_adapters as pagerkit;
//! use mongodb::{Collection, bson::{Document, doc}};
//! use pagerkit::mongodb::{Sort, find};
//!
//! async fn newest(pager: &Pager, articles: &Collection<Document>, url: &str) -> Result<Page<Document>> {
//!     let sort = Sort::new().key("date", "published_at").unique("id", "_id").default_order("-date");
//!     pager.paginate_async(find(articles, doc! { "draft": false }).sorted(&sort), url).await
//! }
//! ```

mod collation;
#[cfg(feature = "list")]
mod list;
mod seek;
mod sort;

use std::future::ready;
use std::marker::PhantomData;

use mongodb::Collection;
use mongodb::bson::{Bson, Document, doc};
use mongodb::options::{AggregateOptions, EstimatedDocumentCountOptions};
#[cfg(feature = "list")]
use pagerkit_core::list::{Condition, FacetQuery, Value};
use pagerkit_core::sort::{Found, Key, Order, Seek};
use pagerkit_core::{AsyncAdapter, BoxFuture, Count, Error, ErrorKind, Result, Total, Window};
use serde::de::{DeserializeOwned, IgnoredAny};

pub use sort::Sort;

/// Makes the documents that match `filter` a source for a pager, in the order of `_id` until it is
/// [`sorted`](Query::sorted).
///
/// ```
/// # use pagerkit_core::{Page, Pager, Result};
/// # use pagerkit_adapters as pagerkit;
/// use mongodb::{Collection, bson::{Document, doc}};
///
/// async fn list(articles: &Collection<Document>, url: &str) -> Result<Page<Document>> {
///     let source = pagerkit::mongodb::find(articles, doc! { "author": "Ann" });
///     Pager::new(20)?.paginate_async(source, url).await
/// }
/// ```
pub fn find<T: Send + Sync>(collection: &Collection<T>, filter: Document) -> Query<T> {
    aggregate(
        collection,
        (!filter.is_empty()).then(|| doc! { "$match": filter }),
    )
}

/// Like [`find`], for what a pipeline gives. Sort keys are fields of its output, and the order of its
/// own stages is not kept.
pub fn aggregate<T, Stored: Send + Sync>(
    collection: &Collection<Stored>,
    pipeline: impl IntoIterator<Item = Document>,
) -> Query<T> {
    Query {
        collection: collection.clone_with_type(),
        pipeline: pipeline.into_iter().collect(),
        options: None,
        sort: Sort::new().unique("_id", "_id"),
        order: None,
        narrowed: None,
        item: PhantomData,
    }
}

/// The adapter of [`find`] and [`aggregate`].
#[must_use = "a query runs only when a pager is given it"]
pub struct Query<T> {
    collection: Collection<Document>,
    pipeline: Vec<Document>,
    options: Option<AggregateOptions>,
    sort: Sort,
    order: Option<Order>,
    /// A list's condition, as a stage.
    narrowed: Option<Document>,
    item: PhantomData<fn() -> T>,
}

crate::adapter::opaque_debug!(Query<T>);

impl<T: DeserializeOwned> Query<T> {
    /// Orders the documents by these keys, as the request asks.
    pub fn sorted(mut self, sort: &Sort) -> Self {
        (self.sort, self.order) = (sort.clone(), None);
        self
    }

    /// Options for every command, such as a collation, a hint or a time limit.
    pub fn options(mut self, options: AggregateOptions) -> Self {
        self.options = Some(options);
        self
    }

    fn order(&self) -> Result<Order> {
        self.order
            .clone()
            .map_or_else(|| self.sort.0.order(None), Ok)
    }

    /// Each document, and what the driver reads from it.
    async fn run<Read: DeserializeOwned>(
        &self,
        stages: Vec<Document>,
    ) -> Result<Vec<(Read, Document)>> {
        self.run_unfiltered(self.narrowed.iter().cloned().chain(stages).collect())
            .await
    }

    async fn run_unfiltered<Read: DeserializeOwned>(
        &self,
        stages: Vec<Document>,
    ) -> Result<Vec<(Read, Document)>> {
        let unsteady = ["$sample", "$out", "$merge"];
        if let Some(stage) = unsteady
            .iter()
            .find(|name| self.pipeline.iter().any(|stage| stage.contains_key(name)))
        {
            let message =
                format!("cannot page a pipeline that has {stage}, since each page runs it again");
            return Err(Error::new(ErrorKind::Config, message));
        }
        let mut filters = self.pipeline.iter().filter_map(|stage| stage.get("$match"));
        if filters.any(has_near) {
            let message = "cannot page a filter that has $near; use $geoWithin, \
                           or page a $geoNear pipeline with its distance as a sort key";
            return Err(Error::new(ErrorKind::Config, message));
        }
        let pipeline = self.pipeline.iter().cloned().chain(stages);
        let aggregate = self
            .collection
            .aggregate(pipeline)
            .with_options(self.options.clone())
            .with_type::<Read>();
        let (mut cursor, mut documents) = (aggregate.await.map_err(Error::adapter)?, Vec::new());
        while cursor.advance().await.map_err(Error::adapter)? {
            let document = Document::try_from(cursor.current()).map_err(Error::adapter)?;
            documents.push((
                cursor.deserialize_current().map_err(Error::adapter)?,
                document,
            ));
        }
        Ok(documents)
    }

    async fn documents(
        &self,
        order: &Order,
        filter: Option<Document>,
        window: Window,
    ) -> Result<Vec<(T, Document)>> {
        if window.is_empty() {
            return Ok(Vec::new());
        }
        let stages = [
            filter.map(|filter| doc! { "$match": filter }),
            Some(doc! { "$sort": self.sort.specification(order)? }),
            (window.offset() > 0).then(|| doc! { "$skip": window.offset() as i64 }),
            Some(doc! { "$limit": window.len() as i64 }),
        ];
        self.run(stages.into_iter().flatten().collect()).await
    }

    /// Under a collation, texts that differ in Rust can be equal, and a seek would pass over the second.
    async fn check_unique(&self, order: &Order, key: &Key) -> Result<()> {
        let Some(filter) = seek::equal_if_text(&self.sort, order, key)? else {
            return Ok(());
        };
        let stages = vec![doc! { "$match": filter }, doc! { "$limit": 2 }];
        match self.run::<IgnoredAny>(stages).await?.len() {
            0 | 1 => Ok(()),
            _ => Err(ambiguous(order)),
        }
    }

    /// A first value that is text, as a value of the type that the field holds.
    async fn typed(&self, order: &Order, key: &Key) -> Result<Key> {
        let (mut typed, term) = (
            Key::new(),
            order.terms().next().expect("an order has a key"),
        );
        let field = self.sort.field(term);
        for value in seek::meanings(&self.sort, key, 0, term)? {
            if self
                .count(Some(seek::of_same_type(field, &value)), Some(1))
                .await?
                > 0
            {
                return seek::push(&mut typed, &value).map(|()| typed);
            }
        }
        match self
            .count(Some(doc! { field: { "$ne": null } }), Some(1))
            .await?
        {
            0 => seek::push(&mut typed, &"".into()).map(|()| typed),
            _ => Err(Error::new(
                ErrorKind::InvalidCursor,
                "it holds a value of the wrong type",
            )),
        }
    }

    /// The filter for what a seek asks, if it has a key.
    async fn filter_of(&self, seek: &Seek) -> Result<Option<Document>> {
        let (order, Some(key)) = (seek.order(), seek.after()) else {
            return Ok(None);
        };
        Ok(Some(match key.text(0) {
            _ if seek.is_lookup() => seek::own(&self.sort, order, key)?,
            Some(_) => seek::after(&self.sort, order, &self.typed(order, key).await?)?,
            None => {
                self.check_unique(order, key).await?;
                seek::after(&self.sort, order, key)?
            }
        }))
    }

    async fn count(&self, filter: Option<Document>, most: Option<u64>) -> Result<u64> {
        let filter = filter.map(|filter| doc! { "$match": filter });
        let limit = most.map(|most| doc! { "$limit": i64::try_from(most).unwrap_or(i64::MAX) });
        let counted = self
            .run::<IgnoredAny>(
                filter
                    .into_iter()
                    .chain(limit)
                    .chain([doc! { "$count": "total" }])
                    .collect(),
            )
            .await?;
        match counted.first().map(|(_, counted)| counted.get("total")) {
            None => Ok(0),
            Some(Some(&Bson::Int32(total))) => total.try_into().map_err(Error::adapter),
            Some(Some(&Bson::Int64(total))) => total.try_into().map_err(Error::adapter),
            Some(other) => Err(Error::adapter(format!("the count was {other:?}"))),
        }
    }
}

/// The server takes these only in a `find` command, where they set an order that no key can follow.
fn has_near(filter: &Bson) -> bool {
    match filter {
        Bson::Document(fields) => fields
            .iter()
            .any(|(name, value)| matches!(&**name, "$near" | "$nearSphere") || has_near(value)),
        Bson::Array(items) => items.iter().any(has_near),
        _ => false,
    }
}

fn ambiguous(order: &Order) -> Error {
    let message = format!(
        "two documents have the same unique key in the order {order}, as $unwind or a collation can cause"
    );
    Error::new(ErrorKind::Adapter, message).with_source(pagerkit_core::sort::KeyError::NotUnique)
}

impl<T: DeserializeOwned + Send> AsyncAdapter for Query<T> {
    type Item = T;

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<T>>> {
        Box::pin(async move {
            let order = self.order()?;
            let found = self.documents(&order, None, window).await?;
            // The server puts ties in any order, so they could be lost between pages.
            if found
                .windows(2)
                .any(|pair| seek::ties(&self.sort, &order, &pair[0].1, &pair[1].1))
            {
                return Err(ambiguous(&order));
            }
            Ok(found.into_iter().map(|(item, _)| item).collect())
        })
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        Box::pin(async move { self.count(None, None).await.map(Some) })
    }

    fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        Box::pin(async move {
            let max_time = self.options.as_ref().and_then(|options| options.max_time);
            Ok(Some(match count {
                Count::Capped(cap) => match self.count(None, Some(cap.saturating_add(1))).await? {
                    total if total > cap => Total::AtLeast(cap),
                    total => Total::Exact(total),
                },
                Count::Estimated if self.pipeline.is_empty() && self.narrowed.is_none() => {
                    Total::Estimated(
                        self.collection
                            .estimated_document_count()
                            .with_options(
                                EstimatedDocumentCountOptions::builder()
                                    .max_time(max_time)
                                    .build(),
                            )
                            .await
                            .map_err(Error::adapter)?,
                    )
                }
                _ => Total::Exact(self.count(None, None).await?),
            }))
        })
    }

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        self.narrowed = None;
        let order = self.sort.0.order(requested);
        Box::pin(ready(order.map(|order| {
            Some(self.order.insert(order).clone().with_lookup())
        })))
    }

    fn seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Found<T>>> {
        Box::pin(async move {
            let (order, filter) = (seek.order(), self.filter_of(seek).await?);
            let window = if seek.is_lookup() {
                Window::new(0, 1)
            } else {
                seek.window()
            };
            let documents = self.documents(order, filter, window).await?;
            let keyed = documents
                .into_iter()
                .map(|(item, document)| Ok((item, seek::key_of(&self.sort, order, &document)?)));
            keyed.collect::<Result<_>>().map(Found::new)
        })
    }

    fn count_seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Option<u64>>> {
        let most = Some(seek.window().len().max(1));
        Box::pin(async move {
            self.count(self.filter_of(seek).await?, most)
                .await
                .map(Some)
        })
    }

    #[cfg(feature = "list")]
    fn narrow<'a>(&'a mut self, condition: &'a Condition) -> BoxFuture<'a, Result<()>> {
        let stage = self.sort.stage(condition);
        Box::pin(ready(stage.map(|stage| self.narrowed = Some(stage))))
    }

    #[cfg(feature = "list")]
    fn count_facet<'a>(
        &'a mut self,
        query: &'a FacetQuery,
    ) -> BoxFuture<'a, Result<Vec<(Value, u64)>>> {
        Box::pin(self.facet(query))
    }

    fn identity(&mut self) -> BoxFuture<'_, Result<Option<String>>> {
        let identity = self.order().and_then(|order| {
            let options = self.options.as_ref();
            let collation = options.and_then(|options| options.collation.as_ref());
            let parts = doc! {
                "from": self.collection.namespace().to_string(),
                "pipeline": self.pipeline.clone(),
                "sort": self.sort.specification(&order)?,
                "collation": collation.map(collation::document),
                "let": options.and_then(|options| options.let_vars.clone()),
            };
            // BSON is exact and has one spelling, which its text forms do not promise.
            Ok(Some(seek::bytes_of(&parts)?.escape_ascii().to_string()))
        });
        Box::pin(ready(identity))
    }
}
