//! The walk that every source that can seek must pass.

use pagerkit::{Page, Pager, PagingKind};

/// A cursor pager.
pub fn cursors(per_page: u64) -> Pager {
    Pager::builder()
        .paging(PagingKind::Cursor)
        .per_page(per_page)
        .build()
        .unwrap()
}

/// Follows `next` from the first page and `prev` from the last, and gives what both found.
pub fn both_ways<T: PartialEq + std::fmt::Debug>(
    url: &str,
    mut get: impl FnMut(&str) -> Page<T>,
) -> Vec<T> {
    let first = get(url);
    let mut backwards = vec![get(&first.last_link().unwrap().url())];
    let mut forwards = vec![first];
    while let Some(next) = forwards.last().unwrap().next_link().map(|link| link.url()) {
        forwards.push(get(&next));
        assert!(forwards.len() < 4000 && forwards.last().unwrap().has_prev());
    }
    while let Some(prev) = backwards.last().unwrap().prev_link().map(|link| link.url()) {
        backwards.push(get(&prev));
        assert!(backwards.len() < 4000 && backwards.last().unwrap().has_next());
    }
    let forwards: Vec<T> = forwards.into_iter().flatten().collect();
    assert_eq!(
        Vec::from_iter(backwards.into_iter().rev().flatten()),
        forwards
    );
    forwards
}
