//! The rules for path quantifiers. They hold for Moore and Mealy machines, since none moves a signal.
//!
//! Under `A`, an inner `A` goes if only `&&`, `G` and `X` lie between them: a path to a node, followed by any path from
//! it, is again a path. Dually for `E`, `||`, `F` and `X`. `AG (r -> AX g)` stays, since the inner `A` also ranges over
//! the paths on which `r` is false.

use rustc_hash::FxHashMap;

use super::Sense;
use crate::formula::{Formula, Kind, deeper};

impl Formula {
    /// Drops each `A` that an `A` around the formula makes redundant, as in `G A G p`.
    pub fn without_inner_all(&self) -> Self {
        without_repeats(Sense::Every, self, &mut FxHashMap::default())
    }
}

/// `E body`, or `A body`.
pub(super) fn quantify(sense: Sense, body: &Formula) -> Formula {
    if body.kind().is_quantifier() {
        return body.clone();
    }
    let body = without_repeats(sense, body, &mut FxHashMap::default());
    if sense == Sense::Some { body.exists() } else { body.all() }
}

/// `E (a || F X E b)` is `E (a || F X b)`: the inner path may as well continue the outer one.
fn without_repeats(sense: Sense, formula: &Formula, done: &mut FxHashMap<Formula, Formula>) -> Formula {
    if !formula.has_quantifier() {
        return formula.clone();
    }
    if let Some(result) = done.get(formula) {
        return result.clone();
    }
    let result = match (sense, formula.kind()) {
        (Sense::Some, Kind::Exists(body)) | (Sense::Every, Kind::All(body)) => {
            deeper(|| without_repeats(sense, body, done))
        }
        (_, Kind::Next(_))
        | (Sense::Some, Kind::Or(_) | Kind::Finally(_))
        | (Sense::Every, Kind::And(_) | Kind::Globally(_)) => {
            formula.map_children(|operand| without_repeats(sense, operand, done))
        }
        _ => formula.clone(),
    };
    done.insert(formula.clone(), result.clone());
    result
}
