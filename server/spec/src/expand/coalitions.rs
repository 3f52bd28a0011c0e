//! `<<inputs>> φ`: who may be a member, and where it may stand.

use ctlstar_logic::{Coalition, Operator, Role, Signal, deeper};
use ctlstar_syntax::{BinaryOp, Code, Diagnostic, Expr, Exprs, Span, UnaryOp, quoted};
use rustc_hash::FxHashSet;

use super::{Expander, Node, NodeId, Outcome, Value};

impl<'a> Expander<'a> {
    pub(super) fn coalition(&mut self, span: Span, members: Exprs<'a>, body: Expr<'a>) -> Outcome<NodeId> {
        let mut inputs = Vec::new();
        for member in members {
            let value = self.evaluate(member)?;
            self.enlist(member, &value, &mut inputs)?;
        }
        let body = self.formula(body)?;
        self.build(Node::Coalition { members: Coalition::new(inputs), body, span }, span)
    }

    /// Adds the bits of what `member` has given.
    fn enlist(&mut self, member: Expr<'a>, value: &Value, inputs: &mut Vec<Signal>) -> Outcome<()> {
        self.spend(1, member.span())?;
        let variable = match value {
            Value::Set(set) => {
                return set.elements.iter().try_for_each(|own| deeper(|| self.enlist(member, own, inputs)));
            }
            Value::Array(array) => return array.elements.iter().try_for_each(|own| self.enlist(member, own, inputs)),
            Value::Bus(bus) => Some((bus.role, bus.signals().collect())),
            Value::Formula(node) => match *self.nodes.bare(*node) {
                Node::Atom(signal, role) => Some((role, vec![signal])),
                _ => None,
            },
            Value::Varying(varying) => match varying.term.operator() {
                Operator::Variable(variable) => Some((variable.role, variable.bits.clone())),
                _ => None,
            },
            Value::Number(_) | Value::Variant(_) | Value::Instance(_) => None,
        };
        let (noun, help) = match variable {
            Some((Role::Input, bits)) => {
                self.spend(bits.len(), member.span())?;
                inputs.extend(bits);
                return Ok(());
            }
            Some((Role::Output, _)) => ("an output", "the machine sets the outputs; name the inputs that act on it"),
            Some((Role::Latch, _)) => ("a register", "name the inputs that the register is computed from"),
            None => (value.noun(), "name inputs, whole buses, or elements with a constant index"),
        };
        let message = format!("a coalition is made of inputs, but {} gives {noun}", quoted(member.text()));
        Err(self.fail(Diagnostic::new(Code::TypeMismatch, member.span(), message).with_help(help)))
    }

    /// Checks that each coalition of a property occurs only positively.
    pub(super) fn refuse_negated_coalition(&mut self, property: Expr<'a>, root: NodeId) -> Outcome<()> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![(root, None)]);
        while let Some((id, negation)) = pending.pop() {
            ctlstar_budget::tick();
            if !self.nodes.summary(id).traits.has_coalition || !seen.insert((id, negation)) {
                continue;
            }
            let flipped = |place| if negation.is_some() { None } else { Some(place) };
            match (self.nodes.get(id), negation) {
                (&Node::Coalition { span, .. }, Some(place)) => return Err(self.fail(negated(property, span, place))),
                (&Node::Unary(UnaryOp::Not, operand), _) => pending.push((operand, flipped("under a negation"))),
                (&Node::Binary(BinaryOp::Implies, left, right), _) => {
                    pending.extend([(right, negation), (left, flipped("on the left of `->`, which negates it"))]);
                }
                (&Node::Binary(BinaryOp::Equivalent, left, right), _) => {
                    let both_ways = [None, Some("under `<->`, which negates it too")];
                    pending.extend([right, left].into_iter().flat_map(|side| both_ways.map(|way| (side, way))));
                }
                (node, _) => pending.extend(self.nodes.children(node).rev().map(|child| (child, negation))),
            }
        }
        Ok(())
    }
}

fn negated(property: Expr, coalition: Span, place: &str) -> Diagnostic {
    let (span, what) = match property.span().contains(coalition) {
        true => (coalition, "this coalition is"),
        false => (property.span(), "this property has a coalition from a definition"),
    };
    Diagnostic::new(Code::MisplacedQuantifier, span, format!("{what} {place}")).with_help(
        "a coalition must occur positively: you can ask that inputs can force something, but not that they cannot",
    )
}
