//! Themes: the CSS classes of each element, as data.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use pagerkit_core::message::unknown;
use pagerkit_core::{Error, ErrorKind, Result};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use serde_untagged::UntaggedEnumVisitor;

use crate::escape::Escaped;

/// An element that a theme gives classes. Each has its whole list, and inherits none.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Element {
    /// The `nav` around the bar, or around the sections.
    Nav,
    /// A `ul` of links.
    List,
    /// The `li` of a link.
    Item,
    /// The `li` of the current page.
    CurrentItem,
    /// The `li` of a gap, or of an arrow that leads nowhere.
    DisabledItem,
    /// A link.
    Link,
    /// The current page's link.
    CurrentLink,
    /// The `span` of an arrow that leads nowhere.
    DisabledLink,
    /// The `span` of a gap.
    Gap,
    /// The summary's `p`.
    Summary,
    /// The go-to form, its label, and the box around the page sizes.
    Controls,
    /// The go-to form's input.
    Input,
    /// The go-to form's button, and the load-more link.
    Button,
    /// A link that sorts.
    SortLink,
    /// The box around a whole list screen, and around its facets.
    Screen,
    /// A row of a list screen whose parts stand apart.
    Toolbar,
    /// The filter form.
    FilterForm,
    /// The `fieldset` of one filter.
    Field,
    /// The `legend` of a filter, and the name of a facet.
    FieldLabel,
    /// The box around a filter's controls, and each label within it.
    Choices,
    /// An input of a filter, or the search box.
    Control,
    /// The same, when its value was refused.
    InvalidControl,
    /// A drop-down of a filter.
    Select,
    /// A checkbox of a filter.
    Checkbox,
    /// The message of a refused value, or of a request that failed.
    Error,
    /// The `ul` of active filters, or of a facet's values.
    Chips,
    /// The link of a facet's value.
    Chip,
    /// The link of an active filter, or of a facet's value that is chosen.
    SelectedChip,
    /// The box in which a table scrolls sideways.
    TableScroll,
    /// A list's `table`.
    Table,
    /// A `th` or `td`.
    Cell,
    /// The same, in a column of numbers.
    NumberCell,
    /// What stands in a table's place when there are no rows.
    Empty,
    /// The `tr` of the item that the request asked for.
    CurrentRow,
    /// The `li` of a distant page or a gap, which a narrow screen leaves out. These classes are added to the item's own.
    OptionalItem,
}

const ELEMENTS: usize = Element::OptionalItem as usize + 1;

