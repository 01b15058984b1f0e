//! Remembers that the store failed, so that landmarks from before the failure are not used again.
//!
//! Landmarks lose no row because each page that covers one checks it. Pages served while the store
//! is down skip that check. So when it is back, each scope is invalidated once before it is read.

use std::collections::HashSet;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

#[derive(Debug, Default)]
pub(super) struct Outage(Mutex<Option<Failure>>);

#[derive(Debug)]
struct Failure {
    at: Instant,
    /// The scopes that have been invalidated since.
    renewed: HashSet<String>,
}

impl Outage {
    pub(super) fn note_failure(&self) {
        *self.latest() = Some(Failure {
            at: Instant::now(),
            renewed: HashSet::new(),
        });
    }

    /// The time of the latest failure, if the scope may still have an index from before it.
    pub(super) fn pending_failure(&self, scope: &str, max_age: Duration) -> Option<Instant> {
        let mut latest = self.latest();
        latest.take_if(|failure| failure.at.elapsed() > max_age);
        latest
            .as_ref()
            .filter(|failure| !failure.renewed.contains(scope))
            .map(|failure| failure.at)
    }

    pub(super) fn note_renewal(&self, scope: &str, failed_at: Instant) {
        if let Some(failure) = self
            .latest()
            .as_mut()
            .filter(|failure| failure.at == failed_at)
        {
            failure.renewed.insert(scope.to_owned());
        }
    }

    fn latest(&self) -> MutexGuard<'_, Option<Failure>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
