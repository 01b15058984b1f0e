//! `pagerkit report`.

mod arguments;
mod choice;
mod design;
mod files;
mod flags;
mod formats;
mod named;
mod page;
mod replace;
mod site;
mod template;

use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::{Path, is_separator};
use std::time::Duration;

use anyhow::{anyhow, bail, ensure};
use indicatif::ProgressBar;
use pagerkit::report::table::{Line, Output, ReportRun, escape_controls};
use pagerkit::report::{Report, Viewer};
use pagerkit::terminal::PagedOutput;
use pagerkit::{PageInfo, Pager};

pub use arguments::expanded;
use design::{Design, Templates, shortened};
pub use flags::Flags;
use flags::StyleFlag;
use named::Named;
pub(crate) use named::message_of;
use page::{PagePosition, SitePage};
pub use template::{Functions, tamed};

use crate::database::{self, Access};
use crate::progress::progress;
use crate::terminal::Tamed;

const LONGEST_FILE: u64 = 1 << 20;

pub fn run(flags: &Flags, functions: &Functions) -> anyhow::Result<()> {
    if flags.manpage {
        return to_standard_output(flags, |out| {
            Ok(out.write_all(include_bytes!("../../manual.md"))?)
        });
    }
    if let Some(package) = flags.use_package.first() {
        bail!(
            "--use_package cannot load {package:?}, since this is not Perl. Write its functions in Rust, and register them with \
             pagerkit_cli::Program::function in a small program of your own; --manpage shows how"
        );
    }
    let report = report(flags)?;
    let (templates, output) = (
        Templates::read(flags, functions, &report)?,
        flags.format().parse::<Output>()?,
    );
    ensure!(
        flags.csv.is_none() || output == Output::Csv,
        "--csv is only for --format csv"
    );
    let is_site = flags.all_pages || flags.split_col.is_some();
    ensure!(
        !is_site || flags.total || output == Output::Html,
        "--all_pages and --split_col write linked pages, so they take no --format but html"
    );
    if let Some(flag) = flags.only_for_html().filter(|_| output != Output::Html) {
        let _ = writeln!(
            io::stderr(),
            "pagerkit: --{flag} is ignored, since it is only for html"
        );
    }
    let is_folder = |path: &Path| path.is_dir() || path.to_string_lossy().ends_with(is_separator);
    ensure!(
        !flags.outfile().is_some_and(is_folder),
        "--outfile must name a file, not a folder"
    );
    let [database, outfile] = [flags.database.as_deref().map(Path::new), flags.outfile()]
        .map(|path| path?.canonicalize().ok());
    ensure!(
        outfile.is_none() || outfile != database,
        "--outfile is the database itself"
    );
    let runtime = database::runtime()?;
    let _entered = runtime.enter();
    let source = database::open(flags.database.as_deref().unwrap_or_default(), Access::Read)?;
    let mut run = ReportRun::open(&report, &source, &Viewer::new())?;
    let fields = run.fields();
    let (query, split) = choice::query(flags, &templates, &fields)?;
    let mut table = run.table(&query)?;
    if let Some(column) = &split {
        let has_it = table.keys().any(|key| key == column);
        ensure!(
            has_it,
            "to split groups by {column}, --query must group by it too"
        );
    }
    if flags.total {
        return Ok(writeln!(
            io::stdout(),
            "{}",
            run.count(&table)?.unwrap_or(0)
        )?);
    }
    // Programs read the plain layouts, and would take a total for a row.
    let is_for_programs = output == Output::Html && !flags.is_markup() && flags.report.is_none();
    table = if is_for_programs {
        table.ungrouped()
    } else {
        table.for_output(output)
    };
    if output == Output::Text {
        table.relabel(|column| match flags.report_style {
            StyleFlag::Bare => String::new(),
            _ => shortened(flags, column.label()),
        });
    }
    let subject = report.empty_view().title().to_owned();
    let design = Design::new(
        flags,
        templates,
        &table,
        &fields,
        [&subject, query.title()],
        split,
    )?;
    if is_site {
        return site::write(&design, &mut run);
    }
    let write = |out: &mut dyn Write| write_one(&design, output, &mut run, out);
    match flags.outfile() {
        Some(path) => replace::replace(path, flags.verbose, write),
        None if output == Output::Xlsx && io::stdout().is_terminal() => {
            bail!("XLSX is not for a terminal; give --outfile")
        }
        None => to_standard_output(flags, write),
    }
}

