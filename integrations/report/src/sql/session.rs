//! A borrowed connection. It is set up at the first statement, and is as it was after each [`leave`](SqlSession::leave).

use std::io;
use std::time::{Duration, Instant};

use pagerkit_core::{Error, ErrorKind, Result};

use super::cancellation::{Backend, server_name};
use super::size::{LARGEST_RESULT, TooLarge, size_of_row};
use super::{Cancellation, Flavor, FromCatalog, Sql, TableName, Value, settings};
use crate::driver::{Deadline, DescribedValue, ReportDriver, RowSink, TransactionStep};

/// How long a locked SQLite file is waited for, and how often it is tried.
const LOCK_PATIENCE: Duration = Duration::from_secs(5);
const LOCK_PAUSE: Duration = Duration::from_millis(10);

/// The tautologies that stand around a private condition. The planner would drop comments.
pub(super) const PRIVATE: [&str; 2] = ["'pagerkit(' <> '' AND (", ") AND 'pagerkit)' <> ''"];

pub(crate) struct SqlSession {
    driver: Box<dyn ReportDriver>,
    pub(super) deadline: Deadline,
    is_read_only: bool,
    pub(super) is_entered: bool,
    /// On PostgreSQL it is in one whenever it is entered.
    is_in_transaction: bool,
    /// The statement that gives the connection its own settings back.
    restore: Option<String>,
    log: Option<Vec<String>>,
    /// The tables whose columns have been read from the catalogue.
    pub(crate) tables_read: Vec<TableName>,
}

impl std::fmt::Debug for SqlSession {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").finish_non_exhaustive()
    }
}

impl SqlSession {
    /// A `limit` of zero leaves the connection its own.
    pub(crate) fn new(
        driver: Box<dyn ReportDriver>,
        limit: Duration,
        is_read_only: bool,
        cancellation: Option<Cancellation>,
    ) -> Self {
        let limit = (!limit.is_zero())
            .then(|| limit.clamp(Duration::from_millis(1), Duration::from_secs(24 * 3600)));
        Self {
            driver,
            deadline: Deadline::new(limit, cancellation),
            is_read_only,
            is_entered: false,
            is_in_transaction: false,
            restore: None,
            log: None,
            tables_read: Vec::new(),
        }
    }

    pub(crate) fn flavor(&self) -> Flavor {
        self.driver.flavor()
    }

    /// Whether [`Relation::scan`](super::Relation::scan) needs little memory on this connection.
    pub(crate) fn streams(&self) -> bool {
        self.flavor() == Flavor::Postgres || self.driver.streams()
    }

    /// Keeps the text of each statement from here on.
    pub(crate) fn start_log(&mut self) {
        self.log = Some(Vec::new());
    }

    pub(crate) fn take_log(&mut self) -> Vec<String> {
        self.log.take().unwrap_or_default()
    }

