//! A page's figures as inline SVG. It takes its colours from the stylesheet, and the table is its text.

use askama::Template;

use super::series::Series;
use crate::plan::{Chart, FieldTerm, PlannedColumn, Projection};
use crate::table::{Line, Table};
use crate::words::ReportWords;
use crate::{Format, Row};

const WIDTH: f64 = 800.0;
const LINE_HEIGHT: f64 = 280.0;
const MARGIN: f64 = 24.0;
const LONGEST_LABEL: usize = 26;

#[derive(Template)]
#[template(path = "chart.html")]
struct ChartFigure<'a> {
    height: f64,
    marks: Vec<ChartMark>,
    words: ReportWords<'a>,
    series: &'a [Series],
    /// How many series there were no colours for.
    left_out: usize,
}

/// Series count from 1.
enum ChartMark {
    Rule(String),
    Label {
        x: String,
        y: String,
        anchor: &'static str,
        text: String,
    },
    Bar {
        series: u32,
        x: f64,
        y: f64,
        width: f64,
        height: f64,
        tooltip: String,
    },
    Line {
        series: u32,
        path: String,
        dots: Vec<(f64, f64, String)>,
    },
}

fn label(x: impl ToString, y: impl ToString, anchor: &'static str, text: String) -> ChartMark {
    ChartMark::Label {
        x: x.to_string(),
        y: y.to_string(),
        anchor,
        text,
    }
}

struct ChartData<'a> {
    table: &'a Table,
    rows: Vec<&'a Row>,
    series: Vec<Series>,
    /// That of its figures.
    format: Option<&'a Format>,
    /// Round values from the lowest to the highest, with zero among them.
    ticks: Vec<f64>,
}

