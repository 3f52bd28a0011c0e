//! A monitor as a program of its own, with a flag for each property that a run can break.

use ctlstar_logic::{Expression, Type, TypedFormula, Value};
use ctlstar_program::{Claim, Draft};
use rustc_hash::FxHashMap;

use super::{Check, Monitor, Property, numbered};

impl Monitor {
    /// Each flag rises in the step that breaks its property, and stays on. On finite traces, a second flag says that the
    /// property would be broken if the trace ended with this step.
    pub fn with_flags(&self) -> Draft {
        let mut draft = self.draft.clone();
        let (mut parts, mut any) = (FxHashMap::<&str, u32>::default(), [Vec::new(), Vec::new()]);
        let names = numbered(self.properties.iter().map(|property| property.name.as_str()));
        for (Property { items, cited, .. }, (name, index)) in self.properties.iter().zip(names) {
            let checks = || self.checks.iter().filter(|check| items.contains(&check.items.start));
            let is_assumed = self.checks[items.start].is_assumption;
            if checks().any(|check| check.can_break) {
                let flag = draft.add_output(name, index, Type::Boolean);
                let comment = format!("whether {name} was broken before this step");
                let before = draft.add_memory(
                    &format!("{name}_was_broken"),
                    index,
                    Type::Boolean,
                    Value::Boolean(false),
                    comment,
                );
                let causes: Vec<_> =
                    checks().filter(|check| check.can_break).map(|check| check.broken.clone()).collect();
                for cause in causes.iter().filter(|_| causes.len() > 1) {
                    let place = parts.entry(name).or_default();
                    draft.name(&format!("{name}_breaks"), Some(*place), Expression::Formula(cause.clone()));
                    *place += 1;
                }
                let is_broken = TypedFormula::or([TypedFormula::atom(before.bits[0])].into_iter().chain(causes));
                draft.assign(&flag, is_broken, format!("{cited} is broken"));
                let flag = TypedFormula::atom(flag.bits[0]);
                draft.set_next(&before, flag.clone());
                draft.add_claim(Claim { is_assumed, formula: !flag.clone(), comment: cited.clone() });
                any[usize::from(!is_assumed)].push(flag);
            }
            if self.is_finite && checks().any(|check| check.can_owe) {
                let flag = draft.add_output(&format!("{name}_unmet"), index, Type::Boolean);
                let is_owed = TypedFormula::or(checks().map(|check: &Check| check.owed.clone()));
                draft.assign(&flag, is_owed, format!("{cited} is broken if the trace ends here"));
            }
        }
        for (is_assumed, flags) in [true, false].into_iter().zip(any) {
            let flag = draft.add_output(&format!("{}s_broken", side(is_assumed)), None, Type::Boolean);
            draft.assign(&flag, TypedFormula::or(flags), format!("some {} is broken", side(is_assumed)));
        }
        draft
    }
}

fn side(is_assumed: bool) -> &'static str {
    if is_assumed { "assumption" } else { "guarantee" }
}
