//! One cheap question, whose answer changes when the columns or keys of some tables do.

use std::hash::{DefaultHasher, Hash, Hasher};

use pagerkit_core::Result;

use super::text::sql;
use super::{Flavor, Sql, SqlSession, TableName};

/// Its `schema_version` will not do, since a file that replaces this one may have the same.
const SQLITE: &str = "SELECT sql FROM sqlite_master UNION ALL SELECT sql FROM sqlite_temp_master";

/// It has no OID, so that tenants with the same tables get the same answer.
const POSTGRES: &str = "\
    SELECT concat_ws(' ', name, attnum, attname, format_type(atttypid, atttypmod), attnotnull, attcollation) \
    FROM wanted, pg_attribute WHERE attrelid = to_regclass(name) AND attnum > 0 AND NOT attisdropped \
    AND has_column_privilege(attrelid, attnum, 'SELECT') \
    UNION ALL SELECT concat_ws(' ', name, indkey, indisprimary, indisvalid) \
    FROM wanted, pg_index WHERE indrelid = to_regclass(name) AND indisunique \
    UNION ALL SELECT concat_ws(' ', name, conkey, CAST(confrelid AS regclass)) \
    FROM wanted, pg_constraint WHERE conrelid = to_regclass(name) AND contype = 'f'";

const MYSQL: [&str; 2] = [
    "SELECT CONCAT_WS(' ', table_name, ordinal_position, column_name, column_type, is_nullable, collation_name) \
    FROM information_schema.columns WHERE",
    "SELECT CONCAT_WS(' ', table_name, index_name, seq_in_index, column_name) \
    FROM information_schema.statistics WHERE non_unique = 0 AND",
];

impl SqlSession {
    pub(crate) fn fingerprint(&mut self, tables: &[TableName]) -> Result<u64> {
        let statement = match self.flavor() {
            Flavor::Sqlite => SQLITE.into(),
            _ if tables.is_empty() => return Ok(0),
            Flavor::Postgres => {
                let names = tables
                    .iter()
                    .map(|table| sql!("(CAST(", Sql::bind(&*table.sql), " AS text))"));
                sql!(
                    "WITH wanted (name) AS (VALUES ",
                    Sql::list(", ", names),
                    ") ",
                    POSTGRES
                )
            }
            Flavor::Mysql => {
                let names = Sql::list(", ", tables.iter().map(|table| Sql::bind(&*table.name)));
                let each = MYSQL.map(|start| {
                    sql!(
                        start,
                        " table_schema = DATABASE() AND table_name IN (",
                        &names,
                        ")"
                    )
                });
                Sql::list(" UNION ALL ", each)
            }
        };
        // A sum does not depend on the order of the rows.
        let hashes = self.rows(&statement)?.into_iter().map(|row| {
            let mut hasher = DefaultHasher::new();
            row[0].to_string().hash(&mut hasher);
            hasher.finish()
        });
        Ok(hashes.fold(0, u64::wrapping_add))
    }
}
