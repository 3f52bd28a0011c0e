//! The states of a product from which a fair path satisfies a goal.
//!
//! Most goals are a chain of single obligations, as `F (p && G !q)` is, and need only fixpoints. Any other part gets a
//! monitor of its own.

use std::collections::BTreeSet;
use std::rc::Rc;

use ctlstar_aig::Literal;
use ctlstar_bdd::Set;
use ctlstar_logic::deeper;
use rustc_hash::FxHashMap;

use super::SymbolicChecker;
use super::diagrams::Variable;
use super::monitor::Monitor;
use super::paths::{Path, PathId};
use super::product::{Key, Product, Scope};
use super::relation::{Part, Relation, clustered};

/// After this many preimages under one condition, it pays to join the condition with the clusters.
const USES_BEFORE_CLUSTERING: u32 = 4;
/// A bounded formula with more ways to be true is evaluated in hindsight, and not way by way. Otherwise the competition's
/// robot `ltl_7` takes over ten times as long.
const MOST_ALTERNATIVES: u32 = 40;

/// What a path must do beside the goal and the product's own conditions.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Context {
    invariant: Literal,
    fairness: Vec<Literal>,
}

impl Context {
    pub const NONE: Self = Self { invariant: Literal::TRUE, fairness: Vec::new() };

    /// With another invariant.
    pub fn keeping(&self, invariant: Literal) -> Self {
        Self { invariant, fairness: self.fairness.clone() }
    }
}

/// A goal, a condition on the first step, the context, and whether only the start matters.
type Question = (PathId, Literal, Context, bool);

pub(super) struct Evaluation<'a> {
    pub checker: &'a mut SymbolicChecker,
    pub product: &'a Product,
    pub start: &'a Set,
    answers: FxHashMap<Question, Set>,
    fair: FxHashMap<Context, Set>,
    /// By condition, and by the latches that they add to the product's. With their uses so far.
    relations: FxHashMap<(Literal, Vec<u32>), (Rc<Relation>, u32)>,
    /// By condition: its states, unless it reads more than latches.
    state_conditions: FxHashMap<Literal, Option<Set>>,
}

impl SymbolicChecker {
    /// The states from which a fair path satisfies the goal. Outside `start` it is arbitrary.
    pub(super) fn satisfying(&mut self, product: &Product, goal: PathId, start: &Set) -> Set {
        Evaluation::new(self, product, start).states((goal, Literal::TRUE, Context::NONE, true))
    }

    /// A bounded formula as one condition on the last step that it reads.
    pub(super) fn in_hindsight(&mut self, bounded: PathId) -> PathId {
        let Self { paths, netlist, .. } = self;
        let held = paths.now(paths.in_hindsight(netlist, bounded));
        paths.next(held, paths.look_ahead(bounded).unwrap_or(0))
    }
}

impl<'a> Evaluation<'a> {
    pub fn new(checker: &'a mut SymbolicChecker, product: &'a Product, start: &'a Set) -> Self {
        let (answers, fair, relations, state_conditions) = Default::default();
        Self { checker, product, start, answers, fair, relations, state_conditions }
    }

    fn both(&mut self, left: Literal, right: Literal) -> Literal {
        self.checker.netlist.aig.and(left, right)
    }

    fn states(&mut self, question: Question) -> Set {
        if let Some(known) = self.answers.get(&question) {
            return known.clone();
        }
        let states = deeper(|| self.answer(question.clone()));
        self.answers.insert(question, states.clone());
        states
    }

