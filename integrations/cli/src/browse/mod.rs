//! `pagerkit browse`.

mod draw;
mod keys;
mod sheet;

use std::io::{self, IsTerminal};
use std::time::Duration;

use anyhow::ensure;
use pagerkit::Viewport;
use pagerkit::report::{Source, TableName};
use ratatui::DefaultTerminal;
use ratatui::crossterm::event::{self, Event, KeyEventKind};

use sheet::Sheet;

use crate::database::{self, Access};

/// How often it looks for a fetch or a count that has ended.
const TICK: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
pub struct Browse {
    /// An SQLite file, or a postgres:// or mysql:// URL
    database: String,
    /// The table or view to open [default: choose from a list]
    table: Option<String>,
}

/// What lies over the rows.
enum Overlay {
    None,
    /// These two are shown from this line on.
    Help(usize),
    Row(usize),
    Filter(String),
    GoTo(String),
}

struct Browser {
    source: Source,
    tables: Vec<TableName>,
    chooser: Viewport,
    /// With none, the list of tables is shown.
    sheet: Option<Sheet>,
    overlay: Overlay,
    /// What went wrong last.
    notice: String,
    has_quit: bool,
}

impl Browse {
    pub fn run(self) -> anyhow::Result<()> {
        // A fetch may still be using it when the program ends.
        let runtime = Box::leak(Box::new(database::runtime()?));
        let _entered = runtime.enter();
        let source = database::open(&self.database, Access::Read)?;
        let tables = source.tables()?;
        let sheet = self
            .table
            .map(|name| Sheet::open(&source, TableName::find(&tables, &name)?.name()))
            .transpose()?;
        ensure!(
            io::stdout().is_terminal(),
            "browse needs a terminal; to print a table, use pagerkit report"
        );
        crate::signals::on_ending(leave);
        let chooser = Viewport::new(tables.len() as u64, 1);
        let mut browser = Browser {
            source,
            tables,
            chooser,
            sheet,
            overlay: Overlay::None,
            notice: String::new(),
            has_quit: false,
        };
        // `try_init` also restores the terminal on a panic.
        let browsed = ratatui::try_init().and_then(|mut terminal| browser.run(&mut terminal));
        ratatui::try_restore()?;
        Ok(browsed?)
    }
}

fn leave(_signal: i32) {
    // The lock keeps another frame from being drawn.
    let mut out = io::stdout().lock();
    let _ = ratatui::try_restore();
    let _ = ratatui::crossterm::execute!(out, ratatui::crossterm::cursor::Show);
    std::process::exit(0);
}

impl Browser {
    fn run(&mut self, terminal: &mut DefaultTerminal) -> io::Result<()> {
        while !self.has_quit {
            terminal.draw(|frame| self.draw(frame))?;
            // All the keys that wait are taken before the next fetch.
            let mut wait = TICK;
            while !self.has_quit && event::poll(std::mem::take(&mut wait))? {
                if let Event::Key(key) = event::read()?
                    && key.kind != KeyEventKind::Release
                {
                    self.press(key);
                }
            }
        }
        Ok(())
    }
}
