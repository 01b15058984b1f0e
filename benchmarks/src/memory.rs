//! What needs no server: a page of a slice, the bar, and a walk over many rows.

use std::fmt::Write;
use std::hint::black_box;
use std::time::Instant;

use anyhow::{Context, ensure};
use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use pagerkit::diesel::{PagedDsl, Sort};
use pagerkit::{Cursors, Pager, PagingKind, adapter, html};

use crate::report::figure;
use crate::timing::medians_in_turn;

diesel::table!(numbers { id -> BigInt });

pub fn run() -> anyhow::Result<()> {
    println!("\n### In memory\n\n| Work | Figure |\n|---|---:|");
    let (pager, slices) = (
        Pager::default(),
        [1000, 1_000_000_000].map(|len| vec![0_u8; len]),
    );
    let times = nanoseconds(|at| {
        let page = pager.paginate_slice(black_box(&slices[at]), slices[at].len() as u64 / 50)?;
        page.visit_series(|slot| _ = black_box(slot));
        Ok(())
    })?;
    for (name, ns) in ["10^3", "10^9"].into_iter().zip(times) {
        println!(
            "| A page and its series, of {name} items | {} ns |",
            figure(ns)
        );
    }
    bar()?;
    bar_with_bookmarks()?;
    for millions in [1, 10] {
        walk(millions)?;
    }
    Ok(())
}

/// The time of each of two methods.
fn nanoseconds(mut run: impl FnMut(usize) -> anyhow::Result<()>) -> anyhow::Result<[f64; 2]> {
    let ms = medians_in_turn(2, 201, |at| (0..1000).try_for_each(|_| run(at)))?;
    Ok([ms[0] * 1000.0, ms[1] * 1000.0])
}

fn bar() -> anyhow::Result<()> {
    let page = Pager::default().locate(5000, "/items?q=a&page=50")?;
    let (mut ours, mut by_hand) = (String::new(), String::new());
    let [rendered, written] = nanoseconds(|at| {
        if at == 0 {
            ours.clear();
            return Ok(write!(ours, "{}", html::nav(black_box(&page)))?);
        }
        by_hand.clear();
        Ok(bar_by_hand(
            &mut by_hand,
            black_box("/items?q=a&amp;page="),
            black_box(50),
            black_box(200),
        )?)
    })?;
    ensure!(ours == by_hand, "the bars differ:\n{ours}\n{by_hand}");
    println!(
        "| The default bar | {} ns |\n| The same bytes by `write!` | {} ns |",
        figure(rendered),
        figure(written)
    );
    Ok(())
}

fn bar_with_bookmarks() -> anyhow::Result<()> {
    let (rows, plain) = (
        Vec::from_iter(0..5000_u64),
        Pager::builder().bookmarks(true),
    );
    let sealed = plain.clone().with(Cursors::with_secret([7; 32])?);
    let sort = adapter::Sort::new().unique("n", u64::clone);
    let mut pages = Vec::new();
    for pager in [plain.build()?, sealed.build()?] {
        pages.push(pager.paginate(adapter::sorted(&rows, &sort), "/items?q=a&page=50")?);
    }
    let mut bar = String::new();
    let times = nanoseconds(|at| {
        bar.clear();
        Ok(write!(bar, "{}", html::nav(black_box(&pages[at])))?)
    })?;
    for (name, ns) in ["bookmarks", "sealed bookmarks"].into_iter().zip(times) {
        println!("| The bar with {name} | {} ns |", figure(ns));
    }
    Ok(())
}

fn bar_by_hand(out: &mut String, url: &str, current: u64, last: u64) -> std::fmt::Result {
    let arrow = |out: &mut String, number: u64, rel: &str, name: &str, icon: &str| {
        write!(
            out,
            r#"<li><a class="pk-link" href="{url}{number}"{rel} aria-label="{name}">{icon}</a></li>"#
        )
    };
    write!(
        out,
        r#"<nav class="pk-nav" lang="en" aria-label="Pagination"><ul class="pk-list">"#
    )?;
    arrow(out, 1, "", "First", "«")?;
    arrow(out, current - 1, r#" rel="prev""#, "Previous", "‹")?;
    for slot in [
        Some(1),
        None,
        Some(current - 1),
        Some(current),
        Some(current + 1),
        None,
        Some(last),
    ] {
        let (class, mark) = if slot == Some(current) {
            (" pk-current", r#" aria-current="page""#)
        } else {
            ("", "")
        };
        match slot {
            Some(n) => write!(
                out,
                r#"<li{}><a class="pk-link{class}" href="{url}{n}"{mark} aria-label="Page {n}">{n}</a></li>"#,
                if n.abs_diff(current) > 1 {
                    r#" class="pk-optional""#
                } else {
                    ""
                },
            )?,
            None => write!(
                out,
                r#"<li class="pk-optional" aria-hidden="true"><span class="pk-gap">…</span></li>"#
            )?,
        }
    }
    arrow(out, current + 1, r#" rel="next""#, "Next", "›")?;
    arrow(out, last, "", "Last", "»")?;
    write!(out, "</ul></nav>")
}

fn walk(millions: i64) -> anyhow::Result<()> {
    let (file, rows) = (
        std::env::current_exe()?.with_file_name("numbers.sqlite"),
        millions * 1_000_000,
    );
    let conn = &mut SqliteConnection::establish(&file.display().to_string())?;
    conn.batch_execute(&format!(
        "DROP TABLE IF EXISTS numbers; CREATE TABLE numbers (id INTEGER PRIMARY KEY);
         WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s LIMIT {rows}) INSERT INTO numbers SELECT n FROM s"
    ))?;
    let pager = Pager::builder()
        .paging(PagingKind::Cursor)
        .per_page(1000)
        .build()?;
    let sort = Sort::new().unique("id", numbers::id, i64::clone);
    let (started, at_start, mut growth, mut last) = (Instant::now(), resident_kb()?, 0, 0);
    for id in pager.items(numbers::table.select(numbers::id).paged(conn).sorted(&sort)) {
        last += 1;
        ensure!(id? == last, "row {last} was lost");
        if last % 100_000 == 0 {
            growth = growth.max(resident_kb()?.saturating_sub(at_start));
        }
    }
    ensure!(last == rows, "the walk ended at {last}");
    let ms = figure(started.elapsed().as_secs_f64() * 1000.0);
    println!(
        "| Walking {millions} million rows of SQLite | {ms} ms, and {growth} KB more memory |"
    );
    Ok(std::fs::remove_file(file)?)
}

fn resident_kb() -> anyhow::Result<u64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))
        .context("no VmRSS")?;
    Ok(line.trim().trim_end_matches(" kB").parse()?)
}
