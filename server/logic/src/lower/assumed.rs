//! Monitors of the assumptions, for `PATHS: Assumed` and for `synth --monitor`, and of the solver's goals.
//!
//! A quantifier at a node must know whether the *whole run* keeps the assumptions, but its path starts at the node.
//! So latches remember what the way from the root has left to do, and a path formula over them says the rest.
//!
//! Most assumptions never make a choice between two futures. Each subformula then has a *trigger*, which says at
//! which steps it must hold. That takes one latch for each operator, even for `((a U b) U c) U d`, whose automaton is
//! exponential, and leaves `G !broken && GF … && GF …`. Any other takes a latch for each set of obligations that can be left over.

use ctlstar_budget::Budget;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use super::memory::Memory;
use crate::formula::{Formula, Kind, Logic, TypedFormula, deeper};
use crate::signal::Signals;
use crate::specification::Paths;

/// What the monitor of one assumption may cost: enough for some hundred sets of obligations, and for any formula whose
/// monitor is linear in it.
const STEPS: u64 = 500_000;
const STEPS_PER_NODE: u64 = 200;
/// The most latches for delaying an assumption: its signals times the steps that it reads ahead.
const DELAY_LATCHES: usize = 100_000;

impl Lowering {
    /// A path formula that holds, from any step of a run, exactly if `assumption` holds from the first step.
    /// The assumption has no quantifier.
    pub fn whole_run(&mut self, assumption: &Formula) -> Formula {
        let mut monitor = Monitor::new(&mut self.memory, Purpose::Paths);
        for conjunct in assumption.split() {
            monitor.add(&conjunct);
        }
        monitor.finish()
    }

    /// A propositional formula that holds from the step on which shows that a typed assumption is broken. A predicate
    /// shows its value in the last step that it reads.
    pub fn alarm(&mut self, assumption: &TypedFormula) -> Formula {
        let over_steps = assumption.nnf().convert(|part| {
            let leaf = if let Some(Kind::Not(operand)) = part.operator() { operand } else { part };
            let lowered = leaf.children().is_empty().then(|| self.formula(part))?;
            let steps = lowered.look_ahead()?;
            Some(self.memory.late(&lowered, steps).ahead(steps))
        });
        // No finite run breaks an `F`, so remembering that one is owed would only cost latches.
        let safety =
            over_steps.substitute(|part| matches!(part.kind(), Kind::Finally(_)).then(|| Formula::constant(true)));
        let mut monitor = Monitor::new(&mut self.memory, Purpose::Alarm);
        monitor.require(&safety, Trigger::At(0));
        let violation = Formula::or(monitor.violations);
        self.memory.once(violation)
    }

    /// A propositional formula that is true at some step exactly if a co-safety formula in negation normal form holds.
    /// Nothing if both it and its negation leave a choice between futures.
    pub fn success(&mut self, cosafety: &Formula) -> Option<Formula> {
        let mut follow = |formula: &Formula| {
            let mut monitor = Monitor::new(&mut self.memory, Purpose::Goal);
            monitor.require(formula, Trigger::At(0));
            (!monitor.has_choice).then(|| [monitor.violations, monitor.pending].map(Formula::or))
        };
        match follow(cosafety) {
            Some([violation, pending]) => Some(!Formula::or([pending, self.memory.once(violation)])),
            None => follow(&(!cosafety.clone()).nnf()).map(|[violation, _]| violation),
        }
    }
}

/// Whether the monitor of an assumption is small enough to build.
pub(crate) fn is_monitorable(assumption: &TypedFormula) -> bool {
    let invariant = if let Some(Kind::Globally(body)) = assumption.operator() { body } else { assumption };
    if invariant.look_ahead().is_some_and(|steps| steps <= 1)
        || assumption.has_quantifier()
        || ignores_prefix(assumption)
    {
        return true;
    }
    let delay = assumption.subformulas().into_iter().filter_map(Formula::look_ahead).max().unwrap_or(0);
    if delay > 1 && assumption.signals().len().saturating_mul(delay as usize) > DELAY_LATCHES {
        return false;
    }
    if invariant.look_ahead().is_some() {
        return true;
    }
    let shape = assumption.renumbered();
    let signals = Signals::new(&vec![""; shape.signals().len()], &[]);
    let steps = STEPS + STEPS_PER_NODE * shape.subformulas().len() as u64;
    Budget::unlimited().with_steps(steps).run(|| Lowering::new(&signals, Paths::Assumed).whole_run(&shape)).is_ok()
}

