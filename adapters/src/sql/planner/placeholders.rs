//! A query's own placeholders, which ours must follow without taking their places.

use pagerkit_core::{Error, ErrorKind, Result};

use super::{Dialect, Select};

impl Select {
    /// Refuses a query whose placeholders take another number of values than it has.
    pub(crate) fn check_bind_count(&self, given: usize) -> Result<()> {
        let places = self.clauses.binds.iter().map(|at| &self.sql[*at..]);
        let wanted = match self.dialect.numbered_binds {
            true => places
                .filter_map(|text| leading_number(&text[1..]))
                .max()
                .unwrap_or(0),
            false => places.filter(|text| text.starts_with('?')).count(),
        };
        if wanted != given {
            let message =
                format!("the query's placeholders take {wanted} values, but it was given {given}");
            return Err(Error::new(ErrorKind::Config, message));
        }
        Ok(())
    }
}

impl Dialect {
    /// Writes `?` and `?2` as `$1` and `$2`, if statements have that form. Each bare `?` takes the next number.
    pub(crate) fn renumbered(self, sql: String) -> String {
        if !(self.numbered_binds && self.question_mark_binds) {
            return sql;
        }
        let (mut written, mut copied, mut anonymous) = (String::new(), 0, 0);
        for token in self.tokens(&sql).iter().filter(|token| token.is("?")) {
            // SQLite would read `LIKE$1` as one word, and `$1AND` too.
            written += &sql[copied..token.at];
            written += " $";
            copied = token.at + 1;
            if leading_number(&sql[copied..]).is_none() {
                anonymous += 1;
                written += &format!("{anonymous} ");
            }
        }
        written + &sql[copied..]
    }
}

fn leading_number(text: &str) -> Option<usize> {
    text.split(|c: char| !c.is_ascii_digit())
        .next()?
        .parse()
        .ok()
}
