//! One table as it is being browsed: its query, the viewport, and the rows in view.

use std::ops::Range;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use pagerkit::report::table::{
    Line, QueryFilter, ReportQuery, ReportRun, ScrollPosition, Table, TableColumn,
};
use pagerkit::report::{Filter, Report, Source, Viewer};
use pagerkit::{Error, Result, Viewport, Window};

/// The viewport's length until the count is in.
const UNKNOWN: u64 = i64::MAX as u64;

/// A slower fetch goes on in the background, so that keys still work.
const PATIENCE: Duration = Duration::from_millis(100);

/// What a filter can start with, the longer first, and its operator.
const SIGNS: [(&str, Filter); 7] = [
    ("<=", Filter::Le),
    (">=", Filter::Ge),
    ("!=", Filter::Ne),
    ("<", Filter::Lt),
    (">", Filter::Gt),
    ("=", Filter::Eq),
    ("~", Filter::Glob),
];

type Fetched = (Vec<Line>, ScrollPosition);

pub(super) struct Sheet {
    pub(super) name: String,
    report: Report,
    source: Source,
    /// It only plans, so that no key waits for a connection.
    run: ReportRun,
    pub(super) table: Table,
    /// The sorted column, and whether it descends.
    sort: Option<(String, bool)>,
    /// Each filtered column, and what was typed.
    pub(super) filters: Vec<(String, String)>,
    pub(super) viewport: Viewport,
    pub(super) column: usize,
    pub(super) first_column: usize,
    pub(super) rows: Vec<Line>,
    /// Where `rows` start.
    first_row: u64,
    /// The next fetch seeks from here.
    position: ScrollPosition,
    /// The range that was last asked for, unless the query has changed since.
    asked: Option<Range<u64>>,
    /// One fetch runs at a time, so that keys cannot pile up statements.
    fetching: Option<Receiver<Result<Fetched>>>,
    counting: Option<Receiver<Result<Option<u64>>>>,
    /// Whether to go to the last row when the count is in.
    pub(super) awaits_end: bool,
}

impl Sheet {
    pub(super) fn open(source: &Source, name: &str) -> Result<Self> {
        let report = Report::table(name);
        let mut run = ReportRun::open(&report, source, &Viewer::new())?;
        let mut sheet = Self {
            name: name.into(),
            table: run.table(&ReportQuery::default())?,
            run,
            report,
            source: source.clone(),
            sort: None,
            filters: Vec::new(),
            viewport: Viewport::new(UNKNOWN, 1),
            column: 0,
            first_column: 0,
            rows: Vec::new(),
            first_row: 0,
            position: ScrollPosition::default(),
            asked: None,
            fetching: None,
            counting: None,
            awaits_end: false,
        };
        sheet.filter_by(Vec::new()).map(|()| sheet)
    }

    pub(super) fn total(&self) -> Option<u64> {
        Some(self.viewport.len()).filter(|len| *len != UNKNOWN)
    }

    pub(super) fn columns(&self) -> usize {
        self.table.columns().len()
    }

    pub(super) fn column_name(&self) -> &str {
        self.table
            .columns()
            .get(self.column)
            .map_or("", TableColumn::key)
    }

    /// Where `rows` has the current row, or would have.
    pub(super) fn current_place(&self) -> Option<usize> {
        let place = self.viewport.current().checked_sub(self.first_row)?;
        place.try_into().ok()
    }

    pub(super) fn is_loading(&self) -> bool {
        self.fetching.is_some()
    }

    /// Ascending, then descending, then by the key again.
    pub(super) fn sort(&mut self) -> Result<()> {
        let name = self.column_name().to_owned();
        let sort = match &self.sort {
            Some((sorted, false)) if *sorted == name => Some((name, true)),
            Some((sorted, true)) if *sorted == name => None,
            _ => Some((name, false)),
        };
        self.ask(sort, self.filters.clone())
    }

