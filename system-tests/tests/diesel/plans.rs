//! The database's own plans for our statements, on a table with heavy ties.

use diesel::sql_types::{Nullable, Text};

diesel::table! {
    wide (id) {
        id -> Integer,
        tied -> Integer,
        sparse -> Nullable<Integer>,
        filler -> Text,
    }
}

pub type Wide = (i32, i32, Option<i32>, String);

pub const ROWS: u64 = 40_000;

pub fn create_wide(variable: &str) -> String {
    let digits = Vec::from_iter((0..200).map(|digit| format!("({digit})"))).join(", ");
    let analyze = if variable.starts_with('M') {
        "ANALYZE TABLE wide"
    } else {
        "ANALYZE wide"
    };
    format!(
        "CREATE TABLE digits (n INTEGER); INSERT INTO digits VALUES {digits};
         CREATE TABLE wide (id INTEGER PRIMARY KEY, tied INTEGER NOT NULL, sparse INTEGER, filler VARCHAR(99) NOT NULL);
         INSERT INTO wide SELECT a.n * 200 + b.n, b.n % 4, NULLIF(b.n % 5, 0), 'filler' FROM digits a, digits b;
         CREATE INDEX by_tied ON wide (tied, id);
         CREATE INDEX by_tied_mixed ON wide (tied DESC, id);
         CREATE INDEX by_sparse ON wide (sparse, id);
         {analyze};"
    )
}

/// A statement as Diesel logs it, with its binds, which are all integers, written in.
pub fn with_binds(logged: &str) -> String {
    let (sql, binds) = logged.split_once(" -- binds: ").unwrap();
    let binds: Vec<&str> = binds
        .split(|c: char| !c.is_ascii_digit())
        .filter(|bind| !bind.is_empty())
        .collect();
    let sql = sql
        .rsplit_once("FOR */")
        .map_or(sql, |(_, sql)| sql)
        .to_owned();
    let numbered = binds.iter().enumerate().rev().fold(sql, |sql, (at, bind)| {
        sql.replace(&format!("${}", at + 1), bind)
    });
    binds
        .iter()
        .fold(numbered, |sql, bind| sql.replacen('?', bind, 1))
}

#[derive(diesel::QueryableByName)]
pub struct SqliteStep {
    #[diesel(sql_type = Nullable<Text>)]
    pub detail: Option<String>,
}

