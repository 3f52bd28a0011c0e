//! A path on which a property fails, and the place on it to blame.

use ctlstar_logic::{Formula, Kind};
use ctlstar_machine::{Checker, Lasso};
use serde::{Deserialize, Serialize};

use crate::subject::{ItemIndex, Subject, has_exists, on_one_path};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trace {
    /// It starts in the machine's first state.
    pub path: Lasso,
    pub item: ItemIndex,
    /// The step from which on the property, or the body of its `G`, is false.
    pub fails_at: usize,
    /// What no path from that step's state satisfies, if an `E` is to blame.
    pub missing: Option<Formula>,
    /// A nested `A` is to blame, and the path itself satisfies its body.
    pub needs_other_paths: bool,
}

impl Trace {
    /// `None` if the item holds on the path, or if the assumptions excuse it.
    pub(crate) fn blaming(subject: &Subject, item: ItemIndex, checker: &mut Checker, path: &Lasso) -> Option<Self> {
        let duty = subject.problem(&[item]).formula;
        if checker.evaluate(path, &duty)[&duty][0] {
            return None;
        }
        let meaning = subject.meaning(&[item]).nnf();
        let truth = checker.evaluate(path, &meaning);
        let (mut culprit, mut at) = (&meaning, 0);
        loop {
            let fails = |part: &&Formula| !truth[part][at];
            let ahead = || std::iter::successors(Some(at), |&at| Some(path.after(at))).take(path.steps.len());
            let inner = match culprit.kind() {
                Kind::And(parts) => parts.iter().find(fails).map(|part| (part, at)),
                Kind::Globally(body) => ahead().find(|&later| !truth[body][later]).map(|later| (body, later)),
                Kind::Next(body) if has_exists(body) => Some((body, path.after(at))),
                Kind::Or(parts) => parts.iter().find(|part| has_exists(part)).map(|part| (part, at)),
                _ => None,
            };
            let Some(inner) = inner else { break };
            (culprit, at) = inner;
        }
        let missing = if let Kind::Exists(body) = culprit.kind() { Some(body.clone()) } else { None };
        let on_this_path = on_one_path(culprit);
        let needs_other_paths = !has_exists(culprit) && checker.evaluate(path, &on_this_path)[&on_this_path][at];
        Some(Self { path: path.clone(), item, fails_at: at, missing, needs_other_paths })
    }
}
