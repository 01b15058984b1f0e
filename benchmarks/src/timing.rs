//! How every figure is taken.

use std::time::{Duration, Instant};

/// The median of the runs that fit in half a second, at least three. A run of over a second stands alone.
pub fn median_ms(mut run: impl FnMut() -> anyhow::Result<()>) -> anyhow::Result<f64> {
    let (begun, mut times) = (Instant::now(), Vec::<Duration>::new());
    while times.len() < 3 || begun.elapsed() < Duration::from_millis(500) {
        let started = Instant::now();
        run()?;
        times.push(started.elapsed());
        if times[0] > Duration::from_secs(1) {
            break;
        }
    }
    Ok(median(times))
}

/// The median run of each method. They take turns, so that a busy moment slows them alike.
pub fn medians_in_turn(
    methods: usize,
    rounds: usize,
    mut run: impl FnMut(usize) -> anyhow::Result<()>,
) -> anyhow::Result<Vec<f64>> {
    let mut times = vec![Vec::new(); methods];
    for at in (0..methods).cycle().take(methods * rounds) {
        let started = Instant::now();
        run(at)?;
        times[at].push(started.elapsed());
    }
    Ok(times.into_iter().map(median).collect())
}

fn median(mut times: Vec<Duration>) -> f64 {
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1000.0
}
