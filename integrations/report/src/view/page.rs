//! Fills a view's blocks for one request.

use pagerkit_core::{Error, PageInfo, Result};

use super::{Block, HtmlTable, RowsForm, Snippet, View, builder, chart, facets, filters};
use crate::CsvStyle;
use crate::address::Address;
use crate::delete::row_tokens;
use crate::plan::{Aggregate, FieldTerm, Reducer};
use crate::query::{Draft, ReportQuery};
use crate::run::ReportRun;
use crate::source::OpenSource;
use crate::sql::SqlAggregate;
use crate::table::Table;
use crate::words::ReportWords;

/// What the page of a report that deletes has besides.
#[derive(Clone, Copy)]
pub(crate) struct Deleting<'a> {
    pub(crate) csrf: &'a str,
    /// How many rows the request before this one deleted.
    pub(crate) deleted: Option<usize>,
}

impl ReportRun {
    pub(crate) fn view(
        &mut self,
        address: &Address,
        deleting: Option<Deleting<'_>>,
    ) -> Result<View> {
        address.check_len()?;
        let (draft, rest) = Draft::submitted(address).unzip();
        let address = rest.as_ref().unwrap_or(address);
        let (query, has_builder) = (self.query(address), self.definition().has_builder());
        let address = &address.without(|name| self.is_around(name));
        let mut view = View::new(&self.report, if has_builder { &query.title } else { "" });
        let drawn = match &draft {
            Some(draft) => Err(self.submit(draft, address)),
            None if !query.row.is_empty() => return self.row_view(view, query, address),
            None => self.draw_result(&mut view, &query, address, deleting),
        };
        let refusal = match drawn {
            Err(error) if !matches!(error.problem().status(), 400 | 404) => return Err(error),
            drawn => drawn.err(),
        };
        self.draw_forms(
            &mut view,
            &query,
            draft,
            refusal.as_ref(),
            &self.without_bookmark(address),
        );
        Ok(view)
    }

    /// The redirect to what the builder has sent, or else why that is refused. The form then comes back as it was.
    fn submit(&mut self, draft: &Draft, rest: &Address) -> Error {
        let plain = draft
            .to_address(rest)
            .and_then(|plain| self.plan(&self.query(&plain)).map(|_| plain));
        plain.map_or_else(|error| error, |plain| Error::redirect(plain.to_string()))
    }

    fn draw_forms(
        &mut self,
        view: &mut View,
        query: &ReportQuery,
        draft: Option<Draft>,
        refusal: Option<&Error>,
        address: &Address,
    ) {
        let (report, start) = (self.report.clone(), address.at_start());
        let (words, refused) = (
            ReportWords::of(&report.0),
            refusal.and_then(Error::parameter),
        );
        let is_mended_by_builder = refusal.is_some()
            && query.built_by.is_some()
            && refused.is_none_or(|name| !address.keys().is_position(name));
        let is_open = report.0.has_builder()
            && (query.opens_builder || draft.is_some() || is_mended_by_builder);
        let (form, reason) = match is_open {
            true => builder::form(self, query, draft, &start, refusal),
            false => (filters::form(self, query, &start, refused), None),
        };
        view.set(Block::Form, form);
        view.set(
            Block::Search,
            facets::search_form(self, query, &start, refused),
        );
        let Some(error) = refusal else {
            return;
        };
        let reason = reason.unwrap_or_else(|| error.to_string());
        view.refuse(
            error.problem().status(),
            &reason,
            words.say("start_again"),
            &way_out(error, address),
        );
        if report.0.has_builder() && !is_open {
            let builder = Some(with_builder(address));
            view.set(
                Block::Links,
                Snippet::Links {
                    words,
                    builder,
                    permalink: None,
                    exports: Vec::new(),
                },
            );
        }
    }

