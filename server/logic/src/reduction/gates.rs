//! Helper outputs for the shared parts of bit circuits, whose trees would be too large to write out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Encoding;
use crate::formula::Formula;
use crate::problem::MachineKind;
use crate::signal::Role;

/// A shared formula of more nodes gets a name. Other tools pay for each output, so a 32-bit adder is to need none.
const LARGEST_REPEATED: u64 = 400;

impl Encoding {
    /// Gives each large shared formula with bounded look-ahead an output, and adds its definition to `top`.
    ///
    /// A machine cannot know such a formula's value before it has read all the steps in it, a Moore machine only a step
    /// after that. So the output tells the value that much later, and is read with as many `X`. Every machine can keep
    /// the definitions, and then the formula means what it meant.
    pub fn name_shared_gates(&mut self) {
        let whole = self.problem.formula.clone();
        let nodes = whole.subformulas();
        let (mut used, mut shared) = (FxHashSet::default(), FxHashSet::default());
        shared.extend(nodes.iter().flat_map(|node| node.children()).filter(|&child| !used.insert(child)));
        let signals = &mut self.problem.signals;
        let taken: FxHashSet<_> = signals.all().map(|signal| signals.name(signal).to_owned()).collect();
        let mut names = (0..).map(|number| format!("gate{number}")).filter(|name| !taken.contains(name));
        let mut rebuilt = FxHashMap::<Formula, Formula>::default();
        let mut definitions = Vec::new();
        for &node in &nodes {
            let mut result = node.map_children(|child| rebuilt[child].clone());
            if let Some(steps) = node.look_ahead().filter(|_| result.size() > LARGEST_REPEATED && shared.contains(node))
            {
                let output = signals.add(names.next().expect("the numbers do not end"), Role::Output);
                let gate = Formula::atom(output).ahead(steps + u32::from(self.problem.kind == MachineKind::Moore));
                definitions.push(gate.clone().iff(std::mem::replace(&mut result, gate)).globally());
                self.order.push(output);
            }
            rebuilt.insert(node.clone(), result);
        }
        let named = |formula: &Formula| formula.substitute(|part| rebuilt.get(part).cloned());
        self.top = Formula::and(definitions.into_iter().chain([named(&self.top)]));
        self.rules.iter_mut().flatten().for_each(|rule| *rule = named(rule));
        self.problem.formula = Formula::and(std::iter::once(&self.top).chain(self.rules.iter().flatten()).cloned());
    }
}
