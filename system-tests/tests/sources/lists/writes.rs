//! Merges, ranges, polling and children on real databases, while rows come and go.

use std::collections::BTreeSet;

use pagerkit::adapter::{self, Sort};
use pagerkit::list::{Field, FromList, List, Operator};
use pagerkit::sort::Nulls;
use pagerkit::testing::{Call, Recording};
use pagerkit::{Adapter, Request};
use pagerkit_system_tests::{both_ways, cursors};

use super::model::{Order, visible};
use super::places::{self, Ids};

pub type Orders<'a> = Box<dyn Adapter<Item = Order> + 'a>;

/// A list whose nulls are placed, as a merge needs.
macro_rules! placed {
    () => {
        List::new()
            .field(Field::new("id", |order: &Order| &order.id).unique())
            .field(Field::new("price", |order: &Order| &order.price).sort())
            .field(Field::new("paid", |order: &Order| &order.paid).filter())
            .field(
                Field::new("quantity", |order: &Order| &order.quantity)
                    .sort()
                    .nulls(Nulls::Last),
            )
            .build()
    };
}

/// `source` gives the orders that meet a condition, and `run` runs a statement.
fn hold<'a, S: FromList<Order>>(
    sort: &S,
    source: impl Fn(&str, &S) -> Orders<'a>,
    run: impl Fn(&str),
) {
    let ids =
        |source: Orders<'a>| -> Ids<'a> { Box::new(adapter::map(source, |order: Order| order.id)) };
    let whole = || ids(source("tenant = 1", sort));
    let merge_sort: Sort<Order> = placed!();
    let merged = |conditions: &[&str]| {
        let shards = conditions
            .iter()
            .map(|condition| source(&format!("tenant = 1 AND {condition}"), sort));
        ids(Box::new(adapter::merge(shards, &merge_sort)))
    };
    let shards = || merged(&["id % 3 = 0", "id % 3 = 1", "id < 0", "id % 3 = 2"]);

    for url in ["/?sort=price", "/?sort=-quantity&filter[paid]=false"] {
        let all = places::all(&whole, url);
        assert_eq!(
            both_ways(url, |url| cursors(9).paginate(shards(), url).unwrap()),
            all
        );
        places::finds_items(&shards, url);
        // Each row is in both sources, so every key ties.
        let twice = both_ways(url, |url| {
            cursors(33).paginate(merged(&["id > 0"; 2]), url).unwrap()
        });
        assert_eq!(twice, Vec::from_iter(all.iter().flat_map(|id| [*id; 2])));
    }
    places::splits(&shards);

    // Many parents' pages need no seek of their own, unless a cursor's row has gone.
    let parents = ["true", "false"];
    let children = |urls: &[String]| {
        let mut recording = Recording::new(whole());
        let pages = cursors(3)
            .children(&mut recording, "paid", parents.iter().zip(urls))
            .unwrap();
        (pages, recording.calls().to_vec())
    };
    let (first, calls) = children(&["/?sort=quantity".into(), "/?sort=quantity".into()]);
    assert_eq!(calls, [Call::SeekBatch]);
    let next = Vec::from_iter(first.iter().map(|page| page.next_link().unwrap().url()));
    let (second, calls) = children(&next);
    assert_eq!(calls, [Call::SeekBatch]);
    run(&format!(
        "DELETE FROM orders WHERE id = {}",
        first[0].items()[2]
    ));
    let unpaid = Request::from("/?sort=quantity").filter("paid", Operator::Eq, ["false"]);
    assert_eq!(children(&next).0[0].items(), second[0].items());
    assert_eq!(second[1].items(), &places::all(&whole, unpaid)[3..6]);

    let mut draws = std::iter::successors(Some(11_usize), |draw| Some(draw * 75 % 65_537));
    let mut draw = |len: usize| draws.next().unwrap() % len;
    let mut fresh = 1000..;
    let mut insert = |quantity: usize| {
        let (id, quantity) = (
            fresh.next().unwrap(),
            if quantity == 0 {
                "NULL".into()
            } else {
                quantity.to_string()
            },
        );
        run(&format!(
            "INSERT INTO orders VALUES ({id}, 'x', 'x', 0, {quantity}, 1, false, NULL, '2025-03-01', 1)"
        ));
        id
    };

    // Pollers get just what is new, in each order.
    let newest_first = cursors(4).paginate(shards(), "/?sort=-id").unwrap();
    let oldest_first = cursors(4)
        .paginate(shards(), Request::new().before(""))
        .unwrap();
    let mut tokens = [newest_first.start_cursor(), oldest_first.end_cursor()]
        .map(|token| token.unwrap().to_owned());
    for count in [0, 3, 0, 4] {
        let mut added = Vec::from_iter((0..count).map(&mut insert));
        for (at, token) in tokens.iter_mut().enumerate() {
            added.reverse();
            let page = cursors(4)
                .paginate(shards(), format!("/?cursor={token}"))
                .unwrap();
            assert_eq!((page.items(), page.is_out_of_bounds()), (&added[..], false));
            *token = [page.start_cursor(), page.end_cursor()][at].unwrap().into();
        }
    }

    // Workers take turns, each resuming from its token alone. They delete what they read, as others add and delete.
    for (make, leaves) in [(&shards as places::Make<'_, '_>, true), (&whole, false)] {
        let mut stayed = BTreeSet::from_iter(places::all(make, "/"));
        let ranges = cursors(6).split(make(), "/?sort=-quantity", 4).unwrap();
        let (mut tokens, mut seen) = (
            Vec::from_iter(ranges.iter().map(|range| range.cursor().to_owned())),
            BTreeSet::new(),
        );
        let ends = places::all(make, "/?sort=-quantity");
        for at in [ranges[0].item_count() - 1, ranges[0].item_count()] {
            run(&format!(
                "DELETE FROM orders WHERE id = {}",
                ends[at as usize]
            ));
            stayed.remove(&ends[at as usize]);
        }
        while !tokens.is_empty() {
            let at = draw(tokens.len());
            let page = cursors(6)
                .paginate(make(), Request::new().cursor(&tokens[at]))
                .unwrap();
            for id in &page {
                assert!(seen.insert(*id), "{id} was given twice");
                if !leaves {
                    run(&format!("DELETE FROM orders WHERE id = {id}"));
                }
            }
            let gone = draw(190) as i32;
            run(&format!("DELETE FROM orders WHERE id = {gone}"));
            stayed.remove(&gone);
            insert(draw(38));
            match page.has_next() {
                true => tokens[at] = page.end_cursor().unwrap().into(),
                false => _ = tokens.remove(at),
            }
        }
        assert!(stayed.len() > visible().len() / 2 && stayed.is_subset(&seen));
    }
}

