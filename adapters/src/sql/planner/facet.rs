//! Counts a list's rows by one field, in one statement.
//!
//! Each of its rows is one text, `count:value`, so a driver need not know the field's type to read it. Only its library
//! knows how a choice is stored, so each choice is bound, and the text has its place among them.

use pagerkit_core::list::{FacetQuery, FieldInfo, Value, ValueKind};
use pagerkit_core::message::quoted;
use pagerkit_core::{Error, ErrorKind, Result};

use super::select::Form;
use super::sorted::Writer;
use super::subquery::TABLE;
use super::{Executor, Piece, PlannedQuery, StatementPlan, TextMatching};

const VALUE: &str = "pagerkit_value";

impl PlannedQuery<'_> {
    /// The values to bind for a facet, after those of its condition.
    pub(crate) fn facet_choices(field: &FieldInfo) -> Vec<Value> {
        match field.kind() {
            ValueKind::Bool => vec![false.into(), true.into()],
            kind => kind
                .choices()
                .iter()
                .map(|choice| choice.name().into())
                .collect(),
        }
    }

    /// `key` is the field's. Its choices are the last of the `operands`.
    pub(crate) async fn facet<D: Executor>(
        self,
        executor: &mut D,
        query: &FacetQuery,
        key: usize,
        operands: usize,
    ) -> Result<Vec<(Value, u64)>> {
        let (field, dialect) = (query.field(), self.select.dialect);
        let (choices, (open, close)) = (Self::facet_choices(field), dialect.text_cast());
        let (concat, between) = if dialect.pipes_mean_or {
            ("CONCAT(", ", ")
        } else {
            ("(", " || ")
        };
        let as_text = format!("{open}{VALUE}{close}");

        let mut plan = StatementPlan::default();
        self.unordered_writer(Some(key))?.values(
            plan.text("WITH pagerkit_values AS ("),
            key,
            field,
        )?;
        plan.text(format!(
            "\n) SELECT {concat}{open}COUNT(*){close}{between}COALESCE({concat}':'{between}"
        ));
        if !choices.is_empty() {
            plan.text("CASE");
            for at in 0..choices.len() {
                plan.text(format!(" WHEN {VALUE} = "))
                    .push(Piece::Operand(operands - choices.len() + at));
                plan.text(format!(" THEN '{at}'"));
            }
            plan.text(format!(" ELSE {concat}'='{between}{as_text}) END"));
        } else if field.kind() == ValueKind::Uuid && dialect.text_matching != TextMatching::Tilde {
            plan.text(format!(
                "CASE WHEN length({VALUE}) = 16 THEN hex({VALUE}) ELSE {as_text} END"
            ));
        } else {
            plan.text(as_text);
        }
        plan.text(format!(
            "), '')) FROM pagerkit_values GROUP BY {VALUE} ORDER BY COUNT(*) DESC, {VALUE} IS NOT NULL, {VALUE} LIMIT {}",
            query.limit(),
        ));
        let lines = executor.texts(plan).await?;
        lines
            .iter()
            .map(|line| read(line, field, &choices))
            .collect()
    }
}

impl Writer<'_> {
    /// Selects one key of each row.
    fn values(&self, plan: &mut StatementPlan, key: usize, field: &FieldInfo) -> Result<()> {
        let select = self.select;
        if let Some(tail) = select.tail.filter(|_| self.form == Form::Spliced) {
            self.expression(plan.text("SELECT "), key)
                .text(format!(" AS {VALUE} "));
            self.filtered(plan, tail);
            return Ok(());
        }
        let column = select.keys[key].outer.as_ref().map_err(|fault| {
            Error::new(
                ErrorKind::Config,
                format!(
                    "cannot count the facet {}, since {fault}",
                    quoted(field.name())
                ),
            )
        })?;
        plan.text(&select.subquery.opening);
        match self.form {
            Form::Spliced => self.filtered(plan, 0),
            _ => _ = plan.push(select.part(0..select.sql.len())),
        }
        plan.text(format!("\n) SELECT {column} AS {VALUE} FROM {TABLE}"));
        if let Some(narrowing) = self.narrowing.filter(|_| self.form != Form::Spliced) {
            self.condition(plan.text(" WHERE "), narrowing);
        }
        Ok(())
    }
}

fn read(line: &str, field: &FieldInfo, choices: &[Value]) -> Result<(Value, u64)> {
    let (count, text) = line
        .split_once(':')
        .map_or((line, None), |(count, text)| (count, Some(text)));
    let value = match (text, field.kind()) {
        (None, _) => Some(Value::Null),
        (Some(text), _) if !choices.is_empty() => text
            .parse()
            .ok()
            .and_then(|at: usize| choices.get(at).cloned()),
        (Some(text), _) => field.parse_stored(text),
    };
    // One odd row, such as a retired choice, must not fail every page.
    let as_text = || text.unwrap_or_default().trim_start_matches('=').into();
    let count = count.parse().map_err(Error::adapter)?;
    Ok((value.unwrap_or_else(as_text), count))
}
