//! Leaving out the assumptions that a machine does not rely on, each of which could double the product.

use ctlstar_logic::{Formula, Kind, deeper};

use super::Checker;
use crate::lasso::Lasso;
use crate::machine::StateId;

/// After this many spurious counterexamples, the check takes all premises.
const ROUNDS: usize = 4;

impl Checker<'_> {
    /// A path from the start on which the formula fails.
    pub fn violation(&mut self, formula: &Formula) -> Option<Lasso> {
        let mut left_out = indexmap::IndexSet::<Formula>::new();
        keep_premises(formula, &mut |premise| {
            left_out.extend((!premise.has_quantifier()).then(|| premise.clone()));
            true
        });
        for _ in 0..ROUNDS {
            let stronger = keep_premises(formula, &mut |premise| !left_out.contains(premise));
            let path = self.path_from(StateId::START, &!stronger)?;
            let before = left_out.len();
            left_out.retain(|premise| path.satisfies(premise));
            if left_out.len() == before {
                return Some(path);
            }
        }
        self.path_from(StateId::START, &!formula.clone())
    }
}

/// The formula with only some conjuncts of the premises of its outermost implications, which makes it stronger.
fn keep_premises(formula: &Formula, keep: &mut dyn FnMut(&Formula) -> bool) -> Formula {
    formula.substitute(|part| match part.kind() {
        Kind::And(_) => None,
        Kind::Implies([premise, conclusion]) => {
            let kept = Formula::and(premise.split().into_iter().filter(|conjunct| keep(conjunct)));
            Some(kept.implies(deeper(|| keep_premises(conclusion, keep))))
        }
        Kind::True
        | Kind::False
        | Kind::Atom(_)
        | Kind::Not(_)
        | Kind::Or(_)
        | Kind::Iff(_)
        | Kind::Next(_)
        | Kind::Finally(_)
        | Kind::Globally(_)
        | Kind::Until(_)
        | Kind::WeakUntil(_)
        | Kind::Release(_)
        | Kind::All(_)
        | Kind::Exists(_)
        | Kind::Coalition(..) => Some(part.clone()),
    })
}
