//! Lists on every source. Each query has a condition of its own, with an `OR` that a careless filter would escape by.

mod model;
mod places;
#[cfg(feature = "servers")]
mod servers;
mod suite;
mod types;
mod writes;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use pagerkit::adapter::{self, Predicate};
use pagerkit::diesel::PagedDsl;
use pagerkit::list::{Condition, Field, List, Listed, SearchText, Value};
use pagerkit::{ErrorKind, Pager, Total};

use model::{Order, create_orders, orders, visible};
use suite::{passes, passes_sync};

const SHAPES: [&str; 5] = [
    "SELECT * FROM orders WHERE tenant = $ OR tenant < 0",
    "SELECT o.* FROM orders o JOIN orders twin ON twin.id = o.id WHERE twin.tenant = $",
    "SELECT DISTINCT id, name, `user`, status, quantity, price, paid, placed_at, due, tenant FROM orders WHERE tenant = $",
    "SELECT id, name, `user`, status, quantity, price, paid, placed_at, due, MIN(tenant) AS tenant FROM orders WHERE tenant = $
     GROUP BY id, name, `user`, status, quantity, price, paid, placed_at, due",
    "SELECT * FROM orders WHERE tenant = $ AND id < 50 UNION ALL SELECT * FROM orders WHERE tenant = 1 AND id >= 50",
];

fn sqlite() -> rusqlite::Connection {
    let connection = rusqlite::Connection::open_in_memory().unwrap();
    connection
        .execute_batch(&create_orders("\"", "DATETIME", "\\"))
        .unwrap();
    connection
}

macro_rules! read_order {
    ($row:ident.$get:ident) => {
        Ok(Order {
            id: $row.$get(0)?,
            name: $row.$get(1)?,
            user: $row.$get(2)?,
            status: $row.$get::<_, i32>(3)?.into(),
            quantity: $row.$get(4)?,
            price: $row.$get(5)?,
            paid: $row.$get(6)?,
            placed_at: $row.$get(7)?,
            due: $row.$get(8)?,
            tenant: $row.$get(9)?,
        })
    };
}

#[cfg(feature = "servers")]
use read_order;

fn read(row: &rusqlite::Row<'_>) -> rusqlite::Result<Order> {
    read_order!(row.get)
}

#[test]
fn memory() {
    let orders = visible();
    passes::<Order, _>(|| adapter::listed(&orders));
}

#[test]
fn rusqlite_in_each_shape_of_query() {
    let connection = sqlite();
    for shape in SHAPES {
        passes_sync(|| {
            pagerkit::rusqlite::query(shape.replace('$', "?"), &connection, read)
                .bind(1)
                .listed()
        });
    }
}

#[test]
fn diesel_on_sqlite_through_blocking_and_wrappers() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let open = {
        let path = file.path().to_str().unwrap().to_owned();
        move || SqliteConnection::establish(&path).unwrap()
    };
    open()
        .batch_execute(&create_orders("\"", "DATETIME", "\\"))
        .unwrap();
    let cache = adapter::WindowCache::new(10_000, std::time::Duration::from_secs(600));
    passes::<Order, _>(|| {
        let open = open.clone();
        let source = adapter::blocking(move || {
            let query = orders::table.filter(orders::tenant.eq(1).or(orders::tenant.lt(0)));
            Ok(query
                .paged::<Order, _>(Box::new(open()))
                .count_with(query.count())
                .listed())
        });
        adapter::cached(
            adapter::map(
                adapter::with_total(source, visible().len() as u64),
                |order: Order| order,
            ),
            &cache,
            "orders",
        )
    });
}

