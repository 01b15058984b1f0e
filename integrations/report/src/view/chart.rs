//! A page's figures as inline SVG. It takes its colours from the stylesheet, and the table is its text.

use pagerkit_html::__private::Escaped;

use super::{Painter, put};
use crate::lines::Line;
use crate::plan::{Aspect, Cell, Chart, Term};
use crate::{Format, Row, Value};

const WIDTH: f64 = 800.0;
const LINE_HEIGHT: f64 = 280.0;
const MARGIN: f64 = 24.0;
const LONGEST_LABEL: usize = 26;

/// The stylesheet has this many colours.
const MOST_SERIES: usize = 8;

struct Data<'a> {
    painter: &'a Painter<'a>,
    rows: Vec<&'a Row>,
    series: Vec<(usize, &'a Cell)>,
    /// Round values from the lowest to the highest, with zero among them.
    ticks: Vec<f64>,
}

/// It draws a pivot's columns, or else the first figure, since others may have other units.
pub(super) fn draw(painter: &Painter<'_>, lines: &[Line]) -> String {
    let rows = Vec::from_iter(lines.iter().filter_map(|line| {
        if let Line::Row(row) = line {
            Some(row)
        } else {
            None
        }
    }));
    let Some(chart) = painter.plan.chart.filter(|_| !rows.is_empty()) else {
        return String::new();
    };
    let mut series = Vec::from_iter(
        painter
            .plan
            .shown()
            .filter(|(_, cell)| cell.term.is_figure() && cell.is_number()),
    );
    let Some(&(_, first)) = series.first() else {
        return String::new();
    };
    series.retain(|(_, cell)| {
        cell.name == first.name || (cell.pivoted.is_some() && cell.term.is_alike(&first.term))
    });
    let left_out = series.split_off(series.len().min(MOST_SERIES)).len();
    let ticks = ticks(
        rows.iter()
            .flat_map(|row| series.iter().filter_map(|(at, _)| number(&row.values[*at]))),
    );
    let data = Data {
        painter,
        rows,
        series,
        ticks,
    };
    let (height, shapes) = if chart == Chart::Bar {
        data.bars()
    } else {
        data.lines()
    };
    let mut html = format!(
        r#"<figure class="pk-chart"><svg viewBox="0 0 {WIDTH} {height}" role="img" aria-label="A chart of the table below" direction="ltr">{shapes}</svg><figcaption>"#
    );
    for (number, (_, cell)) in (1..).zip(&data.series) {
        put!(
            html,
            r#"<span class="pk-series-{number}">{}</span>"#,
            Escaped(&cell.label)
        );
    }
    html.extend((left_out > 0).then(|| format!("and {left_out} more, in the table")));
    html + "</figcaption></figure>"
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().filter(|number| number.abs() < 1e300)
}

fn ticks(numbers: impl Iterator<Item = f64>) -> Vec<f64> {
    let (lowest, highest) = numbers.fold((0.0_f64, 0.0_f64), |(lowest, highest), number| {
        (lowest.min(number), highest.max(number))
    });
    let rough = Some((highest - lowest) / 5.0)
        .filter(|rough| *rough > 1e-300)
        .unwrap_or(1.0);
    let unit = 10_f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|factor| factor * unit >= rough)
        .unwrap_or(10.0)
        * unit;
    let first = (lowest / step).floor() as i32;
    (first..=((highest / step).ceil() as i32).max(first + 1))
        .map(|at| f64::from(at) * step)
        .collect()
}

