//! What some items still ask of a run after each of its steps, by formula progression (Bacchus and Kabanza, 2000).

use std::sync::Arc;

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, Kind, Role, Signal, Signals, Valuation, deeper};
use ctlstar_machine::{Lasso, StateId, Step};
use rustc_hash::FxHashMap;

use crate::demand::written;
use crate::lowered::tableau_verdict;
use crate::stepper::Latches;
use crate::subject::{ItemIndex, Subject, needed, on_one_path};

/// What is left of an item may nest without end. At this many levels below the item's own, it is no longer followed.
const MOST_GROWTH: u32 = 64;

/// What is left of each item.
pub(super) type Demands = Arc<[Formula]>;

/// What stays the same from step to step.
struct Watched {
    signals: Signals,
    latches: Latches,
    items: Vec<ItemIndex>,
    wholes: Demands,
    /// The signals that the items read.
    read: Vec<Signal>,
}

#[derive(Clone)]
pub(super) struct Progress {
    watched: Arc<Watched>,
    latches: Valuation,
    left: Demands,
    /// What was left before the last step, and the values in it of the signals that are read; `None` at the start.
    last: Option<(Demands, Vec<bool>)>,
}

impl PartialEq for Progress {
    fn eq(&self, other: &Self) -> bool {
        self.latches == other.latches && self.left == other.left
    }
}

impl Progress {
    pub fn new(subject: &Subject, items: Vec<ItemIndex>) -> Self {
        let lowered = subject.only(&items).lowered();
        let meaning = |item| on_one_path(&lowered.signals.on_trace(&lowered.meaning_of(item)));
        let wholes: Demands = lowered.items.iter().map(meaning).collect();
        let read = wholes.iter().flat_map(Formula::signals).collect();
        let watched =
            Watched { latches: Latches::new(&lowered.signals), signals: lowered.signals, items, wholes, read };
        Self { latches: watched.latches.first(), left: watched.wholes.clone(), last: None, watched: Arc::new(watched) }
    }

    /// The registers and other latches of the step to come.
    pub fn latches(&self) -> &Valuation {
        &self.latches
    }

    /// What steps them.
    pub fn gates(&self) -> &Latches {
        &self.watched.latches
    }

    pub fn demands(&self) -> Demands {
        self.left.clone()
    }

    /// Takes a step's inputs, outputs and latches.
    pub fn advance(&mut self, values: &Valuation) {
        self.latches = self.watched.latches.next(values);
        let read: Vec<_> = self.watched.read.iter().map(|&signal| values.get(signal)).collect();
        if self.last.as_ref().is_some_and(|(before, own)| *before == self.left && *own == read) {
            return;
        }
        let mut done = FxHashMap::default();
        let left = self.watched.wholes.iter().zip(self.left.iter()).map(|(whole, left)| {
            let left = progressed(left, values, &mut done);
            if left.depth() > whole.depth() + MOST_GROWTH { Formula::constant(true) } else { left }
        });
        let left = left.collect();
        self.last = Some((std::mem::replace(&mut self.left, left), read));
    }

    /// Whether the steps so far make an item false, with no need to look ahead.
    pub fn has_failed(&self) -> bool {
        self.last.is_some() && self.left.iter().any(|left| left.as_constant() == Some(false))
    }

    /// A minimal set of the items that no continuation satisfies, if that is quick to see.
    pub fn broken(&self) -> Option<Vec<ItemIndex>> {
        self.last.as_ref()?;
        let (Watched { signals, items: watched, .. }, latches, left) = (&*self.watched, &self.latches, &self.left);
        if let Some(position) = left.iter().position(|left| left.as_constant() == Some(false)) {
            return Some(vec![watched[position]]);
        }
        let now = Formula::and(signals.latches().map(|(latch, _)| Formula::literal(latch, latches.get(latch))));
        let ends = Formula::and(signals.alive().map(Formula::atom).map(|on| on.clone().until((!on).globally())));
        let suffice = |items: &[ItemIndex]| {
            let chosen = watched.iter().zip(left.iter()).filter(|(item, _)| items.contains(item));
            tableau_verdict(&Formula::and(chosen.map(|(_, left)| left.clone()).chain([now.clone(), ends.clone()])))
                == Some(false)
        };
        (!watched.is_empty() && suffice(watched)).then(|| needed(watched, suffice))
    }

