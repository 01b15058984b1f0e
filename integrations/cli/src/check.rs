//! `pagerkit check`.

use std::io::Write;
use std::path::Path;

use pagerkit::Pagers;
use pagerkit::report::Report;

pub fn run(file: &Path, out: &mut dyn Write) -> anyhow::Result<()> {
    let config = pagerkit::config::load(file)?;
    let reports = Vec::from_iter(config.entries::<Report>().map(|(name, _)| name));
    reports
        .iter()
        .try_for_each(|name| Report::from_config(&config, name).map(drop))?;
    let pagers = Pagers::from(&config);
    let pagers = pagers.names().map(|name| {
        format!(
            "{}{}",
            name.escape_debug(),
            if name == pagers.default_name() {
                " (default)"
            } else {
                ""
            }
        )
    });
    write!(out, "OK. Pagers: {}", Vec::from_iter(pagers).join(", "))?;
    if !reports.is_empty() {
        write!(out, ". Reports: {}", reports.join(", ").escape_debug())?;
    }
    Ok(writeln!(out)?)
}
