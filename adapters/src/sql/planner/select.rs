//! A user's `SELECT` once it has been read, and the ways in which it can be extended or rewritten.

use std::ops::Range;
use std::sync::Arc;

use pagerkit_core::sort::Order;
use pagerkit_core::{Error, ErrorKind, Result, Window};

use super::clauses::SelectClauses;
use super::expression::Calls;
use super::identity::Structure;
use super::keys::{InnerKey, KeyColumn, KeyResolver, ResolvedKey};
use super::outline::Outline;
use super::select_list::SelectList;
use super::subquery::Subquery;
use super::{Dialect, Piece, StatementPlan};

/// A user's query that is safe to page.
#[derive(Debug)]
pub(crate) struct Select {
    pub(crate) sql: String,
    pub(super) clauses: SelectClauses,
    pub(crate) dialect: Dialect,
    /// Whether its library gives all its binds together, and only with its text.
    pub(crate) has_opaque_binds: bool,
    /// What can open and close a comment around the whole text.
    pub(crate) comment: Option<(&'static str, &'static str)>,
    /// The end of the identity: the select list, if that has no say in which rows there are.
    pub(crate) projection: Arc<str>,
    pub(super) structure: Structure,
    /// It is there if a condition can be spliced in.
    pub(super) outline: Option<Outline>,
    /// Whether its rows are those of its `FROM` and `WHERE`, whatever it selects.
    pub(super) is_plain: bool,
    /// Where the text goes on after the select list, if another list can take that one's place.
    pub(super) tail: Option<usize>,
    /// Where it goes on after `SELECT`, if that is its first word and something can be put in between.
    pub(super) after_select: Option<usize>,
    /// How many columns it selects, unless there is a `*`.
    pub(super) columns: Option<usize>,
    /// The options that a subquery cannot have.
    statement_options: Vec<Range<usize>>,
    /// Whether the sort's `ORDER BY` decides which rows a `DISTINCT ON` keeps.
    is_chosen_by_order: bool,
    pub(super) subquery: Subquery,
    /// One for each declared key.
    pub(super) keys: Vec<ResolvedKey>,
}

/// How a statement gets its conditions and its order.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// They follow the query's own text.
    Spliced,
    /// They stand outside it. That is the general plan.
    Wrapped,
    /// The keys follow the text as they were declared. There can be no condition, so it cannot seek.
    OrderOnly,
}

impl Select {
    /// With no `keys`, the query has an order of its own.
    pub(super) fn new(
        sql: &str,
        dialect: Dialect,
        has_opaque_binds: bool,
        keys: &[&KeyColumn],
    ) -> Result<Self> {
        let tokens = dialect.tokens(sql);
        let (clauses, list) = (
            SelectClauses::of(&tokens, dialect),
            SelectList::read(&tokens, dialect),
        );
        let is_distinct_on = list.as_ref().is_some_and(|list| list.is_distinct_on);
        check(&clauses, !keys.is_empty(), is_distinct_on)?;

        let calls = list.as_ref().and_then(SelectList::calls);
        let outline = (list.as_ref())
            .filter(|list| list.keyword.depth == 0 && !is_distinct_on)
            .and_then(|list| Outline::read(list.rest, dialect))
            .filter(|outline| match calls {
                // With no `GROUP BY`, a condition would change what is aggregated.
                Some(Calls::Aggregate) => outline.is_grouped,
                calls => calls.is_some_and(|calls| calls < Calls::Aggregate),
            });
        let resolver = KeyResolver {
            sql,
            dialect,
            list: list.as_ref(),
            outline: outline.as_ref(),
            is_compound: clauses.is_compound,
        };
        let quoted = Vec::from_iter(keys.iter().map(|key| key.quoted(dialect)));
        let needs_position = quoted.iter().any(|key| resolver.needs_position(key));
        let subquery = Subquery::new(sql, list.as_ref(), needs_position, dialect);
        let mut select = Self {
            sql: sql.to_owned(),
            dialect,
            has_opaque_binds,
            comment: comment_around(sql),
            // Cache keys hold a digest of this text, so it must not change.
            projection: ["\0pagerkit:columns\0", &sql[..clauses.filter_start()]]
                .concat()
                .into(),
            keys: quoted
                .iter()
                .map(|key| resolver.resolve(key, &subquery))
                .collect(),
            is_chosen_by_order: is_distinct_on
                && clauses.order_by.is_none()
                && !clauses.is_compound,
            structure: Structure::of(sql, &tokens, &clauses, keys, dialect),
            clauses,
            outline,
            is_plain: false,
            tail: None,
            after_select: None,
            columns: None,
            statement_options: Vec::new(),
            subquery,
        };
        if let Some(list) = &list {
            select.note_list(list, tokens[0].at == list.keyword.at);
        }
        Ok(select)
    }

