//! An item's neighbours and page, a merged page and many parents' children, beside seeks written by hand.

use std::cell::RefCell;
use std::hint::black_box;

use anyhow::{Context, ensure};
use diesel::mariadb::MariadbConnection;
use diesel::prelude::*;
use pagerkit::diesel::PagedDsl;
use pagerkit::{Pager, PagingKind, Request, adapter};

use crate::case::{Case, PER_PAGE};
use crate::hand::Sql;
use crate::table::{COLUMNS, Database, Item, items};
use crate::timing;

/// How many requests are timed as one.
const RUN: usize = 20;

/// Ids near the start, the middle and the end. Their grades are 1, 50 and 99, which lie likewise in that order.
const IDS: [i64; 3] = [1081, 500066, 998142];

/// The rows of one grade stand for a shard, and for a parent's children. Both have an index.
const SHARDS: i32 = 4;
const PARENTS: i32 = 25;

type Serve<'a> = &'a dyn Fn() -> anyhow::Result<Vec<i64>>;

fn ids<'a>(rows: impl IntoIterator<Item = &'a Item>) -> Vec<i64> {
    rows.into_iter().map(|row| row.id).collect()
}

fn compare(name: &str, ours: Serve<'_>, by_hand: Serve<'_>) -> anyhow::Result<()> {
    ensure!(ours()? == by_hand()?, "{name} gave other rows");
    let medians = timing::medians_in_turn(2, 21, |at| {
        (0..RUN).try_for_each(|_| [ours, by_hand][at]().map(drop))
    })?;
    let [ours, by_hand] = [0, 1].map(|at: usize| medians[at] / RUN as f64);
    println!(
        "| {name} | {ours:.3} | {by_hand:.3} | {:.2} |",
        ours / by_hand
    );
    Ok(())
}

macro_rules! measure {
    ($connection:ty, $database:expr, $url:expr) => {{
        let connect = || <$connection>::establish($url).map(RefCell::new);
        let (conn, shards) = (
            connect()?,
            (0..SHARDS)
                .map(|_| connect())
                .collect::<Result<Vec<_>, _>>()?,
        );
        let pager = Pager::builder().paging(PagingKind::Cursor).build()?;
        let source = || items::table.paged::<Item, _>(conn.borrow_mut()).listed();
        let load = |sql: Sql<items::SqlType>| sql.load::<Item>(&mut *conn.borrow_mut());
        let by_id = |condition: &str, binds: Vec<i64>, limit: u64| {
            Sql::<items::SqlType>::new(
                format!("SELECT {COLUMNS} FROM items WHERE {condition} ORDER BY id LIMIT {limit}"),
                binds,
            )
        };
        for (key, id) in ["id", "grade"]
            .into_iter()
            .flat_map(|key| IDS.map(|id| (key, id)))
        {
            let (case, item) = (
                Case {
                    key,
                    is_filtered: false,
                },
                load(by_id("id = ?", vec![id], 1))?.remove(0),
            );
            let request = || Request::new().sort(key).around(id);
            let beside = |from: &Item, is_backward: bool, limit: u64| {
                load(Sql::seek_up_to(
                    $database,
                    case,
                    Some(from),
                    is_backward,
                    limit,
                ))
            };
            compare(
                &format!("Neighbours of {id} by {key} / two seeks"),
                &|| {
                    let found = pager.neighbours(source(), request())?;
                    Ok(ids(found.prev().into_iter().chain(found.next())))
                },
                &|| {
                    Ok(ids(beside(&item, true, 1)?
                        .iter()
                        .chain(&beside(&item, false, 1)?)))
                },
            )?;
            let before = beside(&item, true, PER_PAGE / 2 + 1)?
                .pop()
                .context("no row is before")?;
            compare(
                &format!("Around {id} by {key} / one seek"),
                &|| {
                    let page = pager.paginate(source(), request())?;
                    black_box(page.next_link().map(|link| link.url()));
                    Ok(ids(&page))
                },
                &|| {
                    Ok(ids(beside(&before, false, PER_PAGE + 1)?
                        .iter()
                        .take(PER_PAGE as usize)))
                },
            )?;
        }

        let sort = adapter::Sort::new().unique("id", |item: &Item| item.id);
        let merged = || {
            let own = (0..).zip(&shards).map(|(grade, conn)| {
                items::table
                    .filter(items::grade.eq(grade))
                    .paged::<Item, _>(conn.borrow_mut())
                    .listed()
            });
            adapter::merge(own, &sort)
        };
        for id in IDS {
            let page = pager.paginate(merged(), Request::new().per_page(1).start_from(id))?;
            let (url, last) = (
                page.next_link().context("no page follows")?.url(),
                page.items()[0].id,
            );
            compare(
                &format!("{SHARDS} shards merged from {id} / their seeks"),
                &|| {
                    let page = pager.paginate(merged(), &url)?;
                    black_box(page.next_link().map(|link| link.url()));
                    Ok(ids(&page))
                },
                &|| {
                    let mut all = Vec::new();
                    for (grade, conn) in (0..).zip(&shards) {
                        all.extend(ids(&by_id(
                            "grade = ? AND id > ?",
                            vec![grade, last],
                            PER_PAGE + 1,
                        )
                        .load::<Item>(&mut *conn.borrow_mut())?));
                    }
                    all.sort_unstable();
                    all.truncate(PER_PAGE as usize);
                    Ok(all)
                },
            )?;
        }

        let three = pager.to_builder().per_page(3).build()?;
        compare(
            &format!("3 children of {PARENTS} parents / {PARENTS} statements"),
            &|| {
                Ok(ids(three
                    .children(
                        source(),
                        "grade",
                        (0..PARENTS).map(|grade| (grade, Request::new())),
                    )?
                    .iter()
                    .flatten()))
            },
            &|| {
                let mut all = Vec::new();
                for grade in 0..PARENTS {
                    all.extend(ids(load(by_id("grade = ?", vec![grade.into()], 4))?
                        .iter()
                        .take(3)));
                }
                Ok(all)
            },
        )?;
    }};
}

pub fn run(database: Database, url: &str) -> anyhow::Result<()> {
    println!(
        "\n### {database}, places: ms\n\n| Request | Ours | By hand | Ratio |\n|---|---:|---:|---:|"
    );
    match database {
        Database::Sqlite => measure!(SqliteConnection, database, url),
        Database::Postgres => measure!(PgConnection, database, url),
        Database::Mariadb => measure!(MariadbConnection, database, url),
    }
    Ok(())
}
