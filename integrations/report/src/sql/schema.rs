//! Tables, columns and keys, from each database's catalogue.

use pagerkit_core::message::unknown;
use pagerkit_core::{Error, ErrorKind, Result};

use super::FromCatalog;
use super::text::sql;
use super::{Flavor, Sql, SqlSession, Value};

/// A table or a view, from [`Source::tables`](crate::Source::tables).
#[derive(Debug, Clone, PartialEq)]
pub struct TableName {
    pub(crate) name: String,
    is_view: bool,
    pub(super) sql: String,
}

#[derive(Debug, Clone)]
pub(crate) struct SchemaTable {
    pub(crate) name: TableName,
    pub(crate) columns: Vec<SchemaColumn>,
    /// Each set of columns that tells rows apart and has no nulls, the primary key first.
    pub(crate) keys: Vec<Vec<String>>,
    pub(crate) foreign_keys: Vec<ForeignKey>,
    /// SQLite's own number for a row, which `VACUUM` may change.
    pub(crate) row_id: Option<&'static str>,
}

#[derive(Debug, Clone)]
pub(crate) struct SchemaColumn {
    pub(crate) name: String,
    pub(super) declared: String,
    pub(crate) is_nullable: bool,
    /// On SQLite, its collation is one that another program had, as Android has `LOCALIZED`. It then goes by its bytes.
    pub(super) lacks_collation: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct ForeignKey {
    pub(crate) table: String,
    /// Our column and theirs, which is empty if it is that part of their primary key.
    pub(crate) columns: Vec<(String, String)>,
}

/// Each `?` is the table.
struct SchemaQueries {
    /// Name, whether it is a view, and on PostgreSQL its SQL.
    tables: &'static str,
    /// Name, type, whether it is `NOT NULL`.
    columns: &'static str,
    /// The key's name and a column, which is null if it cannot serve. SQLite adds the index's collation.
    keys: &'static str,
    /// The key's name, their table, our column, theirs.
    foreign_keys: &'static str,
}

const SQLITE: SchemaQueries = SchemaQueries {
    tables: "SELECT name, type = 'view' FROM (SELECT name, type FROM sqlite_master UNION SELECT name, type FROM sqlite_temp_master) \
        WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*'",
    columns: "SELECT name, type, \"notnull\" FROM pragma_table_xinfo(?) WHERE hidden <> 1 ORDER BY cid",
    keys: "SELECT '' AS key, own.name, (SELECT part.coll FROM pragma_index_list(?) list, pragma_index_xinfo(list.name) part \
        WHERE list.origin = 'pk' AND part.key AND part.cid = own.cid), own.pk AS place \
        FROM pragma_table_info(?) own WHERE own.pk > 0 UNION ALL \
        SELECT list.name, part.name, part.coll, part.seqno FROM pragma_index_list(?) list, pragma_index_xinfo(list.name) part \
        WHERE list.\"unique\" AND NOT list.partial AND list.origin <> 'pk' AND part.key ORDER BY 1, 4",
    foreign_keys: "SELECT id, \"table\", \"from\", \"to\" FROM pragma_foreign_key_list(?) ORDER BY id DESC, seq",
};

/// A key does not reach the tables that inherit from its own, whose rows a `SELECT` gives too.
const POSTGRES: SchemaQueries = SchemaQueries {
    tables: "SELECT CASE WHEN pg_table_is_visible(c.oid) THEN c.relname::text ELSE n.nspname || '.' || c.relname END, \
        c.relkind IN ('v', 'm'), c.oid::regclass::text FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace \
        WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND n.nspname <> 'information_schema' \
        AND (n.nspname !~ '^pg_' OR n.oid = pg_my_temp_schema()) \
        AND has_schema_privilege(n.oid, 'USAGE') AND has_any_column_privilege(c.oid, 'SELECT')",
    columns: "SELECT attname::text, format_type(atttypid, atttypmod), attnotnull FROM pg_attribute \
        WHERE attrelid = to_regclass(?) AND attnum > 0 AND NOT attisdropped \
        AND has_column_privilege(attrelid, attnum, 'SELECT') ORDER BY attnum",
    keys: "SELECT CASE WHEN i.indisprimary THEN '' ELSE i.indexrelid::text END AS key, a.attname::text \
        FROM pg_index i CROSS JOIN unnest(i.indkey, i.indcollation) WITH ORDINALITY part (number, rules, place) \
        LEFT JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = part.number \
        AND NOT EXISTS (SELECT FROM pg_collation WHERE oid = a.attcollation AND oid <> part.rules AND NOT collisdeterministic) \
        WHERE i.indrelid = to_regclass(?) AND i.indisunique AND i.indisvalid AND i.indpred IS NULL \
        AND NOT EXISTS (SELECT FROM pg_inherits JOIN pg_class c ON c.oid = inhparent WHERE c.oid = i.indrelid AND c.relkind = 'r') \
        AND part.place <= i.indnkeyatts ORDER BY key, part.place",
    foreign_keys: "SELECT k.conname::text, \
        CASE WHEN pg_table_is_visible(c.oid) THEN c.relname::text ELSE n.nspname || '.' || c.relname END, \
        ours.attname::text, theirs.attname::text \
        FROM pg_constraint k CROSS JOIN unnest(k.conkey, k.confkey) WITH ORDINALITY part (ours, theirs, place) \
        JOIN pg_class c ON c.oid = k.confrelid JOIN pg_namespace n ON n.oid = c.relnamespace \
        JOIN pg_attribute ours ON ours.attrelid = k.conrelid AND ours.attnum = part.ours \
        JOIN pg_attribute theirs ON theirs.attrelid = k.confrelid AND theirs.attnum = part.theirs \
        WHERE k.conrelid = to_regclass(?) AND k.contype = 'f' AND k.conparentid = 0 ORDER BY k.conname, part.place",
};

const MYSQL: SchemaQueries = SchemaQueries {
    tables: "SELECT table_name, table_type = 'VIEW' FROM information_schema.tables \
        WHERE table_schema = DATABASE() AND table_type <> 'SEQUENCE'",
    columns: "SELECT column_name, CONCAT(column_type, ' ', COALESCE(character_set_name, '')), is_nullable = 'NO' \
        FROM information_schema.columns WHERE table_schema = DATABASE() AND table_name = ? ORDER BY ordinal_position",
    keys: "SELECT IF(index_name = 'PRIMARY', '', index_name) AS name, column_name FROM information_schema.statistics \
        WHERE table_schema = DATABASE() AND table_name = ? AND non_unique = 0 ORDER BY name, seq_in_index",
    foreign_keys: "SELECT constraint_name, referenced_table_name, column_name, referenced_column_name \
        FROM information_schema.key_column_usage WHERE table_schema = DATABASE() AND table_name = ? \
        AND referenced_table_schema = DATABASE() ORDER BY constraint_name, ordinal_position",
};

impl SqlSession {
    /// The tables and views, by name.
    pub(crate) fn tables(&mut self) -> Result<Vec<TableName>> {
        let (flavor, rows) = (self.flavor(), self.rows(&self.catalogue().tables.into())?);
        let mut tables = Vec::from_iter(rows.iter().map(|row| {
            let name = row[0].to_name();
            let sql = row
                .get(2)
                .map_or_else(|| flavor.quote(&name), Value::to_name);
            TableName {
                name,
                is_view: row[1].is_true(),
                sql,
            }
        }));
        tables.sort_by_cached_key(|table| (table.name.to_lowercase(), table.name.clone()));
        Ok(tables)
    }

