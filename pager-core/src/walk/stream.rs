//! Walks as streams.

use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::{fmt, vec};

use futures_core::Stream;

use super::WalkState;
use crate::adapter::Asynchronous;
use crate::{AsyncAdapter, BoxFuture, Page, Pager, Request, Result};

impl Pager {
    /// [`pages`](Self::pages), for an async source.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// use futures::TryStreamExt;
    /// # futures::executor::block_on(async {
    /// let mut pages = Pager::new(2)?.page_stream(vec![1, 2, 3]);
    /// while let Some(page) = pages.try_next().await? {
    ///     assert!(page.len() <= 2);
    /// }
    /// # Ok::<(), pagerkit_core::Error>(()) }).unwrap();
    /// ```
    pub fn page_stream<'a, A: AsyncAdapter + 'a>(&self, source: A) -> PageStream<'a, A::Item> {
        PageStream::new(WalkState::of_pages(self), source)
    }

    /// [`items`](Self::items), for an async source.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// use futures::TryStreamExt;
    /// # futures::executor::block_on(async {
    /// let all: Vec<u32> = Pager::new(2)?.item_stream(vec![1, 2, 3]).try_collect().await?;
    /// assert_eq!(all, [1, 2, 3]);
    /// # Ok::<(), pagerkit_core::Error>(()) }).unwrap();
    /// ```
    pub fn item_stream<'a, A: AsyncAdapter + 'a>(&self, source: A) -> ItemStream<'a, A::Item> {
        ItemStream {
            pages: PageStream::new(WalkState::of_items(self), source),
            page: vec::IntoIter::default(),
        }
    }
}

struct Walker<'a, T> {
    walk: WalkState,
    source: Asynchronous<Box<dyn AsyncAdapter<Item = T> + 'a>>,
}

type Step<'a, T> = BoxFuture<'a, (Walker<'a, T>, Result<Option<Page<T>>>)>;

/// The stream of [`Pager::page_stream`].
#[must_use = "streams do nothing unless polled"]
pub struct PageStream<'a, T> {
    /// The walker is here between pages, and inside `step` while one is fetched.
    idle: Option<Walker<'a, T>>,
    step: Option<Step<'a, T>>,
}

impl<'a, T> PageStream<'a, T> {
    fn new(walk: WalkState, source: impl AsyncAdapter<Item = T> + 'a) -> Self {
        let source = Asynchronous(Box::new(source) as _);
        Self {
            idle: Some(Walker { walk, source }),
            step: None,
        }
    }

    /// Waits at the end for new items, for ever. Call it before polling.
    #[cfg(feature = "cursor")]
    pub fn following(mut self, follow: super::Follow) -> Self {
        if let Some(walker) = &mut self.idle {
            walker.walk.follow(follow);
        }
        self
    }

    /// Starts at the request's page, with its size and its URL for links. Call it before polling.
    pub fn starting_at(mut self, request: impl Into<Request>) -> Self {
        if let Some(walker) = &mut self.idle {
            walker.walk.start_at(request.into());
        }
        self
    }
}

impl<'a, T: Send + 'a> Stream for PageStream<'a, T> {
    type Item = Result<Page<T>>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        if let Some(mut walker) = self.idle.take() {
            self.step = Some(Box::pin(async move {
                let page = walker.walk.next(&mut walker.source).await;
                (walker, page)
            }));
        }
        let Some(step) = &mut self.step else {
            return Poll::Ready(None);
        };
        let (walker, page) = ready!(step.as_mut().poll(cx));
        (self.idle, self.step) = (Some(walker), None);
        Poll::Ready(page.transpose())
    }
}

/// The stream of [`Pager::item_stream`].
#[must_use = "streams do nothing unless polled"]
pub struct ItemStream<'a, T> {
    pages: PageStream<'a, T>,
    page: vec::IntoIter<T>,
}

impl<T> ItemStream<'_, T> {
    /// Waits at the end for new items, for ever. Call it before polling.
    #[cfg(feature = "cursor")]
    pub fn following(mut self, follow: super::Follow) -> Self {
        self.pages = self.pages.following(follow);
        self
    }

    /// Starts at the request's page or cursor, in its order. Call it before polling.
    pub fn starting_at(mut self, request: impl Into<Request>) -> Self {
        self.pages = self.pages.starting_at(request);
        self
    }
}

// The items are never pinned.
impl<T> Unpin for ItemStream<'_, T> {}

impl<'a, T: Send + 'a> Stream for ItemStream<'a, T> {
    type Item = Result<T>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        loop {
            if let Some(item) = self.page.next() {
                return Poll::Ready(Some(Ok(item)));
            }
            match ready!(Pin::new(&mut self.pages).poll_next(cx)) {
                Some(Ok(page)) => self.page = page.into_iter(),
                Some(Err(error)) => return Poll::Ready(Some(Err(error))),
                None => return Poll::Ready(None),
            }
        }
    }
}

impl<T> fmt::Debug for PageStream<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PageStream").finish_non_exhaustive()
    }
}

impl<T> fmt::Debug for ItemStream<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ItemStream").finish_non_exhaustive()
    }
}
