//! Fills a view's blocks for one request.

use pagerkit_core::__private::{Address, for_report};
use pagerkit_core::{Error, Result};
use pagerkit_html::__private::Escaped;

use super::{Block, Painter, Table, View, builder, chart, filters, put};
use crate::delete::Selection;
use crate::question::{POSITION, Question, plain_address};
use crate::source::Connection;
use crate::visit::Visit;

impl Visit {
    /// With a CSRF token, rows can be deleted.
    pub(crate) fn view(&mut self, address: &Address, csrf: Option<&str>) -> Result<View> {
        address.check_len()?;
        if let Some(plain) = plain_address(address) {
            return Err(for_report::redirect(plain.to_string()));
        }
        let question = self.question(address);
        let has_builder = self.definition().has_builder();
        let mut view = View::new(&self.report, if has_builder { &question.title } else { "" });
        let refusal = match self.draw_result(&mut view, &question, address, csrf) {
            Err(error) if !matches!(error.problem().status(), 400 | 404) => return Err(error),
            drawn => drawn.err(),
        };
        let address = &self.without_bookmark(address);
        if let Some(error) = &refusal {
            view.refuse(
                error.problem().status(),
                &error.to_string(),
                &way_out(error, address),
            );
        }
        let (refused, start) = (
            refusal.as_ref().and_then(Error::parameter),
            from_start(address),
        );
        let is_mended_by_builder = refusal.is_some()
            && question.built_by.is_some()
            && refused.is_none_or(|name| !POSITION.contains(&name));
        let form = match has_builder && (question.opens_builder || is_mended_by_builder) {
            true => builder::form(self, &question, &start, refused),
            false => filters::form(self, &question, &start, refused),
        };
        view.set(Block::Form, form);
        if refusal.is_some() && has_builder && !is_mended_by_builder && !question.opens_builder {
            view.set(
                Block::Links,
                format!(r#"<p class="pk-links">{}</p>"#, customise(address)),
            );
        }
        Ok(view)
    }

    fn draw_result(
        &mut self,
        view: &mut View,
        question: &Question,
        address: &Address,
        csrf: Option<&str>,
    ) -> Result<()> {
        let report = self.report.clone();
        if let (Connection::Sql(session), Some(true)) = (&mut self.connection, report.0.show_sql) {
            session.start_log();
        }
        let plan = self.plan(question)?;
        let (own, page) = self.page(&plan, question, address)?.into_parts();
        let lines = self.lines(&plan, &own, &page)?;
        let (painter, unmarked) = (Painter::new(&report, &plan), self.without_bookmark(address));
        let selection = csrf.and_then(|csrf| Selection::of(&plan, &own, csrf));
        let table = Table {
            painter: &painter,
            sorts_from: Some(from_start(&unmarked)),
            selection: selection.as_ref(),
            offset: page.first_item().map_or(0, |first| first - 1),
        };
        view.set(Block::Table, table.draw(view.title(), &lines, address));
        view.set(Block::Chart, chart::draw(&painter, &lines));
        view.set(Block::Sorted, sorted(&painter));
        view.set(Block::Links, links(&painter, question, &unmarked));
        let nav = painter.nav(&page);
        view.set(Block::Summary, nav.summary());
        if page.has_prev() || page.has_next() {
            view.set(Block::Navigation, nav.bar());
            view.set(Block::GoTo, nav.go_to());
        }
        if !page.is_first() || !own.is_empty() {
            view.set(Block::Sizes, nav.sizes());
        }
        view.link_header = Some(page.link_header());
        if let (Connection::Sql(session), Some(true)) = (&mut self.connection, report.0.show_sql) {
            let statements = Escaped(session.take_log().join(";\n\n"));
            view.set(Block::Sql, format!(r#"<details class="pk-panel"><summary>SQL</summary><pre dir="ltr">{statements}</pre></details>"#));
        }
        Ok(())
    }
}

/// The first page, by the same kind of paging.
fn from_start(address: &Address) -> Address {
    let start = address.without(|name| POSITION.contains(&name));
    if address.pairs().any(|(name, _)| name == "cursor") {
        start.and("cursor", "")
    } else {
        start
    }
}

/// A link for a refusal that no form can mend.
fn way_out(error: &Error, address: &Address) -> String {
    let url = match (error.nearest_url(), error.parameter()) {
        (Some(nearest), _) => nearest.to_owned(),
        (_, Some(refused @ ("page" | "per_page" | "cursor" | "sort" | "format"))) => address
            .without(|name| name == refused || POSITION.contains(&name))
            .to_string(),
        _ => address.without(|_| true).to_string(),
    };
    format!(r#" <a href="{}" lang="en">Start again</a>"#, Escaped(url))
}

fn sorted(painter: &Painter<'_>) -> String {
    let terms = painter.plan.sorted_by.iter().map(|(_, label, descends)| {
        format!(
            "{}&nbsp;{}",
            Escaped(label),
            if *descends { "↓" } else { "↑" }
        )
    });
    match Vec::from_iter(terms).join(", ") {
        terms if terms.is_empty() => terms,
        terms => format!(
            r#"<p class="pk-sorted">{} {terms}</p>"#,
            Escaped(painter.words.say("sorted_by"))
        ),
    }
}

fn customise(address: &Address) -> String {
    let open = address
        .without(|name| name == "builder" || POSITION.contains(&name))
        .and("builder", "true");
    format!(
        r#"<a class="pk-link" href="{}" lang="en">Customise</a>"#,
        Escaped(open)
    )
}

fn links(painter: &Painter<'_>, question: &Question, address: &Address) -> String {
    let mut html = String::new();
    let whole =
        address.without(|name| ["format", "builder"].contains(&name) || POSITION.contains(&name));
    if painter.definition.has_builder() && !question.opens_builder {
        html += &customise(address);
    }
    if question.built_by.is_some() {
        put!(
            html,
            r#"<a class="pk-link" href="{}" rel="bookmark" lang="en">Link to this report</a>"#,
            Escaped(&whole)
        );
    }
    if painter.definition.export != Some(false) {
        put!(
            html,
            "<span>{}</span>",
            Escaped(painter.words.say("export"))
        );
        for format in ["csv", "xlsx"] {
            let url = whole
                .without(|name| name == "per_page")
                .and("format", format);
            put!(
                html,
                r#"<a class="pk-link" href="{}" rel="nofollow" hx-boost="false">{}</a>"#,
                Escaped(url),
                format.to_uppercase()
            );
        }
    }
    if html.is_empty() {
        html
    } else {
        format!(r#"<p class="pk-links">{html}</p>"#)
    }
}