    pub(crate) fn table(&mut self, name: &TableName) -> Result<SchemaTable> {
        let (flavor, catalogue) = (self.flavor(), self.catalogue());
        if !self.tables_read.contains(name) {
            self.tables_read.push(name.clone());
        }
        let table = Value::from(if flavor == Flavor::Postgres {
            &*name.sql
        } else {
            &*name.name
        });
        let mut ask = |sql: &str| {
            self.rows(&Sql::given(
                flavor,
                sql,
                &vec![table.clone(); sql.matches('?').count()],
            )?)
        };
        let (columns, keys, foreign_keys) = (
            ask(catalogue.columns)?,
            ask(catalogue.keys)?,
            ask(catalogue.foreign_keys)?,
        );
        let columns = columns.iter().map(|row| SchemaColumn {
            name: row[0].to_name(),
            // The labels of MySQL's enums keep their case.
            declared: if flavor == Flavor::Mysql {
                row[1].to_name()
            } else {
                row[1].to_name().to_lowercase()
            },
            is_nullable: !row[2].is_true(),
            lacks_collation: false,
        });
        let foreign_keys = foreign_keys
            .chunk_by(|one, next| one[0] == next[0])
            .map(|parts| ForeignKey {
                table: parts[0][1].to_name(),
                columns: parts
                    .iter()
                    .map(|part| (part[2].to_name(), part[3].to_name()))
                    .collect(),
            });
        let mut table = SchemaTable {
            name: name.clone(),
            columns: columns.collect(),
            keys: Vec::new(),
            foreign_keys: foreign_keys.collect(),
            row_id: None,
        };
        if flavor == Flavor::Sqlite && !name.is_view {
            self.find_lacking_collations(&mut table);
        }
        for parts in keys.chunk_by(|one, next| one[0] == next[0]) {
            let key = Vec::from_iter(parts.iter().map(|part| part[1].to_name()));
            if flavor == Flavor::Sqlite && parts[0][0].to_name().is_empty() {
                self.settle_nulls(&mut table, &key)?;
            }
            let mut is_key = key
                .iter()
                .all(|part| table.column(part).is_some_and(|column| !column.is_nullable));
            for (column, part) in key.iter().zip(parts) {
                let has_collation = table.column(column).is_some_and(|own| !own.lacks_collation);
                if let Some(Value::Text(collation)) =
                    part.get(2).filter(|_| is_key && has_collation)
                {
                    is_key = self.tells_apart(name, column, collation)?;
                }
            }
            if is_key {
                table.keys.push(key);
            }
        }
        if flavor == Flavor::Sqlite && !name.is_view {
            let free = ["rowid", "_rowid_", "oid"]
                .into_iter()
                .find(|alias| table.column(alias).is_none());
            table.row_id = free.filter(|alias| {
                self.rows(&sql!("SELECT ", *alias, " FROM ", &*name.sql, " LIMIT 0"))
                    .is_ok()
            });
        }
        Ok(table)
    }

