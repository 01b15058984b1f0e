macro_rules! suite {
    ($(#[$ignore:meta])? $name:ident, $backend:ty, $variable:literal, $sync:ty, $asynchronous:ty) => {
        mod $name {
            use super::*;

            $crate::key_types::tests!($(#[$ignore])? $backend, $variable, $sync);
            $crate::plans::tests!($(#[$ignore])? $backend, $variable, $sync);
            $crate::suite::tests!($(#[$ignore])? sync, sync_calls, $backend, $variable, $sync);
            $crate::suite::tests!(
                $(#[$ignore])? asynchronous, async_calls, $backend, $variable, $asynchronous
            );
        }
    };
}

macro_rules! tests {
    ($(#[$ignore:meta])? $name:ident, $calls:ident, $backend:ty, $variable:literal, $connection:ty) => {
        mod $name {
            use std::error::Error as _;

            use diesel::dsl::{count_star, sql};
            use diesel::prelude::{BelongingToDsl, CombineDsl, GroupedBy, QueryDsl, SelectableHelper};
            use diesel::query_dsl::positional_order_dsl::PositionalOrderDsl;
            use diesel::sql_types::{BigInt, Integer};
            use diesel::{ExpressionMethods, IntoSql, TextExpressionMethods};
            use pagerkit::diesel::PagedDsl;
            use pagerkit::strategy::LastPageMerged;
            use pagerkit::{Count, ErrorKind, Page, Pager, Result, Total};
            use proptest::prelude::{ProptestConfig, proptest};
            use proptest::test_runner::RngSeed;

            use super::*;
            use $crate::schema::*;

            $crate::connection::$calls!($connection, $variable);

            $crate::cursors::tests!($(#[$ignore])? $backend, $variable, $connection);
            $crate::bookmarks::tests!($(#[$ignore])? $backend, $variable, $connection);
            $crate::landmarks::tests!($(#[$ignore])? $backend, $variable, $connection);

            fn by(per_page: u64) -> Pager {
                Pager::new(per_page).unwrap()
            }

            #[test] $(#[$ignore])?
            fn pages_laid_end_to_end_are_the_query() {
                let conn = std::cell::RefCell::new(connect());
                let config = ProptestConfig {
                    rng_seed: RngSeed::Fixed(2),
                    failure_persistence: None,
                    ..ProptestConfig::with_cases(48)
                };
                proptest!(config, |(total in 0..=NUMBERS, per_page in 1..12_u64, merge in 0..4, count in 0..4_usize)| {
                    let count = [Count::Exact, Count::None, Count::Estimated, Count::Capped(5)][count];
                    let mut pager = Pager::builder().per_page(per_page).count(count);
                    if merge > 0 {
                        pager = pager.strategy(LastPageMerged::new(merge).unwrap());
                    }
                    let (pager, mut conn) = (pager.build().unwrap(), conn.borrow_mut());
                    let (mut seen, mut next) = (Vec::<i32>::new(), Some("/".to_owned()));
                    while let Some(url) = next {
                        let query = numbers::table.select(numbers::id).filter(numbers::id.le(total));
                        let found = page(&pager, query.order(numbers::id).paged(&mut *conn), &url).unwrap();
                        match (count, found.is_last()) {
                            (Count::None, false) => assert_eq!(found.total(), None),
                            (Count::Capped(5), false) if total > 5 => {
                                assert!(matches!(found.total(), Some(Total::AtLeast(5..))));
                            }
                            _ => assert_eq!(found.total(), Some(Total::Exact(total as u64))),
                        }
                        next = found.next_link().map(|link| link.url());
                        seen.extend::<Page<i32>>(found);
                    }
                    assert_eq!(seen, Vec::from_iter(1..=total));
                });
            }

            #[test] $(#[$ignore])?
            fn it_conforms() {
                let query = numbers::table.select(numbers::id).order(numbers::id);
                check(|conn| query.paged(Box::new(conn)), &Vec::from_iter(1..=NUMBERS));

                let sort = pagerkit::diesel::Sort::new()
                    .key("late", numbers::id.gt(20), |id: &i32| *id > 20)
                    .unique("id", numbers::id, |id| *id)
                    .default_order("-late,id");
                let query = numbers::table.select(numbers::id);
                check(|conn| query.paged(Box::new(conn)).sorted(&sort), &Vec::from_iter((21..=NUMBERS).chain(1..=20)));
            }

            #[test] $(#[$ignore])?
            fn groups_are_counted_not_rows() {
                let query = things::table.group_by(things::colour).select((things::colour, count_star()));
                let found: Page<(String, i64)> =
                    page(&by(2), query.order(things::colour).paged(&mut connect()), "/").unwrap();
                assert_eq!(found.items(), [("a".into(), 4), ("b".into(), 1)]);
                assert_eq!(found.total(), Some(Total::Exact(3)));
            }

            #[test] $(#[$ignore])?
            fn distinct_counts_null_as_a_value() {
                let query = things::table.select(things::city).distinct().order(things::city);
                let found: Page<Option<String>> = page(&by(1), query.paged(&mut connect()), "/").unwrap();
                assert_eq!(found.total(), Some(Total::Exact(3)));
            }

            #[test] $(#[$ignore])?
            fn a_join_with_repeated_column_names_counts_its_rows() {
                let query = authors::table.inner_join(books::table).order(books::id.desc());
                let found: Page<(Author, Book)> =
                    page(&by(2), query.paged(&mut connect()), "/?page=2").unwrap();
                assert_eq!(found.total(), Some(Total::Exact(5)));
                assert_eq!(found.map(|(_, book)| book.name).items(), ["x", "w"]);
            }

            #[test] $(#[$ignore])?
            fn paging_parents_and_loading_children_counts_the_parents() {
                let mut conn = connect();
                let query = authors::table.select(Author::as_select()).order(authors::id);
                let found: Page<Author> = page(&by(2), query.paged(&mut conn), "/").unwrap();
                let found = found.try_transform(|authors| {
                    let books = wait(Book::belonging_to(&authors).load::<Book>(&mut conn))?;
                    diesel::QueryResult::Ok(books.grouped_by(&authors))
                }).unwrap();
                assert_eq!(found.total(), Some(Total::Exact(3)));
                assert_eq!(found.map(|books| books.len()).items(), [3, 1]);
            }

            #[test] $(#[$ignore])?
            fn boxed_queries_may_borrow_their_binds() {
                let (mut conn, pattern) = (connect(), String::from("%"));
                let base = things::table.select(things::id).filter(things::colour.like(&pattern));
                let boxed = base.into_boxed::<$backend>().filter(things::id.gt(1)).order(things::id);
                let found: Page<i32> = page(&by(2), boxed.paged(&mut conn), "/").unwrap();
                assert_eq!((found.items(), found.total()), (&[2, 3][..], Some(Total::Exact(5))));

                let cloneable = base.into_boxed_clone::<$backend>().order(things::id);
                let found: Page<i32> = page(&by(2), cloneable.paged(&mut conn), "/").unwrap();
                assert_eq!(found.total(), Some(Total::Exact(6)));
            }

            #[test] $(#[$ignore])?
            fn binds_in_the_order_and_hostile_bind_values_are_counted_past() {
                let hostile = "') -- binds: [ order by limit 1; /*";
                let query = things::table.select(things::id).filter(things::colour.ne(hostile));
                let query = query.order((things::colour.eq("c").desc(), things::id));
                let found: Page<i32> = page(&by(2), query.paged(&mut connect()), "/").unwrap();
                assert_eq!((found.items(), found.total()), (&[6, 1][..], Some(Total::Exact(6))));
            }

            #[test] $(#[$ignore])?
            fn a_union_is_paged_as_a_whole() {
                let query = authors::table.select(authors::id).union_all(books::table.select(books::id));
                let query = query.positional_order_by(1);
                let found: Page<i32> = page(&by(3), query.paged(&mut connect()), "/?page=2").unwrap();
                assert_eq!((found.items(), found.total()), (&[2, 3, 3][..], Some(Total::Exact(8))));
            }

            #[test] $(#[$ignore])?
            fn raw_sql_may_end_in_a_comment() {
                let query = diesel::sql_query("SELECT * FROM authors -- all\nORDER BY id -- limit 1");
                let found: Page<Author> = page(&by(1), query.paged(&mut connect()), "/?page=2").unwrap();
                assert_eq!((found.items()[0].id, found.total()), (2, Some(Total::Exact(3))));
            }

            #[test] $(#[$ignore])?
            fn the_users_own_count_replaces_ours() {
                let mut conn = connect();
                let query = numbers::table.select(numbers::id).order(numbers::id);
                let source = query.paged(&mut conn).count_with(diesel::select(777_i64.into_sql::<BigInt>()));
                let found: Page<i32> = page(&by(2), source, "/").unwrap();
                assert_eq!(found.total(), Some(Total::Exact(777)));

                let by_group = things::table.group_by(things::colour).select(count_star());
                let source = query.paged::<i32, _>(&mut conn).count_with(by_group);
                let error = page(&by(2), source, "/").unwrap_err();
                assert!(error.to_string().ends_with("gave 3 rows, not one"), "{error}");
            }

            #[test] $(#[$ignore])?
            fn a_query_that_cannot_be_paged_safely_is_refused() {
                let mut conn = connect();
                let ids = || numbers::table.select(numbers::id).into_boxed::<$backend>();
                let cases = [
                    (ids().order(numbers::id).limit(7), "LIMIT or OFFSET of its own"),
                    (ids().order(numbers::id).offset(7), "LIMIT or OFFSET of its own"),
                    (ids(), "no ORDER BY"),
                    (ids().order(sql::<Integer>("id FOR UPDATE")), "locks rows"),
                    (ids().order(sql::<Integer>("id;")), "semicolon"),
                ];
                for (query, reason) in cases {
                    let error = page(&by(5), query.paged::<i32, _>(&mut conn), "/").unwrap_err();
                    assert!(error.to_string().contains(reason), "{error}");
                }
            }

            #[test] $(#[$ignore])?
            fn max_items_pages_within_a_limit() {
                let pager = Pager::builder().per_page(5).max_items(7).build().unwrap();
                let query = numbers::table.select(numbers::id).order(numbers::id);
                let found: Page<i32> = page(&pager, query.paged(&mut connect()), "/?page=2").unwrap();
                assert_eq!((found.items(), found.has_next()), (&[6, 7][..], false));
            }

            #[test] $(#[$ignore])?
            fn huge_pages_are_past_the_end() {
                let mut conn = connect();
                let numbers = ["42949674", "92233720368547759", "9223372036854775807", "18446744073709551616"];
                for number in numbers {
                    let source = authors::table.order(authors::id).paged::<Author, _>(&mut conn);
                    let found = page(&by(100), source, &format!("/?page={number}")).unwrap();
                    assert!(found.is_out_of_bounds() && found.is_empty(), "{number}");
                    assert_eq!(found.total(), Some(Total::Exact(3)));
                }
            }

            #[test] $(#[$ignore])?
            fn the_databases_error_is_the_source() {
                let query = diesel::sql_query("SELECT * FROM missing ORDER BY id");
                let error = page(&by(1), query.paged::<Author, _>(&mut connect()), "/").unwrap_err();
                assert_eq!(error.kind(), ErrorKind::Adapter);
                assert!(error.source().unwrap().is::<diesel::result::Error>());
            }
        }
    };
}

pub(crate) use {suite, tests};
