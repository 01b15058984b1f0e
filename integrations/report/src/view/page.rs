//! Fills a view's blocks for one request.

use crate::address::Address;
use pagerkit_core::{Error, Result};

use super::{Block, HtmlTable, RowsForm, Snippet, View, builder, chart, facets, filters};
use crate::delete::row_tokens;
use crate::query::{POSITION, ReportQuery, plain_address};
use crate::run::ReportRun;
use crate::source::OpenSource;
use crate::words::ReportWords;

impl ReportRun {
    /// With a CSRF token, rows can be deleted.
    pub(crate) fn view(&mut self, address: &Address, csrf: Option<&str>) -> Result<View> {
        address.check_len()?;
        if let Some(plain) = plain_address(address) {
            return Err(Error::redirect(plain.to_string()));
        }
        let query = self.query(address);
        let address = &address.without(|name| self.is_around(name));
        let has_builder = self.definition().has_builder();
        let mut view = View::new(&self.report, if has_builder { &query.title } else { "" });
        let refusal = match self.draw_result(&mut view, &query, address, csrf) {
            Err(error) if !matches!(error.problem().status(), 400 | 404) => return Err(error),
            drawn => drawn.err(),
        };
        let address = &self.without_bookmark(address);
        if let Some(error) = &refusal {
            view.refuse(
                error.problem().status(),
                &error.to_string(),
                "Start again",
                &way_out(error, address),
            );
        }
        let (refused, start) = (
            refusal.as_ref().and_then(Error::parameter),
            address.at_start(),
        );
        let is_mended_by_builder = refusal.is_some()
            && query.built_by.is_some()
            && refused.is_none_or(|name| !POSITION.contains(&name));
        let form = match has_builder && (query.opens_builder || is_mended_by_builder) {
            true => builder::form(self, &query, &start, refused),
            false => filters::form(self, &query, &start, refused),
        };
        view.set(Block::Form, form);
        view.set(
            Block::Search,
            facets::search_form(self, &query, &start, refused),
        );
        if refusal.is_some() && has_builder && !is_mended_by_builder && !query.opens_builder {
            let (words, builder) = (
                ReportWords::of(self.definition()),
                Some(with_builder(address)),
            );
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
        Ok(view)
    }

    fn draw_result(
        &mut self,
        view: &mut View,
        query: &ReportQuery,
        address: &Address,
        csrf: Option<&str>,
    ) -> Result<()> {
        let report = self.report.clone();
        if let (OpenSource::Sql(session), Some(true)) = (&mut self.connection, report.0.show_sql) {
            session.start_log();
        }
        let table = self.table(query)?;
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
        html.sorts_from = Some(unmarked.at_start());
        let html = match csrf.zip(row_tokens(plan, &own)) {
            _ if lines.is_empty() => Snippet::Empty { words }.to_string(),
            Some((csrf, tokens)) => RowsForm::choosing(html, address, csrf, tokens).to_string(),
            None => html.to_string(),
        };
        view.set(Block::Table, html);
        let counted = self.facets(plan, query, address)?;
        view.set(
            Block::Facets,
            facets::draw(self, &table, &counted, &unmarked),
        );
        view.set(Block::Chart, chart::draw(&table, &lines));
        if !plan.sorted_by.is_empty() {
            view.set(
                Block::Sorted,
                Snippet::Sorted {
                    words,
                    terms: &plan.sorted_by,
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

    fn links(&self, query: &ReportQuery, address: &Address) -> String {
        let (definition, words) = (self.definition(), ReportWords::of(self.definition()));
        let whole = address
            .without(|name| ["format", "builder"].contains(&name) || POSITION.contains(&name));
        let builder =
            (definition.has_builder() && !query.opens_builder).then(|| with_builder(address));
        let formats = ["csv", "xlsx"]
            .into_iter()
            .filter(|_| definition.export != Some(false));
        let export = |format| {
            (
                format,
                whole
                    .without(|name| name == "per_page")
                    .and("format", format),
            )
        };
        let exports = Vec::from_iter(formats.map(export));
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

/// The link for a refusal that no form can mend.
fn way_out(error: &Error, address: &Address) -> String {
    match (error.nearest_url(), error.parameter()) {
        (Some(nearest), _) => nearest.to_owned(),
        (_, Some(refused @ ("page" | "per_page" | "cursor" | "sort" | "format"))) => address
            .without(|name| name == refused || POSITION.contains(&name))
            .to_string(),
        _ => address.bare().to_string(),
    }
}

fn with_builder(address: &Address) -> Address {
    (address.without(|name| name == "builder" || POSITION.contains(&name))).and("builder", "true")
}
