//! Refuses to block the thread that an async source's connection needs, which would wait for ever.

use std::sync::mpsc;
use std::time::Duration;

use pagerkit_core::Result;
use tokio::runtime::Handle;

use crate::misdefined;

const PATIENCE: Duration = Duration::from_secs(5);

/// tokio does not tell a blocking thread from one that runs tasks, so this sees whether a task still runs.
pub(super) fn check_tasks_run(runtime: &Handle) -> Result<()> {
    let (ran, has_run) = mpsc::channel();
    runtime.spawn(async move { ran.send(()) });
    has_run.recv_timeout(PATIENCE).map_err(|_| {
        misdefined(
            "this async source's runtime runs no task, as when async code calls a blocking method; \
             use check_async or view_async, or call it inside tokio::task::spawn_blocking",
        )
    })
}
