//! Silences warnings. `// ctlstar: allow(code, …)` covers the item or the section that it stands before, or in, or at the
//! end of the line of; `// ctlstar: allow-file(code, …)` covers the file.

use ctlstar_syntax::{
    Code, Diagnostic, Fix, Item, ItemKind, Severity, Span, SyntaxTree, TextEdit, Token, nearest, quoted,
};
use rustc_hash::FxHashMap;

use crate::{Sources, edits, limits};

const MARKER: &str = "ctlstar:";

/// For each code, the spans in which a comment silences it.
pub struct Allowances(FxHashMap<Code, Vec<Span>>);

impl Allowances {
    pub(crate) fn read(sources: &Sources, warnings: &mut Vec<Diagnostic>) -> Allowances {
        let tree = sources.whole();
        let mut allowed: FxHashMap<Code, Vec<Span>> = FxHashMap::default();
        let sections = std::cell::LazyCell::new(|| tree.sections());
        for (offset, _) in tree.text().match_indices(MARKER) {
            let Some(comment) = tree.token_at(offset).filter(|token| token.kind.is_comment()) else { continue };
            let directive = tree.text()[offset + MARKER.len()..comment.span.end].trim_start();
            let (scope, list) = if let Some(list) = directive.strip_prefix("allow-file(") {
                let is_first = sources.is_in_first(comment.span);
                (if is_first { Span::new(0, tree.text().len()) } else { sources.locate(comment.span).0.span() }, list)
            } else if let Some(list) = directive.strip_prefix("allow(") {
                let item = subject(tree, comment);
                let section = matches!(item.kind(), ItemKind::Open(_))
                    .then(|| sections.binary_search_by_key(&item.id(), |section| section.header.id()).ok())
                    .flatten();
                (section.map_or(item.span(), |index| sections[index].span), list)
            } else {
                continue;
            };
            let mut start = comment.span.end - list.len();
            for entry in list.split([')', ':']).next().unwrap_or_default().split(',') {
                let (word, end) = (entry.trim(), start + entry.trim_end().len());
                match warning_codes().find(|code| code.name() == word) {
                    Some(code) => allowed.entry(code).or_default().push(scope),
                    None if warnings.len() < limits::DIAGNOSTICS => {
                        warnings.push(unknown(word, Span::new(end - word.len(), end)))
                    }
                    None => {}
                }
                start += entry.len() + 1;
            }
        }
        // Scopes nest or are apart, so the outermost ones can be searched by their start.
        for scopes in allowed.values_mut() {
            scopes.sort_by_key(|scope| (scope.start, std::cmp::Reverse(scope.end)));
            scopes.dedup_by(|inner, outer| outer.contains(*inner));
        }
        Allowances(allowed)
    }

    pub fn allows(&self, code: Code, span: Span) -> bool {
        let scopes = self.0.get(&code).map_or(&[][..], Vec::as_slice);
        scopes[..scopes.partition_point(|scope| scope.start <= span.start)]
            .last()
            .is_some_and(|scope| scope.contains(span))
    }

    /// The warnings that are not allowed, each with a last fix that allows it.
    pub fn apply(&self, tree: &SyntaxTree, warnings: impl Iterator<Item = Diagnostic>) -> Vec<Diagnostic> {
        let shown = warnings.filter(|warning| !self.allows(warning.code, warning.span)).take(limits::DIAGNOSTICS);
        shown.map(|warning| with_allow_fix(tree, warning)).collect()
    }
}

fn warning_codes() -> impl Iterator<Item = Code> {
    Code::ALL.iter().copied().filter(|code| code.severity() != Severity::Error)
}

fn unknown(word: &str, span: Span) -> Diagnostic {
    if Code::ALL.iter().any(|code| code.name() == word) {
        return Diagnostic::new(
            Code::UnknownLint,
            span,
            format!("`{word}` is an error, and only warnings can be allowed"),
        );
    }
    Diagnostic::new(Code::UnknownLint, span, format!("there is no warning called {}", quoted(word)))
        .with_suggestion(nearest(word, warning_codes().map(Code::name)))
}

/// The item that a comment speaks of.
fn subject<'a>(tree: &'a SyntaxTree, comment: Token) -> Item<'a> {
    let item = tree.item_at(comment.span.start);
    let (start, code) = (item.full_span().start, item.span());
    let breaks_line = |from, to| tree.text()[from..to].contains(['\n', '\r']);
    let ends_line_of_previous = start > 0
        && comment.span.end <= code.start
        && !breaks_line(start, comment.span.start)
        && (code.is_empty() || breaks_line(comment.span.end, code.start));
    if ends_line_of_previous { tree.item_at(start - 1) } else { item }
}

fn with_allow_fix(tree: &SyntaxTree, mut warning: Diagnostic) -> Diagnostic {
    if warning.code == Code::UnknownLint {
        return warning;
    }
    let (code, start) = (warning.code, tree.item_at(warning.span.start).span().start);
    let comment = match edits::line_break_before(tree.text(), start) {
        Some(line_break) => format!("// {MARKER} allow({code}){line_break}"),
        None => format!("/* {MARKER} allow({code}) */ "),
    };
    let fix = Fix::new(format!("Allow `{code}` here"), [TextEdit::insert(start, comment)]);
    warning.fixes.push(Fix { only_silences: true, ..fix });
    warning
}
