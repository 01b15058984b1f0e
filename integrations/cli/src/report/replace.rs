//! Writes a file so that no reader ever sees a part of it.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use pagerkit::report::table::escape_controls;

use super::named::{Named, unwritten};

/// The file is as it was until all of the new one is written.
pub(super) fn replace(
    path: &Path,
    is_verbose: bool,
    write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let failed = |error: io::Error| unwritten(path, &error);
    // A device or a pipe cannot be replaced, nor can a name of an open file, wherever that leads.
    let is_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
        .iter()
        .any(|start| path.starts_with(start));
    if is_stream || path.metadata().is_ok_and(|file| !file.is_file()) {
        let device = std::fs::OpenOptions::new().append(true).open(path);
        let mut out = BufWriter::new(Named(device.map_err(failed)?, path));
        return write(&mut out).and_then(|()| Ok(out.flush()?));
    }
    let mut out = BufWriter::new(Named(draft_of(path).map_err(failed)?, path));
    write(&mut out)?;
    out.into_inner()
        .map_err(io::IntoInnerError::into_error)?
        .0
        .persist(path)
        .map_err(|error| failed(error.error))?;
    if is_verbose {
        let _ = writeln!(
            io::stderr(),
            "wrote {}",
            escape_controls(&path.display().to_string())
        );
    }
    Ok(())
}

/// It lies beside the file, since a rename cannot cross file systems.
fn draft_of(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    {
        let default = std::os::unix::fs::PermissionsExt::from_mode(0o666);
        builder.permissions(path.metadata().map_or(default, |old| old.permissions()));
    }
    static WATCHING: Once = Once::new();
    WATCHING.call_once(|| crate::signals::on_ending(remove_draft));
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    let mut latest = latest_draft();
    let draft = builder.prefix(".pagerkit").tempfile_in(folder)?;
    *latest = Some(draft.path().into());
    Ok(draft)
}

fn latest_draft() -> MutexGuard<'static, Option<PathBuf>> {
    static LATEST: Mutex<Option<PathBuf>> = Mutex::new(None);
    LATEST.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs when a signal ends the program. A half-written draft that stayed behind would be published
/// along with the rest of its folder.
fn remove_draft(signal: i32) {
    let latest = latest_draft();
    let _ = latest.as_ref().map(std::fs::remove_file);
    let _ = signal_hook::low_level::emulate_default_handler(signal);
}