impl Data<'_> {
    /// From 0 at the lowest tick to 1 at the highest.
    fn share(&self, number: f64) -> f64 {
        (number - self.ticks[0]) / (self.ticks[self.ticks.len() - 1] - self.ticks[0])
    }

    fn tick_label(&self, tick: f64) -> String {
        let places = (-(self.ticks[1] - self.ticks[0]).log10().floor()).clamp(0.0, 12.0) as u8;
        let plain = Format::number().places(places);
        let format = self.series[0]
            .1
            .format
            .as_ref()
            .map_or(plain, |format| format.for_steps(places));
        Escaped(self.painter.formatted(&tick.into(), Some(&format))).to_string()
    }

    fn groups(&self) -> Vec<(usize, &Cell)> {
        let shown = self.painter.plan.shown();
        shown.filter(|(_, cell)| !cell.term.is_figure()).collect()
    }

    fn category(&self, row: &Row) -> String {
        let groups = self.groups().into_iter();
        Vec::from_iter(groups.map(|(at, _)| self.painter.cell(at, row).text())).join(" · ")
    }

    fn short_category(&self, row: &Row) -> String {
        let mut label = self.category(row);
        if let Some((cut, _)) = label.char_indices().nth(LONGEST_LABEL) {
            label.replace_range(cut.., "…");
        }
        Escaped(label).to_string()
    }

    fn tooltip(&self, row: &Row, (at, cell): (usize, &Cell)) -> String {
        format!(
            "<title>{}</title>",
            Escaped(format!(
                "{}, {}: {}",
                self.category(row),
                cell.label,
                self.painter.cell(at, row).text()
            ))
        )
    }

    fn bars(&self) -> (f64, String) {
        let longest = self
            .rows
            .iter()
            .map(|row| self.category(row).chars().count().min(LONGEST_LABEL))
            .max()
            .unwrap_or(0);
        let (left, thickness) = (
            MARGIN + 7.0 * longest as f64,
            if self.series.len() == 1 { 14.0 } else { 6.0 },
        );
        let band = (thickness * self.series.len() as f64 + 8.0).max(22.0);
        let (bottom, x) = (band * self.rows.len() as f64 + 4.0, |number: f64| {
            left + self.share(number) * (WIDTH - left - 2.0 * MARGIN)
        });
        let mut svg = String::new();
        for tick in &self.ticks {
            put!(
                svg,
                r#"<path class="pk-rule" d="M{0:.1} 0V{bottom}"/><text x="{0:.1}" y="{1}" text-anchor="middle">{2}</text>"#,
                x(*tick),
                bottom + 16.0,
                self.tick_label(*tick)
            );
        }
        for (place, row) in (0..).map(f64::from).zip(&self.rows) {
            put!(
                svg,
                r#"<text x="{}" y="{}" text-anchor="end">{}</text>"#,
                left - 8.0,
                band * (place + 0.5) + 4.0,
                self.short_category(row)
            );
            let top = band * (place + 0.5) - thickness * self.series.len() as f64 / 2.0;
            for (series, cell) in (0..).zip(&self.series) {
                if let Some(number) = number(&row.values[cell.0]) {
                    let (start, y, width) = (
                        x(number.min(0.0)),
                        top + thickness * f64::from(series),
                        (x(number) - x(0.0)).abs(),
                    );
                    put!(
                        svg,
                        r#"<rect class="pk-series-{}" x="{start:.1}" y="{y}" width="{width:.1}" height="{thickness}">{}</rect>"#,
                        series + 1,
                        self.tooltip(row, *cell)
                    );
                }
            }
        }
        (bottom + MARGIN, svg)
    }

    /// Where each row stands, from 0 to the last row's index. Periods in order are as far apart as in time.
    fn places(&self) -> Vec<f64> {
        let start = |row: &&Row| match self.groups()[..] {
            [
                (
                    at,
                    Cell {
                        term: Term::Of(_, Aspect::Bucket(bucket)),
                        ..
                    },
                ),
            ] => bucket.start_of(&row.values[at].to_string()),
            _ => None,
        };
        let starts: Option<Vec<i64>> = self.rows.iter().map(start).collect();
        let last = (self.rows.len() - 1) as f64;
        match starts.as_deref() {
            Some(all @ [first, .., end])
                if first != end && (all.is_sorted() || all.iter().rev().is_sorted()) =>
            {
                let place = |start: &i64| last * (start - first) as f64 / (end - first) as f64;
                all.iter().map(place).collect()
            }
            _ => (0..self.rows.len()).map(|at| at as f64).collect(),
        }
    }

    /// Whether a row is in another outer group than the one before it.
    fn starts_line(&self, at: usize) -> bool {
        let groups = self.groups();
        let mut outer = groups.iter().rev().skip(1);
        at == 0
            || outer.any(|(cell, _)| self.rows[at].values[*cell] != self.rows[at - 1].values[*cell])
    }

    fn lines(&self) -> (f64, String) {
        let longest = self
            .ticks
            .iter()
            .map(|tick| self.tick_label(*tick).chars().count().min(LONGEST_LABEL))
            .max()
            .unwrap_or(0);
        let left = MARGIN + 7.0 * longest as f64;
        let step = (WIDTH - left - MARGIN) / self.rows.len() as f64;
        let places = self.places();
        let (x, y) = (
            |at: usize| left + step * (places[at] + 0.5),
            |number: f64| LINE_HEIGHT - self.share(number) * (LINE_HEIGHT - 10.0),
        );
        let mut svg = String::new();
        for tick in &self.ticks {
            put!(
                svg,
                r#"<path class="pk-rule" d="M{left} {0:.1}H{WIDTH}"/><text x="{1}" y="{2:.1}" text-anchor="end">{3}</text>"#,
                y(*tick),
                left - 8.0,
                y(*tick) + 4.0,
                self.tick_label(*tick)
            );
        }
        let widest = self
            .rows
            .iter()
            .map(|row| self.category(row).chars().count().min(LONGEST_LABEL))
            .max()
            .unwrap_or(0);
        let mut free_from = 0.0;
        for (at, row) in self.rows.iter().enumerate() {
            if x(at) < free_from {
                continue;
            }
            free_from = x(at) + 7.0 * widest as f64 + 16.0;
            put!(
                svg,
                r#"<text x="{:.1}" y="{}" text-anchor="middle">{}</text>"#,
                x(at),
                LINE_HEIGHT + 18.0,
                self.short_category(row)
            );
        }
        for (series, cell) in (1..).zip(&self.series) {
            let (mut path, mut dots, mut command) = (String::new(), String::new(), 'M');
            for (at, row) in self.rows.iter().enumerate() {
                if self.starts_line(at) {
                    command = 'M';
                }
                // Null is a gap in the line.
                command = number(&row.values[cell.0]).map_or('M', |number| {
                    put!(path, "{command}{:.1} {:.1}", x(at), y(number));
                    put!(
                        dots,
                        r#"<circle cx="{:.1}" cy="{:.1}" r="3">{}</circle>"#,
                        x(at),
                        y(number),
                        self.tooltip(row, *cell)
                    );
                    'L'
                });
            }
            put!(
                svg,
                r#"<g class="pk-series-{series}"><path fill="none" stroke="currentColor" stroke-width="2" d="{path}"/>{dots}</g>"#
            );
        }
        (LINE_HEIGHT + MARGIN, svg)
    }
}
