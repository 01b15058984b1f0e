//! Walks across two application servers, while their store fails.

use std::net::TcpListener;
use std::time::Duration;

use pagerkit::adapter::{self, Sort};
use pagerkit::cache::{Cache, Landmarks, Store};
use pagerkit::redis::RedisStore;
use pagerkit::testing::{Call, Recording};
use pagerkit::{Page, Pager, Request};
use pagerkit_system_tests::{Redis, free_port, until};

use crate::suite::{page, wait};

/// Two pagers with their own connections. One makes the sync calls, and the other the async.
struct Site {
    pagers: [Pager; 2],
    rows: Vec<u64>,
}

impl Site {
    /// It has an index of landmarks that writes have since made stale.
    fn with_stale_index(urls: [&str; 2], has_bookmarks: bool) -> Self {
        let pagers = urls.map(|url| {
            let cache = Cache::in_store(RedisStore::open(url).unwrap()).scope("main");
            Pager::builder()
                .per_page(10)
                .bookmarks(has_bookmarks)
                .with(Landmarks::new().every(4))
                .with(cache)
                .build()
                .unwrap()
        });
        let mut site = Self {
            pagers,
            rows: (1..=300).collect(),
        };
        until("there is an index", || site.is_by_landmark(0));
        site.rows.retain(|row| !(201..=203).contains(row));
        site
    }

    fn serve(&self, server: usize, url: &str) -> (Page<u64>, Vec<Call>) {
        let mut source = Recording::new(adapter::sorted(
            &self.rows,
            &Sort::new().unique("n", u64::clone),
        ))
        .hide_len();
        let (pager, request) = (&self.pagers[server], Request::from(url).identity("all"));
        let found = if server == 0 {
            pager.paginate(&mut source, request)
        } else {
            page(pager, &mut source, request)
        };
        (found.unwrap().map(|row| *row), source.calls().to_vec())
    }

    /// Whether a deep page skips only a few items.
    fn is_by_landmark(&self, server: usize) -> bool {
        let is_near = |call: &Call| !matches!(call, Call::Seek(window) | Call::Fetch(window) if window.offset() >= 10);
        self.serve(server, "/?page=12").1.iter().all(is_near)
    }

    /// Follows Next, with each page from the other server. `before` is given each page's number.
    fn walk(&self, mut before: impl FnMut(usize)) -> Vec<u64> {
        let (mut rows, mut next, mut number) = (Vec::new(), Some("/".to_owned()), 0);
        while let Some(url) = next {
            number += 1;
            before(number);
            let (page, _) = self.serve(number % 2, &url);
            next = page.next_link().map(|link| link.url());
            rows.extend(page);
        }
        rows
    }

    /// `fail` kills a primary, and `has_recovered` says when its replica has taken over.
    fn survives(&self, mut fail: impl FnMut(), has_recovered: impl Fn() -> bool) {
        let walked = self.walk(|number| match number {
            10 => fail(),
            16 => {
                until("a replica takes over", &has_recovered);
                until("both servers use it", || {
                    self.is_by_landmark(0) && self.is_by_landmark(1)
                });
            }
            _ => {}
        });
        assert_eq!(walked, self.rows);
        self.pagers[0].invalidate("main").unwrap();
        wait(self.pagers[1].invalidate_async("main")).unwrap();
        assert!(!self.is_by_landmark(0));
    }
}

fn index_keys(has_bookmarks: bool) -> &'static str {
    if has_bookmarks { "*:kept" } else { "*:index" }
}

fn hosts(servers: &[Redis]) -> String {
    Vec::from_iter(
        servers
            .iter()
            .map(|server| format!("127.0.0.1:{}", server.port())),
    )
    .join(",")
}

fn is_primary(server: &Redis) -> bool {
    server.ask(&["ROLE"]).starts_with("master")
}

fn is_in_step(replica: &Redis) -> bool {
    replica
        .ask(&["INFO", "replication"])
        .contains("master_link_status:up")
}

#[test]
#[ignore = "needs redis-server: see .ci/install"]
fn a_walk_loses_no_row_while_sentinel_replaces_the_primary() {
    for has_bookmarks in [false, true] {
        let mut primary = Redis::with("repl-diskless-sync-delay 0");
        let replica = Redis::with(&format!("replicaof 127.0.0.1 {}", primary.port()));
        until("the replica is in step", || is_in_step(&replica));
        let config = format!(
            "sentinel monitor shop 127.0.0.1 {} 2\nsentinel down-after-milliseconds shop 1000\nsentinel failover-timeout shop 3000",
            primary.port()
        );
        let sentinels = [(); 3].map(|()| Redis::with(&config));
        let knows_all = |each: &Redis| {
            each.ask(&["SENTINEL", "MASTER", "shop"])
                .contains("num-slaves\n1\nnum-other-sentinels\n2")
        };
        until("the sentinels have met", || sentinels.iter().all(knows_all));
        // The first that it asks is down.
        let url = format!(
            "redis+sentinel://127.0.0.1:{},{}/shop/2",
            free_port(),
            hosts(&sentinels)
        );
        let site = Site::with_stale_index([&url; 2], has_bookmarks);
        site.survives(|| primary.stop(), || is_primary(&replica));
        assert!(
            replica
                .ask(&["-n", "2", "KEYS", index_keys(has_bookmarks)])
                .starts_with("pagerkit:")
        );
    }
}

