//! A list's filtered page beside the same statements written by hand.

use anyhow::ensure;
use diesel::mariadb::MariadbConnection;
use diesel::prelude::*;
use diesel::sql_types::{BigInt, Integer};
use pagerkit::diesel::PagedDsl;
use pagerkit::{Pager, PagingKind};

use crate::case::PER_PAGE;
use crate::hand::Sql;
use crate::table::{COLUMNS, Database, Item, items};
use crate::timing;

/// How many requests are timed as one.
const RUN: usize = 20;

struct ListCase {
    name: &'static str,
    url: &'static str,
    condition: &'static str,
    binds: &'static [i64],
    has_total: bool,
    has_facet: bool,
}

const RANGE: ListCase = ListCase {
    name: "A range of the primary key, by cursor",
    url: "/items?filter[id][ge]=500000&filter[id][le]=600000&sort=id",
    condition: "id >= ? AND id <= ?",
    binds: &[500_000, 600_000],
    has_total: false,
    has_facet: false,
};

const TWO: ListCase = ListCase {
    name: "Two filters, one on an index, by cursor",
    url: "/items?filter[grade]=7&filter[kind]=1&sort=id",
    condition: "grade = ? AND kind = ?",
    binds: &[7, 1],
    ..RANGE
};

const CASES: [ListCase; 4] = [
    RANGE,
    TWO,
    ListCase {
        name: "The same, numbered, with its total",
        has_total: true,
        ..TWO
    },
    ListCase {
        name: "The same, by cursor, with a facet",
        url: "/items?filter[grade]=7&filter[kind]=1&sort=id&facet=kind",
        has_facet: true,
        ..TWO
    },
];

macro_rules! measure {
    ($connection:ty, $url:expr) => {{
        let conn = &mut <$connection>::establish($url)?;
        for case in CASES {
            let kind = if case.has_total { PagingKind::Numbered } else { PagingKind::Cursor };
            let pager = Pager::builder().paging(kind).build()?;
            let condition = case.condition;
            let rows = format!("SELECT {COLUMNS} FROM items WHERE {condition} ORDER BY id LIMIT {}", PER_PAGE + 1);
            let total = format!("SELECT COUNT(*) FROM items WHERE {condition}");
            let facet = "SELECT kind, COUNT(*) FROM items WHERE grade = ? GROUP BY kind ORDER BY 2 DESC, 1 LIMIT 31";
            let mut serve = |is_ours: bool| -> anyhow::Result<Vec<Item>> {
                if is_ours {
                    let page = pager.paginate(items::table.paged::<Item, _>(&mut *conn).listed(), case.url)?;
                    std::hint::black_box(page.next_link().map(|link| link.url()));
                    return Ok(page.into_items());
                }
                if case.has_total {
                    Sql::<BigInt>::new(total.clone(), case.binds.into()).load::<i64>(conn)?;
                }
                if case.has_facet {
                    Sql::<(Integer, BigInt)>::new(facet.into(), case.binds[..1].into()).load::<(i32, i64)>(conn)?;
                }
                let mut rows: Vec<Item> = Sql::<items::SqlType>::new(rows.clone(), case.binds.into()).load(conn)?;
                rows.truncate(PER_PAGE as usize);
                Ok(rows)
            };
            let ids = |rows: Vec<Item>| Vec::from_iter(rows.iter().map(|row| row.id));
            ensure!(ids(serve(true)?) == ids(serve(false)?), "{} gave other rows", case.name);
            let medians = timing::medians_in_turn(2, 21, |at| (0..RUN).try_for_each(|_| serve(at == 0).map(drop)))?;
            let [ours, by_hand] = [0, 1].map(|at: usize| medians[at] / RUN as f64);
            println!("| {} | {ours:.3} | {by_hand:.3} | {:.2} |", case.name, ours / by_hand);
        }
    }};
}

pub fn run(database: Database, url: &str) -> anyhow::Result<()> {
    println!(
        "\n### {database}, lists: ms\n\n| Request | Ours | By hand | Ratio |\n|---|---:|---:|---:|"
    );
    match database {
        Database::Sqlite => measure!(SqliteConnection, url),
        Database::Postgres => measure!(PgConnection, url),
        Database::Mariadb => measure!(MariadbConnection, url),
    }
    Ok(())
}
