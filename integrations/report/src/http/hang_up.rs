//! Notices that a client has left: its server drops our future, or the body that is being sent.

use tokio::runtime::Handle;

use crate::Source;
use crate::sql::Cancellation;

/// Dropping it cancels the request's statement, if one is still running.
#[derive(Debug)]
pub(super) struct CancelOnDrop {
    pub(super) cancellation: Cancellation,
    source: Source,
    runtime: Handle,
}

impl CancelOnDrop {
    pub(super) fn new(source: &Source) -> Self {
        Self {
            cancellation: Cancellation::default(),
            source: source.clone(),
            runtime: Handle::current(),
        }
    }
}

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        if !self.cancellation.ask() {
            return;
        }
        let (source, cancellation) = (self.source.clone(), self.cancellation.clone());
        self.runtime.spawn_blocking(move || {
            if let Err(error) = source.cancel(&cancellation) {
                tracing::warn!(target: "pagerkit", %error, "could not cancel the statement of a client that has left");
            }
        });
    }
}
