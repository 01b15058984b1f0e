//! The faults that walks show.

use std::collections::{BTreeSet, HashMap, HashSet};

use serde::Serialize;

use super::page::ItemKey;
use super::walk::{End, Walk};

const MOST_EXAMPLES: usize = 5;

#[derive(Serialize)]
pub(super) struct Fault {
    pub(super) kind: &'static str,
    pub(super) message: String,
    pub(super) examples: Vec<String>,
}

impl Fault {
    pub(super) fn new(
        kind: &'static str,
        message: String,
        examples: impl IntoIterator<Item = String>,
    ) -> Self {
        Self {
            kind,
            message,
            examples: examples.into_iter().take(MOST_EXAMPLES).collect(),
        }
    }
}

pub(super) fn of_walk(walk: &Walk) -> impl Iterator<Item = Fault> {
    let (name, len) = (walk.direction.name(), walk.pages.len());
    let end = match &walk.end {
        End::Reached | End::PageLimit => None,
        End::Loop(number) => {
            let message = format!("on the {name} walk, page {len} leads back to page {number}");
            Some(Fault::new("loop", message, []))
        }
        End::Failed(cause) => Some(Fault::new(
            "failed",
            format!("page {} of the {name} walk could not be read", len + 1),
            [cause.clone()],
        )),
    };
    repeats(walk).into_iter().chain(end)
}

fn repeats(walk: &Walk) -> Option<Fault> {
    let (mut first_pages, mut repeats) = (HashMap::new(), Vec::new());
    for (number, page) in (1_usize..).zip(&walk.pages) {
        for item in &page.items {
            repeats.extend(
                first_pages
                    .insert(item, number)
                    .map(|earlier| (item, earlier, number)),
            );
        }
    }
    let examples = repeats.iter().map(|(item, earlier, number)| {
        format!(
            "{} on page {earlier}, and again on page {number}",
            item.label
        )
    });
    let message = format!(
        "the {} walk repeats {}",
        walk.direction.name(),
        counted(repeats.len(), "item")
    );
    (!repeats.is_empty()).then(|| Fault::new("repeated", message, examples))
}

/// A total may change while the list is written to, so any figure between those that it had will do.
pub(super) fn of_total(forward: &Walk) -> Option<Fault> {
    let totals = BTreeSet::from_iter(forward.pages.iter().filter_map(|page| page.total));
    let (least, most) = (*totals.first()?, *totals.last()?);
    let found = HashSet::<&ItemKey>::from_iter(forward.items()).len();
    let is_whole = matches!(forward.end, End::Reached) && !forward.starts_midway;
    let total = if least == most {
        most.to_string()
    } else {
        format!("from {least} to {most}")
    };
    let message = format!(
        "the total is {total}, but the forward walk found {}",
        counted(found, "different item")
    );
    (found as u64 > most || (is_whole && (found as u64) < least))
        .then(|| Fault::new("total", message, []))
}

pub(super) fn of_both(forward: &Walk, backward: &Walk) -> Option<Fault> {
    let (mut ahead, mut back) = (forward.items(), backward.items());
    // Both end at the same item, so where one was cut short, the other's start has nothing to be compared with.
    if forward.starts_midway {
        back.drain(..back.len().saturating_sub(ahead.len()));
    }
    if !matches!(backward.end, End::Reached) {
        ahead.drain(..ahead.len().saturating_sub(back.len()));
    }
    let only = |one: &[&ItemKey], other: &[&ItemKey], name: &str| {
        let other = HashSet::<&&ItemKey>::from_iter(other);
        Vec::from_iter(
            one.iter()
                .filter(|item| !other.contains(item))
                .map(|item| format!("{} only {name}", item.label)),
        )
    };
    let (only_ahead, only_back) = (
        only(&ahead, &back, "forward"),
        only(&back, &ahead, "backward"),
    );
    if only_ahead.len() + only_back.len() > 0 {
        let message = format!(
            "{} came only forward, and {} only backward",
            counted(only_ahead.len(), "item"),
            only_back.len()
        );
        return Some(Fault::new(
            "backward",
            message,
            only_ahead.into_iter().chain(only_back),
        ));
    }
    let (at, (one, other)) = (1_usize..)
        .zip(ahead.iter().zip(&back))
        .find(|(_, (one, other))| one != other)?;
    let example = format!(
        "item {at} is {} forward, and {} backward",
        one.label, other.label
    );
    Some(Fault::new(
        "backward",
        "the two walks give the items in different orders".into(),
        [example],
    ))
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
