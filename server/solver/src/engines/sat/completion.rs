//! From a machine with edges for some inputs to one with edges for all, symbolically.
//!
//! The partial machine's product with each UCW gives the pairs of states that runs visit, and a rank for each.
//! Any further edge that leads only to visited pairs, with a rank that fits, keeps every run rejecting finitely often.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_graph::Components;
use ctlstar_logic::{MachineKind, Signal, Valuation};
use ctlstar_machine::{Edge, Machine, State, StateId};
use rustc_hash::FxHashMap;

use super::instance::{Instance, PathAutomaton};
use super::product::Pair;
use crate::IndexSet;

pub(super) struct PartialMachine {
    pub states: Vec<PartialState>,
}

pub(super) struct PartialState {
    /// The claims, and a Moore machine's outputs.
    pub values: Valuation,
    pub edges: Vec<PartialEdge>,
}

pub(super) struct PartialEdge {
    pub letter: Valuation,
    pub target: usize,
    /// A witness takes it, so the machine must keep it.
    pub is_witness: bool,
}

/// For each visited pair, the most accepting states that a run can still see in its component of the automaton.
type Ranks = FxHashMap<Pair, usize>;

impl PartialMachine {
    /// The machine, or else some inputs for which a state has no edge to take.
    pub fn complete(&self, instance: &mut Instance) -> Result<Machine, Bdd> {
        let reachable = self.reachable();
        let ranks: Vec<_> =
            instance.universal.iter().map(|path| self.ranks(path, &reachable, &instance.bdds)).collect();
        let mut choices = Vec::new();
        for &state in &reachable {
            // The partial machine's own targets come first, so that the machine has few edges.
            let own = self.states[state].edges.iter().map(|edge| edge.target);
            let targets: IndexSet<_> = own.chain(reachable.iter().copied()).collect();
            choices.push(self.choose(state, targets, &ranks, instance)?);
        }
        let states = reachable.iter().zip(choices).map(|(&state, choice)| {
            let number = |target| StateId(reachable.get_index_of(&target).expect("targets are reachable") as u32);
            State {
                outputs: self.outputs(state, choice.letters, instance),
                edges: choice
                    .guards
                    .into_iter()
                    .map(|(target, guard)| Edge { guard, target: number(target) })
                    .collect(),
            }
        });
        let states = states.collect();
        Ok(Machine { signals: instance.signals.clone(), kind: instance.kind, bdds: instance.bdds.clone(), states }
            .trimmed())
    }

    fn reachable(&self) -> IndexSet<usize> {
        let (mut reachable, mut next) = (IndexSet::from_iter([0]), 0);
        while let Some(&state) = reachable.get_index(next) {
            reachable.extend(self.states[state].edges.iter().map(|edge| edge.target));
            next += 1;
        }
        reachable
    }

    fn ranks(&self, path: &PathAutomaton, reachable: &IndexSet<usize>, bdds: &Bdds) -> Ranks {
        let starts = |&state: &usize| path.claim.map_or(state == 0, |claim| self.states[state].values.get(claim));
        let start = |machine| Some(Pair { machine, automaton: path.automaton.initial()? });
        let mut pairs: IndexSet<_> = reachable.iter().copied().filter(starts).filter_map(start).collect();
        let mut inner_steps: Vec<Vec<usize>> = Vec::new();
        while let Some(&from) = pairs.get_index(inner_steps.len()) {
            let mut steps = Vec::new();
            for own in &self.states[from.machine].edges {
                let edges = &path.automaton.states[from.automaton].edges;
                ctlstar_budget::spend(edges.len() as u64);
                for edge in edges.iter().filter(|edge| bdds.eval(edge.guard, &own.letter)) {
                    let to = pairs.insert_full(Pair { machine: own.target, automaton: edge.target }).0;
                    steps.extend(path.within_scc(from.automaton, edge.target).map(|_| to));
                }
            }
            inner_steps.push(steps);
        }
        let edges = inner_steps.iter().enumerate().flat_map(|(from, steps)| steps.iter().map(move |&to| (from, to)));
        let components = Components::new(pairs.len(), edges);
        let mut ranks = vec![0; components.members.len()];
        for (component, members) in components.members.iter().enumerate() {
            let after = |&to: &usize| {
                ranks[components.of[to]] + usize::from(path.automaton.states[pairs[to].automaton].accepting)
            };
            ranks[component] = members.iter().flat_map(|&from| &inner_steps[from]).map(after).max().unwrap_or(0);
        }
        pairs.into_iter().zip(components.of).map(|(pair, component)| (pair, ranks[component])).collect()
    }

