use pagerkit::Pager;
use sqlx::postgres::{PgArguments, PgRow};
use sqlx::{Postgres, QueryBuilder};

/// What `query_as!` gives.
type Checked = sqlx::query::Map<'static, Postgres, fn(PgRow) -> sqlx::Result<(i64,)>, PgArguments>;

fn builder(pager: &Pager, builder: QueryBuilder<Postgres>) {
    let _ = pager.page_stream(builder);
}

fn checked(pager: &Pager, query: Checked) {
    let _ = pager.paginate_async(query, 1);
}

fn main() {}
