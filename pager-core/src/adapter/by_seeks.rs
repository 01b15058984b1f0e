//! Questions that plain seeks can answer, so that every source that seeks has them.
//!
//! Only a source can put two keys in order. Here they are compared for equality alone.

use std::collections::HashSet;

use super::{AnyAdapter, keys, seek, skips_exactly};
use crate::sort::{Found, Key, Seek};
use crate::window::LAST_OFFSET;
use crate::{Error, ErrorKind, Result, Window};

/// How many items beyond a bound are read, in each try to find some that stay put.
const WITNESSES: [u64; 10] = [1, 16, 256, 4096, 4096, 4096, 4096, 4096, 4096, 4096];

/// How many items are read at once, where they cannot be skipped.
const STEP: u64 = 1000;

/// The item that has the unique values of the seek's key, and then any that the source gives with it.
pub(crate) async fn look_up<S: AnyAdapter>(source: &mut S, wanted: Seek) -> Result<Found<S::Item>> {
    let order = wanted.order();
    if order.has_lookup {
        let mut lookup = wanted;
        lookup.is_lookup = true;
        return source.seek(&lookup).await;
    }
    if !order.goes_backward() || !order.terms().all(|term| term.is_unique()) {
        let message = format!("this source cannot look up an item in the order {order}");
        return Err(Error::new(ErrorKind::Config, message));
    }
    // The item is the one that lies between those on each side of its key.
    let one = wanted.with_window(Window::new(0, 1));
    let before = keys(source, &one.clone().by_value().reversed())
        .await?
        .pop();
    let after = keys(source, &one.clone().by_value()).await?.pop();
    let mut found = seek(source, &one.with_after(before)).await?;
    found.items.retain(|(_, key)| Some(key) != after.as_ref());
    Ok(found)
}

/// The key that lies `count` items on from the seek's, or the last. `count` is not 0.
pub(crate) async fn skip<S: AnyAdapter>(
    source: &mut S,
    mut from: Seek,
    mut count: u64,
) -> Result<Option<Key>> {
    if from.order().goes_backward()
        && (from.after().is_none() || skips_exactly(source, &from).await?)
    {
        let hop = from.with_window(Window::new(count.min(LAST_OFFSET) - 1, 1));
        return Ok(match keys(source, &hop).await?.pop() {
            None => keys(source, &from.with_after(None).reversed()).await?.pop(),
            key => key,
        });
    }
    while count > 0 {
        let len = count.min(STEP);
        let mut passed = keys(source, &from.with_window(Window::new(0, len))).await?;
        count = if (passed.len() as u64) < len {
            0
        } else {
            count - len
        };
        let key = passed.pop().or(from.after().cloned());
        from = from.with_after(key);
    }
    Ok(from.after().cloned())
}

/// How many items a seek would find. Its window skips none.
pub(crate) async fn count_seek<S: AnyAdapter>(source: &mut S, wanted: &Seek) -> Result<u64> {
    let most = wanted.window().len();
    if let Some(count) = source.count_seek(wanted).await? {
        return Ok(count.min(most));
    }
    // Strides double until one passes the end, and then halve. Together they skip each item a few times.
    let (mut from, mut count, mut stride, mut is_near) = (wanted.clone(), 0, 1_u64, false);
    while count < most {
        let hop = from.with_window(Window::new(stride - 1, 1));
        match keys(source, &hop).await?.pop() {
            None if stride == 1 => break,
            None => is_near = true,
            key => (from, count) = (from.with_after(key), count + stride),
        }
        stride = if is_near {
            stride.div_ceil(2)
        } else {
            stride.saturating_mul(2)
        };
    }
    Ok(count.min(most))
}

/// What a seek finds up to and with the item at `last`, which may be gone.
///
/// The items beyond `last` are read before the seek and after it. If both reads share an item, the first that the
/// seek found beyond `last` is in one of them, unless it was both added and deleted in between.
pub(crate) async fn seek_until<S: AnyAdapter>(
    source: &mut S,
    wanted: &Seek,
    last: &Key,
) -> Result<Found<S::Item>> {
    if wanted.after() == Some(last) {
        return Ok(Found::new(Vec::new()).with_earlier(true));
    }
    for len in WITNESSES {
        let beyond = (wanted.with_window(Window::new(0, len))).with_after(Some(last.clone()));
        let earlier: HashSet<Key> = keys(source, &beyond).await?.into_iter().collect();
        let mut found = seek(source, wanted).await?;
        if let Some(at) = found.items.iter().position(|(_, key)| key == last) {
            found.items.truncate(at + 1);
            return Ok(found);
        }
        let later: HashSet<Key> = keys(source, &beyond).await?.into_iter().collect();
        let are_all = (earlier.len().max(later.len()) as u64) < len;
        if are_all || !earlier.is_disjoint(&later) {
            let is_within =
                |(_, key): &&(S::Item, Key)| !earlier.contains(key) && !later.contains(key);
            let within = found.items.iter().take_while(is_within).count();
            found.items.truncate(within);
            return Ok(found);
        }
    }
    Err(Error::adapter(
        "the items beyond the range changed too quickly to tell where it ends",
    ))
}
