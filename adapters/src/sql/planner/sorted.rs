//! The statements of a query that has sort keys.

use pagerkit_core::Window;
use pagerkit_core::sort::{Key, Order};

use super::count::count_rows;
use super::dialect::Ranges;
use super::hops::LATEST_HOP;
use super::keys::InnerKey;
use super::range::{Range, RangeColumn, RangeCondition};
use super::select::Form;
use super::subquery::TABLE;
use super::{KeyColumns, Narrowing, Piece, Select, StatementPlan};

/// Skipping fewer rows than this costs less than joining back to them.
const DEFER_FROM: u64 = 100;

/// A skip from a landmark usually ends within this many rows. Planners need other help with longer ones.
const SHORT_SKIP: u64 = 4096;

/// No table has this many rows.
const NO_CAP: u64 = 1 << 60;

const WHOLE_TEXTS: &str = "/*+ SET_VAR(max_sort_length = 8192) */ ";

/// A query in one order.
#[derive(Clone, Copy)]
pub(crate) struct OrderedSelect<'a> {
    pub(crate) select: &'a Select,
    pub(crate) order: &'a Order,
    pub(crate) keys: &'a dyn KeyColumns,
    pub(super) form: Form,
    pub(super) narrowing: Option<&'a Narrowing>,
    pub(super) needs_exact_key: bool,
}

/// Writes the statements of one seek.
pub(super) struct Writer<'a> {
    pub(super) select: &'a Select,
    pub(super) order: &'a Order,
    pub(super) form: Form,
    pub(super) narrowing: Option<&'a Narrowing>,
    pub(super) columns: Vec<RangeColumn>,
    pub(super) key: Option<&'a Key>,
    pub(super) values: KeyValueSource,
    /// Whether the database must be told to sort by the whole of long texts.
    pub(super) has_long_texts: bool,
}

/// Where a statement gets the key's values.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum KeyValueSource {
    Bound,
    /// The unique key is bound, and its row gives the others.
    OwnRow,
    /// The same, for the row that a recursive query has just found.
    LatestHop,
    /// Only the unique values are known. Their row gives the first value and all others, which are taken not to be NULL.
    Lookup,
}

/// What a subquery calls a term's column.
pub(super) fn alias(term: usize) -> String {
    format!("pagerkit_{term}")
}

