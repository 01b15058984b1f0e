//! A `FROM` clause with its conditions, and the statements that read or narrow it.

use pagerkit_core::{Result, Window};

use super::FromCatalog;
use super::session::PRIVATE;
use super::text::sql;
use super::{Expression, Flavor, OrderTerm, SchemaTable, Sql, SqlSession, TableName, Value};

#[derive(Debug, Clone)]
pub(crate) struct Relation {
    pub(super) flavor: Flavor,
    from: Sql,
    /// The application's own `WHERE` as it spelled that word, and its condition.
    own_filter: Option<(String, Sql)>,
    conditions: Vec<Sql>,
    /// SQLite's number for a row of its first table.
    pub(super) row_id: Option<Sql>,
    /// Whether that table is a view, whose first row may take as long as all of them.
    pub(super) is_view: bool,
}

impl Relation {
    pub(crate) fn new(flavor: Flavor, from: Sql) -> Self {
        Self {
            flavor,
            from,
            own_filter: None,
            conditions: Vec::new(),
            row_id: None,
            is_view: false,
        }
    }

    /// The application's own text after `FROM`. Joins and conditions can be added even if it ends in a `WHERE`.
    pub(crate) fn given(flavor: Flavor, from: &str, values: &[Value]) -> Result<Self> {
        let tokens = flavor.dialect().tokens(from);
        let mut outer = tokens.iter().filter(|token| token.depth() == 0);
        let keyword = outer.find(|token| token.is("where"));
        let is_last = !outer.any(|token| token.is_any(&["group", "having", "order", "limit"]));
        let Some(keyword) = keyword.filter(|_| is_last) else {
            return Ok(Self::new(flavor, Sql::given(flavor, from, values)?));
        };
        let (tables, condition) = Sql::given_around(flavor, from, values, Some(keyword.offset()))?;
        Ok(Self {
            own_filter: Some((keyword.text().into(), condition)),
            ..Self::new(flavor, tables)
        })
    }

    pub(crate) fn table(flavor: Flavor, table: &TableName, alias: &str) -> Self {
        Self::new(flavor, sql!(&*table.sql, " AS ", flavor.quote(alias)))
    }

    /// A table that other relations are joined to.
    pub(crate) fn facts(flavor: Flavor, table: &SchemaTable, alias: &str) -> Self {
        // With no condition, SQLite counts in the smallest index, even one whose collation it lacks.
        let has_broken_index = table.columns.iter().any(|column| column.lacks_collation);
        Self {
            row_id: table
                .row_id
                .map(|name| Sql::column(flavor, Some(alias), name)),
            is_view: table.name.is_view(),
            conditions: Vec::from_iter(has_broken_index.then(|| "(1 = 1)".into())),
            ..Self::table(flavor, &table.name, alias)
        }
    }

    pub(crate) fn subquery(flavor: Flavor, select: Sql, alias: &str) -> Self {
        Self::new(flavor, sql!("(", select, ") AS ", flavor.quote(alias)))
    }

    /// `constraint` starts with `ON` or `USING`.
    #[must_use]
    pub(crate) fn join(mut self, other: &Self, constraint: &Sql, is_inner: bool) -> Self {
        self.from = sql!(
            self.from,
            if is_inner { "\nJOIN " } else { "\nLEFT JOIN " },
            &other.from,
            " ",
            constraint
        );
        self
    }

    #[must_use]
    pub(crate) fn only(mut self, condition: Sql) -> Self {
        self.conditions.push(condition.in_brackets());
        self
    }

    /// The same, for a condition that the log of statements must not show.
    #[must_use]
    pub(crate) fn only_privately(self, condition: Sql) -> Self {
        self.only(sql!(PRIVATE[0], condition, PRIVATE[1]))
    }

    /// The rows that have any one of these values for `keys`.
    #[must_use]
    pub(crate) fn among(self, keys: &[&Expression], wanted: &[Vec<Value>]) -> Self {
        self.only(Sql::tree("OR", &each_of(keys, wanted)))
    }

