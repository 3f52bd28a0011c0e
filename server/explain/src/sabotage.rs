//! Whether a machine keeps the environment from meeting assumptions that speak of its outputs.

use ctlstar_automata::{Components, Nbw};
use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_logic::{Formula, MachineKind};
use ctlstar_machine::{Machine, StateId};
use indexmap::{IndexMap, IndexSet};

/// Whether some finite run of the machine could still satisfy `assumed` with other outputs, but not with its own.
pub(crate) fn breaks_on_the_way(machine: &Machine, assumed: &Formula) -> bool {
    if !assumed.signals().into_iter().any(|signal| machine.signals.is_output(signal)) {
        return false;
    }
    let mut bdds = machine.bdds.clone();
    let automaton = Nbw::from_ltl(assumed, &mut bdds);
    if automaton.is_empty() {
        return false;
    }
    let product = Product::new(machine, &automaton, &mut bdds);
    let live = product.live(&automaton);
    let outputs = bdds.signal_set(machine.signals.outputs());
    // The automaton is trimmed, so a finite run is still possible as long as it reaches any node.
    let mut reached = IndexSet::from([vec![0]]);
    let mut explored = 0;
    while let Some(nodes) = reached.get_index(explored) {
        // A Mealy machine answers the inputs, so it is also to blame for a step that only its answer makes fatal.
        let is_mealy = machine.kind == MachineKind::Mealy;
        if !nodes.iter().any(|&node| live[node]) || (is_mealy && product.spoils(nodes, &automaton, outputs, &mut bdds))
        {
            return true;
        }
        reached.extend(product.successor_sets(nodes, &mut bdds));
        explored += 1;
    }
    false
}

/// An edge of the product: a condition on the inputs, and a node.
type Edge = (Bdd, usize);

struct Product {
    /// Each is a state of the machine and one of the automaton.
    nodes: IndexSet<(StateId, usize)>,
    edges: Vec<Vec<Edge>>,
}

impl Product {
    fn new(machine: &Machine, automaton: &Nbw, bdds: &mut Bdds) -> Self {
        let (mut nodes, mut edges) = (IndexSet::from([(StateId::START, 0)]), Vec::new());
        while let Some(&(state, stage)) = nodes.get_index(edges.len()) {
            let outputs: IndexMap<_, _> = machine.output_functions(state).collect();
            let (mut leaving, mut memo) = (Vec::new(), Memo::default());
            for move_on in &automaton.states[stage].edges {
                let inputs = bdds.compose(move_on.guard, &|signal| outputs.get(&signal).copied(), &mut memo);
                for edge in &machine.state(state).edges {
                    ctlstar_budget::tick();
                    let guard = bdds.and(inputs, edge.guard);
                    leaving.extend(
                        (guard != Bdd::FALSE).then(|| (guard, nodes.insert_full((edge.target, move_on.target)).0)),
                    );
                }
            }
            edges.push(leaving);
        }
        Self { nodes, edges }
    }

    /// For each node, whether an accepted run starts there.
    fn live(&self, automaton: &Nbw) -> Vec<bool> {
        let targets = |node: usize| self.edges[node].iter().map(|&(_, target)| target);
        let pairs = (0..self.nodes.len()).flat_map(|node| targets(node).map(move |target| (node, target)));
        let components = Components::new(self.nodes.len(), pairs);
        let mut live = vec![false; self.nodes.len()];
        for members in &components.members {
            let accepts = |node: usize| components.is_on_cycle(node) && automaton.states[self.nodes[node].1].accepting;
            let is_live = members.iter().any(|&node| accepts(node) || targets(node).any(|target| live[target]));
            members.iter().for_each(|&node| live[node] = is_live);
        }
        live
    }

    /// Whether some input leads nowhere from the nodes, though it would with other `outputs`.
    fn spoils(&self, nodes: &[usize], automaton: &Nbw, outputs: Bdd, bdds: &mut Bdds) -> bool {
        let stages = nodes.iter().map(|&node| &automaton.states[self.nodes[node].1]);
        let letters = bdds.or_all(stages.flat_map(|stage| &stage.edges).map(|edge| edge.guard));
        let possible = bdds.exists(letters, outputs);
        let kept = bdds.or_all(nodes.iter().flat_map(|&node| &self.edges[node]).map(|&(guard, _)| guard));
        !bdds.implies(possible, kept)
    }

    /// Each set of nodes, but the empty one, that some input leads to.
    fn successor_sets(&self, nodes: &[usize], bdds: &mut Bdds) -> Vec<Vec<usize>> {
        let edges: Vec<_> = nodes.iter().flat_map(|&node| &self.edges[node]).collect();
        let mut left = bdds.or_all(edges.iter().map(|(guard, _)| *guard));
        let mut sets = Vec::new();
        while let Some(inputs) = bdds.pick(left) {
            ctlstar_budget::spend(edges.len() as u64);
            let (taken, others): (Vec<&Edge>, Vec<_>) = edges.iter().partition(|(guard, _)| bdds.eval(*guard, &inputs));
            let (all, any_other) =
                (bdds.and_all(taken.iter().map(|edge| edge.0)), bdds.or_all(others.iter().map(|edge| edge.0)));
            let alike = bdds.and_not(all, any_other);
            left = bdds.and_not(left, alike);
            sets.push(Vec::from_iter(taken.iter().map(|edge| edge.1).collect::<std::collections::BTreeSet<_>>()));
        }
        sets
    }
}