    pub(super) fn enter(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.is_entered, true) {
            return Ok(());
        }
        let connection = self
            .set_up()
            .inspect_err(|_| drop(self.end(TransactionStep::Rollback)))?;
        if let Some(own) = &self.deadline.cancellation {
            own.aim_at(connection);
        }
        Ok(())
    }

    /// Says which connection it is, where a cancel may need that.
    fn set_up(&mut self) -> Result<Option<Backend>> {
        let limit = self.deadline.limit;
        match self.flavor() {
            Flavor::Sqlite => {
                if self.can_be_interrupted() {
                    self.driver.interrupt_at(Some(self.deadline.clone()));
                }
                if self.is_read_only
                    && self
                        .first_row("PRAGMA query_only")?
                        .first()
                        .map(Value::to_count)
                        == Some(0)
                {
                    self.restore = Some("PRAGMA query_only = 0".into());
                    self.driver.execute_unprepared("PRAGMA query_only = 1")?;
                }
                Ok(None)
            }
            Flavor::Postgres => {
                self.begin()?;
                self.backend(&settings::on_postgres(limit, self.is_read_only))
            }
            Flavor::Mysql => {
                let (change, restore) = settings::on_mysql(limit, self.is_read_only);
                self.driver.execute_unprepared(&change)?;
                self.restore = Some(restore);
                match self.deadline.cancellation {
                    Some(_) => self.backend(&format!(
                        "SELECT CONNECTION_ID(), {}",
                        server_name(Flavor::Mysql)
                    )),
                    None => Ok(None),
                }
            }
        }
    }

    fn can_be_interrupted(&self) -> bool {
        self.deadline.limit.is_some() || self.deadline.cancellation.is_some()
    }

    fn backend(&mut self, sql: &str) -> Result<Option<Backend>> {
        Ok(match &self.first_row(sql)?[..] {
            [id, server, ..] => Some(Backend {
                id: id.to_count(),
                server: server.to_name(),
            }),
            _ => None,
        })
    }

    fn first_row(&mut self, sql: &str) -> Result<Vec<Value>> {
        let mut first = Vec::new();
        let mut keep = |row: Vec<Value>| {
            first = row;
            Ok(())
        };
        self.driver
            .query(sql, &[], &mut RowSink::of_values(&mut keep))?;
        Ok(first)
    }

    fn begin(&mut self) -> Result<()> {
        if !self.is_in_transaction {
            self.driver.transaction(TransactionStep::Begin)?;
            self.is_in_transaction = true;
        }
        Ok(())
    }

    /// Its statements share a transaction from here on.
    pub(super) fn open(&mut self) -> Result<()> {
        self.enter()?;
        self.begin()
    }

    /// Ends its transaction and undoes its settings. If that fails the connection is broken, and its pool will find that.
    pub(crate) fn leave(&mut self) {
        let _ = self.end(TransactionStep::Commit);
    }

    fn end(&mut self, step: TransactionStep) -> Result<()> {
        if !std::mem::take(&mut self.is_entered) {
            return Ok(());
        }
        // MySQL's drivers first read the rest of an export that was broken off, unless it is cancelled meanwhile.
        if self.flavor() == Flavor::Mysql && self.deadline.is_cancelled() {
            let _ = self.driver.execute_unprepared("DO 0");
        }
        self.deadline
            .cancellation
            .iter()
            .for_each(|own| own.aim_at(None));
        if self.can_be_interrupted() {
            self.driver.interrupt_at(None);
        }
        let ended = match std::mem::take(&mut self.is_in_transaction) {
            true => self.driver.transaction(step),
            false => Ok(()),
        };
        // The first try may only bring the error that ended an earlier statement's rows.
        if let Some(restore) = self.restore.take() {
            let _ = self
                .driver
                .execute_unprepared(&restore)
                .or_else(|_| self.driver.execute_unprepared(&restore));
        }
        ended
    }

    pub(super) fn rows(&mut self, statement: &Sql) -> Result<Vec<Vec<Value>>> {
        let (sql, binds) = statement.render(self.flavor());
        self.rows_of(sql, binds)
    }

    pub(super) fn rows_of(&mut self, sql: String, binds: Vec<Value>) -> Result<Vec<Vec<Value>>> {
        if let Some(log) = &mut self.log {
            log.push(logged(&sql, &binds));
        }
        let (mut rows, mut size) = (Vec::new(), 0);
        self.each_row(&sql, &binds, &mut |row| {
            size += size_of_row(&row);
            rows.push(row);
            if size > LARGEST_RESULT {
                Err(TooLarge.into())
            } else {
                Ok(())
            }
        })?;
        Ok(rows)
    }

    pub(super) fn each_row(
        &mut self,
        sql: &str,
        binds: &[Value],
        each: &mut dyn FnMut(Vec<Value>) -> Result<()>,
    ) -> Result<()> {
        self.run(|driver| driver.query(sql, binds, &mut RowSink::of_values(each)))
    }

    /// Each value is cut to about `longest` bytes as it arrives.
    pub(super) fn described(
        &mut self,
        statement: &Sql,
        longest: usize,
    ) -> Result<Vec<Vec<DescribedValue>>> {
        let ((sql, binds), mut rows) = (statement.render(self.flavor()), Vec::new());
        let mut keep = |mut row: Vec<DescribedValue>| {
            for (_, value, _) in &mut row {
                match value {
                    Value::Text(text) if text.len() > longest => {
                        *text = text.chars().take(longest).collect()
                    }
                    Value::Bytes(bytes) if bytes.len() > longest => {
                        *bytes = bytes[..longest].into()
                    }
                    _ => {}
                }
            }
            rows.push(row);
        };
        self.run(|driver| driver.query(&sql, &binds, &mut RowSink::of_described(&mut keep)))?;
        Ok(rows)
    }

    pub(super) fn execute(&mut self, statement: &Sql) -> Result<u64> {
        let (sql, binds) = statement.render(self.flavor());
        self.run(|driver| driver.execute(&sql, &binds))
    }

    pub(super) fn execute_unprepared(&mut self, sql: &str) -> Result<()> {
        self.run(|driver| driver.execute_unprepared(sql))
    }

    /// Whether the database works, but refuses this statement.
    pub(super) fn refuses(&mut self, statement: &Sql) -> bool {
        self.rows(statement).is_err() && self.rows(&"SELECT 1".into()).is_ok()
    }

    /// Runs one statement, and keeps what it did only if it changed just `expected` rows. Says how many it changed.
    pub(super) fn change(&mut self, statement: &Sql, expected: u64) -> Result<u64> {
        patiently(|| {
            self.open()?;
            let changed = self.execute(statement);
            let is_kept = changed.as_ref().is_ok_and(|changed| *changed == expected);
            let ended = self.end(if is_kept {
                TransactionStep::Commit
            } else {
                TransactionStep::Rollback
            });
            changed.and_then(|changed| ended.map(|()| changed))
        })
    }

    fn run<T>(
        &mut self,
        mut statement: impl FnMut(&mut dyn ReportDriver) -> Result<T>,
    ) -> Result<T> {
        let outcome = patiently(|| {
            self.enter()?;
            self.deadline.restart();
            match self.deadline.is_cancelled() {
                true => Err(client_gone()),
                false => statement(&mut *self.driver),
            }
        });
        outcome.map_err(|error| {
            let error = self.explained(error);
            // PostgreSQL takes no further statement in that transaction.
            if self.flavor() == Flavor::Postgres {
                let _ = self.end(TransactionStep::Rollback);
            }
            error
        })
    }

    fn explained(&self, error: Error) -> Error {
        match self.deadline.limit {
            _ if self.deadline.is_cancelled() => client_gone(),
            Some(limit) if self.deadline.is_overdue() && error.kind() == ErrorKind::Adapter => {
                let message = format!(
                    "the query passed its time limit of {} s; narrow it with a filter",
                    limit.as_secs_f64()
                );
                Error::new(ErrorKind::InvalidRequest, message).with_source(error)
            }
            _ => error,
        }
    }
}