    fn answer(&mut self, (goal, first, context, at_start): Question) -> Set {
        let anywhere = |goal| (goal, Literal::TRUE, context.clone(), false);
        let this_step = self.both(first, context.invariant);
        let branches_often = self.has_many_alternatives(goal);
        let checker = &mut *self.checker;
        let (paths, aig) = (&mut checker.paths, &mut checker.netlist.aig);
        let instead = match paths.get(goal).clone() {
            Path::Now(condition) => {
                let condition = self.both(this_step, condition);
                return self.with_fair_path(condition, &context);
            }
            Path::And(operands) => return self.conjunction(&operands, (goal, first, context, at_start)),
            Path::Or(_) if branches_often => self.checker.in_hindsight(goal),
            Path::Or(operands) => {
                let none = self.checker.diagrams.space.constant(false);
                return operands.into_iter().fold(none, |some, operand| {
                    let more = self.states((operand, first, context.clone(), at_start));
                    self.checker.diagrams.space.or(&some, &more)
                });
            }
            Path::Next(operand) => {
                let later = self.states(anywhere(operand));
                return self.preimage(this_step, &later);
            }
            Path::Until(held, target) => {
                let Some(held) = paths.as_now(held) else { return self.by_monitor((goal, first, context, at_start)) };
                let on_the_way = self.both(held, context.invariant);
                if first == Literal::TRUE {
                    let targets = self.states(anywhere(target));
                    let effort = if at_start { 0 } else { u64::MAX };
                    return self.leading_to_or_until_start(targets, on_the_way, &self.product.domain, effort);
                }
                let (now, later) =
                    (self.states((target, first, context.clone(), at_start)), self.states(anywhere(goal)));
                let waits = self.both(first, on_the_way);
                let later = self.preimage(waits, &later);
                return self.checker.diagrams.space.or(&now, &later);
            }
            Path::Release(..) if paths.as_globally(goal).is_some() => {
                return self.conjunction(&[goal], (goal, first, context, at_start));
            }
            Path::Release(release, held) if paths.as_now(held).is_some() => {
                let released = paths.junction(aig, true, &[release, held]);
                let ways = [paths.globally(held), paths.until(held, released)];
                paths.junction(aig, false, &ways)
            }
            Path::Release(..) => return self.by_monitor((goal, first, context, at_start)),
        };
        self.states((instead, first, context, at_start))
    }

    /// Moves what it can into the first step's condition and into the context.
    fn conjunction(&mut self, operands: &[PathId], (_, mut first, mut context, at_start): Question) -> Set {
        let (mut stack, mut rest) = (operands.to_vec(), Vec::new());
        while let Some(operand) = stack.pop() {
            let SymbolicChecker { paths, netlist, .. } = &mut *self.checker;
            let held = paths.as_globally(operand).map(|held| (held, paths.get(held).clone()));
            if let Some(condition) = paths.as_now(operand) {
                first = netlist.aig.and(first, condition);
            } else if let Some(recurring) = paths.as_recurring(operand) {
                context.fairness.push(paths.in_hindsight(netlist, recurring));
            } else if let Some((_, Path::Now(condition))) = held {
                context.invariant = netlist.aig.and(context.invariant, condition);
            } else if let Some((_, Path::And(inner))) = held {
                stack.extend(inner.into_iter().map(|held| paths.globally(held)));
            } else if let Some((_, Path::Next(inner))) = held {
                let always = paths.globally(inner);
                rest.push(paths.next(always, 1));
            } else {
                rest.push(operand);
            }
        }
        let checker = &mut *self.checker;
        let mut goal = checker.paths.junction(&mut checker.netlist.aig, true, &rest);
        let is_stuck = matches!(checker.paths.get(goal), Path::And(_)) || checker.paths.as_globally(goal).is_some();
        if is_stuck && checker.paths.look_ahead(goal).is_none() {
            return self.by_monitor((goal, first, context, at_start));
        } else if is_stuck {
            goal = self.checker.in_hindsight(goal);
        }
        self.states((goal, first, context, at_start))
    }

    /// Whether a bounded formula branches often within its first step.
    fn has_many_alternatives(&self, goal: PathId) -> bool {
        let paths = &self.checker.paths;
        let (mut stack, mut alternatives) = (vec![goal], 0);
        while let Some(part) = stack.pop().filter(|_| alternatives <= MOST_ALTERNATIVES) {
            match paths.get(part) {
                Path::And(operands) | Path::Or(operands) => stack.extend(operands),
                Path::Next(_) => alternatives += 1,
                Path::Now(_) | Path::Until(..) | Path::Release(..) => {}
            }
        }
        alternatives > MOST_ALTERNATIVES && paths.look_ahead(goal).is_some()
    }

    fn by_monitor(&mut self, (goal, first, context, at_start): Question) -> Set {
        let (checker, parent) = (&mut *self.checker, self.product);
        let formulas = [goal, checker.paths.now(first)];
        let mut monitor = Monitor::new(&mut checker.netlist, &checker.paths, &formulas);
        monitor.invariants.push(context.invariant);
        monitor.fairness.extend(context.fairness);
        let states = if at_start { self.start } else { &parent.domain }.clone();
        let scope = Scope { latches: parent.latches.clone(), states, is_exact: false };
        let child = checker.build(Key::NONE, monitor, &parent.latches, Some(parent));
        let child = checker.explored(child, &scope);
        let fair = Evaluation::new(checker, &child, &child.domain).fair_states(&Context::NONE);
        let off = checker.diagrams.state(&child.monitor_latches, |_| false);
        checker.diagrams.space.make(|bdds| bdds.restrict(fair.bdd(), off.bdd()))
    }

