//! Reports the names that nothing declares, with what the user may have meant.

use ctlstar_syntax::{
    BinaryOp, Code, Diagnostic, Domain, ExprKind, Item, ItemKind, Label, Language, LocalKind, Name, NameRole,
    SectionKind, SyntaxTree, TextEdit, TokenKind, nearest, quoted,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Overrides;
use crate::{SymbolKind, Symbols, edits, limits};

/// Suggestions search the whole file, so only this many errors get them.
const ERRORS_WITH_ADVICE: usize = 30;
const OTHER_USES_SHOWN: usize = 5;

/// Each unknown name is one error, at its first use.
pub(crate) fn check(tree: &SyntaxTree, symbols: &Symbols, diagnostics: &mut Vec<Diagnostic>) {
    let may_declare =
        |item: &Item| !item.section().is_some_and(|kind| kind.holds_properties() || kind == SectionKind::Info);
    let broken = || tree.items().filter(|item| item.is_broken()).filter(may_declare);
    if broken().any(|item| matches!(item.kind(), ItemKind::Invalid)) {
        return;
    }
    let perhaps_declared: FxHashSet<&str> = broken().flat_map(Item::names).map(Name::text).collect();
    let mut errors: Vec<Diagnostic> = Vec::new();
    let mut reported: FxHashMap<&str, usize> = FxHashMap::default();
    // Signals come first: in `INPUTS { a b }` the mistake is there, and not where `a` is used.
    let is_signal = |item: &Item| item.section().is_some_and(SectionKind::holds_signals);
    let others = tree.items().filter(|item| !is_signal(item) && !may_have_lost_a_loop(*item));
    for name in tree.items().filter(is_signal).chain(others).flat_map(Item::free_names) {
        if symbols.find(name.text()).is_some() || perhaps_declared.contains(name.text()) {
            continue;
        }
        if let Some(&index) = reported.get(name.text()) {
            if errors[index].code == Code::UnknownName && errors[index].labels.len() < OTHER_USES_SHOWN {
                errors[index].labels.push(Label { span: name.span(), message: "also used here".into() });
            }
        } else if errors.len() < limits::DIAGNOSTICS {
            reported.insert(name.text(), errors.len());
            let error =
                Diagnostic::new(Code::UnknownName, name.span(), format!("{} is not declared", quoted(name.text())));
            errors.push(if errors.len() < ERRORS_WITH_ADVICE { advise(error, name, tree, symbols) } else { error });
        }
    }
    diagnostics.append(&mut errors);
}

/// Whether a syntax error may hide the declaration of a loop variable.
fn may_have_lost_a_loop(item: Item) -> bool {
    let binds = |kind| {
        matches!(kind, TokenKind::Big(_) | TokenKind::Binary(BinaryOp::Less | BinaryOp::LessOrEqual | BinaryOp::In))
    };
    item.is_broken() && item.tokens().any(|token| binds(token.kind))
}

fn advise(error: Diagnostic, name: Name, tree: &SyntaxTree, symbols: &Symbols) -> Diagnostic {
    let (word, item) = (name.text(), name.item());
    let usage = tree.exprs_around(name.span()).pop().map(|expr| expr.kind());
    let is_applied = matches!(usage, Some(ExprKind::Call { .. } | ExprKind::Index { .. }));
    if tree.language() == Language::Tlsf && is_applied && word.chars().all(|letter| "AEXFG".contains(letter)) {
        return Diagnostic::operator_word_in_tlsf(word, name.span());
    }
    if let ItemKind::Signal { name: signal, enum_type: Some(enum_type), .. } = item.kind()
        && enum_type.span() == name.span()
    {
        let enums = symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Enum).map(|symbol| &symbol.name[..]);
        let help = format!("two names declare a bus {} of an enum type; two signals need a `;`", quoted(signal.text()));
        let semicolon = TextEdit::insert(name.span().end, ";");
        if enums.clone().next().is_none() {
            return Diagnostic::new(Code::MissingSemicolon, name.span(), "expected `;` after this")
                .with_fix("Insert `;`", [semicolon]);
        }
        return error.with_help(help).with_suggestion(nearest(word, enums)).with_fix("Insert `;`", [semicolon]);
    }
    let loops = item.locals().filter(|local| local.kind() == LocalKind::LoopVariable);
    if let Some(ended) =
        loops.filter(|local| local.declaration().text() == word).filter(|l| l.scope().end <= name.span().start).last()
    {
        let help = "a big operator binds as tightly as `!`, so put brackets around all that it should cover";
        let big = tree
            .exprs_around(ended.declaration().span())
            .into_iter()
            .rfind(|expr| matches!(expr.kind(), ExprKind::Big { .. }));
        return error
            .with_label(big.map_or(ended.scope(), |big| big.span()), format!("the loop over `{word}` ends with this"))
            .with_help(help);
    }
    let is_bus = |bus| symbols.find(bus).is_some_and(|symbol| symbol.kind.is_signal());
    if let Some((bus, index)) =
        word.rsplit_once('_').filter(|&(bus, index)| is_bus(bus) && index.parse::<u32>().is_ok())
    {
        return error.with_suggestion(Some(&format!("{bus}[{index}]")));
    }
    let locals =
        item.locals().filter(|local| local.scope().contains(name.span())).map(|local| local.declaration().text());
    let declared = symbols.iter().map(|symbol| &symbol.name[..]);
    let known: Vec<_> = locals.chain(declared).chain(["true", "false", "SIZEOF", "otherwise"]).collect();
    if let Some(spaced) = with_operators_apart(word, tree.language(), &known) {
        return error.with_suggestion(Some(&spaced));
    }
    if word.eq_ignore_ascii_case("xor") {
        return error.with_help("there is no such operator: write `!(a <-> b)`");
    }
    let mut error = error.with_suggestion(nearest(word, known));
    let has_room_for_parameter =
        tree.language() == Language::Ctls || tree.items().any(|item| item.section() == Some(SectionKind::Parameters));
    if matches!((item.kind(), &usage), (ItemKind::Signal { .. }, Some(ExprKind::Name(_)))) && has_room_for_parameter {
        let edit = edits::declare(tree, SectionKind::Parameters, &format!("{word} = 2"));
        return error.with_fix(format!("Declare `{word}` as a parameter"), [edit]);
    }
    let declaration = match usage {
        Some(ExprKind::Name(_)) if item.section().is_some_and(SectionKind::holds_properties) => Some(word.to_owned()),
        Some(ExprKind::Index { index, .. }) => likely_width(index.kind(), item).map(|width| format!("{word}[{width}]")),
        _ => None,
    };
    for (section, noun) in [(SectionKind::Inputs, "an input"), (SectionKind::Outputs, "an output")] {
        if let Some(declaration) = &declaration {
            error = error
                .with_fix(format!("Declare `{declaration}` as {noun}"), [edits::declare(tree, section, declaration)]);
        }
    }
    error
}

