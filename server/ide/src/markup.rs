//! Text for hovers and documentation, which renders as Markdown or as plain text. The user's text stays text in both.

/// Source that is quoted within a sentence is cut to this many characters.
const LONGEST_QUOTE: usize = 80;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Markup(Vec<Block>);

#[derive(Clone, Debug, PartialEq)]
enum Block {
    Prose {
        title: Option<String>,
        text: String,
    },
    Comment(String),
    Code(String),
    /// The first row is the header.
    Table(Vec<Vec<String>>),
}

impl Markup {
    /// Our own sentences. Any text of the user's in them must come from [`quote`].
    pub(crate) fn prose(mut self, text: impl Into<String>) -> Self {
        self.0.push(Block::Prose { title: None, text: text.into() });
        self
    }

    pub(crate) fn titled(mut self, title: impl Into<String>, text: impl Into<String>) -> Self {
        self.0.push(Block::Prose { title: Some(title.into()), text: text.into() });
        self
    }

    pub(crate) fn comment(mut self, text: Option<String>) -> Self {
        self.0.extend(text.map(Block::Comment));
        self
    }

    pub(crate) fn code(mut self, text: impl Into<String>) -> Self {
        self.0.push(Block::Code(text.into()));
        self
    }

    pub(crate) fn table(mut self, rows: Vec<Vec<String>>) -> Self {
        self.0.push(Block::Table(rows));
        self
    }

    pub(crate) fn then(mut self, more: Markup) -> Self {
        self.0.extend(more.0);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Tables are no part of Markdown proper. Unless the reader `has_tables`, they are aligned in a block of code.
    pub fn markdown(&self, has_tables: bool) -> String {
        self.render(|block| match block {
            Block::Prose { title: Some(title), text } => format!("**{title}**: {text}"),
            Block::Prose { title: None, text } => text.clone(),
            Block::Comment(text) => escape(text),
            Block::Code(text) => fenced("ctlstar", text),
            Block::Table(rows) if !has_tables => fenced("text", &aligned(rows)),
            Block::Table(rows) => {
                // VS Code gives cells no padding. It trims an em space, but not its entity.
                let line = |row: &Vec<String>| {
                    let cells: Vec<_> = row.iter().map(|cell| cell.replace('|', "\\|")).collect();
                    format!("| {} |", cells.join(" | &emsp;"))
                };
                let mut lines: Vec<_> = rows.iter().map(line).collect();
                lines.insert(1, format!("|:--|{}", "--:|".repeat(rows[0].len() - 1)));
                lines.join("\n")
            }
        })
    }

    pub fn plain(&self) -> String {
        self.render(|block| match block {
            Block::Prose { title: Some(title), text } => format!("{title}: {text}"),
            Block::Prose { title: None, text } | Block::Comment(text) | Block::Code(text) => text.clone(),
            Block::Table(rows) => aligned(rows),
        })
    }

    fn render(&self, block: impl Fn(&Block) -> String) -> String {
        self.0.iter().map(block).collect::<Vec<_>>().join("\n\n")
    }
}

fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}", width(column)));
        cells.collect::<Vec<_>>().join("   ").trim_end().to_string()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

fn fenced(language: &str, text: &str) -> String {
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}

/// Source as inline code: on one line, short, and unable to end the code span.
pub(crate) fn quote(source: &str) -> String {
    let harmless = |c: char| if c == '`' || c.is_control() { ' ' } else { c };
    format!("`{}`", shorten(source, LONGEST_QUOTE).chars().map(harmless).collect::<String>())
}

pub fn shorten(text: &str, most_characters: usize) -> String {
    match text.char_indices().nth(most_characters) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()),
        None => text.into(),
    }
}

/// `1 state`, `2 states`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for line in text.lines() {
        // These start a list or underline a heading, but only at the start of a line.
        let marker =
            line.find(|c: char| !c.is_ascii_digit()).filter(|&at| line[at..].starts_with(['-', '+', '=', '.', ')']));
        for (at, c) in line.char_indices() {
            if "\\`*_[]<>#|~&$".contains(c) || marker == Some(at) {
                escaped.push('\\');
            }
            escaped.push(c);
        }
        escaped.push('\n');
    }
    escaped.trim_end().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_cannot_become_html_or_a_link() {
        let markup = Markup::default().comment(Some("<script>\"\\ [x](command:y)\n===".into()));
        assert_eq!(markup.markdown(true), "\\<script\\>\"\\\\ \\[x\\](command:y)\n\\===");
        assert_eq!(markup.plain(), "<script>\"\\ [x](command:y)\n===");
    }

    #[test]
    fn code_cannot_close_its_fence() {
        assert_eq!(Markup::default().code("a\n```\nb").markdown(true), "````ctlstar\na\n```\nb\n````");
        assert_eq!(quote("a`<b>\n"), "`a <b> `");
    }
}
