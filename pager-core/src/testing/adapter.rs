//! The rules that every adapter keeps.

use std::fmt::Debug;

use super::{CheckResult, compare, during};
use crate::adapter::{AnyAdapter, Asynchronous, Synchronous, poll_once};
use crate::sort::{Key, Seek};
use crate::walk::WalkState;
use crate::window::LAST_OFFSET;
use crate::{Adapter, AsyncAdapter, Count, Error, ErrorKind, Pager, Result, Total, Window};

/// Checks that an adapter over `items` loses and repeats none, ends where they end, counts
/// honestly and, if it can, seeks rightly. `make` gives a fresh adapter for each check. A dozen items are enough.
///
/// ```
/// # use pagerkit_core::testing::check_adapter;
/// check_adapter(|| vec![1, 2, 3], &[1, 2, 3])?;
///
/// let error = check_adapter(|| vec![1, 3], &[1, 2, 3]).unwrap_err();
/// assert!(error.to_string().ends_with("it gave 3 where 2 belongs, at offset 1"));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn check_adapter<A>(mut make: impl FnMut() -> A, items: &[A::Item]) -> Result<()>
where
    A: Adapter<Item: PartialEq + Debug>,
{
    poll_once(check(async || Synchronous(make()), items))
}

/// [`check_adapter`], for an async adapter.
///
/// ```
/// # use pagerkit_core::testing::check_async_adapter;
/// # futures::executor::block_on(async {
/// check_async_adapter(async || vec![1, 2, 3], &[1, 2, 3]).await
/// # }).unwrap();
/// ```
pub async fn check_async_adapter<A>(
    mut make: impl AsyncFnMut() -> A,
    items: &[A::Item],
) -> Result<()>
where
    A: AsyncAdapter<Item: PartialEq + Debug>,
{
    check(async || Asynchronous(make().await), items).await
}

async fn check<S>(mut make: impl AsyncFnMut() -> S, items: &[S::Item]) -> Result<()>
where
    S: AnyAdapter<Item: PartialEq + Debug>,
{
    let len = items.len() as u64;
    // A pager sorts before it fetches. If that fails, the last check says so.
    let mut make = async || {
        let mut source = make().await;
        let _ = source.choose_order(None).await;
        source
    };
    let checks = async {
        for window in windows(len) {
            let what = format!("fetching {} from offset {}", window.len(), window.offset());
            during(what, fetch(&mut make().await, window, items)).await?;
        }
        during("counting", count(&mut make().await, len)).await?;
        during("fetching twice", fetch_twice(&mut make().await, items)).await?;
        for size in [1, 2, 3, 7, len.max(1)] {
            // A size that leaves a few dozen pages at most keeps a large source quick.
            let size = size.max(len / 50);
            let what = format!("walking pages of {size}");
            during(what, walk(&mut make().await, size, items)).await?;
        }
        during("seeking", seek(&mut make().await, items)).await?;
        let order = make().await.choose_order(None).await.map_err(failed)?;
        for name in order.iter().flat_map(|order| order.keys().names()) {
            for sort in [name.to_owned(), format!("-{name}")] {
                during(
                    format!("sorting by {sort}"),
                    sorted(&mut make().await, &sort, len),
                )
                .await?;
            }
        }
        Ok(())
    };
    let verdict: CheckResult = checks.await;
    verdict.map_err(|fault| Error::new(ErrorKind::Adapter, fault))
}

/// Plain windows come first, so that the simplest fault is the one reported.
fn windows(len: u64) -> impl Iterator<Item = Window> {
    let near = [0, 1, len / 2, len.saturating_sub(1), len, len + 1];
    // 2^32 wraps to 0 in a 32-bit offset.
    let offsets = near.into_iter().chain([1 << 32, LAST_OFFSET - 1]);
    let sizes = [len + 1, len.max(1), 1, 2, LAST_OFFSET];
    sizes
        .into_iter()
        .flat_map(move |size| offsets.clone().map(move |offset| Window::new(offset, size)))
}

fn failed(error: Error) -> String {
    format!("it failed: {error}")
}

async fn fetch<S>(source: &mut S, window: Window, items: &[S::Item]) -> CheckResult
where
    S: AnyAdapter<Item: PartialEq + Debug>,
{
    let got = source.fetch(window).await.map_err(failed)?;
    if got.len() as u64 > window.len() {
        return Err(format!(
            "it gave {} items, more than it was asked for",
            got.len()
        ));
    }
    compare(&got, window.slice(items), window.offset())
}

