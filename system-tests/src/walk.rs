//! The walks that every source that can seek must pass.

use std::collections::BTreeSet;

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

/// A pager with bookmarks.
pub fn bookmarks(per_page: u64) -> Pager {
    let builder = Pager::builder().bookmarks(true);
    builder.per_page(per_page).build().unwrap()
}

/// A source whose rows can be written to between pages.
pub trait Written {
    /// The ids on the page at `url`.
    fn page(&mut self, url: &str) -> Page<i32>;
    /// Adds a row.
    fn insert(&mut self, id: i32);
    /// Takes a row away.
    fn delete(&mut self, id: i32);
}

/// Fills an empty source, then follows `next` from the first page and `prev` from the last, with
/// seeded writes between pages. No row may come twice, and each that stayed must come.
pub fn under_writes(url: &str, source: &mut impl Written) {
    let mut present = BTreeSet::from_iter((0..90).step_by(2));
    present.iter().for_each(|id| source.insert(*id));
    let mut draws = std::iter::successors(Some(7), |draw| Some(draw * 75 % 65_537));
    for is_backward in [false, true] {
        let (mut stayed, mut seen) = (present.clone(), BTreeSet::new());
        let mut page = source.page(url);
        if is_backward {
            page = source.page(&page.last_link().unwrap().url());
        }
        loop {
            assert!(
                page.iter().all(|id| seen.insert(*id)),
                "{page:?} repeats a row"
            );
            let link = if is_backward {
                page.prev_link()
            } else {
                page.next_link()
            };
            let Some(link) = link.map(|link| link.url()) else {
                break;
            };
            // One write hits the row that the bookmark names.
            let edge = if is_backward {
                page.items().first()
            } else {
                page.items().last()
            };
            for id in draws
                .by_ref()
                .take(3)
                .map(|draw| draw % 90)
                .chain(edge.copied())
            {
                stayed.remove(&id);
                if present.remove(&id) {
                    source.delete(id);
                } else {
                    present.insert(id);
                    source.insert(id);
                }
            }
            page = source.page(&link);
        }
        assert!(
            !stayed.is_empty() && stayed.is_subset(&seen),
            "a row was lost"
        );
    }
    present.into_iter().for_each(|id| source.delete(id));
}
