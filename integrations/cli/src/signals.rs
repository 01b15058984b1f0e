//! Tidies up when a user or a closing terminal ends the program.

/// `tidy` runs on a thread of its own, since the others may be blocked. It must end the process.
#[cfg(unix)]
pub fn on_ending(tidy: fn(i32)) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    // `nohup` and a shell's `&` ignore some. Where nothing says which, SIGHUP may be one.
    let ignored = ignored().unwrap_or(1 << (SIGHUP - 1));
    let heeded = [SIGHUP, SIGINT, SIGQUIT, SIGTERM]
        .into_iter()
        .filter(|signal| ignored & (1 << (signal - 1)) == 0);
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(heeded) {
        std::thread::spawn(move || signals.forever().for_each(tidy));
    }
}

#[cfg(not(unix))]
pub fn on_ending(_: fn(i32)) {}

/// A bit for each signal, as Linux gives them.
#[cfg(unix)]
fn ignored() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let bits = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(bits.trim(), 16).ok()
}
