//! The library's `PagedOutput`, in a real terminal of 80 columns and 12 rows.

use std::io::{self, Write};
use std::time::Duration;

use pagerkit::terminal::PagedOutput;

use crate::terminal::Terminal;

/// The program that the tests run, which is this binary. It writes `LINES_TO_WRITE` numbered lines,
/// each ending with `LINE_END`, and then stays for `LINGER` seconds.
#[test]
fn program() {
    let number = |name: &str| std::env::var(name).ok()?.parse::<u64>().ok();
    let Some(count) = number("LINES_TO_WRITE") else {
        return;
    };
    let end = std::env::var("LINE_END").unwrap_or_default();
    // This clears what the test harness has printed.
    eprint!("\x1b[H\x1b[2J");
    let mut out = PagedOutput::new().ignore_ctrl_c(true);
    let written = (1..=count).try_for_each(|n| writeln!(out, "line {n}{end}"));
    out.finish().unwrap();
    if let Err(error) = written {
        assert_eq!(error.kind(), io::ErrorKind::BrokenPipe);
        eprintln!("stopped early");
    }
    if let Some(seconds) = number("LINGER") {
        eprintln!("lingering");
        std::thread::sleep(Duration::from_secs(seconds));
    }
    std::process::exit(0);
}

fn command(settings: &str, count: u64) -> String {
    let this = std::env::current_exe().unwrap();
    format!(
        "env -u PAGER -u LESS {settings} LINES_TO_WRITE={count} {} --exact paged_output::program --nocapture",
        this.display()
    )
}

#[test]
#[ignore = "needs tmux"]
fn only_what_overflows_a_terminal_is_paged() {
    // Each `line N` has six columns before its end.
    let end = |text: &str| format!("LINE_END=\"$(printf '{text}')\"");
    let cases = [
        (String::new(), 11, false),
        (String::new(), 12, true),
        (end("%74s"), 9, false),
        (end("%75s"), 6, true),
        (end(r"%72s\346\227\245"), 9, false),
        (end(r"%73s\346\227\245"), 6, true),
        (end(r"\033[31m%74s\033[m"), 9, false),
    ];
    for (end, count, is_paged) in cases {
        let terminal = Terminal::new();
        terminal.shell(&command(
            &format!("{end} PAGER='sed -n s/line.3.*/paged/p'"),
            count,
        ));
        let screen = terminal.expect("exit 0");
        assert_eq!(
            (
                screen.contains("paged\n"),
                screen.contains(&format!("line {count}"))
            ),
            (is_paged, !is_paged),
            "{end}\n{screen}"
        );
    }
    let terminal = Terminal::new();
    terminal.shell(&format!("{} | tail -1", command("PAGER=false", 500)));
    terminal.expect("line 500\nexit 0");
}

#[test]
#[ignore = "needs tmux and less"]
fn less_stands_in_for_a_pager_that_is_unset_empty_or_missing() {
    for pager in ["", "PAGER=", "PAGER=' '", "PAGER='no-such-pager -x'"] {
        let terminal = Terminal::new();
        let colour = r#"LINE_END="$(printf '\033[31m red\033[m')""#;
        terminal.shell(&command(&format!("{pager} {colour}"), 50));
        terminal.expect("line 11 red\n:");
        // All is written by now, and the program waits.
        assert!(!terminal.press("G", "line 50 red").contains("exit"));
        terminal.press("q", "exit 0 icanon");
    }
    let terminal = Terminal::new();
    terminal.shell(&command("PATH=/no-such-folder", 50));
    terminal.expect("line 50\nexit 0");
}

#[test]
#[ignore = "needs tmux and less"]
fn endless_output_streams_until_the_reader_quits() {
    let terminal = Terminal::new();
    terminal.shell(&command("PAGER='less -N'", u64::MAX));
    terminal.expect("11 line 11\n");
    terminal.press("Space", "22 line 22\n");
    terminal.press("q", "stopped early\nexit 0 icanon");
}

#[test]
#[ignore = "needs tmux and less"]
fn ctrl_c_is_the_pagers_only_while_it_runs() {
    let terminal = Terminal::new();
    // The trap keeps the shell from giving up the rest of its line.
    terminal.shell(&format!("trap : INT; {}", command("LINGER=60", 50)));
    terminal.expect("line 11\n:");
    terminal.press("C-c", "line 11\n:");
    assert!(!terminal.press("G", "line 50").contains("exit"));
    terminal.press("q", "lingering");
    terminal.press("C-c", "exit 130 icanon");
}
