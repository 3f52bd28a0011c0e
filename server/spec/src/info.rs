//! Reads the `INFO` sections, and checks that a `.tlsf` file has the parts that other tools insist on.

use std::time::Duration;

use ctlstar_logic::{MachineKind, Paths};
use ctlstar_syntax::{
    Code, Diagnostic, INFO_FIELDS, Item, ItemKind, Language, SectionKind, Span, SyntaxTree, TextEdit, Token, TokenKind,
    nearest, parse_duration, quoted,
};

use crate::Sources;

/// The fields of `INFO` that bear on the meaning, with their defaults filled in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Info {
    /// The kind of machine that the formulas speak of.
    pub semantics: MachineKind,
    pub target: MachineKind,
    pub strict: bool,
    pub finite: bool,
    pub paths: Paths,
    pub tick: Option<Duration>,
    /// Whether a `TICK` is written, even if it has an error.
    pub states_tick: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Semantics {
    kind: MachineKind,
    strict: bool,
    finite: bool,
}

/// The distinct values that a field is given, each with its place. A file's own field has one at most.
type Given<T> = Vec<(T, Span)>;

#[derive(Clone, Default)]
struct Fields {
    semantics: Given<Semantics>,
    target: Given<MachineKind>,
    paths: Given<Paths>,
    tick: Given<Duration>,
}

impl Info {
    pub fn read(sources: &Sources, diagnostics: &mut Vec<Diagnostic>) -> Info {
        let stated: Vec<_> = (0..sources.files().len()).map(|file| Fields::read(sources, file, diagnostics)).collect();
        let fields = Fields::with_imports(sources, 0, &stated, &mut vec![None; stated.len()]);
        let semantics = agreed("SEMANTICS", &fields.semantics, sources, diagnostics);
        // Imports that differ in one field mostly differ in the other, which is the same mistake.
        let mut target = match fields.semantics.len() {
            0 | 1 => agreed("TARGET", &fields.target, sources, diagnostics),
            _ => None,
        };
        if let Some(Semantics { kind, finite: true, .. }) = semantics
            && target.take().is_some_and(|target| target != kind)
        {
            let help =
                "converting between Moore and Mealy would move the end of the trace; give both fields the same value";
            let message = "`Finite` needs `SEMANTICS` and `TARGET` to agree";
            diagnostics.push(Diagnostic::new(Code::FiniteSemantics, fields.semantics[0].1, message).with_help(help));
        }
        let kind = semantics.map(|semantics| semantics.kind);
        // TLSF has no quantifiers, so there it makes no difference.
        let usual_paths = if sources.first().language() == Language::Tlsf { Paths::All } else { Paths::Assumed };
        Info {
            semantics: kind.or(target).unwrap_or_default(),
            target: target.or(kind).unwrap_or_default(),
            strict: semantics.is_some_and(|semantics| semantics.strict),
            finite: semantics.is_some_and(|semantics| semantics.finite),
            paths: agreed("PATHS", &fields.paths, sources, diagnostics).unwrap_or(usual_paths),
            tick: agreed("TICK", &fields.tick, sources, diagnostics),
            states_tick: sources
                .whole()
                .items()
                .any(|item| item.section() == Some(SectionKind::Info) && item.text().starts_with("TICK")),
        }
    }
}

/// The value of a field. If imports give it several, that is an error.
fn agreed<T: Copy>(field: &str, given: &Given<T>, sources: &Sources, diagnostics: &mut Vec<Diagnostic>) -> Option<T> {
    if let [(_, one), (_, other), ..] = given[..] {
        let message = format!("the imported files disagree on `{field}`");
        let error = Diagnostic::new(Code::InvalidInfo, sources.in_first(other), message)
            .with_label(one, "one says this")
            .with_label(other, "another says this");
        diagnostics.push(error.with_help(format!("make them agree, or give `{field}` in this file's `INFO`")));
    }
    given.first().map(|&(value, _)| value)
}

