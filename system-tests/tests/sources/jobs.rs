//! A walk whose job writes between pages, and a count of the user's own.

use pagerkit::rusqlite::{Sort, query};
use pagerkit::{ErrorKind, Pager, Total};
use pagerkit_system_tests::{bookmarks, cursors};
use rusqlite::Connection;

use crate::suite::create_cells;

fn connect() -> Connection {
    let connection = Connection::open_in_memory().unwrap();
    connection.execute_batch(&create_cells().join(";")).unwrap();
    connection
}

fn by_id() -> Sort<i32> {
    Sort::new().unique("id", "id", i32::clone)
}

#[test]
fn a_job_that_takes_its_rows_out_of_the_query_sees_each_once() {
    for pager in [cursors(7), bookmarks(7)] {
        let (mut connection, mut seen) = (connect(), Vec::new());
        let mut walk = pager.walk().starting_at("/?sort=-id");
        loop {
            let transaction = connection.transaction().unwrap();
            let source = query(
                "SELECT id FROM cells WHERE score < 1",
                &*transaction,
                |row| row.get(0),
            );
            let Some(page) = walk.next_page(source.sorted(&by_id())).unwrap() else {
                break;
            };
            for id in page {
                transaction
                    .execute("UPDATE cells SET score = 1 WHERE id = ?", [id])
                    .unwrap();
                seen.push(id);
            }
            transaction.commit().unwrap();
        }
        assert_eq!(seen, Vec::from_iter((0..=160).rev()));
    }
}

#[test]
fn a_walk_that_has_failed_never_seems_to_have_ended() {
    let (connection, other) = (connect(), Sort::new().unique("number", "id", i32::clone));
    let source = |sort: &Sort<i32>| {
        query("SELECT id FROM cells", &connection, |row| row.get(0)).sorted(sort)
    };
    let mut walk = cursors(7).walk();
    walk.next_page(source(&by_id())).unwrap();
    assert!(
        walk.next_page(source(&other))
            .unwrap_err()
            .to_string()
            .contains("the same sort keys")
    );
    assert!(
        walk.next_page(source(&by_id()))
            .unwrap_err()
            .to_string()
            .contains("has failed")
    );
}

#[test]
fn a_count_of_the_user_s_own_takes_the_query_s_binds() {
    let connection = connect();
    let total = |count: &str| {
        let source = query(
            "SELECT id FROM cells WHERE id > ? AND id < ?",
            &connection,
            |row| row.get(0),
        );
        let source = source.bind(10).bind(100).count_with(count).sorted(&by_id());
        Pager::new(5)
            .unwrap()
            .paginate(source, 1)
            .map(|page| page.total())
    };
    for (count, expected) in [
        ("SELECT 77", 77),
        ("SELECT ? + ?", 110),
        ("SELECT ?2 * 2", 200),
    ] {
        assert_eq!(total(count).unwrap(), Some(Total::Exact(expected)));
    }
    for count in ["SELECT ?", "SELECT ?3", "SELECT ?, ?, ?"] {
        let error = total(count).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Config && error.to_string().contains("the query's 2 binds"),
            "{count}"
        );
    }
}
