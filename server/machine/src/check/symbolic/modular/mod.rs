//! A proof part by part, for circuits with long timers or many devices. It may fail where the formula holds.
//!
//! Duties whose cones share no latch are proved apart, each on its `slice` of the netlist, and equal slices only once.
//! `quantifiers` cuts up a quantifier that spans many parts, and `teams` a slice whose devices each take their own
//! goals in turn. `rankings` and `timers` abstract a slice's wide registers. Each step replaces a question by one that
//! implies it.

mod cones;
mod quantifiers;
mod rankings;
mod slice;
mod teams;
mod timers;
mod views;

use std::cmp::Reverse;

use ctlstar_aig::{Aig, Literal};
use ctlstar_budget::within;
use ctlstar_logic::{Formula, Outline, Problem, Signals, Timer};
use rustc_hash::{FxHashMap, FxHashSet};

use self::cones::Cones;
use self::slice::{Key, Slice};
use super::SymbolicChecker;
use super::jumps::Clock;
use super::netlist::Netlist;
use crate::circuit::{Circuit, formula_gates};

/// For a slice with its timers as they are, where no abstraction has served: several seconds.
const EXACT_STEPS: u64 = 150_000_000;
/// Without a long timer, parts pay only from this many latches of the circuit on.
const FEWEST_LATCHES: usize = 48;

/// How far a proof follows the timers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Timing {
    /// Enough for a guess, which is mostly false if it fails there.
    Abstracted,
    ExactIfNeeded,
}

/// What earlier proofs have found, so that one that was cut short loses little.
#[derive(Default)]
pub(super) struct Proofs {
    cones: Cones,
    slices: FxHashMap<Key, bool>,
}

impl SymbolicChecker {
    /// Whether a proof by parts is worth a try before the exact one.
    pub(super) fn suits_parts(&mut self, formula: &Formula) -> bool {
        self.netlist.timers.iter().any(Timer::is_long)
            || !self.netlist.rankings.is_empty()
            || self.netlist.counters.iter().filter(|own| own.len() >= Circuit::NARROWEST_ROUND).count() > 1
            || self.netlist.circuit_latches.len() >= FEWEST_LATCHES
                && self.parts(&without_quantified_duties(formula)).len() > 1
    }

    /// True only if all paths from the start satisfy the formula.
    pub(crate) fn holds_by_parts(&mut self, formula: &Formula) -> bool {
        let _span = tracing::info_span!("proof by parts").entered();
        if formula.negates_coalition() {
            return false;
        }
        let outline = Outline::of(formula);
        let duty = |number: usize| outline.duties[number].formula.clone();
        let stronger: Vec<_> = (0..outline.duties.len()).map(|number| self.in_pieces(&duty(number))).collect();
        let whole = outline.formula(&|number| stronger[number].is_empty().then(|| duty(number)), &|_| true);
        self.holds_in_each_part(&whole)
            && stronger.iter().enumerate().filter(|(_, own)| !own.is_empty()).all(|(number, stronger)| {
                let alone = |own: &Formula| outline.formula(&|other| (other == number).then(|| own.clone()), &|_| true);
                stronger.iter().chain([&duty(number)]).any(|own| self.holds_in_each_part(&alone(own)))
            })
    }

    fn holds_in_each_part(&mut self, formula: &Formula) -> bool {
        let open = self.without_evident_duties(formula);
        self.parts(&open).iter().all(|part| {
            let slice = Slice::of(&mut self.netlist, part);
            let key = slice.key();
            let holds = self.proofs.slices.get(&key).copied().unwrap_or_else(|| slice.holds(Timing::ExactIfNeeded));
            self.proofs.slices.insert(key, holds);
            holds
        })
    }

    /// A duty is evident if its gates fold to true, as where an output is built from the formula that defines it. Such a
    /// duty may read every part, and would tie them together.
    fn without_evident_duties(&mut self, formula: &Formula) -> Formula {
        let (outline, netlist, mut done) = (Outline::of(formula), &mut self.netlist, FxHashMap::default());
        let mut is_evident = |duty: &Formula| {
            let wires: FxHashMap<_, _> = duty.signals().into_iter().map(|own| (own, netlist.signal(own))).collect();
            let mut wire = |_: &mut Aig, atom: &Formula| wires[&atom.as_atom().expect("the duty is propositional")];
            formula_gates(&mut netlist.aig, duty, &mut done, &mut wire) == Literal::TRUE
        };
        let duties = outline.duties.iter().map(|duty| &duty.formula);
        let open: Vec<_> =
            duties.map(|own| (!own.is_propositional() || !is_evident(own)).then(|| own.clone())).collect();
        outline.formula(&|number| open[number].clone(), &|_| true)
    }

