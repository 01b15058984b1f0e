//! `pagerkit check`.

use std::io::Write;
use std::path::Path;

use anyhow::{anyhow, ensure};
use pagerkit::report::Report;
use pagerkit::report::table::escape_controls;
use pagerkit::{Config, Pagers};

use crate::database::{self, Access};

pub fn run(file: &Path, database: Option<&str>, out: &mut dyn Write) -> anyhow::Result<()> {
    let config = pagerkit::config::load(file)?;
    let reports = Vec::from_iter(config.entries::<Report>().map(|(name, _)| name));
    reports
        .iter()
        .try_for_each(|name| Report::from_config(&config, name).map(drop))?;
    if let Some(location) = database {
        check_up(&config, &reports, location, out)?;
    }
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

/// Prints what is found in each report. It fails for a fault, but not for a missing index.
fn check_up(
    config: &Config,
    reports: &[&str],
    location: &str,
    out: &mut dyn Write,
) -> anyhow::Result<()> {
    let runtime = database::runtime()?;
    let _entered = runtime.enter();
    let (source, mut faulty) = (database::open(location, Access::Read)?, Vec::new());
    for name in reports {
        let checkup = Report::from_config(config, name)?.check_up(&source);
        let checkup = checkup.map_err(|error| anyhow!("reports.{name}: {error}"))?;
        writeln!(out, "reports.{}", escape_controls(name))?;
        for line in checkup.to_string().lines() {
            writeln!(out, "  {}", escape_controls(line))?;
        }
        out.flush()?;
        faulty.extend(checkup.has_faults().then_some(*name));
    }
    ensure!(
        faulty.is_empty(),
        "pages can fail or be wrong in: {}",
        faulty.join(", ")
    );
    Ok(())
}
