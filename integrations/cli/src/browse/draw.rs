//! Draws the screen. All text from the database passes through `escape_controls`.

use pagerkit::report::Value;
use pagerkit::report::table::escape_controls;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::keys::HELP;
use super::{Browser, Overlay, Sheet};

const WIDEST_COLUMN: usize = 40;
const GAP: u16 = 2;
const NULL: &str = "NULL";

impl Browser {
    pub(super) fn draw(&mut self, frame: &mut Frame<'_>) {
        let [top, body, bottom] = Layout::vertical([
            Constraint::Length(1),
            Constraint::Fill(1),
            Constraint::Length(1),
        ])
        .areas(frame.area());
        if let Some(Err(error)) = self
            .sheet
            .as_mut()
            .map(|sheet| sheet.refresh(body.height.saturating_sub(1).into()))
        {
            self.notice = error.to_string();
        }
        match (&mut self.overlay, &mut self.sheet) {
            (Overlay::Help(first), _) => {
                let line = |(keys, does): (&str, &'static str)| {
                    Line::from(vec![format!("{keys:21}").bold(), does.into()])
                };
                draw_scrolled(frame, body, &HELP.map(line), first);
            }
            (Overlay::Row(first), Some(sheet)) => {
                draw_scrolled(frame, body, &row_in_full(sheet, body.width.into()), first);
            }
            (_, Some(sheet)) => draw_rows(frame, body, sheet),
            (_, None) => self.draw_tables(frame, body),
        }
        let title = self
            .sheet
            .as_ref()
            .map_or_else(|| format!("{} tables and views", self.tables.len()), title);
        frame.render_widget(
            Paragraph::new(format!(" {}", escape_controls(&title)))
                .bold()
                .reversed(),
            top,
        );
        let prompt = match (&self.overlay, &self.sheet) {
            (Overlay::Filter(typed), Some(sheet)) => Some(escape_controls(&format!(
                "Filter {}: {typed}",
                sheet.column_name()
            ))),
            (Overlay::GoTo(typed), _) => Some(escape_controls(&format!("Go to row: {typed}"))),
            _ => None,
        };
        let status = match (prompt, &self.overlay) {
            (Some(prompt), _) => {
                frame.set_cursor_position((
                    u16::try_from(prompt.width())
                        .unwrap_or(u16::MAX)
                        .min(bottom.width.saturating_sub(1)),
                    bottom.y,
                ));
                prompt.into()
            }
            _ if !self.notice.is_empty() => escape_controls(&self.notice).red(),
            (_, Overlay::Help(_) | Overlay::Row(_)) => "↑ ↓ scroll   Esc back".dim(),
            _ if self.sheet.is_none() => "Enter open   ? help   q quit".dim(),
            _ => "s sort   / filter   : go to   Enter row   t tables   ? help   q quit".dim(),
        };
        frame.render_widget(status, bottom);
    }

    fn draw_tables(&mut self, frame: &mut Frame<'_>, area: Rect) {
        self.chooser.resize(area.height.max(1).into());
        let lines = self.chooser.range().map(|at| {
            let table = &self.tables[at as usize];
            let line = Line::from(vec![
                format!(" {} ", escape_controls(table.name())).into(),
                if table.is_view() {
                    "view ".dim()
                } else {
                    "".into()
                },
            ]);
            if at == self.chooser.current() {
                line.reversed()
            } else {
                line
            }
        });
        frame.render_widget(Paragraph::new(Vec::from_iter(lines)), area);
    }
}

fn title(sheet: &Sheet) -> String {
    let row = sheet.viewport.current() + 1;
    let position = match sheet.total() {
        Some(0) => "no rows".into(),
        Some(total) => format!("row {row} of {total}"),
        None => format!("row {row}, counting"),
    };
    let loading = if sheet.is_loading() { ", loading" } else { "" };
    let filters = String::from_iter(
        sheet
            .filters
            .iter()
            .map(|(column, typed)| format!("   {column}: {typed}")),
    );
    format!(
        "{}   {position}{loading}   column {} of {}{filters}",
        sheet.name,
        sheet.column + 1,
        sheet.columns()
    )
}

/// The text, cut to `width` with a mark where it is cut.
fn fitted(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.into();
    }
    let mut room = width;
    let kept = text.chars().take_while(|c| {
        room = room.saturating_sub(c.width().unwrap_or(0));
        room > 0
    });
    kept.chain(['…']).collect()
}

