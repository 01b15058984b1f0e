//! Sort values that are too long for a token.

use pagerkit::{Cursors, ErrorKind, Pager, PagingKind, adapter};
use pagerkit_system_tests::{both_ways, cursors};

type Note = (i32, String);

/// Short and long bodies with ties, in the order of the bodies.
fn notes() -> Vec<Note> {
    let body = |id: i32| {
        format!(
            "{}{}",
            id * 7 % 10,
            "é".repeat([0, 750, 9000][(id * 7 % 10 % 3) as usize])
        )
    };
    let mut notes = Vec::from_iter((0..30).map(|id| (id, body(id))));
    notes.sort_by_key(|note| note.1.clone());
    notes
}

#[test]
fn in_memory_the_unique_key_stands_in() {
    let (notes, sort) = (
        notes(),
        adapter::Sort::new()
            .key("body", |note: &Note| note.1.clone())
            .unique("id", |note| note.0),
    );
    let sealed = Pager::builder()
        .per_page(4)
        .paging(PagingKind::Cursor)
        .with(Cursors::with_secret([1; 16]).unwrap());
    for pager in [cursors(1), cursors(4), sealed.build().unwrap()] {
        let get = |url: &str| {
            pager
                .paginate(adapter::sorted(&notes, &sort), url)
                .unwrap()
                .map(Note::clone)
        };
        assert_eq!(both_ways("/?sort=body", get), notes);
    }
    let page = cursors(30)
        .paginate(adapter::sorted(&notes, &sort), "/?sort=body")
        .unwrap();
    for (at, token) in page.item_cursors().unwrap().iter().enumerate() {
        assert_eq!(
            (page.index_of_cursor(token).unwrap(), token.len() < 40),
            (Some(at), true)
        );
    }
}

#[test]
fn a_cursor_whose_long_row_has_changed_or_gone_has_expired() {
    let connection = rusqlite::Connection::open_in_memory().unwrap();
    connection
        .execute_batch("CREATE TABLE notes (id INTEGER PRIMARY KEY, body TEXT NOT NULL)")
        .unwrap();
    notes().into_iter().for_each(|note| {
        _ = connection
            .execute("INSERT INTO notes VALUES (?, ?)", note)
            .unwrap()
    });
    let sort = pagerkit::rusqlite::Sort::new()
        .key("body", "body", |note: &Note| note.1.clone())
        .unique("id", "id", |note| note.0);
    let get = |url: &str| {
        let source = pagerkit::rusqlite::query("SELECT id, body FROM notes", &connection, |row| {
            row.try_into()
        });
        cursors(4).paginate(source.sorted(&sort), url)
    };
    assert_eq!(both_ways("/?sort=body", |url| get(url).unwrap()), notes());

    let (next, edge) = (
        get("/?sort=body").unwrap().next_link().unwrap().url(),
        notes()[3].0,
    );
    for write in ["UPDATE notes SET body = '9' || body", "DELETE FROM notes"] {
        connection
            .execute(&format!("{write} WHERE id = ?"), [edge])
            .unwrap();
        assert_eq!(get(&next).unwrap_err().kind(), ErrorKind::ExpiredCursor);
    }
}

#[test]
fn a_unique_key_that_is_too_long_is_named() {
    let (notes, sort) = (
        notes(),
        adapter::Sort::new().unique("body", |note: &Note| (note.1.clone(), note.0)),
    );
    let error = cursors(4)
        .paginate(adapter::sorted(&notes, &sort), "/")
        .unwrap_err();
    assert!(
        error.to_string().contains(r#""body" has a value of"#),
        "{error}"
    );
}

#[cfg(feature = "servers")]
mod servers {
    use pagerkit::sqlx::{Sort, query};

    use super::*;
    use crate::sqlx::{mysql_pool, postgres_pool};
    use crate::suite::{own_name, page, url, wait};

    macro_rules! walk {
        ($pool:expr) => {{
            let mut insert = sqlx::QueryBuilder::new("INSERT INTO notes ");
            insert.push_values(notes(), |mut row, note| {
                _ = row.push_bind(note.0).push_bind(note.1)
            });
            wait(
                sqlx::raw_sql("CREATE TABLE notes (id INTEGER PRIMARY KEY, body TEXT NOT NULL)")
                    .execute($pool),
            )
            .unwrap();
            wait(insert.build().execute($pool)).unwrap();
            let sort = Sort::new()
                .key("body", "body", |note: &Note| note.1.clone())
                .unique("id", "id", |note| note.0);
            let get = move |url: &str| {
                page(
                    &cursors(4),
                    query("SELECT id, body FROM notes", $pool).sorted(&sort),
                    url,
                )
            };
            assert_eq!(both_ways("/?sort=body", |url| get(url).unwrap()), notes());
            get
        }};
    }

    #[test]
    #[ignore = "needs PostgreSQL: see scripts/with-servers"]
    fn on_postgres_the_unique_key_stands_in() {
        let pool = &postgres_pool();
        let _ = walk!(pool);
    }

    #[test]
    #[ignore = "needs MariaDB and MySQL: see scripts/with-servers"]
    fn on_mysql_it_does_unless_texts_differ_only_past_what_is_sorted() {
        for pool in &["MARIADB_URL", "MYSQL_URL"].map(mysql_pool) {
            let get = walk!(pool);
            wait(
                sqlx::raw_sql("UPDATE notes SET body = CONCAT(REPEAT('x', 9000), 99 - id)")
                    .execute(pool),
            )
            .unwrap();
            let error = get("/?sort=body").unwrap_err();
            assert!(
                error.to_string().contains("differ only after 2000"),
                "{error}"
            );
        }
    }

    #[test]
    #[ignore = "needs MongoDB: see scripts/with-servers"]
    fn on_mongodb_the_unique_key_stands_in() {
        use mongodb::bson::{Document, doc};

        let client = wait(mongodb::Client::with_uri_str(url("MONGODB_URL"))).unwrap();
        let collection = client.database(&own_name()).collection::<Document>("notes");
        let documents = Vec::from_iter(
            notes()
                .into_iter()
                .map(|(id, body)| doc! { "_id": id, "body": body }),
        );
        wait(collection.insert_many(&documents).into_future()).unwrap();
        let sort = pagerkit::mongodb::Sort::new()
            .key("body", "body")
            .unique("id", "_id");
        let get = |url: &str| {
            page(
                &cursors(4),
                pagerkit::mongodb::find(&collection, doc! {}).sorted(&sort),
                url,
            )
            .unwrap()
        };
        assert_eq!(both_ways("/?sort=body", get), documents);
    }
}