/// `GF grant` for `GFgrant`, which Spot reads that way.
fn with_operators_apart(word: &str, language: Language, known: &[&str]) -> Option<String> {
    let (letters, gap) = if language == Language::Tlsf { ("XFG", " ") } else { ("AEXFG", "") };
    let most = word.chars().take_while(|&letter| letters.contains(letter)).take(8).count();
    let (operators, name) = (1..=most).map(|count| word.split_at(count)).find(|(_, name)| known.contains(name))?;
    Some(format!("{} {name}", operators.chars().map(String::from).collect::<Vec<_>>().join(gap)))
}

/// The width that a bus needs for an index such as `2`, or `i` in `0 <= i < n`.
fn likely_width(index: ExprKind, item: Item) -> Option<String> {
    let variable = match index {
        ExprKind::Number(last) => return last.checked_add(1).map(|width| width.to_string()),
        ExprKind::Name(name) => name.local()?.declaration().span(),
        _ => return None,
    };
    let binder = item.exprs().filter_map(|expr| expr.as_binder()).find(|binder| binder.variable.span() == variable)?;
    let Domain::Between { high, high_is_strict: true, .. } = binder.domain else { return None };
    let is_local_use =
        |name: Name| high.span().contains(name.span()) && name.local().is_some() && name.role() == NameRole::Use;
    (!item.names().any(is_local_use) && !high.text().contains("SIZEOF")).then(|| high.text().to_owned())
}

pub(crate) fn check_overrides(overrides: &Overrides, symbols: &Symbols, diagnostics: &mut Vec<Diagnostic>) {
    let parameters = symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Parameter);
    for name in overrides.keys().filter(|&name| !parameters.clone().any(|parameter| &parameter.name == name)) {
        let known: Vec<String> = parameters.clone().take(10).map(|parameter| quoted(&parameter.name)).collect();
        let help =
            if known.is_empty() { "it has no parameters".to_owned() } else { format!("it has {}", known.join(", ")) };
        let span = parameters.clone().next().map(|parameter| parameter.span).unwrap_or_default();
        let message = format!("a value is given for {}, but the file has no such parameter", quoted(name));
        diagnostics.push(Diagnostic::new(Code::UnknownParameter, span, message).with_help(help));
    }
}
