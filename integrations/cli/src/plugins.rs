//! `pagerkit plugins`.

use std::io::{self, Write};

use pagerkit::Plugin;

pub fn run(out: &mut dyn Write) -> io::Result<()> {
    let plugins = Plugin::all();
    let width = plugins
        .iter()
        .map(|plugin| plugin.name().len())
        .max()
        .unwrap_or(0);
    for of_kind in plugins.chunk_by(|one, next| one.kind() == next.kind()) {
        writeln!(out, "{}:", of_kind[0].kind())?;
        for plugin in of_kind {
            writeln!(out, "  {:width$}  {}", plugin.name(), plugin.summary())?;
            writeln!(out, "  {:width$}  {}", "", plugin.example())?;
        }
    }
    Ok(())
}
