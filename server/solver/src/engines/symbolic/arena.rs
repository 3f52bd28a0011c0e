//! The game on the monitors: a state is a valuation of the latches, and each player sets its signals in turn.

use std::cell::{LazyCell, OnceCell};

use ctlstar_bdd::{Set, Space, Substitution};
use ctlstar_budget::{Quota, within};
use ctlstar_logic::{MachineKind, Problem, Signal};

use super::monitors::Monitors;
use super::order::Order;
use super::strategy::determinise::smallest_between;
use crate::IndexMap;
use crate::engines::zielonka::{Colours, Game, Player, Target};
use crate::schedule::symbolic::{FACTORING_STEPS, ORDER_TURNS};

pub(super) struct Arena {
    pub space: Space,
    /// The next value of each latch.
    pub next: IndexMap<Signal, Set>,
    step: Substitution,
    /// The states in which a play may begin. The system picks one.
    pub start: Set,
    /// By goal, over latches and letters.
    pub monitors: Vec<Set>,
    pub first_mover: Player,
    first_signals: Set,
    second_signals: Set,
    /// The goals that colour the edges of the game at hand.
    pub colours: Vec<usize>,
    /// Whether to work out the system's moves, beside the winner.
    pub records_moves: bool,
}

/// A part of the game. A *position* is a state with the first mover's signals, halfway through a step, and an *edge* is a
/// position with the second mover's. The subgame has the edges that are `allowed` and lead to one of its states.
pub(super) struct Subgame {
    pub states: Set,
    /// The positions that the first mover's rules allow. Outside them, `halfway` and `allowed` are arbitrary.
    pub frame: Set,
    /// Those positions of the frame that belong to the subgame.
    halfway: Set,
    allowed: Set,
    entering: OnceCell<Set>,
}

/// Edges that end the play in a subgame, wherever they lead.
pub(super) struct Exits {
    /// Those that the attracting player wants.
    pub wanted: Set,
    /// Those that its opponent can always escape through.
    pub escapes: Set,
}

impl Arena {
    /// The system gives the `chosen` latches their first values. `copies` are as for an [`Order`].
    ///
    /// Neither first order suits every problem, and sifting seldom recovers from a bad one. So the two take turns.
    pub fn new(
        problem: &Problem,
        monitors: &Monitors,
        copies: &[(Signal, Signal)],
        chosen: &[Signal],
        records_moves: bool,
    ) -> Self {
        let _span = tracing::info_span!("arena").entered();
        let (by_force, clustered) =
            (Order::new(problem, monitors, copies), LazyCell::new(|| Order::clustered(problem, monitors, copies)));
        let build = |order: &Order, steps: u64| {
            within(steps, || Self::in_order(problem, monitors, order, chosen, records_moves))
        };
        ORDER_TURNS.until(|steps| {
            build(&by_force, steps)
                .or_else(|| clustered.as_ref().map_or_else(|| build(&by_force, u64::MAX), |order| build(order, steps)))
        })
    }

    fn in_order(problem: &Problem, monitors: &Monitors, order: &Order, chosen: &[Signal], records_moves: bool) -> Self {
        let space = order.space();
        let roots: Vec<_> = monitors.latches.values().chain(&monitors.goals).copied().collect();
        let mut functions = monitors.diagrams(&space, &roots);
        let goals = functions.split_off(monitors.latches.len());
        let next: IndexMap<_, _> = monitors.latches.keys().copied().zip(functions).collect();
        let fixed = next.keys().filter(|latch| !chosen.contains(latch));
        let start = space.cube(fixed.map(|&latch| (latch, monitors.first.get(latch))));
        let [inputs, outputs] =
            [space.signal_set(problem.signals.inputs()), space.signal_set(problem.signals.outputs())];
        let (first_mover, first_signals, second_signals) = match problem.kind {
            MachineKind::Moore => (Player::System, outputs, inputs),
            MachineKind::Mealy => (Player::Environment, inputs, outputs),
        };
        let (step, colours) = (space.substitution(next.clone()), Vec::new());
        Self {
            space,
            next,
            step,
            start,
            monitors: goals,
            first_mover,
            first_signals,
            second_signals,
            colours,
            records_moves,
        }
    }

    fn records(&self, player: Player) -> bool {
        self.records_moves && player == Player::System
    }

    /// No `allowed` edge may leave the states.
    pub fn subgame(&self, states: Set, allowed: Set) -> Subgame {
        let all = self.space.constant(true);
        Subgame { states, frame: all.clone(), halfway: all, allowed, entering: OnceCell::new() }
    }

    /// The same subgame, with the first mover's rules moved from `allowed` into the frame. The sets of the fixpoints, and
    /// the second mover's moves, then need not repeat those rules.
    pub fn factored(&self, subgame: Subgame) -> Subgame {
        let Subgame { states, frame, halfway, allowed, entering } = subgame;
        let space = &self.space;
        let frame = space.and(&frame, &space.exists(&allowed, &self.second_signals));
        let simplified = |set: Set| {
            let (on, off) = (space.and(&frame, &set), space.and_not(&frame, &set));
            let simple = smallest_between(space, on, off, &|_| false, &mut Quota(FACTORING_STEPS));
            if space.size(&simple) < space.size(&set) { simple } else { set }
        };
        let (halfway, allowed) = (simplified(halfway), simplified(allowed));
        Subgame { states, frame, halfway, allowed, entering }
    }

    /// The edges that lead to these states.
    pub fn entering(&self, states: &Set) -> Set {
        self.space.substitute(states, &self.step)
    }

