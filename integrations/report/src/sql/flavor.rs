//! The databases that reports run on.

use pagerkit_adapters::sql::driver::Dialect;

/// A database that reports can write SQL for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flavor {
    /// SQLite. Placeholders are `?`.
    Sqlite,
    /// PostgreSQL. Placeholders are `$1`, `$2` and so on.
    Postgres,
    /// MySQL 8 and later, and MariaDB. Placeholders are `?`.
    Mysql,
}

impl Flavor {
    pub(super) fn dialect(self) -> Dialect {
        match self {
            Self::Sqlite => Dialect::SQLITE,
            Self::Postgres => Dialect::POSTGRES,
            Self::Mysql => Dialect::MYSQL,
        }
    }

    pub(crate) fn quote(self, name: &str) -> String {
        self.dialect().quote(name)
    }

    /// The condition of a join by a foreign key: each pair is our column and theirs.
    pub(crate) fn join_condition(
        self,
        ours: &str,
        theirs: &str,
        pairs: &[(String, String)],
    ) -> String {
        let column =
            |table: &str, name: &str| format!("{}.{}", self.quote(table), self.quote(name));
        let equal = pairs
            .iter()
            .map(|(our, their)| format!("{} = {}", column(theirs, their), column(ours, our)));
        Vec::from_iter(equal).join(" AND ")
    }

    /// The columns of a join's `USING (…)`, if it is that.
    pub(crate) fn using(self, on: &str) -> Option<Vec<String>> {
        let tokens = self.dialect().tokens(on);
        let (_, list) = tokens
            .split_first()
            .filter(|(first, _)| first.is("USING"))?;
        Some(
            list.iter()
                .filter_map(|token| name_of(token.text()))
                .collect(),
        )
    }

    /// The columns of `table` that a join's condition sets equal to something outside it.
    pub(crate) fn equated(self, on: &str, table: &str) -> Vec<String> {
        let tokens = self.dialect().tokens(on);
        if tokens
            .iter()
            .any(|token| token.is_any(&["OR", "XOR", "BETWEEN", "CASE"]))
        {
            return Vec::new();
        }
        let is_ours =
            |text: &str| name_of(text).is_some_and(|name| name.eq_ignore_ascii_case(table));
        let conditions = tokens.split(|token| token.depth() == 0 && token.is("AND"));
        let equated = conditions.filter_map(|condition| {
            let at = condition
                .iter()
                .position(|token| token.depth() == 0 && token.is("="))?;
            let (left, right) = (&condition[..at], &condition[at + 1..]);
            [(left, right), (right, left)]
                .into_iter()
                .find_map(|(ours, theirs)| {
                    let names_ours = theirs
                        .windows(2)
                        .any(|pair| is_ours(pair[0].text()) && pair[1].is("."));
                    let is_plain = !names_ours
                        && !theirs
                            .iter()
                            .any(|token| token.is_any(&["<", ">", "!", "NOT", "ANY"]));
                    match ours {
                        [table, dot, column]
                            if is_plain && is_ours(table.text()) && dot.is(".") =>
                        {
                            name_of(column.text())
                        }
                        _ => None,
                    }
                })
        });
        equated.collect()
    }

    /// Whether a `SELECT` has an `ORDER BY` of its own.
    pub(crate) fn is_ordered(self, select: &str) -> bool {
        self.dialect()
            .tokens(select)
            .windows(2)
            .any(|pair| pair[0].depth() == 0 && pair[0].is("ORDER") && pair[1].is("BY"))
    }

    /// The names that a piece of SQL mentions, without their quotes, and whether each stands alone, with no dot.
    pub(crate) fn names_in(self, sql: &str) -> Vec<(String, bool)> {
        let tokens = self.dialect().tokens(sql);
        let is_dot = |at: Option<usize>| {
            at.and_then(|at| tokens.get(at))
                .is_some_and(|token| token.is("."))
        };
        let names = tokens.iter().enumerate().filter_map(|(at, token)| {
            Some((
                name_of(token.text())?,
                !is_dot(at.checked_sub(1)) && !is_dot(Some(at + 1)),
            ))
        });
        names.collect()
    }
}

fn name_of(token: &str) -> Option<String> {
    let inside = token.get(1..token.len().saturating_sub(1));
    match token.chars().next()? {
        '"' => Some(inside?.replace("\"\"", "\"")),
        '`' => Some(inside?.replace("``", "`")),
        '[' => Some(inside?.to_owned()),
        first if first.is_alphabetic() || first == '_' => Some(token.to_owned()),
        _ => None,
    }
}
