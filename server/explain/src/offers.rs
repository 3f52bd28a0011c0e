//! The paths that a conflict asks the machine to offer: which, from where, and what rules them out.

use ctlstar_logic::{Formula, Kind, Paths, Role, TypedFormula, deeper};
use ctlstar_solver::InternalError;
use serde::{Deserialize, Serialize};

use crate::lowered::is_possible;
use crate::oracle::Oracle;
use crate::subject::{ItemIndex, Subject, needed, on_one_path, without};

/// A formula is a graph, so there may be far more places than nodes.
const MOST_OFFERS_OF_AN_ITEM: usize = 8;
const EFFORT_FOR_OFFERS: f64 = 1.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Offer {
    pub item: ItemIndex,
    /// The body of the `E`, or of the coalition.
    pub path: String,
    /// Its members.
    pub coalition: Option<String>,
    /// Completes "from ...".
    pub from: String,
    pub ruled_out_by: Vec<ItemIndex>,
    /// One sentence.
    pub reason: String,
}

/// Where an `E` stands in its property.
#[derive(Clone, Default)]
pub(crate) struct Place {
    everywhere: bool,
    /// Below an operator that no short phrase describes.
    somewhere: bool,
    pub conditions: Vec<TypedFormula>,
}

impl Place {
    pub fn is_start(&self) -> bool {
        !self.everywhere && !self.somewhere && self.conditions.is_empty()
    }

    /// The condition on a step under which it must hold there, if there is such a condition.
    pub fn condition(&self, is_first_step: &TypedFormula) -> Option<TypedFormula> {
        let when = (!self.everywhere).then_some(is_first_step);
        let condition = Formula::and(self.conditions.iter().chain(when).cloned());
        (!self.somewhere && condition.is_propositional()).then_some(condition)
    }

    pub fn is_every_state(&self) -> bool {
        self.everywhere && !self.somewhere && self.conditions.is_empty()
    }
}

pub(crate) fn offers(subject: &Subject, conflict: &[ItemIndex], oracle: Oracle) -> Result<Vec<Offer>, InternalError> {
    let _span = tracing::info_span!("paths").entered();
    let (mut found, oracle) = (Vec::new(), oracle.rationed(EFFORT_FOR_OFFERS));
    for &item in conflict {
        let bodies = places(&subject.meaning(&[item]).nnf());
        found.extend(bodies.into_iter().map(|(body, place)| (item, body, place)));
    }
    let crowded = found.len() > 1 && lacks_directions(subject, conflict, found.len(), oracle)?;
    let cooperative = subject.problem(conflict);
    let needs_others = cooperative.formula.has_coalition()
        && oracle.is_realizable(&cooperative.with_formula(cooperative.formula.with_cooperation()))? == Some(true);
    let offer = |(item, quantified, place): (ItemIndex, TypedFormula, Place)| {
        let (body, others) = (&quantified.children()[0], without(conflict, item));
        let coalition = quantified.as_coalition().map(|(coalition, _)| subject.members(coalition));
        let (ruled_out_by, reason) = match coalition {
            Some(_) if needs_others => {
                (others, "A machine could offer such a path, but only one that the other inputs can prevent.".into())
            }
            Some(_) | None => obstacle(subject, others, (body, &place), crowded && coalition.is_none(), oracle),
        };
        Offer {
            item,
            path: subject.quote(body, item),
            coalition,
            from: origin(subject, item, &place),
            ruled_out_by,
            reason,
        }
    };
    Ok(found.into_iter().map(offer).collect())
}

/// Each outermost `E` and coalition, with its place, of a formula in negation normal form.
pub(crate) fn places(formula: &TypedFormula) -> Vec<(TypedFormula, Place)> {
    let mut found = Vec::new();
    collect(formula, &Place::default(), &mut found);
    found
}

