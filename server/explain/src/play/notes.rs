//! Sentences on a play so far: what it has broken, and what would fail if it went on as it does.

use ctlstar_logic::Valuation;
use ctlstar_machine::StateId;

use super::history::Stretch;
use super::plant::Follower;
use super::progress::Progress;
use crate::demand::in_words;
use crate::subject::{ItemIndex, Subject};
use crate::words::listed;

fn cannot_hold(subject: &Subject, items: &[ItemIndex]) -> String {
    let how = if items.len() > 1 { "can no longer hold together" } else { "can no longer hold" };
    format!("{} {how}", subject.mention_all(items))
}

pub(super) fn on_assumptions(subject: &Subject, progress: &Progress, follower: Option<&Follower>) -> Vec<String> {
    let broken = progress.broken();
    let note = broken.as_ref().map(|items| {
        let remedy = follower.and_then(|follower| follower.first_remedy(items));
        let remedy = remedy.map(|remedy| format!("; {remedy}")).unwrap_or_default();
        format!("The run has left the assumptions: {}{remedy}.", cannot_hold(subject, items))
    });
    note.into_iter().chain(follower.into_iter().flat_map(|own| own.notes(subject, broken.is_some()))).collect()
}

/// The machine has ended a finite trace of so many steps.
pub(super) fn on_end(subject: &Subject, progress: &Progress, steps: usize) -> Vec<String> {
    let Some(last) = steps.checked_sub(1) else { return vec!["The machine has not begun a trace.".into()] };
    let unmet = progress.failing_at_end().map(|item| format!("The assumption {} fails on it.", subject.mention(item)));
    let last = subject.specification.signals.timed(last);
    std::iter::once(format!("The machine has ended the trace with step {last}.")).chain(unmet).collect()
}

/// `dead_end` tells of a promised path that cannot go on.
pub(super) fn on_loss(
    subject: &Subject,
    conflict: &[ItemIndex],
    progress: &Progress,
    last: Option<&Valuation>,
    dead_end: Option<String>,
) -> Vec<String> {
    let broken = progress.broken();
    let verdict = format!("You have lost: {}.", cannot_hold(subject, broken.as_deref().unwrap_or(conflict)));
    let by_claims = broken.is_none() && subject.meaning(conflict).has_quantifier();
    let by_claims_alone =
        "An `A` or `E` is claimed before the inputs are seen, and the claims so far do not fit this step.";
    let cause = || dead_end.unwrap_or(by_claims_alone.into());
    let demands = last.filter(|_| progress.has_failed()).map(|last| {
        let (demands, could_be_met) = progress.last_demands(last);
        let words = demands.iter().map(|(item, outputs)| in_words(&subject.mention(*item), outputs.as_deref()));
        let others = if could_be_met { "" } else { " No other outputs would have done." };
        format!("In that step, {}.{others}", listed(&words.collect::<Vec<_>>()))
    });
    std::iter::once(verdict).chain(demands).chain(by_claims.then(cause)).collect()
}

pub(super) fn on_duel(
    subject: &Subject,
    conflict: &[ItemIndex],
    progress: &Progress,
    (history, state): (&[Stretch], StateId),
) -> Vec<String> {
    let is_finite = subject.specification.signals.is_finite();
    if history.is_empty() && is_finite {
        return vec![format!("You are the system. Try to end the trace with {} met.", subject.mention_all(conflict))];
    }
    if history.is_empty() {
        return vec![format!("You are the system. Try to keep {}.", subject.mention_all(conflict))];
    }
    if let Some(items) = progress.broken() {
        return vec![format!("{}, and the environment will keep its assumptions.", cannot_hold(subject, &items))];
    }
    if is_finite {
        let unmet = |item| format!("The trace cannot end here: {} would fail.", subject.mention(item));
        return Vec::from_iter(progress.failing_at_end().map(unmet));
    }
    let is_the_same = |own: &Stretch| own.step.state == state && progress.is_back_at(&own.step.values);
    let Some(loop_start) = history.iter().rposition(is_the_same) else { return Vec::new() };
    let (signals, cycle) = (&subject.specification.signals, &history[loop_start..]);
    let steps = cycle.iter().flat_map(|stretch| stretch.steps(signals, progress.gates()));
    let failing = progress.failing_in_loop(&cycle[0].demands, steps);
    let outcome =
        failing.map_or("a claim is never made good".into(), |item| format!("{} fails", subject.mention(item)));
    let loop_start = signals.timed(cycle[0].first);
    vec![format!("The play is back where it was at step {loop_start}. If this loop goes on for ever, {outcome}.")]
}

pub(super) fn on_challenge(subject: &Subject, conflict: &[ItemIndex]) -> String {
    let promises = conflict.iter().filter(|&&item| subject.meaning(&[item]).has_quantifier());
    let promises: Vec<_> = promises.map(|&item| subject.mention(item)).collect();
    let duty = match subject.meaning(conflict).has_coalition() {
        true => "the coalition's moves must force it",
        false => "the inputs that you hope for must give its path",
    };
    format!("The environment challenges {}: from this step on, {duty}.", promises.join(" or "))
}
