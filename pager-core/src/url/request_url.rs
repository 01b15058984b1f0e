//! The request's URL, in a form that is safe to repeat in links.

use super::encoding::{FRAGMENT, PATH, QUERY, encode};
use crate::{Error, ErrorKind, Result};

const LONGEST: usize = 64 << 10;

/// A path, query and fragment, all ASCII. The path starts with exactly one `/`.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct RequestUrl {
    /// Empty for `/`, so that the root needs no allocation.
    path: String,
    pub(crate) query: String,
    pub(super) fragment: Option<String>,
    /// The parameters that chose the page's items, if `keep` or `drop` might leave them out of links.
    pub(super) kept: Vec<String>,
}

impl RequestUrl {
    pub(crate) fn root() -> &'static Self {
        static ROOT: RequestUrl = RequestUrl {
            path: String::new(),
            query: String::new(),
            fragment: None,
            kept: Vec::new(),
        };
        &ROOT
    }

    pub(crate) fn parse(url: &str) -> Self {
        let (url, fragment) = match url.split_once('#') {
            Some((url, fragment)) => (url, Some(encode(fragment, FRAGMENT))),
            None => (url, None),
        };
        let (path, query) = url.split_once('?').unwrap_or((url, ""));
        // A browser reads a link that starts with `//` as another host.
        let path = match without_origin(path).trim_start_matches('/') {
            "" => String::new(),
            path => with_upper_case_escapes(&format!("/{}", encode(path, PATH))),
        };
        Self {
            path,
            query: encode(query, QUERY),
            fragment,
            kept: Vec::new(),
        }
    }

    /// The same with only the `old` parameters, and then the `new`. Links also carry all that `is_kept` accepts.
    #[cfg(feature = "cursor")]
    pub(crate) fn with_query<'a>(
        &self,
        scheme: &super::ResolvedScheme,
        old: impl Iterator<Item = super::query::Pair<'a>>,
        new: &[(String, &str)],
        is_kept: impl Fn(&str) -> bool,
    ) -> Self {
        let new = new.iter().map(|(name, value)| {
            [name, *value]
                .map(|text| encode(text, super::encoding::COMPONENT))
                .join("=")
        });
        let query = Vec::from_iter(old.map(|pair| pair.0.to_owned()).chain(new)).join("&");
        let leaves_out = scheme.scheme.keep.is_some() || !scheme.scheme.drop.is_empty();
        let names = super::pairs(&query, scheme.separator()).filter(|_| leaves_out);
        // Each link looks through them for each parameter, so none may be there twice.
        let names =
            std::collections::BTreeSet::from_iter(names.map(|pair| pair.name().into_owned()));
        Self {
            path: self.path.clone(),
            kept: names
                .into_iter()
                .filter(|name| is_kept(name) || self.kept.contains(name))
                .collect(),
            query,
            fragment: self.fragment.clone(),
        }
    }

    /// The same without the parameters that have these names, and with the `new`, which links carry.
    #[cfg(feature = "cursor")]
    pub(crate) fn changed(
        &self,
        scheme: &super::ResolvedScheme,
        dropped: &[Option<&str>],
        new: &[(String, &str)],
    ) -> Self {
        let old = super::pairs(&self.query, scheme.separator())
            .filter(|pair| !dropped.contains(&Some(&pair.name())));
        self.with_query(scheme, old, new, |name| {
            new.iter().any(|(kept, _)| kept == name)
        })
    }

    /// The same with a parameter that links must carry, if the scheme would drop it.
    pub(crate) fn keeping(&self, scheme: &super::ResolvedScheme, name: &str) -> Option<Self> {
        let is_named = |listed: &String| listed == name;
        let is_dropped = scheme.scheme.drop.iter().any(is_named) && !self.kept.iter().any(is_named);
        is_dropped.then(|| Self {
            path: self.path.clone(),
            query: self.query.clone(),
            fragment: self.fragment.clone(),
            kept: [&self.kept[..], &[name.to_owned()]].concat(),
        })
    }

    /// Every link repeats it, so a page of links would be many times as long.
    pub(crate) fn check_len(&self) -> Result<()> {
        match self.path.len() + self.query.len() + self.fragment.as_ref().map_or(0, String::len) {
            ..=LONGEST => Ok(()),
            _ => Err(Error::new(
                ErrorKind::InvalidRequest,
                "the URL is longer than 64 KiB",
            )),
        }
    }

    pub(crate) fn path(&self) -> &str {
        if self.path.is_empty() {
            "/"
        } else {
            &self.path
        }
    }

    /// Whether a client that follows `other` makes this same request again.
    pub(crate) fn is_same_request(&self, other: &Self) -> bool {
        self.path == other.path && self.query == other.query
    }
}

/// `%c3` is `%C3`, and a path must match its template in either spelling.
fn with_upper_case_escapes(path: &str) -> String {
    let mut normal = path.to_owned();
    for (at, _) in path.match_indices('%') {
        let digits = normal.get_mut(at + 1..at + 3);
        if let Some(digits) =
            digits.filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
        {
            digits.make_ascii_uppercase();
        }
    }
    normal
}

fn without_origin(path: &str) -> &str {
    match path.split_once("://") {
        Some((scheme, rest)) if !scheme.contains('/') => {
            rest.find('/').map_or("", |at| &rest[at..])
        }
        _ => path,
    }
}
