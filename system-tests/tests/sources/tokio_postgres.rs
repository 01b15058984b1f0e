use pagerkit::sql::driver::testing::check_async_driver;
use pagerkit::tokio_postgres::{Sort, query};
use pagerkit::{Count, Pager, Total};
use pagerkit_system_tests::{both_ways, cursors};
use tokio_postgres::{Client, Error, NoTls, Row};

use crate::suite::{Cell, Nulls, create_cells, own_name, page, passes, sort, url, wait};

fn connect() -> Client {
    wait(async {
        let (client, connection) = tokio_postgres::connect(&url("POSTGRES_URL"), NoTls)
            .await
            .unwrap();
        tokio::spawn(connection);
        let (name, cells) = (own_name(), create_cells().join(";"));
        let script = format!("CREATE SCHEMA {name}; SET search_path = {name}; {cells}");
        client.batch_execute(&script).await.unwrap();
        client
    })
}

fn cell(row: &Row) -> Result<Cell, Error> {
    Ok(Cell {
        id: row.try_get(0)?,
        tier: row.try_get(1)?,
        word: row.try_get(2)?,
        score: row.try_get(3)?,
    })
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn it_passes_the_suite() {
    let (client, sql) = (
        connect(),
        "SELECT * FROM cells WHERE id > $1 AND score < $2",
    );
    for nulls in [Nulls::Largest, Nulls::Placed] {
        let sort = sort(nulls);
        passes(
            || query(sql, &client, cell).bind(0).bind(1.0).sorted(&sort),
            nulls,
        );
    }
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn it_passes_the_check_for_drivers() {
    let client = connect();
    let read = |row: &Row| Ok((row.try_get(0)?, row.try_get(1)?));
    wait(check_async_driver(|sql, [low, high]| {
        query(sql, &client, read).bind(low).bind(high).into_driver()
    }))
    .unwrap();
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn a_transaction_pages_its_own_rows_with_borrowed_binds() {
    let (mut client, word) = (connect(), String::from("new'; --"));
    // Spawned, as a handler's future is.
    let handler = async move {
        let transaction = client.transaction().await.unwrap();
        transaction
            .execute("UPDATE cells SET word = $1 WHERE id < 4", &[&word])
            .await
            .unwrap();
        let sql = "SELECT id, '$2' FROM cells WHERE word = $1 ORDER BY id DESC";
        let source = query(sql, &transaction, |row| row.try_get::<_, i32>(0)).bind(word.as_str());
        Pager::new(3).unwrap().paginate_async(source, 1).await
    };
    let found = wait(async { tokio::spawn(handler).await })
        .unwrap()
        .unwrap();
    assert_eq!(
        (found.items(), found.total()),
        (&[3, 2, 1][..], Some(Total::Exact(4)))
    );
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn a_bind_that_only_the_select_list_uses_keeps_its_type() {
    let (client, sort) = (
        connect(),
        Sort::new().unique("id", "id", |row: &(i32, i32)| row.0),
    );
    let read = |row: &Row| Ok((row.try_get(0)?, row.try_get(1)?));
    let make = || {
        query("SELECT id, id + $1 FROM cells WHERE id > $2", &client, read)
            .bind(1000)
            .bind(5)
            .sorted(&sort)
    };
    let expected = Vec::from_iter((6..=160).map(|id| (id, id + 1000)));
    assert_eq!(
        both_ways("/", |url| page(&cursors(50), make(), url).unwrap()),
        expected
    );
    for count in [Count::Exact, Count::Capped(1000), Count::Estimated] {
        let deep = page(
            &Pager::builder().per_page(10).count(count).build().unwrap(),
            make(),
            13,
        )
        .unwrap();
        assert_eq!(
            (deep.items(), deep.total()),
            (&expected[120..130], Some(Total::Exact(155)))
        );
    }
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn a_large_table_is_estimated() {
    let client = connect();
    wait(client.batch_execute(
        "CREATE TABLE many AS SELECT generate_series(1, 25000) AS id; ANALYZE many",
    ))
    .unwrap();
    let source = query("SELECT id FROM many ORDER BY id", &client, |_| Ok(()));
    let total = page(
        &Pager::builder().count(Count::Estimated).build().unwrap(),
        source,
        1,
    )
    .unwrap()
    .total()
    .unwrap();
    assert_eq!((total.value(), total.exact()), (25_000, None));
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn a_key_of_another_type_than_its_column_says_so() {
    let (client, sort) = (
        connect(),
        Sort::new().unique("id", "id", |id: &i32| i64::from(*id)),
    );
    let get = |url: &str| {
        let source = query("SELECT id FROM cells", &client, |row| row.try_get(0));
        wait(cursors(5).paginate_async(source.sorted(&sort), url))
    };
    let error = get(&get("/").unwrap().next_link().unwrap().url()).unwrap_err();
    assert!(error.to_string().contains("sort key"), "{error}");
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn a_count_of_the_user_s_own_takes_every_bind_or_none() {
    let client = connect();
    let total = |count: &str| {
        let source = query(
            "SELECT * FROM cells WHERE id > $1 AND id < $2 ORDER BY id",
            &client,
            cell,
        );
        page(
            &Pager::new(5).unwrap(),
            source.bind(10).bind(100).count_with(count),
            1,
        )
        .map(|page| page.total())
    };
    assert_eq!(
        total("SELECT count(*) FROM cells").unwrap(),
        Some(Total::Exact(161))
    );
    assert_eq!(
        total("SELECT $2::int4 - $1::int4::int8").unwrap(),
        Some(Total::Exact(90))
    );
    assert!(
        total("SELECT $2::int4::int8")
            .unwrap_err()
            .to_string()
            .contains("all of the query's 2 binds")
    );
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn the_order_of_an_array_counts_unless_it_is_a_set() {
    use pagerkit::AsyncAdapter;

    let client = connect();
    let identity = |sql: &str, ids: [i32; 2]| {
        wait(query(sql, &client, cell).bind(ids.to_vec()).identity()).unwrap()
    };
    let among = "SELECT * FROM cells WHERE id = ANY($1) ORDER BY id";
    assert_eq!(identity(among, [1, 2]), identity(among, [2, 1]));
    assert_ne!(identity(among, [1, 2]), identity(among, [1, 3]));
    let placed = "SELECT * FROM cells ORDER BY array_position($1, id), id";
    assert_ne!(identity(placed, [1, 2]), identity(placed, [2, 1]));
}
