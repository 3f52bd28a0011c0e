//! Plants with long timers or many devices, solved part by part and with each timer abstracted.
//!
//! `parts` cuts the problem, without its `E` and coalitions, into parts that share no output. Equal parts are solved
//! once. `timers` lets the environment say when each stretch of a timer ends, so that no fixpoint walks through its
//! values. A part with only `invariants` may need no game at all. `wiring` puts the parts' circuits and the real counters together.
//!
//! The result is only a candidate, and counts once the model checker has accepted it. `docs/solver.md` has the argument
//! for the one kind of loss that is a proof.

mod invariants;
mod parts;
mod timers;
mod wiring;

use std::rc::Rc;

use ctlstar_budget::within;
use ctlstar_logic::{MachineKind, Problem, Role, Timer};
use ctlstar_machine::{Checked, Circuit, Effort, has_sound_timers};
use rustc_hash::FxHashMap;

use self::parts::{Part, parts};
use self::timers::Abstraction;
use crate::engines::symbolic::{self, is_lost};
use crate::options::{EngineChoice, Options, Prefer};
use crate::outcome::{Outcome, Progress, Strategy};
use crate::schedule::race::STACK_BYTES;
use crate::schedule::symbolic::candidates;

/// With fewer parts and no long timer, one game for the whole is as quick.
const FEWEST_PARTS: usize = 6;
/// For all attempts together: some tens of seconds. Then the engines get the problem as it is.
const STEPS: u64 = 600_000_000;

/// For a first try at a bare verdict with the timers as they are: a tenth of a second, or a few hundred of their steps.
const EXACT_FIRST_STEPS: u64 = 3_000_000;
/// For a part without a game: some tenths of a second, which is enough for hundreds of devices in a line.
const INVARIANTS_STEPS: u64 = 5_000_000;

/// Why a part has no circuit.
#[derive(Clone, Copy)]
enum Failure {
    /// No machine satisfies the part's formula.
    Lost,
    Unknown,
}

/// The outcome for a problem that has long timers or many parts, if this way finds it.
pub(crate) fn solve(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Option<Outcome> {
    let is_free = options.engine == EngineChoice::Auto && options.via_ltl.is_none() && options.shortcuts.decompose;
    let suits = !problem.signals.is_finite() && (!problem.signals.is_boolean() || options.wants_quiet());
    let (parts, summaries) = (is_free && suits).then(|| parts(problem))?;
    if parts.len() < FEWEST_PARTS && !problem.signals.timers().any(Timer::is_long) {
        return None;
    }
    let _span = tracing::info_span!("modular", parts = parts.len()).entered();
    let plural = if parts.len() == 1 { "" } else { "s" };
    let reached = |what| progress(Progress::Reached { engine: "modular".into(), what });
    let attempts = || {
        let is_bare_verdict = !options.machine && problem.is_ltl() && parts.len() < FEWEST_PARTS;
        if let Some(is_lost) = is_bare_verdict.then(|| within(EXACT_FIRST_STEPS, || is_lost(problem))).flatten() {
            return Some(if is_lost { Outcome::Lost(None) } else { Outcome::Won(None) });
        }
        for &prefer in candidates(problem, options) {
            let mut solver = PartSolver::new(options, prefer);
            for may_be_prompt in [true, false] {
                reached(format!("solving {} part{plural}", parts.len()));
                let circuits = match solver.circuits(&parts, may_be_prompt) {
                    Ok(circuits) => circuits,
                    Err(Failure::Lost) => return Some(Outcome::Lost(None)),
                    Err(Failure::Unknown) => return None,
                };
                reached("model checking a candidate".into());
                let candidate = wiring::joined(problem, parts.iter().zip(circuits.iter().map(Rc::as_ref)), &summaries);
                if let Some(checked) = Checked::by_parts(candidate, problem) {
                    return Some(Outcome::Won(Some(Strategy::Checked(checked))));
                }
                if !solver.was_prompt {
                    break;
                }
            }
        }
        None
    };
    let steps = options.engine_steps.map_or(STEPS, |steps| steps.min(STEPS));
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, || within(steps, attempts))?
}

struct PartSolver {
    options: Options,
    /// Whether some part has been won by meeting each eventuality at once.
    was_prompt: bool,
    known: FxHashMap<Problem, Result<Rc<Circuit>, Failure>>,
}

impl PartSolver {
    fn new(options: &Options, prefer: Prefer) -> Self {
        let options = Options { machine: true, counter_strategy: false, prefer, ..*options };
        Self { options, was_prompt: false, known: FxHashMap::default() }
    }

    /// One for each part. A part is lost only if the whole problem is.
    fn circuits(&mut self, parts: &[Part], may_be_prompt: bool) -> Result<Vec<Rc<Circuit>>, Failure> {
        let mut circuits = Vec::new();
        for part in parts {
            let prompt = part.prompt.as_ref().filter(|_| may_be_prompt);
            let prompt =
                prompt.and_then(|problem| self.remembered(problem, |solver| solver.abstractly(problem, 0)).ok());
            self.was_prompt |= prompt.is_some();
            let circuit = prompt.map_or_else(|| self.remembered(&part.problem, |own| own.circuit(&part.problem)), Ok);
            circuits.push(circuit.map_err(|failure| if part.is_necessary { failure } else { Failure::Unknown }));
        }
        let is_lost = circuits.iter().any(|circuit| matches!(circuit, Err(Failure::Lost)));
        if is_lost { Err(Failure::Lost) } else { circuits.into_iter().collect() }
    }

    fn remembered(
        &mut self,
        problem: &Problem,
        solve: impl FnOnce(&Self) -> Result<Circuit, Failure>,
    ) -> Result<Rc<Circuit>, Failure> {
        if !self.known.contains_key(problem) {
            self.known.insert(problem.clone(), solve(self).map(Rc::new));
        }
        self.known[problem].clone()
    }

    /// From the coarsest abstraction that settles the problem, or else from the game with the timers as they are.
    fn circuit(&self, problem: &Problem) -> Result<Circuit, Failure> {
        let has_timers = problem.signals.timers().next().is_some();
        for exact_steps in Timer::EXACT_STEPS.into_iter().filter(|_| has_timers) {
            if let Ok(circuit) = self.abstractly(problem, exact_steps) {
                return Ok(circuit);
            }
            if is_lost(&Abstraction::new(problem, exact_steps, Role::Output).problem)
                && has_sound_timers(problem, exact_steps)
            {
                return Err(Failure::Lost);
            }
        }
        self.open_circuit(problem).ok_or(Failure::Lost)
    }

    fn abstractly(&self, problem: &Problem, exact_steps: u64) -> Result<Circuit, Failure> {
        let abstraction = Abstraction::new(problem, exact_steps, Role::Input);
        let circuit = self.open_circuit(&abstraction.problem).ok_or(Failure::Unknown)?;
        Ok(abstraction.concrete(&circuit, problem))
    }

    /// A circuit that reads the problem's latches as inputs. Nothing if the system loses.
    fn open_circuit(&self, problem: &Problem) -> Option<Circuit> {
        let without_game = within(INVARIANTS_STEPS, || invariants::open_circuit(problem)).flatten();
        let circuit = without_game.or_else(|| symbolic::open_circuit(problem, &self.options))?;
        // The optimiser cannot tell those latches from real inputs, which a Moore machine's outputs must not read.
        let is_optimised = self.options.polish && problem.kind == MachineKind::Mealy;
        Some(if is_optimised { circuit.optimised(Effort::USUAL) } else { circuit })
    }
}
