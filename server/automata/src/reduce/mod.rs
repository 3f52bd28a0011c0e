//! Making an automaton smaller without changing its language.
//!
//! Useless states go, and bisimilar ones merge. Direct simulation, forward and backward, then merges states and prunes
//! edges. It runs before the degeneralisation and again after it.

mod bisimulation;
mod simulation;

use ctlstar_bdd::Bdds;

use self::simulation::Simulator;
use crate::generalised::{Generalised, Label};

/// Simulation takes time quadratic in the transitions, so larger automata go without.
const SIMULATED_TRANSITIONS: usize = 1500;

impl Generalised {
    /// Without the states from which no word is accepted.
    pub fn trimmed(&self, bdds: &mut Bdds) -> Self {
        let components = self.components();
        let mut useful = vec![false; components.members.len()];
        for (component, members) in components.members.iter().enumerate() {
            let mut successors = members.iter().flat_map(|&state| &self.states[state]);
            useful[component] =
                successors.any(|t| useful[components.of[t.target]]) || self.is_accepting(&components, component);
        }
        self.redirected(|state| useful[components.of[state]].then_some(state), bdds)
    }

    /// Reduces by simulation until nothing more is gained. With `on_states`, acceptance is on states, and stays so: all
    /// transitions of a state put off the same promises.
    pub fn reduced_by_simulation(mut self, on_states: bool, bdds: &mut Bdds) -> Self {
        let mut simulator = Simulator::new();
        let mut goes_on = self.transition_count() <= SIMULATED_TRANSITIONS;
        while goes_on && self.states.len() > 1 {
            let before = (self.states.len(), self.transition_count());
            goes_on = self.simulate(&mut simulator, on_states, bdds).is_some()
                && (self.states.len(), self.transition_count()) < before;
        }
        self
    }

    /// One round of forward and backward simulation. Gives nothing if the simulator has used up its comparisons.
    fn simulate(&mut self, simulator: &mut Simulator, on_states: bool, bdds: &mut Bdds) -> Option<()> {
        self.relabel_transient(false, on_states);
        *self = simulator.forward(self, bdds)?.trimmed(bdds);
        // Backward simulation makes the automaton less deterministic, which is worth it only for fewer states.
        let merged = simulator.backward(self, on_states, bdds)?.trimmed(bdds);
        if merged.states.len() < self.states.len() {
            *self = merged;
        } else {
            // The generous labels come last, since the edges that they prune can keep equal states from merging.
            self.relabel_transient(true, on_states);
            *self = simulator.forward(self, bdds)?.trimmed(bdds);
        }
        Some(())
    }

    /// Relabels the transitions that no accepting run takes infinitely often. Their labels do not bear on the language,
    /// but they do on which states simulate which. Those between components put off no promise if `generous`; all
    /// others put off every promise.
    pub fn relabel_transient(&mut self, generous: bool, on_states: bool) {
        let components = self.components();
        let mut promises: Vec<_> = self.states.iter().flatten().flat_map(|t| t.label.promises()).collect();
        promises.sort_unstable();
        promises.dedup();
        for (component, members) in components.members.iter().enumerate() {
            let (is_accepting, is_cyclic) =
                (self.is_accepting(&components, component), components.is_cyclic[component]);
            for &state in members {
                for transition in &mut self.states[state] {
                    let stays = if on_states { is_cyclic } else { components.together(state, transition.target) };
                    if !(stays && is_accepting) {
                        let put_off = promises.iter().copied().filter(|_| stays || !generous);
                        transition.label = Label::putting_off(transition.label.guard, put_off);
                    }
                }
            }
        }
    }
}
