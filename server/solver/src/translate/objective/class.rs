//! The syntactic classes of the safety-progress hierarchy, for formulas in negation normal form.

use ctlstar_logic::{Formula, Kind, deeper};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Class {
    /// No `F` or `U`: a violation shows in a finite prefix.
    pub safety: bool,
    /// No `G`, `R` or `W`: satisfaction shows in a finite prefix.
    pub cosafety: bool,
    /// No `G`, `R` or `W` under an `F` or `U`: a deterministic Büchi automaton accepts it.
    pub recurrence: bool,
    /// No `F` or `U` under a `G`, `R` or `W`: the negation of a recurrence.
    pub persistence: bool,
    /// A Boolean combination of safety and co-safety formulas.
    pub obligation: bool,
}

impl Class {
    /// `X` is the only temporal operator.
    pub fn is_bounded(self) -> bool {
        self.safety && self.cosafety
    }

    pub fn is_weak(self) -> bool {
        self.safety || self.cosafety
    }
}

/// Whether the top operator must come to an end.
pub(crate) fn is_eventuality(formula: &Formula) -> bool {
    matches!(formula.kind(), Kind::Finally(_) | Kind::Until(_))
}

/// Whether the top operator may go on for ever.
pub(crate) fn is_invariance(formula: &Formula) -> bool {
    matches!(formula.kind(), Kind::Globally(_) | Kind::Release(_) | Kind::WeakUntil(_))
}

#[derive(Default)]
pub(crate) struct Classes(FxHashMap<Formula, Class>);

impl Classes {
    pub fn of(&mut self, formula: &Formula) -> Class {
        let mut class = Class { safety: true, cosafety: true, recurrence: true, persistence: true, obligation: true };
        if !formula.has_temporal() {
            return class;
        }
        if let Some(&known) = self.0.get(formula) {
            return known;
        }
        for child in formula.children() {
            let inner = deeper(|| self.of(child));
            class.safety &= inner.safety;
            class.cosafety &= inner.cosafety;
            class.recurrence &= inner.recurrence;
            class.persistence &= inner.persistence;
            class.obligation &= inner.obligation;
        }
        match formula.kind() {
            Kind::Finally(_) | Kind::Until(_) => (class.safety, class.recurrence) = (false, class.cosafety),
            Kind::Globally(_) | Kind::Release(_) | Kind::WeakUntil(_) => {
                (class.cosafety, class.persistence) = (false, class.safety)
            }
            Kind::True
            | Kind::False
            | Kind::Atom(_)
            | Kind::Not(_)
            | Kind::And(_)
            | Kind::Or(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::Next(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => {}
        }
        class.obligation = class.is_weak() || class.obligation && matches!(formula.kind(), Kind::And(_) | Kind::Or(_));
        self.0.insert(formula.clone(), class);
        class
    }
}
