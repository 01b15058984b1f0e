//! A checked URL scheme, which reads positions.

use std::borrow::Cow;

use super::encoding::{FRAGMENT, PATH, encode};
use super::path::PathTemplate;
use super::query::pairs;
use super::{RequestUrl, Separator, Unit, UrlScheme};
use crate::message::quoted;
use crate::strategy::{PagePlacement, RequestedPosition};
use crate::{Error, PagingKind, Result};

const MOST_EXTRA: usize = 64;

/// A pager's [`UrlScheme`] with its defaults filled in, from [`Pager::url_scheme`](crate::Pager::url_scheme).
///
/// ```
/// # use pagerkit_core::Pager;
/// assert_eq!(Pager::default().url_scheme().query_key(), Some("page"));
/// ```
#[derive(Debug, Clone)]
pub struct ResolvedScheme {
    /// Its `base` and `fragment` are encoded.
    pub(super) scheme: UrlScheme,
    pub(super) template: Option<PathTemplate>,
    go_to_key: Option<String>,
    default_section_key: String,
}

impl ResolvedScheme {
    pub(crate) fn new(
        mut scheme: UrlScheme,
        paging: PagingKind,
        has_bookmarks: bool,
    ) -> Result<Self> {
        scheme.bookmark_key = has_bookmarks.then(|| scheme.bookmark_key.unwrap_or("at".into()));
        let only_numbered = |key: &str| {
            Err(Error::config(
                key,
                r#"cannot be used with paging = "cursor""#,
            ))
        };
        match paging {
            PagingKind::Cursor if scheme.template.is_some() => return only_numbered("mode"),
            PagingKind::Cursor if scheme.unit != Unit::Page => return only_numbered("unit"),
            PagingKind::Cursor => drop(scheme.key.get_or_insert_with(|| "cursor".into())),
            PagingKind::Numbered => scheme.before_key = None,
        }
        let template = scheme
            .template
            .as_deref()
            .map(PathTemplate::parse)
            .transpose();
        let template = template.map_err(|reason| Error::config("template", reason))?;
        if scheme.base.contains(['?', '#']) {
            let reason = "cannot hold ? or #; use extra or fragment for those";
            return Err(Error::config("base", reason));
        }
        if !(scheme.base.is_empty() || scheme.base.starts_with('/') || scheme.base.contains("://"))
        {
            return Err(Error::config(
                "base",
                "must start with / or with a scheme, such as https://",
            ));
        }
        scheme.base = encode(scheme.base.trim_end_matches('/'), PATH);
        if let Some(fragment) = &mut scheme.fragment {
            *fragment = encode(fragment.strip_prefix('#').unwrap_or(fragment), FRAGMENT);
        }
        // Pagers that share a URL have different keys, and must not share a section either.
        let own_key = scheme.key.as_ref().filter(|key| *key != scheme.unit.name());
        let default_section_key = own_key.map_or("section".into(), |key| format!("{key}_section"));
        let mut resolved = Self {
            scheme,
            template,
            go_to_key: None,
            default_section_key,
        };
        if resolved.template.is_some() || resolved.unit() != Unit::Page {
            resolved.go_to_key = Some(format!("goto_{}", resolved.key()));
        }
        resolved.check_names()?;
        Ok(resolved)
    }

    /// A scheme with the default parameters, and this one's `base`, `fragment`, `separator` and `omit_first`.
    pub fn with_default_parameters(&self) -> UrlScheme {
        UrlScheme {
            omit_first: self.scheme.omit_first,
            base: self.scheme.base.clone(),
            fragment: self.scheme.fragment.clone(),
            separator: self.scheme.separator,
            ..UrlScheme::default()
        }
    }

    /// What stands before each link, percent-encoded and without a final `/`.
    pub fn base(&self) -> &str {
        &self.scheme.base
    }

    pub(crate) fn empty_first_cursor(&self) -> bool {
        self.scheme.empty_first_cursor
    }

