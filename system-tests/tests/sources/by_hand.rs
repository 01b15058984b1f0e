//! Each limit syntax, on each database that we can start and that reads it.

use pagerkit::sql::{Limit, Sort};
use pagerkit::testing::check_adapter;
use pagerkit::{Pager, adapter};

use crate::suite::{Nulls, ORDERS, create_cells, in_order};

/// `ids` runs a statement that selects one number.
fn passes(limit: &Limit, mut ids: impl FnMut(String) -> Vec<i32>) {
    const SELECT: &str = "SELECT id FROM cells WHERE id > 0";
    let sort = Sort::new()
        .key("tier", "tier")
        .nulls_last()
        .key("word", "word")
        .nulls_first()
        .key("score", "score")
        .unique("id", "id");
    for order in ORDERS {
        let (mut seen, mut next) = (Vec::new(), Some(format!("/?sort={order}")));
        while let Some(url) = next {
            let clauses = sort.clauses(limit, &Pager::new(40).unwrap(), url).unwrap();
            let page = clauses
                .page(ids(format!("{SELECT} {clauses}")), None)
                .unwrap();
            next = page.next_link().map(|link| link.url());
            seen.extend(page);
        }
        assert_eq!(
            seen,
            Vec::from_iter(in_order(order, Nulls::Placed).iter().map(|cell| cell.id)),
            "{order}"
        );
    }
    let ids = std::cell::RefCell::new(ids);
    let make = || {
        adapter::from_fn(|window| {
            Ok(ids.borrow_mut()(format!(
                "{SELECT} ORDER BY id {}",
                limit.clause(window)
            )))
        })
    };
    check_adapter(make, &Vec::from_iter(1..=160)).unwrap();
}

#[test]
fn rusqlite_reads_both_limits() {
    let conn = rusqlite::Connection::open_in_memory().unwrap();
    conn.execute_batch(&create_cells().join(";")).unwrap();
    for limit in [Limit::for_driver("rusqlite"), Limit::named("limit_comma")] {
        passes(&limit.unwrap(), |sql| {
            conn.prepare(&sql)
                .unwrap()
                .query_map([], |row| row.get(0))
                .unwrap()
                .map(Result::unwrap)
                .collect()
        });
    }
}

#[test]
#[ignore = "needs Firebird: see .ci/install"]
fn firebird_reads_rows_and_fetch() {
    let folder = tempfile::tempdir().unwrap();
    let run = |sql: String| {
        let script = folder.path().join("script.sql");
        std::fs::write(&script, &sql).unwrap();
        let mut command = std::process::Command::new("isql-fb");
        command
            .args(["-bail", "-quiet", "-user", "sysdba", "-input"])
            .arg(script);
        let output = command
            .current_dir(&folder)
            .env("FIREBIRD_LOCK", folder.path())
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{sql}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout)
            .unwrap()
            .split_whitespace()
            .map(|id| id.parse().unwrap())
            .collect()
    };
    // It inserts one row at a time.
    let [create, insert] = create_cells();
    let inserts = insert.replace("), (", "); INSERT INTO cells VALUES (");
    let _: Vec<i32> = run(format!(
        "CREATE DATABASE 'cells.fdb'; {create}; COMMIT; {inserts}; COMMIT;"
    ));
    for limit in [Limit::for_driver("firebird"), Limit::named("offset_fetch")] {
        passes(&limit.unwrap(), |sql| {
            run(format!("CONNECT 'cells.fdb'; SET HEADING OFF; {sql};"))
        });
    }
}

#[cfg(feature = "servers")]
#[test]
#[ignore = "needs PostgreSQL, MariaDB and MySQL: see scripts/with-servers"]
fn the_servers_read_theirs() {
    use sqlx::{AssertSqlSafe, query_scalar};

    use crate::sqlx::{mysql_pool, postgres_pool};
    use crate::suite::{url, wait};

    let pool = postgres_pool();
    for limit in [
        Limit::for_driver(&url("POSTGRES_URL")),
        Limit::named("offset_fetch"),
    ] {
        passes(&limit.unwrap(), |sql| {
            wait(query_scalar(AssertSqlSafe(sql)).fetch_all(&pool)).unwrap()
        });
    }
    for (variable, others) in [
        ("MARIADB_URL", &["limit_offset", "offset_fetch"][..]),
        ("MYSQL_URL", &["limit_offset"]),
    ] {
        let pool = mysql_pool(variable);
        for limit in others
            .iter()
            .map(|name| Limit::named(name))
            .chain([Limit::for_driver(&url(variable))])
        {
            passes(&limit.unwrap(), |sql| {
                wait(query_scalar(AssertSqlSafe(sql)).fetch_all(&pool)).unwrap()
            });
        }
    }
}
