//! Decides a GR(1) game (Bloem, Jobstmann, Piterman, Pnueli and Sa'ar, 2012) without joining its rules in one diagram.
//!
//! The [`Arena`](super::arena::Arena) holds the product of all assumptions and guarantees, which for a file with many
//! values can be too large to build. Here each player's rules stay in clusters. It gives no strategy.
//!
//! A state is one step's signals and latches. It stops as soon as the start is lost, or no goal takes a further state
//! away (Firman, Maoz and Ringert, "Performance Heuristics for GR(1) Synthesis and Related Algorithms").

mod form;
#[cfg(test)]
mod tests;

use ctlstar_aig::Aig;
use ctlstar_bdd::{Set, Sifting, Space, Substitution};
use ctlstar_logic::{Formula, Kind, Signal, Signals};
use ctlstar_machine::formula_gates;
use rustc_hash::FxHashMap;

pub(crate) use self::form::Form;
use self::form::Side;
use super::clusters::Clusters;
use super::monitors::Monitors;
use super::order::Order;
use crate::IndexMap;
use crate::engines::{Engine, Task};
use crate::outcome::Outcome;

/// It decides [`Task::form`], and so the task, but gives up on a win that needs a strategy.
pub(crate) struct Gr1;

impl Engine for Gr1 {
    fn name(&self) -> &'static str {
        "gr1"
    }

    fn reads_latches(&self) -> bool {
        true
    }

    fn solve(&self, task: &Task) -> Outcome {
        task.reached(self, "solving the game on its rules in clusters".into());
        match task.form.as_deref().and_then(Game::new).map(|game| game.is_won()) {
            Some(false) => Outcome::Lost(None),
            Some(true) if !task.options.machine => Outcome::Won(None),
            Some(true) | None => Outcome::GaveUp("no strategy comes of a game in clusters".into()),
        }
    }
}

/// A [`Side`] in diagrams.
struct Rules {
    signals: Set,
    types: Set,
    /// With the types.
    initial: Set,
    /// With the types of the next step. They quantify this player's next signals.
    moves: Clusters,
    justice: Vec<Set>,
}

struct Game {
    space: Space,
    environment: Rules,
    system: Rules,
    /// Puts the next value in the place of each signal and latch.
    step: Substitution,
    first_latches: Set,
}

/// The variable for a signal's next value.
fn primed(signals: &Signals, signal: Signal) -> Signal {
    Signal(signals.len() as u32 + signal.0)
}

/// A formula over a step and the next, with variables for the next values in the place of `X`.
fn without_next(signals: &Signals, formula: &Formula) -> Formula {
    let next = |atom: &Formula| {
        let signal = atom.as_atom()?;
        Some(signals.latch(signal).map_or_else(|| Formula::atom(primed(signals, signal)), |latch| latch.next.clone()))
    };
    formula.substitute(|part| if let Kind::Next(body) = part.kind() { Some(body.substitute(next)) } else { None })
}

/// A side's types, its initial condition, its justice, and the conjuncts of its moves.
fn conditions(signals: &Signals, side: &Side) -> Vec<Formula> {
    let types = Formula::and(side.types.clone());
    let moves = Formula::and([types.clone().next()].into_iter().chain(side.transitions.clone()));
    let moves = without_next(signals, &moves).nnf();
    let initial = Formula::and([types.clone()].into_iter().chain(side.initial.clone()));
    [&[types, initial], &side.justice[..], moves.conjuncts()].concat()
}

impl Game {
    /// There is none if a player has no values of its types, since the formula then means something else.
    fn new(form: &Form) -> Option<Self> {
        let (problem, signals) = (&form.problem, &form.problem.signals);
        let [assumed, guaranteed] = [&form.environment, &form.system].map(|side| conditions(signals, side));
        let (mut aig, mut done) = (Aig::new(), FxHashMap::default());
        let mut gates = |formula: &Formula| {
            formula_gates(&mut aig, formula, &mut done, &mut |aig, atom| {
                aig.input(atom.as_atom().expect("it has no `X`").0)
            })
        };
        // The order looks at what breaks each rule, as it does at a monitor.
        let goals = Vec::from_iter(assumed.iter().chain(&guaranteed).map(|rule| !gates(rule)));
        let latches: IndexMap<_, _> = signals.latches().map(|(signal, latch)| (signal, gates(&latch.next))).collect();
        let (first, variables) = (signals.first_latches(), 2 * signals.len() as u32);
        let circuit = Monitors { aig, latches, first, goals, variables, meanings: IndexMap::default() };
        let copies = Vec::from_iter(signals.inputs().chain(signals.outputs()).map(|own| (own, primed(signals, own))));
        let order =
            Order::clustered(problem, &circuit, &copies).unwrap_or_else(|| Order::new(problem, &circuit, &copies));
        let space = order.space();

        let roots =
            Vec::from_iter(circuit.goals.iter().map(|&broken| !broken).chain(circuit.latches.values().copied()));
        let mut sets = circuit.diagrams(&space, &roots).into_iter();
        let mut rules = |side: &Side, count: usize, own: Vec<Signal>| {
            let mut sets = sets.by_ref().take(count);
            let (types, initial) = (sets.next().filter(|types| !types.is_empty())?, sets.next()?);
            let justice = sets.by_ref().take(side.justice.len()).collect();
            let next = Vec::from_iter(own.iter().map(|&signal| primed(signals, signal)));
            let moves =
                Clusters::new(&space, in_order_of_quantification(&space, sets.collect(), &next), next.iter().copied());
            Some(Rules { signals: space.signal_set(own), types, initial, moves, justice })
        };
        let environment = rules(&form.environment, assumed.len(), signals.inputs().collect())?;
        let system = rules(&form.system, guaranteed.len(), signals.outputs().collect())?;
        let renamed = copies.iter().map(|&(signal, next)| (signal, space.literal(next, true)));
        let step = space.substitution(renamed.chain(circuit.latches.keys().copied().zip(sets)));
        let first_latches = space.cube(circuit.latches.keys().map(|&latch| (latch, circuit.first.get(latch))));
        space.set_sifting(Sifting::Patient);
        Some(Game { space, environment, system, step, first_latches })
    }

