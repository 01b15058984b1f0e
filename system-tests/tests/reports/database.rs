//! An empty database of a test's own, and ways to ask its reports.

use std::sync::LazyLock;

use diesel::connection::SimpleConnection;
use diesel::r2d2::{ConnectionManager, Pool};
use diesel::{Connection, SqliteConnection};
use diesel_async::AsyncConnection;
use diesel_async::sync_connection_wrapper::SyncConnectionWrapper;
use pagerkit::report::{Report, Source, Viewer};
use serde_json::Value;
use tokio::runtime::Runtime;

pub static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());

pub struct Database {
    /// "sqlite", "postgres" or "mysql".
    pub flavor: &'static str,
    pub source: Source,
    /// Whether its statements can be interrupted.
    pub has_time_limit: bool,
    pub url: String,
    execute: Box<dyn Fn(&str)>,
}

/// One connection, so that a report that kept it, or took two, would fail.
macro_rules! sources {
    ($url:expr, $is_async:expr, $sync:ty, $async:ty) => {{
        use diesel_async::pooled_connection::{AsyncDieselConnectionManager, deadpool};

        let url: String = $url;
        let source = if $is_async {
            let pool = deadpool::Pool::builder(AsyncDieselConnectionManager::<$async>::new(&url))
                .max_size(1)
                .build()
                .unwrap();
            Source::diesel_async(async move || pool.get().await)
        } else {
            let pool = Pool::builder()
                .max_size(1)
                .build(ConnectionManager::<$sync>::new(&url))
                .unwrap();
            Source::diesel(move || pool.get())
        };
        (source, move |sql: &str| {
            <$sync>::establish(&url)
                .unwrap()
                .batch_execute(sql)
                .unwrap()
        })
    }};
}

impl Database {
    pub fn sqlite(is_async: bool) -> Self {
        let file = tempfile::NamedTempFile::new().unwrap();
        let url = file.path().display().to_string();
        let (mut source, execute) = sources!(
            url.clone(),
            false,
            SqliteConnection,
            SyncConnectionWrapper<SqliteConnection>
        );
        if is_async {
            let url = url.clone();
            source = Source::diesel_async(async move || {
                SyncConnectionWrapper::<SqliteConnection>::establish(&url).await
            });
        }
        let execute = Box::new(move |sql: &str| (execute(sql), &file).0);
        Self {
            flavor: "sqlite",
            source,
            has_time_limit: !is_async,
            url,
            execute,
        }
    }

    pub fn rusqlite() -> Self {
        let database = Self::sqlite(false);
        let manager = r2d2_sqlite::SqliteConnectionManager::file(&database.url);
        let pool = Pool::builder().max_size(1).build(manager).unwrap();
        Self {
            source: Source::rusqlite(move || pool.get()),
            ..database
        }
    }

    /// `"` quotes a name, whatever the database.
    pub fn run(&self, sql: &str) {
        (self.execute)(&if self.flavor == "mysql" {
            sql.replace('"', "`").replace("TIMESTAMP", "DATETIME(6)")
        } else {
            sql.into()
        });
    }

    /// The one value of a `SELECT`, through the source's own connection.
    pub fn value(&self, select: &str) -> Value {
        Client::new(&self.source, Report::select(select)).json("")["items"][0]["v"].clone()
    }

    pub fn is_mariadb(&self) -> bool {
        self.flavor == "mysql"
            && self
                .value("SELECT VERSION() AS v")
                .to_string()
                .contains("MariaDB")
    }

    /// A further connection, whose transaction stays open until it is dropped.
    pub fn connect(&self) -> Box<dyn SimpleConnection + Send> {
        match self.flavor {
            #[cfg(feature = "servers")]
            "postgres" => Box::new(diesel::PgConnection::establish(&self.url).unwrap()),
            #[cfg(feature = "servers")]
            "mysql" => Box::new(
                diesel::MysqlConnection::establish(&self.url.replace("mariadb:", "mysql:"))
                    .unwrap(),
            ),
            _ => Box::new(SqliteConnection::establish(&self.url).unwrap()),
        }
    }

    /// The same database through a pool of its own.
    pub fn second_source(&self) -> Source {
        let url = self.url.replace("mariadb:", "mysql:");
        match self.flavor {
            #[cfg(feature = "servers")]
            "postgres" => Source::diesel(move || diesel::PgConnection::establish(&url)),
            #[cfg(feature = "servers")]
            "mysql" => Source::diesel(move || diesel::MysqlConnection::establish(&url)),
            _ => Source::diesel(move || SqliteConnection::establish(&url)),
        }
    }

    pub fn pick<T>(&self, [sqlite, postgres, mysql]: [T; 3]) -> T {
        match self.flavor {
            "sqlite" => sqlite,
            "postgres" => postgres,
            _ => mysql,
        }
    }
}

#[cfg(feature = "servers")]
impl Database {
    /// Makes a database on the server, and gives its URL.
    fn fresh<C: Connection>(variable: &str) -> String {
        static MADE: std::sync::atomic::AtomicU32 = std::sync::atomic::AtomicU32::new(0);
        let url = std::env::var(variable).unwrap_or_else(|_| panic!("{variable} is not set"));
        let name = format!(
            "reports_{}_{}",
            std::process::id(),
            MADE.fetch_add(1, std::sync::atomic::Ordering::Relaxed)
        );
        C::establish(&url)
            .unwrap()
            .batch_execute(&format!("CREATE DATABASE {name}"))
            .unwrap();
        format!("{}/{name}", url.rsplit_once('/').unwrap().0)
    }

