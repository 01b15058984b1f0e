//! The messages, and the placeholders that each may hold.

use std::collections::BTreeMap;

use pagerkit_core::message::unknown;
use pagerkit_core::{Error, Result};
use serde::Deserialize;

use super::Forms;

/// Every message that has a count may also name the items.
const NOUNS: [&str; 4] = ["noun", "Noun", "nouns", "Nouns"];

macro_rules! messages {
    ($($variant:ident $key:literal [$($placeholder:ident)*] $english:literal,)*) => {
        /// Something that a widget says. In config, its key is its name in snake case.
        ///
        /// One that has `{count}` may also hold `{noun}`, which agrees with the count, and `{nouns}`,
        /// the bare plural. `{Noun}` and `{Nouns}` start with a capital.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
        #[non_exhaustive]
        pub enum Message {
            $(
                #[doc = concat!("\"", $english, "\".", $(" `{", stringify!($placeholder), "}`",)*)]
                #[serde(rename = $key)]
                $variant,
            )*
        }

        pub(super) const ALL: &[(Message, &str, &[&str])] =
            &[$((Message::$variant, $key, &[$(stringify!($placeholder)),*]),)*];
    };
}

messages! {
    Nav "nav" [] "Pagination",
    First "first" [] "First",
    Prev "prev" [] "Previous",
    Next "next" [] "Next",
    Last "last" [] "Last",
    PrevSized "prev_sized" [count] "Previous 10 results",
    NextSized "next_sized" [count] "Next 7 results",
    Page "page" [page] "Page 6",
    PageRange "page_range" [first last] "11 to 20",
    PageRangeOpen "page_range_open" [first] "From 21",
    SectionPart "section_part" [section part] "B (2)",
    Sections "sections" [] "Sections",
    PerPage "per_page" [] "Per page",
    GoTo "go_to" [] "Go to page",
    Go "go" [] "Go",
    More "more" [] "Load more",
    None "none" [count] "No results",
    Only "only" [count] "The only result",
    All "all" [count] "All 5 results",
    PastEnd "past_end" [count] "No results on this page",
    Count "count" [count] "25 results on this page",
    Range "range" [count first last] "Results 51 to 60",
    Single "single" [count first] "Result 61",
    OfExact "of_exact" [count items total] "Results 51 to 60 of 67",
    OfEstimated "of_estimated" [count items total] "Results 51 to 60 of about 67",
    OfAtLeast "of_at_least" [count items total] "Results 51 to 60 of 10,000+",
    PageOf "page_of" [page pages] "Page 6 of 7",
    PageOfEstimated "page_of_estimated" [page pages] "Page 6 of about 7",
    Summary "summary" [items page] "Results 51 to 60 of 67 (Page 6 of 7)",
    Search "search" [] "Search",
    Filters "filters" [] "Filters",
    Apply "apply" [] "Apply",
    Clear "clear" [] "Clear all",
    Any "any" [] "Any",
    Yes "yes" [] "Yes",
    No "no" [] "No",
    From "from" [] "From",
    To "to" [] "To",
    Remove "remove" [filter] "Remove Name: tea",
    ActiveFilters "active_filters" [] "Active filters",
    NoValue "no_value" [] "(none)",
    Blank "blank" [] "(blank)",
    MoreValues "more_values" [] "and rarer values",
    NoMatch "no_match" [count] "No results match",
    Correct "correct" [] "Correct the marked values to see results",
    NeedsNumber "needs_number" [] "Enter a number",
    NeedsWholeNumber "needs_whole_number" [] "Enter a whole number",
    NeedsDate "needs_date" [] "Enter a date, such as 2025-03-01",
    BadValue "bad_value" [] "This value cannot be used",
    BadSearch "bad_search" [] "Shorten or simplify the search",
    BadFilter "bad_filter" [filter] "The filter Name: tea cannot be used",
    Is "is" [field value] "Name: tea",
    IsNot "is_not" [field value] "Name: not tea",
    Contains "contains" [field value] "Name contains tea",
    StartsWith "starts_with" [field value] "Name starts with tea",
    EndsWith "ends_with" [field value] "Name ends with tea",
    HasValue "has_value" [field] "Name has a value",
    Table "table" [count] "Results",
    Back "back" [] "Back to the list",
    Calendar "calendar" [] "Calendar",
    LoadPrev "load_prev" [] "Load previous",
    Failed "failed" [] "The page could not be loaded",
    Retry "retry" [] "Try again",
    NoSuchPage "no_such_page" [] "This page does not exist",
    BadAddress "bad_address" [] "Part of this address cannot be used",
}

/// Some messages, by their place in `ALL`.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(try_from = "BTreeMap<Message, Forms>")]
pub(crate) struct Messages(Vec<Option<Forms>>);

impl Messages {
    pub(super) fn get(&self, message: Message) -> Option<&Forms> {
        self.0.get(message as usize)?.as_ref()
    }

    pub(crate) fn set(&mut self, message: Message, forms: Forms) {
        self.0.resize(ALL.len(), None);
        self.0[message as usize] = Some(forms);
    }
}

impl TryFrom<BTreeMap<Message, Forms>> for Messages {
    type Error = Error;

    fn try_from(table: BTreeMap<Message, Forms>) -> Result<Self> {
        let mut messages = Self::default();
        for (message, forms) in table {
            let (_, key, own) = ALL[message as usize];
            let known = [own, if own.contains(&"count") { &NOUNS } else { &[] }].concat();
            let mut used = forms.texts().flat_map(pieces).filter_map(|(_, name)| name);
            if let Some(name) = used.find(|name| !known.contains(name)) {
                return Err(Error::invalid_setting(
                    key,
                    unknown("placeholder", name, known),
                ));
            }
            drop(used);
            messages.set(message, forms);
        }
        Ok(messages)
    }
}

/// Splits a message into stretches of text, each followed by the name of a placeholder or by none.
pub(super) fn pieces(mut text: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    std::iter::from_fn(move || {
        let close = text.bytes().position(|byte| byte == b'}');
        let open = close.and_then(|close| text[..close].bytes().rposition(|byte| byte == b'{'));
        let (head, rest) = text.split_at(close.map_or(text.len(), |close| close + 1));
        let piece = match open {
            _ if head.is_empty() => return None,
            Some(open) => (&head[..open], Some(&head[open + 1..head.len() - 1])),
            None => (head, None),
        };
        text = rest;
        Some(piece)
    })
}
