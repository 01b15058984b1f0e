//! The shape of a table, a `SELECT` or a join, from the database.

use std::sync::Arc;

use crate::sql::{
    Expression, Flavor, Relation, SchemaColumn, SchemaTable, Sql, SqlSession, TableName,
    Undescribed, ValueKind,
};
use pagerkit_core::message::{quoted, unknown};
use pagerkit_core::{Error, Result};

use super::offered::Offered;
use super::{AS_STORED, Field, RowShape, Tables, loaded};
use crate::definition::{ColumnSettings, Definition};
use crate::{Column, Format, misdefined};

struct ShapeReader<'a> {
    definition: &'a Definition,
    alias: &'a str,
    table: Option<SchemaTable>,
    /// The tables that a `SELECT` or `FROM` clause names, whose columns hint at types.
    mentioned: Vec<SchemaTable>,
    tables: Tables,
}

impl RowShape {
    pub(crate) fn of_sql(definition: &Definition, session: &mut SqlSession) -> Result<Self> {
        definition.check_resolved()?;
        let all = session.tables()?;
        let mut found = ShapeReader::new(definition, session, &all)?;
        for dimension in definition.dimensions.iter().flatten() {
            found.tables.join(
                dimension.clone(),
                session.table(TableName::find(&all, &dimension.table)?)?,
            )?;
        }
        if let Some(table) = found
            .table
            .as_ref()
            .filter(|_| definition.foreign_keys == Some(true))
        {
            found
                .tables
                .join_foreign(session, &all, table, found.alias)?;
        }
        let mut columns = found.columns(session, &all)?;
        let (mut key, key_columns) = found.key(&mut columns);
        let mut fields = found.fields(session, columns, &mut key)?;
        for value in fields
            .iter_mut()
            .filter(|field| key.contains(&field.key))
            .flat_map(|field| &mut field.value)
        {
            value.is_nullable = false;
        }
        let row_id = found.row_id(&key);
        found.tables.deletes_from = found.deletes_from(&all, key_columns)?;
        Ok(Self {
            row_id,
            ..Self::new(definition, fields, &key, Some(found.tables))?
        })
    }
}

impl<'a> ShapeReader<'a> {
    fn new(
        definition: &'a Definition,
        session: &mut SqlSession,
        all: &[TableName],
    ) -> Result<Self> {
        let flavor = session.flavor();
        let own_name = definition
            .table
            .as_deref()
            .and_then(|name| name.rsplit('.').next());
        let alias = definition
            .alias
            .as_deref()
            .or(own_name)
            .filter(|alias| !alias.is_empty())
            .unwrap_or("report");
        let binds = definition.binds.as_deref().unwrap_or_default();
        let table = definition
            .table
            .as_ref()
            .map(|name| session.table(TableName::find(all, name)?))
            .transpose()?;
        let (facts, fact_names) = match (&table, &definition.select, &definition.from) {
            (Some(table), ..) => (
                Relation::facts(flavor, table, alias),
                table
                    .columns
                    .iter()
                    .map(|column| column.name.clone())
                    .collect(),
            ),
            (_, Some(select), _) if definition.sort.is_none() && flavor.is_ordered(select) => {
                return Err(misdefined(
                    "a SELECT's own ORDER BY does not order the report; give that order in sort",
                ));
            }
            (_, Some(select), _) => {
                let facts = Relation::subquery(flavor, Sql::given(flavor, select, binds)?, alias);
                let names = facts.names(session)?;
                (facts, names)
            }
            (.., Some(from))
                if definition.columns.is_some() || definition.columns_from.is_some() =>
            {
                (Relation::given(flavor, from, binds)?, Vec::new())
            }
            (.., Some(_)) => return Err(misdefined("a report on a FROM clause needs columns")),
            _ => {
                return Err(misdefined(
                    "a report on a database needs a table, a SELECT or a FROM clause",
                ));
            }
        };
        let names = Vec::from_iter(
            definition
                .select
                .iter()
                .chain(&definition.from)
                .flat_map(|sql| flavor.names_in(sql)),
        );
        let is_mentioned = |table: &&TableName| {
            names
                .iter()
                .any(|(name, _)| name.eq_ignore_ascii_case(&table.name))
        };
        let mentioned = all
            .iter()
            .filter(is_mentioned)
            .map(|name| session.table(name))
            .collect::<Result<_>>()?;
        let tables = Tables {
            flavor,
            facts,
            fact_names,
            alias: alias.into(),
            table: table.clone(),
            joins: Vec::new(),
            own_alias: (table.is_some() && definition.delete_from.is_none())
                .then(|| alias.to_owned()),
            deletes_from: None,
        };
        Ok(Self {
            definition,
            alias,
            table,
            mentioned,
            tables,
        })
    }

    fn flavor(&self) -> Flavor {
        self.tables.flavor
    }

    fn columns(&self, session: &mut SqlSession, all: &[TableName]) -> Result<Vec<Offered>> {
        let loaded = self
            .definition
            .columns_from
            .as_ref()
            .map(|from| loaded::columns(session, all, from))
            .transpose()?;
        let own = self
            .definition
            .columns_among(&self.tables.fact_names, loaded);
        let facts = Vec::from_iter(self.table.iter().chain(&self.mentioned));
        self.tables.with_dimensions(own, &facts)
    }

