//! What a change takes the meaning from: guarantees that no longer ask for anything, and inputs that no longer happen.

use ctlstar_logic::{Role, Specification, TypedFormula};

use super::candidates::Condition;
use crate::lowered::is_possible;
use crate::subject::{ItemIndex, Subject};
use crate::warnings::trigger;
use crate::words::listed_up_to;

const MOST_NAMED_INPUTS: usize = 3;
const MOST_NAMED_GUARANTEES: usize = 2;

#[derive(Default)]
pub(super) struct Hollowed {
    pub vacuous: Vec<ItemIndex>,
    /// In words, if anything is lost.
    pub caveat: Option<String>,
}

/// `changed` has the subject's items in their places, and perhaps more after them.
pub(super) fn hollowed(subject: &Subject, changed: &Specification) -> Hollowed {
    let before = &subject.specification;
    let is_ruled_out = |old: &TypedFormula, new: &TypedFormula| !is_possible(changed, new) && is_possible(before, old);
    let is_new = |&(index, item): &(usize, &ctlstar_logic::Item)| before.items.get(index) != Some(item);
    let touched = changed.items.iter().enumerate().filter(is_new).flat_map(|(_, item)| item.formula.signals());
    let touched = changed.signals.cone(touched.collect());

    // An input can only be silenced through the assumptions that it shares with what has changed.
    let bound = crate::relevance::Relevant::to(subject, &subject.assumptions()).signals;
    let is_suspect = |bit: &ctlstar_logic::Signal| touched.contains(bit) || bound.contains(bit);
    let (mut silenced, mut stuck) = (Vec::new(), Vec::new());
    let variables = before.signals.variables();
    let inputs = variables.iter().filter(|input| input.role == Role::Input && input.bits.iter().any(is_suspect));
    for condition in inputs.filter(|_| changed.signals == before.signals).flat_map(Condition::all_of) {
        let (on, off) = (condition.formula.clone().finally(), (!condition.formula).finally());
        let name = format!("`{}`", condition.text);
        if is_ruled_out(&on, &on) {
            silenced.push(name);
        } else if is_ruled_out(&off, &off) {
            stuck.push(name);
        }
    }

    // What must be possible for a guarantee to ask for anything: that its premise comes true, and that it fails.
    let demands = |specification: &Specification, item: ItemIndex| {
        let item = &specification.items[item];
        let meaning = subject.meaning_of(item);
        let failure = (!meaning.has_quantifier()).then(|| !meaning);
        [trigger(item).map(|(_, triggered)| triggered).filter(|triggered| !triggered.has_quantifier()), failure]
    };
    let is_emptied = |&item: &ItemIndex| {
        let is_changed = before.items[item] != changed.items[item];
        let reads = before.signals.cone(subject.signals_of(&[item]));
        let mut pairs = demands(before, item).into_iter().zip(demands(changed, item));
        (is_changed || reads.iter().any(is_suspect))
            && pairs.any(|pair| matches!(pair, (Some(old), Some(new)) if is_ruled_out(&old, &new)))
    };
    let vacuous: Vec<_> = subject.guarantees().into_iter().filter(is_emptied).collect();

    let mut losses = Vec::new();
    losses.extend(
        (!silenced.is_empty()).then(|| format!("{} can then never happen", listed_up_to(MOST_NAMED_INPUTS, silenced))),
    );
    losses.extend(
        (!stuck.is_empty()).then(|| format!("{} can then never be off", listed_up_to(MOST_NAMED_INPUTS, stuck))),
    );
    let named = if vacuous.len() > MOST_NAMED_GUARANTEES {
        format!("{} guarantees", vacuous.len())
    } else {
        subject.mention_all(&vacuous)
    };
    losses.extend((!vacuous.is_empty()).then(|| format!("it makes {named} vacuous")));
    Hollowed { vacuous, caveat: (!losses.is_empty()).then(|| losses.join(", and ")) }
}
