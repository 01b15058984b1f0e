//! The entry points for one page. Each starts a run of the state machine in `machine`.

#[cfg(feature = "cursor")]
mod check_up;
#[cfg(feature = "list")]
mod children;
mod numbers;
#[cfg(feature = "landmarks")]
mod warm;

use crate::adapter::{Asynchronous, Synchronous, poll_once};
use crate::machine::Run;
use crate::{Adapter, AsyncAdapter, Page, Pager, Request, Result};

impl Pager {
    /// Gives one page of `source`. The request is a page number, a URL or a [`Request`].
    ///
    /// To use the source again afterwards, pass `&mut source`.
    pub fn paginate<A: Adapter>(
        &self,
        mut source: A,
        request: impl Into<Request>,
    ) -> Result<Page<A::Item>> {
        poll_once(Run::start(self, request.into())?.page(&mut Synchronous(&mut source)))
    }

    /// Gives one page of an async source. It works on any runtime.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// # futures::executor::block_on(async {
    /// let page = Pager::new(2)?.paginate_async(vec![1, 2, 3], 2).await?;
    /// assert_eq!(page.items(), [3]);
    /// # Ok::<(), pagerkit_core::Error>(()) }).unwrap();
    /// ```
    // As an `async fn`, its future could not be proved `Send` inside a web handler.
    pub fn paginate_async<A: AsyncAdapter, R: Into<Request>>(
        &self,
        mut source: A,
        request: R,
    ) -> impl Future<Output = Result<Page<A::Item>>> + Send + use<A, R> {
        let run = Run::start(self, request.into());
        async move { run?.page(&mut Asynchronous(&mut source)).await }
    }

    /// Gives one page of a slice as a part of that slice. Given a page number, it does not allocate.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let page = Pager::new(2)?.paginate_slice(&["a", "b", "c"], 2)?;
    /// assert_eq!(page.items(), ["c"]);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn paginate_slice<'a, T>(
        &self,
        items: &'a [T],
        request: impl Into<Request>,
    ) -> Result<Page<T, &'a [T]>> {
        let info = Run::start(self, request.into())?.locate(items.len() as u64)?;
        Ok(Page::new(info.window().slice(items), info))
    }
}
