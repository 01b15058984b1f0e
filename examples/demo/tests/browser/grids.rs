//! The real grids and data providers, against the same questions in SQL.

use std::process::Command;

use axum::Router;
use axum::body::Bytes;
use axum::routing::{get, post};
use chrono::{NaiveDate, NaiveDateTime};
use pagerkit::api::Grid;
use pagerkit::axum::{Paging, Reply};
use pagerkit_system_tests::Server;
use rusqlite::Connection;
use serde_json::{Value, json};

use crate::driver::{Browser, with_browser};

/// What a grid should show of the rows that meet `condition`: their ids in a window, and how many there are.
fn in_sql(db: &Connection, condition: &str, order: &str, (offset, len): (u32, u32)) -> Value {
    let mut all = db
        .prepare(&format!(
            "SELECT id FROM t WHERE {condition} ORDER BY {order}"
        ))
        .unwrap();
    let ids = Vec::from_iter(
        all.query_map([], |row| row.get::<_, i64>(0))
            .unwrap()
            .map(Result::unwrap),
    );
    json!({ "ids": Vec::from_iter(ids.iter().skip(offset as usize).take(len as usize)), "total": ids.len() })
}

/// A copy of the demo's table, through its plain JSON.
fn airports(origin: &str) -> Connection {
    let db = Connection::open_in_memory().unwrap();
    db.execute(
        "CREATE TABLE t (id, name COLLATE NOCASE, iata, country, elevation_ft)",
        [],
    )
    .unwrap();
    for page in 1..=19 {
        let request = ureq::get(format!(
            "{origin}/api/airports?sort=id&per_page=1000&page={page}"
        ));
        let json = request
            .config()
            .proxy(None)
            .build()
            .call()
            .unwrap()
            .body_mut()
            .read_to_string()
            .unwrap();
        let fields = ["id", "name", "iata", "country", "elevation_ft"]
            .map(|name| format!("value ->> '{name}'"))
            .join(", ");
        db.execute(
            &format!("INSERT INTO t SELECT {fields} FROM json_each(?, '$.items')"),
            [json],
        )
        .unwrap();
    }
    db
}

fn node_modules() -> String {
    std::env::var("NODE_MODULES").expect("NODE_MODULES is not set: see .ci/install")
}

impl Browser {
    async fn load(&self, library: &str) {
        let source = std::fs::read_to_string(format!("{}/{library}", node_modules())).unwrap();
        self.client.execute(&source, vec![]).await.unwrap();
    }

    async fn run(&self, script: &str) {
        self.client.execute(script, vec![]).await.unwrap();
    }

    /// Shows AG Grid on `/api/ag-grid`, with the datasource of the manual.
    async fn show_ag_grid(&self, columns: Value) {
        self.load("ag-grid-community/dist/ag-grid-community.min.js")
            .await;
        let manual = include_str!("../../../../docs/grids.md");
        let datasource = manual
            .split("```js\n")
            .find(|block| block.starts_with("const datasource"))
            .unwrap()
            .split("```")
            .next()
            .unwrap();
        self.run(&format!(
            "{datasource}
            const place = document.body.appendChild(document.createElement('div'));
            place.style.height = '400px';
            window.grid = agGrid.createGrid(place, {{ rowModelType: 'infinite', cacheBlockSize: 50, datasource, columnDefs: {columns} }});"
        ))
        .await;
    }

    /// Waits until AG Grid has these rows in this window.
    async fn expect_in_ag_grid(&self, (offset, len): (u32, u32), expected: Value) {
        let shown = format!(
            "{{ ids: [...Array({len}).keys()].map(at => grid.getDisplayedRowAtIndex({offset} + at)?.data?.id).filter(id => id),
                total: grid.isLastRowIndexKnown() && grid.getDisplayedRowCount() }}"
        );
        self.expect(&shown, expected).await;
    }
}

