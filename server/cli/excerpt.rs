//! The few pieces of a file that one diagnostic shows.
//!
//! ariadne prints whole lines, and a generated file can be one line of megabytes. So it is handed an excerpt, in which
//! long lines are cut down to the places that matter, and no character can pose as a terminal command.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use ctlstar_syntax::LineIndex;

/// Lines up to this many bytes are shown whole.
const SHORT_LINE: usize = 160;
/// Bytes kept on each side of a place in a longer line.
const CONTEXT: usize = 40;

/// A place in a file. Both numbers count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// A text, and where its lines are.
pub struct Lines<'a> {
    text: &'a str,
    index: LineIndex,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Lines { text, index: LineIndex::new(text) }
    }

    pub fn line(&self, offset: usize) -> usize {
        self.index.line(offset)
    }

    pub fn position(&self, offset: usize) -> Position {
        self.positions([offset])[&offset]
    }

    /// Many positions in one pass, since counting a long line from its start for each would be quadratic.
    pub fn positions(&self, offsets: impl IntoIterator<Item = usize>) -> BTreeMap<usize, Position> {
        let (mut counted_to, mut at) = (0, Position { line: 1, column: 1 });
        let advance = |offset: usize| {
            let line = self.line(offset);
            if line != at.line {
                (counted_to, at) = (self.content(line).start, Position { line, column: 1 });
            }
            let end = self.text.floor_char_boundary(offset);
            at.column += self.text[counted_to..end].chars().count();
            counted_to = end;
            (offset, at)
        };
        BTreeSet::from_iter(offsets).into_iter().map(advance).collect()
    }

    /// The bytes of a line, without its end.
    fn content(&self, line: usize) -> Range<usize> {
        let [start, next] = [line, line + 1].map(|line| self.index.start(line).unwrap_or(self.text.len()));
        start..start + self.text[start..next].trim_end_matches(['\n', '\r']).len()
    }

    /// What to show around `offset`.
    fn window(&self, offset: usize) -> Range<usize> {
        let line = self.content(self.line(offset));
        if line.len() <= SHORT_LINE {
            return line;
        }
        let start = self.text.floor_char_boundary(offset.saturating_sub(CONTEXT)).max(line.start);
        start..self.text.ceil_char_boundary(offset + CONTEXT).min(line.end)
    }
}

pub struct Excerpt {
    pub text: String,
    pieces: Vec<Piece>,
}

/// Bytes of the file, and where they start in the excerpt.
struct Piece {
    source: Range<usize>,
    start: usize,
}

impl Excerpt {
    /// Keeps what surrounds each of `offsets`. The other lines stay, empty, so that the numbering holds.
    pub fn new(lines: &Lines, offsets: impl IntoIterator<Item = usize>) -> Self {
        let mut windows: Vec<_> = offsets.into_iter().map(|offset| lines.window(offset)).collect();
        windows.sort_by_key(|window| (window.start, window.end));
        windows.dedup_by(|next, kept| {
            let overlaps = next.start <= kept.end;
            if overlaps {
                kept.end = kept.end.max(next.end);
            }
            overlaps
        });

        let (mut text, mut pieces, mut last_line) = (String::new(), Vec::new(), 1);
        for window in windows {
            let line = lines.line(window.start);
            let whole = lines.content(line);
            text.push_str(&"\n".repeat(line - last_line));
            last_line = line;
            if window.start > whole.start && !text.ends_with('…') {
                text.push('…');
            }
            pieces.push(Piece { source: window.clone(), start: text.len() });
            push_harmless(&mut text, &lines.text[window.clone()]);
            text.push(if window.end < whole.end { '…' } else { ' ' });
        }
        Excerpt { text, pieces }
    }

    /// Where one of the offsets that it was made for lies in the excerpt.
    pub fn offset(&self, offset: usize) -> usize {
        let piece = self.pieces.iter().rfind(|piece| piece.source.start <= offset).expect("the offset has a piece");
        piece.start + offset.min(piece.source.end) - piece.source.start
    }
}

/// Blanks out control characters and what else ariadne takes for a line end, byte for byte.
fn push_harmless(out: &mut String, text: &str) {
    for character in text.chars() {
        if (character.is_control() && character != '\t') || matches!(character, '\u{2028}' | '\u{2029}') {
            out.push_str(&" ".repeat(character.len_utf8()));
        } else {
            out.push(character);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_each_kind_of_line_end_once() {
        let lines = Lines::new("a\r\nb\rc\néd");
        assert_eq!(lines.position(3), Position { line: 2, column: 1 });
        assert_eq!(lines.position(9), Position { line: 4, column: 2 });
    }

    #[test]
    fn keeps_only_the_lines_that_are_pointed_at() {
        let excerpt = Excerpt::new(&Lines::new("one\ntwo\x1b\nthree\nfour"), [5, 15]);
        assert_eq!(excerpt.text, "\ntwo  \n\nfour ");
        assert_eq!(&excerpt.text[excerpt.offset(15)..], "four ");
    }

    #[test]
    fn cuts_a_long_line_between_characters() {
        let filler = "€".repeat(1000);
        let text = format!("{filler}x{filler}y{filler}");
        let (x, y) = (text.find('x').unwrap(), text.find('y').unwrap());
        let excerpt = Excerpt::new(&Lines::new(&text), [x, y]);
        assert_eq!(excerpt.text.matches('…').count(), 3);
        assert!(excerpt.text.chars().count() < 70);
        assert!(excerpt.text[excerpt.offset(x)..].starts_with('x'));
        assert!(excerpt.text[excerpt.offset(y)..].starts_with('y'));
    }
}
