//! What a viewer may see and delete.

use axum::body::Body;
use axum::http::Request;
use axum::{Extension, Router};
use pagerkit::report::{Report, Viewer};
use pagerkit_system_tests::select;
use serde_json::json;
use tower::ServiceExt;

use crate::database::{Client, Database, RUNTIME};
use crate::tables::SHOP;

pub fn forbidden_fields_do_not_exist(database: &Database) {
    database.run(SHOP);
    let definition = "table = 'sale'\noffer_builder = true\nshow_sql = true\nsort = '-cost'\ngroups = [{ by = 'land', foot = '{sum:cost}' }]
        columns = ['id', 'land', { key = 'price', role_labels = { boss = 'Takings' }, link = '/{cost}' }, { key = 'cost', roles = ['boss'], aggregate = 'sum' }, { key = 'city_id', hidden = true }]";
    let mut client = Client::from_toml(&database.source, definition);
    client.viewer = Viewer::new().role("clerk").condition("cost < ?", [3]);
    for query in [
        "",
        "builder=true",
        "group=land&builder=true",
        "format=csv",
        "format=json",
        "format=text",
        "sort=cots",
        "group=cots",
        "filter[cots]=1",
    ] {
        let seen = client.get(query).unwrap().to_lowercase();
        assert!(
            !seen.contains("cost") && !seen.contains("takings") && !seen.contains("7.70"),
            "{query}: {seen}"
        );
    }
    for query in [
        "sort={}",
        "filter[{}]=1",
        "show={}",
        "show=sum:{}",
        "group={}",
        "pivot={}",
        "subtotal={}",
        "group=id&having[max:{}][gt]=1",
    ] {
        let refusal = |name: &str| {
            client
                .refusal(&query.replace("{}", name))
                .replace(name, "x")
        };
        assert_eq!(
            [refusal("cost"), refusal("city_id")],
            [refusal("nowhere"), refusal("nowhere")]
        );
    }
    assert_eq!(client.json("show=count")["items"][0]["count"], 4);
    client.viewer = Viewer::new().role("boss");
    assert_eq!(
        client.get("format=csv&filter[land]=pe").unwrap(),
        "id,land,Takings,cost\r\n6,pe,6.60,3\r\n2,pe,2.20,1\r\n"
    );
}

pub fn deletes_stay_within_the_report(database: &Database) {
    database.run(SHOP);
    let report = Report::table("sale")
        .columns(["land", "price"])
        .delete(true)
        .per_page(2);
    let mount = |viewer: Viewer| {
        Router::new()
            .route(
                "/",
                pagerkit::axum::report(report.clone(), database.source.clone()),
            )
            .layer(Extension(viewer))
    };
    let (everyone, norway) = (
        mount(Viewer::new()),
        mount(Viewer::new().condition("land = ?", ["no"])),
    );
    let csrf = "A".repeat(32);
    let send = |app: &Router, url: &str, form: Option<String>| {
        let request = Request::builder()
            .uri(url)
            .method(if form.is_some() { "POST" } else { "GET" })
            .header("cookie", format!("pagerkit_csrf={csrf}"));
        RUNTIME.block_on(async {
            let (head, body) = app
                .clone()
                .oneshot(request.body(Body::from(form.unwrap_or_default())).unwrap())
                .await
                .unwrap()
                .into_parts();
            let body = String::from_utf8(
                axum::body::to_bytes(body, usize::MAX)
                    .await
                    .unwrap()
                    .to_vec(),
            )
            .unwrap();
            (
                head.status.as_u16(),
                head.headers
                    .get("location")
                    .map_or(body, |url| url.to_str().unwrap().into()),
            )
        })
    };
    let tokens = select(
        &send(&everyone, "/?per_page=9", None).1,
        "[name=row]",
        "value",
    );
    let form = |ids: &[usize], rest: &str| {
        Some(format!(
            "csrf={csrf}{rest}{}",
            String::from_iter(ids.iter().map(|id| format!("&row={}", tokens[id - 1])))
        ))
    };
    let left = || Client::new(&database.source, Report::table("sale")).column("", "id");

    let (status, confirmation) = send(&norway, "/?page=2", form(&[5, 7], ""));
    assert_eq!(
        (status, select(&confirmation, "tbody tr", "")),
        (200, vec!["no|5.50".into(), "no|7.70".into()])
    );
    assert_eq!(send(&norway, "/", form(&[1, 2], "&confirm=true")).0, 400);
    assert_eq!(
        send(&norway, "/", form(&[1], "&confirm=true&row=kaF4")).0,
        400
    );
    assert_eq!(
        send(&norway, "/", form(&[1], "&confirm=true&csrf=other")).0,
        403
    );
    assert_eq!(left(), json!([1, 2, 3, 4, 5, 6, 7]));
    assert_eq!(
        send(&norway, "/?page=2", form(&[5, 7], "&confirm=true")),
        (303, "/?page=1".into())
    );
    assert_eq!(
        send(
            &everyone,
            "/?page=2",
            form(&[1, 2], &format!("&confirm=true&only={}", tokens[3]))
        ),
        (303, "/?page=2".into())
    );
    assert_eq!(left(), json!([1, 2, 3, 6]));

    if database.flavor == "mysql" {
        database.run(
            "CREATE TABLE kind (name ENUM('z', 'a') PRIMARY KEY); INSERT INTO kind VALUES ('a')",
        );
        let kinds = Router::new().route(
            "/",
            pagerkit::axum::report(Report::table("kind").delete(true), database.source.clone()),
        );
        let token = &select(&send(&kinds, "/", None).1, "[name=row]", "value")[0];
        assert_eq!(
            send(
                &kinds,
                "/",
                Some(format!("csrf={csrf}&confirm=true&row={token}"))
            )
            .0,
            303
        );
    }
    if database.flavor != "sqlite" {
        database.run("CREATE TABLE refund (sale_id INTEGER, FOREIGN KEY (sale_id) REFERENCES sale (id)); INSERT INTO refund VALUES (6)");
        let (status, page) = send(&everyone, "/", form(&[1, 6], "&confirm=true"));
        assert_eq!(
            (status, page.contains("other rows refer to these"), left()),
            (400, true, json!([1, 2, 3, 6]))
        );
    }
    database.run("CREATE TABLE claim (sale_id INTEGER, FOREIGN KEY (sale_id) REFERENCES sale (id) ON DELETE RESTRICT); INSERT INTO claim VALUES (2)");
    let (status, page) = send(&everyone, "/", form(&[1, 2], "&confirm=true"));
    assert_eq!(
        (status, page.contains("other rows refer to these"), left()),
        (400, true, json!([1, 2, 3, 6]))
    );
}

