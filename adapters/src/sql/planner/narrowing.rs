//! A list's condition as text around its fields and its values, which any statement can hold.

use std::borrow::Cow;

use super::select::Form;
use super::sorted::Writer;
use super::{Piece, StatementPlan};

#[derive(Debug, Default)]
pub(crate) struct Narrowing {
    pub(super) parts: Vec<Part>,
    /// The keys that decide a statement's form, beside those of its order.
    pub(super) keys: Vec<usize>,
    /// Whether it has a shape that statement caches are not given.
    pub(crate) varies: bool,
}

#[derive(Debug, Clone, Hash)]
#[cfg_attr(
    not(feature = "list"),
    expect(dead_code, reason = "only a list has any")
)]
pub(super) enum Part {
    Text(Cow<'static, str>),
    Key(usize),
    Operand(usize),
}

impl Narrowing {
    pub(super) fn binds(&self) -> usize {
        self.parts
            .iter()
            .filter(|part| matches!(part, Part::Operand(_)))
            .count()
    }
}

impl Writer<'_> {
    /// Writes the query from byte `start`, with the list's condition if there is one.
    pub(super) fn filtered(&self, plan: &mut StatementPlan, start: usize) {
        match self.narrowing {
            Some(narrowing) => {
                self.before_condition(plan, start);
                self.condition(plan, narrowing);
            }
            None => self.whole(plan, start),
        }
    }

    /// The same, and then the word that a further condition follows.
    pub(super) fn narrowed(&self, plan: &mut StatementPlan, start: usize) {
        self.before_condition(plan, start);
        if let Some(narrowing) = self.narrowing {
            self.condition(plan, narrowing).text(" AND ");
        }
    }

    fn before_condition(&self, plan: &mut StatementPlan, start: usize) {
        match self.form {
            Form::Spliced => self.select.narrowed(plan, start),
            _ => {
                self.whole(plan, start);
                plan.text("\nWHERE ");
            }
        }
    }

    pub(super) fn condition<'p>(
        &self,
        plan: &'p mut StatementPlan,
        narrowing: &Narrowing,
    ) -> &'p mut StatementPlan {
        plan.varies |= narrowing.varies;
        for part in &narrowing.parts {
            match part {
                Part::Text(text) => plan.text(text),
                Part::Key(key) => self.expression(plan, *key),
                Part::Operand(at) => plan.push(Piece::Operand(*at)),
            };
        }
        plan
    }
}
