//! Predicates as opaque propositions, for the automata and the figures that speak of values and not of bits.

use rustc_hash::FxHashMap;

use crate::formula::{Formula, TypedFormula};
use crate::predicate::Past;
use crate::print::Dialect;
use crate::signal::{Role, Signal, Signals};

/// The longest name of a proposition, in bytes.
const NAME: usize = 100;

/// A predicate that reads `n` steps ahead becomes `X[n]` of a proposition, which says that it held `n` steps ago. So a
/// run's past settles each proposition, and an automaton over them is one for the typed formula too.
pub struct Atoms {
    /// The given signals, then the propositions, each named by its formula in brackets.
    pub names: Signals,
    propositions: FxHashMap<TypedFormula, Signal>,
}

impl Atoms {
    pub fn new(signals: &Signals) -> Self {
        Self { names: signals.clone(), propositions: FxHashMap::default() }
    }

    pub fn replace(&mut self, formula: &TypedFormula) -> Formula {
        formula.convert(|part| {
            part.as_predicate().and_then(|_| Some(Formula::atom(self.proposition(part)).ahead(part.look_ahead()?)))
        })
    }

    /// Puts back the predicates that read only their own step.
    pub(crate) fn restore(&self, formula: &Formula) -> TypedFormula {
        let present = self.propositions.iter().filter(|(predicate, _)| predicate.is_propositional());
        let predicates: FxHashMap<_, _> = present.map(|(predicate, &signal)| (signal, predicate)).collect();
        formula.convert(|part| predicates.get(&part.as_atom()?).copied().cloned())
    }

    fn proposition(&mut self, predicate: &TypedFormula) -> Signal {
        *self.propositions.entry(predicate.clone()).or_insert_with(|| {
            let late = Past::Previous(predicate.look_ahead().unwrap_or(0));
            let meaning = Formula::past(late, vec![predicate.clone()]).expect("a predicate's look-ahead is bounded");
            let text = meaning.print(&self.names, Dialect::Ctls).abbreviated(NAME);
            self.names.add(format!("({text})"), Role::Latch)
        })
    }
}
