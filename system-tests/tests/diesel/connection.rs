//! The few calls that differ between a sync and an async connection.

use std::sync::LazyLock;

use tokio::runtime::Runtime;

pub static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());

/// The URL in an environment variable, or an in-memory SQLite database for no variable.
pub fn url(variable: &str) -> String {
    match variable {
        "" => ":memory:".to_owned(),
        _ => std::env::var(variable).unwrap_or_else(|_| panic!("{variable} is not set")),
    }
}

macro_rules! sync_calls {
    ($connection:ty, $variable:literal) => {
        use diesel::RunQueryDsl;
        use diesel::connection::{Connection, SimpleConnection};

        fn connect() -> $connection {
            let mut conn = <$connection>::establish(&$crate::connection::url($variable)).unwrap();
            conn.batch_execute(&(own_space($variable) + &fixture()))
                .unwrap();
            conn
        }

        fn page<A: pagerkit::Adapter>(
            pager: &Pager,
            source: A,
            url: &str,
        ) -> Result<Page<A::Item>> {
            pager.paginate(source, url)
        }

        fn check<A: pagerkit::Adapter<Item = i32>>(make: impl Fn($connection) -> A, items: &[i32]) {
            pagerkit::testing::check_adapter(|| make(connect()), items).unwrap();
        }

        fn run(conn: &mut $connection, sql: &str) {
            conn.batch_execute(sql)
                .unwrap_or_else(|error| panic!("{sql}: {error}"));
        }

        fn wait<T>(done: T) -> T {
            done
        }
    };
}

macro_rules! async_calls {
    ($connection:ty, $variable:literal) => {
        use diesel_async::{AsyncConnection, RunQueryDsl, SimpleAsyncConnection};

        async fn connecting() -> $connection {
            let url = $crate::connection::url($variable);
            let mut conn = <$connection>::establish(&url).await.unwrap();
            conn.batch_execute(&(own_space($variable) + &fixture()))
                .await
                .unwrap();
            conn
        }

        fn connect() -> $connection {
            wait(connecting())
        }

        fn check<A: pagerkit::AsyncAdapter<Item = i32>>(
            make: impl Fn($connection) -> A,
            items: &[i32],
        ) {
            let make = async || make(connecting().await);
            wait(pagerkit::testing::check_async_adapter(make, items)).unwrap();
        }

        fn page<A>(pager: &Pager, source: A, url: &str) -> Result<Page<A::Item>>
        where
            A: pagerkit::AsyncAdapter,
        {
            wait(pager.paginate_async(source, url))
        }

        fn run(conn: &mut $connection, sql: &str) {
            wait(conn.batch_execute(sql)).unwrap_or_else(|error| panic!("{sql}: {error}"));
        }

        fn wait<T>(future: impl Future<Output = T>) -> T {
            $crate::connection::RUNTIME.block_on(future)
        }
    };
}

pub(crate) use {async_calls, sync_calls};
