//! Names for what a controller remembers beside the specification's memory, and for the conditions that it goes by.

use std::collections::BTreeSet;

use ctlstar_logic::{Expression, Formula, Kind, Role, Type, TypedFormula, Value, Variable};
use ctlstar_machine::{Aig, GateSolver, Meaning, formula_gates};
use ctlstar_program::Draft;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Source;
use crate::atoms::Cost;
use crate::choice::Target;
use crate::expressions::as_formula;
use crate::extraction::{Extraction, Pending, Written};
use crate::monitors::excuse_and_duty;
use crate::roles::{Part, Roles};

/// A conjunct that asks for something in the end.
pub(crate) struct Goal {
    name: String,
    index: Option<u32>,
    cited: String,
    formula: TypedFormula,
    response: Option<Response>,
}

/// Of a goal `G F q` or `G (p -> F q)`.
struct Response {
    /// That it asks for nothing more after this step: as it is written, and without past operators.
    written: TypedFormula,
    met: TypedFormula,
    was_waiting: TypedFormula,
}

/// A goal that takes turns with others, and the latch of the controller that says whether it has had its turn.
pub(crate) struct Turn<'g> {
    goal: &'g Goal,
    latch: usize,
    is_served: TypedFormula,
}

impl Goal {
    fn declare(&self, draft: &mut Draft, word: &str, holds: &str) -> Variable {
        let (name, comment) = (format!("{}_{word}", self.name), format!("{} {holds}", self.cited));
        draft.add_memory(&name, self.index, Type::Boolean, Value::Boolean(false), comment)
    }
}

/// The goals. The draft gains a flag for each that says whether it is waiting.
pub(crate) fn goals(draft: &mut Draft, source: &Source, roles: &Roles) -> Vec<Goal> {
    let parts = roles.parts.iter().enumerate().filter(|(_, own)| own.is_goal && own.formula.widest_window().is_none());
    let goal = |(number, part): (usize, &Part)| {
        let cited = &source.vocabulary.properties[part.item];
        let name = cited.name.clone().unwrap_or_else(|| "goal".to_owned());
        let index = roles.index_among_namesakes(number, &source.vocabulary);
        let mut goal = Goal { name, index, cited: cited.to_string(), formula: part.formula.clone(), response: None };
        let Some([excuse, answer]) = response(&part.formula) else { return goal };
        let written = Formula::or([excuse, answer]);
        let context = Variable::new(&goal.name, index, Role::Output, Type::Boolean);
        let met = as_formula(draft.present(&Expression::Formula(written.clone()), &context)).expect("it is a formula");
        let waiting = goal.declare(draft, "waiting", "was not met a step ago");
        draft.set_next(&waiting, !met.clone());
        goal.response = Some(Response { written, met, was_waiting: Formula::atom(waiting.bits[0]) });
        goal
    };
    parts.map(goal).collect()
}

/// The `!p` and `q` of `G (p -> F q)`, if neither looks ahead.
fn response(formula: &TypedFormula) -> Option<[TypedFormula; 2]> {
    let [excuse, duty] = excuse_and_duty(formula)?;
    let Some(Kind::Finally(answer)) = duty.operator() else { return None };
    answer.is_propositional().then(|| [excuse, answer.clone()])
}

