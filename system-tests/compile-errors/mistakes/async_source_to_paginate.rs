fn list(pager: &pagerkit::Pager, pool: &sqlx::PgPool) {
    let source = pagerkit::sqlx::query::<(i64,), _>("SELECT id FROM t ORDER BY id", pool);
    let _ = pager.paginate(source, 1);
}

fn main() {}