fn collect(formula: &TypedFormula, place: &Place, found: &mut Vec<(TypedFormula, Place)>) {
    ctlstar_budget::tick();
    let mut inner = place.clone();
    match formula.operator() {
        _ if !formula.has_quantifier() || found.len() == MOST_OFFERS_OF_AN_ITEM => return,
        Some(Kind::Exists(_) | Kind::Coalition(..)) => return found.push((formula.clone(), inner)),
        Some(Kind::And(_) | Kind::All(_) | Kind::Or(_)) => {}
        Some(Kind::Globally(_)) if place.conditions.is_empty() => inner.everywhere = true,
        _ => inner.somewhere = true,
    }
    for operand in formula.children() {
        let mut place = inner.clone();
        let alternatives = formula.disjuncts().iter().filter(|&other| other != operand && other != formula);
        place.conditions.extend(alternatives.map(|other| (!other.clone()).nnf()));
        deeper(|| collect(operand, &place, found));
    }
}

fn origin(subject: &Subject, item: ItemIndex, place: &Place) -> String {
    let condition = subject.quote(&Formula::and(place.conditions.iter().cloned()), item);
    match (place.somewhere, place.everywhere, place.conditions.is_empty()) {
        (true, ..) => "the states in which the property needs it".into(),
        (_, true, true) => "every state that the machine can reach".into(),
        (_, true, false) => format!("every state where `{condition}` can hold"),
        (_, false, true) => "the start".into(),
        (_, false, false) => format!("the start, if `{condition}` holds"),
    }
}

/// Whether inputs that no property mentions would resolve the conflict, by giving each path a direction of its own.
fn lacks_directions(
    subject: &Subject,
    conflict: &[ItemIndex],
    paths: usize,
    oracle: Oracle,
) -> Result<bool, InternalError> {
    let mut specification = subject.restricted(conflict);
    for number in 0..=paths.ilog2() {
        specification.signals.add(format!("spare {number}"), Role::Input);
    }
    Ok(oracle.is_realizable(&specification.problem())? == Some(true))
}

fn obstacle(
    subject: &Subject,
    others: Vec<ItemIndex>,
    offer: (&TypedFormula, &Place),
    crowded: bool,
    oracle: Oracle,
) -> (Vec<ItemIndex>, String) {
    let (body, place) = offer;
    let path = if place.everywhere || place.somewhere { on_one_path(body).finally() } else { on_one_path(body) };
    let excludes = |items: &[ItemIndex]| {
        let specification = subject.restricted(items);
        let run = Formula::and([path.clone(), on_one_path(&specification.path_formula(&specification.items))]);
        let ranged_over = if specification.paths == Paths::Assumed { specification } else { subject.only(&[]) };
        oracle.limit(|| is_possible(&ranged_over, &run)) == Some(false)
    };
    if excludes(&others) {
        let culprits = needed(&others, excludes);
        let reason = match culprits.as_slice() {
            [] if subject.specification.paths == Paths::Assumed && !subject.assumptions().is_empty() => {
                "No run that keeps the assumptions satisfies that.".into()
            }
            [] => "No run at all satisfies that.".into(),
            _ => format!("Such a path would break {}.", subject.mention_all(&culprits)),
        };
        return (culprits, reason);
    }
    let reason = if crowded {
        let mut inputs = subject.specification.signals.variables();
        inputs.retain(|variable| variable.role == Role::Input);
        match inputs.as_slice() {
            [] => "Without an input, a machine has just one path.".into(),
            [only] if only.kind.count() == 2 => {
                "The paths must part, and one input gives them only two directions to take.".into()
            }
            [only] => format!("The paths must part, and `{only}` gives them too few directions to take."),
            _ => format!("The paths must part, and {} inputs give them too few directions to take.", inputs.len()),
        }
    } else if others.is_empty() && subject.specification.paths == Paths::Assumed && !subject.assumptions().is_empty() {
        "No machine can offer it on a run that keeps the assumptions, and keep the rest of that property.".into()
    } else if others.is_empty() {
        "No machine can offer it and keep the rest of that property.".into()
    } else {
        format!("A machine that offers it cannot keep {} against every environment.", subject.mention_all(&others))
    };
    (others, reason)
}
