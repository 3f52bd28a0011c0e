//! Errors and warnings, with their places and quick fixes.

use crate::{Code, Severity, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub span: Span,
    /// One line of plain text, with source between backticks.
    pub message: String,
    /// Other places that explain it: the first declaration, or the call and the loop index that led here.
    pub labels: Vec<Label>,
    /// What to do about it.
    pub help: Option<String>,
    /// The likeliest first.
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub message: String,
    /// It marks a call that led to the diagnostic.
    pub is_call: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// They do not overlap, and all refer to the text before the fix.
    pub edits: Vec<TextEdit>,
    /// It allows a warning, and mends nothing.
    pub only_silences: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub span: Span,
    pub text: String,
}

impl Label {
    pub fn new(span: Span, message: impl Into<String>) -> Label {
        Label { span, message: message.into(), is_call: false }
    }
}

impl Fix {
    pub fn new(title: impl Into<String>, edits: impl IntoIterator<Item = TextEdit>) -> Fix {
        Fix { title: title.into(), edits: edits.into_iter().collect(), only_silences: false }
    }
}

impl TextEdit {
    pub fn replace(span: Span, text: impl Into<String>) -> TextEdit {
        TextEdit { span, text: text.into() }
    }

    pub fn insert(offset: usize, text: impl Into<String>) -> TextEdit {
        TextEdit::replace(Span::at(offset), text)
    }
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { code, span, message: message.into(), labels: Vec::new(), help: None, fixes: Vec::new() }
    }

    pub fn severity(&self) -> Severity {
        self.code.severity()
    }

    pub fn is_error(&self) -> bool {
        self.severity() == Severity::Error
    }

    pub fn with_label(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.labels.push(Label::new(span, message));
        self
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    pub fn with_fix(mut self, title: impl Into<String>, edits: impl IntoIterator<Item = TextEdit>) -> Diagnostic {
        self.fixes.push(Fix::new(title, edits));
        self
    }

    /// Offers to write `text` in place of what the diagnostic marks.
    pub fn with_replacement(self, text: &str) -> Diagnostic {
        let edit = TextEdit::replace(self.span, text);
        self.with_fix(format!("Change to `{text}`"), [edit])
    }

    /// Suggests `name`, if there is one, for the misspelt word that the diagnostic marks.
    pub fn with_suggestion(self, name: Option<&str>) -> Diagnostic {
        match name {
            Some(name) => self.with_help(format!("did you mean `{name}`?")).with_replacement(name),
            None => self,
        }
    }

    pub(crate) fn shifted(mut self, by: usize) -> Diagnostic {
        let labels = self.labels.iter_mut().map(|label| &mut label.span);
        let edits = self.fixes.iter_mut().flat_map(|fix| &mut fix.edits).map(|edit| &mut edit.span);
        for span in labels.chain(edits).chain([&mut self.span]) {
            *span = span.shifted(by);
        }
        self
    }
}

/// The text after edits that do not overlap.
pub fn apply_edits(text: &str, edits: &[TextEdit]) -> String {
    let mut edits: Vec<_> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let (mut result, mut copied) = (String::new(), 0);
    for edit in edits {
        result += &text[copied..edit.span.start];
        result += &edit.text;
        copied = edit.span.end;
    }
    result + &text[copied..]
}

/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Comparing takes quadratic time, and nobody types a longer name.
    const LONGEST: usize = 100;
    if word.len() > LONGEST {
        return None;
    }
    let allowed = (word.chars().count() + 1) / 3;
    let word = word.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// Source text as a message quotes it: between backticks, on one line and short.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = text.chars().take_while(|c| !c.is_control()).take(LONGEST).collect();
    if shown.len() < text.len() { format!("`{shown}…`") } else { format!("`{shown}`") }
}
