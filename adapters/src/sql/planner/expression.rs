//! Reads an expression only as far as planning needs: where it ends, how loosely it binds, and what it calls.

use super::Dialect;
use super::tokens::{Token, starts_with_words};

/// Words that stand before an operand.
const PREFIXES: [&str; 6] = ["not", "exists", "case", "when", "interval", "binary"];

/// Words that stand between two operands.
const INFIXES: [&str; 24] = [
    "and",
    "or",
    "xor",
    "is distinct from",
    "is not distinct from",
    "is",
    "in",
    "between",
    "like",
    "ilike",
    "glob",
    "regexp",
    "rlike",
    "match",
    "similar to",
    "sounds like",
    "member of",
    "escape",
    "div",
    "mod",
    "collate",
    "at time zone",
    "against",
    "filter",
];

/// Words that go on with a `CASE`.
const BRANCHES: [&str; 3] = ["when", "then", "else"];

/// Words that follow an operand, and leave one.
const POSTFIXES: [&str; 8] = [
    "end",
    "isnull",
    "notnull",
    "not null",
    "precision",
    "varying",
    "with time zone",
    "without time zone",
];

const UNITS: [&str; 9] = [
    "microsecond",
    "second",
    "minute",
    "hour",
    "day",
    "week",
    "month",
    "quarter",
    "year",
];

/// Words that start a clause, so that no expression goes on with one.
const CLAUSES: [&str; 12] = [
    "from",
    "where",
    "group",
    "having",
    "order",
    "union",
    "intersect",
    "except",
    "limit",
    "as",
    "on",
    "select",
];

const AGGREGATES: &str = "array_agg avg bit_and bit_or bool_and bool_or count every group_concat json_agg \
    json_arrayagg json_group_array json_group_object json_objectagg jsonb_agg max min string_agg sum total";

/// Functions that give one value for each row, and the same one each time. Words that only look like calls are here too.
const SCALARS: &str = "abs against all and any array_length array_to_string between case cast ceil ceiling char \
    char_length character_length coalesce concat concat_ws convert convert_tz date date_add date_format date_part \
    date_sub date_trunc datetime day decimal decode else encode exists extract floor format from from_unixtime greatest \
    hex hour if ifnull iif in instr is isnull json json_extract json_object json_build_object json_quote json_type \
    json_unquote json_value jsonb_build_object jsonb_typeof julianday least left length like lower lpad ltrim md5 mod \
    month not nullif numeric octet_length or position pow power printf quote regexp_replace replace reverse right \
    round row rpad rtrim sign split_part sqrt strftime strpos substr substring substring_index then time timestamp \
    timezone to_char to_json to_jsonb translate trim trunc truncate typeof unix_timestamp unixepoch upper varchar when year";

/// An expression that has been read to its end.
#[derive(Debug, Clone, Copy)]
pub(super) struct Expression {
    /// How many tokens it has.
    pub(super) len: usize,
    /// Whether it has an operator, such as `OR`, that binds less tightly than `AND`.
    pub(super) is_loose: bool,
}

