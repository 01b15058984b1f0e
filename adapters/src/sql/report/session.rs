//! A connection for the length of one request, with a limit on each statement's time.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pagerkit_core::{Error, ErrorKind, Result};

use super::text::sql;
use super::{Flavor, Sql, Value};

/// On MySQL a scan is one statement, which lasts until a client has read it all.
const SCAN_ALLOWANCE: u32 = 60;

/// The tautologies that stand around a private condition. The planner would drop comments.
pub(super) const PRIVATE: [&str; 2] = ["'pagerkit(' <> '' AND (", ") AND 'pagerkit)' <> ''"];

/// A column of one row: its name, its value, and on MySQL that value's type.
pub type Described = (String, Value, Option<&'static str>);

#[derive(Debug, Clone, Copy)]
pub enum Step {
    Begin,
    Commit,
    Rollback,
}

/// When the database began its present wait, and how long it may take.
#[derive(Debug, Clone)]
pub struct Watch(Arc<Mutex<Instant>>, Duration);

impl Watch {
    pub fn is_overdue(&self) -> bool {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .elapsed()
            >= self.1
    }

    fn restart(&self) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now();
    }
}

/// Runs statements, and blocks until they end. Binds are integers, floats, booleans, text and bytes.
pub trait Driver: Send {
    fn flavor(&self) -> Flavor;
    /// Whether it holds a whole result in memory before it gives the first row.
    fn buffers(&self) -> bool;
    fn each(
        &mut self,
        sql: String,
        binds: Vec<Value>,
        each: &mut dyn FnMut(Vec<Value>) -> Result<()>,
    ) -> Result<()>;
    fn described(&mut self, sql: String, binds: Vec<Value>) -> Result<Vec<Vec<Described>>>;
    fn execute(&mut self, sql: String, binds: Vec<Value>) -> Result<u64>;
    fn batch(&mut self, sql: &str) -> Result<()>;
    fn transaction(&mut self, step: Step) -> Result<()>;
    /// For SQLite, which has no setting for this.
    fn interrupt_by(&mut self, watch: Option<Watch>);
}

pub struct Session {
    driver: Box<dyn Driver>,
    watch: Option<Watch>,
    /// The statement that gives the connection its own limit back.
    restore: Option<Sql>,
    log: Option<Vec<String>>,
}

impl std::fmt::Debug for Session {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").finish_non_exhaustive()
    }
}

impl Session {
    /// A `limit` of zero leaves the connection as it is.
    pub fn new(driver: Box<dyn Driver>, limit: Duration) -> Result<Self> {
        let mut session = Self {
            driver,
            watch: None,
            restore: None,
            log: None,
        };
        if limit.is_zero() {
            return Ok(session);
        }
        let limit = limit.clamp(Duration::from_millis(1), Duration::from_secs(24 * 3600));
        let watch = Watch(Arc::new(Mutex::new(Instant::now())), limit);
        match session.flavor() {
            Flavor::Sqlite => session.driver.interrupt_by(Some(watch.clone())),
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
        session.watch = Some(watch);
        Ok(session)
    }

    pub fn flavor(&self) -> Flavor {
        self.driver.flavor()
    }

    /// Whether [`Relation::scan`](super::Relation::scan) needs little memory on this connection.
    pub fn streams(&self) -> bool {
        self.flavor() == Flavor::Postgres || !self.driver.buffers()
    }

    /// Keeps the text of each statement from here on.
    pub fn start_log(&mut self) {
        self.log = Some(Vec::new());
    }

    pub fn take_log(&mut self) -> Vec<String> {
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
            driver.each(sql, binds, &mut |row| {
                rows.push(row);
                Ok(())
            })
        })?;
        Ok(rows)
    }

    pub(super) fn described(&mut self, statement: &Sql) -> Result<Vec<Vec<Described>>> {
        let (sql, binds) = statement.render(self.flavor());
        self.timed(|driver| driver.described(sql, binds))
    }

    pub(super) fn execute(&mut self, statement: &Sql) -> Result<u64> {
        let (sql, binds) = statement.render(self.flavor());
        self.timed(|driver| driver.execute(sql, binds))
    }

    /// Commits if `work` gives true, and otherwise rolls back.
    pub(super) fn transaction(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<bool>,
    ) -> Result<bool> {
        self.timed(|driver| driver.transaction(Step::Begin))?;
        let outcome = work(self);
        let step = if matches!(outcome, Ok(true)) {
            Step::Commit
        } else {
            Step::Rollback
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
        let (watch, (sql, binds)) = (self.watch.clone(), statement.render(self.flavor()));
        let limit = watch
            .as_ref()
            .map(|watch| watch.1)
            .filter(|_| self.flavor() == Flavor::Mysql);
        limit
            .map(|limit| self.limit_mysql(limit * SCAN_ALLOWANCE))
            .transpose()?;
        self.timed(|driver| {
            driver.each(sql, binds, &mut |row| {
                let taken = each(row);
                watch.iter().for_each(Watch::restart);
                taken
            })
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

    fn timed<T>(&mut self, run: impl FnOnce(&mut dyn Driver) -> Result<T>) -> Result<T> {
        self.watch.iter().for_each(Watch::restart);
        run(&mut *self.driver).map_err(|error| match &self.watch {
            Some(watch) if watch.is_overdue() && error.kind() == ErrorKind::Adapter => {
                let seconds = watch.1.as_secs_f64();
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

impl Drop for Session {
    fn drop(&mut self) {
        if self.watch.take().is_some() {
            self.driver.interrupt_by(None);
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