    /// A row for each group, and `columns` as they are found there.
    pub(crate) fn grouped(
        &self,
        columns: &[&Expression],
        keys: &[&Expression],
    ) -> (Self, Vec<Expression>) {
        self.derived("pagerkit_q", columns, group_by(keys))
    }

    /// The first rows in an order, and `columns` as they are found there.
    pub(crate) fn first(
        &self,
        columns: &[&Expression],
        order: &[OrderTerm],
        rows: u64,
    ) -> (Self, Vec<Expression>) {
        self.derived(
            "pagerkit_q",
            columns,
            sql!(
                order_by(order),
                format!("\nLIMIT {}", rows.min(i64::MAX as u64))
            ),
        )
    }

    /// The rows that belong to one of the groups in `groups`.
    #[must_use]
    pub(crate) fn within(
        self,
        keys: &[&Expression],
        groups: &Self,
        their_keys: &[&Expression],
    ) -> Self {
        let (groups, their_keys) = groups.derived("pagerkit_q", their_keys, Sql::default());
        self.joined_by(keys, &groups, &their_keys)
    }

    /// Its rows, and as further columns, the `figures` of the group of `rows` that each belongs to.
    pub(crate) fn with_figures(
        self,
        keys: &[&Expression],
        (rows, their_keys): (&Self, &[&Expression]),
        figures: &[&Expression],
    ) -> (Self, Vec<Expression>) {
        let alias = format!("pagerkit_g{}", keys.len());
        let (groups, mut columns) = rows.derived(
            &alias,
            &[their_keys, figures].concat(),
            group_by(their_keys),
        );
        let figures = columns.split_off(keys.len());
        (self.joined_by(keys, &groups, &columns), figures)
    }

    /// A join in which null equals null.
    fn joined_by(self, keys: &[&Expression], other: &Self, their_keys: &[Expression]) -> Self {
        let same = keys
            .iter()
            .zip(their_keys)
            .map(|(ours, theirs)| (&ours.sql, &theirs.sql));
        let same = same.map(|(ours, theirs)| match self.flavor {
            Flavor::Sqlite => sql!(ours, " IS ", theirs),
            Flavor::Mysql => sql!(ours, " <=> ", theirs),
            // It can hash this, unlike `IS NOT DISTINCT FROM`. An array of a null array is empty.
            Flavor::Postgres => sql!(
                "(ARRAY[",
                ours,
                "] = ARRAY[",
                theirs,
                "] AND (",
                ours,
                " IS NULL) = (",
                theirs,
                " IS NULL))"
            ),
        });
        let on = Sql::tree("AND", &Vec::from_iter(same));
        self.join(other, &on.into_on(), true)
    }

    pub(super) fn derived(
        &self,
        alias: &str,
        columns: &[&Expression],
        rest: Sql,
    ) -> (Self, Vec<Expression>) {
        let name = |at: usize| format!("pagerkit_c{at}");
        let list = columns
            .iter()
            .enumerate()
            .map(|(at, column)| sql!(&column.sql, " AS ", name(at)));
        let relation = Self::subquery(
            self.flavor,
            sql!(self.select(Sql::list(", ", list)), rest),
            alias,
        );
        let columns = columns.iter().enumerate().map(|(at, column)| Expression {
            sql: format!("{alias}.{}", name(at)).into(),
            ..(*column).clone()
        });
        (relation, columns.collect())
    }

    pub(super) fn select(&self, list: Sql) -> Sql {
        let start = match (&self.own_filter, self.conditions.is_empty()) {
            (None, true) => Sql::default(),
            (None, false) => "\nWHERE ".into(),
            // Cursors are bound to this text.
            (Some((keyword, own)), true) => sql!(keyword.as_str(), own),
            (Some((_, own)), false) => sql!("\nWHERE (", own, ") AND "),
        };
        sql!(
            "SELECT ",
            list,
            "\nFROM ",
            &self.from,
            start,
            Sql::list(" AND ", &self.conditions)
        )
    }

