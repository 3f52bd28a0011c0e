//! The play that shows a conflict: the environment's winning strategy against a controller that does its best.
//!
//! `monitors` turn the conflict into a safety `game`. If the environment wins that, the play is its quickest win.
//! Otherwise it wins only in the limit, by a strategy that the solver finds, and the play is a lasso on which the
//! controller breaks no safety rule. `players` plays either, and `cause` sums it up.

mod cause;
mod game;
mod monitors;
mod players;

use ctlstar_logic::{Formula, Item, Kind, Latch, Section, Signal, Valuation};
use ctlstar_machine::{Controller, Lasso, StateId, Step};
use ctlstar_solver::{InternalError, Prefer};
use serde::{Deserialize, Serialize};

use self::game::Game;
use self::monitors::Monitors;
use self::players::{Approach, Played, along_path, at_rest, play};
use crate::demand::written;
use crate::lowered::any_run;
use crate::offers::places;
use crate::oracle::Oracle;
use crate::relevance::Relevant;
use crate::runs::Runs;
use crate::stepper::with_latches;
use crate::subject::{ItemIndex, Subject, on_one_path, without};
use crate::trace::Trace;

/// For each of the searches.
const EFFORT_FOR_PLAY: f64 = 8.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Defeat {
    pub trace: Trace,
    pub ending: Ending,
    /// An item with an `E`, and the step with which the machine loses by offering its path.
    pub offered: Option<(ItemIndex, usize)>,
    /// On the way: each demand that moves an output, in the step in which it begins.
    pub earlier: Vec<Demand>,
    /// All demands of the last step, or of the loop.
    pub decisive: Vec<Demand>,
    /// How many steps those are from.
    decisive_steps: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Ending {
    /// No outputs meet the demands of the last step.
    Cornered,
    /// The inputs of the last step answer a Moore machine's outputs, and other outputs would meet other inputs.
    Answered,
    /// The play repeats for ever, and an eventuality is never met.
    Starved,
    /// In the last step, no controller could offer a path that is owed.
    Pathless,
    /// The run is a counterexample for one machine that keeps the rest of the conflict.
    OneMachine,
}

/// What a guarantee leaves of the outputs in one step, given the inputs and all that came before.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Demand {
    pub step: usize,
    pub item: ItemIndex,
    /// A formula over the outputs. `None` if no outputs would do.
    pub outputs: Option<String>,
    /// Outputs that stay at rest meet it, as they do an interlock.
    pub is_met_at_rest: bool,
    /// The Boolean outputs that it leaves one value, with that value.
    pub fixed: Vec<(Signal, bool)>,
    /// The bits of the step's inputs that it would be different without.
    pub because_of: Vec<Signal>,
}

pub(crate) fn defeat(
    subject: &Subject,
    conflict: &[ItemIndex],
    oracle: Oracle,
) -> Result<Option<Defeat>, InternalError> {
    let _span = tracing::info_span!("play").entered();
    let oracle = oracle.extended(EFFORT_FOR_PLAY);
    let monitors = oracle.limit(|| Monitors::new(subject, conflict));
    let mut found = None;
    if let Some(game) = monitors.as_ref().and_then(|own| oracle.limit(|| Game::solve(own, &subject.specification))) {
        let referee = Referee { subject, conflict, game: &game };
        found = oracle.limit(|| referee.quickest()).flatten();
        if found.is_none() {
            // An environment that wins on a single path wins against all that the conflict asks for besides.
            let problem = subject.problem(conflict);
            let linear = if problem.is_ltl() { problem } else { problem.with_formula(on_one_path(&problem.formula)) };
            let strategy = oracle.controller(&linear.dual(), Prefer::Quiet)?;
            found = strategy.and_then(|strategy| oracle.limit(|| referee.against(&strategy))?);
        }
    }
    if found.is_none() {
        found = of_one_machine(subject, conflict, oracle.rationed(1.0 / EFFORT_FOR_PLAY))?;
    }
    if let Some(defeat) = &mut found {
        defeat.trace.relevant = Relevant::to(subject, conflict);
        defeat.trace.cause = cause::cause(subject, defeat);
    }
    Ok(found)
}

/// Has a game played, and writes down what happened.
struct Referee<'a> {
    subject: &'a Subject,
    conflict: &'a [ItemIndex],
    game: &'a Game<'a>,
}

