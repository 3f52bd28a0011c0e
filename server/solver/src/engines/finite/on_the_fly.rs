//! The game on the automaton of the whole formula, explored only as far as the start's winner depends on it (Liu and
//! Smolka, 1998). Each decision of a state's transitions is a vertex, so the alphabet is never enumerated.

use ctlstar_bdd::{Bdd, Memo};
use ctlstar_logic::{Problem, Signal, Signals, deeper};
use ctlstar_machine::{Edge, Machine, State, StateId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::FiniteGame;
use super::progression::Progression;
use crate::{IndexMap, IndexSet};

/// Progress is reported when the states reach this many, and at each doubling.
const FIRST_REPORT: usize = 1 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    /// For a decision of the system: by setting its signal to this value.
    Won(bool),
    Lost,
    Open,
}

struct Vertex {
    status: Status,
    is_examined: bool,
    /// Those to examine again once this one is decided.
    waiting: Vec<Bdd>,
}

pub(super) struct Exploration<'a> {
    game: &'a FiniteGame,
    progression: Progression,
    system: FxHashSet<Signal>,
    vertices: FxHashMap<Bdd, Vertex>,
    /// Of the states that have been examined.
    transitions: FxHashMap<Bdd, Bdd>,
}

impl<'a> Exploration<'a> {
    pub fn new(game: &'a FiniteGame, signals: &Signals) -> Self {
        let system: FxHashSet<_> = game.system.iter().copied().collect();
        let rank = |signal| u8::from(system.contains(&signal) != game.is_system_first);
        let progression = Progression::new(&game.formula, game.formula.root, signals.len() as u32, rank);
        Self { game, progression, system, vertices: FxHashMap::default(), transitions: FxHashMap::default() }
    }

    /// Whether the system wins. What is still open when nothing is left to examine, it cannot force to an end.
    pub fn solve(&mut self, report: &dyn Fn(usize)) -> bool {
        let _span = tracing::info_span!("game").entered();
        let (start, mut next_report) = (self.progression.start, FIRST_REPORT);
        let mut stack = vec![start];
        while let Some(vertex) = stack.pop().filter(|_| self.status(start) == Status::Open) {
            ctlstar_budget::tick();
            self.examine(vertex, &mut stack);
            if self.transitions.len() >= next_report {
                report(next_report);
                next_report *= 2;
            }
        }
        tracing::info!(states = self.transitions.len());
        matches!(self.status(start), Status::Won(_))
    }

    /// A new vertex gets what is known of the decisions below it, so a win within one step is never overlooked.
    fn status(&mut self, vertex: Bdd) -> Status {
        if let Some(known) = self.vertices.get(&vertex) {
            return known.status;
        }
        ctlstar_budget::tick();
        let status = match vertex {
            Bdd::FALSE => Status::Lost,
            _ if !self.progression.is_state(vertex) => deeper(|| self.status_by_successors(vertex)),
            _ if self.progression.accepts(vertex) => Status::Won(false),
            _ => Status::Open,
        };
        self.vertices.insert(vertex, Vertex { status, is_examined: false, waiting: Vec::new() });
        status
    }

    /// The low and the high successor, and whether the system picks between them. A state has one successor, twice.
    fn successors(&mut self, vertex: Bdd) -> ([Bdd; 2], bool) {
        match self.progression.bdds.branch(vertex).filter(|_| !self.progression.is_state(vertex)) {
            Some(branch) => ([branch.low, branch.high], self.system.contains(&branch.signal)),
            None => {
                ([*self.transitions.entry(vertex).or_insert_with(|| self.progression.transitions(vertex)); 2], false)
            }
        }
    }

