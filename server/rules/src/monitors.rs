//! The memory that it takes to follow a property about the future. Where the controller has a latch that behaves the
//! same, that gets its name and its rule from here.

use ctlstar_logic::{Expression, Formula, Kind, Role, Type, TypedFormula, Value, Variable};
use ctlstar_program::Draft;

use crate::Source;
use crate::expressions::previous;
use crate::roles::{Roles, in_each_step};

pub(crate) fn add_monitors(draft: &mut Draft, source: &Source, roles: &Roles) {
    for (number, part) in roles.parts.iter().enumerate().filter(|(_, own)| own.formula.widest_window().is_none()) {
        let Some([excuse, duty]) = excuse_and_duty(&part.formula) else { continue };
        let cited = &source.vocabulary.properties[part.item];
        let name = cited.name.as_deref().unwrap_or(if part.is_goal { "goal" } else { "rule" });
        let (trigger, index) = (!excuse, roles.index_among_namesakes(number, &source.vocabulary));
        let (is_delayed, duty) = match duty.operator() {
            Some(Kind::Next(later)) => (true, later),
            _ => (false, &duty),
        };
        let end = match duty.operator() {
            Some(Kind::Finally(end) | Kind::Until([_, end]) | Kind::WeakUntil([_, end]) | Kind::Release([end, _])) => {
                end
            }
            Some(Kind::Globally(_)) => &Formula::constant(false),
            _ => {
                let context = Variable::new(name, index, Role::Output, Type::Boolean);
                for condition in [trigger.clone(), !trigger] {
                    let before = previous(&Expression::Formula(condition), Value::Boolean(false));
                    before.iter().for_each(|before| _ = draft.present(before, &context));
                }
                continue;
            }
        };
        if end.is_propositional() && trigger.as_constant().is_none() {
            let comment = format!("{cited} was triggered in an earlier step, and is still in force");
            let flag =
                draft.add_memory(&format!("{name}_pending"), index, Type::Boolean, Value::Boolean(false), comment);
            let (is_pending, goes_on) = (Formula::atom(flag.bits[0]), !end.clone());
            let next = match is_delayed {
                true => Formula::or([trigger, Formula::and([is_pending, goes_on])]),
                false => Formula::and([Formula::or([trigger, is_pending]), goes_on]),
            };
            draft.set_next(&flag, next);
        }
    }
}

/// The `!p` and `q` of `G (p -> q)`, where only `q` looks ahead.
pub(crate) fn excuse_and_duty(formula: &TypedFormula) -> Option<[TypedFormula; 2]> {
    let body = in_each_step(formula)?;
    let parts = match body.operator() {
        Some(Kind::Implies([premise, conclusion])) => Formula::or([!premise.clone(), conclusion.clone()]),
        _ => body.clone(),
    };
    let (excuses, duties): (Vec<_>, Vec<_>) = parts.disjuncts().iter().cloned().partition(Formula::is_propositional);
    let [duty] = <[_; 1]>::try_from(duties).ok()?;
    Some([Formula::or(excuses), duty])
}