impl Extraction<'_> {
    /// Declares each latch of the controller that no memory holds. Gives what its rule has to compute, and the turns
    /// among them.
    pub fn declare_memory<'g>(&mut self, goals: &'g [Goal]) -> (Vec<Pending>, Vec<Turn<'g>>) {
        let mut latches = self.world.own_latches();
        let (mut pending, mut turns) = (Vec::new(), Vec::new());
        for (latch, goal) in self.served_latches(&latches, goals) {
            let variable = goals[goal].declare(&mut self.draft, "served", "has had its turn in this round");
            turns.push(Turn { goal: &goals[goal], latch, is_served: Formula::atom(variable.bits[0]) });
            pending.push(self.adopt(latch, variable, Cost::Added));
        }
        latches.retain(|&latch| turns.iter().all(|turn| turn.latch != latch));
        for (&latch, index) in latches.iter().zip(0..) {
            let (index, comment) = ((latches.len() > 1).then_some(index), "a bit of the strategy's own state");
            let variable = self.draft.add_memory("strategy", index, Type::Boolean, Value::Boolean(false), comment);
            pending.push(self.adopt(latch, variable, Cost::Unexplained));
        }
        (pending, turns)
    }

    fn adopt(&mut self, latch: usize, variable: Variable, cost: Cost) -> Pending {
        self.world.name_latch(latch, variable.bits[0]);
        self.material.conditions.insert(Formula::atom(variable.bits[0]), cost);
        self.arrays.add_variable(&variable);
        Pending { target: Target { variable, bits: vec![self.world.next_of(latch)] }, written: Vec::new() }
    }

    /// Each of these latches that says whether a goal was served, with that goal, in the order of the goals.
    fn served_latches(&self, latches: &[usize], goals: &[Goal]) -> Vec<(usize, usize)> {
        let meaning = |&latch: &usize| match self.controller.meanings.get(&(latch as u32))? {
            Meaning::Served(goal) => Some((latch, goal)),
            _ => None,
        };
        let served: Vec<_> = latches.iter().filter_map(meaning).collect();
        if served.is_empty() {
            return Vec::new();
        }
        let met = |goal: &Goal| goal.response.as_ref().map_or(&goal.formula, |own| &own.written).clone();
        let lowered = self.source.specification.lowered_with(&Vec::from_iter(goals.iter().map(met))).1;
        let signals: Vec<_> = lowered.iter().map(|goal| BTreeSet::from_iter(goal.signals())).collect();
        let (mut taken, mut pairs) = (FxHashSet::default(), Vec::new());
        for (latch, goal) in served {
            let read = BTreeSet::from_iter(goal.signals());
            let candidates = (0..goals.len()).filter(|own| !taken.contains(own) && read.is_subset(&signals[*own]));
            let best = candidates.min_by_key(|&own| (!awaits(goal, &lowered[own]), signals[own].len()));
            taken.extend(best);
            pairs.extend(best.map(|goal| (latch, goal)));
        }
        pairs.sort_by_key(|&(_, goal)| goal);
        pairs
    }

    fn add_helper(&mut self, name: &str, index: Option<u32>, formula: &TypedFormula) {
        if formula.as_literal().is_none() && formula.as_constant().is_none() {
            self.draft.name(name, index, Expression::Formula(formula.clone()));
            self.arrays.add(name, index, Expression::Formula(formula.clone()));
            self.material.conditions.insert(formula.clone(), Cost::Name);
        }
    }

    /// Names the conditions by which goals take turns, and suggests a rule for each flag. A goal is *due* if it has not
    /// had its turn, and only a free output could meet it. A round is over once each goal has had its turn, or is met.
    pub fn name_turns(&mut self, mut turns: Vec<Turn>, flags: &mut [Pending]) {
        for turn in &mut turns {
            if !self.world.is_possible(&[self.world.controller[turn.latch]]) {
                turn.is_served = Formula::constant(false);
            }
        }
        let rounds: Vec<_> = turns.iter().map(|turn| self.round_of(turn, &turns)).collect();
        let defined: FxHashSet<_> = self.roles.equations.iter().map(|equation| equation.output).collect();
        let mut demands = IndexSet::new();
        let mut by_answer = IndexMap::<TypedFormula, Vec<(&Goal, TypedFormula)>>::new();
        for ((Turn { goal, is_served, .. }, is_over), flag) in turns.iter().zip(&rounds).zip(flags) {
            let Some(Response { met, was_waiting, .. }) = &goal.response else { continue };
            let is_free = |signal| self.draft.signals().is_output(signal) && !defined.contains(&signal);
            let (answers, excuses): (Vec<_>, Vec<_>) =
                met.disjuncts().iter().cloned().partition(|own| own.signals().into_iter().any(is_free));
            let (answer, is_asked) = (Formula::or(answers), Formula::and(excuses.into_iter().map(|own| !own)));
            let due = Formula::and([is_asked.clone(), !is_served.clone()]);
            self.add_helper(&format!("{}_met", goal.name), goal.index, met);
            self.add_helper(&format!("{}_due", goal.name), goal.index, &due);
            let is_answered = Formula::and([is_asked, answer.clone()]);
            let is_withdrawn = Formula::and([was_waiting.clone(), met.clone()]);
            for has_turn in [is_answered.clone(), is_withdrawn.clone(), Formula::or([is_answered, is_withdrawn])] {
                let next = Formula::and([Formula::or([is_served.clone(), has_turn]), !is_over.clone()]);
                flag.written.push(Written { value: Expression::Formula(next), comment: String::new() });
            }
            demands.insert(format!("{}_due", goal.name));
            by_answer.entry(answer).or_default().push((goal, due));
        }
        for (answer, goals) in by_answer {
            if let (None, [(one, is_due), (other, is_due_too)]) = (answer.as_constant(), &goals[..]) {
                let name = format!("{}_or_{}_due", one.name, other.name);
                self.add_helper(&name, one.index, &Formula::or([is_due.clone(), is_due_too.clone()]));
                demands.insert(name);
            }
        }
        demands.iter().for_each(|name| self.add_views(name));
        let rounds = IndexSet::<_>::from_iter(rounds);
        for (round, index) in rounds.iter().zip(0..) {
            self.add_helper("round_is_over", (rounds.len() > 1).then_some(index), round);
        }
    }

    /// That the round is over in which a goal takes its turn. Its members are the goals of the same device.
    fn round_of(&self, turn: &Turn, turns: &[Turn]) -> TypedFormula {
        let flag = |own: &Turn| self.world.support([self.world.controller[own.latch]])[0];
        let read = self.world.support([self.world.next_of(turn.latch)]);
        let members = turns.iter().filter(|own| read.binary_search(&flag(own)).is_ok());
        Formula::and(members.map(|Turn { goal, is_served, .. }| {
            Formula::or(std::iter::once(is_served.clone()).chain(goal.response.iter().map(|own| own.met.clone())))
        }))
    }
}

/// Whether a goal is `G F` of a formula that means the same as `met`.
fn awaits(goal: &Formula, met: &Formula) -> bool {
    let awaited = goal.subformulas().into_iter().rev().find(|part| part.is_propositional());
    let Some(awaited) = awaited.filter(|_| met.is_propositional()) else { return false };
    let (mut aig, mut done) = (Aig::new(), FxHashMap::default());
    let [one, other] = [awaited, met].map(|formula| {
        formula_gates(&mut aig, formula, &mut done, &mut |aig, atom| aig.input(atom.as_atom().map_or(0, |own| own.0)))
    });
    let differ = aig.xor(one, other);
    !GateSolver::default().is_possible(&aig, &[differ])
}
