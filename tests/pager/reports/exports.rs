use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use pagerkit::report::{Report, Source, Viewer};
use pagerkit::{Error, adapter};
use serde_json::{Value, json};

fn export(values: Vec<Value>, format: &str) -> pagerkit::Result<Vec<u8>> {
    let (source, mut out) = (
        Source::adapter(move || {
            Ok(Vec::from_iter(
                values.iter().map(|value| json!({ "=v": value })),
            ))
        }),
        Vec::new(),
    );
    Report::new()
        .write(
            &source,
            &format!("/?format={format}"),
            &Viewer::new(),
            &mut out,
        )
        .map(|()| out)
}

fn cells(values: Vec<Value>) -> Vec<Data> {
    let mut workbook = Xlsx::new(Cursor::new(export(values, "xlsx").unwrap())).unwrap();
    assert!(workbook.worksheet_formula("Sheet1").unwrap().is_empty());
    workbook
        .worksheet_range("Sheet1")
        .unwrap()
        .rows()
        .skip(1)
        .map(|row| row[0].clone())
        .collect()
}

#[test]
fn no_cell_becomes_a_formula() {
    let texts = [
        "=2+3",
        "+2+3",
        "-2+3",
        "@SUM(2,3)",
        "\t=1",
        " =1",
        "{=1}",
        "a,\"b\"\r\n=c",
    ];
    let values = Vec::from_iter(texts.map(Value::from).into_iter().chain([json!(-7.5)]));
    let csv = export(values.clone(), "csv").unwrap();
    let read = Vec::from_iter(
        csv::ReaderBuilder::new()
            .has_headers(false)
            .from_reader(&csv[..])
            .records()
            .map(|record| record.unwrap()[0].to_owned()),
    );
    assert_eq!(
        read,
        [
            "'=v",
            "'=2+3",
            "'+2+3",
            "'-2+3",
            "'@SUM(2,3)",
            "'\t=1",
            "' =1",
            "{=1}",
            texts[7],
            "-7.5"
        ]
    );
    let sheet = cells(values);
    assert_eq!(
        (&sheet[..7], &sheet[8]),
        (
            &texts.map(|text| Data::String(text.into()))[..7],
            &Data::Float(-7.5)
        )
    );
}

#[test]
fn xlsx_has_real_numbers_and_dates_and_loses_no_digit() {
    let wanted = [
        Data::Float(42.0),
        Data::String("1234567890123456789".into()),
        Data::String("007".into()),
        Data::Empty,
        Data::Bool(true),
    ];
    assert_eq!(
        cells(vec![
            json!(42),
            json!(1234567890123456789_i64),
            json!("007"),
            Value::Null,
            json!(true)
        ]),
        wanted
    );
    let dates = cells(vec![
        json!("2025-03-01"),
        json!("2025-03-01T18:00:00"),
        json!("1850-01-01"),
    ]);
    assert!(
        matches!(&dates[..], [Data::DateTime(day), Data::DateTime(time), Data::String(old)] if day.as_f64() == 45717.0 && time.as_f64() == 45717.75 && old == "1850-01-01")
    );
}

#[test]
fn xlsx_keeps_what_a_cell_can_hold_and_says_what_it_cannot() {
    let notes = |values: Vec<Value>| {
        let mut workbook = Xlsx::new(Cursor::new(export(values, "xlsx").unwrap())).unwrap();
        let notes = workbook.worksheet_range("Notes").ok()?;
        Some(Vec::from_iter(notes.rows().nth(1)?.iter().map(Data::to_string)).join(" "))
    };
    let long = vec![json!("😀".repeat(20_000)), json!("é".repeat(32_767))];
    let [cut, whole] = [0, 1].map(|at| cells(long.clone())[at].to_string());
    assert!(
        cut.encode_utf16().count() <= 32_767
            && cut.ends_with("😀… [cut from 20000 characters]")
            && whole == long[1]
    );
    assert!(notes(long).unwrap().starts_with("=v 1 Their end"));
    assert!(
        notes(vec![json!("2025-03-01 10:00:00.123456")])
            .unwrap()
            .starts_with("=v 1 Their microseconds")
    );
    assert_eq!(notes(vec![json!("2025-03-01 10:00:00.123")]), None);
}

