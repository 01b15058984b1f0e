//! Holds text until it is known whether it fits on the screen.

use unicode_width::UnicodeWidthChar;

/// Text that takes no room, such as a line that is drawn again and again, must not be held for ever.
const MOST_BYTES: usize = 1 << 20;

const TAB_WIDTH: usize = 8;

/// The held text, and where it would leave a terminal's cursor.
#[derive(Debug)]
pub(crate) struct Screen {
    width: usize,
    height: usize,
    text: Vec<u8>,
    /// How many bytes are measured. The rest are the start of a character.
    measured: usize,
    row: usize,
    column: usize,
    escape: Option<Escape>,
}

/// The part of an escape sequence that the text has reached. None takes room.
#[derive(Debug, Clone, Copy)]
enum Escape {
    Start,
    /// After `ESC [`, as for a colour.
    Control,
    /// After `ESC ]`, as for a hyperlink.
    Command,
}

impl Screen {
    pub(crate) fn new(width: usize, height: usize) -> Self {
        Self {
            width,
            height,
            text: Vec::new(),
            measured: 0,
            row: 0,
            column: 0,
            escape: None,
        }
    }

    /// Takes bytes until the screen overflows, and says how many.
    pub(crate) fn hold(&mut self, bytes: &[u8]) -> usize {
        let last = bytes.iter().position(|byte| {
            self.push(*byte);
            self.overflows()
        });
        last.map_or(bytes.len(), |last| last + 1)
    }

    /// Whether the first line would scroll away. The cursor's row counts, since the prompt goes there.
    pub(crate) fn overflows(&self) -> bool {
        self.row >= self.height || self.text.len() >= MOST_BYTES
    }

    pub(crate) fn into_text(self) -> Vec<u8> {
        self.text
    }

    fn push(&mut self, byte: u8) {
        self.text.push(byte);
        while self.measured < self.text.len() {
            let rest = &self.text[self.measured..];
            let (c, len) = match str::from_utf8(rest).map_err(|error| error.error_len()) {
                Ok(text) => (text.chars().next(), rest.len()),
                Err(Some(len)) => (None, len),
                Err(None) => return,
            };
            self.measured += len;
            self.advance(c.unwrap_or(char::REPLACEMENT_CHARACTER));
        }
    }

    fn advance(&mut self, c: char) {
        match (self.escape, c) {
            (_, '\n') => (self.row, self.column, self.escape) = (self.row + 1, 0, None),
            (_, '\x1b') => self.escape = Some(Escape::Start),
            (Some(Escape::Start), '[') => self.escape = Some(Escape::Control),
            (Some(Escape::Start), ']') => self.escape = Some(Escape::Command),
            (Some(Escape::Start), '0'..)
            | (Some(Escape::Control), '@'..)
            | (Some(Escape::Command), '\x07') => self.escape = None,
            (Some(_), _) => {}
            (None, '\r') => self.column = 0,
            // A tab stops at the last column, and never wraps.
            (None, '\t') => {
                let stop = (self.column + 1).next_multiple_of(TAB_WIDTH);
                self.column = stop.min(self.width.saturating_sub(1)).max(self.column);
            }
            (None, _) => {
                let width = c.width().unwrap_or(0);
                if self.column + width > self.width {
                    (self.row, self.column) = (self.row + 1, 0);
                }
                self.column += width;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_takes_the_rows_that_a_terminal_gives_it() {
        let cases: [(&[u8], usize); 11] = [
            (b"\n\r\n", 2),
            (b"0123456789\n", 1),
            (b"0123456789x\n", 2),
            ("日本語の本\n".as_bytes(), 1),
            ("x日本語の本本本本本x\n".as_bytes(), 3),
            ("012345678e\u{301}\n".as_bytes(), 1),
            (b"x\txyz\n", 2),
            (b"\x1b[1;31m0123456789\x1b(B\x1b[m\n", 1),
            (
                b"\x1b]8;;https://a.example\x1b\\0123456789\x1b]8;;\x07x\n",
                2,
            ),
            (b"01234567\r01234567\n", 1),
            (b"\xff\xe6\x97012345678\n", 2),
        ];
        for (text, rows) in cases {
            let mut screen = Screen::new(10, 99);
            assert_eq!(screen.hold(text), text.len());
            assert_eq!(screen.row, rows, "{}", text.escape_ascii());
            assert_eq!(screen.into_text(), text);
        }
    }

    #[test]
    fn no_more_than_a_screen_is_held() {
        for (text, held) in [("x\n", 6), ("x", 31), ("x\r", MOST_BYTES)] {
            let mut screen = Screen::new(10, 3);
            assert_eq!(screen.hold(text.repeat(MOST_BYTES).as_bytes()), held);
            assert!(screen.overflows());
        }
    }
}
