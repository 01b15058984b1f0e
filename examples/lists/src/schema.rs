//! The database that both screens show: 3,000 orders of 60 customers.

use std::path::Path;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::r2d2::{ConnectionManager, Pool};

pub type Db = Pool<ConnectionManager<SqliteConnection>>;

table!(customers { id -> BigInt, name -> Text, city -> Nullable<Text> });
table!(orders { id -> BigInt, customer_id -> BigInt, placed_on -> Date, total -> Double, paid -> Bool });
joinable!(orders -> customers (customer_id));
allow_tables_to_appear_in_same_query!(customers, orders);

const SCRIPT: &str = "
    CREATE TABLE customers (id INTEGER PRIMARY KEY, name TEXT NOT NULL, city TEXT);
    CREATE TABLE orders (
        id INTEGER PRIMARY KEY, customer_id INTEGER NOT NULL REFERENCES customers,
        placed_on DATE NOT NULL, total REAL NOT NULL, paid BOOLEAN NOT NULL
    );
    CREATE INDEX orders_by_day ON orders (placed_on, id);
    WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 60)
    INSERT INTO customers SELECT i, 'Shop ' || i, CASE i % 6 WHEN 0 THEN NULL WHEN 1 THEN 'Århus' WHEN 2 THEN 'Lyon' ELSE 'Oslo' END FROM n;
    WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3000)
    INSERT INTO orders SELECT i, 1 + i * 7 % 60, date('2025-01-01', (i / 10) || ' days'), i * 37 % 4000 / 4.0, i % 4 > 0 FROM n;
";

pub fn create(file: &Path) -> anyhow::Result<Db> {
    let db: Db = Pool::new(ConnectionManager::new(file.to_string_lossy()))?;
    db.get()?.batch_execute(SCRIPT)?;
    Ok(db)
}
