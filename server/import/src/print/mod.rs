//! Writes a document as `.ctls` text, with the source's comments and empty lines. The formatter does the rest.

mod expression;

use ctlstar_syntax::{SectionKind, Span};

use crate::document::{Content, Document, Domain, Item, Variable};
use crate::expr::Name;
use crate::files::Files;

pub struct Printed {
    pub text: String,
    /// The place in `text` of each item and expression, and its place in the source.
    origins: Vec<(Span, Span)>,
}

impl Printed {
    pub fn source_of(&self, span: Span) -> Span {
        // An origin is recorded at its end, so the first that holds the place is the innermost.
        let later = &self.origins[self.origins.partition_point(|(own, _)| own.end < span.end)..];
        later.iter().find(|(own, _)| own.contains(span)).map_or_else(Span::default, |&(_, source)| source)
    }
}

pub fn document(document: &Document, files: &Files) -> Printed {
    let mut printer = Printer::new(files, &document.comments);
    printer.items(&document.items);
    printer.trailing_comments(usize::MAX);
    printer.comments_before(usize::MAX);
    printer.end_line();
    Printed { text: printer.text, origins: printer.origins }
}

/// Without the source's comments.
pub fn items(items: &[Item], files: &Files) -> String {
    let mut printer = Printer::new(files, &[]);
    printer.items(items);
    printer.end_line();
    printer.text
}

struct Printer<'a> {
    files: &'a Files,
    /// Those that are still to be printed.
    comments: &'a [Span],
    text: String,
    origins: Vec<(Span, Span)>,
    /// The place of the item at hand.
    item: Span,
}

impl<'a> Printer<'a> {
    fn new(files: &'a Files, comments: &'a [Span]) -> Self {
        Printer { files, comments, text: String::new(), origins: Vec::new(), item: Span::default() }
    }

    fn put(&mut self, text: &str) {
        ctlstar_budget::spend(text.len() as u64);
        self.text += text;
    }