    /// The settings that name a parameter, with those names.
    fn names(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let keys = [
            ("key", self.query_key()),
            ("key", self.go_to_key()),
            ("size_key", self.size_key()),
            ("section_key", self.scheme.section_key.as_deref()),
            ("sort_key", self.scheme.sort_key.as_deref()),
            ("before_key", self.before_key()),
            ("bookmark_key", self.bookmark_key()),
            ("filter_key", self.scheme.filter_key.as_deref()),
            ("search_key", self.scheme.search_key.as_deref()),
            ("facet_key", self.scheme.facet_key.as_deref()),
            ("around_key", self.scheme.around_key.as_deref()),
            ("start_from_key", self.start_from_key()),
        ];
        let extra = self.scheme.extra.iter();
        (keys
            .into_iter()
            .filter_map(|(setting, key)| Some((setting, key?))))
        .chain(extra.map(|(name, _)| ("extra", name.as_str())))
    }

    /// Each parameter that the pager reads or sets needs a name of its own.
    fn check_names(&self) -> Result<()> {
        if self.scheme.extra.len() > MOST_EXTRA {
            let reason = format!("can set at most {MOST_EXTRA} parameters");
            return Err(Error::config("extra", reason));
        }
        let mut taken: Vec<(&str, &str)> = Vec::new();
        for (setting, name) in self.names() {
            if name.is_empty() {
                return Err(Error::config(setting, "a parameter's name cannot be empty"));
            }
            if let Some((owner, _)) = taken.iter().find(|(_, taken)| *taken == name) {
                let reason = format!("{} is already the {owner}", quoted(name));
                return Err(Error::config(setting, reason));
            }
            taken.push((setting, name));
        }
        // These two would give up their default names without a word.
        for (owner, key, default) in [
            ("sort_key", self.sort_key(), "sort"),
            ("section_key", self.section_key(), &self.default_section_key),
        ] {
            if key.is_none() && self.bookmark_key() == Some(default) {
                let reason = format!("{} is already the {owner}", quoted(default));
                return Err(Error::config("bookmark_key", reason));
            }
        }
        Ok(())
    }

    /// What a numbered position counts.
    pub fn unit(&self) -> Unit {
        self.scheme.unit
    }

    pub(crate) fn key(&self) -> &str {
        self.scheme.key.as_deref().unwrap_or(self.unit().name())
    }

    /// The parameter of the page size, if a request may choose it.
    pub fn size_key(&self) -> Option<&str> {
        self.scheme.size_key.as_deref()
    }

