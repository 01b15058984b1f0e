//! The commands in a real terminal, which tmux gives.

use std::process::Command;
use std::time::Duration;

use crate::folder::Folder;

const TABLES: &str = "
    CREATE TABLE books (id INTEGER PRIMARY KEY, title TEXT, rest INTEGER, far TEXT);
    WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s LIMIT 5000) INSERT INTO books SELECT n, 'book ' || n, n % 7, 'far away' FROM s;
    UPDATE books SET title = '日本語の本' || char(27) || '[2J' || char(10) || 'second line' WHERE id = 2;
    CREATE TABLE empty (x);
    CREATE VIEW slow AS SELECT a.id FROM books a, books b, books c WHERE a.rest + b.rest + c.rest > 99";

pub struct Terminal(Folder);

impl Terminal {
    pub fn new() -> Self {
        let terminal = Self(Folder::with(TABLES));
        terminal.tmux(&[
            "new-session",
            "-d",
            "-x",
            "80",
            "-y",
            "12",
            "-c",
            terminal.0.0.path().to_str().unwrap(),
            "env PS1='$ ' sh",
        ]);
        terminal.expect("$");
        terminal
    }

    fn tmux(&self, arguments: &[&str]) -> String {
        let output = Command::new("tmux")
            .args(["-u", "-f", "/dev/null", "-S"])
            .arg(self.0.path("socket"))
            .args(arguments)
            .env("LANG", "C.UTF-8")
            .output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    }

    pub fn run(&self, before: &str, arguments: &str) {
        let program = env!("CARGO_BIN_EXE_pagerkit");
        self.shell(&format!("{before} {program} {arguments}"));
    }

    /// Runs a command line on an empty screen, and then shows its exit code and the terminal's mode.
    pub fn shell(&self, command: &str) {
        let line =
            format!("clear; {command}; echo \"exit\" $? $(stty -a | grep -ow -- '-\\?icanon')");
        self.tmux(&["send-keys", &line, "Enter"]);
    }

    /// Sends keys, and waits for some text.
    pub fn press(&self, keys: &str, text: &str) -> String {
        keys.split(' ')
            .for_each(|key| drop(self.tmux(&["send-keys", key])));
        self.expect(text)
    }

    pub fn expect(&self, text: &str) -> String {
        let screen = || self.tmux(&["capture-pane", "-p"]);
        let found = (0..300)
            .map(|_| (std::thread::sleep(Duration::from_millis(100)), screen()).1)
            .find(|screen| screen.contains(text));
        found.unwrap_or_else(|| panic!("{text:?} is not on the screen:\n{}", screen()))
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
#[ignore = "needs tmux"]
fn browse_moves_sorts_filters_and_restores_the_terminal() {
    let terminal = Terminal::new();
    terminal.run("", "browse db");
    terminal.expect("3 tables and views");
    assert!(
        terminal
            .press("Enter", "row 1 of 5000")
            .contains(" 2  日本語の本␛[2J␊second line     2  far away")
    );
    terminal.press("Down Enter", "\n  second line");
    terminal.press("NPage NPage NPage", "  far away");
    terminal.press("q NPage", "row 11 of 5000");
    terminal.press("G", "book 5000");
    terminal.press(": 2500 Enter", "book 2500");
    terminal.press("Right Right s s", "rest ↓");
    assert!(
        terminal
            .press("/ <2 Enter", "row 1 of 1429")
            .contains("book 4999")
    );
    terminal.press("/ x Enter", "rest: expected a whole number");
    terminal.press("c ?", "Move by a column");
    terminal.press("NPage", "Quit");
    terminal.tmux(&["resize-window", "-x", "20", "-y", "5"]);
    assert!(!terminal.press("q Right", "far away").contains("book 4"));
    for [x, y] in [["1", "1"], ["80", "12"]] {
        terminal.tmux(&["resize-window", "-x", x, "-y", y]);
        std::thread::sleep(Duration::from_millis(300));
    }
    terminal.press("t Down Enter G s", "no rows");
    assert!(!terminal.press("q", "exit 0 icanon").contains("no rows"));

    for signal in ["TERM", "HUP"] {
        let before = format!("timeout --foreground --preserve-status -s {signal} 3");
        terminal.run(&before, "browse db BOOKS");
        terminal.expect("book 9");
        terminal.expect("exit 0 icanon");
    }

    terminal.run("", "browse db slow");
    terminal.expect("loading");
    terminal.press("?", "Move by a column");
    terminal.press("C-c", "exit 0 icanon");
}

#[test]
#[ignore = "needs tmux and less"]
fn only_long_output_goes_through_the_pager() {
    let terminal = Terminal::new();
    let report = "report --database db --table books --show title --layout none";
    for missing in ["PAGER=no-such-pager", "PAGER='A=b no-such-pager'"] {
        terminal.run(missing, report);
        terminal.expect("日本語の本␛[2J␊second");
        terminal.press("q", "exit 0 icanon");
    }
    let wide = format!(
        "{report} --limit 6 --row_template '{{$id}}{}'",
        "x".repeat(90)
    );
    terminal.run("PAGER='wc -l'", &wide);
    terminal.expect("6\nexit 0");
    terminal.run("PAGER='sed -n s/book.77$/paged/p'", report);
    terminal.expect("paged\nexit 0");
    terminal.run("PAGER=false", &format!("{report} --limit 3"));
    terminal.expect("book 3\nexit 0");
    terminal.run("PAGER=false", &format!("{report} --no-pager"));
    terminal.expect("book 5000\nexit 0");
}

#[test]
#[ignore = "needs tmux"]
fn browse_ends_when_its_terminal_closes() {
    let terminal = Terminal::new();
    terminal.run(r#"sh -c 'echo $$ >pid; exec "$0" "$@"'"#, "browse db books");
    terminal.expect("book 9");
    let id = std::fs::read_to_string(terminal.0.path("pid")).unwrap();
    drop(terminal);
    let has_ended = (0..300).any(|_| {
        std::thread::sleep(Duration::from_millis(100));
        let status = std::fs::read_to_string(format!("/proc/{}/status", id.trim()));
        status.ok().is_none_or(|status| status.contains("zombie"))
    });
    assert!(has_ended);
}
