use sqlx::{PgPool, Postgres, QueryBuilder};

fn builder(builder: QueryBuilder<Postgres>, pool: &PgPool) {
    let _ = pagerkit::sqlx::query::<(i64,), _>(builder, pool);
}

fn query_as(pool: &PgPool) {
    let query = sqlx::query_as::<Postgres, (i64,)>("SELECT id FROM t ORDER BY id");
    let _ = pagerkit::sqlx::query::<(i64,), _>(query, pool);
}

fn main() {}