/// The steps at which a formula must hold.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Trigger {
    At(u32),
    From(u32),
    When(Formula),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// The violations and the remaining formulas together say whether the run keeps the assumption.
    Paths,
    /// Only the violations are read, so they must miss nothing that a finite run shows.
    Alarm,
    /// The violations and what is pending are read, and a choice between futures is given up.
    Goal,
}

struct Monitor<'a> {
    purpose: Purpose,
    memory: &'a mut Memory,
    /// Propositional formulas, none of which may hold at any step.
    violations: Vec<Formula>,
    /// Path formulas that must hold from the node on.
    remaining: Vec<Formula>,
    /// Propositional formulas that hold while an `X`, an `F` or a `U` leaves something for a later step.
    pending: Vec<Formula>,
    has_choice: bool,
    done: FxHashSet<(Formula, Trigger)>,
}

impl<'a> Monitor<'a> {
    fn new(memory: &'a mut Memory, purpose: Purpose) -> Self {
        let (violations, remaining, pending, done) = Default::default();
        Self { purpose, memory, violations, remaining, pending, has_choice: false, done }
    }

    fn finish(self) -> Formula {
        // With a latch for each device, a plant's parts stay apart.
        let violations = self.violations.into_iter().filter(|own| own.as_constant() != Some(false));
        let devices = self.memory.signals.by_device(violations);
        let kept = |violations: Vec<Formula>| {
            let broken = self.memory.declare("broken");
            self.memory.define(broken, false, Formula::or(std::iter::once(Formula::atom(broken)).chain(violations)));
            Formula::literal(broken, false).globally()
        };
        let kept: Vec<_> = devices.into_iter().map(kept).collect();
        Formula::and(kept.into_iter().chain(self.remaining))
    }

    /// Monitors a conjunct. If its parts with only `X` read n steps ahead, the monitor runs n steps late, and sees them as
    /// propositional formulas over latches.
    fn add(&mut self, conjunct: &Formula) {
        if let Some(limit) = [conjunct.clone(), with_limits_outside(conjunct)].into_iter().find(ignores_prefix) {
            return self.remaining.push(limit);
        }
        let delay = conjunct.subformulas().into_iter().filter_map(Formula::look_ahead).max().unwrap_or(0);
        let late = conjunct.substitute(|part| part.look_ahead().map(|_| self.memory.late(part, delay)));
        let is_invariant = matches!(late.kind(), Kind::Globally(body) if body.is_propositional());
        self.require(&if is_invariant || late.is_propositional() { late } else { late.nnf() }, Trigger::At(delay));
    }

    fn require(&mut self, formula: &Formula, trigger: Trigger) {
        if self.done.insert((formula.clone(), trigger.clone())) {
            deeper(|| self.require_anew(formula, trigger));
        }
    }

    fn require_anew(&mut self, formula: &Formula, trigger: Trigger) {
        if formula.is_propositional() {
            let active = self.active(&trigger);
            return self.violations.push(Formula::and([active, !formula.clone()]));
        }
        if ignores_prefix(formula) {
            let never = match trigger {
                Trigger::When(active) => (!self.memory.once(active)).globally(),
                Trigger::At(_) | Trigger::From(_) => Formula::constant(false),
            };
            return self.remaining.push(Formula::or([never, formula.clone()]));
        }
        match formula.kind() {
            Kind::And(operands) => operands.iter().for_each(|operand| self.require(operand, trigger.clone())),
            Kind::Or(operands) => self.require_any(formula, operands, trigger),
            Kind::Next(operand) => {
                let later = match trigger {
                    Trigger::At(step) => {
                        let is_early = (self.purpose == Purpose::Goal).then(|| !self.memory.reached(step + 1));
                        self.pending.extend(is_early);
                        Trigger::At(step + 1)
                    }
                    Trigger::From(step) => Trigger::From(step + 1),
                    Trigger::When(active) => {
                        self.pending.push(active.clone());
                        Trigger::When(self.memory.previous(active))
                    }
                };
                self.require(operand, later);
            }
            Kind::Globally(operand) => {
                let onwards = match trigger {
                    Trigger::At(step) | Trigger::From(step) => Trigger::From(step),
                    Trigger::When(active) => Trigger::When(self.memory.once(active)),
                };
                self.require(operand, onwards);
            }
            Kind::Finally(goal) if goal.is_propositional() => {
                let waiting = self.waiting(&trigger, goal);
                self.remaining.push((!waiting).finally().globally());
            }
            Kind::Until([held, goal]) | Kind::WeakUntil([held, goal]) if goal.is_propositional() => {
                let waiting = self.waiting(&trigger, goal);
                if matches!(formula.kind(), Kind::Until(_)) {
                    self.remaining.push((!waiting.clone()).finally().globally());
                }
                self.require(held, Trigger::When(waiting));
            }
            Kind::Release([release, held]) if release.is_propositional() => {
                let waiting = self.waiting(&trigger, release);
                let bound = Formula::or([self.active(&trigger), self.memory.previous(waiting)]);
                self.require(held, Trigger::When(bound));
            }
            _ => self.track_obligations(formula, trigger),
        }
    }

