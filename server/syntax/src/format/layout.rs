//! Lays out text in lines, after Wadler's pretty printer: a group goes on one line if it fits, and otherwise breaks at
//! each of its own breaks, while the groups inside it decide for themselves.

use std::borrow::Cow;

const LINE_WIDTH: usize = 100;
const INDENT: usize = 2;
/// The deepest indentation. Generated formulas nest so deep that indenting further would leave no room.
const WIDEST_INDENT: usize = 40;
/// The width of what cannot go on one line.
const TOO_WIDE: usize = 1 << 20;

pub(super) enum Piece<'a> {
    Text(Cow<'a, str>),
    /// Text that does not count towards the width of the line before it.
    Comment(Cow<'a, str>),
    Space,
    /// One space, and this many more if its group breaks.
    Padding(usize),
    /// A line break if its group breaks, and otherwise a space.
    Break,
    /// A line break if its group breaks, and otherwise nothing.
    TightBreak,
    /// A line break if the text up to the next break does not fit, and otherwise a space.
    FillBreak,
    /// A line break, which breaks every group around it.
    NewLine,
    BlankLine,
    BeginGroup,
    EndGroup,
    Indent,
    Outdent,
}

impl Piece<'_> {
    /// Its width in a group that does not break.
    pub fn width(&self) -> usize {
        match self {
            Piece::Text(text) | Piece::Comment(text) if text.contains(['\n', '\r']) => TOO_WIDE,
            Piece::Text(text) | Piece::Comment(text) => text.chars().count(),
            Piece::Space | Piece::Padding(_) | Piece::Break | Piece::FillBreak => 1,
            Piece::NewLine | Piece::BlankLine => TOO_WIDE,
            _ => 0,
        }
    }
}

/// For each group and each filling break, the room that it needs on its line.
fn room_needed(pieces: &[Piece]) -> Vec<u32> {
    let mut needed = vec![0; pieces.len()];
    // Going backwards: the width of all that follows, and of what follows up to the next break.
    let (mut total, mut unbroken) = (0, 0);
    let mut ends = Vec::new();
    for (index, piece) in pieces.iter().enumerate().rev() {
        let room = match piece {
            Piece::BeginGroup => ends.pop().map_or(0, |(after, unbroken_after)| total - after + unbroken_after),
            _ => 1 + unbroken,
        };
        needed[index] = room.min(TOO_WIDE) as u32;
        total += piece.width();
        match piece {
            Piece::EndGroup => ends.push((total, unbroken)),
            Piece::Text(_) | Piece::Space | Piece::Padding(_) => unbroken += piece.width(),
            Piece::BeginGroup | Piece::Indent | Piece::Outdent => {}
            _ => unbroken = 0,
        }
    }
    needed
}

pub(super) fn lay_out(pieces: &[Piece], line_end: &str) -> String {
    let mut page = Page { text: String::new(), line_end, column: 0, depth: 0, indent: 0, spaces: 0, line_breaks: 0 };
    let mut is_broken = vec![true];
    for (piece, room) in pieces.iter().zip(room_needed(pieces)) {
        let breaks = is_broken.last() == Some(&true);
        let fits = page.next_column() + room as usize <= LINE_WIDTH;
        match piece {
            Piece::Text(text) | Piece::Comment(text) => page.write(text),
            Piece::Padding(extra) if breaks => page.spaces = 1 + extra,
            Piece::Break | Piece::TightBreak | Piece::NewLine if breaks => page.break_line(1),
            Piece::FillBreak if breaks && !fits => page.break_line(1),
            Piece::BlankLine => page.break_line(2),
            Piece::Space | Piece::Padding(_) | Piece::Break | Piece::FillBreak => page.spaces = page.spaces.max(1),
            Piece::TightBreak | Piece::NewLine => {}
            Piece::BeginGroup => is_broken.push(breaks && !fits),
            Piece::EndGroup => drop(is_broken.pop()),
            Piece::Indent => page.depth += 1,
            Piece::Outdent => page.depth -= 1,
        }
    }
    if page.text.is_empty() { page.text } else { page.text + line_end }
}

/// White space waits for the next text, so it never doubles and no line ends with it.
struct Page<'a> {
    text: String,
    line_end: &'a str,
    column: usize,
    depth: usize,
    /// The indentation after the line break that waits for the next text.
    indent: usize,
    spaces: usize,
    line_breaks: usize,
}

impl Page<'_> {
    fn break_line(&mut self, count: usize) {
        self.line_breaks = self.line_breaks.max(count);
        self.indent = (self.depth * INDENT).min(WIDEST_INDENT);
    }

    fn next_column(&self) -> usize {
        if self.line_breaks > 0 { self.indent } else { self.column + self.spaces }
    }

    fn write(&mut self, text: &str) {
        let column = self.next_column();
        if !self.text.is_empty() {
            self.text.extend(std::iter::repeat_n(self.line_end, self.line_breaks));
            self.text.extend(std::iter::repeat_n(' ', if self.line_breaks > 0 { column } else { self.spaces }));
        }
        self.text += text;
        self.column = match text.rsplit_once(['\n', '\r']) {
            Some((_, last_line)) => last_line.chars().count(),
            None => column + text.chars().count(),
        };
        (self.spaces, self.line_breaks) = (0, 0);
    }
}
