//! Breaks that depend on the page size, which a request can change.

use std::sync::{Mutex, PoisonError};

use super::Layout;
use super::breaks::PageBreaks;

/// Keeps the breaks of the latest page size, since one call asks for many spans.
#[derive(Default)]
pub(super) struct PerSize(Mutex<(u64, PageBreaks)>);

impl PerSize {
    pub(super) fn with<T>(
        &self,
        layout: &Layout,
        make: impl FnOnce(u64) -> PageBreaks,
        read: impl FnOnce(&PageBreaks) -> T,
    ) -> T {
        let mut latest = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if latest.0 != layout.per_page() {
            *latest = (layout.per_page(), make(layout.per_page()));
        }
        read(&latest.1)
    }
}

impl Clone for PerSize {
    fn clone(&self) -> Self {
        Self::default()
    }
}
