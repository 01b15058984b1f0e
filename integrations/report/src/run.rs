//! One request's use of a report: its connection, its viewer's fields, and the rows of its plans.

use crate::address::Address;
use crate::sql::Cancellation;
use pagerkit_core::{Error, ErrorKind, Page, PageInfo, Pager, PagingKind, Request, Result, Window};
use pagerkit_strategies::strategy::{Unpaged, WholeGroups};

use crate::around::no_such_row;
use crate::definition::Definition;
use crate::lines::{self, Line};
use crate::plan::{NameResolver, ReportPlan};
use crate::query::{BOOKMARK, ROW, ReportQuery};
use crate::rows::{InDatabase, InMemory, RawRow, Rows, beside};
use crate::shape::RowShape;
use crate::source::OpenSource;
use crate::table::Table;
use crate::{Report, Source, Value, Viewer, misdefined};

/// A report that is open for one viewer. It holds a connection until it is dropped, but no transaction between
/// calls. Its methods block.
#[derive(Debug)]
pub struct ReportRun {
    pub(crate) report: Report,
    pub(crate) source: Source,
    pub(crate) viewer: Viewer,
    pub(crate) shape: RowShape,
    pub(crate) connection: OpenSource,
}

#[cfg(feature = "landmarks")]
impl Report {
    /// Builds the landmarks of the rows that `url` asks for, as `Pager::warm` does. It blocks.
    pub fn warm(&self, source: &Source, url: &str, viewer: &Viewer) -> Result<()> {
        let (mut run, address) = (
            ReportRun::start(self, source, viewer, None)?,
            self.address(url),
        );
        let query = run.query(&address);
        let plan = run.plan(&query)?;
        let (pager, request) = run.pager(&plan, &query, &address)?;
        pager.warm(&mut *run.rows(&plan)?, request)
    }
}

impl ReportRun {
    /// Connects, and reads the report's fields.
    pub fn open(report: &Report, source: &Source, viewer: &Viewer) -> Result<Self> {
        let mut run = Self::start(report, source, viewer, None)?;
        run.connection.leave();
        Ok(run)
    }

    /// The same for one request, whose statements then share a transaction.
    pub(crate) fn start(
        report: &Report,
        source: &Source,
        viewer: &Viewer,
        cancellation: Option<Cancellation>,
    ) -> Result<Self> {
        let mut connection = source.connect(report.0.timeout(), cancellation)?;
        let shape = source.shape(report, &mut connection)?.for_viewer(viewer);
        if shape.tables.is_none() && !viewer.conditions.is_empty() {
            return Err(misdefined(
                "the viewer has an SQL condition, but the source is an adapter",
            ));
        }
        Ok(Self {
            report: report.clone(),
            source: source.clone(),
            viewer: viewer.clone(),
            shape,
            connection,
        })
    }

