//! Ways out that add one assumption.

use ctlstar_logic::{Formula, Item, Kind, Paths, Section, Specification, TypedFormula, deeper};
use ctlstar_solver::InternalError;

use super::candidates::Candidate;
use super::{Change, Trial};
use crate::lowered::is_possible;
use crate::words::shortened;

const MOST_ASSUMPTIONS: usize = 3;
const LONGEST_IN_TITLE: usize = 60;

impl Trial<'_> {
    pub(super) fn assumptions<'c>(
        &mut self,
        candidates: impl Iterator<Item = &'c Candidate>,
    ) -> Result<(), InternalError> {
        let subject = self.subject;
        for candidate in candidates {
            let accepted: Vec<_> = self.found.iter().filter_map(|found| found.change.assumption()).collect();
            if accepted.len() == MOST_ASSUMPTIONS || self.is_spent() {
                break;
            }
            let variants = [vec![candidate.clone()], candidate.for_whole_bus(subject)];
            for (round, parts) in variants.into_iter().enumerate().filter(|(round, parts)| parts.len() > *round) {
                let (section, formula) = (candidate.section, Formula::and(parts.iter().map(Candidate::formula)));
                let assumption = Item { section, name: None, formula };
                let alone = Specification { items: vec![assumption.clone()], ..subject.specification.clone() };
                let asks_more = |known: &Item| self.oracle.limit(|| is_possible(&alone, &!subject.meaning_of(known)));
                if accepted.iter().map(asks_more).any(|differs| differs == Some(false)) {
                    break;
                }
                let text = parts.iter().map(|part| part.text(subject)).collect::<Vec<_>>().join(" && ");
                // What resolves the conflict for one index does so for all.
                if round == 0 && !self.resolves_conflict(&assumption)? {
                    break;
                }
                if round > 0 && self.lets_machines_cheat(&assumption)? {
                    break;
                }
                let title = format!("Assume `{}`", shortened(&text, LONGEST_IN_TITLE));
                let changed = self.assuming(&subject.specification, &assumption);
                if self.offer(
                    &changed,
                    Change::Assume { section, text, formula: assumption.formula },
                    candidate.rank(),
                    title,
                )? {
                    break;
                }
            }
        }
        Ok(())
    }

    fn assuming(&self, specification: &Specification, assumption: &Item) -> Specification {
        let mut specification = specification.clone();
        specification.items.push(assumption.clone());
        specification
    }

    /// The paths that the conflict asks for must keep the assumptions too. Otherwise nearly any assumption would do,
    /// since the machine could offer them in a branch where it no longer owes anything.
    fn resolves_conflict(&mut self, assumption: &Item) -> Result<bool, InternalError> {
        let subject = self.subject;
        let mut specification = self.assuming(&subject.restricted(self.conflict), assumption);
        if specification.paths == Paths::All {
            let lasting = lasting_parts(&subject.specification.assumption());
            let kept = Formula::and(lasting.into_iter().chain([subject.meaning_of(assumption)]));
            for item in specification.items.iter_mut().filter(|item| item.formula.has_quantifier()) {
                item.formula = on_kept_paths(&item.formula.nnf(), &kept);
            }
        }
        Ok(self.is_realizable(&specification.problem())? == Some(true) && !self.lets_machines_cheat(assumption)?)
    }

    /// Only a machine that breaks the assumptions on every run can guarantee `false`.
    fn lets_machines_cheat(&mut self, assumption: &Item) -> Result<bool, InternalError> {
        let mut cheating = self.assuming(&self.subject.restricted(&[]), assumption);
        cheating.items.push(Item { section: Section::Guarantee, name: None, formula: Formula::constant(false) });
        Ok(self.is_realizable(&cheating.problem())? != Some(false))
    }
}

/// The conjuncts that hold from each step of a run if they hold from its start.
fn lasting_parts(formula: &TypedFormula) -> Vec<TypedFormula> {
    let is_always = |part: &TypedFormula| matches!(part.operator(), Some(Kind::Globally(_)));
    let lasts = |part: &TypedFormula| {
        is_always(part) || matches!(part.operator(), Some(Kind::Finally(body)) if is_always(body))
    };
    formula.nnf().conjuncts().iter().filter(|part| lasts(part)).cloned().collect()
}

/// A formula in negation normal form, made stronger by adding the assumption under each `E`.
fn on_kept_paths(formula: &TypedFormula, assumption: &TypedFormula) -> TypedFormula {
    formula.substitute(|part| match part.operator() {
        Some(Kind::Exists(body)) => {
            Some(Formula::and([deeper(|| on_kept_paths(body, assumption)), assumption.clone()]).exists())
        }
        _ => None,
    })
}
