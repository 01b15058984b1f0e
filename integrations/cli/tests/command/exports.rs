//! Exports: their memory, a full disk, and what a real spreadsheet makes of them.

use std::process::Command;

use serde_json::{Value, json};

use crate::folder::{BOOKS, Folder, fetch};

#[test]
fn a_full_disk_is_one_message_that_names_the_file() {
    let folder = Folder::with(
        "CREATE TABLE books AS WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s LIMIT 20000) SELECT n, hex(randomblob(20)) AS x FROM s",
    );
    // Past this limit on a file's size, a write fails as on a full disk.
    let run = |flags: &str| {
        let script = format!(
            "trap '' XFSZ; ulimit -f 100; exec \"$0\" report --database db --table books {flags}"
        );
        let output = Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_pagerkit")])
            .current_dir(&folder.0)
            .env("TMPDIR", folder.path("site"))
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1));
        String::from_utf8(output.stderr).unwrap()
    };
    for file in ["o.csv", "o.json", "o.html"] {
        assert_eq!(
            run(&format!("--outfile {file}")),
            format!("pagerkit: cannot write {file}: file too large\n")
        );
    }
    let message = format!(
        "pagerkit: cannot write a temporary file in {}: the disk may be full\n",
        folder.path("site").display()
    );
    assert_eq!(run("--outfile o.xlsx"), message);
    assert!(!folder.path("o.xlsx").exists() && !folder.path("o.csv").exists());
}

#[test]
fn flags_choose_the_style_of_csv_and_json_has_no_links() {
    let folder = Folder::with(&format!(
        "{BOOKS}; UPDATE books SET genre = '=1' WHERE id = 1"
    ));
    let first = |flags: &str| folder.report(&format!("--show genre --limit 1 {flags}"));
    assert_eq!(
        [
            first("--format csv"),
            first("--csv exact"),
            first("--format csv --query csv=excel")
        ],
        [
            "genre\r\n'=1\r\n",
            "genre\r\n=1\r\n",
            "\u{feff}genre\r\n'=1\r\n"
        ]
    );
    assert!(
        folder
            .run("report --database db --table books --csv exact --format json")
            .unwrap_err()
            .contains("only for --format csv")
    );
    let page: Value = serde_json::from_str(&first("--format json")).unwrap();
    assert_eq!(
        (&page["links"], &page["page"]["has_next"]),
        (
            &json!({ "first": null, "prev": null, "self": null, "next": null, "last": null }),
            &json!(true)
        )
    );
}

#[test]
#[ignore = "sends over a gigabyte, so it runs with the servers"]
fn wide_rows_are_exported_in_little_memory() {
    let folder = Folder::with("CREATE TABLE t (id INTEGER PRIMARY KEY); WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s LIMIT 1200) INSERT INTO t SELECT n FROM s;
        CREATE VIEW wide AS SELECT id, printf('%.*c', 1000000, 'x') AS text FROM t");
    folder.write("c.toml", "reports.wide.key = ['id']");
    check_wide_export(&folder, "db");
}

/// The report `wide` has 1,200 rows of 1 MB.
pub fn check_wide_export(folder: &Folder, database: &str) {
    let server = folder.serve(&format!("{database} --config c.toml"));
    let response = ureq::get(format!("{}/wide?format=csv&csv=exact", server.origin))
        .config()
        .proxy(None)
        .build()
        .call();
    let len = std::io::copy(
        &mut response.unwrap().into_body().into_reader(),
        &mut std::io::sink(),
    )
    .unwrap();
    assert!((1_200_000_000..1_200_010_000).contains(&len), "{len}");
    eprintln!(
        "{database}: at most {} MB",
        server.peak_memory() / 1_000_000
    );
    assert!(
        server.peak_memory() < 100_000_000,
        "{}",
        server.peak_memory()
    );
    assert_eq!(fetch(&server, "/wide?per_page=1000", None).0, 400);
}

/// Each row of a file as LibreOffice has read it, with each cell's type before its text. `filter` says how to read CSV.
fn opened(folder: &Folder, file: &str, filter: &str) -> Vec<String> {
    let converted = Command::new("soffice")
        .arg(format!(
            "-env:UserInstallation=file://{}",
            folder.path("profile").display()
        ))
        .args((!filter.is_empty()).then(|| format!("--infilter=CSV:{filter}")))
        .args([
            "--headless",
            "--convert-to",
            "fods",
            "--outdir",
            "site",
            file,
        ])
        .current_dir(&folder.0)
        .output();
    assert!(converted.unwrap().status.success());
    let xml =
        std::fs::read_to_string(folder.path("site").join(file).with_extension("fods")).unwrap();
    let between = |text: &str, start: &str, end: &str| {
        Some(text.split_once(start)?.1.split_once(end)?.0.to_owned())
    };
    let rows = xml.split("<table:table-row").skip(1).map(|row| {
        let cells = row.split("<table:table-cell").filter_map(|cell| {
            let kind = if cell.contains("table:formula") {
                "formula".into()
            } else {
                between(cell, "office:value-type=\"", "\"")?
            };
            Some(format!(
                "{kind} {}",
                between(cell, "<text:p>", "</text:p>")?.replace("&apos;", "'")
            ))
        });
        Vec::from_iter(cells).join("|")
    });
    rows.filter(|row| !row.is_empty()).collect()
}

#[test]
#[ignore = "needs LibreOffice: see .ci/install"]
fn a_spreadsheet_reads_text_as_text_and_numbers_and_dates_as_those() {
    let folder = Folder::with(
        "CREATE TABLE books (ID INTEGER PRIMARY KEY, word TEXT, price DECIMAL(6, 2), day DATE);
        INSERT INTO books VALUES (1, '=1+1', -2.5, '2025-03-01'), (2, '007', NULL, NULL), (3, 'São Paulo', NULL, NULL), (4, 'a;=1+1;', NULL, NULL), (5, 'Mar 1', NULL, NULL)",
    );
    for flags in [
        "--outfile plain.csv",
        "--csv excel --outfile excel.csv",
        "--outfile o.xlsx",
    ] {
        folder.report(flags);
    }
    let wanted = |[formula, zeros, separated, month]: [&str; 4], price: &str| {
        [
            "string ID|string word|string price|string day".to_owned(),
            format!("float 1|string {formula}|float {price}|date 2025-03-01"),
            format!("float 2|string {zeros}"),
            "float 3|string São Paulo".into(),
            format!("float 4|string {separated}"),
            format!("float 5|string {month}"),
        ]
    };
    assert_eq!(
        opened(&folder, "o.xlsx", ""),
        wanted(["=1+1", "007", "a;=1+1;", "Mar 1"], "-2.5")
    );
    // Commas and semicolons, UTF-8, American English, and dates in any form.
    let eager = "44/59,34,76,1,,1033,false,true";
    assert_eq!(
        opened(&folder, "excel.csv", eager),
        wanted(["'=1+1", "'007", "'a;'=1+1;", "'Mar 1"], "-2.5")
    );
    let plain = opened(&folder, "plain.csv", eager);
    assert!(
        plain[4] == "float 4|string a;=1+1;" && !plain.concat().contains("formula"),
        "{plain:?}"
    );
}
