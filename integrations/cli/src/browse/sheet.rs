//! One table as it is being browsed: its question, the viewport, and the rows in view.

use std::ops::Range;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use pagerkit::report::__private::{Asked, Plan, Question, Visit};
use pagerkit::report::{Report, Row, Source, Viewer};
use pagerkit::{Error, Result, Viewport, Window};

/// The viewport's length until the count is in.
const UNKNOWN: u64 = i64::MAX as u64;

/// A slower fetch goes on in the background, so that keys still work.
const PATIENCE: Duration = Duration::from_millis(100);

/// What a filter can start with, the longer first, and its operator.
const SIGNS: [(&str, &str); 7] = [
    ("<=", "le"),
    (">=", "ge"),
    ("!=", "ne"),
    ("<", "lt"),
    (">", "gt"),
    ("=", "eq"),
    ("~", "glob"),
];

pub(super) struct Sheet {
    pub(super) name: String,
    report: Report,
    source: Source,
    /// It only plans, so that no key waits for a connection.
    visit: Visit,
    question: Question,
    pub(super) plan: Plan,
    /// Each filtered column, and what was typed.
    pub(super) filters: Vec<(String, String)>,
    pub(super) viewport: Viewport,
    pub(super) column: usize,
    pub(super) first_column: usize,
    pub(super) rows: Vec<Row>,
    /// Where `rows` start.
    first_row: u64,
    /// The range that was last asked for, unless the question has changed since.
    asked: Option<Range<u64>>,
    /// One fetch runs at a time, so that keys cannot pile up statements.
    fetching: Option<Receiver<Result<Vec<Row>>>>,
    counting: Option<Receiver<Result<Option<u64>>>>,
    /// Whether to go to the last row when the count is in.
    pub(super) awaits_end: bool,
}

impl Sheet {
    pub(super) fn open(source: &Source, name: &str) -> Result<Self> {
        let report = Report::table(name);
        let mut sheet = Self {
            name: name.into(),
            visit: Visit::open(&report, source, &Viewer::new())?,
            report,
            source: source.clone(),
            question: Question::default(),
            plan: Plan::default(),
            filters: Vec::new(),
            viewport: Viewport::new(UNKNOWN, 1),
            column: 0,
            first_column: 0,
            rows: Vec::new(),
            first_row: 0,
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
        self.plan.shown().count()
    }

    pub(super) fn column_name(&self) -> &str {
        self.plan
            .shown()
            .nth(self.column)
            .map_or("", |(_, cell)| &cell.name)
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
        let name = pagerkit::report::__private::url_name(self.column_name());
        let sort = match self.plan.sorted_by.first() {
            Some((sorted, _, false)) if *sorted == name => format!("{name} desc"),
            Some((sorted, _, true)) if *sorted == name => String::new(),
            _ => name,
        };
        self.ask(Question {
            sort,
            ..self.question.clone()
        })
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
        self.ask(Question {
            filters: filters
                .iter()
                .map(|(column, typed)| asked(column, typed))
                .collect(),
            ..self.question.clone()
        })?;
        self.filters = filters;
        self.viewport.set_len(UNKNOWN);
        self.counting = Some(self.in_background(Visit::count));
        Ok(())
    }

    fn in_background<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Visit, &Plan) -> Result<T> + Send + 'static,
    ) -> Receiver<Result<T>> {
        let ((sender, receiver), runtime) = (mpsc::channel(), tokio::runtime::Handle::current());
        let (report, source, plan) = (self.report.clone(), self.source.clone(), self.plan.clone());
        std::thread::spawn(move || {
            let _entered = runtime.enter();
            let visit = Visit::open(&report, &source, &Viewer::new());
            let _ = sender.send(visit.and_then(|mut visit| work(&mut visit, &plan)));
        });
        receiver
    }

    /// If it is refused, all stays as it was.
    fn ask(&mut self, question: Question) -> Result<()> {
        self.plan = self.visit.plan(&question)?;
        (self.question, self.awaits_end) = (question, false);
        (self.rows, self.asked) = (Vec::new(), None);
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
            self.fetching = Some(self.in_background(move |visit, plan| visit.window(plan, window)));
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
        self.rows = fetched??;
        // A short fetch finds the end, perhaps before the count does.
        if (self.rows.len() as u64) < range.end - range.start
            && (range.start == 0 || !self.rows.is_empty())
        {
            self.viewport.set_len(range.start + self.rows.len() as u64);
        }
        self.refresh(height)
    }
}

fn asked(column: &str, typed: &str) -> Asked {
    let signed = SIGNS
        .iter()
        .find_map(|(sign, operator)| Some((*operator, typed.strip_prefix(sign)?.trim_start())));
    let (operator, value) = match typed.trim() {
        "null" => ("null", "true"),
        "!null" => ("null", "false"),
        _ => signed.unwrap_or(("contains", typed)),
    };
    Asked {
        parameter: column.into(),
        target: format!("{column}][{operator}"),
        values: vec![value.into()],
        is_inverted: false,
    }
}
