//! What other derives' attributes already say of names and tables, so that it need not be said twice.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::{Attribute, LitStr, Meta};

/// What follows `key =` in a `#[library(…)]`. A mistake there is that library's to report.
pub(crate) fn setting(attributes: &[Attribute], library: &str, key: &str) -> Option<TokenStream> {
    attributes
        .iter()
        .find_map(|attribute| match &attribute.meta {
            Meta::List(list) if list.path.is_ident(library) => find(list.tokens.clone(), key),
            _ => None,
        })
}

fn find(tokens: TokenStream, key: &str) -> Option<TokenStream> {
    let tokens = Vec::from_iter(tokens);
    let mut parts =
        tokens.split(|token| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ','));
    parts.find_map(|part| match part {
        [TokenTree::Ident(name), rest @ ..] if name == key => match rest {
            // As in serde's `rename(serialize = "…")`.
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
                find(group.stream(), "serialize")
            }
            _ => Some(rest.iter().skip(1).cloned().collect()),
        },
        _ => None,
    })
}

/// The same as text, whether or not it is in quotes.
pub(crate) fn text(attributes: &[Attribute], library: &str, key: &str) -> Option<String> {
    let tokens = setting(attributes, library, key)?;
    Some(syn::parse2::<LitStr>(tokens.clone()).map_or(tokens.to_string(), |text| text.value()))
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
