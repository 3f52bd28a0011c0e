//! The safety game of a conflict, in decision diagrams: the environment wants a guarantee broken, and must keep its
//! assumptions.
//!
//! A *state* is a valuation of the monitors' latches. A *step* is a state with inputs and outputs.

use ctlstar_bdd::{Set, Sifting, Space, Substitution};
use ctlstar_logic::{Formula, MachineKind, Paths, Signal, Signals, Specification, Valuation};
use indexmap::IndexSet;

use super::monitors::{Monitors, OwedPath};

/// The bits of numbers this wide are interleaved, since sums and comparisons are exponential in any other order.
const NARROWEST_INTERLEAVED: usize = 3;

/// Its sets are sets of steps.
pub(super) struct Game<'a> {
    pub monitors: &'a Monitors,
    pub kind: MachineKind,
    pub space: Space,
    next: Substitution,
    pub inputs: Set,
    pub outputs: Set,
    pub legal: Set,
    /// They break no assumption, and the environment can go on so for ever.
    pub assumed: Set,
    /// For each guarantee, those that do not break it.
    pub kept: Vec<Set>,
    /// For each path that a guarantee owes, those that need it where each such path would lose.
    pub pathless: Vec<Vec<Set>>,
    /// To a step that breaks a guarantee.
    pub to_violation: Attractor,
    /// To such a step, or to a pathless one.
    pub to_defeat: Attractor,
}

/// Where the environment can force some target.
#[derive(Clone, Default)]
pub(super) struct Attractor {
    /// At index `n`, the steps after which it takes at most `n` more. The list ends when the environment can force
    /// them from the start, or when they no longer grow.
    pub within: Vec<Set>,
    pub has_start: bool,
}

impl Attractor {
    pub fn steps(&self) -> &Set {
        &self.within[self.within.len() - 1]
    }
}

impl<'a> Game<'a> {
    pub fn solve(monitors: &'a Monitors, specification: &Specification) -> Self {
        let (signals, order) = (&monitors.signals, order(monitors));
        let space = Space::new(order.clone());
        space.set_sifting(Sifting::Eager);
        let set = |formula: &Formula| space.apply(|bdds| bdds.of_formula(formula));
        let next = order.iter().filter_map(|&latch| Some((latch, set(&signals.latch(latch)?.next))));
        let mut game = Self {
            monitors,
            kind: specification.kind,
            next: space.substitution(next.collect::<Vec<_>>()),
            inputs: space.signal_set(signals.inputs()),
            outputs: space.signal_set(signals.outputs()),
            legal: set(&monitors.legal),
            assumed: set(&monitors.assumed),
            kept: monitors.guarantees.iter().map(|guarantee| set(&guarantee.kept)).collect(),
            pathless: Vec::new(),
            to_violation: Attractor::default(),
            to_defeat: Attractor::default(),
            space,
        };
        let unbroken = game.assumed.clone();
        loop {
            let lasting = game.space.and(&game.assumed, &game.entering(&game.forced(&game.assumed)));
            if std::mem::replace(&mut game.assumed, lasting) == game.assumed {
                break;
            }
        }
        let broken = game.space.not(&game.kept_by(|_| true));
        game.to_violation = game.attractor(&broken);
        game.to_defeat = game.to_violation.clone();
        if !game.to_violation.has_start && monitors.guarantees.iter().any(|own| !own.paths.is_empty()) {
            game.find_pathless(specification.paths, &unbroken);
            game.to_defeat = game.attractor(&game.pathless.iter().flatten().fold(broken, |a, b| game.space.or(&a, b)));
        }
        game
    }

    fn find_pathless(&mut self, paths: Paths, unbroken: &Set) {
        let (space, kept) = (&self.space, self.kept_by(|_| true));
        let open = match paths {
            Paths::Assumed => space.and(unbroken, &kept),
            Paths::All => space.or(&space.not(&self.assumed), &kept),
        };
        let open = space.and_not(&open, self.to_violation.steps());
        let pathless = |path: &OwedPath| {
            let leading = self.leading_to(&self.set(&path.goal), &open, &[]);
            space.and_not(&self.set(&path.condition), &self.states_of(&leading[leading.len() - 1]))
        };
        self.pathless = self.monitors.guarantees.iter().map(|own| own.paths.iter().map(pathless).collect()).collect();
    }

    fn attractor(&self, target: &Set) -> Attractor {
        let (space, start) = (&self.space, self.monitors.signals.first_latches());
        let (mut within, mut states) = (Vec::new(), space.constant(false));
        loop {
            let steps = space.and(&self.assumed, &space.or(target, &self.entering(&states)));
            let more = self.forced(&steps);
            within.push(steps);
            let has_start = self.has(&more, &start);
            if has_start || more == states {
                return Attractor { within, has_start };
            }
            states = more;
        }
    }

