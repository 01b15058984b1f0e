//! How the databases differ, as named capabilities.

/// What a database needs from the SQL that we write.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dialect {
    /// A subquery's columns need distinct names, which those of a join may lack.
    pub(super) needs_distinct_column_names: bool,
    /// In any string, `\` escapes the next character.
    pub(super) backslash_escapes: bool,
    /// `#` starts a comment, and `--` does so only before white space.
    pub(super) hash_comments: bool,
    /// `$tag$…$tag$` and `E'…'` are strings, and `/* */` comments nest.
    pub(super) dollar_quotes: bool,
    /// `[name]` is an identifier.
    pub(super) bracket_identifiers: bool,
    /// Binds are `$1`, and can be used again, rather than `?`.
    pub(crate) numbered_binds: bool,
    /// Left alone, NULL sorts after every value.
    pub(super) null_is_largest: bool,
    /// It has `NULLS FIRST` and `NULLS LAST`.
    pub(super) has_nulls_clause: bool,
    /// An index can have NULLs at either end, and serves only an order that says the same.
    pub(super) indexes_place_nulls: bool,
    /// With a bound `OFFSET` it plans every execution anew, unless the rows before it are known to be few.
    pub(super) replans_bound_offsets: bool,
    /// Its planner counts the rows that a subquery skips among those that it gives.
    pub(super) expects_skipped_rows: bool,
    pub(super) ranges: Ranges,
    pub(super) estimate: Estimate,
    /// Unless told otherwise, it sorts long texts by their start alone, but compares them whole.
    pub(super) sorts_by_prefix: bool,
    /// In a recursive query, a subquery that refers to the latest row still seeks on an index.
    pub(super) recurses_on_index: bool,
    pub(super) numbering: Numbering,
}

/// How to number rows in one pass.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Numbering {
    /// No way is quicker than seeking from landmark to landmark.
    None,
    RowNumber,
    /// `ROW_NUMBER()` on MySQL. On MariaDB `ROWNUM()` is several times quicker.
    ByServer,
}

/// The one condition over several keys that stays on the index.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Ranges {
    /// `(a, id) > (?, ?)`, for keys that run the same way.
    RowValues,
    /// `a > ? OR (a = ? AND id > ?)`.
    Or,
    /// None does, so each range is a statement.
    Apart,
}

/// Where the planner's guess at a query's rows is to be had.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Estimate {
    None,
    ExplainText,
    ExplainJson,
}

const PLAIN: Dialect = Dialect {
    needs_distinct_column_names: false,
    backslash_escapes: false,
    hash_comments: false,
    dollar_quotes: false,
    bracket_identifiers: false,
    numbered_binds: false,
    null_is_largest: false,
    has_nulls_clause: true,
    indexes_place_nulls: false,
    replans_bound_offsets: false,
    expects_skipped_rows: false,
    ranges: Ranges::Apart,
    estimate: Estimate::None,
    sorts_by_prefix: false,
    recurses_on_index: false,
    numbering: Numbering::None,
};

impl Dialect {
    /// SQLite.
    pub const SQLITE: Self = Self {
        bracket_identifiers: true,
        recurses_on_index: true,
        ..PLAIN
    };

    /// SQLite through a driver that reads `$1` as the first bind.
    #[cfg(feature = "sqlx-09")]
    pub(crate) const SQLITE_NUMBERED: Self = Self {
        numbered_binds: true,
        ..Self::SQLITE
    };

    /// PostgreSQL.
    pub const POSTGRES: Self = Self {
        dollar_quotes: true,
        numbered_binds: true,
        null_is_largest: true,
        indexes_place_nulls: true,
        replans_bound_offsets: true,
        ranges: Ranges::RowValues,
        estimate: Estimate::ExplainText,
        recurses_on_index: true,
        numbering: Numbering::RowNumber,
        ..PLAIN
    };

    /// MySQL 8 and later, and MariaDB.
    pub const MYSQL: Self = Self {
        needs_distinct_column_names: true,
        backslash_escapes: true,
        hash_comments: true,
        has_nulls_clause: false,
        expects_skipped_rows: true,
        ranges: Ranges::Or,
        estimate: Estimate::ExplainJson,
        sorts_by_prefix: true,
        numbering: Numbering::ByServer,
        ..PLAIN
    };
}
