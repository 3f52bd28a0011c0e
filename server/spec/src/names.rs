//! Reports the names that nothing declares, with what the user may have meant.

use ctlstar_syntax::{
    BinaryOp, Code, Diagnostic, Domain, Expr, ExprKind, Item, ItemId, ItemKind, Label, Language, LocalKind, Name,
    NameRole, SectionKind, Span, TextEdit, TokenKind, TypeSyntax, earlier_value, is_foreign_word, nearest,
    prefix_habit, quoted,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Builtin, Library, Overrides, Sources, SymbolKind, Symbols, edits, limits};

/// Suggestions search the whole file, so only this many errors get them.
const ERRORS_WITH_ADVICE: usize = 30;
const OTHER_USES_SHOWN: usize = 5;

/// Each unknown name in `items` is one error, at its first use. It gives the items that have one.
pub(crate) fn check(
    sources: &Sources,
    symbols: &Symbols,
    items: &[Item],
    is_finite: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<ItemId> {
    let tree = sources.whole();
    let may_declare =
        |item: &Item| !item.section().is_some_and(|kind| kind.holds_formulas() || kind == SectionKind::Info);
    let broken = || tree.items().filter(|item| item.is_broken()).filter(may_declare);
    if !sources.errors().is_empty()
        || broken().any(|item| {
            matches!(item.kind(), ItemKind::Invalid | ItemKind::Import(_) | ItemKind::Open(SectionKind::Module))
        })
    {
        return Vec::new();
    }
    let perhaps_declared: FxHashSet<&str> = broken().flat_map(Item::names).map(Name::text).collect();
    let mut errors: Vec<Diagnostic> = Vec::new();
    let mut reported: FxHashMap<&str, usize> = FxHashMap::default();
    // Signals come first: in `INPUTS { a b }` the mistake is there, and not where `a` is used.
    let is_signal = |item: &Item| item.section().is_some_and(SectionKind::holds_signals);
    let (items, mut noted) = (items.iter().copied(), Vec::new());
    let is_no_statement =
        |item: &Item| item.section() == Some(SectionKind::Scenario) && !matches!(item.kind(), ItemKind::Statement(_));
    let others =
        items.clone().filter(|item| !is_signal(item) && !may_have_lost_a_loop(*item) && !is_no_statement(item));
    for name in items.filter(is_signal).chain(others).flat_map(Item::free_names) {
        if symbols.resolve(name).is_some() || perhaps_declared.contains(name.text()) {
            continue;
        }
        let Some(name) = first_unexplained_use(sources, symbols, name) else { continue };
        noted.push(name.item().id());
        if let Some(&index) = reported.get(name.text()) {
            if errors[index].code == Code::UnknownName && errors[index].labels.len() < OTHER_USES_SHOWN {
                errors[index].labels.push(Label::new(name.span(), "also used here"));
            }
        } else if errors.len() < limits::DIAGNOSTICS {
            reported.insert(name.text(), errors.len());
            let error =
                Diagnostic::new(Code::UnknownName, name.span(), format!("{} is not declared", quoted(name.text())));
            errors.push(match name.text() {
                _ if errors.len() >= ERRORS_WITH_ADVICE => error,
                "last" | "Last" | "LAST" if !is_applied(name, sources) => {
                    last_step(error, name, sources, symbols, is_finite)
                }
                _ => advise(error, name, sources, symbols),
            });
        }
    }
    diagnostics.append(&mut errors);
    noted
}

/// Skips the calls of a built-in function, and the units and the words of other tools that a syntax error explains.
fn first_unexplained_use<'a>(sources: &Sources, symbols: &Symbols, name: Name<'a>) -> Option<Name<'a>> {
    let item = name.item();
    if item.errors().any(|error| {
        error.span.contains(name.span()) && (is_foreign_word(name.text()) || error.code == Code::InvalidDuration)
    }) {
        return None;
    }
    if Builtin::named(name.text()).is_none() {
        return Some(name);
    }
    let is_use = |other: &Name| other.text() == name.text() && other.local().is_none() && other.role() == NameRole::Use;
    item.names().filter(is_use).find(|&other| Builtin::called_by(other, sources, symbols).is_none())
}

