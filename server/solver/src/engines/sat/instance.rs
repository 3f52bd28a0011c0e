//! What the searches for all sizes share: the automata, and the inputs that have turned out to matter.

use ctlstar_automata::{Aht, Effort, Nbw};
use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_graph::Components;
use ctlstar_logic::{MachineKind, Problem, Quantifier, Signal, Signals, Valuation};

use crate::translate::route::Stage;

/// A word automaton of the AHT.
pub(super) struct PathAutomaton {
    pub automaton: Nbw,
    /// It starts in each machine state that makes this claim; without one, in the first state.
    pub claim: Option<Signal>,
    /// For each state, the cycles that it could be stuck in.
    pub scc_places: Vec<Option<SccPlace>>,
    pub sccs: Vec<RankedScc>,
}

/// A component of an automaton in which a cycle through a marked state is forbidden.
pub(super) struct RankedScc {
    pub marked: Vec<bool>,
    pub edges: usize,
}

#[derive(Clone, Copy)]
pub(super) struct SccPlace {
    pub scc: usize,
    pub position: usize,
}

impl PathAutomaton {
    /// No run of a UCW may visit accepting states for ever, and no witness's run may avoid them for ever.
    fn new(automaton: Nbw, claim: Option<Signal>, quantifier: Quantifier) -> Self {
        let is_marked = |state: usize| automaton.states[state].accepting == (quantifier == Quantifier::All);
        let edges = automaton.edges().map(|(source, edge)| (source, edge.target));
        let components = Components::new(
            automaton.len(),
            edges.filter(|&(source, _)| quantifier == Quantifier::All || is_marked(source)),
        );
        let (mut scc_places, mut sccs) = (vec![None; automaton.len()], Vec::new());
        for members in &components.members {
            if components.is_on_cycle(members[0]) && members.iter().any(|&state| is_marked(state)) {
                for (position, &state) in members.iter().enumerate() {
                    scc_places[state] = Some(SccPlace { scc: sccs.len(), position });
                }
                let edges = members.iter().flat_map(|&state| &automaton.states[state].edges);
                sccs.push(RankedScc {
                    marked: members.iter().map(|&state| is_marked(state)).collect(),
                    edges: edges.filter(|edge| components.together(members[0], edge.target)).count(),
                });
            }
        }
        Self { automaton, claim, scc_places, sccs }
    }

    /// The places of an edge's two ends, if it stays in one ranked component.
    pub fn within_scc(&self, source: usize, target: usize) -> Option<(SccPlace, SccPlace)> {
        self.scc_places[source].zip(self.scc_places[target]).filter(|(from, to)| from.scc == to.scc)
    }
}

pub(crate) struct Instance {
    pub(super) signals: Signals,
    pub(super) kind: MachineKind,
    pub(super) bdds: Bdds,
    pub(super) universal: Vec<PathAutomaton>,
    pub(super) existential: Vec<PathAutomaton>,
    /// How many claims follow the signals.
    pub(super) claims: usize,
    /// The inputs and a Mealy machine's outputs, as a set for quantifying.
    pub(super) edge_signals: Bdd,
    /// The most directions that witnesses can take from one state: one for each automaton state with a step to make.
    pub(super) witness_directions: usize,
    /// The edges of all automata.
    pub(super) edges: usize,
    /// The valuations of the inputs for which each state has an edge of its own.
    pub(super) samples: Vec<Valuation>,
}

impl Instance {
    pub fn direct(problem: &Problem, effort: Effort) -> Self {
        Self::new(problem, problem.formula.signals(), effort)
    }

    pub fn of_stage(stage: &Stage) -> Self {
        Self::new(&stage.problem, stage.order.clone(), Effort::High)
    }

    /// `order` is that of the BDD variables.
    fn new(problem: &Problem, order: Vec<Signal>, effort: Effort) -> Self {
        let _span = tracing::info_span!("translate").entered();
        let mut bdds = Bdds::with_order(order);
        let mut aht = Aht::new(problem, effort, &mut bdds);
        // Only the top-level formula may read latches, and it must hold for any values that they can take.
        let latches = bdds.signal_set(problem.signals.latches().map(|(signal, _)| signal));
        for edge in aht.violations.states.iter_mut().flat_map(|state| &mut state.edges) {
            edge.guard = bdds.exists(edge.guard, latches);
        }
        let claims = aht.subformulas.len();
        let (mut universal, mut existential) =
            (vec![PathAutomaton::new(aht.violations, None, Quantifier::All)], Vec::new());
        for part in aht.subformulas {
            let paths = if part.quantifier == Quantifier::All { &mut universal } else { &mut existential };
            paths.push(PathAutomaton::new(part.automaton, Some(part.proposition), part.quantifier));
        }
        let (signals, kind) = (problem.signals.clone(), problem.kind);
        let edge_signals =
            bdds.signal_set(signals.all().filter(|&s| kind == MachineKind::Mealy || signals.is_input(s)));
        let open =
            |path: &PathAutomaton| (0..path.automaton.len()).filter(|&q| !path.automaton.is_accepting_sink(q)).count();
        let mut instance = Self {
            witness_directions: existential.iter().map(open).sum(),
            edges: universal.iter().chain(&existential).map(|path| path.automaton.edges().count()).sum(),
            samples: Vec::new(),
            signals,
            kind,
            bdds,
            universal,
            existential,
            claims,
            edge_signals,
        };
        tracing::info!(automaton_edges = instance.edges);
        instance.add_sample(Bdd::TRUE);
        instance
    }

    /// The number of valuations of the inputs. Saturates.
    pub(super) fn directions(&self) -> usize {
        1_usize.checked_shl(self.signals.inputs().count() as u32).unwrap_or(usize::MAX)
    }

    /// Samples one of the given inputs: one that enables many edges of the UCWs, since that asks most of a machine.
    pub(super) fn add_sample(&mut self, mut inputs: Bdd) {
        let claims = (0..self.claims).map(|claim| Signal((self.signals.len() + claim) as u32));
        let others = self.bdds.signal_set(self.signals.outputs().chain(claims));
        for path in &self.universal {
            for (_, edge) in path.automaton.edges() {
                let enabled = self.bdds.and_exists(inputs, edge.guard, others);
                inputs = if enabled == Bdd::FALSE { inputs } else { enabled };
            }
        }
        self.samples.extend(self.bdds.pick(inputs));
    }

    /// Every valuation of the inputs, the samples last.
    pub(super) fn all_directions(&mut self) -> Vec<Valuation> {
        let inputs: Vec<_> = self.signals.inputs().collect();
        let mut all = self.bdds.pick_several(Bdd::TRUE, &inputs, usize::MAX);
        all.sort_by_key(|valuation| self.samples.iter().position(|sample| sample == valuation));
        all
    }
}
