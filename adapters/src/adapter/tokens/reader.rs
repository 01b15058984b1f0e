//! Reads batches by offset or by key. A key is a token, and how many items to pass from there.

use pagerkit_core::sort::{Found, Key, Order, Seek, SortKeys};
use pagerkit_core::{Error, ErrorKind, Result, Window};

use crate::adapter::read_once::ReadOnce;

/// An API that gives new tokens for ever, and no items, must not hold a request for ever.
const MOST_EMPTY_BATCHES: u32 = 10_000;

type Batch<T> = (Vec<T>, Option<String>);

/// The API's own order is the only one, so a `sort` parameter is left to the application.
pub(super) fn order() -> Result<Order> {
    SortKeys::new()
        .unique("position")
        .forward_only()
        .order(None)
}

/// Where the next batch is to be had.
#[derive(Default)]
struct BatchPosition {
    token: Option<String>,
    has_ended: bool,
    empty_batches: u32,
    batches: u64,
    /// The token sent for the latest batch whose number is a power of two. Any cycle comes back to one.
    milestone: Option<String>,
}

impl BatchPosition {
    async fn next<T, Fetch>(
        &mut self,
        fetch: impl FnOnce(Option<String>) -> Fetch,
    ) -> Result<Vec<T>>
    where
        Fetch: Future<Output = Result<Batch<T>>>,
    {
        let (items, next) = fetch(self.token.clone()).await?;
        let next = next.filter(|token| !token.is_empty());
        self.batches += 1;
        if self.batches.is_power_of_two() {
            self.milestone = self.token.clone();
        }
        if next.is_some() && (next == self.token || next == self.milestone) {
            return Err(Error::adapter(
                "the API gave back a token that it was sent, so it would never end",
            ));
        }
        self.empty_batches = if items.is_empty() {
            self.empty_batches + 1
        } else {
            0
        };
        if self.empty_batches > MOST_EMPTY_BATCHES {
            return Err(Error::adapter(format!(
                "the API gave more than {MOST_EMPTY_BATCHES} empty batches in a row"
            )));
        }
        (self.has_ended, self.token) = (next.is_none(), next);
        Ok(items)
    }
}

/// Keeps its place, so that a walk by page number fetches each batch once.
pub(super) struct BatchReader<T> {
    position: BatchPosition,
    items: ReadOnce<T>,
}

impl<T> BatchReader<T> {
    pub(super) fn new() -> Self {
        Self {
            position: BatchPosition::default(),
            items: ReadOnce::new(),
        }
    }

    pub(super) async fn fetch<Fetch>(
        &mut self,
        mut fetch: impl FnMut(Option<String>) -> Fetch,
        window: Window,
    ) -> Result<Vec<T>>
    where
        Fetch: Future<Output = Result<Batch<T>>>,
    {
        if self.items.seek(window).is_err() {
            *self = Self::new();
        }
        while self.items.wants_more(window) {
            for item in self.position.next(&mut fetch).await? {
                self.items.accept(window, Some(item));
            }
            if self.position.has_ended {
                self.items.accept(window, None);
            }
        }
        Ok(self.items.take(window))
    }

    pub(super) fn total(&self) -> Option<u64> {
        self.items.total()
    }

    pub(super) fn put_back(&mut self, unused: Vec<T>) {
        self.items.put_back(unused);
    }
}

pub(super) async fn seek<T, Fetch>(
    mut fetch: impl FnMut(Option<String>) -> Fetch,
    seek: &Seek,
) -> Result<Found<T>>
where
    Fetch: Future<Output = Result<Batch<T>>>,
{
    if seek.is_backward() {
        return Err(Error::new(
            ErrorKind::Config,
            "an API that is paged by tokens can be read only forwards",
        ));
    }
    let (token, mut passed): (Option<String>, u64) = match seek.after() {
        Some(key) => key.get(0)?,
        None => (None, 0),
    };
    let mut position = BatchPosition {
        token,
        ..BatchPosition::default()
    };
    let (window, mut seen, mut found) = (seek.window(), 0, Vec::new());
    while seen < window.end() && !position.has_ended {
        let token = position.token.clone();
        let batch = position.next(&mut fetch).await?;
        let len = batch.len() as u64;
        for (item, number) in batch
            .into_iter()
            .zip(1..)
            .filter(|(_, number)| *number > passed)
        {
            if (window.offset()..window.end()).contains(&seen) {
                let mut key = Key::new();
                // After a batch's last item, the next batch is the place to start.
                key.push(&match number == len && !position.has_ended {
                    true => (&position.token, 0),
                    false => (&token, number),
                })?;
                found.push((item, key));
            }
            seen += 1;
        }
        // An API may cut the same items into shorter batches this time.
        passed = passed.saturating_sub(len);
    }
    Ok(Found::new(found).with_earlier(seek.after().is_some()))
}
