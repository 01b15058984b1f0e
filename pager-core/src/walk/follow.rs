//! A walk that waits at the end of its source for more.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::adapter::AnyAdapter;
use crate::machine::Run;
use crate::sort::Key;
use crate::{Page, Result};

/// How a walk follows its source for new items. Give it to a walk's `following`.
///
/// The pager must have cursors, and the order must put new items last. The walk gives no empty page, and ends only
/// after an error. To resume it, keep each page's [`end_cursor`](crate::PageInfo::end_cursor).
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Follow {
    interval: Duration,
    hold: Duration,
}

impl Follow {
    /// Waits this long whenever there is nothing more. A sync walk blocks its thread.
    pub fn every(interval: Duration) -> Self {
        let hold = Duration::ZERO;
        Self { interval, hold }
    }

    /// Gives an item only once it, or a later one, has been seen for this long. Even the first page waits.
    ///
    /// Without it, a row is missed if its transaction commits after one that has a later key. With it, that
    /// happens only if the row commits more than this long after it took its key.
    pub fn holding_back(mut self, hold: Duration) -> Self {
        self.hold = hold;
        self
    }
}

#[derive(Debug)]
pub(crate) struct Follower {
    run: Run,
    follow: Follow,
    /// The source's last key at each look that is not old enough yet.
    seen: VecDeque<(Instant, Key)>,
    is_at_end: bool,
}

impl Follower {
    pub(super) async fn start<S: AnyAdapter>(
        mut run: Run,
        follow: Follow,
        source: &mut S,
    ) -> Result<Self> {
        run.open_to_follow(source).await?;
        let mut follower = Self {
            run,
            follow,
            seen: VecDeque::new(),
            is_at_end: false,
        };
        follower.is_at_end = !follower.may_have_more(source).await?;
        Ok(follower)
    }

    pub(super) async fn next<S: AnyAdapter>(&mut self, source: &mut S) -> Result<Page<S::Item>> {
        loop {
            while self.is_at_end {
                match S::IS_ASYNC {
                    true => futures_timer::Delay::new(self.follow.interval).await,
                    false => std::thread::sleep(self.follow.interval),
                }
                self.run.refresh(source).await?;
                self.is_at_end = !self.may_have_more(source).await?;
            }
            let page = self.run.page(source).await?;
            self.is_at_end = !page.has_next();
            if !page.is_empty() {
                return Ok(page);
            }
        }
    }

    /// Moves the horizon on to the latest key that is old enough. It goes by no clock but this one's.
    async fn may_have_more<S: AnyAdapter>(&mut self, source: &mut S) -> Result<bool> {
        if self.follow.hold.is_zero() {
            return Ok(true);
        }
        if let Some(last) = self.run.last_key(source).await? {
            let known = self
                .seen
                .back()
                .map(|(_, key)| key)
                .or(self.run.horizon.as_ref());
            if known != Some(&last) {
                self.seen.push_back((Instant::now(), last));
            }
        }
        let ripe = self
            .seen
            .partition_point(|(at, _)| at.elapsed() >= self.follow.hold);
        if let Some((_, key)) = self.seen.drain(..ripe).next_back() {
            self.run.horizon = Some(key);
        }
        Ok(ripe > 0)
    }
}
