//! An item with the one on each side of it, for the item's own page.

use serde::Serialize;

use crate::adapter::{Asynchronous, Synchronous, poll_once};
use crate::machine::Run;
use crate::url::RequestUrl;
use crate::{Adapter, AsyncAdapter, Pager, PagingKind, Request, Result, Total};

impl Pager {
    /// The item that the request's [`around`](Request::around) names, with the previous and the next in the request's
    /// sort, filters and search. It costs the same at any depth.
    ///
    /// An item that is not among those is a [`NoSuchItem`](crate::ErrorKind::NoSuchItem).
    pub fn neighbours<A: Adapter>(
        &self,
        source: A,
        request: impl Into<Request>,
    ) -> Result<Neighbours<A::Item>> {
        poll_once(Run::start(self, request.into())?.neighbours(&mut Synchronous(source)))
    }

    /// [`neighbours`](Self::neighbours), for an async source.
    pub fn neighbours_async<A: AsyncAdapter, R: Into<Request>>(
        &self,
        source: A,
        request: R,
    ) -> impl Future<Output = Result<Neighbours<A::Item>>> + Send + use<A, R> {
        let run = Run::start(self, request.into());
        async move { run?.neighbours(&mut Asynchronous(source)).await }
    }
}

/// What [`Pager::neighbours`] gives. It serialises with `item`, `prev`, `next`, `position`, `total` and `total_kind`.
#[derive(Debug, Clone)]
pub struct Neighbours<T> {
    pub(crate) item: T,
    pub(crate) prev: Option<T>,
    pub(crate) next: Option<T>,
    pub(crate) position: Option<u64>,
    pub(crate) total: Option<Total>,
    /// The parameters that name the item, if the pager reads any.
    pub(crate) around: Vec<(String, String)>,
    pub(crate) pager: Pager,
    pub(crate) request: Request,
}

impl<T> Neighbours<T> {
    /// The item itself.
    pub fn item(&self) -> &T {
        &self.item
    }

    /// The item before it, unless it is the first.
    pub fn prev(&self) -> Option<&T> {
        self.prev.as_ref()
    }

    /// The item after it, unless it is the last.
    pub fn next(&self) -> Option<&T> {
        self.next.as_ref()
    }

    /// Its position from 1, if the request was [`with_position`](Request::with_position).
    pub fn position(&self) -> Option<u64> {
        self.position
    }

    /// How many items there are, if the request was [`with_position`](Request::with_position). It is exact unless the pager
    /// has another kind of count.
    pub fn total(&self) -> Option<Total> {
        self.total
    }

    /// The pager that found it.
    pub fn pager(&self) -> &Pager {
        &self.pager
    }

    /// The URL of `path`, such as a neighbour's own page, with the list's sort, size, filters and search.
    pub fn item_url(&self, path: &str) -> String {
        self.url(path, self.request.url())
    }

    /// The same for the list's own path. It leads to the page that holds the item if the pager reads `around`, as it
    /// does for a list, and otherwise to the first.
    pub fn list_url(&self, path: &str) -> String {
        let around = Vec::from_iter(
            self.around
                .iter()
                .map(|(name, value)| (name.clone(), value.as_str())),
        );
        self.url(
            path,
            &self
                .request
                .url()
                .changed(&self.pager.settings.url, &[], &around),
        )
    }

    fn url(&self, path: &str, parameters: &RequestUrl) -> String {
        let (settings, mut url) = (&self.pager.settings, String::new());
        _ = settings.url.write_elsewhere(
            &mut url,
            path,
            parameters,
            settings.paging == PagingKind::Cursor,
        );
        url
    }
}

impl<T: Serialize> Serialize for Neighbours<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct NeighboursJson<'a, T> {
            item: &'a T,
            prev: Option<&'a T>,
            next: Option<&'a T>,
            position: Option<u64>,
            total: Option<u64>,
            total_kind: Option<&'static str>,
        }

        let json = NeighboursJson {
            item: &self.item,
            prev: self.prev(),
            next: self.next(),
            position: self.position,
            total: self.total.map(Total::value),
            total_kind: self.total.map(Total::kind),
        };
        json.serialize(serializer)
    }
}
