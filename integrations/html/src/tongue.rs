//! The language that navigation would be in, for what other pagerkit crates draw beside it.

#![allow(missing_docs)]

use std::fmt;

use pagerkit_core::Pager;

use crate::nav::style_of;
use crate::words::Words;

pub struct Tongue<'a>(Words<'a>);

impl<'a> Tongue<'a> {
    pub fn of(pager: &'a Pager, lang: Option<&str>) -> Self {
        Self(Words::choose(style_of(pager), lang))
    }

    pub fn tag(&self) -> &str {
        self.0.tag()
    }

    pub fn is_rtl(&self) -> bool {
        self.0.is_rtl()
    }

    pub fn decimal(&self, digits: &str) -> String {
        self.0.decimal(digits)
    }
}

impl fmt::Debug for Tongue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.tag())
    }
}
