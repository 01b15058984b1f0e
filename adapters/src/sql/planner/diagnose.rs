//! A query's part in a check-up: what its tables, its rows and its plan show of one order.

use pagerkit_core::checkup::{Finding, FindingKind};
use pagerkit_core::message::quoted;
use pagerkit_core::sort::KeyError;
use pagerkit_core::{Error, Result, Window};

use super::advice::SORTS;
use super::catalog::DescribedTable;
use super::keys::{InnerKey, unbracketed};
use super::range::{Range, RangeCondition};
use super::select::Form;
use super::select_list::column_name;
use super::sorted::Writer;
use super::subquery::TABLE;
use super::tables::{clause, tables};
use super::{Executor, OrderedSelect, PlannedQuery, StatementPlan, Token, only_count};

impl PlannedQuery<'_> {
    pub(crate) async fn diagnose<D: Executor>(self, executor: &mut D) -> Result<Vec<Finding>> {
        let (select, dialect) = (self.select, self.select.dialect);
        let tokens = dialect.tokens(&select.sql);
        let is_nested = |word: &str| tokens.iter().any(|token| token.depth > 0 && token.is(word));
        // A subquery's own sorts are there in any order.
        let other_sorts = match is_nested("select") && is_nested("order") {
            true => {
                let mut unordered = StatementPlan::default();
                unordered.push(select.unordered());
                dialect.catalog.sorts(executor, unordered).await?
            }
            false => 0,
        };
        let Some(order) = self.order else {
            let sorts = dialect
                .catalog
                .sorts(executor, select.window(one_row()))
                .await?
                > other_sorts;
            let message =
                format!("{SORTS}; declare sort keys, and the check-up can name the index");
            return Ok(Vec::from_iter(
                sorts.then(|| Finding::new(FindingKind::Unindexed, message)),
            ));
        };
        let sorted = self.sorted(order, select.form(order)?);
        // Outside a subquery, a key is no table's column.
        let outline = select
            .outline
            .as_ref()
            .filter(|_| sorted.form == Form::Spliced);
        let tokens = outline.map_or(&[][..], |outline| {
            &tokens[tokens.partition_point(|token| token.at < outline.from)..]
        });
        let (from, condition) = (clause(tokens, "from"), clause(tokens, "where"));
        let mut described: Vec<DescribedTable<'_>> = Vec::new();
        for reference in tables(from) {
            described.push(dialect.catalog.describe(executor, reference).await?);
        }
        let keys = sorted.key_texts();
        // These joins make one column of two that share a name.
        if !from.iter().any(|token| token.is_any(&["using", "natural"]))
            && let Some(finding) = sorted.ambiguity(&keys, &described)
        {
            return Ok(vec![finding]);
        }
        let mut findings = sorted
            .undeclared_nulls(executor, &keys, &described, [from, condition])
            .await?;
        // It reads every row, and has the same answer in any order.
        if *order == order.keys().order(None)?
            && let Some(plan) = sorted.writer(None).repeated_key()
            && only_count(executor.numbers(plan, None).await?)? > 0
        {
            findings.push(Error::adapter(KeyError::NotUnique).into());
        }
        let writer = sorted.writer(None);
        for ranges in writer.statements(false) {
            let first = writer.rows(&ranges, one_row());
            if dialect.catalog.sorts(executor, first).await? > other_sorts {
                findings.push(sorted.advise(&keys, &described, condition));
                break;
            }
        }
        Ok(findings)
    }
}

/// For so few rows a planner takes an index if there is one, even on a small table.
fn one_row() -> Window {
    Window::new(0, 1)
}

