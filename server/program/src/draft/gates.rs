//! A value that has no short rule, as the gates that compute its code.

use ctlstar_logic::{Signal, TypedFormula, deeper};
use ctlstar_machine::{Aig, Literal, Node};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A literal's node is a position in `nodes`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Gates {
    /// Each after its operands.
    pub(crate) nodes: Vec<Gate>,
    /// The code, the lowest bit first.
    pub(crate) bits: Vec<Literal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Gate {
    False,
    Bit(Signal),
    And([Literal; 2]),
}

impl Gates {
    /// The gates of some functions, down to the `known` nodes. Each of those holds where a bit has a value. Nothing if
    /// they read another leaf.
    pub fn new(aig: &Aig, functions: &[Literal], known: &dyn Fn(usize) -> Option<(Signal, bool)>) -> Option<Self> {
        let mut gates = Self { nodes: vec![Gate::False], bits: Vec::new() };
        let mut copies = FxHashMap::from_iter([(0, Literal::FALSE)]);
        gates.bits = functions.iter().map(|&own| gates.copy(aig, own, known, &mut copies)).collect::<Option<_>>()?;
        Some(gates)
    }

    fn copy(
        &mut self,
        aig: &Aig,
        literal: Literal,
        known: &dyn Fn(usize) -> Option<(Signal, bool)>,
        copies: &mut FxHashMap<usize, Literal>,
    ) -> Option<Literal> {
        if !copies.contains_key(&literal.node()) {
            ctlstar_budget::tick();
            let (gate, value) = match (known(literal.node()), aig.node(literal)) {
                (Some((bit, value)), _) => (Gate::Bit(bit), value),
                (None, Node::And(operands)) => {
                    let [left, right] = operands.map(|own| deeper(|| self.copy(aig, own, known, copies)));
                    (Gate::And([left?, right?]), true)
                }
                (None, Node::Leaf(_) | Node::False) => return None,
            };
            copies.insert(literal.node(), Literal::of_node(self.nodes.len()).negated_if(!value));
            self.nodes.push(gate);
        }
        Some(copies[&literal.node()].negated_if(literal.is_negated()))
    }

    pub fn count(&self) -> usize {
        self.nodes.iter().filter(|gate| matches!(gate, Gate::And(_))).count()
    }

    /// The bits that it reads.
    pub(crate) fn leaves(&self) -> impl Iterator<Item = Signal> {
        self.nodes.iter().filter_map(|gate| if let Gate::Bit(bit) = gate { Some(*bit) } else { None })
    }

    /// The bits of the code.
    pub(crate) fn formulas(&self) -> Vec<TypedFormula> {
        let of = |formulas: &[TypedFormula], literal: Literal| {
            let formula = formulas[literal.node()].clone();
            if literal.is_negated() { !formula } else { formula }
        };
        let mut formulas = Vec::new();
        for gate in &self.nodes {
            formulas.push(match *gate {
                Gate::False => TypedFormula::constant(false),
                Gate::Bit(bit) => TypedFormula::atom(bit),
                Gate::And(operands) => TypedFormula::and(operands.map(|operand| of(&formulas, operand))),
            });
        }
        self.bits.iter().map(|&bit| of(&formulas, bit)).collect()
    }
}
