//! Runs the code in the README and the manual as doctests.
//!
//! The tutorial's block is marked `test_harness`, so its test runs and its listening `main` is only compiled.

macro_rules! pages {
    ($folder:literal: $($page:ident)*) => {$(
        #[doc = include_str!(concat!("../", $folder, "/", stringify!($page), ".md"))]
        mod $page {}
    )*};
}

#[doc = include_str!("../README.md")]
mod readme {}

pages!("docs": api builder check_up configuration cursors diesel grids large_tables lists navigation pages places plugins report_databases reports sources strategies templates tutorial urls web);
pages!("docs/recipes": api_with_filters choosing driver feed grid joins resumable_job slow_page);