fn report(flags: &Flags) -> anyhow::Result<Report> {
    let config = flags
        .config
        .as_ref()
        .map(pagerkit::config::load)
        .transpose()?;
    let report = match config.zip(flags.report.as_ref()) {
        Some((config, name)) => Report::from_config(&config, name)?,
        None => Report::table(flags.table.clone().unwrap_or_default())
            .foreign_keys(flags.query.is_some())
            .infer_aggregates(flags.query.is_some()),
    };
    Ok((flags.csv.into_iter().fold(report, Report::csv))
        .offer_builder(true)
        .timeout(flags.timeout.unwrap_or(Duration::ZERO)))
}

fn write_one(
    design: &Design<'_>,
    output: Output,
    run: &mut ReportRun,
    out: &mut dyn Write,
) -> anyhow::Result<()> {
    let (flags, table) = (design.flags, design.table);
    let paged = (flags.limit > 0)
        .then(|| run.page(table, &Pager::new(flags.limit)?, flags.page.max(1)))
        .transpose()?;
    let (mut lines, info): (Option<Vec<Line>>, Option<PageInfo>) = paged.unzip();
    let pages = info.as_ref().and_then(PageInfo::page_count).unwrap_or(1);
    ensure!(
        flags.page <= pages,
        "there is no page {}: the last is {pages}",
        flags.page
    );
    let progress = if flags.outfile().is_some() {
        progress("{spinner} {human_pos} rows")
    } else {
        ProgressBar::hidden()
    };
    let mut feed = |each: &mut dyn FnMut(Line) -> pagerkit::Result<()>| match lines.take() {
        Some(lines) => lines.into_iter().try_for_each(each),
        None => run.walk(table, |line| each(line).map(|()| progress.inc(1))),
    };
    if output == Output::Text {
        if let Some(title) = &flags.title {
            writeln!(out, "{}\n", escape_controls(title))?;
        }
        let has_footer = matches!(flags.report_style, StyleFlag::Full | StyleFlag::Medium);
        return Ok(table.write(output, feed, info.as_ref().filter(|_| has_footer), out)?);
    }
    if output != Output::Html {
        return Ok(table.write(output, feed, info.as_ref(), out)?);
    }
    let place = PagePosition {
        number: info.as_ref().map_or(0, |_| flags.page.max(1)),
        pages,
        offset: info.as_ref().map_or(0, |info| info.window().offset()),
    };
    let title = if info.is_some() {
        format!("{} ({})", design.title, place.number)
    } else {
        design.title.clone()
    };
    let mut page = SitePage::start(design, out, &title, place)?;
    feed(&mut |line| Ok(page.add(&design.entry(line))?))?;
    Ok(page.finish(info.and_then(|info| info.total()?.exact()), "")?)
}

fn to_standard_output(
    flags: &Flags,
    write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let out: Box<dyn Write> = if !io::stdout().is_terminal() {
        Box::new(io::stdout().lock())
    } else if flags.no_pager {
        Box::new(Tamed::new(io::stdout()))
    } else {
        // A table reads better with its lines cut than wrapped.
        Box::new(Tamed::new(
            PagedOutput::new()
                .ignore_ctrl_c(true)
                .cut_lines(!flags.manpage),
        ))
    };
    let mut out = BufWriter::new(Named(out, Path::new("standard output")));
    write(&mut out)?;
    Ok(out.flush()?)
}

/// A template, or a file of flags.
fn text_file(path: &Path) -> anyhow::Result<String> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(LONGEST_FILE + 1).read_to_end(&mut bytes));
    let len = read.map_err(|error| anyhow!("cannot read {}: {error}", path.display()))?;
    ensure!(
        len as u64 <= LONGEST_FILE,
        "{} has over 1 MiB",
        path.display()
    );
    // A byte order mark overrides this choice. Without one, a zero byte shows UTF-16 and its order.
    let encoding = match bytes.iter().take(2).position(|byte| *byte == 0) {
        Some(0) => encoding_rs::UTF_16BE,
        Some(_) => encoding_rs::UTF_16LE,
        None => encoding_rs::UTF_8,
    };
    let (text, _, is_malformed) = encoding.decode(&bytes);
    // UTF-32 reads as UTF-16 with a NUL beside each letter.
    let is_readable = !is_malformed && !text.chars().take(2).any(|c| c == '\0');
    ensure!(
        is_readable,
        "{}: it is neither UTF-8 nor UTF-16; save it as UTF-8",
        path.display()
    );
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}
