//! The question that the solver answers.

use serde::{Deserialize, Serialize};

use crate::formula::{Formula, Kind, deeper};
use crate::signal::Signals;

/// Whether a machine sets its outputs before or after it reads the step's inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum MachineKind {
    #[default]
    Moore,
    Mealy,
}

/// Is there a machine on all of whose paths from the start `formula` holds?
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Problem {
    pub signals: Signals,
    pub kind: MachineKind,
    /// A path formula under an implicit `A`. What must hold at the root is a conjunct of it.
    pub formula: Formula,
}

impl Problem {
    pub fn with_formula(&self, formula: Formula) -> Self {
        Self { signals: self.signals.clone(), kind: self.kind, formula }
    }

    pub fn is_ltl(&self) -> bool {
        !self.formula.has_quantifier()
    }
}

impl Formula {
    /// Whether a node of the machine's tree settles the formula, whichever path leaves it.
    pub fn is_state_formula(&self, signals: &Signals, kind: MachineKind) -> bool {
        fn check<'a>(f: &'a Formula, on_node: &dyn Fn(&Formula) -> bool, seen: &mut Seen<'a>) -> bool {
            match f.kind() {
                Kind::All(_) | Kind::Exists(_) => true,
                Kind::Atom(_) => on_node(f),
                kind if kind.is_temporal() => false,
                kind => kind.children().iter().all(|f| !seen.insert(f) || deeper(|| check(f, on_node, seen))),
            }
        }
        type Seen<'a> = rustc_hash::FxHashSet<&'a Formula>;
        let on_node =
            |f: &Formula| kind == MachineKind::Moore && f.as_literal().is_some_and(|(s, _)| signals.is_output(s));
        check(self, &on_node, &mut Seen::default())
    }
}