    /// The keys of the key's fields, which are added if need be, and the table's own names for them.
    fn key(&self, columns: &mut Vec<Offered>) -> (Vec<String>, Vec<String>) {
        let keeps_rows = self.tables.joins.iter().all(|join| join.is_to_one);
        let primary = self
            .table
            .as_ref()
            .and_then(|table| table.keys.first())
            .filter(|_| keeps_rows);
        let names = self
            .definition
            .key
            .as_ref()
            .or(primary)
            .cloned()
            .unwrap_or_default();
        let mut key = Vec::new();
        for name in &names {
            let same = columns
                .iter()
                .map(|(column, _)| column)
                .find(|column| column.key == *name);
            let field_key = match same {
                // It has the primary key's name, but shows something else.
                Some(column) if column.sql.is_some() && self.definition.key.is_none() => {
                    format!("{}.{name}", self.alias)
                }
                _ => name.clone(),
            };
            if columns.iter().all(|(column, _)| column.key != field_key) {
                columns.push((Column::new(&field_key).hidden(true).0, None));
            }
            key.push(field_key);
        }
        (
            key,
            names
                .iter()
                .map(|name| {
                    self.table
                        .as_ref()
                        .map_or(name.rsplit('.').next().unwrap_or(name), |_| name)
                        .to_owned()
                })
                .collect(),
        )
    }

    fn fields(
        &self,
        session: &mut SqlSession,
        columns: Vec<Offered>,
        key: &mut [String],
    ) -> Result<Vec<Field>> {
        let (mut fields, mut stored_keys): (Vec<Field>, Vec<Field>) = Default::default();
        // An aggregate's type can depend on the fields that it needs.
        let mut in_turn = Vec::from_iter(columns.into_iter().enumerate());
        in_turn.sort_by_key(|(_, (column, _))| column.is_aggregate());
        let places = Vec::from_iter(in_turn.iter().map(|(place, _)| *place));
        let mut plain = self
            .plain_values(session, in_turn.iter().map(|(_, (column, _))| column))?
            .into_iter();
        for (_, (column, dimension)) in in_turn {
            if column.compute.is_some() {
                return Err(misdefined(format!(
                    "column {}: compute is for an adapter; give it sql",
                    quoted(&column.key)
                )));
            }
            let (stored, mut joins) = match &column.sql {
                Some(sql) => self.computed(session, &column, sql, &fields)?,
                None => plain
                    .next()
                    .unwrap_or_else(|| unreachable!("each plain column has a value")),
            };
            let sort = column
                .sort_sql
                .as_ref()
                .map(|sql| self.computed(session, &column, sql, &fields))
                .transpose()?;
            joins.extend(sort.iter().flat_map(|(_, joins)| joins));
            let hint = column.format.as_ref().map(Format::hint);
            let value = stored
                .clone()
                .settled(hint.filter(|hint| !column.is_aggregate() || *hint == ValueKind::Decimal));
            // A delete compares what is stored.
            let converted_key = key
                .iter_mut()
                .find(|name| **name == column.key && value.is_converted_from(&stored));
            if let Some(name) = converted_key {
                *name += AS_STORED;
                let mut hidden = Column::new(&*name).hidden(true).0;
                hidden.roles.clone_from(&column.roles);
                let field = Field::new(self.definition, hidden, stored.kind);
                stored_keys.push(Field {
                    joins: joins.clone(),
                    value: Some(stored.as_stored()),
                    ..field
                });
            }
            let own_name = column.key.rsplit('.').next().unwrap_or_default();
            let is_stored = column.sql.is_none()
                && self
                    .columns_named(&column.key)
                    .chain(self.columns_named(own_name))
                    .next()
                    .is_some();
            let field = Field::new(self.definition, column, value.kind);
            fields.push(Field {
                is_stored,
                dimension,
                joins,
                value: Some(value),
                sort_value: sort.map(|(sort, _)| sort.as_stored()),
                ..field
            });
        }
        let mut placed = Vec::from_iter(places.into_iter().zip(fields));
        placed.sort_by_key(|(place, _)| *place);
        let placed = placed.into_iter().map(|(_, field)| field);
        Ok(placed.chain(stored_keys).collect())
    }

