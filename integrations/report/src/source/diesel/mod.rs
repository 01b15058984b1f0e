//! Reports on Diesel connections.

#[cfg(feature = "diesel-async-010")]
mod asynchronous;
mod backend;
mod decode;

use std::error::Error as StdError;

use diesel::connection::{LoadConnection, TransactionManager};
use pagerkit_core::{Error, Result};

use super::Source;
use crate::Value;
use crate::driver::{Deadline, Flavor, ReportDriver, RowSink, TransactionStep};
use backend::{ReportBackend, failed};

impl Source {
    /// A Diesel connection for each request, as in `Source::diesel(move || pool.get())`.
    pub fn diesel<C, E>(connect: impl Fn() -> Result<C, E> + Send + Sync + 'static) -> Self
    where
        C: LoadConnection<Backend: ReportBackend> + 'static,
        E: Into<Box<dyn StdError + Send + Sync>>,
    {
        Self::driver(move || connect().map(DieselConnection).map_err(Error::adapter))
    }
}

struct DieselConnection<C>(C);

impl<C: LoadConnection<Backend: ReportBackend> + 'static> ReportDriver for DieselConnection<C> {
    fn flavor(&self) -> Flavor {
        C::Backend::FLAVOR
    }

    fn query(&mut self, sql: &str, binds: &[Value], sink: &mut RowSink<'_>) -> Result<()> {
        let statement = C::Backend::statement(sql, binds);
        match sink.keeps_names() {
            true => C::Backend::load::<true>(&mut self.0, statement, sink),
            false => C::Backend::load::<false>(&mut self.0, statement, sink),
        }
    }

    fn execute(&mut self, sql: &str, binds: &[Value]) -> Result<u64> {
        C::Backend::execute(&mut self.0, C::Backend::statement(sql, binds))
    }

    fn execute_unprepared(&mut self, sql: &str) -> Result<()> {
        self.0.batch_execute(sql).map_err(failed)
    }

    fn transaction(&mut self, step: TransactionStep) -> Result<()> {
        let taken = match step {
            TransactionStep::Begin => C::TransactionManager::begin_transaction(&mut self.0),
            TransactionStep::Commit => C::TransactionManager::commit_transaction(&mut self.0),
            TransactionStep::Rollback => C::TransactionManager::rollback_transaction(&mut self.0),
        };
        taken.map_err(failed)
    }

    fn streams(&self) -> bool {
        self.flavor() == Flavor::Sqlite
    }

    fn interrupt_at(&mut self, deadline: Option<Deadline>) {
        interrupt_at(&mut self.0, deadline);
    }
}

#[cfg(not(feature = "diesel-2-sqlite"))]
fn interrupt_at(_: &mut dyn std::any::Any, _: Option<Deadline>) {}

#[cfg(feature = "diesel-2-sqlite")]
fn interrupt_at(connection: &mut dyn std::any::Any, deadline: Option<Deadline>) {
    use diesel::r2d2::{ConnectionManager, PooledConnection};
    use diesel::sqlite::{ProgressDecision, SqliteConnection};

    const STEPS: std::num::NonZeroU32 =
        std::num::NonZeroU32::new(super::database::SQLITE_STEPS).unwrap();

    let connection = match connection.is::<SqliteConnection>() {
        true => connection.downcast_mut::<SqliteConnection>(),
        false => connection
            .downcast_mut::<PooledConnection<ConnectionManager<SqliteConnection>>>()
            .map(|pooled| &mut **pooled),
    };
    match (connection, deadline) {
        (Some(connection), Some(deadline)) => {
            connection.on_progress(STEPS, move || match deadline.is_overdue() {
                true => ProgressDecision::Interrupt,
                false => ProgressDecision::Continue,
            })
        }
        (Some(connection), None) => connection.remove_progress_handler(),
        (None, _) => {}
    }
}
