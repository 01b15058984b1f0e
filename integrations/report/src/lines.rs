//! Rows, between the heads and feet of their groups.

use std::sync::Arc;

use pagerkit_core::Result;

use crate::plan::{Aggregate, FieldTerm, ReportPlan};
use crate::rows::{RawRow, Rows};
use crate::{Row, Value};

/// How many groups one statement asks about.
const KEYS_AT_ONCE: usize = 200;

/// One line of a [`Table`](crate::table::Table). Levels of groups count from 0, the outermost.
///
/// A group's `Row` has the values of its own and outer levels, and then its aggregates.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Line {
    /// A group starts.
    #[non_exhaustive]
    Head {
        /// Its level.
        level: usize,
        /// Its values.
        group: Row,
        /// Whether it began on an earlier page.
        is_continued: bool,
    },
    /// A row of the source.
    #[non_exhaustive]
    Row {
        /// Its values, with those that no column shows.
        row: Row,
        /// At how many levels it is in the same group as the row above. Tables leave those values blank.
        repeated_levels: usize,
    },
    /// A group ends.
    #[non_exhaustive]
    Foot {
        /// Its level.
        level: usize,
        /// Its values.
        group: Row,
    },
    /// The grand total.
    #[non_exhaustive]
    Total {
        /// Its aggregates.
        group: Row,
    },
}

impl Line {
    pub(crate) fn ungrouped(row: Row) -> Self {
        Self::Row {
            row,
            repeated_levels: 0,
        }
    }

    /// Its values, if it is a row of the source.
    pub fn row(&self) -> Option<&Row> {
        match self {
            Self::Row { row, .. } => Some(row),
            _ => None,
        }
    }
}

/// Each row's group at one level, as an index, and each group's figures.
struct GroupRuns {
    of_row: Vec<usize>,
    figures: Vec<Vec<Value>>,
}

/// The lines of `own`. The rows before and after them, if there are any, say which groups go on.
///
/// A group that ends later has no foot. One that began earlier has its head again if they start a page.
pub(crate) fn lines(
    rows: &mut dyn Rows,
    plan: &ReportPlan,
    before: Option<&RawRow>,
    own: &[RawRow],
    after: Option<&RawRow>,
    starts_page: bool,
) -> Result<Vec<Line>> {
    let all = Vec::from_iter(before.into_iter().chain(own).chain(after));
    let runs = plan
        .levels
        .iter()
        .map(|level| runs(rows, plan, &all, level.depth))
        .collect::<Result<Vec<GroupRuns>>>()?;
    let levels = 0..runs.len();
    // The outermost level at which a row is in another group than the one before it.
    let changes_at = |at: usize| match at {
        _ if at == 0 || at == all.len() => 0,
        _ => runs
            .iter()
            .position(|runs| runs.of_row[at] != runs.of_row[at - 1])
            .unwrap_or(runs.len()),
    };
    let names = Vec::from_iter(levels.clone().map(|level| names(plan, level + 1)));
    let (start, mut lines) = (usize::from(before.is_some()), Vec::new());
    for (at, raw) in (start..).zip(own) {
        let row = plan.row(raw);
        let group = |level: usize| {
            let keys = plan.levels[..=level]
                .iter()
                .map(|level| &row.values[level.cell]);
            let values = keys
                .chain(&runs[level].figures[runs[level].of_row[at]])
                .cloned()
                .collect();
            Row {
                names: names[level].clone(),
                values,
            }
        };
        let repeated_levels = if starts_page && at == start {
            0
        } else {
            changes_at(at)
        };
        let heads = levels.clone().skip(repeated_levels);
        lines.extend(heads.map(|level| Line::Head {
            level,
            group: group(level),
            is_continued: level < changes_at(at),
        }));
        let feet =
            Vec::from_iter(
                levels
                    .clone()
                    .skip(changes_at(at + 1))
                    .rev()
                    .map(|level| Line::Foot {
                        level,
                        group: group(level),
                    }),
            );
        lines.push(Line::Row {
            row,
            repeated_levels,
        });
        lines.extend(feet);
    }
    Ok(lines)
}

pub(crate) fn total(rows: &mut dyn Rows, plan: &ReportPlan) -> Result<Option<Line>> {
    if !plan.has_total {
        return Ok(None);
    }
    let found = rows.figures(&[Vec::new()], &figures(plan))?.pop();
    Ok(found.map(|(_, values)| Line::Total {
        group: Row {
            names: names(plan, 0),
            values,
        },
    }))
}

fn names(plan: &ReportPlan, levels: usize) -> Arc<[String]> {
    let keys = plan.levels[..levels]
        .iter()
        .map(|level| &plan.cells[level.cell].name);
    keys.chain(plan.figures.iter().map(|named| &named.name))
        .cloned()
        .collect()
}

fn figures(plan: &ReportPlan) -> Vec<&Aggregate> {
    let figures = plan.figures.iter().filter_map(|named| match &named.term {
        FieldTerm::Aggregate(figure) => Some(figure),
        FieldTerm::Of(..) => None,
    });
    figures.collect()
}

/// The source says which keys are one group, since its collation may take `a` for `A`.
fn runs(
    rows: &mut dyn Rows,
    plan: &ReportPlan,
    all: &[&RawRow],
    depth: usize,
) -> Result<GroupRuns> {
    let (mut keys, mut key_of_row): (Vec<Vec<Value>>, Vec<usize>) = (Vec::new(), Vec::new());
    for raw in all {
        let key = Vec::from_iter(
            plan.order[..depth]
                .iter()
                .map(|sorted| raw[sorted.at].clone()),
        );
        keys.extend((keys.last() != Some(&key)).then_some(key));
        key_of_row.push(keys.len() - 1);
    }
    let (wanted, mut group_of_key, mut found) = (figures(plan), Vec::new(), Vec::new());
    while group_of_key.len() < keys.len() {
        // Each batch starts with the last key of the one before, to see whether that group goes on.
        let (done, start) = (group_of_key.len(), group_of_key.len().saturating_sub(1));
        let batch = &keys[start..keys.len().min(start + KEYS_AT_ONCE)];
        let mut starts: Vec<Option<Vec<Value>>> = vec![None; batch.len()];
        rows.figures(batch, &wanted)?
            .into_iter()
            .for_each(|(at, values)| starts[at] = Some(values));
        for values in starts.into_iter().skip(done - start) {
            // With none, its rows were deleted a moment ago.
            found.extend(
                values.or_else(|| found.is_empty().then(|| vec![Value::Null; wanted.len()])),
            );
            group_of_key.push(found.len() - 1);
        }
    }
    Ok(GroupRuns {
        of_row: key_of_row
            .into_iter()
            .map(|key| group_of_key[key])
            .collect(),
        figures: found,
    })
}