    /// The states among `within` from which the system can force the next to be in `target`, or the environment to
    /// break its rules.
    fn controllable(&self, target: &Set, within: &Set) -> Set {
        let space = &self.space;
        let answered = self.system.moves.and_exists(space, space.substitute(target, &self.step));
        let escaping = self.environment.moves.and_exists(space, space.not(&answered));
        space.and_not(within, &escaping)
    }

    fn holds_start(&self, states: &Set) -> bool {
        let space = &self.space;
        let answered = space.and_exists(&self.system.initial, states, &self.system.signals);
        space.implies(&space.and(&self.environment.initial, &self.first_latches), &answered)
    }

    fn is_won(&self) -> bool {
        let space = &self.space;
        let mut won = space.and(&self.environment.types, &self.system.types);
        let (mut goals, mut unchanged) = (self.system.justice.iter().cycle(), 0);
        let mut is_closed = false;
        loop {
            if !self.holds_start(&won) {
                return false;
            }
            if !is_closed {
                let safe = self.controllable(&won, &won);
                (is_closed, won) = (safe == won, safe);
                continue;
            }
            let Some(goal) = goals.next().filter(|_| unchanged < self.system.justice.len()) else { return true };
            let serving = self.serving(goal, &won);
            is_closed = serving == won;
            (unchanged, won) = (if is_closed { unchanged + 1 } else { 0 }, serving);
        }
    }

    /// The states from which the system can meet a goal without leaving `safe`, or keep the environment from one of its
    /// own for ever. It can stay in `safe` from each state there.
    fn serving(&self, goal: &Set, safe: &Set) -> Set {
        let space = &self.space;
        let mut reaching = space.and(goal, safe);
        let (mut assumptions, mut fruitless) = (self.environment.justice.iter().cycle(), 0);
        loop {
            // Forcing is much cheaper than waiting, and mostly enough.
            let mut before = None;
            while reaching != *safe && before.as_ref() != Some(&reaching) {
                let forced = space.or(&reaching, &self.controllable(&reaching, safe));
                before = Some(std::mem::replace(&mut reaching, forced));
            }
            loop {
                let is_open = reaching != *safe && fruitless < self.environment.justice.len();
                let Some(assumption) = assumptions.next().filter(|_| is_open) else { return reaching };
                let waiting = self.waiting(space.and_not(safe, assumption), &reaching);
                if waiting != reaching {
                    (reaching, fruitless) = (waiting, 0);
                    break;
                }
                fruitless += 1;
            }
        }
    }

    /// `target`, and the states from which the system can stay among `region` until the play gets there, if it ever does.
    fn waiting(&self, region: Set, target: &Set) -> Set {
        let space = &self.space;
        let mut states = space.or(&region, target);
        while states != *target {
            let staying = space.or(target, &self.controllable(&states, &states));
            if staying == states {
                break;
            }
            states = staying;
        }
        states
    }
}

/// Parts that share their quantified variables become neighbours, and those with none come last.
fn in_order_of_quantification(
    space: &Space,
    mut parts: Vec<Set>,
    quantified: &[Signal],
) -> impl Iterator<Item = Set> + use<> {
    let levels: FxHashMap<Signal, usize> =
        space.order().into_iter().zip(0..).filter(|(own, _)| quantified.contains(own)).collect();
    parts.sort_by_cached_key(|part| {
        std::cmp::Reverse(space.support(part).iter().filter_map(|own| levels.get(own).copied()).max())
    });
    parts.into_iter()
}
