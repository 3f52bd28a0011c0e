//! The language's own words, operators and patterns as completions.

use ctlstar_spec::{Builtin, Library, SymbolKind};
use ctlstar_syntax::{BigOp, BinaryOp, INFO_FIELDS, Language, SectionKind, SyntaxTree, TokenKind, UnaryOp, Verb};

use super::names::call_snippet;
use super::{Completion, CompletionKind, patterns};
use crate::markup::Markup;
use crate::vocabulary::{describe, describe_field};

pub(super) fn binds_environment(section: SectionKind) -> bool {
    matches!(section, SectionKind::Initially | SectionKind::Require | SectionKind::Assume)
}

fn operator(label: &str, token: TokenKind) -> Completion {
    Completion::new(label, label, CompletionKind::Operator, "operator", describe(token))
}

fn keyword(label: &str, token: TokenKind) -> Completion {
    Completion::new(label, label, CompletionKind::Keyword, "keyword", describe(token))
}

/// The sections that can stand in `wrapper`, which is TLSF's `GLOBAL` or `MAIN`. The ones that the file lacks come first.
pub(super) fn sections(tree: &SyntaxTree, wrapper: Option<SectionKind>) -> Vec<Completion> {
    use SectionKind::*;
    let global = [Parameters, Definitions];
    let main = [Inputs, Outputs, Assume, Guarantee, Assert, Require, Initially, Preset];
    let mut kinds = match (wrapper, tree.language()) {
        (Some(Global), _) => global.to_vec(),
        (Some(Module), _) => [&main[..], &[Registers, Definitions, Instances, Prefer]].concat(),
        (Some(_), _) => main.to_vec(),
        (None, Language::Tlsf) => vec![Info, Global, Main],
        (None, Language::Ctls) => {
            [&main[..], &[Registers, Prefer], &global, &[Info, Module, Instances, Scenario]].concat()
        }
    };
    let present = tree.sections();
    kinds.sort_by_key(|&kind| present.iter().any(|section| section.kind == kind));
    let section = |kind: SectionKind| {
        let body = match kind {
            Info => {
                "TITLE: \"${1:title}\"\n\tDESCRIPTION: \"${2:description}\"\n\tSEMANTICS: ${3:Moore}\n\tTARGET: ${3:Moore}"
            }
            _ => "$0",
        };
        let head = match kind {
            Module => " ${1:name}(${2:argument})",
            Scenario => " ${1:name}",
            _ => "",
        };
        let snippet = format!("{}{head} {{\n\t{body}\n}}", kind.word());
        Completion::new(kind.word(), &snippet, CompletionKind::Snippet, "section", describe(TokenKind::Section(kind)))
    };
    let import = (wrapper.is_none() && tree.language() == Language::Ctls).then(|| keyword("IMPORT", TokenKind::Import));
    kinds.into_iter().map(section).chain(import).collect()
}

pub(super) fn imports() -> Vec<Completion> {
    let about = describe(TokenKind::Import);
    let library =
        |name: &str| Completion::new(name, &format!("{name};"), CompletionKind::Keyword, "library", about.clone());
    let file = Completion::new("a file", "\"${1:plant}.ctls\";", CompletionKind::Snippet, "import", about.clone());
    Library::ALL.map(Library::name).map(library).into_iter().chain([file]).collect()
}

pub(super) fn types() -> Vec<Completion> {
    let kind = |label, snippet, about| {
        Completion::new(label, snippet, CompletionKind::Snippet, "type", Some(Markup::default().prose(about)))
    };
    vec![
        kind("range", "${1:0}..${2:9}", "The integers from one constant to the other, both included."),
        kind("names", "{${1:OFF}, ${2:ON}}", "One of these names."),
    ]
}

pub(super) fn then() -> Vec<Completion> {
    vec![keyword("then", TokenKind::Then)]
}

pub(super) fn statements() -> Vec<Completion> {
    let statement = |verb: Verb| {
        let rest = match verb {
            Verb::Set | Verb::Expect => "$0",
            Verb::For => "${1:10}$0",
            Verb::Within => "${1:10} expect $0",
        };
        let snippet = format!("{} {rest};", verb.word());
        Completion::new(verb.word(), &snippet, CompletionKind::Snippet, "statement", describe(TokenKind::Verb(verb)))
    };
    Verb::ALL.map(statement).into()
}

pub(super) fn expect() -> Vec<Completion> {
    vec![keyword("expect", TokenKind::Verb(Verb::Expect))]
}

/// Those of some operators that can stand in `expect`.
pub(super) fn without_future(mut operators: Vec<Completion>) -> Vec<Completion> {
    operators.retain(|operator| !["G", "F", "X", "U", "W", "R"].contains(&&operator.label[..]));
    operators
}