    fn of(
        flavor: &'static str,
        url: String,
        (source, execute): (Source, impl Fn(&str) + 'static),
    ) -> Self {
        Self {
            flavor,
            source,
            has_time_limit: true,
            url,
            execute: Box::new(execute),
        }
    }

    /// The same database through sqlx. SQLite cannot be interrupted there.
    pub fn through_sqlx(self) -> Self {
        fn pool<DB: sqlx::Database>(url: &str) -> sqlx::Pool<DB> {
            sqlx::pool::PoolOptions::new()
                .max_connections(1)
                .connect_lazy(url)
                .unwrap()
        }

        let source = match self.flavor {
            "sqlite" => Source::sqlx(pool::<sqlx::Sqlite>(&self.url)),
            "postgres" => Source::sqlx(pool::<sqlx::Postgres>(&self.url)),
            _ => Source::sqlx(pool::<sqlx::MySql>(&self.url)),
        };
        Self {
            source,
            has_time_limit: self.flavor != "sqlite",
            ..self
        }
    }

    pub fn sea_orm() -> Self {
        let database = Self::postgres(false);
        let connection = RUNTIME
            .block_on(sea_orm::Database::connect(&database.url))
            .unwrap();
        Self {
            source: Source::sqlx(connection.get_postgres_connection_pool().clone()),
            ..database
        }
    }

    pub fn tokio_postgres() -> Self {
        let database = Self::postgres(false);
        let manager =
            deadpool_postgres::Manager::new(database.url.parse().unwrap(), tokio_postgres::NoTls);
        let pool = deadpool_postgres::Pool::builder(manager)
            .max_size(1)
            .build()
            .unwrap();
        Self {
            source: Source::tokio_postgres(async move || pool.get().await),
            ..database
        }
    }

    pub fn postgres(is_async: bool) -> Self {
        let url = Self::fresh::<diesel::PgConnection>("POSTGRES_URL");
        Self::of(
            "postgres",
            url.clone(),
            sources!(
                url,
                is_async,
                diesel::PgConnection,
                diesel_async::AsyncPgConnection
            ),
        )
    }

    pub fn mariadb(is_async: bool) -> Self {
        let url = Self::fresh::<diesel::MariadbConnection>("MARIADB_URL");
        Self::of(
            "mysql",
            url.clone(),
            sources!(
                url,
                is_async,
                diesel::MariadbConnection,
                diesel_async::AsyncMariadbConnection
            ),
        )
    }

    pub fn mysql(is_async: bool) -> Self {
        let url = Self::fresh::<diesel::MysqlConnection>("MYSQL_URL");
        Self::of(
            "mysql",
            url.clone(),
            sources!(
                url,
                is_async,
                diesel::MysqlConnection,
                diesel_async::AsyncMysqlConnection
            ),
        )
    }
}

pub struct Client<'a> {
    pub report: Report,
    pub source: &'a Source,
    pub viewer: Viewer,
}

impl<'a> Client<'a> {
    pub fn new(source: &'a Source, report: Report) -> Self {
        Self {
            report,
            source,
            viewer: Viewer::new(),
        }
    }

    pub fn from_toml(source: &'a Source, definition: &str) -> Self {
        Self::new(source, toml::from_str(definition).unwrap())
    }

    pub fn get(&self, query: &str) -> pagerkit::Result<String> {
        let mut out = Vec::new();
        self.report.write(
            self.source,
            &format!("/?{}", query.trim_start_matches("/?")),
            &self.viewer,
            &mut out,
        )?;
        Ok(String::from_utf8(out).unwrap())
    }

    pub fn json(&self, query: &str) -> Value {
        let query = if query.contains("format=json") {
            query.into()
        } else {
            format!("{query}&format=json")
        };
        serde_json::from_str(
            &self
                .get(&query)
                .unwrap_or_else(|error| panic!("{query}: {error}")),
        )
        .unwrap()
    }

    pub fn refusal(&self, query: &str) -> String {
        let error = self.get(&format!("{query}&format=json")).unwrap_err();
        assert_eq!(error.problem().status(), 400, "{query}: {error}");
        error.to_string()
    }

    /// The pages from `query` on, by their `next` or `prev` links.
    pub fn pages(&self, query: &str, link: &str) -> Vec<Value> {
        let pages = std::iter::successors(Some(self.json(query)), |page| {
            Some(self.json(page["links"][link].as_str()?))
        });
        pages.take(2000).collect()
    }

    /// All the items. They must be the same by numbers, and by cursors in both directions.
    pub fn items(&self, query: &str) -> Vec<Value> {
        let items = |pages: Vec<Value>| {
            Vec::from_iter(
                pages
                    .iter()
                    .flat_map(|page| page["items"].as_array().unwrap().clone()),
            )
        };
        let (numbered, forwards) = (
            items(self.pages(query, "next")),
            self.pages(&format!("{query}&cursor="), "next"),
        );
        let mut backwards = forwards[0]["links"]["last"]
            .as_str()
            .map_or(forwards.clone(), |last| self.pages(last, "prev"));
        backwards.reverse();
        assert_eq!(
            (items(forwards), items(backwards)),
            (numbered.clone(), numbered.clone()),
            "{query}"
        );
        numbered
    }

    pub fn column(&self, query: &str, key: &str) -> Value {
        self.items(query)
            .iter()
            .map(|item| item[key].clone())
            .collect()
    }
}
