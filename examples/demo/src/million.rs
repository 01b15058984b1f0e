//! A million generated rows, paged by bookmarks or by offsets, with a writer to test them.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use askama::Template;
use axum::Form;
use axum::extract::Query;
use axum::http::Uri;
use axum::response::Redirect;
use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::sqlite::Sqlite;
use pagerkit::axum::{Error, Paged, PagedHtml, Paging};
use pagerkit::diesel::{PagedDsl, Sort};
use pagerkit::{Page, html};
use serde::Deserialize;

table! {
    parcels (id) {
        id -> Integer,
        tracking -> Text,
        grams -> Integer,
    }
}

const GENERATE: &str = "
    CREATE TABLE parcels (id INTEGER PRIMARY KEY, tracking TEXT NOT NULL, grams INTEGER NOT NULL);
    WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers LIMIT 1000000)
    INSERT INTO parcels SELECT n, 'PK' || (1000000 + n * 618041 % 1000003), 50 + n * 7919 % 20000 FROM numbers;
    CREATE INDEX parcels_by_tracking ON parcels (tracking);
";

/// The codes stay consecutive, so a reader can see whether a page follows on from the last.
const WRITE: &str = "
    INSERT INTO parcels (tracking, grams)
    SELECT printf('PK%07d', substr(min(tracking), 3) - 1), 50 + abs(random()) % 20000 FROM parcels;
    DELETE FROM parcels WHERE tracking = (SELECT max(tracking) FROM parcels);
";

const BETWEEN_WRITES: Duration = Duration::from_millis(20);

/// A writer that is left on stops by itself.
const LONGEST_WRITING: Duration = Duration::from_secs(300);

/// Filled on the first visit, so that the demo starts at once.
static DATABASE: Mutex<Option<SqliteConnection>> = Mutex::new(None);

/// When the writer was started, while it runs.
static WRITER: Mutex<Option<Instant>> = Mutex::new(None);

#[derive(Debug, Queryable)]
struct Parcel {
    id: i32,
    tracking: String,
    grams: i32,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Method {
    #[default]
    #[serde(alias = "landmarks")]
    Bookmarks,
    Offset,
}

#[derive(Deserialize)]
pub struct Choice {
    #[serde(default)]
    by: Method,
}

#[derive(Deserialize)]
pub struct Switch {
    write: bool,
}

#[derive(Template)]
#[template(path = "million.html")]
struct View<'a> {
    page: &'a Page<Parcel>,
    by_bookmarks: bool,
    is_writing: bool,
    milliseconds: f64,
}

pub async fn page(Query(Choice { by }): Query<Choice>, paging: Paging) -> Result<PagedHtml, Error> {
    let (page, milliseconds) = tokio::task::spawn_blocking(move || timed(paging, by)).await??;
    let page = &Paged::from(page);
    let view = View {
        page,
        by_bookmarks: by == Method::Bookmarks,
        is_writing: WRITER.lock().is_ok_and(|started| started.is_some()),
        milliseconds,
    };
    Ok(page.html(view.render()?))
}

/// Starts or stops the writer, and goes back to the same page.
pub async fn switch(uri: Uri, Form(Switch { write }): Form<Switch>) -> Result<Redirect, Error> {
    let started = write.then(Instant::now);
    *WRITER.lock().map_err(|_| "the writer panicked")? = started;
    if let Some(started) = started {
        std::thread::spawn(move || write_until_stopped(started));
    }
    Ok(Redirect::to(&format!(
        "/million?{}",
        uri.query().unwrap_or_default()
    )))
}

fn write_until_stopped(started: Instant) -> Option<()> {
    while *WRITER.lock().ok()? == Some(started) {
        let written = DATABASE
            .lock()
            .ok()?
            .as_mut()
            .map(|conn| conn.batch_execute(WRITE));
        if matches!(written, Some(Err(_))) || started.elapsed() > LONGEST_WRITING {
            *WRITER.lock().ok()? = None;
        }
        std::thread::sleep(BETWEEN_WRITES);
    }
    Some(())
}

fn timed(paging: Paging, by: Method) -> Result<(Page<Parcel>, f64), Error> {
    let sort = Sort::<Parcel, Sqlite>::new().unique("tracking", parcels::tracking, |parcel| {
        parcel.tracking.clone()
    });
    let bookmarked = paging.clone().named("bookmarks")?;
    let mut database = DATABASE.lock().map_err(|_| "an earlier request panicked")?;
    let conn = match &mut *database {
        Some(conn) => conn,
        empty => {
            let mut conn = SqliteConnection::establish(":memory:")?;
            conn.batch_execute(GENERATE)?;
            bookmarked
                .pager()
                .warm(parcels::table.paged(&mut conn).sorted(&sort), "/")?;
            empty.insert(conn)
        }
    };
    let paging = match by {
        Method::Bookmarks => bookmarked,
        Method::Offset => paging.named("offsets")?,
    };
    let (pager, started) = (paging.pager(), Instant::now());
    let page = pager.paginate(parcels::table.paged(conn).sorted(&sort), paging.request())?;
    Ok((page, started.elapsed().as_secs_f64() * 1000.0))
}
