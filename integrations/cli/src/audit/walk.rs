//! Following links in one direction.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use url::Url;

use super::client::Client;
use super::page::{FetchedPage, ItemKey, Paths};
use crate::progress::progress;

/// Some APIs link onwards for ever, and others give a few empty pages before more items.
const MOST_EMPTY: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

pub(super) struct Walk {
    pub(super) direction: Direction,
    /// In the order that they were read.
    pub(super) pages: Vec<FetchedPage>,
    pub(super) end: End,
    /// Whether items come before the first page.
    pub(super) starts_midway: bool,
}

pub(super) enum End {
    /// The last page has no link onwards, or only empty ones follow it.
    Reached,
    PageLimit,
    /// The last page leads to the one with this number.
    Loop(usize),
    Failed(String),
}

impl Direction {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Forward => "forward",
            Self::Backward => "backward",
        }
    }
}

impl Walk {
    pub(super) fn along(
        client: &mut Client,
        paths: &mut Paths,
        mut url: Url,
        direction: Direction,
        most: usize,
    ) -> Self {
        let bar = progress("{prefix} {bar:30} {human_pos} of {human_len} pages")
            .with_prefix(direction.name());
        bar.set_length(most as u64);
        let (mut pages, mut by_items, hasher) = (
            Vec::<FetchedPage>::new(),
            HashMap::new(),
            RandomState::new(),
        );
        let end = loop {
            let is_first = pages.is_empty() && direction == Direction::Forward;
            let page = match client
                .get(&url)
                .and_then(|response| paths.read(&response, is_first))
            {
                Ok(page) => page,
                Err(cause) => break End::Failed(format!("{}: {cause}", client.shown(&url))),
            };
            // Only the items show a loop: a token can be new each time, and a scroll has one link for every page.
            let number = pages.len() + 1;
            let same = (!page.items.is_empty()).then(|| {
                *by_items
                    .entry(hasher.hash_one(&page.items))
                    .or_insert(number)
            });
            if let Some(earlier) = same.filter(|earlier| *earlier < number) {
                break End::Loop(earlier);
            }
            if let Some(total) = page.total.filter(|_| number == 1 && !page.items.is_empty()) {
                bar.set_length(total.div_ceil(page.items.len() as u64).min(most as u64));
            }
            bar.inc(1);
            let onward = if direction == Direction::Forward {
                page.next.clone()
            } else {
                page.prev.clone()
            };
            pages.push(page);
            let empty = pages
                .iter()
                .rev()
                .take_while(|page| page.items.is_empty())
                .count();
            url = match onward {
                None => break End::Reached,
                Some(_) if empty == MOST_EMPTY => {
                    pages.truncate((number - empty).max(1));
                    break End::Reached;
                }
                Some(_) if number == most => break End::PageLimit,
                Some(url) => url,
            };
        };
        // Many APIs give even their first page a link back, to itself or to nothing.
        let first = pages.first().filter(|_| direction == Direction::Forward);
        let before = first.and_then(|first| {
            paths
                .read(&client.get(first.prev.as_ref()?).ok()?, false)
                .ok()
        });
        let starts_midway =
            before.is_some_and(|before| !before.items.is_empty() && before.items != pages[0].items);
        Self {
            direction,
            pages,
            end,
            starts_midway,
        }
    }

    /// Where a backward walk starts, if there are links for one. The last link is tried too, where the walk got there.
    pub(super) fn way_back(&self) -> Option<Url> {
        let (first, last) = (self.pages.first()?, self.pages.last()?);
        let has_links = self.pages.len() > 1 && self.pages.iter().any(|page| page.prev.is_some());
        match self.end {
            End::Reached if has_links => {
                Some(first.last.clone().unwrap_or_else(|| last.url.clone()))
            }
            End::PageLimit if has_links => Some(last.url.clone()),
            _ => None,
        }
    }

    /// The items in the list's own order.
    pub(super) fn items(&self) -> Vec<&ItemKey> {
        let mut pages = Vec::from_iter(&self.pages);
        if self.direction == Direction::Backward {
            pages.reverse();
        }
        pages.into_iter().flat_map(|page| &page.items).collect()
    }
}