impl Referee<'_> {
    /// The environment's quickest win, if it can force a violation and then keep all its assumptions.
    fn quickest(&self) -> Option<Defeat> {
        let (game, space) = (self.game, &self.game.space);
        let idle = game.to_defeat.has_start.then(|| play(game, &[], None, &[]))?;
        if let Some((owner, owed)) = game.lacking(&idle.steps[idle.steps.len() - 1]) {
            let opening = along_path(game, &idle.steps, &game.set(&game.monitors.guarantees[owner].paths[owed].goal));
            let played = opening.as_ref().map_or(idle, |opening| play(game, opening, None, &[]));
            let found = self.recorded(&played, self.continued(&played.steps, true)?, None)?;
            return Some(Defeat { offered: opening.map(|steps| (self.conflict[owner], steps.len() - 1)), ..found });
        }
        // A controller that only waits for its defeat shows little. So in a second play it works towards the states
        // in which one guarantee would allow what the others demand in the end.
        let (first, last) = (&idle.steps[0], &idle.steps[idle.steps.len() - 1]);
        let open = space.and(&game.assumed, &game.kept_by(|_| true));
        let approach = |position| {
            let demanded =
                game.given(&game.kept_by(|other| other != position), last, |bit| !game.monitors.signals.is_output(bit));
            game.leading_to(&game.entering(&game.states_of(&space.and(&open, &demanded))), &open, &[first, last])
        };
        let played = play(game, &[], None, &(0..game.kept.len()).map(approach).collect::<Vec<_>>());
        let path = self.continued(&played.steps, true)?;
        self.recorded(&played, path, None)
    }

    /// The play against the environment's strategy of a controller that works towards each eventuality.
    fn against(&self, strategy: &Controller) -> Option<Defeat> {
        let game = self.game;
        let open = game.space.and_not(&game.assumed, game.to_defeat.steps());
        let goals = game.monitors.guarantees.iter().flat_map(|own| own.goals.iter().map(|goal| (own.item, goal)));
        let (owners, approaches): (Vec<_>, Vec<Approach>) =
            goals.map(|(item, goal)| (item, game.leading_to(&game.set(goal), &open, &[]))).unzip();
        let played = play(game, &[], Some(strategy), &approaches);
        let path = match played.loop_start {
            Some(loop_start) => Lasso { steps: played.steps.iter().map(step).collect(), loop_start },
            // A `PRESET` or a strict `ASSERT` is lost even if the environment breaks an assumption afterwards.
            None => self.continued(&played.steps, true).or_else(|| self.continued(&played.steps, false))?,
        };
        self.recorded(&played, path, owners.get(played.pursued).copied())
    }

    /// A whole run that begins with these steps.
    fn continued(&self, steps: &[Valuation], keeps_assumptions: bool) -> Option<Lasso> {
        let Monitors { signals, legal, assumed, fair, .. } = self.game.monitors;
        let (state, mut later) = (signals.next_latches(steps.last()?), signals.clone());
        for (signal, latch) in signals.latches() {
            later.define_latch(signal, Latch { first: state.get(signal), next: latch.next.clone() });
        }
        let ends = signals.alive().map(|alive| Formula::literal(alive, false).finally());
        let assumptions = keeps_assumptions.then(|| Formula::and([assumed.clone().globally(), fair.clone()]));
        let rest =
            any_run(&later, &Formula::and([legal.clone().globally()].into_iter().chain(ends).chain(assumptions)))?;
        let loop_start = steps.len() + rest.loop_start;
        Some(with_latches(&Lasso { steps: steps.iter().map(step).chain(rest.steps).collect(), loop_start }, signals))
    }

    /// Of the guarantees that an endless play fails, it blames the `pursued` one if it can.
    fn recorded(&self, played: &Played, path: Lasso, pursued: Option<ItemIndex>) -> Option<Defeat> {
        let (game, signals) = (self.game, &self.game.monitors.signals);
        let (guarantees, last) = (&game.monitors.guarantees, played.steps.len() - 1);
        let broken_by = |values: &Valuation| game.kept.iter().position(|kept| !game.has(kept, values));
        // Without the monitors' latches, an endless play may repeat sooner.
        let is_declared = |bit: &Signal| self.subject.specification.signals.get(*bit).is_some();
        let steps = path.steps.iter().map(|own| step(&own.values.iter().filter(is_declared).collect())).collect();
        let shown = Lasso { steps, loop_start: path.loop_start };
        let shown = if played.loop_start.is_some() { shown.tightened() } else { shown };
        let mut missing = None;
        let (blamed, ending) = match (played.loop_start, signals.alive()) {
            (Some(_), Some(alive)) => {
                let after_last = &path.steps[path.after(shown.steps.len() - 1)].values;
                (broken_by(&after_last.iter().filter(|&bit| bit != alive).collect())?, Ending::Starved)
            }
            (Some(_), None) => {
                let failing = (0..guarantees.len()).filter(|&at| !path.satisfies(&guarantees[at].meaning));
                (failing.max_by_key(|&at| Some(guarantees[at].item) == pursued)?, Ending::Starved)
            }
            (None, _) => match broken_by(&played.steps[last]) {
                Some(blamed) => {
                    let fitting = game.space.and(&game.legal, &game.kept_by(|_| true));
                    let fitting = game.given(&fitting, &played.steps[last], |bit| !signals.is_output(bit));
                    (blamed, if fitting.is_empty() { Ending::Cornered } else { Ending::Answered })
                }
                None => {
                    let (blamed, owed) = game.lacking(&played.steps[last])?;
                    missing = Some(guarantees[blamed].paths[owed].body.clone());
                    (blamed, Ending::Pathless)
                }
            },
        };
        let meaning = &guarantees[blamed].meaning;
        let fails_at = match meaning.kind() {
            _ if missing.is_some() => last,
            Kind::Globally(body) => {
                let truth = path.evaluate(body, |_| unreachable!("it has no quantifier"));
                truth[body].iter().position(|holds| !holds).unwrap_or(0)
            }
            _ => 0,
        };

        let demands: Vec<_> = (0..played.steps.len()).map(|at| self.demands(&played.steps, at)).collect();
        let is_new = |demand: &&Demand| {
            let before = demands[..demand.step].last().into_iter().flatten();
            !before.into_iter().any(|own| (own.item, &own.outputs) == (demand.item, &demand.outputs))
        };
        let on_the_way = demands[..if ending == Ending::Starved { shown.steps.len() } else { last }].iter().flatten();
        let trace = Trace {
            item: self.conflict[blamed],
            fails_at: (0..fails_at).fold(0, |at, _| shown.after(at)),
            settled_at: (ending != Ending::Starved).then_some(last),
            path: shown,
            missing,
            coalition: None,
            needs_other_paths: false,
            relevant: Relevant::default(),
            cause: String::new(),
        };
        Some(Defeat {
            trace,
            ending,
            offered: None,
            earlier: on_the_way.filter(|demand| !demand.is_met_at_rest).filter(is_new).cloned().collect(),
            decisive: demands[played.loop_start.unwrap_or(last)..].concat(),
            decisive_steps: last + 1 - played.loop_start.unwrap_or(last),
        })
    }

    /// On a finite trace, they are what the guarantees demand if the trace goes on.
    fn demands(&self, steps: &[Valuation], at: usize) -> Vec<Demand> {
        let (game, signals) = (self.game, &self.game.monitors.signals);
        let rest = at_rest(signals, steps[..at].last().unwrap_or(&Valuation::default()));
        let values = steps[at].union(&signals.alive().into_iter().collect());
        let demand = |(&item, kept)| {
            let before_inputs = game.given(kept, &values, |bit| signals.is_latch(bit) || Some(bit) == signals.alive());
            let left = |values: &Valuation| game.given(&before_inputs, values, |bit| signals.is_input(bit));
            let allowed = left(&values);
            let outputs = game.space.with(|bdds| written(bdds, allowed.bdd(), signals));
            let matters = |&input: &Signal| {
                let mut flipped = values.clone();
                flipped.set(input, !values.get(input));
                signals.is_input(input) && left(&flipped) != allowed
            };
            let is_fixed = |&(bit, value): &(Signal, bool)| {
                signals.variable_of(bit).is_none() && game.space.implies(&allowed, &game.space.literal(bit, value))
            };
            (outputs.is_some() || !game.has(&allowed, &values)).then(|| Demand {
                step: at,
                item,
                outputs,
                fixed: signals.outputs().flat_map(|bit| [(bit, true), (bit, false)]).filter(is_fixed).collect(),
                is_met_at_rest: game.has(&allowed, &rest),
                because_of: game.space.support(&before_inputs).into_iter().filter(matters).collect(),
            })
        };
        self.conflict.iter().zip(&game.kept).filter_map(demand).collect()
    }
}

