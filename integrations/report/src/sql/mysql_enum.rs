//! MySQL sorts an `ENUM` or a `SET` by its number, but compares it with text as text. So it is compared with numbers.

use super::Sql;
use super::text::sql;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct MysqlEnum {
    labels: Vec<String>,
    is_set: bool,
}

impl MysqlEnum {
    /// Reads a type such as `enum('low','it''s')`.
    pub(super) fn parse(declared: &str) -> Option<Self> {
        let (name, list) = declared
            .split_once('(')
            .filter(|(name, _)| ["enum", "set"].contains(name))?;
        let (mut labels, mut chars) = (Vec::new(), list.chars().peekable());
        while chars.next() == Some('\'') {
            let mut label = String::new();
            loop {
                label.push(match chars.next()? {
                    '\'' if chars.next_if_eq(&'\'').is_none() => break,
                    '\\' => match chars.next()? {
                        'n' => '\n',
                        'r' => '\r',
                        '0' => '\0',
                        other => other,
                    },
                    other => other,
                });
            }
            labels.push(label);
            chars.next_if_eq(&',');
        }
        // The catalogue writes `?` for a character such as an emoji, so the label's number could not be found.
        let is_exact = labels.iter().all(|label| !label.contains('?'));
        is_exact.then_some(Self {
            labels,
            is_set: name == "set",
        })
    }

    /// The number that a value sorts by. Zero is the empty set, or what a wrong value was stored as.
    pub(super) fn number_of(&self, text: &str) -> Option<u64> {
        let place = |text: &str| {
            let exact = self.labels.iter().position(|label| label == text);
            exact.or_else(|| {
                self.labels
                    .iter()
                    .position(|label| label.eq_ignore_ascii_case(text.trim()))
            })
        };
        let number = match self.is_set {
            true => text
                .split(',')
                .try_fold(0, |bits, member| Some(bits | 1 << place(member)?)),
            false => place(text).map(|at| at as u64 + 1),
        };
        number.or(text.is_empty().then_some(0))
    }

    /// `MIN` or `MAX` in that order, which by themselves go by the text. A set keeps to that.
    pub(super) fn extreme(&self, function: &str, value: &Sql) -> Sql {
        if self.is_set {
            return sql!(function, "(", value, ")");
        }
        let labels = Sql::list(
            ", ",
            self.labels
                .iter()
                .map(|label| format!("_utf8mb4 X'{}'", hex::encode(label))),
        );
        let text = sql!("CONVERT(", value, " USING utf8mb4) COLLATE utf8mb4_bin");
        sql!(
            "ELT(",
            function,
            "(NULLIF(FIELD(",
            text,
            ", ",
            &labels,
            "), 0)), ",
            &labels,
            ")"
        )
    }
}

#[cfg(test)]
mod tests {
    use super::MysqlEnum;

    #[test]
    fn labels_may_hold_quotes_commas_and_escapes() {
        let read = MysqlEnum::parse(r"enum('a,b','it''s','\\)\n','') utf8mb4").unwrap();
        assert_eq!(read.labels, ["a,b", "it's", "\\)\n", ""]);
        assert_eq!(
            ["IT'S", "", "x"].map(|text| read.number_of(text)),
            [Some(2), Some(4), None]
        );
        assert_eq!(
            MysqlEnum::parse("set('a','b','c')")
                .unwrap()
                .number_of("a,c"),
            Some(5)
        );
    }
}
