//! From a problem to a checked controller.

use std::cell::Cell;
use std::time::Duration;

use ctlstar_budget::within;
use ctlstar_logic::Problem;
use ctlstar_machine::{Checked, Controller, SHORT_LIST};
use ctlstar_solver::{
    InternalError, Options, Outcome, Prefer, Progress, StandIn, Strategy, Win, WonPart, solve, with_fewest_states,
};

use crate::prune::pruned;
use crate::shrink::shrunk_further;
use crate::smallest::{READABLE_LIST, fit_for_check, smallest};

/// For the preferred controller where another can stand in, and as many again for its check: a second or two each.
const PREFERRED_STEPS: u64 = 20_000_000;
/// The preferred controller mostly takes over ten times the steps of the stand-in's game, so it is not tried past these.
const MOST_GAME_STEPS_FOR_PREFERRED: u64 = PREFERRED_STEPS / 10;

/// What a polished controller should have few of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Measure {
    #[default]
    Gates,
    /// As few as a short search finds.
    States,
    /// With a proof that no machine has fewer.
    FewestStates,
}

/// The bare verdict. Only for LTL does a won game count without the model checker's word.
pub fn decide(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Result<Outcome<()>, InternalError> {
    let options = Options { machine: false, polish: false, prefer: Prefer::Small, ..*options };
    Ok(match problem.is_ltl() {
        true => solve(problem, &options, progress)?.map(drop),
        false => build(problem, &options, Measure::Gates, progress)?.map(drop),
    })
}

/// A controller that the model checker has accepted against the problem as it is given, before any shortcut.
pub fn build(
    problem: &Problem,
    options: &Options,
    measure: Measure,
    progress: &dyn Fn(Progress),
) -> Result<Outcome<Checked<Controller>>, InternalError> {
    let prefer = if measure == Measure::Gates { options.prefer } else { Prefer::Small };
    let stand_in = if measure == Measure::Gates { options.stand_in } else { StandIn::Never };
    let options = Options { machine: true, prefer, stand_in, ..*options };
    let builder = Builder { problem, options, measure, progress };
    solve(problem, &options, progress)?.and_then(|win| {
        let controller = builder.with_far_fewer_states(builder.controller(win)?)?;
        if measure != Measure::FewestStates {
            return Ok(Outcome::Won(controller));
        }
        let reason = "the search for the fewest states cannot follow a coalition, or a path quantifier over registers, the past or `PATHS: Assumed`";
        let fewest = with_fewest_states(problem, controller, &options, progress)?;
        Ok(fewest.map_or_else(|| Outcome::GaveUp(reason.into()), Outcome::Won))
    })
}

/// A circuit with no more gates that behaves the same.
pub fn with_further_effort(
    controller: &Checked<Controller>,
    problem: &Problem,
    effort: Duration,
) -> Result<Checked<Controller>, InternalError> {
    let _span = tracing::info_span!("further effort").entered();
    Ok(Checked::new(controller.circuit().optimised_for(effort).into(), problem)?)
}

struct Builder<'a> {
    problem: &'a Problem,
    options: Options,
    measure: Measure,
    progress: &'a dyn Fn(Progress),
}

