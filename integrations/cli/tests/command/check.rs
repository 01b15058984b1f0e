//! `pagerkit check` with a database.

use crate::folder::{BOOKS, Folder};

#[test]
fn it_prints_the_missing_indexes_and_changes_nothing() {
    let folder = Folder::with(BOOKS);
    folder.write("c.toml", "reports.books.table = 'books'");
    let before = std::fs::read(folder.path("db")).unwrap();
    let printed = folder.run("check c.toml --database db").unwrap();
    assert_eq!(std::fs::read(folder.path("db")).unwrap(), before);

    let indexes = Vec::from_iter(printed.lines().filter(|line| line.contains("CREATE INDEX")));
    assert_eq!(indexes.len(), 4, "{printed}");
    folder.database().execute_batch(&indexes.concat()).unwrap();
    assert_eq!(
        folder.run("check c.toml --database db").unwrap(),
        "reports.books\n  nothing was found\nOK. Pagers: default (default). Reports: books\n"
    );
}

#[test]
fn it_fails_for_a_fault_and_names_the_report() {
    let folder = Folder::with(BOOKS);
    for (report, words) in [
        (
            "{ select = 'SELECT genre, price FROM books', key = ['genre'] }",
            "the same unique key",
        ),
        ("{ table = 'boks' }", "boks"),
    ] {
        folder.write("c.toml", format!("reports.odd = {report}"));
        let printed = folder.run("check c.toml --database db").unwrap_err();
        assert!(
            printed.contains(words) && printed.contains("reports.odd") && !printed.contains("OK."),
            "{printed}"
        );
    }
}
