//! A reader's visit to a table that is being written to.

mod report;
mod stampede;
mod visitors;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use anyhow::ensure;
use visitors::Site;

use crate::case::{Case, PER_PAGE};
use crate::ours::Ours;
use crate::peers::Peers;
use crate::table::{Database, Item};
use crate::writer::Writer;

/// How many visits each quick method makes for one visit of each slow one.
const QUICK_VISITS: usize = 150;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    First,
    Next,
    /// Two pages on.
    Series,
    Last,
    Previous,
    /// A number in the middle fifth.
    Typed,
    NextInMiddle,
    /// The sum of the others.
    Whole,
    /// Not a step of a visit, but timed between them.
    Build,
}

const VISIT: [(Step, usize); 7] = [
    (Step::First, 1),
    (Step::Next, 5),
    (Step::Series, 1),
    (Step::Last, 1),
    (Step::Previous, 2),
    (Step::Typed, 1),
    (Step::NextInMiddle, 2),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Visitor {
    SeaOrm,
    /// With nothing cached.
    Bookmarks,
    /// Bookmarks, with landmarks warm.
    Landmarks,
    Cursors,
    Seek,
}

type Times = BTreeMap<(Visitor, Step), Vec<Duration>>;

/// Visits in each order for `period`, and prints the figures.
pub fn run(
    database: Database,
    ours: &mut dyn Ours,
    peers: Option<&Peers>,
    period: Duration,
) -> anyhow::Result<()> {
    let (url, mut measured) = (database.url()?, Vec::new());
    let writer = Writer::start(database, url.clone());
    for case in Case::ALL.into_iter().filter(|case| case.key != "id") {
        eprintln!("{database}: {case}, under writes");
        measured.push((case, measure(Site::open(ours, peers, case)?, period)?));
    }
    let counts = stampede::counts(database, &url)?;
    report::print(database, &measured, writer.stop()?, counts);
    Ok(())
}

fn measure(mut site: Site<'_>, period: Duration) -> anyhow::Result<Times> {
    let (mut times, begun) = (Times::new(), Instant::now());
    while begun.elapsed() < period {
        let started = Instant::now();
        site.warm()?;
        let builds = times.entry((Visitor::Landmarks, Step::Build)).or_default();
        builds.push(started.elapsed());
        if site.has_peers() {
            visit(&mut site, Visitor::SeaOrm, false, &mut times)?;
        }
        visit(&mut site, Visitor::Bookmarks, false, &mut times)?;
        let quick = [
            Visitor::Bookmarks,
            Visitor::Landmarks,
            Visitor::Cursors,
            Visitor::Seek,
        ];
        for visitor in quick.into_iter().cycle().take(quick.len() * QUICK_VISITS) {
            visit(
                &mut site,
                visitor,
                visitor == Visitor::Bookmarks,
                &mut times,
            )?;
        }
    }
    Ok(times)
}

/// With `is_helped`, the two steps that count are made untimed with landmarks, so that the others
/// can be timed often.
fn visit(
    site: &mut Site<'_>,
    visitor: Visitor,
    is_helped: bool,
    times: &mut Times,
) -> anyhow::Result<()> {
    let steps = VISIT.map(|(step, times)| vec![step; times]).concat();
    let (mut whole, mut before) = (Duration::ZERO, Vec::<Item>::new());
    for (at, step) in steps.iter().copied().enumerate() {
        let is_timed = !(is_helped && matches!(step, Step::First | Step::Typed));
        let by = if is_timed {
            visitor
        } else {
            Visitor::Landmarks
        };
        let started = Instant::now();
        let rows = site.take(by, step, steps.get(at + 1).copied(), &before)?;
        let took = started.elapsed();
        whole += took;
        if is_timed {
            times.entry((visitor, step)).or_default().push(took);
        }
        // Offsets do repeat rows, and can find the last page gone.
        let follows_on = matches!(step, Step::Next | Step::Previous | Step::NextInMiddle);
        let is_new = |row: &Item| before.iter().all(|seen| seen.id != row.id);
        ensure!(
            visitor == Visitor::SeaOrm
                || !follows_on
                || (rows.len() as u64 == PER_PAGE && rows.iter().all(is_new)),
            "{visitor:?} gave a wrong page for {step:?}"
        );
        before = rows;
    }
    if !is_helped {
        times.entry((visitor, Step::Whole)).or_default().push(whole);
    }
    Ok(())
}
