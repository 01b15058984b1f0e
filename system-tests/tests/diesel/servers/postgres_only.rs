use diesel::connection::SimpleConnection;
use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Integer;
use pagerkit::diesel::PagedDsl;
use pagerkit::{Adapter, Page, Pager, Total};

use crate::connection::url;
use crate::schema::{fixture, numbers, own_space, things};

fn connect() -> PgConnection {
    let mut conn = PgConnection::establish(&url("POSTGRES_URL")).unwrap();
    conn.batch_execute(&(own_space("POSTGRES_URL") + &fixture()))
        .unwrap();
    conn
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn the_count_does_not_sort() {
    // Sorting by this divides by zero, so the count succeeds only if it leaves the order out.
    let query = numbers::table
        .select(numbers::id)
        .order(sql::<Integer>("1 / (id - id)"));
    let total = query.paged::<i32, _>(&mut connect()).total();
    assert_eq!(total.unwrap(), Some(60));
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn distinct_on_counts_its_groups() {
    let query = things::table.distinct_on(things::colour).select(things::id);
    let query = query.order((things::colour, things::id.desc()));
    let page: Page<i32> = Pager::new(2)
        .unwrap()
        .paginate(query.paged(&mut connect()), 1)
        .unwrap();
    assert_eq!(
        (page.items(), page.total()),
        (&[4, 5][..], Some(Total::Exact(3)))
    );
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn its_own_types_keep_their_exact_values() {
    use diesel::sql_types::{Double, Numeric, Timestamptz, Uuid};

    use crate::key_types::walks;

    let conn = &mut connect();
    let uuids = [
        "'00000000-0000-0000-0000-000000000001'",
        "'ffffffff-0000-0000-0000-000000000000'",
    ];
    let moments = [
        "'2026-01-01 10:00:00.000001+02'",
        "'2026-01-01 08:00:00.000002Z'",
    ];
    let decimals = [
        "123456789012345678901234567890.01",
        "123456789012345678901234567890.02",
    ];
    walks!(conn, "UUID", uuids, Uuid, uuid::Uuid);
    walks!(
        conn,
        "TIMESTAMPTZ",
        moments,
        Timestamptz,
        chrono::DateTime<chrono::Utc>,
        time::OffsetDateTime,
        jiff::Timestamp
    );
    walks!(
        conn,
        "FLOAT8",
        ["'-Infinity'", "0", "'Infinity'", "'NaN'"],
        Double,
        f64
    );
    walks!(conn, "NUMERIC", decimals, Numeric, bigdecimal::BigDecimal);
}
