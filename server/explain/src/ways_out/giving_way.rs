//! Ways out in which one property gives way to another: `Y run && t < 600 && !dry -> run`.

use ctlstar_logic::{Formula, Role, Specification, Value, Variable};
use ctlstar_solver::InternalError;
use serde::{Deserialize, Serialize};

use super::{Change, Rank, Trial};
use crate::defeat::{Defeat, Demand, Ending};
use crate::lowered::is_possible;
use crate::subject::{ItemIndex, on_one_path, without};

const MOST_GIVING_WAY: usize = 2;
const EFFORT_FOR_COMPARING: f64 = 0.25;

/// A condition under which a property asks for nothing, as the source would have it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exception {
    /// Which of the property's places takes it.
    pub site: usize,
    /// The place is an argument of a call, so the exception may make the property ask for more.
    pub is_in_call: bool,
    /// It can be an operand of `||`.
    pub condition: String,
    /// It can be an operand of `&&`.
    pub negation: String,
}

impl Trial<'_> {
    pub(super) fn giving_way(&mut self, play: &Defeat) -> Result<(), InternalError> {
        let mut yielding: Vec<_> = match play.ending {
            Ending::Cornered | Ending::Answered => {
                play.decisive.iter().rev().map(|own| (own.is_met_at_rest, own.item)).collect()
            }
            Ending::Starved => vec![(false, play.trace.item)],
            Ending::Pathless | Ending::OneMachine => Vec::new(),
        };
        // A property that only holds outputs back is an interlock, and must not give way to one that moves them.
        if yielding.iter().any(|&(is_interlock, _)| !is_interlock) {
            yielding.retain(|&(is_interlock, _)| !is_interlock);
        }
        let mut found = 0;
        for (_, item) in yielding {
            if found == MOST_GIVING_WAY {
                break;
            }
            found += usize::from(self.let_give_way(item, play)?);
        }
        Ok(())
    }

    /// Returns whether that gave a way out.
    fn let_give_way(&mut self, item: ItemIndex, play: &Defeat) -> Result<bool, InternalError> {
        let subject = self.subject;
        if subject.meaning(&[item]).has_quantifier() {
            return Ok(false);
        }
        let mut rivals: Vec<_> = play.decisive.iter().collect();
        rivals.retain(|rival| subject.labels[rival.item].property != subject.labels[item].property);
        // What the environment brings about makes the plainest exception.
        rivals.sort_by_key(|rival| rival.because_of.is_empty());
        let mut tried = Vec::new();
        for rival in rivals {
            for exception in self.source.exceptions(item, rival.item, &self.hazards(rival, play)) {
                if tried.contains(&exception) || self.is_spent() {
                    continue;
                }
                tried.push(exception.clone());
                let Some((text, changed)) = self.source.with_exception(item, &exception) else { continue };
                if self.has_same_shape(&changed)
                    && self.asks_less_but_something(item, &exception, &changed)
                    && self.is_realizable(&self.conflict_in(&changed).problem())? == Some(true)
                {
                    let [name, other] = [item, rival.item].map(|own| subject.mention_property(own));
                    let change = Change::GiveWay { item, to: rival.item, exception, text };
                    if self.offer(&changed, change, Rank::GivingWay, format!("Let {name} give way to {other}"))? {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }

    /// The inputs that bring a demand about, with their values.
    fn hazards(&self, demand: &Demand, play: &Defeat) -> Vec<(Variable, Value)> {
        let path = &play.trace.path;
        let values = &path.steps[(0..demand.step).fold(0, |at, _| path.after(at))].values;
        let decoded = self.subject.specification.signals.decode(values).into_iter();
        let matters = |input: &Variable| {
            input.role == Role::Input && input.bits.iter().any(|bit| demand.because_of.contains(bit))
        };
        decoded.filter(|(input, _)| matters(input)).filter_map(|(input, value)| Some((input, value?))).collect()
    }

    /// Whether the changed item follows from the old one. It must not follow from the rest of the conflict, as far
    /// as that is quick to see: showing that it can fail may take a run through a whole timer.
    fn asks_less_but_something(&self, item: ItemIndex, exception: &Exception, changed: &Specification) -> bool {
        let subject = self.subject;
        let fails = !subject.meaning_of(&changed.items[item]);
        let fails_beside = |specification: &Specification, kept| {
            let both = Formula::and([kept, fails.clone()]);
            self.oracle.rationed(EFFORT_FOR_COMPARING).limit(|| is_possible(specification, &both))
        };
        (!exception.is_in_call || fails_beside(&subject.only(&[]), subject.meaning(&[item])) == Some(false))
            && fails_beside(changed, on_one_path(&subject.meaning(&without(self.conflict, item)))) != Some(false)
    }
}
