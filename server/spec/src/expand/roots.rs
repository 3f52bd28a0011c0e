//! The quantifiers outside all temporal operators decide which parts of a guarantee hold whatever the assumptions.
//! Folding constants must not take those away: `EF false` is unrealisable, where `false` may be excused.

use ctlstar_logic::{Section, TypedFormula, deeper};
use ctlstar_syntax::{BinaryOp, UnaryOp};

use super::node::{Node, NodeId, Nodes};

/// Where a node stands in a guarantee.
#[derive(Clone, Copy)]
struct Place {
    /// The value that helps the guarantee, unless the node is below a `<->`.
    helpful: Option<bool>,
    /// Once negations are pushed in, only `&&` stands above it.
    is_part: bool,
}

impl Place {
    fn negated(self) -> Self {
        Self { helpful: self.helpful.map(|value| !value), ..self }
    }

    fn kept(self, formula: TypedFormula) -> TypedFormula {
        formula.as_constant().filter(|&value| Some(value) != self.helpful).map_or(formula, TypedFormula::opaque)
    }
}

fn is_universal(quantifier: &Node) -> bool {
    matches!(quantifier, Node::Unary(UnaryOp::All, _))
        || matches!(quantifier, Node::Coalition { members, .. } if members.inputs().is_empty())
}

impl Nodes {
    /// [`Self::formula_of`] for a whole item.
    pub fn item_of(&mut self, id: NodeId, section: Section) -> TypedFormula {
        match section == Section::Guarantee {
            true => self.formula_at(id, Place { helpful: Some(true), is_part: true }),
            false => self.formula_of(id),
        }
    }

    fn formula_at(&mut self, id: NodeId, place: Place) -> TypedFormula {
        ctlstar_budget::tick();
        let folded = self.formula_of(id);
        let is_helpful = folded.as_constant().is_some_and(|value| Some(value) == place.helpful);
        if is_helpful || !self.summary(id).has_outer_quantifier {
            return folded;
        }
        deeper(|| match *self.bare(id) {
            Node::Unary(UnaryOp::Not, operand) => !self.formula_at(operand, place.negated()),
            Node::Chain(op, _) => {
                let operands: Vec<_> = self.flatten(op, id).into_iter().map(|operand| (operand, true)).collect();
                TypedFormula::junction(op == BinaryOp::And, self.operands_at(op == BinaryOp::And, &operands, place))
            }
            Node::Binary(BinaryOp::Implies, premise, conclusion) => {
                let sides = self.operands_at(false, &[(premise, false), (conclusion, true)], place);
                sides[0].clone().implies(sides[1].clone())
            }
            Node::Binary(BinaryOp::Equivalent, left, right) => {
                let place = Place { helpful: None, is_part: false };
                self.formula_at(left, place).iff(self.formula_at(right, place))
            }
            // What is left is a quantifier. Over a constant, `A` and `E` differ only in whether they make a root part.
            ref quantifier => match (folded.as_constant(), is_universal(quantifier)) {
                (None, _) => folded,
                (Some(_), true) if place.is_part && place.helpful == Some(true) => folded,
                (Some(value), true) => TypedFormula::opaque(value).all(),
                (Some(value), false) => TypedFormula::opaque(value).exists(),
            },
        })
    }

    /// Each operand comes with whether it stands in the junction as it is, or negated.
    fn operands_at(&mut self, conjunction: bool, operands: &[(NodeId, bool)], place: Place) -> Vec<TypedFormula> {
        let splits = place.is_part && place.helpful == Some(conjunction);
        let mut matters = |&&(operand, positive): &&(NodeId, bool)| {
            self.summary(operand).has_outer_quantifier
                || self.formula_of(operand).as_constant() != Some(conjunction == positive)
        };
        let is_part = splits || place.is_part && operands.iter().filter(|operand| matters(operand)).count() == 1;
        let intern = |&(operand, positive): &(NodeId, bool)| {
            let place = Place { is_part, ..if positive { place } else { place.negated() } };
            let formula = self.formula_at(operand, place);
            if splits { place.kept(formula) } else { formula }
        };
        operands.iter().map(intern).collect()
    }
}
