//! What each key does.

use pagerkit::{Error, Result, Viewport};
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::{Browser, Overlay, Sheet};

pub(super) const HELP: [(&str, &str); 14] = [
    ("↑ ↓  k j", "Move by a row"),
    ("PgUp PgDn  b Space", "Move by a page"),
    ("← →  h l", "Move by a column"),
    ("Home End  g G", "Go to the start or the end"),
    (":", "Go to a row by its number"),
    ("s", "Sort by this column: up, down, or not"),
    ("/", "Filter this column: text that it contains,"),
    ("", "or =, !=, <, <=, >, >= and a value,"),
    ("", "or ~ and a pattern, or null, or !null"),
    ("c", "Clear the filters"),
    ("Enter", "See this row in full"),
    ("t  Esc", "Choose a table"),
    ("?", "This help"),
    ("q  Ctrl-C", "Quit"),
];

impl Browser {
    pub(super) fn press(&mut self, key: KeyEvent) {
        self.notice.clear();
        if key.modifiers.contains(KeyModifiers::CONTROL) {
            self.has_quit |= key.code == KeyCode::Char('c');
        } else if let Err(error) = self.act(key.code) {
            self.notice = error.to_string();
        }
    }

    fn act(&mut self, key: KeyCode) -> Result<()> {
        use KeyCode::{Backspace, Char, Down, Enter, Esc, PageDown, PageUp, Up};

        match (&mut self.overlay, &mut self.sheet, key) {
            (Overlay::Filter(typed) | Overlay::GoTo(typed), _, Char(c)) => typed.push(c),
            (Overlay::Filter(typed) | Overlay::GoTo(typed), _, Backspace) => drop(typed.pop()),
            (Overlay::Filter(_) | Overlay::GoTo(_), Some(sheet), Enter) => {
                match std::mem::replace(&mut self.overlay, Overlay::None) {
                    Overlay::Filter(typed) => sheet.filter(&typed)?,
                    Overlay::GoTo(typed) => {
                        let number = typed.replace([',', '_'], "").trim().parse::<u64>();
                        sheet.viewport.go_to(
                            number
                                .map_err(|_| Error::invalid_parameter("row", "expected a number"))?
                                .saturating_sub(1),
                        );
                    }
                    _ => {}
                }
            }
            (Overlay::Filter(_) | Overlay::GoTo(_), _, key) if key != Esc => {}
            (Overlay::Row(top) | Overlay::Help(top), _, Down | Char('j')) => {
                *top = top.saturating_add(1)
            }
            (Overlay::Row(top) | Overlay::Help(top), _, Up | Char('k')) => {
                *top = top.saturating_sub(1)
            }
            (Overlay::Row(top) | Overlay::Help(top), _, PageDown | Char(' ')) => {
                *top = top.saturating_add(10)
            }
            (Overlay::Row(top) | Overlay::Help(top), _, PageUp | Char('b')) => {
                *top = top.saturating_sub(10)
            }
            (Overlay::None, _, Char('q')) => self.has_quit = true,
            (Overlay::None, _, Char('?')) => self.overlay = Overlay::Help(0),
            (Overlay::None, Some(_), Char('t') | Esc) => self.sheet = None,
            (Overlay::None, Some(sheet), key) => self.overlay = on_rows(sheet, key)?,
            (Overlay::None, None, Enter) => {
                let chosen = self.tables.get(self.chooser.current() as usize);
                self.sheet = chosen
                    .map(|table| Sheet::open(&self.source, table.name()))
                    .transpose()?;
            }
            (Overlay::None, None, key) => scroll(&mut self.chooser, key),
            _ => self.overlay = Overlay::None,
        }
        Ok(())
    }
}

fn on_rows(sheet: &mut Sheet, key: KeyCode) -> Result<Overlay> {
    use KeyCode::{Char, End, Enter, Left, Right};

    sheet.awaits_end = false;
    match key {
        Enter if sheet.total() != Some(0) => return Ok(Overlay::Row(0)),
        Char(':') => return Ok(Overlay::GoTo(String::new())),
        Char('/') => {
            let own = sheet
                .filters
                .iter()
                .find(|(column, _)| column == sheet.column_name());
            return Ok(Overlay::Filter(
                own.map(|(_, typed)| typed.clone()).unwrap_or_default(),
            ));
        }
        Left | Char('h') => sheet.column = sheet.column.saturating_sub(1),
        Right | Char('l') => {
            sheet.column = (sheet.column + 1).min(sheet.columns().saturating_sub(1))
        }
        End | Char('G') if sheet.total().is_none() => sheet.awaits_end = true,
        Char('s') => sheet.sort()?,
        Char('c') => sheet.filter_by(Vec::new())?,
        _ => scroll(&mut sheet.viewport, key),
    }
    Ok(Overlay::None)
}

fn scroll(viewport: &mut Viewport, key: KeyCode) {
    use KeyCode::{Char, Down, End, Home, PageDown, PageUp, Up};

    let page = viewport.height() as i64;
    match key {
        Up | Char('k') => viewport.scroll(-1),
        Down | Char('j') => viewport.scroll(1),
        PageUp | Char('b') => viewport.scroll(-page),
        PageDown | Char(' ') => viewport.scroll(page),
        Home | Char('g') => viewport.go_to_start(),
        End | Char('G') => viewport.go_to_end(),
        _ => {}
    }
}