async fn count<S: AnyAdapter>(source: &mut S, len: u64) -> CheckResult {
    let mut totals = vec![
        ("exact_len", source.exact_len().map(Total::Exact)),
        (
            "total",
            source.total().await.map_err(failed)?.map(Total::Exact),
        ),
    ];
    for count in [
        Count::Exact,
        Count::Estimated,
        Count::Capped(1),
        Count::Capped(len + 2),
    ] {
        let total = source.total_for(count).await.map_err(failed)?;
        totals.push(("total_for", total));
    }
    for (method, total) in totals {
        let honest = match total {
            Some(Total::Exact(total)) => total == len,
            Some(Total::AtLeast(total)) => total <= len,
            Some(Total::Estimated(_)) | None => true,
        };
        if let (false, Some(total)) = (honest, total) {
            return Err(format!("{method} gave {total}, but there are {len} items"));
        }
    }
    Ok(())
}

/// Going back gives the same items, or says that it cannot. Neither changes the total.
async fn fetch_twice<S>(source: &mut S, items: &[S::Item]) -> CheckResult
where
    S: AnyAdapter<Item: PartialEq + Debug>,
{
    let window = Window::new(0, 2);
    fetch(source, window, items).await?;
    match source.fetch(window).await {
        Err(error) if error.kind() == ErrorKind::CannotRewind => {}
        again => compare(&again.map_err(failed)?, window.slice(items), 0)?,
    }
    count(source, items.len() as u64).await
}

/// Seeks each way that the source can, from the start and from some keys.
async fn seek<S>(source: &mut S, items: &[S::Item]) -> CheckResult
where
    S: AnyAdapter<Item: PartialEq + Debug>,
{
    let Some(order) = source.choose_order(None).await.map_err(failed)? else {
        return Ok(());
    };
    let (len, all) = (items.len(), Window::new(0, items.len() as u64 + 1));
    let keys: Vec<Key> = match source.seek(&Seek::new(&order, None, all)).await {
        Err(error) if error.kind() == ErrorKind::Config => return Ok(()),
        found => found
            .map_err(failed)?
            .items
            .into_iter()
            .map(|(_, key)| key)
            .collect(),
    };
    let some = [0, 1, len / 2, len.saturating_sub(1)]
        .into_iter()
        .filter(|at| *at < len.min(keys.len()));
    for from in [None].into_iter().chain(some.map(Some)) {
        for (window, is_backward) in [all, Window::new(0, 2), Window::new(2, 3)]
            .into_iter()
            .flat_map(|w| [(w, false), (w, true)])
            .filter(|(_, is_backward)| !is_backward || order.goes_backward())
        {
            let seek = Seek::new(&order, from.map(|at| keys[at].clone()), window);
            let (seek, beyond): (Seek, Vec<&S::Item>) = match is_backward {
                true => (
                    seek.reversed(),
                    items[..from.unwrap_or(len)].iter().rev().collect(),
                ),
                false => (seek, items[from.map_or(0, |at| at + 1)..].iter().collect()),
            };
            let found = source.seek(&seek).await.map_err(failed)?;
            let got: Vec<&S::Item> = found.items.iter().map(|(item, _)| item).collect();
            let what = format!(
                "from {:?} in the order {}",
                from.map(|at| &items[at]),
                seek.order()
            );
            compare(&got, window.slice(&beyond), window.offset())
                .map_err(|fault| format!("{what}, {fault}"))?;
            if from.is_some() && found.has_earlier == Some(false) {
                return Err(format!("{what}, it said that no item is earlier"));
            }
        }
    }
    Ok(())
}

/// Numbered pages and cursors must agree on an order that a request chooses.
async fn sorted<S>(source: &mut S, sort: &str, len: u64) -> CheckResult
where
    S: AnyAdapter<Item: PartialEq + Debug>,
{
    let order = match source.choose_order(Some(sort)).await {
        Err(error) if error.kind() == ErrorKind::InvalidRequest => None,
        chosen => chosen.map_err(failed)?,
    };
    let Some(order) = order else {
        return Ok(());
    };
    let all = Window::new(0, len + 1);
    let sought = match source.seek(&Seek::new(&order, None, all)).await {
        Err(error) if error.kind() == ErrorKind::Config => return Ok(()),
        found => found.map_err(failed)?.items,
    };
    let sought = Vec::from_iter(sought.into_iter().map(|(item, _)| item));
    let agreed = fetch(source, all, &sought).await;
    agreed.map_err(|fault| format!("fetch differs from seek: {fault}"))
}

async fn walk<S>(source: &mut S, size: u64, items: &[S::Item]) -> CheckResult
where
    S: AnyAdapter<Item: PartialEq + Debug>,
{
    let mut walk = WalkState::of_pages(&Pager::new(size).map_err(failed)?);
    let mut seen = Vec::new();
    while seen.len() <= items.len()
        && let Some(page) = walk.next(source).await.map_err(failed)?
    {
        seen.extend(page);
    }
    compare(&seen, items, 0)
}
