//! Guarantees that ask for nothing, that the others already ask for, or that this machine never triggers.

use ctlstar_logic::{Formula, Item, Kind, Section, TypedFormula, deeper};
use ctlstar_solver::InternalError;

use super::{Audit, WarningKind};
use crate::lowered::is_satisfiable;
use crate::subject::{ItemIndex, on_one_path, without};

impl Audit<'_> {
    pub(super) fn guarantees(&mut self) -> Result<(), InternalError> {
        let subject = self.subject;
        // Of two guarantees that follow from each other, only the later one is reported.
        let mut standing = subject.guarantees();
        let (linear, branching): (Vec<_>, Vec<_>) =
            standing.iter().rev().partition(|&&item| !subject.meaning(&[item]).has_quantifier());
        let reported = self.found.len();
        // These are the quicker checks, and matter more. A reason that holds for every machine replaces one of them.
        standing.iter().for_each(|&item| self.check_trigger(item));
        for item in linear.into_iter().chain(branching) {
            if self.oracle.is_spent() {
                self.complete = false;
                break;
            }
            let signals = subject.signals_of(&[item]);
            let mut premises = standing.clone();
            premises.retain(|&other| subject.labels[other].property != subject.labels[item].property);
            if subject.meaning(&[item]).has_quantifier() {
                // This takes the solver, which is quick only on a few properties.
                premises.retain(|&other| subject.signals_of(&[other]).iter().any(|signal| signals.contains(signal)));
            }
            premises.extend(subject.assumptions());
            if self.follows(item, &premises)? {
                standing = without(&standing, item);
                self.found.retain(|warning| warning.items != [item]);
                self.report_consequence(item, premises)?;
            }
        }
        self.found[reported..].sort_by_key(|warning| warning.items[0]);
        Ok(())
    }

    /// Whether each machine that satisfies the specification of just the `premises` also satisfies the item.
    fn follows(&mut self, item: ItemIndex, premises: &[ItemIndex]) -> Result<bool, InternalError> {
        let subject = self.subject;
        let explicit = subject.only(&[premises, &[item]].concat()).explicit();
        let (own, items) = explicit.items.split_last().expect("the item is among them");
        let given = explicit.problem_of(items);
        let assumptions = items.iter().filter(|premise| premise.section.is_assumption());
        let duty = explicit.problem_of(assumptions.chain([own])).formula;
        if !subject.meaning(&[item]).has_quantifier() {
            let refutation = Formula::and([on_one_path(&given.formula), !duty]);
            return Ok(self.proves(|| !is_satisfiable(&given.signals, &refutation)));
        }
        if duty.has_coalition() {
            // No engine takes its negation. That the premises say the very same is all that is quick to see.
            return Ok(items.iter().any(|premise| (premise.section, &premise.formula) == (own.section, &own.formula)));
        }
        let counterexample = given.with_formula(Formula::and([given.formula.clone(), (!duty).exists()]));
        let exists = self.oracle.is_realizable(&counterexample)?;
        self.complete &= exists.is_some();
        Ok(exists == Some(false))
    }

    fn report_consequence(&mut self, item: ItemIndex, mut causes: Vec<ItemIndex>) -> Result<(), InternalError> {
        // Guarantees come first, so they go first: what follows from the assumptions alone is reported as that.
        for cause in causes.clone() {
            if self.follows(item, &without(&causes, cause))? {
                causes = without(&causes, cause);
            }
        }
        let subject = self.subject;
        let (name, reasons) = (subject.mention(item), subject.mention_all(&causes));
        let (kind, message) = if causes.is_empty() {
            (WarningKind::Vacuous, format!("{name} holds for every machine."))
        } else if causes.iter().all(|&cause| subject.item(cause).section.is_assumption()) {
            (WarningKind::Vacuous, format!("{name} holds vacuously: it follows from assuming {reasons}."))
        } else {
            (WarningKind::Redundant, format!("{name} follows from {reasons}."))
        };
        self.warn(kind, vec![item], causes, message);
        Ok(())
    }

    fn check_trigger(&mut self, item: ItemIndex) {
        let (subject, runs) = (self.subject, self.runs);
        let Some((premise, triggered)) = trigger(subject.item(item)) else { return };
        if self.proves(|| !runs.has(&subject.specification, &triggered)) {
            let name = subject.mention(item);
            let premise =
                subject.printed(&premise, item).map_or("its premise".into(), |printed| format!("`{printed}`"));
            let message = format!("{name} holds vacuously: this machine never lets {premise} happen.");
            self.warn(WarningKind::Vacuous, vec![item], Vec::new(), message);
        }
    }
}

/// The premise of an implication below `A`, `G` and `X`, and the formula that says that it comes true.
pub(crate) fn trigger(item: &Item) -> Option<(TypedFormula, TypedFormula)> {
    let formula = item.formula.clone();
    premise_of(&if item.section == Section::Assert { formula.globally() } else { formula })
}

fn premise_of(formula: &TypedFormula) -> Option<(TypedFormula, TypedFormula)> {
    let below = |body, operator: fn(TypedFormula) -> TypedFormula| {
        deeper(|| premise_of(body)).map(|(premise, triggered)| (premise, operator(triggered)))
    };
    match formula.operator() {
        Some(Kind::All(body)) => below(body, |triggered| triggered),
        Some(Kind::Globally(body)) => below(body, Formula::finally),
        Some(Kind::Next(body)) => below(body, Formula::next),
        Some(Kind::Implies([premise, _])) => Some((premise.clone(), premise.clone())),
        _ => None,
    }
}
