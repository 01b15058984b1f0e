//! A job that is split into ranges, killed half-way and resumed. It sends each parcel once.
//!
//! Each range could as well go to a process or a machine of its own.

use std::process::Command;
use std::time::Duration;

use indicatif::ProgressBar;
use pagerkit::rusqlite::{Sort, query};
use pagerkit::{Pager, PagingKind, Request};
use rusqlite::Connection;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const PARCELS: i64 = 50_000;

fn pager() -> pagerkit::Result<Pager> {
    Pager::builder()
        .paging(PagingKind::Cursor)
        .per_page(500)
        .build()
}

fn parcels(db: &Connection) -> impl pagerkit::Adapter<Item = i64> {
    let sort = Sort::new().unique("id", "id", i64::clone);
    query("SELECT id FROM parcels", db, |row| row.get(0)).sorted(&sort)
}

fn number(db: &Connection, sql: &str) -> Result<i64> {
    Ok(db.query_row(sql, [], |row| row.get(0))?)
}

/// Walks each range from where it was left.
fn work(mut db: Connection) -> Result {
    let bar = ProgressBar::new(number(&db, "SELECT SUM(size) FROM ranges")? as u64);
    bar.set_position(number(&db, "SELECT SUM(done) FROM ranges")? as u64);
    for range in 1..=number(&db, "SELECT COUNT(*) FROM ranges")? {
        let token: String =
            db.query_row("SELECT token FROM ranges WHERE rowid = ?", [range], |row| {
                row.get(0)
            })?;
        let mut walk = pager()?.walk().starting_at(Request::new().cursor(&token));
        while let Some(page) = walk.next_page(parcels(&db))? {
            // The work and its checkpoint are committed together, or not at all.
            let transaction = db.transaction()?;
            for id in &page {
                transaction.execute("UPDATE parcels SET sent = sent + 1 WHERE id = ?", [id])?;
            }
            let save = "UPDATE ranges SET token = ?, done = done + ? WHERE rowid = ?";
            transaction.execute(save, (page.end_cursor(), page.len() as i64, range))?;
            transaction.commit()?;
            bar.inc(page.len() as u64);
        }
    }
    bar.finish();
    Ok(())
}

fn main() -> Result {
    if let Some(path) = std::env::args_os().nth(1) {
        return work(Connection::open(path)?);
    }
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("parcels.sqlite");
    let db = Connection::open(&path)?;
    db.execute_batch(&format!(
        "PRAGMA journal_mode = WAL;
        CREATE TABLE ranges (token TEXT NOT NULL, size INTEGER, done INTEGER DEFAULT 0);
        CREATE TABLE parcels (id INTEGER PRIMARY KEY, sent INTEGER DEFAULT 0);
        WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {PARCELS}) INSERT INTO parcels (id) SELECT i FROM n"
    ))?;
    for range in pager()?.split(parcels(&db), Request::new(), 4)? {
        db.execute(
            "INSERT INTO ranges (token, size) VALUES (?, ?)",
            (range.cursor(), range.item_count() as i64),
        )?;
    }

    let mut worker = Command::new(std::env::current_exe()?).arg(&path).spawn()?;
    let sent = || number(&db, "SELECT SUM(done) FROM ranges");
    while sent()? < PARCELS * 2 / 5 && worker.try_wait()?.is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    worker.kill()?;
    worker.wait()?;
    println!("\nKilled after {} parcels. Resuming.", sent()?);

    work(Connection::open(&path)?)?;
    assert_eq!(
        number(&db, "SELECT COUNT(*) FROM parcels WHERE sent = 1")?,
        PARCELS
    );
    println!("Each of the {PARCELS} was sent once.");
    Ok(())
}
