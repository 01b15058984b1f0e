//! The check-up of a report.

use pagerkit::checkup::FindingKind;
use pagerkit::report::Report;

use crate::database::Database;

fn create_parts(database: &Database) {
    let rows = (0..3000).map(|id| format!("({id}, 'part {}', {})", id * 37 % 1000, id % 70));
    database.run(&format!(
        "CREATE TABLE parts (id INTEGER PRIMARY KEY, name VARCHAR(20) NOT NULL, stock INTEGER);
        INSERT INTO parts VALUES {}",
        Vec::from_iter(rows).join(", ")
    ));
}

pub fn each_sortable_column_is_given_an_index_that_serves_it(database: &Database) {
    create_parts(database);
    let checkup = Report::table("parts").check_up(&database.source).unwrap();
    let orders = Vec::from_iter(
        checkup
            .findings()
            .iter()
            .map(|finding| finding.orders().join(" ")),
    );
    assert_eq!(orders, ["name -name", "stock -stock"], "{checkup}");
    assert!(!checkup.has_faults(), "{checkup}");
    for finding in checkup.findings() {
        database.run(
            finding
                .index_statement()
                .unwrap_or_else(|| panic!("{finding}")),
        );
    }
    // Until its statistics catch up, MySQL takes the table for a single page, and sorts that.
    database.run(database.pick(["ANALYZE", "ANALYZE parts", "ANALYZE TABLE parts"]));
    let checkup = Report::table("parts").check_up(&database.source).unwrap();
    assert!(checkup.is_clean(), "{checkup}");
}

pub fn a_key_that_repeats_is_a_fault(database: &Database) {
    create_parts(database);
    let report = Report::select("SELECT name, stock FROM parts").key(["name"]);
    let checkup = report.check_up(&database.source).unwrap();
    let is_found = checkup
        .findings()
        .iter()
        .any(|finding| finding.kind() == FindingKind::NotUnique);
    assert!(is_found && checkup.has_faults(), "{checkup}");
}
