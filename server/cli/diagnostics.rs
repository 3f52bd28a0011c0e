//! Diagnostics as ariadne draws them, and as JSON.

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind, Source};
use ctlstar_syntax::{Diagnostic, Span};
use serde_json::{Value, json};

use crate::excerpt::{Excerpt, Lines, Position};
use crate::terminal;

/// More than this would scroll the first, which matters most, out of reach.
const MOST_DRAWN: usize = 50;

/// Shows the diagnostics of one file.
pub struct Presenter<'a> {
    name: &'a str,
    lines: Lines<'a>,
}

impl<'a> Presenter<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Presenter { name, lines: Lines::new(text) }
    }

    /// Draws on standard error, errors first.
    pub fn draw<'d>(&self, diagnostics: impl IntoIterator<Item = &'d Diagnostic>) {
        let mut diagnostics: Vec<_> = diagnostics.into_iter().collect();
        diagnostics.sort_by_key(|diagnostic| (diagnostic.severity(), diagnostic.span));
        for diagnostic in diagnostics.iter().take(MOST_DRAWN) {
            terminal::aside(self.drawing(diagnostic));
        }
        if let rest @ 1.. = diagnostics.len().saturating_sub(MOST_DRAWN) {
            terminal::remark(format_args!("{rest} more are not shown; `ctlstar lint --format json` lists them all"));
        }
    }

    fn drawing(&self, diagnostic: &Diagnostic) -> String {
        let spans = || [diagnostic.span].into_iter().chain(diagnostic.labels.iter().map(|label| label.span));
        let excerpt = Excerpt::new(&self.lines, spans().flat_map(|span| [span.start, span.end]));
        let place = |span: Span| (self.name, excerpt.offset(span.start)..excerpt.offset(span.end));
        let label = |span: Span, message: &str, colour| {
            let line = self.lines.line(span.end);
            Label::new(place(span)).with_message(message).with_color(colour).with_order(line as i32)
        };

        let (kind, colour) = match diagnostic.is_error() {
            true => (ReportKind::Error, Color::Red),
            false => (ReportKind::Warning, Color::Yellow),
        };
        let config = Config::new().with_index_type(IndexType::Byte).with_color(terminal::stderr_has_colour());
        let mut report = Report::build(kind, place(diagnostic.span))
            .with_config(config)
            .with_message(format_args!("{} [{}]", diagnostic.message, diagnostic.code))
            .with_label(label(diagnostic.span, "here", colour).with_priority(1))
            .with_labels(diagnostic.labels.iter().map(|other| label(other.span, &other.message, Color::Blue)));
        report.with_helps(&diagnostic.help);

        let source = Source::from(excerpt.text.as_str());
        let mut drawing = Vec::new();
        report.finish().write((self.name, source), &mut drawing).expect("writing to memory does not fail");

        // ariadne counted the column within the excerpt.
        let true_place = self.lines.position(diagnostic.span.start);
        let shown_column = Lines::new(&excerpt.text).position(excerpt.offset(diagnostic.span.start)).column;
        let heading = |column| format!("{}:{}:{column}", self.name, true_place.line);
        let drawing =
            String::from_utf8_lossy(&drawing).replacen(&heading(shown_column), &heading(true_place.column), 1);
        drawing.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }

    pub fn json(&self, diagnostics: &[Diagnostic]) -> Vec<Value> {
        let labels = diagnostics.iter().flat_map(|diagnostic| &diagnostic.labels).map(|label| label.span);
        let spans = diagnostics.iter().map(|diagnostic| diagnostic.span).chain(labels);
        let positions = self.lines.positions(spans.flat_map(|span| [span.start, span.end]));
        let placed = |span: Span, message: &str| {
            let (Position { line, column }, end) = (positions[&span.start], positions[&span.end]);
            json!({ "line": line, "column": column, "end_line": end.line, "end_column": end.column, "message": message })
        };
        let entry = |diagnostic: &Diagnostic| {
            let mut entry = placed(diagnostic.span, &diagnostic.message);
            entry["severity"] = json!(if diagnostic.is_error() { "error" } else { "warning" });
            entry["code"] = json!(diagnostic.code.name());
            entry["help"] = json!(diagnostic.help);
            entry["related"] = diagnostic.labels.iter().map(|label| placed(label.span, &label.message)).collect();
            entry
        };
        diagnostics.iter().map(entry).collect()
    }
}
