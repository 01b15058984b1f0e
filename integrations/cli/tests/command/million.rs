//! Exports of more rows than memory or one sheet should hold.

#![cfg(target_os = "linux")]

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};

use crate::folder::{Folder, fetch};

#[test]
#[ignore = "takes a minute"]
fn a_million_rows_export_in_little_memory_and_go_on_to_a_second_sheet() {
    let folder = Folder::with(
        "CREATE TABLE t (n INTEGER PRIMARY KEY, name TEXT);
        WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s LIMIT 1048576) INSERT INTO t SELECT n, 'the name of row ' || n FROM s",
    );
    let server = folder.serve("db");
    let [csv, xlsx] =
        ["csv", "xlsx"].map(|format| fetch(&server, &format!("/t?format={format}"), None).1);
    assert!(server.peak_memory() < 100 << 20, "{}", server.peak_memory());
    assert_eq!(
        csv::Reader::from_reader(&csv[..]).records().count(),
        1 << 20
    );
    let second = Xlsx::new(Cursor::new(xlsx))
        .unwrap()
        .worksheet_range("Sheet2")
        .unwrap();
    assert_eq!(
        Vec::from_iter(second.rows().map(|row| row[0].clone())),
        [Data::String("n".into()), Data::Float(1048576.0)]
    );
}
