//! A statement, as pieces that any driver can put together.

use std::ops::Range;

use pagerkit_core::Window;

use super::Dialect;

/// Building landmarks one by one skips this far again and again, at the usual spacings.
const REPEATED_OFFSETS: [u64; 5] = [1, 99, 249, 499, 999];

/// On a million rows, SQLite 3.46 sorts for a limit of 1 or 2. This leaves some room.
const TINY_LIMIT: u64 = 4;

#[derive(Debug, Clone)]
pub(crate) enum Piece {
    Text(String),
    /// The user's query, with its binds.
    Query,
    /// Text that is made from the user's query, and the indexes of the binds that stand in it.
    Rewritten(String, Range<usize>),
    /// The expression of a sort key, by its place among the declared ones.
    Key(usize),
    /// A bind of the seek's value for a term of the order.
    Value(usize),
    /// A bind of a list's condition, by its place among those.
    Operand(usize),
    /// A bind of a limit or an offset.
    Number(i64),
}

#[derive(Debug, Clone, Default)]
pub(crate) struct StatementPlan {
    pub(crate) pieces: Vec<Piece>,
    /// Whether requests can make its text vary without bound. Statement caches have no bound either.
    pub(crate) varies: bool,
    /// Whether it binds only the unique values of a key, whose others may be missing.
    pub(crate) is_lookup: bool,
}

impl StatementPlan {
    /// A statement that has no binds, and is seldom run.
    pub(super) fn of_text(text: String) -> Self {
        let mut plan = Self::default();
        plan.text(text).varies = true;
        plan
    }

    /// Texts are joined as they come, since Diesel goes through a statement's pieces several times.
    pub(super) fn text(&mut self, text: impl AsRef<str>) -> &mut Self {
        if let Some(Piece::Text(last)) = self.pieces.last_mut() {
            last.push_str(text.as_ref());
            return self;
        }
        let mut first = String::with_capacity(64);
        first.push_str(text.as_ref());
        self.push(Piece::Text(first))
    }

    pub(super) fn push(&mut self, piece: Piece) -> &mut Self {
        self.pieces.push(piece);
        self
    }

    /// Writes each of `parts`, with `separator` between them.
    pub(super) fn list<T>(
        &mut self,
        separator: &'static str,
        parts: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) -> &mut Self {
        for (at, part) in parts.into_iter().enumerate() {
            if at > 0 {
                self.text(separator);
            }
            write(self, part);
        }
        self
    }

    /// It goes on the statement itself, since MariaDB drops the order of a subquery without one.
    pub(super) fn limit(&mut self, window: Window, dialect: Dialect) -> &mut Self {
        let (len, offset) = (window.len(), window.offset());
        self.varies |= !is_cached_limit(len) && dialect.replans_bound_offsets;
        // The line break ends any `--` comment that the query ends in.
        match is_cached_limit(len) || dialect.replans_bound_offsets {
            true => self.text(format!("\nLIMIT {len}")),
            false => self.text("\nLIMIT ").push(Piece::Number(len as i64)),
        };
        // The planner does not look into a sum.
        if len <= TINY_LIMIT && dialect.sorts_for_tiny_limits {
            self.text(" + 0");
        }
        match offset {
            0 => self,
            _ if dialect.replans_bound_offsets => {
                self.varies |= !(len == 1 && REPEATED_OFFSETS.contains(&offset));
                self.text(format!(" OFFSET {offset}"))
            }
            _ => self.text(" OFFSET ").push(Piece::Number(offset as i64)),
        }
    }
}

/// PostgreSQL and SQLite plan anew for each value of a bound limit, so it is better written out. But clients
/// can ask for any size, and each is a statement to cache. These are small or round sizes, plus a row or two.
fn is_cached_limit(len: u64) -> bool {
    len <= 102 || (len <= 1002 && len % 50 <= 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_tiny_limit_is_hidden_and_only_from_sqlite() {
        let is_hidden = |len, dialect| {
            let mut plan = StatementPlan::default();
            plan.limit(Window::new(0, len), dialect);
            matches!(plan.pieces.last(), Some(Piece::Text(text)) if text.ends_with(" + 0"))
        };
        assert_eq!(
            [1, 2, 26].map(|len| is_hidden(len, Dialect::SQLITE)),
            [true, true, false]
        );
        assert!(!is_hidden(1, Dialect::POSTGRES) && !is_hidden(1, Dialect::MYSQL));
    }
}
