//! Formulas as flat lists of nodes, which keeps their sharing and bounds the nesting of the serialised form.

use rustc_hash::FxHashMap;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::formula::{Formula, Kind};
use crate::signal::Signal;

/// An operator, and the positions of its operands in the list; for a signal, its index.
#[derive(Serialize, Deserialize)]
struct FlatNode(char, Vec<u32>);

fn tag(kind: &Kind) -> char {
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
    }
}

fn rebuild(FlatNode(tag, operands): &FlatNode, earlier: &[Formula]) -> Option<Formula> {
    let operand = |position: usize| earlier.get(*operands.get(position)? as usize).cloned();
    Some(match tag {
        '&' | '|' => Formula::junction(*tag == '&', (0..operands.len()).map(operand).collect::<Option<Vec<_>>>()?),
        's' => Formula::atom(Signal(*operands.first()?)),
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

impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let nodes = self.subformulas();
        let positions: FxHashMap<_, _> = nodes.iter().copied().zip(0..).collect();
        serializer.collect_seq(nodes.iter().map(|node| match node.kind() {
            Kind::Atom(signal) => FlatNode(tag(node.kind()), vec![signal.0]),
            kind => FlatNode(tag(kind), kind.children().iter().map(|child| positions[child]).collect()),
        }))
    }
}

impl<'de> Deserialize<'de> for Formula {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut built = Vec::new();
        for node in Vec::<FlatNode>::deserialize(deserializer)? {
            built.push(rebuild(&node, &built).ok_or_else(|| D::Error::custom("malformed formula"))?);
        }
        built.pop().ok_or_else(|| D::Error::custom("empty formula"))
    }
}
