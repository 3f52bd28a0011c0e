//! What is under the pointer: a name, a word of the language, or a subformula with its LTL and its sizes.

mod generated;
mod ltl;
pub(crate) mod names;
mod scope;
mod table;
#[cfg(test)]
mod tests;
mod value;

use ctlstar_spec::{Resolution, SymbolKind};
use ctlstar_syntax::{BinaryOp, Expr, ExprKind, ItemKind, NameRole, SectionKind, Span, TokenKind, UnaryOp};

use crate::markup::{Markup, quote};
use crate::reading::reading;
use crate::source::{builtin, expr_line};
use crate::{File, source, vocabulary};

#[derive(Clone, Debug)]
pub struct Hover {
    pub span: Span,
    pub markup: Markup,
}

pub fn hover(file: &File, offset: usize) -> Option<Hover> {
    let tree = file.tree();
    let token = tree.token_at(offset);
    if token.is_some_and(|token| token.kind.is_comment()) {
        return None;
    }
    if let (Some(token), ItemKind::Import(_)) = (token, tree.item_at(offset).kind()) {
        return Some(Hover { span: token.span, markup: vocabulary::describe(TokenKind::Import)? });
    }
    if let Some(token) = token.filter(|token| token.kind == TokenKind::Name) {
        if tree.item_at(offset).section() == Some(SectionKind::Info) {
            return Some(Hover { span: token.span, markup: vocabulary::describe_field(token.text)? });
        }
        return on_name(file, offset);
    }
    let expr = tree.exprs_around(Span::at(offset)).pop();
    let word = match expr.map(Expr::kind) {
        // `X[!]` is four tokens.
        Some(ExprKind::Unary { op: op @ UnaryOp::StrongNext, .. }) => vocabulary::describe(TokenKind::Unary(op)),
        Some(ExprKind::Bounded { op, strong: true, .. }) => vocabulary::describe(TokenKind::Unary(op)),
        _ => token.and_then(|token| vocabulary::describe(token.kind)),
    };
    match expr.and_then(|expr| Some((expr, subformula(file, expr)?))) {
        Some((expr, markup)) => Some(Hover { span: expr.span(), markup: markup.then(word.unwrap_or_default()) }),
        None => Some(Hover { span: token?.span, markup: word? }),
    }
}

fn on_name(file: &File, offset: usize) -> Option<Hover> {
    let name = file.tree().name_at(offset)?;
    let resolution = source::resolve(file, name);
    let about = match resolution {
        Some(resolution) => names::describe(file, resolution),
        None => names::describe_builtin(builtin(file, name)?),
    };
    let expr = match resolution {
        Some(Resolution::Label(_)) => name.item().roots().pop(),
        Some(Resolution::Symbol(symbol)) if matches!(symbol.kind, SymbolKind::Module | SymbolKind::Instance) => None,
        _ => {
            let is_its = |expr: &Expr| expr.span().start == name.span().start || name.role() == NameRole::Member;
            file.tree().exprs_around(name.span()).pop().filter(is_its)
        }
    };
    let as_formula = expr.and_then(|expr| subformula(file, expr));
    Some(Hover { span: name.span(), markup: about.then(as_formula.unwrap_or_default()) })
}

/// A formula, or a value with its type. It is `None` for a set.
fn subformula(file: &File, expr: Expr) -> Option<Markup> {
    let expr = expr.ungrouped();
    let expansions = file.analysis.expansions(expr);
    let signals = &file.analysis.specification().signals;
    let read =
        |markup: Markup| markup.titled(quote(&expr_line(expr)), format!("{}.", reading(expr, signals.is_finite())));
    if expansions.is_empty() {
        if let Some(value) = value::describe(file, expr) {
            return Some(value);
        }
        if expr.item().section() == Some(SectionKind::Scenario) {
            return is_surely_a_formula(expr).then(|| read(Markup::default()));
        }
        let why = "It has no LTL and no sizes, since no property without errors uses it.";
        return is_surely_a_formula(expr).then(|| read(Markup::default()).prose(why));
    }
    // That `g` means "`g` holds" goes without saying.
    let is_atom = matches!(
        expr.kind(),
        ExprKind::Name(_)
            | ExprKind::Index { .. }
            | ExprKind::Element { .. }
            | ExprKind::Member { .. }
            | ExprKind::Call { .. }
    );
    let markup = if is_atom { Markup::default() } else { read(Markup::default()) };
    if expr.item().section() == Some(SectionKind::Registers) {
        return Some(markup);
    }
    if signals.is_finite() {
        return Some(markup.then(generated::in_ltlf(signals, &expansions)));
    }
    let scope = scope::Scope::new(file, &expansions);
    let instances = generated::Instance::all(&scope, expr, &expansions);
    Some(markup.then(generated::describe(&scope, &instances)).then(table::describe(&scope, &instances)))
}

fn is_surely_a_formula(expr: Expr) -> bool {
    match expr.kind() {
        ExprKind::Unary { op, .. } => op.is_temporal() || op.is_past() || op.is_quantifier(),
        ExprKind::Binary { op, .. } => {
            op.is_temporal() || op.is_past() || matches!(op, BinaryOp::Implies | BinaryOp::Equivalent)
        }
        ExprKind::Bounded { .. }
        | ExprKind::BoundedBinary { .. }
        | ExprKind::Chain { .. }
        | ExprKind::Coalition { .. } => true,
        _ => false,
    }
}
