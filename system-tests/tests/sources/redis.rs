use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use pagerkit::adapter::{self, Sort};
use pagerkit::cache::{Cache, Store};
use pagerkit::redis::RedisStore;
use pagerkit::testing::{Call, Recording};
use pagerkit::{AsyncAdapter, BoxFuture, Pager, Pagers, Request, Result, Window, config};
use pagerkit_system_tests::Redis;

use crate::suite::{page, wait};

/// Each has its own connections and memory, as a process would.
fn server(redis: &Redis) -> Pager {
    let settings = format!(
        "[pagers.default]\nper_page = 10\nlandmarks.every = 4\ncache = {{ scope = 'main', store = '{}' }}",
        redis.url()
    );
    Pagers::from(config::from_toml(&settings).unwrap())
        .default_pager()
        .clone()
}

/// Odd pages go through the sync calls, and even ones through the async.
fn serve(pager: &Pager, rows: &[u64], number: u64) -> (Vec<u64>, Vec<Call>) {
    let mut source =
        Recording::new(adapter::sorted(rows, &Sort::new().unique("n", u64::clone))).hide_len();
    let request = Request::from(number).identity("all");
    let found = if number % 2 == 1 {
        pager.paginate(&mut source, request)
    } else {
        page(pager, &mut source, request)
    };
    (
        found.unwrap().into_iter().copied().collect(),
        source.calls().to_vec(),
    )
}

fn is_by_landmark(pager: &Pager, rows: &[u64], number: u64) -> bool {
    let (items, calls) = serve(pager, rows, number);
    assert_eq!(items, rows[(number as usize - 1) * 10..][..10]);
    matches!(calls[..], [Call::Seek(_)])
}

/// Asks until there is an index, which after a failure takes a rest and a build.
fn warm(pager: &Pager, rows: &[u64]) {
    assert!((0..100).any(|_| is_by_landmark(pager, rows, 20) || {
        std::thread::sleep(Duration::from_millis(50));
        false
    }));
}

fn rows() -> Vec<u64> {
    (1..=300).collect()
}

#[test]
#[ignore = "needs redis-server: see .ci/install"]
fn entries_are_added_once_and_expire() {
    let redis = Redis::start();
    let (store, minute) = (
        RedisStore::open(&redis.url()).unwrap(),
        Duration::from_secs(60),
    );
    assert!(store.add("k", [0, 255].into(), minute).unwrap());
    assert!(!wait(store.add_async("k", [1].into(), minute)).unwrap());
    assert_eq!(
        wait(store.get_async("k")).unwrap(),
        Some(Arc::from([0, 255]))
    );
    assert!((1..=60_000).contains(&redis.ask(&["PTTL", "k"]).parse::<i64>().unwrap()));

    store.set("k", [].into(), Duration::MAX).unwrap();
    assert_eq!(store.get("k").unwrap(), Some(Arc::from([])));
    for lifetime in [Duration::ZERO, Duration::from_micros(1)] {
        wait(store.set_async("k", [2].into(), lifetime)).unwrap();
        std::thread::sleep(Duration::from_millis(5));
        assert_eq!(store.get("k").unwrap(), None);
    }
    assert!(
        futures::executor::block_on(store.get_async("k"))
            .unwrap_err()
            .to_string()
            .contains("Tokio")
    );
}

#[test]
#[ignore = "needs redis-server: see .ci/install"]
fn servers_share_one_index_and_its_invalidation() {
    let (redis, rows) = (Redis::start(), rows());
    let (one, other) = (server(&redis), server(&redis));
    warm(&one, &rows);
    assert!(is_by_landmark(&other, &rows, 7) && is_by_landmark(&other, &rows, 8));
    for key in redis.ask(&["KEYS", "*"]).lines() {
        assert!(
            key.starts_with("pagerkit:1:") && redis.ask(&["PTTL", key]).parse::<i64>().unwrap() > 0,
            "{key}"
        );
    }
    wait(other.invalidate_async("main")).unwrap();
    assert!(!is_by_landmark(&one, &rows[3..], 7));
}

#[test]
#[ignore = "needs redis-server: see .ci/install"]
fn garbage_gives_true_pages_and_is_cleared_away() {
    let spoilers: [&[&[&str]]; 4] = [
        &[&["SET", "junk"]],
        &[&["SETRANGE", "330", "\u{7}"]],
        &[&["DEL"], &["LPUSH", "x"]],
        &[&["SET", ""]],
    ];
    for (commands, suffix) in spoilers
        .into_iter()
        .flat_map(|commands| [(commands, "*"), (commands, "*:index")])
    {
        let (redis, rows) = (Redis::start(), rows());
        let pager = server(&redis);
        warm(&pager, &rows);
        for key in redis.ask(&["KEYS", suffix]).lines() {
            commands
                .iter()
                .for_each(|command| _ = redis.ask(&[&[command[0], key], &command[1..]].concat()));
        }
        assert!(!is_by_landmark(&pager, &rows, 7));
        warm(&pager, &rows);
    }
}

#[test]
#[ignore = "needs redis-server: see .ci/install"]
fn a_stopped_server_gives_true_pages_until_it_is_back() {
    let (mut redis, rows) = (Redis::start(), rows());
    let pager = server(&redis);
    warm(&pager, &rows);
    redis.stop();
    assert!((1..=30).all(|number| !is_by_landmark(&pager, &rows[..], number)));
    assert!(
        pager
            .invalidate("main")
            .unwrap_err()
            .to_string()
            .starts_with("Redis failed")
    );
    redis.restart();
    warm(&pager, &rows);

    redis.ask(&["CLIENT", "KILL", "TYPE", "normal"]);
    assert!(
        is_by_landmark(&pager, &rows, 7) && is_by_landmark(&pager, &rows, 8),
        "a closed connection is no outage"
    );
}

