//! A million generated rows, paged with and without landmarks.

use std::sync::Mutex;
use std::time::Instant;

use askama::Template;
use axum::extract::Query;
use diesel::connection::SimpleConnection;
use diesel::prelude::*;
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

/// Filled on the first visit, so that the demo starts at once.
static DATABASE: Mutex<Option<SqliteConnection>> = Mutex::new(None);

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
    Landmarks,
    Offset,
}

#[derive(Deserialize)]
pub struct Choice {
    #[serde(default)]
    by: Method,
}

#[derive(Template)]
#[template(path = "million.html")]
struct View<'a> {
    page: &'a Page<Parcel>,
    by_landmarks: bool,
    milliseconds: f64,
}

pub async fn page(Query(Choice { by }): Query<Choice>, paging: Paging) -> Result<PagedHtml, Error> {
    let by_landmarks = by == Method::Landmarks;
    let paging = paging.named(if by_landmarks { "landmarks" } else { "offsets" })?;
    let (page, milliseconds) = tokio::task::spawn_blocking(move || timed(&paging)).await??;
    let page = &Paged::from(page);
    Ok(page.html(
        View {
            page,
            by_landmarks,
            milliseconds,
        }
        .render()?,
    ))
}

fn timed(paging: &Paging) -> Result<(Page<Parcel>, f64), Error> {
    let mut database = DATABASE.lock().map_err(|_| "an earlier request panicked")?;
    let conn = match &mut *database {
        Some(conn) => conn,
        empty => {
            let mut conn = SqliteConnection::establish(":memory:")?;
            conn.batch_execute(GENERATE)?;
            empty.insert(conn)
        }
    };
    let sort = Sort::new().unique("tracking", parcels::tracking, |parcel: &Parcel| {
        parcel.tracking.clone()
    });
    let (pager, started) = (paging.pager(), Instant::now());
    let page = pager.paginate(parcels::table.paged(conn).sorted(&sort), paging.request())?;
    Ok((page, started.elapsed().as_secs_f64() * 1000.0))
}