    /// The columns that have no SQL of their own, described in one statement.
    fn plain_values<'c>(
        &self,
        session: &mut SqlSession,
        columns: impl Iterator<Item = &'c ColumnSettings>,
    ) -> Result<Vec<(Expression, Vec<usize>)>> {
        let found = columns
            .filter(|column| column.sql.is_none())
            .map(|column| self.named(column));
        let (wanted, joins): (Vec<Undescribed<'_>>, Vec<Option<usize>>) =
            found.collect::<Result<_>>()?;
        if wanted.is_empty() {
            return Ok(Vec::new());
        }
        let described = self
            .tables
            .relation(joins.iter().flatten().copied())
            .describe(session, &wanted)?;
        let values = described.into_iter().zip(joins).map(|(mut value, join)| {
            value.is_nullable |= join.is_some();
            (value, Vec::from_iter(join))
        });
        Ok(values.collect())
    }

    /// The source's column that a key names, and its join.
    fn named(&self, column: &ColumnSettings) -> Result<(Undescribed<'_>, Option<usize>)> {
        let (flavor, key) = (self.flavor(), column.key.as_str());
        let has_date_format =
            column.format.as_ref().map(Format::hint) == Some(ValueKind::Timestamp);
        let of = |table: Option<&str>, name: &str, column| Undescribed {
            sql: Sql::column(flavor, table, name),
            column,
            mentions: self.columns_named(name).collect(),
            is_name: true,
            has_date_format,
        };
        let within = |table: &str| key.strip_prefix(table)?.strip_prefix('.');
        let find = |name: &str| {
            let names = &self.tables.fact_names;
            names
                .iter()
                .find(|own| *own == name)
                .or_else(|| names.iter().find(|own| own.eq_ignore_ascii_case(name)))
        };
        if let Some(name) = find(key).or_else(|| find(within(self.alias)?)) {
            let declared = self.table.as_ref().and_then(|table| table.column(name));
            return Ok((of(Some(self.alias), name, declared), None));
        }
        for (at, join) in self.tables.joins.iter().enumerate() {
            if let Some(declared) =
                within(join.dimension.name()).and_then(|name| join.table.column(name))
            {
                return Ok((
                    of(Some(join.dimension.name()), &declared.name, Some(declared)),
                    Some(at),
                ));
            }
        }
        match key.split_once('.') {
            _ if (column.draw.is_some() || column.compute.is_some())
                && self.definition.from.is_none() =>
            {
                Ok((Undescribed::nothing(), None))
            }
            _ if self.definition.from.is_none() => Err(misdefined(unknown(
                "column",
                key,
                self.tables.fact_names.iter().map(String::as_str),
            ))),
            Some((table, name)) => Ok((of(Some(table), name, None), None)),
            None => Ok((of(None, key, None), None)),
        }
    }

    fn columns_named(&self, name: &str) -> impl Iterator<Item = &SchemaColumn> {
        let tables = self
            .table
            .iter()
            .chain(&self.mentioned)
            .chain(self.tables.joins.iter().map(|join| &join.table));
        Vec::from_iter(tables.filter_map(|table| table.column(name))).into_iter()
    }

    fn computed(
        &self,
        session: &mut SqlSession,
        column: &ColumnSettings,
        sql: &str,
        fields: &[Field],
    ) -> Result<(Expression, Vec<usize>)> {
        let names = self.flavor().names_in(sql);
        let mentions = names
            .iter()
            .flat_map(|(name, _)| self.columns_named(name))
            .collect();
        let wanted = Undescribed {
            sql: Sql::expression(self.flavor(), sql)?,
            column: None,
            mentions,
            is_name: false,
            has_date_format: false,
        };
        let needs = Vec::from_iter(
            fields
                .iter()
                .filter(|field| column.needs.iter().flatten().any(|key| *key == field.key)),
        );
        let joins = self.tables.named_in(sql);
        // With every join that could make a name ambiguous, so that this shows at the start.
        let relation = self.tables.relation(
            joins
                .iter()
                .chain(&self.tables.with_a_name_in(sql))
                .chain(needs.iter().flat_map(|field| &field.joins))
                .copied(),
        );
        let described = match column.is_aggregate() {
            true => relation.describe_aggregate(
                session,
                wanted,
                &Vec::from_iter(needs.iter().flat_map(|field| &field.value)),
            ),
            false => relation
                .describe(session, &[wanted])
                .map(|mut described| described.remove(0)),
        };
        let of_column = |error: Error| {
            Error::new(
                error.kind(),
                format!("column {}: {error}", quoted(&column.key)),
            )
        };
        Ok((described.map_err(of_column)?, joins))
    }

    fn row_id(&self, key: &[String]) -> Option<Arc<Field>> {
        let is_wanted = key.is_empty() && self.tables.joins.iter().all(|join| join.is_to_one);
        let name = self.table.as_ref()?.row_id.filter(|_| is_wanted)?;
        let value = Expression::row_id(Sql::column(self.flavor(), Some(self.alias), name));
        let field = Field::new(
            self.definition,
            Column::new(name).hidden(true).0,
            ValueKind::Integer,
        );
        Some(Arc::new(Field {
            value: Some(value),
            ..field
        }))
    }

    fn deletes_from(
        &self,
        all: &[TableName],
        key: Vec<String>,
    ) -> Result<Option<(TableName, Vec<String>)>> {
        let definition = self.definition;
        match definition
            .delete_from
            .as_ref()
            .or(definition.table.as_ref())
        {
            _ if !definition.deletes() => Ok(None),
            _ if key.is_empty() => Err(misdefined(
                "delete needs a primary key, or the report's own key",
            )),
            _ if definition.delete_with.is_some() => Ok(None),
            Some(table) => Ok(Some((TableName::find(all, table)?.clone(), key))),
            None => Err(misdefined(
                "to delete from a SELECT or a join, name the table in delete_from",
            )),
        }
    }
}