    fn require_any(&mut self, formula: &Formula, operands: &[Formula], trigger: Trigger) {
        let (now, later): (Vec<_>, Vec<_>) = operands.iter().cloned().partition(Formula::is_propositional);
        if let [only] = later.as_slice() {
            let active = Formula::and([self.active(&trigger), !Formula::or(now)]);
            self.require(only, Trigger::When(active));
        } else if matches!(trigger, Trigger::At(_)) && self.purpose == Purpose::Paths {
            // The choice is made once, so each alternative can have a monitor of its own.
            let alternatives = operands.iter().map(|operand| {
                let mut monitor = Monitor::new(self.memory, self.purpose);
                monitor.require(operand, trigger.clone());
                monitor.finish()
            });
            let any = Formula::or(alternatives);
            self.remaining.push(any);
        } else {
            self.track_obligations(formula, trigger);
        }
    }

    fn active(&mut self, trigger: &Trigger) -> Formula {
        match trigger {
            Trigger::At(step) => Formula::and([self.memory.reached(*step), !self.memory.reached(step + 1)]),
            Trigger::From(step) => self.memory.reached(*step),
            Trigger::When(active) => active.clone(),
        }
    }

    /// That the trigger has fired, and `goal` has not held since, this step included.
    fn waiting(&mut self, trigger: &Trigger, goal: &Formula) -> Formula {
        let unmet = Formula::and([self.active(trigger), !goal.clone()]);
        let waiting = self.memory.since(!goal.clone(), unmet);
        self.pending.push(waiting.clone());
        waiting
    }

    /// The subset construction on the formula's tableau, with a latch for each state. Unfolding a formula by one step
    /// is an equivalence, so the run keeps it exactly if the path satisfies a state that the way to the node reaches.
    fn track_obligations(&mut self, formula: &Formula, trigger: Trigger) {
        if self.purpose == Purpose::Goal {
            self.has_choice = true;
            return;
        }
        let start = match trigger {
            Trigger::At(step) => formula.clone().ahead(step),
            Trigger::From(_) | Trigger::When(_) => Formula::or([!self.active(&trigger), formula.clone()]).globally(),
        };
        let mut states = vec![(start.clone(), self.memory.declare("owed"), Vec::new())];
        let mut positions = FxHashMap::from_iter([(start, 0)]);
        let mut unfolded = FxHashMap::default();
        let mut source = 0;
        while let Some((state, latch, _)) = states.get(source) {
            let here = Formula::atom(*latch);
            for (target, guard) in unfold(state, &mut unfolded) {
                let position = *positions.entry(target.clone()).or_insert_with(|| {
                    states.push((target, self.memory.declare("owed"), Vec::new()));
                    states.len() - 1
                });
                states[position].2.push(Formula::and([here.clone(), guard]));
            }
            source += 1;
        }
        if self.purpose == Purpose::Alarm {
            self.violations.push(!Formula::or(states.iter().flat_map(|(_, _, entries)| entries.clone())));
        }
        let mut alternatives = Vec::new();
        for (position, (state, latch, entries)) in states.into_iter().enumerate() {
            self.memory.define(latch, position == 0, Formula::or(entries));
            alternatives.push(Formula::and([Formula::atom(latch), state]));
        }
        self.remaining.push(Formula::or(alternatives));
    }
}

