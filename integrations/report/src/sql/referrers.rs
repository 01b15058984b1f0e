//! The foreign keys that lead to a table, and what they make of a delete from it.

use pagerkit_core::{ErrorKind, Result};

use super::text::sql;
use super::{Expression, Flavor, FromCatalog, Relation, Sql, SqlSession, TableName, Value};

/// A longer chain of cascades is not counted.
const DEEPEST: usize = 6;

/// Each gives the key's name, their table's name and SQL, their column, ours, and the rule. Each `?` is our table.
const SQLITE: &str = "SELECT t.name || ' ' || k.id, t.name, NULL, k.\"from\", \
    COALESCE(k.\"to\", (SELECT name FROM pragma_table_info(?) WHERE pk = k.seq + 1)), \
    CASE WHEN (SELECT foreign_keys FROM pragma_foreign_keys) THEN k.on_delete END \
    FROM sqlite_master t, pragma_foreign_key_list(t.name) k \
    WHERE t.type = 'table' AND k.\"table\" = ? COLLATE NOCASE ORDER BY 1, k.seq";

const POSTGRES: &str = "SELECT k.oid::text, \
    CASE WHEN pg_table_is_visible(c.oid) THEN c.relname::text ELSE n.nspname || '.' || c.relname END, c.oid::regclass::text, \
    theirs.attname::text, ours.attname::text, CASE k.confdeltype WHEN 'c' THEN 'CASCADE' WHEN 'n' THEN 'SET' WHEN 'd' THEN 'SET' END \
    FROM pg_constraint k CROSS JOIN unnest(k.conkey, k.confkey) WITH ORDINALITY part (theirs, ours, place) \
    JOIN pg_class c ON c.oid = k.conrelid JOIN pg_namespace n ON n.oid = c.relnamespace \
    JOIN pg_attribute theirs ON theirs.attrelid = k.conrelid AND theirs.attnum = part.theirs \
    JOIN pg_attribute ours ON ours.attrelid = k.confrelid AND ours.attnum = part.ours \
    WHERE k.confrelid = to_regclass(?) AND k.contype = 'f' AND k.conparentid = 0 ORDER BY 2, 1, part.place";

const MYSQL: &str = "SELECT CONCAT(k.table_name, ' ', k.constraint_name), k.table_name, NULL, k.column_name, k.referenced_column_name, \
    r.delete_rule FROM information_schema.key_column_usage k JOIN information_schema.referential_constraints r \
    ON r.constraint_schema = DATABASE() AND r.table_name = k.table_name AND r.constraint_name = k.constraint_name \
    WHERE k.table_schema = DATABASE() AND k.referenced_table_schema = DATABASE() AND k.referenced_table_name = ? \
    ORDER BY 1, k.ordinal_position";

/// A foreign key of another table, or of the same.
pub(crate) struct Referrer {
    pub(crate) table: TableName,
    /// Their column and ours.
    pub(crate) columns: Vec<(String, String)>,
    /// If a delete reaches their rows, whether it deletes them. Otherwise it clears their key.
    cascades: Option<bool>,
}

/// What a delete does to rows that were not chosen.
#[derive(Debug, PartialEq, Hash)]
pub(crate) struct Consequence {
    pub(crate) table: String,
    pub(crate) is_deleted: bool,
    /// It is `None` if the table may not be read, or the chain is too long.
    pub(crate) rows: Option<u64>,
}

/// Some rows of a table, by a condition on its own columns.
#[derive(Clone)]
pub(crate) struct TargetRows {
    table: TableName,
    condition: Sql,
}

impl SqlSession {
    pub(crate) fn referrers(&mut self, table: &TableName) -> Result<Vec<Referrer>> {
        let flavor = self.flavor();
        let (sql, name) = match flavor {
            Flavor::Sqlite => (SQLITE, &table.name),
            Flavor::Postgres => (POSTGRES, &table.sql),
            Flavor::Mysql => (MYSQL, &table.name),
        };
        let rows = self.rows(&Sql::given(
            flavor,
            sql,
            &vec![Value::from(&**name); sql.matches('?').count()],
        )?)?;
        let referrers = rows.chunk_by(|one, next| one[0] == next[0]).map(|parts| {
            let (name, rule) = (parts[0][1].to_name(), parts[0][5].to_name());
            let sql = parts[0][2]
                .as_str()
                .map_or_else(|| flavor.quote(&name), String::from);
            Referrer {
                table: TableName::of_table(name, sql),
                columns: parts
                    .iter()
                    .map(|part| (part[3].to_name(), part[4].to_name()))
                    .collect(),
                cascades: (rule == "CASCADE" || rule.starts_with("SET")).then(|| rule == "CASCADE"),
            }
        });
        Ok(referrers.collect())
    }
}

