//! `pagerkit report`.

mod arguments;
mod choice;
mod design;
mod files;
mod flags;
mod formats;
mod page;
mod replace;
mod site;
mod template;

use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::{Path, is_separator};
use std::time::Duration;

use anyhow::{anyhow, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use pagerkit::report::__private::{Line, Output, Painter, Plan, Visit, harmless};
use pagerkit::report::{Report, Viewer};
use pagerkit::{PageInfo, Pager};

pub use arguments::expanded;
use design::{Design, Templates, shortened};
pub use flags::Flags;
use flags::Style;
use page::{Page, Place};
pub use template::{Functions, tamed};

use crate::database::{self, Access};
use crate::terminal::Screen;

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
        Output::named(&flags.format())?,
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
    let mut visit = Visit::open(&report, &source, &Viewer::new())?;
    let question = choice::question(flags, &templates, &visit)?;
    let mut plan = visit.plan(&question)?;
    if let Some((column, _)) = &question.split {
        let has_it = plan.cells.iter().any(|cell| cell.name == *column);
        ensure!(
            has_it,
            "to split groups by {column}, --query must group by it too"
        );
    }
    if flags.total {
        return Ok(writeln!(
            io::stdout(),
            "{}",
            visit.count(&plan)?.unwrap_or(0)
        )?);
    }
    // Programs read the plain layouts, and would take a total for a row.
    let is_for_programs = output == Output::Html && !flags.is_markup() && flags.report.is_none();
    if is_for_programs || matches!(output, Output::Csv | Output::Xlsx) {
        plan.ungroup();
    }
    if output == Output::Text {
        let is_bare = flags.report_style == Style::Bare;
        for cell in plan.cells.iter_mut().filter(|cell| cell.is_shown) {
            cell.label = if is_bare {
                String::new()
            } else {
                shortened(flags, &cell.label)
            };
        }
    }
    let design = Design::new(
        flags,
        templates,
        &Painter::new(&report, &plan),
        &plan,
        &question,
        &visit,
    )?;
    if is_site {
        return site::write(&design, &mut visit, &Painter::new(&report, &plan), &plan);
    }
    let write = |out: &mut dyn Write| {
        write_one(
            &design,
            output,
            &mut visit,
            &Painter::new(&report, &plan),
            &plan,
            out,
        )
    };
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
    Ok(report
        .offer_builder(true)
        .timeout(flags.timeout.unwrap_or(Duration::ZERO)))
}

fn write_one(
    design: &Design<'_>,
    output: Output,
    visit: &mut Visit,
    painter: &Painter<'_>,
    plan: &Plan,
    out: &mut dyn Write,
) -> anyhow::Result<()> {
    let flags = design.flags;
    let paged = (flags.limit > 0)
        .then(|| visit.lines_of(plan, &Pager::new(flags.limit)?, flags.page.max(1)))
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
        None => visit.walk(plan, &mut |line| each(line).map(|()| progress.inc(1))),
    };
    if output == Output::Text {
        if let Some(title) = &flags.title {
            writeln!(out, "{}\n", harmless(title))?;
        }
        let has_footer = matches!(flags.report_style, Style::Full | Style::Medium);
        return Ok(output.write(
            painter,
            &mut feed,
            info.as_ref().filter(|_| has_footer),
            out,
        )?);
    }
    if output != Output::Html {
        return Ok(output.write(painter, &mut feed, info.as_ref(), out)?);
    }
    let place = Place {
        number: info.as_ref().map_or(0, |_| flags.page.max(1)),
        pages,
        offset: info.as_ref().map_or(0, |info| info.window().offset()),
    };
    let title = if info.is_some() {
        format!("{} ({})", design.title, place.number)
    } else {
        design.title.clone()
    };
    let mut page = Page::start(design, out, &title, place)?;
    feed(&mut |line| Ok(page.add(&design.entry(painter, line))?))?;
    Ok(page.finish(info.and_then(|info| info.total()?.exact()), "")?)
}

/// It is drawn only on a terminal, and leaves nothing behind.
fn progress(template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner());
    ProgressBar::no_length()
        .with_style(style)
        .with_finish(indicatif::ProgressFinish::AndClear)
}

fn to_standard_output(
    flags: &Flags,
    write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let out: Box<dyn Write> = if io::stdout().is_terminal() {
        Box::new(Screen::new(!flags.no_pager, flags.manpage))
    } else {
        Box::new(io::stdout().lock())
    };
    let mut out = BufWriter::new(out);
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
    pagerkit::config::__decode(bytes).map_err(|reason| anyhow!("{}: {reason}", path.display()))
}