/// `G (F a || FG b)` as `GF a || FG b`. That is how `G (G fan -> FG air)` comes to need no latch.
fn with_limits_outside(formula: &Formula) -> Formula {
    let Kind::Globally(body) = formula.kind() else { return formula.clone() };
    let (limits, others): (Vec<_>, Vec<_>) = body.nnf().disjuncts().iter().cloned().partition(ignores_prefix);
    Formula::or(std::iter::once(Formula::or(others).globally()).chain(limits))
}

/// Whether no finite prefix has a say in the formula's truth, as in `GF p`.
fn ignores_prefix<L: Logic>(formula: &Formula<L>) -> bool {
    let mut ignoring = FxHashSet::default();
    let mut stack = vec![formula];
    while let Some(part) = stack.pop() {
        ctlstar_budget::tick();
        match (part.operator(), part.children().first().and_then(Formula::operator)) {
            (Some(Kind::Globally(_)), Some(Kind::Finally(_))) | (Some(Kind::Finally(_)), Some(Kind::Globally(_))) => {}
            _ if part.look_ahead().is_some() => return false,
            _ => stack.extend(part.children().iter().filter(|&operand| ignoring.insert(operand))),
        }
    }
    true
}

/// The ways to satisfy a formula: what is left for the next step, and what must hold in this one.
type Moves = Vec<(Formula, Formula)>;

/// The formula is in negation normal form, but for its propositional parts.
fn unfold(formula: &Formula, done: &mut FxHashMap<Formula, Moves>) -> Moves {
    if let Some(moves) = done.get(formula) {
        return moves.clone();
    }
    let leave = |rest: &Formula| vec![(rest.clone(), Formula::constant(true))];
    let mut now = |operand| deeper(|| unfold(operand, done));
    let moves = merged(match formula.kind() {
        _ if formula.is_propositional() => vec![(Formula::constant(true), formula.clone())],
        _ if ignores_prefix(formula) => leave(formula),
        Kind::And(operands) => operands.iter().map(now).reduce(|left, right| both(&left, &right)).unwrap_or_default(),
        Kind::Or(operands) => operands.iter().flat_map(now).collect(),
        Kind::Next(operand) => leave(operand),
        Kind::Finally(goal) => [now(goal), leave(formula)].concat(),
        Kind::Globally(held) => both(&now(held), &leave(formula)),
        Kind::Until([held, goal]) | Kind::WeakUntil([held, goal]) => {
            [now(goal), both(&now(held), &leave(formula))].concat()
        }
        Kind::Release([release, held]) => both(&now(held), &[now(release), leave(formula)].concat()),
        Kind::True
        | Kind::False
        | Kind::Atom(_)
        | Kind::Not(_)
        | Kind::Implies(_)
        | Kind::Iff(_)
        | Kind::All(_)
        | Kind::Exists(_)
        | Kind::Coalition(..) => unreachable!("an assumption in normal form has no such operator here"),
    });
    done.insert(formula.clone(), moves.clone());
    moves
}

fn both(left: &Moves, right: &Moves) -> Moves {
    let pairs = left.iter().flat_map(|one| right.iter().map(move |other| (one, other)));
    let moves = pairs.map(|((rest, guard), (other_rest, other_guard))| {
        let mut obligations = [rest.conjuncts(), other_rest.conjuncts()].concat();
        obligations.sort_by_key(Formula::fingerprint);
        (Formula::and(obligations), Formula::and([guard.clone(), other_guard.clone()]))
    });
    merged(moves.collect())
}

/// One move for each target.
fn merged(moves: Moves) -> Moves {
    let mut positions = FxHashMap::default();
    let mut targets: Vec<(Formula, Vec<Formula>)> = Vec::new();
    for (rest, guard) in moves {
        let position = *positions.entry(rest.clone()).or_insert(targets.len());
        if position == targets.len() {
            targets.push((rest, Vec::new()));
        }
        targets[position].1.push(guard);
    }
    targets.into_iter().map(|(rest, guards)| (rest, Formula::or(guards))).collect()
}
