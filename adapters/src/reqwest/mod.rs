//! Reading all the items of a paged JSON API, as its client.
//!
//! Start at [`items`], a stream that follows each page's link to the next.
//!
//! ```
//! # use pagerkit_adapters as pagerkit;
//! use futures::TryStreamExt;
//!
//! async fn sum_of_prices(url: &str) -> pagerkit_core::Result<f64> {
//!     let (mut prices, mut sum) = (pagerkit::reqwest::items::<f64>(url), 0.0);
//!     while let Some(price) = prices.try_next().await? {
//!         sum += price;
//!     }
//!     Ok(sum)
//! }
//! ```

mod reader;

use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use futures_core::Stream;
use futures_util::stream::{self, BoxStream, StreamExt, TryStreamExt};
use pagerkit_core::{Error, Result};
use reqwest::ClientBuilder;
use serde::de::DeserializeOwned;
use tokio::runtime::Handle;

use reader::{Reader, Settings};

/// Streams the items of every page from `url` on. It needs tokio.
///
/// A page is our JSON, or an array with a `Link` header. The stream waits as `Retry-After` asks. It ends with an error at a
/// page that it has seen, and at a link or a redirect to another origin, to which it sends nothing.
///
/// ```no_run
/// # use pagerkit_adapters as pagerkit;
/// use futures::TryStreamExt;
///
/// # async fn names(token: &str) -> pagerkit_core::Result<Vec<String>> {
/// pagerkit::reqwest::items("https://example.com/names")
///     .header("authorization", &format!("Bearer {token}"))
///     .prefetch(2)
///     .try_collect()
///     .await
/// # }
/// ```
pub fn items<T: DeserializeOwned + Send + 'static>(url: &str) -> RemoteItems<T> {
    let settings = Settings {
        url: url.into(),
        client: ClientBuilder::new()
            .read_timeout(Duration::from_secs(60))
            .connect_timeout(Duration::from_secs(60)),
        headers: Vec::new(),
        items_at: None,
        max_wait: Duration::from_secs(300),
        prefetch: 0,
    };
    RemoteItems {
        settings: Some(Box::new(settings)),
        items: stream::empty().boxed(),
    }
}

/// The stream of [`items`]. Change its settings before it is first polled; later changes do nothing. It ends after an
/// error.
#[must_use = "streams do nothing unless polled"]
pub struct RemoteItems<T> {
    settings: Option<Box<Settings>>,
    items: BoxStream<'static, Result<T>>,
}

crate::adapter::opaque_debug!(RemoteItems<T>);

impl<T> RemoteItems<T> {
    /// Sends a header with each request, such as one with credentials.
    pub fn header(self, name: &str, value: &str) -> Self {
        self.with(|settings| settings.headers.push((name.into(), value.into())))
    }

    /// Uses a client of your own, as for TLS or to change the timeout, which is a minute by default. Its redirect policy is
    /// replaced.
    pub fn client(self, client: ClientBuilder) -> Self {
        self.with(|settings| settings.client = client)
    }

    /// Reads the items from this key of each page, or from a dotted path such as `result.rows`.
    pub fn items_at(self, path: &str) -> Self {
        self.with(|settings| settings.items_at = Some(path.into()))
    }

    /// Reads up to this many pages ahead, on a task of its own, while you work on the items.
    pub fn prefetch(self, pages: usize) -> Self {
        self.with(|settings| settings.prefetch = pages.min(1 << 20))
    }

    /// Fails if `Retry-After` asks for longer than this. The default is five minutes.
    pub fn max_wait(self, wait: Duration) -> Self {
        self.with(|settings| settings.max_wait = wait)
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        self.settings.as_deref_mut().map(change);
        self
    }
}

impl<T: DeserializeOwned + Send + 'static> Stream for RemoteItems<T> {
    type Item = Result<T>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Result<T>>> {
        if let Some(settings) = self.settings.take() {
            let pages = match pages(*settings) {
                Ok(pages) => pages,
                Err(error) => return Poll::Ready(Some(Err(error))),
            };
            self.items = pages
                .map_ok(|page: Vec<T>| stream::iter(page).map(Ok))
                .try_flatten()
                .fuse()
                .boxed();
        }
        self.items.poll_next_unpin(context)
    }
}

fn pages<T: DeserializeOwned + Send + 'static>(
    settings: Settings,
) -> Result<BoxStream<'static, Result<Vec<T>>>> {
    let (runtime, prefetch) = (
        Handle::try_current().map_err(Error::adapter)?,
        settings.prefetch,
    );
    let step = |mut reader: Reader| async move {
        Ok(reader.next_page().await?.map(|page| (page, reader)))
    };
    let mut pages = stream::try_unfold(Reader::new(settings)?, step).boxed();
    if prefetch == 0 {
        return Ok(pages);
    }
    let (sender, mut receiver) = tokio::sync::mpsc::channel(prefetch);
    let task = AbortOnDrop(runtime.spawn(async move {
        // The room is taken first, so that no page is read and then left waiting.
        while let Ok(room) = sender.reserve().await {
            let page = pages.next().await;
            let is_last = !matches!(page, Some(Ok(_)));
            room.send(page);
            if is_last {
                break;
            }
        }
    }));
    let mut task = Some(task);
    let received = stream::poll_fn(move |context| {
        if task.is_none() {
            return Poll::Ready(None);
        }
        // A task that dies without a word must not pass for the end of the items.
        let lost = || Some(Err(Error::adapter("the task that reads ahead has stopped")));
        let page = std::task::ready!(receiver.poll_recv(context)).unwrap_or_else(lost);
        task.take_if(|_| !matches!(page, Some(Ok(_))));
        Poll::Ready(page)
    });
    Ok(received.boxed())
}

struct AbortOnDrop(tokio::task::JoinHandle<()>);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}