#[test]
#[ignore = "needs redis-server: see .ci/install"]
fn a_walk_loses_no_row_while_a_cluster_replaces_the_node_that_has_the_index() {
    for has_bookmarks in [false, true] {
        let config = || {
            format!(
                "cluster-enabled yes\ncluster-port {}\ncluster-node-timeout 1500\nrepl-diskless-sync-delay 0\nrepl-ping-replica-period 1",
                free_port()
            )
        };
        let mut nodes = Vec::from_iter((0..6).map(|_| Redis::with(&config())));
        let all = hosts(&nodes);
        let create = [
            &["--cluster", "create"][..],
            &Vec::from_iter(all.split(',')),
            &["--cluster-replicas", "1", "--cluster-yes"],
        ];
        nodes[0].ask(&create.concat());
        let is_whole = |node: &Redis| {
            node.ask(&["CLUSTER", "INFO"]).contains("cluster_state:ok")
                && (is_primary(node) || is_in_step(node))
        };
        let knows_replicas =
            |node: &Redis| node.ask(&["CLUSTER", "NODES"]).matches("slave").count() == 3;
        until("the cluster is up", || {
            nodes
                .iter()
                .all(|node| is_whole(node) && knows_replicas(node))
        });
        let site = Site::with_stale_index([&format!("redis+cluster://{all}"); 2], has_bookmarks);
        let holder = nodes.iter().position(|node| {
            is_primary(node) && !node.ask(&["KEYS", index_keys(has_bookmarks)]).is_empty()
        });
        let mut holder = nodes.remove(holder.unwrap());
        site.survives(
            || holder.stop(),
            || nodes.iter().filter(|node| is_primary(node)).count() == 3,
        );
    }
}

#[test]
#[ignore = "needs redis-server: see .ci/install"]
fn where_one_server_alone_cannot_reach_the_store_bookmarks_lose_no_row() {
    for has_bookmarks in [false, true] {
        let redis = Redis::start();
        let site = Site::with_stale_index(
            [&redis.url(), &format!("redis://127.0.0.1:{}", free_port())],
            has_bookmarks,
        );
        // Without them, this is the case that the manual warns of.
        let lost = (0..12).filter(|shift| {
            let mut site = Site {
                pagers: site.pagers.clone(),
                rows: (1..=300).collect(),
            };
            site.pagers[0].invalidate("main").unwrap();
            until("there is an index", || site.is_by_landmark(0));
            site.rows
                .retain(|row| !(100 + shift * 3..103 + shift * 3).contains(row));
            site.walk(|_| {}) != site.rows
        });
        assert_eq!(lost.count() == 0, has_bookmarks);
    }
}

#[test]
#[ignore = "needs redis-server: see .ci/install"]
fn sentinels_and_their_primary_have_passwords_of_their_own_and_a_silent_one_is_passed_over() {
    let primary = Redis::with("requirepass p@ss");
    let sentinel = Redis::with(&format!(
        "requirepass other\nsentinel monitor shop 127.0.0.1 {} 1\nsentinel auth-pass shop p@ss",
        primary.port()
    ));
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let hosts = format!(
        "{},{}",
        silent.local_addr().unwrap(),
        hosts(std::slice::from_ref(&sentinel))
    );
    let open = |name: &str| {
        RedisStore::open(&format!(
            "redis+sentinel://:p%40ss@{hosts}/{name}?sentinel_password=other"
        ))
        .unwrap()
    };
    open("shop")
        .set("k", [7].into(), Duration::from_secs(60))
        .unwrap();
    assert_eq!(
        wait(open("shop").get_async("k")).unwrap().as_deref(),
        Some(&[7][..])
    );
    assert!(
        open("shoe")
            .get("k")
            .unwrap_err()
            .to_string()
            .contains("no sentinel knows")
    );
    for url in [
        "redis+sentinel://:secret@host",
        "redis+sentinel://:secret@host/name?db=1",
        "redis+cluster://:secret@",
    ] {
        assert!(
            !RedisStore::open(url)
                .unwrap_err()
                .to_string()
                .contains("secret"),
            "{url}"
        );
    }
}
