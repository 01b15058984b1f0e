//! Calls to an adapter, held to its contract.

use super::AnyAdapter;
#[cfg(feature = "cursor")]
use crate::sort::{Found, Key, KeyError, Seek};
#[cfg(feature = "cursor")]
use crate::{Error, ErrorKind};
use crate::{Result, Window};

/// How sure a page's offset is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum OffsetCertainty {
    Certain,
    /// The page was reached from a landmark, which agreed with the items but may have moved.
    #[cfg_attr(
        not(feature = "landmarks"),
        expect(dead_code, reason = "there are none")
    )]
    ByLandmark,
    /// It is the word of a bookmark, an earlier total, or a landmark that nothing checks.
    Believed,
}

/// The items of a window, however they were reached.
pub(crate) struct Fetched<T> {
    pub(crate) items: Vec<T>,
    pub(crate) position: OffsetCertainty,
    /// Only with bookmarks.
    #[cfg(feature = "cursor")]
    pub(crate) keys: Vec<Key>,
    #[cfg(feature = "cursor")]
    pub(crate) snapshot: Option<std::sync::Arc<[u8]>>,
}

impl<T> Fetched<T> {
    pub(crate) fn new(items: Vec<T>, position: OffsetCertainty) -> Self {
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

pub(crate) async fn fetch<S: AnyAdapter>(source: &mut S, window: Window) -> Result<Vec<S::Item>> {
    if window.is_empty() {
        return Ok(Vec::new());
    }
    window.check_fetched(source.fetch(window).await?)
}

pub(crate) fn put_back<S: AnyAdapter>(source: &mut S, unused: Vec<S::Item>) {
    if !unused.is_empty() {
        source.put_back(unused);
    }
}

#[cfg(feature = "cursor")]
pub(crate) async fn seek<S: AnyAdapter>(source: &mut S, seek: &Seek) -> Result<Found<S::Item>> {
    checked(seek, source.seek(seek).await?)
}

#[cfg(feature = "cursor")]
pub(crate) fn checked<T>(seek: &Seek, mut found: Found<T>) -> Result<Found<T>> {
    let most = seek.window().len().saturating_mul(seek.hops());
    found.items = Window::new(0, most).check_fetched(found.items)?;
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
        return Err(Error::new(ErrorKind::Adapter, message).with_source(KeyError::NotUnique));
    }
    Ok(found)
}

/// The keys of the items that a seek finds.
#[cfg(feature = "cursor")]
pub(crate) async fn keys<S: AnyAdapter>(source: &mut S, wanted: &Seek) -> Result<Vec<Key>> {
    let found = seek(source, wanted).await?;
    Ok(found.items.into_iter().map(|(_, key)| key).collect())
}

/// Whether a skip from the seek's key lands where steps do. An adapter can make up for an inexact
/// key, such as an `f32` from SQLite, only when it skips nothing.
#[cfg(feature = "cursor")]
pub(crate) async fn skips_exactly<S: AnyAdapter>(source: &mut S, from: &Seek) -> Result<bool> {
    let key_at =
        |found: Found<S::Item>, at: usize| found.items.into_iter().nth(at).map(|(_, key)| key);
    let stepped = key_at(seek(source, &from.with_window(Window::new(0, 2))).await?, 1);
    let skipped = key_at(seek(source, &from.with_window(Window::new(1, 1))).await?, 0);
    Ok(stepped == skipped)
}