/// The CSS classes of each [`Element`]. Start from a built-in theme or from none, and set your own.
///
/// In config it is a name, or `{ base = "name", classes = { link = "…" } }`.
///
/// ```
/// # use pagerkit_html::{Element, Theme};
/// let small = Theme::bootstrap5().class(Element::List, "pagination pagination-sm");
/// assert!(small.classes().contains("pagination-sm"));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Theme {
    /// Escaped, in the order of `Element`.
    classes: [Cow<'static, str>; ELEMENTS],
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CustomTheme {
    base: Option<String>,
    #[serde(default)]
    classes: BTreeMap<Element, String>,
}

impl Theme {
    /// No classes at all.
    pub fn none() -> Self {
        Self::of([""; ELEMENTS])
    }

    /// The default, for [`STYLESHEET`](crate::STYLESHEET).
    pub fn plain() -> Self {
        Self::of([
            "pk-nav",
            "pk-list",
            "",
            "",
            "",
            "pk-link",
            "pk-link pk-current",
            "pk-link pk-disabled",
            "pk-gap",
            "pk-summary",
            "pk-controls",
            "pk-input",
            "pk-link pk-button",
            "pk-sort",
            "pk-screen",
            "pk-spread",
            "pk-form",
            "pk-field",
            "pk-legend",
            "pk-choices",
            "pk-control",
            "pk-control pk-invalid",
            "pk-control",
            "pk-check",
            "pk-message",
            "pk-chips",
            "pk-chip",
            "pk-chip pk-chosen",
            "pk-overflow",
            "pk-data",
            "",
            "pk-amount",
            "pk-notice",
            "pk-marked",
            "pk-optional",
        ])
    }

    /// For Bootstrap 5.
    pub fn bootstrap5() -> Self {
        Self::of([
            "",
            "pagination flex-wrap mb-0 p-0",
            "page-item",
            "page-item active",
            "page-item disabled",
            "page-link px-2 px-sm-3",
            "page-link px-2 px-sm-3",
            "page-link px-2 px-sm-3",
            "page-link px-2 px-sm-3",
            "text-body-secondary mb-0",
            "d-flex flex-wrap align-items-center gap-2",
            "form-control w-auto",
            "btn btn-primary",
            "link-body-emphasis",
            "vstack gap-3",
            "d-flex flex-wrap align-items-center justify-content-between gap-3",
            "d-flex flex-wrap align-items-end gap-3 p-3 border rounded bg-body-tertiary",
            "",
            "fs-6 fw-semibold mb-1 float-none w-auto",
            "d-flex flex-wrap align-items-center gap-2",
            "form-control w-auto mw-100",
            "form-control w-auto mw-100 is-invalid",
            "form-select w-auto mw-100",
            "form-check-input m-0",
            "text-danger-emphasis small w-100 mb-0 mt-1",
            "list-unstyled d-flex flex-wrap align-items-center gap-2 m-0 p-0",
            "btn btn-sm btn-outline-secondary rounded-pill text-break",
            "btn btn-sm btn-primary rounded-pill text-break",
            "table-responsive",
            "table mb-0",
            "",
            "text-end text-nowrap",
            "border rounded p-5 mb-0 text-center text-body-secondary",
            "table-active",
            "d-none d-sm-block",
        ])
    }

    /// For Bulma 1.
    pub fn bulma() -> Self {
        // `pagination` holds the colours, and only `button` draws a ring around the focus.
        Self::of([
            "",
            "pagination pagination-list is-gap-0.5 m-0",
            "is-flex-grow-0",
            "is-flex-grow-0",
            "is-flex-grow-0",
            "button pagination-link px-1 mx-0",
            "button pagination-link px-1 mx-0 is-current",
            "button pagination-link px-1 mx-0 is-disabled",
            "pagination-ellipsis",
            "",
            "is-flex is-flex-wrap-wrap is-align-items-center is-gap-1",
            "input is-inline",
            "button",
            "",
            "is-flex is-flex-direction-column is-gap-2",
            "is-flex is-flex-wrap-wrap is-align-items-center is-justify-content-space-between is-gap-2",
            "box is-flex is-flex-wrap-wrap is-align-items-flex-end is-gap-2 mb-0",
            "",
            "label mb-1",
            "is-flex is-flex-wrap-wrap is-align-items-center is-gap-1",
            "input is-inline",
            "input is-inline is-danger",
            "input is-inline",
            "",
            "help has-text-danger-on-scheme",
            "is-flex is-flex-wrap-wrap is-align-items-center is-gap-1",
            "button is-small is-rounded",
            "button is-small is-rounded is-link",
            "table-container mb-0",
            "table is-fullwidth",
            "",
            "has-text-right",
            "box has-text-centered py-6 mb-0",
            "has-background-link-soft",
            "is-hidden-mobile",
        ])
    }

    /// For Tailwind CSS, whose build must be told of the [`classes`](Self::classes).
    pub fn tailwind() -> Self {
        macro_rules! boxed {
            ($($more:literal),*) => {
                concat!(
                    "inline-flex h-9 min-w-6 items-center justify-center rounded-md border px-1.5 sm:min-w-9 sm:px-2 ",
                    "text-sm tabular-nums focus-visible:outline-2 focus-visible:outline-offset-2 ",
                    "focus-visible:outline-indigo-500 ",
                    $($more),*
                )
            };
        }
        macro_rules! chip {
            ($colours:literal) => {
                concat!("inline-block rounded-full border px-2.5 py-1 wrap-anywhere focus-visible:outline-2 focus-visible:outline-offset-2 focus-visible:outline-indigo-500 ", $colours)
            };
        }
        let control = boxed!("max-w-full border-gray-400 dark:border-gray-500 dark:bg-gray-900");
        let link = boxed!(
            "border-gray-300 text-gray-800 hover:bg-gray-100 ",
            "dark:border-gray-600 dark:text-gray-100 dark:hover:bg-gray-800"
        );
        Self::of([
            "",
            "flex flex-wrap items-center gap-1",
            "",
            "",
            "",
            link,
            boxed!("border-indigo-600 bg-indigo-600 font-semibold text-white"),
            boxed!("border-gray-200 text-gray-400 dark:border-gray-800 dark:text-gray-600"),
            "sm:px-1 text-gray-600 dark:text-gray-400",
            "text-sm text-gray-600 dark:text-gray-400",
            "flex flex-wrap items-center gap-2 text-sm",
            boxed!("w-20 border-gray-400 dark:border-gray-500"),
            link,
            "underline decoration-gray-400 underline-offset-4",
            "grid grid-cols-1 gap-4",
            "flex flex-wrap items-center justify-between gap-4",
            "flex flex-wrap items-end gap-4 rounded-lg border border-gray-200 p-4 text-sm dark:border-gray-700",
            "min-w-0",
            "mb-1 text-sm font-semibold",
            "flex flex-wrap items-center gap-2",
            control,
            boxed!("max-w-full border-red-600 dark:border-red-400"),
            control,
            "size-4 accent-indigo-600",
            "mt-1 w-full text-sm text-red-700 dark:text-red-400",
            "flex flex-wrap items-center gap-1.5 text-sm",
            chip!("border-gray-300 hover:bg-gray-100 dark:border-gray-600 dark:hover:bg-gray-800"),
            chip!("border-indigo-600 bg-indigo-600 text-white"),
            "overflow-x-auto",
            "w-full border-collapse text-sm tabular-nums",
            "border-b border-gray-200 px-3 py-2 text-start dark:border-gray-700",
            "border-b border-gray-200 px-3 py-2 text-end whitespace-nowrap dark:border-gray-700",
            "rounded-lg border border-gray-200 p-10 text-center text-gray-600 dark:border-gray-700 dark:text-gray-400",
            "bg-indigo-100 dark:bg-indigo-950",
            "max-sm:hidden",
        ])
    }

    /// Replaces the classes of an element.
    pub fn class(mut self, element: Element, classes: &str) -> Self {
        self.classes[element as usize] = Escaped(classes).to_string().into();
        self
    }

    /// Every class that it uses, once each, for a CSS build that keeps only those.
    pub fn classes(&self) -> String {
        let all: BTreeSet<&str> = self
            .classes
            .iter()
            .flat_map(|list| list.split_whitespace())
            .collect();
        Vec::from_iter(all).join(" ")
    }

    pub(crate) fn of_element(&self, element: Element) -> &str {
        &self.classes[element as usize]
    }

    fn of(classes: [&'static str; ELEMENTS]) -> Self {
        let classes = classes.map(Cow::Borrowed);
        Self { classes }
    }
}

impl Default for Theme {
    fn default() -> Self {
        Self::plain()
    }
}

/// A built-in theme by its name: `plain`, `bootstrap5`, `bulma`, `tailwind` or `none`.
impl std::str::FromStr for Theme {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "plain" => Ok(Self::plain()),
            "bootstrap5" | "bootstrap" => Ok(Self::bootstrap5()),
            "bulma" => Ok(Self::bulma()),
            "tailwind" => Ok(Self::tailwind()),
            "none" => Ok(Self::none()),
            _ => {
                let known = ["plain", "bootstrap5", "bulma", "tailwind", "none"];
                Err(Error::new(ErrorKind::Config, unknown("theme", name, known)))
            }
        }
    }
}

impl<'de> Deserialize<'de> for Theme {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let CustomTheme { base, classes } = (UntaggedEnumVisitor::new()
            .expecting("text or a table"))
        .string(|name| {
            Ok(CustomTheme {
                base: Some(name.into()),
                classes: Default::default(),
            })
        })
        .map(|table| table.deserialize())
        .deserialize(deserializer)?;
        let base: Self = base
            .as_deref()
            .unwrap_or("none")
            .parse()
            .map_err(D::Error::custom)?;
        Ok((classes.iter()).fold(base, |theme, (element, list)| theme.class(*element, list)))
    }
}
