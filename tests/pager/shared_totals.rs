//! When a cached total is missing or old, one request counts.

use std::sync::Barrier;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

use futures::executor::block_on;
use futures::future::{self, FutureExt};
use pagerkit::cache::{Cache, MemoryStore};
use pagerkit::{Adapter, AsyncAdapter, BoxFuture, Error, Pager, Request, Result, Total, Window};

const VISITORS: usize = 64;

/// Zeros without end, whose total is whatever `count` gives.
struct Slow<F>(F);

impl<F: FnMut() -> Result<u64>> Adapter for Slow<F> {
    type Item = u8;

    fn fetch(&mut self, window: Window) -> Result<Vec<u8>> {
        Ok(vec![0; window.len() as usize])
    }

    fn total(&mut self) -> Result<Option<u64>> {
        self.0().map(Some)
    }
}

/// The same, for a count that waits.
struct Awaited(Option<BoxFuture<'static, u64>>);

impl AsyncAdapter for Awaited {
    type Item = u8;

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<u8>>> {
        Box::pin(future::ok(vec![0; window.len() as usize]))
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        Box::pin(self.0.take().unwrap().map(|total| Ok(Some(total))))
    }
}

fn request() -> Request {
    Request::new().scope("test").identity("all")
}

fn cached(cache: Cache) -> Pager {
    Pager::builder().with(cache).build().unwrap()
}

fn total(pager: &Pager, count: impl FnMut() -> Result<u64>) -> Result<Total> {
    Ok(pager.paginate(Slow(count), request())?.total().unwrap())
}

fn awaited(
    pager: &Pager,
    count: impl Future<Output = u64> + Send + 'static,
) -> impl Future<Output = Total> {
    let page = pager.paginate_async(Awaited(Some(count.boxed())), request());
    page.map(|page| page.unwrap().total().unwrap())
}

#[test]
fn visitors_of_servers_that_share_a_store_wait_for_one_count() {
    let (store, counts, start) = (
        MemoryStore::new(1 << 20),
        AtomicU64::new(0),
        Barrier::new(VISITORS),
    );
    thread::scope(|scope| {
        for _ in 0..VISITORS {
            scope.spawn(|| {
                let pager = cached(Cache::in_store(store.clone()));
                start.wait();
                let total = total(&pager, || {
                    thread::sleep(Duration::from_millis(50));
                    Ok(5000 + counts.fetch_add(1, Ordering::SeqCst))
                });
                assert_eq!(total.unwrap().value(), 5000);
            });
        }
    });
    assert_eq!(counts.into_inner(), 1);
}

#[test]
fn async_visitors_wait_without_blocking_the_one_that_counts() {
    let (pager, (finish, finished)) = (cached(Cache::new()), futures::channel::oneshot::channel());
    let counter = awaited(&pager, finished.map(std::result::Result::unwrap));
    let waiters = future::join_all(
        (1..VISITORS).map(|_| awaited(&pager, async { panic!("a second count") })),
    );
    let (counted, waited, _) =
        block_on(future::join3(counter, waiters, async { finish.send(5000) }));
    assert_eq!(
        (counted, waited),
        (
            Total::Exact(5000),
            vec![Total::Estimated(5000); VISITORS - 1]
        )
    );
}

#[test]
fn while_an_old_total_is_counted_again_the_others_use_it() {
    let age = Duration::from_secs(1);
    let pager = cached(Cache::new().max_age(age));
    total(&pager, || Ok(5000)).unwrap();
    thread::sleep(age + Duration::from_millis(20));
    let recounted = total(&pager, || {
        assert_eq!(
            total(&pager, || panic!("a second count"))?,
            Total::Estimated(5000)
        );
        Ok(6000)
    });
    assert_eq!(recounted.unwrap(), Total::Exact(6000));
    assert_eq!(
        total(&pager, || panic!("a third count")).unwrap(),
        Total::Estimated(6000)
    );
}

#[test]
fn a_count_that_fails_or_is_cancelled_lets_the_next_begin_at_once() {
    let pager = cached(Cache::new());
    assert!(total(&pager, || Err(Error::adapter("it timed out"))).is_err());
    assert!(awaited(&pager, future::pending()).now_or_never().is_none());
    assert_eq!(
        awaited(&pager, async { 5000 }).now_or_never(),
        Some(Total::Exact(5000))
    );
}

#[test]
fn nobody_queues_to_count_a_total_that_was_small() {
    let pager = cached(Cache::new());
    total(&pager, || Ok(500)).unwrap();
    let mut counting = Box::pin(awaited(&pager, future::pending()));
    assert!(counting.as_mut().now_or_never().is_none());
    assert_eq!(
        awaited(&pager, async { 501 }).now_or_never(),
        Some(Total::Exact(501))
    );
}
