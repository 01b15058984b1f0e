//! One table as it is being browsed: its question, the viewport, and the rows in view.

use std::ops::Range;
use std::sync::mpsc::{self, Receiver};

use pagerkit::report::__private::{Asked, Plan, Question, Visit};
use pagerkit::report::{Report, Row, Source, Viewer};
use pagerkit::{Result, Viewport, Window};

/// The viewport's length until the count is in.
const UNKNOWN: u64 = i64::MAX as u64;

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
    question: Question,
    pub(super) plan: Plan,
    /// Each filtered column, and what was typed.
    pub(super) filters: Vec<(String, String)>,
    pub(super) viewport: Viewport,
    pub(super) column: usize,
    pub(super) first_column: usize,
    pub(super) rows: Vec<Row>,
    fetched: Option<Range<u64>>,
    counting: Option<Receiver<Result<Option<u64>>>>,
    /// Whether to go to the last row when the count is in.
    pub(super) awaits_end: bool,
}

impl Sheet {
    pub(super) fn open(source: &Source, name: &str) -> Result<Self> {
        let mut sheet = Self {
            name: name.into(),
            report: Report::table(name),
            source: source.clone(),
            question: Question::default(),
            plan: Plan::default(),
            filters: Vec::new(),
            viewport: Viewport::new(UNKNOWN, 1),
            column: 0,
            first_column: 0,
            rows: Vec::new(),
            fetched: None,
            counting: None,
            awaits_end: false,
        };
        sheet.filter_by(Vec::new()).map(|()| sheet)
    }

    fn visit(&self) -> Result<Visit> {
        Visit::open(&self.report, &self.source, &Viewer::new())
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

    pub(super) fn current_row(&self) -> Option<&Row> {
        self.rows.get(
            self.viewport
                .current()
                .checked_sub(self.fetched.as_ref()?.start)? as usize,
        )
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
        let ((sender, receiver), runtime) = (mpsc::channel(), tokio::runtime::Handle::current());
        let (report, source, plan) = (self.report.clone(), self.source.clone(), self.plan.clone());
        std::thread::spawn(move || {
            let _entered = runtime.enter();
            sender.send(
                Visit::open(&report, &source, &Viewer::new())
                    .and_then(|mut visit| visit.count(&plan)),
            )
        });
        self.counting = Some(receiver);
        Ok(())
    }

    /// If it is refused, all stays as it was.
    fn ask(&mut self, question: Question) -> Result<()> {
        self.plan = self.visit()?.plan(&question)?;
        (self.question, self.fetched, self.awaits_end) = (question, None, false);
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
        if self.fetched.replace(range.clone()) == Some(range.clone()) {
            return Ok(());
        }
        self.rows.clear();
        self.rows = self.visit()?.window(
            &self.plan,
            Window::new(range.start, range.end - range.start),
        )?;
        // A short fetch finds the end, perhaps before the count does.
        if (self.rows.len() as u64) < range.end - range.start
            && (range.start == 0 || !self.rows.is_empty())
        {
            self.viewport.set_len(range.start + self.rows.len() as u64);
            return self.refresh(height);
        }
        Ok(())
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
