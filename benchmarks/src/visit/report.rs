//! The visit's tables, in Markdown.

use super::stampede::VISITORS;
use super::{Step, Times, Visitor};
use crate::case::Case;
use crate::report::figure;
use crate::table::Database;

const STEPS: [(Step, &str); 8] = [
    (Step::First, "First"),
    (Step::Next, "Next"),
    (Step::Series, "Series"),
    (Step::Last, "Last"),
    (Step::Previous, "Previous"),
    (Step::Typed, "Typed"),
    (Step::NextInMiddle, "Next, in the middle"),
    (Step::Whole, "Whole visit"),
];

const COLUMNS: [Visitor; 5] = [
    Visitor::SeaOrm,
    Visitor::Bookmarks,
    Visitor::Landmarks,
    Visitor::Cursors,
    Visitor::Seek,
];

fn percentile_ms(times: &Times, visitor: Visitor, step: Step, percent: usize) -> f64 {
    let mut sorted = times.get(&(visitor, step)).cloned().unwrap_or_default();
    sorted.sort();
    let time = sorted.get(sorted.len() * percent / 100);
    time.map_or(f64::NAN, |time| time.as_secs_f64() * 1000.0)
}

pub(super) fn print(database: Database, measured: &[(Case, Times)], rate: f64, counts: usize) {
    println!("\n### {database} under writes: median / 99th percentile, ms\n");
    println!("| Order | Step | SeaORM | Bookmarks | With landmarks | Cursors | Seek |");
    println!("|---|---|---:|---:|---:|---:|---:|");
    for (case, times) in measured {
        for (step, name) in STEPS {
            let cells = COLUMNS.map(|visitor| {
                let both =
                    [50, 99].map(|percent| figure(percentile_ms(times, visitor, step, percent)));
                both.join(" / ")
            });
            let label = if step == Step::First {
                case.to_string()
            } else {
                String::new()
            };
            println!("| {label} | {name} | {} |", cells.join(" | "));
        }
    }

    println!(
        "\n| Order | Worst step ÷ seek | SeaORM ÷ Next in the middle | Typed ÷ seek | SeaORM's visit ÷ ours \
         | Worst cursor ÷ seek | Build, ms | Build ÷ SeaORM | Visits: SeaORM, quick |"
    );
    println!("|---|{}", "---:|".repeat(8));
    for (case, times) in measured {
        let ms = |visitor: Visitor, step: Step| percentile_ms(times, visitor, step, 50);
        let worst = |visitor: Visitor| {
            let steps = [Step::Next, Step::Last, Step::Previous, Step::NextInMiddle];
            let ratios = steps.map(|step| ms(visitor, step) / ms(Visitor::Seek, step));
            format!("{:.2}", ratios.into_iter().fold(0.0, f64::max))
        };
        let visits = |visitor: Visitor| times.get(&(visitor, Step::Whole)).map_or(0, Vec::len);
        let (middle, build) = (
            ms(Visitor::SeaOrm, Step::NextInMiddle),
            ms(Visitor::Landmarks, Step::Build),
        );
        let cells = [
            worst(Visitor::Bookmarks),
            figure(middle / ms(Visitor::Bookmarks, Step::NextInMiddle)),
            figure(ms(Visitor::Landmarks, Step::Typed) / ms(Visitor::Seek, Step::Typed)),
            figure(ms(Visitor::SeaOrm, Step::Whole) / ms(Visitor::Landmarks, Step::Whole)),
            worst(Visitor::Cursors),
            figure(build),
            figure(build / middle),
            format!("{}, {}", visits(Visitor::SeaOrm), visits(Visitor::Seek)),
        ];
        println!("| {case} | {} |", cells.join(" | "));
    }
    println!(
        "\nInserts a second, and as many deletes: {rate:.0}. Counts by {VISITORS} visitors when the total expired: {counts}."
    );
}