impl Fields {
    /// What a file states itself.
    fn read(sources: &Sources, file: usize, diagnostics: &mut Vec<Diagnostic>) -> Fields {
        let (own, mut fields, mut seen) = (&sources.files()[file], Fields::default(), Vec::<Token>::new());
        let is_tlsf = own.tree.language() == Language::Tlsf;
        let is_field = |item: &Item| item.section() == Some(SectionKind::Info) && !item.is_broken();
        for item in own.tree.items().filter(is_field) {
            let item = sources.whole().item_at(own.start + item.span().start);
            let ItemKind::Field { name, values } = item.kind() else { continue };
            if is_tlsf && item.text().ends_with(';') {
                let span = Span::new(item.span().end - 1, item.span().end);
                let warning =
                    Diagnostic::new(Code::IncompleteTlsf, span, "TLSF has no `;` after a field, and syfco refuses it");
                diagnostics.push(warning.with_fix("Remove `;`", [TextEdit::replace(span, "")]));
            }
            let invalid = |message| Diagnostic::new(Code::InvalidInfo, name.span, message);
            let place = values.iter().map(|value| value.span).reduce(Span::join).unwrap_or(name.span);
            let outcome = match (name.text, &values[..], seen.iter().find(|earlier| earlier.text == name.text)) {
                (_, _, Some(first)) => {
                    Err(invalid(format!("`{}` is given twice", name.text)).with_label(first.span, "first here"))
                }
                ("TAGS", ..) | ("TITLE" | "DESCRIPTION", [Token { kind: TokenKind::String, .. }], _) => Ok(()),
                ("TITLE" | "DESCRIPTION", ..) => {
                    Err(invalid(format!("`{}` takes one text in double quotes", name.text)))
                }
                ("PATHS", ..) if is_tlsf => {
                    Err(invalid("TLSF has no `PATHS`, since it has no path quantifiers".to_owned()))
                }
                ("PATHS", ..) => quantified_paths(name, &values).map(|paths| fields.paths.push((paths, place))),
                ("TICK", ..) if is_tlsf => Err(invalid("TLSF has no `TICK`".to_owned())),
                ("TICK", ..) => tick(place, &values).map(|tick| fields.tick.push((tick, place))),
                ("TARGET", ..) => machine_kind(name, &values).map(|kind| fields.target.push((kind, place))),
                ("SEMANTICS", ..) => {
                    semantics(name, &values, diagnostics).map(|semantics| fields.semantics.push((semantics, place)))
                }
                _ => Err(invalid(format!("`INFO` has no field {}", quoted(name.text)))
                    .with_help(format!("its fields are {}", INFO_FIELDS.join(", ")))
                    .with_suggestion(nearest(name.text, INFO_FIELDS))),
            };
            diagnostics.extend(outcome.err());
            seen.extend(INFO_FIELDS.contains(&name.text).then_some(name));
        }
        if file == 0 && is_tlsf && !own.tree.items().any(|item| item.is_broken()) {
            check_tlsf(&own.tree, &seen, diagnostics);
        }
        fields
    }

    /// What a file states, and for each other field what its imports come to.
    fn with_imports(sources: &Sources, file: usize, stated: &[Fields], done: &mut [Option<Fields>]) -> Fields {
        if let Some(fields) = &done[file] {
            return fields.clone();
        }
        let (own, mut fields) = (&stated[file], stated[file].clone());
        for &import in &sources.files()[file].imports {
            let mut imported = Fields::with_imports(sources, import, stated, done);
            // A `TARGET` that only repeats a `SEMANTICS` is overridden with it, or it would ask for a conversion.
            if !own.semantics.is_empty() {
                imported.target.retain(|(target, _)| imported.semantics.iter().all(|(its, _)| its.kind != *target));
            }
            inherit(&own.semantics, imported.semantics, &mut fields.semantics);
            inherit(&own.target, imported.target, &mut fields.target);
            inherit(&own.paths, imported.paths, &mut fields.paths);
            inherit(&own.tick, imported.tick, &mut fields.tick);
        }
        done[file].insert(fields).clone()
    }
}

fn inherit<T: PartialEq>(own: &Given<T>, imported: Given<T>, all: &mut Given<T>) {
    for (value, place) in imported {
        if own.is_empty() && all.iter().all(|(known, _)| *known != value) {
            all.push((value, place));
        }
    }
}

