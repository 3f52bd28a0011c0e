//! Items of `GUARANTEE`, `ASSUME` and `PREFER` that bind the first step alone, where each step was probably meant.

use ctlstar_syntax::{Code, Diagnostic, ExprKind, Item, ItemKind, SectionKind, TextEdit};

use crate::expand::OneStepPatterns;
use crate::properties::Expanded;
use crate::{Sources, edits};

pub(crate) fn check(sources: &Sources, item: Item, expanded: &Expanded) -> Option<Diagnostic> {
    let ItemKind::Property { formula, .. } = item.kind() else { return None };
    let (section, summary) = (item.section()?, expanded.summary);
    let homes = match section {
        SectionKind::Guarantee => Some((SectionKind::Assert, SectionKind::Preset)),
        SectionKind::Assume => Some((SectionKind::Require, SectionKind::Initially)),
        SectionKind::Prefer => None,
        _ => return None,
    };
    let (code, message) = match summary.one_step_patterns {
        OneStepPatterns::All => {
            (Code::OneStepPattern, "this pattern speaks of one step, so here it binds only the first")
        }
        OneStepPatterns::Some => {
            (Code::FirstStepOnly, "a pattern in this speaks of one step, so here it binds only the first")
        }
        // A constant is the same in each step, and `EF false` is about no step at all.
        OneStepPatterns::None if summary.traits.has_temporal || expanded.formula.signals().is_empty() => return None,
        OneStepPatterns::None => (Code::FirstStepOnly, "this has no future operator, so it binds only the first step"),
    };
    let span = formula.span();
    let mut found = Diagnostic::new(code, span, message).with_help(match homes {
        Some((always, first)) => {
            format!(
                "for each step, put `G` before it or move it to `{}`; `{}` is for the first",
                always.word(),
                first.word()
            )
        }
        None => "for each step, put `G` before it".to_owned(),
    });
    if summary.traits.has_temporal {
        return Some(found);
    }
    found = match formula.kind() {
        ExprKind::Binary { .. } | ExprKind::BoundedBinary { .. } | ExprKind::Chain { .. } => {
            found.with_fix("Put `G` before it", [TextEdit::insert(span.start, "G ("), TextEdit::insert(span.end, ")")])
        }
        _ => found.with_fix("Put `G` before it", [TextEdit::insert(span.start, "G ")]),
    };
    for home in homes.filter(|_| sources.is_in_first(span)).into_iter().flat_map(<[_; 2]>::from) {
        let (tree, text) = (sources.first(), &item.text()[..span.end - item.span().start]);
        let moved = [edits::remove(tree, item), edits::declare(tree, item.module(), home, text)];
        found = found.with_fix(format!("Move it to `{}`", home.word()), moved);
    }
    Some(found)
}
