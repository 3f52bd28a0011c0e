//! ATL*'s quantifier (Alur, Henzinger and Kupferman, "Alternating-time temporal logic", 2002), for sets of inputs.

use std::sync::Arc;

use crate::formula::{Formula, Kind, Logic, deeper};
use crate::signal::{Signal, Signals};

/// The inputs that act together. They see the past and a Moore machine's outputs, but no other input of their step.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Coalition(Arc<[Signal]>);

impl Coalition {
    pub fn new(inputs: impl IntoIterator<Item = Signal>) -> Self {
        let mut inputs: Vec<_> = inputs.into_iter().collect();
        inputs.sort_unstable();
        inputs.dedup();
        Self(inputs.into())
    }

    /// Sorted.
    pub fn inputs(&self) -> &[Signal] {
        &self.0
    }

    pub fn has(&self, signal: Signal) -> bool {
        self.0.binary_search(&signal).is_ok()
    }

    /// `<<inputs>> body`, which is `A body` for no input.
    pub fn forces<L: Logic>(&self, body: Formula<L>) -> Formula<L> {
        if self.0.is_empty() || body.as_constant().is_some() {
            return body.all();
        }
        Formula::new(Kind::Coalition(self.clone(), body))
    }

    /// Its members as they are written: a whole bus or array by its name alone.
    pub fn names(&self, signals: &Signals) -> Vec<String> {
        let variables = signals.variables();
        let is_member = |bits: &[Signal]| bits.iter().all(|&bit| self.has(bit));
        let mut names = Vec::new();
        for elements in variables.chunk_by(|one, other| one.name == other.name) {
            match elements.iter().all(|element| is_member(&element.bits) && element.written.is_none()) {
                true => names.push(elements[0].name.clone()),
                false => names.extend(elements.iter().filter(|own| is_member(&own.bits)).map(ToString::to_string)),
            }
        }
        let unlisted = self.0.iter().filter(|&&input| signals.get(input).is_none());
        names.extend(unlisted.map(|input| format!("p{}", input.0)));
        names
    }
}

impl<L: Logic> Formula<L> {
    /// The coalition and the body of `<<inputs>> body`.
    pub fn as_coalition(&self) -> Option<(&Coalition, &Self)> {
        if let Kind::Coalition(coalition, body) = self.operator()? { Some((coalition, body)) } else { None }
    }

    pub fn has_coalition(&self) -> bool {
        self.has_quantifier() && self.subformulas().iter().any(|part| part.as_coalition().is_some())
    }

    /// Whether it asks somewhere that a coalition *cannot* force something. A model checker can tell, but no engine.
    pub fn negates_coalition(&self) -> bool {
        let is_negation =
            |part: &&Self| matches!(part.operator(), Some(Kind::Not(inner)) if inner.as_coalition().is_some());
        self.has_coalition() && self.nnf().subformulas().iter().any(is_negation)
    }

    /// With `E` in the place of each coalition. That is weaker, unless one is negated.
    pub fn with_cooperation(&self) -> Self {
        self.substitute(|part| match part.as_coalition() {
            Some((_, body)) => Some(deeper(|| body.with_cooperation()).exists()),
            None => (!part.has_quantifier()).then(|| part.clone()),
        })
    }
}
