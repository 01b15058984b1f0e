//! Lines as a table.

use pagerkit_core::__private::Address;
use pagerkit_html::__private::Escaped;

use super::{Painter, put};
use crate::delete::Selection;
use crate::lines::Line;
use crate::plan::Cell;
use crate::shape::url_name;
use crate::{GroupStyle, Row, Value};

pub(crate) struct Table<'a> {
    pub(crate) painter: &'a Painter<'a>,
    /// The address that sort links change, if it has them.
    pub(crate) sorts_from: Option<Address>,
    pub(crate) selection: Option<&'a Selection>,
    /// How many rows lie before these, so that row classes run on over pages.
    pub(crate) offset: u64,
}

/// A column that a group's one cell covers.
#[derive(Clone, Default)]
enum Span {
    #[default]
    None,
    /// The cell, which the next line must draw.
    Waiting(String),
    Open,
}

struct Body<'a> {
    table: &'a Table<'a>,
    columns: Vec<(usize, &'a Cell)>,
    spans: Vec<Span>,
    html: String,
    rows: u64,
    /// The outermost level that has begun since the last row.
    starts: usize,
    /// How many of the levels began on an earlier page, until the first row is drawn.
    continued: usize,
}

impl Table<'_> {
    /// Its form, if it has one, is posted to `address`.
    pub(crate) fn draw(&self, title: &str, lines: &[Line], address: &Address) -> String {
        let words = &self.painter.words;
        if lines.is_empty() {
            return format!(r#"<p class="pk-empty">{}</p>"#, Escaped(words.say("empty")));
        }
        let columns = Vec::from_iter(self.painter.plan.shown());
        let mut body = Body {
            table: self,
            spans: vec![Span::None; columns.len()],
            columns,
            html: String::new(),
            rows: 0,
            starts: usize::MAX,
            continued: 0,
        };
        put!(
            body.html,
            r#"<div class="pk-scroll" role="region" tabindex="0" aria-label="{}"><table class="pk-table"><thead>"#,
            Escaped(title)
        );
        body.header(true);
        body.html += "</thead><tbody>\n";
        (0..lines.len()).for_each(|at| body.line(&lines[at], &lines[at + 1..]));
        body.html += if matches!(lines.last(), Some(Line::Total(_))) {
            "</tfoot></table></div>"
        } else {
            "</tbody></table></div>"
        };
        self.selection.map_or(body.html.clone(), |selection| {
            selection.form(words, address, &body.html)
        })
    }

    fn heading(&self, cell: &Cell, has_links: bool) -> String {
        let (name, mut html) = (
            url_name(&cell.name),
            format!(r#"<th scope="col"{}"#, class(cell, "")),
        );
        let leading = self
            .painter
            .plan
            .sorted_by
            .first()
            .filter(|(sorted, ..)| *sorted == name && has_links);
        let arrow = leading.map_or("", |(.., descends)| {
            put!(
                html,
                r#" aria-sort="{}""#,
                if *descends { "descending" } else { "ascending" }
            );
            if *descends {
                r#"<span aria-hidden="true">&nbsp;↓</span>"#
            } else {
                r#"<span aria-hidden="true">&nbsp;↑</span>"#
            }
        });
        match self
            .sorts_from
            .as_ref()
            .filter(|_| cell.is_sortable && has_links)
        {
            Some(address) => {
                let order = if matches!(leading, Some((.., false))) {
                    format!("-{name}")
                } else {
                    name
                };
                let url = address.without(|name| name == "sort").and("sort", &order);
                put!(
                    html,
                    r#"><a class="pk-sort" href="{}">{}{arrow}</a></th>"#,
                    Escaped(url),
                    Escaped(&cell.label)
                );
            }
            None => put!(html, ">{}{arrow}</th>", Escaped(&cell.label)),
        }
        html
    }
}

/// The `class` attribute of a column's cells.
/// A table that is too wide would give each text a word a line.
fn wrapping(value: &Value) -> &'static str {
    match value {
        Value::Text(text) if text.len() > 24 => "pk-long",
        Value::Text(text) if !text.bytes().all(|byte| byte.is_ascii_alphanumeric()) => "pk-short",
        _ => "",
    }
}