    fn choose(
        &self,
        state: usize,
        targets: impl IntoIterator<Item = usize>,
        ranks: &[Ranks],
        instance: &mut Instance,
    ) -> Result<Choice, Bdd> {
        let (signals, bdds) = (&instance.signals, &mut instance.bdds);
        let own = &self.states[state];
        let is_mealy = instance.kind == MachineKind::Mealy;
        let claims = (0..instance.claims).map(|claim| Signal((signals.len() + claim) as u32));
        let on_node = signals.outputs().filter(|_| !is_mealy).chain(claims);
        let node = bdds.cube(on_node.map(|signal| (signal, own.values.get(signal))));
        let outputs = bdds.signal_set(signals.outputs());
        let mut choice = Choice { guards: Vec::new(), letters: Bdd::FALSE };
        let mut open = Bdd::TRUE;
        for target in targets {
            let forbidden =
                instance.universal.iter().zip(ranks).flat_map(|(path, ranks)| forbidden(state, target, path, ranks));
            let forbidden: Vec<_> = forbidden.map(|guard| bdds.restrict(guard, node)).collect();
            let forbidden = bdds.or_all(forbidden);
            let mut letters = bdds.and_not(open, forbidden);
            for edge in own.edges.iter().filter(|edge| edge.is_witness) {
                let inputs = bdds.cube(signals.inputs().map(|signal| (signal, edge.letter.get(signal))));
                let kept = signals.outputs().filter(|_| is_mealy).map(|signal| (signal, edge.letter.get(signal)));
                let kept = if edge.target == target { bdds.cube(kept) } else { Bdd::FALSE };
                letters = bdds.ite(inputs, kept, letters);
            }
            let guard = bdds.exists(letters, outputs);
            choice.guards.push((target, guard));
            choice.letters = bdds.or(choice.letters, letters);
            open = bdds.and_not(open, guard);
            if open == Bdd::FALSE {
                return Ok(choice);
            }
        }
        Err(open)
    }

    /// A function of the inputs for each output, such that together they stay within `letters`.
    fn outputs(&self, state: usize, mut letters: Bdd, instance: &mut Instance) -> Vec<Bdd> {
        let (signals, bdds) = (&instance.signals, &mut instance.bdds);
        if instance.kind == MachineKind::Moore {
            return signals.outputs().map(|output| Bdd::constant(self.states[state].values.get(output))).collect();
        }
        let outputs = bdds.signal_set(signals.outputs());
        let function = |output| {
            let [low, high] = [false, true].map(|value| {
                let literal = bdds.literal(output, value);
                bdds.restrict(letters, literal)
            });
            let [may_be_low, may_be_high] = [low, high].map(|case| bdds.exists(case, outputs));
            let (forced, must_be_high) = (bdds.xor(may_be_low, may_be_high), bdds.not(may_be_low));
            let function = bdds.simplify(must_be_high, forced);
            letters = bdds.ite(function, high, low);
            function
        };
        signals.outputs().map(function).collect()
    }
}

/// Where a state goes.
struct Choice {
    /// Each target with its inputs.
    guards: Vec<(usize, Bdd)>,
    /// The inputs, with the outputs that a Mealy machine may give for them.
    letters: Bdd,
}

/// The guards of the automaton's edges that a step between two machine states must not enable.
fn forbidden(state: usize, target: usize, path: &PathAutomaton, ranks: &Ranks) -> Vec<Bdd> {
    let mut guards = Vec::new();
    for (source, edges) in path.automaton.states.iter().map(|state| &state.edges).enumerate() {
        let Some(&before) = ranks.get(&Pair { machine: state, automaton: source }) else { continue };
        ctlstar_budget::spend(edges.len() as u64);
        for edge in edges {
            let seen = usize::from(path.automaton.states[edge.target].accepting);
            let is_allowed = |&after: &usize| path.within_scc(source, edge.target).is_none() || after + seen <= before;
            if !ranks.get(&Pair { machine: target, automaton: edge.target }).is_some_and(is_allowed) {
                guards.push(edge.guard);
            }
        }
    }
    guards
}