/// Whether a syntax error may hide the declaration of a loop variable.
fn may_have_lost_a_loop(item: Item) -> bool {
    let binds = |kind| {
        matches!(kind, TokenKind::Big(_) | TokenKind::Binary(BinaryOp::Less | BinaryOp::LessOrEqual | BinaryOp::In))
    };
    item.is_broken() && item.tokens().any(|token| binds(token.kind))
}

/// Whether arguments or an index follow a name.
fn is_applied(name: Name, sources: &Sources) -> bool {
    let usage = sources.whole().exprs_around(name.span()).pop();
    usage.is_some_and(|usage| matches!(usage.kind(), ExprKind::Call { .. } | ExprKind::Index { .. }))
}

/// LTLf's `last`. On infinite traces it may as well be a signal that was forgotten.
fn last_step(error: Diagnostic, name: Name, sources: &Sources, symbols: &Symbols, is_finite: bool) -> Diagnostic {
    let help = format!("`{}` is how LTLf2DFA and Lydia say that the trace ends now; here it is `X false`", name.text());
    match is_finite {
        true => error.with_help(help).with_replacement("(X false)"),
        false => advise(error, name, sources, symbols).with_help(help + ", under `SEMANTICS: Finite`"),
    }
}

fn advise(error: Diagnostic, name: Name, sources: &Sources, symbols: &Symbols) -> Diagnostic {
    let (word, item, tree) = (name.text(), name.item(), &sources.locate(name.span()).0.tree);
    let whole = sources.whole();
    let usage = whole.exprs_around(name.span()).pop().map(|expr| expr.kind());
    if tree.language() == Language::Tlsf
        && is_applied(name, sources)
        && word.chars().all(|letter| "AEXFG".contains(letter))
    {
        return Diagnostic::operator_word_in_tlsf(word, name.span());
    }
    if let Some(advice) = as_other_tools_mean_it(&error, name, &usage, sources, symbols) {
        return advice;
    }
    if let ItemKind::Signal { name: signal, declared: Some(TypeSyntax::Named(enum_type)), .. } = item.kind()
        && enum_type.span() == name.span()
        && name.span() < signal.span()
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
    if matches!(item.declared_type(), Some(TypeSyntax::Named(enum_type)) if enum_type.span() == name.span()) {
        return unknown_type(error, name, symbols);
    }
    let loops = item.locals().filter(|local| local.kind() == LocalKind::LoopVariable);
    if let Some(ended) =
        loops.filter(|local| local.declaration().text() == word).filter(|l| l.scope().end <= name.span().start).last()
    {
        let help = "a big operator binds as tightly as `!`, so put brackets around all that it should cover";
        let big = whole
            .exprs_around(ended.declaration().span())
            .into_iter()
            .rfind(|expr| matches!(expr.kind(), ExprKind::Big { .. }));
        return error
            .with_label(big.map_or(ended.scope(), |big| big.span()), format!("the loop over `{word}` ends with this"))
            .with_help(help);
    }
    if let Some(advice) = from_a_module(&error, name, sources, symbols) {
        return advice;
    }
    let is_bus = |bus| symbols.find(bus).is_some_and(|symbol| symbol.kind.is_signal());
    if let Some((bus, index)) =
        word.rsplit_once('_').filter(|&(bus, index)| is_bus(bus) && index.parse::<u32>().is_ok())
    {
        return error.with_suggestion(Some(&format!("{bus}[{index}]")));
    }
    let locals =
        item.locals().filter(|local| local.scope().contains(name.span())).map(|local| local.declaration().text());
    let own = item.module().into_iter().flat_map(|module| symbols.members(module));
    let declared = own.chain(symbols.outermost()).map(|symbol| &symbol.name[..]);
    let known: Vec<_> = locals.chain(declared).chain(["true", "false", "SIZEOF", "otherwise"]).collect();
    if let Some(spaced) = with_operators_apart(word, tree.language(), &known) {
        return error.with_suggestion(Some(&spaced));
    }
    if word.eq_ignore_ascii_case("xor") {
        return error.with_help("there is no such operator: write `!(a <-> b)`");
    }
    let is_call = matches!(usage, Some(ExprKind::Call { .. })) && tree.language() == Language::Ctls;
    let builtins = Builtin::ALL.into_iter().filter(|_| is_call).map(|builtin| -> &str { builtin.name() });
    let mut error = error.with_suggestion(nearest(word, known.into_iter().chain(builtins)));
    if !sources.is_in_first(name.span()) {
        return error;
    }
    let has_room_for_parameter =
        tree.language() == Language::Ctls || tree.items().any(|item| item.section() == Some(SectionKind::Parameters));
    if matches!((item.kind(), &usage), (ItemKind::Signal { .. }, Some(ExprKind::Name(_)))) && has_room_for_parameter {
        let edit = edits::declare(tree, None, SectionKind::Parameters, &format!("{word} = 2"));
        return error.with_fix(format!("Declare `{word}` as a parameter"), [edit]);
    }
    let declaration = match usage {
        Some(ExprKind::Name(_)) if item.section().is_some_and(SectionKind::holds_properties) => Some(word.to_owned()),
        Some(ExprKind::Index { index, .. }) => likely_width(index.kind(), item).map(|width| format!("{word}[{width}]")),
        _ => None,
    };
    for (section, noun) in [(SectionKind::Inputs, "an input"), (SectionKind::Outputs, "an output")] {
        if let Some(declaration) = &declaration {
            error = error.with_fix(
                format!("Declare `{declaration}` as {noun}"),
                [edits::declare(tree, item.module(), section, declaration)],
            );
        }
    }
    error
}

