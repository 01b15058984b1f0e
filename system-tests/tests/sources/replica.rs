//! Walks that alternate between a PostgreSQL primary and a streaming replica that lags.

use std::collections::BTreeSet;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::process::{Child, Command, Stdio};

use pagerkit::cache::{Cache, Landmarks};
use pagerkit::sqlx::{Sort, query};
use pagerkit::{Page, Pager, Request};
use pagerkit_system_tests::{bookmarks, cursors, free_port, until};
use sqlx::{AssertSqlSafe, PgPool};

use crate::suite::{page, wait};

struct Server {
    process: Child,
    pool: PgPool,
    port: u16,
    _folder: tempfile::TempDir,
}

/// The server refuses to run as root.
fn program(name: &str, folder: &tempfile::TempDir) -> Command {
    let is_root = std::fs::metadata("/proc/self").is_ok_and(|process| process.uid() == 0);
    let mut command = Command::new(if is_root { "setpriv" } else { name });
    command.args(
        ["--reuid=nobody", "--regid=nogroup", "--clear-groups", name]
            .into_iter()
            .filter(|_| is_root),
    );
    command
        .args(["-D", "data"])
        .current_dir(folder)
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    command
}

impl Server {
    /// `maker` and its arguments fill the data folder.
    fn start(maker: &str, arguments: &str) -> Self {
        let (folder, port) = (tempfile::tempdir().unwrap(), free_port());
        std::fs::set_permissions(&folder, PermissionsExt::from_mode(0o777)).unwrap();
        assert!(
            program(maker, &folder)
                .args(arguments.split(' '))
                .status()
                .unwrap()
                .success(),
            "{maker}"
        );
        let process = program("postgres", &folder)
            .args(["-F", "-h", "127.0.0.1", "-k", "", "-p", &port.to_string()])
            .spawn()
            .unwrap();
        let pool = wait(async {
            PgPool::connect_lazy(&format!("postgres://postgres@127.0.0.1:{port}/postgres"))
        })
        .unwrap();
        let server = Self {
            process,
            pool,
            port,
            _folder: folder,
        };
        until("PostgreSQL starts", || {
            wait(server.pool.acquire())
                .map(|connection| wait(async { drop(connection) }))
                .is_ok()
        });
        server
    }

    fn run(&self, sql: &str) {
        wait(sqlx::raw_sql(AssertSqlSafe(sql)).execute(&self.pool)).unwrap();
    }

    fn text(&self, sql: &'static str) -> String {
        wait(sqlx::query_scalar(sql).fetch_one(&self.pool)).unwrap()
    }

    fn ids(&self) -> BTreeSet<i32> {
        wait(sqlx::query_scalar("SELECT id FROM items").fetch_all(&self.pool))
            .unwrap()
            .into_iter()
            .collect()
    }

    fn page(&self, pager: &Pager, request: impl Into<Request>) -> Page<i32> {
        let sort = Sort::new()
            .key("tier", "tier", |row: &(i32, Option<i32>)| row.1)
            .unique("id", "id", |row| row.0);
        page(
            pager,
            query("SELECT id, tier FROM items", &self.pool).sorted(&sort),
            request.into(),
        )
        .unwrap()
        .map(|row| row.0)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // With QUIT it ends its own children, and frees its shared memory.
        Command::new("sh")
            .args(["-c", &format!("kill -QUIT {}", self.process.id())])
            .status()
            .unwrap();
        self.process.wait().unwrap();
    }
}

/// The primary, and a replica that has stopped applying its writes.
fn lagging() -> [Server; 2] {
    let primary = Server::start("initdb", "-U postgres -A trust --no-sync");
    primary.run("CREATE TABLE items AS SELECT id, nullif(id % 7, 0) tier FROM generate_series(2, 600, 2) id; ALTER TABLE items ADD PRIMARY KEY (id)");
    let replica = Server::start(
        "pg_basebackup",
        &format!(
            "-h 127.0.0.1 -p {} -U postgres -R -c fast --no-sync",
            primary.port
        ),
    );
    replica.run("SELECT pg_wal_replay_pause()");
    until("the replica pauses", || {
        replica.text("SELECT pg_get_wal_replay_pause_state()") == "paused"
    });
    [primary, replica]
}

/// Each page is from the other server.
fn walk(servers: &[Server; 2], pager: &Pager, is_backward: bool) -> Vec<i32> {
    let mut pages = vec![servers[0].page(pager, "/?sort=-tier")];
    if is_backward {
        pages = vec![servers[1].page(pager, pages[0].last_link().unwrap().url())];
    }
    while let Some(link) = pages.last().and_then(|page| {
        if is_backward {
            page.prev_link()
        } else {
            page.next_link()
        }
    }) {
        pages.push(servers[pages.len() % 2].page(pager, link.url()));
    }
    pages.into_iter().flatten().collect()
}

#[test]
#[ignore = "needs PostgreSQL's programs: see scripts/with-servers"]
fn cursors_and_bookmarks_give_each_row_that_both_have_once_where_numbers_do_not() {
    let servers = lagging();
    servers[0].run("DELETE FROM items WHERE id % 10 = 0; INSERT INTO items SELECT id, nullif(id % 7, 0) FROM generate_series(1, 600, 6) id");
    let on_both = &servers[0].ids() & &servers[1].ids();
    assert_eq!((on_both.len(), servers[1].ids().len()), (240, 300));
    let with_landmarks = bookmarks(9)
        .to_builder()
        .with(Landmarks::new().every(10))
        .with(Cache::new().scope("main"))
        .build()
        .unwrap();
    for is_backward in [false, true] {
        for (pager, is_safe) in [
            (cursors(9), true),
            (bookmarks(9), true),
            (with_landmarks.clone(), true),
            (Pager::new(9).unwrap(), false),
        ] {
            let walked = walk(&servers, &pager, is_backward);
            let different = BTreeSet::from_iter(walked.iter().copied());
            assert_eq!(
                different.len() == walked.len() && different.is_superset(&on_both),
                is_safe,
                "{pager:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs PostgreSQL's programs: see scripts/with-servers"]
fn a_poller_waits_for_the_replica_and_a_new_row_is_not_found_there_until_it_has_come() {
    let ([primary, replica], pager) = (lagging(), cursors(400));
    primary.run("INSERT INTO items VALUES (601), (602)");
    let seen = primary.page(&pager, "/");
    primary.run("INSERT INTO items VALUES (603)");
    let waiting = replica.page(&pager, Request::new().cursor(seen.end_cursor().unwrap()));
    assert_eq!((seen.items().last(), waiting.len()), (Some(&602), 0));
    let sort = Sort::new().unique("id", "id", |row: &(i32,)| row.0);
    let around = page(
        &pager,
        query("SELECT id FROM items", &replica.pool).sorted(&sort),
        Request::new().around(603),
    );
    assert_eq!(around.unwrap_err().kind(), pagerkit::ErrorKind::NoSuchItem);

    replica.run("SELECT pg_wal_replay_resume()");
    until("the replica catches up", || replica.ids().contains(&603));
    assert_eq!(
        replica
            .page(&pager, Request::new().cursor(waiting.end_cursor().unwrap()))
            .items(),
        [603]
    );
}
