//! The list's suite on each server, through each driver.

use diesel::connection::SimpleConnection;
use diesel::{BoolExpressionMethods, Connection, ExpressionMethods, QueryDsl};
use mongodb::bson::doc;
use pagerkit::list::{Condition, Listed, SearchText};
use pagerkit::tokio_postgres::Sort;
use pagerkit::{AsyncAdapter, Pager};
use serde_json::json;
use sqlx::AssertSqlSafe;

use super::model::{self, Order, create_orders, orders, stored, visible};
use super::suite::{agrees_with_the_model, ids, passes};
use super::{SHAPES, read_order};
use crate::search::index::{send, transport};
use crate::sqlx::{mysql_pool, postgres_pool, sqlite_pool};
use crate::suite::{own_name, page, url, wait};

mod order {
    use sea_orm::entity::prelude::*;

    use super::model::{Status, overdue};

    #[derive(Debug, Clone, PartialEq, DeriveEntityModel, pagerkit::List)]
    #[sea_orm(table_name = "orders")]
    #[list(filter(name = "overdue", with = overdue))]
    pub struct Model {
        #[sea_orm(primary_key)]
        #[list(unique, filter)]
        pub id: i32,
        #[list(sort, filter, filter(glob), search, facet)]
        pub name: Option<String>,
        #[list(search, facet)]
        pub user: String,
        #[list(sort, filter, facet)]
        pub status: Status,
        #[list(sort, filter, facet)]
        pub quantity: Option<i32>,
        #[list(sort, filter, facet)]
        pub price: f64,
        #[list(filter, facet)]
        pub paid: bool,
        #[list(sort, filter, facet)]
        pub placed_at: Option<DateTime>,
        #[list(sort, filter, facet)]
        pub due: Date,
        pub tenant: i32,
    }

