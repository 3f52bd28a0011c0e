//! An acceptance condition as terms: the system breaks no guarantee, and meets each duty again and again, or has an excuse.
//!
//! The terms imply the condition. Other ways to win are left out.

use ctlstar_budget::within;
use ctlstar_logic::{Formula, Outline, Problem};

use super::Timing;
use super::restated::restated;
use crate::engines::zielonka::{Acceptance, Conditions, Player};
use crate::translate::objective::{Classes, Goal, Objective};

/// For listing the excuses, of which a condition can have exponentially many.
const LISTING_STEPS: u64 = 200_000;

/// Goals go by their numbers.
pub(super) struct Terms {
    pub goals: Vec<Goal>,
    /// The goals to reach that stand for broken guarantees.
    pub harmful: Vec<usize>,
    /// The goals to reach under which nothing else matters. Signal `n` stands for goal `n`.
    pub release: Formula,
    pub duties: Vec<Duty>,
    pub excuses: Vec<Excuse>,
    /// The goals that recur unless a timer counts for ever.
    pub timers: Vec<usize>,
}

pub(super) struct Duty {
    pub goal: usize,
    /// It has a deadline.
    pub is_urgent: bool,
}

/// A way for a play to go on that excuses every duty, as where a coil stays on and its valve never opens.
pub(super) struct Excuse {
    pub avoided: Vec<usize>,
    pub recurring: Option<usize>,
}

impl Terms {
    /// Nothing if reaching some goal can both help and harm.
    pub fn new(problem: &Problem, timing: &Timing) -> Option<Self> {
        let (formula, mut conditions) = (restated(problem), Conditions::default());
        let Objective { mut goals, acceptance } = Objective::with_few_phases(&formula, &mut conditions);
        let (mut to_reach, mut recurring): (Vec<_>, Vec<_>) =
            conditions.colours(acceptance).into_iter().partition(|&goal| matches!(goals[goal], Goal::Reach(_)));
        let (harmful, helpful): (Vec<_>, Vec<_>) =
            to_reach.iter().partition(|&&goal| conditions.is_harmful(acceptance, goal));
        helpful.iter().all(|&goal| conditions.is_helpful(acceptance, goal)).then_some(())?;
        // What has to happen once must be remembered, or the system would bring it about again and again.
        if has_single_eventuality(&formula)
            && let Some(&once) = helpful.iter().max_by_key(|&&goal| {
                let rest = conditions.given(acceptance, goal, true);
                conditions.colours(rest).len()
            })
        {
            goals[once] = Goal::Recur(goals[once].formula().clone());
            to_reach.retain(|&goal| goal != once);
            recurring.push(once);
        }
        let release = conditions.at_worst(acceptance, recurring.iter().copied());
        let release = within(LISTING_STEPS, || conditions.formula(release))?;
        let staying = to_reach.iter().fold(acceptance, |rest, &goal| conditions.given(rest, goal, false));

        let is_on_inputs =
            |goal: &usize| goals[*goal].formula().signals().iter().all(|&own| problem.signals.is_input(own));
        recurring.sort_by_key(|goal| !is_on_inputs(goal));
        let needed = duties(&mut conditions, staying, &recurring);
        let unmet = needed.iter().flatten().fold(staying, |rest, &goal| conditions.given(rest, goal, false));
        let excuses = match unmet.settled() {
            Some(_) => Vec::new(),
            None => within(LISTING_STEPS, || excuses(&mut conditions, unmet))?,
        };

        let mut add = |formula: &Formula| {
            goals.push(Goal::Recur(formula.nnf()));
            goals.len() - 1
        };
        // Where only an excuse wins, as for `FG p`, the system heads for one by way of a duty that it never meets.
        let needed = needed.unwrap_or_else(|| vec![add(&Formula::constant(false))]);
        let urgent = timing.deadlines.iter().map(|deadline| Duty { goal: add(deadline), is_urgent: true });
        let duties = urgent.chain(needed.into_iter().map(|goal| Duty { goal, is_urgent: false })).collect();
        let timers = timing.timers_end.iter().map(add).collect();
        Some(Self { goals, harmful, release, duties, excuses, timers })
    }
}

/// Whether the system owes something just once, as in `F done`.
fn has_single_eventuality(formula: &Formula) -> bool {
    let outline = Outline::of(formula);
    let duties = outline.formula(&|number| Some(outline.duties[number].formula.clone()), &|_| false);
    duties.nnf().conjuncts().iter().map(|own| Classes::default().of(own)).any(|class| class.cosafety && !class.safety)
}

/// A smallest set of goals whose recurring wins, whatever the others do. The first candidates are the first to go.
fn duties(conditions: &mut Conditions, acceptance: Acceptance, candidates: &[usize]) -> Option<Vec<usize>> {
    let mut is_enough = |goals: &[usize]| {
        let rest = goals.iter().fold(acceptance, |rest, &goal| conditions.given(rest, goal, true));
        rest.settled() == Some(Player::System)
    };
    let mut needed = candidates.to_vec();
    is_enough(&needed).then_some(())?;
    for goal in candidates {
        let fewer: Vec<_> = needed.iter().copied().filter(|own| own != goal).collect();
        if is_enough(&fewer) {
            needed = fewer;
        }
    }
    needed.retain(|&goal| conditions.is_helpful(acceptance, goal));
    let rest = needed.iter().fold(acceptance, |rest, &goal| conditions.given(rest, goal, true));
    needed.sort_unstable();
    (rest.settled() == Some(Player::System)).then_some(needed)
}

/// An excuse with several recurring goals would need memory of its own, and is left out.
fn excuses(conditions: &mut Conditions, acceptance: Acceptance) -> Vec<Excuse> {
    let excuse = |cube: &Formula| {
        let literals = || cube.conjuncts().iter().filter_map(Formula::as_literal);
        let goals = |recurs: bool| literals().filter(move |own| own.1 == recurs).map(|(goal, _)| goal.index());
        (goals(true).count() <= 1).then(|| Excuse { avoided: goals(false).collect(), recurring: goals(true).next() })
    };
    conditions.formula(acceptance).disjuncts().iter().filter_map(excuse).collect()
}
