//! Diagnostics as ariadne draws them, and as JSON.

use std::collections::BTreeMap;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};
use ctlstar_spec::Sources;
use ctlstar_syntax::{Diagnostic, Severity, Span};
use serde::Serialize;

use crate::excerpt::{Excerpt, Lines, Position};
use crate::terminal;

/// The diagnostics that are drawn. More would scroll the first, which matters most, out of reach.
const MOST_DRAWN: usize = 50;

/// Shows the diagnostics of one file and of its imports.
pub struct Presenter<'a> {
    files: Vec<ShownFile<'a>>,
}

struct ShownFile<'a> {
    name: String,
    /// The offset that diagnostics give to its first byte.
    start: usize,
    lines: Lines<'a>,
}

impl<'a> Presenter<'a> {
    pub fn new(name: &str, text: &'a str) -> Self {
        Presenter { files: vec![ShownFile { name: name.to_owned(), start: 0, lines: Lines::new(text) }] }
    }

    /// `name` is that of the first file.
    pub fn with_imports(name: &str, sources: &'a Sources) -> Self {
        let files = sources.files().iter().map(|file| ShownFile {
            name: file.name().unwrap_or_else(|| name.to_owned()),
            start: file.start,
            lines: Lines::new(file.tree.text()),
        });
        Presenter { files: files.collect() }
    }

    /// `name` is that of the first file.
    pub fn of_foreign(name: &str, files: &'a ctlstar_import::Files) -> Self {
        let files = files.all().iter().map(|file| ShownFile {
            name: if file.start == 0 { name.to_owned() } else { file.path.display().to_string() },
            start: file.start,
            lines: Lines::new(&file.text),
        });
        Presenter { files: files.collect() }
    }

    /// The position of the file that a span is in, and the span in that file.
    fn locate(&self, span: Span) -> (usize, Span) {
        let file = self.files.partition_point(|file| file.start <= span.start) - 1;
        (file, Span::new(span.start - self.files[file].start, span.end - self.files[file].start))
    }

    /// The ends of the spans of these diagnostics and their labels, for each file that has any.
    fn offsets<'d>(&self, diagnostics: impl IntoIterator<Item = &'d Diagnostic>) -> BTreeMap<usize, Vec<usize>> {
        let mut offsets: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for diagnostic in diagnostics {
            for span in diagnostic.labels.iter().map(|label| label.span).chain([diagnostic.span]) {
                let (file, span) = self.locate(span);
                offsets.entry(file).or_default().extend([span.start, span.end]);
            }
        }
        offsets
    }

    /// Draws on standard error, errors first.
    pub fn draw<'d>(&self, diagnostics: impl IntoIterator<Item = &'d Diagnostic>) {
        self.draw_at_most(MOST_DRAWN, diagnostics);
    }

    pub fn draw_at_most<'d>(&self, most: usize, diagnostics: impl IntoIterator<Item = &'d Diagnostic>) {
        let mut diagnostics: Vec<_> = diagnostics.into_iter().collect();
        diagnostics.sort_by_key(|diagnostic| (diagnostic.severity(), diagnostic.span));
        for diagnostic in diagnostics.iter().take(most) {
            terminal::aside(self.drawing(diagnostic));
        }
        if let rest @ 1.. = diagnostics.len().saturating_sub(most) {
            terminal::remark(format_args!("{rest} more are not shown; `ctlstar lint --format json` lists them all"));
        }
    }

    fn drawing(&self, diagnostic: &Diagnostic) -> String {
        let excerpt = |(file, offsets): (usize, Vec<usize>)| (file, Excerpt::new(&self.files[file].lines, offsets));
        let excerpts: BTreeMap<usize, Excerpt> = self.offsets([diagnostic]).into_iter().map(excerpt).collect();
        let place = |span: Span| {
            let (file, span) = self.locate(span);
            (self.files[file].name.clone(), excerpts[&file].offset(span.start)..excerpts[&file].offset(span.end))
        };
        let (own, own_span) = self.locate(diagnostic.span);
        let label = |span: Span, message: &str, colour| {
            let (file, local) = self.locate(span);
            // The diagnostic's own file comes first, and each file's lines are in order.
            let rank = if file == own { 0 } else { 1 + excerpts.range(..file).count() };
            let order = (rank << 25) + self.files[file].lines.line(local.end);
            Label::new(place(span))
                .with_message(message)
                .with_color(colour)
                .with_order(order.try_into().unwrap_or(i32::MAX))
        };

        let (kind, colour) = match diagnostic.severity() {
            Severity::Error => (ReportKind::Error, Color::Red),
            Severity::Warning => (ReportKind::Warning, Color::Yellow),
        };
        let config = Config::new().with_index_type(IndexType::Byte).with_color(terminal::stderr_has_colour());
        let mut report = Report::build(kind, place(diagnostic.span))
            .with_config(config)
            .with_message(format_args!("{} [{}]", diagnostic.message, diagnostic.code))
            .with_label(label(diagnostic.span, "here", colour).with_priority(1))
            .with_labels(diagnostic.labels.iter().map(|other| label(other.span, &other.message, Color::Blue)));
        report.with_helps(&diagnostic.help);

        let texts = excerpts.iter().map(|(&file, excerpt)| (self.files[file].name.clone(), excerpt.text.as_str()));
        let mut drawing = Vec::new();
        report.finish().write(ariadne::sources(texts), &mut drawing).expect("writing to memory does not fail");

        // ariadne counted the column within the excerpt.
        let (file, excerpt) = (&self.files[own], &excerpts[&own]);
        let true_place = file.lines.position(own_span.start);
        let shown_column = Lines::new(&excerpt.text).position(excerpt.offset(own_span.start)).column;
        let heading = |column| format!("{}:{}:{column}", file.name, true_place.line);
        let drawing =
            String::from_utf8_lossy(&drawing).replacen(&heading(shown_column), &heading(true_place.column), 1);
        drawing.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }

    pub fn json(&self, diagnostics: &[Diagnostic]) -> Vec<DiagnosticReport> {
        let positions = |(file, offsets): (usize, Vec<usize>)| (file, self.files[file].lines.positions(offsets));
        let positions: BTreeMap<_, _> = self.offsets(diagnostics).into_iter().map(positions).collect();
        let placed = |span: Span, message: &str| {
            let (file, span) = self.locate(span);
            let (Position { line, column }, end) = (positions[&file][&span.start], positions[&file][&span.end]);
            let file = (file > 0).then(|| self.files[file].name.to_string());
            PlaceReport { line, column, end_line: end.line, end_column: end.column, message: message.into(), file }
        };
        let entry = |diagnostic: &Diagnostic| DiagnosticReport {
            place: placed(diagnostic.span, &diagnostic.message),
            severity: match diagnostic.severity() {
                Severity::Error => "error",
                Severity::Warning => "warning",
            },
            code: diagnostic.code.name(),
            help: diagnostic.help.as_ref().map(ToString::to_string),
            related: diagnostic.labels.iter().map(|label| placed(label.span, &label.message)).collect(),
        };
        diagnostics.iter().map(entry).collect()
    }
}

#[derive(Serialize)]
pub struct DiagnosticReport {
    #[serde(flatten)]
    place: PlaceReport,
    severity: &'static str,
    code: &'static str,
    help: Option<String>,
    related: Vec<PlaceReport>,
}

#[derive(Serialize)]
struct PlaceReport {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    message: String,
    /// Only for an imported file.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
}
