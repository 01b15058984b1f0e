//! Splits SQL into words and marks, so that a keyword is never seen inside a string or comment.

use super::Dialect;

/// A word, a quoted name, a string or a mark of SQL, from [`Dialect::tokens`].
#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    pub(super) depth: usize,
}

impl<'a> Token<'a> {
    /// Its text, with any quotes.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// Its byte offset in the SQL.
    pub fn offset(&self) -> usize {
        self.at
    }

    /// How many brackets enclose it. A bracket is outside itself.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Whether it is this word, in any case.
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    /// Whether it is one of these words, in any case.
    pub fn is_any(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.is(word))
    }
}

impl Dialect {
    /// Splits SQL into tokens, leaving out white space and comments.
    ///
    /// ```
    /// # use pagerkit_adapters::sql::driver::Dialect;
    /// let tokens = Dialect::MYSQL.tokens("SELECT 'a b' # note");
    /// assert!(tokens.iter().map(|token| token.text()).eq(["SELECT", "'a b'"]));
    /// ```
    pub fn tokens(self, sql: &str) -> Vec<Token<'_>> {
        let (mut tokens, mut at, mut depth) = (Vec::new(), 0, 0_usize);
        while at < sql.len() {
            let rest = &sql[at..];
            if let Some(len) = blank_len(rest, self) {
                at += len;
                continue;
            }
            let text = &rest[..token_len(rest, self)];
            if matches!(text, ")" | "]") {
                depth = depth.saturating_sub(1);
            }
            tokens.push(Token { text, at, depth });
            if matches!(text, "(" | "[") {
                depth += 1;
            }
            at += text.len();
        }
        tokens
    }
}

/// The length of the white space or comment that `rest` starts with.
fn blank_len(rest: &str, dialect: Dialect) -> Option<usize> {
    let line = || Some(past(rest, 0, "\n"));
    match rest.as_bytes() {
        [space, ..] if space.is_ascii_whitespace() => Some(1),
        [b'-', b'-', next, ..] if dialect.hash_comments && !next.is_ascii_whitespace() => None,
        [b'-', b'-', ..] => line(),
        [b'#', ..] if dialect.hash_comments => line(),
        [b'/', b'*', ..] => {
            let mut end = past(rest, 2, "*/");
            let is_open = |text: &str| text.matches("/*").count() > text.matches("*/").count();
            while dialect.dollar_quotes && end < rest.len() && is_open(&rest[..end]) {
                end = past(rest, end, "*/");
            }
            Some(end)
        }
        _ => None,
    }
}

fn token_len(rest: &str, dialect: Dialect) -> usize {
    match rest.as_bytes() {
        [b'\'' | b'"', ..] => quoted_len(rest, dialect.backslash_escapes),
        [b'`', ..] => quoted_len(rest, false),
        [b'[', ..] if dialect.bracket_identifiers => past(rest, 1, "]"),
        [b'e' | b'E', b'\'', ..] if dialect.dollar_quotes => 1 + quoted_len(&rest[1..], true),
        _ => match dollar_tag(rest).filter(|_| dialect.dollar_quotes) {
            Some(tag) => past(rest, tag.len(), tag),
            None => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()).max(1),
        },
    }
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '$') || !c.is_ascii()
}

/// `rest` starts with its quote. A doubled quote stands for itself.
fn quoted_len(rest: &str, backslash_escapes: bool) -> usize {
    let (bytes, mut at) = (rest.as_bytes(), 1);
    while at < bytes.len() {
        let is_quote = bytes[at] == bytes[0];
        if is_quote && bytes.get(at + 1) != Some(&bytes[0]) {
            return at + 1;
        }
        at += 1 + usize::from(is_quote || (backslash_escapes && bytes[at] == b'\\'));
    }
    rest.len()
}

/// The `$tag$` that `rest` starts with. `$1` is a bind.
fn dollar_tag(rest: &str) -> Option<&str> {
    let (name, _) = rest.strip_prefix('$')?.split_once('$')?;
    let is_name = name.chars().all(is_in_word) && !name.starts_with(|c: char| c.is_ascii_digit());
    is_name.then(|| &rest[..name.len() + 2])
}

/// The offset just past the next `closer`, or the end.
fn past(text: &str, from: usize, closer: &str) -> usize {
    let found = text[from..].find(closer);
    found.map_or(text.len(), |at| from + at + closer.len())
}