fn draw_rows(frame: &mut Frame<'_>, area: Rect, sheet: &mut Sheet) {
    let columns = Vec::from_iter(sheet.table.columns().iter().map(|column| {
        let arrow = column
            .descends()
            .map_or("", |descends| if descends { " ↓" } else { " ↑" });
        let heading = escape_controls(column.key()) + arrow;
        // `None` is null.
        let values = Vec::from_iter(sheet.rows.iter().map(|line| {
            let text = sheet.table.cell(line, column).into_text();
            let text = escape_controls(&String::from_iter(text.chars().take(4 * WIDEST_COLUMN)));
            (line.row()?[column.key()] != Value::Null).then_some(text)
        }));
        let widths = values
            .iter()
            .map(|text| text.as_deref().unwrap_or(NULL).width());
        let width = widths
            .fold(heading.width(), usize::max)
            .min(WIDEST_COLUMN)
            .min(area.width.into());
        (heading, values, width as u16, column.is_number())
    }));
    let span = |first: usize| {
        columns[first..=sheet.column]
            .iter()
            .map(|(.., width, _)| usize::from(width + GAP))
            .sum::<usize>()
    };
    let fitting = (sheet.first_column..sheet.column)
        .find(|first| span(*first) <= usize::from(area.width + GAP));
    sheet.first_column = fitting.unwrap_or(sheet.column);
    let (mut x, current) = (area.x, sheet.current_place());
    for (place, (heading, values, width, is_number)) in
        columns.iter().enumerate().skip(sheet.first_column)
    {
        let room = area.right().saturating_sub(x).min(*width);
        let cell = |text: &str| {
            let text = fitted(text, room.into());
            let padding = " ".repeat(usize::from(room).saturating_sub(text.width()));
            Span::from(if *is_number {
                padding + &text
            } else {
                text + &padding
            })
        };
        let heading = if place == sheet.column {
            cell(heading).bold().underlined()
        } else {
            cell(heading).bold()
        };
        let cells = (0..).zip(values).map(|(row, value)| {
            match (Some(row) == current, cell(value.as_deref().unwrap_or(NULL))) {
                (true, cell) if place == sheet.column => cell.reversed().bold(),
                (true, cell) => cell.bold().cyan(),
                (false, cell) if value.is_none() => cell.dim(),
                (false, cell) => cell,
            }
        });
        let lines = Vec::from_iter([heading].into_iter().chain(cells).map(Line::from));
        frame.render_widget(
            Paragraph::new(lines),
            Rect {
                x: x.min(area.right()),
                width: room,
                ..area
            },
        );
        x = x.saturating_add(width + GAP);
    }
}

/// `first` stops where the last line is in view.
fn draw_scrolled(frame: &mut Frame<'_>, area: Rect, lines: &[Line<'_>], first: &mut usize) {
    *first = lines.len().saturating_sub(area.height.into()).min(*first);
    let shown = lines[*first..].iter().take(area.height.into()).cloned();
    frame.render_widget(Paragraph::new(Vec::from_iter(shown)), area);
}

fn row_in_full(sheet: &Sheet, width: usize) -> Vec<Line<'static>> {
    let mut lines: Vec<Line<'_>> = Vec::new();
    let Some(row) = sheet
        .current_place()
        .and_then(|at| sheet.rows.get(at)?.row())
    else {
        return lines;
    };
    for column in sheet.table.columns() {
        let value = &row[column.key()];
        lines.push(escape_controls(column.key()).bold().into());
        if *value == Value::Null {
            lines.push("  NULL".dim().into());
            continue;
        }
        for line in value.to_string().split('\n') {
            let parts = wrapped(&escape_controls(line), width.saturating_sub(2));
            lines.extend(parts.into_iter().map(|part| format!("  {part}").into()));
        }
    }
    lines
}

/// Breaks after a space, or anywhere in a word that is wider than a line.
fn wrapped(text: &str, width: usize) -> Vec<String> {
    let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0);
    for word in text.split_inclusive(' ') {
        for (at, c) in word.char_indices() {
            let own = c.width().unwrap_or(0);
            let needed = if at == 0 { word.width() } else { own };
            if used > 0 && used + needed > width {
                lines.push(std::mem::take(&mut line));
                used = 0;
            }
            line.push(c);
            used += own;
        }
    }
    lines.push(line);
    lines
}