    fn status_by_successors(&mut self, vertex: Bdd) -> Status {
        let ([low, high], is_systems) = self.successors(vertex);
        match (self.status(low), is_systems) {
            (Status::Won(_), true) => Status::Won(false),
            (Status::Lost, false) => Status::Lost,
            (low, _) => match (self.status(high), is_systems) {
                (Status::Won(_), true) => Status::Won(true),
                (Status::Lost, false) => Status::Lost,
                (Status::Open, _) => Status::Open,
                (Status::Won(_), false) | (Status::Lost, true) => low,
            },
        }
    }

    fn examine(&mut self, vertex: Bdd, stack: &mut Vec<Bdd>) {
        if self.status(vertex) != Status::Open {
            return;
        }
        let status = self.status_by_successors(vertex);
        let own = self.vertices.get_mut(&vertex).expect("it has a status");
        (own.status, own.is_examined) = (status, true);
        if status != Status::Open {
            return stack.append(&mut own.waiting);
        }
        let (successors, is_systems) = self.successors(vertex);
        for successor in successors {
            let other = self.vertices.get_mut(&successor).expect("an open vertex has asked both successors");
            if other.status != Status::Open {
                continue;
            }
            if other.waiting.last() != Some(&vertex) {
                other.waiting.push(vertex);
            }
            if !std::mem::replace(&mut other.is_examined, true) {
                return stack.extend([vertex, successor]);
            }
            // The system needs both sides of the environment's decision, so the second can wait for the first.
            if !is_systems {
                return;
            }
        }
    }

    /// Makes the system's winning decisions at the top of a diagram. Gives the signals that it turns on.
    fn decided(&self, mut vertex: Bdd, on: &mut Vec<Signal>) -> Bdd {
        while let Some(branch) = self.progression.bdds.branch(vertex).filter(|own| self.system.contains(&own.signal)) {
            let is_on = self.vertices[&vertex].status == Status::Won(true);
            on.extend(is_on.then_some(branch.signal));
            vertex = if is_on { branch.high } else { branch.low };
        }
        vertex
    }

    /// The strategy of a won game. All accepting states become one, which has every output off.
    pub fn machine(&mut self, problem: &Problem) -> Machine {
        let _span = tracing::info_span!("strategy").entered();
        let (mut bdds, mut memo) = (self.progression.bdds.empty_copy(), Memo::default());
        let inputs = self.progression.read.iter().rposition(|signal| !self.system.contains(signal));
        let below_inputs = inputs.map_or(0, |level| level as u32 + 1);
        let (mut found, mut states) = (IndexSet::from_iter([self.progression.start]), Vec::new());
        while let Some(&state) = found.get_index(states.len()) {
            let (mut outputs, mut edges) = (FxHashMap::default(), IndexMap::default());
            let mut early = Vec::from_iter((state != Bdd::TRUE).then_some(self.game.alive));
            let rest = if state == Bdd::TRUE { state } else { self.decided(self.transitions[&state], &mut early) };
            for (guard, rest) in self.progression.bdds.cases(rest, below_inputs) {
                let (guard, mut late) = (bdds.import(&self.progression.bdds, guard, &mut memo), Vec::new());
                let target = self.decided(rest, &mut late);
                let target = found.insert_full(if self.progression.accepts(target) { Bdd::TRUE } else { target }).0;
                let edge = edges.entry(StateId(target as u32)).or_insert(Bdd::FALSE);
                *edge = bdds.or(*edge, guard);
                for output in late {
                    let function = outputs.entry(output).or_insert(Bdd::FALSE);
                    *function = bdds.or(*function, guard);
                }
            }
            outputs.extend(early.into_iter().map(|output| (output, Bdd::TRUE)));
            states.push(State {
                outputs: problem
                    .signals
                    .outputs()
                    .map(|own| outputs.get(&own).copied().unwrap_or(Bdd::FALSE))
                    .collect(),
                edges: edges.into_iter().map(|(target, guard)| Edge { guard, target }).collect(),
            });
        }
        Machine { signals: problem.signals.clone(), kind: problem.kind, bdds, states }
    }
}
