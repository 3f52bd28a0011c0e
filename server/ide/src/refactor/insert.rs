//! Edits that add to a file in its own layout: an item, with its section if need be, or the kind of machine.

use ctlstar_syntax::{
    ItemId, ItemKind, Language, Section, SectionKind, SyntaxTree, TextEdit, Token, TokenKind, is_valid_name,
};

use crate::File;
use crate::source::{line_breaks, line_start, starts_line};

const INDENT: &str = "  ";

pub fn add_assumption(tree: &SyntaxTree, section: ctlstar_logic::Section, formula: &str) -> TextEdit {
    let kind = match section {
        ctlstar_logic::Section::Initially => SectionKind::Initially,
        ctlstar_logic::Section::Require => SectionKind::Require,
        _ => SectionKind::Assume,
    };
    add_item(tree, None, kind, &format!("{formula};"))
}

/// Changes each `Moore` that counts: the file's own, and an import's where the file leaves that field to it.
pub fn make_mealy(file: &File) -> Vec<TextEdit> {
    let mut edits = Vec::new();
    for field in ["SEMANTICS", "TARGET"] {
        let mut values = values_of(file.tree(), field);
        if values.is_empty() {
            values = values_of(file.whole(), field);
        }
        values.retain(|value| value.text.eq_ignore_ascii_case("Moore"));
        edits.extend(values.iter().map(|value| TextEdit::replace(value.span, "Mealy")));
    }
    if edits.is_empty() { vec![add_item(file.tree(), None, SectionKind::Info, "TARGET: Mealy")] } else { edits }
}

fn values_of<'a>(tree: &'a SyntaxTree, field: &str) -> Vec<Token<'a>> {
    let values = tree.items().flat_map(|item| match item.kind() {
        ItemKind::Field { name, values } if name.text.eq_ignore_ascii_case(field) => values,
        _ => Vec::new(),
    });
    values.collect()
}

/// Before the first item, and so after the comments that head the file.
pub(crate) fn import_library(tree: &SyntaxTree, library: ctlstar_spec::Library) -> TextEdit {
    let start = tree.items().next().map_or(0, |item| item.span().start);
    TextEdit::insert(start, format!("IMPORT {};{}", library.name(), new_line(tree.text(), start)))
}

/// `GF p` as TLSF needs it: `G F p`.
pub(super) fn spaced_operators(formula: &str) -> String {
    let is_part = |c: char| c.is_alphanumeric() || matches!(c, '_' | '@' | '\'');
    let spaced = |piece: &str| {
        let word = piece.trim_end_matches(|c| !is_part(c));
        let is_chain = is_valid_name(word, Language::Tlsf) && word.chars().all(|letter| "XFG".contains(letter));
        if is_chain { word.chars().map(|letter| format!("{letter} ")).collect() } else { piece.to_owned() }
    };
    formula.split_inclusive(|c| !is_part(c)).map(spaced).collect()
}

/// Adds an item at the end of the last section of its kind, in a module or outside all.
pub(super) fn add_item(tree: &SyntaxTree, module: Option<ItemId>, kind: SectionKind, item: &str) -> TextEdit {
    let (text, mut sections) = (tree.text(), tree.sections());
    sections.retain(|section| {
        section.header.module() == module || (module.is_none() && section.kind == SectionKind::Module)
    });
    let Some(section) = sections.iter().rfind(|section| section.kind == kind) else {
        return add_section(tree, &sections, module.is_some(), kind, item);
    };
    let Some(last) = section.items.last() else {
        let header = section.header.span();
        let is_spread = line_breaks(&text[section.span.range()]) > 0;
        let gap = if is_spread { deeper_line(text, header.start) } else { " ".into() };
        return TextEdit::insert(header.end, format!("{gap}{item}"));
    };
    let span = last.span();
    let gap = if starts_line(text, span.start) { new_line(text, span.start) } else { " ".into() };
    if kind != SectionKind::Info && !last.text().ends_with([';', ',']) {
        return TextEdit::insert(span.end, format!(";{gap}{item}"));
    }
    // A comment at the end of the line stays with its item.
    let next = tree.item_at(span.end).tokens_from(span.end).next();
    let comment = next.filter(|token| {
        gap != " " && token.kind == TokenKind::LineComment && line_breaks(&text[span.end..token.span.start]) == 0
    });
    TextEdit::insert(comment.map_or(span.end, |comment| comment.span.end), format!("{gap}{item}"))
}

/// The new section goes before the first that should follow it, in the wrapper that TLSF wants.
fn add_section(tree: &SyntaxTree, sections: &[Section], is_in_module: bool, kind: SectionKind, item: &str) -> TextEdit {
    let text = tree.text();
    let find = |wanted| sections.iter().find(|section| section.kind == wanted);
    let block = |word: &str, body: &str, line: &str| {
        format!("{word} {{{line}{INDENT}{}{line}}}", body.replace(line, &format!("{line}{INDENT}")))
    };
    let wrapper = match kind {
        _ if is_in_module => find(SectionKind::Module),
        SectionKind::Info => None,
        SectionKind::Definitions => find(SectionKind::Global),
        _ => find(SectionKind::Main),
    };
    let inside = |section: &&Section| section.wrapper == wrapper.map(|wrapper| wrapper.kind);
    let follows = |section: &&Section| match kind {
        SectionKind::Info => true,
        SectionKind::Definitions => !matches!(section.kind, SectionKind::Info | SectionKind::Parameters),
        SectionKind::Initially | SectionKind::Require => section.kind.holds_properties(),
        SectionKind::Assume => matches!(section.kind, SectionKind::Assert | SectionKind::Guarantee),
        _ => false,
    };
    if let Some(next) = sections.iter().filter(inside).find(follows) {
        let start = with_its_comment(tree, next);
        let line = new_line(text, start);
        let mut section = block(kind.word(), item, &line);
        if kind == SectionKind::Definitions && next.kind == SectionKind::Main {
            section = block(SectionKind::Global.word(), &section, &line);
        }
        let is_spaced = line_breaks(&text[text[..start].trim_end().len()..start]) > 1;
        let blank_line = if is_spaced { line.trim_end_matches([' ', '\t']) } else { "" };
        return TextEdit::insert(start, section + blank_line + &line);
    }
    let (end, line) = match (sections.iter().rfind(inside), wrapper) {
        (Some(last), _) => (last.span.end, new_line(text, last.span.start)),
        (None, Some(wrapper)) => (wrapper.header.span().end, deeper_line(text, wrapper.span.start)),
        (None, None) => (text.len(), new_line(text, 0)),
    };
    TextEdit::insert(end, format!("{line}{}", block(kind.word(), item, &line)))
}

/// Where a section starts, with the comments right above it. Those at the top of the file are the file's.
fn with_its_comment(tree: &SyntaxTree, section: &Section) -> usize {
    let is_first = section.header.full_span().start == 0;
    let comment = crate::source::comments_above(tree, section.header).pop().filter(|_| !is_first);
    comment.map_or(section.span.start, |comment| comment.span.start)
}

/// The file's line end, and the indentation of the line at `offset`.
fn new_line(text: &str, offset: usize) -> String {
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| text.contains(end)).unwrap_or("\n");
    let line = &text[line_start(text, offset)..];
    format!("{line_end}{}", &line[..line.len() - line.trim_start_matches([' ', '\t']).len()])
}

pub(super) fn deeper_line(text: &str, offset: usize) -> String {
    new_line(text, offset) + INDENT
}
