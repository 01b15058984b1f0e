//! Diesel connections as drivers for reports.

#![allow(missing_docs)]

mod backend;
mod decode;

use diesel::connection::{LoadConnection, TransactionManager};
use pagerkit_core::{Error, Result};

pub use backend::ReportBackend;
use backend::{Cells, DescribedCells};

use crate::sql::report::{Described, Driver, Flavor, Step, Value, Watch};

#[derive(Debug)]
pub struct SyncDriver<C>(pub C);

impl<C: LoadConnection<Backend: ReportBackend> + 'static> Driver for SyncDriver<C> {
    fn flavor(&self) -> Flavor {
        C::Backend::FLAVOR
    }

    fn buffers(&self) -> bool {
        self.flavor() != Flavor::Sqlite
    }

    fn each(
        &mut self,
        sql: String,
        binds: Vec<Value>,
        each: &mut dyn FnMut(Vec<Value>) -> Result<()>,
    ) -> Result<()> {
        C::Backend::each(&mut self.0, sql, binds, &mut |Cells(row)| each(row))
    }

    fn described(&mut self, sql: String, binds: Vec<Value>) -> Result<Vec<Vec<Described>>> {
        collect(|each| C::Backend::each(&mut self.0, sql, binds, each))
    }

    fn execute(&mut self, sql: String, binds: Vec<Value>) -> Result<u64> {
        C::Backend::execute(&mut self.0, sql, binds)
    }

    fn batch(&mut self, sql: &str) -> Result<()> {
        self.0.batch_execute(sql).map_err(Error::adapter)
    }

    fn transaction(&mut self, step: Step) -> Result<()> {
        let taken = match step {
            Step::Begin => C::TransactionManager::begin_transaction(&mut self.0),
            Step::Commit => C::TransactionManager::commit_transaction(&mut self.0),
            Step::Rollback => C::TransactionManager::rollback_transaction(&mut self.0),
        };
        taken.map_err(backend::failed)
    }

    fn interrupt_by(&mut self, watch: Option<Watch>) {
        interrupt_by(&mut self.0, watch);
    }
}

#[cfg(not(feature = "diesel-2-sqlite"))]
fn interrupt_by(_: &mut dyn std::any::Any, _: Option<Watch>) {}

#[cfg(feature = "diesel-2-sqlite")]
fn interrupt_by(connection: &mut dyn std::any::Any, watch: Option<Watch>) {
    use diesel::r2d2::{ConnectionManager, PooledConnection};
    use diesel::sqlite::{ProgressDecision, SqliteConnection};

    const STEPS_BETWEEN_LOOKS: std::num::NonZeroU32 = std::num::NonZeroU32::new(20_000).unwrap();

    let connection = match connection.is::<SqliteConnection>() {
        true => connection.downcast_mut::<SqliteConnection>(),
        false => connection
            .downcast_mut::<PooledConnection<ConnectionManager<SqliteConnection>>>()
            .map(|pooled| &mut **pooled),
    };
    match (connection, watch) {
        (Some(connection), Some(watch)) => {
            connection.on_progress(STEPS_BETWEEN_LOOKS, move || match watch.is_overdue() {
                true => ProgressDecision::Interrupt,
                false => ProgressDecision::Continue,
            })
        }
        (Some(connection), None) => connection.remove_progress_handler(),
        (None, _) => {}
    }
}

fn collect(
    load: impl FnOnce(&mut dyn FnMut(DescribedCells) -> Result<()>) -> Result<()>,
) -> Result<Vec<Vec<Described>>> {
    let mut rows = Vec::new();
    load(&mut |DescribedCells(row)| {
        rows.push(row);
        Ok(())
    })?;
    Ok(rows)
}

/// Waits for each call, so it belongs on a blocking thread of the connection's runtime.
#[cfg(feature = "diesel-async-010")]
#[derive(Debug)]
pub struct AsyncDriver<C>(pub C);

#[cfg(feature = "diesel-async-010")]
impl<C: diesel_async::AsyncConnection<Backend: ReportBackend>> Driver for AsyncDriver<C> {
    fn flavor(&self) -> Flavor {
        C::Backend::FLAVOR
    }

    fn buffers(&self) -> bool {
        self.flavor() == Flavor::Sqlite
    }

    fn each(
        &mut self,
        sql: String,
        binds: Vec<Value>,
        each: &mut dyn FnMut(Vec<Value>) -> Result<()>,
    ) -> Result<()> {
        C::Backend::each_async(&mut self.0, sql, binds, &mut |Cells(row)| each(row))
    }

    fn described(&mut self, sql: String, binds: Vec<Value>) -> Result<Vec<Vec<Described>>> {
        collect(|each| C::Backend::each_async(&mut self.0, sql, binds, each))
    }

    fn execute(&mut self, sql: String, binds: Vec<Value>) -> Result<u64> {
        C::Backend::execute_async(&mut self.0, sql, binds)
    }

    fn batch(&mut self, sql: &str) -> Result<()> {
        pollster::block_on(self.0.batch_execute(sql)).map_err(Error::adapter)
    }

    fn transaction(&mut self, step: Step) -> Result<()> {
        use diesel_async::TransactionManager;

        let taken = match step {
            Step::Begin => {
                pollster::block_on(C::TransactionManager::begin_transaction(&mut self.0))
            }
            Step::Commit => {
                pollster::block_on(C::TransactionManager::commit_transaction(&mut self.0))
            }
            Step::Rollback => {
                pollster::block_on(C::TransactionManager::rollback_transaction(&mut self.0))
            }
        };
        taken.map_err(backend::failed)
    }

    fn interrupt_by(&mut self, _: Option<Watch>) {}
}
