//! Cuts "the rows after this key" into ranges that an index can serve, in the order of their rows.
//!
//! For `ORDER BY a, id` with NULLs last, they are `a = ? AND id > ?`, then `a > ?`, then `a IS NULL`.

use pagerkit_core::sort::Nulls;

use super::OrderedSelect;
use super::dialect::Ranges;

/// One term of the order, as the database will treat it.
#[derive(Debug, Clone, Copy)]
pub(super) struct RangeColumn {
    pub(super) key: usize,
    pub(super) descends: bool,
    pub(super) is_unique: bool,
    pub(super) is_nullable: bool,
    pub(super) nulls_last: bool,
    /// Whether that is where the database puts them if it is not told.
    pub(super) nulls_are_natural: bool,
}

/// The rows that equal the key on each term before `term`, and pass `test` on that term.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Range {
    pub(super) term: usize,
    pub(super) test: RangeCondition,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum RangeCondition {
    /// This term and those up to `through`, taken together, lie beyond the key's values.
    Beyond {
        through: usize,
        or_equal: bool,
    },
    Null,
    NotNull,
}

impl OrderedSelect<'_> {
    pub(super) fn columns(&self) -> Vec<RangeColumn> {
        let columns = self.order.terms().map(|term| {
            let naturally_last = self.select.dialect.null_is_largest != term.descends();
            // An outer join can make NULLs of a column that has none.
            let by_join = self.select.clauses.has_outer_join && !term.is_unique();
            let is_nullable = self.keys.column(term).is_nullable || by_join;
            let placed = term.nulls().filter(|_| is_nullable);
            let nulls_last = placed.map_or(naturally_last, |nulls| nulls == Nulls::Last);
            RangeColumn {
                key: term.key(),
                descends: term.descends(),
                is_unique: term.is_unique(),
                is_nullable,
                nulls_last,
                nulls_are_natural: nulls_last == naturally_last,
            }
        });
        columns.collect()
    }
}

/// The ranges after a key that has a value for each of `columns`, and with `or_equal` from it. Each inner list is one statement's.
pub(super) fn after(
    columns: &[RangeColumn],
    is_null: impl Fn(usize) -> bool,
    or_equal: bool,
    shape: Ranges,
) -> Vec<Vec<Range>> {
    let mut ranges: Vec<Range> = Vec::new();
    for (term, column) in columns.iter().enumerate().rev() {
        let or_equal = or_equal && term + 1 == columns.len();
        if is_null(term) {
            let tests = [
                or_equal.then_some(RangeCondition::Null),
                (!column.nulls_last).then_some(RangeCondition::NotNull),
            ];
            ranges.extend(tests.into_iter().flatten().map(|test| Range { term, test }));
            continue;
        }
        match ranges.last_mut() {
            Some(Range {
                term: next,
                test: RangeCondition::Beyond { .. },
            }) if shape == Ranges::RowValues
                && *next == term + 1
                && columns[*next].descends == column.descends =>
            {
                *next = term;
            }
            _ => ranges.push(Range {
                term,
                test: RangeCondition::Beyond {
                    through: term,
                    or_equal,
                },
            }),
        }
        if column.is_nullable && column.nulls_last {
            ranges.push(Range {
                term,
                test: RangeCondition::Null,
            });
        }
    }
    // An OR that mixes the leading key's NULLs with its values would leave the index.
    let crosses_nulls =
        |range: &Range| range.term == 0 && !matches!(range.test, RangeCondition::Beyond { .. });
    let statements = ranges.chunk_by(|_, next| shape == Ranges::Or && !crosses_nulls(next));
    statements.map(<[Range]>::to_vec).collect()
}

/// The ranges of all rows: none to speak of, unless the index has the NULLs at the wrong end.
pub(super) fn all(columns: &[RangeColumn], must_split: bool) -> Vec<Vec<Range>> {
    let tests = match columns[0] {
        leading if leading.nulls_are_natural || !must_split => return vec![Vec::new()],
        leading if leading.nulls_last => [RangeCondition::NotNull, RangeCondition::Null],
        _ => [RangeCondition::Null, RangeCondition::NotNull],
    };
    tests.map(|test| vec![Range { term: 0, test }]).into()
}
