//! A circuit for each part, by the cheapest way that gives one. It reads the part's latches as inputs.

use std::rc::Rc;

use ctlstar_budget::within;
use ctlstar_logic::{Formula, MachineKind, Problem, Role, Timer};
use ctlstar_machine::{Circuit, Effort, has_sound_timers};
use rustc_hash::FxHashMap;

use super::parts::Part;
use super::timers::Abstraction;
use super::{guesses, invariants};
use crate::engines::symbolic::prompt::{self, Timing};
use crate::engines::symbolic::{self, is_lost};
use crate::options::Options;
use crate::translate::deadlines::deadlines;
use crate::translate::game::LtlGame;

/// For a part without a game: some tenths of a second, which is enough for hundreds of devices in a line.
const INVARIANTS_STEPS: u64 = 5_000_000;

/// Why a part has no circuit.
#[derive(Clone, Copy)]
pub(super) enum Failure {
    /// No machine satisfies the part's formula.
    Lost,
    Unknown,
}

#[derive(Clone)]
struct Solved {
    circuit: Rc<Circuit>,
    is_guess: bool,
}

pub(super) struct PartSolver {
    options: Options,
    /// Whether some part's circuit was made for another problem.
    pub has_guessed: bool,
    known: FxHashMap<Problem, Result<Solved, Failure>>,
}

impl PartSolver {
    pub fn new(options: &Options) -> Self {
        let options = Options { machine: true, counter_strategy: false, ..*options };
        Self { options, has_guessed: false, known: FxHashMap::default() }
    }

    /// One for each part. A part is lost only if the whole problem is.
    pub fn circuits(&mut self, parts: &[Part], may_guess: bool) -> Result<Vec<Rc<Circuit>>, Failure> {
        self.known.retain(|_, known| may_guess || !known.as_ref().is_ok_and(|own| own.is_guess));
        let mut circuits = Vec::new();
        for Part { problem, is_necessary, .. } in parts {
            if !self.known.contains_key(problem) {
                self.known.insert(problem.clone(), self.solved(problem, may_guess));
            }
            match self.known[problem].clone() {
                Err(Failure::Lost) if *is_necessary => return Err(Failure::Lost),
                Err(_) => circuits.push(Err(Failure::Unknown)),
                Ok(Solved { circuit, is_guess }) => {
                    self.has_guessed |= is_guess;
                    circuits.push(Ok(circuit));
                }
            }
        }
        circuits.into_iter().collect()
    }

    /// From the coarsest abstraction that settles the problem, or else from the game with the timers as they are.
    fn solved(&self, given: &Problem, may_guess: bool) -> Result<Solved, Failure> {
        let is_prompt = self.options.wants_prompt();
        let deadlines = if is_prompt { deadlines(given) } else { Vec::new() };
        let solved = |circuit: Circuit, is_guess| Solved { circuit: circuit.into(), is_guess };
        let at_once = guesses::all_at_once(given, &deadlines);
        let without_memory = match &at_once {
            None => self.without_game(&simplified(given)),
            Some(_) if !may_guess => None,
            Some(harder) if is_prompt => self.without_game(&simplified(harder)),
            Some(harder) => self.without_game(&simplified(harder)).or_else(|| self.by_game(harder, 0)),
        };
        if let Some(circuit) = without_memory {
            return Ok(solved(circuit, at_once.is_some()));
        }
        let has_timers = given.signals.timers().next().is_some();
        let abstractions = || Timer::EXACT_STEPS.into_iter().filter(|_| has_timers);
        for exact_steps in abstractions() {
            let circuit = if is_prompt {
                by_prompt_game(given, &deadlines, exact_steps)
            } else {
                self.by_game(given, exact_steps)
            };
            if let Some(circuit) = circuit {
                return Ok(solved(circuit, false));
            }
            let problem = simplified(given);
            if is_lost(&Abstraction::new(&problem, exact_steps, Role::Output).fair_problem())
                && has_sound_timers(&problem, exact_steps)
            {
                return Err(Failure::Lost);
            }
        }
        if let Some(easier) = may_guess.then(|| guesses::without_watchdogs(given)).flatten()
            && let Some(circuit) = by_prompt_game(&easier, &deadlines, 0)
        {
            return Ok(solved(circuit, true));
        }
        let exactly = || {
            if has_timers && is_lost(&simplified(given)) {
                return None;
            }
            let timing = Timing { deadlines, ..Timing::default() };
            let prompt = is_prompt.then(|| prompt::circuit(&LtlGame::open(given.clone()), &timing)).flatten();
            prompt.or_else(|| self.open_circuit(&simplified(given)))
        };
        let in_general =
            || abstractions().filter(|_| is_prompt).find_map(|exact_steps| self.by_game(given, exact_steps));
        in_general().or_else(exactly).map(|circuit| solved(circuit, false)).ok_or(Failure::Lost)
    }

    fn without_game(&self, problem: &Problem) -> Option<Circuit> {
        let abstraction = Abstraction::new(problem, 0, Role::Input);
        let circuit = within(INVARIANTS_STEPS, || invariants::open_circuit(&abstraction.problem))??;
        Some(abstraction.concrete(&self.polished(circuit), problem))
    }

    fn by_game(&self, problem: &Problem, exact_steps: u64) -> Option<Circuit> {
        let abstraction = Abstraction::new(&simplified(problem), exact_steps, Role::Input);
        Some(abstraction.concrete(&self.open_circuit(&abstraction.fair_problem())?, problem))
    }

    fn open_circuit(&self, problem: &Problem) -> Option<Circuit> {
        Some(self.polished(symbolic::open_circuit(problem, &self.options)?))
    }

    fn polished(&self, circuit: Circuit) -> Circuit {
        // The optimiser cannot tell the problem's latches from real inputs, which a Moore machine's outputs must not read.
        let is_optimised = self.options.polish && circuit.kind == MachineKind::Mealy;
        if is_optimised { circuit.optimised(Effort::USUAL) } else { circuit }
    }
}

fn by_prompt_game(problem: &Problem, deadlines: &[Formula], exact_steps: u64) -> Option<Circuit> {
    let abstraction = Abstraction::new(problem, exact_steps, Role::Input);
    let deadlines = deadlines.iter().map(|deadline| abstraction.abstracted(deadline)).collect();
    let timing = Timing { deadlines, timers_end: abstraction.timers_end.clone() };
    Some(abstraction.concrete(&prompt::circuit(&LtlGame::open(abstraction.problem.clone()), &timing)?, problem))
}

fn simplified(problem: &Problem) -> Problem {
    problem.with_formula(problem.formula.simplified())
}
