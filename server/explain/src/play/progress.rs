//! What some items still ask of a run after each of its steps, by formula progression (Bacchus and Kabanza, 2000).

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, Kind, Role, Signals, Valuation, deeper};
use ctlstar_machine::{Lasso, StateId, Step};
use rustc_hash::FxHashMap;

use crate::demand::written;
use crate::lowered::tableau_verdict;
use crate::subject::{ItemIndex, Subject, needed, on_one_path};

/// What is left of an item may nest without end. At this many levels below the item's own, it is no longer followed.
const MOST_GROWTH: u32 = 64;

pub(super) struct Progress {
    signals: Signals,
    items: Vec<ItemIndex>,
    /// Before the first step and after each: the latches, and what is left of each item.
    history: Vec<(Valuation, Vec<Formula>)>,
}

impl Progress {
    pub fn new(subject: &Subject, items: Vec<ItemIndex>) -> Self {
        let lowered = subject.only(&items).lowered();
        let meanings = lowered
            .items
            .iter()
            .map(|item| on_one_path(&lowered.signals.on_trace(&lowered.meaning_of(item))))
            .collect();
        Self { history: vec![(lowered.signals.first_latches(), meanings)], signals: lowered.signals, items }
    }

    /// The registers and other latches of the step to come.
    pub fn latches(&self) -> &Valuation {
        &self.history[self.history.len() - 1].0
    }

    /// Takes a step's inputs, outputs and latches.
    pub fn advance(&mut self, values: &Valuation) {
        let mut done = FxHashMap::default();
        let (first, last) = (&self.history[0].1, &self.history[self.history.len() - 1].1);
        let left = first.iter().zip(last).map(|(whole, left)| {
            let left = progressed(left, values, &mut done);
            if left.depth() > whole.depth() + MOST_GROWTH { Formula::constant(true) } else { left }
        });
        let entry = (self.signals.next_latches(values), left.collect());
        self.history.push(entry);
    }

    pub fn truncate(&mut self, steps: usize) {
        self.history.truncate(steps + 1);
    }

    /// Whether the steps so far make an item false, with no need to look ahead.
    pub fn has_failed(&self) -> bool {
        let [_, .., (_, left)] = self.history.as_slice() else { return false };
        left.iter().any(|left| left.as_constant() == Some(false))
    }

    /// A minimal set of the items that no continuation satisfies, if that is quick to see.
    pub fn broken(&self) -> Option<Vec<ItemIndex>> {
        let [_, .., (latches, left)] = self.history.as_slice() else { return None };
        if let Some(position) = left.iter().position(|left| left.as_constant() == Some(false)) {
            return Some(vec![self.items[position]]);
        }
        let now = Formula::and(self.signals.latches().map(|(latch, _)| Formula::literal(latch, latches.get(latch))));
        let ends = Formula::and(self.signals.alive().map(Formula::atom).map(|on| on.clone().until((!on).globally())));
        let suffice = |items: &[ItemIndex]| {
            let chosen = self.items.iter().zip(left).filter(|(item, _)| items.contains(item));
            tableau_verdict(&Formula::and(chosen.map(|(_, left)| left.clone()).chain([now.clone(), ends.clone()])))
                == Some(false)
        };
        (!self.items.is_empty() && suffice(&self.items)).then(|| needed(&self.items, suffice))
    }

    /// What each item demanded of the outputs in the last step, which had these values; and whether any outputs would
    /// have met all of that.
    pub fn last_demands(&self, step: &Valuation) -> (Vec<(ItemIndex, Option<String>)>, bool) {
        let (mut bdds, signals) = (Bdds::new(), &self.signals);
        let in_type = bdds.of_formula(&signals.in_type(Role::Output));
        let is_open = |bit| signals.is_output(bit) && Some(bit) != signals.alive();
        let (mut demands, mut all) = (Vec::new(), in_type);
        for (&item, left) in self.items.iter().zip(&self.history[self.history.len().saturating_sub(2)].1) {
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
        let mut left = self.items.iter().zip(&self.history[self.history.len() - 1].1);
        left.find(|(_, left)| !after.satisfies(left)).map(|(&item, _)| item)
    }

    /// Whether the latches are as they were before this step.
    pub fn is_back_at(&self, step: usize) -> bool {
        self.history[step].0 == *self.latches()
    }

    /// An item that fails if the steps from `loop_start` on repeat for ever.
    pub fn failing_in_loop(&self, steps: &[Step], loop_start: usize) -> Option<ItemIndex> {
        let cycle = Lasso { steps: steps[loop_start..].to_vec(), loop_start: 0 };
        let mut left = self.items.iter().zip(&self.history[loop_start].1);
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
