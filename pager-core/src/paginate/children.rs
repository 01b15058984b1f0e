//! The entry points for a page of children for each of many parents.

use std::fmt::Display;

use crate::adapter::{Asynchronous, Synchronous, poll_once};
use crate::machine::children;
use crate::{Adapter, AsyncAdapter, Page, Pager, Request, Result};

impl Pager {
    /// A cursor page for each parent, in turn: the one that its request would give with a [`filter`](Request::filter)
    /// for that value of `field`. The source is a list of all the children, which can be filtered by that field.
    ///
    /// SQL reads up to 100 pages in one statement, if their requests agree on the sort, size, filters and direction.
    pub fn children<A: Adapter>(
        &self,
        source: A,
        field: &str,
        parents: impl IntoIterator<Item = (impl Display, impl Into<Request>)>,
    ) -> Result<Vec<Page<A::Item>>> {
        poll_once(children(
            self,
            &mut Synchronous(source),
            field,
            owned(parents),
        ))
    }

    /// [`children`](Self::children), for an async source.
    pub fn children_async<
        A: AsyncAdapter,
        P: Display,
        R: Into<Request>,
        I: IntoIterator<Item = (P, R)>,
    >(
        &self,
        source: A,
        field: &str,
        parents: I,
    ) -> impl Future<Output = Result<Vec<Page<A::Item>>>> + Send + use<A, P, R, I> {
        let (pager, field, parents) = (self.clone(), field.to_owned(), owned(parents));
        async move { children(&pager, &mut Asynchronous(source), &field, parents).await }
    }
}

fn owned(
    parents: impl IntoIterator<Item = (impl Display, impl Into<Request>)>,
) -> Vec<(String, Request)> {
    let owned = parents
        .into_iter()
        .map(|(parent, request)| (parent.to_string(), request.into()));
    owned.collect()
}
