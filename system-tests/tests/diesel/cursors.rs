//! Sorting and cursors, for each backend and kind of connection.

pub use pagerkit_system_tests::{both_ways, cursors};

diesel::table! {
    cells (id) {
        id -> Integer,
        rank -> Nullable<Integer>,
        word -> Nullable<Text>,
        score -> Double,
    }
}

pub type Cell = (i32, Option<i32>, Option<String>, f64);

/// The table, with a collation under which different texts tie.
pub fn create_cells(variable: &str, rows: &str) -> String {
    let (quote, text) = match variable {
        "" => ('"', "TEXT COLLATE NOCASE"),
        "POSTGRES_URL" => ('"', "TEXT COLLATE pg_temp.no_case"),
        _ => ('`', "TEXT COLLATE utf8mb4_general_ci"),
    };
    let collation = match variable {
        "POSTGRES_URL" => {
            "CREATE COLLATION IF NOT EXISTS pg_temp.no_case (provider = icu, locale = 'und-u-ks-level2', deterministic = false);"
        }
        _ => "",
    };
    let insert = if rows.is_empty() {
        String::new()
    } else {
        format!("INSERT INTO cells VALUES {rows};")
    };
    format!(
        "DROP TABLE IF EXISTS cells; {collation}
         CREATE TABLE cells (id INTEGER PRIMARY KEY, {quote}rank{quote} INTEGER, word {text}, score DOUBLE PRECISION NOT NULL);
         {insert}"
    )
}

