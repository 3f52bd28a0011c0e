//! The type of an expression that is no formula, with the values that it can take.

use ctlstar_logic::Type;
use ctlstar_spec::{ExprType, Resolution, SymbolKind};
use ctlstar_syntax::{Expr, ExprKind, Name};

use crate::File;
use crate::markup::{Markup, count, quote};
use crate::source::expr_line;

const SHOWN_NAMES: usize = 12;

/// It covers every call and loop iteration that reaches the expression.
pub(super) fn describe(file: &File, expr: Expr) -> Option<Markup> {
    let is_evident = match expr.kind() {
        ExprKind::Name(name) | ExprKind::Member { name, arguments: None, .. } => {
            name.local().is_none() && !is_computed(file, name)
        }
        kind => matches!(kind, ExprKind::Number(_)),
    };
    if is_evident {
        return None;
    }
    let text = match file.analysis.type_of(expr)? {
        ExprType::Constant(Type::Range { low, .. }) if matches!(expr.kind(), ExprKind::Duration(_)) => {
            format!("{} of {}.", count(low as usize, "step"), file.analysis.specification().signals.time_of(1)?)
        }
        ExprType::Instance(module) => {
            format!("an instance of {}.", quote(file.whole().item(module).module_header()?.name.text()))
        }
        ExprType::Nested { size } => format!("an array of {size}."),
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
fn is_computed(file: &File, name: Name) -> bool {
    let Some(Resolution::Symbol(symbol)) = file.analysis.resolve(name) else { return false };
    matches!(symbol.kind, SymbolKind::Definition | SymbolKind::Argument) && symbol.number.is_none()
}
