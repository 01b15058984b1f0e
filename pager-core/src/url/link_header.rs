//! Finds a link in a `Link` header, as RFC 8288 writes one.

/// The target of a `Link` header's first link that has this relation.
///
/// ```
/// # use pagerkit_core::url::link_in_header;
/// assert_eq!(link_in_header(r#"</a>; rel="prev", </b>; rel="next""#, "next"), Some("/b"));
/// ```
pub fn link_in_header<'a>(header: &'a str, relation: &str) -> Option<&'a str> {
    let mut rest = header;
    loop {
        let (target, after) = rest
            .trim_start_matches([' ', '\t', ','])
            .strip_prefix('<')?
            .split_once('>')?;
        let (parameters, others) = up_to(after, ',');
        // With an anchor, it is a link from some other resource.
        let is_ours = parameter(parameters, "anchor").is_none();
        let mut relations = parameter(parameters, "rel")
            .unwrap_or("")
            .split_ascii_whitespace();
        if is_ours && relations.any(|each| each.eq_ignore_ascii_case(relation)) {
            return Some(target.trim());
        }
        rest = others;
    }
}

/// The first parameter of that name, without its quotes.
fn parameter<'a>(mut parameters: &'a str, wanted: &str) -> Option<&'a str> {
    while !parameters.is_empty() {
        let (one, others) = up_to(parameters, ';');
        match one.split_once('=') {
            Some((name, value)) if name.trim().eq_ignore_ascii_case(wanted) => {
                return Some(value.trim().trim_matches('"'));
            }
            _ => parameters = others,
        }
    }
    None
}

/// What stands before and after the first `mark` that is outside quotes.
fn up_to(text: &str, mark: char) -> (&str, &str) {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let split = text.split_once(|next: char| {
        is_quoted ^= next == '"' && !is_escaped;
        is_escaped = is_quoted && next == '\\' && !is_escaped;
        next == mark && !is_quoted
    });
    split.unwrap_or((text, ""))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_next_link_is_found_however_it_is_written() {
        for (header, next) in [
            (r#"</a>; rel="prev", </b>; rel="next""#, Some("/b")),
            (
                "</a>;rel=prev,</b?ids=1,2;3>;REL=Next",
                Some("/b?ids=1,2;3"),
            ),
            (
                r#"</b>; title="x, <y>; rel=prev"; rel="last next""#,
                Some("/b"),
            ),
            (
                r#"</a>; title="\"; rel=next"; rel=prev, </b>; rel=next"#,
                Some("/b"),
            ),
            (r#"</a>; rel=prev; rel=next"#, None),
            (
                r#"</a>; rel="next-archive", </a>; anchor="/c"; rel=next"#,
                None,
            ),
            ("", None),
            ("<", None),
        ] {
            assert_eq!(super::link_in_header(header, "next"), next, "{header}");
        }
    }
}
