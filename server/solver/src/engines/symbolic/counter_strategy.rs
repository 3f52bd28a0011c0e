//! Writes out the part of the environment's symbolic strategy that plays from the start can reach.

use ctlstar_bdd::{Bdd, Bdds, Memo, Set};
use ctlstar_logic::{MachineKind, Problem, Signal, Valuation};
use rustc_hash::FxHashMap;

use super::monitors::Monitors;
use super::phases::Phases;
use crate::IndexSet;
use crate::counter_strategy::{Continuation, CounterStrategy, Opening, Position, PositionId, Reply, Trigger};
use crate::engines::zielonka::{Acceptance, Colours, Memory, Player};
use crate::translate::objective::Goal;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Situation {
    phase: Acceptance,
    latches: Valuation,
    memory: Memory,
}

/// What the environment does in a situation, as functions of the outputs.
struct Row {
    own_signals: Vec<Bdd>,
    /// A target of `None` settles the play.
    edges: Vec<(Bdd, Option<u32>)>,
}

pub(super) struct Extraction<'a> {
    phases: &'a mut Phases,
    monitors: &'a Monitors,
    problem: &'a Problem,
    own: Vec<Signal>,
    situations: IndexSet<Situation>,
    /// The latches that matter in each phase.
    cones: FxHashMap<Acceptance, Vec<Signal>>,
}

/// Splits each case by a function, and notes `mark` in the half where it holds.
fn refine<T: Clone>(bdds: &mut Bdds, cases: &mut Vec<(Bdd, T)>, function: Bdd, mut mark: impl FnMut(&mut T)) {
    for index in 0..cases.len() {
        ctlstar_budget::tick();
        let (whole, holding) = (cases[index].0, bdds.and(cases[index].0, function));
        if holding == whole {
            mark(&mut cases[index].1);
        } else if holding != Bdd::FALSE {
            cases[index].0 = bdds.and_not(whole, function);
            let mut value = cases[index].1.clone();
            mark(&mut value);
            cases.push((holding, value));
        }
    }
}

impl<'a> Extraction<'a> {
    pub fn new(phases: &'a mut Phases, monitors: &'a Monitors, problem: &'a Problem) -> Self {
        let start = Situation { phase: phases.first, latches: monitors.first.clone(), memory: Memory::default() };
        let (own, situations) = (problem.signals.inputs().collect(), [start].into_iter().collect());
        Self { phases, monitors, problem, own, situations, cones: FxHashMap::default() }
    }

    pub fn counter_strategy(self) -> CounterStrategy {
        let (problem, inputs) = (self.problem, self.own.clone());
        let (mut bdds, rows) = self.rows();
        let targets = |target: Option<u32>| target.into_iter().map(PositionId).collect();
        let mut positions = Vec::new();
        for row in rows {
            let continuation = |&(when, target): &(Bdd, Option<u32>)| Continuation { when, targets: targets(target) };
            let by_opening: Vec<(Bdd, Vec<_>)> = match problem.kind {
                MachineKind::Moore => {
                    row.edges.iter().map(|&(when, target)| (when, vec![continuation(&(Bdd::TRUE, target))])).collect()
                }
                MachineKind::Mealy => vec![(Bdd::TRUE, row.edges.iter().map(continuation).collect())],
            };
            let mut cases = by_opening
                .into_iter()
                .map(|(when, continuations)| (when, (Valuation::default(), continuations)))
                .collect();
            for (&input, &function) in inputs.iter().zip(&row.own_signals) {
                refine(&mut bdds, &mut cases, function, |(values, _)| values.set(input, true));
            }
            let openings = cases.into_iter().map(|(when, (values, continuations))| {
                let inputs = bdds.cube(inputs.iter().map(|&input| (input, values.get(input))));
                Opening {
                    when,
                    witnesses: Vec::new(),
                    replies: vec![Reply { trigger: Trigger::Always, inputs, continuations }],
                }
            });
            positions.push(Position { followed: Vec::new(), openings: openings.collect() });
        }
        CounterStrategy { signals: problem.signals.clone(), kind: problem.kind, claims: Vec::new(), bdds, positions }
    }

    fn rows(mut self) -> (Bdds, Vec<Row>) {
        let mut result = self.phases.arena.space.with(|bdds| bdds.empty_copy());
        let (mut rows, mut memo) = (Vec::new(), Memo::default());
        while let Some(situation) = self.situations.get_index(rows.len()).cloned() {
            let mut row = self.row(&situation);
            let functions = row.own_signals.iter_mut().chain(row.edges.iter_mut().map(|(guard, _)| guard));
            self.phases.arena.space.with(|bdds| functions.for_each(|f| *f = result.import(bdds, *f, &mut memo)));
            rows.push(row);
        }
        (result, rows)
    }

