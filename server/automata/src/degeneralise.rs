//! From many promises on edges to one set of accepting states, one component at a time.
//!
//! A state gets a level: how many of its component's promises were kept, in order, since the last accepting state.
//! The top level accepts. All copies of a state accept the same words, so only those of one bottom component of the
//! copies are used (Babiak and others, "Compositional Approach to Suspension and Other Improvements", 2013).

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_graph::Components;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::generalised::{Generalised, Label, Promise, Transition};
use crate::nbw::TooLarge;

/// What the transitions of a state that does not accept put off.
pub(crate) const ACCEPTANCE: Promise = Promise(0);

/// An automaton in which all transitions of a state put off [`ACCEPTANCE`], or none does.
pub(crate) fn degeneralise(source: &Generalised, most_states: usize, bdds: &mut Bdds) -> Result<Generalised, TooLarge> {
    let components = source.components();
    // State 0 is kept free for the initial state, which comes last.
    let mut result = Generalised { states: vec![Vec::new()] };
    let mut entries = vec![0; source.states.len()];
    for component in 0..components.members.len() {
        let promises =
            source.is_accepting(&components, component).then(|| needed(source, &components, component, bdds));
        let first = result.states.len();
        let mut copies = IndexSet::<_, FxBuildHasher>::from_iter([(components.members[component][0], 0)]);
        while let Some(&(state, level)) = copies.get_index(result.states.len() - first) {
            let accepts = promises.as_ref().is_some_and(|promises| level == promises.len());
            let label = |guard| Label::putting_off(guard, (!accepts).then_some(ACCEPTANCE));
            let mut transitions = Vec::new();
            for transition in &source.states[state] {
                if !components.together(state, transition.target) {
                    let target = entries[transition.target];
                    transitions.push(Transition { target, label: label(transition.label.guard) });
                    continue;
                }
                let promises = promises.as_deref().unwrap_or_default();
                for (level, guard) in climb(&transition.label, if accepts { 0 } else { level }, promises, bdds) {
                    let target = first + copies.insert_full((transition.target, level)).0;
                    transitions.push(Transition { target, label: label(guard) });
                }
            }
            ctlstar_budget::spend(transitions.len() as u64);
            result.states.push(transitions);
            TooLarge::check(result.states.len() - 1, most_states)?;
        }
        for copy in bottom_component(&result.states[first..], first) {
            entries[copies[copy].0] = first + copy;
        }
    }
    Ok(result.redirected(|state| if state == 0 { entries.first().copied() } else { Some(state) }, bdds))
}

/// The promises that are put off inside a component, but for those that are kept whenever another is.
fn needed(source: &Generalised, components: &Components, component: usize, bdds: &mut Bdds) -> Vec<Promise> {
    let labels: IndexSet<_, FxBuildHasher> = source.inner_labels(components, component).collect();
    let mut promises: Vec<_> = labels.iter().flat_map(|label| label.promises()).collect();
    promises.sort_unstable();
    promises.dedup();
    for position in (0..promises.len()).rev() {
        let promise = promises[position];
        ctlstar_budget::spend(promises.len() as u64);
        let mut covers = |other| labels.iter().all(|label| bdds.implies(label.pending(promise), label.pending(other)));
        if promises.iter().any(|&other| other != promise && covers(other)) {
            promises.remove(position);
        }
    }
    promises
}

/// Each level that the label leads to from `level`, with its letters.
fn climb(label: &Label, level: usize, promises: &[Promise], bdds: &mut Bdds) -> Vec<(usize, Bdd)> {
    let mut rising = label.guard;
    let mut stops = Vec::new();
    for (level, &promise) in promises.iter().enumerate().skip(level) {
        stops.push((level, bdds.and(rising, label.pending(promise))));
        rising = bdds.and_not(rising, label.pending(promise));
    }
    stops.push((promises.len(), rising));
    stops.retain(|&(_, letters)| letters != Bdd::FALSE);
    stops
}

/// A component that no transition leaves for another of these states, which are numbered from `first`.
fn bottom_component(states: &[Vec<Transition>], first: usize) -> Vec<usize> {
    if states.len() == 1 {
        return vec![0];
    }
    let edges = states.iter().enumerate().flat_map(|(state, transitions)| {
        transitions.iter().filter_map(move |transition| Some((state, transition.target.checked_sub(first)?)))
    });
    Components::new(states.len(), edges).members.swap_remove(0)
}
