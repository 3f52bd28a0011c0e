//! Sizes beside the text: the AHT states of each property, and one line for the file.

use ctlstar_budget::Budget;
use ctlstar_syntax::{ItemKind, Span};

use crate::File;
use crate::meaning::{SIZER, STEPS_PER_FILE, states_text};

#[derive(Clone, Debug, PartialEq)]
pub struct Hint {
    pub offset: usize,
    pub label: String,
}

/// A hint after each guarantee that ends in `visible`, with the states of its automata. An assumption has no automaton
/// of its own, and finite traces have no tree automaton.
pub fn size_hints(file: &File, visible: Span) -> Vec<Hint> {
    if file.sound.specification.signals.is_finite() {
        return Vec::new();
    }
    let sizes = file.sound.sizes();
    let mut hints = Vec::new();
    // If the budget runs out, the hints found so far stand.
    let _ = Budget::unlimited().with_steps(STEPS_PER_FILE).run(|| {
        for (index, (source, item)) in file.analysis.items().enumerate() {
            let offset = source.span().end;
            if visible.touches(offset)
                && !item.section.is_assumption()
                && matches!(source.kind(), ItemKind::Property { .. })
// A module's line shows its first instance.
&& hints.last().is_none_or(|last: &Hint| last.offset != offset)
            {
                hints.push(Hint { offset, label: states_text(sizes.item_states(index, &SIZER)) });
            }
        }
    });
    hints
}

pub fn size_summary(file: &File) -> String {
    let totals = file.sound.totals();
    let mut figures = vec![format!("AHT {}", states_text(totals.aht_states))];
    if let Some(problem) = totals.problems.last() {
        let is_default = totals.complete_k.exact().is_some_and(|k| k == 0 || k == problem.k as u64);
        let at_k = if is_default { String::new() } else { format!("at k = {}: ", problem.k) };
        if file.sound.sizes().reduction.needs_witnesses() {
            let has_coalition = file.sound.sizes().reduction.problem.formula.has_coalition();
            figures.push(format!("{} k {}", if has_coalition { "default" } else { "complete" }, totals.complete_k));
        }
        figures.push(format!("{at_k}LTL size {}", problem.ltl_size));
        figures.push(format!("UCW {}", states_text(problem.ucw_states)));
    }
    figures.extend(file.analysis.has_errors().then(|| "without the items that have errors".into()));
    figures.join(" · ")
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::testing::Fixture;

    fn with_hints(fixture: &Fixture) -> String {
        let hints = size_hints(&fixture.file, Span::new(0, usize::MAX)).into_iter();
        let edits: Vec<_> =
            hints.map(|hint| ctlstar_syntax::TextEdit::insert(hint.offset, format!("‹{}›", hint.label))).collect();
        format!("{}\n{}", ctlstar_syntax::apply_edits(fixture.text(), &edits), size_summary(&fixture.file))
    }

    #[test]
    fn each_guarantee_has_its_states() {
        assert_snapshot!(with_hints(&Fixture::guarantees("G (r -> F g); AG EF !g; } ASSUME { GF r;")), @r"
        INPUTS { r; }
        OUTPUTS { g; }
        GUARANTEE { G (r -> F g);‹3 states› AG EF !g;‹6 states› } ASSUME { GF r; }
        AHT 9 states · complete k 3 · LTL size 70 · UCW 21 states
        ");
    }

    #[test]
    fn plain_ltl_has_no_k() {
        assert_snapshot!(size_summary(&Fixture::guarantees("G (r -> F g);").file), @"AHT 2 states · LTL size 5 · UCW 2 states");
    }

    #[test]
    fn no_k_is_called_complete_under_a_coalition() {
        let summary = size_summary(&Fixture::new("INPUTS { a; b; } OUTPUTS { g; } GUARANTEE { <<a>> F g; }").file);
        assert!(summary.contains("default k 1"), "{summary}");
    }

    #[test]
    fn a_large_or_broken_property_blocks_nothing() {
        assert_snapshot!(with_hints(&Fixture::guarantees("EG (r <-> X[12] g); G (; F g;")), @r"
        INPUTS { r; }
        OUTPUTS { g; }
        GUARANTEE { EG (r <-> X[12] g);‹more than 500 states› G (; F g;‹1 state› }
        AHT more than 501 states · complete k more than 500 · at k = 1: LTL size 47 · UCW 30 states · without the items that have errors
        ");
    }
}
