//! Warnings about specifications that are valid but probably not what was meant.

mod allow;
mod constant;
mod precedence;
mod sides;
mod unused;

use ctlstar_syntax::Diagnostic;

pub use allow::Allowances;
pub use constant::SlowLintCache;

use crate::Analysis;

impl Analysis {
    /// A warning about an item of the specification, which says which instance that is of.
    fn in_instance(&self, origin: &crate::properties::Origin, warning: Diagnostic) -> Diagnostic {
        self.sources.out_of_library(self.instances.blame(origin.instance, warning))
    }

    /// What the comments silence, for the warnings that only a solver finds.
    pub fn allowances(&self) -> Allowances {
        Allowances::read(&self.sources, &mut Vec::new())
    }
}

/// Adds the quick lints to `warnings`, and drops those that comments allow.
pub(crate) fn check(analysis: &Analysis, warnings: &mut Vec<Diagnostic>) {
    let allowances = Allowances::read(&analysis.sources, warnings);
    let found = std::mem::take(warnings).into_iter().chain(unused::check(analysis)).chain(sides::check(analysis));
    *warnings = allowances.apply(&analysis.tree, found.chain(precedence::check(analysis)));
}