#[test]
fn sqlite() {
    let connection = super::sqlite();
    let source = |condition: &str, sort: &pagerkit::rusqlite::Sort<Order>| -> Orders<'_> {
        let sql = format!("SELECT * FROM orders WHERE {condition}");
        Box::new(pagerkit::rusqlite::query(sql, &connection, super::read).sorted(sort))
    };
    hold(&placed!(), source, |sql| {
        connection.execute_batch(sql).unwrap()
    });
}

#[test]
fn a_key_that_is_not_exact_still_gives_the_true_page() {
    let connection = super::sqlite();
    connection
        .execute_batch("UPDATE orders SET placed_at = replace(placed_at, ' ', 'T')")
        .unwrap();
    let source = || {
        pagerkit::rusqlite::query(
            "SELECT * FROM orders WHERE tenant = 1",
            &connection,
            super::read,
        )
        .listed()
    };
    places::finds_items(
        &|| Box::new(adapter::map(source(), |order: Order| order.id)),
        "/?sort=placed_at",
    );
}

#[test]
fn such_a_key_can_be_split_by_and_fails_a_merge() {
    let connection = super::sqlite();
    connection
        .execute_batch("UPDATE orders SET price = 0.7 + id % 2")
        .unwrap();
    let sort = pagerkit::rusqlite::Sort::new()
        .key("price", "price", |row: &(i32, f32)| row.1)
        .unique("id", "id", |row| row.0);
    let source = || {
        pagerkit::rusqlite::query("SELECT id, price FROM orders", &connection, |row| {
            Ok((row.get(0)?, row.get(1)?))
        })
        .sorted(&sort)
    };
    let ranges = cursors(20).split(source(), "/?sort=price", 5).unwrap();
    for range in ranges {
        assert_eq!(
            cursors(20)
                .items(source())
                .starting_at(Request::new().cursor(range.cursor()))
                .count(),
            38
        );
    }
    let sort = Sort::new()
        .key("price", |row: &(i32, f32)| row.1)
        .unique("id", |row| row.0);
    let error = cursors(20)
        .items(adapter::merge([source(), source()], &sort))
        .starting_at("/?sort=price")
        .find_map(Result::err);
    assert!(
        error
            .unwrap()
            .to_string()
            .contains("does not read the database's exact value")
    );
}

