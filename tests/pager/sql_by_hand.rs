//! Clauses for a driver of the user's own. `system-tests` runs them on databases.

use pagerkit::sql::{Limit, Sort};
use pagerkit::{ErrorKind, Page, Result, Total, Window};

use crate::fixture::{numbers, pager};

pagerkit::register_limit!(name: "test.skip", drivers: ["informix"], clause: |window| format!("SKIP {}", window.offset()));
pagerkit::register_limit!(name: "test.twice", drivers: ["claimed"], clause: |_| "one".into());
pagerkit::register_limit!(name: "test.twice", drivers: ["claimed"], clause: |_| "another".into());

#[test]
fn a_syntax_is_chosen_by_name_by_driver_or_by_closure() {
    let cases = [
        (Limit::named("limit_offset"), "LIMIT 10 OFFSET 20"),
        (
            Limit::for_driver("postgresql://ann:secret@db/shop"),
            "LIMIT 10 OFFSET 20",
        ),
        (Limit::for_driver("MySQL"), "LIMIT 20, 10"),
        (Limit::for_driver("firebird"), "ROWS 21 TO 30"),
        (
            Ok(serde_json::from_str("\"offset_fetch\"").unwrap()),
            "OFFSET 20 ROWS FETCH NEXT 10 ROWS ONLY",
        ),
        (Limit::named("test.skip"), "SKIP 20"),
        (Limit::for_driver("informix"), "SKIP 20"),
        (Limit::for_driver_or_default("informix"), "SKIP 20"),
        (Limit::for_driver_or_default("mysql://db"), "LIMIT 20, 10"),
        (Limit::for_driver_or_default("h2"), "LIMIT 10 OFFSET 20"),
        (
            Ok(Limit::new(|window| format!("TOP {}", window.end()))),
            "TOP 30",
        ),
    ];
    for (limit, clause) in cases {
        assert_eq!(limit.unwrap().clause(Window::new(20, 10)), clause);
    }
    let faults = [
        (
            Limit::for_driver_or_default("claimed"),
            r#"two limit syntaxes claim "claimed""#,
        ),
        (
            Limit::named("rows-to"),
            r#"unknown limit syntax "rows-to"; did you mean "rows_to"?"#,
        ),
        (
            Limit::for_driver("postgre://ann:secret@db"),
            r#"unknown driver "postgre"; did you mean "postgres"?"#,
        ),
        (
            Limit::named("test.twice"),
            r#"two limit syntaxes claim "test.twice""#,
        ),
    ];
    for (limit, message) in faults {
        assert_eq!(limit.unwrap_err().to_string(), message);
    }
}

fn page(settings: &str, url: &str, total: Option<u64>) -> Result<Page<u64>> {
    let sort = Sort::new().key("name", "name").unique("id", "id");
    let clauses = sort.clauses(
        &Limit::named("rows_to")?,
        &pager(&format!("per_page = 10\n{settings}")),
        url,
    )?;
    assert!(!clauses.window().is_empty());
    clauses.page(clauses.window().slice(&numbers(62)).to_vec(), total)
}

#[test]
fn the_pagers_settings_apply() {
    let merged = page("merge = 3", "/?page=6&sort=-name", None).unwrap();
    assert_eq!((merged.len(), merged.total()), (12, Some(Total::Exact(62))));
    assert_eq!(page("", "/", Some(62)).unwrap().page_count(), Some(7));
    assert!(
        page("max_items = 20", "/?page=3", None)
            .unwrap()
            .is_out_of_bounds()
    );
    assert!(
        page("", "/?page=99999999999999999999", None)
            .unwrap()
            .is_out_of_bounds()
    );

    for (settings, nearest) in [
        ("redirect = true", 7),
        ("decorators = [{ type = 'bounds', action = 'clamp' }]", 7),
        ("max_items = 20\nredirect = true", 2),
        (
            "max_items = 20\ndecorators = [{ type = 'bounds', action = 'clamp' }]",
            2,
        ),
    ] {
        let error = page(settings, "/?page=9", Some(62)).unwrap_err();
        assert_eq!(
            (error.kind(), error.nearest_page()),
            (ErrorKind::Redirect, Some(nearest)),
            "{settings}"
        );
    }
    assert_eq!(
        page("", "/?sort=id;DROP", None).unwrap_err().parameter(),
        Some("sort")
    );
    assert_eq!(
        page("paging = 'cursor'", "/", None).unwrap_err().kind(),
        ErrorKind::Config
    );
}

#[test]
fn an_unknown_driver_shows_no_password() {
    for driver in [
        "nodb://ann:hunter2@db",
        "host=db password=hunter2",
        "Server=db;Password=hunter2",
    ] {
        let message = Limit::for_driver(driver).unwrap_err().to_string();
        assert!(
            message.starts_with("unknown driver") && !message.contains("hunter2"),
            "{message}"
        );
    }
}
