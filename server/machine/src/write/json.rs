//! A machine as JSON that a few lines of any language can step.

use ctlstar_bdd::Bdd;
use ctlstar_logic::{MachineKind, Role, Signal, Type, Variable, deeper};
use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

use super::{dot, short_condition, values};
use crate::machine::{Machine, StateId};

#[derive(Serialize)]
struct MachineJson<'m> {
    mealy: bool,
    inputs: Vec<&'m str>,
    outputs: Vec<&'m str>,
    /// Only if something has a type.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    variables: Vec<VariableJson<'m>>,
    states: Vec<StateJson<'m>>,
    decisions: Vec<Decision<'m>>,
    dot: String,
}

#[derive(Serialize)]
struct VariableJson<'m> {
    name: String,
    role: &'static str,
    #[serde(flatten)]
    kind: TypeJson,
    /// The lowest first.
    bits: Vec<&'m str>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum TypeJson {
    Boolean,
    Range {
        low: i64,
        high: i64,
    },
    Enum {
        names: Vec<String>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        patterns: Vec<Vec<String>>,
    },
}

#[derive(Serialize)]
struct StateJson<'m> {
    outputs: Object<&'m str, Function>,
    edges: Vec<EdgeJson>,
}

#[derive(Serialize)]
struct EdgeJson {
    guard: Function,
    target: StateId,
    #[serde(flatten)]
    in_values: Option<EdgeValues>,
}

#[derive(Serialize)]
struct EdgeValues {
    /// The guard, for people.
    when: String,
    /// The outputs that the guard settles.
    values: Object<String, ctlstar_logic::Value>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
enum Function {
    Constant(bool),
    /// An index into `decisions`.
    Decision(usize),
}

#[derive(Serialize)]
struct Decision<'m> {
    r#if: &'m str,
    then: Function,
    r#else: Function,
}

/// Its keys keep their order.
struct Object<K, V>(Vec<(K, V)>);

impl<K: Serialize, V: Serialize> Serialize for Object<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

pub(super) fn write(machine: &Machine) -> String {
    let signals = &machine.signals;
    let name = |signal: Signal| signals.name(signal);
    let is_port = |variable: &Variable| variable.role != Role::Latch && values::is_typed(signals);
    let variables: Vec<_> = signals.variables().into_iter().filter(is_port).collect();
    let mut decisions = Decisions { machine, indices: FxHashMap::default(), list: Vec::new() };
    let mut bdds = machine.bdds.clone();
    let mut states = Vec::new();
    for id in machine.state_ids() {
        let outputs =
            Object(machine.output_functions(id).map(|(output, f)| (name(output), decisions.add(f))).collect());
        let mut in_values = |guard| {
            let settled = |output: &Variable| {
                let bits = dot::bit_functions(machine, id, output);
                let guard = values::guard_on_values(&mut bdds, signals, &bits, guard);
                let [(value, _)] = values::cases(&mut bdds, output, &bits, guard)?.try_into().ok()?;
                Some((output.to_string(), value?))
            };
            let values = Object(variables.iter().filter(|own| own.role == Role::Output).filter_map(settled).collect());
            EdgeValues { when: short_condition(&mut bdds, guard, signals), values }
        };
        let edges = machine.state(id).edges.iter().map(|edge| EdgeJson {
            guard: decisions.add(edge.guard),
            target: edge.target,
            in_values: (!variables.is_empty()).then(|| in_values(edge.guard)),
        });
        states.push(StateJson { outputs, edges: edges.collect() });
    }
    let described = |variable: &Variable| VariableJson {
        name: variable.to_string(),
        role: if variable.role == Role::Input { "input" } else { "output" },
        kind: match &variable.kind {
            Type::Boolean => TypeJson::Boolean,
            &Type::Range { low, high } => TypeJson::Range { low, high },
            Type::Enum(own) => TypeJson::Enum { names: own.values.clone(), patterns: own.patterns.clone() },
        },
        bits: variable.bits.iter().copied().map(name).collect(),
    };
    let json = MachineJson {
        mealy: machine.kind == MachineKind::Mealy,
        inputs: signals.inputs().map(name).collect(),
        outputs: signals.outputs().map(name).collect(),
        variables: variables.iter().map(described).collect(),
        states,
        decisions: decisions.list,
        dot: dot::write(machine),
    };
    serde_json::to_string_pretty(&json).expect("it is plain data") + "\n"
}

struct Decisions<'m> {
    machine: &'m Machine,
    indices: FxHashMap<Bdd, usize>,
    list: Vec<Decision<'m>>,
}

impl Decisions<'_> {
    fn add(&mut self, function: Bdd) -> Function {
        let Some(branch) = self.machine.bdds.branch(function) else { return Function::Constant(function == Bdd::TRUE) };
        if !self.indices.contains_key(&function) {
            let (then, r#else) = deeper(|| (self.add(branch.high), self.add(branch.low)));
            self.indices.insert(function, self.list.len());
            self.list.push(Decision { r#if: self.machine.signals.name(branch.signal), then, r#else });
        }
        Function::Decision(self.indices[&function])
    }
}
