struct Status;

#[derive(pagerkit::List)]
struct Order {
    #[list(unique)]
    id: i64,
    #[list(filter)]
    status: Status,
}

fn main() {}
