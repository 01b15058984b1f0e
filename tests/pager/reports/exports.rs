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
    assert!(
        export(vec![json!("x".repeat(40_000))], "xlsx")
            .unwrap_err()
            .to_string()
            .ends_with("export it as CSV")
    );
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
