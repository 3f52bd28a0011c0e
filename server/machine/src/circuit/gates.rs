//! Gates for formulas and for decision diagrams, one operator or decision at a time.

use ctlstar_aig::{Aig, Literal};
use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, Kind, Signal, deeper};
use rustc_hash::FxHashMap;

/// The gates of a formula's Boolean operators, with `atom` for each outermost operand of another kind.
/// `done` may be reused across calls with the same `atom`.
pub fn formula_gates(
    aig: &mut Aig,
    formula: &Formula,
    done: &mut FxHashMap<Formula, Literal>,
    atom: &mut dyn FnMut(&mut Aig, &Formula) -> Literal,
) -> Literal {
    if let Some(&literal) = done.get(formula) {
        return literal;
    }
    let mut operands = |aig: &mut Aig| -> Vec<Literal> {
        formula.children().iter().map(|operand| deeper(|| formula_gates(aig, operand, done, atom))).collect()
    };
    let literal = match formula.kind() {
        Kind::True | Kind::And(_) => {
            let operands = operands(aig);
            aig.and_all(operands)
        }
        Kind::False | Kind::Or(_) => {
            let operands = operands(aig);
            aig.or_all(operands)
        }
        Kind::Not(_) => !operands(aig)[0],
        Kind::Implies(_) => {
            let operands = operands(aig);
            aig.implies(operands[0], operands[1])
        }
        Kind::Iff(_) => {
            let operands = operands(aig);
            aig.iff(operands[0], operands[1])
        }
        Kind::Atom(_)
        | Kind::Next(_)
        | Kind::Finally(_)
        | Kind::Globally(_)
        | Kind::Until(_)
        | Kind::WeakUntil(_)
        | Kind::Release(_)
        | Kind::All(_)
        | Kind::Exists(_)
        | Kind::Coalition(..) => atom(aig, formula),
    };
    done.insert(formula.clone(), literal);
    literal
}

/// A multiplexer for each decision of a diagram. `done` may be reused across calls with the same `leaf`.
pub fn diagram_gates(
    aig: &mut Aig,
    bdds: &Bdds,
    function: Bdd,
    done: &mut FxHashMap<Bdd, Literal>,
    leaf: &mut dyn FnMut(&mut Aig, Signal) -> Literal,
) -> Literal {
    let Some(branch) = bdds.branch(function) else { return Literal::constant(function == Bdd::TRUE) };
    if let Some(&literal) = done.get(&function) {
        return literal;
    }
    let [high, low] = [branch.high, branch.low].map(|side| deeper(|| diagram_gates(aig, bdds, side, done, leaf)));
    let condition = leaf(aig, branch.signal);
    let literal = aig.ite(condition, high, low);
    done.insert(function, literal);
    literal
}

/// By the node of each of some functions, what is to stand for that node if the function becomes its partner.
pub(crate) fn partners(functions: &[Literal], others: &[Literal]) -> FxHashMap<usize, Literal> {
    functions.iter().zip(others).map(|(own, other)| (own.node(), other.negated_if(own.is_negated()))).collect()
}
