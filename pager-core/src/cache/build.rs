//! Builds an index by hopping from each landmark to the next, which any source that can seek can do.

use super::index::Index;
use crate::machine::{Source, seek};
use crate::sort::{Key, Order, Seek};
use crate::{Error, Result, Window};

/// Past this size an index stops, and deeper pages skip on from its last landmark.
const MOST_BYTES: usize = 8 << 20;

const SAMPLES: usize = 4;

pub(super) async fn build<S: Source>(
    source: &mut S,
    order: &Order,
    every: u64,
    max_items: u64,
) -> Result<Index> {
    let (mut keys, mut bytes, mut total) = (Vec::<Key>::new(), 0, None);
    while total.is_none()
        && bytes < MOST_BYTES
        && (keys.len() as u64).saturating_mul(every) < max_items
    {
        match keys_after(source, order, keys.last(), Window::new(every - 1, 1))
            .await?
            .pop()
        {
            Some(key) => {
                bytes += key.bytes.len() + 4;
                keys.push(key);
            }
            None => {
                let rest =
                    keys_after(source, order, keys.last(), Window::new(0, every - 1)).await?;
                total = Some(keys.len() as u64 * every + rest.len() as u64);
            }
        }
    }
    // An adapter can make up for an inexact key only when it skips nothing.
    for key in keys.iter().step_by(keys.len().div_ceil(SAMPLES).max(1)) {
        let stepped = keys_after(source, order, Some(key), Window::new(0, 2)).await?;
        let skipped = keys_after(source, order, Some(key), Window::new(1, 1)).await?;
        if stepped.get(1) != skipped.first() {
            return Err(inexact(order));
        }
    }
    Index::new(&keys, total, every)
        .ok_or_else(|| Error::adapter("the source changed during the build"))
}

async fn keys_after<S: Source>(
    source: &mut S,
    order: &Order,
    key: Option<&Key>,
    window: Window,
) -> Result<Vec<Key>> {
    let found = seek(source, &Seek::new(order, key.cloned(), window)).await?;
    Ok(found.items.into_iter().map(|(_, key)| key).collect())
}

fn inexact(order: &Order) -> Error {
    Error::adapter(format!(
        "the keys of the order {order} do not lead back to their own items"
    ))
}
