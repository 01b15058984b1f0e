//! A user's `SELECT`, and the ways in which it can be extended or rewritten.

use std::ops::Range;
use std::sync::Arc;

use pagerkit_core::{Error, ErrorKind, Result, Window};

use super::clauses::SelectClauses;
use super::{Dialect, Piece, StatementPlan};

/// A user's query that is safe to page.
#[derive(Debug)]
pub(crate) struct Select {
    pub(crate) sql: String,
    pub(super) clauses: SelectClauses,
    pub(crate) dialect: Dialect,
    /// Whether the whole text can go inside a comment.
    pub(crate) fits_in_comment: bool,
    /// The end of the identity: the select list, if that has no say in which rows there are.
    pub(crate) projection: Arc<str>,
}

impl Select {
    /// `has_keys` means that the order comes from sort keys, and not from the query.
    pub(super) fn new(sql: String, dialect: Dialect, has_keys: bool) -> Result<Self> {
        let clauses = SelectClauses::of(&sql, dialect);
        Err(refuse(match (clauses.order_by, has_keys) {
            _ if clauses.has_semicolon => "has a semicolon; give one statement, without it",
            _ if clauses.limited => {
                "has a LIMIT or OFFSET of its own; remove it, and set max_items on the pager \
                 to page only the first rows"
            }
            _ if clauses.locks => "locks rows, so counting it would lock them all; remove the lock",
            (None, false) => {
                "has no ORDER BY, so rows could be lost or repeated between pages; \
                 order it, ending with a unique column, or give it sort keys"
            }
            (Some(_), true) => "has both an ORDER BY and sort keys; use the sort's default_order",
            _ => {
                return Ok(Self {
                    fits_in_comment: !sql.contains("/*") && !sql.contains("*/"),
                    // Cache keys hold a digest of this text, so it must not change.
                    projection: ["\0pagerkit:columns\0", &sql[..clauses.filter_start()]]
                        .concat()
                        .into(),
                    sql,
                    clauses,
                    dialect,
                });
            }
        }))
    }

    /// The part of the text that decides which rows there are.
    pub(super) fn filter(&self) -> &str {
        &self.sql[self.clauses.filter_start()..]
    }

    pub(super) fn window(&self, window: Window) -> StatementPlan {
        let mut plan = StatementPlan::default();
        plan.push(Piece::Query).limit(window, self.dialect);
        plan
    }

    /// Whether this part of the text can stand in a statement, with the binds of the whole.
    pub(super) fn can_rewrite(&self, part: Range<usize>) -> bool {
        let binds = &self.clauses.binds;
        let may_drop_binds = self.dialect.numbered_binds && !self.dialect.infers_bind_types;
        let holds_all = may_drop_binds || binds.iter().all(|at| part.contains(at));
        // Diesel gives up a query's binds only with its text, which then has to go in a comment.
        binds.is_empty() || (holds_all && !self.clauses.has_named_binds && self.fits_in_comment)
    }

    /// Where the text goes on after the select list, if another list can take that one's place.
    pub(super) fn tail(&self) -> Option<usize> {
        // The rest of the query, or a key, may use the list's aliases.
        let from = self
            .clauses
            .from
            .filter(|_| self.clauses.is_plain() && self.clauses.aliases.is_empty())?;
        self.can_rewrite(from..self.sql.len()).then_some(from)
    }

    /// Where the text goes on after its leading `SELECT`, if something can be put in between.
    pub(super) fn after_select(&self) -> Option<usize> {
        let text = self.sql.trim_start();
        let start = self.sql.len() - text.len() + "select".len();
        let is_select = text.get(.."select".len())?.eq_ignore_ascii_case("select");
        (is_select && self.can_rewrite(start..self.sql.len())).then_some(start)
    }

    /// Says why no condition can be added to the query, if none can.
    pub(super) fn check_narrows(&self) -> Result<()> {
        if let Some(feature) = self.clauses.resists_conditions {
            let advice = "select from it as a subquery";
            return Err(refuse(&format!(
                "has {feature} by cursor or bookmark; {advice}"
            )));
        }
        if self.clauses.loose_or.is_some() && !self.can_rewrite(0..self.sql.len()) {
            return Err(refuse(
                "has an OR outside brackets by cursor or bookmark; put its condition in brackets",
            ));
        }
        Ok(())
    }

    /// Writes the query from byte `start`, and then the word that a further condition follows.
    pub(super) fn narrowed(&self, plan: &mut StatementPlan, start: usize) {
        plan.push(match self.clauses.loose_or {
            Some(at) => {
                Piece::Rewritten(format!("{} ({}\n)", &self.sql[start..at], &self.sql[at..]))
            }
            None => self.piece_from(start),
        });
        plan.text(match (self.clauses.has_condition, self.clauses.grouped) {
            (true, _) => "\nAND ",
            (false, true) => "\nHAVING ",
            (false, false) => "\nWHERE ",
        });
    }

    pub(super) fn piece_from(&self, start: usize) -> Piece {
        match start {
            0 => Piece::Query,
            _ => Piece::Rewritten(self.sql[start..].to_owned()),
        }
    }
}

fn refuse(fault: &str) -> Error {
    Error::new(
        ErrorKind::Config,
        format!("cannot page a query that {fault}"),
    )
}
