//! The weakening whose dual a certificate solves. `docs/solver.md` proves that it is one.
//!
//! The environment challenges one claim at a time, as under [`super::Bound::Challenged`]. But here it first sees the
//! node's claims, so the system cannot withdraw the one that is challenged. That takes a direction for each claim.

use ctlstar_logic::{Formula, Kind, MachineKind, Problem, Role, Signals, deeper};
use rustc_hash::FxHashMap;

use super::builder::{Builder, Promise, equals, with_opening_step};
use super::{Demand, Witnesses};

/// An LTL problem that is realisable if the given one is. Its helper signals follow the given ones. A Mealy machine
/// makes its claims a step early, so it then has a step before the given problem's first.
pub fn certifying_weakening(problem: &Problem) -> Problem {
    stages(problem).pop().expect("there is a last stage")
}

/// The weakening, after the far cheaper part of it that asks for no witness. Both have the same signals.
pub(crate) fn stages(problem: &Problem) -> Vec<Problem> {
    if problem.is_ltl() {
        return vec![problem.clone()];
    }
    // There each claim has a challenge of its own already, and several can run at once.
    if problem.formula.has_coalition() {
        return vec![super::weakening(problem)];
    }
    let witnesses = Witnesses::new(problem);
    let mut builder = Builder::new(problem);
    let claims = witnesses.claims(&mut builder, |position| witnesses.demands[position] == Some(Demand::Always));
    let top = witnesses.with_claims(&witnesses.atomised.top, &claims);
    let universal = Formula::and(std::iter::once(top).chain(witnesses.universal_rules(&claims)));
    let mut formulas = vec![universal.clone()];
    if witnesses.has_witnesses() {
        witnesses.add_challenges(&mut builder, &claims);
        formulas.push(Formula::and(std::iter::once(universal).chain(builder.rules)));
    }
    let mut game = builder.game;
    // A problem cannot say that the system picks a latch's first value.
    let has_opening = !game.chosen.is_empty();
    if has_opening {
        game = with_opening_step(game, &[]);
    }
    formulas.into_iter().map(|formula| game.problem.with_formula(formula.ahead(has_opening.into()))).collect()
}

impl Witnesses<'_> {
    fn add_challenges(&self, builder: &mut Builder, claims: &[Formula]) {
        let (Problem { signals, kind, .. }, read) = (self.problem, self.directed(false));
        let number = builder.number("challenge", self.existential().count() + 1, Role::Input);
        // Witnesses can be made to meet only if the other inputs are too few to give each a successor of its own.
        let can_meet = signals.inputs().count() < read.len() + number.len();
        let directed = if can_meet { signals.inputs().collect() } else { read };
        let goes_on = Formula::and([equals(&number, 0), builder.direction("hope", &directed)]);
        for (position, value) in self.existential().zip(1..) {
            let follows = builder.direction(&format!("start{position}"), &directed);
            let (enters, body) = (Formula::and([claims[position].clone(), follows]), self.body(position, claims));
            let starts = Formula::and([equals(&number, value), enters.clone()]);
            builder
                .require(Promise { starts, goes_on: goes_on.clone(), restarts: false }, &body, |held, _| held.clone());
            if can_meet {
                let owed =
                    FirstStep { signals: builder.signals(), kind: *kind, done: FxHashMap::default() }.of_step(&body);
                builder.rules.push(enters.implies(owed).globally());
            }
        }
        builder.require_limits(goes_on);
    }
}

/// What a path formula implies of its path's beginning. Each result is weaker than its formula.
struct FirstStep<'a> {
    signals: &'a Signals,
    kind: MachineKind,
    /// By a formula, and whether the result is for the node alone.
    done: FxHashMap<(Formula, bool), Formula>,
}

impl FirstStep<'_> {
    /// A condition on the first step, and on what the second node fixes before it sees its inputs.
    fn of_step(&mut self, formula: &Formula) -> Formula {
        self.memoised(formula, false, |this| match formula.kind() {
            _ if formula.is_propositional() => formula.clone(),
            Kind::And(_) | Kind::Or(_) => formula.map_children(|operand| this.of_step(operand)),
            Kind::Next(body) => this.of_node(body).next(),
            Kind::Globally(body) => Formula::and([this.of_step(body), this.of_node(body).next()]),
            Kind::Until([held, goal]) | Kind::WeakUntil([held, goal]) => {
                Formula::or([this.of_step(goal), Formula::and([this.of_step(held), this.of_node(formula).next()])])
            }
            Kind::Release([end, held]) => {
                Formula::and([this.of_step(held), Formula::or([this.of_step(end), this.of_node(held).next()])])
            }
            Kind::Finally(_) => Formula::constant(true),
            Kind::True | Kind::False | Kind::Atom(_) | Kind::Not(_) => formula.clone(),
            Kind::Implies(_) | Kind::Iff(_) | Kind::All(_) | Kind::Exists(_) | Kind::Coalition(..) => {
                Formula::constant(true)
            }
        })
    }

    /// A condition on what the first node fixes before it sees its inputs.
    fn of_node(&mut self, formula: &Formula) -> Formula {
        self.memoised(formula, true, |this| match formula.kind() {
            Kind::True | Kind::False | Kind::Atom(_) | Kind::Not(_) => {
                let is_fixed = formula.is_state_formula(this.signals, this.kind);
                if is_fixed { formula.clone() } else { Formula::constant(true) }
            }
            Kind::And(_) | Kind::Or(_) => formula.map_children(|operand| this.of_node(operand)),
            Kind::Globally(held) | Kind::Release([_, held]) => this.of_node(held),
            Kind::Until([held, goal]) | Kind::WeakUntil([held, goal]) => {
                Formula::or([this.of_node(held), this.of_node(goal)])
            }
            Kind::Next(_) | Kind::Finally(_) => Formula::constant(true),
            Kind::Implies(_) | Kind::Iff(_) | Kind::All(_) | Kind::Exists(_) | Kind::Coalition(..) => {
                Formula::constant(true)
            }
        })
    }

    fn memoised(&mut self, formula: &Formula, of_node: bool, work: impl FnOnce(&mut Self) -> Formula) -> Formula {
        let key = (formula.clone(), of_node);
        if let Some(result) = self.done.get(&key) {
            return result.clone();
        }
        let result = deeper(|| work(self));
        self.done.insert(key, result.clone());
        result
    }
}