    /// Some rows, by a plain offset. With no order, they are whichever come first.
    pub(super) fn window(
        &self,
        session: &mut SqlSession,
        columns: &[&Expression],
        order: &[OrderTerm],
        window: Window,
    ) -> Result<Vec<Vec<Value>>> {
        let [len, offset] =
            [window.len(), window.offset()].map(|number| number.min(i64::MAX as u64));
        session.rows(&sql!(
            self.select(selected(columns)),
            order_by(order),
            format!("\nLIMIT {len} OFFSET {offset}")
        ))
    }

    /// Gives each row in turn, from one statement.
    pub(crate) fn scan(
        &self,
        session: &mut SqlSession,
        columns: &[&Expression],
        order: &[OrderTerm],
        each: &mut dyn FnMut(Vec<Value>) -> Result<()>,
    ) -> Result<()> {
        session.scan(&sql!(self.select(selected(columns)), order_by(order)), each)
    }

    /// How many rows each group has, in the order of their keys.
    pub(crate) fn sizes(&self, session: &mut SqlSession, order: &[OrderTerm]) -> Result<Vec<u64>> {
        let keys = Vec::from_iter(order.iter().map(|term| &term.expression));
        let sizes = session.rows(&sql!(
            self.select("COUNT(*)".into()),
            group_by(&keys),
            order_by(order)
        ))?;
        Ok(sizes.iter().map(|row| row[0].to_count()).collect())
    }

    /// The figures of each group that has one of the `wanted` keys, after the index of the first such key.
    ///
    /// So the database decides which keys are the same, under its own collation.
    pub(crate) fn figures(
        &self,
        session: &mut SqlSession,
        keys: &[&Expression],
        wanted: &[Vec<Value>],
        figures: &[&Expression],
    ) -> Result<Vec<(usize, Vec<Value>)>> {
        let list = sql!("MIN(", index_among(keys, wanted), "), ", selected(figures));
        let select = sql!(
            self.clone().among(keys, wanted).select(list),
            group_by(keys)
        );
        // With no keys there is always a row, even if it stands for none.
        Ok(session
            .rows(&select)?
            .into_iter()
            .filter(|row| row[0] != Value::Null)
            .map(after_index)
            .collect())
    }

    /// Like [`figures`](Self::figures), with a row for each of the groups' own.
    pub(crate) fn members(
        &self,
        session: &mut SqlSession,
        keys: &[&Expression],
        wanted: &[Vec<Value>],
        column: &Expression,
    ) -> Result<Vec<(usize, Vec<Value>)>> {
        let list = sql!(index_among(keys, wanted), ", ", column.selected());
        let rows = session.rows(&self.clone().among(keys, wanted).select(list))?;
        Ok(rows.into_iter().map(after_index).collect())
    }
}

pub(super) fn selected(columns: &[&Expression]) -> Sql {
    Sql::list(", ", columns.iter().map(|column| column.selected()))
}

fn group_by(keys: &[&Expression]) -> Sql {
    sql!(
        if keys.is_empty() { "" } else { "\nGROUP BY " },
        Sql::list(", ", keys.iter().map(|key| &key.sql))
    )
}

fn order_by(order: &[OrderTerm]) -> Sql {
    let terms = order.iter().map(|term| {
        sql!(
            &term.expression.sql,
            if term.descends { " DESC" } else { "" }
        )
    });
    sql!(
        if order.is_empty() { "" } else { "\nORDER BY " },
        Sql::list(", ", terms)
    )
}

fn each_of(keys: &[&Expression], wanted: &[Vec<Value>]) -> Vec<Sql> {
    let has = |values: &Vec<Value>| {
        Vec::from_iter(keys.iter().zip(values).map(|(key, value)| key.is(value)))
    };
    wanted
        .iter()
        .map(|values| Sql::tree("AND", &has(values)))
        .collect()
}

fn index_among(keys: &[&Expression], wanted: &[Vec<Value>]) -> Sql {
    let cases = each_of(keys, wanted)
        .into_iter()
        .enumerate()
        .map(|(at, has)| sql!(" WHEN ", has, format!(" THEN {at}")));
    sql!("CASE", Sql::list("", cases), " END")
}

fn after_index(mut row: Vec<Value>) -> (usize, Vec<Value>) {
    (row.remove(0).to_count() as usize, row)
}