    /// The states from which some `letters`, the inputs and outputs, lead to one of the steps.
    pub fn leading_to(&self, steps: &Set, letters: &Set) -> Set {
        let space = &self.space;
        let (mut states, mut before) = (space.exists(steps, letters), space.constant(false));
        while states != before && !states.is_full() {
            before = states;
            states = space.or(&before, &space.exists(&self.entering(&before), letters));
        }
        states
    }

    fn entering_subgame<'a>(&self, subgame: &'a Subgame) -> &'a Set {
        subgame.entering.get_or_init(|| self.entering(&subgame.states))
    }

    pub fn holds_start(&self, states: &Set) -> bool {
        self.space.intersects(states, &self.start)
    }

    /// Takes from `within` what the player can force to the wanted exits or to the `target` states.
    pub fn attractor(&self, player: Player, exits: &Exits, target: &Set, within: Subgame) -> (Subgame, Set) {
        match player == self.first_mover {
            true => self.attractor_of_first_mover(player, exits, target, within),
            false => self.attractor_of_second_mover(player, exits, target, within),
        }
    }

    fn attractor_of_first_mover(&self, player: Player, exits: &Exits, target: &Set, within: Subgame) -> (Subgame, Set) {
        let space = &self.space;
        let Subgame { states, frame, mut halfway, allowed, .. } = within;
        let (mut states, mut moves) = (space.and_not(&states, target), space.constant(false));
        let escaping = space.exists(&exits.escapes, &self.second_signals);
        loop {
            let entering = self.entering(&states);
            let staying = space.or(&escaping, &space.and_exists(&allowed, &entering, &self.second_signals));
            let forced = space.and_not(&halfway, &staying);
            halfway = space.and(&halfway, &staying);
            let ring = space.and(&states, &space.and_exists(&frame, &forced, &self.first_signals));
            if ring.is_empty() {
                return (Subgame { states, frame, halfway, allowed, entering: entering.into() }, moves);
            }
            if self.records(player) {
                moves = space.or(&moves, &space.and(&space.and(&ring, &frame), &forced));
            }
            states = space.and_not(&states, &ring);
        }
    }

    fn attractor_of_second_mover(
        &self,
        player: Player,
        exits: &Exits,
        target: &Set,
        within: Subgame,
    ) -> (Subgame, Set) {
        let space = &self.space;
        let Subgame { mut states, frame, mut halfway, allowed, .. } = within;
        let mut moves = space.constant(false);
        let mut edges = space.or(&exits.wanted, &space.and(&allowed, &self.entering(target)));
        let mut guard = space.constant(true);
        states = space.and_not(&states, target);
        loop {
            if self.records(player) {
                moves = space.or(&moves, &space.and(&space.and(&halfway, &guard), &edges));
            }
            halfway = space.and_not(&halfway, &space.and_exists(&guard, &edges, &self.second_signals));
            let ring = space.and_not(&states, &space.and_exists(&frame, &halfway, &self.first_signals));
            if ring.is_empty() {
                return (Subgame { states, frame, halfway, allowed, entering: OnceCell::new() }, moves);
            }
            states = space.and_not(&states, &ring);
            (guard, edges) = (allowed.clone(), self.entering(&ring));
        }
    }
}

impl Game for Arena {
    type Subgame = Subgame;
    type States = Set;
    /// Over the latches and the first mover's signals; for the second mover, over its own signals too.
    type Moves = Set;

    fn states(&self, subgame: &Subgame) -> Set {
        subgame.states.clone()
    }

    fn is_empty(&self, subgame: &Subgame) -> bool {
        subgame.states.is_empty()
    }

    fn union(&self, one: Set, other: Set) -> Set {
        self.space.or(&one, &other)
    }

    fn difference(&self, whole: &Subgame, rest: &Subgame) -> Set {
        self.space.and_not(&whole.states, &rest.states)
    }

    fn colours(&self, subgame: &Subgame) -> Colours {
        let mut present = Colours::with_capacity(self.monitors.len());
        // Each colour that only other states show would multiply the branches of the Zielonka tree.
        let edges = self.space.and(&subgame.allowed, &self.space.and(&subgame.frame, &subgame.states));
        let shows = |&colour: &usize| self.space.intersects(&edges, &self.monitors[colour]);
        present.extend(self.colours.iter().copied().filter(shows));
        present
    }

    fn attract(&self, player: Player, target: Target<Self>, within: &Subgame) -> (Subgame, Set) {
        let space = &self.space;
        let nothing = space.constant(false);
        let (coloured, states) = match target {
            Target::Colours(awaited) => {
                (awaited.ones().fold(nothing.clone(), |any, goal| space.or(&any, &self.monitors[goal])), &nothing)
            }
            Target::States(states) => (nothing.clone(), states),
        };
        let wanted = match player == self.first_mover || coloured.is_empty() {
            true => nothing.clone(),
            false => space.and(&space.and(&within.allowed, &coloured), self.entering_subgame(within)),
        };
        let rest = Subgame {
            states: within.states.clone(),
            frame: within.frame.clone(),
            halfway: within.halfway.clone(),
            allowed: space.and_not(&within.allowed, &coloured),
            entering: OnceCell::new(),
        };
        self.attractor(player, &Exits { wanted, escapes: nothing.clone() }, states, rest)
    }

    fn stay(&self, player: Player, within: &Subgame) -> Set {
        let space = &self.space;
        match player {
            _ if !self.records(player) => space.constant(false),
            _ if player == self.first_mover => space.and(&space.and(&within.states, &within.frame), &within.halfway),
            _ => space.and(&space.and(&within.halfway, &within.allowed), self.entering_subgame(within)),
        }
    }
}