    fn end_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.put("\n");
        }
    }

    /// Starts a line for what is at this offset of the source, below an empty one if it was there.
    fn start_line(&mut self, offset: usize) {
        self.end_line();
        if self.files.line_ends_before(offset) > 1 {
            self.put("\n");
        }
    }

    fn next_comment(&mut self, is_due: impl Fn(Span) -> bool) -> Option<Span> {
        let (&first, rest) = self.comments.split_first().filter(|&(&first, _)| is_due(first))?;
        self.comments = rest;
        Some(first)
    }

    fn comment(&mut self, span: Span) {
        let text = self.files.text(span);
        if let Some(inner) = text.strip_prefix("/*").and_then(|rest| rest.strip_suffix("*/")) {
            // Our block comments nest, and Spectra's do not.
            let inner = inner.replace("/*", "/ *").replace("\r\n", "\n").replace('\r', "\n");
            self.put(&format!("/*{inner}{}*/ ", if inner.ends_with('/') { " " } else { "" }));
        } else {
            let words = text.strip_prefix("//").or_else(|| text.strip_prefix("--"));
            self.put(&format!("//{}\n", words.unwrap_or_else(|| text.trim_start_matches('#')).trim_end()));
        }
    }

    /// Each on a line of its own.
    fn comments_before(&mut self, offset: usize) {
        while let Some(comment) = self.next_comment(|comment| comment.start < offset) {
            self.start_line(comment.start);
            self.comment(comment);
        }
    }

    /// Those that followed the last item on its line.
    fn trailing_comments(&mut self, before: usize) {
        let files = self.files;
        let is_due = |comment: Span| comment.start < before && files.line_ends_before(comment.start) == 0;
        while let Some(comment) = self.next_comment(is_due) {
            self.put(" ");
            self.comment(comment);
        }
    }

    /// Those of the item at hand that come before an offset, where they were.
    fn inner_comments(&mut self, before: usize) {
        let before = before.min(self.item.end);
        while let Some(comment) = self.next_comment(|comment| comment.start < before) {
            if self.files.line_ends_before(comment.start) > 0 {
                self.end_line()
            } else {
                self.put(" ")
            }
            self.comment(comment);
        }
    }

    /// Neighbours of one kind share a section.
    fn items(&mut self, items: &[Item]) {
        let share_section = |one: &Item, other: &Item| {
            one.content.section().is_some() && one.content.section() == other.content.section()
        };
        let mut runs = items.chunk_by(share_section).peekable();
        while let Some(run) = runs.next() {
            let end = runs.peek().map_or(usize::MAX, |next| next[0].span.start);
            match (run, run[0].content.section()) {
                ([item], None) => {
                    self.above(item);
                    self.item(item);
                }
                ([item], Some(section)) => {
                    self.above(item);
                    self.put(&format!("{} {{ ", word(section)));
                    self.item(item);
                    self.put(" }");
                }
                (_, section) => self.section(section.map_or("", word), run, end),
            }
            if runs.peek().is_some() {
                self.trailing_comments(end);
            }
        }
    }

    fn section(&mut self, word: &str, items: &[Item], end: usize) {
        // The comments that an empty line parts from the first item are a heading, and stay outside.
        let first = items[0].span.start;
        let starts = self.comments.iter().map(|comment| comment.start).take_while(|&start| start < first);
        let paragraph = starts.chain([first]).filter(|&start| self.files.line_ends_before(start) > 1).last();
        self.comments_before(paragraph.unwrap_or(0));
        self.start_line(paragraph.unwrap_or(first));
        self.put(&format!("{word} {{"));
        for (position, item) in items.iter().enumerate() {
            self.above(item);
            self.item(item);
            self.trailing_comments(items.get(position + 1).map_or(end, |next| next.span.start));
        }
        self.end_line();
        self.put("}");
    }

    /// The comments above an item, and the start of its line.
    fn above(&mut self, item: &Item) {
        if item.is_apart {
            self.put("\n\n");
        }
        self.comments_before(item.span.start);
        if item.span.start == self.item.start {
            self.end_line()
        } else {
            self.start_line(item.span.start)
        }
        while let Some(comment) = self.next_comment(|comment| comment.start < item.lead) {
            self.comment(comment);
            self.end_line();
        }
        for line in item.note.iter().flat_map(|note| note.split(['\n', '\r'])).filter(|line| !line.trim().is_empty()) {
            self.put(&format!("// {}\n", line.trim_end()));
        }
    }

    fn item(&mut self, item: &Item) {
        let start = self.text.len();
        self.item = item.span;
        self.content(&item.content);
        if item.content.section().is_some() {
            self.put(";");
            self.inner_comments(item.span.end);
        }
        self.origins.push((Span::new(start, self.text.len()), item.span));
    }

    fn content(&mut self, content: &Content) {
        match content {
            Content::Header { dialect, title } => {
                self.put(&format!("// {} lets a controller win by breaking the assumptions. ", dialect.name()));
                self.put("Remove the next line to rule that out.\n// ctlstar: allow-file(broken-assumptions)\nINFO {");
                title.iter().for_each(|title| self.put(&format!("\nTITLE: \"{title}\"\n")));
                self.put(" SEMANTICS: Mealy, Strict }\n\n");
            }
            Content::Comment => {}
            Content::Parameter { name, value } => {
                self.put(&format!("{name} = "));
                self.whole(value);
            }
            Content::Enum { name, values } => self.put(&format!("enum {name} = {}", values.join(", "))),
            Content::Definition { name, parameters, body } => {
                self.put(&format!("{} = ", head(name, parameters)));
                self.whole(body);
            }
            Content::Signal { variable, .. } => self.variable(variable),
            Content::Register { variable, first, later } => {
                self.variable(variable);
                self.put(" = ");
                self.whole(first);
                self.put(" then ");
                self.whole(later);
            }
            Content::Instance { name, indices, call } => {
                self.put(name);
                for (index, size) in indices {
                    self.put(&format!("[0 <= {index} < "));
                    self.bound(size);
                    self.put("]");
                }
                self.put(" = ");
                self.whole(call);
            }
            Content::Property { label, formula, .. } => {
                label.iter().for_each(|label| self.put(&format!("{label}: ")));
                self.whole(formula);
            }
            Content::Module { name, parameters, items } => {
                let span = self.item;
                self.put(&format!("MODULE {} {{", head(name, parameters)));
                self.items(items);
                self.trailing_comments(span.end);
                self.comments_before(span.end);
                self.end_line();
                self.put("}");
            }
        }
    }

    fn variable(&mut self, variable: &Variable) {
        self.put(&variable.name);
        for size in &variable.sizes {
            self.put("[");
            self.whole(size);
            self.put("]");
        }
        match &variable.domain {
            Domain::Boolean => {}
            Domain::Enum { name: Some(name), .. } => self.put(&format!(": {name}")),
            domain => {
                self.put(": ");
                self.whole(&domain.values(self.item));
            }
        }
    }
}

fn word(section: SectionKind) -> &'static str {
    SectionKind::WORDS.iter().find(|&&(_, own)| own == section).map_or("", |&(word, _)| word)
}

fn head(name: &Name, parameters: &[Name]) -> String {
    if parameters.is_empty() { name.to_string() } else { format!("{name}({})", parameters.join(", ")) }
}