impl<'a> OrderedSelect<'a> {
    /// The SQL of each term, within the query.
    fn key_texts(self) -> Vec<&'a str> {
        let texts = self
            .order
            .terms()
            .map(|term| match &self.select.keys[term.key()].inner {
                InnerKey::Written(sql) => sql.as_str(),
                _ => &self.keys.column(term).sql,
            });
        texts.collect()
    }

    fn ambiguity(self, keys: &[&str], tables: &[DescribedTable<'_>]) -> Option<Finding> {
        keys.iter().find_map(|key| {
            let tokens = self.select.dialect.tokens(key);
            let name = Some(unbracketed(&tokens)).filter(|name| name.len() == 1)?;
            let owners = tables.iter().filter(|table| table.column(name).is_some());
            let choices = Vec::from_iter(
                owners.map(|table| format!("{}.{}", table.reference.known_as.text, name[0].text)),
            );
            let message = format!(
                "the key {} is ambiguous; write {}",
                quoted(key),
                choices.join(" or ")
            );
            (choices.len() > 1).then(|| Finding::new(FindingKind::Ambiguous, message))
        })
    }

    async fn undeclared_nulls<D: Executor>(
        self,
        executor: &mut D,
        keys: &[&str],
        tables: &[DescribedTable<'_>],
        clauses: [&[Token<'_>]; 2],
    ) -> Result<Vec<Finding>> {
        let (mut findings, writer) = (Vec::new(), self.writer(None));
        let declared = Vec::from_iter(
            self.order
                .terms()
                .map(|term| self.keys.column(term).is_nullable),
        );
        for (at, key) in keys.iter().enumerate() {
            if declared[at] {
                continue;
            }
            let can_be_null = self.may_be_null(key, tables, clauses)
                || (self.form != Form::OrderOnly
                    && only_count(executor.numbers(writer.any_null(at), None).await?)? > 0);
            if can_be_null {
                let message = format!(
                    "the key {} can be NULL, but its value is not an Option",
                    quoted(key)
                );
                findings.push(Finding::new(FindingKind::Nullable, message));
            }
        }
        Ok(findings)
    }

    /// Whether the schema allows it. A join or a condition on the column may not, and then the rows decide.
    fn may_be_null(
        self,
        key: &str,
        tables: &[DescribedTable<'_>],
        [from, condition]: [&[Token<'_>]; 2],
    ) -> bool {
        let tokens = self.select.dialect.tokens(key);
        let has = |clause: &[Token<'_>], name: &Token<'_>| {
            clause
                .iter()
                .any(|token| token.is_name() && token.names_same(name))
        };
        let Some(name) = column_name(unbracketed(&tokens)).filter(|name| !has(condition, name))
        else {
            return false;
        };
        tables.iter().any(|table| {
            let may_be_absent =
                table.reference.is_optional && !has(condition, &table.reference.known_as);
            let column = table.column(unbracketed(&tokens));
            column.is_some_and(|column| may_be_absent || (column.is_nullable && !has(from, &name)))
        })
    }
}

impl Writer<'_> {
    /// Counts 1 if a row has NULL for this term.
    fn any_null(&self, term: usize) -> StatementPlan {
        let alone = Writer {
            columns: vec![self.columns[term]],
            ..*self
        };
        let nulls = Range {
            term: 0,
            test: RangeCondition::Null,
        };
        alone.count(&[nulls], 1)
    }

    /// Counts 1 if two rows have the same unique key.
    fn repeated_key(&self) -> Option<StatementPlan> {
        const GROUPS: &str = "SELECT COUNT(*) FROM (SELECT 1 AS pagerkit_n FROM ";

        let (select, mut plan) = (self.select, StatementPlan::default());
        if let Some(tail) = select.tail.filter(|_| self.form == Form::Spliced) {
            self.keys_within(plan.text(GROUPS).text("("), tail, &[]);
            self.unique_aliases(plan.text("\n) pagerkit_keys GROUP BY "));
        } else {
            // The `*` of a join may repeat a name.
            let has_join = select
                .outline
                .as_ref()
                .is_some_and(|outline| outline.has_join);
            if self.form == Form::OrderOnly || (select.columns.is_none() && has_join) {
                return None;
            }
            let unique = self
                .unique()
                .map(|(_, column)| select.keys[column.key].outer.as_deref().ok());
            let unique = unique.collect::<Option<Vec<&str>>>()?.join(", ");
            plan.text(&select.subquery.opening)
                .push(select.part(0..select.sql.len()));
            plan.text(format!("\n) {GROUPS}{TABLE} GROUP BY {unique}"));
        }
        plan.text(" HAVING COUNT(*) > 1 LIMIT 1) pagerkit_rows")
            .varies = true;
        Some(plan)
    }
}
