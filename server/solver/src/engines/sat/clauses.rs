//! The SAT solver, with named literals, shared gates and the thread's budget.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_budget::Budget;
use ctlstar_logic::Signal;
use rustc_hash::FxHashMap;

/// Budget steps for adding a clause.
pub(super) const CLAUSE_STEPS: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Lit(i32);

impl Lit {
    pub const TRUE: Self = Self(1);
    pub const FALSE: Self = Self(-1);

    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }
}

impl std::ops::Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

struct Watch {
    budget: Budget,
    conflicts: u64,
}

impl cadical::Callbacks for Watch {
    fn terminate(&mut self) -> bool {
        self.budget.expired().is_some()
    }

    fn max_length(&self) -> i32 {
        i32::MAX
    }

    fn learn(&mut self, _clause: &[i32]) {
        self.conflicts += 1;
    }
}

pub(super) struct Clauses {
    solver: cadical::Solver<Watch>,
    variables: i32,
    count: u64,
    gates: FxHashMap<[Lit; 3], Lit>,
}

impl Clauses {
    pub fn new() -> Self {
        let mut solver = cadical::Solver::new();
        solver.add_clause([Lit::TRUE.0]);
        Self { solver, variables: 1, count: 0, gates: FxHashMap::default() }
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// A literal that the solver first tries as false.
    pub fn fresh(&mut self) -> Lit {
        self.variables += 1;
        Lit(-self.variables)
    }

    pub fn several(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.fresh()).collect()
    }

    pub fn add(&mut self, clause: &[Lit]) {
        if !clause.contains(&Lit::TRUE) {
            ctlstar_budget::spend(CLAUSE_STEPS);
            self.count += 1;
            self.solver.add_clause(clause.iter().filter(|&&lit| lit != Lit::FALSE).map(|lit| lit.0));
        }
    }

    pub fn exactly_one(&mut self, choices: &[Lit]) {
        self.add(choices);
        for (position, &one) in choices.iter().enumerate().filter(|&(_, &one)| one != Lit::FALSE) {
            choices[..position].iter().for_each(|&other| self.add(&[!one, !other]));
        }
    }

    pub fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        match (condition, then, otherwise) {
            (Lit::TRUE, ..) => return then,
            (Lit::FALSE, ..) => return otherwise,
            (_, Lit::TRUE, Lit::FALSE) => return condition,
            (_, Lit::FALSE, Lit::TRUE) => return !condition,
            _ if then == otherwise => return then,
            _ => {}
        }
        if let Some(&gate) = self.gates.get(&[condition, then, otherwise]) {
            return gate;
        }
        let gate = self.fresh();
        for (gate, then, otherwise) in [(gate, then, otherwise), (!gate, !then, !otherwise)] {
            // Where one case is constant, the other's clause holds without the condition.
            let unless = |other_case, literal| if other_case == Lit::TRUE { Lit::FALSE } else { literal };
            self.add(&[unless(otherwise, !condition), !then, gate]);
            self.add(&[unless(then, condition), !otherwise, gate]);
        }
        self.gates.insert([condition, then, otherwise], gate);
        gate
    }

    pub fn and(&mut self, one: Lit, other: Lit) -> Lit {
        self.ite(one, other, Lit::FALSE)
    }

    /// The value of a function when each signal is the literal at its index.
    pub fn function(&mut self, function: Bdd, bdds: &Bdds, letter: &[Lit], done: &mut FxHashMap<Bdd, Lit>) -> Lit {
        let Some(branch) = bdds.branch(function) else { return Lit::constant(function == Bdd::TRUE) };
        if let Some(&lit) = done.get(&function) {
            return lit;
        }
        ctlstar_budget::tick();
        let lit = match letter[branch.signal.index()] {
            Lit::TRUE => self.function(branch.high, bdds, letter, done),
            Lit::FALSE => self.function(branch.low, bdds, letter, done),
            condition => {
                let [then, otherwise] = [branch.high, branch.low].map(|case| self.function(case, bdds, letter, done));
                self.ite(condition, then, otherwise)
            }
        };
        done.insert(function, lit);
        lit
    }

    /// Gives nothing once it has spent about `steps` of the budget.
    pub fn solve(&mut self, steps: u64) -> Option<bool> {
        // A conflict takes longer among more clauses. The model is rough, but the same in every run.
        let conflict_steps = 300 + 4 * self.count.isqrt();
        let conflicts = (steps / conflict_steps).clamp(1, i32::MAX as u64);
        self.solver.set_limit("conflicts", conflicts as i32).expect("CaDiCaL knows this limit");
        self.solver.set_callbacks(Some(Watch { budget: Budget::inherited(), conflicts: 0 }));
        let answer = self.solver.solve();
        let conflicts = self.solver.get_callbacks().map_or(0, |watch| watch.conflicts);
        ctlstar_budget::spend(conflicts * conflict_steps + self.count / 2);
        ctlstar_budget::check();
        answer
    }

    /// The value in the last solution.
    pub fn value(&self, lit: Lit) -> bool {
        (self.solver.value(lit.0.abs()) == Some(true)) == (lit.0 > 0)
    }

    /// The signals whose literal is true in the last solution.
    pub fn true_signals<'a>(&'a self, letter: &'a [Lit]) -> impl Iterator<Item = Signal> + 'a {
        (0..).zip(letter).filter(|&(_, &lit)| self.value(lit)).map(|(index, _)| Signal(index))
    }
}
