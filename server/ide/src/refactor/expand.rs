//! Writing out a big `&&` or `||`, one operand for each value of its variables.

use ctlstar_spec::Step;
use ctlstar_syntax::{BigOp, BinaryOp, Expr, ExprKind, Name, Span, TextEdit};

use super::substitute::Fragment;
use super::{Refactoring, RefactoringKind, for_present_parameters, insert};
use crate::File;

const MOST_OPERANDS: usize = 256;
/// A longer result gets one line for each operand.
const LONGEST_LINE: usize = 80;

pub(super) fn expand(file: &File, selection: Span) -> Option<Refactoring> {
    let tree = file.tree();
    let big = tree.exprs_around(selection).into_iter().rfind(|expr| matches!(expr.kind(), ExprKind::Big { .. }))?;
    let ExprKind::Big { op, binders, body } = big.kind() else { return None };
    let (op, symbol, neutral) = match op {
        BigOp::And => (BinaryOp::And, "&&", "true"),
        BigOp::Or => (BinaryOp::Or, "||", "false"),
        _ => return None,
    };
    // An operator that no property uses has no values for its variables, and its expansion could not be checked.
    file.analysis.expansions(big).first()?;
    let range = binders.clone().map(Expr::span).reduce(Span::join)?;
    let variables: Vec<_> = binders.map(|binder| Some(binder.as_binder()?.variable.span())).collect::<Option<_>>()?;
    let is_own = |name: Name| name.local().is_some_and(|local| variables.contains(&local.declaration().span()));
    let is_fixed = big.item().names().filter(|name| range.contains(name.span())).all(is_own);
    let proviso = if is_fixed { String::new() } else { for_present_parameters(file)? };
    let iterations = iterations(file, body, &variables)?;
    let operand = |values: &Vec<String>| {
        let value = |name: Name| {
            let declaration = name.local()?.declaration().span();
            Some(Fragment::atom(&values[variables.iter().position(|&variable| variable == declaration)?]))
        };
        Fragment::of(tree, body.ungrouped(), value)
    };
    let operands: Vec<_> = iterations.iter().map(operand).collect();
    let result = match &operands[..] {
        [] => Fragment::atom(neutral),
        [only] => only.clone(),
        _ => {
            let texts: Vec<_> = operands.iter().map(|operand| operand.under(op.precedence())).collect();
            let is_long = texts.iter().map(String::len).sum::<usize>() > LONGEST_LINE;
            let gap = if is_long { insert::deeper_line(tree.text(), big.span().start) } else { " ".into() };
            Fragment { text: texts.join(&format!("{gap}{symbol} ")), precedence: op.precedence() }
        }
    };
    let edits = vec![TextEdit::replace(big.span(), result.at(tree, big))];
    Some(Refactoring { title: format!("Expand the big `{symbol}`{proviso}"), kind: RefactoringKind::Rewrite, edits })
}

/// The values of the variables in each distinct iteration.
fn iterations(file: &File, body: Expr, variables: &[Span]) -> Option<Vec<Vec<String>>> {
    let mut iterations = Vec::new();
    for expansion in file.analysis.expansions(body) {
        let value = |variable: &Span| {
            expansion.trail.iter().rev().find_map(|step| match step {
                Step::Loop { value, span, .. } if span == variable => Some(value.clone()),
                _ => None,
            })
        };
        let values: Vec<_> = variables.iter().map(value).collect::<Option<_>>()?;
        if !iterations.contains(&values) {
            iterations.push(values);
        }
    }
    (iterations.len() <= MOST_OPERANDS).then_some(iterations)
}
