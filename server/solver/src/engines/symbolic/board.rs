//! The game on a circuit: a state is a valuation of the latches, and each player sets its signals in turn.

use std::cell::OnceCell;

use ctlstar_bdd::{Bdd, Bdds, Memo, Set, Space};
use ctlstar_logic::{Formula, Kind, MachineKind, Problem, Signal, deeper};
use rustc_hash::FxHashMap;

use super::circuit::{Circuit, Element};
use super::order::first_order;
use crate::engines::zielonka::{Colours, Game, Player, Target};

pub(super) struct Board {
    pub space: Space,
    /// By signal: the next value of each latch.
    pub next: Vec<Option<Set>>,
    /// By goal, over latches and letters.
    pub monitors: Vec<Set>,
    pub first_mover: Player,
    first_signals: Set,
    second_signals: Set,
    /// The goals that colour the edges of the game at hand.
    pub colours: Vec<usize>,
    /// Whose moves to work out.
    recorded: Vec<Player>,
}

/// States, the half-made moves of the first mover, and the edges that are `allowed` and lead to one of the states.
pub(super) struct Subgame {
    pub states: Set,
    middles: Set,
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

struct Wiring<'a> {
    circuit: &'a Circuit,
    space: &'a Space,
    done: FxHashMap<Formula, Set>,
}

impl Wiring<'_> {
    /// One operation at a time, so that the space can reorder in between.
    fn function(&mut self, formula: &Formula) -> Set {
        if let Some(known) = self.done.get(formula) {
            return known.clone();
        }
        let space = self.space;
        let set = deeper(|| match formula.kind() {
            Kind::Atom(signal) => self.element(*signal),
            Kind::Not(inner) => space.not(&self.function(inner)),
            kind => {
                let conjunction = matches!(kind, Kind::True | Kind::And(_));
                let combine = if conjunction { Space::and } else { Space::or };
                kind.children()
                    .iter()
                    .fold(space.constant(conjunction), |so_far, f| combine(space, &so_far, &self.function(f)))
            }
        });
        self.done.insert(formula.clone(), set.clone());
        set
    }

    fn element(&mut self, signal: Signal) -> Set {
        match &self.circuit.elements[signal.index()] {
            Element::Letter | Element::Latch(_) => self.space.make(|bdds| bdds.var(signal)),
            Element::Wire(formula) => self.function(formula),
            Element::Lookup { table, latches, rows } => self.space.make(|bdds| {
                let (source, mut memo) = (&self.circuit.tables[*table].bdds, Memo::default());
                let rows = rows.iter().map(|&row| bdds.import(source, row, &mut memo)).collect();
                let halve = |rows: Vec<Bdd>, &latch: &Signal| {
                    rows.chunks(2).map(|pair| bdds.decide(latch, pair[0], pair[pair.len() - 1])).collect()
                };
                latches.iter().fold(rows, halve)[0]
            }),
        }
    }
}

impl Board {
    pub fn new(problem: &Problem, circuit: &Circuit, recorded: Vec<Player>) -> Self {
        let space = Space::new(first_order(circuit, &problem.formula));
        let mut wiring = Wiring { circuit, space: &space, done: FxHashMap::default() };
        let mut next_value =
            |element: &Element| if let Element::Latch(next) = element { Some(wiring.function(next)) } else { None };
        let next = circuit.elements.iter().map(&mut next_value).collect();
        let monitors = circuit.monitors.iter().map(|monitor| wiring.function(monitor)).collect();
        drop(wiring);
        let inputs = space.make(|bdds| bdds.signal_set(problem.signals.inputs()));
        let outputs = space.make(|bdds| bdds.signal_set(problem.signals.outputs()));
        let (first_mover, first_signals, second_signals) = match problem.kind {
            MachineKind::Moore => (Player::System, outputs, inputs),
            MachineKind::Mealy => (Player::Environment, inputs, outputs),
        };
        Self { space, next, monitors, first_mover, first_signals, second_signals, colours: Vec::new(), recorded }
    }