/// Advice on the name of a module, on a member without its instance, or on a member as generated code calls it.
fn from_a_module(error: &Diagnostic, name: Name, sources: &Sources, symbols: &Symbols) -> Option<Diagnostic> {
    let (word, tree) = (name.text(), sources.whole());
    if symbols.find_module(word).is_some() {
        return Some(
            error.clone().with_help(format!("it is a module; make a copy with `INSTANCES {{ name = {word}(…); }}`")),
        );
    }
    let instances =
        symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Instance && symbol.module == name.item().module());
    instances.into_iter().find_map(|instance| {
        let module = symbols.module_of(tree, instance)?.item;
        let flat = word.strip_prefix(&instance.name).and_then(|rest| symbols.member(module, rest.strip_prefix('_')?));
        let member = flat.or(symbols.member(module, word)).filter(|member| member.kind != SymbolKind::Argument)?;
        Some(match tree.item(instance.item).roots().len() {
            1 => error.clone().with_suggestion(Some(&format!("{}.{}", instance.name, member.name))),
            _ => error
                .clone()
                .with_help(format!("each instance has its own, as in `{}[0].{}`", instance.name, member.name)),
        })
    })
}

/// Advice on a name that is an operator or a function elsewhere, or here in another place.
fn as_other_tools_mean_it(
    error: &Diagnostic,
    name: Name,
    usage: &Option<ExprKind>,
    sources: &Sources,
    symbols: &Symbols,
) -> Option<Diagnostic> {
    let (word, span, error) = (name.text(), name.span(), error.clone());
    let language = sources.locate(span).0.tree.language();
    let is_call = matches!(usage, Some(ExprKind::Call { .. }));
    let stem = word.trim_end_matches('\'');
    if stem != word
        && let Some(symbol) = symbols.find_from(name.item().module(), stem).filter(|symbol| symbol.kind.is_variable())
    {
        let whole = sources.whole().exprs_around(span).pop()?;
        let is_value = language == Language::Ctls && sources.whole().item(symbol.item).declared_type().is_some();
        let element = format!("{stem}{}", &whole.text()[span.len()..]);
        let steps = word.len() - stem.len();
        let meant = match is_value {
            true => format!("{}{element}{}", "next(".repeat(steps), ")".repeat(steps)),
            false => format!("{}{element}", "X ".repeat(steps)),
        };
        let help = format!(
            "a prime is part of a name here; the value in the next step, as Slugs means it, is {}",
            quoted(&meant)
        );
        return Some(
            error
                .with_help(help)
                .with_fix(format!("Change to {}", quoted(&meant)), [TextEdit::replace(whole.span(), meant)]),
        );
    }
    if let (Some(ExprKind::Call { arguments, .. }), "Y" | "PREV" | "pre" | "last") = (usage, word)
        && let Some(value) = arguments.clone().next().filter(|&argument| is_value(argument, sources, symbols))
    {
        return Some(error.with_help(earlier_value(value.text())));
    }
    if let Some(habit) = prefix_habit(word).filter(|_| is_call) {
        return Some(habit.error(Code::UnknownName, sources.whole().text(), span, language));
    }
    if let Some(builtin) = Builtin::named(word) {
        return Some(error.with_help(match language {
            Language::Tlsf => format!("TLSF has no `{word}`; a `.ctls` file has"),
            Language::Ctls => format!("the function is written `{word}({})`", builtin.arguments().join(", ")),
        }))
        .filter(|_| is_call || language == Language::Ctls && word == "next");
    }
    if matches!(word, "Y" | "O" | "H") && (is_call || sources.whole().text()[span.end..].trim_start().starts_with('-'))
    {
        let help =
            format!("`{word}` goes before a whole formula, as in `{word} (x > 0)`; the earlier value is `prev(x)`");
        return Some(error.with_help(help));
    }
    if is_call
        && language == Language::Ctls
        && sources.is_in_first(span)
        && Library::Patterns.entries().any(|entry| entry.name == word)
    {
        let tree = sources.first();
        let start = tree.items().next()?.span().start;
        let line = format!("IMPORT patterns;{}", edits::line_end(tree.text()));
        return Some(
            error
                .with_help("it is in the library `patterns`")
                .with_fix("Import `patterns`", [TextEdit::insert(start, line)]),
        );
    }
    None
}

