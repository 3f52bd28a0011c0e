//! Questions about one step of some gates, for a SAT solver.

use ctlstar_aig::{Aig, Literal, Node};
use rustc_hash::FxHashSet;

/// A question that takes more conflicts stays open.
const CONFLICTS: i32 = 500;

/// It learns each gate when a question first needs it.
pub(super) struct Prover<'a> {
    solver: cadical::Solver,
    known: FxHashSet<usize>,
    /// The gates that count as free inputs.
    is_cut: &'a dyn Fn(usize) -> bool,
}

impl<'a> Prover<'a> {
    pub fn new(is_cut: &'a dyn Fn(usize) -> bool) -> Self {
        let mut solver: cadical::Solver = cadical::Solver::new();
        solver.add_clause([variable(Literal::TRUE)]);
        Self { solver, known: FxHashSet::default(), is_cut }
    }

    /// Whether some values of the leaves make all the literals true. Nothing if that is hard to tell.
    pub fn is_possible(&mut self, aig: &Aig, literals: &[Literal]) -> Option<bool> {
        let mut stack = literals.to_vec();
        while let Some(literal) = stack.pop() {
            if self.known.insert(literal.node())
                && let Node::And(operands) = aig.node(literal)
                && !(self.is_cut)(literal.node())
            {
                let (gate, [left, right]) = (variable(Literal::of_node(literal.node())), operands.map(variable));
                self.solver.add_clause([-gate, left]);
                self.solver.add_clause([-gate, right]);
                self.solver.add_clause([gate, -left, -right]);
                stack.extend(operands);
            }
        }
        ctlstar_budget::spend(self.known.len() as u64 / 8);
        self.solver.set_limit("conflicts", CONFLICTS).expect("CaDiCaL knows this limit");
        self.solver.solve_with(literals.iter().copied().map(variable))
    }

    pub fn is_impossible(&mut self, aig: &Aig, literals: &[Literal]) -> bool {
        self.is_possible(aig, literals) == Some(false)
    }

    /// A literal's value in the step that the last question found.
    pub fn value(&self, literal: Literal) -> bool {
        self.known.contains(&literal.node()) && self.solver.value(variable(literal)) == Some(true)
    }
}

fn variable(literal: Literal) -> i32 {
    (literal.node() as i32 + 1) * if literal.is_negated() { -1 } else { 1 }
}
