//! The airports table. Its data is from the `airport-data` crate by Aashish Vivekanand (CC BY 4.0).

use std::sync::LazyLock;

use airport_data::AirportData;
use diesel::connection::SimpleConnection;
use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::r2d2::{ConnectionManager, Pool};
use diesel::sql_types::{BigInt, Text};
use diesel::sqlite::Sqlite;
use pagerkit::diesel::Sort;
use serde::Serialize;

pub type Db = Pool<ConnectionManager<SqliteConnection>>;
pub type Query = airports::BoxedQuery<'static, Sqlite>;

table! {
    airports (id) {
        id -> Integer,
        name -> Text,
        iata -> Nullable<Text>,
        icao -> Nullable<Text>,
        country -> Text,
        elevation_ft -> Nullable<BigInt>,
    }
}

const SCHEMA: &str = "
    CREATE TABLE airports (
        id INTEGER PRIMARY KEY,
        name TEXT NOT NULL COLLATE NOCASE,
        iata TEXT,
        icao TEXT,
        country TEXT NOT NULL,
        elevation_ft INTEGER
    );
    CREATE INDEX airports_by_name ON airports (name, id);
    CREATE INDEX airports_by_country ON airports (country, id);
    CREATE INDEX airports_by_iata ON airports (iata, id);
    CREATE INDEX airports_by_elevation ON airports (elevation_ft, id);
";

#[derive(Debug, Queryable, Identifiable, Insertable, Serialize)]
pub struct Airport {
    pub id: i32,
    pub name: String,
    pub iata: Option<String>,
    pub icao: Option<String>,
    pub country: String,
    pub elevation_ft: Option<i64>,
}

pub static SORT: LazyLock<Sort<Airport, Sqlite>> = LazyLock::new(|| {
    Sort::<Airport, Sqlite>::for_table(airports::table)
        .key("name", airports::name, |airport| airport.name.clone())
        .key("country", airports::country, |airport| {
            airport.country.clone()
        })
        .key("iata", airports::iata, |airport| airport.iata.clone())
        .nulls_last()
        .key("elevation", airports::elevation_ft, |airport| {
            airport.elevation_ft
        })
        .nulls_last()
        .default_order("name")
});

impl Airport {
    pub fn code(&self) -> &str {
        self.iata.as_deref().or(self.icao.as_deref()).unwrap_or("")
    }
}

/// The airports whose name holds `text`, or whose code it is.
pub fn matching(text: &str) -> Query {
    let all = airports::table.into_boxed();
    let text = text.trim();
    if text.is_empty() {
        return all;
    }
    // `instr` has no wildcards, so `%` and `_` are searched for like any other text.
    let in_name = instr(lower(airports::name), text.to_ascii_lowercase()).gt(0);
    let code = text.to_ascii_uppercase();
    all.filter(
        in_name
            .or(airports::iata.eq(code.clone()))
            .or(airports::icao.eq(code)),
    )
}

pub fn in_country(code: &'static str) -> Query {
    matching("").filter(airports::country.eq(code))
}

/// How many of a country's airports start with each letter, in the order of their names.
pub fn initials(db: &Db, country: &str) -> anyhow::Result<Vec<(String, i64)>> {
    let letter = || sql::<Text>("upper(substr(name, 1, 1)) COLLATE NOCASE");
    let by_letter = airports::table
        .filter(airports::country.eq(country))
        .group_by(letter());
    Ok(by_letter
        .select((letter(), sql::<BigInt>("count(*)")))
        .order(letter())
        .load(&mut db.get()?)?)
}

#[declare_sql_function]
extern "SQL" {
    fn instr(text: Text, part: Text) -> diesel::sql_types::Integer;
    fn lower(text: Text) -> Text;
}

/// Loads the airports into a database in memory.
pub fn load() -> anyhow::Result<Db> {
    // The database lasts only while a connection to it is open.
    let pool = Pool::builder()
        .max_size(4)
        .idle_timeout(None)
        .max_lifetime(None);
    let db: Db = pool.build(ConnectionManager::new("file:/airports?vfs=memdb"))?;
    let code = |code: &str| (!code.is_empty()).then(|| code.to_owned());
    db.get()?.transaction(|conn| {
        conn.batch_execute(SCHEMA)?;
        for (id, airport) in (1..).zip(AirportData::new().all_airports()) {
            let row = Airport {
                id,
                name: airport.airport.trim().to_owned(),
                iata: code(&airport.iata),
                icao: code(&airport.icao),
                country: airport.country_code.clone(),
                elevation_ft: airport.elevation_ft,
            };
            row.insert_into(airports::table).execute(conn)?;
        }
        QueryResult::Ok(())
    })?;
    Ok(db)
}
