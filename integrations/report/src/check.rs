//! Checking a report against its source, before its visitors do.

use pagerkit_core::checkup::{Checkup, Finding};
use pagerkit_core::{Error, Result};

use crate::query::ReportQuery;
use crate::run::ReportRun;
use crate::shape::url_name;
use crate::{Report, Source, Viewer};

impl Report {
    /// Checks its definition against a source, so that a mistake shows at the start and not as a 500. It blocks.
    ///
    /// ```
    /// # use pagerkit_report::{Report, Source};
    /// let source = Source::adapter(|| Ok(vec![serde_json::json!({ "genre": "jazz" })]));
    /// assert!(Report::new().groups(["genre"]).check(&source).is_ok());
    /// assert!(Report::new().groups(["genra"]).check(&source).is_err());
    /// ```
    pub fn check(&self, source: &Source) -> Result<()> {
        ReportRun::open(self, source, &Viewer::new())?
            .plan(&ReportQuery::default())
            .map(drop)
    }

    /// [`check`](Self::check), on one of tokio's blocking threads.
    pub fn check_async(&self, source: &Source) -> impl Future<Output = Result<()>> + Send + use<> {
        let (report, source) = (self.clone(), source.clone());
        async move {
            let checked = tokio::task::spawn_blocking(move || report.check(&source));
            checked.await.map_err(Error::adapter)?
        }
    }

    /// Tries its own order, and each column that it shows and can sort by, as `Pager::check_up` does. It blocks.
    ///
    /// A mistake in the definition is an error, as for [`check`](Self::check).
    pub fn check_up(&self, source: &Source) -> Result<Checkup> {
        let mut run = ReportRun::open(self, source, &Viewer::new())?;
        let own = run.plan(&ReportQuery::default())?;
        let names = own
            .cells
            .iter()
            .filter(|cell| cell.is_sortable)
            .map(|cell| url_name(&cell.name));
        let sorts = names.flat_map(|name| [name.clone(), format!("-{name}")]);
        let mut findings: Vec<Finding> = Vec::new();
        for sort in [String::new()].into_iter().chain(sorts) {
            let label = if sort.is_empty() {
                "(default)".into()
            } else {
                sort.clone()
            };
            let plan = run.plan(&ReportQuery {
                sort,
                ..ReportQuery::default()
            })?;
            // A report chooses how to page for each request, and falls back to numbers.
            let pager = pagerkit_core::Pager::new(self.0.pager().per_page())?;
            let checkup = pager.check_up(&mut *run.rows(&plan)?);
            findings.extend(
                checkup
                    .findings()
                    .iter()
                    .map(|finding| finding.clone().in_order(&label)),
            );
        }
        Ok(Checkup::from_iter(findings))
    }
}
