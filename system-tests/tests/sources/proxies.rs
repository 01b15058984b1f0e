//! Pages through what stands between a client, the application and its database.

use diesel::connection::{CacheSize, SimpleConnection};
use diesel::prelude::*;
use pagerkit::{Page, Pager, Pagers};
use pagerkit_system_tests::{Proxy, bookmarks, both_ways, cursors};
use sqlx::postgres::PgConnectOptions;

use crate::suite::{create_cells, own_name, page, url, wait};

#[test]
#[ignore = "needs nginx: see .ci/install"]
fn a_page_with_a_long_url_passes_nginx_s_default_buffer() {
    use pagerkit::axum::{Error, Paged, Paging};

    async fn numbers(paging: Paging) -> Result<Paged<u32>, Error> {
        paging.paginate(Vec::from_iter(0..500)).await
    }

    let app = axum::Router::new()
        .route("/", axum::routing::get(numbers))
        .with_state(Pagers::default());
    let listener = wait(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let upstream = listener.local_addr().unwrap();
    wait(async { drop(tokio::spawn(axum::serve(listener, app).into_future())) });
    let nginx = Proxy::start("nginx", &["-e", "stderr", "-c"], |port, folder| {
        let paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
            .map(|kind| format!("{kind}_temp_path {folder}/{kind};"));
        format!(
            "daemon off; master_process off; pid {folder}/pid; events {{}}
            http {{ access_log off; {} server {{ listen 127.0.0.1:{port}; location / {{ proxy_pass http://{upstream}; }} }} }}",
            paths.concat()
        )
    });
    for (len, has_next) in [(700, true), (1052, true), (2900, true), (7000, false)] {
        let url = format!(
            "http://127.0.0.1:{}/?page=2&q={}",
            nginx.port,
            "x".repeat(len)
        );
        let response = ureq::get(url).config().proxy(None).build().call().unwrap();
        let link = response
            .headers()
            .get("link")
            .map_or("", |link| link.to_str().unwrap());
        assert_eq!(
            (response.status().as_u16(), link.contains(r#"rel="next""#)),
            (200, has_next),
            "{len}"
        );
    }
}

table!(cells { id -> Integer, score -> Double });

type Row = (i32, f64);

const SQL: &str = "SELECT id, score FROM cells WHERE id > $1";

/// Before 1.21, PgBouncer loses a prepared statement when a transaction ends. So each driver's cache is
/// off, and each page is a transaction.
#[test]
#[ignore = "needs PostgreSQL and PgBouncer: see .ci/install"]
fn the_drivers_share_two_connections_of_pgbouncer_in_transaction_mode() {
    let name = own_name();
    let mut direct = PgConnection::establish(&url("POSTGRES_URL")).unwrap();
    direct
        .batch_execute(&format!("CREATE DATABASE {name}"))
        .unwrap();
    let (_bouncer, pooled) = &Proxy::pgbouncer(
        &format!("{}/{name}", url("POSTGRES_URL").rsplit_once('/').unwrap().0),
        2,
    );
    let connect = || {
        let mut connection = PgConnection::establish(pooled).unwrap();
        connection.set_prepared_statement_cache_size(CacheSize::Disabled);
        connection
    };
    connect().batch_execute(&create_cells().join(";")).unwrap();
    let whole = cells::table
        .filter(cells::id.gt(0))
        .order((cells::score, cells::id));
    let expected: &Vec<Row> = &whole.load(&mut connect()).unwrap();
    let walk = |get: &mut dyn FnMut(&Pager, &str) -> Page<Row>| {
        for pager in [Pager::new(7).unwrap(), bookmarks(7), cursors(7)] {
            assert_eq!(&both_ways("/?sort=score", |url| get(&pager, url)), expected);
        }
    };
    let sqlx_pool = || {
        let options = pooled
            .parse::<PgConnectOptions>()
            .unwrap()
            .statement_cache_capacity(0);
        wait(sqlx::PgPool::connect_with(options)).unwrap()
    };

    std::thread::scope(|scope| {
        scope.spawn(|| {
            use pagerkit::diesel::{PagedDsl, Sort};

            let mut connection = connect();
            let sort = Sort::<Row, diesel::pg::Pg>::new()
                .key("score", cells::score, |row| row.1)
                .unique("id", cells::id, |row| row.0);
            walk(&mut |pager, url| {
                let read = |connection: &mut PgConnection| {
                    QueryResult::Ok(
                        pager.paginate(
                            cells::table
                                .filter(cells::id.gt(0))
                                .paged(connection)
                                .sorted(&sort),
                            url,
                        ),
                    )
                };
                connection.transaction(read).unwrap().unwrap()
            });
        });
        scope.spawn(|| {
            let pool = sqlx_pool();
            let sort = pagerkit::sqlx::Sort::new()
                .key("score", "score", |row: &Row| row.1)
                .unique("id", "id", |row| row.0);
            walk(&mut |pager, url| {
                let mut transaction = wait(pool.begin()).unwrap();
                let found = page(
                    pager,
                    pagerkit::sqlx::query(SQL, &mut *transaction)
                        .bind(0)
                        .sorted(&sort),
                    url,
                );
                wait(transaction.commit()).unwrap();
                found.unwrap()
            });
        });
        scope.spawn(|| {
            use pagerkit::sea_orm::{PagedDsl, Sort};
            use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, TransactionTrait};

            use crate::sea_orm::cell::{Column, Entity, Model};

            let db = sea_orm::DatabaseConnection::from(sqlx_pool());
            let sort = Sort::new()
                .key("score", Column::Score, |row: &Model| row.score)
                .unique("id", Column::Id, |row| row.id);
            walk(&mut |pager, url| {
                let transaction = wait(db.begin()).unwrap();
                let query = QueryFilter::filter(Entity::find(), ColumnTrait::gt(&Column::Id, 0));
                let found = page(pager, query.paged(&transaction).sorted(&sort), url);
                wait(transaction.commit()).unwrap();
                found.unwrap().map(|row| (row.id, row.score))
            });
        });
        scope.spawn(|| {
            let (mut client, connection) =
                wait(tokio_postgres::connect(pooled, tokio_postgres::NoTls)).unwrap();
            wait(async { drop(tokio::spawn(connection)) });
            let sort = pagerkit::tokio_postgres::Sort::new()
                .key("score", "score", |row: &Row| row.1)
                .unique("id", "id", |row| row.0);
            walk(&mut |pager, url| {
                let transaction = wait(client.transaction()).unwrap();
                let source = pagerkit::tokio_postgres::query(SQL, &transaction, |row| {
                    Ok((row.try_get(0)?, row.try_get(1)?))
                });
                let found = page(pager, source.bind(0).sorted(&sort), url);
                wait(transaction.commit()).unwrap();
                found.unwrap()
            });
        });
    });
}