macro_rules! tests {
    ($(#[$ignore:meta])? $backend:ty, $variable:literal, $connection:ty) => {
        mod cursors {
            use diesel::{JoinOnDsl, NullableExpressionMethods};
            use pagerkit::diesel::Sort;
            use proptest::collection::vec;
            use proptest::option::of;
            use proptest::prelude::{Just, Strategy, any};
            use proptest::sample::select;

            use super::*;
            use $crate::cursors::{Cell, both_ways, cells, create_cells, cursors};

            /// For `rank` and `word`, `Some(true)` puts the NULLs last.
            fn sort(nulls_last: [Option<bool>; 2]) -> Sort<Cell, $backend> {
                let place = |sort: Sort<Cell, $backend>, last| match last {
                    Some(true) => sort.nulls_last(),
                    Some(false) => sort.nulls_first(),
                    None => sort,
                };
                let sort = place(Sort::new().key("rank", cells::rank, |cell: &Cell| cell.1), nulls_last[0]);
                place(sort.key("word", cells::word, |cell| cell.2.clone()), nulls_last[1])
                    .key("score", cells::score, |cell| cell.3)
                    .key("high", cells::score.gt(0.5), |cell| cell.3 > 0.5)
                    .unique("id", cells::id, |cell| cell.0)
            }

            fn with_cells(rows: &str) -> $connection {
                let mut conn = connect();
                run(&mut conn, &create_cells($variable, rows));
                conn
            }

            fn ids(conn: &mut $connection, pager: &Pager, sort: &Sort<Cell, $backend>, url: &str) -> Result<Page<i32>> {
                let query = cells::table.filter(cells::id.ge(0)).into_boxed::<$backend>();
                Ok(page(pager, query.paged(conn).sorted(sort), url)?.map(|cell| cell.0))
            }

            fn seeded() -> ProptestConfig {
                ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::with_cases(60) }
            }

            fn values() -> impl Strategy<Value = String> {
                let words = select(&["NULL", "'a'", "'A'", "'b'", "''", "'é'", "'it''s'"][..]);
                let scores = select(&["0.3e0", "0.30000000000000004e0", "0.7e0"][..]);
                (of(0..3_i32), words, scores).prop_map(|(rank, word, score)| {
                    format!("{}, {word}, {score}", rank.map_or("NULL".into(), |rank| rank.to_string()))
                })
            }

            fn orders() -> impl Strategy<Value = Vec<(&'static str, bool)>> {
                let keys = Just(vec!["rank", "word", "score", "high"]).prop_shuffle();
                (keys, vec(any::<bool>(), 1..5)).prop_map(|(keys, descends)| {
                    keys[..descends.len() - 1].iter().copied().chain(["id"]).zip(descends).collect()
                })
            }

            fn url_of(order: &[(&str, bool)]) -> String {
                let terms = order.iter().map(|(key, descends)| format!("{}{key}", if *descends { "-" } else { "" }));
                format!("/?sort={}", Vec::from_iter(terms).join(","))
            }

            #[test] $(#[$ignore])?
            fn both_walks_and_deep_pages_equal_the_single_query() {
                let conn = std::cell::RefCell::new(connect());
                let places = [of(any::<bool>()), of(any::<bool>())];
                proptest!(seeded(), |(rows in vec(values(), 0..150), order in orders(), nulls_last in places, size in 1..25_u64)| {
                    let conn = &mut *conn.borrow_mut();
                    let listed = (0..).zip(&rows).map(|(at, values)| format!("({}, {values})", at * 37 % 151));
                    run(conn, &create_cells($variable, &Vec::from_iter(listed).join(", ")));

                    let by_hand = order.iter().map(|(key, descends)| {
                        let column = if *key == "high" { "score > 0.5".into() } else { format!("cells.{key}") };
                        let last = ["rank", "word"].iter().position(|name| name == key).and_then(|at| nulls_last[at]);
                        let nulls = last.map(|last| format!("({column} IS NULL) = {last}, ")).unwrap_or_default();
                        format!("{nulls}{column} {}", if *descends { "DESC" } else { "ASC" })
                    });
                    let single = cells::table.select(cells::id).order(sql::<Integer>(&Vec::from_iter(by_hand).join(", ")));
                    let expected: Vec<i32> = wait(single.load(conn)).unwrap();

                    let (sort, url) = (sort(nulls_last), url_of(&order));
                    assert_eq!(both_ways(&url, |url| ids(conn, &cursors(size), &sort, url).unwrap()), expected);
                    for (number, items) in (1..).zip(expected.chunks(35)) {
                        assert_eq!(ids(conn, &by(35), &sort, &format!("{url}&page={number}")).unwrap().items(), items);
                    }
                });
            }

            #[test] $(#[$ignore])?
            fn each_row_that_stays_appears_once_while_others_come_and_go() {
                let conn = std::cell::RefCell::new(connect());
                let changes = vec((0..30, values()), 12);
                proptest!(seeded(), |(rows in vec(values(), 30), changes in changes, order in orders(), backwards: bool)| {
                    let (conn, sort) = (&mut *conn.borrow_mut(), sort([Some(true), None]));
                    let listed = (0..).zip(&rows).map(|(id, values)| format!("({id}, {values})"));
                    run(conn, &create_cells($variable, &Vec::from_iter(listed).join(", ")));

                    let first = ids(conn, &cursors(4), &sort, &url_of(&order)).unwrap();
                    let mut url = if backwards { first.last_link() } else { Some(first.self_link()) }.map(|link| link.url());
                    let (mut seen, mut gone, mut changes) = (Vec::new(), Vec::new(), (100..).zip(changes));
                    while let Some(at) = url {
                        let found = ids(conn, &cursors(4), &sort, &at).unwrap();
                        url = if backwards { found.prev_link() } else { found.next_link() }.map(|link| link.url());
                        if let Some((id, (victim, values))) = changes.next() {
                            // Often it is the cursor's own row that goes.
                            let own = if backwards { found.items().first() } else { found.items().last() };
                            let victim = own.copied().filter(|_| victim % 2 == 0).unwrap_or(victim);
                            run(conn, &format!("DELETE FROM cells WHERE id = {victim}; INSERT INTO cells VALUES ({id}, {values});"));
                            gone.push(victim);
                        }
                        seen.extend(found);
                    }
                    for id in (0..30).filter(|id| !gone.contains(id)) {
                        assert_eq!(seen.iter().filter(|seen| **seen == id).count(), 1, "{id}");
                    }
                });
            }

            #[test] $(#[$ignore])?
            fn orders_that_broke_other_pagers() {
                let cases: [(&str, &str, &[i32]); 4] = [
                    ("(3, 1, '', 0), (1, 1, '', 0), (2, 1, '', 0), (6, 1, '', 0), (5, 1, '', 0), (4, 1, '', 0)", "rank", &[1, 2, 3, 4, 5, 6]),
                    ("(1, 5, '', 0), (2, NULL, '', 0), (3, 7, '', 0), (4, NULL, '', 0)", "rank", &[1, 3, 2, 4]),
                    ("(1, 0, '', 0.7e0), (2, 0, '', 0.30000000000000004e0), (3, 0, '', 0.3e0)", "score", &[3, 2, 1]),
                    ("(1, 1, '', 5), (2, 1, '', 9), (3, 2, '', 7), (4, 2, '', 8)", "rank,-score", &[2, 1, 4, 3]),
                ];
                for (rows, order, expected) in cases {
                    let (mut conn, sort, url) = (with_cells(rows), sort([Some(true), None]), format!("/?sort={order}"));
                    assert_eq!(both_ways(&url, |url| ids(&mut conn, &cursors(1), &sort, url).unwrap()), expected);
                    assert_eq!(ids(&mut conn, &by(2), &sort, &format!("{url}&page=2")).unwrap().items()[0], expected[2]);
                }
            }

            #[test] $(#[$ignore])?
            fn a_cursor_outlives_its_row() {
                let cases: [(&str, &[i32], bool); 6] = [
                    ("UPDATE cells SET word = 'bb' WHERE id = 2", &[2, 3], true),
                    ("DELETE FROM cells WHERE id = 2", &[3, 4], true),
                    ("DELETE FROM cells WHERE id <= 2", &[3, 4], false),
                    ("UPDATE cells SET word = 'z' WHERE id = 2", &[3, 4], true),
                    ("UPDATE cells SET word = 'B' WHERE id = 2", &[3, 4], true),
                    ("DELETE FROM cells WHERE id > 1", &[], true),
                ];
                for (change, items, has_prev) in cases {
                    let mut conn = with_cells("(1, 0, 'a', 0), (2, 0, 'b', 0), (3, 0, 'c', 0), (4, 0, 'd', 0), (5, 0, 'e', 0)");
                    let first = ids(&mut conn, &cursors(2), &sort([None; 2]), "/?sort=word").unwrap();
                    run(&mut conn, change);
                    let second = ids(&mut conn, &cursors(2), &sort([None; 2]), &first.next_link().unwrap().url()).unwrap();
                    assert_eq!((second.items(), second.has_prev()), (items, has_prev), "{change}");
                }
            }

            #[test] $(#[$ignore])?
            fn texts_that_differ_only_far_in_still_page() {
                let rows = [(1, 'c'), (2, 'a'), (3, 'b')].map(|(id, end)| format!("({id}, 0, '{}{end}', 0)", "x".repeat(1100)));
                let mut conn = with_cells(&rows.join(", "));
                assert_eq!(both_ways("/?sort=word", |url| ids(&mut conn, &cursors(1), &sort([None; 2]), url).unwrap()), [2, 3, 1]);
            }

            #[test] $(#[$ignore])?
            fn a_composite_primary_key_is_the_default_unique_key() {
                diesel::table!(places (shelf, slot) { shelf -> Integer, slot -> Integer });

                #[derive(diesel::Queryable, diesel::Identifiable)]
                #[diesel(table_name = places, primary_key(shelf, slot))]
                struct Place { shelf: i32, slot: i32 }

                let mut conn = connect();
                run(&mut conn, "CREATE TABLE places (shelf INTEGER, slot INTEGER); INSERT INTO places VALUES (2, 1), (1, 3), (1, 2), (1, 1);");
                let sort = Sort::<Place, $backend>::for_table(places::table);
                let found = both_ways("/", |url| page(&cursors(2), places::table.paged(&mut conn).sorted(&sort), url).unwrap().map(|place| (place.shelf, place.slot)));
                assert_eq!(found, [(1, 1), (1, 2), (1, 3), (2, 1)]);
            }

            #[test] $(#[$ignore])?
            fn joins_groups_and_raw_sql_can_seek() {
                let mut conn = connect();
                let joined = things::table.left_join(books::table.on(books::id.eq(things::id))).select((things::id, books::name.nullable()));
                let sort = Sort::new().key("book", books::name.nullable(), |row: &(i32, Option<String>)| row.1.clone()).nulls_first().unique("id", things::id, |row| row.0);
                let found = both_ways("/?sort=-book", |url| page(&cursors(2), joined.paged(&mut conn).sorted(&sort), url).unwrap().map(|row| row.0));
                assert_eq!(found, [6, 5, 4, 3, 2, 1]);

                let grouped = things::table.filter(things::id.gt(1)).group_by(things::colour).select((things::colour, count_star()));
                let sort = Sort::new().key("n", count_star(), |row: &(String, i64)| row.1).unique("colour", things::colour, |row| row.0.clone());
                let found = both_ways("/?sort=n", |url| page(&cursors(1), grouped.paged(&mut conn).sorted(&sort), url).unwrap().map(|row| row.0));
                assert_eq!(found, ["b", "c", "a"]);

                let bind = if $variable == "POSTGRES_URL" { "$1" } else { "?" };
                let raw = || diesel::sql_query(format!("SELECT * FROM authors WHERE id = {bind} OR id = 3 -- two")).bind::<Integer, _>(1);
                let sort = Sort::<Author, $backend>::for_table(authors::table);
                let found = both_ways("/", |url| page(&cursors(1), raw().paged(&mut conn).sorted(&sort), url).unwrap().map(|row| row.id));
                assert_eq!(found, [1, 3]);
            }

            #[test] $(#[$ignore])?
            fn a_key_that_is_read_inexactly_loses_no_row() {
                let mut conn = with_cells("(1, 0, '', 0.1e0), (2, 0, '', 0.1e0), (3, 0, '', 0.7e0), (4, 0, '', 0.7e0), (5, 0, '', 0.1e0)");
                let rounded = Sort::new().key("score", cells::score, |cell: &Cell| f64::from(cell.3 as f32)).unique("id", cells::id, |cell| cell.0);
                assert_eq!(both_ways("/?sort=score", |url| ids(&mut conn, &cursors(1), &rounded, url).unwrap()), [1, 2, 5, 3, 4]);
            }

            #[test] $(#[$ignore])?
            fn keys_that_would_lose_rows_are_errors() {
                let mut conn = connect();
                let mut walk_error = |text: &str, sort: Sort<Author, $backend>, order: &str| {
                    let mut url = format!("/?sort={order}");
                    loop {
                        match page(&cursors(1), diesel::sql_query(text).paged(&mut conn).sorted(&sort), &url) {
                            Ok(found) => url = found.next_link().expect("the walk ended quietly").url(),
                            Err(error) => return error.to_string(),
                        }
                    }
                };
                let by_id = || Sort::<Author, $backend>::for_table(authors::table);
                let name = |text: &str| sql::<diesel::sql_types::Text>(text);
                let joined = "SELECT authors.* FROM authors JOIN books ON books.author_id = authors.id";
                assert!(walk_error(joined, by_id(), "id").contains("the same unique key"));

                let outer = "SELECT authors.* FROM authors LEFT JOIN books ON books.id = authors.id * 4";
                let inexact = Sort::new().unique("id", authors::name, |row: &Author| format!("{}!", row.name));
                let not_nullable = by_id().key("book", name("books.name"), |row| if row.id == 1 { "y" } else { "" }.to_owned());
                assert!(walk_error(outer, not_nullable.nulls_first(), "book").contains("rows would be lost"));
                assert!(walk_error("SELECT * FROM authors", inexact, "id").contains("rows would be lost"));
            }

            #[test] $(#[$ignore])?
            fn an_alias_keeps_its_meaning_on_deep_numbered_pages() {
                let mut conn = connect();
                let text = "SELECT a.id * 100 + b.id AS id, 'x' AS name FROM numbers a, numbers b";
                let sort = Sort::new().unique("id", sql::<Integer>("a.id * 100 + b.id"), |row: &Author| row.id);
                let found = page(&by(60), diesel::sql_query(text).paged(&mut conn).sorted(&sort), "/?page=3").unwrap();
                assert_eq!((found.items()[0].id, found.total()), (301, Some(Total::Exact(3600))));
            }

            #[test] $(#[$ignore])?
            fn a_foreign_token_is_refused_before_any_sql() {
                let mut conn = with_cells("(1, 0, 'a', 0), (2, 0, 'b', 0)");
                let next = ids(&mut conn, &cursors(1), &sort([None; 2]), "/").unwrap().next_link().unwrap().url();
                let as_text = Sort::new().unique("id", sql::<diesel::sql_types::Text>("id"), |cell: &Cell| cell.0.to_string());
                let text_next = ids(&mut conn, &cursors(1), &as_text, "/").unwrap().next_link().unwrap().url();
                let more_keys = sort([None; 2]).key("new", cells::id + 1, |cell| cell.0 + 1);
                assert_eq!(ids(&mut conn, &cursors(1), &more_keys, &next).unwrap().items(), [2]);
                run(&mut conn, "DROP TABLE cells");

                let other_bind = cells::table.filter(cells::id.ge(1)).into_boxed::<$backend>();
                let error = page(&cursors(1), other_bind.paged(&mut conn).sorted(&sort([None; 2])), &next).unwrap_err();
                assert_eq!(error.kind(), ErrorKind::MismatchedCursor);
                for broken in [&next[..next.len() - 2], "/?cursor=anVuayBqdW5rIGp1bms"] {
                    assert_eq!(ids(&mut conn, &cursors(1), &sort([None; 2]), broken).unwrap_err().kind(), ErrorKind::InvalidCursor);
                }
                let as_number = Sort::new().unique("id", sql::<Integer>("id"), |cell: &Cell| cell.0);
                assert_eq!(ids(&mut conn, &cursors(1), &as_number, &text_next).unwrap_err().kind(), ErrorKind::InvalidCursor);
            }

            #[test] $(#[$ignore])?
            fn a_query_with_an_order_of_its_own_takes_no_keys() {
                let (mut conn, sort) = (connect(), Sort::<Author, $backend>::for_table(authors::table));
                let error = page(&cursors(1), diesel::sql_query("SELECT * FROM authors ORDER BY id").paged(&mut conn).sorted(&sort), "/").unwrap_err();
                assert!(error.to_string().contains("both an ORDER BY and sort keys"), "{error}");
            }

            #[test] $(#[$ignore])?
            fn a_query_that_a_condition_would_change_seeks_as_a_subquery() {
                let by_name = sql::<diesel::sql_types::Text>("name");
                let sort = Sort::<Author, $backend>::for_table(authors::table).key("name", by_name, |row| row.name.clone());
                let mut conn = connect();
                for text in [
                    "SELECT id, lower(name) name FROM authors",
                    "SELECT * FROM authors UNION SELECT * FROM authors",
                    "SELECT *, 1 + (count(*) OVER ()) FROM authors",
                ] {
                    let get = |url: &str| page(&cursors(1), diesel::sql_query(text).paged(&mut conn).sorted(&sort), url).unwrap().map(|row| row.id);
                    assert_eq!(both_ways("/?sort=-name", get), [3, 2, 1], "{text}");
                }
            }
        }
    };
}

pub(crate) use tests;
