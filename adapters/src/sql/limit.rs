//! The ways in which databases write a limit and an offset.

use std::fmt;
use std::sync::Arc;

use pagerkit_core::message::{quoted, unknown};
use pagerkit_core::{Error, ErrorKind, Result, Window};
use serde::{Deserialize, Deserializer};

/// How a database limits its rows. In config it is a name.
///
/// | Name | Rows 21 to 30 | Drivers |
/// |---|---|---|
/// | `limit_offset` | `LIMIT 10 OFFSET 20` | `sqlite`, `postgres`, `duckdb` |
/// | `limit_comma` | `LIMIT 20, 10` | `mysql`, `mariadb` |
/// | `rows_to` | `ROWS 21 TO 30` | `firebird`, `interbase` |
/// | `offset_fetch` | `OFFSET 20 ROWS FETCH NEXT 10 ROWS ONLY` | `mssql`, `oracle`, `db2` |
///
/// ```
/// # use pagerkit_core::Window;
/// # use pagerkit_adapters::sql::Limit;
/// assert_eq!(Limit::for_driver("firebird")?.clause(Window::new(20, 10)), "ROWS 21 TO 30");
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Limit(Arc<dyn Fn(Window) -> String + Send + Sync>);

#[allow(missing_docs)]
#[derive(Debug)]
pub struct Syntax {
    pub name: &'static str,
    pub drivers: &'static [&'static str],
    pub clause: fn(Window) -> String,
}

inventory::collect!(Syntax);

const OURS: &[Syntax] = &[
    Syntax {
        name: "limit_offset",
        drivers: &[
            "sqlite",
            "sqlite3",
            "rusqlite",
            "postgres",
            "postgresql",
            "duckdb",
        ],
        clause: limit_offset,
    },
    Syntax {
        name: "limit_comma",
        drivers: &["mysql", "mariadb"],
        clause: |window| format!("LIMIT {}, {}", window.offset(), window.len()),
    },
    Syntax {
        name: "rows_to",
        drivers: &["firebird", "interbase"],
        clause: |window| format!("ROWS {} TO {}", window.offset() + 1, window.end()),
    },
    Syntax {
        name: "offset_fetch",
        drivers: &["mssql", "sqlserver", "tiberius", "oracle", "db2"],
        clause: |window| {
            format!(
                "OFFSET {} ROWS FETCH NEXT {} ROWS ONLY",
                window.offset(),
                window.len()
            )
        },
    },
];

fn limit_offset(window: Window) -> String {
    format!("LIMIT {} OFFSET {}", window.len(), window.offset())
}

fn registered() -> impl Iterator<Item = &'static Syntax> {
    inventory::iter::<Syntax>()
}

impl Limit {
    /// A syntax of your own. A pager never gives it an empty window.
    pub fn new(clause: impl Fn(Window) -> String + Send + Sync + 'static) -> Self {
        Self(Arc::new(clause))
    }

    /// One of ours, or one that [`register_limit!`](crate::register_limit) has named.
    pub fn named(name: &str) -> Result<Self> {
        let all = || OURS.iter().chain(registered());
        let found = only(all().filter(|syntax| syntax.name == name), name)?;
        found.ok_or_else(|| {
            refuse(unknown(
                "limit syntax",
                name,
                all().map(|syntax| syntax.name),
            ))
        })
    }

    /// The syntax of a driver, by its name in any case or by a URL such as `mysql://…`.
    ///
    /// An unknown driver is an error.
    pub fn for_driver(driver: &str) -> Result<Self> {
        let name = driver_name(driver);
        let drivers = OURS
            .iter()
            .chain(registered())
            .flat_map(|syntax| syntax.drivers)
            .copied();
        serving(&name)?.ok_or_else(|| refuse(unknown("driver", &name, drivers)))
    }

    /// Like [`for_driver`](Self::for_driver), but an unknown driver gets `LIMIT … OFFSET`, which most
    /// databases take. It fails only if two registered syntaxes claim the driver.
    ///
    /// ```
    /// # use pagerkit_core::Window;
    /// # use pagerkit_adapters::sql::Limit;
    /// let limit = Limit::for_driver_or_default("clickhouse://db/shop")?;
    /// assert_eq!(limit.clause(Window::new(20, 10)), "LIMIT 10 OFFSET 20");
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn for_driver_or_default(driver: &str) -> Result<Self> {
        Ok(serving(&driver_name(driver))?.unwrap_or_else(|| Self::new(limit_offset)))
    }

    /// The clause that gives the rows of `window`.
    pub fn clause(&self, window: Window) -> String {
        (self.0)(window)
    }
}

/// Only the first word is kept, so no message can hold a password.
fn driver_name(driver: &str) -> String {
    let mut words = driver.split(|c: char| !c.is_alphanumeric() && !['-', '_'].contains(&c));
    words.next().unwrap_or_default().to_lowercase()
}

fn serving(driver: &str) -> Result<Option<Limit>> {
    let serves = |syntax: &&Syntax| syntax.drivers.contains(&driver);
    // A registered syntax comes first, so that our learning of its driver changes nothing.
    Ok(only(registered().filter(serves), driver)?.or(only(OURS.iter().filter(serves), driver)?))
}

fn only(mut found: impl Iterator<Item = &'static Syntax>, name: &str) -> Result<Option<Limit>> {
    match (found.next(), found.next()) {
        (_, Some(_)) => Err(refuse(format!("two limit syntaxes claim {}", quoted(name)))),
        (first, None) => Ok(first.map(|syntax| Limit::new(syntax.clause))),
    }
}

fn refuse(message: String) -> Error {
    Error::new(ErrorKind::Config, message)
}

impl fmt::Debug for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limit").finish_non_exhaustive()
    }
}

impl<'de> Deserialize<'de> for Limit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::named(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

/// Gives a limit syntax a name, which has a dot, and the drivers that use it, in lower case.
///
/// ```
/// # use pagerkit_core::Window;
/// # use pagerkit_adapters::{register_limit, sql::Limit};
/// register_limit! {
///     name: "acme.offset_first",
///     drivers: ["trino"],
///     clause: |window| format!("OFFSET {} LIMIT {}", window.offset(), window.len()),
/// }
/// assert_eq!(Limit::for_driver("trino")?.clause(Window::new(20, 10)), "OFFSET 20 LIMIT 10");
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[macro_export]
macro_rules! register_limit {
    (name: $name:literal, drivers: [$($driver:literal),* $(,)?], clause: $clause:expr $(,)?) => {
        const _: () = assert!(
            $crate::sql::__private::name_is_allowed($name, b'.', ""),
            "a plugin's name needs a dot, as in \"vendor.name\"",
        );
        $crate::sql::__private::inventory::submit! {
            $crate::sql::__private::Syntax { name: $name, drivers: &[$($driver),*], clause: $clause }
        }
    };
}