/// Whether an expression is plainly a number or an enum value, and no formula.
fn is_value(expr: Expr, sources: &Sources, symbols: &Symbols) -> bool {
    match expr.ungrouped().kind() {
        ExprKind::Name(name) | ExprKind::Index { bus: name, .. } => {
            symbols.resolve(name).is_some_and(|symbol| sources.whole().item(symbol.item).declared_type().is_some())
        }
        ExprKind::Binary { op, .. } => op.precedence() > BinaryOp::Equal.precedence(),
        _ => false,
    }
}

/// `x: bool`, `x: int`, `x: n`, or a misspelt enum.
fn unknown_type(error: Diagnostic, name: Name, symbols: &Symbols) -> Diagnostic {
    if matches!(&name.text().to_ascii_lowercase()[..], "bool" | "boolean" | "bit") {
        let colon =
            name.item().tokens().find(|token| token.kind == TokenKind::Colon).map_or(name.span(), |token| token.span);
        let removal = TextEdit::replace(Span::new(colon.start, name.span().end), "");
        return error.with_help("what has no type is Boolean").with_fix("Remove the type", [removal]);
    }
    let enums = symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Enum).map(|symbol| &symbol.name[..]);
    error
        .with_help("a type is a range such as `0..9`, a list such as `{RED, GREEN}`, or the name of an enum")
        .with_suggestion(nearest(name.text(), enums))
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