#[test]
#[ignore = "needs redis-server: see .ci/install"]
fn a_slow_spell_in_a_walk_over_a_stale_index_loses_no_row() {
    for paused_at in [1, 2] {
        let (redis, mut rows) = (Redis::start(), rows());
        let pager = server(&redis);
        warm(&pager, &rows);
        rows.remove(paused_at as usize * 10);
        let mut seen = Vec::new();
        for number in 1..=30 {
            if number == paused_at {
                redis.ask(&["CLIENT", "PAUSE", "1500"]);
            } else if number == 6 {
                assert_eq!(redis.ask(&["PING"]), "PONG");
                std::thread::sleep(Duration::from_millis(1100));
            }
            seen.extend(serve(&pager, &rows, number).0);
        }
        assert_eq!(seen, rows);
    }
}

#[test]
#[ignore = "compiles the Redis driver, so it runs with the servers"]
fn a_password_is_never_shown() {
    let load = |url: &str| config::from_toml(&format!("pagers.a.cache.store = '{url}'"));
    let loaded = load("redis://:hunter2@127.0.0.1:1").unwrap();
    let saved = serde_json::to_string(&loaded).unwrap();
    let refused = [
        "redis://:hunter2@127.0.0.1:port",
        "http://:hunter2@127.0.0.1",
    ]
    .map(|url| load(url).unwrap_err().to_string());
    for text in refused.iter().chain([&saved, &format!("{loaded:?}")]) {
        assert!(
            text.contains("store") && !text.contains("hunter2"),
            "{text}"
        );
    }
    assert!(
        config::from_json(&saved)
            .unwrap_err()
            .to_string()
            .contains("set it again")
    );
}

/// Zeros without end, whose count is slow or, unless it `may_end`, endless.
struct Counted {
    counts: Arc<AtomicU64>,
    may_end: bool,
}

impl AsyncAdapter for Counted {
    type Item = u8;

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<u8>>> {
        Box::pin(std::future::ready(Ok(vec![0; window.len() as usize])))
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        Box::pin(async move {
            self.counts.fetch_add(1, Ordering::SeqCst);
            tokio::time::sleep(Duration::from_millis(if self.may_end {
                200
            } else {
                600_000
            }))
            .await;
            Ok(Some(5000))
        })
    }
}

#[test]
#[ignore = "needs redis-server: see .ci/install"]
fn visitors_of_four_servers_cause_one_count_even_after_one_was_cancelled() {
    let (redis, counts) = (Redis::start(), Arc::new(AtomicU64::new(0)));
    let servers = [(); 4].map(|()| {
        let store = RedisStore::open(&redis.url())
            .unwrap()
            .timeout(Duration::from_secs(20));
        Pager::builder()
            .with(Cache::in_store(store).scope("main"))
            .build()
            .unwrap()
    });
    let visit = |at: usize, may_end: bool| {
        let source = Counted {
            counts: counts.clone(),
            may_end,
        };
        tokio::spawn(servers[at % 4].paginate_async(source, Request::new().identity("all")))
    };
    wait(async {
        let cancelled = visit(0, false);
        while counts.load(Ordering::SeqCst) == 0 {
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
        cancelled.abort();
        assert!(cancelled.await.is_err());
    });
    let is_let_go = |_| redis.ask(&["KEYS", "*:lock"]).trim().is_empty();
    assert!((0..100).any(is_let_go));
    for visitor in wait(async { Vec::from_iter((0..64).map(|at| visit(at, true))) }) {
        assert_eq!(
            wait(visitor).unwrap().unwrap().total().unwrap().value(),
            5000
        );
    }
    assert_eq!(counts.load(Ordering::SeqCst), 2);
}

#[test]
#[ignore = "needs redis-server: see .ci/install"]
fn after_a_failover_it_connects_to_the_new_primary() {
    use std::net::{TcpListener, TcpStream};

    let address = |redis: &Redis| redis.url().replace("redis://", "");
    for is_async in [false, true] {
        let (old, new, proxy) = (
            Redis::start(),
            Redis::start(),
            TcpListener::bind("127.0.0.1:0").unwrap(),
        );
        let store = RedisStore::open(&format!("redis://{}", proxy.local_addr().unwrap())).unwrap();
        let primaries = [address(&old), address(&new)];
        std::thread::spawn(move || {
            for (primary, client) in primaries.iter().zip(proxy.incoming()) {
                let (client, server) = (client.unwrap(), TcpStream::connect(primary).unwrap());
                for (from, to) in [(&client, &server), (&server, &client)] {
                    let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
                    std::thread::spawn(move || std::io::copy(&mut from, &mut to));
                }
            }
        });
        let (store, minute) = (
            store.timeout(Duration::from_secs(5)),
            Duration::from_secs(60),
        );
        let set = |key: &str| match is_async {
            true => wait(store.set_async(key, [1].into(), minute)),
            false => store.set(key, [1].into(), minute),
        };
        set("before").unwrap();
        old.ask(&[
            "REPLICAOF",
            "127.0.0.1",
            address(&new).rsplit(':').next().unwrap(),
        ]);
        set("after").unwrap();
        assert_eq!(new.ask(&["KEYS", "*"]), "after");
    }
}
