//! A delete does what its confirmation showed, once, and says so.

use pagerkit::report::http::{ReportRequest, ResponseBody};
use pagerkit::report::{Report, Source};
use pagerkit_system_tests::select;
use serde_json::json;

use crate::database::{Client, Database, RUNTIME};

const CSRF: &str = "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA";

pub struct Mounted(Report, Source);

pub struct Answer {
    pub status: u16,
    pub cookie: String,
    pub body: String,
}

impl Mounted {
    pub fn new(report: &Report, source: &Source) -> Self {
        Self(report.clone(), source.clone())
    }

    fn send(&self, request: ReportRequest, cookie: &str) -> Answer {
        let request = request.headers([("cookie", format!("pagerkit_csrf={CSRF}; {cookie}"))]);
        let response = RUNTIME.block_on(self.0.respond(&self.1, request));
        let cookie = response
            .headers()
            .find(|(name, _)| *name == "set-cookie")
            .map(|(_, value)| value.split(';').next().unwrap());
        let (status, cookie) = (response.status(), cookie.unwrap_or_default().to_owned());
        let ResponseBody::Whole(body) = response.into_body() else {
            panic!("a stream")
        };
        Answer {
            status,
            cookie,
            body: String::from_utf8(body).unwrap(),
        }
    }

    pub fn get(&self, query: &str, cookie: &str) -> Answer {
        self.send(ReportRequest::new(format!("/r?{query}")), cookie)
    }

    pub fn post(&self, form: &str) -> Answer {
        self.send(
            ReportRequest::new("/r").form(format!("csrf={CSRF}&{form}")),
            "",
        )
    }

    /// Chooses the rows at these places of the first page. It gives the confirmation, and the form that its button sends.
    pub fn confirmation(&self, places: &[usize]) -> (String, String) {
        let tokens = select(&self.get("", "").body, "[name=row]", "value");
        self.confirmation_of(&String::from_iter(
            places.iter().map(|at| format!("row={}&", tokens[*at])),
        ))
    }

    fn confirmation_of(&self, chosen: &str) -> (String, String) {
        let page = self.post(chosen).body;
        let [names, values] =
            ["name", "value"].map(|attribute| select(&page, ".pk-rows [name]", attribute));
        let form = String::from_iter(
            names
                .iter()
                .zip(values)
                .map(|(name, value)| format!("{name}={value}&")),
        );
        assert!(form.contains("confirm=true"), "{page}");
        (page, form)
    }
}

pub fn a_delete_does_what_its_confirmation_showed_once(database: &Database) {
    database.run(
        "CREATE TABLE album (id INTEGER PRIMARY KEY, title VARCHAR(9), after_id INTEGER, FOREIGN KEY (after_id) REFERENCES album (id) ON DELETE SET NULL);
        CREATE TABLE track (id INTEGER PRIMARY KEY, album_id INTEGER, FOREIGN KEY (album_id) REFERENCES album (id) ON DELETE CASCADE);
        CREATE TABLE play (track_id INTEGER, FOREIGN KEY (track_id) REFERENCES track (id) ON DELETE CASCADE);
        INSERT INTO album VALUES (1, 'a', NULL), (2, 'b', 1), (3, 'c', NULL), (4, 'd', NULL), (5, 'e', NULL);
        INSERT INTO track VALUES (1, 1), (2, 1), (3, 1), (4, 3); INSERT INTO play VALUES (1), (1), (4)",
    );
    let changing = database.pick(["random()", "random()", "RAND()"]);
    let definition = format!(
        "table = 'album'\ndelete = true\ncolumns = ['id', 'title', {{ key = 'luck', sql = '{changing}' }}]"
    );
    let mounted = Mounted::new(&toml::from_str(&definition).unwrap(), &database.source);
    let left = || Client::new(&database.source, Report::table("album")).column("", "id");

    let (page, form) = mounted.confirmation(&[0]);
    let mut warnings = select(&page, ".pk-warning", "");
    warnings.sort();
    assert_eq!(
        warnings,
        [
            "This also changes rows of album: 1",
            "This also deletes rows of play: 2",
            "This also deletes rows of track: 3"
        ]
    );

    database.run("INSERT INTO play VALUES (2)");
    assert!(
        mounted
            .post(&form)
            .body
            .contains("changed since they were shown")
    );

    let (_, form) = mounted.confirmation(&[0]);
    let clicks = std::thread::scope(|scope| {
        [(); 2]
            .map(|()| scope.spawn(|| mounted.post(&form)))
            .map(|click| click.join().unwrap())
    });
    for click in clicks {
        let after = mounted.get("", &click.cookie);
        assert_eq!(
            (click.status, select(&after.body, "[role=status]", "")),
            (303, vec!["Rows deleted: 1".into()])
        );
        assert!(select(&mounted.get("", &after.cookie).body, "[role=status]", "").is_empty());
    }
    database.run("INSERT INTO album VALUES (1, 'a', NULL)");
    assert_eq!(
        (mounted.post(&form).status, left()),
        (303, json!([1, 2, 3, 4, 5]))
    );

    let (page, form) = mounted.confirmation(&[4]);
    assert!(select(&page, ".pk-warning", "").is_empty());
    database.run("DELETE FROM album WHERE id = 5; INSERT INTO album VALUES (5, 'other', NULL)");
    assert_eq!(
        (mounted.post(&form).status, left()),
        (400, json!([1, 2, 3, 4, 5]))
    );

    let (_, form) = mounted.confirmation(&[4]);
    let mut writer = database.connect();
    writer
        .batch_execute("BEGIN; UPDATE album SET title = 'new' WHERE id = 5")
        .unwrap();
    let status = std::thread::scope(|scope| {
        let click = scope.spawn(|| mounted.post(&form).status);
        std::thread::sleep(std::time::Duration::from_millis(500));
        writer.batch_execute("COMMIT").unwrap();
        click.join().unwrap()
    });
    assert_eq!((status, left()), (400, json!([1, 2, 3, 4, 5])));

    let all = select(&mounted.get("per_page=3", "").body, "[name=all]", "value").remove(0);
    let (_, form) = mounted.confirmation_of(&format!("all={all}"));
    assert_eq!((mounted.post(&form).status, left()), (303, json!([4, 5])));
}

#[test]
fn a_chain_of_cascades_that_is_too_long_to_count_says_so() {
    let database = Database::sqlite(false);
    database.run(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, parent INTEGER REFERENCES t ON DELETE CASCADE);
        INSERT INTO t VALUES (1, NULL), (2, 1), (3, 2), (4, 3), (5, 4), (6, 5), (7, 6), (8, 7)",
    );
    let mounted = Mounted::new(
        &toml::from_str("table = 't'\ndelete = true").unwrap(),
        &database.source,
    );
    for (place, count) in [(0, "?"), (1, "6")] {
        let warnings = select(&mounted.confirmation(&[place]).0, ".pk-warning", "");
        assert_eq!(warnings, [format!("This also deletes rows of t: {count}")]);
    }
}