fn semantics(field: Token, values: &[Token], diagnostics: &mut Vec<Diagnostic>) -> Result<Semantics, Diagnostic> {
    let (strictness, rest): (Vec<Token>, _) = values.iter().partition(|value| value.text == "Strict");
    let (finiteness, rest): (Vec<Token>, _) = rest.iter().partition(|value| value.text == "Finite");
    let finite = !finiteness.is_empty();
    if let Some(word) = strictness.first().filter(|_| finite) {
        diagnostics.push(Diagnostic::new(Code::FiniteSemantics, word.span, "`Strict` has no meaning on finite traces"));
    }
    Ok(Semantics { kind: machine_kind(field, &rest)?, strict: !strictness.is_empty() && !finite, finite })
}

fn tick(place: Span, values: &[Token]) -> Result<Duration, Diagnostic> {
    let tick = if let [only] = values { parse_duration(only.text).filter(|tick| !tick.is_zero()) } else { None };
    tick.ok_or_else(|| {
        Diagnostic::new(
            Code::InvalidInfo,
            place,
            "`TICK` is the length of a step: one duration above zero, such as `100ms`",
        )
    })
}

fn quantified_paths(field: Token, values: &[Token]) -> Result<Paths, Diagnostic> {
    let error = |span| Diagnostic::new(Code::InvalidInfo, span, "`PATHS` is `All` or `Assumed`");
    match values {
        [Token { text: "All", .. }] => Ok(Paths::All),
        [Token { text: "Assumed", .. }] => Ok(Paths::Assumed),
        [only] => Err(error(only.span).with_suggestion(nearest(only.text, ["All", "Assumed"]))),
        _ => Err(error(field.span)),
    }
}

fn machine_kind(field: Token, values: &[Token]) -> Result<MachineKind, Diagnostic> {
    let message = match field.text {
        "TARGET" => "`TARGET` is `Mealy` or `Moore`",
        _ => "`SEMANTICS` is `Mealy` or `Moore`, and may add `, Strict` or `, Finite`",
    };
    match (values, values.iter().find(|value| !matches!(value.text, "Mealy" | "Moore"))) {
        (_, Some(wrong)) => Err(Diagnostic::new(Code::InvalidInfo, wrong.span, message).with_suggestion(
            nearest(wrong.text, ["Mealy", "Moore", "Strict", "Finite"]).filter(|&word| word != wrong.text),
        )),
        ([only], None) => Ok(if only.text == "Mealy" { MachineKind::Mealy } else { MachineKind::Moore }),
        _ => Err(Diagnostic::new(Code::InvalidInfo, field.span, message)),
    }
}

fn check_tlsf(tree: &SyntaxTree, fields: &[Token], diagnostics: &mut Vec<Diagnostic>) {
    let sections = tree.sections();
    let info = sections.iter().find(|section| section.kind == SectionKind::Info).or(sections.first());
    let span = info.map_or(Span::at(0), |section| section.header.span());
    let is_missing = |name: &&str| !fields.iter().any(|field| field.text == *name);
    let missing: Vec<&str> = ["TITLE", "DESCRIPTION", "SEMANTICS", "TARGET"].into_iter().filter(is_missing).collect();
    if missing.ends_with(&["SEMANTICS", "TARGET"]) {
        let help =
            "add `INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy }`, or make it a `.ctls` file";
        let message = "a TLSF file must give its `SEMANTICS` and `TARGET` in `INFO`";
        diagnostics.push(Diagnostic::new(Code::InvalidInfo, span, message).with_help(help));
    } else if !missing.is_empty() {
        let message = format!("other tools refuse a TLSF file without `{}` in `INFO`", missing.join("`, `"));
        diagnostics.push(Diagnostic::new(Code::IncompleteTlsf, span, message));
    }
    for section in &sections {
        let wrapper = match section.kind {
            kind if kind.extends_tlsf() => continue,
            kind if kind.holds_definitions() => SectionKind::Global,
            kind if kind.holds_signals() || kind.holds_properties() => SectionKind::Main,
            _ => continue,
        };
        if section.wrapper != Some(wrapper) {
            let message = format!("other tools refuse `{}` outside `{} {{ … }}`", section.kind.word(), wrapper.word());
            diagnostics.push(Diagnostic::new(Code::IncompleteTlsf, section.header.span(), message));
        }
    }
}