    pub(crate) fn without_base<'a>(&self, link: &'a str) -> &'a str {
        link.strip_prefix(&self.scheme.base).unwrap_or(link)
    }

    /// What stands between parameters.
    pub fn separator(&self) -> Separator {
        self.scheme.separator
    }

    /// `None` if the default name is taken by another of the pager's parameters.
    pub(crate) fn section_key(&self) -> Option<&str> {
        self.key_or(
            self.scheme.section_key.as_deref(),
            &self.default_section_key,
        )
    }

    /// The parameter of the order, unless another setting has taken its default name.
    pub fn sort_key(&self) -> Option<&str> {
        self.key_or(self.scheme.sort_key.as_deref(), "sort")
    }

    /// Whether sort links keep the page number.
    pub fn sort_keeps_position(&self) -> bool {
        self.scheme.sort_keeps_position
    }

    /// The parameter of cursors that lead backwards, if they have their own.
    pub fn before_key(&self) -> Option<&str> {
        self.scheme.before_key.as_deref()
    }

    /// The parameter of bookmarks, if the pager has them.
    pub fn bookmark_key(&self) -> Option<&str> {
        self.scheme.bookmark_key.as_deref()
    }

    /// What the parameters of a list's filters start with.
    pub fn filter_key(&self) -> &str {
        self.scheme.filter_key.as_deref().unwrap_or("filter")
    }

    /// The parameter of a list's search.
    pub fn search_key(&self) -> &str {
        self.scheme.search_key.as_deref().unwrap_or("q")
    }

    /// The parameter that asks a list for a facet.
    pub fn facet_key(&self) -> &str {
        self.scheme.facet_key.as_deref().unwrap_or("facet")
    }

    /// The parameter that asks for the page around an item. If none was set, a list has `around` and other sources have
    /// none.
    pub fn around_key(&self, is_list: bool) -> Option<&str> {
        let chosen = self.scheme.around_key.as_deref();
        if is_list {
            self.key_or(chosen, "around")
        } else {
            chosen
        }
    }

    /// The parameter of a value to start from, if the pager has one.
    #[allow(clippy::wrong_self_convention, reason = "it is the setting's name")]
    pub fn start_from_key(&self) -> Option<&str> {
        self.scheme.start_from_key.as_deref()
    }

    /// Whether a parameter holds the position, the size or the order.
    #[cfg(feature = "list")]
    pub(crate) fn is_for_paging(&self, name: &str) -> bool {
        let keys = [
            self.query_key(),
            self.go_to_key(),
            self.size_key(),
            self.sort_key(),
            self.before_key(),
            self.bookmark_key(),
            self.scheme.around_key.as_deref(),
            self.start_from_key(),
        ];
        keys.contains(&Some(name))
    }

    /// A pager may use their default names for something else, until it is given a list.
    #[cfg(feature = "list")]
    pub(crate) fn check_list_keys(&self) -> Result<()> {
        let keys = [
            ("url.search_key", self.search_key()),
            ("url.facet_key", self.facet_key()),
        ];
        match keys
            .iter()
            .find(|(_, name)| self.is_for_paging(name) || keys[0].1 == keys[1].1)
        {
            Some((setting, name)) => {
                let message = format!(
                    "the pager has another use for {}, so a list needs {setting}",
                    quoted(name)
                );
                Err(Error::new(crate::ErrorKind::Config, message))
            }
            None => Ok(()),
        }
    }

    #[cfg(feature = "cursor")]
    pub(crate) fn cursor_key(&self, is_backward: bool) -> &str {
        self.before_key()
            .filter(|_| is_backward)
            .unwrap_or(self.key())
    }

    fn key_or<'a>(&self, chosen: Option<&'a str>, default: &'a str) -> Option<&'a str> {
        chosen.or_else(|| {
            self.names()
                .all(|(_, name)| name != default)
                .then_some(default)
        })
    }

    /// A form can send only a query parameter that holds a page number. Where the position is
    /// anything else, this is the parameter that it sends.
    pub(crate) fn go_to_key(&self) -> Option<&str> {
        self.go_to_key.as_deref()
    }

    /// The parameter of the position, unless that is in the path.
    pub fn query_key(&self) -> Option<&str> {
        self.template.is_none().then(|| self.key())
    }

    pub(crate) fn param<'a>(&self, url: &'a RequestUrl, name: &str) -> Option<Cow<'a, str>> {
        let named = pairs(&url.query, self.separator()).filter(|pair| pair.name() == name);
        named.last().map(|pair| pair.value())
    }

    /// The text that stands for the position in `url`.
    pub(crate) fn position<'a>(&self, url: &'a RequestUrl) -> Option<Cow<'a, str>> {
        match &self.template {
            Some(template) => template.split(url.path()).map(|(_, digits)| digits.into()),
            None => self.param(url, self.key()),
        }
    }

    /// What the pager reads from a link to `place`.
    pub(crate) fn target_of(&self, place: PagePlacement) -> RequestedPosition {
        match self.unit() {
            Unit::Page => RequestedPosition::Index(place.index),
            Unit::Offset | Unit::Start => RequestedPosition::Offset(place.span.start()),
        }
    }

    /// The number that stands for `place` in a link, unless it is left out.
    pub(crate) fn position_of(&self, place: PagePlacement) -> Option<u64> {
        let (RequestedPosition::Index(from_zero) | RequestedPosition::Offset(from_zero)) =
            self.target_of(place);
        let position = from_zero.saturating_add(self.unit().first());
        let omitted = self.scheme.omit_first && position == self.unit().first();
        (!omitted).then_some(position)
    }
}
