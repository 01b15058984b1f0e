//! Finds many landmarks in one statement: the rows that lie `every`, twice `every` and so on after a key.
//!
//! A statement may stop short, as at a column's NULLs. The build then goes on from its last row.

use pagerkit_core::Window;

use super::dialect::{Numbering, Ranges};
use super::range::{self, Range, RangeCondition};
use super::sorted::{KeyValueSource, Writer, alias};
use super::{Narrowing, StatementPlan};

/// The unique key of the row that the latest hop found.
pub(super) const LATEST_HOP: &str = "pagerkit_hops.pagerkit_key";

/// A statement repeats the query's binds a dozen times or so, and SQLite takes 32,766.
const MOST_BINDS: usize = 1000;

impl Writer<'_> {
    /// The statement for at most `hops` rows, if the database has a quicker way than a seek for each.
    pub(super) fn hops(&self, every: u64, hops: u64) -> Option<StatementPlan> {
        let (dialect, tail) = (self.select.dialect, self.tail()?);
        let own_binds = if dialect.numbered_binds {
            0
        } else {
            self.select.clauses.binds.len()
        };
        let has_room = own_binds + self.narrowing.map_or(0, Narrowing::binds) <= MOST_BINDS;
        if !has_room || self.unique().any(|(_, column)| column.is_nullable) {
            return None;
        }
        // Under a filter a hop reads the rows that it skips, in no order, and one pass is quicker.
        let has_condition = self.select.outline.as_ref()?.has_condition || self.narrowing.is_some();
        let numbers =
            dialect.numbering != Numbering::None && (has_condition || !self.can_recurse());
        let mut plan = StatementPlan::default();
        self.where_unique_in(&mut plan);
        if numbers {
            self.numbered(&mut plan, tail, every, hops);
        } else {
            self.recursive(&mut plan, tail, every, hops)?;
        }
        self.order_by(plan.text(")"), &[]).varies = true;
        Some(plan)
    }

    /// Whether one value can name the row of each hop, and the same ranges follow all of them.
    fn can_recurse(&self) -> bool {
        let (dialect, leading) = (self.select.dialect, self.columns[0]);
        dialect.recurses_on_index
            && self.unique().count() == 1
            && self.columns[1..].iter().all(|column| {
                let is_one_range = column.descends == leading.descends;
                !column.is_nullable && (is_one_range || dialect.ranges == Ranges::Apart)
            })
    }

    /// Each hop is a seek from the row of the one before.
    fn recursive(
        &self,
        plan: &mut StatementPlan,
        tail: usize,
        every: u64,
        hops: u64,
    ) -> Option<()> {
        let key = self.key.filter(|_| self.can_recurse())?;
        let ranges = range::after(
            &self.columns,
            |term| key.is_null(term),
            false,
            self.select.dialect.ranges,
        );
        let is_beyond = |range: &Range| matches!(range.test, RangeCondition::Beyond { .. });
        let ranges: Vec<Range> = ranges.into_iter().flatten().take_while(is_beyond).collect();
        let from_latest = Writer {
            columns: self.columns.clone(),
            values: KeyValueSource::LatestHop,
            ..*self
        };
        plan.text("WITH RECURSIVE pagerkit_hops (pagerkit_n, pagerkit_key) AS (SELECT 1, ");
        self.hop(plan, tail, &ranges, every);
        plan.text("\nUNION ALL SELECT pagerkit_n + 1, ");
        from_latest.hop(plan, tail, &ranges, every);
        plan.text(format!(
            " FROM pagerkit_hops WHERE pagerkit_key IS NOT NULL AND pagerkit_n < {hops}) \
             SELECT pagerkit_key FROM pagerkit_hops"
        ));
        Some(())
    }

    fn hop(&self, plan: &mut StatementPlan, tail: usize, ranges: &[Range], every: u64) {
        self.unique_aliases(plan.text("(SELECT ")).text(" FROM (");
        plan.list("\nUNION ALL ", ranges, |plan, range| {
            self.keys_within(plan, tail, &[*range]);
        });
        self.order_by_aliases(plan, ranges)
            .text(format!(" LIMIT 1 OFFSET {}) pagerkit_hop)", every - 1));
    }

    /// The database numbers the rows in one pass.
    fn numbered(&self, plan: &mut StatementPlan, tail: usize, every: u64, hops: u64) {
        let dialect = self.select.dialect;
        let ranges = &self
            .statements(false)
            .into_iter()
            .next()
            .unwrap_or_default();
        let is_landmark = format!("pagerkit_n % {every} = 0 AND pagerkit_n > 0");
        let by_server = dialect.numbering == Numbering::ByServer;
        self.unique_aliases(plan.text("SELECT "))
            .text(" FROM (SELECT * FROM (SELECT pagerkit_keys.*, ");
        // MariaDB reads the first comment, and MySQL the second. Before MariaDB 10.6 no row is found.
        plan.text(if by_server {
            "/*M!100600 ROWNUM() + */ /*!80000 "
        } else {
            ""
        });
        self.order_by_aliases(plan.text("ROW_NUMBER() OVER ("), ranges)
            .text(if by_server {
                ") + */ 0"
            } else {
                " ROWS UNBOUNDED PRECEDING)"
            })
            .text(" AS pagerkit_n FROM (");
        self.keys_within(plan, tail, ranges);
        let rows = Window::new(0, every.saturating_mul(hops)).len();
        self.order_by(plan, ranges)
            .text(format!("\nLIMIT {rows}) pagerkit_keys"));
        if by_server {
            // This spares MariaDB a second copy of all the keys.
            plan.text(format!(" /*M! HAVING {is_landmark} LIMIT {hops} */"));
        }
        plan.text(format!(
            ") pagerkit_numbered WHERE {is_landmark} LIMIT {hops}) pagerkit_landmarks"
        ));
    }

    fn order_by_aliases<'p>(
        &self,
        plan: &'p mut StatementPlan,
        ranges: &[Range],
    ) -> &'p mut StatementPlan {
        self.order_by_as(plan, ranges, |plan, term| _ = plan.text(alias(term)))
    }
}
