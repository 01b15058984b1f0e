use pagerkit::sea_orm::{PagedDsl, Sort};
use pagerkit::{ErrorKind, Pager, Total};
use pagerkit_system_tests::{both_ways, cursors};
use sea_orm::sea_query::{Expr, ExprTrait};
use sea_orm::{
    ColumnTrait, ConnectionTrait, DatabaseConnection, EntityTrait, QueryFilter, QueryOrder,
    QuerySelect, TransactionTrait,
};

use crate::sqlx::{mysql_pool, postgres_pool, sqlite_pool};
use crate::suite::{Cell, Nulls, page, passes, wait};

pub mod cell {
    use sea_orm::entity::prelude::*;

    #[derive(Debug, Clone, PartialEq, DeriveEntityModel)]
    #[sea_orm(table_name = "cells")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        pub tier: Option<i32>,
        pub word: Option<String>,
        pub score: f64,
    }

    #[derive(Debug, Clone, Copy, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

mod shirt {
    use sea_orm::entity::prelude::*;

    #[derive(
        Debug,
        Clone,
        Copy,
        PartialEq,
        EnumIter,
        DeriveActiveEnum,
        serde::Serialize,
        serde::Deserialize,
    )]
    #[sea_orm(
        rs_type = "String",
        db_type = "Enum",
        enum_name = "size",
        rename_all = "snake_case"
    )]
    pub enum Size {
        Small,
        Medium,
        Large,
    }

    #[derive(Debug, Clone, PartialEq, DeriveEntityModel)]
    #[sea_orm(table_name = "shirts")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        pub size: Size,
        pub cell_id: Option<i32>,
    }

    #[derive(Debug, Clone, Copy, EnumIter, DeriveRelation)]
    pub enum Relation {
        #[sea_orm(
            belongs_to = "super::cell::Entity",
            from = "Column::CellId",
            to = "super::cell::Column::Id"
        )]
        Cell,
    }

    impl Related<super::cell::Entity> for Entity {
        fn to() -> RelationDef {
            Relation::Cell.def()
        }
    }

    impl ActiveModelBehavior for ActiveModel {}
}

/// Its key's columns differ in type, and one has a name of its own.
mod seat {
    use sea_orm::entity::prelude::*;

    #[derive(Debug, Clone, PartialEq, DeriveEntityModel)]
    #[sea_orm(table_name = "seats")]
    pub struct Model {
        pub price: i32,
        #[sea_orm(primary_key, auto_increment = false)]
        pub block: String,
        #[sea_orm(primary_key, auto_increment = false, column_name = "seat_no")]
        pub number: i32,
    }

