//! What is served under each name: the configured reports, and then the database's tables.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::anyhow;
use pagerkit::message::unknown;
use pagerkit::report::table::{Output, ReportQuery};
use pagerkit::report::{Report, Source, TableName, View, Viewer};
use pagerkit::{Pager, Pagers};

use super::{Serve, pages};
use crate::database::{self, Access, without_passwords};

/// How long a table can be served after it was dropped.
const LIFETIME: Duration = Duration::from_secs(5);

pub(super) struct Catalogue {
    pub(super) title: String,
    pub(super) viewer: Viewer,
    /// Each one's name, title, report and source.
    pub(super) configured: Vec<(String, String, Report, Source)>,
    source: Source,
    pager: Pager,
    /// With no config, HTML has bookmarks. Programs keep the plain links that they may have saved.
    html_pager: Option<Pager>,
    timeout: Duration,
    show_sql: bool,
    /// A source knows a report by its identity, so each table keeps one for each pager.
    inferred: Mutex<HashMap<(String, bool), (Instant, Report)>>,
}

impl Catalogue {
    pub(super) fn open(serve: &Serve) -> anyhow::Result<Self> {
        let config = serve
            .config
            .as_ref()
            .map(pagerkit::config::load)
            .transpose()?
            .unwrap_or_default();
        let source = database::open(&serve.database, Access::Read)?;
        let (mut configured, mut writable) = (Vec::new(), None);
        for (name, _) in config.entries::<Report>() {
            let report = Report::from_config(&config, name)?;
            if report.deletes() && writable.is_none() {
                writable = Some(database::open(&serve.database, Access::Write)?);
            }
            let source = writable
                .as_ref()
                .filter(|_| report.deletes())
                .unwrap_or(&source);
            report
                .check(source)
                .map_err(|error| anyhow!("reports.{name}: {error}"))?;
            let title = report.empty_view().title().to_owned();
            configured.push((name.to_owned(), title, with_frame(report), source.clone()));
        }
        let (pager, location) = (
            Pagers::from(config).default_pager().clone(),
            without_passwords(&serve.database),
        );
        let has_scope = |(.., report, _): &(_, _, Report, _)| report.cache_scope().is_some();
        let has_scopes = pager.cache_scope().is_some() && configured.iter().all(has_scope);
        let title = location
            .split('?')
            .next()
            .and_then(|path| path.rsplit(['/', '\\']).next())
            .unwrap_or_default()
            .to_owned();
        Ok(Self {
            viewer: if has_scopes {
                Viewer::new()
            } else {
                Viewer::new().scope(location)
            },
            title,
            configured,
            source,
            pager,
            html_pager: (serve.config.is_none())
                .then(|| Pager::builder().bookmarks(true).build())
                .transpose()?,
            timeout: serve.timeout,
            show_sql: serve.show_sql,
            inferred: Mutex::default(),
        })
    }

    pub(super) async fn tables(self: &Arc<Self>) -> anyhow::Result<Vec<TableName>> {
        let catalogue = self.clone();
        Ok(tokio::task::spawn_blocking(move || catalogue.source.tables()).await??)
    }

    /// The inner error says that nothing has this name.
    pub(super) async fn find(
        self: &Arc<Self>,
        name: &str,
        url: &str,
    ) -> anyhow::Result<Result<(Report, Source), String>> {
        if let Some((.., report, source)) = self.configured.iter().find(|(known, ..)| known == name)
        {
            return Ok(Ok((report.clone(), source.clone())));
        }
        let asks_for_html = matches!(ReportQuery::parse(url).output(), Ok(Output::Html));
        let html_pager = self.html_pager.as_ref().filter(|_| asks_for_html);
        let key = (name.to_owned(), html_pager.is_some());
        let inferred = || self.inferred.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, report)) = inferred()
            .get(&key)
            .filter(|(seen, _)| seen.elapsed() < LIFETIME)
        {
            return Ok(Ok((report.clone(), self.source.clone())));
        }
        let all = self.tables().await?;
        if all.iter().all(|table| table.name() != name) {
            let known = self
                .configured
                .iter()
                .map(|(name, ..)| name.as_str())
                .chain(all.iter().map(TableName::name));
            return Ok(Err(unknown("table or report", name, known)));
        }
        let mut inferred = inferred();
        let (seen, report) = inferred.entry(key).or_insert_with(|| {
            (
                Instant::now(),
                self.infer(name, html_pager.unwrap_or(&self.pager)),
            )
        });
        *seen = Instant::now();
        Ok(Ok((report.clone(), self.source.clone())))
    }

    fn infer(&self, table: &str, pager: &Pager) -> Report {
        let report = Report::table(table)
            .foreign_keys(true)
            .infer_aggregates(true)
            .search(true)
            .facets(true)
            .around(true)
            .pager(pager.clone());
        with_frame(report.timeout(self.timeout).show_sql(self.show_sql))
    }
}

fn with_frame(report: Report) -> Report {
    report.layout(|view: &View| Ok(pages::frame(view)))
}
