//! pagerkit beside its peers and hand-written SQL. Start it through `benchmarks/run`.

mod case;
mod hand;
mod lists;
mod memory;
mod ours;
mod peers;
mod places;
mod plot;
mod report;
mod table;
mod timing;
mod visit;
mod writer;

use std::time::Duration;

use anyhow::{Context, ensure};
use case::{Case, Expected, Method, Sample};
use ours::Ours;
use peers::Peers;
use table::Database;

fn main() -> anyhow::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let has = |name: &str| arguments.iter().any(|argument| argument == name);
    let is_all = arguments.iter().all(|argument| argument.starts_with("--"));
    let (mut samples, with_peers) = (Vec::new(), !has("--no-peers"));
    for database in Database::ALL
        .into_iter()
        .filter(|database| is_all || has(database.argument()))
    {
        let url = database.url()?;
        let mut ours = ours::connect(database, &url)?;
        (database.statements().iter()).try_for_each(|sql| ours.execute(sql))?;
        let peers = with_peers
            .then(|| Peers::connect(database, &url))
            .transpose()?;
        if !has("--no-still") {
            let measured = measure(database, &mut *ours, peers.as_ref())?;
            report::print(database, &measured);
            samples.extend(measured);
        }
        if !has("--no-lists") {
            lists::run(database, &url)?;
        }
        if !has("--no-places") {
            places::run(database, &url)?;
        }
        if !has("--no-visit") {
            let period = Duration::from_secs(if has("--quick") { 5 } else { 60 });
            visit::run(database, &mut *ours, peers.as_ref(), period)?;
        }
    }
    if is_all || has("memory") {
        memory::run()?;
    }
    if is_all && with_peers && !samples.is_empty() {
        plot::draw(&samples, "../docs/latency.svg")?;
    }
    Ok(())
}

/// Pages at each depth of a table that nobody writes to.
fn measure(
    database: Database,
    ours: &mut dyn Ours,
    peers: Option<&Peers>,
) -> anyhow::Result<Vec<Sample>> {
    let (mut samples, with_peers) = (Vec::new(), peers.is_some());
    for case in Case::ALL {
        eprintln!("{database}: {case}");
        let (build, bytes) = ours.build_landmarks(case)?;
        let mut record = |method, page, ms| {
            samples.push(Sample {
                database,
                case,
                method,
                page,
                ms,
                bytes,
            })
        };
        record(Method::Build, 0, build);
        for first in case.depths() {
            // Enough pages to lie at every distance from a landmark.
            let pages: Vec<u64> = (first..=case.last_page())
                .take(if first == 1 { 1 } else { 40 })
                .collect();
            let pages = ours.expected(case, &pages)?;
            let mut serve = |method: Method, page: &Expected| {
                let rows = match (method, &peers) {
                    (Method::SeaOrm | Method::PaginatorSqlx, Some(peers)) => {
                        peers.serve(method, case, page.number)?
                    }
                    _ => ours.serve(method, case, page)?,
                };
                ensure!(
                    rows.iter().map(|row| row.id).eq(page.ids.iter().copied()),
                    "{method} gave other rows"
                );
                Ok(())
            };
            let (slow, quick) = Method::PAGING.split_at(4);
            let mut slow: Vec<Method> = slow.to_vec();
            slow.retain(|method| with_peers || *method == Method::Cold);
            if first == 1 {
                // A count is most of each, so they differ by less than a busy moment would make them.
                let close =
                    Vec::from_iter(slow.extract_if(.., |method| *method != Method::CountOver));
                let medians =
                    timing::medians_in_turn(close.len(), 7, |at| serve(close[at], &pages[0]))?;
                for (method, ms) in close.into_iter().zip(medians) {
                    record(method, first, ms);
                }
            }
            for method in slow {
                let mut turns = pages.iter().cycle();
                record(
                    method,
                    first,
                    timing::median_ms(|| serve(method, turns.next().context("no pages")?))?,
                );
            }
            let rounds = timing::medians_in_turn(quick.len(), 21, |at| {
                pages
                    .iter()
                    .cycle()
                    .take(40)
                    .try_for_each(|page| serve(quick[at], page))
            })?;
            quick
                .iter()
                .zip(rounds)
                .for_each(|(method, ms)| record(*method, first, ms / 40.0));
        }
    }
    Ok(samples)
}
