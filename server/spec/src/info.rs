//! Reads the `INFO` section, and checks that a `.tlsf` file has the parts that other tools insist on.

use ctlstar_logic::{MachineKind, Paths};
use ctlstar_syntax::{
    Code, Diagnostic, INFO_FIELDS, ItemKind, Language, SectionKind, Span, SyntaxTree, TextEdit, Token, TokenKind,
    nearest, quoted,
};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Info {
    /// The kind of machine that the formulas speak of.
    pub semantics: MachineKind,
    pub target: MachineKind,
    pub strict: bool,
    pub finite: bool,
    /// If it is given.
    pub paths: Option<Paths>,
}

impl Info {
    pub fn read(tree: &SyntaxTree, diagnostics: &mut Vec<Diagnostic>) -> Info {
        let (mut semantics, mut target, mut strict) = (None, None, false);
        let (mut paths, mut finite) = (None, None);
        let mut seen: Vec<Token> = Vec::new();
        for item in tree.items().filter(|item| item.section() == Some(SectionKind::Info) && !item.is_broken()) {
            let ItemKind::Field { name, values } = item.kind() else { continue };
            if tree.language() == Language::Tlsf && item.text().ends_with(';') {
                let span = Span::new(item.span().end - 1, item.span().end);
                let warning =
                    Diagnostic::new(Code::IncompleteTlsf, span, "TLSF has no `;` after a field, and syfco refuses it");
                diagnostics.push(warning.with_fix("Remove `;`", [TextEdit::replace(span, "")]));
            }
            let invalid = |message| Diagnostic::new(Code::InvalidInfo, name.span, message);
            let outcome = match (name.text, &values[..], seen.iter().find(|earlier| earlier.text == name.text)) {
                (_, _, Some(first)) => {
                    Err(invalid(format!("`{}` is given twice", name.text)).with_label(first.span, "first here"))
                }
                ("TAGS", ..) | ("TITLE" | "DESCRIPTION", [Token { kind: TokenKind::String, .. }], _) => Ok(()),
                ("TITLE" | "DESCRIPTION", ..) => {
                    Err(invalid(format!("`{}` takes one text in double quotes", name.text)))
                }
                ("PATHS", ..) if tree.language() == Language::Tlsf => {
                    Err(invalid("TLSF has no `PATHS`, since it has no path quantifiers".to_owned()))
                }
                ("PATHS", ..) => {
                    let given = quantified_paths(name, &values);
                    paths = Some(given.clone().unwrap_or_default());
                    given.map(drop)
                }
                ("TARGET", ..) => machine_kind(name, &values).map(|kind| target = Some(kind)),
                ("SEMANTICS", ..) => {
                    let (strictness, rest): (Vec<Token>, _) = values.iter().partition(|value| value.text == "Strict");
                    let (finiteness, rest): (Vec<Token>, _) = rest.iter().partition(|value| value.text == "Finite");
                    finite = finiteness.first().map(|word| word.span);
                    strict = !strictness.is_empty() && finite.is_none();
                    if let (Some(word), Some(_)) = (strictness.first(), finite) {
                        let message = "`Strict` has no meaning on finite traces";
                        diagnostics.push(Diagnostic::new(Code::FiniteSemantics, word.span, message));
                    }
                    machine_kind(name, &rest).map(|kind| semantics = Some(kind))
                }
                _ => Err(invalid(format!("`INFO` has no field {}", quoted(name.text)))
                    .with_help(format!("its fields are {}", INFO_FIELDS.join(", ")))
                    .with_suggestion(nearest(name.text, INFO_FIELDS))),
            };
            diagnostics.extend(outcome.err());
            seen.extend(INFO_FIELDS.contains(&name.text).then_some(name));
        }
        if tree.language() == Language::Tlsf && !tree.items().any(|item| item.is_broken()) {
            check_tlsf(tree, &seen, diagnostics);
        }
        if let Some(span) = finite.filter(|_| semantics.zip(target).is_some_and(|(one, other)| one != other)) {
            let help =
                "converting between Moore and Mealy would move the end of the trace; give both fields the same value";
            let message = "`Finite` needs `SEMANTICS` and `TARGET` to agree";
            diagnostics.push(Diagnostic::new(Code::FiniteSemantics, span, message).with_help(help));
            semantics = target;
        }
        Info {
            semantics: semantics.or(target).unwrap_or_default(),
            target: target.or(semantics).unwrap_or_default(),
            strict,
            finite: finite.is_some(),
            paths,
        }
    }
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