    /// Blank text takes the column's filter away.
    pub(super) fn filter(&mut self, typed: &str) -> Result<()> {
        let others = self
            .filters
            .iter()
            .filter(|(column, _)| column != self.column_name())
            .cloned();
        let own =
            (!typed.trim().is_empty()).then(|| (self.column_name().to_owned(), typed.to_owned()));
        self.filter_by(others.chain(own).collect())
    }

    pub(super) fn filter_by(&mut self, filters: Vec<(String, String)>) -> Result<()> {
        self.ask(self.sort.clone(), filters)?;
        self.viewport.set_len(UNKNOWN);
        self.counting = Some(self.in_background(ReportRun::count));
        Ok(())
    }

    fn in_background<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut ReportRun, &Table) -> Result<T> + Send + 'static,
    ) -> Receiver<Result<T>> {
        let ((sender, receiver), runtime) = (mpsc::channel(), tokio::runtime::Handle::current());
        let (report, source, table) =
            (self.report.clone(), self.source.clone(), self.table.clone());
        std::thread::spawn(move || {
            let _entered = runtime.enter();
            let run = ReportRun::open(&report, &source, &Viewer::new());
            let _ = sender.send(run.and_then(|mut run| work(&mut run, &table)));
        });
        receiver
    }

    /// If it is refused, all stays as it was.
    fn ask(&mut self, sort: Option<(String, bool)>, filters: Vec<(String, String)>) -> Result<()> {
        let parsed = filters
            .iter()
            .map(|(column, typed)| parse_filter(column, typed));
        let mut query = parsed.fold(ReportQuery::default(), ReportQuery::filter);
        if let Some((column, descends)) = &sort {
            query = query.sort_by(column, *descends);
        }
        self.table = self.run.table(&query)?;
        (self.sort, self.filters, self.awaits_end) = (sort, filters, false);
        (self.rows, self.position, self.asked) = Default::default();
        self.viewport.go_to_start();
        Ok(())
    }

    /// Fetches the rows in view, if they are not those that it has.
    pub(super) fn refresh(&mut self, height: u64) -> Result<()> {
        if let Some(counted) = self
            .counting
            .as_ref()
            .and_then(|counting| counting.try_recv().ok())
        {
            self.counting = None;
            self.viewport.set_len(counted?.unwrap_or(UNKNOWN));
        }
        self.viewport.resize(height.max(1));
        if self.awaits_end && self.total().is_some() {
            self.viewport.go_to_end();
            self.awaits_end = false;
        }
        let range = self.viewport.range();
        if self.fetching.is_none() && self.asked.as_ref() != Some(&range) {
            let window = Window::new(range.start, range.end - range.start);
            let (mut position, total) = (self.position.clone(), self.total());
            self.fetching = Some(self.in_background(move |run, table| {
                Ok((run.scroll(table, &mut position, window, total)?, position))
            }));
            self.asked = Some(range);
        }
        let Some(fetching) = &self.fetching else {
            return Ok(());
        };
        let fetched = match fetching.recv_timeout(PATIENCE) {
            Err(RecvTimeoutError::Timeout) => return Ok(()),
            received => received.map_err(Error::adapter),
        };
        self.fetching = None;
        let Some(range) = self.asked.clone() else {
            return self.refresh(height);
        };
        (self.rows, self.first_row) = (Vec::new(), range.start);
        (self.rows, self.position) = fetched??;
        // A short fetch finds the end, perhaps before the count does.
        if (self.rows.len() as u64) < range.end - range.start
            && (range.start == 0 || !self.rows.is_empty())
        {
            self.viewport.set_len(range.start + self.rows.len() as u64);
        }
        self.refresh(height)
    }
}

fn parse_filter(column: &str, typed: &str) -> QueryFilter {
    let signed = SIGNS
        .iter()
        .find_map(|(sign, operator)| Some((*operator, typed.strip_prefix(sign)?.trim_start())));
    let (operator, value) = match typed.trim() {
        "null" => (Filter::Null, "true"),
        "!null" => (Filter::Null, "false"),
        _ => signed.unwrap_or((Filter::Contains, typed)),
    };
    QueryFilter::new(column, operator, value)
}
