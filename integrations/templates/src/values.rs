//! A page as a template sees it, but for its items.

use pagerkit_core::{Link, PageInfo, PageLink, Total};
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct PageValues<'a> {
    number: Option<u64>,
    per_page: u64,
    first_item: Option<u64>,
    last_item: Option<u64>,
    is_first: bool,
    is_last: bool,
    prev_number: Option<u64>,
    next_number: Option<u64>,
    has_prev: bool,
    has_next: bool,
    out_of_bounds: bool,
    total: Option<u64>,
    total_kind: Option<&'static str>,
    page_count: Option<u64>,
    first_url: Link<'a>,
    prev_url: Option<Link<'a>>,
    url: Link<'a>,
    next_url: Option<Link<'a>>,
    last_url: Option<Link<'a>>,
    prev_cursor: Option<&'a str>,
    next_cursor: Option<&'a str>,
    start_cursor: Option<&'a str>,
    end_cursor: Option<&'a str>,
    around_index: Option<usize>,
    /// What follows an item's own path, for that page to know the list's sort and filters.
    item_query: String,
    series: Vec<SeriesEntry<'a>>,
    section: Option<&'a str>,
    sections: Vec<SeriesEntry<'a>>,
}

/// A gap has every key too, since a strict engine fails on a missing one.
#[derive(Serialize)]
struct SeriesEntry<'a> {
    is_gap: bool,
    is_current: bool,
    number: Option<u64>,
    url: Option<PageLink<'a>>,
    first_item: Option<u64>,
    last_item: Option<u64>,
    section: Option<&'a str>,
}

impl<'a> PageValues<'a> {
    pub(crate) fn of(page: &'a PageInfo) -> Self {
        Self {
            number: page.number(),
            per_page: page.per_page(),
            first_item: page.first_item(),
            last_item: page.last_item(),
            is_first: page.is_first(),
            is_last: page.is_last(),
            prev_number: page.prev_number(),
            next_number: page.next_number(),
            has_prev: page.has_prev(),
            has_next: page.has_next(),
            out_of_bounds: page.is_out_of_bounds(),
            total: page.total().map(Total::value),
            total_kind: page.total().map(Total::kind),
            page_count: page.page_count(),
            first_url: page.first_link(),
            prev_url: page.prev_link(),
            url: page.self_link(),
            next_url: page.next_link(),
            last_url: page.last_link(),
            prev_cursor: page.prev_cursor(),
            next_cursor: page.next_cursor(),
            start_cursor: page.start_cursor(),
            end_cursor: page.end_cursor(),
            around_index: page.around_index(),
            item_query: page
                .item_url("/")
                .split_once('?')
                .map_or_else(String::new, |(_, query)| format!("?{query}")),
            series: page.series().into_iter().map(SeriesEntry::of).collect(),
            section: page.section(),
            sections: page.sections().map(Some).map(SeriesEntry::of).collect(),
        }
    }
}

impl<'a> SeriesEntry<'a> {
    fn of(link: Option<PageLink<'a>>) -> Self {
        Self {
            is_gap: link.is_none(),
            is_current: link.is_some_and(|link| link.is_current()),
            number: link.map(|link| link.number()),
            url: link,
            first_item: link.and_then(|link| link.first_item()),
            last_item: link.and_then(|link| link.last_item()),
            section: link.and_then(|link| link.section()),
        }
    }
}
