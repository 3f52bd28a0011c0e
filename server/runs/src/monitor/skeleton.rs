//! A property as future operators over atoms, each of which a step can evaluate.

use ctlstar_logic::{Formula, Kind, Logic, Shape, Signal, TypedFormula, Valuation, Window, deeper};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::hindsight::{Hindsight, reach};

pub(super) struct Skeleton {
    /// In negation normal form. Its signals are positions in `atoms`.
    pub formula: TypedFormula,
    /// It holds in step `lag` exactly if the property holds in the first.
    pub lag: u32,
    atoms: IndexSet<Atom, FxBuildHasher>,
}

#[derive(PartialEq, Eq, Hash)]
struct Atom {
    /// It reads the present and the past.
    formula: TypedFormula,
    /// Its value once a finite trace is over.
    after_the_end: bool,
}

impl Skeleton {
    /// The atoms are the largest parts that read at most `lag` steps ahead, each as it was that many steps ago.
    pub fn new(property: &TypedFormula, lag: u32, alive: Option<Signal>) -> Self {
        let (mut atoms, mut hindsight) = (IndexSet::default(), Hindsight::new(alive));
        let formula = property.substitute(|part| {
            let is_atom = part.as_predicate().is_some() || part.look_ahead().is_some_and(|steps| steps <= lag);
            if !is_atom || part.as_constant().is_some() {
                return None;
            }
            let (is_negated, positive) = match part.operator() {
                Some(Kind::Not(operand)) => (true, operand),
                _ => (false, part),
            };
            let back = reach(part).max(lag);
            let after_the_end = alive.is_some() && !part.has_temporal() && holds_with_all_off(positive);
            let (position, _) = atoms.insert_full(Atom { formula: hindsight.of(positive, back), after_the_end });
            Some(TypedFormula::literal(Signal(position as u32), !is_negated).ahead(back - lag))
        });
        // A window reads the signal that marks a finite trace, too.
        let within_trace = Atom { formula: TypedFormula::constant(true), after_the_end: false };
        let alive = alive.map(|_| Signal(atoms.insert_full(within_trace).0 as u32));
        Self { formula: formula.with_windows(&|window| Window { alive, ..window }).nnf(), lag, atoms }
    }

    pub fn atom_count(&self) -> u32 {
        self.atoms.len() as u32
    }

    /// What a part without future operators says of the run's own signals.
    pub fn present<L: Logic>(&self, part: &Formula<L>) -> TypedFormula {
        part.convert(|leaf| Some(self.atoms[leaf.as_atom()?.index()].formula.clone()))
    }

    /// Whether a part holds from the step after the last of a finite trace.
    pub fn holds_after_the_end<L: Logic>(&self, part: &Formula<L>) -> bool {
        self.value_after_the_end(part, &mut FxHashMap::default())
    }

    /// All those steps are alike, so each operator comes down to its operands.
    fn value_after_the_end<L: Logic>(&self, part: &Formula<L>, done: &mut FxHashMap<Formula<L>, bool>) -> bool {
        if let Some(&value) = done.get(part) {
            return value;
        }
        let mut value = |operand: &Formula<L>| deeper(|| self.value_after_the_end(operand, done));
        let value = match part.shape() {
            Shape::Window(window, operand, _) if window.first == 0 && window.every => value(operand) && !window.strong,
            Shape::Window(window, operand, _) if window.first == 0 => value(operand) || !window.strong,
            Shape::Window(window, ..) => !window.strong,
            Shape::Operator(Kind::Atom(atom)) => self.atoms[atom.index()].after_the_end,
            Shape::Operator(Kind::Not(operand)) => !value(operand),
            Shape::Operator(Kind::Until([_, last]) | Kind::Release([_, last])) => value(last),
            Shape::Operator(Kind::False | Kind::Or(_) | Kind::WeakUntil(_)) => part.children().iter().any(value),
            _ => part.children().iter().all(value),
        };
        done.insert(part.clone(), value);
        value
    }
}

/// After the end, the signal that marks the trace is off. It guards each other leaf, whose value is then of no account.
fn holds_with_all_off(formula: &TypedFormula) -> bool {
    let boolean: Formula = formula.convert(|part| part.as_predicate().map(|_| Formula::constant(false)));
    boolean.holds_in(&Valuation::default())
}