fn client_gone() -> Error {
    io::Error::from(io::ErrorKind::BrokenPipe).into()
}

/// SQLite finds its file locked before it gives any row, so a statement can be run again.
fn patiently<T>(mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
    let started = Instant::now();
    loop {
        match attempt() {
            Err(error)
                if error.kind() == ErrorKind::Unavailable && started.elapsed() < LOCK_PATIENCE =>
            {
                std::thread::sleep(LOCK_PAUSE)
            }
            outcome => return outcome,
        }
    }
}

/// A private condition is left out, and so are the binds, some of which may be its.
fn logged(sql: &str, binds: &[Value]) -> String {
    let parts = Vec::from_iter(
        sql.split(PRIVATE[0])
            .map(|part| part.rsplit(PRIVATE[1]).next().unwrap_or(part)),
    );
    if parts.len() > 1 || binds.is_empty() {
        return parts.join("…");
    }
    let values = Vec::from_iter(binds.iter().map(|value| format!("{:?}", value.to_string())));
    format!("{sql}\n-- with {}", values.join(", "))
}

/// Not every pool looks for an open transaction.
impl Drop for SqlSession {
    fn drop(&mut self) {
        let step = if std::thread::panicking() {
            TransactionStep::Rollback
        } else {
            TransactionStep::Commit
        };
        let _ = self.end(step);
    }
}
