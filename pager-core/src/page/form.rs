//! The form that goes to a page by its number.

use crate::PageInfo;
use crate::url::pairs;

/// What a go-to-page form needs. Send it by `GET`, and it works in every URL mode without a script.
///
/// ```
/// # use pagerkit_core::Pager;
/// let form = Pager::default().locate(95, "/items?q=a+b&page=2")?.go_to_form().unwrap();
/// assert_eq!((form.action(), form.field()), ("/items", "page"));
/// assert!(form.hidden().eq([("q", "a b")]));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct GoToForm {
    action: String,
    field: String,
    hidden: Vec<(String, String)>,
}

impl GoToForm {
    /// The URL to send it to.
    pub fn action(&self) -> &str {
        &self.action
    }

    /// The name of the page number's input.
    pub fn field(&self) -> &str {
        &self.field
    }

    /// The other parameters, decoded, for hidden inputs.
    pub fn hidden(&self) -> impl Iterator<Item = (&str, &str)> {
        self.hidden
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

impl PageInfo {
    /// The form that goes to any page, if pages have numbers.
    pub fn go_to_form(&self) -> Option<GoToForm> {
        self.number()?;
        let (scheme, link) = (&self.pager.settings.url, self.first_link().url());
        let (link, fragment) = link.split_at(link.find('#').unwrap_or(link.len()));
        let (path, query) = link.split_once('?').unwrap_or((link, ""));
        let section_key = self.cut().section(0).and_then(|_| scheme.section_key());
        let ours = [scheme.query_key(), section_key];
        let others =
            pairs(query, scheme.separator()).filter(|pair| !ours.contains(&Some(&pair.name())));
        Some(GoToForm {
            action: format!("{path}{fragment}"),
            field: scheme.go_to_key().unwrap_or(scheme.key()).to_owned(),
            hidden: others
                .map(|pair| (pair.name().into(), pair.value().into()))
                .collect(),
        })
    }
}
