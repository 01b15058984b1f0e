//! Reading all of a statement's rows, with few in memory.

use pagerkit_core::Result;

use super::size::{BATCH_BYTES, BatchSize, size_of_row};
use super::text::sql;
use super::{Flavor, Sql, SqlSession, Value, settings};
use crate::spool::RowSpool;

/// On MySQL a scan is one statement, which lasts until a client has read it all.
const SCAN_ALLOWANCE: u32 = 60;

const LARGEST_FETCH: u64 = 1000;

type EachRow<'a> = &'a mut dyn FnMut(Vec<Value>) -> Result<()>;

impl SqlSession {
    /// Gives each row of one statement. The time that `each` takes does not count against the limit.
    pub(super) fn scan(&mut self, statement: &Sql, each: EachRow<'_>) -> Result<()> {
        let scanned = match self.flavor() {
            Flavor::Postgres => self.scan_by_cursor(statement, each),
            _ => self.scan_by_stream(statement, each),
        };
        // A cursor would outlive a transaction that is nested in the caller's.
        if self.flavor() == Flavor::Postgres && self.is_entered {
            let _ = self.execute_unprepared("CLOSE pagerkit_scan");
        }
        self.leave();
        scanned
    }

    fn scan_by_stream(&mut self, statement: &Sql, each: EachRow<'_>) -> Result<()> {
        let (deadline, (sql, binds)) = (self.deadline.clone(), statement.render(self.flavor()));
        if let Some(limit) = deadline.limit.filter(|_| self.flavor() == Flavor::Mysql) {
            self.execute_unprepared(&settings::mysql_limit(limit * SCAN_ALLOWANCE))?;
        }
        self.each_row(&sql, &binds, &mut |row| {
            let taken = each(row);
            deadline.restart();
            taken
        })
    }

    /// Unlike row-by-row mode, a cursor works on every driver, and can be left at once.
    fn scan_by_cursor(&mut self, statement: &Sql, each: EachRow<'_>) -> Result<()> {
        self.execute(&sql!(
            "DECLARE pagerkit_scan NO SCROLL CURSOR FOR ",
            statement
        ))?;
        let mut batch = BatchSize::up_to(LARGEST_FETCH);
        loop {
            // The server's clock runs until it has sent the batch, so rows that are suddenly wider wait on disk.
            let (mut held, mut rest, mut size) = (Vec::new(), RowSpool::default(), 0);
            let fetch = format!("FETCH {} FROM pagerkit_scan", batch.next());
            self.each_row(&fetch, &[], &mut |row| {
                batch.see(&row);
                if size > BATCH_BYTES {
                    return rest.push_row(row);
                }
                size += size_of_row(&row);
                held.push(row);
                Ok(())
            })?;
            if held.is_empty() {
                return Ok(());
            }
            held.into_iter()
                .map(Ok)
                .chain(rest.rows()?)
                .try_for_each(|row| each(row?))?;
        }
    }
}
