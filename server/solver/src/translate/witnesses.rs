//! LTL games that bound a CTL* problem from both sides. In each, the system *claims* quantified subformulas, and names
//! the *direction* that it hopes for: a value for each input. An `E` must hold on the path that follows the directions.
//!
//! With a coalition among the subformulas, each has a direction and a challenge of its own.
//!
//! `docs/solver.md` has the argument for what each game proves.

mod builder;
pub(crate) mod certifying;

use ctlstar_logic::{Atomised, Formula, Kind, Problem, Quantifier, Signal};
use rustc_hash::FxHashSet;

use self::builder::{Builder, Promise, equals, now_and_next, with_opening_step};
use super::game::LtlGame;
use super::objective::is_limit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    /// Each `E` is taken to be true. A loss is a proof.
    Universal,
    /// All witnesses follow one direction. A win is a proof.
    OneDirection,
    /// The same, but the claim of each `AG E φ` among the guarantees is *standing*: it is made at every node until an
    /// assumption is broken. A win is only a candidate.
    Standing,
    /// Each `E` waits for its turn, and a step off the direction passes the turn on. A win is only a candidate.
    InTurn,
    /// The environment challenges one claim at a time, and a challenge ends the one before. A loss is a proof.
    Challenged,
}

impl Bound {
    pub fn name(self) -> &'static str {
        match self {
            Self::Universal => "without E",
            Self::OneDirection => "one direction",
            Self::Standing => "standing claims",
            Self::InTurn => "witnesses in turn",
            Self::Challenged => "one challenge at a time",
        }
    }
}

/// Where the top-level formula asks for a claim at every node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Demand {
    UnderAssumptions,
    Always,
}

/// An LTL problem that is realisable if the given one is: the game in which the environment challenges one claim at a
/// time. Its helper signals follow the given ones. With an `E`, or with a Mealy machine's claims, its first step comes
/// before the given problem's, and only chooses the first challenge and claims.
pub fn weakening(problem: &Problem) -> Problem {
    if problem.is_ltl() {
        return problem.clone();
    }
    let witnesses = Witnesses::new(problem);
    let game = witnesses.game(if witnesses.has_witnesses() { Bound::Challenged } else { Bound::Universal });
    // A problem cannot say that the system picks a latch's first value.
    if game.chosen.is_empty() { game.problem } else { with_opening_step(game, &[]).problem }
}

/// Each input that a witness depends on, with the output of [`weakening`] by which the system names the value that it
/// hopes for. The other helpers among the outputs are claims.
pub fn weakening_hopes(problem: &Problem) -> Vec<(Signal, Signal)> {
    let LtlGame { problem, copies, .. } = Witnesses::new(problem).game(Bound::Challenged);
    let output = |hope| problem.signals.latch(hope).and_then(|held| held.next.as_atom()).unwrap_or(hope);
    copies.into_iter().map(|(input, hope)| (input, output(hope))).collect()
}

pub(crate) struct Witnesses<'a> {
    problem: &'a Problem,
    atomised: Atomised,
    /// By subformula.
    demands: Vec<Option<Demand>>,
}

