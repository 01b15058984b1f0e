use pagerkit::List;

#[derive(List)]
struct NoUniqueKey {
    #[list(sort)]
    id: i64,
}

#[derive(List)]
struct Misspelled {
    #[list(unique, fitler)]
    id: i64,
}

#[derive(List)]
struct UnknownOperator {
    #[list(unique, filter(eq, gte))]
    id: i64,
}

#[derive(List)]
#[list(sort = "-name")]
struct UnsortableDefault {
    #[list(unique)]
    id: i64,
    #[list(filter)]
    name: String,
}

#[derive(List)]
#[list(default_filter = "filter[state]=open")]
struct UnknownDefault {
    #[list(unique, filter)]
    id: i64,
}

#[derive(List)]
struct SameName {
    #[list(unique)]
    id: i64,
    #[list(name = "id")]
    other: i64,
}

#[derive(List)]
struct NullsWithoutSort {
    #[list(unique)]
    id: i64,
    #[list(nulls_last)]
    rank: Option<i64>,
}

#[derive(List)]
struct SearchInANumber {
    #[list(unique, search)]
    id: i64,
}

#[derive(pagerkit::list::FieldValue)]
enum WithData {
    Open,
    Closed(String),
}

#[derive(pagerkit::list::FieldValue)]
enum Status {
    Open,
}

#[derive(List)]
struct RangeOfAnEnum {
    #[list(unique, filter(range))]
    status: Status,
}

fn main() {}
