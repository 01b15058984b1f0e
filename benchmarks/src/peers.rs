//! SeaORM's paginator and paginator-sqlx, each giving a page and its total.

use paginator_rs::PaginatorBuilder;
use sea_orm::{
    ColumnTrait, ConnectOptions, DatabaseConnection, EntityTrait, PaginatorTrait, QueryFilter,
    QueryOrder,
};
use sqlx::{MySqlPool, PgPool, SqlitePool};
use tokio::runtime::Runtime;

use crate::case::{Case, Method, PER_PAGE};
use crate::table::{COLUMNS, Database, Item};

mod entity {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
    #[sea_orm(table_name = "items")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i64,
        pub code: i64,
        pub grade: Option<i32>,
        pub kind: i32,
        pub title: String,
        pub body: String,
    }

    #[derive(Copy, Clone, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

enum Pool {
    Sqlite(SqlitePool),
    Postgres(PgPool),
    Mariadb(MySqlPool),
}

pub struct Peers {
    sea_orm: DatabaseConnection,
    pool: Pool,
    runtime: Runtime,
}

impl Peers {
    pub fn connect(database: Database, url: &str) -> anyhow::Result<Self> {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        let url = match database {
            Database::Sqlite => format!("sqlite://{url}"),
            _ => url.replace("mariadb://", "mysql://"),
        };
        let mut options = ConnectOptions::new(&url);
        options.sqlx_logging(false);
        let (sea_orm, pool) = runtime.block_on(async {
            let pool = match database {
                Database::Sqlite => Pool::Sqlite(SqlitePool::connect(&url).await?),
                Database::Postgres => Pool::Postgres(PgPool::connect(&url).await?),
                Database::Mariadb => Pool::Mariadb(MySqlPool::connect(&url).await?),
            };
            anyhow::Ok((sea_orm::Database::connect(options).await?, pool))
        })?;
        Ok(Self {
            sea_orm,
            pool,
            runtime,
        })
    }

    pub fn serve(&self, method: Method, case: Case, number: u64) -> anyhow::Result<Vec<Item>> {
        match method {
            Method::SeaOrm => self.runtime.block_on(self.sea_orm(case, number)),
            _ => self.runtime.block_on(self.paginator_sqlx(case, number)),
        }
    }

    async fn sea_orm(&self, case: Case, number: u64) -> anyhow::Result<Vec<Item>> {
        use entity::{Column, Entity, Model};

        let query = match case.key {
            "code" => Entity::find().order_by_asc(Column::Code),
            "grade" => Entity::find()
                .order_by_asc(Column::Grade)
                .order_by_asc(Column::Id),
            _ => Entity::find().order_by_asc(Column::Id),
        };
        let query = if case.is_filtered {
            query.filter(Column::Kind.eq(1))
        } else {
            query
        };
        let paginator = query.paginate(&self.sea_orm, PER_PAGE);
        std::hint::black_box(paginator.num_items_and_pages().await?);
        let models = paginator.fetch_page(number - 1).await?.into_iter();
        Ok(models
            .map(
                |Model {
                     id,
                     code,
                     grade,
                     kind,
                     title,
                     body,
                 }| Item {
                    id,
                    code,
                    grade,
                    kind,
                    title,
                    body,
                },
            )
            .collect())
    }

    async fn paginator_sqlx(&self, case: Case, number: u64) -> anyhow::Result<Vec<Item>> {
        let query = format!("SELECT {COLUMNS} FROM items {}", case.condition());
        let builder = PaginatorBuilder::new()
            .page(number as u32)
            .per_page(PER_PAGE as u32);
        // It sorts by one field, so an order of two has to go in the query.
        let (query, params) = match case.key {
            "grade" => (
                format!("{query} ORDER BY {}", case.order_by()),
                builder.build(),
            ),
            key => (query, builder.sort_by(key).sort_asc().build()),
        };
        let page = match &self.pool {
            Pool::Sqlite(pool) => {
                paginator_sqlx::sqlite::paginate_query(pool, &query, &params).await
            }
            Pool::Postgres(pool) => {
                paginator_sqlx::postgres::paginate_query(pool, &query, &params).await
            }
            Pool::Mariadb(pool) => {
                paginator_sqlx::mysql::paginate_query(pool, &query, &params).await
            }
        };
        Ok(page?.data)
    }
}