    fn note_list(&mut self, list: &SelectList<'_>, starts_query: bool) {
        let (whole, end) = (
            0..self.sql.len(),
            self.clauses.order_by.unwrap_or(self.sql.len()),
        );
        if self.can_rewrite(whole) {
            self.after_select = starts_query.then(|| list.keyword.end());
            self.statement_options = Vec::from_iter(
                list.statement_options
                    .iter()
                    .map(|word| word.at..word.end()),
            );
        } else {
            // Its condition cannot be put in brackets.
            self.outline.take_if(|outline| outline.loose_or.is_some());
        }
        self.columns = (!list.has_star()).then_some(list.items.len());
        let ungrouped = self
            .outline
            .as_ref()
            .filter(|outline| !outline.is_grouped && !list.is_distinct);
        self.is_plain = ungrouped.is_some();
        let conditions = &list.rest[..list.rest.partition_point(|token| token.at < end)];
        let uses_alias = self.dialect.conditions_see_aliases && list.has_alias_among(conditions);
        let stands_alone = starts_query && list.calls() == Some(Calls::Scalar) && !uses_alias;
        self.tail = (ungrouped.map(|outline| outline.from))
            .filter(|from| stands_alone && self.can_rewrite(*from..end));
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

    /// The form that seeks in this order, or why none does.
    pub(super) fn seeking_form(&self, order: &Order) -> Result<Form> {
        self.form_of(order.terms().map(|term| term.key()))
    }

    /// The form in which a condition can have all these keys, or why there is none.
    pub(super) fn form_of(&self, keys: impl Iterator<Item = usize> + Clone) -> Result<Form> {
        let keys = || keys.clone().map(|key| &self.keys[key]);
        let can_splice = self.outline.is_some() && keys().all(|key| key.inner != InnerKey::None);
        if can_splice && !keys().any(|key| key.is_unproved) {
            return Ok(Form::Spliced);
        }
        match keys().find_map(|key| key.outer.as_ref().err()) {
            _ if self.is_chosen_by_order => Err(refuse(
                "has DISTINCT ON and no ORDER BY by cursor or bookmark; order it, to say which rows it keeps",
            )),
            None => Ok(Form::Wrapped),
            Some(_) if can_splice => Ok(Form::Spliced),
            Some(fault) => Err(refuse(&format!(
                "must be read as a subquery, since {fault}"
            ))),
        }
    }

    /// The form that reads a window in this order.
    pub(super) fn form(&self, order: &Order) -> Result<Form> {
        let can_append = self.clauses.order_by.is_none();
        // A `*` may repeat a name, which MySQL allows only outside a subquery.
        let may_repeat = self.dialect.needs_distinct_column_names && self.columns.is_none();
        match self.seeking_form(order) {
            Ok(Form::Wrapped) if can_append && may_repeat && !self.clauses.is_compound => {
                Ok(Form::OrderOnly)
            }
            Err(_) if can_append => Ok(Form::OrderOnly),
            form => form,
        }
    }

    /// Refuses a list's keys unless a statement can have them all, so that no filter fails where others work.
    #[cfg(feature = "list")]
    pub(crate) fn check_keys(&self, keys: impl Iterator<Item = usize> + Clone) -> Result<()> {
        self.form_of(keys).map(drop)
    }

    /// Whether its pages in this order can be read from an index, with no subquery in the way.
    pub(crate) fn is_spliced(&self, order: &Order) -> bool {
        matches!(self.seeking_form(order), Ok(Form::Spliced))
    }

    /// Whether this part of the text can stand in a statement, with the binds that it needs.
    pub(super) fn can_rewrite(&self, part: Range<usize>) -> bool {
        let (binds, dialect) = (&self.clauses.binds, self.dialect);
        let may_drop_binds = match dialect.numbered_binds {
            true => !dialect.infers_bind_types,
            false => !self.has_opaque_binds && !dialect.binds_once,
        };
        let holds_enough = may_drop_binds || binds.iter().all(|at| part.contains(at));
        // Opaque binds come only with the whole text, which then has to go in a comment.
        let can_bind =
            !self.clauses.has_named_binds && (!self.has_opaque_binds || self.comment.is_some());
        binds.is_empty() || (holds_enough && can_bind)
    }

    /// `text` stands for this part of the query, and takes its binds.
    fn rewritten(&self, part: Range<usize>, text: String) -> Piece {
        let before = |end: usize| self.clauses.binds.partition_point(|at| *at < end);
        Piece::Rewritten(text, before(part.start)..before(part.end))
    }

    /// This part of the text, with blanks for what a subquery cannot have.
    fn text(&self, part: Range<usize>) -> String {
        let mut text = self.sql.clone();
        for option in &self.statement_options {
            text.replace_range(option.clone(), &" ".repeat(option.len()));
        }
        text[part].to_owned()
    }

    pub(super) fn part(&self, part: Range<usize>) -> Piece {
        match part == (0..self.sql.len()) && self.statement_options.is_empty() {
            true => Piece::Query,
            false => self.rewritten(part.clone(), self.text(part)),
        }
    }

    /// Writes the query from byte `start`, and then the word that a further condition follows.
    pub(super) fn narrowed(&self, plan: &mut StatementPlan, start: usize) {
        let (outline, part) = (
            self.outline.as_ref().expect("only an outline is spliced"),
            start..self.sql.len(),
        );
        plan.push(match outline.loose_or {
            Some(at) => self.rewritten(
                part,
                format!("{} ({}\n)", self.text(start..at), &self.sql[at..]),
            ),
            None => self.part(part),
        });
        plan.text(match (outline.has_condition, outline.is_grouped) {
            (true, _) => "\nAND ",
            (false, true) => "\nHAVING ",
            (false, false) => "\nWHERE ",
        });
    }
}

fn check(clauses: &SelectClauses, has_keys: bool, is_distinct_on: bool) -> Result<()> {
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
        // The order of a `DISTINCT ON` says which rows it keeps.
        (Some(_), true) if !is_distinct_on => {
            "has both an ORDER BY and sort keys; use the sort's default_order"
        }
        _ => return Ok(()),
    }))
}

fn comment_around(sql: &str) -> Option<(&'static str, &'static str)> {
    match (
        sql.contains("/*") || sql.contains("*/"),
        sql.contains(['\n', '\r']),
    ) {
        (false, _) => Some(("/* from: ", " */ ")),
        (true, false) => Some(("-- from: ", "\n")),
        (true, true) => None,
    }
}

fn refuse(fault: &str) -> Error {
    Error::new(
        ErrorKind::Config,
        format!("cannot page a query that {fault}"),
    )
}