pub(super) fn builtins(is_free: impl Fn(Builtin) -> bool) -> Vec<Completion> {
    let call = |builtin: Builtin| {
        let snippet = call_snippet(builtin.name(), builtin.arguments().iter().copied());
        let about = Some(Markup::default().prose(builtin.sentence()));
        Completion::new(builtin.name(), &snippet, CompletionKind::Symbol(SymbolKind::Definition), "function", about)
    };
    Builtin::ALL.into_iter().filter(|&builtin| is_free(builtin)).map(call).collect()
}

pub(super) fn fields(is_ctls: bool) -> Vec<Completion> {
    let field = |name: &str| {
        let value = if matches!(name, "TITLE" | "DESCRIPTION") { "\"$1\"" } else { "" };
        Completion::new(name, &format!("{name}: {value}"), CompletionKind::Keyword, "field", describe_field(name))
    };
    INFO_FIELDS.into_iter().filter(|&name| is_ctls || !matches!(name, "PATHS" | "TICK")).map(field).collect()
}

pub(super) fn field_values(field: &str) -> Vec<Completion> {
    let values: &[&str] = match field.to_ascii_uppercase().as_str() {
        "SEMANTICS" => &["Moore", "Mealy", "Strict", "Finite"],
        "TARGET" => &["Moore", "Mealy"],
        "PATHS" => &["Assumed", "All"],
        _ => &[],
    };
    values
        .iter()
        .map(|value| Completion::new(value, value, CompletionKind::Keyword, "keyword", describe_field(value)))
        .collect()
}

pub(super) fn definitions(is_ctls: bool) -> Vec<Completion> {
    let function = "${1:name}(${2:argument}) = $0;";
    let enumeration =
        if is_ctls { "enum ${1:mode} = ${2:IDLE}, ${3:BUSY};" } else { "enum ${1:mode} = ${2:IDLE}: 0 ${3:BUSY}: 1;" };
    let about_functions = Markup::default().prose("A definition with arguments.");
    vec![
        Completion::new("function", function, CompletionKind::Snippet, "definition", Some(about_functions)),
        Completion::new("enum", enumeration, CompletionKind::Snippet, "definition", describe(TokenKind::Enum)),
    ]
}

/// What can start a formula.
pub(super) fn prefixes(has_quantifiers: bool) -> Vec<Completion> {
    use UnaryOp::*;
    let quantifiers = [("A", All), ("E", Exists)].into_iter().filter(|_| has_quantifiers);
    let unary = [("G", Globally), ("F", Finally), ("X", Next)].into_iter().chain(quantifiers).chain([
        ("Y", Yesterday),
        ("O", Once),
        ("H", Historically),
    ]);
    let big = [("for all", "&&", BigOp::And), ("for some", "||", BigOp::Or)].map(|(label, symbol, op)| {
        let snippet = format!("{symbol}[0 <= ${{1:i}} < ${{2:n}}] $0");
        Completion::new(label, &snippet, CompletionKind::Snippet, "big operator", describe(TokenKind::Big(op)))
    });
    let constants = [keyword("true", TokenKind::True), keyword("false", TokenKind::False)];
    unary.map(|(label, op)| operator(label, TokenKind::Unary(op))).chain(big).chain(constants).collect()
}

pub(super) fn infixes() -> Vec<Completion> {
    use BinaryOp::*;
    let all = [
        ("U", Until),
        ("W", WeakUntil),
        ("R", Release),
        ("&&", And),
        ("||", Or),
        ("->", Implies),
        ("<->", Equivalent),
        ("S", Since),
        ("T", Triggered),
    ];
    all.map(|(label, op)| operator(label, TokenKind::Binary(op))).into()
}

pub(super) fn numeric() -> Vec<Completion> {
    use UnaryOp::*;
    let all = [("SIZEOF", SizeOf), ("SIZE", Size), ("MIN", Min), ("MAX", Max)];
    all.map(|(label, op)| operator(label, TokenKind::Unary(op))).into()
}

pub(super) fn guards() -> Vec<Completion> {
    vec![keyword("otherwise", TokenKind::Otherwise)]
}

pub(super) fn patterns(has_quantifiers: bool) -> Vec<Completion> {
    let branching = patterns::BRANCHING.iter().filter(|_| has_quantifiers);
    let complete = |pattern: &patterns::Pattern| {
        let mut completion = Completion::new(pattern.name, pattern.snippet, CompletionKind::Snippet, "pattern", None);
        completion.documentation = Markup::default().prose(pattern.meaning).code(completion.plain_text());
        completion
    };
    patterns::LINEAR.iter().chain(branching).map(complete).collect()
}
