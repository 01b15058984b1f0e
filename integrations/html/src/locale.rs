//! The language of a pager's navigation, for text that is shown beside it.

use std::fmt;

use pagerkit_core::Pager;

use crate::Message;
use crate::nav::style_of;
use crate::words::Words;

/// The language that a pager's navigation is in, and how it writes numbers.
///
/// ```
/// # use {pagerkit_core::Pager, pagerkit_html::Locale};
/// assert_eq!(Locale::of(&Pager::default(), None).decimal("1234.50"), "1,234.50");
/// ```
pub struct Locale<'a>(Words<'a>);

impl<'a> Locale<'a> {
    /// The language of `lang` if there is one for it, as for [`Nav::lang`](crate::Nav::lang), or else the pager's.
    pub fn of(pager: &'a Pager, lang: Option<&str>) -> Self {
        Self(Words::choose(style_of(pager), lang))
    }

    /// Its tag, such as `pt-BR`.
    pub fn tag(&self) -> &str {
        self.0.tag()
    }

    /// Whether it is written from right to left.
    pub fn is_rtl(&self) -> bool {
        self.0.is_rtl()
    }

    /// A message that has no placeholders, as plain text.
    pub fn message(&self, message: Message) -> String {
        self.0.text(message, &[])
    }

    /// A plain number, such as `-1234.50`, with the language's digits and separators.
    pub fn decimal(&self, digits: &str) -> String {
        self.0.decimal(digits)
    }
}

impl fmt::Debug for Locale<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.tag())
    }
}