fn class(cell: &Cell, more: &str) -> String {
    let kind = if cell.is_number() {
        "pk-number"
    } else if cell.term.kind().is_date() {
        "pk-date"
    } else {
        ""
    };
    let classes = Vec::from_iter(
        [kind, more, cell.class()]
            .into_iter()
            .filter(|class| !class.is_empty()),
    );
    if classes.is_empty() {
        String::new()
    } else {
        format!(r#" class="{}""#, Escaped(classes.join(" ")))
    }
}

impl Body<'_> {
    fn header(&mut self, is_first: bool) {
        self.html += if is_first {
            "<tr>"
        } else {
            r#"<tr class="pk-repeat">"#
        };
        self.html.extend(
            self.columns
                .iter()
                .map(|(_, cell)| self.table.heading(cell, is_first)),
        );
        if self.table.selection.is_some() {
            put!(
                self.html,
                r#"<th scope="col" class="pk-actions">{}</th>"#,
                Escaped(self.table.painter.words.say("select"))
            );
        }
        self.html += "</tr>\n";
    }

    fn line(&mut self, line: &Line, rest: &[Line]) {
        let painter = self.table.painter;
        match line {
            Line::Head {
                level,
                group,
                is_continued,
            } => {
                let head = painter.head(*level, group, *is_continued);
                if let Some(head) = &head {
                    self.across(
                        &format!("pk-head pk-level-{}", level + 1),
                        &head.html(),
                        None,
                    );
                }
                self.starts = self.starts.min(*level);
                self.continued = if *is_continued {
                    level + 1
                } else {
                    self.continued
                };
                self.open_span(*level, rest);
            }
            Line::Row(row) => self.row(row),
            Line::Foot { level, group } => {
                if let Some(column) = self.column_of(*level) {
                    self.spans[column] = Span::None;
                }
                if let Some(foot) = painter.foot(*level, group) {
                    self.across(
                        &format!("pk-foot pk-level-{}", level + 1),
                        &foot.html(),
                        Some(group),
                    );
                }
            }
            Line::Total(figures) => {
                self.html += "</tbody><tfoot>";
                self.across(
                    "pk-total",
                    &Escaped(painter.total_label()).to_string(),
                    Some(figures),
                );
            }
        }
    }

    fn column_of(&self, level: usize) -> Option<usize> {
        self.columns
            .iter()
            .position(|(at, _)| *at == self.table.painter.plan.levels[level].cell)
    }

    /// A group's value, with a note if it began on an earlier page and has no head to say so.
    fn group_value(&self, level: usize, row: &Row) -> String {
        let (painter, own) = (self.table.painter, &self.table.painter.plan.levels[level]);
        let mut html = painter.cell(own.cell, row).html();
        if level < self.continued && own.head.is_none() {
            put!(
                html,
                r#" <span class="pk-continued">{}</span>"#,
                Escaped(painter.words.say("continued"))
            );
        }
        html
    }

    fn open_span(&mut self, level: usize, rest: &[Line]) {
        let painter = self.table.painter;
        let Some(column) = self
            .column_of(level)
            .filter(|_| painter.plan.levels[level].style == GroupStyle::Span)
        else {
            return;
        };
        let inside = rest
            .iter()
            .take_while(|line| !matches!(line, Line::Foot { level: ended, .. } if *ended == level));
        let is_drawn = |line: &&Line| match line {
            Line::Head { level, group, .. } => painter.head(*level, group, false).is_some(),
            Line::Foot { level, .. } => painter.plan.levels[*level].has_foot,
            Line::Row(_) | Line::Total(_) => true,
        };
        let first = rest.iter().find_map(|line| {
            if let Line::Row(row) = line {
                Some(row)
            } else {
                None
            }
        });
        let (lines, value) = (
            inside.filter(is_drawn).count(),
            first
                .map(|row| self.group_value(level, row))
                .unwrap_or_default(),
        );
        self.spans[column] = Span::Waiting(format!(
            r#"<th scope="row" rowspan="{lines}"{}>{value}</th>"#,
            class(self.columns[column].1, "pk-group")
        ));
    }

    /// Draws the column's span if it waits, and says whether one covers the column.
    fn is_spanned(&mut self, column: usize) -> bool {
        if let Span::Waiting(cell) = &self.spans[column] {
            self.html += cell;
            self.spans[column] = Span::Open;
        }
        matches!(self.spans[column], Span::Open)
    }

    fn row(&mut self, row: &Row) {
        let (table, painter) = (self.table, self.table.painter);
        let is_due = painter
            .plan
            .repeat
            .is_some_and(|every| self.rows > 0 && self.rows.is_multiple_of(every));
        if is_due && self.spans.iter().all(|span| matches!(span, Span::None)) {
            self.header(false);
        }
        let classes = painter
            .definition
            .row_classes
            .as_deref()
            .filter(|classes| !classes.is_empty());
        match classes
            .map(|classes| &classes[((table.offset + self.rows) % classes.len() as u64) as usize])
        {
            Some(class) if !class.is_empty() => {
                put!(self.html, r#"<tr class="{}">"#, Escaped(class))
            }
            _ => self.html += "<tr>",
        }
        for (column, (at, cell)) in self.columns.clone().into_iter().enumerate() {
            let (content, more) = match painter
                .plan
                .levels
                .iter()
                .position(|level| level.cell == at)
            {
                _ if self.is_spanned(column) => continue,
                Some(_) if painter.is_repeat(at, self.starts) => (String::new(), "pk-blank"),
                Some(level) => (self.group_value(level, row), "pk-group"),
                None => (painter.cell(at, row).html(), wrapping(&row.values[at])),
            };
            put!(self.html, "<td{}>{content}</td>", class(cell, more));
        }
        self.html.extend(
            table
                .selection
                .map(|selection| selection.cell(&painter.words, self.rows as usize)),
        );
        self.html += "</tr>\n";
        (self.rows, self.starts, self.continued) = (self.rows + 1, usize::MAX, 0);
    }

    /// A head or a foot. Its label takes the columns after the last span, up to the first figure.
    fn across(&mut self, classes: &str, label: &str, figures: Option<&Row>) {
        let has_figure = |cell: &Cell| figures.is_some() && cell.figure.is_some();
        let start = self
            .spans
            .iter()
            .rposition(|span| !matches!(span, Span::None))
            .map_or(0, |last| last + 1);
        let width = self.columns[start..]
            .iter()
            .take_while(|(_, cell)| !has_figure(cell))
            .count();
        put!(self.html, r#"<tr class="{classes}">"#);
        for (column, (at, cell)) in self.columns.clone().into_iter().enumerate() {
            let figure = figures
                .map(|figures| Escaped(self.table.painter.figure(at, figures)).to_string())
                .unwrap_or_default();
            match column {
                _ if self.is_spanned(column) => {}
                _ if column == start && width == 0 => put!(
                    self.html,
                    r#"<td{}><span class="pk-label">{label}</span> {figure}</td>"#,
                    class(cell, "")
                ),
                _ if column == start => put!(
                    self.html,
                    r#"<th scope="row" colspan="{width}">{label}</th>"#
                ),
                _ if (start..start + width).contains(&column) => {}
                _ => put!(self.html, "<td{}>{figure}</td>", class(cell, "")),
            }
        }
        if start == self.columns.len() {
            put!(self.html, r#"<th scope="row">{label}</th>"#);
        }
        self.html += if self.table.selection.is_some() {
            r#"<td class="pk-actions"></td></tr>"#
        } else {
            "</tr>"
        };
        self.html.push('\n');
    }
}
