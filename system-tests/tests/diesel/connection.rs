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
            conn.batch_execute(&fixture()).unwrap();
            conn
        }

        fn page<A: pagerkit::Adapter>(
            pager: &Pager,
            source: A,
            url: &str,
        ) -> Result<Page<A::Item>> {
            pager.paginate(source, url)
        }

        fn wait<T>(done: T) -> T {
            done
        }
    };
}

macro_rules! async_calls {
    ($connection:ty, $variable:literal) => {
        use diesel_async::{AsyncConnection, RunQueryDsl, SimpleAsyncConnection};

        fn connect() -> $connection {
            let url = $crate::connection::url($variable);
            let mut conn = wait(<$connection>::establish(&url)).unwrap();
            wait(conn.batch_execute(&fixture())).unwrap();
            conn
        }

        fn page<A>(pager: &Pager, source: A, url: &str) -> Result<Page<A::Item>>
        where
            A: pagerkit::AsyncAdapter,
        {
            wait(pager.paginate_async(source, url))
        }

        fn wait<T>(future: impl Future<Output = T>) -> T {
            $crate::connection::RUNTIME.block_on(future)
        }
    };
}

pub(crate) use {async_calls, sync_calls};
