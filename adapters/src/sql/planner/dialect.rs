//! How databases differ, as named capabilities. The planner never asks which database it has.

/// Declares the struct, its `STANDARD` and a setter for each capability.
macro_rules! capabilities {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $standard:expr,)*) => {
        /// What a database needs from the SQL that pages a query. Start from a constant, and set what differs.
        ///
        /// Every dialect has `LIMIT … OFFSET …`, `WITH`, and subqueries in `FROM` and `IN`.
        ///
        /// ```
        /// # use pagerkit_adapters::sql::driver::{Dialect, Estimate};
        /// const WITHOUT_EXPLAIN: Dialect = Dialect::POSTGRES.estimate(Estimate::None);
        /// ```
        #[derive(Debug, Clone, Copy, PartialEq)]
        #[must_use]
        pub struct Dialect {
            $(pub(crate) $name: $type,)*
        }

        impl Dialect {
            /// A database with `?` placeholders and `NULLS LAST`, and none of the other capabilities.
            pub const STANDARD: Self = Self { $($name: $standard,)* };

            $(
                $(#[$doc])*
                pub const fn $name(mut self, value: $type) -> Self {
                    self.$name = value;
                    self
                }
            )*
        }
    };
}

capabilities! {
    /// A subquery's columns need distinct names, which those of a join may lack.
    needs_distinct_column_names: bool = false,
    /// In any string, `\` escapes the next character.
    backslash_escapes: bool = false,
    /// `#` starts a comment, and `--` does so only before white space.
    hash_comments: bool = false,
    /// `WHERE` and `ON` can use an alias of the select list.
    conditions_see_aliases: bool = true,
    /// `||` is `OR`, and does not join texts.
    pipes_mean_or: bool = false,
    /// `SELECT` may be followed by MySQL's options, such as `SQL_NO_CACHE`.
    select_options: bool = false,
    /// A column with no alias is named by its expression's text, and backticks quote a name. Otherwise it is
    /// named as on PostgreSQL.
    names_columns_by_text: bool = false,
    /// `$tag$…$tag$` and `E'…'` are strings, and `/* */` comments nest.
    dollar_quotes: bool = false,
    /// `[name]` is an identifier.
    bracket_identifiers: bool = false,
    /// In a user's query, `?` is a placeholder.
    question_mark_binds: bool = true,
    /// Statements have the placeholders `$1`, `$2` and so on. Any `?` placeholder is rewritten so.
    numbered_binds: bool = false,
    /// The driver sends no types, so a statement must use each of its numbered binds.
    infers_bind_types: bool = false,
    /// The driver can give the query's binds only all together, once, and before any other.
    binds_once: bool = false,
    /// Left alone, NULL sorts after every value.
    null_is_largest: bool = false,
    /// It has `NULLS FIRST` and `NULLS LAST`.
    has_nulls_clause: bool = true,
    /// An index can have NULLs at either end, and serves only an order that says the same.
    indexes_place_nulls: bool = false,
    /// With a bound `OFFSET` it plans every execution anew, unless the rows before it are known to be few.
    replans_bound_offsets: bool = false,
    /// Seeing a limit of a row or two, it may scan and sort a filtered table in place of using an index, as SQLite 3.46 does.
    sorts_for_tiny_limits: bool = false,
    /// Its planner counts the rows that a subquery skips among those that it gives.
    expects_skipped_rows: bool = false,
    /// It sorts long texts by their first `max_sort_length` bytes, as MySQL does, but compares them whole.
    sorts_by_prefix: bool = false,
    /// In a recursive query, a subquery that refers to the latest row still seeks on an index.
    recurses_on_index: bool = false,
    /// A subquery in `FROM` can be `LATERAL`, over a list of `VALUES`, and its rows keep their order.
    has_lateral: bool = false,
    /// It has no type for a time, and holds one as text in ISO 8601.
    times_are_text: bool = false,
    /// How it looks inside a text, for a list's search and filters.
    text_matching: TextMatching = TextMatching::None,
    /// Which form of condition over several sort keys it can serve from an index.
    ranges: Ranges = Ranges::Apart,
    /// How to ask it for its estimate of a query's rows.
    estimate: Estimate = Estimate::None,
    /// How it numbers rows in one pass, to build landmarks.
    numbering: Numbering = Numbering::None,
    /// How a check-up reads its tables' columns and its plans.
    catalog: Catalog = Catalog::None,
}

