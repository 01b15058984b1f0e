use diesel::connection::SimpleConnection;
use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Integer;
use pagerkit::diesel::PagedDsl;
use pagerkit::{Adapter, Page, Pager, Total};

use crate::connection::url;
use crate::schema::{fixture, numbers, things};

fn connect() -> PgConnection {
    let mut conn = PgConnection::establish(&url("POSTGRES_URL")).unwrap();
    conn.batch_execute(&fixture()).unwrap();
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