    /// All states, with the given edges.
    pub fn whole(&self, allowed: Set) -> Subgame {
        Subgame {
            states: self.space.constant(true),
            middles: self.space.constant(true),
            allowed,
            entering: OnceCell::new(),
        }
    }

    /// The edges that lead to these states.
    pub fn entering(&self, states: &Set) -> Set {
        let next = |latch: Signal| self.next[latch.index()].as_ref().map(Set::bdd);
        self.space.make(|bdds| bdds.compose(states.bdd(), &next, &mut Memo::default()))
    }

    fn entering_subgame<'a>(&self, subgame: &'a Subgame) -> &'a Set {
        subgame.entering.get_or_init(|| self.entering(&subgame.states))
    }

    pub fn holds_start(&self, states: &Set) -> bool {
        self.space.with(|bdds: &mut Bdds| bdds.follow(states.bdd(), |_| false) == Bdd::TRUE)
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
        let Subgame { states, mut middles, allowed, .. } = within;
        let (mut states, mut moves) = (space.and_not(&states, target), space.constant(false));
        let escaping = space.exists(&exits.escapes, &self.second_signals);
        loop {
            let entering = self.entering(&states);
            let staying = space.or(&escaping, &space.and_exists(&allowed, &entering, &self.second_signals));
            let forced = space.and_not(&middles, &staying);
            middles = space.and(&middles, &staying);
            let ring = space.and_exists(&states, &forced, &self.first_signals);
            if ring.is_empty() {
                return (Subgame { states, middles, allowed, entering: entering.into() }, moves);
            }
            if self.recorded.contains(&player) {
                moves = space.or(&moves, &space.and(&ring, &forced));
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
        let Subgame { mut states, mut middles, allowed, .. } = within;
        let mut moves = space.constant(false);
        let mut edges = space.or(&exits.wanted, &space.and(&allowed, &self.entering(target)));
        let mut guard = space.constant(true);
        states = space.and_not(&states, target);
        loop {
            if self.recorded.contains(&player) {
                moves = space.or(&moves, &space.and(&space.and(&middles, &guard), &edges));
            }
            middles = space.and_not(&middles, &space.and_exists(&guard, &edges, &self.second_signals));
            let ring = space.and_not(&states, &space.exists(&middles, &self.first_signals));
            if ring.is_empty() {
                return (Subgame { states, middles, allowed, entering: OnceCell::new() }, moves);
            }
            states = space.and_not(&states, &ring);
            (guard, edges) = (allowed.clone(), self.entering(&ring));
        }
    }
}

impl Game for Board {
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
        let shows = |&colour: &usize| {
            self.space.with(|bdds| bdds.intersects(subgame.allowed.bdd(), self.monitors[colour].bdd()))
        };
        present.extend(self.colours.iter().copied().filter(shows));
        present
    }

    fn attract(&self, player: Player, target: Target<Self>, within: &Subgame) -> (Subgame, Set) {
        let space = &self.space;
        let nothing = space.constant(false);
        let (coloured, states) = match target {
            Target::Colours(duty) => {
                (duty.ones().fold(nothing.clone(), |any, goal| space.or(&any, &self.monitors[goal])), &nothing)
            }
            Target::States(states) => (nothing.clone(), states),
        };
        let wanted = match player == self.first_mover || coloured.is_empty() {
            true => nothing.clone(),
            false => space.and(&space.and(&within.allowed, &coloured), self.entering_subgame(within)),
        };
        let rest = Subgame {
            states: within.states.clone(),
            middles: within.middles.clone(),
            allowed: space.and_not(&within.allowed, &coloured),
            entering: OnceCell::new(),
        };
        self.attractor(player, &Exits { wanted, escapes: nothing.clone() }, states, rest)
    }

    fn stay(&self, player: Player, within: &Subgame) -> Set {
        let space = &self.space;
        match player {
            _ if !self.recorded.contains(&player) => space.constant(false),
            _ if player == self.first_mover => space.and(&within.states, &within.middles),
            _ => space.and(&space.and(&within.middles, &within.allowed), self.entering_subgame(within)),
        }
    }
}
