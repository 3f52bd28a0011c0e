//! A run on which a property fails, and the place on it to blame.

use ctlstar_logic::{Kind, TypedFormula, deeper};
use ctlstar_machine::Lasso;
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use crate::lowered::Lowered;
use crate::relevance::Relevant;
use crate::runs::Runs;
use crate::subject::{ItemIndex, Subject, has_exists, on_one_path};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trace {
    /// It starts in the machine's first state.
    pub path: Lasso,
    pub item: ItemIndex,
    /// The step from which on the property, or the body of its `G`, is false.
    pub fails_at: usize,
    /// The step that settles the failure, if one does.
    pub settled_at: Option<usize>,
    /// What no path from that step's state satisfies, if an `E` is to blame.
    pub missing: Option<TypedFormula>,
    /// The members, if it is a coalition that cannot force what is missing.
    pub coalition: Option<String>,
    /// A nested `A` is to blame, and the path itself satisfies its body.
    pub needs_other_paths: bool,
    pub(crate) relevant: Relevant,
    /// One sentence.
    pub cause: String,
}

impl Trace {
    /// A short run on which the item fails, and which the assumptions do not excuse.
    pub(crate) fn failing(subject: &Subject, item: ItemIndex, runs: &Runs) -> Option<Self> {
        let meaning = subject.meaning(&[item]).nnf();
        let mut parts = IndexSet::new();
        suspects(&meaning, &mut parts);
        let on_this_path: Vec<_> = parts.iter().filter(|part| part.has_quantifier()).map(on_one_path).collect();
        parts.extend(on_this_path);
        let lowered = Lowered::new(&subject.restricted(&[item]), &Vec::from_iter(parts.iter().cloned()));
        let mut model = runs.model(lowered.signals());
        let duty = lowered.problem().formula;
        let run = model.violation(&duty)?;
        let path = &run.lasso;
        let mut truth =
            |part: &TypedFormula| model.truth(&run, &lowered.formulas[parts.get_index_of(part).expect("a suspect")]);

        let (mut culprit, mut at) = (&meaning, 0);
        loop {
            let ahead = std::iter::successors(Some(at), |&at| Some(path.after(at))).take(path.steps.len());
            let inner = match culprit.operator() {
                Some(Kind::And(parts)) => parts.iter().find(|part| !truth(part)[at]).map(|part| (part, at)),
                Some(Kind::Globally(body)) => {
                    let holds = truth(body);
                    ahead.into_iter().find(|&later| !holds[later]).map(|later| (body, later))
                }
                Some(Kind::Next(body)) if has_exists(body) => Some((body, path.after(at))),
                Some(Kind::Or(parts)) => parts.iter().find(|part| has_exists(part)).map(|part| (part, at)),
                _ => None,
            };
            let Some(inner) = inner else { break };
            (culprit, at) = inner;
        }
        let missing = if let Some(Kind::Exists(body) | Kind::Coalition(_, body)) = culprit.operator() {
            Some(body.clone())
        } else {
            None
        };
        let needs_other_paths = culprit.has_quantifier() && !has_exists(culprit) && truth(&on_one_path(culprit))[at];
        let settled_at = culprit.look_ahead().map(|steps| at + steps as usize).or(missing.is_some().then_some(at));
        let last = lowered.signals().alive().and_then(|alive| path.steps.iter().rposition(|own| own.values.get(alive)));
        let cut_off_at = last.filter(|&last| settled_at.is_none_or(|settled| settled > last));
        let cause = match cut_off_at {
            Some(last) => format!(
                "The trace ends with step {}, so {} fails.",
                lowered.signals().timed(last),
                subject.mention(item)
            ),
            None => format!("So {} fails.", subject.mention(item)),
        };
        Some(Self {
            path: runs.numbered(&run),
            item,
            fails_at: at,
            settled_at: cut_off_at.or(settled_at),
            missing,
            coalition: culprit.as_coalition().map(|(coalition, _)| subject.members(coalition)),
            needs_other_paths,
            relevant: Relevant::to(subject, &[item]),
            cause,
        })
    }
}

/// Each part of a formula in negation normal form that the blame can descend to.
fn suspects(formula: &TypedFormula, found: &mut IndexSet<TypedFormula>) {
    if !found.insert(formula.clone()) {
        return;
    }
    let descends = |part: &&TypedFormula| match formula.operator() {
        Some(Kind::And(_) | Kind::Globally(_)) => true,
        Some(Kind::Next(_) | Kind::Or(_)) => has_exists(part),
        _ => false,
    };
    formula.children().iter().filter(descends).for_each(|part| deeper(|| suspects(part, found)));
}
