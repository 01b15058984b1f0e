//! Walking a whole source, one page at a time.

mod detached;
mod iter;
mod stream;

pub use detached::Walk;
pub use iter::{Items, Pages};
pub use stream::{ItemStream, PageStream};

use crate::adapter::AnyAdapter;
use crate::machine::Run;
use crate::{Count, Page, Pager, Request, Result};

/// What every kind of walk shares.
#[derive(Debug)]
pub(crate) enum WalkState {
    Unstarted {
        pager: Pager,
        request: Request,
        shows_pages: bool,
    },
    Under(Box<Run>),
    Ended,
}

impl WalkState {
    pub(crate) fn of_pages(pager: &Pager) -> Self {
        Self::new(pager, true)
    }

    /// Nobody sees the pages, so they need no total.
    fn of_items(pager: &Pager) -> Self {
        Self::new(pager, false)
    }

    fn new(pager: &Pager, shows_pages: bool) -> Self {
        Self::Unstarted {
            pager: pager.clone(),
            request: Request::new(),
            shows_pages,
        }
    }

    fn start_at(&mut self, start: Request) {
        if let Self::Unstarted { request, .. } = self {
            *request = start;
        }
    }

    /// The next page. The walk ends after the last, and after an error.
    pub(crate) async fn next<S: AnyAdapter>(
        &mut self,
        source: &mut S,
    ) -> Result<Option<Page<S::Item>>> {
        let mut run = match std::mem::replace(self, Self::Ended) {
            Self::Ended => return Ok(None),
            Self::Under(run) => run,
            Self::Unstarted {
                pager,
                request,
                shows_pages,
            } => {
                let mut run = Box::new(Run::start(&pager, request)?);
                run.shows_pages = shows_pages;
                if !shows_pages {
                    run.count = Count::None;
                }
                run
            }
        };
        let page = run.page(source).await?;
        if let Some(target) = page.next_target() {
            run.advance(target);
            *self = Self::Under(run);
        }
        Ok((!page.is_out_of_bounds()).then_some(page))
    }
}