#[test]
fn sqlite_compares_times_however_they_were_written() {
    let connection = sqlite();
    let rewrite = "UPDATE orders SET placed_at = replace(placed_at, ' ', 'T') || iif(id % 2, 'Z', '') WHERE id % 3 = 0;
        UPDATE orders SET placed_at = strftime('%Y-%m-%dT%H:%M', substr(placed_at, 1, 16), iif(id % 2, '+14 hours', '-690 minutes'))
            || substr(placed_at, 17) || iif(id % 2, '+14:00', '-11:30') WHERE id % 3 = 1";
    connection.execute_batch(rewrite).unwrap();
    let read = |row: &rusqlite::Row<'_>| {
        Ok(Order {
            id: row.get(0)?,
            ..visible().remove(0)
        })
    };
    for (query, meaning) in model::FILTERS
        .iter()
        .filter(|(query, _)| query.contains("placed_at"))
    {
        let source =
            pagerkit::rusqlite::query("SELECT * FROM orders WHERE tenant = 1", &connection, read)
                .listed();
        let page = Pager::new(200)
            .unwrap()
            .paginate(source, format!("/?{query}"))
            .unwrap();
        assert!(
            page.iter()
                .map(|order| order.id)
                .eq(visible().into_iter().filter(meaning).map(|order| order.id)),
            "{query}"
        );
    }
}

#[test]
fn a_filter_stays_on_its_index_and_a_facet_is_one_statement() {
    use rusqlite::trace::{TraceEvent, TraceEventCodes};
    use std::sync::Arc;
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

    static STATEMENTS: AtomicU32 = AtomicU32::new(0);
    let (mut connection, steps) = (sqlite(), Arc::new(AtomicU32::new(0)));
    let script = "CREATE INDEX by_time ON orders (placed_at); CREATE INDEX by_quantity ON orders (quantity);
        WITH RECURSIVE n (i) AS (SELECT 200 UNION ALL SELECT i + 1 FROM n WHERE i < 50000)
        INSERT INTO orders SELECT i, 'x', 'x', 0, 1000 + i, 0, 0, datetime('2020-01-01', i || ' minutes'), '2020-01-01', 1 FROM n; ANALYZE";
    connection.execute_batch(script).unwrap();
    let step = steps.clone();
    connection
        .progress_handler(100, Some(move || step.fetch_add(1, Relaxed) == u32::MAX))
        .unwrap();
    let note = |_: TraceEvent<'_>| _ = STATEMENTS.fetch_add(1, Relaxed);
    connection
        .trace_v2(TraceEventCodes::SQLITE_TRACE_STMT, Some(note))
        .unwrap();
    let get = |url: &str| {
        Pager::default()
            .paginate(
                pagerkit::rusqlite::query("SELECT * FROM orders", &connection, read).listed(),
                url,
            )
            .unwrap()
    };
    for query in [
        "[quantity]=7",
        "[quantity][in]=7&filter[quantity][in]=8",
        "[placed_at]=2025-03-02",
        "[placed_at][gt]=2025-03-04+12:00&sort=placed_at",
    ] {
        steps.store(0, Relaxed);
        assert!(!get(&format!("/?filter{query}")).is_empty());
        assert!(steps.load(Relaxed) < 100, "{query} read the table");
    }
    let [without, with] = ["", "&facet=status"].map(|facet| {
        STATEMENTS.store(0, Relaxed);
        get(&format!("/?filter[quantity]=7{facet}"));
        STATEMENTS.load(Relaxed)
    });
    assert_eq!(with, without + 1);
}

#[test]
fn a_value_that_the_type_cannot_hold_is_counted_but_has_no_link() {
    let connection = sqlite();
    connection
        .execute_batch("UPDATE orders SET status = 99 WHERE id = 60")
        .unwrap();
    let source = pagerkit::rusqlite::query("SELECT * FROM orders", &connection, read).listed();
    let page = Pager::new(5)
        .unwrap()
        .paginate(source, "/?sort=id&facet=status")
        .unwrap();
    let odd = page.listing().unwrap().facets()[0].values().last().unwrap();
    assert_eq!(
        (odd.value(), odd.count(), odd.link()),
        (&Value::from("99"), 1, None)
    );
}

