//! Draws the screen. All text from the database passes through `harmless`.

use pagerkit::report::__private::{harmless, shown, url_name};
use pagerkit::report::Value;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Row, Table, Wrap};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::keys::HELP;
use super::{Browser, Overlay, Sheet};

const WIDEST_COLUMN: usize = 40;
const GAP: u16 = 2;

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
            (Overlay::Help, _) => frame.render_widget(
                Table::new(
                    HELP.map(|(keys, does)| Row::new([keys.bold(), does.into()])),
                    [20, 50],
                ),
                body,
            ),
            (Overlay::Row(first), Some(sheet)) => draw_row(frame, body, sheet, *first),
            (_, Some(sheet)) => draw_rows(frame, body, sheet),
            (_, None) => self.draw_tables(frame, body),
        }
        let title = self
            .sheet
            .as_ref()
            .map_or_else(|| format!("{} tables and views", self.tables.len()), title);
        frame.render_widget(
            Paragraph::new(format!(" {}", harmless(&title)))
                .bold()
                .reversed(),
            top,
        );
        let prompt = match (&self.overlay, &self.sheet) {
            (Overlay::Filter(typed), Some(sheet)) => Some(harmless(&format!(
                "Filter {}: {typed}",
                sheet.column_name()
            ))),
            (Overlay::GoTo(typed), _) => Some(harmless(&format!("Go to row: {typed}"))),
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
            _ if !self.notice.is_empty() => harmless(&self.notice).red(),
            (_, Overlay::Help | Overlay::Row(_)) => "Esc back".dim(),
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
                format!(" {} ", harmless(&table.name)).into(),
                if table.is_view {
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
    let filters = String::from_iter(
        sheet
            .filters
            .iter()
            .map(|(column, typed)| format!("   {column}: {typed}")),
    );
    format!(
        "{}   {position}   column {} of {}{filters}",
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

fn text_of(value: &Value) -> String {
    match value {
        Value::Null => "NULL".into(),
        _ => harmless(&String::from_iter(
            shown(value).chars().take(4 * WIDEST_COLUMN),
        )),
    }
}

fn draw_rows(frame: &mut Frame<'_>, area: Rect, sheet: &mut Sheet) {
    let columns = Vec::from_iter(sheet.plan.shown().map(|(at, cell)| {
        let sorted = sheet
            .plan
            .sorted_by
            .first()
            .filter(|(name, ..)| *name == url_name(&cell.name));
        let heading = harmless(&cell.name)
            + sorted.map_or("", |(.., descends)| if *descends { " ↓" } else { " ↑" });
        let values = Vec::from_iter(
            sheet
                .rows
                .iter()
                .filter_map(|row| Some(row.iter().nth(at)?.1)),
        );
        let widest = values
            .iter()
            .map(|value| text_of(value).width())
            .fold(heading.width(), usize::max);
        (
            heading,
            values,
            widest.min(WIDEST_COLUMN).min(area.width.into()) as u16,
            cell.is_number(),
        )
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
    let (mut x, current) = (
        area.x,
        sheet.viewport.current() - sheet.viewport.range().start,
    );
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
        let cells =
            (0..).zip(values).map(
                |(row, value)| match (row == current, cell(&text_of(value))) {
                    (true, cell) if place == sheet.column => cell.reversed().bold(),
                    (true, cell) => cell.bold().cyan(),
                    (false, cell) if **value == Value::Null => cell.dim(),
                    (false, cell) => cell,
                },
            );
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

fn draw_row(frame: &mut Frame<'_>, area: Rect, sheet: &Sheet, first: u16) {
    let mut lines: Vec<Line<'_>> = Vec::new();
    for (name, value) in sheet
        .current_row()
        .into_iter()
        .flat_map(|row| sheet.plan.shown().filter_map(|(at, _)| row.iter().nth(at)))
    {
        lines.push(harmless(name).bold().into());
        match value {
            Value::Null => lines.push("  NULL".dim().into()),
            _ => lines.extend(
                value
                    .to_string()
                    .split('\n')
                    .map(|line| format!("  {}", harmless(line)).into()),
            ),
        }
    }
    frame.render_widget(
        Paragraph::new(lines)
            .wrap(Wrap { trim: false })
            .scroll((first.min(u16::MAX - area.height), 0)),
        area,
    );
}
