//! The one error type.

use std::error::Error as StdError;
use std::{fmt, io};

use crate::key_path::{KeyPath, PathSegment};

type BoxError = Box<dyn StdError + Send + Sync>;

/// A result whose error is pagerkit's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a pager could not be built, or could not give a page.
///
/// The message includes the cause, such as a database's own words, so it belongs in logs.
/// [`Error::problem`] gives what an HTTP client may see.
pub struct Error(Box<ErrorDetails>);

struct ErrorDetails {
    kind: ErrorKind,
    message: String,
    source: Option<BoxError>,
    key: KeyPath,
    parameter: Option<String>,
    nearest: Option<(Option<u64>, String)>,
}

/// What kind of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A setting is wrong, in code or in config, no pager has that name, or a query can never be paged.
    Config,
    /// The request's position or size was refused. Over HTTP, 400.
    InvalidRequest,
    /// The cursor is cut, mistyped, too long or forged. Over HTTP, 400.
    InvalidCursor,
    /// The cursor is older than the pager allows. Over HTTP, 400.
    ExpiredCursor,
    /// The cursor is from another sort or filter. Over HTTP, 400.
    MismatchedCursor,
    /// The page does not exist. Over HTTP, 404.
    OutOfBounds,
    /// The client should ask for [`Error::nearest_url`] instead. Over HTTP, 302.
    Redirect,
    /// The data source failed, or its adapter broke the [`Adapter`](crate::Adapter) contract.
    Adapter,
    /// A source that can be read only once was asked for items that it has passed.
    CannotRewind,
    /// A strategy or decorator needs a total, and there is none.
    NoTotal,
    /// A strategy or decorator broke its contract.
    Plugin,
    /// One of your functions failed, or a page's callback returned another number of items.
    Callback,
    /// No page holds the item that `around` names. Over HTTP, 404.
    NoSuchItem,
    /// The source is busy, and the same request may work later. Over HTTP, 503, and the client is told the message.
    Unavailable,
}

impl Error {
    /// An error with a message of your own, for use in plugins.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(ErrorDetails {
            kind,
            message: message.into(),
            source: None,
            key: KeyPath::default(),
            parameter: None,
            nearest: None,
        }))
    }

    /// Wraps a data source's error, which [`source`](StdError::source) then returns.
    ///
    /// ```
    /// # use pagerkit_core::{Error, ErrorKind};
    /// let error = "x".parse::<u32>().map_err(Error::adapter).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::Adapter);
    /// ```
    pub fn adapter(source: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        Self::wrap(ErrorKind::Adapter, "the data source failed", source.into())
    }

    /// Wraps the error of a function that the application gave, as [`adapter`](Self::adapter) does.
    pub fn callback(source: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        Self::wrap(ErrorKind::Callback, "the callback failed", source.into())
    }

    /// Sends the client to `url` instead. Over HTTP, 302.
    pub fn redirect(url: impl Into<String>) -> Self {
        let url = url.into();
        Self::new(ErrorKind::Redirect, format!("the page is at {url}")).with_nearest(None, url)
    }

    /// Refuses a request's `parameter`. The client sees the reason, as in `page: must be even`.
    pub fn invalid_parameter(parameter: &str, reason: impl fmt::Display) -> Self {
        Self::new(ErrorKind::InvalidRequest, reason.to_string()).of_parameter(parameter)
    }

    /// Refuses a plugin's setting, as in `size: must be even`. Config then points at that key.
    pub fn invalid_setting(key: &str, reason: impl fmt::Display) -> Self {
        Self::config(key, reason.to_string())
    }

    /// Adds a cause, which [`source`](StdError::source) then returns. The message stays as it is.
    #[must_use]
    pub fn with_source(mut self, source: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        self.0.source = Some(source.into());
        self
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The request parameter that was refused.
    pub fn parameter(&self) -> Option<&str> {
        self.0.parameter.as_deref()
    }

    /// The keys and list indexes that lead to the refused setting, such as `pagers`, `blog`, `per_page`.
    pub fn setting(&self) -> Vec<String> {
        let segments = self.0.key.0.iter().map(|segment| match segment {
            PathSegment::Key(key) => key.clone(),
            PathSegment::Index(index) => index.to_string(),
        });
        segments.collect()
    }

    /// The number of the nearest real page, for `OutOfBounds` and `Redirect`, if it has one.
    pub fn nearest_page(&self) -> Option<u64> {
        self.0.nearest.as_ref().and_then(|(number, _)| *number)
    }

    /// The URL of the nearest real page, for `OutOfBounds` and `Redirect`.
    pub fn nearest_url(&self) -> Option<&str> {
        self.0.nearest.as_ref().map(|(_, url)| url.as_str())
    }

    /// If `source` is a pagerkit error, it passes through unchanged. If it only wraps one that the
    /// client caused, as a template engine's error may, the result keeps that one's kind and message.
    fn wrap(kind: ErrorKind, message: &str, source: BoxError) -> Self {
        match source.downcast::<Self>() {
            Ok(ours) => *ours,
            Err(source) => {
                let mut message = message.to_owned();
                let first: &dyn StdError = &*source;
                for cause in std::iter::successors(Some(first), |cause| (*cause).source()) {
                    let ours = cause.downcast_ref::<Self>();
                    if let Some(Self(ours)) = ours.filter(|ours| ours.problem().status() < 500) {
                        let mut error = Self::new(ours.kind, ours.message.clone());
                        (error.0.parameter, error.0.nearest) =
                            (ours.parameter.clone(), ours.nearest.clone());
                        return error.with_source(source);
                    }
                    // Some errors print their own cause, and some do not.
                    let cause = cause.to_string();
                    if !message.ends_with(&cause) {
                        message = format!("{message}: {cause}");
                    }
                }
                let mut error = Self::new(kind, message);
                error.0.source = Some(source);
                error
            }
        }
    }

    pub(crate) fn of_parameter(mut self, parameter: &str) -> Self {
        self.0.message = format!("{parameter}: {}", self.0.message);
        self.0.parameter = Some(parameter.to_owned());
        self
    }

    pub(crate) fn config(key: impl Into<KeyPath>, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Config, message).under(&key.into())
    }

    /// Places the error's key inside the table at `parent`.
    pub(crate) fn under(mut self, parent: &KeyPath) -> Self {
        self.0.key = parent.join(&self.0.key);
        self
    }

    pub(crate) fn key(&self) -> &KeyPath {
        &self.0.key
    }

    pub(crate) fn moved_to(mut self, key: KeyPath) -> Self {
        self.0.key = key;
        self
    }

    pub(crate) fn with_nearest(mut self, number: Option<u64>, url: String) -> Self {
        self.0.nearest = Some((number, url));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.0.key.is_empty() {
            write!(f, "{}: ", self.0.key)?;
        }
        f.write_str(&self.0.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.0.kind)
    }
}

impl StdError for Error {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        Self::adapter(source)
    }
}