#[test]
fn a_pivot_in_xlsx_is_like_its_page_and_in_csv_has_its_keys() {
    let (report, query) = (
        Report::new().offer_builder(true),
        "group=city,land&subtotal=land&show=sum:total&pivot=day:year&filter[id][lt]=4",
    );
    let mut file = Vec::new();
    report
        .write(
            &super::sales(),
            &format!("/?{query}&format=xlsx"),
            &Viewer::new(),
            &mut file,
        )
        .unwrap();
    let sheet = Xlsx::new(Cursor::new(file))
        .unwrap()
        .worksheet_range("Sheet1")
        .unwrap();
    let rows = Vec::from_iter(
        sheet
            .rows()
            .map(|row| Vec::from_iter(row.iter().map(Data::to_string)).join("|")),
    );
    assert_eq!(
        rows,
        [
            "Land|City|2024|2025|Sum of Total",
            "no|Bergen||-3|-3",
            "no|Oslo|1234.625||1234.625",
            "Subtotal: no||1234.625|-3|1231.625",
            "Total||1234.625|-3|1231.625"
        ]
    );
    assert!(
        super::get(&report, &format!("{query}&format=csv"))
            .starts_with("city,land,sum:total=2024,sum:total=2025,sum:total\r\n")
    );
}

#[test]
fn each_style_of_csv_guards_what_it_says() {
    for (value, [guarded, exact, excel]) in [
        (
            json!("+55 (21) 2271-7000"),
            [
                "'+55 (21) 2271-7000",
                "+55 (21) 2271-7000",
                "'+55 (21) 2271-7000",
            ],
        ),
        (
            json!("a;=1+1"),
            ["\"a;=1+1\"", "\"a;=1+1\"", "\"'a;'=1+1\""],
        ),
        (json!("007"), ["007", "007", "'007"]),
        (json!("SEPT2"), ["SEPT2", "SEPT2", "'SEPT2"]),
        (json!("True"), ["True", "True", "'True"]),
        (json!("São Paulo"), ["São Paulo"; 3]),
        (json!(""), ["", "\"\"", ""]),
        (json!(null), [""; 3]),
        (json!(-7), ["-7"; 3]),
    ] {
        let source = Source::adapter(move || Ok(vec![json!({ "ID": 1, "v": value })]));
        let written = |report: Report, query: &str| {
            let mut out = Vec::new();
            report
                .write(
                    &source,
                    &format!("/?format=csv{query}"),
                    &Viewer::new(),
                    &mut out,
                )
                .map(|()| String::from_utf8(out).unwrap())
        };
        let file = |start: &str, text: &str| format!("{start}\"ID\",v\r\n1,{text}\r\n");
        assert_eq!(written(Report::new(), "").unwrap(), file("", guarded));
        assert_eq!(
            written(Report::new(), "&csv=exact").unwrap(),
            file("", exact)
        );
        assert_eq!(
            written(super::defined("csv = 'excel'"), "").unwrap(),
            file("\u{feff}", excel)
        );
        assert!(
            written(Report::new(), "&csv=exel")
                .unwrap_err()
                .to_string()
                .contains("did you mean \"excel\"")
        );
    }
}

#[test]
fn a_failure_midway_never_looks_like_a_whole_file() {
    let source = Source::adapter(|| {
        Ok(adapter::from_fn(|window| match window.offset() {
            0 => Ok(vec![json!({ "a": 1 }); window.len() as usize]),
            _ => Err(Error::adapter("the disk is gone")),
        }))
    });
    let [csv, xlsx] = ["csv", "xlsx"].map(|format| {
        let mut out = Vec::new();
        Report::new()
            .write(
                &source,
                &format!("/?format={format}"),
                &Viewer::new(),
                &mut out,
            )
            .unwrap_err();
        out
    });
    assert!(
        csv.ends_with(b"1\r\n\"THE EXPORT FAILED HERE, AND IS NOT COMPLETE") && xlsx.is_empty()
    );
}
