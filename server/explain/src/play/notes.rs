//! Sentences on a play so far: what it has broken, and what would fail if it went on as it does.

use ctlstar_logic::Formula;
use ctlstar_machine::{Lasso, StateId, Step};

use crate::oracle::is_contradiction;
use crate::subject::{ItemIndex, Subject, needed, on_one_path};

/// Each note reads the whole play, so a longer one gets none until it ends.
const LONGEST_ANNOTATED: usize = 64;

/// Whether no run that starts with these steps satisfies the items.
fn is_broken(subject: &Subject, items: &[ItemIndex], steps: &[Step]) -> bool {
    let signals = subject.signals_of(items);
    let so_far = steps.iter().rfold(Formula::constant(true), |later, step| {
        let now = signals.iter().map(|&signal| Formula::literal(signal, step.values.get(signal)));
        Formula::and(now.chain([later.next()]))
    });
    is_contradiction(&Formula::and([so_far, on_one_path(&subject.meaning(items))]))
}

fn broken(subject: &Subject, items: &[ItemIndex], steps: &[Step]) -> Option<Vec<ItemIndex>> {
    let suffice = |items: &[ItemIndex]| is_broken(subject, items, steps);
    (!steps.is_empty() && !items.is_empty() && suffice(items)).then(|| needed(items, suffice))
}

fn cannot_hold(subject: &Subject, items: &[ItemIndex]) -> String {
    let how = if items.len() > 1 { "can no longer hold together" } else { "can no longer hold" };
    format!("{} {how}", subject.mention_all(items))
}

pub(super) fn on_assumptions(subject: &Subject, steps: &[Step]) -> Vec<String> {
    let items = (steps.len() <= LONGEST_ANNOTATED).then(|| broken(subject, &subject.assumptions(), steps)).flatten();
    Vec::from_iter(items.map(|items| format!("The run has left the assumptions: {}.", cannot_hold(subject, &items))))
}

/// `dead_end` tells of a promised path that cannot go on.
pub(super) fn on_loss(
    subject: &Subject,
    conflict: &[ItemIndex],
    steps: &[Step],
    dead_end: Option<String>,
) -> Vec<String> {
    let broken = broken(subject, conflict, steps);
    let verdict = format!("You have lost: {}.", cannot_hold(subject, broken.as_deref().unwrap_or(conflict)));
    let by_claims = broken.is_none() && subject.meaning(conflict).has_quantifier();
    let by_claims_alone =
        "An `A` or `E` is claimed before the inputs are seen, and the claims so far do not fit this step.";
    let cause = || dead_end.unwrap_or(by_claims_alone.into());
    std::iter::once(verdict).chain(by_claims.then(cause)).collect()
}

pub(super) fn on_duel(subject: &Subject, conflict: &[ItemIndex], steps: &[Step], state: StateId) -> Vec<String> {
    if steps.is_empty() {
        return vec![format!("You are the system. Try to keep {}.", subject.mention_all(conflict))];
    }
    if steps.len() > LONGEST_ANNOTATED {
        return Vec::new();
    }
    if let Some(items) = broken(subject, conflict, steps) {
        return vec![format!("{}, and the environment will keep its assumptions.", cannot_hold(subject, &items))];
    }
    let Some(loop_start) = steps.iter().rposition(|step| step.state == state) else { return Vec::new() };
    let path = Lasso { steps: steps.to_vec(), loop_start };
    let failing = conflict.iter().find(|&&item| !path.satisfies(&on_one_path(&subject.meaning(&[item]))));
    let outcome =
        failing.map_or("a claim is never made good".into(), |&item| format!("{} fails", subject.mention(item)));
    vec![format!("The play is back where it was at step {loop_start}. If this loop goes on for ever, {outcome}.")]
}
