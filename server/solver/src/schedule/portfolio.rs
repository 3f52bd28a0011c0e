//! Which engines race, and when each starts.

use std::time::Duration;

use ctlstar_logic::{Problem, Timer};

use crate::engines::Engine;
use crate::engines::explicit::Parity;
use crate::engines::explicit::Safety;
use crate::engines::finite::{Compositional, FiniteGame, OnTheFly};
use crate::engines::sat::Sat;
use crate::engines::symbolic::Symbolic;
use crate::engines::symbolic::gr1::{Form, Gr1};
use crate::options::{EngineChoice, Options, StandIn};
use crate::outcome::Outcome;

/// How long each engine runs before the next starts on a core of its own. Most files are done within it.
const HEAD_START: Duration = Duration::from_millis(2);
/// How long an engine without a core of its own waits before it takes time from the others: the short wait if it
/// often wins, and the long one if it seldom does. `sat` cannot refute, so for LTL it pays only for a machine.
const SHORT_WAIT: Duration = Duration::from_millis(300);
const LONG_WAIT: Duration = Duration::from_secs(4);
/// Three engines may leave the race, and each may fill its share of the memory first.
const MEMORY_SHARES: u64 = 3;
/// About the most memory that an explicit game takes for each step of its budget.
const BYTES_PER_STEP: u64 = 30;

/// From this many bits on, a GR(1) game has too many states to list, since a state holds a whole step.
const FEWEST_BITS_OF_WIDE_GAME: usize = 16;
/// `gr1` decides nearly all of Spectra's published files within the first wait, and `symbolic` seldom is quicker. The
/// second is for engines that have hardly a chance.
const WAIT_BEHIND_GR1: Duration = Duration::from_secs(3);
const LAST_RESORT: Duration = Duration::from_secs(30);
/// Where its controller is not wanted, `gr1` starts second, and gets a second or two to find a loss.
const WAIT_FOR_REFUTING: Duration = Duration::from_millis(100);
const REFUTING_STEPS: u64 = 15_000_000;

/// How long another engine may go on for a better answer, beyond as long again as the race has lasted. A quiet
/// controller was asked for, and so was a counter-strategy; a smaller circuit was not.
const WAIT_FOR_QUIET: Duration = Duration::from_secs(3);
const WAIT_FOR_COUNTER_STRATEGY: Duration = Duration::from_millis(500);
const WAIT_FOR_CIRCUIT: Duration = Duration::from_millis(50);
/// A long list of states costs at least this much to check and to encode, which a circuit saves. The competition's robot
/// on a 6 × 6 grid has 1,629 states, which take 6 s and 19,000 gates, where its game's circuit has under 100.
const WAIT_PER_STATE: Duration = Duration::from_millis(3);
const MOST_AWAITED_STATES: usize = 1000;
/// The gates for a list of states grow with its length, so from here on a game's own circuit is often smaller.
const FEWEST_STATES_FOR_CIRCUIT: usize = 24;

pub(crate) struct Entry {
    pub engine: &'static dyn Engine,
    /// It starts only if the race lasts this long, or if all before it are out.
    pub delay: Duration,
    pub steps: u64,
    /// It seldom wins, so it is throttled while the others can use all cores. At an even share, two such engines
    /// doubled the time that `symbolic` took for the competition's robots.
    pub is_reserve: bool,
}

/// The problem as a GR(1) game, if it is one with too many states to list, and the choice of engines is free.
pub(crate) fn wide_form(problem: &Problem, options: &Options) -> Option<Form> {
    let is_free = options.engine == EngineChoice::Auto && !options.counter_strategy;
    let form = (is_free && problem.signals.len() >= FEWEST_BITS_OF_WIDE_GAME).then(|| Form::of(problem))??;
    // Without values or assumptions on its steps, a game may well have few positions, however many signals there are.
    (form.restricts_inputs() || !problem.signals.is_boolean()).then_some(form)
}

/// Whether all that `gr1` can find is of use.
pub(crate) fn gr1_leads(options: &Options) -> bool {
    !options.machine || matches!(options.stand_in, StandIn::AtLimit | StandIn::Soon)
}

/// Whether `gr1` also comes before the way by parts, which may take tens of seconds. It walks through a timer's values.
pub(crate) fn gr1_precedes_parts(problem: &Problem, options: &Options) -> bool {
    options.machine && options.stand_in == StandIn::Soon && !problem.signals.timers().any(Timer::is_long)
}

