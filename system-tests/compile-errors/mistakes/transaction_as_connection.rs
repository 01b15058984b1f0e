fn list(mut transaction: sqlx::PgTransaction<'_>) {
    let _ = pagerkit::sqlx::query::<(i64,), sqlx::Postgres>("SELECT id FROM t ORDER BY id", &mut transaction);
}

fn main() {}