impl Writer<'_> {
    pub(super) fn rows(&self, ranges: &[Range], window: Window) -> StatementPlan {
        let mut plan = self.start();
        match self.tail().filter(|_| self.defers(window)) {
            _ if self.has_long_texts => self.sorting_whole_texts(&mut plan, ranges, window),
            Some(tail) => self.deferred(&mut plan, tail, ranges, window),
            None => {
                self.within(&mut plan, 0, ranges);
                self.order_by(&mut plan, ranges)
                    .limit(window, self.select.dialect);
            }
        }
        plan
    }

    /// Whether skipping on the index alone, and then fetching only the window's rows, will pay.
    pub(super) fn defers(&self, window: Window) -> bool {
        let can_join_back = self.unique().all(|(_, column)| !column.is_nullable);
        // There the deferred form is the only one whose plan serves every skip from a landmark.
        let saves_planning =
            self.select.dialect.replans_bound_offsets && self.key.is_some() && window.len() > 1;
        let least = if saves_planning { 1 } else { DEFER_FROM };
        window.offset() >= least && can_join_back && self.tail().is_some()
    }

    pub(super) fn count(&self, ranges: &[Range], cap: u64) -> StatementPlan {
        // A limit keeps a database from counting in parallel.
        let (mut plan, cap) = (self.start(), Some(cap).filter(|cap| *cap < NO_CAP));
        match self.tail() {
            Some(tail) if cap.is_none() => self.within(plan.text("SELECT COUNT(*) "), tail, ranges),
            Some(tail) => count_rows(&mut plan, None, cap, |plan| {
                self.within(plan.text("SELECT 1 "), tail, ranges)
            }),
            None => count_rows(&mut plan, self.select.columns_to_rename(), cap, |plan| {
                self.within(plan, 0, ranges)
            }),
        }
        plan
    }

    /// The row that has the key's unique values, whatever its others are now, and any second one.
    pub(super) fn own_row(&self, key: &Key) -> StatementPlan {
        let mut plan = self.start();
        self.narrowed(&mut plan, 0);
        let of_key = Writer {
            columns: self.columns.clone(),
            key: Some(key),
            ..*self
        };
        of_key.is_own_row(&mut plan).text(" LIMIT 2").is_lookup = true;
        plan
    }

    fn start(&self) -> StatementPlan {
        StatementPlan {
            pieces: Vec::with_capacity(28),
            // Requests can put several keys in too many orders.
            varies: self
                .columns
                .iter()
                .filter(|column| !column.is_unique)
                .count()
                > 2,
            is_lookup: self.values == KeyValueSource::Lookup,
        }
    }

    /// MariaDB reads the first comment, and MySQL the second.
    fn sorting_whole_texts(&self, plan: &mut StatementPlan, ranges: &[Range], window: Window) {
        plan.text("/*M! SET STATEMENT max_sort_length = 8192 FOR */ ");
        let start = self
            .select
            .after_select
            .filter(|_| self.form != Form::Wrapped);
        if start.is_some() {
            plan.text("SELECT ").text(WHOLE_TEXTS);
        }
        self.within(plan, start.unwrap_or(0), ranges);
        self.order_by(plan, ranges)
            .limit(window, self.select.dialect);
    }

    fn deferred(&self, plan: &mut StatementPlan, tail: usize, ranges: &[Range], window: Window) {
        let dialect = self.select.dialect;
        self.where_unique_in(plan);
        // MySQL takes no LIMIT directly inside IN.
        self.unique_aliases(plan.text("SELECT "));
        // Expecting most of the table, it would scan that. A second limit tells it the truth.
        let limits_twice = dialect.expects_skipped_rows && window.end() > SHORT_SKIP;
        if limits_twice {
            plan.text(" FROM (SELECT *");
        }
        self.keys_within(plan.text(" FROM ("), tail, ranges);
        self.order_by(plan, ranges);
        if dialect.replans_bound_offsets && window.len() > 1 && window.end() <= SHORT_SKIP {
            // A fixed limit within lets one prepared plan serve every skip from a landmark.
            plan.text(format!(
                " LIMIT {}) pagerkit_keys",
                window.end().next_power_of_two().max(2048)
            ));
            self.order_by_as(plan, ranges, |plan, term| _ = plan.text(alias(term)));
            plan.limit(Window::new(0, window.len()), dialect);
            plan.text(" OFFSET ")
                .push(Piece::Number(window.offset() as i64))
                .text(")");
        } else {
            plan.limit(window, dialect);
            if limits_twice {
                plan.text(") pagerkit_skipped")
                    .limit(Window::new(0, window.len()), dialect);
            }
            plan.text(") pagerkit_keys)");
        }
        if window.len() > 1 {
            self.order_by(plan, ranges);
        }
    }

    /// Writes the query, up to the bracket in which a subquery gives the unique keys of its rows.
    pub(super) fn where_unique_in(&self, plan: &mut StatementPlan) {
        self.narrowed(plan, 0);
        plan.text("(")
            .list(", ", self.unique(), |plan, (_, column)| {
                _ = self.expression(plan, column.key)
            })
            .text(") IN (");
    }

    pub(super) fn unique_aliases<'p>(&self, plan: &'p mut StatementPlan) -> &'p mut StatementPlan {
        plan.list(", ", self.unique(), |plan, (term, _)| {
            _ = plan.text(alias(term))
        })
    }

    /// Selects only the keys of the rows in the ranges, each under its alias.
    pub(super) fn keys_within(&self, plan: &mut StatementPlan, tail: usize, ranges: &[Range]) {
        let columns = self.columns.iter().enumerate();
        plan.text("SELECT ")
            .list(", ", columns, |plan, (term, column)| {
                self.expression(plan, column.key)
                    .text(" AS ")
                    .text(alias(term));
            });
        self.within(plan.text(" "), tail, ranges);
    }

    /// Where the text goes on after the select list, if a statement may have another list.
    pub(super) fn tail(&self) -> Option<usize> {
        // Most statements that have another list hold the query twice.
        let can_repeat = !self.select.dialect.binds_once;
        self.select
            .tail
            .filter(|_| self.form == Form::Spliced && can_repeat)
    }

    /// Writes a declared key, in brackets.
    pub(super) fn expression<'p>(
        &self,
        plan: &'p mut StatementPlan,
        key: usize,
    ) -> &'p mut StatementPlan {
        let resolved = &self.select.keys[key];
        plan.text("(");
        match (self.form, &resolved.inner, &resolved.outer) {
            (Form::Spliced, InnerKey::Written(sql), _) | (Form::Wrapped, _, Ok(sql)) => {
                plan.text(sql)
            }
            _ => match &resolved.quoted {
                Some(name) => plan.text(name),
                None => plan.push(Piece::Key(key)),
            },
        };
        plan.text(")")
    }

    /// Writes the query from byte `start`. Only a spliced one has a start other than 0.
    pub(super) fn whole(&self, plan: &mut StatementPlan, start: usize) {
        let (select, end) = (self.select, self.select.sql.len());
        if self.form != Form::Wrapped {
            plan.push(select.part(start..end));
            return;
        }
        plan.text(&select.subquery.opening)
            .push(select.part(0..end));
        let hint = if self.has_long_texts { WHOLE_TEXTS } else { "" };
        plan.text(format!(
            "\n) SELECT {hint}{} FROM {TABLE}",
            select.subquery.list
        ));
    }

    /// Writes the query from byte `start`, narrowed to the ranges.
    pub(super) fn within(&self, plan: &mut StatementPlan, start: usize, ranges: &[Range]) {
        if ranges.is_empty() {
            return self.filtered(plan, start);
        }
        self.narrowed(plan, start);
        plan.text("((")
            .list(") OR (", ranges, |plan, range| self.range(plan, *range));
        let among_nulls = match ranges[0] {
            Range { term: 0, test } => test == RangeCondition::Null,
            _ => self.is_null(0),
        };
        if among_nulls && self.select.dialect.ranges == Ranges::Or {
            // This is never true. Without it, MySQL and MariaDB read all the NULLs and sort them.
            self.expression(plan.text(") OR ("), self.columns[0].key)
                .text(" < NULL");
        }
        plan.text("))");
    }

    fn range(&self, plan: &mut StatementPlan, Range { term, test }: Range) {
        (0..term).for_each(|tied| _ = self.equals(plan, tied).text(" AND "));
        let column = self.columns[term];
        let RangeCondition::Beyond { through, or_equal } = test else {
            self.expression(plan, column.key)
                .text(if test == RangeCondition::Null {
                    " IS NULL"
                } else {
                    " IS NOT NULL"
                });
            return;
        };
        plan.text("(").list(", ", term..=through, |plan, term| {
            _ = self.expression(plan, self.columns[term].key)
        });
        plan.text(match (column.descends, or_equal) {
            (false, false) => ") > (",
            (false, true) => ") >= (",
            (true, false) => ") < (",
            (true, true) => ") <= (",
        });
        plan.list(", ", term..=through, |plan, term| self.value(plan, term))
            .text(")");
    }

    pub(super) fn is_null(&self, term: usize) -> bool {
        self.values != KeyValueSource::Lookup && self.key.is_some_and(|key| key.is_null(term))
    }

    fn equals<'p>(&self, plan: &'p mut StatementPlan, term: usize) -> &'p mut StatementPlan {
        let column = self.columns[term];
        if self.is_null(term) {
            return self.expression(plan, column.key).text(" IS NULL");
        }
        // Given `=`, MariaDB can read the whole group of ties, and PostgreSQL another index.
        let as_range = self.select.dialect.ranges != Ranges::Apart && !column.is_unique;
        let operators: &[&str] = if as_range {
            &[" >= ", " <= "]
        } else {
            &[" = "]
        };
        plan.list(" AND ", operators, |plan, operator| {
            self.expression(plan, column.key).text(*operator);
            self.value(plan, term)
        })
    }

    fn value(&self, plan: &mut StatementPlan, term: usize) {
        let column = self.columns[term];
        let is_from_row = self.values != KeyValueSource::Bound && !column.is_unique;
        match self.tail() {
            // If the list has no such row, the first value is NULL, and nothing lies beyond that.
            Some(tail) if self.values == KeyValueSource::Lookup && (is_from_row || term == 0) => {
                self.expression(plan.text("(SELECT "), column.key).text(" ");
                self.narrowed(plan, tail);
                let bound = Writer {
                    columns: self.columns.clone(),
                    values: KeyValueSource::Bound,
                    ..*self
                };
                bound.is_own_row(plan).text(" LIMIT 1)");
                return;
            }
            Some(tail) if is_from_row => {
                self.expression(plan.text("(SELECT "), column.key).text(" ");
                self.select.narrowed(plan, tail);
            }
            None if is_from_row && self.form == Form::Wrapped => {
                self.expression(plan.text("(SELECT "), column.key)
                    .text(format!(" FROM {TABLE} WHERE "));
            }
            _ if self.values == KeyValueSource::LatestHop => {
                plan.text(LATEST_HOP);
                return;
            }
            _ => {
                plan.push(Piece::Value(term));
                return;
            }
        }
        self.is_own_row(plan).text(" LIMIT 1)");
    }

    fn is_own_row<'p>(&self, plan: &'p mut StatementPlan) -> &'p mut StatementPlan {
        plan.list(" AND ", self.unique(), |plan, (term, _)| {
            _ = self.equals(plan, term)
        })
    }

    pub(super) fn order_by<'p>(
        &self,
        plan: &'p mut StatementPlan,
        ranges: &[Range],
    ) -> &'p mut StatementPlan {
        self.order_by_as(plan, ranges, |plan, term| {
            _ = self.expression(plan, self.columns[term].key)
        })
    }

    /// `write` gives the expression of a term.
    pub(super) fn order_by_as<'p>(
        &self,
        plan: &'p mut StatementPlan,
        ranges: &[Range],
        write: impl Fn(&mut StatementPlan, usize),
    ) -> &'p mut StatementPlan {
        let dialect = self.select.dialect;
        // Where a range has only NULLs or none, saying where they go would cost the index.
        let settled = ranges.iter().map(|range| range.term + 1).min().unwrap_or(0);
        let settled = match ranges {
            _ if dialect.indexes_place_nulls => 0,
            [_, _, ..] => settled.min(1),
            _ => settled,
        };
        plan.text("\nORDER BY ").list(
            ", ",
            self.columns.iter().enumerate(),
            |plan, (term, column)| {
                let places_nulls = !column.nulls_are_natural && term >= settled;
                if places_nulls && !dialect.has_nulls_clause {
                    write(plan, term);
                    plan.text(if column.nulls_last {
                        " IS NULL, "
                    } else {
                        " IS NOT NULL, "
                    });
                }
                write(plan, term);
                plan.text(if column.descends { " DESC" } else { "" });
                if places_nulls && dialect.has_nulls_clause {
                    plan.text(if column.nulls_last {
                        " NULLS LAST"
                    } else {
                        " NULLS FIRST"
                    });
                }
            },
        )
    }

    pub(super) fn unique(&self) -> impl Iterator<Item = (usize, RangeColumn)> {
        self.columns
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, column)| column.is_unique)
    }
}
