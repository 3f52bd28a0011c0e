//! From HOA's labels, which relate inputs and outputs, to guards and output functions.

use std::rc::Rc;

use ctlstar_bdd::{Bdd, Memo};
use ctlstar_logic::Signal;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{ReadError, error};
use crate::machine::{Edge, Machine, State, StateId, one_for_each_target};

/// The conjuncts of a label. They stay separate diagrams, since one diagram over all outputs may be huge.
pub(super) type Factors = Vec<Bdd>;

pub(super) struct LabelledEdge {
    pub line: usize,
    pub label: Factors,
    pub target: u32,
}

pub(super) struct LabelledState {
    pub line: usize,
    pub edges: Vec<LabelledEdge>,
}

/// What a label says: the inputs that it allows, and each output as a function of those.
struct Answer {
    guard: Bdd,
    outputs: Vec<Bdd>,
}

/// Builds a machine from labelled states.
pub(super) struct Resolver {
    pub machine: Machine,
    /// In words, the first state that has several successors for one input.
    pub open_choice: Option<String>,
    /// The first of the fresh signals that choose among such successors.
    first_selector: u32,
    outputs: Vec<Signal>,
    answers: FxHashMap<Factors, Rc<Answer>>,
}

impl Resolver {
    /// Labels may read up to `extra` signals past the machine's own, which are outputs to ignore.
    pub fn new(machine: Machine, extra: usize) -> Self {
        let (outputs, first_selector) = (machine.signals.outputs().collect(), (machine.signals.len() + extra) as u32);
        Self { machine, open_choice: None, first_selector, outputs, answers: FxHashMap::default() }
    }

    pub fn add_state(
        &mut self,
        number: u32,
        state: &LabelledState,
        id: impl Fn(u32) -> Option<StateId>,
    ) -> Result<(), ReadError> {
        let mut by_target = IndexMap::<u32, Vec<&LabelledEdge>>::new();
        state.edges.iter().for_each(|edge| by_target.entry(edge.target).or_default().push(edge));
        let (mut covered, mut edges) = (Bdd::FALSE, Vec::<Edge>::new());
        let mut selector = self.first_selector;
        let mut outputs = vec![Bdd::FALSE; self.outputs.len()];
        for (target, parallel) in by_target {
            let Some(target) = id(target) else {
                return error(parallel[0].line, format!("this edge leads to state {target}, which has no `State:`"));
            };
            for answer in self.disjoint_answers(&parallel) {
                let twice = self.machine.bdds.and(covered, answer.guard);
                let mut guard = answer.guard;
                if twice != Bdd::FALSE {
                    if self.open_choice.is_none() {
                        self.open_choice =
                            Some(format!("state {number} has several successors {}", self.example(twice)));
                    }
                    // Where edges overlap, a signal of its own says whether this one takes over from the earlier ones.
                    let bdds = &mut self.machine.bdds;
                    let takes_over = bdds.var(Signal(selector));
                    let is_taken = bdds.or(!covered, takes_over);
                    guard = bdds.and(guard, is_taken);
                    edges.iter_mut().for_each(|edge| edge.guard = bdds.and_not(edge.guard, guard));
                    selector += 1;
                }
                let bdds = &mut self.machine.bdds;
                covered = bdds.or(covered, guard);
                for (output, &function) in outputs.iter_mut().zip(&answer.outputs) {
                    *output = bdds.ite(guard, function, *output);
                }
                edges.push(Edge { guard, target });
            }
        }
        let missing = self.machine.bdds.not(covered);
        if missing != Bdd::FALSE {
            return error(state.line, format!("state {number} has no move {}", self.example(missing)));
        }
        let edges = one_for_each_target(&mut self.machine.bdds, edges);
        self.machine.states.push(State { outputs, edges });
        Ok(())
    }

