//! Another connection, which writes to the table while it is read.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::anyhow;

use crate::ours;
use crate::table::{Database, ROWS};

/// How many rows it inserts in a second, and how many it deletes.
const RATE: u32 = 50;

/// A new row takes the code that was freed this many writes ago, so it lands far from that write's delete.
const LAG: u64 = 100;

pub struct Writer {
    stop: Arc<AtomicBool>,
    thread: JoinHandle<anyhow::Result<f64>>,
}

impl Writer {
    pub fn start(database: Database, url: String) -> Self {
        let stop = Arc::new(AtomicBool::new(false));
        let stopped = stop.clone();
        let thread = std::thread::spawn(move || {
            let (mut conn, started) = (ours::connect(database, &url)?, Instant::now());
            let mut writes: u32 = 0;
            while !stopped.load(Ordering::Relaxed) {
                statements(writes.into())
                    .iter()
                    .try_for_each(|sql| conn.execute(sql))?;
                writes += 1;
                let due = Duration::from_secs(1) * writes / RATE;
                std::thread::sleep(due.saturating_sub(started.elapsed()));
            }
            Ok(f64::from(writes) / started.elapsed().as_secs_f64())
        });
        Self { stop, thread }
    }

    /// Gives how many rows it inserted in a second.
    pub fn stop(self) -> anyhow::Result<f64> {
        self.stop.store(true, Ordering::Relaxed);
        self.thread
            .join()
            .map_err(|_| anyhow!("the writer panicked"))?
    }
}

/// Each commits by itself.
fn statements(write: u64) -> [String; 2] {
    let victim = |write: u64| 1 + write * 7919 % ROWS;
    let code = match write.checked_sub(LAG) {
        Some(earlier) => victim(earlier) * 618_041 % 1_000_003,
        None => 1_000_003 + write,
    };
    let (id, grade, kind) = (ROWS + 1 + write, write * 37 % 101, write % 4);
    [
        format!("DELETE FROM items WHERE id = {}", victim(write)),
        format!("INSERT INTO items VALUES ({id}, {code}, {grade}, {kind}, 'new', 'new')"),
    ]
}
