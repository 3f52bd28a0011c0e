//! A circuit for each part, by the cheapest way that gives one. It reads the part's latches as inputs.

use std::rc::Rc;

use ctlstar_budget::within;
use ctlstar_logic::{Formula, MachineKind, Problem, Role, Timer};
use ctlstar_machine::{Circuit, Effort, has_sound_timers};
use rustc_hash::FxHashMap;

use super::parts::Part;
use super::timers::Abstraction;
use super::{guesses, invariants, rankings};
use crate::engines::symbolic::prompt::{self, Built, Timing};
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
    is_prompt: bool,
}

pub(super) struct PartSolver {
    options: Options,
    /// Whether some part's circuit was made for another problem.
    pub has_guessed: bool,
    /// Whether the last circuits all follow the rules of a quiet controller.
    pub are_prompt: bool,
    known: FxHashMap<Problem, Result<Solved, Failure>>,
}

impl PartSolver {
    pub fn new(options: &Options) -> Self {
        let options = Options { machine: true, counter_strategy: false, ..*options };
        Self { options, has_guessed: false, are_prompt: true, known: FxHashMap::default() }
    }

    /// One for each part. A part is lost only if the whole problem is.
    pub fn circuits(&mut self, parts: &[Part], may_guess: bool) -> Result<Vec<Rc<Circuit>>, Failure> {
        self.known.retain(|_, known| may_guess || !known.as_ref().is_ok_and(|own| own.is_guess));
        self.are_prompt = true;
        let mut circuits = Vec::new();
        for Part { problem, is_necessary, .. } in parts {
            if !self.known.contains_key(problem) {
                self.known.insert(problem.clone(), self.solved(problem, may_guess));
            }
            match self.known[problem].clone() {
                Err(Failure::Lost) if *is_necessary => return Err(Failure::Lost),
                Err(_) => circuits.push(Err(Failure::Unknown)),
                Ok(Solved { circuit, is_guess, is_prompt }) => {
                    self.are_prompt &= is_prompt;
                    self.has_guessed |= is_guess;
                    circuits.push(Ok(circuit));
                }
            }
        }
        circuits.into_iter().collect()
    }

    /// From the coarsest abstraction that settles the problem, or else from the game with the timers as they are.
    fn solved(&self, given: &Problem, may_guess: bool) -> Result<Solved, Failure> {
        if let Some((ranked, stand_ins)) = may_guess.then(|| rankings::by_places(given)).flatten()
            && let Ok(Solved { circuit, is_prompt, .. }) = self.solved(&ranked, may_guess)
        {
            return Ok(Solved { circuit: stand_ins.concrete(&circuit, given).into(), is_guess: true, is_prompt });
        }
        let wants_prompt = self.options.wants_prompt();
        let deadlines = if wants_prompt { deadlines(given) } else { Vec::new() };
        let solved = |Built { circuit, is_prompt }, is_guess| Solved { circuit: circuit.into(), is_guess, is_prompt };
        let late = |circuit| Built { circuit, is_prompt: false };

        let at_once = guesses::all_at_once(given, &deadlines);
        let without_memory = match &at_once {
            None => self.without_game(&simplified(given)),
            Some(_) if !may_guess => None,
            Some(harder) if wants_prompt => self.without_game(&simplified(harder)),
            Some(harder) => self.without_game(&simplified(harder)).or_else(|| self.by_game(harder, 0)),
        };
        if let Some(circuit) = without_memory {
            return Ok(solved(Built { circuit, is_prompt: true }, at_once.is_some()));
        }

        // A controller that must reckon with a deadline in the very next step would act before anything is owed.
        let has_timers = given.signals.timers().next().is_some();
        let abstractions =
            || Timer::EXACT_STEPS.into_iter().filter(|&steps| has_timers && (steps > 0 || deadlines.is_empty()));
        let problem = simplified(given);
        for exact_steps in abstractions() {
            let built = match wants_prompt {
                true => by_prompt_game(given, &deadlines, exact_steps),
                false => self.by_game(given, exact_steps).map(late),
            };
            if let Some(built) = built {
                return Ok(solved(built, false));
            }
            if is_lost(&Abstraction::new(&problem, exact_steps, Role::Output).fair_problem())
                && has_sound_timers(&problem, exact_steps)
            {
                return Err(Failure::Lost);
            }
        }
        let easier = may_guess.then(|| guesses::without_watchdogs(given)).flatten();
        if let Some(built) = easier.and_then(|easier| by_prompt_game(&easier, &deadlines, 0)) {
            return Ok(solved(built, true));
        }

        let in_general =
            abstractions().filter(|_| wants_prompt).find_map(|exact_steps| self.by_game(given, exact_steps));
        let exactly = || {
            (!has_timers || !is_lost(&problem)).then_some(())?;
            let timing = Timing { deadlines: deadlines.clone(), ..Timing::default() };
            let prompt = wants_prompt.then(|| prompt::circuit(&LtlGame::open(given.clone()), &timing, &|| {}));
            prompt.flatten().or_else(|| self.open_circuit(&problem).map(late))
        };
        in_general.map(late).or_else(exactly).map(|built| solved(built, false)).ok_or(Failure::Lost)
    }

    fn without_game(&self, problem: &Problem) -> Option<Circuit> {
        let abstraction = Abstraction::new(problem, 0, Role::Input);
        let circuit = within(INVARIANTS_STEPS, || invariants::open_circuit(&abstraction.problem))??;
        Some(abstraction.stand_ins.concrete(&self.polished(circuit), problem))
    }

    fn by_game(&self, problem: &Problem, exact_steps: u64) -> Option<Circuit> {
        let abstraction = Abstraction::new(&simplified(problem), exact_steps, Role::Input);
        Some(abstraction.stand_ins.concrete(&self.open_circuit(&abstraction.fair_problem())?, problem))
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

fn by_prompt_game(problem: &Problem, deadlines: &[Formula], exact_steps: u64) -> Option<Built> {
    let abstraction = Abstraction::new(problem, exact_steps, Role::Input);
    let deadlines = deadlines.iter().map(|deadline| abstraction.stand_ins.abstracted(deadline)).collect();
    let timing = Timing { deadlines, timers_end: abstraction.timers_end.clone() };
    let built = prompt::circuit(&LtlGame::open(abstraction.problem.clone()), &timing, &|| {})?;
    Some(Built { circuit: abstraction.stand_ins.concrete(&built.circuit, problem), ..built })
}

fn simplified(problem: &Problem) -> Problem {
    problem.with_formula(problem.formula.simplified())
}