pub fn roles_follow_a_column_however_it_is_reached(database: &Database) {
    database.run(
        "CREATE TABLE office (id INTEGER PRIMARY KEY, rent INTEGER);
        CREATE TABLE staff (id INTEGER PRIMARY KEY, pay INTEGER, notes VARCHAR(9), boss_id INTEGER, office_id INTEGER,
            FOREIGN KEY (boss_id) REFERENCES staff (id), FOREIGN KEY (office_id) REFERENCES office (id));
        INSERT INTO office VALUES (1, 30); INSERT INTO staff VALUES (1, 10, 'x', NULL, 1), (2, 20, 'y', 1, 1)",
    );
    let definition = r#"table = 'staff'
        foreign_keys = true
        columns = ['id', { key = 'pay', roles = ['hr'], export = false }, { key = 'office.Rent', roles = ['hr'] }]"#;
    for more in [
        "",
        r#"columns_from = "SELECT 'pay' AS name, 'Cost' AS label""#,
    ] {
        let mut client = Client::from_toml(&database.source, &format!("{definition}\n{more}"));
        for name in ["pay", "boss_id.pay", "boss_id.notes", "office.rent"] {
            assert!(
                client
                    .refusal(&format!("show={name}"))
                    .contains("unknown field")
            );
        }
        client.viewer = Viewer::new().role("hr");
        assert_eq!(
            client.json("show=boss_id.pay,office.rent&filter[boss_id.id]=1")["items"],
            json!([{ "boss_id.pay": 10, "office.rent": 30 }])
        );
    }

    let mut client = Client::from_toml(&database.source, definition);
    client.viewer = Viewer::new().role("hr");
    assert_eq!(
        client.get("pivot=pay&format=csv").unwrap(),
        "count\r\n2\r\n"
    );

    let csv = client.get("show=id,boss_id.pay&format=csv").unwrap();
    assert_eq!(csv, "id\r\n1\r\n2\r\n");

    for (source, pay) in [
        (
            "select = 'SELECT * FROM staff'\nalias = 's'",
            "key = 'pay', roles = ['hr']",
        ),
        ("from = 'staff s'", "key = 's.pay', roles = ['hr']"),
        (
            "table = 'staff'\nalias = 's'",
            "key = 'pay', sql = 's.pay / 1000'",
        ),
    ] {
        let boss = "dimensions = [{ table = 'staff', alias = 'boss', on = 'boss.id = s.boss_id' }]";
        let definition = format!("{source}\n{boss}\ncolumns = ['s.id', {{ {pay} }}]");
        let client = Client::from_toml(&database.source, &definition);
        assert_eq!(
            client.json("show=max:boss.id")["items"][0]["max:boss.id"],
            1
        );
        assert!(client.refusal("show=boss.pay").contains("unknown field"));
    }

    let ambiguous =
        "table = 'staff'\nforeign_keys = true\ncolumns = [{ key = 'twice', sql = '2 * id' }]";
    let error = Client::from_toml(&database.source, ambiguous)
        .get("")
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("twice") && error.contains("ambiguous"),
        "{error}"
    );
}
