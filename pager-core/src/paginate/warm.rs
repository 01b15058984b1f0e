//! Building landmarks ahead of the requests that need them.

use crate::adapter::{Asynchronous, Synchronous, poll_once};
use crate::cache::Landmarks;
use crate::machine::Run;
use crate::{Adapter, AsyncAdapter, Error, ErrorKind, Pager, Request, Result};

impl Pager {
    /// Builds the landmarks of `source`, so that no visitor waits for that. The build also gives
    /// the exact total.
    ///
    /// The request gives the sort, the scope and the identity, as it does for a page. Call this at
    /// start-up, and again more often than `cache.max_age`. The old landmarks serve meanwhile.
    ///
    /// ```
    /// # use pagerkit_core::{Adapter, Pager, Result, cache::{Cache, Landmarks}};
    /// fn start(orders: impl Adapter) -> Result<Pager> {
    ///     let builder = Pager::builder().bookmarks(true).with(Landmarks::new());
    ///     let pager = builder.with(Cache::new().scope("main")).build()?;
    ///     pager.warm(orders, "/?sort=-date")?;
    ///     Ok(pager)
    /// }
    /// ```
    pub fn warm<A: Adapter>(&self, mut source: A, request: impl Into<Request>) -> Result<()> {
        let run = self.start_warming(request.into())?;
        poll_once(run.warm(&mut Synchronous(&mut source)))
    }

    /// [`warm`](Self::warm), for an async source.
    pub fn warm_async<A: AsyncAdapter, R: Into<Request>>(
        &self,
        mut source: A,
        request: R,
    ) -> impl Future<Output = Result<()>> + Send + use<A, R> {
        let run = self.start_warming(request.into());
        async move { run?.warm(&mut Asynchronous(&mut source)).await }
    }

    fn start_warming(&self, request: Request) -> Result<Run> {
        if self.config_section::<Landmarks>().is_none() {
            let message = "the pager has no landmarks to warm; set landmarks = true";
            return Err(Error::new(ErrorKind::Config, message));
        }
        Run::start(self, request)
    }
}
