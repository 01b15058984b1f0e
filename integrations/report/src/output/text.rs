//! Aligned plain text, which is safe to send to a terminal.

use std::io::Write;

use pagerkit_core::{PageInfo, Result};
use serde::{Deserialize, Serialize};
use unicode_width::UnicodeWidthStr;

use super::Feed;
use crate::Value;
use crate::lines::Line;
use crate::spool::Spool;
use crate::view::Painter;

const GAP: &str = "  ";

/// A longer value is written whole, but pushes only its own row out of line.
const WIDEST_COLUMN: usize = 60;

const MOST_BYTES_SHOWN: usize = 32;

#[derive(Serialize, Deserialize)]
enum Text {
    Wide(String),
    /// A label, which stands in the leading cells if they are empty, and the cells.
    Cells(String, Vec<String>),
    Rule(char),
}

pub(super) fn write(
    painter: &Painter<'_>,
    feed: Feed<'_>,
    page: Option<&PageInfo>,
    out: &mut dyn Write,
) -> Result<()> {
    let (plan, shown) = (painter.plan, Vec::from_iter(painter.plan.shown()));
    let (mut spool, mut widths) = (Spool::default(), vec![0; shown.len()]);
    // The widest label that must stand in each number of leading cells.
    let mut labels = vec![0; shown.len() + 1];
    let mut add = |text: Text| {
        if let Text::Cells(label, cells) = &text {
            let widest = &mut labels[cells.iter().take_while(|cell| cell.is_empty()).count()];
            *widest = label.width().min(WIDEST_COLUMN).max(*widest);
            widths
                .iter_mut()
                .zip(cells)
                .for_each(|(width, cell)| *width = cell.width().min(WIDEST_COLUMN).max(*width));
        }
        spool.push(&text)
    };
    let cells = |label: String, text: &dyn Fn(usize) -> String| {
        Text::Cells(
            harmless(&label),
            shown.iter().map(|(at, _)| harmless(&text(*at))).collect(),
        )
    };
    if shown.iter().any(|(_, cell)| !cell.label.is_empty()) {
        add(cells(String::new(), &|at| plan.cells[at].label.clone()))?;
        add(Text::Rule('-'))?;
    }
    let mut starts = usize::MAX;
    feed(&mut |line| match line {
        Line::Head {
            level,
            group,
            is_continued,
        } => {
            starts = starts.min(level);
            let head = painter
                .head(level, &group, is_continued)
                .map(|head| GAP.repeat(level) + &harmless(&head.text()));
            head.map_or(Ok(()), |head| add(Text::Wide(head)))
        }
        Line::Row(row) => {
            let first = std::mem::replace(&mut starts, usize::MAX);
            add(cells(String::new(), &|at| {
                if painter.is_repeat(at, first) {
                    String::new()
                } else {
                    painter.cell(at, &row).text()
                }
            }))
        }
        Line::Foot { level, group } => match painter.foot(level, &group) {
            Some(foot) => add(cells(GAP.repeat(level) + &foot.text(), &|at| {
                painter.figure(at, &group)
            })),
            None => Ok(()),
        },
        Line::Total(figures) => add(Text::Rule('=')).and_then(|()| {
            add(cells(painter.total_label().into(), &|at| {
                painter.figure(at, &figures)
            }))
        }),
    })?;
    for (cells, label) in labels.into_iter().enumerate().skip(1) {
        widths[0] +=
            label.saturating_sub(widths[..cells].iter().sum::<usize>() + GAP.len() * (cells - 1));
    }
    let is_number = Vec::from_iter(shown.iter().map(|(_, cell)| cell.is_number()));
    for text in spool.read()? {
        writeln!(out, "{}", laid_out(text?, &widths, &is_number).trim_end())?;
    }
    page.map_or(Ok(()), |page| {
        Ok(writeln!(out, "\n{}", painter.nav(page).summary_text())?)
    })
}

fn laid_out(text: Text, widths: &[usize], is_number: &[bool]) -> String {
    let (label, cells) = match text {
        Text::Wide(text) => return text,
        Text::Rule(mark) => {
            return Vec::from_iter(widths.iter().map(|width| mark.to_string().repeat(*width)))
                .join(GAP);
        }
        Text::Cells(label, cells) => (label, cells),
    };
    let padded = cells
        .iter()
        .zip(widths)
        .zip(is_number)
        .map(|((cell, width), is_number)| {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            if *is_number {
                padding + cell
            } else {
                format!("{cell}{padding}")
            }
        });
    let line = Vec::from_iter(padded).join(GAP);
    match line.strip_prefix(&" ".repeat(label.width())) {
        _ if label.is_empty() => line,
        Some(rest) if rest.is_empty() || rest.starts_with(' ') => label + rest,
        _ if line.trim().is_empty() => label,
        _ => format!("{label}\n{line}"),
    }
}

/// Text in which each control character is a picture of itself, so that it cannot steer a terminal.
pub fn harmless(text: &str) -> String {
    let pictured = text.chars().map(|c| match c {
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(c)).unwrap_or(c),
        '\x7f' => '␡',
        // Then come those that break a line, or turn the rest of it round.
        '\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => c,
    });
    pictured.collect()
}

/// A value for people to read, in which a long blob is only its start and its size.
pub fn shown(value: &Value) -> String {
    match value {
        Value::Bytes(bytes) if bytes.len() > MOST_BYTES_SHOWN => format!(
            "{}… ({} bytes)",
            Value::Bytes(bytes[..8].to_vec()),
            bytes.len()
        ),
        _ => value.to_string(),
    }
}
