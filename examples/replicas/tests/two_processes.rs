//! Two processes of the example, on one PostgreSQL and one Redis.

use std::process::{Command, Stdio};

use pagerkit_system_tests::{Redis, Server};
use sqlx::{AssertSqlSafe, PgPool};
use tokio::runtime::Runtime;

struct Site {
    runtime: Runtime,
    pool: PgPool,
    redis: Redis,
    servers: [Server; 2],
}

impl Site {
    fn start(name: &str) -> Self {
        let schema = format!("{name}_{}", std::process::id());
        let url = std::env::var("POSTGRES_URL").expect("POSTGRES_URL is not set")
            + "?options[search_path]="
            + &schema;
        let (runtime, redis) = (Runtime::new().unwrap(), Redis::start());
        let server = |()| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_pagerkit-replicas"));
            Server::listening(
                command
                    .env("DATABASE_URL", &url)
                    .env("REDIS_URL", redis.url())
                    .env("PAGER_SECRET", "what both processes know")
                    .stderr(Stdio::null()),
            )
        };
        let site = Self {
            pool: runtime.block_on(PgPool::connect(&url)).unwrap(),
            servers: [(); 2].map(server),
            runtime,
            redis,
        };
        site.run(&format!(
            "CREATE SCHEMA {schema}; CREATE TABLE orders (id BIGINT PRIMARY KEY, cents BIGINT NOT NULL);
             INSERT INTO orders SELECT id, id % 17 FROM generate_series(1, 5000) id"
        ));
        // The second deep request builds the index, and the other process finds it.
        site.servers
            .iter()
            .for_each(|server| _ = server.get("/orders?sort=cents&page=60"));
        assert_eq!(site.redis.ask(&["KEYS", "*:index"]).lines().count(), 1);
        site
    }

    fn run(&self, sql: &str) {
        self.runtime
            .block_on(sqlx::raw_sql(AssertSqlSafe(sql)).execute(&self.pool))
            .unwrap();
    }

    /// Follows `next` from the first page, with each page from the other process. Gives each page's
    /// kind of total, once it has checked that every row came once and in order.
    fn walk(&mut self, path: &str, mut before: impl FnMut(&mut Redis, usize)) -> Vec<String> {
        let (mut ids, mut kinds, mut next) =
            (Vec::new(), Vec::new(), Some(format!("{path}?sort=cents")));
        while let Some(url) = next {
            before(&mut self.redis, kinds.len() + 1);
            let page = self.servers[kinds.len() % 2].json(&url);
            ids.extend(
                page["items"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|order| order["id"].as_i64().unwrap()),
            );
            kinds.push(
                page["page"]["total_kind"]
                    .as_str()
                    .unwrap_or("none")
                    .to_owned(),
            );
            next = page["links"]["next"].as_str().map(str::to_owned);
        }
        let single = sqlx::query_scalar::<_, i64>("SELECT id FROM orders ORDER BY cents, id")
            .fetch_all(&self.pool);
        assert_eq!(ids, self.runtime.block_on(single).unwrap());
        kinds
    }
}

#[test]
#[ignore = "needs PostgreSQL and redis-server: see scripts/with-servers"]
fn a_walk_that_alternates_gives_each_row_once() {
    let mut site = Site::start("alternating");
    assert_eq!(site.walk("/orders", |_, _| {}), ["estimated"; 100]);
    assert_eq!(site.walk("/feed", |_, _| {}).len(), 100);

    site.run("DELETE FROM orders WHERE cents = 9 AND id < 100");
    site.walk("/orders", |_, _| {});
}

#[test]
#[ignore = "needs PostgreSQL and redis-server: see scripts/with-servers"]
fn it_does_so_over_a_stale_index_when_redis_stops_midway() {
    let mut site = Site::start("stopping");
    site.run("DELETE FROM orders WHERE cents = 12 AND id < 100");
    let kinds = site.walk("/orders", |redis, number| {
        if number == 50 {
            redis.stop();
        }
    });
    assert_eq!(kinds, [&["estimated"; 49][..], &["exact"; 51]].concat());
}

#[test]
#[ignore = "needs PostgreSQL and redis-server: see scripts/with-servers"]
fn one_process_invalidates_for_both() {
    let site = Site::start("invalidating");
    let total = || site.servers[0].json("/orders?page=2")["page"]["total"].as_u64();
    total();
    site.run("DELETE FROM orders WHERE id <= 1000");
    assert_eq!(total(), Some(5000), "it is cached");
    let changed = ureq::post(format!("{}/changed", site.servers[1].origin))
        .config()
        .proxy(None)
        .build();
    changed.send_empty().unwrap();
    assert_eq!(total(), Some(4000));
}

#[test]
#[ignore = "needs PostgreSQL and redis-server: see scripts/with-servers"]
fn with_bookmarks_they_share_only_the_secret_and_lose_nothing_under_writes() {
    let mut site = Site::start("bookmarked");
    site.redis.stop();
    site.run("INSERT INTO orders SELECT id, id % 17 FROM generate_series(5001, 12000) id");
    let (mut ids, mut kinds, mut next) = (Vec::new(), Vec::new(), Some("/archive".to_owned()));
    while let Some(url) = next {
        let page = site.servers[kinds.len() % 2].json(&url);
        let items = page["items"].as_array().unwrap();
        ids.extend(items.iter().map(|order| order["id"].as_i64().unwrap()));
        kinds.push(page["page"]["total_kind"].as_str().unwrap().to_owned());
        next = page["links"]["next"].as_str().map(str::to_owned);
        // Either write would shift an offset: one goes behind the reader, and one is the key's row.
        site.run(&match kinds.len() % 3 {
            0 => format!("INSERT INTO orders VALUES (-{}, 0)", kinds.len()),
            _ => format!("DELETE FROM orders WHERE id = {}", ids.last().unwrap()),
        });
    }
    assert_eq!(ids, Vec::from_iter(1..=12_000));
    assert_eq!(
        kinds,
        [&["exact"][..], &["estimated"; 239]].concat(),
        "only the first page counts"
    );
}
