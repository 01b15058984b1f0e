//! Paging a GraphQL field as a [Relay connection](https://relay.dev/graphql/connections.htm), through async-graphql 7.
//!
//! In the field's resolver, give [`connection`] a cursor pager, a source that has sort keys, and the field's [`Arguments`].
//!
//! A `first` or `last` of 0 gives no edges. A negative one is an error, and so is one over the
//! pager's maximum, since a client that got fewer edges than it asked for would take that for the end.
//!
//! ```
//! # use pagerkit_api::relay::{self, Arguments};
//! # use pagerkit_core::{AsyncAdapter, Pager};
//! use async_graphql::{Result, connection::Connection};
//!
//! async fn titles(
//!     pager: &Pager,
//!     source: impl AsyncAdapter<Item = String>,
//!     after: Option<String>,
//!     first: Option<i32>,
//! ) -> Result<Connection<String, String>> {
//!     relay::connection(pager, source, Arguments::new(after, None, first, None)).await
//! }
//! ```

#[cfg(feature = "list")]
use std::{collections::HashMap, fmt::Display, hash::Hash, sync::Arc};

use async_graphql::connection::{Connection, Edge};
use async_graphql::{Context, ErrorExtensions, OutputType, SimpleObject};
#[cfg(feature = "list")]
use pagerkit_core::list::Operator;
use pagerkit_core::{AsyncAdapter, Count, Error, Page, Pager, Request, Result, Total};
use serde_json::json;

use crate::{status_and_words, whole_total};

/// A connection field's arguments.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Arguments {
    after: Option<String>,
    before: Option<String>,
    first: Option<i32>,
    last: Option<i32>,
    request: Request,
}

impl Arguments {
    /// The four arguments of the specification, in async-graphql's order.
    pub fn new(
        after: Option<String>,
        before: Option<String>,
        first: Option<i32>,
        last: Option<i32>,
    ) -> Self {
        let [after, before] = [after, before].map(|token| token.filter(|token| !token.is_empty()));
        Self {
            after,
            before,
            first,
            last,
            request: Request::new(),
        }
    }

    /// Starts from this request, as for its [`sort`](Request::sort) or [`identity`](Request::identity).
    pub fn with(mut self, request: Request) -> Self {
        self.request = request;
        self
    }
}

/// The connection that the arguments cut from `source`. `pager` is a cursor pager.
///
/// An error has a `code` among its extensions. A server-side failure is logged through `tracing`,
/// and says nothing of its cause.
pub fn connection<A: AsyncAdapter<Item: OutputType>>(
    pager: &Pager,
    mut source: A,
    arguments: Arguments,
) -> impl Future<Output = async_graphql::Result<Connection<String, A::Item>>> + Send + use<A> {
    let (slice, pager) = (Slice::new(pager, arguments), pager.clone());
    async move {
        let connection = async { slice?.read(&pager, &mut source, None).await };
        connection.await.map_err(|error| for_client(&error))
    }
}

/// The `totalCount` field that a [`counted_connection`] adds.
#[derive(Debug, Clone, Copy, SimpleObject)]
#[non_exhaustive]
pub struct TotalCount {
    /// How many nodes there are, whatever the cursors and the size.
    pub total_count: Option<u64>,
}

/// A [`connection`] with `totalCount`. The source is counted only if the query selects that field.
///
/// The count is exact, unless the pager has a [`count`](pagerkit_core::PagerBuilder::count) of another kind. One that
/// reaches its cap gives null.
pub fn counted_connection<A: AsyncAdapter<Item: OutputType>>(
    context: &Context<'_>,
    pager: &Pager,
    mut source: A,
    mut arguments: Arguments,
) -> impl Future<Output = async_graphql::Result<Connection<String, A::Item, TotalCount>>> + Send + use<A>
{
    arguments.request = arguments.request.count(match pager.count() {
        _ if !context.look_ahead().field("totalCount").exists() => Count::None,
        Count::None => Count::Exact,
        count => count,
    });
    let (slice, pager) = (Slice::new(pager, arguments), pager.clone());
    let connection = async move {
        let slice = slice?;
        let page = pager
            .paginate_async(&mut source, slice.first_request())
            .await?;
        let total_count = whole_total(&page).map(Total::value);
        let plain = slice.read(&pager, &mut source, Some(page)).await?;
        let mut counted = Connection::with_additional_fields(
            plain.has_previous_page,
            plain.has_next_page,
            TotalCount { total_count },
        );
        counted.edges = plain.edges;
        Ok(counted)
    };
    async move { connection.await.map_err(|error| for_client(&error)) }
}

/// The connections of many parents' children, for a data loader's `load`. There is one for each parent and its arguments,
/// and they come from one statement where `Pager::children` can do that. `source` is a list of all the children, and
/// `field` names their parent.
///
/// A bad cursor or size fails only its own connection.
#[cfg(feature = "list")]
#[allow(clippy::type_complexity, reason = "a loader names this type")]
pub fn child_connections<
    A: AsyncAdapter<Item: OutputType>,
    P: Display + Clone + Eq + Hash + Send + Sync,
>(
    pager: &Pager,
    mut source: A,
    field: &str,
    keys: &[(P, Arguments)],
) -> impl Future<
    Output = HashMap<(P, Arguments), async_graphql::Result<Arc<Connection<String, A::Item>>>>,
