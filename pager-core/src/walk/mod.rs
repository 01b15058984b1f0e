//! Walking a whole source, one page at a time, as an export or a batch job does.
//!
//! Start at [`Pager::pages`](crate::Pager::pages) or [`Pager::items`](crate::Pager::items), or for an async source at
//! [`Pager::page_stream`](crate::Pager::page_stream). If the job needs the source's connection between pages, use
//! [`Pager::walk`](crate::Pager::walk).
//!
//! ```
//! # use pagerkit_core::Pager;
//! let mut batches = Vec::new();
//! for page in Pager::new(2)?.pages(vec!["Ann", "Bo", "Cy"]) {
//!     batches.push(page?.items().join(", "));
//! }
//! assert_eq!(batches, ["Ann, Bo", "Cy"]);
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

mod detached;
#[cfg(feature = "cursor")]
mod follow;
mod iter;
#[cfg(feature = "cursor")]
mod split;
mod stream;

pub use detached::Walk;
#[cfg(feature = "cursor")]
pub use follow::Follow;
pub use iter::{Items, Pages};
#[cfg(feature = "cursor")]
pub use split::KeyRange;
pub use stream::{ItemStream, PageStream};

use crate::adapter::AnyAdapter;
use crate::machine::Run;
use crate::{Count, Page, Pager, Request, Result};

/// What every kind of walk shares.
#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "a walk has just one")]
pub(crate) enum WalkState {
    Unstarted {
        pager: Pager,
        request: Request,
        shows_pages: bool,
        #[cfg(feature = "cursor")]
        follow: Option<Follow>,
    },
    Under(Box<Run>),
    #[cfg(feature = "cursor")]
    Following(Box<follow::Follower>),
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
            #[cfg(feature = "cursor")]
            follow: None,
        }
    }

    fn start_at(&mut self, start: Request) {
        if let Self::Unstarted { request, .. } = self {
            *request = start;
        }
    }

    #[cfg(feature = "cursor")]
    fn follow(&mut self, how: Follow) {
        if let Self::Unstarted { follow, .. } = self {
            *follow = Some(how);
        }
    }

    #[cfg(feature = "cursor")]
    async fn follow_on<S: AnyAdapter>(
        &mut self,
        mut follower: Box<follow::Follower>,
        source: &mut S,
    ) -> Result<Option<Page<S::Item>>> {
        let page = follower.next(source).await?;
        *self = Self::Following(follower);
        Ok(Some(page))
    }

    /// The next page. The walk ends after the last, and after an error.
    pub(crate) async fn next<S: AnyAdapter>(
        &mut self,
        source: &mut S,
    ) -> Result<Option<Page<S::Item>>> {
        let mut run = match std::mem::replace(self, Self::Ended) {
            Self::Ended => return Ok(None),
            Self::Under(run) => run,
            #[cfg(feature = "cursor")]
            Self::Following(follower) => return self.follow_on(follower, source).await,
            Self::Unstarted {
                pager,
                request,
                shows_pages,
                #[cfg(feature = "cursor")]
                follow,
            } => {
                let mut run = Box::new(Run::start(&pager, request)?);
                run.shows_pages = shows_pages;
                if !shows_pages {
                    run.count = Count::None;
                }
                #[cfg(feature = "cursor")]
                if let Some(follow) = follow {
                    let follower = follow::Follower::start(*run, follow, source).await?;
                    return self.follow_on(Box::new(follower), source).await;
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