#[cfg(feature = "servers")]
mod servers {
    use std::time::Duration;

    use futures::{StreamExt, TryStreamExt};
    use pagerkit::walk::Follow;
    use sqlx::AssertSqlSafe;

    use super::super::model::create_orders;
    use super::super::places::Waiting;
    use super::*;
    use crate::sqlx::{mysql_pool, postgres_pool};
    use crate::suite::wait;

    macro_rules! through_sqlx {
        ($pool:expr, $script:expr) => {{
            let pool = $pool;
            let run =
                |sql: &str| _ = wait(sqlx::raw_sql(AssertSqlSafe(sql)).execute(&pool)).unwrap();
            run(&$script);
            let source = |condition: &str, sort: &pagerkit::sqlx::Sort<Order, _>| -> Orders<'_> {
                let sql = AssertSqlSafe(format!("SELECT * FROM orders WHERE {condition}"));
                Box::new(Waiting(pagerkit::sqlx::query(sql, &pool).sorted(sort)))
            };
            hold(&placed!(), source, run);
        }};
    }

    #[test]
    #[ignore = "needs PostgreSQL: see scripts/with-servers"]
    fn postgres() {
        through_sqlx!(postgres_pool(), create_orders("\"", "timestamp", "\\"));
    }

    #[test]
    #[ignore = "needs MariaDB and MySQL: see scripts/with-servers"]
    fn mariadb_and_mysql() {
        for variable in ["MARIADB_URL", "MYSQL_URL"] {
            through_sqlx!(
                mysql_pool(variable),
                create_orders("`", "DATETIME(3)", "\\\\")
            );
        }
    }

    #[test]
    #[ignore = "needs PostgreSQL: see scripts/with-servers"]
    fn a_late_commit_is_lost_unless_the_newest_rows_are_held_back() {
        const HOLD: Duration = Duration::from_secs(3);
        let pool = postgres_pool();
        let sort = pagerkit::sqlx::Sort::new().unique("id", "id", |row: &(i64,)| row.0);
        let events = |sql: &'static str, follow: Follow| {
            let source = pagerkit::sqlx::query(sql, &pool).sorted(&sort);
            cursors(10)
                .item_stream(source)
                .following(follow)
                .map_ok(|(id,)| id)
        };
        let (all, every) = (
            "SELECT id FROM events",
            Follow::every(Duration::from_millis(20)),
        );
        let mut plain = events(all, every);
        let mut held = events(all, every.holding_back(HOLD));
        // For pollers that keep nothing but a token, the query itself holds rows back.
        let mut by_query = events(
            "SELECT id FROM events WHERE at < now() - interval '3 seconds'",
            every,
        );
        wait(async {
            let create = "CREATE TABLE events (id bigserial PRIMARY KEY, at timestamptz NOT NULL DEFAULT clock_timestamp())";
            let insert = || sqlx::raw_sql("INSERT INTO events DEFAULT VALUES");
            sqlx::raw_sql(create).execute(&pool).await.unwrap();
            let mut slow = pool.begin().await.unwrap();
            insert().execute(&mut *slow).await.unwrap();
            let mut quick = pool.begin().await.unwrap();
            insert().execute(&mut *quick).await.unwrap();
            quick.commit().await.unwrap();

            assert_eq!(plain.try_next().await.unwrap(), Some(2));
            for waiting in [&mut held, &mut by_query] {
                assert!(
                    tokio::time::timeout(HOLD / 20, waiting.next())
                        .await
                        .is_err()
                );
            }
            slow.commit().await.unwrap();
            insert().execute(&pool).await.unwrap();
            assert_eq!(
                plain.try_next().await.unwrap(),
                Some(3),
                "row 1 is behind the cursor for good"
            );
            for safe in [held, by_query] {
                assert_eq!(
                    safe.take(3).try_collect::<Vec<i64>>().await.unwrap(),
                    [1, 2, 3]
                );
            }
        });
    }
}
