//! One suite, run on each Diesel backend through its sync and its async connection.

mod blocking;
mod bookmarks;
mod chinook;
mod connection;
mod cursors;
mod key_types;
mod landmarks;
mod plans;
mod schema;
mod suite;

use diesel::sqlite::{Sqlite, SqliteConnection};
use diesel_async::sync_connection_wrapper::SyncConnectionWrapper;
use suite::suite;

suite!(
    sqlite,
    Sqlite,
    "",
    SqliteConnection,
    SyncConnectionWrapper<SqliteConnection>
);

#[cfg(feature = "servers")]
mod servers {
    use diesel::mariadb::{Mariadb, MariadbConnection};
    use diesel::mysql::{Mysql, MysqlConnection};
    use diesel::pg::{Pg, PgConnection};
    use diesel_async::{AsyncMariadbConnection, AsyncMysqlConnection, AsyncPgConnection};

    use super::suite;

    suite! {
        #[ignore = "needs PostgreSQL: see scripts/with-servers"]
        postgres, Pg, "POSTGRES_URL", PgConnection, AsyncPgConnection
    }
    suite! {
        #[ignore = "needs MariaDB: see scripts/with-servers"]
        mariadb, Mariadb, "MARIADB_URL", MariadbConnection, AsyncMariadbConnection
    }
    suite! {
        #[ignore = "needs MySQL: see scripts/with-servers"]
        mysql, Mysql, "MYSQL_URL", MysqlConnection, AsyncMysqlConnection
    }

    mod postgres_only;
}