    /// The states with a fair path whose first step meets a condition.
    fn with_fair_path(&mut self, condition: Literal, context: &Context) -> Set {
        if condition != context.invariant && self.is_impossible(condition) {
            return self.checker.diagrams.space.constant(false);
        }
        if condition == context.invariant {
            return self.fair_states(context);
        }
        // The fixpoint for a request that is never answered can leave out the states in which none is pending. That
        // saves a lift with 12 floors two thirds of its steps.
        let is_own = context.invariant != Literal::TRUE && !self.fair.contains_key(context);
        let fair = match is_own.then(|| self.closed_after(condition, context.invariant)).flatten() {
            Some(later) => self.fair_among(later, context),
            None => self.fair_states(context),
        };
        self.preimage(condition, &fair)
    }

    /// Whether no step meets the condition. That settles an invariant which holds, without any fixpoint.
    fn is_impossible(&mut self, condition: Literal) -> bool {
        let (product, SymbolicChecker { diagrams, netlist, .. }) = (self.product, &mut *self.checker);
        let function = diagrams.function(netlist, condition);
        !diagrams.space.intersects(&product.domain, &function) || self.preimage(condition, &product.domain).is_empty()
    }

    /// The states with a path that keeps the invariants, and meets each fairness condition again and again.
    pub fn fair_states(&mut self, context: &Context) -> Set {
        let shared = self.product.fair.get().filter(|_| *context == Context::NONE);
        if let Some(known) = shared.or(self.fair.get(context)) {
            return known.clone();
        }
        let fair = self.fair_among(self.product.domain.clone(), context);
        if *context == Context::NONE {
            self.product.fair.get_or_init(|| fair.clone());
        }
        self.fair.insert(context.clone(), fair.clone());
        fair
    }

    /// [`Self::fair_states`] within a set that no step which keeps the invariants leaves.
    fn fair_among(&mut self, states: Set, context: &Context) -> Set {
        self.fair_or_until_start(states, context, u64::MAX)
    }

    /// Past an `effort` it makes do with a part that holds the start, and a fair path for each of its states.
    pub fn fair_or_until_start(&mut self, states: Set, context: &Context, effort: u64) -> Set {
        let mut in_the_end = self.both(context.invariant, self.product.lasting);
        let mut ends = states.clone();
        if let Some(standstill) = self.standstill(&states, in_the_end) {
            in_the_end = self.both(in_the_end, standstill.steps);
            ends = self.checker.diagrams.space.and(&ends, &standstill.states);
        }
        let ends = self.emerson_lei(ends, &context.keeping(in_the_end));
        if in_the_end == context.invariant {
            ends
        } else {
            self.leading_to_or_until_start(ends, context.invariant, &states, effort)
        }
    }

    /// The states with a fair path that stays among them.
    pub(super) fn emerson_lei(&mut self, states: Set, context: &Context) -> Set {
        let kept = self.checker.netlist.conjuncts(context.invariant);
        let conditions = context.fairness.iter().chain(&self.product.fairness).copied();
        let is_implied =
            |&condition: &Literal| self.checker.netlist.conjuncts(condition).iter().all(|own| kept.contains(own));
        let conditions: Vec<_> = conditions.filter(|condition| !is_implied(condition)).collect();
        let mut fair =
            self.checker.diagrams.space.and(&states, self.product.fair.get().unwrap_or(&self.product.domain));
        // Each condition in turn, until a whole round changes nothing.
        let (mut unchanged, mut turn) = (0, 0);
        while !fair.is_empty() && unchanged < conditions.len().max(1) {
            let before = fair.clone();
            if unchanged == 0 {
                fair = self.with_infinite_path(fair, context.invariant);
            }
            let Some(&condition) = conditions.get(turn % conditions.len().max(1)) else { break };
            let condition = self.both(condition, context.invariant);
            let meeting = self.preimage(condition, &fair);
            fair = self.leading_to(self.checker.diagrams.space.and(&meeting, &fair), context.invariant, &fair);
            (unchanged, turn) = (if fair == before { unchanged + 1 } else { 0 }, turn + 1);
        }
        fair
    }

