//! Ways out in which one property gives way to another: `Y run && t < 600 && !dry -> run`.

use ctlstar_logic::{Formula, Role, Specification, Value, Variable};
use ctlstar_solver::InternalError;
use serde::{Deserialize, Serialize};

use super::{Change, Rank, Trial};
use crate::defeat::{Defeat, Demand, Ending};
use crate::lowered::is_possible;
use crate::subject::{ItemIndex, without};

const MOST_GIVING_WAY: usize = 2;

/// A condition under which a property asks for nothing, as the source would have it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exception {
    /// Which of the property's places takes it.
    pub site: usize,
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
        // A property that only holds outputs back is an interlock, and gives way only if nothing else can.
        yielding.sort_by_key(|&(is_interlock, _)| is_interlock);
        let mut found = 0;
        for (is_interlock, item) in yielding {
            if found == MOST_GIVING_WAY || (is_interlock && found > 0) {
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
                if tried.contains(&exception) || self.is_out_of_time() {
                    continue;
                }
                tried.push(exception.clone());
                let Some((text, changed)) = self.source.with_exception(item, &exception) else { continue };
                if self.has_same_shape(&changed)
                    && self.oracle.limit(|| self.asks_less_but_something(item, &changed)) == Some(true)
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

    /// Whether the changed item follows from the old one, and not from the rest of the conflict.
    fn asks_less_but_something(&self, item: ItemIndex, changed: &Specification) -> bool {
        let subject = self.subject;
        let fails = !subject.meaning_of(&changed.items[item]);
        let others = crate::subject::on_one_path(&subject.meaning(&without(self.conflict, item)));
        is_possible(changed, &Formula::and([others, fails.clone()]))
            && !is_possible(&subject.only(&[]), &Formula::and([subject.meaning(&[item]), fails]))
    }
}
