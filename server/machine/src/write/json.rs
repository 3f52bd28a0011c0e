//! A machine as JSON that a few lines of any language can step.

use ctlstar_bdd::Bdd;
use ctlstar_logic::{MachineKind, Signal, deeper};
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use super::dot;
use crate::machine::Machine;

impl Machine {
    /// A function is `true`, `false`, or an index into `decisions`.
    pub fn to_json(&self) -> Value {
        let mut decisions = Decisions { machine: self, indices: FxHashMap::default(), list: Vec::new() };
        let name = |signal: Signal| self.signals.name(signal);
        let mut states = Vec::new();
        for id in self.state_ids() {
            let outputs = self.output_functions(id).map(|(output, f)| (name(output).into(), decisions.add(f)));
            let outputs: Map<_, _> = outputs.collect();
            let edges = self.state(id).edges.iter();
            let edges = edges.map(|edge| json!({"guard": decisions.add(edge.guard), "target": edge.target}));
            states.push(json!({"outputs": outputs, "edges": Value::from_iter(edges)}));
        }
        json!({
            "mealy": self.kind == MachineKind::Mealy,
            "inputs": Value::from_iter(self.signals.inputs().map(name)),
            "outputs": Value::from_iter(self.signals.outputs().map(name)),
            "states": states,
            "decisions": decisions.list,
            "dot": dot::write(self),
        })
    }
}

struct Decisions<'m> {
    machine: &'m Machine,
    indices: FxHashMap<Bdd, usize>,
    list: Vec<Value>,
}

impl Decisions<'_> {
    fn add(&mut self, function: Bdd) -> Value {
        let Some(branch) = self.machine.bdds.branch(function) else { return (function == Bdd::TRUE).into() };
        if !self.indices.contains_key(&function) {
            let (high, low) = deeper(|| (self.add(branch.high), self.add(branch.low)));
            self.indices.insert(function, self.list.len());
            self.list.push(json!({"if": self.machine.signals.name(branch.signal), "then": high, "else": low}));
        }
        self.indices[&function].into()
    }
}