/// `form` is the problem's [`wide_form`].
pub(crate) fn portfolio(problem: &Problem, form: Option<&Form>, options: &Options, cores: usize) -> Vec<Entry> {
    let entry = |engine, delay, steps| Entry { engine, delay, steps, is_reserve: false };
    let reserve = |engine, delay, steps| Entry { engine, delay, steps, is_reserve: true };
    let alone = |engine| vec![entry(engine, Duration::ZERO, u64::MAX)];
    // An explicit game only grows. It leaves the race before it takes the memory that the others need.
    let within_memory = options.memory.map_or(u64::MAX, |bytes| bytes / MEMORY_SHARES / BYTES_PER_STEP);
    let finite = FiniteGame::of(problem);
    let is_explorable = finite.as_ref().is_some_and(|game| !game.is_dual) && !problem.signals.has_latches();
    if options.stand_in == StandIn::Ready {
        return alone(&Symbolic);
    }
    if form.is_some() {
        let leaders = match gr1_leads(options) {
            true => [entry(&Gr1, Duration::ZERO, u64::MAX), entry(&Symbolic, WAIT_BEHIND_GR1, u64::MAX)],
            false => [entry(&Symbolic, Duration::ZERO, u64::MAX), entry(&Gr1, WAIT_FOR_REFUTING, REFUTING_STEPS)],
        };
        let reserves = [reserve(&Parity, LAST_RESORT, within_memory), reserve(&Sat, LAST_RESORT, within_memory)];
        return leaders.into_iter().chain(reserves).collect();
    }
    let mut entries = match options.engine {
        EngineChoice::Parity if is_explorable => alone(&OnTheFly),
        EngineChoice::Auto if is_explorable => {
            vec![entry(&Compositional, Duration::ZERO, u64::MAX), entry(&OnTheFly, SHORT_WAIT, within_memory)]
        }
        EngineChoice::Auto | EngineChoice::Symbolic if finite.is_some() => alone(&Compositional),
        EngineChoice::Sat => alone(&Sat),
        EngineChoice::Safety => alone(&Safety),
        EngineChoice::Parity => alone(&Parity),
        EngineChoice::Symbolic => alone(&Symbolic),
        // The others never give up, and a coalition may leave nothing to find.
        EngineChoice::Auto if problem.formula.has_coalition() => {
            vec![entry(&Symbolic, Duration::ZERO, u64::MAX), entry(&Parity, HEAD_START, within_memory)]
        }
        // Values and registers mean many states, and only `symbolic` can be quiet.
        EngineChoice::Auto if !problem.signals.is_boolean() || options.wants_quiet() => vec![
            entry(&Symbolic, Duration::ZERO, u64::MAX),
            entry(&Parity, HEAD_START, within_memory),
            reserve(&Sat, if problem.signals.is_boolean() { SHORT_WAIT } else { LONG_WAIT }, within_memory),
            reserve(&Safety, LONG_WAIT, within_memory),
        ],
        EngineChoice::Auto if problem.is_ltl() => vec![
            entry(&Parity, Duration::ZERO, within_memory),
            entry(&Symbolic, HEAD_START, u64::MAX),
            reserve(&Sat, if options.machine { SHORT_WAIT } else { LONG_WAIT }, within_memory),
            reserve(&Safety, LONG_WAIT, within_memory),
        ],
        EngineChoice::Auto => vec![
            entry(&Parity, Duration::ZERO, within_memory),
            entry(&Sat, HEAD_START, u64::MAX),
            entry(&Symbolic, SHORT_WAIT, u64::MAX),
            reserve(&Safety, LONG_WAIT, within_memory),
        ],
    };
    entries.iter_mut().zip(0..).take(cores).for_each(|(entry, place)| entry.delay = HEAD_START * place);
    entries
}

/// The engine that could improve on the first answer, and how long it is worth waiting for.
pub(crate) fn second_opinion(answer: &Outcome, options: &Options) -> Option<(&'static dyn Engine, Duration)> {
    match answer {
        Outcome::Won(strategy) => {
            let states = strategy.as_ref()?.states()?;
            let for_circuit = WAIT_FOR_CIRCUIT + WAIT_PER_STATE * states.min(MOST_AWAITED_STATES) as u32;
            match options.wants_quiet() {
                true => Some((&Symbolic, WAIT_FOR_QUIET)),
                false => (options.polish && states >= FEWEST_STATES_FOR_CIRCUIT).then_some((&Symbolic, for_circuit)),
            }
        }
        Outcome::Lost(None) if options.counter_strategy => Some((&Parity, WAIT_FOR_COUNTER_STRATEGY)),
        Outcome::Lost(_) | Outcome::GaveUp(_) => None,
    }
}
