use pagerkit::rusqlite::{Sort, query};
use pagerkit::sql::driver::testing::check_driver;
use pagerkit::sql::driver::{Dialect, Driver, QueryText, Statement};
use pagerkit::{ErrorKind, Pager, Total, adapter};
use pagerkit_system_tests::{both_ways, cursors};
use rusqlite::{Connection, Row};

use crate::suite::{Cell, Nulls, create_cells, passes, sort};

const CELLS: &str = "SELECT * FROM cells WHERE id > ? AND score < ?";

fn open() -> Box<Connection> {
    let connection = Connection::open_in_memory().unwrap();
    connection.execute_batch(&create_cells().join(";")).unwrap();
    Box::new(connection)
}

fn cell(row: &Row<'_>) -> rusqlite::Result<Cell> {
    let (id, tier, word, score) = row.try_into()?;
    Ok(Cell {
        id,
        tier,
        word,
        score,
    })
}

#[test]
fn it_passes_the_suite() {
    for nulls in [Nulls::Smallest, Nulls::Placed] {
        let sort = sort(nulls);
        let make = || {
            let source = query(CELLS, open(), cell).bind(0).bind(1.0).sorted(&sort);
            adapter::blocking(|| Ok(source))
        };
        passes(make, nulls);
    }
}

#[test]
fn it_passes_the_check_for_drivers() {
    let connection = open();
    check_driver(|sql, [low, high]| {
        query(sql, &*connection, |row| row.try_into())
            .bind(low)
            .bind(high)
            .into_driver()
    })
    .unwrap();
}

#[test]
fn a_transaction_pages_its_own_rows_with_borrowed_binds() {
    let (mut connection, word) = (open(), String::from("new'; --"));
    let transaction = connection.transaction().unwrap();
    transaction
        .execute("UPDATE cells SET word = ? WHERE id < 4", [&word])
        .unwrap();
    let sql = "SELECT id, '?', ':name' FROM cells WHERE word = ? ORDER BY id DESC -- ?";
    let source = query(sql, &*transaction, |row| row.get::<_, i32>(0)).bind(word.as_str());
    let page = Pager::new(3).unwrap().paginate(source, 1).unwrap();
    assert_eq!(
        (page.items(), page.total()),
        (&[3, 2, 1][..], Some(Total::Exact(4)))
    );
}

#[test]
fn binds_anywhere_in_the_query_keep_their_places() {
    let (connection, sort) = (
        open(),
        Sort::new().unique("id", "id", |row: &(i32, i32)| row.0),
    );
    let expected = Vec::from_iter((6..=160).map(|id| (id, id + 1000)));
    for sql in [
        "SELECT id, id + ? FROM cells WHERE id>?",
        "SELECT id, id + ?1 FROM cells WHERE id > ?2 AND id <> ?1",
        "SELECT id, id + ?01 FROM cells WHERE id > ?02",
    ] {
        let make = || {
            query(sql, &*connection, |row| row.try_into())
                .bind(1000)
                .bind(5)
                .sorted(&sort)
        };
        assert_eq!(
            both_ways("/", |url| cursors(50).paginate(make(), url).unwrap()),
            expected
        );
        let deep = Pager::new(10).unwrap().paginate(make(), 13).unwrap();
        assert_eq!(
            (deep.items(), deep.total()),
            (&expected[120..130], Some(Total::Exact(155)))
        );
    }
}

#[test]
fn faults_are_named() {
    let (connection, sort) = (open(), sort(Nulls::Smallest));
    let get = |sql: &str, first: i32, url: &str| {
        cursors(5).paginate(
            query(sql, &*connection, cell)
                .bind(first)
                .bind(1.0)
                .sorted(&sort),
            url,
        )
    };
    for (sql, wanted) in [
        ("SELECT * FROM cells WHERE id > ?", "take 1 value"),
        (
            "SELECT * FROM cells WHERE id > :id AND score < @score",
            "named placeholder",
        ),
        (
            "SELECT * FROM cells WHERE id > $2 AND score < $1",
            "named placeholder",
        ),
        (
            "SELECT * FROM cells WHERE id > ?1 AND score < ?",
            "both ? and ?1",
        ),
        (
            "SELECT * FROM nowhere WHERE id > ? AND score < ?",
            "no such table",
        ),
    ] {
        let error = get(sql, 0, "/").unwrap_err().to_string();
        assert!(error.contains(wanted), "{error}");
    }
    let next = get(CELLS, 0, "/").unwrap().next_link().unwrap().url();
    assert_eq!(
        get(CELLS, 1, &next).unwrap_err().kind(),
        ErrorKind::MismatchedCursor
    );
}

#[test]
fn the_check_refuses_a_dialect_that_misplaces_nulls() {
    struct Misplaced<D>(D, String);

    impl<D: Driver> Driver for Misplaced<D> {
        type Row = D::Row;
        type Value = D::Value;

        fn query(&mut self) -> pagerkit::Result<QueryText> {
            let dialect = Dialect::SQLITE.numbered_binds(true).null_is_largest(true);
            Ok(QueryText::new(dialect, &self.1, ["low", "high"]))
        }

        fn rows(&mut self, statement: Statement<'_, D::Value>) -> pagerkit::Result<Vec<D::Row>> {
            self.0.rows(statement)
        }

        fn numbers(&mut self, statement: Statement<'_, D::Value>) -> pagerkit::Result<Vec<i64>> {
            self.0.numbers(statement)
        }

        fn texts(&mut self, statement: Statement<'_, D::Value>) -> pagerkit::Result<Vec<String>> {
            self.0.texts(statement)
        }
    }

    let connection = open();
    let fault = check_driver(|sql, [low, high]| {
        let source = query(&sql, &*connection, |row| row.try_into());
        Misplaced(source.bind(low).bind(high).into_driver(), sql)
    });
    assert!(
        fault
            .unwrap_err()
            .to_string()
            .ends_with("null_is_largest(false)")
    );
}

#[test]
fn a_page_reads_only_its_own_rows_and_one_more() {
    let connection = open();
    for size in [13, 30, 50, 110] {
        let mut read = 0;
        let count = |_: &Row| {
            read += 1;
            Ok(())
        };
        let source = query("SELECT id FROM cells ORDER BY id", &*connection, count);
        Pager::new(size).unwrap().paginate(source, 1).unwrap();
        assert_eq!(read, size + 1);
    }
}
