//! A path formula as latches, invariants and fairness conditions (after Claessen, Eén and Sterin, 2013).
//!
//! Each subformula has a trigger: the steps at which it must hold. A latch carries an obligation to the next step, and
//! an input guesses only where the formula leaves a choice between futures. So `G (p -> F q)` is one deterministic
//! latch, and `GF p` is none.

use std::collections::BTreeMap;

use ctlstar_aig::Literal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::netlist::Netlist;
use super::paths::{Path, PathId, Paths};

/// A formula that looks no further ahead is checked in hindsight, since the circuit often has those delays already.
const SHORT_LOOK_AHEAD: u32 = 1;

/// With its latches false at first, a path can keep the invariants and meet each fairness condition again and again
/// exactly if it satisfies the formula.
#[derive(Default)]
pub(super) struct Monitor {
    pub latches: Vec<u32>,
    pub invariants: Vec<Literal>,
    pub fairness: Vec<Literal>,
    /// The fairness conditions that such a path meets at every step from some step on.
    pub lasting: Vec<Literal>,
}

impl Monitor {
    pub fn new(netlist: &mut Netlist, paths: &Paths, formulas: &[PathId]) -> Self {
        let ((monitor, triggers, delays), repeated) = (Default::default(), paths.below_release(formulas));
        let mut builder = Builder { netlist, paths, monitor, triggers, repeated, delays };
        if !formulas.is_empty() {
            let first = builder.first_step();
            formulas.iter().for_each(|&formula| builder.require(formula, first));
        }
        // Operands come later, so each formula has all its triggers when its turn comes.
        while let Some((formula, trigger)) = builder.triggers.pop_last() {
            builder.expand(formula, trigger);
        }
        builder.monitor
    }
}

struct Builder<'a> {
    netlist: &'a mut Netlist,
    paths: &'a Paths,
    monitor: Monitor,
    triggers: BTreeMap<PathId, Literal>,
    /// The formulas under a `G` or an `R`. Only their triggers can hold at infinitely many steps of a fair path.
    repeated: FxHashSet<PathId>,
    delays: FxHashMap<Literal, Literal>,
}

impl Builder<'_> {
    fn first_step(&mut self) -> Literal {
        !self.previous(Literal::TRUE)
    }

    /// A latch whose next value the caller gives, in terms of its present one.
    fn latch(&mut self, next: impl FnOnce(&mut Self, Literal) -> Literal) -> Literal {
        let (number, latch) = self.netlist.fresh_latch();
        self.monitor.latches.push(number);
        self.netlist.next[number as usize] = next(self, latch);
        latch
    }

    fn previous(&mut self, literal: Literal) -> Literal {
        if !self.delays.contains_key(&literal) {
            let latch = self.latch(|_, _| literal);
            self.delays.insert(literal, latch);
        }
        self.delays[&literal]
    }

    /// Holds from the first step with the trigger on.
    fn ever(&mut self, trigger: Literal) -> Literal {
        if trigger == Literal::TRUE || trigger == self.first_step() {
            return Literal::TRUE;
        }
        let before = self.latch(|builder, before| builder.netlist.aig.or(trigger, before));
        self.netlist.aig.or(trigger, before)
    }

    fn require(&mut self, formula: PathId, trigger: Literal) {
        if trigger != Literal::FALSE {
            let known = self.triggers.entry(formula).or_insert(Literal::FALSE);
            *known = self.netlist.aig.or(*known, trigger);
        }
    }

    fn require_now(&mut self, condition: Literal, trigger: Literal) {
        for conjunct in self.netlist.conjuncts(condition) {
            let invariant = self.netlist.aig.implies(trigger, conjunct);
            self.monitor.invariants.push(invariant);
        }
    }

    /// Requires a formula at some of the `active` steps, and says at which: all that it can, or those of a guess.
    fn attempt(&mut self, formula: PathId, active: Literal) -> Literal {
        self.paths.as_now(formula).unwrap_or_else(|| {
            let guess = self.netlist.fresh_input();
            let trigger = self.netlist.aig.and(active, guess);
            self.require(formula, trigger);
            guess
        })
    }

    fn expand(&mut self, formula: PathId, trigger: Literal) {
        let paths = self.paths;
        if let Some(goal) = paths.as_recurring(formula) {
            let (active, met) = (self.ever(trigger), paths.in_hindsight(self.netlist, goal));
            return self.monitor.fairness.push(self.netlist.aig.implies(active, met));
        }
        if let Some(held) = paths.as_globally(formula) {
            let active = self.ever(trigger);
            return self.require(held, active);
        }
        match *paths.get(formula) {
            Path::Now(condition) => self.require_now(condition, trigger),
            Path::And(ref operands) => operands.iter().for_each(|&operand| self.require(operand, trigger)),
            Path::Or(ref operands) => self.expand_choice(formula, operands, trigger),
            Path::Next(operand) => {
                let later = self.previous(trigger);
                self.require(operand, later);
            }
            Path::Until(held, goal) => {
                self.latch(|builder, carried| {
                    let active = builder.netlist.aig.or(trigger, carried);
                    let met = builder.attempt(goal, active);
                    let waiting = builder.netlist.aig.and(active, !met);
                    builder.require(held, waiting);
                    builder.monitor.fairness.push(!waiting);
                    builder.monitor.lasting.extend((!builder.repeated.contains(&formula)).then_some(!waiting));
                    waiting
                });
            }
            Path::Release(release, held) => {
                self.latch(|builder, carried| {
                    let active = builder.netlist.aig.or(trigger, carried);
                    builder.require(held, active);
                    let released = builder.attempt(release, active);
                    builder.netlist.aig.and(active, !released)
                });
            }
        }
    }

    fn expand_choice(&mut self, formula: PathId, operands: &[PathId], trigger: Literal) {
        let paths = self.paths;
        let futures = operands.iter().filter(|&&operand| paths.as_now(operand).is_none()).count();
        if let Some(steps) = paths.look_ahead(formula).filter(|&steps| futures > 1 || steps <= SHORT_LOOK_AHEAD) {
            let later = (0..steps).fold(trigger, |trigger, _| self.previous(trigger));
            let held = paths.in_hindsight(self.netlist, formula);
            return self.require_now(held, later);
        }
        // A `Now` is the first operand.
        let (&last, others) = operands.split_last().expect("a choice has operands");
        let mut open = trigger;
        for &operand in others {
            let taken = self.attempt(operand, open);
            open = self.netlist.aig.and(open, !taken);
        }
        self.require(last, open);
    }
}
