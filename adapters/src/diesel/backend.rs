//! The Diesel backends that we can write SQL for.

use std::fmt::{self, Display, Write};

use diesel::query_builder::QueryFragment;
use pagerkit_core::{Error, Result};

use crate::sql::Dialect;

/// It is sealed: this module is private.
#[diagnostic::on_unimplemented(
    message = "pagerkit has no support turned on for the Diesel backend `{Self}`",
    note = "turn on its feature: diesel-2-sqlite, diesel-2-postgres, diesel-2-mysql or diesel-2-mariadb"
)]
pub trait Backend: diesel::backend::Backend + 'static {
    const DIALECT: Dialect;

    fn sql_of(query: &dyn QueryFragment<Self>) -> Result<String>;
}

macro_rules! backends {
    ($($feature:literal: $backend:ty => $dialect:ident,)*) => {$(
        #[cfg(feature = $feature)]
        impl Backend for $backend {
            const DIALECT: Dialect = Dialect::$dialect;

            fn sql_of(query: &dyn QueryFragment<Self>) -> Result<String> {
                without_binds(&diesel::debug_query::<Self, _>(&query))
            }
        }
    )*};
}

backends! {
    "diesel-2-sqlite": diesel::sqlite::Sqlite => SQLITE,
    "diesel-2-postgres": diesel::pg::Pg => POSTGRES,
    "diesel-2-mysql": diesel::mysql::Mysql => MYSQL,
    "diesel-2-mariadb": diesel::mariadb::Mariadb => MYSQL,
}

/// `debug_query` is Diesel's one stable way to see a query's SQL. It prints the binds after this.
const BINDS: &str = " -- binds: ";

fn without_binds(debug_query: &dyn Display) -> Result<String> {
    let mut printed = UntilBinds(String::new());
    // Writing fails on purpose once the binds begin, so whether it found them is what counts.
    let _ = write!(printed, "{debug_query}");
    let mut sql = printed.0;
    let end = sql.find(BINDS);
    sql.truncate(end.ok_or_else(|| Error::adapter("Diesel could not build the query's SQL"))?);
    Ok(sql)
}

/// Stops before the bind values, which are users' data and can be large.
struct UntilBinds(String);

impl Write for UntilBinds {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.push_str(text);
        if text.contains(BINDS) {
            Err(fmt::Error)
        } else {
            Ok(())
        }
    }
}
