//! The weakening whose dual a certificate solves. `docs/solver.md` proves that it is one.
//!
//! The environment challenges one claim at a time, as under [`super::Bound::Challenged`]. But here it first sees the
//! node's claims, so the system cannot withdraw the one that is challenged. That takes a direction for each claim.

use ctlstar_logic::{Formula, Kind, MachineKind, Problem, Quantifier, Role, Signal, Signals, deeper};
use rustc_hash::FxHashMap;

use super::{Builder, Demand, Witnesses, add, equals, merged, with_opening_step};
use crate::translate::game::LtlGame;
use crate::translate::objective::is_limit;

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
    let Witnesses { atomised, demands, .. } = &witnesses;
    let mut builder = Builder { game: LtlGame::plain(problem.clone()), rules: Vec::new(), limits: Vec::new() };
    let claim = |(position, demand): (usize, &Option<Demand>)| match demand {
        Some(Demand::Always) => Formula::constant(true),
        Some(Demand::UnderAssumptions) | None => builder.choice(&format!("claim{position}")),
    };
    let claims: Vec<_> = demands.iter().enumerate().map(claim).collect();
    let over_claims =
        |formula: &Formula| formula.substitute(|f| Some(claims[atomised.position(f.as_atom()?)?].clone()));
    let (mut universal, mut promises) = (vec![over_claims(&atomised.top)], Vec::new());
    for (position, (subformula, claim)) in atomised.subformulas.iter().zip(&claims).enumerate() {
        let body = over_claims(&subformula.body);
        match subformula.quantifier == Quantifier::All {
            true => universal.push(claim.clone().implies(body).globally()),
            false => promises.push(Promise { position, claim: claim.clone(), body }),
        }
    }
    let universal = Formula::and(universal);
    let mut formulas = vec![universal.clone()];
    if !promises.is_empty() {
        builder.challenges(&promises, witnesses.directed(false), problem);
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

/// An `E` that the system may claim.
struct Promise {
    position: usize,
    claim: Formula,
    body: Formula,
}

impl Builder {
    /// `read` are the inputs that anything in the given problem depends on.
    fn challenges(&mut self, promises: &[Promise], read: Vec<Signal>, given: &Problem) {
        // Witnesses can be made to meet only if the other inputs are too few to give each a successor of its own.
        let bits = (promises.len() + 1).next_power_of_two().ilog2() as usize;
        let can_meet = given.signals.inputs().count() < read.len() + bits;
        let directed = if can_meet { given.signals.inputs().collect() } else { read };
        let number: Vec<_> =
            (0..bits).map(|place| add(self.signals(), &format!("challenge{place}"), Role::Input)).collect();
        let goes_on = Formula::and([equals(&number, 0), self.direction("hope", &directed)]);
        for (own, Promise { position, claim, body }) in (1..).zip(promises) {
            let enters = Formula::and([claim.clone(), self.direction(&format!("start{position}"), &directed)]);
            self.challenged(&Formula::and([equals(&number, own), enters.clone()]), &goes_on, body);
            if can_meet {
                let kind = self.game.problem.kind;
                let owed = FirstStep { signals: self.signals(), kind, done: FxHashMap::default() }.of_step(body);
                self.rules.push(enters.implies(owed).globally());
            }
        }
        let limits = merged(std::mem::take(&mut self.limits));
        self.rules.push(Formula::or([(!goes_on).finally().globally(), limits]));
    }

    /// Whether this step's inputs are those that the system has named under this stem.
    fn direction(&mut self, stem: &str, inputs: &[Signal]) -> Formula {
        Formula::and(inputs.iter().map(|&input| {
            let name = format!("{stem}_{}", self.signals().name(input));
            Formula::atom(input).iff(self.choice(&name))
        }))
    }

    /// `G (starts -> X F !goes_on || body)`, with the usual bodies in forms that cost the game no colour each.
    fn challenged(&mut self, starts: &Formula, goes_on: &Formula, body: &Formula) {
        let since_start = |earlier| Formula::or([starts.clone(), Formula::and([earlier, goes_on.clone()])]);
        let open = self.latch("open", false, since_start);
        let split =
            |part: &Formula| if matches!(part.kind(), Kind::Globally(_)) { part.split() } else { vec![part.clone()] };
        for part in body.conjuncts().iter().flat_map(split) {
            let rule = match part.kind() {
                _ if part.is_propositional() => starts.clone().implies(part),
                Kind::Globally(held) if held.is_propositional() => since_start(open.clone()).implies(held.clone()),
                _ if is_limit(&part) => {
                    let when_open = |inner: &Formula| inner.map_children(|body| open.clone().implies(body.clone()));
                    self.limits.push(part.map_children(when_open));
                    continue;
                }
                Kind::Finally(goal) if goal.is_propositional() => {
                    let waits = |waited| Formula::and([since_start(waited), !goal.clone()]);
                    let waited = self.latch("waits", false, waits);
                    Formula::or([!waits(waited), !goes_on.clone()]).finally()
                }
                Kind::True
                | Kind::False
                | Kind::Atom(_)
                | Kind::Not(_)
                | Kind::And(_)
                | Kind::Or(_)
                | Kind::Implies(_)
                | Kind::Iff(_)
                | Kind::Next(_)
                | Kind::Finally(_)
                | Kind::Globally(_)
                | Kind::Until(_)
                | Kind::WeakUntil(_)
                | Kind::Release(_)
                | Kind::All(_)
                | Kind::Exists(_)
                | Kind::Coalition(..) => {
                    starts.clone().implies(Formula::or([(!goes_on.clone()).finally().next(), part]))
                }
            };
            self.rules.push(rule.globally());
        }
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