    /// The inputs that the product's steps read.
    pub fn inputs(&mut self) -> Vec<Literal> {
        let SymbolicChecker { diagrams, netlist, .. } = &mut *self.checker;
        let read = self.product.clusters.iter().flat_map(|part| diagrams.space.support(&part.set));
        let number = |signal| if let Variable::Input(number) = diagrams.variable(signal) { Some(number) } else { None };
        let numbers: BTreeSet<_> = read.filter_map(number).collect();
        numbers.into_iter().map(|number| netlist.aig.input(number)).collect()
    }

    /// At least the successors of states of the domain by steps that meet a condition. Nothing if the states read
    /// latches that the product lacks.
    pub fn image(&mut self, condition: Literal, states: &Set) -> Option<Set> {
        let read = self.checker.diagrams.latches_of(states).expect("a set of states");
        if !read.iter().all(|latch| self.product.latches.binary_search(latch).is_ok()) {
            return None;
        }
        let (condition, states) = self.on_states(condition, states);
        Some(self.relation(condition, Vec::new()).image(&self.checker.diagrams, &states))
    }

    /// Moves a condition that reads only latches from the steps to the states that they leave.
    pub(super) fn on_states(&mut self, condition: Literal, states: &Set) -> (Literal, Set) {
        let SymbolicChecker { diagrams, netlist, .. } = &mut *self.checker;
        let of_states = self.state_conditions.entry(condition).or_insert_with(|| {
            let function = diagrams.function(netlist, condition);
            let is_known = |latch: &u32| self.product.latches.binary_search(latch).is_ok();
            diagrams.latches_of(&function).filter(|read| read.iter().all(is_known)).map(|_| function)
        });
        match of_states {
            Some(meeting) => (Literal::TRUE, diagrams.space.and(states, meeting)),
            None => (condition, states.clone()),
        }
    }

    pub fn preimage(&mut self, condition: Literal, targets: &Set) -> Set {
        self.preimage_within(condition, targets, &self.product.domain)
    }

    /// The states of `within`, which lies in the domain, with a step into the targets that meets a condition.
    pub fn preimage_within(&mut self, condition: Literal, targets: &Set, within: &Set) -> Set {
        if targets.is_empty() || condition == Literal::FALSE {
            return self.checker.diagrams.space.constant(false);
        }
        let (condition, within) = self.on_states(condition, within);
        let diagrams = &self.checker.diagrams;
        // No step leaves the domain, so any set that agrees with the targets there has the same predecessors.
        let targets = diagrams.space.simplify(targets, &self.product.domain);
        let mut further = diagrams.latches_of(&targets).expect("a set of states");
        further.retain(|latch| self.product.latches.binary_search(latch).is_err());
        let relation = self.relation(condition, further);
        let diagrams = &self.checker.diagrams;
        diagrams.space.and(&relation.preimage(diagrams, &targets), &within)
    }

    /// The product's steps that meet a condition, with the next values of some further latches.
    pub fn parts(&mut self, condition: Literal, further: &[u32]) -> Vec<Part> {
        let SymbolicChecker { diagrams, netlist, .. } = &mut *self.checker;
        let mut sets = vec![diagrams.function(netlist, condition)];
        if !further.is_empty() {
            sets.extend(diagrams.transitions(netlist, further));
        }
        sets.extend(diagrams.definitions(&sets, &mut self.product.defined.clone()));
        let added = sets.into_iter().filter(|set| !set.is_full()).map(|set| Part::new(diagrams, set));
        added.chain(self.product.clusters.iter().cloned()).collect()
    }

    pub(super) fn relation(&mut self, condition: Literal, further: Vec<u32>) -> Rc<Relation> {
        let is_plain = condition == Literal::TRUE && further.is_empty();
        if let Some(moves) = self.product.moves.get().filter(|_| is_plain) {
            return moves.clone();
        }
        let key = (condition, further);
        let uses = match self.relations.get_mut(&key) {
            Some((relation, uses)) => {
                *uses += 1;
                if *uses != USES_BEFORE_CLUSTERING {
                    return relation.clone();
                }
                *uses
            }
            None => 0,
        };
        let mut parts = self.parts(condition, &key.1);
        if is_plain || uses > 0 {
            parts = clustered(&self.checker.diagrams, parts, true);
        }
        let relation = Rc::new(Relation::new(parts, [self.product.latches.as_slice(), &key.1].concat()));
        if is_plain {
            self.product.moves.get_or_init(|| relation.clone());
        }
        self.relations.insert(key, (relation.clone(), uses));
        relation
    }
}