impl Expression {
    /// Reads operands and operators in turn, up to a word that is neither. `tokens` has nothing within brackets.
    pub(super) fn read(tokens: &[Token<'_>], dialect: Dialect) -> Option<Self> {
        let (mut at, mut is_loose, mut lacks_unit) = (0, false, false);
        loop {
            while let Some(len) = prefix_len(&tokens[at..]) {
                lacks_unit |= tokens[at].is("interval");
                at += len;
            }
            at += operand_len(&tokens[at..])?;
            loop {
                let rest = &tokens[at..];
                at += match rest.first() {
                    Some(next) if next.is("[") => 2.min(rest.len()),
                    Some(next) if lacks_unit && next.is_any(&UNITS) => {
                        lacks_unit = false;
                        1
                    }
                    _ => match starts_with_words(rest, &POSTFIXES) {
                        Some(len) => len,
                        None => break,
                    },
                };
            }
            let Some(len) = infix_len(&tokens[at..]) else {
                return Some(Self { len: at, is_loose });
            };
            match &tokens[at..] {
                // An assignment takes all that follows it.
                [colon, equals, ..] if colon.is(":") && equals.is("=") => return None,
                [one, two, ..] if one.is("|") && two.is("|") => is_loose |= dialect.pipes_mean_or,
                rest => is_loose |= rest[0].is_any(&["or", "xor"]),
            }
            at += len;
        }
    }
}

fn prefix_len(tokens: &[Token<'_>]) -> Option<usize> {
    let first = tokens.first()?;
    (first.is_any(&PREFIXES) || (first.is_operator() && !first.is("?"))).then_some(1)
}

fn operand_len(tokens: &[Token<'_>]) -> Option<usize> {
    let len = match tokens {
        [open, _, ..] if open.is("(") => return Some(2),
        [mark, number, ..] if mark.is("?") && number.is_number() && number.follows(mark) => 2,
        [first, ..] if first.is_any(&CLAUSES) => return None,
        [first, ..] if first.is("?") || first.is_literal() => return Some(1),
        _ => name_len(tokens)?,
    };
    Some(match &tokens[len..] {
        [open, _, ..] if open.is("(") => len + 2,
        // As in `DATE '2024-01-01'` or `x'0a'`. After any other word, a string is an alias.
        [text, ..] if text.is_string() && is_literal_prefix(&tokens[len - 1], text) => len + 1,
        _ => len,
    })
}

fn is_literal_prefix(word: &Token<'_>, text: &Token<'_>) -> bool {
    let is_short = word.is_any(&["b", "n", "x"]) && text.follows(word);
    is_short
        || word.is_any(&["date", "time", "timestamp", "timestamptz"])
        || word.text.starts_with("_utf8")
}

fn infix_len(tokens: &[Token<'_>]) -> Option<usize> {
    match tokens {
        [first, ..] if first.is_operator() || first.is_any(&BRANCHES) => Some(1),
        [not, rest @ ..] if not.is("not") => Some(1 + starts_with_words(rest, &INFIXES)?),
        _ => starts_with_words(tokens, &INFIXES),
    }
}

/// How many tokens the name that comes first has, with its qualifiers.
pub(super) fn name_len(tokens: &[Token<'_>]) -> Option<usize> {
    tokens.first().filter(|first| first.is_name())?;
    let parts = tokens[1..].chunks_exact(2);
    Some(
        1 + 2 * parts
            .take_while(|part| part[0].is(".") && part[1].is_name())
            .count(),
    )
}

/// The most that an expression's calls can do to a query's rows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Calls {
    /// Nothing: each gives one value for each row.
    #[default]
    Scalar,
    /// It may give several rows, or none, or another value each time.
    Unknown,
    Aggregate,
    Window,
}

impl Calls {
    /// What a subquery calls has no effect outside it.
    pub(super) fn of(tokens: &[Token<'_>]) -> Self {
        let is_among = |names: &str, word: &Token<'_>| {
            names.split_ascii_whitespace().any(|name| word.is(name))
        };
        let (mut most, mut at) = (Self::Scalar, 0);
        while at + 1 < tokens.len() {
            let (token, next) = (&tokens[at], &tokens[at + 1]);
            if token.is("(") && next.is_any(&["select", "with"]) {
                at += tokens[at + 1..]
                    .iter()
                    .take_while(|inner| inner.depth > token.depth)
                    .count();
            }
            let is_qualified = at > 0 && tokens[at - 1].is(".");
            most = most.max(match token {
                _ if token.is(")") && next.is("over") => Self::Window,
                _ if !(token.is_name() && next.is("(")) => Self::Scalar,
                _ if is_among(AGGREGATES, token) => Self::Aggregate,
                _ if is_among(SCALARS, token) && !is_qualified => Self::Scalar,
                _ => Self::Unknown,
            });
            at += 1;
        }
        most
    }
}