/// Checks that a plan reads a range of an index, bounded on `id` too if the statement is, and sorts nothing.
pub fn assert_on_index(variable: &str, sql: &str, plan: &str) {
    let bounds_id = sql
        .split("ORDER BY")
        .next()
        .unwrap()
        .split("WHERE")
        .nth(1)
        .is_some_and(|condition| condition.contains("`id`"));
    let has = |text: &str| plan.contains(text);
    let is_good = match variable {
        "" => {
            has("SEARCH")
                && !has("TEMP B-TREE")
                && (!bounds_id || ["id>", "id<"].into_iter().any(has))
        }
        // Near the end of the table, sorting the few rows that are left is the better plan.
        "POSTGRES_URL" if has("Sort  (") => {
            has("Index Cond")
                && plan
                    .split("rows=")
                    .skip(1)
                    .all(|rest| rest.find(' ') < Some(4))
        }
        "POSTGRES_URL" => has("Index Cond") && !has("Sort") && !has("Filter") && !has("Bitmap"),
        _ => {
            [r#""range""#, "index_range_scan"].into_iter().any(has)
                && !has(r#""filesort""#)
                && !has(r#""using_filesort": true"#)
                && !has(r#""sort""#)
        }
    };
    assert!(is_good, "{sql}\n{plan}");
}

macro_rules! tests {
    ($(#[$ignore:meta])? $backend:ty, $variable:literal, $connection:ty) => {
        mod plans {
            use std::sync::mpsc;

            use diesel::connection::{Connection, InstrumentationEvent, SimpleConnection};
            use diesel::dsl::sql;
            use diesel::sql_types::Text;
            use diesel::{ExpressionMethods, QueryDsl, RunQueryDsl};
            use pagerkit::diesel::{PagedDsl, Sort};
            use pagerkit::sort::Seek;
            use pagerkit::{Adapter, Count, Total, Window};

            use super::*;
            use $crate::plans::*;

            fn connect() -> ($connection, mpsc::Receiver<String>) {
                let mut conn = <$connection>::establish(&$crate::connection::url($variable)).unwrap();
                conn.batch_execute(&($crate::schema::own_space($variable) + &create_wide($variable))).unwrap();
                let (log, logged) = mpsc::channel();
                conn.set_instrumentation(move |event: InstrumentationEvent<'_>| {
                    if let InstrumentationEvent::StartQuery { query, .. } = event {
                        let _ = log.send(query.to_string());
                    }
                });
                (conn, logged)
            }

            fn sort(nulls_last: bool) -> Sort<Wide, $backend> {
                let sort = Sort::new().unique("id", wide::id, |row: &Wide| row.0).key("tied", wide::tied, |row| row.1);
                let sort = sort.key("sparse", wide::sparse, |row| row.2);
                if nulls_last { sort.nulls_last() } else { sort }
            }

            fn explain(conn: &mut $connection, statement: &str) -> String {
                let lines = match $variable {
                    "" => {
                        let steps = diesel::sql_query(format!("EXPLAIN QUERY PLAN {statement}")).load::<SqliteStep>(conn);
                        steps.unwrap().into_iter().filter_map(|step| step.detail).collect()
                    }
                    "POSTGRES_URL" => sql::<Text>(&format!("EXPLAIN {statement}")).load::<String>(conn).unwrap(),
                    _ => sql::<Text>(&format!("EXPLAIN FORMAT=JSON {statement}")).load::<String>(conn).unwrap(),
                };
                lines.join("\n")
            }

            #[test] $(#[$ignore])?
            fn every_shape_of_seek_is_a_range_on_an_index() {
                let (mut conn, logged) = connect();
                for (order, nulls_last) in [("id", false), ("tied", false), ("-tied,id", false), ("sparse", false), ("-sparse", false), ("sparse", true)] {
                    // MySQL sorts when it reads keys of mixed directions backwards.
                    let directions = if ($variable, order) == ("MYSQL_URL", "-tied,id") { 1 } else { 2 };
                    // Inside a group of ties, at its end, and on either side of where the NULLs start.
                    for offset in [3000, 7990, 8010, 9990, 31_990, 35_000] {
                        let mut source = wide::table.paged(&mut conn).sorted(&sort(nulls_last));
                        let order = source.choose_order(Some(order)).unwrap().unwrap();
                        let key = source.seek(&Seek::new(&order, None, Window::new(offset, 1))).unwrap().into_items().remove(0).1;
                        logged.try_iter().for_each(drop);
                        let seek = Seek::new(&order, Some(key), Window::new(0, 26));
                        for seek in &[seek.clone(), seek.reversed()][..directions] {
                            assert_eq!(source.seek(seek).unwrap().into_items().len(), 26);
                        }
                        let statements = Vec::from_iter(logged.try_iter().map(|logged| with_binds(&logged)));
                        assert!((1..=6).contains(&statements.len()));
                        for statement in statements {
                            assert_on_index($variable, &statement, &explain(&mut conn, &statement));
                        }
                    }
                }
            }

            #[test] $(#[$ignore])?
            fn counts_are_capped_or_estimated_and_exact_when_small() {
                let (mut conn, _) = connect();
                let mut total = |below: i32, count: Count| {
                    let query = wide::table.filter(wide::id.lt(below)).order(wide::tied);
                    query.paged::<Wide, _>(&mut conn).total_for(count).unwrap().unwrap()
                };
                assert_eq!(total(101, Count::Capped(100)), Total::AtLeast(100));
                assert_eq!(total(100, Count::Capped(100)), Total::Exact(100));
                assert_eq!(total(77, Count::Estimated), Total::Exact(77));
                match total(i32::MAX, Count::Estimated) {
                    Total::Estimated(guess) => assert!($variable != "" && (ROWS / 3..ROWS * 3).contains(&guess), "{guess}"),
                    total => assert_eq!(($variable, total), ("", Total::Exact(ROWS))),
                }
            }
        }
    };
}

pub(crate) use tests;
