//! The winning states, and how far each position is from each duty.
//!
//! These are the fixpoints of GR(1) (Piterman, Pnueli and Sa'ar, 2006), with those for Rabin pairs (Piterman and Pnueli,
//! 2006) for an assumption such as `G (G fan -> FG air)`. They are taken in an order that a plant would like: plain steps
//! first, then waits for a timer, and only then waits for the environment.

use ctlstar_bdd::Set;
use ctlstar_logic::{Signal, deeper};

use super::game::{Game, Open};
use super::terms::{Duty, Terms};

/// A wait holds the outputs that its assumption reads, if it reads no more bits than this.
const MOST_HELD_BITS: usize = 4;

/// How many waits for the environment, then waits for timers, then plain steps lie ahead.
pub(super) type Distance = [u32; 3];

/// The moves of the positions that no earlier level has a move for. The first level meets the duty.
pub(super) struct Level {
    pub distance: Distance,
    pub moves: Set,
}

/// Steps that the system may take for ever, since that excuses it.
#[derive(Clone)]
struct Wait {
    steps: Set,
    /// Steps of which some must come again and again.
    recurring: Option<Set>,
}

/// The waits in the order in which they are tried.
#[derive(Clone)]
pub(super) struct Waits {
    timers: Vec<Wait>,
    steady: Vec<Wait>,
    /// The system may change the outputs that the assumption reads. It can then evade the environment for ever, as a coil
    /// does that is on whenever its valve is shut, and off whenever it is open.
    evasive: Vec<Wait>,
}

impl Waits {
    pub fn new(game: &Game, terms: &Terms) -> Self {
        let (space, monitors) = (game.space(), &game.arena.monitors);
        let avoiding =
            |goals: &[usize]| goals.iter().fold(space.constant(true), |all, &own| space.and_not(&all, &monitors[own]));
        let timers = terms.timers.iter().map(|&goal| Wait { steps: avoiding(&[goal]), recurring: None }).collect();
        let (mut steady, mut evasive, outputs) = (Vec::new(), Vec::new(), space.support(&game.outputs));
        for excuse in &terms.excuses {
            let wait =
                Wait { steps: avoiding(&excuse.avoided), recurring: excuse.recurring.map(|own| monitors[own].clone()) };
            let mut held: Vec<Signal> = space.support(&wait.steps);
            held.retain(|own| outputs.contains(own));
            if held.is_empty() || held.len() > MOST_HELD_BITS || wait.recurring.is_some() {
                steady.push(wait);
                continue;
            }
            for code in (0..1 << held.len()).rev() {
                let values = space.cube(held.iter().enumerate().map(|(place, &bit)| (bit, code >> place & 1 == 1)));
                let steps = space.and(&wait.steps, &values);
                steady.extend((!steps.is_empty()).then_some(Wait { steps, recurring: None }));
            }
            evasive.push(wait);
        }
        Self { timers, steady, evasive }
    }
}

/// The winning states and each duty's levels. Nothing if the system loses.
pub(super) fn solve(game: &Game, duties: &[Duty], waits: &Waits) -> Option<(Set, Vec<Vec<Level>>)> {
    let (space, arena, mut won) = (game.space(), &game.arena, game.space().constant(true));
    let mut ranks: Vec<_> = duties.iter().map(|_| Vec::new()).collect();
    let (mut unchanged, mut turn) = (0, 0);
    while unchanged < duties.len().max(1) {
        if unchanged == 0 {
            won = staying(game, &game.all_open(), &game.harmless, won);
            arena.holds_start(&won).then_some(())?;
        }
        let Some(duty) = duties.get(turn) else { break };
        let mut attractor = Attractor::new(game, &won, game.all_open(), space.constant(true));
        attractor.add(&space.and(&arena.monitors[duty.goal], &arena.entering(&won)));
        attractor.grow(waits);
        let Attractor { states, levels, .. } = attractor;
        unchanged = if states == won { unchanged + 1 } else { 0 };
        (won, ranks[turn], turn) = (states, levels, (turn + 1) % duties.len());
    }
    Some((won, ranks))
}

