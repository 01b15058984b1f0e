//! Calls to an adapter, held to its contract.

use super::{Position, Source};
#[cfg(feature = "cursor")]
use crate::sort::{Found, Key, Seek};
use crate::{Error, ErrorKind, Result, Window};

/// The items of a window, however they were reached.
pub(super) struct Fetched<T> {
    pub(super) items: Vec<T>,
    pub(super) position: Position,
    /// Only with bookmarks.
    #[cfg(feature = "cursor")]
    pub(super) keys: Vec<Key>,
    #[cfg(feature = "cursor")]
    pub(super) snapshot: Option<std::sync::Arc<[u8]>>,
}

impl<T> Fetched<T> {
    pub(super) fn new(items: Vec<T>, position: Position) -> Self {
        Self {
            items,
            position,
            #[cfg(feature = "cursor")]
            keys: Vec::new(),
            #[cfg(feature = "cursor")]
            snapshot: None,
        }
    }
}

pub(crate) async fn fetch<S: Source>(source: &mut S, window: Window) -> Result<Vec<S::Item>> {
    if window.is_empty() {
        return Ok(Vec::new());
    }
    within_window(source.fetch(window).await?, window)
}

/// Passes on what an adapter fetched, unless it is more than was asked for.
pub fn within_window<T>(items: Vec<T>, window: Window) -> Result<Vec<T>> {
    let (given, asked) = (items.len() as u64, window.len());
    if given > asked {
        let message = format!("the adapter returned {given} items for a window of {asked}");
        return Err(Error::new(ErrorKind::Adapter, message));
    }
    Ok(items)
}

pub(super) fn put_back<S: Source>(source: &mut S, unused: Vec<S::Item>) {
    if !unused.is_empty() {
        source.put_back(unused);
    }
}

#[cfg(feature = "cursor")]
pub(crate) async fn seek<S: Source>(source: &mut S, seek: &Seek) -> Result<Found<S::Item>> {
    let mut found = source.seek(seek).await?;
    let most = seek.window().len().saturating_mul(seek.hops());
    found.items = within_window(found.items, Window::new(0, most))?;
    let keys = seek
        .after()
        .into_iter()
        .chain(found.items.iter().map(|(_, key)| key));
    if keys
        .clone()
        .zip(keys.skip(1))
        .any(|(one, next)| one == next)
    {
        let message = format!(
            "two items have the same unique key in the order {}, as a join can cause",
            seek.order()
        );
        return Err(Error::new(ErrorKind::Adapter, message));
    }
    Ok(found)
}

/// Whether a skip from the seek's key lands where steps do. An adapter can make up for an inexact
/// key, such as an `f32` from SQLite, only when it skips nothing.
#[cfg(feature = "cursor")]
pub(crate) async fn skips_exactly<S: Source>(source: &mut S, from: &Seek) -> Result<bool> {
    let key_at =
        |found: Found<S::Item>, at: usize| found.items.into_iter().nth(at).map(|(_, key)| key);
    let stepped = key_at(seek(source, &from.with_window(Window::new(0, 2))).await?, 1);
    let skipped = key_at(seek(source, &from.with_window(Window::new(1, 1))).await?, 0);
    Ok(stepped == skipped)
}