#[tokio::test]
#[ignore = "needs Chromium and the npm packages: see .ci/install"]
async fn datatables_pages_sorts_filters_and_searches_by_get_and_by_post() {
    with_browser(true, &[], async |browser| {
        let db = std::sync::Mutex::new(airports(&browser.origin));
        let sql = |condition: &str, order: &str, window| in_sql(&db.lock().unwrap(), condition, order, window);
        let shown = "{ ids: table.rows().data().toArray().map(row => row.id), total: table.page.info().recordsDisplay }";
        for ajax in ["'/api/datatables'", "{ url: '/api/datatables', type: 'POST' }", "{ url: '/api/datatables', type: 'POST', submitAs: 'json' }"] {
            browser.open("/two").await;
            browser.load("datatables.net/js/dataTables.js").await;
            browser
                .run(&format!(
                    "document.querySelector('main').innerHTML = '<table id=grid></table>';
                    DataTable.ext.errMode = (_, __, message) => window.refusal = message;
                    const columns = ['name', 'country', 'elevation_ft'].map(data => ({{ data, title: data, defaultContent: '' }}));
                    window.table = new DataTable('#grid', {{ serverSide: true, ajax: {ajax}, columns }});"
                ))
                .await;
            browser.expect(shown, sql("1", "name, id", (0, 10))).await;
            browser.click(".dt-paging-button.last").await;
            browser.expect(shown, sql("1", "name, id", (18_770, 10))).await;
            browser.run("table.order([[1, 'desc'], [2, 'asc']]).page.len(25).page(99).draw(false)").await;
            let order = "country DESC, elevation_ft NULLS LAST, id";
            browser.expect(shown, sql("1", order, (2475, 25))).await;
            browser.click(".dt-search input").await;
            browser.press("lake field").await;
            // The box waits before it searches, and a part of the text finds the same rows.
            browser.expect("table.search()", "lake field").await;
            let found = "name LIKE '%lake%' AND name LIKE '%field%'";
            browser.expect(shown, sql(found, order, (0, 25))).await;
            // A timer of the box's may still be due, and would search for its text again.
            browser.run("document.querySelector('.dt-search input').value = ''").await;
            browser.run("table.search('').column(0).search('o&').column(1).search('us').draw()").await;
            browser.expect(shown, sql("name LIKE '%o&%' AND country = 'US'", order, (0, 25))).await;
            browser.run("table.column(0).search('').column(2).search('13').page.len(-1).draw()").await;
            browser.expect(shown, sql("country = 'US' AND elevation_ft = 13", order, (0, 1000))).await;
            browser.expect("[table.page.info().recordsTotal, window.refusal ?? null]", json!([18_776, null])).await;
            browser.run("table.column(2).search('').draw()").await;
            browser.expect("window.refusal?.endsWith('length: at most 1000 rows can be asked for at once')", true).await;
        }
    })
    .await;
}

#[tokio::test]
#[ignore = "needs Chromium and the npm packages: see .ci/install"]
async fn ag_grid_scrolls_sorts_and_filters_texts_and_numbers() {
    with_browser(true, &[], async |browser| {
        let db = std::sync::Mutex::new(airports(&browser.origin));
        let sql = |condition: &str, order: &str, window| in_sql(&db.lock().unwrap(), condition, order, window);
        browser.open("/two").await;
        let (text, number) = ("agTextColumnFilter", "agNumberColumnFilter");
        let columns = [("name", text), ("iata", text), ("country", text), ("elevation_ft", number)];
        browser.show_ag_grid(columns.iter().map(|(field, filter)| json!({ "field": field, "filter": filter })).collect()).await;
        browser.expect_in_ag_grid((0, 50), sql("1", "name, id", (0, 50))).await;
        browser.expect_in_ag_grid((18_760, 50), sql("1", "name, id", (18_760, 50))).await;
        browser.run("grid.applyColumnState({ state: [{ colId: 'country', sort: 'desc', sortIndex: 0 }, { colId: 'elevation_ft', sort: 'asc', sortIndex: 1 }] })").await;
        let order = "country DESC, elevation_ft NULLS LAST, id";
        browser.expect_in_ag_grid((5025, 50), sql("1", order, (5025, 50))).await;

        let one = |kind: &str, option: &str, value: Value| json!({ "filterType": kind, "type": option, "filter": value });
        let (text, number) = (|option, value: &str| one("text", option, json!(value)), |option, value: i32| one("number", option, json!(value)));
        let two = |kind: &str, operator: &str, conditions: [Value; 2]| json!({ "filterType": kind, "operator": operator, "conditions": conditions });
        let cases = [
            (json!({ "name": text("contains", "FIELD"), "country": text("equals", "CA") }), "name LIKE '%field%' AND country = 'CA'"),
            (json!({ "iata": text("notContains", "z") }), "iata IS NULL OR iata NOT LIKE '%z%'"),
            (json!({ "iata": text("notEqual", "OSL") }), "iata IS NOT 'OSL'"),
            (json!({ "iata": two("text", "OR", [text("startsWith", "x"), text("endsWith", "q")]) }), "iata LIKE 'x%' OR iata LIKE '%q'"),
            (json!({ "iata": text("blank", "") }), "iata IS NULL"),
            (json!({ "name": text("contains", "%") }), "instr(name, '%')"),
            (json!({ "elevation_ft": number("notEqual", 0) }), "elevation_ft <> 0"),
            (json!({ "elevation_ft": { "filterType": "number", "type": "inRange", "filter": -0.5, "filterTo": 2.5 } }), "elevation_ft IN (0, 1, 2)"),
            (json!({ "elevation_ft": one("number", "lessThanOrEqual", json!(-0.5)) }), "elevation_ft < 0"),
            (json!({ "elevation_ft": number("notBlank", 0) }), "elevation_ft IS NOT NULL"),
            (json!({ "elevation_ft": { "filterType": "number", "type": "inRange", "filter": 10, "filterTo": 20 } }), "elevation_ft > 10 AND elevation_ft < 20"),
            (json!({ "elevation_ft": two("number", "AND", [number("greaterThanOrEqual", 10), number("lessThanOrEqual", 20)]) }), "elevation_ft BETWEEN 10 AND 20"),
            (json!({ "elevation_ft": two("number", "OR", [number("lessThan", -10), number("greaterThan", 12_000)]) }), "elevation_ft NOT BETWEEN -10 AND 12000"),
        ];
        for (model, condition) in cases {
            browser.run(&format!("grid.setFilterModel({model})")).await;
            browser.expect_in_ag_grid((0, 50), sql(condition, order, (0, 50))).await;
        }
        browser.run(&format!("console.error = words => window.refusal = words; grid.setFilterModel({{ elevation_ft: {} }})", one("number", "equals", json!(1e30)))).await;
        browser.expect("window.refusal?.startsWith('filterModel.elevation_ft: expected a whole number')", true).await;
    })
    .await;
}

