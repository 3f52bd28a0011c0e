//! A machine together with the memory that its specification keeps.

use ctlstar_bdd::{Bdd, Memo};
use ctlstar_logic::{Signal, Signals, Valuation};
use indexmap::IndexSet;

use crate::machine::{Edge, Machine, State, StateId};

impl Machine {
    /// The product with the latches of `signals`, which has this machine's ports. It has them as further outputs.
    pub fn with_latches_as_outputs(&self, signals: &Signals) -> Self {
        let mut bdds = self.bdds.clone();
        let latches: Vec<_> = signals.latches().map(|(signal, latch)| (signal, bdds.of_formula(&latch.next))).collect();
        let outputs: Vec<_> = signals.outputs().collect();
        let signals_after = signals.with_latches_as_outputs();
        let mut found = IndexSet::<_, rustc_hash::FxBuildHasher>::default();
        found.insert((StateId::START, signals.first_latches()));
        let mut states = Vec::new();
        while let Some((own, memory)) = found.get_index(states.len()).cloned() {
            let own = self.state(own);
            let function = |signal: Signal| match outputs.binary_search(&signal) {
                Ok(position) => Some(own.outputs[position]),
                Err(_) => signals.is_latch(signal).then(|| Bdd::constant(memory.get(signal))),
            };
            let mut cases: Vec<_> =
                own.edges.iter().map(|edge| (edge.guard, edge.target, Valuation::default())).collect();
            let mut memo = Memo::default();
            for &(latch, next) in &latches {
                let next = bdds.compose(next, &function, &mut memo);
                for (guard, target, memory) in std::mem::take(&mut cases) {
                    ctlstar_budget::tick();
                    let mut raised = memory.clone();
                    raised.set(latch, true);
                    let halves = [(bdds.and_not(guard, next), target, memory), (bdds.and(guard, next), target, raised)];
                    cases.extend(halves.into_iter().filter(|(guard, ..)| *guard != Bdd::FALSE));
                }
            }
            let edge =
                |(guard, target, memory)| Edge { guard, target: StateId(found.insert_full((target, memory)).0 as u32) };
            let edges = cases.into_iter().map(edge).collect();
            states.push(State { outputs: signals_after.outputs().filter_map(function).collect(), edges });
        }
        Self { signals: signals_after, kind: self.kind, bdds, states }
    }
}
