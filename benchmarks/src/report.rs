//! The tables, in Markdown.

use crate::case::{Case, Method, Sample};
use crate::table::Database;

pub fn print(database: Database, samples: &[Sample]) {
    let find = |case: Case, method: Method, page: u64| {
        samples
            .iter()
            .find(|sample| (sample.case, sample.method, sample.page) == (case, method, page))
    };
    let ms = |case, method, page| find(case, method, page).map_or(f64::NAN, |sample| sample.ms);

    println!(
        "\n### {database}, ms\n\n| Order | Page | {} |",
        Method::PAGING.map(|method| method.to_string()).join(" | ")
    );
    println!("|---|---|{}", "---:|".repeat(Method::PAGING.len()));
    for case in Case::ALL {
        for (name, page) in [
            ("first", 1),
            ("middle", case.middle_page()),
            ("last", case.last_page()),
        ] {
            let label = if page == 1 {
                case.to_string()
            } else {
                String::new()
            };
            println!(
                "| {label} | {name} | {} |",
                Method::PAGING
                    .map(|method| figure(ms(case, method, page)))
                    .join(" | ")
            );
        }
    }

    println!(
        "\n| Order | Warm ÷ seek | SeaORM ÷ warm | SeaORM ÷ cold: first, middle, last | Cursor ÷ seek, worst | Build, ms | Build ÷ SeaORM | Index, KB |"
    );
    println!("|---|---:|---:|---:|---:|---:|---:|---:|");
    for case in Case::ALL {
        let (middle, build) = (case.middle_page(), ms(case, Method::Build, 0));
        let ratio = |over, under, page| ms(case, over, page) / ms(case, under, page);
        let depths = [1, middle, case.last_page()];
        let cells = [
            figure(ratio(Method::Landmarks, Method::HandSeek, middle)),
            figure(ratio(Method::SeaOrm, Method::Landmarks, middle)),
            depths
                .map(|page| figure(ratio(Method::SeaOrm, Method::Cold, page)))
                .join(", "),
            figure(
                depths
                    .map(|page| ratio(Method::Cursor, Method::HandSeek, page))
                    .into_iter()
                    .fold(0.0, f64::max),
            ),
            figure(build),
            figure(build / ms(case, Method::SeaOrm, middle)),
            figure(
                find(case, Method::Build, 0)
                    .map_or(f64::NAN, |sample| sample.bytes as f64 / 1000.0),
            ),
        ];
        println!("| {case} | {} |", cells.join(" | "));
    }
}

/// Two significant digits, or all of a whole number's.
pub fn figure(value: f64) -> String {
    let decimals = (1.0 - value.log10().floor()).clamp(0.0, 6.0) as usize;
    if value.is_nan() {
        "–".into()
    } else {
        format!("{value:.decimals$}")
    }
}
