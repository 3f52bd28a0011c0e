//! Inlining one use of a definition.

use ctlstar_logic::Dialect;
use ctlstar_spec::{Resolution, SymbolKind};
use ctlstar_syntax::{Definition, Expr, ExprKind, ItemKind, Language, LocalKind, Name, Span, TextEdit};

use super::substitute::Fragment;
use super::{Refactoring, RefactoringKind, for_present_parameters, fresh_name};
use crate::File;
use crate::markup::quote;

/// The largest expansion that is written out, in nodes.
const LARGEST: u64 = 500;

pub(super) fn inline(file: &File, selection: Span) -> Option<Refactoring> {
    let tree = file.tree();
    let name = tree.name_at(selection.start)?;
    let Resolution::Symbol(symbol) = file.analysis.resolve(name)? else { return None };
    let ItemKind::Definition(definition) = file.whole().item(symbol.item).kind() else { return None };
    let call = tree.exprs_around(name.span()).pop().filter(|call| call.span().contains(selection))?;
    if symbol.kind != SymbolKind::Definition || definition.item().is_broken() {
        return None;
    }
    let is_hidden = |used: Name| {
        call.item()
            .locals()
            .any(|local| local.declaration().text() == used.text() && local.scope().contains(call.span()))
    };
    if definition.item().free_names().any(is_hidden) {
        return None;
    }
    let (body, proviso) = match definition.cases().next().filter(|case| case.guard.is_none()) {
        Some(case) => (with_arguments(file, definition, case.value, call)?, String::new()),
        None => (expanded(file, call)?, for_present_parameters(file)?),
    };
    let edits = vec![TextEdit::replace(call.span(), body.at(tree, call))];
    Some(Refactoring { title: format!("Inline {}{proviso}", quote(name.text())), kind: RefactoringKind::Inline, edits })
}

/// The body's loop variables get other names where they would capture one in the call.
fn with_arguments(file: &File, definition: Definition, body: Expr, call: Expr) -> Option<Fragment> {
    let tree = file.whole();
    let arguments: Vec<_> = match call.kind() {
        ExprKind::Call { arguments, .. } => arguments.collect(),
        ExprKind::Name(_) => Vec::new(),
        _ => return None,
    };
    if arguments.len() != definition.arguments().len() {
        return None;
    }
    let in_call = |text: &str| call.item().names().any(|name| call.span().contains(name.span()) && name.text() == text);
    let in_body = |text: &str| definition.item().names().any(|name| name.text() == text);
    Some(Fragment::of(tree, body.ungrouped(), |name| match name.local()?.kind() {
        LocalKind::Argument => {
            let position = definition.arguments().position(|argument| argument.text() == name.text())?;
            Some(Fragment::of(tree, arguments[position].ungrouped(), |_| None))
        }
        _ if in_call(name.text()) => Some(Fragment::atom(fresh_name(name.text(), |new| in_call(new) || in_body(new)))),
        _ => None,
    }))
}

/// For a definition with guards, which has several bodies: the formula that the call expands to, if that is always the same.
fn expanded(file: &File, call: Expr) -> Option<Fragment> {
    let [expansion] = &file.analysis.expansions(call)[..] else { return None };
    let formula = Some(&expansion.formula).filter(|formula| formula.size() <= LARGEST)?;
    let mut text = formula.print(&file.analysis.specification().signals, Dialect::Ctls).to_string();
    if file.tree().language() == Language::Tlsf {
        text = super::insert::spaced_operators(&text);
    }
    Some(Fragment {
        text,
        precedence: if formula.children().len() > 1 { 0 } else { ctlstar_syntax::UnaryOp::Not.precedence() },
    })
}