#[test]
fn a_list_has_conditions_of_its_own_in_sql_and_in_memory() {
    let in_sql = |search: &SearchText| {
        Condition::sql(
            "o.id % ? = 0 OR o.name = ? -- why?",
            [7.into(), Value::from(search.text())],
        )
    };
    let (connection, pager, orders) = (sqlite(), Pager::new(200).unwrap(), visible());
    let length = || {
        Field::computed("length", |order: &Order| order.user.len() as i64)
            .sql("length(o.user)")
            .filter()
            .facet()
    };
    let sort: pagerkit::rusqlite::Sort<Order> =
        Order::list().search_with(in_sql).field(length()).build();
    let source =
        pagerkit::rusqlite::query("SELECT * FROM orders o WHERE tenant = 1", &connection, read)
            .sorted(&sort);
    let page = pager
        .paginate(source, "/?q=emu&filter[length]=3&facet=length")
        .unwrap();
    let is_found =
        |order: &Order, text: &str| order.id % 7 == 0 || order.name.as_deref() == Some(text);
    let expected = Vec::from_iter(
        orders
            .iter()
            .filter(|order| is_found(order, "emu") && order.user.len() == 3),
    );
    assert!(page.iter().eq(expected.iter().copied()));
    assert_eq!(page.listing().unwrap().facets()[0].values().len(), 2);

    let in_memory = move |search: &SearchText| {
        let text = search.text().to_owned();
        Condition::native(Predicate::new(text.clone(), move |order: &Order| {
            is_found(order, &text)
        }))
    };
    let sort = Order::list().search_with(in_memory).field(length()).build();
    let page = pager
        .paginate(adapter::sorted(&orders, &sort), "/?q=emu&filter[length]=3")
        .unwrap();
    assert_eq!(
        (page.items(), page.total()),
        (&expected[..], Some(Total::Exact(expected.len() as u64)))
    );

    let sort = Order::list().search_with(in_sql).build();
    let error = pager
        .paginate(adapter::sorted(&orders, &sort), "/?q=emu")
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "a source in memory cannot apply a condition in SQL"
    );
}

#[test]
fn a_field_that_the_query_lacks_fails_the_first_page_or_the_check_up() {
    let connection = sqlite();
    let lost = || Field::computed("lost", |_: &Order| 1).filter();
    let sort: pagerkit::rusqlite::Sort<Order> = Order::list().field(lost()).build();
    let source = |sql: &str| {
        pagerkit::rusqlite::query(sql.replace('$', "1"), &connection, read).sorted(&sort)
    };
    let checkup = Pager::default().check_up(source(SHAPES[0])).to_string();
    assert!(
        checkup.contains(r#"the list's field "lost" fails"#),
        "{checkup}"
    );
    let listed = SHAPES[2].replace("DISTINCT", "ROW_NUMBER() OVER () AS n,");
    let error = Pager::default().paginate(source(&listed), 1).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Config && error.to_string().contains("`lost`"),
        "{error}"
    );
}

#[test]
fn the_conformance_kit_finds_a_source_that_ignores_a_filter() {
    struct Deaf<A>(A);

    impl<A: pagerkit::Adapter> pagerkit::Adapter for Deaf<A> {
        type Item = A::Item;

        fn fetch(&mut self, window: pagerkit::Window) -> pagerkit::Result<Vec<A::Item>> {
            self.0.fetch(window)
        }

        fn choose_order(
            &mut self,
            requested: Option<&str>,
        ) -> pagerkit::Result<Option<pagerkit::sort::Order>> {
            self.0.choose_order(requested)
        }

        fn narrow(&mut self, _: &Condition) -> pagerkit::Result<()> {
            Ok(())
        }
    }

    let orders = visible();
    let error =
        pagerkit::testing::check_list(|| Deaf(adapter::listed(&orders)), &List::<Order>::shared())
            .unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("filter[id][eq]=1: it gave Order { id: 2"),
        "{error}"
    );
}