fn step(values: &Valuation) -> Step {
    Step { state: StateId::START, values: values.clone() }
}

/// Where a path quantifier decides the conflict, no single play need fail. This is a run of a machine that keeps the
/// other guarantees and offers the paths at the start, up to a state in which it no longer does.
fn of_one_machine(subject: &Subject, conflict: &[ItemIndex], oracle: Oracle) -> Result<Option<Defeat>, InternalError> {
    for &item in conflict.iter().rev().filter(|&&item| subject.meaning(&[item]).has_quantifier()) {
        let mut specification = subject.restricted(&without(conflict, item));
        let owed = places(&subject.meaning(&[item]).nnf()).into_iter().filter(|(_, place)| place.is_every_state());
        specification.items.extend(owed.map(|(formula, _)| Item { section: Section::Guarantee, name: None, formula }));
        let Some(controller) = oracle.controller(&specification.problem(), Prefer::Small)? else { continue };
        let trace = oracle.limit(|| Trace::failing(subject, item, &Runs::new(&controller))).flatten();
        if let Some(trace) = trace.filter(|trace| trace.missing.is_none() || trace.fails_at > 0) {
            return Ok(Some(Defeat {
                trace,
                ending: Ending::OneMachine,
                offered: None,
                earlier: Vec::new(),
                decisive: Vec::new(),
                decisive_steps: 0,
            }));
        }
    }
    Ok(None)
}
