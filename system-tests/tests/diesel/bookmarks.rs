//! Bookmarks, the far end and the building of landmarks, for each backend and kind of connection.

macro_rules! tests {
    ($(#[$ignore:meta])? $backend:ty, $variable:literal, $connection:ty) => {
        mod bookmarks {
            use pagerkit::cache::{Cache, Landmarks};
            use pagerkit::diesel::Sort;
            use pagerkit::testing::{Call, Recording};
            use pagerkit_system_tests::{Written, bookmarks, under_writes};

            use super::*;
            use $crate::cursors::{Cell, cells, create_cells};

            /// Its words tie under the column's collation.
            fn row(id: i32) -> String {
                let rank = if id % 5 == 0 { "NULL".to_owned() } else { (id % 3).to_string() };
                format!("({id}, {rank}, '{}', {})", ["a", "A", "b"][id as usize % 3], id % 7)
            }

            fn with_cells(total: i32) -> $connection {
                let mut conn = connect();
                run(&mut conn, &create_cells($variable, &Vec::from_iter((0..total).map(row)).join(", ")));
                conn
            }

            fn sort() -> Sort<Cell, $backend> {
                Sort::<Cell, $backend>::new()
                    .key("rank", cells::rank, |cell| cell.1)
                    .key("last", cells::rank, |cell| cell.1)
                    .nulls_last()
                    .key("word", cells::word, |cell| cell.2.clone())
                    .key("score", cells::score, |cell| cell.3)
                    .unique("id", cells::id, |cell| cell.0)
            }

            fn get(conn: &mut $connection, pager: &Pager, is_filtered: bool, url: &str) -> (Vec<i32>, Vec<Call>) {
                let all = cells::table.into_boxed();
                let query = if is_filtered { all.filter(cells::score.ge(1.0)) } else { all };
                let mut source = Recording::new(query.paged(conn).sorted(&sort()));
                let found = page(pager, &mut source, url).unwrap().map(|cell| cell.0);
                (found.into_items(), source.calls().to_vec())
            }

            struct Table($connection);

            impl Written for Table {
                fn page(&mut self, url: &str) -> Page<i32> {
                    page(&bookmarks(4), cells::table.paged(&mut self.0).sorted(&sort()), url).unwrap().map(|cell| cell.0)
                }

                fn insert(&mut self, id: i32) {
                    run(&mut self.0, &format!("INSERT INTO cells VALUES {}", row(id)));
                }

                fn delete(&mut self, id: i32) {
                    run(&mut self.0, &format!("DELETE FROM cells WHERE id = {id}"));
                }
            }

            #[test] $(#[$ignore])?
            fn next_and_prev_lose_and_repeat_nothing_under_writes() {
                let table = &mut Table(with_cells(0));
                for order in ["id", "-last", "word,-score"] {
                    under_writes(&format!("/?sort={order}"), table);
                }
            }

            #[test] $(#[$ignore])?
            fn the_far_end_and_landmarks_from_few_statements_give_the_rows_of_offsets() {
                let conn = &mut with_cells(1500);
                let marked = Pager::builder().per_page(20).bookmarks(true).with(Landmarks::new().every(9));
                let marked = marked.with(Cache::new().scope("test")).build().unwrap();
                for order in ["id", "-id", "rank", "-last", "word", "score,-id", "-rank,score", "score,last"] {
                    for is_filtered in [false, true] {
                        let (all, _) = get(conn, &by(2000), is_filtered, &format!("/?sort={order}"));
                        let mut calls = |pager: &Pager, number: usize| {
                            let (ids, calls) = get(conn, pager, is_filtered, &format!("/?sort={order}&page={number}"));
                            assert_eq!(ids, all.chunks(20).nth(number - 1).unwrap(), "{order}, page {number}");
                            calls
                        };
                        assert!(matches!(calls(&by(20), 60)[..], [Call::Seek(_), Call::Count(_), Call::Seek(_), Call::Seek(_)]));
                        calls(&marked, 30);
                        // Of these, 16 check samples. One seek for each landmark would be over 140.
                        let build = calls(&marked, 30).len();
                        let hops_singly = $variable == "" && order == "score,last";
                        assert!(build > 16 && (build < 40 || hops_singly), "{order}: {build} calls");
                        for number in (2..65).step_by(4) {
                            let is_short = |call: &Call| !matches!(call, Call::Seek(window) if window.offset() > 9);
                            assert!(calls(&marked, number).iter().all(is_short));
                        }
                    }
                }
            }

            #[test] $(#[$ignore])?
            fn a_count_query_of_the_users_own_places_no_page() {
                let conn = &mut with_cells(1500);
                let roughly = cells::table.filter(cells::id.lt(1490)).count();
                let source = cells::table.paged(conn).sorted(&sort()).count_with(roughly);
                assert_eq!(page(&by(20), source, "/?page=70").unwrap().items()[0].0, 1380);
            }

            #[test] $(#[$ignore])?
            fn a_jump_from_a_key_that_is_read_inexactly_lands_right() {
                let conn = &mut with_cells(1500);
                let sort = Sort::new().key("score", cells::score, |cell: &Cell| cell.3 + 0.01).unique("id", cells::id, |cell| cell.0);
                let mut get = |pager: &Pager, url: &str| page(pager, cells::table.paged(&mut *conn).sorted(&sort), url).unwrap();
                let from = get(&bookmarks(20), "/?sort=score&page=30");
                for number in [20, 28, 32, 40] {
                    let expected = get(&by(20), &format!("/?sort=score&page={number}"));
                    assert_eq!(get(&bookmarks(20), &from.link(number).url()).items(), expected.items());
                }
            }
        }
    };
}

pub(crate) use tests;
