#[derive(pagerkit::list::FieldValue)]
enum Status {
    Open,
}

#[derive(pagerkit::List)]
struct Order {
    #[list(unique)]
    status: Status,
}

fn list(query: pagerkit::sqlx::Query<'_, Order, sqlx::Postgres>) {
    let _ = query.listed();
}

fn main() {}
