//! What other derives' attributes already say of names and tables, so that it need not be said twice.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::{Attribute, LitStr, Meta};

/// What follows `key =` in a `#[library(…)]`. A mistake there is that library's to report.
pub(crate) fn setting(attributes: &[Attribute], library: &str, key: &str) -> Option<TokenStream> {
    setting_for("serialize", attributes, library, key)
}

/// `side` picks a part of such as serde's `rename(serialize = "…", deserialize = "…")`.
fn setting_for(
    side: &str,
    attributes: &[Attribute],
    library: &str,
    key: &str,
) -> Option<TokenStream> {
    attributes
        .iter()
        .find_map(|attribute| match &attribute.meta {
            Meta::List(list) if list.path.is_ident(library) => find(list.tokens.clone(), key, side),
            _ => None,
        })
}

fn find(tokens: TokenStream, key: &str, side: &str) -> Option<TokenStream> {
    let tokens = Vec::from_iter(tokens);
    let mut parts =
        tokens.split(|token| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ','));
    parts.find_map(|part| match part {
        [TokenTree::Ident(name), rest @ ..] if name == key => match rest {
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
                find(group.stream(), side, side)
            }
            _ => Some(rest.iter().skip(1).cloned().collect()),
        },
        _ => None,
    })
}

/// The same as text, whether or not it is in quotes.
pub(crate) fn text(attributes: &[Attribute], library: &str, key: &str) -> Option<String> {
    setting(attributes, library, key).map(unquoted)
}

fn unquoted(tokens: TokenStream) -> String {
    syn::parse2::<LitStr>(tokens.clone()).map_or(tokens.to_string(), |text| text.value())
}

/// The name that serde reads a field by, which is the one that a stored document has.
pub(crate) fn stored_name(name: &str, own: &[Attribute], parent: &[Attribute]) -> String {
    let read = |attributes: &[Attribute], key: &str| {
        setting_for("deserialize", attributes, "serde", key).map(unquoted)
    };
    read(own, "rename")
        .unwrap_or_else(|| in_case(name, &read(parent, "rename_all").unwrap_or_default()))
}

/// The name that `library` gives a field or a variant, by its `rename` or its parent's `rename_all`.
pub(crate) fn renamed(
    name: &str,
    own: &[Attribute],
    parent: &[Attribute],
    library: &str,
) -> Option<String> {
    text(own, library, "rename")
        .or_else(|| Some(in_case(name, &text(parent, library, "rename_all")?)))
}

/// As serde cuts a name: at each `_` of a field's, and before each capital of a variant's.
pub(crate) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in name.chars() {
        spaced.extend((c.is_uppercase() && !spaced.is_empty()).then_some('_'));
        spaced.push(c.to_ascii_lowercase());
    }
    spaced.split('_').map(String::from).collect()
}

pub(crate) fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

pub(crate) fn in_case(name: &str, case: &str) -> String {
    let words = words(name);
    let pascal = |words: &[String]| String::from_iter(words.iter().map(|word| capitalised(word)));
    match case {
        "lowercase" => name.to_ascii_lowercase(),
        "UPPERCASE" => name.to_ascii_uppercase(),
        "PascalCase" => pascal(&words),
        "camelCase" => words[0].clone() + &pascal(&words[1..]),
        "snake_case" => words.join("_"),
        "SCREAMING_SNAKE_CASE" => words.join("_").to_ascii_uppercase(),
        "kebab-case" => words.join("-"),
        "SCREAMING-KEBAB-CASE" => words.join("-").to_ascii_uppercase(),
        _ => name.into(),
    }
}
