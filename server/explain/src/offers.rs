//! The paths that a conflict asks the machine to offer: which, from where, and what rules them out.

use ctlstar_logic::{Formula, Kind, Role, deeper};
use ctlstar_solver::InternalError;
use serde::{Deserialize, Serialize};

use crate::oracle::{Oracle, is_contradiction};
use crate::subject::{ItemIndex, Subject, needed, on_one_path, without};

/// A formula is a graph, so there may be far more places than nodes.
const MOST_OFFERS_OF_AN_ITEM: usize = 8;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Offer {
    pub item: ItemIndex,
    /// The body of the `E`.
    pub path: String,
    /// Completes "from ...".
    pub from: String,
    pub ruled_out_by: Vec<ItemIndex>,
    /// One sentence.
    pub reason: String,
}

/// Where an `E` stands in its property.
#[derive(Clone, Default)]
struct Place {
    everywhere: bool,
    /// Below an operator that no short phrase describes.
    somewhere: bool,
    conditions: Vec<Formula>,
}

pub(crate) fn offers(subject: &Subject, conflict: &[ItemIndex], oracle: Oracle) -> Result<Vec<Offer>, InternalError> {
    let mut found = Vec::new();
    for &item in conflict {
        let mut bodies = Vec::new();
        collect(&subject.meaning(&[item]).nnf(), &Place::default(), &mut bodies);
        found.extend(bodies.into_iter().map(|(body, place)| (item, body, place)));
    }
    let crowded = found.len() > 1 && lacks_directions(subject, conflict, found.len(), oracle)?;
    let offer = |(item, body, place): (ItemIndex, Formula, Place)| {
        let (ruled_out_by, reason) = obstacle(subject, without(conflict, item), (&body, &place), crowded);
        Offer { item, path: subject.print(&body), from: origin(subject, &place), ruled_out_by, reason }
    };
    Ok(found.into_iter().map(offer).collect())
}

/// The outermost `E`s of a formula in negation normal form.
fn collect(formula: &Formula, place: &Place, found: &mut Vec<(Formula, Place)>) {
    ctlstar_budget::tick();
    let mut inner = place.clone();
    match formula.kind() {
        _ if !formula.has_quantifier() || found.len() == MOST_OFFERS_OF_AN_ITEM => return,
        Kind::Exists(body) => return found.push((body.clone(), inner)),
        Kind::And(_) | Kind::All(_) | Kind::Or(_) => {}
        Kind::Globally(_) if place.conditions.is_empty() => inner.everywhere = true,
        _ => inner.somewhere = true,
    }
    for operand in formula.children() {
        let mut place = inner.clone();
        let alternatives = formula.disjuncts().iter().filter(|&other| other != operand && other != formula);
        place.conditions.extend(alternatives.map(|other| (!other.clone()).nnf()));
        deeper(|| collect(operand, &place, found));
    }
}

fn origin(subject: &Subject, place: &Place) -> String {
    let condition = subject.print(&Formula::and(place.conditions.iter().cloned()));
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
    let mut problem = subject.problem(conflict);
    for number in 0..=paths.ilog2() {
        problem.signals.add(format!("spare {number}"), Role::Input);
    }
    Ok(oracle.is_realizable(&problem)? == Some(true))
}

fn obstacle(
    subject: &Subject,
    others: Vec<ItemIndex>,
    offer: (&Formula, &Place),
    crowded: bool,
) -> (Vec<ItemIndex>, String) {
    let (body, place) = offer;
    let path = if place.everywhere || place.somewhere { on_one_path(body).finally() } else { on_one_path(body) };
    let excludes = |items: &[ItemIndex]| {
        is_contradiction(&Formula::and([path.clone(), on_one_path(&subject.problem(items).formula)]))
    };
    if excludes(&others) {
        let culprits = needed(&others, excludes);
        let reason = match culprits.as_slice() {
            [] => "No run at all satisfies that.".into(),
            _ => format!("Such a path would break {}.", subject.mention_all(&culprits)),
        };
        return (culprits, reason);
    }
    let reason = if crowded {
        match subject.specification.signals.inputs().count() {
            0 => "Without an input, a machine has just one path.".into(),
            1 => "The paths must part, and one input gives them only two directions to take.".into(),
            inputs => format!("The paths must part, and {inputs} inputs give them too few directions to take."),
        }
    } else if others.is_empty() {
        "No machine can offer it and keep the rest of that property.".into()
    } else {
        format!("A machine that offers it cannot keep {} against every environment.", subject.mention_all(&others))
    };
    (others, reason)
}
