//! A connection for the length of one request, with a limit on each statement's time.

use std::time::Duration;

use pagerkit_core::{Error, ErrorKind, Result};

use super::FromCatalog;
use super::text::sql;
use super::{Flavor, Sql, Value};
use crate::driver::{Deadline, DescribedValue, ReportDriver, RowSink, TransactionStep};

/// On MySQL a scan is one statement, which lasts until a client has read it all.
const SCAN_ALLOWANCE: u32 = 60;

/// The tautologies that stand around a private condition. The planner would drop comments.
pub(super) const PRIVATE: [&str; 2] = ["'pagerkit(' <> '' AND (", ") AND 'pagerkit)' <> ''"];

pub(crate) struct SqlSession {
    driver: Box<dyn ReportDriver>,
    deadline: Option<Deadline>,
    /// The statement that gives the connection its own limit back.
    restore: Option<Sql>,
    log: Option<Vec<String>>,
    is_in_transaction: bool,
}

impl std::fmt::Debug for SqlSession {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").finish_non_exhaustive()
    }
}

impl SqlSession {
    /// A `limit` of zero leaves the connection as it is.
    pub(crate) fn new(driver: Box<dyn ReportDriver>, limit: Duration) -> Result<Self> {
        let mut session = Self {
            driver,
            deadline: None,
            restore: None,
            log: None,
            is_in_transaction: false,
        };
        if limit.is_zero() {
            return Ok(session);
        }
        let limit = limit.clamp(Duration::from_millis(1), Duration::from_secs(24 * 3600));
        let deadline = Deadline::new(limit);
        match session.flavor() {
            Flavor::Sqlite => session.driver.interrupt_at(Some(deadline.clone())),
            Flavor::Postgres => {
                let set = |to: String| {
                    sql!(
                        "set_config('statement_timeout', ",
                        Sql::bind(to),
                        ", false)"
                    )
                };
                let swap = sql!(
                    "SELECT current_setting('statement_timeout'), ",
                    set(limit.as_millis().to_string())
                );
                let own = session.rows(&swap)?.concat().first().map(Value::to_name);
                session.restore = own.map(|own| sql!("SELECT ", set(own)));
            }
            Flavor::Mysql => {
                session.driver.batch(&on_either_mysql(
                    "@pagerkit_limit = @@max_statement_time",
                    "@pagerkit_limit = @@max_execution_time",
                ))?;
                session.restore = Some(
                    on_either_mysql(
                        "max_statement_time = @pagerkit_limit",
                        "max_execution_time = @pagerkit_limit",
                    )
                    .into(),
                );
                session.limit_mysql(limit)?;
            }
        }
        session.deadline = Some(deadline);
        Ok(session)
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

    pub(super) fn rows(&mut self, statement: &Sql) -> Result<Vec<Vec<Value>>> {
        let (sql, binds) = statement.render(self.flavor());
        self.rows_of(sql, binds)
    }

    pub(super) fn rows_of(&mut self, sql: String, binds: Vec<Value>) -> Result<Vec<Vec<Value>>> {
        if let Some(log) = &mut self.log {
            log.push(logged(&sql, &binds));
        }
        let mut rows = Vec::new();
        self.timed(|driver| {
            let mut keep = |row: Vec<Value>| {
                rows.push(row);
                Ok(())
            };
            driver.query(&sql, &binds, &mut RowSink::of_values(&mut keep))
        })?;
        Ok(rows)
    }

    pub(super) fn described(&mut self, statement: &Sql) -> Result<Vec<Vec<DescribedValue>>> {
        let (sql, binds) = statement.render(self.flavor());
        let mut rows = Vec::new();
        self.timed(|driver| driver.query(&sql, &binds, &mut RowSink::of_described(&mut rows)))?;
        Ok(rows)
    }

    pub(super) fn execute(&mut self, statement: &Sql) -> Result<u64> {
        let (sql, binds) = statement.render(self.flavor());
        self.timed(|driver| driver.execute(&sql, &binds))
    }

    /// Commits if `work` gives true, and otherwise rolls back.
    pub(super) fn transaction(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<bool>,
    ) -> Result<bool> {
        self.timed(|driver| driver.transaction(TransactionStep::Begin))?;
        self.is_in_transaction = true;
        let outcome = work(self);
        self.is_in_transaction = false;
        let step = if matches!(outcome, Ok(true)) {
            TransactionStep::Commit
        } else {
            TransactionStep::Rollback
        };
        let ended = self.timed(|driver| driver.transaction(step));
        outcome.and_then(|kept| ended.map(|()| kept))
    }

    /// Gives each row of one statement. The time that `each` takes does not count against the limit.
    pub(super) fn scan(
        &mut self,
        statement: &Sql,
        each: &mut dyn FnMut(Vec<Value>) -> Result<()>,
    ) -> Result<()> {
        if self.flavor() == Flavor::Postgres {
            return self.scan_by_cursor(statement, each);
        }
        let (deadline, (sql, binds)) = (self.deadline.clone(), statement.render(self.flavor()));
        let limit = deadline
            .as_ref()
            .map(|deadline| deadline.limit)
            .filter(|_| self.flavor() == Flavor::Mysql);
        limit
            .map(|limit| self.limit_mysql(limit * SCAN_ALLOWANCE))
            .transpose()?;
        self.timed(|driver| {
            let mut take = |row: Vec<Value>| {
                let taken = each(row);
                deadline.iter().for_each(Deadline::restart);
                taken
            };
            driver.query(&sql, &binds, &mut RowSink::of_values(&mut take))
        })?;
        limit.map_or(Ok(()), |limit| self.limit_mysql(limit))
    }

    /// Unlike row-by-row mode, a cursor works on every driver, and can be left at once.
    fn scan_by_cursor(
        &mut self,
        statement: &Sql,
        each: &mut dyn FnMut(Vec<Value>) -> Result<()>,
    ) -> Result<()> {
        let scanned = self.transaction(|session| {
            session.execute(&sql!(
                "DECLARE pagerkit_scan NO SCROLL CURSOR FOR ",
                statement
            ))?;
            loop {
                match session.rows(&"FETCH 1000 FROM pagerkit_scan".into())? {
                    rows if rows.is_empty() => return Ok(false),
                    rows => rows.into_iter().try_for_each(&mut *each)?,
                }
            }
        });
        scanned.map(drop)
    }

    fn limit_mysql(&mut self, limit: Duration) -> Result<()> {
        let seconds = format!("max_statement_time = {}", limit.as_secs_f64());
        let milliseconds = format!(
            "max_execution_time = {}",
            limit.as_millis().min(u32::MAX.into())
        );
        self.driver.batch(&on_either_mysql(&seconds, &milliseconds))
    }

    fn timed<T>(&mut self, run: impl FnOnce(&mut dyn ReportDriver) -> Result<T>) -> Result<T> {
        self.deadline.iter().for_each(Deadline::restart);
        run(&mut *self.driver).map_err(|error| match &self.deadline {
            Some(deadline) if deadline.is_overdue() && error.kind() == ErrorKind::Adapter => {
                let seconds = deadline.limit.as_secs_f64();
                let message = format!(
                    "the query passed its time limit of {seconds} s; narrow it with a filter"
                );
                Error::new(ErrorKind::InvalidRequest, message).with_source(error)
            }
            _ => error,
        })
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

/// MariaDB reads only the first comment, and MySQL only the second.
fn on_either_mysql(mariadb: &str, mysql: &str) -> String {
    format!("SET /*M! {mariadb} */ /*!80000 {mysql} */")
}

impl Drop for SqlSession {
    fn drop(&mut self) {
        if self.deadline.take().is_some() {
            self.driver.interrupt_at(None);
        }
        // A user's function has panicked, and not every pool looks for an open transaction.
        if self.is_in_transaction {
            let _ = self.driver.transaction(TransactionStep::Rollback);
        }
        // If this fails the connection is broken, and its pool will find that.
        let _ = match self
            .restore
            .take()
            .map(|restore| restore.render(self.flavor()))
        {
            Some((sql, binds)) if binds.is_empty() => self.driver.batch(&sql),
            Some((sql, binds)) => self.rows_of(sql, binds).map(drop),
            None => Ok(()),
        };
    }
}
