//! All of a table's lines, with few in memory.

use pagerkit_core::Result;

use crate::lines::{self, Line};
use crate::plan::ReportPlan;
use crate::rows::RawRow;
use crate::run::ReportRun;
use crate::spool::RowSpool;
use crate::sql::{BATCH_BYTES, size_of_row};
use crate::table::Table;

/// How many rows are grouped at a time.
const CHUNK: usize = 5000;

impl ReportRun {
    /// Gives every line, from one pass over the rows and in constant memory.
    pub fn walk(&mut self, table: &Table, mut each: impl FnMut(Line) -> Result<()>) -> Result<()> {
        let plan = self.plan_of(table)?;
        self.briefly(|run| run.walk_plan(plan, &mut each))
    }

    fn walk_plan(
        &mut self,
        plan: &ReportPlan,
        mut each: &mut dyn FnMut(Line) -> Result<()>,
    ) -> Result<()> {
        let mut rows = self.rows(plan)?;
        if plan.levels.is_empty() {
            rows.scan(&mut |raw| each(Line::ungrouped(plan.row(&raw))))?;
        } else {
            // The connection cannot give figures while it scans.
            let mut spool = RowSpool::default();
            rows.scan(&mut |raw| spool.push_row(raw))?;
            let mut all = spool.rows()?;
            let (mut before, mut after): (Option<RawRow>, Option<RawRow>) =
                (None, all.next().transpose()?);
            while after.is_some() {
                let (mut own, mut size) = (Vec::new(), 0);
                while let Some(raw) = after.take_if(|_| own.len() < CHUNK && size < BATCH_BYTES) {
                    size += size_of_row(&raw);
                    own.push(raw);
                    after = all.next().transpose()?;
                }
                let lines = lines::lines(
                    &mut *rows,
                    plan,
                    before.as_ref(),
                    &own,
                    after.as_ref(),
                    false,
                )?;
                lines.into_iter().try_for_each(&mut each)?;
                before = own.pop();
            }
        }
        lines::total(&mut *rows, plan)?.map_or(Ok(()), each)
    }
}
