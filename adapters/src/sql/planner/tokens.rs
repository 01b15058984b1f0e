//! Splits SQL into words and marks, so that a keyword is never seen inside a string or comment.

use std::borrow::Cow;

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

/// What kind of token it is.
impl<'a> Token<'a> {
    pub(super) fn end(&self) -> usize {
        self.at + self.text.len()
    }

    /// Whether nothing stands between the two.
    pub(super) fn follows(&self, previous: &Token<'_>) -> bool {
        self.at == previous.end()
    }

    /// A word or a quoted name. A bind such as `$1` is read as one too.
    pub(super) fn is_name(&self) -> bool {
        let is_quoted = self.text.len() > 1 && self.text.starts_with(['"', '`', '[']);
        is_quoted || (self.text.starts_with(is_in_word) && !self.is_literal())
    }

    pub(super) fn is_number(&self) -> bool {
        (self.text.trim_start_matches('.')).starts_with(|c: char| c.is_ascii_digit())
    }

    pub(super) fn is_string(&self) -> bool {
        self.text.ends_with('\'')
            || (self.text.len() > 1 && self.text.starts_with('$') && self.text.ends_with('$'))
    }

    pub(super) fn is_literal(&self) -> bool {
        self.is_number() || self.is_string()
    }

    /// One character of an operator.
    pub(super) fn is_operator(&self) -> bool {
        self.text.len() == 1 && "+-*/%<>=!~^&|#@?:".contains(self.text)
    }

    /// Whether it may start a bind, in any dialect.
    pub(super) fn is_placeholder(&self) -> bool {
        self.is_any(&["?", "@"]) || (self.text.starts_with('$') && !self.is_string())
    }

    /// MySQL runs what such a comment holds.
    pub(super) fn is_executable_comment(&self) -> bool {
        self.text.starts_with("/*")
    }

    pub(super) fn unquoted(&self) -> Cow<'a, str> {
        let inner = self.text.get(1..self.text.len() - 1).unwrap_or_default();
        match self.text.as_bytes()[0] {
            b'[' => inner.into(),
            b'"' | b'`' | b'\'' if inner.contains(&self.text[..1]) => inner
                .replace(&self.text[..1].repeat(2), &self.text[..1])
                .into(),
            b'"' | b'`' | b'\'' => inner.into(),
            _ => self.text.into(),
        }
    }

    /// Whether the two are one name, whatever their case and quotes.
    pub(super) fn names_same(&self, other: &Token<'_>) -> bool {
        self.unquoted().eq_ignore_ascii_case(&other.unquoted())
    }
}

/// How many tokens the first phrase that they start with has. Spaces separate a phrase's words.
pub(super) fn starts_with_words(tokens: &[Token<'_>], phrases: &[&str]) -> Option<usize> {
    phrases.iter().find_map(|phrase| {
        let mut words = phrase.split(' ').enumerate();
        words.try_fold(0, |_, (at, word)| {
            tokens.get(at)?.is(word).then_some(at + 1)
        })
    })
}

impl Dialect {
    /// Splits SQL into tokens, leaving out white space, and comments that the database does not run.
    ///
    /// ```
    /// # use pagerkit_adapters::sql::driver::Dialect;
    /// let tokens = Dialect::MYSQL.tokens("SELECT 'a b' # note");
    /// assert!(tokens.iter().map(|token| token.text()).eq(["SELECT", "'a b'"]));
    /// ```
    pub fn tokens(self, sql: &str) -> Vec<Token<'_>> {
        let tokens = self.split(sql);
        // MySQL's NO_BACKSLASH_ESCAPES mode is seen only by a string that would otherwise never end.
        let is_open = |last: &Token<'_>| {
            last.text.starts_with(['\'', '"']) && quoted_len(last.text, true).is_none()
        };
        match self.backslash_escapes && tokens.last().is_some_and(is_open) {
            true => self.backslash_escapes(false).split(sql),
            false => tokens,
        }
    }

    fn split(self, sql: &str) -> Vec<Token<'_>> {
        let (mut tokens, mut at, mut depth) = (Vec::<Token<'_>>::new(), 0, 0_usize);
        while at < sql.len() {
            let rest = &sql[at..];
            if let Some(len) = blank_len(rest, self) {
                at += len;
                continue;
            }
            // In `t.1a` neither part is a number.
            let is_in_name = tokens
                .last()
                .is_some_and(|last| last.end() == at && (last.is_name() || last.is(".")));
            let number = number_len(rest).filter(|_| !is_in_name);
            let text = &rest[..number.unwrap_or_else(|| token_len(rest, self))];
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
        [b'/', b'*', b'!', ..] | [b'/', b'*', b'M', b'!', ..] if dialect.hash_comments => None,
        [b'/', b'*', ..] if dialect.dollar_quotes => Some(nested_comment_len(rest)),
        [b'/', b'*', ..] => Some(past(rest, 2, "*/")),
        _ => None,
    }
}

fn nested_comment_len(rest: &str) -> usize {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 && at < rest.len() {
        (at, depth) = match &rest.as_bytes()[at..] {
            [b'/', b'*', ..] => (at + 2, depth + 1),
            [b'*', b'/', ..] => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    at
}

/// The length of a number that has a point or an exponent, such as `1.`, `.5` or `2e-3`. Any other is a word.
fn number_len(rest: &str) -> Option<usize> {
    let (bytes, digits) = (rest.as_bytes(), |at: usize| {
        at + rest[at..].bytes().take_while(u8::is_ascii_digit).count()
    });
    let whole = digits(0);
    let mantissa = if bytes.get(whole) == Some(&b'.') {
        digits(whole + 1)
    } else {
        whole
    };
    let end = match &bytes[mantissa..] {
        _ if whole == 0 && mantissa <= 1 => return None,
        [b'e' | b'E', b'0'..=b'9', ..] => digits(mantissa + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(mantissa + 2),
        _ => mantissa,
    };
    (end > whole).then_some(end)
}

fn token_len(rest: &str, dialect: Dialect) -> usize {
    let quoted = |from: usize, escapes: bool| {
        quoted_len(&rest[from..], escapes).map_or(rest.len(), |len| from + len)
    };
    match rest.as_bytes() {
        [b'\'' | b'"', ..] => quoted(0, dialect.backslash_escapes),
        [b'`', ..] => quoted(0, false),
        [b'[', ..] if dialect.bracket_identifiers => past(rest, 1, "]"),
        [b'e' | b'E', b'\'', ..] if dialect.dollar_quotes => quoted(1, true),
        [b'/', b'*', ..] => past(rest, 2, "*/"),
        _ => match dollar_tag(rest).filter(|_| dialect.dollar_quotes) {
            Some(tag) => past(rest, tag.len(), tag),
            None => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()).max(1),
        },
    }
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '$') || !c.is_ascii()
}

/// `rest` starts with its quote. A doubled quote stands for itself. `None` if it never ends.
fn quoted_len(rest: &str, backslash_escapes: bool) -> Option<usize> {
    let (bytes, mut at) = (rest.as_bytes(), 1);
    while at < bytes.len() {
        let is_quote = bytes[at] == bytes[0];
        if is_quote && bytes.get(at + 1) != Some(&bytes[0]) {
            return Some(at + 1);
        }
        at += 1 + usize::from(is_quote || (backslash_escapes && bytes[at] == b'\\'));
    }
    None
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
