//! The grids' protocols, at their edges. The demo's tests run the real clients.

use futures::executor::block_on;
use pagerkit::api::Grid;
use pagerkit::list::{FilterExpression, FilterParameter, Operator};
use pagerkit::web::ResponseParts;
use pagerkit::{ErrorKind, Pager, Request, adapter};
use serde_json::{Value, json};

use super::{get, ids, teas};
use crate::fixture::pager;

fn respond(grid: Grid, pager: &Pager, query: &str, body: &str) -> (ResponseParts, Value) {
    let response = block_on(grid.respond(
        pager,
        adapter::listed(&teas()),
        format!("/?{query}"),
        body.as_bytes(),
    ));
    let json = serde_json::from_slice(&response.body).unwrap();
    (response, json)
}

fn ids_in(rows: &Value) -> Vec<u64> {
    rows.as_array()
        .unwrap()
        .iter()
        .map(|row| row["id"].as_u64().unwrap())
        .collect()
}

/// The ids of the rows from `start` to `end` in each grid, or the words of its refusal.
fn in_each(pager: &Pager, start: u64, end: u64) -> [Result<Vec<u64>, String>; 4] {
    let requests = [
        (
            Grid::DataTables,
            format!("start={start}&length={}", end - start),
            String::new(),
            "/data",
            "error",
        ),
        (
            Grid::AgGrid,
            String::new(),
            json!({ "startRow": start, "endRow": end }).to_string(),
            "/rows",
            "detail",
        ),
        (
            Grid::ReactAdmin,
            format!("range=[{start},{}]", end - 1),
            String::new(),
            "",
            "message",
        ),
        (
            Grid::ReactAdmin,
            format!("_start={start}&_end={end}"),
            String::new(),
            "",
            "message",
        ),
    ];
    requests.map(|(grid, query, body, rows, error)| {
        let (_, json) = respond(grid, pager, &query, &body);
        json[error].as_str().map_or_else(
            || Ok(ids_in(json.pointer(rows).unwrap())),
            |words| Err(words.into()),
        )
    })
}

#[test]
fn a_grid_gets_just_its_window_whatever_the_pager_s_strategy_and_bounds() {
    let all = [3, 1, 5, 4, 2];
    for settings in [
        "",
        "merge = 3",
        "redirect = true",
        "decorators = [{ type = 'bounds', action = 'clamp' }]",
        "decorators = [{ type = 'request', strict = true }, { type = 'bounds' }]\nkey = 'start'",
        "bookmarks = true",
        "count = 'none'",
    ] {
        for (start, end) in (0..8)
            .flat_map(|start| (start + 1..9).map(move |end| (start, end)))
            .chain([(u64::MAX - 2, u64::MAX)])
        {
            let wanted = all[start.min(5) as usize..end.min(5) as usize].to_vec();
            assert_eq!(
                in_each(&pager(settings), start, end),
                [(); 4].map(|()| Ok(wanted.clone())),
                "{settings} {start} {end}"
            );
        }
    }
}

#[test]
fn rows_that_a_limit_would_cut_short_are_refused() {
    let small = pager("per_page = 2\nmax_per_page = 3");
    for (pager, start, end, words) in [
        (&small, 0, 4, "at most 3 rows"),
        (&pager("max_items = 3"), 2, 4, "cannot be reached"),
        (&pager("max_items = 3"), 4, 6, "cannot be reached"),
        (
            &pager("max_items = 3\ncount = 'none'"),
            3,
            5,
            "beyond the first 3",
        ),
    ] {
        assert!(
            in_each(pager, start, end)
                .iter()
                .all(|each| each.as_ref().is_err_and(|error| error.contains(words))),
            "{words}"
        );
    }
    assert_eq!(
        in_each(&small, 2, 1000),
        [(); 4].map(|()| Ok(vec![5, 4, 2]))
    );
    let all = |query: &str| {
        respond(
            Grid::DataTables,
            &small,
            &format!("draw=7&length=-1{query}"),
            "",
        )
        .1
    };
    assert_eq!(
        (&all("")["draw"], &all("")["error"]),
        (
            &json!(7),
            &json!("length: at most 3 rows can be asked for at once")
        )
    );
    let found = all("&search[value]=cha");
    assert_eq!(
        (
            ids_in(&found["data"]),
            &found["recordsFiltered"],
            &found["recordsTotal"]
        ),
        (vec![4, 2], &json!(2), &json!(5))
    );
    assert_eq!(respond(Grid::ReactAdmin, &small, "", "").0.status, 400);
}