/// How a database looks inside a text.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum TextMatching {
    /// It cannot, so a search and the operators on parts of a text are refused.
    None,
    /// `GLOB`, as on SQLite.
    Glob,
    /// `~`, as on PostgreSQL.
    Tilde,
    /// `REGEXP`, as on MySQL and MariaDB.
    Regexp,
}

/// How a check-up reads a database's columns and plans.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Catalog {
    /// It cannot, so it judges only the rows.
    None,
    /// `pragma_table_info` and `EXPLAIN QUERY PLAN`, as on SQLite.
    Pragmas,
    /// `pg_attribute` and `EXPLAIN`, as on PostgreSQL.
    PgCatalog,
    /// `information_schema` and `EXPLAIN FORMAT=JSON`, as on MySQL and MariaDB.
    InformationSchema,
}

/// How to number rows in one pass.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Numbering {
    /// No way is quicker than seeking from landmark to landmark.
    None,
    /// `ROW_NUMBER() OVER (…)`.
    RowNumber,
    /// `ROW_NUMBER()` on MySQL, and the quicker `ROWNUM()` on MariaDB. Versioned comments let the server choose.
    ByServer,
}

/// The form of condition over several sort keys that the database can serve from an index.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Ranges {
    /// `(a, id) > (?, ?)`, for keys that run the same way.
    RowValues,
    /// `a > ? OR (a = ? AND id > ?)`.
    Or,
    /// No form is served from an index, so each range of keys gets a statement of its own.
    Apart,
}

/// How to ask a database for its estimate of a query's rows.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Estimate {
    /// It has none, so the rows are counted.
    None,
    /// In the first `rows=` of `EXPLAIN`, as on PostgreSQL.
    ExplainText,
    /// In `EXPLAIN FORMAT=JSON`, as on MySQL and MariaDB.
    ExplainJson,
}

impl Dialect {
    /// Quotes a name as an identifier. SQLite gets backticks, since it reads an unknown name in double quotes as a string.
    pub fn quote(self, name: &str) -> String {
        let mark = if self.names_columns_by_text {
            "`"
        } else {
            "\""
        };
        format!("{mark}{}{mark}", name.replace(mark, &mark.repeat(2)))
    }

    /// SQLite.
    pub const SQLITE: Self = Self {
        bracket_identifiers: true,
        names_columns_by_text: true,
        recurses_on_index: true,
        sorts_for_tiny_limits: true,
        times_are_text: true,
        text_matching: TextMatching::Glob,
        catalog: Catalog::Pragmas,
        ..Self::STANDARD
    };

    /// PostgreSQL.
    pub const POSTGRES: Self = Self {
        conditions_see_aliases: false,
        dollar_quotes: true,
        question_mark_binds: false,
        numbered_binds: true,
        null_is_largest: true,
        indexes_place_nulls: true,
        replans_bound_offsets: true,
        ranges: Ranges::RowValues,
        estimate: Estimate::ExplainText,
        recurses_on_index: true,
        has_lateral: true,
        numbering: Numbering::RowNumber,
        text_matching: TextMatching::Tilde,
        catalog: Catalog::PgCatalog,
        ..Self::STANDARD
    };

    /// MySQL 8 and later, and MariaDB.
    pub const MYSQL: Self = Self {
        needs_distinct_column_names: true,
        conditions_see_aliases: false,
        backslash_escapes: true,
        hash_comments: true,
        pipes_mean_or: true,
        select_options: true,
        names_columns_by_text: true,
        has_nulls_clause: false,
        expects_skipped_rows: true,
        ranges: Ranges::Or,
        estimate: Estimate::ExplainJson,
        sorts_by_prefix: true,
        numbering: Numbering::ByServer,
        text_matching: TextMatching::Regexp,
        catalog: Catalog::InformationSchema,
        ..Self::STANDARD
    };
}
