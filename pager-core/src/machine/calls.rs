//! Calls to an adapter, held to its contract.

use super::Source;
#[cfg(feature = "cursor")]
use crate::sort::{Found, Seek};
use crate::{Error, ErrorKind, Result, Window};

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
    found.items = within_window(found.items, seek.window())?;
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
