//! Reports on diesel-async connections. Each call is waited for, on a blocking thread of their runtime.

use std::error::Error as StdError;

use diesel_async::{AsyncConnection, TransactionManager};
use pagerkit_core::{Error, Result};
use pollster::block_on;

use super::backend::{ReportBackend, failed};
use crate::driver::{Flavor, ReportDriver, RowSink, TransactionStep};
use crate::{Source, Value};

impl Source {
    /// The same for diesel-async, as in `Source::diesel_async(async move || pool.get().await)`.
    ///
    /// Use it in a mounted report, or with [`Report::view_async`](crate::Report::view_async).
    pub fn diesel_async<C, E>(
        connect: impl AsyncFn() -> Result<C, E> + Send + Sync + 'static,
    ) -> Self
    where
        C: AsyncConnection<Backend: ReportBackend> + 'static,
        E: Into<Box<dyn StdError + Send + Sync>>,
    {
        Self::driver(move || {
            block_on(connect())
                .map(AsyncDieselConnection)
                .map_err(Error::adapter)
        })
    }
}

struct AsyncDieselConnection<C>(C);

impl<C: AsyncConnection<Backend: ReportBackend>> ReportDriver for AsyncDieselConnection<C> {
    fn flavor(&self) -> Flavor {
        C::Backend::FLAVOR
    }

    fn query(&mut self, sql: &str, binds: &[Value], sink: &mut RowSink<'_>) -> Result<()> {
        let statement = C::Backend::statement(sql, binds);
        match sink.keeps_names() {
            true => C::Backend::load_async::<true>(&mut self.0, statement, sink),
            false => C::Backend::load_async::<false>(&mut self.0, statement, sink),
        }
    }

    fn execute(&mut self, sql: &str, binds: &[Value]) -> Result<u64> {
        C::Backend::execute_async(&mut self.0, C::Backend::statement(sql, binds))
    }

    fn execute_unprepared(&mut self, sql: &str) -> Result<()> {
        block_on(self.0.batch_execute(sql)).map_err(failed)
    }

    fn transaction(&mut self, step: TransactionStep) -> Result<()> {
        let taken = match step {
            TransactionStep::Begin => {
                block_on(C::TransactionManager::begin_transaction(&mut self.0))
            }
            TransactionStep::Commit => {
                block_on(C::TransactionManager::commit_transaction(&mut self.0))
            }
            TransactionStep::Rollback => {
                block_on(C::TransactionManager::rollback_transaction(&mut self.0))
            }
        };
        taken.map_err(failed)
    }

    fn streams(&self) -> bool {
        self.flavor() != Flavor::Sqlite
    }
}
