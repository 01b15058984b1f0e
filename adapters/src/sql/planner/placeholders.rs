//! A query's own placeholders, which ours must follow without taking their places.

use std::collections::BTreeSet;

use pagerkit_core::{Error, ErrorKind, Result};

use super::clauses::SelectClauses;
use super::{Dialect, Piece, Select, StatementPlan, Token};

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

    /// The user's own count, as a statement that takes the query's binds or none.
    pub(crate) fn own_count(&self, sql: &str, bind_count: usize) -> Result<StatementPlan> {
        let dialect = self.dialect;
        let is_bare =
            |token: &Token<'_>| token.is("?") && leading_number(&sql[token.end()..]).is_none();
        let has_bare = dialect.question_mark_binds && dialect.tokens(sql).iter().any(is_bare);
        let sql = dialect.renumbered(sql.to_owned());
        let mut places = SelectClauses::of(&dialect.tokens(&sql), dialect).binds;
        places.retain(|at| dialect.numbered_binds || sql[*at..].starts_with('?'));
        let mut plan = StatementPlan::default();
        if places.is_empty() {
            plan.text(sql);
            return Ok(plan);
        }
        let numbers = places
            .iter()
            .zip(1..)
            .map(|(at, place)| match dialect.numbered_binds {
                true => leading_number(&sql[at + 1..]).unwrap_or(0),
                false => place,
            });
        let numbers = BTreeSet::from_iter(numbers);
        // Nothing would say which binds a shorter row of `?` stands for.
        let needs_all = has_bare || dialect.infers_bind_types;
        let are_known = numbers
            .iter()
            .all(|number| (1..=bind_count).contains(number));
        if !are_known || (needs_all && numbers.len() != bind_count) {
            let which = if needs_all { "all" } else { "some" };
            let message = format!(
                "the count's placeholders must take {which} of the query's {bind_count} binds, or none"
            );
            return Err(Error::new(ErrorKind::Config, message));
        }
        plan.push(Piece::Rewritten(sql, 0..bind_count));
        Ok(plan)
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
