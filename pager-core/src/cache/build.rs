//! Builds an index by hopping from each landmark to the next, which any source that can seek can do.
//! One that can make many hops in one statement does so.

use super::index::Index;
use crate::adapter::{AnyAdapter, seek, skips_exactly};
use crate::sort::{Key, Order, Seek};
use crate::{Error, Result, Window};

/// Past this size an index stops, and deeper pages skip on from its last landmark.
const MOST_BYTES: usize = 8 << 20;

const SAMPLES: usize = 4;

/// Each landmark's whole item is held until its key is read.
const MOST_HOPS: u64 = 4000;

/// After this many single hops in a row, the source is taken to make no others. Each try can cost it a scan.
const MOST_SINGLE_HOPS: u32 = 3;

/// `both_ways` means that pages will also be read backwards from the landmarks.
pub(super) async fn build<S: AnyAdapter>(
    source: &mut S,
    order: &Order,
    every: u64,
    max_items: u64,
    both_ways: bool,
) -> Result<Index> {
    let (mut keys, mut bytes, mut total) = (Vec::<Key>::new(), 0, None);
    let mut single_hops = 0;
    let most = max_items.div_ceil(every);
    while total.is_none() && bytes < MOST_BYTES && (keys.len() as u64) < most {
        let mut hop = Seek::new(order, keys.last().cloned(), Window::new(every - 1, 1));
        if single_hops < MOST_SINGLE_HOPS {
            hop.hops = MOST_HOPS.min(most - keys.len() as u64);
        }
        let found = seek(source, &hop).await?.items;
        single_hops = if found.len() > 1 { 0 } else { single_hops + 1 };
        if found.is_empty() {
            let rest = seek(source, &hop.with_window(Window::new(0, every - 1))).await?;
            total = Some(keys.len() as u64 * every + rest.items.len() as u64);
        }
        for (_, key) in found {
            if bytes < MOST_BYTES {
                bytes += key.bytes.len() + 4;
                keys.push(key);
            }
        }
    }
    for key in keys.iter().step_by(keys.len().div_ceil(SAMPLES).max(1)) {
        let from = Seek::new(order, Some(key.clone()), Window::new(0, 0));
        if !skips_exactly(source, &from).await?
            || (both_ways && !skips_exactly(source, &from.reversed()).await?)
        {
            return Err(inexact(order));
        }
    }
    Index::new(&keys, total, every)
        .ok_or_else(|| Error::adapter("the source changed during the build"))
}

fn inexact(order: &Order) -> Error {
    Error::adapter(format!(
        "the keys of the order {order} do not lead back to their own items"
    ))
}
