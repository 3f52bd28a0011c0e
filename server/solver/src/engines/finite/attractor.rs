//! The reachability game on the product's latches: the system's attractor of the accepting states, ring by ring.
//!
//! Most valuations of the latches may be ones that no play reaches, and the attractor can be far more involved on those.
//! So a search for the reachable states takes turns with it, and confines it if it ends first. Without that, the
//! competition's games of Nim take three times the steps.

use ctlstar_bdd::{Set, Space, Substitution};
use ctlstar_budget::within;
use ctlstar_logic::{Problem, Signal};

use super::FiniteGame;
use super::product::Product;
use crate::IndexMap;
use crate::engines::symbolic::{Order, Reachability};
use crate::schedule::finite::ATTRACTOR_TURNS;

pub(super) struct Arena {
    pub space: Space,
    next: IndexMap<Signal, Set>,
    /// The variable for each latch's next value. For a latch that copies an input or an output, that signal itself.
    primed: IndexMap<Signal, Signal>,
    step: Substitution,
    start: Set,
    system: Set,
    environment: Set,
    is_system_first: bool,
    accepting: Set,
    /// The states that a play may reach before it is accepted.
    undecided: Set,
    /// The states from which the system is known to force an end.
    won: Set,
    /// The undecided states that are not known to be won.
    open: Set,
    /// If they are recorded: for each ring, the system's moves into the rings before it.
    moves: Option<Set>,
}

impl Arena {
    pub fn new(game: &FiniteGame, problem: &Problem, product: &Product) -> Self {
        let _span = tracing::info_span!("arena").entered();
        let (mut monitors, mut primed, mut copies) = (product.monitors.clone(), IndexMap::default(), Vec::new());
        let mut copied = rustc_hash::FxHashSet::default();
        for (&latch, &next) in &product.monitors.latches {
            let is_port = |&signal: &Signal| problem.signals.is_input(signal) || problem.signals.is_output(signal);
            let port = monitors.signal(next).filter(|port| !next.is_negated() && is_port(port) && copied.insert(*port));
            primed.insert(latch, port.unwrap_or(Signal(monitors.variables)));
            if port.is_none() {
                copies.push((latch, Signal(monitors.variables)));
                monitors.variables += 1;
            }
        }
        let space = Order::new(problem, &monitors, &copies).space();
        let roots: Vec<_> = monitors.latches.values().copied().chain([product.accepting]).collect();
        let mut functions = monitors.diagrams(&space, &roots);
        let won = functions.pop().expect("the accepting states come last");
        let next: IndexMap<_, _> = monitors.latches.keys().copied().zip(functions).collect();
        Self {
            step: space.substitution(next.clone()),
            start: space.cube(next.keys().map(|&latch| (latch, monitors.first.get(latch)))),
            system: space.signal_set(game.system.iter().copied()),
            environment: space.signal_set(game.environment.iter().copied()),
            is_system_first: game.is_system_first,
            open: space.not(&won),
            undecided: space.not(&won),
            accepting: won.clone(),
            moves: None,
            won,
            next,
            primed,
            space,
        }
    }

    /// Whether the system wins.
    pub fn solve(&mut self) -> bool {
        let _span = tracing::info_span!("game").entered();
        let mut search = None;
        ATTRACTOR_TURNS.until(|steps| {
            within(steps, || self.attract()).or_else(|| {
                let undecided = |states: &Set| self.space.and_not(states, &self.accepting);
                let reached =
                    within(steps / 2, || search.get_or_insert_with(|| self.search()).finish(&self.space, undecided))?;
                search = None;
                self.confine(&reached);
                Some(self.attract())
            })
        })
    }

    /// It runs in the game's own space, whose order then comes to suit the reachable states, and so the strategy.
    fn search(&self) -> Reachability {
        let space = &self.space;
        let mut latches: Vec<_> = self.next.iter().collect();
        latches.sort_by_key(|&(&latch, _)| std::cmp::Reverse(space.with(|bdds| bdds.level_of(latch))));
        let updates =
            latches.into_iter().map(|(latch, next)| space.iff(&space.literal(self.primed[latch], true), next));
        Reachability::new(space, updates, &self.primed, space.order().len() as u32, self.start.clone())
    }

    /// Can be interrupted and resumed.
    fn attract(&mut self) -> bool {
        let space = &self.space;
        while !space.intersects(&self.won, &self.start) {
            let entering = space.substitute(&self.won, &self.step);
            let (ring, moves) = if self.is_system_first {
                let forcing = space.forall(&entering, &self.environment);
                (space.and_exists(&self.open, &forcing, &self.system), forcing)
            } else {
                let answered = space.and_exists(&self.open, &entering, &self.system);
                (space.forall(&answered, &self.environment), entering)
            };
            if ring.is_empty() {
                return false;
            }
            let moves = self.moves.as_ref().map(|earlier| space.ite(&ring, &moves, earlier));
            (self.won, self.open, self.moves) = (space.or(&self.won, &ring), space.and_not(&self.open, &ring), moves);
        }
        true
    }

    /// No play leaves the states that were found before it is accepted, so nothing matters outside them.
    fn confine(&mut self, found: &Set) {
        let space = &self.space;
        (self.won, self.open) = (space.simplify(&self.won, found), space.and(&self.open, found));
        self.undecided = space.and(&self.undecided, found);
        self.next.values_mut().for_each(|next| *next = space.simplify(next, &self.undecided));
        self.step = space.substitution(self.next.clone());
    }

    /// The moves of the system, if it has won, over the latches and the signals that it has seen. They lead only to
    /// states that have moves too, or accept. Recording them is dear, so the game is solved again for it.
    pub fn into_systems_moves(mut self) -> (Space, Set) {
        let _span = tracing::info_span!("moves").entered();
        (self.won, self.open) = (self.accepting.clone(), self.undecided.clone());
        self.moves = Some(self.space.constant(false));
        self.attract();
        (self.space, self.moves.expect("they were recorded"))
    }

    /// The moves of the environment, if it has won. They keep the play among the states that have moves.
    pub fn into_environments_moves(self) -> (Space, Set) {
        let space = &self.space;
        let avoiding = space.and_not(&self.open, &space.substitute(&self.won, &self.step));
        let moves = if self.is_system_first { avoiding } else { space.forall(&avoiding, &self.system) };
        (self.space, moves)
    }
}
