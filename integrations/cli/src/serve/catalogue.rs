//! What is served under each name: the configured reports, and then the database's tables.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use anyhow::anyhow;
use pagerkit::message::unknown;
use pagerkit::report::table::{Output, ReportQuery};
use pagerkit::report::{Report, Source, TableName, View, Viewer};
use pagerkit::{Pager, Pagers};

use super::{Serve, pages};
use crate::database::{self, Access, without_passwords};

pub(super) struct Catalogue {
    pub(super) title: String,
    /// What stands before each link, as behind a proxy.
    pub(super) base: String,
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
    inferred: Mutex<HashMap<(String, bool), Report>>,
}

impl Catalogue {
    pub(super) fn open(serve: &Serve) -> anyhow::Result<Self> {
        let config = serve
            .config
            .as_ref()
            .map(pagerkit::config::load)
            .transpose()?
            .unwrap_or_default();
        let reports = config
            .entries::<Report>()
            .map(|(name, _)| Ok((name.to_owned(), Report::from_config(&config, name)?)));
        let reports: Vec<(String, Report)> = reports.collect::<pagerkit::Result<_>>()?;
        let deletes = reports.iter().any(|(_, report)| report.can_delete());
        let writable = database::open(
            &serve.database,
            if deletes { Access::Write } else { Access::Read },
        )?;
        let (source, mut configured) = (writable.clone().read_only(), Vec::new());
        let (pager, location) = (
            Pagers::from(config).default_pager().clone(),
            without_passwords(&serve.database),
        );
        let base = pager.url_scheme().base().to_owned();
        for (name, report) in reports {
            let source = if report.can_delete() {
                &writable
            } else {
                &source
            };
            report
                .check(source)
                .map_err(|error| anyhow!("reports.{name}: {error}"))?;
            let title = report.empty_view().title().to_owned();
            configured.push((name, title, with_frame(report, &base), source.clone()));
        }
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
            base,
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
        let known = inferred().get(&key).cloned();
        if known.is_none()
            && let Some(unknown) = self.lacks(name).await?
        {
            return Ok(Err(unknown));
        }
        let mut inferred = inferred();
        let report = inferred
            .entry(key)
            .or_insert_with(|| self.infer(name, html_pager.unwrap_or(&self.pager)));
        Ok(Ok((report.clone(), self.source.clone())))
    }

    /// The message for a name that nothing has now. A table that has been dropped is forgotten.
    pub(super) async fn lacks(self: &Arc<Self>, name: &str) -> anyhow::Result<Option<String>> {
        let all = self.tables().await?;
        let configured = self.configured.iter().map(|(name, ..)| name.as_str());
        let known = Vec::from_iter(configured.chain(all.iter().map(TableName::name)));
        if known.contains(&name) {
            return Ok(None);
        }
        self.inferred
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .retain(|(own, _), _| own != name);
        Ok(Some(unknown("table or report", name, known)))
    }

    fn infer(&self, table: &str, pager: &Pager) -> Report {
        // A configured report by a table's name need not have its columns.
        let (base, taken) = (
            self.base.clone(),
            Vec::from_iter(self.configured.iter().map(|(name, ..)| name.clone())),
        );
        let url_of = move |table: &str| {
            taken
                .iter()
                .all(|name| name != table)
                .then(|| format!("{base}/{}", pages::segment_of(table)))
        };
        let report = Report::table(table)
            .row_pages(url_of)
            .show_errors(true)
            .foreign_keys(true)
            .infer_aggregates(true)
            .search(true)
            .facets(true)
            .around(true)
            .pager(pager.clone());
        with_frame(
            report.timeout(self.timeout).show_sql(self.show_sql),
            &self.base,
        )
    }
}

fn with_frame(report: Report, base: &str) -> Report {
    let base = base.to_owned();
    report.layout(move |view: &View| Ok(pages::frame(view, &base)))
}
