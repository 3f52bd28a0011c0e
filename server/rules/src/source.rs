//! What a program is written in terms of, and how its comments refer to that.

use ctlstar_logic::{Signal, Specification};
use ctlstar_spec::Vocabulary;
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use crate::roles::Roles;

/// A comment names no more properties of one kind.
const MOST_CITED: usize = 8;

/// A specification with its file's words.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Source {
    pub specification: Specification,
    pub vocabulary: Vocabulary,
}

impl Source {
    /// `fills (valve.ctls:17), drains (valve.ctls:18)`
    pub(crate) fn cited(&self, items: &[usize]) -> String {
        let cited: IndexSet<_> = items.iter().map(|&item| self.vocabulary.properties[item].to_string()).collect();
        let more = (cited.len() > MOST_CITED).then(|| format!("and {} more", cited.len() - MOST_CITED));
        cited.into_iter().take(MOST_CITED).chain(more).collect::<Vec<_>>().join(", ")
    }

    /// The comment on the rule of an output that no equation defines.
    pub(crate) fn purpose(&self, roles: &Roles, output: Signal) -> String {
        match [roles.goals(output), roles.bounds(output)].map(|items| self.cited(&items)) {
            [goals, bounds] if goals.is_empty() && bounds.is_empty() => "no guarantee names it directly".to_owned(),
            [goals, bounds] if goals.is_empty() => format!("by {bounds}"),
            [goals, bounds] if bounds.is_empty() => format!("for {goals}"),
            [goals, bounds] => format!("for {goals}; within {bounds}"),
        }
    }
}
