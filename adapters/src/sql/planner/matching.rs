//! Looking inside a text, in each database's own words.

use pagerkit_core::list::Test;

use super::{Dialect, TextMatching};

impl Dialect {
    /// The SQL of a [`Test::Matches`] or a [`Test::Glob`], if the database can do it. Its three parts follow the text's
    /// expression: some SQL, a value to bind, and more SQL. On MySQL, the text must be in `utf8mb4`.
    pub fn text_test(self, test: &Test) -> Option<(&'static str, String, &'static str)> {
        const ESCAPE: &str = " ESCAPE '!'";

        let anchored = |regex: String, at_start: bool, end: Option<&str>| {
            [if at_start { "^" } else { "" }, &regex, end.unwrap_or("")].concat()
        };
        // PostgreSQL refuses both operators under a collation that is not deterministic.
        Some(match (self.text_matching, test) {
            (TextMatching::Glob, Test::Matches(pattern)) => (" GLOB ", pattern.glob(), ""),
            (TextMatching::Glob, Test::Glob(glob)) => (" GLOB ", glob.replace('[', "[[]"), ""),
            (TextMatching::Tilde, Test::Matches(pattern)) => {
                let regex = pattern.regex(|rare| format!("\\U{:08x}", rare as u32));
                let regex = anchored(regex, pattern.at_start(), pattern.at_end().then_some("$"));
                (r#" COLLATE "default" ~ "#, regex, "")
            }
            (TextMatching::Tilde, Test::Glob(glob)) => {
                (r#" COLLATE "default" LIKE "#, like(glob), ESCAPE)
            }
            (TextMatching::Regexp, Test::Matches(pattern)) => {
                let regex = anchored(
                    pattern.regex(String::from),
                    pattern.at_start(),
                    pattern.at_end().then_some(r"\z"),
                );
                // MySQL refuses an empty one.
                (
                    " COLLATE utf8mb4_bin REGEXP ",
                    if regex.is_empty() { "^".into() } else { regex },
                    "",
                )
            }
            (TextMatching::Regexp, Test::Glob(glob)) => {
                (" COLLATE utf8mb4_bin LIKE ", like(glob), ESCAPE)
            }
            _ => return None,
        })
    }

    /// What goes around a value of any type to make it text.
    pub(super) fn text_cast(self) -> (&'static str, &'static str) {
        match self.text_matching {
            TextMatching::Regexp => ("CONVERT(", " USING utf8mb4)"),
            _ => ("CAST(", " AS text)"),
        }
    }
}

fn like(glob: &str) -> String {
    let parts = glob.chars().map(|c| match c {
        '*' => "%".into(),
        '?' => "_".into(),
        '%' | '_' | '!' => format!("!{c}"),
        _ => c.to_string(),
    });
    parts.collect()
}
