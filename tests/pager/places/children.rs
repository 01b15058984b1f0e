//! Nested Relay connections, through a real data loader on SQLite.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use async_graphql::connection::Connection;
use async_graphql::dataloader::{DataLoader, Loader};
use async_graphql::{Context, EmptyMutation, EmptySubscription, Object, Schema, SimpleObject};
use pagerkit::api::relay::{self, Arguments};
use pagerkit::{ErrorKind, adapter};
use rusqlite::trace::{TraceEvent, TraceEventCodes};
use serde_json::{Value, json};

use crate::fixture::pager;

static STATEMENTS: AtomicU32 = AtomicU32::new(0);

#[derive(Debug, SimpleObject, pagerkit::List)]
#[list(sort = "-id")]
struct Comment {
    #[list(unique)]
    id: i64,
    #[list(filter(eq))]
    post: i64,
}

type Comments = async_graphql::Result<Arc<Connection<String, Comment>>>;

struct CommentLoader(std::path::PathBuf);

impl Loader<(i64, Arguments)> for CommentLoader {
    type Value = Comments;
    type Error = async_graphql::Error;

    async fn load(
        &self,
        keys: &[(i64, Arguments)],
    ) -> async_graphql::Result<HashMap<(i64, Arguments), Comments>> {
        let path = self.0.clone();
        let source = adapter::blocking(move || {
            let mut connection = rusqlite::Connection::open(path)?;
            connection.trace_v2(
                TraceEventCodes::SQLITE_TRACE_STMT,
                Some(|_: TraceEvent<'_>| _ = STATEMENTS.fetch_add(1, Relaxed)),
            )?;
            let read = |row: &rusqlite::Row<'_>| {
                Ok(Comment {
                    id: row.get(0)?,
                    post: row.get(1)?,
                })
            };
            Ok(pagerkit::rusqlite::query(
                "SELECT id, post FROM comments",
                Box::new(connection),
                read,
            )
            .listed())
        });
        Ok(relay::child_connections(&pager("paging = 'cursor'"), source, "post", keys).await)
    }
}

struct Post(i64);

#[Object]
impl Post {
    async fn comments(
        &self,
        context: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
    ) -> Option<async_graphql::Result<Arc<Connection<String, Comment>>>> {
        let key = (self.0, Arguments::new(after, None, first, last));
        context
            .data_unchecked::<DataLoader<CommentLoader>>()
            .load_one(key)
            .await
            .unwrap()
    }
}

struct Root;

#[Object]
impl Root {
    async fn posts(&self) -> Vec<Post> {
        (0..25).map(Post).collect()
    }
}

#[tokio::test]
async fn each_post_has_a_connection_of_its_own_from_one_statement() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let script = "CREATE TABLE comments (id INTEGER PRIMARY KEY, post INTEGER NOT NULL); CREATE INDEX by_post ON comments (post, id);
        WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 120) INSERT INTO comments SELECT i, i % 24 FROM n";
    rusqlite::Connection::open(&file)
        .unwrap()
        .execute_batch(script)
        .unwrap();
    let loader = DataLoader::new(CommentLoader(file.path().into()), tokio::spawn)
        .delay(std::time::Duration::from_millis(200));
    let schema = Schema::build(Root, EmptyMutation, EmptySubscription)
        .data(loader)
        .finish();
    let ask = async |arguments: &str| {
        let query = format!(
            "{{ posts {{ comments({arguments}) {{ nodes {{ id }} pageInfo {{ hasNextPage endCursor }} }} }} }}"
        );
        json!(schema.execute(query).await)
    };
    let ids = |reply: &Value, post: usize| {
        json!(Vec::from_iter(
            reply["data"]["posts"][post]["comments"]["nodes"]
                .as_array()
                .unwrap()
                .iter()
                .map(|node| &node["id"])
        ))
    };

    let first = ask("first: 3").await;
    assert_eq!(STATEMENTS.load(Relaxed), 1);
    assert_eq!(
        [1, 24].map(|post| ids(&first, post)),
        [json!([97, 73, 49]), json!([])]
    );
    assert_eq!(ids(&ask("last: 2").await, 2), json!([26, 2]));

    // One post's cursor is no other's.
    let second = ask(&format!(
        "first: 3, after: {}",
        first["data"]["posts"][1]["comments"]["pageInfo"]["endCursor"]
    ))
    .await;
    assert_eq!(ids(&second, 1), json!([25, 1]));
    assert_eq!(second["errors"].as_array().unwrap().len(), 24);
    assert_eq!(
        second["errors"][0]["extensions"]["code"],
        "mismatched_cursor"
    );
}

#[test]
fn any_number_of_parents_may_ask_for_anything_that_one_page_can() {
    let comments = Vec::from_iter((0..750).map(|id| Comment { id, post: id % 250 }));
    let (pager, source) = (
        pager("per_page = 2\npaging = 'cursor'\ncount = 'exact'"),
        || adapter::listed(&comments),
    );
    let url = |post: i64| {
        ["/".into(), "/?sort=id".into(), format!("/?around={post}")][post as usize % 7 % 3].clone()
    };
    let pages = pager
        .children(source(), "post", (0..250).map(|post| (post, url(post))))
        .unwrap();
    for (post, page) in (0..).zip(&pages) {
        let first = [post + 500, post, post][post as usize % 7 % 3];
        assert_eq!(
            (page.items()[0].id, page.total().map(pagerkit::Total::value)),
            (first, Some(3))
        );
    }
    assert_eq!(pages.len(), 250);
    assert_eq!(
        pagerkit::Pager::default()
            .children(source(), "post", [(1, "/")])
            .unwrap_err()
            .kind(),
        ErrorKind::Config
    );
    assert!(
        pager
            .children(source(), "posts", [(1, "/")])
            .unwrap_err()
            .to_string()
            .contains(r#"unknown field "posts""#)
    );
}

#[test]
fn parents_may_share_children() {
    let db = rusqlite::Connection::open_in_memory().unwrap();
    db.execute_batch("CREATE TABLE tagged (id, post); INSERT INTO tagged VALUES (1, 1), (2, 1), (3, 1), (4, 1), (5, 1), (1, 2)").unwrap();
    let read = |row: &rusqlite::Row<'_>| {
        Ok(Comment {
            id: row.get(0)?,
            post: row.get(1)?,
        })
    };
    let source = pagerkit::rusqlite::query("SELECT id, post FROM tagged", &db, read).listed();
    let pages = pager("per_page = 2\npaging = 'cursor'")
        .children(source, "post", [(1, "/"), (2, "/")])
        .unwrap();
    assert_eq!(
        Vec::from_iter(
            pages
                .into_iter()
                .map(|page| page.map(|tag| tag.id).into_items())
        ),
        [vec![5, 4], vec![1]]
    );
}
