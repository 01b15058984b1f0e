//! What forms need, so that sending one keeps the rest of the URL.

use crate::PageInfo;
use crate::url::pairs;

/// The action and the hidden inputs of a form that filters or searches. Send it by `GET`.
///
/// ```
/// # use pagerkit_core::Pager;
/// let form = Pager::default().locate(95, "/items?q=tea&sort=name&page=2")?.form(&["q"]);
/// assert!(form.action() == "/items" && form.hidden().eq([("sort", "name")]));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Form {
    action: String,
    hidden: Vec<(String, String)>,
}

impl Form {
    /// The URL to send it to.
    pub fn action(&self) -> &str {
        &self.action
    }

    /// The other parameters, decoded, for hidden inputs.
    pub fn hidden(&self) -> impl Iterator<Item = (&str, &str)> {
        (self.hidden.iter()).map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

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
    form: Form,
    field: String,
}

impl GoToForm {
    /// The URL to send it to.
    pub fn action(&self) -> &str {
        self.form.action()
    }

    /// The name of the page number's input.
    pub fn field(&self) -> &str {
        &self.field
    }

    /// The other parameters, decoded, for hidden inputs.
    pub fn hidden(&self) -> impl Iterator<Item = (&str, &str)> {
        self.form.hidden()
    }
}

impl PageInfo {
    /// The form that goes to any page, if pages have numbers.
    pub fn go_to_form(&self) -> Option<GoToForm> {
        let scheme = &self.pager.settings.url;
        self.number().map(|_| GoToForm {
            form: self.form(&[]),
            field: scheme.go_to_key().unwrap_or(scheme.key()).to_owned(),
        })
    }

    /// What a form needs that has inputs with these names. It leads to the first page, and keeps every other
    /// parameter, such as the sort and the size.
    pub fn form(&self, inputs: &[&str]) -> Form {
        let (scheme, link) = (&self.pager.settings.url, self.first_link().url());
        let (link, fragment) = link.split_at(link.find('#').unwrap_or(link.len()));
        let (path, query) = link.split_once('?').unwrap_or((link, ""));
        let section_key = self.cut().section(0).and_then(|_| scheme.section_key());
        // An empty cursor may be what tells a route to page by cursors.
        let position = [self.number().and(scheme.query_key()), section_key];
        let is_other = |name: &str| !position.contains(&Some(name)) && !inputs.contains(&name);
        let others = pairs(query, scheme.separator()).filter(|pair| is_other(&pair.name()));
        Form {
            action: format!("{path}{fragment}"),
            hidden: others
                .map(|pair| (pair.name().into(), pair.value().into()))
                .collect(),
        }
    }
}