impl<'a> Witnesses<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let atomised = Atomised::new(&problem.formula, &problem.signals);
        let mut demands = vec![None; atomised.subformulas.len()];
        let (mut seen, mut stack) = (FxHashSet::default(), vec![(&atomised.top, false, Demand::Always)]);
        while let Some(visit @ (formula, always, demand)) = stack.pop() {
            ctlstar_budget::tick();
            let operands = formula.children().iter();
            match formula.kind() {
                _ if !seen.insert(visit) => {}
                Kind::And(_) => stack.extend(operands.map(|operand| (operand, always, demand))),
                Kind::Globally(body) => stack.push((body, true, demand)),
                Kind::Or(_) | Kind::Implies(_) if !always => {
                    stack.extend(operands.map(|operand| (operand, false, Demand::UnderAssumptions)));
                }
                Kind::Atom(signal) if always => {
                    let claimed = atomised.position(*signal).into_iter();
                    claimed.for_each(|position| demands[position] = demands[position].max(Some(demand)));
                }
                Kind::True
                | Kind::False
                | Kind::Atom(_)
                | Kind::Not(_)
                | Kind::Or(_)
                | Kind::Implies(_)
                | Kind::Iff(_)
                | Kind::Next(_)
                | Kind::Finally(_)
                | Kind::Until(_)
                | Kind::WeakUntil(_)
                | Kind::Release(_)
                | Kind::All(_)
                | Kind::Exists(_)
                | Kind::Coalition(..) => {}
            }
        }
        Self { problem, atomised, demands }
    }

    fn existential(&self) -> impl Iterator<Item = usize> {
        (0..self.demands.len()).filter(|&own| self.atomised.subformulas[own].quantifier.has_witness())
    }

    pub fn has_witnesses(&self) -> bool {
        self.existential().next().is_some()
    }

    fn has_coalition(&self) -> bool {
        self.atomised.subformulas.iter().any(|subformula| subformula.quantifier == Quantifier::Coalition)
    }

    fn has_assumed_claims(&self) -> bool {
        self.existential().any(|position| self.demands[position] == Some(Demand::UnderAssumptions))
    }

    /// Whether a game can add anything to the others.
    pub fn suits(&self, bound: Bound) -> bool {
        let can_wait = |part: &Formula| is_limit(part) || matches!(part.kind(), Kind::Finally(_) | Kind::Globally(_));
        match bound {
            Bound::Universal | Bound::OneDirection | Bound::Challenged => true,
            Bound::Standing => self.has_assumed_claims(),
            Bound::InTurn => {
                let mut parts = self.existential().flat_map(|own| self.atomised.subformulas[own].body.conjuncts());
                self.existential().count() > 1 && !self.has_coalition() && parts.all(can_wait)
            }
        }
    }

    pub fn game(&self, bound: Bound) -> LtlGame {
        let mut builder = Builder::new(self.problem);
        let is_waived = matches!(bound, Bound::Standing | Bound::InTurn) && self.has_assumed_claims();
        // This latch is always true. Unlike the constant it keeps a standing claim among the guarantees, so that only a
        // broken assumption releases the system from that claim.
        let standing = builder.latch("standing", true, |_| Formula::constant(true));
        let claims = self.claims(&mut builder, |position| self.is_standing(position, bound));
        let in_top =
            |claim: &Formula| if is_waived && claim.as_constant().is_some() { &standing } else { claim }.clone();
        let top = self.with_claims(&self.atomised.top, &claims.iter().map(in_top).collect::<Vec<_>>());
        builder.rules.extend(self.universal_rules(&claims));

        let first_of_witnesses = builder.signals().len() as u32;
        let challenges = match bound {
            Bound::Universal => Vec::new(),
            _ if self.has_coalition() => self.add_own_directions(&mut builder, &claims, bound),
            _ => self.add_shared_direction(&mut builder, &claims, bound),
        };
        let mut game = LtlGame { name: bound.name().into(), is_given: false, ..builder.game };
        game.problem.formula = Formula::and(std::iter::once(top).chain(builder.rules));
        if is_waived {
            game.waived = (first_of_witnesses..game.problem.signals.len() as u32).map(Signal).collect();
        }
        if bound == Bound::Challenged { with_opening_step(game, &challenges) } else { game }
    }

    /// Whether the game takes a subformula to be claimed at every node, so that the system has no choice.
    fn is_standing(&self, position: usize, bound: Bound) -> bool {
        let (demand, quantifier) = (self.demands[position], self.atomised.subformulas[position].quantifier);
        let is_taken = match bound {
            Bound::Universal | Bound::InTurn => true,
            Bound::Standing => demand.is_some(),
            Bound::OneDirection | Bound::Challenged => false,
        };
        demand == Some(Demand::Always) || quantifier.has_witness() && is_taken
    }

    /// For each subformula: true if its claim is standing, or else a new bit with which the system claims it.
    fn claims(&self, builder: &mut Builder, is_standing: impl Fn(usize) -> bool) -> Vec<Formula> {
        let claim =
            |own| if is_standing(own) { Formula::constant(true) } else { builder.choice(&format!("claim{own}")) };
        (0..self.demands.len()).map(claim).collect()
    }

    /// A formula with the claims in the places of the quantified subformulas.
    fn with_claims(&self, formula: &Formula, claims: &[Formula]) -> Formula {
        formula.substitute(|f| Some(claims[self.atomised.position(f.as_atom()?)?].clone()))
    }

    fn body(&self, position: usize, claims: &[Formula]) -> Formula {
        self.with_claims(&self.atomised.subformulas[position].body, claims)
    }

    /// `G (claim -> φ)` for each `A φ`.
    fn universal_rules(&self, claims: &[Formula]) -> impl Iterator<Item = Formula> {
        let universal = (0..claims.len()).filter(|&own| self.atomised.subformulas[own].quantifier == Quantifier::All);
        universal.map(|own| claims[own].clone().implies(self.body(own, claims)).globally())
    }

    /// One direction for all witnesses. Gives the bits that say whose turn it is, or who is challenged.
    fn add_shared_direction(&self, builder: &mut Builder, claims: &[Formula], bound: Bound) -> Vec<Signal> {
        let mut follows = builder.direction("hope", &self.directed(bound == Bound::InTurn));
        let (count, is_challenged) = (self.existential().count(), bound == Bound::Challenged);
        let number = match bound {
            Bound::InTurn => builder.turn(count, &follows),
            Bound::Challenged => builder.challenge(count + 1, &mut follows),
            Bound::Universal | Bound::OneDirection | Bound::Standing => Vec::new(),
        };
        for (position, value) in self.existential().zip(usize::from(is_challenged)..) {
            let promise = promise(&claims[position], equals(&number, value), &follows, bound);
            builder.require(promise, &self.body(position, claims), now_and_next);
        }
        builder.require_limits(follows);
        number
    }

    /// A direction for each witness, and under [`Bound::Challenged`] a challenge for each, whose bits it gives. Two
    /// coalitions' strategies can meet on one path, which one challenge at a time would never show. An input that
    /// nothing reads has a direction too, since two strategies may need it to differ.
    fn add_own_directions(&self, builder: &mut Builder, claims: &[Formula], bound: Bound) -> Vec<Signal> {
        let add = |position: usize| {
            let directed = self.atomised.subformulas[position].directed(&self.problem.signals);
            let mut follows = builder.direction("hope", &directed);
            let challenge = if bound == Bound::Challenged { builder.challenge(2, &mut follows) } else { Vec::new() };
            let promise = promise(&claims[position], equals(&challenge, 1), &follows, bound);
            builder.require(promise, &self.body(position, claims), now_and_next);
            builder.require_limits(follows);
            challenge
        };
        self.existential().flat_map(add).collect()
    }

    /// The inputs that anything depends on. With `and_spare`, one of the others too, which can pass the turn on.
    fn directed(&self, and_spare: bool) -> Vec<Signal> {
        let signals = &self.problem.signals;
        let read = signals.cone(self.problem.formula.signals());
        let (mut directed, spare): (Vec<_>, Vec<_>) = signals.inputs().partition(|input| read.contains(input));
        directed.extend(spare.first().filter(|_| and_spare));
        directed
    }
}

/// A path begins in each step in which a claim is made, has its turn or is challenged, and the direction is followed.
fn promise(claim: &Formula, is_chosen: Formula, follows: &Formula, bound: Bound) -> Promise {
    let starts = Formula::and([claim.clone(), is_chosen, follows.clone()]);
    Promise { starts, goes_on: follows.clone(), restarts: claim.as_constant().is_some() && bound != Bound::Challenged }
}