/// It draws a pivot's columns, or else the first figure, since others may have other units.
pub(super) fn draw(table: &Table, lines: &[Line]) -> String {
    let rows = Vec::from_iter(lines.iter().filter_map(Line::row));
    let Some(chart) = table.plan.chart.filter(|_| !rows.is_empty()) else {
        return String::new();
    };
    let mut columns = Vec::from_iter(
        table
            .plan
            .shown()
            .filter(|(_, cell)| cell.term.is_aggregate() && cell.is_number()),
    );
    let Some(&(_, first)) = columns.first() else {
        return String::new();
    };
    columns.retain(|(_, cell)| {
        cell.name == first.name || (cell.pivoted.is_some() && cell.term.is_alike(&first.term))
    });
    let (series, left_out) = Series::largest(table, &rows, &columns);
    let ticks = ticks(
        series
            .iter()
            .flat_map(|series| series.points.iter().flatten().map(|(number, _)| *number)),
    );
    let data = ChartData {
        table,
        rows,
        series,
        format: first.format.as_ref(),
        ticks,
    };
    let (height, marks) = if chart == Chart::Bar {
        data.bars()
    } else {
        data.lines()
    };
    ChartFigure {
        height,
        marks,
        words: table.words(),
        series: &data.series,
        left_out,
    }
    .to_string()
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

impl ChartData<'_> {
    /// From 0 at the lowest tick to 1 at the highest.
    fn share(&self, number: f64) -> f64 {
        (number - self.ticks[0]) / (self.ticks[self.ticks.len() - 1] - self.ticks[0])
    }

    fn tick_label(&self, tick: f64) -> String {
        let places = (-(self.ticks[1] - self.ticks[0]).log10().floor()).clamp(0.0, 12.0) as u8;
        let plain = Format::number().places(places);
        let format = self.format.map_or(plain, |format| format.for_steps(places));
        self.table.formatted(&tick.into(), Some(&format))
    }

    fn groups(&self) -> Vec<(usize, &PlannedColumn)> {
        let shown = self.table.plan.shown();
        shown
            .filter(|(_, cell)| !cell.term.is_aggregate())
            .collect()
    }

    fn category(&self, row: &Row) -> String {
        let groups = self.groups().into_iter();
        Vec::from_iter(groups.map(|(at, _)| self.table.row_cell(at, row).into_text())).join(" · ")
    }

    fn short_category(&self, row: &Row) -> String {
        let mut label = self.category(row);
        if let Some((cut, _)) = label.char_indices().nth(LONGEST_LABEL) {
            label.replace_range(cut.., "…");
        }
        label
    }

    fn tooltip(&self, row: &Row, series: &Series, text: &str) -> String {
        format!("{}, {}: {text}", self.category(row), series.label)
    }

    /// How many letters the longest category is given.
    fn longest_category(&self) -> usize {
        let lens = self
            .rows
            .iter()
            .map(|row| self.category(row).chars().count());
        lens.max().unwrap_or(0).min(LONGEST_LABEL)
    }

    fn bars(&self) -> (f64, Vec<ChartMark>) {
        let longest = self.longest_category();
        let (left, thickness) = (
            MARGIN + 7.0 * longest as f64,
            if self.series.len() == 1 { 14.0 } else { 6.0 },
        );
        let band = (thickness * self.series.len() as f64 + 8.0).max(22.0);
        let (bottom, x) = (band * self.rows.len() as f64 + 4.0, |number: f64| {
            left + self.share(number) * (WIDTH - left - 2.0 * MARGIN)
        });
        let mut marks = Vec::new();
        for tick in &self.ticks {
            let x = format!("{:.1}", x(*tick));
            marks.push(ChartMark::Rule(format!("M{x} 0V{bottom}")));
            marks.push(label(x, bottom + 16.0, "middle", self.tick_label(*tick)));
        }
        for (at, row) in self.rows.iter().enumerate() {
            let middle = band * (at as f64 + 0.5);
            marks.push(label(
                left - 8.0,
                middle + 4.0,
                "end",
                self.short_category(row),
            ));
            let top = middle - thickness * self.series.len() as f64 / 2.0;
            for (series, own) in (1..).zip(&self.series) {
                marks.extend(
                    own.points[at]
                        .as_ref()
                        .map(|(number, text)| ChartMark::Bar {
                            series,
                            x: x(number.min(0.0)),
                            y: top + thickness * f64::from(series - 1),
                            width: (x(*number) - x(0.0)).abs(),
                            height: thickness,
                            tooltip: self.tooltip(row, own, text),
                        }),
                );
            }
        }
        (bottom + MARGIN, marks)
    }

    /// Where each row stands, from 0 to the last row's index. Periods in order are as far apart as in time.
    fn places(&self) -> Vec<f64> {
        let start = |row: &&Row| match self.groups()[..] {
            [
                (
                    at,
                    PlannedColumn {
                        term: FieldTerm::Of(_, Projection::Bucket(bucket)),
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

    fn lines(&self) -> (f64, Vec<ChartMark>) {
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
        let mut marks = Vec::new();
        for tick in &self.ticks {
            marks.push(ChartMark::Rule(format!("M{left} {:.1}H{WIDTH}", y(*tick))));
            marks.push(label(
                left - 8.0,
                format!("{:.1}", y(*tick) + 4.0),
                "end",
                self.tick_label(*tick),
            ));
        }
        let (widest, mut free_from) = (self.longest_category(), 0.0);
        for (at, row) in self.rows.iter().enumerate() {
            if x(at) >= free_from {
                free_from = x(at) + 7.0 * widest as f64 + 16.0;
                marks.push(label(
                    format!("{:.1}", x(at)),
                    LINE_HEIGHT + 18.0,
                    "middle",
                    self.short_category(row),
                ));
            }
        }
        for (series, own) in (1..).zip(&self.series) {
            let (mut path, mut dots, mut command) = (String::new(), Vec::new(), 'M');
            for (at, row) in self.rows.iter().enumerate() {
                if self.starts_line(at) {
                    command = 'M';
                }
                // Null is a gap in the line.
                command = own.points[at].as_ref().map_or('M', |(number, text)| {
                    path += &format!("{command}{:.1} {:.1}", x(at), y(*number));
                    dots.push((x(at), y(*number), self.tooltip(row, own, text)));
                    'L'
                });
            }
            marks.push(ChartMark::Line { series, path, dots });
        }
        (LINE_HEIGHT + MARGIN, marks)
    }
}
