//! All that runs on a Diesel connection: pagerkit, the hand-written seek and the window recipe.

use std::time::Instant;

use anyhow::Context;
use diesel::connection::SimpleConnection;
use diesel::mariadb::{Mariadb, MariadbConnection};
use diesel::pg::Pg;
use diesel::prelude::*;
use diesel::sql_types::BigInt;
use diesel::sqlite::Sqlite;
use pagerkit::cache::{Cache, Landmarks, MemoryStore};
use pagerkit::diesel::{PagedDsl, Sort};
use pagerkit::testing::Recording;
use pagerkit::{Page, Pager, PagingKind, Request};

use crate::case::{Case, Expected, Method, PER_PAGE};
use crate::hand::Sql;
use crate::table::{COLUMNS, Database, Item, items};

pub trait Ours: Send {
    fn execute(&mut self, sql: &str) -> anyhow::Result<()>;
    fn page(&mut self, pager: &Pager, case: Case, request: Request) -> anyhow::Result<Page<Item>>;
    fn warm(&mut self, pager: &Pager, case: Case, request: Request) -> anyhow::Result<()>;
    fn counts_for_first_page(&mut self, pager: &Pager) -> anyhow::Result<usize>;
    /// The page beyond a row, by hand.
    fn seek(
        &mut self,
        case: Case,
        from: Option<&Item>,
        is_backward: bool,
    ) -> anyhow::Result<Vec<Item>>;
    /// The time of the request that builds the index, and the bytes that it adds to the cache.
    fn build_landmarks(&mut self, case: Case) -> anyhow::Result<(f64, u64)>;
    fn expected(&mut self, case: Case, pages: &[u64]) -> anyhow::Result<Vec<Expected>>;
    fn serve(&mut self, method: Method, case: Case, page: &Expected) -> anyhow::Result<Vec<Item>>;
}

struct On<Conn: Connection> {
    database: Database,
    conn: Conn,
    by_code: Sort<Item, Conn::Backend>,
    by_id: Sort<Item, Conn::Backend>,
    plain: Pager,
    marked: Pager,
    by_cursor: Pager,
}

pub fn connect(database: Database, url: &str) -> anyhow::Result<Box<dyn Ours>> {
    macro_rules! on {
        ($conn:ty, $backend:ty) => {
            Box::new(On {
                database,
                conn: <$conn>::establish(url)?,
                by_code: Sort::<Item, $backend>::new()
                    .unique("code", items::code, |item| item.code),
                by_id: Sort::<Item, $backend>::new()
                    .key("grade", items::grade, |item| item.grade)
                    .unique("id", items::id, |item| item.id),
                plain: Pager::default(),
                marked: Pager::default(),
                by_cursor: Pager::builder().paging(PagingKind::Cursor).build()?,
            })
        };
    }
    Ok(match database {
        Database::Sqlite => on!(SqliteConnection, Sqlite),
        Database::Postgres => on!(PgConnection, Pg),
        Database::Mariadb => on!(MariadbConnection, Mariadb),
    })
}

fn numbered(case: Case, number: u64) -> String {
    format!("/items?sort={}&page={number}", case.key)
}

/// A filtered query has a type of its own.
macro_rules! with_source {
    ($on:ident, $case:ident, |$source:ident| $call:expr) => {{
        let sort = if $case.key == "code" {
            &$on.by_code
        } else {
            &$on.by_id
        };
        if $case.is_filtered {
            let $source = items::table
                .filter(items::kind.eq(1))
                .paged(&mut $on.conn)
                .sorted(sort);
            $call
        } else {
            let $source = items::table.paged(&mut $on.conn).sorted(sort);
            $call
        }
    }};
}