#[test]
fn what_cannot_be_done_is_refused_in_the_grid_s_own_form() {
    let column = "columns[0][data]=secret&columns[1][data]=unitPrice";
    let filter = |model: Value| json!({ "filterModel": { "unitPrice": model } }).to_string();
    let cases = [
        (
            Grid::DataTables,
            format!("{column}&order[0][column]=0&order[0][dir]=asc"),
            r#"unknown sort key "secret""#,
        ),
        (
            Grid::DataTables,
            format!("{column}&order[0][column]=1&order[0][dir]=up"),
            "expected asc or desc",
        ),
        (
            Grid::DataTables,
            format!("{column}&columns[0][search][value]=1"),
            r#"unknown field to filter by "secret""#,
        ),
        (
            Grid::DataTables,
            format!("{column}&columns[1][search][value]=x"),
            "expected a number",
        ),
        (
            Grid::DataTables,
            "search[value]=a.*&search[regex]=true".into(),
            "regular expressions",
        ),
        (
            Grid::DataTables,
            "searchBuilder[criteria][0][condition]==".into(),
            "not supported",
        ),
        (
            Grid::DataTables,
            "columns[0][columnControl][search][value]=a".into(),
            "not supported",
        ),
        (
            Grid::DataTables,
            "columns[0][columnControl][search][logic]=empty".into(),
            "not supported",
        ),
        (
            Grid::DataTables,
            "start=-5".into(),
            "start: expected a whole number",
        ),
        (Grid::DataTables, "{ nonsense".into(), "body: "),
        (
            Grid::DataTables,
            json!({ "a": vec![1; 10_001] }).to_string(),
            "at most 10000 values",
        ),
        (
            Grid::DataTables,
            "search[fixed][0][term]=function".into(),
            "no function",
        ),
        (
            Grid::DataTables,
            "search[fixed][0][term]=/^a/i".into(),
            "no function",
        ),
        (
            Grid::DataTables,
            "searchPanes[name][0]=".into(),
            "not supported",
        ),
        (Grid::DataTables, "a".repeat(2 << 20), "at most 1 MiB"),
        (
            Grid::AgGrid,
            filter(json!({ "filterType": "set", "values": [] })),
            r#"type "set""#,
        ),
        (
            Grid::AgGrid,
            filter(json!({ "filterType": "date", "type": "last7Days" })),
            r#"option "last7Days""#,
        ),
        (
            Grid::AgGrid,
            filter(json!({ "filterType": "text", "type": "contains", "filter": "1" })),
            r#"unknown operator "contains""#,
        ),
        (
            Grid::AgGrid,
            filter(json!({ "filterType": "number", "type": "inRange", "filter": 1 })),
            "filterTo",
        ),
        (
            Grid::AgGrid,
            json!({ "sortModel": [{ "colId": "name,-id", "sort": "asc" }] }).to_string(),
            "unknown sort key",
        ),
        (
            Grid::AgGrid,
            json!({ "sortModel": [{ "colId": "id", "sort": "asc", "type": "absolute" }] })
                .to_string(),
            "absolute",
        ),
        (
            Grid::AgGrid,
            json!({ "startRow": 5, "endRow": 2 }).to_string(),
            "end before they start",
        ),
        (
            Grid::AgGrid,
            json!({ "rowGroupCols": [{}] }).to_string(),
            "groups",
        ),
        (Grid::ReactAdmin, "range=0-9".into(), "range: expected JSON"),
        (
            Grid::ReactAdmin,
            r#"filter={"kind":{"a":1}}"#.into(),
            "must be a text",
        ),
        (
            Grid::ReactAdmin,
            "nmae_like=a".into(),
            r#"did you mean "name""#,
        ),
        (Grid::ReactAdmin, "_embed=shop".into(), "cannot be embedded"),
        (Grid::ReactAdmin, "_page=0".into(), "from 1"),
    ];
    for (grid, asked, words) in cases {
        let (query, body, status, key) = match grid {
            Grid::DataTables => ("", &*asked, 200, "error"),
            Grid::AgGrid => ("", &*asked, 400, "detail"),
            _ => (&*asked, "", 400, "message"),
        };
        let (response, json) = respond(grid, &Pager::default(), query, body);
        assert!(
            response.status == status
                && json[key]
                    .as_str()
                    .is_some_and(|error| error.contains(words)),
            "{words}: {json}"
        );
    }
}

#[test]
fn react_admin_is_refused_in_its_own_words() {
    let too_many = "at most 3 rows can be asked for at once";
    let unsaid = format!("the request does not say how many rows it wants, and {too_many}");
    for (query, message) in [
        ("", &*unsaid),
        ("_start=1", &unsaid),
        ("_limit=4", &format!("_limit: {too_many}")),
        ("range=[0,9]", &format!("range: {too_many}")),
        (
            "id_like=1",
            r#"id_like: "id" cannot be filtered by "_like""#,
        ),
        (
            r#"filter={"id_lte":1}"#,
            r#"filter: "id" cannot be filtered by "_lte""#,
        ),
        (
            r#"filter={"id":null}"#,
            r#"filter: "id" cannot be filtered by null"#,
        ),
        (
            "cheap=true&cheap=false",
            r#"cheap: "cheap" cannot be filtered by several values"#,
        ),
    ] {
        let small = pager("per_page = 3\nmax_per_page = 3");
        let (response, json) = respond(Grid::ReactAdmin, &small, query, "");
        assert_eq!((response.status, &json["message"]), (400, &json!(message)));
    }
}