    #[derive(Debug, Clone, Copy, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

const SEATS: &str = "CREATE TABLE seats (price INTEGER, block VARCHAR(9), seat_no INTEGER, PRIMARY KEY (block, seat_no));
    INSERT INTO seats VALUES (5, 'b', 1), (9, 'a', 2), (5, 'a', 10), (5, 'b', 2), (5, 'a', 1)";

const SHIRTS: &str = "INSERT INTO shirts VALUES (1, 'large', 9), (2, 'small', NULL), (3, 'medium', 4), (4, 'small', 9)";

macro_rules! tests {
    ($(#[$ignore:meta])? $name:ident, $pool:expr, $nulls:ident, $create_shirts:literal) => {
        mod $name {
            use super::*;

            #[test] $(#[$ignore])?
            fn a_cheaper_query_gives_the_total() {
                let db = DatabaseConnection::from($pool);
                let source = cell::Entity::find().order_by_asc(cell::Column::Id).paged(&db);
                let source = source.count_with(cell::Entity::find().filter(cell::Column::Id.gt(100)));
                assert_eq!(page(&Pager::new(5).unwrap(), source, 1).unwrap().total(), Some(Total::Exact(60)));
            }

            fn connect() -> DatabaseConnection {
                let db = DatabaseConnection::from($pool);
                wait(db.execute_unprepared(&format!("{}; {SHIRTS}", $create_shirts))).unwrap();
                db
            }

            #[test] $(#[$ignore])?
            fn it_passes_the_suite() {
                let db = connect();
                let sort = Sort::new()
                    .key("tier", cell::Column::Tier, |cell: &Cell| cell.tier)
                    .key("word", cell::Column::Word, |cell| cell.word.clone())
                    .key("score", Expr::col(cell::Column::Score).mul(2), |cell| cell.score * 2.0)
                    .unique("id", cell::Column::Id, |cell| cell.id);
                let select = cell::Entity::find().filter(cell::Column::Id.gt(0)).filter(cell::Column::Score.lt(1.0));
                passes(|| select.clone().into_model::<Cell>().paged(&db).sorted(&sort), Nulls::$nulls);
            }

            #[test] $(#[$ignore])?
            fn models_tuples_and_related_rows_are_paged() {
                let db = connect();
                let found = wait(async { tokio::spawn(async move {
                    let transaction = db.begin().await.unwrap();
                    let pager = Pager::new(3).unwrap();
                    let ordered = cell::Entity::find().order_by_desc(cell::Column::Id);
                    let models = pager.paginate_async(ordered.clone().paged(&transaction), 2).await.unwrap();
                    let tuples = ordered.select_only().column(cell::Column::Id).into_tuple::<i32>();
                    let tuples = pager.paginate_async(tuples.paged(&transaction), 2).await.unwrap();
                    (models.map(|cell| cell.id), tuples)
                }).await });
                for found in <[_; 2]>::from(found.unwrap()) {
                    assert_eq!((found.items(), found.total()), (&[157, 156, 155][..], Some(Total::Exact(161))));
                }

                let db = connect();
                let sort = Sort::new()
                    .key("cell", cell::Column::Id, |row: &(shirt::Model, Option<cell::Model>)| row.1.as_ref().map(|cell| cell.id))
                    .nulls_last()
                    .unique("id", shirt::Column::Id, |row| row.0.id);
                let make = || shirt::Entity::find().find_also_related(cell::Entity).paged(&db).sorted(&sort);
                assert_eq!(both_ways("/?sort=cell", |url| page(&cursors(1), make(), url).unwrap().map(|row| row.0.id)), [3, 1, 4, 2]);
                assert_eq!(page(&Pager::new(1).unwrap(), make(), 1).unwrap().total(), Some(Total::Exact(4)));
            }

            #[test] $(#[$ignore])?
            fn the_primary_key_is_the_unique_key() {
                let (db, sort) = (connect(), Sort::for_table(shirt::Entity));
                let get = |url: &str| page(&cursors(1), shirt::Entity::find().paged(&db).sorted(&sort), url).unwrap();
                assert_eq!(both_ways("/?sort=-id", |url| get(url).map(|shirt| shirt.id)), [4, 3, 2, 1]);

                wait(db.execute_unprepared(SEATS)).unwrap();
                let sort = Sort::for_table(seat::Entity).key("price", seat::Column::Price, |seat| seat.price);
                assert!(sort.names().eq(["block", "seat_no", "price"]));
                let get = |url: &str| {
                    let found = page(&cursors(1), seat::Entity::find().paged(&db).sorted(&sort), url);
                    found.unwrap().map(|seat| format!("{}{}", seat.block, seat.number))
                };
                assert_eq!(both_ways("/", get), ["a1", "a2", "a10", "b1", "b2"]);
                assert_eq!(both_ways("/?sort=price", get), ["a1", "a10", "b1", "b2", "a2"]);
            }

            #[test] $(#[$ignore])?
            fn a_limit_or_another_filter_is_refused() {
                let (db, sort) = (connect(), Sort::new().unique("id", cell::Column::Id, |cell: &cell::Model| cell.id));
                let limited = page(&cursors(5), cell::Entity::find().limit(7).paged(&db).sorted(&sort), "/");
                assert!(limited.unwrap_err().to_string().contains("LIMIT"));
                let get = |least: i32, url: &str| page(&cursors(5), cell::Entity::find().filter(cell::Column::Id.gt(least)).paged(&db).sorted(&sort), url);
                let next = get(0, "/").unwrap().next_link().unwrap().url();
                assert_eq!(get(1, &next).unwrap_err().kind(), ErrorKind::MismatchedCursor);
            }
        }
    };
}

tests!(
    #[ignore = "compiles SeaORM, so it runs with the servers"]
    sqlite,
    sqlite_pool(),
    Smallest,
    "CREATE TABLE shirts (id INTEGER, size TEXT, cell_id INTEGER)"
);
tests!(
    #[ignore = "needs PostgreSQL: see scripts/with-servers"]
    postgres,
    postgres_pool(),
    Largest,
    "CREATE TYPE size AS ENUM ('small', 'medium', 'large'); CREATE TABLE shirts (id INTEGER, size size, cell_id INTEGER)"
);
tests!(
    #[ignore = "needs MariaDB: see scripts/with-servers"]
    mariadb,
    mysql_pool("MARIADB_URL"),
    Smallest,
    "CREATE TABLE shirts (id INTEGER, size TEXT, cell_id INTEGER)"
);
tests!(
    #[ignore = "needs MySQL: see scripts/with-servers"]
    mysql,
    mysql_pool("MYSQL_URL"),
    Smallest,
    "CREATE TABLE shirts (id INTEGER, size TEXT, cell_id INTEGER)"
);

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn a_postgres_enum_is_a_key_in_its_own_order() {
    let db = DatabaseConnection::from(postgres_pool());
    let create = "CREATE TYPE size AS ENUM ('small', 'medium', 'large'); CREATE TABLE shirts (id INTEGER, size size, cell_id INTEGER)";
    wait(db.execute_unprepared(&format!("{create}; {SHIRTS}"))).unwrap();
    let sort = Sort::new()
        .key("size", shirt::Column::Size, |shirt: &shirt::Model| {
            shirt.size
        })
        .unique("id", shirt::Column::Id, |shirt| shirt.id);
    let get = |url: &str| {
        page(
            &cursors(1),
            shirt::Entity::find().paged(&db).sorted(&sort),
            url,
        )
        .unwrap()
        .map(|shirt| shirt.id)
    };
    assert_eq!(both_ways("/?sort=size", get), [2, 4, 3, 1]);
}
