//! The result of an audit, as text and as JSON.

use std::fmt;

use pagerkit::report::table::escape_controls;
use serde::Serialize;

use super::findings::{self, Fault, counted};
use super::page::FetchedPage;
use super::walk::{End, Walk};

/// A walk is timed in this many parts, of at least three pages each, so that one slow answer decides nothing.
const MOST_PARTS: usize = 10;
const SHORTEST_PART: usize = 3;

#[derive(Serialize)]
pub(super) struct Summary {
    forward: WalkSummary,
    backward: Option<WalkSummary>,
    total: Option<u64>,
    times: Vec<Timing>,
    /// The last part's time, as a multiple of the first's.
    slowdown: Option<f64>,
    /// What was not checked, and why.
    notes: Vec<&'static str>,
    faults: Vec<Fault>,
}

#[derive(Serialize)]
struct WalkSummary {
    pages: usize,
    items: usize,
    reached_end: bool,
}

#[derive(Serialize)]
struct Timing {
    first_page: usize,
    last_page: usize,
    median_ms: f64,
}

impl Summary {
    pub(super) fn new(forward: &Walk, backward: Option<&Walk>, max_slowdown: Option<f64>) -> Self {
        let (times, total) = (
            times(&forward.pages),
            forward.pages.iter().find_map(|page| page.total),
        );
        let slowdown = match &times[..] {
            [first, .., last] => Some(last.median_ms / first.median_ms),
            _ => None,
        };
        let slow = slowdown.zip(max_slowdown).filter(|(ratio, most)| ratio > most).map(|(ratio, most)| {
            Fault::new("slow", format!("the last pages take {ratio:.1} times as long as the first, which is over {most}"), [])
        });
        let faults = (findings::of_walk(forward))
            .chain(findings::of_total(forward))
            .chain(backward.into_iter().flat_map(findings::of_walk))
            .chain(backward.and_then(|backward| findings::of_both(forward, backward)))
            .chain(slow);
        let is_one_page = matches!((&forward.end, &forward.pages[..]), (End::Reached, [_]));
        let notes = [
            (
                is_one_page,
                "The first page has no next link. If it should, name it with --next.",
            ),
            (
                matches!(forward.end, End::PageLimit),
                "The walk stopped at --max-pages, so deeper pages were not checked.",
            ),
            (
                forward.starts_midway,
                "Items come before the first page, so the list holds more than were found.",
            ),
            (
                max_slowdown.is_some() && slowdown.is_none(),
                "There are too few pages for --max-slowdown.",
            ),
            (
                total.is_none(),
                "No exact total was found. If there is one, name it with --total.",
            ),
            (
                !is_one_page && forward.pages.iter().all(|page| page.prev.is_none()),
                "There are no previous links, so there was no backward walk.",
            ),
        ];
        Self {
            forward: WalkSummary::of(forward),
            backward: backward.map(WalkSummary::of),
            total,
            times,
            slowdown,
            notes: notes
                .into_iter()
                .filter_map(|(applies, note)| applies.then_some(note))
                .collect(),
            faults: faults.collect(),
        }
    }

    pub(super) fn has_faults(&self) -> bool {
        !self.faults.is_empty()
    }
}

impl WalkSummary {
    fn of(walk: &Walk) -> Self {
        Self {
            pages: walk.pages.len(),
            items: walk.items().len(),
            reached_end: matches!(walk.end, End::Reached),
        }
    }
}

fn times(pages: &[FetchedPage]) -> Vec<Timing> {
    let parts = (pages.len() / SHORTEST_PART).clamp(1, MOST_PARTS);
    let part = |at: usize| {
        let (start, end) = (at * pages.len() / parts, (at + 1) * pages.len() / parts);
        let mut times = Vec::from_iter(pages[start..end].iter().map(|page| page.time));
        times.sort();
        let median = times.get(times.len() / 2)?;
        Some(Timing {
            first_page: start + 1,
            last_page: end,
            median_ms: median.as_micros().max(1) as f64 / 1000.0,
        })
    };
    (0..parts).filter_map(part).collect()
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, walk) in [
            ("Forward", Some(&self.forward)),
            ("Backward", self.backward.as_ref()),
        ] {
            if let Some(walk) = walk {
                writeln!(
                    f,
                    "{name:9} {} on {}",
                    counted(walk.items, "item"),
                    counted(walk.pages, "page")
                )?;
            }
        }
        if let Some(total) = self.total {
            writeln!(f, "{:9} {total}", "Total")?;
        }
        writeln!(f, "\n{:>15}  {:>10}", "Pages", "Median, ms")?;
        for part in &self.times {
            writeln!(
                f,
                "{:>15}  {:>10.1}",
                format!("{} to {}", part.first_page, part.last_page),
                part.median_ms
            )?;
        }
        if let Some(ratio) = self.slowdown {
            writeln!(
                f,
                "The last pages take {ratio:.1} times as long as the first."
            )?;
        }
        writeln!(f)?;
        self.notes
            .iter()
            .try_for_each(|note| writeln!(f, "{note}"))?;
        for fault in &self.faults {
            writeln!(f, "FAULT ({}): {}", fault.kind, fault.message)?;
            fault
                .examples
                .iter()
                .try_for_each(|example| writeln!(f, "  {}", escape_controls(example)))?;
        }
        match self.faults.len() {
            0 => writeln!(f, "No fault was found."),
            count => writeln!(
                f,
                "Found {}. Writes during the walks can cause some kinds, so try a still list too.",
                counted(count, "fault")
            ),
        }
    }
}
