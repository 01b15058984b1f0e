//! What a database says of its tables' columns, and of how it would run a statement.

use pagerkit_core::Result;

use super::tables::TableReference;
use super::{Catalog, Executor, Piece, StatementPlan, Token};

/// A table of the query. A view, or a name that the catalog lacks, has no columns.
#[derive(Debug)]
pub(super) struct DescribedTable<'a> {
    pub(super) reference: TableReference<'a>,
    columns: Vec<DescribedColumn>,
}

#[derive(Debug)]
pub(super) struct DescribedColumn {
    name: String,
    pub(super) is_nullable: bool,
    /// Whether an index can hold only its start, as for MySQL's `TEXT`.
    pub(super) is_unbounded: bool,
}

impl DescribedTable<'_> {
    pub(super) fn is_known(&self) -> bool {
        !self.columns.is_empty()
    }

    /// Its name, as the query has it.
    pub(super) fn name(&self) -> String {
        self.reference.name.iter().map(|token| token.text).collect()
    }

    /// Its column that a name such as `id` or `o.id` can mean.
    pub(super) fn column(&self, name: &[Token<'_>]) -> Option<&DescribedColumn> {
        let last = match name {
            [.., table, _, _] if !table.names_same(&self.reference.known_as) => return None,
            _ => name.last()?.unquoted(),
        };
        (self.columns.iter()).find(|column| column.name.eq_ignore_ascii_case(&last))
    }
}

impl Catalog {
    pub(super) async fn describe<'a, D: Executor>(
        self,
        executor: &mut D,
        reference: TableReference<'a>,
    ) -> Result<DescribedTable<'a>> {
        let lines = match self.columns_of(reference.name) {
            Some(sql) => executor.texts(StatementPlan::of_text(sql)).await?,
            None => Vec::new(),
        };
        let columns = lines.iter().filter_map(|line| {
            let (flags, name) = line.split_once(' ')?;
            Some(DescribedColumn {
                name: name.into(),
                is_nullable: flags.contains('n'),
                is_unbounded: flags.contains('u'),
            })
        });
        Ok(DescribedTable {
            reference,
            columns: columns.collect(),
        })
    }

    /// A statement with a line for each column: its flags, a space and its name.
    fn columns_of(self, name: &[Token<'_>]) -> Option<String> {
        let literal = |text: &str| format!("'{}'", text.replace('\'', "''"));
        // Whether a backslash escapes depends on the session.
        if name.iter().any(|part| part.text.contains('\\')) {
            return None;
        }
        let table = literal(&name.last()?.unquoted());
        Some(match (self, name) {
            (Self::Pragmas, [_]) => format!(
                "SELECT CASE WHEN c.\"notnull\" OR c.pk THEN ' ' ELSE 'n ' END || c.name \
                 FROM sqlite_master t, pragma_table_xinfo(t.name) c \
                 WHERE t.type = 'table' AND t.name = {table} COLLATE NOCASE"
            ),
            (Self::PgCatalog, [_] | [_, _, _]) => format!(
                "SELECT CASE WHEN a.attnotnull THEN ' ' ELSE 'n ' END || a.attname::text \
                 FROM pg_attribute a JOIN pg_class t ON t.oid = a.attrelid \
                 WHERE t.oid = to_regclass({}) AND t.relkind IN ('r', 'p') AND a.attnum > 0 AND NOT a.attisdropped",
                literal(&String::from_iter(name.iter().map(|part| part.text))),
            ),
            (Self::InformationSchema, [_] | [_, _, _]) => {
                let schema = match name {
                    [schema, _, _] => literal(&schema.unquoted()),
                    _ => "DATABASE()".into(),
                };
                let is_own = format!("table_schema = {schema} AND table_name = {table}");
                format!(
                    "SELECT CONCAT(IF(is_nullable = 'YES', 'n', ''), \
                     IF(RIGHT(data_type, 4) IN ('text', 'blob', 'json'), 'u ', ' '), column_name) \
                     FROM information_schema.columns WHERE {is_own} AND EXISTS \
                     (SELECT 1 FROM information_schema.tables WHERE {is_own} AND table_type = 'BASE TABLE')"
                )
            }
            _ => return None,
        })
    }

    /// How many steps of a statement's plan sort all their rows before they give the first.
    pub(super) async fn sorts<D: Executor>(
        self,
        executor: &mut D,
        mut plan: StatementPlan,
    ) -> Result<usize> {
        let explain = match self {
            Self::None => return Ok(0),
            Self::Pragmas => "EXPLAIN QUERY PLAN ",
            Self::PgCatalog => "EXPLAIN ",
            Self::InformationSchema => "EXPLAIN FORMAT=JSON ",
        };
        plan.pieces.insert(0, Piece::Text(explain.into()));
        plan.varies = true;
        let lines = executor.texts(plan).await?;
        let count = |mark: &str| lines.iter().flat_map(|line| line.matches(mark)).count();
        Ok(match self {
            // A sort of ties alone is "FOR RIGHT PART OF" or "FOR LAST TERM OF".
            Self::Pragmas => count("USE TEMP B-TREE FOR ORDER BY"),
            Self::PgCatalog => sort_nodes(&lines),
            // MySQL's two formats, and MariaDB's.
            _ => [
                r#""using_filesort": true"#,
                r#""access_type": "sort""#,
                r#""filesort""#,
            ]
            .into_iter()
            .map(count)
            .sum(),
        })
    }
}

/// Looks through PostgreSQL's plan, but not at those of its subqueries.
fn sort_nodes(lines: &[String]) -> usize {
    let mut subquery_indent: Option<usize> = None;
    let nodes = lines.iter().filter(|line| {
        let node = line.trim_start();
        let indent = line.len() - node.len();
        subquery_indent.take_if(|outer| indent <= *outer);
        if node.starts_with("SubPlan") || node.starts_with("InitPlan") {
            subquery_indent.get_or_insert(indent);
        }
        subquery_indent.is_none() && node.trim_start_matches("->  ").starts_with("Sort  (")
    });
    nodes.count()
}