    /// Formulas whose conjunction implies the given one. In each, all quantifiers stand in positive places.
    fn parts(&mut self, formula: &Formula) -> Vec<Formula> {
        let outline = Outline::of(formula);
        let groups = self.proofs.cones.groups(&mut self.netlist, &outline);
        let normal = |formula: &Formula| if formula.has_quantifier() { formula.nnf() } else { formula.clone() };
        let part = |group: &cones::Group| {
            let duty = |number| group.duties.contains(&number).then(|| normal(&outline.duties[number].formula));
            outline.formula(&duty, &|number| group.premises.contains(&number))
        };
        groups.iter().map(part).collect()
    }
}

fn without_quantified_duties(formula: &Formula) -> Formula {
    let outline = Outline::of(formula);
    let duty = |number: usize| Some(outline.duties[number].formula.clone()).filter(|own| !own.has_quantifier());
    outline.formula(&duty, &|_| true)
}

impl Slice {
    fn holds(&self, timing: Timing) -> bool {
        let _span = tracing::info_span!("slice", latches = self.circuit.latches.len()).entered();
        if self.holds_for_each_member(timing) || self.by_places().is_some_and(|ranked| ranked.holds(timing)) {
            return true;
        }
        if self.timers.is_empty() {
            return self.checker().exactly_failed_task(&self.formula).is_none();
        }
        // Only the duties that fail in one abstraction go on to the next, and at last to the timers as they are.
        let outline = Outline::of(&self.formula);
        let only = |duties: &[usize]| {
            outline.formula(&|own| duties.contains(&own).then(|| outline.duties[own].formula.clone()), &|_| true)
        };
        let mut open = Vec::from_iter(0..outline.duties.len());
        for abstraction in Timer::EXACT_STEPS.into_iter().filter_map(|exact_steps| self.abstracted(exact_steps)) {
            let _span = tracing::info_span!("abstract check", duties = open.len()).entered();
            let mut checker = abstraction.slice.checker();
            let mut fails = |duties: &[usize]| {
                let fair =
                    abstraction.fairness.clone().implies(self.on_fair_paths(&only(duties), &abstraction.fairness));
                checker.exactly_failed_task(&fair).is_some()
            };
            if !fails(&open) {
                return true;
            }
            if open.len() > 1 {
                let failing: Vec<_> = open.iter().copied().filter(|&duty| fails(&[duty])).collect();
                open = if failing.is_empty() { open } else { failing };
            }
        }
        if timing == Timing::Abstracted {
            return false;
        }
        let _span = tracing::info_span!("exact check", duties = open.len()).entered();
        within(EXACT_STEPS, || self.racing_checker().exactly_failed_task(&only(&open)).is_none()) == Some(true)
    }

    fn checker(&self) -> SymbolicChecker {
        let mut checker = SymbolicChecker::new(&self.circuit, &self.circuit.signals);
        checker.diagrams.foreseen.extend(&self.foreseen);
        checker
    }

    /// For timers that race each other. Their differences matter, so their bits are interleaved, and no search walks them.
    fn racing_checker(&self) -> SymbolicChecker {
        let mut checker = self.checker();
        let netlist = &mut checker.netlist;
        for timer in self.timers.iter().filter(|timer| timer.is_long()) {
            let bits: Vec<_> = timer.bits.iter().map(|&bit| netlist.signal(bit)).collect();
            let latches = bits.iter().map(|&bit| Some((netlist.number_of(bit)?, bit.is_negated())));
            let latches: Vec<_> = latches.collect::<Option<_>>().unwrap_or_default();
            // Timers that always agree share their latches.
            if !latches.is_empty()
                && latches.iter().all(|(latch, _)| !checker.unexplored.contains(latch))
                && latches.iter().map(|own| own.0).collect::<FxHashSet<_>>().len() == latches.len()
            {
                checker.unexplored.extend(latches.iter().map(|&(latch, _)| latch));
                checker.clocks.push(Clock { latches, counts_up: timer.counts_up });
            }
        }
        let mut bits: Vec<_> = checker.clocks.iter().flat_map(|clock| clock.latches.iter().enumerate()).collect();
        bits.sort_by_key(|&(place, _)| Reverse(place));
        if bits.len() <= Timer::MOST_RACING_BITS {
            let nodes: Vec<_> = bits.iter().map(|(_, (latch, _))| netlist.latch(*latch).node()).collect();
            netlist.hint.retain(|node| !nodes.contains(node));
            netlist.hint.extend(nodes);
        }
        checker
    }
}

/// Whether each timer that a problem's formula depends on is proved to be one, whatever the outputs do. A formula that
/// was added after lowering may tell the values of a stretch apart.
pub fn has_sound_timers(problem: &Problem, exact_steps: u64) -> bool {
    let read = problem.signals.cone(problem.formula.signals());
    let timers = problem.signals.timers().filter(|timer| timer.bits.iter().any(|bit| read.contains(bit)));
    let mut netlist = Netlist::new(&Circuit::new(Signals::default(), problem.kind), &problem.signals);
    let abstraction = Slice::of(&mut netlist, &problem.formula).abstracted(exact_steps);
    abstraction.map_or(0, |own| own.timers) == timers.count()
}
