//! Formulas and terms as flat lists of nodes, which keeps their sharing and bounds the nesting of the serialised form.

use rustc_hash::FxHashMap;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::coalition::Coalition;
use crate::expression::{Application, Expression};
use crate::formula::{Formula, Kind, Shape, Typed, TypedFormula};
use crate::predicate::Relation;
use crate::signal::Signal;
use crate::term::{Operator, Term};
use crate::window::Window;

/// An operator, and the positions of its operands in the list; for a signal, its index.
#[derive(Serialize, Deserialize)]
enum FlatNode {
    #[serde(rename = "f")]
    Formula(char, Vec<u32>),
    Coalition(Vec<Signal>, Vec<u32>),
    Predicate(Relation, Vec<u32>),
    Window(Window, Vec<u32>),
    Term(Operator, Vec<u32>),
}

fn tag(kind: &Kind<Typed>) -> char {
    match kind {
        Kind::True | Kind::And(_) => '&',
        Kind::False | Kind::Or(_) => '|',
        Kind::Atom(_) => 's',
        Kind::Not(_) => '!',
        Kind::Implies(_) => '>',
        Kind::Iff(_) => '=',
        Kind::Next(_) => 'X',
        Kind::Finally(_) => 'F',
        Kind::Globally(_) => 'G',
        Kind::Until(_) => 'U',
        Kind::WeakUntil(_) => 'W',
        Kind::Release(_) => 'R',
        Kind::All(_) => 'A',
        Kind::Exists(_) => 'E',
        Kind::Coalition(..) => unreachable!("it has a node of its own"),
    }
}

fn rebuild_formula(tag: char, operands: &[u32], earlier: &[Expression]) -> Option<TypedFormula> {
    let operand = |position: usize| match earlier.get(*operands.get(position)? as usize)? {
        Expression::Formula(formula) => Some(formula.clone()),
        Expression::Term(_) => None,
    };
    Some(match tag {
        '&' | '|' => TypedFormula::junction(tag == '&', (0..operands.len()).map(operand).collect::<Option<Vec<_>>>()?),
        's' => TypedFormula::atom(Signal(*operands.first()?)),
        '!' => !operand(0)?,
        '>' => operand(0)?.implies(operand(1)?),
        '=' => operand(0)?.iff(operand(1)?),
        'X' => operand(0)?.next(),
        'F' => operand(0)?.finally(),
        'G' => operand(0)?.globally(),
        'U' => operand(0)?.until(operand(1)?),
        'W' => operand(0)?.weak_until(operand(1)?),
        'R' => operand(0)?.release(operand(1)?),
        'A' => operand(0)?.all(),
        'E' => operand(0)?.exists(),
        _ => return None,
    })
}

fn application<O>(operator: O, operands: &[u32], earlier: &[Expression]) -> Option<Application<O>> {
    let operands = operands.iter().map(|&position| earlier.get(position as usize).cloned());
    Some(Application::new(operator, operands.collect::<Option<Vec<_>>>()?))
}

fn rebuild(node: FlatNode, earlier: &[Expression]) -> Option<Expression> {
    match node {
        FlatNode::Formula(tag, operands) => rebuild_formula(tag, &operands, earlier).map(Expression::Formula),
        FlatNode::Coalition(inputs, operands) => {
            let body = application((), &operands, earlier)?.formulas.pop()?;
            Some(Expression::Formula(Coalition::new(inputs).forces(body)))
        }
        FlatNode::Window(window, operands) => {
            Some(Expression::Formula(window.of(application((), &operands, earlier)?.formulas.pop()?)))
        }
        FlatNode::Predicate(relation, operands) => {
            TypedFormula::predicate(application(relation, &operands, earlier)?).ok().map(Expression::Formula)
        }
        FlatNode::Term(operator, operands) => {
            let Application { operator, terms, formulas } = application(operator, &operands, earlier)?;
            Term::apply(operator, terms, formulas).ok().map(Expression::Term)
        }
    }
}

impl Serialize for Expression {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let nodes = self.subexpressions();
        let positions: FxHashMap<_, u32> = nodes.iter().zip(0..).collect();
        serializer.collect_seq(nodes.iter().map(|node| {
            let operands = node.operands().iter().map(|operand| positions[operand]).collect();
            match node {
                Self::Term(term) => FlatNode::Term(term.operator().clone(), operands),
                Self::Formula(formula) => match formula.shape() {
                    Shape::Predicate(predicate, _) => FlatNode::Predicate(predicate.operator, operands),
                    Shape::Window(window, ..) => FlatNode::Window(*window, operands),
                    Shape::Operator(Kind::Coalition(own, _)) => FlatNode::Coalition(own.inputs().to_vec(), operands),
                    Shape::Operator(kind @ Kind::Atom(signal)) => FlatNode::Formula(tag(kind), vec![signal.0]),
                    Shape::Operator(kind) => FlatNode::Formula(tag(kind), operands),
                },
            }
        }))
    }
}

impl<'de> Deserialize<'de> for Expression {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut built = Vec::new();
        for node in Vec::<FlatNode>::deserialize(deserializer)? {
            built.push(rebuild(node, &built).ok_or_else(|| D::Error::custom("malformed formula"))?);
        }
        built.pop().ok_or_else(|| D::Error::custom("empty formula"))
    }
}

impl Serialize for TypedFormula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Expression::Formula(self.clone()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for TypedFormula {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Expression::deserialize(deserializer)? {
            Expression::Formula(formula) => Ok(formula),
            Expression::Term(_) => Err(D::Error::custom("a term in place of a formula")),
        }
    }
}

impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.typed().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Formula {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let formula = TypedFormula::deserialize(deserializer)?;
        if formula.has_predicate() {
            return Err(D::Error::custom("a typed formula in place of a Boolean one"));
        }
        Ok(formula.convert(|_| None))
    }
}
