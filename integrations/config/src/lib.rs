//! Config files in TOML, JSON and YAML, and their JSON Schema. Use it to keep pagers' settings out of the code.
//!
//! Start at [`load`] for a file, or at [`from_toml`] for text. An error names its line and its setting.
//!
//! ```
//! # use pagerkit_core::Pagers;
//! let config = pagerkit_config::from_toml("
//!     [pagers.blog]
//!     per_page = 5
//!     url.key = 'p'
//! ")?;
//!
//! let page = Pagers::from(config).get("blog")?.locate(12, "/posts?p=2")?;
//! assert_eq!(page.last_link().unwrap().url(), "/posts?p=3");
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

mod encoding;
mod format;
mod line;
mod schema;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use pagerkit_core::{Config, Error, ErrorKind, Result};

use format::FileFormat;
pub use schema::schema;

const LARGEST_FILE: u64 = 4 << 20;

/// Loads a `.toml`, `.json`, `.yaml` or `.yml` file, in UTF-8 or UTF-16.
///
/// An error gives the file, the line and the key, as in
/// `pagers.toml:2: pagers.blog.perpage: unknown key "perpage"; did you mean "per_page"?`
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("pagers.yml");
/// std::fs::write(&path, "pagers: { blog: { per_page: 10 } }")?;
/// let pagers = pagerkit_core::Pagers::from(pagerkit_config::load(&path)?);
/// assert_eq!(pagers.get("blog")?.window(3)?.offset(), 20);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn load(path: impl AsRef<Path>) -> Result<Config> {
    let path = path.as_ref();
    let loaded =
        read(path).map_err(|error| ParseError::new(None, format!("cannot read it: {error}")));
    let config = loaded.and_then(|bytes| parse(&encoding::decode(&bytes)?, FileFormat::of(path)?));
    config.map_err(|fault| {
        let line = fault
            .line
            .map(|line| format!(":{line}"))
            .unwrap_or_default();
        fault.at(&format!("{}{line}", path.display()))
    })
}

/// Loads TOML text, such as that of `include_str!`. An error gives the line and the key.
///
/// ```
/// let error = pagerkit_config::from_toml("[pagers.blog]\nper_page = 0").unwrap_err();
/// assert_eq!(error.to_string(), "line 2: pagers.blog.per_page: must be at least 1, not 0");
/// ```
pub fn from_toml(text: &str) -> Result<Config> {
    from_text(text, FileFormat::Toml)
}

/// [`from_toml`], for JSON.
pub fn from_json(text: &str) -> Result<Config> {
    from_text(text, FileFormat::Json)
}

/// [`from_toml`], for YAML.
pub fn from_yaml(text: &str) -> Result<Config> {
    from_text(text, FileFormat::Yaml)
}

fn from_text(text: &str, format: FileFormat) -> Result<Config> {
    parse(text, format).map_err(|fault| match fault.line {
        Some(line) => fault.at(&format!("line {line}")),
        None => fault.at("config"),
    })
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(LARGEST_FILE + 1)
        .read_to_end(&mut bytes)?;
    match bytes.len() as u64 {
        ..=LARGEST_FILE => Ok(bytes),
        _ => Err(io::Error::other(format!(
            "it is over {} MiB",
            LARGEST_FILE >> 20
        ))),
    }
}

fn parse(text: &str, format: FileFormat) -> Result<Config, ParseError> {
    let text = encoding::normalise(text);
    // JSON has no empty document.
    let format = if text.trim().is_empty() {
        FileFormat::Toml
    } else {
        format
    };
    let parsed = format.parse(&text);
    let parsed = parsed.map_err(|fault| encoding::explain(fault, &text, format))?;
    Config::try_from(parsed).map_err(|error| {
        ParseError::new(
            line::of_key(&text, format, &error.setting()),
            error.to_string(),
        )
    })
}

/// An error that does not yet say which file it is in.
struct ParseError {
    line: Option<usize>,
    message: String,
}

impl ParseError {
    fn new(line: Option<usize>, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { line, message }
    }

    /// File names and parsers' messages can hold control characters, which a terminal would obey.
    fn at(&self, place: &str) -> Error {
        let mut message = String::new();
        for c in format!("{place}: {}", self.message).chars() {
            match c.is_control() {
                true => message.extend(c.escape_default()),
                false => message.push(c),
            }
        }
        Error::new(ErrorKind::Config, message)
    }
}