    fn example(&self, inputs: Bdd) -> String {
        let valuation = self.machine.bdds.pick(inputs).unwrap_or_default();
        let on: Vec<_> = valuation.iter().map(|input| format!("`{}`", self.machine.signals.name(input))).collect();
        match on.len() {
            0 => "when no input is on".into(),
            1 => format!("when just {} is on", on[0]),
            _ => format!("when just {} are on", on.join(", ")),
        }
    }

    /// Edges to one target that share an input offer a choice of outputs, so they count as one.
    fn disjoint_answers(&mut self, parallel: &[&LabelledEdge]) -> Vec<Rc<Answer>> {
        let answers: Vec<_> = parallel.iter().map(|edge| self.answer(&edge.label)).collect();
        let (bdds, mut covered) = (&mut self.machine.bdds, Bdd::FALSE);
        let overlap = answers.iter().any(|answer| {
            let shared = bdds.intersects(covered, answer.guard);
            covered = bdds.or(covered, answer.guard);
            shared
        });
        if !overlap {
            return answers;
        }
        let labels: Vec<_> = parallel.iter().map(|edge| bdds.and_all(edge.label.iter().copied())).collect();
        let union = vec![bdds.or_all(labels)];
        vec![self.answer(&union)]
    }

    /// Decides the outputs one after the other. Each is on where the label forces that, and is its own signal, which
    /// is a free choice, where the label allows both values.
    fn answer(&mut self, label: &Factors) -> Rc<Answer> {
        if let Some(known) = self.answers.get(label) {
            return known.clone();
        }
        let mut guard = Bdd::TRUE;
        let mut functions: Vec<_> = self.outputs.iter().map(|&output| self.machine.bdds.var(output)).collect();
        for (outputs, mut relation) in self.clusters(label) {
            let bdds = &mut self.machine.bdds;
            let (outputs, ignored) =
                outputs.split_at(outputs.partition_point(|own| self.machine.signals.is_output(*own)));
            let ignored = bdds.signal_set(ignored.iter().copied());
            relation = bdds.exists(relation, ignored);
            let all = bdds.signal_set(outputs.iter().copied());
            let allowed = bdds.exists(relation, all);
            guard = bdds.and(guard, allowed);
            for (position, &output) in outputs.iter().enumerate() {
                let undecided = bdds.signal_set(outputs[position..].iter().copied());
                let [may_be_off, may_be_on] = [false, true].map(|value| {
                    let literal = bdds.literal(output, value);
                    bdds.and_exists(relation, literal, undecided)
                });
                let choice = bdds.var(output);
                let if_allowed = bdds.ite(may_be_off, choice, Bdd::TRUE);
                let function = bdds.and(may_be_on, if_allowed);
                let decided = |signal| (signal == output).then_some(function);
                relation = bdds.compose(relation, &decided, &mut Memo::default());
                functions[self.outputs.partition_point(|&earlier| earlier < output)] = function;
            }
        }
        let answer = Rc::new(Answer { guard, outputs: functions });
        self.answers.insert(label.clone(), answer.clone());
        answer
    }

    /// Groups the conjuncts that share an output. Each group comes as its outputs and its conjunction.
    fn clusters(&mut self, label: &Factors) -> Vec<(Vec<Signal>, Bdd)> {
        let Machine { signals, bdds, .. } = &mut self.machine;
        let mut clusters: Vec<(Vec<Signal>, Bdd)> = Vec::new();
        for &factor in label {
            let (mut outputs, mut relation) = (bdds.support(factor), factor);
            outputs.retain(|&signal| !signals.is_input(signal));
            let related = |(others, _): &mut (Vec<Signal>, Bdd)| others.iter().any(|other| outputs.contains(other));
            for (others, part) in clusters.extract_if(.., related).collect::<Vec<_>>() {
                outputs.extend(others);
                relation = bdds.and(relation, part);
            }
            outputs.sort_unstable();
            outputs.dedup();
            clusters.push((outputs, relation));
        }
        clusters
    }
}
