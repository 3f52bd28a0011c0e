//! Questions to a SAT solver about the gates of a graph that may grow between them.

use ctlstar_aig::{Aig, Literal, Node};
use ctlstar_budget::spend;
use rustc_hash::FxHashSet;

/// The solver stops after so many conflicts for a look at the budget.
const CONFLICTS_PER_TURN: i32 = 1000;
/// An easy question takes no more.
const FEW_CONFLICTS: i32 = 500;
const STEPS_PER_CONFLICT: u64 = 300;
const STEPS_PER_QUESTION: u64 = 200;

/// It learns a gate when a clause or a question first reads it. All calls must be about one graph.
pub struct GateSolver {
    solver: cadical::Solver<Conflicts>,
    /// The variable of each node, or 0 for one that the solver does not know.
    variables: Vec<i32>,
    count: i32,
    /// The gates that count as free inputs.
    cut: FxHashSet<usize>,
}

struct Conflicts(u64);

impl cadical::Callbacks for Conflicts {
    fn max_length(&self) -> i32 {
        i32::MAX
    }

    fn learn(&mut self, _clause: &[i32]) {
        self.0 += 1;
    }
}

impl Default for GateSolver {
    fn default() -> Self {
        let mut solver = cadical::Solver::new();
        solver.set_callbacks(Some(Conflicts(0)));
        solver.add_clause([-1]);
        Self { solver, variables: vec![1], count: 1, cut: FxHashSet::default() }
    }
}

impl GateSolver {
    /// It knows nothing of what is below these nodes.
    pub fn above(cut: FxHashSet<usize>) -> Self {
        Self { cut, ..Self::default() }
    }

    /// From now on, one of the literals holds.
    pub fn add(&mut self, aig: &Aig, clause: &[Literal]) {
        let clause = self.loaded(aig, clause);
        self.solver.add_clause(clause);
    }

    /// Whether all the literals can hold at once.
    pub fn is_possible(&mut self, aig: &Aig, literals: &[Literal]) -> bool {
        loop {
            if let Some(answer) = self.answer(aig, literals, CONFLICTS_PER_TURN) {
                return answer;
            }
        }
    }

    /// As [`Self::is_possible`]. Nothing if that is hard to tell.
    pub fn easy_answer(&mut self, aig: &Aig, literals: &[Literal]) -> Option<bool> {
        self.answer(aig, literals, FEW_CONFLICTS)
    }

    /// Whether it is easy to show that the literals cannot all hold at once.
    pub fn refutes(&mut self, aig: &Aig, literals: &[Literal]) -> bool {
        self.easy_answer(aig, literals) == Some(false)
    }

    fn answer(&mut self, aig: &Aig, literals: &[Literal], most_conflicts: i32) -> Option<bool> {
        if literals.contains(&Literal::FALSE) {
            return Some(false);
        }
        let assumptions = self.loaded(aig, literals);
        self.solver.set_limit("conflicts", most_conflicts).expect("CaDiCaL knows this limit");
        let answer = self.solver.solve_with(assumptions);
        let conflicts = self.solver.get_callbacks().map_or(0, |own| std::mem::take(&mut own.0));
        let assigned = if answer == Some(false) { self.count / 8 } else { 2 * self.count };
        spend(STEPS_PER_QUESTION + STEPS_PER_CONFLICT * conflicts + assigned as u64);
        answer
    }

    /// In the solution that [`Self::is_possible`] has just found. Nothing for a node that nothing has read.
    pub fn value(&self, literal: Literal) -> Option<bool> {
        let variable = self.variable(literal);
        (variable != 0 && variable.abs() <= self.solver.max_variable()).then(|| self.solver.value(variable))?
    }

    fn variable(&self, literal: Literal) -> i32 {
        let variable = self.variables.get(literal.node()).copied().unwrap_or(0);
        if literal.is_negated() { -variable } else { variable }
    }

    fn loaded(&mut self, aig: &Aig, literals: &[Literal]) -> Vec<i32> {
        self.variables.resize(aig.nodes().len(), 0);
        let (mut waiting, mut gates) = (literals.to_vec(), Vec::new());
        while let Some(literal) = waiting.pop() {
            if self.variables[literal.node()] == 0 {
                self.count += 1;
                self.variables[literal.node()] = self.count;
                if let Node::And(operands) = aig.node(literal)
                    && !self.cut.contains(&literal.node())
                {
                    gates.push((self.count, operands));
                    waiting.extend(operands);
                }
            }
        }
        spend(20 * gates.len() as u64);
        for (gate, operands) in gates {
            let [left, right] = operands.map(|operand| self.variable(operand));
            self.solver.add_clause([-gate, left]);
            self.solver.add_clause([-gate, right]);
            self.solver.add_clause([gate, -left, -right]);
        }
        literals.iter().map(|&literal| self.variable(literal)).collect()
    }
}