    /// The positions of a guarantee and of one of its paths that a step is without.
    pub fn lacking(&self, step: &Valuation) -> Option<(usize, usize)> {
        let lacking = |paths: &Vec<Set>| paths.iter().position(|pathless| self.has(pathless, step));
        self.pathless.iter().enumerate().find_map(|(guarantee, paths)| Some((guarantee, lacking(paths)?)))
    }

    pub fn set(&self, formula: &Formula) -> Set {
        self.space.apply(|bdds| bdds.of_formula(formula))
    }

    pub fn has(&self, set: &Set, values: &Valuation) -> bool {
        self.space.with(|bdds| bdds.eval(set.bdd(), values))
    }

    /// What is left of a set once the chosen signals have their values.
    pub fn given(&self, set: &Set, values: &Valuation, is_chosen: impl Fn(Signal) -> bool) -> Set {
        let chosen = self.monitors.signals.all().filter(|&signal| is_chosen(signal));
        self.space.make(|bdds| {
            let cube = bdds.cube(chosen.map(|signal| (signal, values.get(signal))));
            bdds.restrict(set.bdd(), cube)
        })
    }

    /// The steps that break none of the guarantees at the chosen positions.
    pub fn kept_by(&self, is_chosen: impl Fn(usize) -> bool) -> Set {
        let chosen = self.kept.iter().enumerate().filter(|&(position, _)| is_chosen(position));
        chosen.fold(self.space.constant(true), |all, (_, kept)| self.space.and(&all, kept))
    }

    /// The steps that lead to these states.
    pub fn entering(&self, states: &Set) -> Set {
        self.space.substitute(states, &self.next)
    }

    /// The states that have one of these steps.
    pub fn states_of(&self, steps: &Set) -> Set {
        self.space.exists(&self.space.and_exists(steps, &self.legal, &self.outputs), &self.inputs)
    }

    /// The states in which the environment can force one of these steps.
    fn forced(&self, steps: &Set) -> Set {
        let whatever_outputs =
            |set: &Set| self.space.not(&self.space.and_exists(&self.legal, &self.space.not(set), &self.outputs));
        match self.kind {
            MachineKind::Mealy => self.space.exists(&whatever_outputs(steps), &self.inputs),
            MachineKind::Moore => whatever_outputs(&self.space.exists(steps, &self.inputs)),
        }
    }

    /// At index `n`, the `open` steps from which both players together reach a `goal` within `n` further ones. The list
    /// ends when they no longer grow, or when each of the `wanted` states, if there are any, has one.
    pub fn leading_to(&self, goal: &Set, open: &Set, wanted: &[&Valuation]) -> Vec<Set> {
        let (mut found, mut states) = (Vec::new(), self.space.constant(false));
        loop {
            let steps = self.space.and(open, &self.space.or(goal, &self.entering(&states)));
            let more = self.states_of(&steps);
            found.push(steps);
            if more == states || (!wanted.is_empty() && wanted.iter().all(|state| self.has(&more, state))) {
                return found;
            }
            states = more;
        }
    }
}

/// The signals that the monitors depend on, each latch beside what it reads.
fn order(monitors: &Monitors) -> Vec<Signal> {
    let signals = &monitors.signals;
    let guarantees = monitors.guarantees.iter().flat_map(|guarantee| {
        let paths = guarantee.paths.iter().flat_map(|path| [&path.condition, &path.goal]);
        std::iter::once(&guarantee.kept).chain(&guarantee.goals).chain(paths)
    });
    let mut open: Vec<_> = guarantees.chain([&monitors.assumed, &monitors.legal]).flat_map(Formula::signals).collect();
    open.reverse();
    let mut found = IndexSet::new();
    while let Some(signal) = open.pop() {
        if found.insert(signal) {
            open.extend(signals.latch(signal).into_iter().flat_map(|latch| latch.next.signals().into_iter().rev()));
        }
    }
    let mut order = Vec::from_iter(found);
    order.sort_by_key(|&signal| significance(signals, signal).map(std::cmp::Reverse));
    order
}

/// The place of a bit in a wide number, or of the bit whose last value a latch holds.
fn significance(signals: &Signals, bit: Signal) -> Option<u32> {
    let copied =
        signals.latch(bit).and_then(|latch| latch.next.as_atom()).filter(|_| signals.variable_of(bit).is_none());
    let bit = copied.unwrap_or(bit);
    let number = signals.variable_of(bit).filter(|number| number.bits.len() >= NARROWEST_INTERLEAVED)?;
    Some(bit.0 - number.bits[0].0)
}