impl Relation {
    /// The rows of `table` whose columns, by these names, have the values of our rows' keys.
    pub(crate) fn target(&self, table: &TableName, keys: &[(&str, Expression)]) -> TargetRows {
        // MySQL lets a statement read its own table only through a derived one that it cannot merge.
        let ours = Vec::from_iter(keys.iter().map(|(_, key)| key));
        let (rows, ours) = self.derived("pagerkit_q", &ours, format!(" LIMIT {}", i64::MAX).into());
        let theirs = keys
            .iter()
            .map(|(name, key)| key.comparable(self.flavor.quote(name).into()));
        let ours = rows.select(Sql::list(
            ", ",
            ours.iter().map(|key| key.comparable(key.sql.clone())),
        ));
        TargetRows {
            table: table.clone(),
            condition: sql!("(", Sql::list(", ", theirs), ") IN (", ours, ")"),
        }
    }
}

impl TargetRows {
    /// Begins the transaction of their delete. Reading them then waits for their writers, and keeps later ones out.
    pub(crate) fn lock(&self, session: &mut SqlSession) -> Result<()> {
        let locked = match session.flavor() {
            Flavor::Sqlite => (session.open()).and_then(|()| {
                session
                    .execute(&sql!("DELETE FROM ", &*self.table.sql, " WHERE 0"))
                    .map(drop)
            }),
            Flavor::Postgres => session
                .rows(&sql!("SELECT 1", self.clauses(), " FOR UPDATE"))
                .map(drop),
            // `FOR UPDATE` would leave its subquery, and later reads, on a snapshot from before the wait.
            Flavor::Mysql => (session
                .execute_unprepared("SET TRANSACTION ISOLATION LEVEL SERIALIZABLE"))
            .and_then(|()| session.open()),
        };
        match locked {
            // A role may delete rows that it may not lock. Any other refusal meets the delete too.
            Err(error) if error.kind() == ErrorKind::Adapter => Ok(()),
            locked => locked,
        }
    }

    /// Deletes them if there are just `expected`, and says how many there were.
    pub(crate) fn delete(&self, session: &mut SqlSession, expected: u64) -> Result<u64> {
        session.change(&sql!("DELETE", self.clauses()), expected)
    }

    /// For each table that their delete reaches, how many further rows it deletes or changes.
    pub(crate) fn consequences(&self, session: &mut SqlSession) -> Result<Vec<Consequence>> {
        let (mut reached, mut deleted) = (Vec::<(Self, bool)>::new(), vec![self.clone()]);
        let mut too_deep = Vec::new();
        for depth in 0..=DEEPEST {
            for parents in std::mem::take(&mut deleted) {
                for referrer in session.referrers(&parents.table)? {
                    let Some(cascades) = referrer.cascades else {
                        continue;
                    };
                    let children = parents.children(session.flavor(), &referrer);
                    match children.count(session) {
                        Some(0) => continue,
                        _ if depth == DEEPEST => too_deep.push(children.table.sql.clone()),
                        Some(_) if cascades => deleted.push(children.clone()),
                        _ => {}
                    }
                    match reached.iter_mut().find(|(known, how)| {
                        known.table.sql == children.table.sql && *how == cascades
                    }) {
                        Some((known, _)) => {
                            known.condition =
                                sql!("(", &known.condition, " OR ", children.condition, ")")
                        }
                        None => reached.push((children, cascades)),
                    }
                }
            }
        }
        let each = reached.into_iter().map(|(mut rows, is_deleted)| {
            if rows.table.sql == self.table.sql {
                rows.condition = sql!(rows.condition, " AND NOT (", &self.condition, ")");
            }
            Consequence {
                rows: rows
                    .count(session)
                    .filter(|_| !too_deep.contains(&rows.table.sql)),
                table: rows.table.name,
                is_deleted,
            }
        });
        Ok(each
            .filter(|consequence| consequence.rows != Some(0))
            .collect())
    }

    fn children(&self, flavor: Flavor, referrer: &Referrer) -> Self {
        let (theirs, ours): (Vec<String>, Vec<String>) = referrer
            .columns
            .iter()
            .map(|(their, our)| (flavor.quote(their), flavor.quote(our)))
            .unzip();
        Self {
            table: referrer.table.clone(),
            condition: sql!(
                "(",
                theirs.join(", "),
                ") IN (SELECT ",
                ours.join(", "),
                self.clauses(),
                ")"
            ),
        }
    }

    fn count(&self, session: &mut SqlSession) -> Option<u64> {
        Some(
            session
                .rows(&sql!("SELECT COUNT(*)", self.clauses()))
                .ok()?
                .first()?[0]
                .to_count(),
        )
    }

    fn clauses(&self) -> Sql {
        sql!(" FROM ", &*self.table.sql, " WHERE ", &self.condition)
    }
}
