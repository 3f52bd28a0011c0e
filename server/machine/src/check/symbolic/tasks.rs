//! Splitting a formula into the ways in which it can fail, and grouping those that can share a product.

use ctlstar_aig::Literal;
use ctlstar_budget::{Growing, within};
use ctlstar_logic::{Formula, Kind, deeper};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::SymbolicChecker;
use super::paths::Compilation;

/// The steps for each try at a proof by parts, and then for one at the exact check.
const TURNS: Growing = Growing { first: 30_000_000, factor: 4 };
/// Invariants of the strict semantics are first tried together, which costs about as much as one of them. That halves
/// the steps for the competition's robot `gr_3`.
const GOALS_AT_ONCE: usize = 64;

/// What the paths of some tasks have in common. Its formulas are in negation normal form.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Setting {
    premises: Vec<Formula>,
    /// The `e` of a `p W e`, which must not hold until the path has come to a failure of `p`. It is bounded.
    escape: Option<Formula>,
}

impl Setting {
    fn with(&self, premises: impl IntoIterator<Item = Formula>) -> Self {
        let premises = Formula::and(self.premises.iter().cloned().chain(premises));
        Self { premises: premises.conjuncts().to_vec(), escape: self.escape.clone() }
    }

    /// The paths that reach a goal in this setting.
    fn formula(&self, goal: &Formula) -> Formula {
        let kept = self.escape.clone().map(|escape| !escape);
        let goal = kept.map_or(goal.clone(), |kept| kept.clone().until(Formula::and([kept, goal.clone()])));
        Formula::and(self.premises.iter().cloned().chain([goal]))
    }
}

/// The formula fails exactly if some path reaches one of the goals in its setting.
type Tasks = IndexMap<Setting, Vec<Formula>, FxBuildHasher>;

fn add_tasks(formula: &Formula, setting: &Setting, tasks: &mut Tasks) {
    let mut add = |formula, setting| deeper(|| add_tasks(formula, setting, tasks));
    match formula.kind() {
        Kind::True | Kind::And(_) => formula.children().iter().for_each(|part| add(part, setting)),
        Kind::All(body) if setting.premises.is_empty() => add(body, setting),
        Kind::Implies([premise, conclusion]) => add(conclusion, &setting.with(premise.nnf().split())),
        Kind::WeakUntil([held, escape]) if escape.look_ahead().is_some() && !escape.has_quantifier() => {
            let setting = Setting { escape: Some(escape.nnf()), ..setting.clone() };
            tasks.entry(setting).or_default().extend(held.split().into_iter().map(|part| (!part).nnf()));
        }
        Kind::False
        | Kind::Atom(_)
        | Kind::Not(_)
        | Kind::Or(_)
        | Kind::Iff(_)
        | Kind::Next(_)
        | Kind::Finally(_)
        | Kind::Globally(_)
        | Kind::Until(_)
        | Kind::WeakUntil(_)
        | Kind::Release(_)
        | Kind::All(_)
        | Kind::Exists(_)
        | Kind::Coalition(..) => {
            formula.split().into_iter().for_each(|part| add_failures(&(!part).nnf(), setting, tasks))
        }
    }
}

fn add_failures(failure: &Formula, setting: &Setting, tasks: &mut Tasks) {
    for way in failure.disjuncts() {
        // `G p` alone is a goal, so that many such goals share one product.
        let (premises, goal) =
            if way.conjuncts().len() > 1 { premises_and_goal(way) } else { (Vec::new(), way.clone()) };
        let setting = setting.with(premises);
        if goal.disjuncts().len() > 1 {
            deeper(|| add_failures(&goal, &setting, tasks));
        } else {
            tasks.entry(setting).or_default().push(goal);
        }
    }
}

/// The conjuncts that bind every step of a path, and so narrow the states to explore; and the rest.
pub(super) fn premises_and_goal(formula: &Formula) -> (Vec<Formula>, Formula) {
    let is_premise = |part: &Formula| matches!(part.kind(), Kind::Globally(_)) && !part.has_quantifier();
    let (premises, rest): (Vec<_>, Vec<_>) = formula.conjuncts().iter().cloned().partition(is_premise);
    (premises.iter().flat_map(Formula::split).collect(), Formula::and(rest))
}

