//! The sections of a file, and what each declares.

use ctlstar_syntax::{Exprs, Item, ItemKind, Name, SectionKind, Span, SyntaxTree, TypeSyntax};

use crate::markup::shorten;
use crate::source::{expr_line, one_line};

const LONGEST_TEXT: usize = 60;

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub name: String,
    pub detail: Option<String>,
    pub kind: EntryKind,
    pub span: Span,
    /// The part of `span` that names it.
    pub focus: Span,
    pub children: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EntryKind {
    Section,
    Input,
    Output,
    Register,
    Import,
    Parameter,
    Definition,
    Enum,
    EnumValue,
    Module,
    Instance,
    Scenario,
    Property,
    /// A property without a name, which goes by its text.
    Formula,
}

pub fn outline(tree: &SyntaxTree) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    for section in tree.sections() {
        let entry = Entry {
            name: section.kind.word().into(),
            detail: None,
            kind: EntryKind::Section,
            span: section.span.join(section.header.span()),
            focus: section.header.span(),
            children: section.items.into_iter().filter_map(item_entry).collect(),
        };
        let entry = match section.header.module_header() {
            Some(header) => {
                let arguments: Vec<_> = header.arguments.into_iter().map(Name::text).collect();
                let detail = Some(shorten(&format!("({})", arguments.join(", ")), LONGEST_TEXT));
                Entry {
                    name: header.name.text().into(),
                    detail,
                    kind: EntryKind::Module,
                    focus: header.name.span(),
                    ..entry
                }
            }
            None if let Some(name) = section.header.scenario_name() => {
                Entry { name: name.text().into(), kind: EntryKind::Scenario, focus: name.span(), ..entry }
            }
            None => entry,
        };
        match entries.last_mut() {
            Some(wrapper) if section.wrapper.is_some() && wrapper.span.contains(entry.span) => {
                wrapper.children.push(entry)
            }
            _ => entries.push(entry),
        }
    }
    entries.extend(tree.imports().filter_map(item_entry));
    entries.sort_by_key(|entry| entry.span.start);
    entries
}

fn item_entry(item: Item) -> Option<Entry> {
    let named = |name: Name, kind, detail: Option<String>| Entry {
        name: name.text().into(),
        detail: detail.map(|detail| shorten(&detail, LONGEST_TEXT)),
        kind,
        span: item.span(),
        focus: name.span(),
        children: Vec::new(),
    };
    let value = |name: Name| Entry { span: name.span(), ..named(name, EntryKind::EnumValue, None) };
    let variable = |name, kind, sizes: Exprs, declared| {
        let (written, children) = match declared {
            None => (None, Vec::new()),
            Some(TypeSyntax::Range { low, high }) => (Some(one_line(item, low.span().join(high.span()))), Vec::new()),
            Some(TypeSyntax::Names(names)) => (None, names.into_iter().map(value).collect()),
            Some(TypeSyntax::Numbers(set)) => (Some(expr_line(set)), Vec::new()),
            Some(TypeSyntax::Named(name)) => (Some(name.text().into()), Vec::new()),
        };
        let parts = sizes
            .map(|size| format!("[{}]", expr_line(size)))
            .reduce(|outer, inner| outer + &inner)
            .into_iter()
            .chain(written);
        Entry { children, ..named(name, kind, parts.reduce(|index, written| format!("{index}: {written}"))) }
    };
    Some(match item.kind() {
        ItemKind::Signal { name, sizes, declared } => {
            let kind = if item.section() == Some(SectionKind::Inputs) { EntryKind::Input } else { EntryKind::Output };
            variable(name, kind, sizes, declared)
        }
        ItemKind::Register(register) => {
            variable(register.name, EntryKind::Register, register.indices, register.declared)
        }
        ItemKind::Instance(instance) => {
            let rest = one_line(item, Span::new(instance.name.span().end, instance.call.span().end));
            named(instance.name, EntryKind::Instance, Some(rest))
        }
        ItemKind::Definition(definition) => {
            let is_parameter = item.section() == Some(SectionKind::Parameters);
            let rest = one_line(item, Span::new(definition.name().span().end, item.span().end));
            let kind = if is_parameter { EntryKind::Parameter } else { EntryKind::Definition };
            named(definition.name(), kind, Some(rest.trim_end_matches(';').into()))
        }
        ItemKind::Enum { name, values } => Entry {
            children: values.iter().map(|each| value(each.name)).collect(),
            ..named(name, EntryKind::Enum, None)
        },
        ItemKind::Property { label: Some(label), formula } => {
            named(label, EntryKind::Property, Some(expr_line(formula)))
        }
        ItemKind::Property { label: None, formula } => Entry {
            name: Some(shorten(&expr_line(formula), LONGEST_TEXT)).filter(|text| !text.trim().is_empty())?,
            detail: None,
            kind: EntryKind::Formula,
            span: item.span(),
            focus: item.span(),
            children: Vec::new(),
        },
        ItemKind::Import(target) => Entry {
            name: target.text.into(),
            detail: None,
            kind: EntryKind::Import,
            span: item.span(),
            focus: target.span,
            children: Vec::new(),
        },
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::testing::{Fixture, lines};

    fn show(entries: &[Entry], indent: &str) -> Vec<String> {
        let show = |entry: &Entry| {
            assert!(entry.span.contains(entry.focus));
            let line = format!("{indent}{:?} {} {}", entry.kind, entry.name, entry.detail.as_deref().unwrap_or(""));
            [vec![line.trim_end().into()], show(&entry.children, &format!("{indent}  "))].concat()
        };
        entries.iter().flat_map(show).collect()
    }

    #[test]
    fn has_imports_types_and_registers() {
        let fixture = Fixture::new(
            "IMPORT patterns; INPUTS { load[4]: 0..n - 1; } OUTPUTS { m: {UP, DOWN}; } REGISTERS { t: 0..3 = 0 then t; }",
        );
        assert_snapshot!(lines(show(&outline(fixture.file.tree()), "")), @r"
        Import patterns
        Section INPUTS
          Input load [4]: 0..n - 1
        Section OUTPUTS
          Output m
            EnumValue UP
            EnumValue DOWN
        Section REGISTERS
          Register t 0..3
        ");
    }

    #[test]
    fn nests_as_the_file_does() {
        let fixture = Fixture::new(
            "GLOBAL { PARAMETERS { n = 2; } DEFINITIONS { f(x) = !x; enum mode = OFF: 0 ON: 1; } }
             MAIN { INPUTS { r[n]; } OUTPUTS { mode m; } GUARANTEE { G /* c */ (r[0] -> ; fair: G F m[0]; } }",
        );
        assert_snapshot!(lines(show(&outline(fixture.file.tree()), "")), @r"
        Section GLOBAL
          Section PARAMETERS
            Parameter n = 2
          Section DEFINITIONS
            Definition f (x) = !x
            Enum mode
              EnumValue OFF
              EnumValue ON
        Section MAIN
          Section INPUTS
            Input r [n]
          Section OUTPUTS
            Output m mode
          Section GUARANTEE
            Formula G (r[0] ->
            Property fair G F m[0]
        ");
    }
}
