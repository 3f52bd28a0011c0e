//! The type of an expression that is no formula, with the values that it can take.

use ctlstar_logic::Type;
use ctlstar_spec::{ExprType, SymbolKind};
use ctlstar_syntax::{Expr, ExprKind};

use crate::File;
use crate::markup::{Markup, quote};
use crate::source::expr_line;

const SHOWN_NAMES: usize = 12;

/// It covers every call and loop iteration that reaches the expression.
pub(super) fn describe(file: &File, expr: Expr) -> Option<Markup> {
    let is_evident = match expr.kind() {
        ExprKind::Name(name) => name.local().is_none() && !is_computed(file, name.text()),
        kind => matches!(kind, ExprKind::Number(_)),
    };
    if is_evident {
        return None;
    }
    let text = match file.analysis.type_of(expr)? {
        ExprType::Formula => return None,
        ExprType::Set => "a set.".into(),
        ExprType::Constant(kind) | ExprType::Varying(kind) => format!("{}.", values(&kind)),
        ExprType::Array { size, element: Type::Boolean } => format!("a bus of {size}."),
        ExprType::Array { size, element } => format!("an array of {size}, each {}.", values(&element)),
    };
    Some(Markup::default().titled(quote(&expr_line(expr)), text))
}

fn values(kind: &Type) -> String {
    match kind {
        Type::Boolean => "true or false".into(),
        Type::Range { low, high } if low == high => format!("the number {low}"),
        Type::Range { low, high } => format!("a number from {low} to {high}"),
        Type::Enum(names) => {
            let mut shown: Vec<_> = names.values.iter().take(SHOWN_NAMES).map(|name| quote(name)).collect();
            shown.extend((names.values.len() > SHOWN_NAMES).then(|| "more".into()));
            match shown.pop().unwrap_or_default() {
                only if shown.is_empty() => format!("the value {only}"),
                last => format!("one of {} and {last}", shown.join(", ")),
            }
        }
    }
}

/// Whether it is a definition whose declaration shows neither its type nor its value.
fn is_computed(file: &File, name: &str) -> bool {
    let symbol = file.analysis.symbols().find(name);
    symbol.is_some_and(|symbol| symbol.kind == SymbolKind::Definition && symbol.number.is_none())
}