    fn cone(&mut self, phase: Acceptance) -> Vec<Signal> {
        let cone = self.cones.entry(phase).or_insert_with(|| {
            let goals = self.phases.zielonka.conditions.colours(phase).into_iter();
            let cone = self.monitors.cone(self.monitors.support(goals.map(|goal| self.monitors.goals[goal])));
            cone.into_iter().filter(|signal| self.monitors.latches.contains_key(signal)).collect()
        });
        cone.clone()
    }

    fn row(&mut self, situation: &Situation) -> Row {
        if situation.phase.settled().is_some() {
            return Row { own_signals: vec![Bdd::FALSE; self.own.len()], edges: vec![(Bdd::TRUE, None)] };
        }
        let latches = self.cone(situation.phase);
        let Phases { arena, goals, zielonka, solved, .. } = &mut *self.phases;
        let (own_signals, cases) = arena.space.with(|bdds| {
            let here = bdds.cube(latches.iter().map(|&latch| (latch, situation.latches.get(latch))));
            let own_set = bdds.signal_set(self.own.iter().copied());
            let (mut moves, mut answered) = (Bdd::FALSE, Bdd::FALSE);
            situation.memory.find_move(
                &solved[&situation.phase].solution[Player::Environment].plan,
                &mut |part: &Set| {
                    let offered = bdds.restrict(part.bdd(), here);
                    moves = bdds.ite(answered, moves, offered);
                    answered = bdds.exists(moves, own_set);
                    (answered == Bdd::TRUE).then_some(())
                },
            );
            let own_signals = least_choice(bdds, moves, &self.own);
            let chosen = |signal| self.own.binary_search(&signal).ok().map(|index| own_signals[index]);
            let mut memo = Memo::default();
            let mut played = |bdds: &mut Bdds, set: &Set| {
                let restricted = bdds.restrict(set.bdd(), here);
                bdds.compose(restricted, &chosen, &mut memo)
            };
            let mut cases = vec![(Bdd::TRUE, (Valuation::default(), Colours::with_capacity(goals.len())))];
            for (&latch, next) in latches.iter().map(|latch| (latch, &arena.next[latch])) {
                let function = played(bdds, next);
                refine(bdds, &mut cases, function, |(latches, _)| latches.set(latch, true));
            }
            for goal in zielonka.conditions.colours(situation.phase) {
                let function = played(bdds, &arena.monitors[goal]);
                refine(bdds, &mut cases, function, |(_, fired)| fired.insert(goal));
            }
            (own_signals, cases)
        });
        let edges =
            cases.into_iter().map(|(guard, (latches, fired))| (guard, self.successor(situation, latches, &fired)));
        Row { own_signals, edges: edges.collect() }
    }

    fn successor(&mut self, from: &Situation, latches: Valuation, fired: &Colours) -> Option<u32> {
        let Phases { arena, goals, zielonka, solved, without_expired, .. } = &mut *self.phases;
        let reached = fired.ones().filter(|&goal| matches!(goals[goal], Goal::Reach(_)));
        let phase = reached.fold(from.phase, |phase, goal| zielonka.conditions.given(phase, goal, true));
        let phase = without_expired.get(&(from.phase, phase)).copied().unwrap_or(phase);
        let next = if phase.settled().is_some() {
            return None;
        } else if phase == from.phase {
            let holds_state = |states: &Set| arena.space.with(|bdds| bdds.eval(states.bdd(), &latches));
            Situation {
                phase,
                memory: from.memory.after(&solved[&phase].solution[Player::Environment].plan, fired, holds_state),
                latches,
            }
        } else {
            let latches = self.cone(phase).into_iter().filter(|&latch| latches.get(latch)).collect();
            Situation { phase, latches, memory: Memory::default() }
        };
        Some(self.situations.insert_full(next).0 as u32)
    }
}

/// A function for each of the signals that satisfies the relation, and is false wherever it can be.
fn least_choice(bdds: &mut Bdds, mut relation: Bdd, signals: &[Signal]) -> Vec<Bdd> {
    let all = bdds.signal_set(signals.iter().copied());
    let choose = |&signal: &Signal| {
        let [low, high] = [false, true].map(|value| {
            let literal = bdds.literal(signal, value);
            bdds.restrict(relation, literal)
        });
        let may_be_false = bdds.exists(low, all);
        relation = bdds.ite(may_be_false, low, high);
        bdds.not(may_be_false)
    };
    signals.iter().map(choose).collect()
}
