//! Diesel inside axum handlers, whose futures must be `Send`.

use std::sync::mpsc;

use axum::Router;
use axum::extract::{FromRef, State};
use axum::routing::get;
use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::r2d2::{ConnectionManager, Pool};
use diesel_async::SimpleAsyncConnection;
use diesel_async::pooled_connection::{AsyncDieselConnectionManager, deadpool};
use diesel_async::sync_connection_wrapper::SyncConnectionWrapper;
use pagerkit::axum::{Error, Paged, Paging};
use pagerkit::diesel::PagedDsl;
use pagerkit::{Pager, Pagers, Total, adapter};

use crate::schema::{Author, authors, fixture};

type SyncPool = Pool<ConnectionManager<SqliteConnection>>;
type AsyncPool = deadpool::Pool<SyncConnectionWrapper<SqliteConnection>>;

async fn from_sync_pool(
    State(db): State<SyncPool>,
    paging: Paging,
) -> Result<Paged<Author>, Error> {
    let query = authors::table.order(authors::id);
    let source = adapter::blocking(move || Ok(query.paged(db.get()?)));
    paging.paginate(source).await
}

async fn from_async_pool(
    State(db): State<AsyncPool>,
    paging: Paging,
) -> Result<Paged<Author>, Error> {
    let (mut conn, pattern) = (db.get().await?, String::from("%"));
    let query = authors::table.select(Author::as_select()).into_boxed();
    let query = query
        .filter(authors::name.like(&pattern))
        .order(authors::id);
    paging.paginate(query.paged(&mut conn)).await
}

#[derive(Clone)]
struct App(SyncPool, AsyncPool);

macro_rules! from_app {
    ($($part:ty => $get:expr,)*) => {$(
        impl FromRef<App> for $part {
            fn from_ref(app: &App) -> Self {
                $get(app.clone())
            }
        }
    )*};
}

from_app! {
    SyncPool => |app: App| app.0,
    AsyncPool => |app: App| app.1,
    Pagers => |_| Pagers::default(),
}

fn sync_pool() -> SyncPool {
    let pool: SyncPool = Pool::builder()
        .max_size(1)
        .build(ConnectionManager::new(":memory:"))
        .unwrap();
    pool.get().unwrap().batch_execute(&fixture()).unwrap();
    pool
}

fn paging() -> Paging {
    Paging::new(Pager::new(2).unwrap().into(), "/authors")
}

#[tokio::test]
async fn handlers_page_from_either_kind_of_pool() {
    let manager = AsyncDieselConnectionManager::new(":memory:");
    let async_pool = AsyncPool::builder(manager).max_size(1).build().unwrap();
    let mut conn = async_pool.get().await.unwrap();
    SimpleAsyncConnection::batch_execute(&mut conn, &fixture())
        .await
        .unwrap();
    drop(conn);
    let _accepted_by_axum: Router<App> = Router::new()
        .route("/sync", get(from_sync_pool))
        .route("/async", get(from_async_pool));

    let pages = [
        from_sync_pool(State(sync_pool()), paging()).await.unwrap(),
        from_async_pool(State(async_pool), paging()).await.unwrap(),
    ];
    for page in pages {
        assert_eq!((page.len(), page.total()), (2, Some(Total::Exact(3))));
    }
}

/// The runtime has one thread, so the second future can run only if the first leaves it free.
#[tokio::test]
async fn waiting_for_a_sync_connection_leaves_the_runtime_free() {
    let (pool, (release, released)) = (sync_pool(), mpsc::channel());
    let source = adapter::blocking(move || {
        released.recv_timeout(std::time::Duration::from_secs(60))?;
        Ok(authors::table
            .order(authors::id)
            .paged::<Author, _>(pool.get()?))
    });
    let (page, ()) =
        tokio::join!(biased; paging().paginate(source), async { release.send(()).unwrap() });
    assert_eq!(page.unwrap().len(), 2);
}