macro_rules! ours {
    ($($conn:ty),*) => {$(
        impl On<$conn> {
            /// All that a handler does: read the URL, fetch, count, and write the next link.
            fn handle(&mut self, pager: &Pager, case: Case, request: impl Into<Request>) -> anyhow::Result<Page<Item>> {
                let page = self.page(pager, case, request.into())?;
                std::hint::black_box(page.next_link().map(|link| link.url()));
                Ok(page)
            }
        }

        impl Ours for On<$conn> {
            fn execute(&mut self, sql: &str) -> anyhow::Result<()> {
                Ok(self.conn.batch_execute(sql)?)
            }

            fn page(&mut self, pager: &Pager, case: Case, request: Request) -> anyhow::Result<Page<Item>> {
                Ok(with_source!(self, case, |source| pager.paginate(source, request))?)
            }

            fn warm(&mut self, pager: &Pager, case: Case, request: Request) -> anyhow::Result<()> {
                Ok(with_source!(self, case, |source| pager.warm(source, request))?)
            }

            fn counts_for_first_page(&mut self, pager: &Pager) -> anyhow::Result<usize> {
                let mut source = Recording::new(items::table.paged(&mut self.conn).sorted(&self.by_code));
                pager.paginate(&mut source, 1)?;
                Ok(source.counts())
            }

            fn seek(&mut self, case: Case, from: Option<&Item>, is_backward: bool) -> anyhow::Result<Vec<Item>> {
                let seek = Sql::<items::SqlType>::seek(self.database, case, from, is_backward);
                let mut rows: Vec<Item> = seek.load(&mut self.conn)?;
                rows.truncate(PER_PAGE as usize);
                if is_backward {
                    rows.reverse();
                }
                Ok(rows)
            }

            fn build_landmarks(&mut self, case: Case) -> anyhow::Result<(f64, u64)> {
                let (mut builds, url) = (Vec::new(), numbered(case, case.middle_page()));
                for _ in 0..if case.is_filtered { 1 } else { 3 } {
                    let store = MemoryStore::new(1 << 30);
                    let cache = Cache::in_store(store.clone()).scope("benchmark").max_age(std::time::Duration::MAX);
                    let pager = Pager::builder().with(Landmarks::new()).with(cache).build()?;
                    self.handle(&pager, case, &url)?;
                    let (started, bytes) = (Instant::now(), store.bytes());
                    self.handle(&pager, case, &url)?;
                    builds.push((started.elapsed(), store.bytes() - bytes));
                    self.marked = pager;
                }
                builds.sort();
                let (time, bytes) = builds[builds.len() / 2];
                Ok((time.as_secs_f64() * 1000.0, bytes))
            }

            fn expected(&mut self, case: Case, pages: &[u64]) -> anyhow::Result<Vec<Expected>> {
                let offset = (pages[0] - 1) * PER_PAGE;
                let (lead, len) = (offset.min(1), pages.len() as u64 * PER_PAGE);
                let text = format!("SELECT {COLUMNS} FROM items {} ORDER BY {} LIMIT {} OFFSET {}", case.condition(), case.order_by(), len + lead, offset - lead);
                let rows: Vec<Item> = Sql::<items::SqlType>::new(text, vec![]).load(&mut self.conn)?;
                let (pager, mut expected) = (self.by_cursor.clone(), Vec::new());
                let mut url = Some(format!("/items?sort={}", case.key));
                if offset > 0 {
                    // Read up to the row before the first page, for its token.
                    let request = Request::from(url.context("no page")?).per_page(offset);
                    url = self.handle(&pager, case, request)?.next_link().map(|link| link.url());
                }
                for (number, start) in pages.iter().zip((lead as usize..).step_by(PER_PAGE as usize)) {
                    let cursor_url = url.context("no page")?;
                    url = self.handle(&pager, case, &cursor_url)?.next_link().map(|link| link.url());
                    expected.push(Expected {
                        number: *number,
                        ids: rows[start..][..PER_PAGE as usize].iter().map(|row| row.id).collect(),
                        before: start.checked_sub(1).map(|before| rows[before].clone()),
                        cursor_url,
                    });
                }
                Ok(expected)
            }

            fn serve(&mut self, method: Method, case: Case, page: &Expected) -> anyhow::Result<Vec<Item>> {
                let (pager, url) = match method {
                    Method::CountOver => {
                        let text = format!(
                            "SELECT *, COUNT(*) OVER () FROM (SELECT {COLUMNS} FROM items {}) t ORDER BY {} LIMIT ? OFFSET ?",
                            case.condition(),
                            case.order_by(),
                        );
                        let binds = vec![PER_PAGE as i64, ((page.number - 1) * PER_PAGE) as i64];
                        let rows: Vec<(Item, i64)> = Sql::<(items::SqlType, BigInt)>::new(text, binds).load(&mut self.conn)?;
                        return Ok(rows.into_iter().map(|(item, _)| item).collect());
                    }
                    Method::HandSeek => return self.seek(case, page.before.as_ref(), false),
                    Method::Cursor => (self.by_cursor.clone(), page.cursor_url.clone()),
                    Method::Landmarks => (self.marked.clone(), numbered(case, page.number)),
                    _ => (self.plain.clone(), numbered(case, page.number)),
                };
                Ok(self.handle(&pager, case, url)?.into_items())
            }
        }
    )*};
}

ours!(SqliteConnection, PgConnection, MariadbConnection);
