//! How the databases differ, as named capabilities.

/// What a database needs from the SQL that we write.
#[derive(Debug, Clone, Copy)]
pub struct Dialect {
    /// It sorts a subquery that has an `ORDER BY`, even to count it.
    pub(super) sorts_counted_rows: bool,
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
}

const PLAIN: Dialect = Dialect {
    sorts_counted_rows: false,
    needs_distinct_column_names: false,
    backslash_escapes: false,
    hash_comments: false,
    dollar_quotes: false,
    bracket_identifiers: false,
};

impl Dialect {
    /// SQLite.
    pub const SQLITE: Self = Self {
        bracket_identifiers: true,
        ..PLAIN
    };

    /// PostgreSQL.
    pub const POSTGRES: Self = Self {
        sorts_counted_rows: true,
        dollar_quotes: true,
        ..PLAIN
    };

    /// MySQL 8 and later, and MariaDB.
    pub const MYSQL: Self = Self {
        needs_distinct_column_names: true,
        backslash_escapes: true,
        hash_comments: true,
        ..PLAIN
    };
}