impl SymbolicChecker {
    /// A formula that some path from the start satisfies, and that implies that the given one fails.
    pub(super) fn failed_task(&mut self, formula: &Formula) -> Option<Formula> {
        if !self.suits_parts(formula) {
            return self.exactly_failed_task(formula);
        }
        // An abstraction that leaves some counter as it is can be slower than none.
        TURNS.until(|steps| match within(steps, || self.holds_by_parts(formula)) {
            Some(true) => Some(None),
            Some(false) => Some(self.exactly_failed_task(formula)),
            None => within(steps, || self.exactly_failed_task(formula)),
        })
    }

    /// As [`Self::failed_task`], with no abstraction.
    pub(super) fn exactly_failed_task(&mut self, formula: &Formula) -> Option<Formula> {
        let mut tasks = Tasks::default();
        add_tasks(formula, &Setting::default(), &mut tasks);
        tasks.into_iter().find_map(|(setting, goals)| {
            let reached = self.either_way(|checker| checker.first_reached(&setting, &goals))?;
            Some(setting.formula(&reached))
        })
    }

    /// The first of the goals that a path reaches. Those that none reaches are remembered, so it can be resumed.
    fn first_reached(&mut self, setting: &Setting, goals: &[Formula]) -> Option<Formula> {
        let is_open = |checker: &Self, goal: &Formula| !checker.unreached.contains(&(setting.clone(), goal.clone()));
        goals.iter().find(|goal| is_open(self, goal))?;
        let formulas = setting.premises.iter().chain(&setting.escape).chain(goals);
        let mut roots: Vec<_> = formulas.flat_map(|formula| self.netlist.signals_of(formula)).collect();
        let escape = setting.escape.as_ref().map(|escape| self.escape_latch(escape));
        roots.extend(escape.map(|(latch, _)| latch));
        let scope = self.scope_at(&self.start(), &roots);
        let product = self.product(&setting.premises, &scope, escape.map(|(latch, _)| latch));
        let start = self.start_in(&product, &scope);
        let is_quantified = goals.iter().any(Formula::has_quantifier);
        let mut compilation = Compilation::from(is_quantified.then(|| product.scope(&self.diagrams)));
        let is_invariant =
            |goal: &Formula| escape.is_some() && !goal.has_quantifier() && matches!(goal.look_ahead(), Some(0 | 1));
        let invariants: Vec<_> =
            goals.iter().filter(|goal| is_open(self, goal) && is_invariant(goal)).cloned().collect();
        let is_reached = |checker: &mut Self, mut goal| {
            if let Some((latch, steps)) = escape {
                let kept = checker.paths.now(checker.netlist.next_of(!latch).expect("it is a latch"));
                let both = [goal, checker.paths.next(kept, steps)];
                goal = checker.paths.junction(&mut checker.netlist.aig, true, &both);
                goal = checker.paths.finally(goal);
            }
            let reaching = checker.satisfying(&product, goal, &start);
            checker.diagrams.space.intersects(&reaching, &start)
        };
        for batch in invariants.chunks(GOALS_AT_ONCE).filter(|batch| batch.len() > 1) {
            let any = self.compile(&Formula::or(batch.iter().cloned()), &mut compilation);
            let any = self.in_hindsight(any);
            if !is_reached(self, any) {
                self.unreached.extend(batch.iter().map(|goal| (setting.clone(), goal.clone())));
            }
        }
        for formula in goals {
            if is_open(self, formula) {
                let goal = self.compile(formula, &mut compilation);
                if is_reached(self, goal) {
                    return Some(formula.clone());
                }
                self.unreached.insert((setting.clone(), formula.clone()));
            }
        }
        None
    }

    /// A latch whose next value says whether the formula has held, up to so many steps ago.
    fn escape_latch(&mut self, escape: &Formula) -> (Literal, u32) {
        if let Some(&known) = self.escapes.get(escape) {
            return known;
        }
        let formula = self.compile(escape, &mut Compilation::from(None));
        let steps = self.paths.look_ahead(formula).expect("an escape is bounded");
        let netlist = &mut self.netlist;
        let is_late_enough = (0..steps).fold(Literal::TRUE, |literal, _| netlist.previous(literal));
        let held = self.paths.in_hindsight(netlist, formula);
        let (number, latch) = netlist.fresh_latch();
        let holds = netlist.aig.and(is_late_enough, held);
        netlist.next[number as usize] = netlist.aig.or(latch, holds);
        self.escapes.insert(escape.clone(), (latch, steps));
        (latch, steps)
    }
}