/// The largest part of `states` from which the system can force a step that is good already, or one of `steps` into that part.
fn staying(game: &Game, open: &Open, steps: &Set, mut states: Set) -> Set {
    loop {
        let rest = game.space().and(&states, &game.won(&game.closed(open, steps, &game.arena.entering(&states))));
        if rest == states {
            return states;
        }
        states = rest;
    }
}

/// The states from which the system can force one of the steps that it was given, or else wait for ever.
struct Attractor<'a> {
    game: &'a Game,
    within: &'a Set,
    /// The steps that it keeps to, and those of them that are harmless.
    kept: Set,
    allowed: Set,
    open: Open,
    states: Set,
    distance: Distance,
    levels: Vec<Level>,
}

impl<'a> Attractor<'a> {
    fn new(game: &'a Game, within: &'a Set, open: Open, kept: Set) -> Self {
        let (allowed, states) = (game.space().and(&game.harmless, &kept), game.space().and(within, &game.won(&open)));
        Self { game, within, kept, allowed, open, states, distance: [0; 3], levels: Vec::new() }
    }

    /// Makes some steps good, as a new level.
    fn add(&mut self, steps: &Set) {
        let (game, space) = (self.game, self.game.space());
        self.open = game.closed(&self.open, &self.allowed, steps);
        self.states = space.and(self.within, &game.won(&self.open));
        self.levels
            .push(Level { distance: self.distance, moves: game.moves(&space.and(&self.kept, steps), &self.open) });
    }

    fn grow(&mut self, waits: &Waits) {
        loop {
            let before = self.states.clone();
            self.distance[2] += 1;
            self.add(&self.game.arena.entering(&before));
            if self.states != before {
                continue;
            }
            let [for_environment, for_timers, _] = self.distance;
            let tiers = [
                (&waits.timers, [for_environment, for_timers + 1, 0]),
                (&waits.steady, [for_environment + 1, 0, 0]),
                (&waits.evasive, [for_environment + 1, 0, 0]),
            ];
            if self.states == *self.within
                || !tiers.into_iter().any(|(tier, distance)| self.wait(tier, distance, waits))
            {
                return;
            }
        }
    }

    /// Adds the states that win by one of the waits. Says whether there are any.
    fn wait(&mut self, tier: &[Wait], distance: Distance, all: &Waits) -> bool {
        let (game, space) = (self.game, self.game.space());
        let (open, before) = (self.open.clone(), self.states.clone());
        // A step that begins a wait comes right after those that go on with it, and is as far from the duty. So the moves
        // need not know whether the environment has just answered.
        let own = [distance[0], distance[1], 1];
        for wait in tier {
            if self.states == *self.within {
                break;
            }
            let Some(recurring) = &wait.recurring else {
                let states = staying(game, &open, &space.and(&self.allowed, &wait.steps), self.within.clone());
                if !space.implies(&states, &self.states) {
                    self.distance = own;
                    let entering = game.arena.entering(&states);
                    self.add(&space.and(&wait.steps, &entering));
                    self.add(&entering);
                }
                continue;
            };
            if let Some((open, states, levels)) = deeper(|| self.with_recurring(wait, recurring, all)) {
                (self.open, self.states) = (open, space.or(&self.states, &states));
                self.levels.extend(levels.into_iter().map(|level| Level { distance: own, ..level }));
            }
        }
        let has_grown = self.states != before;
        if has_grown {
            self.distance = distance;
        }
        has_grown
    }

    /// The game in which the system keeps to a wait, and also wins by its recurring steps. Nothing if it adds no state.
    fn with_recurring(&self, wait: &Wait, recurring: &Set, all: &Waits) -> Option<(Open, Set, Vec<Level>)> {
        let (game, space, mut others) = (self.game, self.game.space(), all.clone());
        others.steady.retain(|other| (&other.steps, &other.recurring) != (&wait.steps, &wait.recurring));
        let mut states = staying(game, &self.open, &space.and(&self.allowed, &wait.steps), self.within.clone());
        while !space.implies(&states, &self.states) {
            let mut inner = Attractor::new(game, &states, self.open.clone(), space.and(&self.kept, &wait.steps));
            inner.add(&space.and(recurring, &game.arena.entering(&states)));
            inner.grow(&others);
            let Attractor { open, states: won, levels, .. } = inner;
            if won == states {
                return Some((open, won, levels));
            }
            states = won;
        }
        None
    }
}