    /// What each item demanded of the outputs in the last step, which had these values; and whether any outputs would
    /// have met all of that.
    pub fn last_demands(&self, step: &Valuation) -> (Vec<(ItemIndex, Option<String>)>, bool) {
        let (mut bdds, signals) = (Bdds::new(), &self.watched.signals);
        let in_type = bdds.of_formula(&signals.in_type(Role::Output));
        let is_open = |bit| signals.is_output(bit) && Some(bit) != signals.alive();
        let (mut demands, mut all) = (Vec::new(), in_type);
        let before = self.last.as_ref().map_or(&self.left, |(before, _)| before);
        for (&item, left) in self.watched.items.iter().zip(before.iter()) {
            let given = |part: &Formula| {
                part.as_atom().filter(|&bit| !is_open(bit)).map(|bit| Formula::constant(step.get(bit)))
            };
            let allowed = bdds.of_formula(&at_once(left).substitute(given));
            all = bdds.and(all, allowed);
            demands.extend((!bdds.implies(in_type, allowed)).then(|| (item, written(&mut bdds, allowed, signals))));
        }
        (demands, all != Bdd::FALSE)
    }

    /// An item that fails if a finite trace ends with the last step.
    pub fn failing_at_end(&self) -> Option<ItemIndex> {
        let after = Lasso { steps: vec![Step { state: StateId::START, values: Valuation::default() }], loop_start: 0 };
        let mut left = self.watched.items.iter().zip(self.left.iter());
        left.find(|(_, left)| !after.satisfies(left)).map(|(&item, _)| item)
    }

    /// Whether the latches are as they were in this step.
    pub fn is_back_at(&self, step: &Valuation) -> bool {
        step.iter().filter(|&signal| self.watched.signals.is_latch(signal)).eq(self.latches.iter())
    }

    /// An item that fails if these steps repeat for ever, when `demands` are what is left before them.
    pub fn failing_in_loop(&self, demands: &Demands, steps: impl Iterator<Item = Valuation>) -> Option<ItemIndex> {
        let steps = steps.map(|values| Step { state: StateId::START, values }).collect();
        let cycle = Lasso { steps, loop_start: 0 };
        let mut left = self.watched.items.iter().zip(demands.iter());
        left.find(|(_, left)| !cycle.satisfies(left)).map(|(&item, _)| item)
    }
}

/// What a formula in negation normal form asks of its first step.
fn at_once(formula: &Formula) -> Formula {
    formula.substitute(|part| match part.kind() {
        Kind::Next(_) | Kind::Finally(_) => Some(Formula::constant(true)),
        Kind::Globally(held) | Kind::Release([_, held]) => Some(deeper(|| at_once(held))),
        Kind::Until(either) | Kind::WeakUntil(either) => Some(deeper(|| Formula::or(either.iter().map(at_once)))),
        _ => None,
    })
}

/// What is `left` of a `whole` formula after one more step, unless that has grown too deep to follow.
pub(super) fn progressed_within(whole: &Formula, left: &Formula, step: &Valuation) -> Option<Formula> {
    Some(progressed(left, step, &mut FxHashMap::default())).filter(|left| left.depth() <= whole.depth() + MOST_GROWTH)
}

/// The formula is lowered, in negation normal form, and has no quantifier.
fn progressed(formula: &Formula, step: &Valuation, done: &mut FxHashMap<Formula, Formula>) -> Formula {
    if let Some(left) = done.get(formula) {
        return left.clone();
    }
    let mut now = |operand: &Formula| deeper(|| progressed(operand, step, done));
    let left = match formula.kind() {
        Kind::Atom(signal) => Formula::constant(step.get(*signal)),
        Kind::True | Kind::False | Kind::Not(_) | Kind::And(_) | Kind::Or(_) | Kind::Implies(_) | Kind::Iff(_) => {
            formula.map_children(now)
        }
        Kind::Next(operand) => operand.clone(),
        Kind::Finally(goal) => Formula::or([now(goal), formula.clone()]),
        Kind::Globally(held) => Formula::and([now(held), formula.clone()]),
        Kind::Until([held, goal]) | Kind::WeakUntil([held, goal]) => {
            Formula::or([now(goal), Formula::and([now(held), formula.clone()])])
        }
        Kind::Release([release, held]) => Formula::and([now(held), Formula::or([now(release), formula.clone()])]),
        Kind::All(_) | Kind::Exists(_) | Kind::Coalition(..) => {
            unreachable!("it is lowered, and on one path")
        }
    };
    done.insert(formula.clone(), left.clone());
    left
}