    #[derive(Debug, Clone, Copy, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

fn on_postgres() -> String {
    create_orders("\"", "timestamp", "\\")
}

fn on_mysql() -> String {
    create_orders("`", "DATETIME(3)", "\\\\")
}

/// With accents ignored, on any source.
fn ignores_accents<A: AsyncAdapter<Item = Order>>(source: impl Fn() -> A) {
    for (text, name) in [
        ("EMILE’S", "Émile's tea pot"),
        ("ému", "emu"),
        ("οδός", "ΟΔΟΣ"),
        ("елка", "Ёлка pot"),
    ] {
        let found = page(&Pager::new(200).unwrap(), source(), format!("/?q={text}")).unwrap();
        assert_eq!(
            found.items(),
            Vec::from_iter(
                visible()
                    .into_iter()
                    .filter(|order| order.name.as_deref() == Some(name))
            ),
            "{text}"
        );
    }
}

macro_rules! through_sqlx_and_sea_orm {
    ($pool:expr, $script:expr, $bind:literal, $quote:literal) => {{
        use pagerkit::sqlx::{PagedDsl as _, query};
        use sea_orm::{ColumnTrait, EntityTrait, QueryFilter};

        let pool = $pool;
        wait(sqlx::raw_sql(AssertSqlSafe($script)).execute(&pool)).unwrap();
        let source = |shape: &str| query::<Order, _>(AssertSqlSafe(shape.replace('$', $bind).replace('`', $quote)), &pool).bind(1);
        for shape in SHAPES {
            passes::<Order, _>(|| source(shape).listed());
        }
        ignores_accents(|| source(SHAPES[0]).sorted(&Order::list().ignore_accents().build()));
        passes::<Order, _>(|| {
            let mut builder = sqlx::QueryBuilder::new("SELECT * FROM orders WHERE tenant < 0 OR tenant = ");
            builder.push_bind(1);
            let source: pagerkit::sqlx::Query<'_, Order, _> = builder.paged(&pool);
            source.listed()
        });
        let db = sea_orm::DatabaseConnection::from(pool.clone());
        let own = || order::Entity::find().filter(order::Column::Tenant.eq(1));
        passes::<order::Model, _>(|| pagerkit::sea_orm::PagedDsl::paged(own(), &db).count_with(own()).listed());
    }};
}

macro_rules! through_diesel {
    ($connection:ty, $variable:literal, $prepare:literal, $script:expr) => {{
        let connection =
            std::cell::RefCell::new(<$connection>::establish(&url($variable)).unwrap());
        connection
            .borrow_mut()
            .batch_execute(&($prepare.replace("NAME", &own_name()) + &$script))
            .unwrap();
        let query = orders::table.filter(orders::tenant.eq(1).or(orders::tenant.lt(0)));
        super::suite::passes_sync(|| {
            pagerkit::diesel::PagedDsl::paged(query, connection.borrow_mut()).listed()
        });
    }};
}

#[test]
#[ignore = "needs sqlx and SeaORM, which are built with the servers' drivers"]
fn sqlite() {
    through_sqlx_and_sea_orm!(
        sqlite_pool(),
        create_orders("\"", "DATETIME", "\\"),
        "?",
        "`"
    );
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn postgres() {
    through_sqlx_and_sea_orm!(postgres_pool(), on_postgres(), "$1", "\"");
    through_diesel!(
        diesel::PgConnection,
        "POSTGRES_URL",
        "CREATE SCHEMA NAME; SET search_path = NAME;",
        on_postgres()
    );
}

#[test]
#[ignore = "needs MariaDB: see scripts/with-servers"]
fn mariadb() {
    through_sqlx_and_sea_orm!(mysql_pool("MARIADB_URL"), on_mysql(), "?", "`");
    through_diesel!(
        diesel::MariadbConnection,
        "MARIADB_URL",
        "CREATE DATABASE NAME; USE NAME;",
        on_mysql()
    );
}

#[test]
#[ignore = "needs MySQL: see scripts/with-servers"]
fn mysql() {
    through_sqlx_and_sea_orm!(mysql_pool("MYSQL_URL"), on_mysql(), "?", "`");
}

fn connect(database: &str) -> tokio_postgres::Client {
    let mut config: tokio_postgres::Config = url("POSTGRES_URL").parse().unwrap();
    wait(async {
        let (client, connection) = config
            .dbname(database)
            .connect(tokio_postgres::NoTls)
            .await
            .unwrap();
        tokio::spawn(connection);
        client
    })
}

fn read(row: &tokio_postgres::Row) -> Result<Order, tokio_postgres::Error> {
    read_order!(row.try_get)
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn tokio_postgres_in_the_c_locale_which_knows_no_case_beyond_ascii() {
    let name = own_name();
    wait(connect("postgres").batch_execute(&format!(
        "CREATE DATABASE {name} TEMPLATE template0 LOCALE 'C'"
    )))
    .unwrap();
    let client = connect(&name);
    wait(client.batch_execute(&on_postgres())).unwrap();
    let source =
        || pagerkit::tokio_postgres::query(SHAPES[0].replace('$', "$1"), &client, read).bind(1);
    passes::<Order, _>(|| source().listed());

    let full_text = |search: &SearchText| {
        let sql = "to_tsvector('simple', name) @@ websearch_to_tsquery('simple', $1) AND id > $2 AND '{\"a\": 1}'::jsonb ? 'a'";
        Condition::sql(sql, [search.text().into(), 20.into()])
    };
    let sort: Sort<Order> = Order::list().search_with(full_text).build();
    let found = page(&Pager::default(), source().sorted(&sort), "/?q=tea+-pot").unwrap();
    assert!(
        found.into_iter().eq(visible()
            .into_iter()
            .filter(|order| order.id > 20 && order.name.as_deref() == Some("red tea")))
    );
}

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn on_postgres_a_trigram_index_serves_a_search_and_a_b_tree_a_filter() {
    let name = own_name();
    wait(connect("postgres").batch_execute(&format!("CREATE DATABASE {name}"))).unwrap();
    let client = connect(&name);
    let script = "CREATE EXTENSION pg_trgm;
        INSERT INTO orders SELECT i, md5(i::text), 'x', 0, i, 0, false, timestamp '2020-01-01' + i * interval '1 minute', '2020-01-01', 1
        FROM generate_series(200, 50000) i;
        CREATE INDEX ON orders USING gin (name gin_trgm_ops); CREATE INDEX ON orders USING gin (\"user\" gin_trgm_ops);
        CREATE INDEX ON orders (quantity); CREATE INDEX ON orders (placed_at); ANALYZE orders";
    wait(client.batch_execute(&format!("{}; {script}", on_postgres()))).unwrap();
    let rows_read = || {
        let sql = "SELECT seq_tup_read + idx_tup_fetch FROM pg_stat_xact_user_tables WHERE relname = 'orders'";
        wait(client.query_one(sql, &[])).unwrap().get::<_, i64>(0)
    };
    wait(client.batch_execute("BEGIN")).unwrap();
    for query in [
        "q=ÉMILE",
        "filter[name][starts_with]=red",
        "filter[quantity][in]=7&filter[quantity][in]=8",
        "filter[placed_at]=2025-03-02&facet=status",
    ] {
        let before = rows_read();
        let source =
            pagerkit::tokio_postgres::query("SELECT * FROM orders", &client, read).listed();
        assert!(
            !page(&Pager::default(), source, format!("/?{query}&sort=price"))
                .unwrap()
                .is_empty()
        );
        assert!(
            rows_read() - before < 2000,
            "{query} read {} rows",
            rows_read() - before
        );
    }
}

#[test]
#[ignore = "needs MongoDB: see scripts/with-servers"]
fn mongodb() {
    let database = wait(mongodb::Client::with_uri_str(url("MONGODB_URL")))
        .unwrap()
        .database(&own_name());
    let collection = database.collection::<Order>("orders");
    wait(collection.insert_many(stored()).into_future()).unwrap();
    wait(
        collection
            .update_many(
                doc! { "name": null, "paid": true },
                doc! { "$unset": { "name": 1 } },
            )
            .into_future(),
    )
    .unwrap();
    let source = || {
        pagerkit::mongodb::find(
            &collection,
            doc! { "$or": [{ "tenant": 1 }, { "tenant": -1 }] },
        )
    };
    passes::<Order, _>(|| source().listed());
    ignores_accents(|| source().sorted(&Order::list().ignore_accents().build()));

    let even = Order::list()
        .search_with(|_| Condition::native(doc! { "id": { "$mod": [2, 0] } }))
        .build();
    assert_eq!(
        page(&Pager::new(4).unwrap(), source().sorted(&even), "/?q=x")
            .map(ids::<Order, _>)
            .unwrap()
            .items(),
        [2, 4, 6, 8]
    );
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn opensearch() {
    let (index, cluster) = (
        own_name(),
        pagerkit::search::Cluster::opensearch(transport()),
    );
    let types = [
        ("name", "keyword"),
        ("user", "keyword"),
        ("price", "double"),
        ("placed_at", "date"),
        ("due", "date"),
    ];
    let properties = serde_json::Map::from_iter(
        types.map(|(name, kind)| (name.into(), json!({ "type": kind }))),
    );
    let definition = json!({ "settings": { "number_of_shards": 2, "number_of_replicas": 0 }, "mappings": { "properties": properties } });
    send("PUT", &format!("/{index}"), definition.to_string());
    let lines = stored()
        .into_iter()
        .map(|order| format!("{{\"index\":{{}}}}\n{}\n", json!(order)));
    send("POST", &format!("/{index}/_bulk?refresh"), lines.collect());
    let own = json!({ "term": { "tenant": 1 } });
    passes::<Order, _>(|| cluster.listed::<Order>(&index, json!({ "query": own })));
    let after = json!({ "post_filter": own });
    agrees_with_the_model(|pager, request| {
        wait(pager.paginate_async(cluster.listed::<Order>(&index, &after), request))
            .map(ids::<Order, _>)
    });
    let without_accents = Order::list().ignore_accents().build();
    ignores_accents(|| cluster.search(&index, &after, &without_accents));

    let error = page(
        &Pager::default(),
        cluster.search::<Order>(&index, &after, &without_accents),
        format!("/?q={}", "a".repeat(60)),
    );
    assert_eq!(error.unwrap_err().problem().status(), 400);
}
