//! How each method takes each step.

use std::time::Duration;

use anyhow::Context;
use pagerkit::cache::{Cache, Landmarks};
use pagerkit::{PageInfo, Pager, PagingKind, Request};

use super::{Step, Visitor};
use crate::case::{Case, Method, PER_PAGE};
use crate::ours::Ours;
use crate::peers::Peers;
use crate::table::Item;

/// How many places in the middle a cursor or a seek can start from.
const PLACES: u64 = 499;

pub(super) struct Site<'a> {
    ours: &'a mut dyn Ours,
    peers: Option<&'a Peers>,
    case: Case,
    bookmarks: Pager,
    landmarks: Pager,
    cursors: Pager,
    /// A row, and the URL of the cursor page after it.
    places: Vec<(Item, String)>,
    /// The link that the visitor will follow next, and the number of its page.
    link: String,
    number: u64,
    draws: u64,
}

impl<'a> Site<'a> {
    pub(super) fn open(
        ours: &'a mut dyn Ours,
        peers: Option<&'a Peers>,
        case: Case,
    ) -> anyhow::Result<Self> {
        let cursors = Pager::builder().paging(PagingKind::Cursor).build()?;
        let (fifth, mut places) = (case.last_page() * PER_PAGE / 5, Vec::new());
        let (mut url, mut len) = (format!("/items?sort={}", case.key), fifth * 2);
        for _ in 0..PLACES {
            let page = ours.page(&cursors, case, Request::from(url).per_page(len))?;
            (url, len) = (page.next_link().context("no page")?.url(), fifth / PLACES);
            places.push((page.items().last().context("no row")?.clone(), url.clone()));
        }
        let bookmarks = Pager::builder().bookmarks(true);
        let cache = Cache::new().max_age(Duration::from_secs(300));
        Ok(Self {
            landmarks: bookmarks
                .clone()
                .with(Landmarks::new())
                .with(cache)
                .build()?,
            bookmarks: bookmarks.build()?,
            link: String::new(),
            number: 1,
            draws: 0,
            ours,
            peers,
            case,
            cursors,
            places,
        })
    }

    pub(super) fn has_peers(&self) -> bool {
        self.peers.is_some()
    }

    pub(super) fn warm(&mut self) -> anyhow::Result<()> {
        self.ours
            .warm(&self.landmarks, self.case, scoped(&self.start()))
    }

    /// The rows of a step. A pager also writes the link for the step that follows.
    pub(super) fn take(
        &mut self,
        visitor: Visitor,
        step: Step,
        following: Option<Step>,
        before: &[Item],
    ) -> anyhow::Result<Vec<Item>> {
        let pages = self.case.last_page();
        self.draws += u64::from(step == Step::Typed);
        self.number = match step {
            Step::First => 1,
            Step::Series => self.number + 2,
            Step::Last => pages,
            Step::Previous => self.number - 1,
            Step::Typed => pages * 2 / 5 + self.draws * 7919 % (pages / 5),
            _ => self.number + 1,
        };
        let (row, cursor_url) = &self.places[(self.draws * 193 % PLACES) as usize];
        let pager = match visitor {
            Visitor::SeaOrm => {
                let peers = self.peers.context("no peers")?;
                return peers.serve(Method::SeaOrm, self.case, self.number);
            }
            Visitor::Seek => {
                return match step {
                    Step::First => self.ours.seek(self.case, None, false),
                    Step::Last => self.ours.seek(self.case, None, true),
                    Step::Previous => self.ours.seek(self.case, before.first(), true),
                    Step::Typed => self.ours.seek(self.case, Some(row), false),
                    _ => self.ours.seek(self.case, before.last(), false),
                };
            }
            Visitor::Bookmarks => &self.bookmarks,
            Visitor::Landmarks => &self.landmarks,
            Visitor::Cursors => &self.cursors,
        };
        let request = match step {
            Step::First => scoped(&self.start()),
            Step::Typed if visitor == Visitor::Cursors => scoped(cursor_url),
            Step::Typed => scoped(&format!("{}&page={}", self.start(), self.number)),
            _ => scoped(&self.link),
        };
        let page = self.ours.page(pager, self.case, request)?;
        self.link = link_for(following, &page).context("no link")?;
        Ok(page.into_items())
    }

    fn start(&self) -> String {
        format!("/items?sort={}", self.case.key)
    }
}

/// With the same scope, one pager can follow the other's links.
fn scoped(url: &str) -> Request {
    Request::from(url).scope("benchmark")
}

fn link_for(step: Option<Step>, page: &PageInfo) -> Option<String> {
    let link = match (step, page.number()) {
        (Some(Step::Series), Some(number)) => page.link(number + 2).into(),
        (Some(Step::Last), _) => page.last_link()?,
        (Some(Step::Previous | Step::Typed), _) => page.prev_link()?,
        _ => page.next_link()?,
    };
    Some(link.url())
}