    fn draw_result(
        &mut self,
        view: &mut View,
        query: &ReportQuery,
        address: &Address,
        deleting: Option<Deleting<'_>>,
    ) -> Result<()> {
        let report = self.report.clone();
        if let (OpenSource::Sql(session), Some(true)) = (&mut self.connection, report.0.show_sql) {
            session.start_log();
        }
        let table = self.table_of(query)?;
        let (plan, words, unmarked) = (&table.plan, table.words(), self.without_bookmark(address));
        let (own, page) = self.requested_page(plan, query, address)?.into_parts();
        let lines = self.lines(plan, &own, &page)?;
        let mut html = HtmlTable::new(
            &table,
            view.title(),
            &lines,
            page.first_item().map_or(0, |first| first - 1),
        );
        html.marked = page.around_index();
        html.sorts_from = Some(sorts_from(&unmarked, &page));
        if report.0.row_pages.is_some() && !plan.key.is_empty() {
            let start = unmarked.at_start().without(|name| name == "builder");
            html.link_rows(
                own.iter()
                    .map(|raw| self.row_address(plan, raw, &start).to_string()),
            );
        }
        let html = match deleting.zip(row_tokens(plan, &own)) {
            _ if lines.is_empty() => Snippet::Empty { words }.to_string(),
            Some((deleting, tokens)) => {
                RowsForm::choosing(html, address, deleting.csrf, tokens).to_string()
            }
            None => html.to_string(),
        };
        let deleted = deleting.and_then(|deleting| deleting.deleted);
        let notices = self
            .notices(&table, deleted)
            .into_iter()
            .map(|text| Snippet::Notice { text: &text }.to_string());
        view.set(Block::Table, String::from_iter(notices) + &html);
        let counted = self.facets(plan, query, address)?;
        view.set(
            Block::Facets,
            facets::draw(self, &table, &counted, &unmarked),
        );
        view.set(Block::Chart, chart::draw(&table, &lines));
        if !plan.order_labels.is_empty() {
            view.set(
                Block::Sorted,
                Snippet::Sorted {
                    words,
                    terms: &plan.order_labels,
                },
            );
        }
        view.set(Block::Links, self.links(query, &unmarked));
        let nav = table.nav(&page);
        view.set(Block::Summary, nav.summary());
        if page.has_prev() || page.has_next() {
            view.set(Block::Navigation, nav.bar());
            view.set(Block::GoTo, nav.go_to());
        }
        if !page.is_first() || !own.is_empty() {
            view.set(Block::Sizes, nav.sizes());
        }
        view.headers = page.headers();
        if let (OpenSource::Sql(session), Some(true)) = (&mut self.connection, report.0.show_sql) {
            let statements = session.take_log().join(";\n\n");
            view.set(Block::Sql, Snippet::Sql { statements });
        }
        Ok(())
    }

    /// What was just deleted, and which figures add a dimension's value once for each of its facts.
    fn notices(&self, table: &Table, deleted: Option<usize>) -> Vec<String> {
        let (definition, words) = (self.definition(), table.words());
        let count = deleted.map(|count| definition.locale().decimal(&count.to_string()));
        let facts = definition.table.as_deref().unwrap_or(definition.title());
        let repeated = table
            .plan
            .figures
            .iter()
            .filter_map(|named| match &named.term {
                FieldTerm::Aggregate(Aggregate {
                    reducer: Reducer::Builtin(SqlAggregate::Sum | SqlAggregate::Avg),
                    of: Some(field),
                    only: None,
                    ..
                }) => Some(words.fill(
                    "repeated",
                    &[
                        ("table", self.shape.repeating_dimension(field)?),
                        ("facts", facts),
                        ("field", &named.label),
                    ],
                )),
                _ => None,
            });
        count
            .iter()
            .map(|count| words.fill("deleted", &[("count", count)]))
            .chain(repeated)
            .collect()
    }

    fn links(&self, query: &ReportQuery, address: &Address) -> String {
        let (definition, words) = (self.definition(), ReportWords::of(self.definition()));
        let whole = address
            .without_position()
            .without(|name| ["format", "builder"].contains(&name));
        let builder =
            (definition.has_builder() && !query.opens_builder).then(|| with_builder(address));
        let export = |format: &str| {
            whole
                .without(|name| name == "per_page")
                .and("format", format)
        };
        let styles = [
            (CsvStyle::Excel, "csv_excel"),
            (CsvStyle::Exact, "csv_exact"),
        ]
        .into_iter();
        let styles = styles.filter(|(style, _)| definition.csv != Some(*style));
        let styled = styles.map(|(style, word)| {
            (
                words.say(word),
                export("csv")
                    .without(|name| name == "csv")
                    .and("csv", style.name()),
            )
        });
        let exports = [("CSV", export("csv"))]
            .into_iter()
            .chain(styled)
            .chain([("XLSX", export("xlsx"))]);
        let exports = Vec::from_iter(exports.filter(|_| definition.export != Some(false)));
        let permalink = query.built_by.as_ref().map(|_| whole);
        match builder.is_none() && permalink.is_none() && exports.is_empty() {
            true => String::new(),
            false => Snippet::Links {
                words,
                builder,
                permalink,
                exports,
            }
            .to_string(),
        }
    }
}

/// The address that a heading's link gives another order.
fn sorts_from(address: &Address, page: &PageInfo) -> Address {
    match page
        .number()
        .filter(|number| *number > 1 && address.scheme().sort_keeps_position())
    {
        Some(number) => address
            .without_position()
            .and(address.keys().page, &number.to_string()),
        None => address.at_start(),
    }
}

/// The link for a refusal that no form can mend.
fn way_out(error: &Error, address: &Address) -> String {
    let keys = address.keys();
    let is_paging =
        |name: &&str| keys.is_position(name) || [keys.sort, "per_page", "format"].contains(name);
    match (error.nearest_url(), error.parameter().filter(is_paging)) {
        (Some(nearest), _) => nearest.to_owned(),
        (_, Some(refused)) => address
            .without_position()
            .without(|name| name == refused)
            .to_string(),
        _ => address.bare().to_string(),
    }
}

fn with_builder(address: &Address) -> Address {
    address
        .without_position()
        .without(|name| name == "builder")
        .and("builder", "true")
}