> + Send
+ use<A, P> {
    let (pager, field, keys) = (pager.clone(), field.to_owned(), keys.to_vec());
    async move {
        let (mut answers, mut slices, mut requests) = (HashMap::new(), Vec::new(), Vec::new());
        for key in keys {
            match Slice::new(&pager, key.1.clone()) {
                Ok(slice) => {
                    requests.push((key.0.to_string(), slice.first_request()));
                    slices.push((key, slice));
                }
                Err(error) => _ = answers.insert(key, Err(for_client(&error))),
            }
        }
        let mut pages = match pager.children_async(&mut source, &field, requests).await {
            Ok(pages) => pages.into_iter(),
            // One by one, they show whose request is at fault.
            Err(error) if error.problem().status() < 500 => Vec::new().into_iter(),
            Err(error) => {
                let error = for_client(&error);
                answers.extend(slices.into_iter().map(|(key, _)| (key, Err(error.clone()))));
                return answers;
            }
        };
        for (key, mut slice) in slices {
            slice.arguments.request =
                slice
                    .arguments
                    .request
                    .filter(&field, Operator::Eq, [key.0.to_string()]);
            let connection = slice.read(&pager, &mut source, pages.next()).await;
            answers.insert(
                key,
                connection.map(Arc::new).map_err(|error| for_client(&error)),
            );
        }
        answers
    }
}

struct Slice {
    arguments: Arguments,
    /// How many edges to take from the end that is read first.
    size: u64,
    /// With both `first` and `last`, how many of those to keep from their far end.
    then_last: Option<u64>,
    is_backward: bool,
}

impl Slice {
    fn new(pager: &Pager, arguments: Arguments) -> Result<Self> {
        let (per_page, max_per_page) = (pager.per_page(), pager.max_per_page());
        let checked = |name: &str, count: i32| {
            let count = u64::try_from(count)
                .ok()
                .filter(|count| *count <= max_per_page);
            count.ok_or_else(|| {
                Error::invalid_parameter(name, format!("must be from 0 to {max_per_page}"))
            })
        };
        let first = arguments
            .first
            .map(|count| checked("first", count))
            .transpose()?;
        let last = arguments
            .last
            .map(|count| checked("last", count))
            .transpose()?;
        let only_before = arguments.before.is_some() && arguments.after.is_none();
        Ok(Self {
            size: first.or(last).unwrap_or(per_page),
            then_last: first.and(last),
            is_backward: first.is_none() && (last.is_some() || only_before),
            arguments,
        })
    }

    /// `page` is that of the first request, if it has been read.
    async fn read<A: AsyncAdapter<Item: OutputType>>(
        &self,
        pager: &Pager,
        source: &mut A,
        page: Option<Page<A::Item>>,
    ) -> Result<Connection<String, A::Item>> {
        let page = match page {
            Some(page) => page,
            None => {
                pager
                    .paginate_async(&mut *source, self.first_request())
                    .await?
            }
        };
        let mut stop = self.ends()[1]
            .map(|token| page.index_of_cursor(token))
            .transpose()?
            .flatten();
        // The edge to stop at may be gone, and the one beyond it then serves.
        if stop.is_none() && self.ends()[1].is_some() {
            let beyond = pager
                .paginate_async(source, self.request(self.ends()[1], 1).count(Count::None))
                .await?;
            stop = beyond
                .item_cursors()?
                .first()
                .map(|token| page.index_of_cursor(token))
                .transpose()?
                .flatten();
        }
        self.cut(page, stop)
    }

    fn first_request(&self) -> Request {
        self.request(self.ends()[0], self.to_read())
    }

    /// The cursor to start from, and the one to stop at.
    fn ends(&self) -> [Option<&str>; 2] {
        let (after, before) = (
            self.arguments.after.as_deref(),
            self.arguments.before.as_deref(),
        );
        if self.is_backward {
            [before, after]
        } else {
            [after, before]
        }
    }

    /// One more edge shows whether the next is the one to stop at, and lets the size be 0.
    fn to_read(&self) -> u64 {
        self.size.max(self.then_last.unwrap_or(0)).saturating_add(1)
    }

    fn request(&self, start: Option<&str>, size: u64) -> Request {
        let (request, start) = (
            self.arguments.request.clone().per_page(size),
            start.unwrap_or(""),
        );
        if self.is_backward {
            request.before(start)
        } else {
            request.after(start)
        }
    }

    fn cut<T: OutputType>(
        &self,
        page: Page<T>,
        stop: Option<usize>,
    ) -> Result<Connection<String, T>> {
        let (mut has_prev, mut has_next, size) =
            (page.has_prev(), page.has_next(), self.size as usize);
        let mut kept = 0..page.len();
        if self.is_backward {
            let start = stop.map_or(0, |stop| stop + 1);
            kept.start = start.max(kept.end.saturating_sub(size));
            has_prev = kept.start > start;
        } else {
            let end = stop.unwrap_or(kept.end);
            kept.end = end.min(size);
            has_next = kept.end < end;
            if let Some(last) = self.then_last {
                (kept.start, has_prev) =
                    (kept.end.saturating_sub(last as usize), end > last as usize);
            }
        }
        let edges = page
            .item_cursors()?
            .into_iter()
            .zip(page)
            .take(kept.end)
            .skip(kept.start);
        let mut connection = Connection::new(has_prev, has_next);
        connection
            .edges
            .extend(edges.map(|(cursor, node)| Edge::new(cursor, node)));
        Ok(connection)
    }
}

fn for_client(error: &Error) -> async_graphql::Error {
    let (status, words) = status_and_words(error);
    if status == 500 {
        tracing::error!(target: "pagerkit", %error, "could not serve a connection");
    }
    let problem = json!(error.problem());
    let code = problem["code"].as_str().unwrap_or("internal");
    async_graphql::Error::new(words).extend_with(|_, extensions| extensions.set("code", code))
}
