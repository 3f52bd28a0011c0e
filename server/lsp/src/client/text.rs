//! A document's text, and the conversion between byte offsets and the client's positions.

use std::ops::Range;

use ropey::{Rope, RopeSlice};
use tower_lsp::lsp_types::{self as lsp, Position, TextDocumentContentChangeEvent};

/// The unit in which a position counts along its line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

impl Encoding {
    pub fn length(self, text: &str) -> usize {
        if self == Self::Utf8 { text.len() } else { text.encode_utf16().count() }
    }
}

/// Cheap to clone.
#[derive(Clone)]
pub struct Text {
    rope: Rope,
    encoding: Encoding,
}

impl Text {
    pub fn new(text: &str, encoding: Encoding) -> Self {
        Self { rope: Rope::from_str(text), encoding }
    }

    pub fn contents(&self) -> String {
        String::from(&self.rope)
    }

    pub fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        let Some(range) = change.range else { return self.rope = Rope::from_str(&change.text) };
        let bytes = self.bytes(range);
        let start = self.rope.byte_to_char(bytes.start);
        self.rope.remove(start..self.rope.byte_to_char(bytes.end));
        self.rope.insert(start, &change.text);
    }

    /// A position past the end of its line, or of the text, means that end. One inside a character means its start.
    pub fn offset(&self, position: Position) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize).map(without_line_end) else {
            return self.rope.len_bytes();
        };
        let column = position.character as usize;
        let character = match self.encoding {
            Encoding::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
            Encoding::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
        };
        self.rope.line_to_byte(position.line as usize) + line.char_to_byte(character)
    }

    pub fn bytes(&self, range: lsp::Range) -> Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.rope.len_bytes());
        let line = self.rope.byte_to_line(offset);
        let start = self.rope.line_to_byte(line);
        let column = match self.encoding {
            Encoding::Utf8 => offset - start,
            Encoding::Utf16 => self.utf16_before(offset) - self.utf16_before(start),
        };
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, bytes: impl Into<Range<usize>>) -> lsp::Range {
        let bytes = bytes.into();
        lsp::Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    fn utf16_before(&self, offset: usize) -> usize {
        let is_ascii = self.rope.len_bytes() == self.rope.len_chars();
        if is_ascii { offset } else { self.rope.char_to_utf16_cu(self.rope.byte_to_char(offset)) }
    }
}

fn without_line_end(line: RopeSlice) -> RopeSlice {
    let ending = line.chars_at(line.len_chars()).reversed().take_while(|c| matches!(c, '\r' | '\n')).count();
    line.slice(..line.len_chars() - ending)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "a😀é\r\nb\u{2028}c\rd";

    #[test]
    fn counts_in_the_agreed_unit() {
        let after_accent = "a😀é".len();
        assert_eq!(Text::new(SAMPLE, Encoding::Utf8).position(after_accent), Position::new(0, 7));
        assert_eq!(Text::new(SAMPLE, Encoding::Utf16).position(after_accent), Position::new(0, 4));
    }

    #[test]
    fn only_cr_and_lf_end_a_line() {
        let text = Text::new(SAMPLE, Encoding::Utf16);
        assert_eq!(text.position(SAMPLE.find('c').unwrap()), Position::new(1, 2));
        assert_eq!(text.position(SAMPLE.find('d').unwrap()), Position::new(2, 0));
    }

    #[test]
    fn clamps_positions_that_do_not_exist() {
        for encoding in [Encoding::Utf8, Encoding::Utf16] {
            let text = Text::new(SAMPLE, encoding);
            assert_eq!(text.offset(Position::new(0, 99)), SAMPLE.find('\r').unwrap());
            assert_eq!(text.offset(Position::new(99, 0)), SAMPLE.len());
            assert_eq!(text.offset(Position::new(0, 2)), 1, "inside the emoji");
        }
    }
}