#[test]
fn react_admin_takes_null_in_a_list() {
    let ids = |values: &str| {
        ids_in(
            &respond(
                Grid::ReactAdmin,
                &Pager::default(),
                &format!("filter={{\"unitPrice\":{values}}}"),
                "",
            )
            .1,
        )
    };
    assert!(!ids("null").is_empty());
    assert_eq!(ids("[null,-1]"), ids("null"));
}

#[test]
fn a_mistake_of_the_application_s_is_a_500_that_hides_its_cause() {
    for grid in [Grid::DataTables, Grid::AgGrid, Grid::ReactAdmin] {
        let no_list = block_on(grid.respond(&Pager::default(), vec![1], "/", b""));
        for response in [
            no_list,
            respond(grid, &pager("paging = 'cursor'"), "", "").0,
        ] {
            assert!(
                response.status == 500
                    && !String::from_utf8(response.body).unwrap().contains("grid")
            );
        }
    }
}

#[test]
fn the_url_s_own_filters_narrow_a_grid_and_draw_is_only_a_number() {
    let (_, json) = respond(
        Grid::DataTables,
        &Pager::default(),
        "filter[kind]=green",
        "draw=<b>&search[value]=cha&search[fixed][0][term]=sen",
    );
    assert_eq!(
        (&json["draw"], &json["recordsTotal"], ids_in(&json["data"])),
        (&json!(0), &json!(3), vec![2])
    );
    let (response, json) = respond(
        Grid::ReactAdmin,
        &Pager::default(),
        "filter[kind]=green&_page=2&_limit=2",
        "",
    );
    assert_eq!(
        (ids_in(&json), &*response.headers[1].1),
        (vec![2], "items 2-2/3")
    );
}

#[test]
fn an_expression_is_checked_as_filters_are_and_binds_cursors() {
    use FilterExpression::{Any, Not};

    let price = |operator, value: &str| {
        FilterExpression::from(FilterParameter::new("p", "unitPrice", operator, [value]))
    };
    let outside = |low| {
        Request::new().filter_by(Any(vec![
            price(Operator::Lt, low),
            price(Operator::Gt, "100"),
        ]))
    };
    assert_eq!(ids(&Pager::default(), outside("9")), [1, 2]);
    assert_eq!(
        ids(
            &Pager::default(),
            Request::new().filter_by(Not(price(Operator::Gt, "9").into()))
        ),
        [3, 1]
    );
    assert_eq!(
        get(&Pager::default(), outside("x"))
            .unwrap_err()
            .parameter(),
        Some("p")
    );
    let too_many = Request::new().filter_by(Any(vec![price(Operator::Lt, "1"); 101]));
    assert!(
        get(&Pager::default(), too_many)
            .unwrap_err()
            .to_string()
            .contains("at most 100")
    );

    let pager = pager("paging = 'cursor'\nper_page = 1");
    let first = get(&pager, outside("9")).unwrap();
    assert_eq!(
        ids(&pager, outside("9").cursor(first.next_cursor().unwrap())),
        [2]
    );
    assert_eq!(
        get(&pager, outside("10").cursor(first.next_cursor().unwrap()))
            .unwrap_err()
            .kind(),
        ErrorKind::MismatchedCursor
    );
}

#[test]
fn a_grid_s_search_narrows_the_url_s_and_each_repeated_sort_counts() {
    let (_, json) = respond(
        Grid::DataTables,
        &Pager::default(),
        "q=cha",
        "search[value]=s",
    );
    assert_eq!(
        (&json["recordsTotal"], ids_in(&json["data"])),
        (&json!(2), vec![2])
    );
    let (_, json) = respond(
        Grid::ReactAdmin,
        &Pager::default(),
        "kind=green&_sort=unitPrice&_sort=name&_order=desc&_order=asc",
        "",
    );
    assert_eq!(ids_in(&json), [2, 5, 4]);
}

#[test]
fn datatables_may_start_with_a_column_of_buttons() {
    let ask = |orderable: bool| {
        let query = format!(
            "draw=1&columns[0][data]=&columns[0][orderable]={orderable}&order[0][column]=0&order[0][dir]=asc"
        );
        respond(Grid::DataTables, &pager(""), &query, "").1
    };
    assert_eq!(
        ask(false)["data"],
        respond(Grid::DataTables, &pager(""), "draw=1", "").1["data"]
    );
    assert!(ask(false)["error"].is_null() && ask(true)["error"].is_string());
}
