//! `pagerkit check`.

use std::io::Write;
use std::path::Path;

use pagerkit::Pagers;

pub fn run(file: &Path, out: &mut dyn Write) -> anyhow::Result<()> {
    let pagers = Pagers::from(pagerkit::config::load(file)?);
    let names = pagers.names().map(|name| {
        let role = if name == pagers.default_name() {
            " (default)"
        } else {
            ""
        };
        format!("{}{role}", name.escape_debug())
    });
    Ok(writeln!(
        out,
        "OK. Pagers: {}",
        names.collect::<Vec<String>>().join(", ")
    )?)
}