    fn find_lacking_collations(&mut self, table: &mut SchemaTable) {
        let from = table.name.sql.clone();
        let mut lacks = |columns: &[SchemaColumn]| {
            let names = Sql::list(
                ", ",
                columns
                    .iter()
                    .map(|column| Flavor::Sqlite.quote(&column.name)),
            );
            self.refuses(&sql!(
                "SELECT ",
                &names,
                " FROM ",
                &*from,
                " NOT INDEXED ORDER BY ",
                &names,
                " LIMIT 0"
            ))
        };
        if lacks(&table.columns) {
            for column in &mut table.columns {
                column.lacks_collation = lacks(std::slice::from_ref(column));
            }
        }
    }

    /// SQLite lets a primary key hold NULL, any number of times. Few tables have one.
    fn settle_nulls(&mut self, table: &mut SchemaTable, key: &[String]) -> Result<()> {
        for column in table
            .columns
            .iter_mut()
            .filter(|column| column.is_nullable && key.contains(&column.name))
        {
            let name = self.flavor().quote(&column.name);
            let find = sql!(
                "SELECT 1 FROM ",
                &*table.name.sql,
                " WHERE ",
                name,
                " IS NULL LIMIT 1"
            );
            column.is_nullable = !self.rows(&find)?.is_empty();
        }
        Ok(())
    }

    /// Whether an SQLite column tells apart all that an index under `collation` does.
    ///
    /// No pragma gives a column's collation, but a compound `SELECT` takes that of its first part.
    fn tells_apart(&mut self, table: &TableName, column: &str, collation: &str) -> Result<bool> {
        let own = self.rows(&sql!(
            "SELECT CASE WHEN x = 'A' THEN 'NOCASE' WHEN x = 'a ' THEN 'RTRIM' END FROM (SELECT ",
            self.flavor().quote(column),
            " AS x FROM ",
            &*table.sql,
            " WHERE 0 UNION ALL SELECT 'a' LIMIT 1)"
        ))?;
        Ok(match own.concat().first() {
            Some(Value::Text(own)) => own.eq_ignore_ascii_case(collation),
            _ => true,
        })
    }

    fn catalogue(&self) -> SchemaQueries {
        match self.flavor() {
            Flavor::Sqlite => SQLITE,
            Flavor::Postgres => POSTGRES,
            Flavor::Mysql => MYSQL,
        }
    }
}

impl TableName {
    pub(super) fn of_table(name: String, sql: String) -> Self {
        Self {
            name,
            is_view: false,
            sql,
        }
    }

    /// Its name, after its schema if that is not on PostgreSQL's search path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is a view.
    pub fn is_view(&self) -> bool {
        self.is_view
    }

    /// The table that [`Report::table`](crate::Report::table) takes this name for. Case counts only if two differ in it.
    pub fn find<'a>(tables: &'a [Self], name: &str) -> Result<&'a Self> {
        named(tables, name, |table| &table.name).ok_or_else(|| {
            Error::new(
                ErrorKind::Config,
                unknown("table", name, tables.iter().map(|table| &*table.name)),
            )
        })
    }
}

impl ForeignKey {
    /// Each of our columns with theirs, if those tell their rows apart.
    pub(crate) fn pairs_with(&self, theirs: &SchemaTable) -> Option<Vec<(String, String)>> {
        let pairs = self.columns.iter().enumerate().map(|(at, (our, their))| {
            let their = match their.is_empty() {
                true => theirs.keys.first()?.get(at)?,
                false => their,
            };
            Some((our.clone(), theirs.column(their)?.name.clone()))
        });
        let pairs: Vec<(String, String)> = pairs.collect::<Option<_>>()?;
        let is_paired = |part: &String| pairs.iter().any(|(_, their)| their == part);
        let is_unique = theirs.keys.iter().any(|key| key.iter().all(is_paired));
        is_unique.then_some(pairs)
    }
}

impl SchemaTable {
    /// The column with this name, in any case if no other has it.
    pub(crate) fn column(&self, name: &str) -> Option<&SchemaColumn> {
        named(&self.columns, name, |column| &column.name)
    }
}

fn named<'a, T>(all: &'a [T], name: &str, name_of: impl Fn(&T) -> &String) -> Option<&'a T> {
    let exact = all.iter().find(|each| name_of(each) == name);
    exact.or_else(|| {
        all.iter()
            .find(|each| name_of(each).eq_ignore_ascii_case(name))
    })
}
