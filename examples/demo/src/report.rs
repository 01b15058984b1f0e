//! The airports as a report. All that it shows is under `reports` in `pagers.toml`.

use askama::Template;
use axum::routing::MethodRouter;
use pagerkit::Config;
use pagerkit::report::{Report, Source, View};

use crate::App;
use crate::airports::Db;

#[derive(Template)]
#[template(path = "report.html")]
struct Layout<'a> {
    view: &'a View,
}

pub fn route(config: &Config, db: Db) -> pagerkit::Result<MethodRouter<App>> {
    let report =
        Report::from_config(config, "airports")?.layout(|view| Ok(Layout { view }.render()?));
    Ok(pagerkit::axum::report(
        report,
        Source::diesel(move || db.get()),
    ))
}
