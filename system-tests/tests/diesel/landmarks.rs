//! Landmarks, for each backend and kind of connection.

macro_rules! tests {
    ($(#[$ignore:meta])? $backend:ty, $variable:literal, $connection:ty) => {
        mod landmarks {
            use pagerkit::cache::{Cache, Landmarks};
            use pagerkit::diesel::Sort;

            use super::*;
            use $crate::cursors::{Cell, cells, create_cells};

            const PER_PAGE: usize = 230;

            fn with_cells() -> $connection {
                let rank = |id: i32| if id % 5 == 0 { "NULL".to_owned() } else { (id % 3).to_string() };
                let rows = (0..3100).map(|id| format!("({}, {}, 'w', {})", id * 2, rank(id), id % 7));
                let mut conn = connect();
                run(&mut conn, &create_cells($variable, &Vec::from_iter(rows).join(", ")));
                conn
            }

            /// Far enough apart for some skips to be deferred joins.
            fn marked() -> Pager {
                let builder = Pager::builder().per_page(PER_PAGE as u64).with(Landmarks::new().every(130));
                builder.with(Cache::new().scope("test")).build().unwrap()
            }

            fn get(conn: &mut $connection, pager: &Pager, least_score: f64, url: &str) -> Page<i32> {
                let sort = Sort::<Cell, $backend>::new()
                    .key("rank", cells::rank, |cell| cell.1)
                    .nulls_last()
                    .key("score", cells::score, |cell| cell.3)
                    .unique("id", cells::id, |cell| cell.0);
                let query = cells::table.filter(cells::score.ge(least_score));
                page(pager, query.paged(conn).sorted(&sort), url).unwrap().map(|cell| cell.0)
            }

            fn warm(conn: &mut $connection, pager: &Pager, least_score: f64, order: &str) {
                for _ in 0..2 {
                    get(conn, pager, least_score, &format!("/?sort={order}&page=13"));
                }
            }

            fn walk(conn: &mut $connection, pager: &Pager, least_score: f64, order: &str) -> Vec<Page<i32>> {
                let mut pages = vec![get(conn, pager, least_score, &format!("/?sort={order}"))];
                while let Some(next) = pages.last().unwrap().next_link().map(|link| link.url()) {
                    pages.push(get(conn, pager, least_score, &next));
                }
                pages
            }

            fn ids(pages: &[Page<i32>]) -> Vec<&[i32]> {
                pages.iter().map(Page::items).collect()
            }

            #[test] $(#[$ignore])?
            fn landmark_pages_equal_offset_pages_and_two_filters_share_nothing() {
                let (conn, pager) = (&mut with_cells(), marked());
                for order in ["id", "rank", "-rank,score", "score,-id"] {
                    for (least_score, total) in [(0.0, 3100), (1.0, 2657)] {
                        warm(conn, &pager, least_score, order);
                        let pages = walk(conn, &pager, least_score, order);
                        assert_eq!(ids(&pages), ids(&walk(conn, &by(PER_PAGE as u64), least_score, order)));
                        // Only a last page that was reached from a landmark has an estimated total.
                        assert_eq!(pages.last().unwrap().total(), Some(Total::Estimated(total)), "{order}");
                    }
                }
            }

            #[test] $(#[$ignore])?
            fn a_walk_over_a_stale_index_gives_each_row_once() {
                let changes = [
                    "DELETE FROM cells WHERE id = 6",
                    "INSERT INTO cells VALUES (3001, 1, 'w', 0)",
                    "INSERT INTO cells VALUES (9001, NULL, 'w', 0)",
                    "DELETE FROM cells WHERE id BETWEEN 1000 AND 2000",
                ];
                let conn = &mut with_cells();
                for change in changes {
                    let pager = marked();
                    warm(conn, &pager, 0.0, "rank");
                    run(conn, change);
                    let pages = walk(conn, &pager, 0.0, "rank");
                    assert_eq!(ids(&pages), ids(&walk(conn, &by(PER_PAGE as u64), 0.0, "rank")), "{change}");
                }
            }

            #[test] $(#[$ignore])?
            fn a_long_deferred_skip_gives_the_rows_of_a_true_offset() {
                let conn = &mut with_cells();
                let rows = (3100..4500).map(|id| format!("({}, 9, 'w', 1)", id * 2));
                run(conn, &format!("INSERT INTO cells VALUES {}", Vec::from_iter(rows).join(", ")));
                let pager = by(PER_PAGE as u64);
                let expected: Vec<i32> = (4140..4370).map(|id| id * 2).collect();
                assert_eq!(get(conn, &pager, 0.0, "/?sort=id&page=19").items(), expected);
                let expected: Vec<i32> = (0..130).rev().map(|id| id * 2).collect();
                assert_eq!(get(conn, &pager, 0.0, "/?sort=-id&page=20").items(), expected);
            }

            #[test] $(#[$ignore])?
            fn a_key_that_is_read_inexactly_gets_no_index() {
                let (conn, pager) = (&mut with_cells(), marked());
                let sort = Sort::new().key("score", cells::score, |cell: &Cell| cell.3 + 0.01).unique("id", cells::id, |cell| cell.0);
                let mut last = |pager: &Pager| page(pager, cells::table.paged(&mut *conn).sorted(&sort), "/?sort=score&page=14").unwrap().into_items();
                let expected = last(&by(PER_PAGE as u64));
                assert!((0..3).all(|_| last(&pager) == expected));
            }
        }
    };
}

pub(crate) use tests;
