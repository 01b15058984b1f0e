//! A statement, as pieces that any driver can put together.

use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering};

use pagerkit_core::Window;

use super::Dialect;

#[derive(Debug, Clone)]
pub(crate) enum Piece {
    Text(Cow<'static, str>),
    /// The user's query, with its binds.
    Query,
    /// Text that is made from the user's query, and takes that query's binds.
    Rewritten(String),
    /// The expression of a sort key, by its place among the declared ones.
    Key(usize),
    /// A bind of the seek's value for a term of the order.
    Value(usize),
    /// A bind of a limit or an offset.
    Number(i64),
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Plan {
    pub(crate) pieces: Vec<Piece>,
    /// Whether requests can make its text vary without bound. Statement caches have no bound either.
    pub(crate) varies: bool,
}

impl Plan {
    pub(super) fn text(&mut self, text: impl Into<Cow<'static, str>>) -> &mut Self {
        self.push(Piece::Text(text.into()))
    }

    pub(super) fn push(&mut self, piece: Piece) -> &mut Self {
        self.pieces.push(piece);
        self
    }

    pub(super) fn key(&mut self, key: usize) -> &mut Self {
        self.text("(").push(Piece::Key(key)).text(")")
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
        // The line break ends any `--` comment that the query ends in. PostgreSQL and SQLite both
        // plan anew for each value of a bound limit.
        self.varies |= !is_usual(len) && dialect.replans_bound_offsets;
        match is_usual(len) || dialect.replans_bound_offsets {
            true => self.text(format!("\nLIMIT {len}")),
            false => self.text("\nLIMIT ").push(Piece::Number(len as i64)),
        };
        match offset {
            0 => self,
            _ if dialect.replans_bound_offsets => {
                // Building landmarks takes one row after the same offset, again and again.
                self.varies |= !(len == 1 && is_usual(offset));
                self.text(format!(" OFFSET {offset}"))
            }
            _ => self.text(" OFFSET ").push(Piece::Number(offset as i64)),
        }
    }
}

/// Whether this is one of the first few numbers that the process has put in a statement. An
/// application has a handful of page sizes, but its clients can ask for any.
fn is_usual(number: u64) -> bool {
    static SEEN: [AtomicU64; 24] = [const { AtomicU64::new(0) }; 24];
    number <= 100_000
        && SEEN.iter().any(|slot| {
            let claimed = || slot.compare_exchange(0, number, Ordering::Relaxed, Ordering::Relaxed);
            let held = slot.load(Ordering::Relaxed);
            held == number || (held == 0 && claimed().is_ok())
        })
}