#[derive(serde::Serialize, pagerkit::List)]
struct Flight {
    #[list(unique)]
    id: i64,
    #[list(filter)]
    day: NaiveDate,
    #[list(filter)]
    landed: Option<NaiveDateTime>,
}

/// Airports have no dates.
fn flights() -> Connection {
    let db = Connection::open_in_memory().unwrap();
    let rows = "WITH RECURSIVE s(id) AS (SELECT 1 UNION SELECT id + 1 FROM s LIMIT 90)
        SELECT id, date('2025-03-01', (id % 9) || ' days') day, iif(id % 7, datetime('2025-03-01', (id * 2) || ' hours'), NULL) landed FROM s";
    db.execute(&format!("CREATE TABLE t AS {rows}"), [])
        .unwrap();
    db
}

#[tokio::test]
#[ignore = "needs Chromium and the npm packages: see .ci/install"]
async fn ag_grid_filters_dates_and_takes_a_day_for_all_its_times() {
    async fn rows(paging: Paging, body: Bytes) -> Reply {
        let read = |row: &rusqlite::Row<'_>| {
            Ok(Flight {
                id: row.get(0)?,
                day: row.get(1)?,
                landed: row.get(2)?,
            })
        };
        let source = pagerkit::adapter::blocking(move || {
            Ok(pagerkit::rusqlite::query("SELECT * FROM t", Box::new(flights()), read).listed())
        });
        Grid::AgGrid
            .respond(paging.pager(), source, paging.request(), &body)
            .await
            .into()
    }

    let app = Router::new()
        .route("/", get(axum::response::Html("<body>")))
        .route("/api/ag-grid", post(rows));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let origin = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, app.with_state(pagerkit::Pagers::default())).into_future());
    with_browser(true, &[], async |browser| {
        browser.client.goto(&{ origin }).await.unwrap();
        browser.show_ag_grid(json!([{ "field": "day", "filter": "agDateColumnFilter" }, { "field": "landed", "filter": "agDateColumnFilter" }])).await;
        for field in ["day", "landed"] {
            for (option, from, test) in [
                ("equals", "2025-03-03", "= '2025-03-03'"),
                ("notEqual", "2025-03-03", "<> '2025-03-03'"),
                ("lessThan", "2025-03-03", "< '2025-03-03'"),
                ("greaterThan", "2025-03-03", "> '2025-03-03'"),
                ("inRange", "2025-03-03", "IN ('2025-03-04', '2025-03-05')"),
                ("blank", "2025-03-03", "IS NULL"),
            ] {
                let model = json!({ field: { "filterType": "date", "type": option, "dateFrom": from, "dateTo": "2025-03-06" } });
                browser.run(&format!("grid.setFilterModel({model})")).await;
                let expected = in_sql(&flights(), &format!("date({field}) {test}"), "id", (0, 50));
                browser.expect_in_ag_grid((0, 50), expected).await;
            }
        }
        for (field, condition) in [("day", "day = '2025-03-04'"), ("landed", "landed > '2025-03-03 00:00:00' AND landed < '2025-03-05'")] {
            let model = json!({ field: { "filterType": "date", "type": "inRange", "dateFrom": "2025-03-03 00:00:00", "dateTo": "2025-03-05 00:00:00" } });
            browser.run(&format!("grid.setFilterModel({model})")).await;
            browser.expect_in_ag_grid((0, 50), in_sql(&flights(), condition, "id", (0, 50))).await;
        }
    })
    .await;
}

