//! Runs the code in the README and the manual as doctests.

macro_rules! pages {
    ($($page:ident)*) => {$(
        #[doc = include_str!(concat!("../docs/", stringify!($page), ".md"))]
        mod $page {}
    )*};
}

#[doc = include_str!("../README.md")]
mod readme {}

pages!(api builder check_up configuration cursors diesel grids large_tables lists navigation pages places plugins report_databases reports sources strategies templates urls web);
