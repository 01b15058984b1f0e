//! Tables that several tests fill.

use crate::database::Database;

pub const SHOP: &str = "
    CREATE TABLE city (id INTEGER PRIMARY KEY, name VARCHAR(20) NOT NULL);
    INSERT INTO city VALUES (1, 'Oslo'), (2, 'Lima');
    CREATE TABLE sale (id INTEGER PRIMARY KEY, land VARCHAR(9), city_id INTEGER, price DECIMAL(8, 2) NOT NULL, cost INTEGER NOT NULL);
    INSERT INTO sale VALUES (1, 'no', 1, 1.10, 1), (2, 'pe', 2, 2.20, 1), (3, 'no', 1, 3.30, 2), (4, NULL, NULL, 4.40, 2),
        (5, 'no', NULL, 5.50, 3), (6, 'pe', 2, 6.60, 3), (7, 'no', 1, 7.70, 4)";

/// A type of text in which `a` is `A`.
pub fn case_blind(database: &Database) -> &'static str {
    if database.flavor == "postgres" {
        database.run("CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false)");
    }
    database.pick(["TEXT COLLATE NOCASE", "TEXT COLLATE blind", "VARCHAR(9)"])
}

pub fn numbers(database: &Database, len: u32) {
    database.run(&format!(
        "CREATE TABLE digit (d INTEGER); INSERT INTO digit VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
        CREATE TABLE number (n INTEGER PRIMARY KEY, rest INTEGER NOT NULL);
        INSERT INTO number SELECT n, n % 7 FROM (SELECT a.d + 10 * b.d + 100 * c.d + 1000 * e.d + 10000 * f.d AS n
            FROM digit a, digit b, digit c, digit e, digit f) t WHERE n < {len}"
    ));
}
