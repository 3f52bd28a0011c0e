//! What a formula asks of a controller, and what it lets the controller count on.
//!
//! Each duty stands under some premises. Only those that all duties of a kind have are counted on, so a formula of
//! another shape than GR(1) may go unproved, but is never misread.

use ctlstar_logic::{Formula, Kind, Problem, Signal};
use rustc_hash::FxHashSet;

/// Each list is a conjunction. A *rule* speaks of a step, and perhaps of the next.
#[derive(Default)]
pub(super) struct Duties {
    /// What the inputs satisfy in every step, or else nothing is asked.
    pub input_types: Vec<Formula>,
    /// What the outputs must satisfy in every step, whichever assumption is broken.
    pub output_types: Vec<Formula>,
    /// Of the first step: what is assumed, and what is asked.
    pub assumed_first: Vec<Formula>,
    pub first: Vec<Formula>,
    /// From the step in which one of these rules fails, the `rules` and `goals` no longer bind.
    pub assumed_rules: Vec<Formula>,
    pub rules: Vec<Formula>,
    /// If each of these holds again and again, so must each of the `goals`.
    pub fairness: Vec<Formula>,
    pub goals: Vec<Formula>,
}

/// The premises of one duty.
#[derive(Clone, Default)]
struct Premises {
    first: Vec<Formula>,
    rules: Vec<Formula>,
    fairness: Vec<Formula>,
}

/// The duties so far, and the premises that they have in common. `None` until there is a duty of that kind.
#[derive(Default)]
struct Reader {
    duties: Duties,
    first: Option<Vec<Formula>>,
    rules: Option<Vec<Formula>>,
    fairness: Option<Vec<Formula>>,
}

impl Duties {
    /// Nothing if there is a duty of another kind.
    pub fn of(problem: &Problem) -> Option<Self> {
        let (signals, mut reader, mut formula) = (&problem.signals, Reader::default(), &problem.formula);
        if let Kind::Implies([premise, conclusion]) = formula.kind()
            && let Some(types) =
                premise.conjuncts().iter().map(|own| invariant(own, |signal| signals.is_input(signal))).collect()
        {
            (reader.duties.input_types, formula) = (types, conclusion);
        }
        for duty in formula.conjuncts() {
            match invariant(duty, |signal| signals.is_output(signal)) {
                Some(types) => reader.duties.output_types.push(types),
                None => reader.read(duty, &Premises::default())?,
            }
        }
        Some(Self {
            assumed_first: reader.first.unwrap_or_default(),
            assumed_rules: reader.rules.unwrap_or_default(),
            fairness: reader.fairness.unwrap_or_default(),
            ..reader.duties
        })
    }
}

impl Reader {
    fn read(&mut self, duty: &Formula, premises: &Premises) -> Option<()> {
        if duty.is_propositional() {
            self.duties.first.push(duty.clone());
        } else if let Some(rule) = always(duty) {
            self.duties.rules.push(rule);
            keep_common(&mut self.rules, &premises.rules);
        } else if let Some(goal) = again_and_again(duty) {
            self.duties.goals.push(goal);
            keep_common(&mut self.rules, &premises.rules);
            keep_common(&mut self.fairness, &premises.fairness);
        } else if let Kind::WeakUntil([rule, broken]) = duty.kind() {
            (is_rule(rule) && is_rule(broken)).then_some(())?;
            self.duties.rules.push(rule.clone());
            keep_common(&mut self.rules, &[premises.rules.clone(), (!broken.clone()).split()].concat());
        } else if let Kind::Implies([premise, conclusion]) = duty.kind() {
            return ctlstar_logic::deeper(|| self.read(conclusion, &premises.with(premise)));
        } else if let Kind::And(duties) = duty.kind() {
            return duties.iter().try_for_each(|duty| ctlstar_logic::deeper(|| self.read(duty, premises)));
        } else {
            return None;
        }
        keep_common(&mut self.first, &premises.first);
        Some(())
    }
}

impl Premises {
    /// Conjuncts of another kind are not counted on.
    fn with(&self, premise: &Formula) -> Self {
        let mut all = self.clone();
        for conjunct in premise.conjuncts() {
            all.first.extend(conjunct.is_propositional().then(|| conjunct.clone()));
            all.rules.extend(always(conjunct).iter().flat_map(Formula::split));
            all.fairness.extend(again_and_again(conjunct));
        }
        all
    }
}

fn keep_common(common: &mut Option<Vec<Formula>>, premises: &[Formula]) {
    let own = FxHashSet::from_iter(premises);
    common.get_or_insert_with(|| premises.to_vec()).retain(|premise| own.contains(premise));
}

pub(super) fn is_rule(formula: &Formula) -> bool {
    !formula.has_quantifier() && formula.look_ahead().is_some_and(|steps| steps <= 1)
}

/// The rule `p` of `G p`.
fn always(formula: &Formula) -> Option<Formula> {
    let Kind::Globally(body) = formula.kind() else { return None };
    is_rule(body).then(|| body.clone())
}

/// The rule `p` of `GF p`.
fn again_and_again(formula: &Formula) -> Option<Formula> {
    let Kind::Globally(eventuality) = formula.kind() else { return None };
    let Kind::Finally(body) = eventuality.kind() else { return None };
    is_rule(body).then(|| body.clone())
}

/// The `p` of `G p`, if it reads only some signals of one step.
fn invariant(formula: &Formula, is_read: impl Fn(Signal) -> bool) -> Option<Formula> {
    always(formula).filter(|body| body.is_propositional() && body.signals().into_iter().all(is_read))
}