#[test]
#[ignore = "needs Node.js and the npm packages: see .ci/install"]
fn the_data_providers_of_react_admin_and_refine_get_their_rows_and_errors() {
    let demo = Server::listening(
        Command::new(env!("CARGO_BIN_EXE_pagerkit-demo")).args(["--listen", "127.0.0.1:0"]),
    );
    let db = airports(&demo.origin);
    let (by_height, some) = (
        "elevation_ft DESC NULLS LAST, id DESC",
        json!({ "ids": in_sql(&db, "id IN (5, 7, 9)", "name", (0, 9))["ids"] }),
    );
    let list = |page: u32, filter: Value| json!({ "pagination": { "page": page, "perPage": 25 }, "sort": { "field": "elevation_ft", "order": "DESC" }, "filter": filter });
    let mut cases = Vec::new();
    for provider in ["simple", "json"] {
        let mut reference = list(2, json!({ "elevation_ft_gte": 20 }));
        (reference["target"], reference["id"]) = (json!("country"), json!("NO"));
        cases.extend([
            (json!([provider, "getList", list(100, json!({}))]), in_sql(&db, "1", by_height, (2475, 25))),
            (json!([provider, "getList", list(999, json!({}))]), in_sql(&db, "1", by_height, (99_999, 25))),
            (
                json!([provider, "getList", list(1, json!({ "q": "field", "country": ["CA", "GB"], "elevation_ft_lte": 900, "iata": "" }))]),
                in_sql(&db, "name LIKE '%field%' AND country IN ('CA', 'GB') AND elevation_ft <= 900", by_height, (0, 25)),
            ),
            (json!([provider, "getList", list(1, json!({ "name_like": "+" }))]), in_sql(&db, "instr(name, '+')", by_height, (0, 25))),
            (json!([provider, "getManyReference", reference]), in_sql(&db, "country = 'NO' AND elevation_ft >= 20", by_height, (25, 25))),
            (json!([provider, "getMany", { "ids": [5, 7, 9] }]), some.clone()),
            (json!([provider, "getList", list(1, json!({ "elevation_ft": "high" }))]), json!("expected a whole number")),
        ]);
    }
    let filter = |field: &str, operator: &str, value: Value| json!({ "field": field, "operator": operator, "value": value });
    cases.extend([
        (json!(["simple", "getList", list(1, json!({ "iata": null }))]), in_sql(&db, "iata IS NULL", by_height, (0, 25))),
        (
            json!(["refine", "getList", {
                "pagination": { "currentPage": 3, "pageSize": 10 },
                "sorters": [{ "field": "country", "order": "asc" }, { "field": "name", "order": "desc" }],
                "filters": [filter("name", "contains", json!("field")), filter("country", "ne", json!("US")), filter("elevation_ft", "gte", json!(50))],
            }]),
            in_sql(&db, "name LIKE '%field%' AND country <> 'US' AND elevation_ft >= 50", "country, name DESC, id DESC", (20, 10)),
        ),
        (json!(["refine", "getList", { "pagination": { "mode": "off" }, "filters": [filter("country", "eq", json!("IS"))] }]), in_sql(&db, "country = 'IS'", "name, id", (0, 1000))),
        (json!(["refine", "getList", { "pagination": { "mode": "off" } }]), json!("at most 1000 rows")),
        (json!(["refine", "getMany", { "ids": [5, 7, 9] }]), some),
    ]);
    let questions = json!(Vec::from_iter(cases.iter().map(|(question, _)| question))).to_string();
    let mut node = Command::new("node");
    let output = node
        .args(["tests/browser/providers.cjs", &demo.origin, &questions])
        .env("NODE_PATH", node_modules())
        .env("no_proxy", "*")
        .output()
        .unwrap();
    let answers: Vec<Value> =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    assert_eq!(answers.len(), cases.len());
    for (answer, (question, expected)) in answers.iter().zip(&cases) {
        match expected.as_str() {
            Some(words) => assert!(
                answer["error"]
                    .as_str()
                    .is_some_and(|error| error.contains(words)),
                "{question}: {answer}"
            ),
            None => assert_eq!(answer, expected, "{question}"),
        }
    }
}