    /// A caller may keep the run for long, and an open transaction would keep its locks.
    pub(crate) fn briefly<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outcome = work(self);
        self.connection.leave();
        outcome
    }

    pub(crate) fn definition(&self) -> &Definition {
        &self.report.0
    }

    pub(crate) fn names(&self) -> NameResolver<'_> {
        NameResolver {
            shape: &self.shape,
            definition: &self.report.0,
            is_trusted: false,
        }
    }

    /// The keys of the fields that a query may name.
    pub fn fields(&self) -> Vec<String> {
        self.names()
            .fields()
            .map(|field| field.key.clone())
            .collect()
    }

    /// What a URL asks, with the kind of paging that the pager has if the URL names no page.
    pub(crate) fn query(&self, address: &Address) -> ReportQuery {
        let mut query = ReportQuery::read(address);
        let prefers_cursors = self.definition().pager().paging() == PagingKind::Cursor;
        query.has_cursor |= prefers_cursors
            && !query.has_page
            && self.shape.unique().next().is_some()
            && self.definition().allows_cursors();
        for (name, value) in address.pairs() {
            match &*name {
                ROW if self.definition().row_pages.is_some() => query.row.push(value),
                _ if self.is_around(&name) => query.around.push(value),
                _ => {}
            }
        }
        query
    }

    /// Checks a query. The table serves any run of this report on this source, for a viewer with the same roles.
    pub fn table(&mut self, query: &ReportQuery) -> Result<Table> {
        self.briefly(|run| run.table_of(query))
    }

    pub(crate) fn table_of(&mut self, query: &ReportQuery) -> Result<Table> {
        self.plan(query).map(|plan| Table::new(self, plan))
    }

    pub(crate) fn plan_of<'a>(&self, table: &'a Table) -> Result<&'a ReportPlan> {
        // A plan holds the fields that its own viewer may see.
        let is_own = std::sync::Arc::ptr_eq(&self.report.0, &table.report.0)
            && self.source.is_same(&table.source)
            && self.viewer.roles == table.roles;
        let message = "the table was made for another report, source or set of roles";
        (is_own.then_some(&table.plan)).ok_or_else(|| misdefined(message))
    }

    pub(crate) fn plan(&mut self, query: &ReportQuery) -> Result<ReportPlan> {
        let (report, shape) = (self.report.clone(), self.shape.clone());
        let names = NameResolver {
            shape: &shape,
            definition: &report.0,
            is_trusted: false,
        };
        let plan = ReportPlan::new(names, query, &mut |plan, most| {
            self.check(plan).and_then(|()| self.values(plan, most))
        })?;
        self.check(&plan).map(|()| plan)
    }

    /// The first term of a plan's first rows.
    pub(crate) fn values(&mut self, plan: &ReportPlan, most: u64) -> Result<Vec<Value>> {
        Ok(self
            .rows(plan)?
            .fetch(Window::new(0, most))?
            .into_iter()
            .map(|mut raw| raw.swap_remove(0))
            .collect())
    }

    pub(crate) fn rows<'a>(&'a mut self, plan: &'a ReportPlan) -> Result<Box<dyn Rows + 'a>> {
        Ok(match (&mut self.connection, &self.shape.tables) {
            (OpenSource::Sql(session), Some(tables)) => Box::new(InDatabase::new(
                session,
                &self.report.0,
                tables,
                &self.viewer,
                plan,
            )?),
            (OpenSource::Records(records), _) => {
                Box::new(InMemory::new(&self.report.0, records, plan)?)
            }
            (OpenSource::Sql(_), None) => {
                return Err(misdefined("the shape is not of this source"));
            }
        })
    }

    /// How many rows a table has, if the source can say.
    pub fn count(&mut self, table: &Table) -> Result<Option<u64>> {
        self.briefly(|run| run.rows(run.plan_of(table)?)?.total())
    }

    /// The rows in a window, without heads and feet.
    pub fn window(&mut self, table: &Table, window: Window) -> Result<Vec<Line>> {
        let plan = self.plan_of(table)?;
        let rows = self.briefly(|run| run.rows(plan)?.fetch(window))?;
        Ok(Vec::from_iter(
            rows.iter().map(|raw| Line::ungrouped(plan.row(raw))),
        ))
    }

    pub(crate) fn has_bookmarks(&self, plan: &ReportPlan) -> bool {
        self.definition().pager().has_bookmarks()
            && plan.has_key
            && self.definition().cuts_by_size()
    }

    /// The address for links that lead away from its page.
    pub(crate) fn without_bookmark(&self, address: &Address) -> Address {
        address.without(|name| {
            self.is_around(name) || (name == BOOKMARK && self.definition().pager().has_bookmarks())
        })
    }

    /// No link or form carries that parameter.
    pub(crate) fn is_around(&self, name: &str) -> bool {
        self.definition().around_key() == Some(name)
    }

    /// The pager that cuts a query's pages, and what to ask of it.
    pub(crate) fn pager(
        &self,
        plan: &ReportPlan,
        query: &ReportQuery,
        address: &Address,
    ) -> Result<(Pager, Request)> {
        let refuse = |reason: &str| Err(Error::invalid_parameter(address.keys().cursor, reason));
        let paging = match query.has_cursor {
            true if !plan.has_key => {
                return refuse(
                    "the source has no unique key, so a cursor could lose or repeat rows; use page",
                );
            }
            true if !self.definition().allows_cursors() => {
                return refuse("this report's pages are cut by position; use page");
            }
            true => PagingKind::Cursor,
            false => PagingKind::Numbered,
        };
        let definition = self.definition();
        let pager = definition.pager_for(paging, self.has_bookmarks(plan))?;
        let mut identity = plan.identity(definition, query);
        if pager.has_bookmarks() {
            // A bookmark carries a total, which is of one viewer's rows.
            for (sql, binds) in &self.viewer.conditions {
                let binds = Vec::from_iter(binds.iter().map(Value::to_string));
                identity += &serde_json::json!([sql, binds]).to_string();
            }
        }
        let mut request = address
            .without(|name| self.is_around(name))
            .request()
            .identity(&identity);
        if let Some(scope) = &self.viewer.scope {
            request = request.scope(scope);
        }
        Ok((pager, request))
    }

    pub(crate) fn requested_page(
        &mut self,
        plan: &ReportPlan,
        query: &ReportQuery,
        address: &Address,
    ) -> Result<Page<RawRow>> {
        let (mut pager, request) = self.pager(plan, query, address)?;
        let (report, request) = (
            self.report.clone(),
            self.around(
                plan,
                address.scheme().around_key(true).unwrap_or_default(),
                &query.around,
                request,
            )?,
        );
        let mut rows = self.rows(plan)?;
        if report.0.paged == Some(false) {
            pager = pager.with_strategy(Unpaged::default());
        } else if let Some(outermost) = plan
            .levels
            .first()
            .filter(|_| report.0.whole_groups == Some(true))
        {
            pager = pager.with_strategy(WholeGroups::from_counts(rows.sizes(outermost.depth)?)?);
        }
        pager
            .paginate(&mut *rows, request)
            .map_err(|error| match error.kind() {
                ErrorKind::NoSuchItem => no_such_row(&query.around),
                _ => plan.explain_bad_key(address.keys().cursor, error),
            })
    }

    /// The lines of a page's rows. The last page ends with the total.
    pub(crate) fn lines(
        &mut self,
        plan: &ReportPlan,
        own: &[RawRow],
        page: &PageInfo,
    ) -> Result<Vec<Line>> {
        let (Some(first), Some(last)) = (own.first(), own.last()) else {
            return Ok(Vec::new());
        };
        let (mut rows, window) = (self.rows(plan)?, page.window());
        let mut neighbour =
            |row: &RawRow, is_there: bool, is_backward: bool| -> Result<Option<RawRow>> {
                if plan.levels.is_empty() || !is_there {
                    return Ok(None);
                }
                let offset = if is_backward {
                    window.offset().saturating_sub(1)
                } else {
                    window.end()
                };
                let sought = beside(&mut *rows, plan, Some(row), Window::new(0, 1), is_backward)?;
                Ok(sought
                    .map_or_else(|| rows.fetch(Window::new(offset, 1)), Ok)?
                    .pop())
            };
        let (before, after) = (
            neighbour(first, page.has_prev(), true)?,
            neighbour(last, page.has_next(), false)?,
        );
        let mut lines = lines::lines(&mut *rows, plan, before.as_ref(), own, after.as_ref(), true)?;
        if !page.has_next() {
            lines.extend(lines::total(&mut *rows, plan)?);
        }
        Ok(lines)
    }

    /// The lines of one page that the caller's own pager cuts.
    pub fn page(
        &mut self,
        table: &Table,
        pager: &Pager,
        number: u64,
    ) -> Result<(Vec<Line>, PageInfo)> {
        let plan = self.plan_of(table)?;
        self.briefly(|run| {
            let (own, page) = pager.paginate(&mut *run.rows(plan)?, number)?.into_parts();
            Ok((run.lines(plan, &own, &page)?, page))
        })
    }
}
