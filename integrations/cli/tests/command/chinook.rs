//! The commands on real data.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Reader, Xlsx};
use pagerkit_system_tests::Server;
use serde_json::{Value, json};

use crate::folder::{Folder, fetch, select};

fn chinook() -> Folder {
    let folder = Folder::with("");
    folder.write(
        "db",
        std::fs::read(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/../../../shared/data/chinook/chinook.sqlite"
        ))
        .unwrap(),
    );
    folder
}

fn pages(server: &Server, url: &str, link: &str) -> Vec<Value> {
    std::iter::successors(Some(server.json(url)), |page| {
        Some(server.json(page["links"][link].as_str()?))
    })
    .collect()
}

fn items(pages: &[Value]) -> Vec<Value> {
    pages
        .iter()
        .flat_map(|page| page["items"].as_array().unwrap().clone())
        .collect()
}

fn texts(folder: &Folder, sql: &str) -> Vec<String> {
    let database = folder.database();
    database
        .prepare(sql)
        .unwrap()
        .query_map([], |row| row.get(0))
        .unwrap()
        .map(Result::unwrap)
        .collect()
}

#[test]
#[ignore = "needs ../shared"]
fn every_table_is_sorted_filtered_paged_both_ways_and_exported() {
    let folder = chinook();
    let server = folder.serve("db");
    let tables = select(&server.get("/"), "li", "");
    assert_eq!(tables.len(), 11);
    for table in tables {
        let columns = texts(
            &folder,
            &format!("SELECT name FROM pragma_table_info('{table}')"),
        );
        let id = &columns[0];
        for column in &columns {
            let url = format!("/{table}?sort=-{column}&filter[{id}][gt]=2&per_page=900");
            let wanted = texts(
                &folder,
                &format!(
                    "SELECT '' || {id} FROM {table} WHERE {id} > 2 ORDER BY {column} DESC, {id} DESC"
                ),
            );
            let ids = |pages: &[Value]| {
                Vec::from_iter(items(pages).iter().map(|item| item[id].to_string()))
            };
            let forwards = pages(&server, &format!("{url}&format=json&cursor="), "next");
            let mut backwards = pages(
                &server,
                forwards[0]["links"]["last"].as_str().unwrap(),
                "prev",
            );
            backwards.reverse();
            let csv = server.get(&format!("{url}&format=csv"));
            let csv = Vec::from_iter(
                csv::Reader::from_reader(csv.as_bytes())
                    .records()
                    .map(|record| record.unwrap()[0].to_owned()),
            );
            for got in [
                ids(&pages(&server, &format!("{url}&format=json"), "next")),
                ids(&forwards),
                ids(&backwards),
                csv,
            ] {
                assert_eq!(got, wanted, "{url}");
            }
        }
        let sheet = Xlsx::new(Cursor::new(
            fetch(&server, &format!("/{table}?format=xlsx"), None).1,
        ))
        .unwrap()
        .worksheet_range("Sheet1")
        .unwrap();
        assert_eq!(
            vec![(sheet.height() - 1).to_string()],
            texts(&folder, &format!("SELECT '' || count(*) FROM {table}"))
        );
        assert_eq!(
            fetch(&server, &format!("/{table}?builder=true"), None).0,
            200
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn invoices_by_country_have_the_known_totals_at_any_page_size() {
    let folder = chinook();
    folder.write("c.toml", "reports.r = { table = 'Invoice', groups = [{ by = 'BillingCountry', foot = '{BillingCountry} {count}' }], columns = ['InvoiceId', { key = 'Total', aggregate = 'sum' }] }");
    let server = folder.serve("db --config c.toml");
    for size in [1, 7, 25, 91, 1000] {
        let feet = Vec::from_iter((1..=412_u32.div_ceil(size)).flat_map(|page| {
            select(
                &server.get(&format!("/r?per_page={size}&page={page}")),
                ".pk-foot, .pk-total",
                "",
            )
        }));
        assert_eq!(feet.len(), 25);
        assert!(
            [
                "USA 91|523.06",
                "Canada 56|303.96",
                "France 35|195.10",
                "Total|2328.60"
            ]
            .iter()
            .all(|foot| feet.contains(&foot.to_string())),
            "{feet:?}"
        );
    }
    let page = server
        .json("/Invoice?group=BillingCountry&show=count,sum:Total&sort=-sum:Total&format=json");
    assert_eq!(
        (&page["page"]["total"], &page["items"][0]),
        (
            &json!(24),
            &json!({ "BillingCountry": "USA", "count": 91, "sum:Total": "523.06" })
        )
    );
}

#[test]
#[ignore = "needs ../shared"]
fn revenue_by_genre_and_year_equals_hand_written_sql() {
    let folder = chinook();
    folder.write("c.toml", "reports.r = { table = 'InvoiceLine', foreign_keys = true, columns = [{ key = 'revenue', sql = 'InvoiceLine.UnitPrice * Quantity' }] }");
    let got = items(&pages(
        &folder.serve("db --config c.toml"),
        "/r?group=Genre.Name&show=sum:revenue&pivot=Invoice.InvoiceDate:year&per_page=10&format=json",
        "next",
    ));
    let cells = got.iter().flat_map(|item| {
        item.as_object().unwrap().iter().filter_map(|(key, sum)| {
            Some((
                format!(
                    "{} {}",
                    item["Genre.Name"].as_str()?,
                    key.split_once('=')?.1
                ),
                sum.as_str()?,
            ))
        })
    });
    let wanted = texts(
        &folder,
        "SELECT g.Name || ' ' || substr(InvoiceDate, 1, 4) || printf(' %.2f', sum(l.UnitPrice * Quantity)) AS cell FROM InvoiceLine l
        JOIN Invoice USING (InvoiceId) JOIN Track USING (TrackId) JOIN Genre g USING (GenreId) GROUP BY g.Name, substr(InvoiceDate, 1, 4) ORDER BY cell",
    );
    assert_eq!(
        Vec::from_iter(
            BTreeMap::from_iter(cells)
                .iter()
                .map(|(cell, sum)| format!("{cell} {sum}"))
        ),
        wanted
    );
}

#[test]
#[ignore = "needs ../shared"]
fn a_site_split_by_composer_has_each_track_once() {
    let folder = chinook();
    folder.run("report --database db --table Track --split_col Composer --limit 20 --outfile site/tracks.html").unwrap();
    assert_eq!(
        folder.crawl("tracksComposer.html"),
        Vec::from_iter(1..=3503)
    );
}