impl Builder<'_> {
    /// Whether the controller may trade its behaviour for size. With values or registers it has too many states for that.
    fn may_change(&self) -> bool {
        self.options.polish && self.options.prefer == Prefer::Small && self.problem.signals.is_boolean()
    }

    fn controller(&self, win: Win) -> Result<Checked<Controller>, InternalError> {
        if let [WonPart { strategies, .. }] = &win.parts[..]
            && let [Strategy::StandIn { controller, game_steps }] = &strategies[..]
        {
            if !self.options.polish {
                return Ok(controller.clone());
            }
            (self.progress)(Progress::StandIn(controller.clone(), self.options.prefer));
            let is_hopeless = self.options.stand_in == StandIn::Soon && *game_steps > MOST_GAME_STEPS_FOR_PREFERRED;
            return if is_hopeless { Ok(controller.clone()) } else { self.preferred_to(controller) };
        }
        if let Some(controller) = self.checked_by_engine(&win) {
            return Ok(controller);
        }
        if self.problem.is_ltl() {
            (self.progress)(Progress::Realizable);
        }
        (self.progress)(Progress::Phase("making the controller smaller"));
        self.checked(if self.options.polish { self.polished(win) } else { fit_for_check(win.into_controller()) })
    }

    /// The controller, if it has been checked already and is to stay as it is.
    fn checked_by_engine(&self, win: &Win) -> Option<Checked<Controller>> {
        let [WonPart { strategies, .. }] = &win.parts[..] else { return None };
        let [Strategy::Checked(controller)] = &strategies[..] else { return None };
        (!self.may_change()).then(|| controller.clone())
    }

    /// The preferred controller, or else the stand-in if that one takes too many steps.
    fn preferred_to(&self, stand_in: &Checked<Controller>) -> Result<Checked<Controller>, InternalError> {
        let _span = tracing::info_span!("preferred controller").entered();
        let steps = if self.options.stand_in == StandIn::Soon { PREFERRED_STEPS } else { u64::MAX };
        let engine_steps = Some(self.options.engine_steps.map_or(steps, |given| given.min(steps)));
        let options = Options { stand_in: StandIn::Ready, engine_steps, ..self.options };
        // A remark on that controller must wait until it stands.
        let is_prompt = Cell::new(true);
        let progress = |news| match news {
            Progress::NotPrompt => is_prompt.set(false),
            news => (self.progress)(news),
        };
        let win = match solve(self.problem, &options, &progress)? {
            Outcome::Won(win) => win,
            Outcome::Lost(_) => {
                return Err(InternalError::Disagreement { realizable: "gr1".into(), unrealizable: "symbolic".into() });
            }
            Outcome::GaveUp(_) => return Ok(stand_in.clone()),
        };
        let preferred = self.checked_by_engine(&win).map(Ok).or_else(|| {
            let polished = self.polished(win);
            within(steps, || self.checked(polished))
        });
        let Some(preferred) = preferred.transpose()? else {
            return Ok(stand_in.clone());
        };
        (self.progress)(Progress::BestSoFar(preferred.clone()));
        if !is_prompt.get() {
            (self.progress)(Progress::NotPrompt);
        }
        Ok(preferred)
    }

    fn polished(&self, Win { parts, assembly }: Win) -> Controller {
        let is_split = parts.len() > 1;
        let part = |part: WonPart| {
            let candidates = part.strategies.into_iter().map(Strategy::into_controller).collect();
            let controller = smallest(candidates, &part.problem, self.options.prefer, self.measure);
            (if is_split { controller.circuit().into_owned().into() } else { controller }, part.outputs)
        };
        let whole = assembly.join(parts.into_iter().map(part).collect());
        // The parts may have gates and states to share.
        if is_split { smallest(vec![whole], self.problem, self.options.prefer, self.measure) } else { whole }
    }

    fn checked(&self, controller: Controller) -> Result<Checked<Controller>, InternalError> {
        let controller = match controller {
            Controller::Circuit(circuit) if self.may_change() && self.measure == Measure::Gates => {
                pruned(&circuit, self.problem).unwrap_or(circuit).into()
            }
            controller => controller,
        };
        (self.progress)(Progress::Phase("model checking the controller"));
        Ok(Checked::new(controller, self.problem)?)
    }

    /// Under a quantifier no input can be fixed, so a game's controller heeds them all, where a far smaller one ignores
    /// most. On the competition's LTL files, this search cost seconds and shrank one machine in fifteen.
    fn with_far_fewer_states(&self, known: Checked<Controller>) -> Result<Checked<Controller>, InternalError> {
        if !self.may_change() || self.problem.is_ltl() {
            return Ok(known);
        }
        let states = known.short_list().map_or(SHORT_LIST, |list| list.states.len());
        if states <= READABLE_LIST {
            return Ok(known);
        }
        (self.progress)(Progress::BestSoFar(known.clone()));
        (self.progress)(Progress::Phase("looking for fewer states"));
        let Some(machine) = shrunk_further(states, self.problem) else { return Ok(known) };
        let candidates = vec![machine.into(), known.into_inner()];
        self.checked(smallest(candidates, self.problem, Prefer::Small, self.measure))
    }
}
