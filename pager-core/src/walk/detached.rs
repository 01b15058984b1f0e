//! A walk that holds no source between its pages.

use super::WalkState;
use crate::adapter::{AnyAdapter, Asynchronous, Synchronous, poll_once};
use crate::{Adapter, AsyncAdapter, Error, ErrorKind, Page, Pager, Request, Result};

impl Pager {
    /// A walk that is given its source anew for each page, so that a job can use the same connection or
    /// transaction in between.
    ///
    /// If the job's writes move rows or take them out of the query, page by cursor or with bookmarks.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let (mut rows, mut walk) = (vec![1, 2, 3], Pager::new(2)?.walk());
    /// while let Some(page) = walk.next_page(rows.clone())? {
    ///     let start = page.window().offset() as usize;
    ///     rows[start] *= 10;
    /// }
    /// assert_eq!(rows, [10, 2, 30]);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn walk(&self) -> Walk {
        Walk {
            state: WalkState::of_pages(self),
            is_broken: false,
        }
    }
}

/// The walk of [`Pager::walk`]. Give it the same query each time.
#[derive(Debug)]
#[must_use = "a walk reads nothing until it is asked for a page"]
pub struct Walk {
    state: WalkState,
    /// A call failed or was dropped. To end quietly then would pass for having seen every row.
    is_broken: bool,
}

impl Walk {
    /// Starts at the request's page or cursor, in its order. Call it before the first page.
    pub fn starting_at(mut self, request: impl Into<Request>) -> Self {
        self.state.start_at(request.into());
        self
    }

    /// The next page, or `None` after the last. Once a call has failed, every later one does.
    pub fn next_page<A: Adapter>(&mut self, source: A) -> Result<Option<Page<A::Item>>> {
        poll_once(self.step(&mut Synchronous(source)))
    }

    /// [`next_page`](Self::next_page), for an async source.
    #[allow(
        clippy::manual_async_fn,
        reason = "an `async fn` could not be proved `Send` in a handler"
    )]
    pub fn next_page_async<'a, A: AsyncAdapter + 'a>(
        &'a mut self,
        source: A,
    ) -> impl Future<Output = Result<Option<Page<A::Item>>>> + Send + 'a {
        async move { self.step(&mut Asynchronous(source)).await }
    }

    async fn step<S: AnyAdapter>(&mut self, source: &mut S) -> Result<Option<Page<S::Item>>> {
        if std::mem::replace(&mut self.is_broken, true) {
            let message =
                "the walk has failed or was cancelled; start another at the last page's cursor";
            return Err(Error::new(ErrorKind::Config, message));
        }
        if let WalkState::Under(run) = &mut self.state {
            run.take_up(source).await?;
        }
        let page = self.state.next(source).await?;
        self.is_broken = false;
        Ok(page)
    }
}
