//! Breaks a long line at its loosest operators. A line says with marks where it may be broken.

pub(super) const COLUMNS: usize = 120;

/// Around what stays on one line if it fits.
pub(super) const OPEN: char = '\u{1}';
pub(super) const CLOSE: char = '\u{2}';
/// A space, or else a line break.
pub(super) const GAP: char = '\u{3}';
/// Nothing, or else a line break.
pub(super) const SEAM: char = '\u{4}';
/// Brackets that only a broken line has, as Python needs them.
pub(super) const BRACKETS: [char; 2] = ['\u{5}', '\u{6}'];

/// A space at which [`filled`] breaks no line.
pub(super) const TIE: &str = "\u{7}";

/// A group of more parts than this fills its lines. A shorter one gives each part a line.
const MOST_PARTS: usize = 6;
const INDENT: usize = 4;

/// `open` and `close` around a list, which may start on a line of its own.
pub(super) fn listed(open: &str, items: impl IntoIterator<Item = String>, close: &str) -> String {
    format!("{open}{OPEN}{SEAM}{}{CLOSE}{close}", Vec::from_iter(items).join(&format!(",{GAP}")))
}

/// The lines, without marks, of a text that starts at this column. Those after the first are indented further.
pub(super) fn laid_out(text: &str, indent: usize, further: usize) -> String {
    let mut page = Page { text: " ".repeat(indent), column: indent };
    if indent + width(text) <= COLUMNS {
        page.flat(text);
    } else {
        page.sequence(&text.replace(BRACKETS[0], "(").replace(BRACKETS[1], ")"), indent + further, 0);
    }
    page.text
}

/// A text in lines of at most this width, broken between words.
pub(super) fn filled(text: &str, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.chars().count() + 1 + word.chars().count() <= most) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| line.replace(TIE, " ")).collect()
}

fn is_silent(c: char) -> bool {
    matches!(c, OPEN | CLOSE | SEAM) || BRACKETS.contains(&c)
}

pub(super) fn width(text: &str) -> usize {
    text.chars().filter(|&c| !is_silent(c)).count()
}

/// Each character with its place, and with how many groups are open after it.
fn depths(text: &str) -> impl Iterator<Item = (usize, char, usize)> {
    text.char_indices().scan(0, |depth, (at, c)| {
        *depth = *depth + usize::from(c == OPEN) - usize::from(c == CLOSE);
        Some((at, c, *depth))
    })
}

struct Page {
    text: String,
    column: usize,
}

impl Page {
    fn flat(&mut self, text: &str) {
        self.text.extend(text.chars().filter(|&c| !is_silent(c)).map(|c| if c == GAP { ' ' } else { c }));
        self.column += width(text);
    }

    /// Text and groups in turn. `trailing` columns must stay free after it.
    fn sequence(&mut self, mut text: &str, indent: usize, trailing: usize) {
        while let Some(start) = text.find(OPEN) {
            let closing = depths(&text[start..]).find(|&(_, _, depth)| depth == 0);
            let end = start + closing.expect("each group is closed").0;
            self.flat(&text[..start]);
            let rest = &text[end + 1..];
            let after = rest.find(OPEN).map_or(width(rest) + trailing, |next| width(&rest[..next]));
            self.group(&text[start + 1..end], indent, after);
            text = rest;
        }
        self.flat(text);
    }

    fn group(&mut self, text: &str, indent: usize, trailing: usize) {
        if self.column + width(text) + trailing <= COLUMNS {
            return self.flat(text);
        }
        let breaks = depths(text).filter(|&(_, c, depth)| depth == 0 && matches!(c, GAP | SEAM)).map(|(at, ..)| at);
        let bounds: Vec<_> = [0].into_iter().chain(breaks).chain([text.len()]).collect();
        for (position, &[start, end]) in bounds.array_windows().enumerate() {
            let (mut part, trailing) = (&text[start..end], if end == text.len() { trailing } else { 0 });
            let fits = self.column + width(part) + trailing <= COLUMNS;
            if position > 0 && (bounds.len() <= MOST_PARTS + 1 || !fits || part.starts_with(SEAM)) {
                self.text.extend(["\n", &" ".repeat(indent)]);
                (self.column, part) = (indent, &part[1..]);
            }
            self.sequence(part, indent + INDENT, trailing);
        }
    }
}
