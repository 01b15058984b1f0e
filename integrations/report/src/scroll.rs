//! Windows that are found from the rows last seen, so that scrolling is as quick deep in a table as at its top.

use pagerkit_core::{Result, Window};

use crate::lines::Line;
use crate::plan::ReportPlan;
use crate::rows::{RawRow, Rows, beside};
use crate::run::ReportRun;
use crate::table::Table;

/// The rows that [`ReportRun::scroll`] gave last. Start with a new one for each table.
#[derive(Debug, Clone, Default)]
pub struct ScrollPosition {
    offset: u64,
    rows: Vec<RawRow>,
}

/// Where a seek starts, and how many rows it skips.
struct Approach<'a> {
    row: Option<&'a RawRow>,
    skip: u64,
    is_backward: bool,
}

impl ScrollPosition {
    /// The shortest way to the rows from `start` up to `end`.
    fn approach(&self, start: u64, end: u64, total: Option<u64>) -> Option<Approach<'_>> {
        let known = (self.offset..).zip(&self.rows).flat_map(|(offset, row)| {
            let [after, before] = [start.checked_sub(offset + 1), offset.checked_sub(end)];
            [(Some(row), after, false), (Some(row), before, true)]
        });
        let from_end = (None, total.and_then(|total| total.checked_sub(end)), true);
        let all = known
            .chain([from_end])
            .filter_map(|(row, skip, is_backward)| {
                Some(Approach {
                    row,
                    skip: skip?,
                    is_backward,
                })
            });
        all.min_by_key(|approach| approach.skip)
            .filter(|approach| approach.skip < start)
    }

    fn fetch(
        &self,
        rows: &mut dyn Rows,
        plan: &ReportPlan,
        window: Window,
        total: Option<u64>,
    ) -> Result<Vec<RawRow>> {
        let (start, end) = (window.offset(), window.end().min(total.unwrap_or(u64::MAX)));
        // The rows that are in view already may be the only ones known, with none beyond them to start from.
        if start == self.offset && !self.rows.is_empty() && end > start {
            let rest = beside(
                rows,
                plan,
                self.rows.first(),
                Window::new(0, end - start - 1),
                false,
            )?;
            if let Some(rest) = rest {
                return Ok(self.rows[..1].iter().cloned().chain(rest).collect());
            }
        }
        let Some(Approach {
            row,
            skip,
            is_backward,
        }) = self.approach(start, end, total).filter(|_| end > start)
        else {
            return rows.fetch(window);
        };
        match beside(rows, plan, row, Window::new(skip, end - start), is_backward)? {
            Some(found) if !is_backward => Ok(found),
            Some(found) if found.len() as u64 == end - start => {
                Ok(found.into_iter().rev().collect())
            }
            // There is no key, or rows have gone.
            _ => rows.fetch(window),
        }
    }
}

impl ReportRun {
    /// Like [`window`](Self::window), but it seeks from the rows that it gave last, or from the end of a `total` that is known.
    ///
    /// So offsets are counted from there, and rows that were added or deleted elsewhere do not move the view.
    pub fn scroll(
        &mut self,
        table: &Table,
        position: &mut ScrollPosition,
        window: Window,
        total: Option<u64>,
    ) -> Result<Vec<Line>> {
        let plan = self.plan_of(table)?;
        // Rows of another table may be shorter.
        position.rows.retain(|row| row.len() == plan.terms.len());
        let rows =
            self.briefly(|run| position.fetch(&mut *run.rows(plan)?, plan, window, total))?;
        let lines = Vec::from_iter(rows.iter().map(|raw| Line::ungrouped(plan.row(raw))));
        *position = ScrollPosition {
            offset: window.offset(),
            rows,
        };
        Ok(lines)
    }
}
