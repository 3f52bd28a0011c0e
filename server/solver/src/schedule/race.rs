//! Runs engines side by side. The first proof wins, and stops the others.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use ctlstar_budget::{Budget, Cancel, Interrupted, Throttle};
use ctlstar_logic::Problem;

use super::portfolio::{Entry, portfolio, second_opinion};
use crate::engines::symbolic::gr1::Form;
use crate::engines::{self, Engine, Task};
use crate::options::{EngineChoice, Options};
use crate::outcome::{InternalError, Outcome, Progress, Strategy};

/// Decision diagrams recurse once for each variable.
pub(crate) const STACK_BYTES: usize = 64 << 20;
/// How often the waiting thread looks at its own budget.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

enum Message {
    Progress(Progress),
    /// An engine has used up its steps.
    Retired(&'static str),
    Finished(&'static dyn Engine, Result<Outcome, InternalError>),
}

struct StopOnDrop(Cancel);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// A win has the strategy of each engine that is worth a look, if the options ask for one.
pub(crate) fn run(
    problem: &Problem,
    given: Option<&Problem>,
    form: Option<Arc<Form>>,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Result<Outcome<Vec<Strategy>>, InternalError> {
    // WebAssembly has no threads, whatever the options say.
    if options.sequential || cfg!(target_family = "wasm") {
        return Ok(super::sequence::run(problem, given, form, options, progress));
    }
    race(portfolio(problem, form.as_deref(), options, cores()), problem, given, form, options, progress)
}

fn cores() -> usize {
    static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

fn race(
    entries: Vec<Entry>,
    problem: &Problem,
    given: Option<&Problem>,
    form: Option<Arc<Form>>,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Result<Outcome<Vec<Strategy>>, InternalError> {
    let (sender, receiver) = channel();
    let task = Task { given: given.cloned(), form, ..Task::silent(problem, options) };
    let mut race =
        Race { task, sender, receiver, waiting: entries.into(), running: Vec::new(), started: ctlstar_budget::now() };
    // Under a coalition, each engine can refute what another cannot.
    let (mut reasons, has_coalition) = (Vec::new(), problem.formula.has_coalition());
    let (winner, answer) = loop {
        if race.running.is_empty() && race.waiting.is_empty() {
            reasons.dedup();
            return Ok(Outcome::GaveUp(reasons.join("; ")));
        }
        match race.advance(progress)? {
            Some((engine, Outcome::GaveUp(reason))) if !engine.is_complete() || has_coalition => reasons.push(reason),
            Some(finished) => break finished,
            None => {}
        }
    };
    let Some((engine, wait)) = second_opinion(&answer, options) else {
        return Ok(cross_check(winner.name(), answer, &race.receiver)?.map(Vec::from_iter));
    };
    if matches!(answer, Outcome::Won(_)) && problem.is_ltl() {
        progress(Progress::Realizable);
    }
    let second = race.wait_for(engine, wait, progress)?;
    second.iter().try_for_each(|second| agree((winner.name(), &answer), (engine.name(), second)))?;
    Ok(match (cross_check(winner.name(), answer, &race.receiver)?, second) {
        (_, Some(Outcome::Won(quiet))) if options.wants_quiet() => Outcome::Won(Vec::from_iter(quiet)),
        (Outcome::Won(first), Some(Outcome::Won(second))) => Outcome::Won(first.into_iter().chain(second).collect()),
        (_, Some(Outcome::Lost(counter_strategy))) => Outcome::Lost(counter_strategy),
        (first, _) => {
            if options.wants_quiet() && matches!(first, Outcome::Won(_)) && options.engine == EngineChoice::Auto {
                progress(Progress::NotQuiet);
            }
            first.map(Vec::from_iter)
        }
    })
}

struct Runner {
    name: &'static str,
    is_reserve: bool,
    throttle: Throttle,
    _stop: StopOnDrop,
}

struct Race {
    task: Task<'static>,
    sender: Sender<Message>,
    receiver: Receiver<Message>,
    waiting: VecDeque<Entry>,
    running: Vec<Runner>,
    started: Instant,
}

impl Race {
    fn elapsed(&self) -> Duration {
        ctlstar_budget::now() - self.started
    }

    /// Starts the engines that are due, and waits a moment for one to finish.
    fn advance(
        &mut self,
        progress: &dyn Fn(Progress),
    ) -> Result<Option<(&'static dyn Engine, Outcome)>, InternalError> {
        ctlstar_budget::check();
        let elapsed = self.elapsed();
        while let Some(entry) = self.waiting.pop_front_if(|entry| self.running.is_empty() || entry.delay <= elapsed) {
            let (stop, throttle) = (StopOnDrop(Cancel::default()), Throttle::default());
            let steps = entry.steps.min(self.task.options.engine_steps.unwrap_or(u64::MAX));
            let budget = Budget::inherited().with_cancel(&stop.0).with_throttle(&throttle).with_steps(steps);
            start(entry.engine, self.task.clone(), budget, self.sender.clone())?;
            self.running.push(Runner {
                name: entry.engine.name(),
                is_reserve: entry.is_reserve,
                throttle,
                _stop: stop,
            });
        }
        throttle_reserves(&self.running, cores());
        let next_start = self.waiting.front().map(|entry| entry.delay.saturating_sub(self.elapsed()));
        match self.receiver.recv_timeout(next_start.unwrap_or(POLL_INTERVAL).min(POLL_INTERVAL)) {
            Ok(Message::Progress(news)) => progress(news),
            Ok(Message::Finished(engine, answer)) => {
                self.running.retain(|runner| runner.name != engine.name());
                return Ok(Some((engine, answer?)));
            }
            Ok(Message::Retired(retired)) => self.running.retain(|runner| runner.name != retired),
            Err(_) => {}
        }
        Ok(None)
    }

    /// Lets one engine go on alone for a while, if it is in the race.
    fn wait_for(
        &mut self,
        engine: &dyn Engine,
        wait: Duration,
        progress: &dyn Fn(Progress),
    ) -> Result<Option<Outcome>, InternalError> {
        self.running.retain(|runner| runner.name == engine.name());
        self.waiting.retain(|entry| entry.engine.name() == engine.name());
        let (end, mut second) = (2 * self.elapsed() + wait, None);
        while second.is_none() && self.running.len() + self.waiting.len() > 0 && self.elapsed() < end {
            second = self.advance(progress)?.filter(|(finished, _)| finished.name() == engine.name());
        }
        Ok(second.map(|(_, second)| second))
    }
}

/// The cores that the other engines leave go to the reserves, in their order.
fn throttle_reserves(running: &[Runner], cores: usize) {
    let (reserves, others): (Vec<_>, Vec<_>) = running.iter().partition(|runner| runner.is_reserve);
    reserves.iter().zip(others.len()..).for_each(|(runner, place)| runner.throttle.set(place >= cores));
}

/// Nobody waits for the thread, since a loser may take long to free its memory.
fn start(
    engine: &'static dyn Engine,
    task: Task,
    budget: Budget,
    sender: Sender<Message>,
) -> Result<(), InternalError> {
    let crash = move |message| InternalError::Crash { engine: engine.name().into(), message };
    let span = tracing::info_span!("engine", name = engine.name());
    let Task { problem, given, form, options, .. } = task;
    let work = move || {
        let task = Task { problem, given, form, options, progress: &|news| _ = sender.send(Message::Progress(news)) };
        let answer =
            match catch_unwind(AssertUnwindSafe(|| budget.run(|| span.in_scope(|| engines::run(engine, &task))))) {
                Ok(Ok(answer)) => Ok(answer),
                Ok(Err(Interrupted::Steps)) => return drop(sender.send(Message::Retired(engine.name()))),
                Ok(Err(_)) => return,
                Err(panic) => {
                    let text = panic.downcast_ref::<String>().map(String::as_str);
                    Err(crash(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic").into()))
                }
            };
        _ = sender.send(Message::Finished(engine, answer));
    };
    let thread = std::thread::Builder::new().name(engine.name().into()).stack_size(STACK_BYTES).spawn(work);
    thread.map(drop).map_err(|_| InternalError::NoThread)
}

/// Holds the winner's answer against those that came in right behind it.
fn cross_check(winner: &str, answer: Outcome, receiver: &Receiver<Message>) -> Result<Outcome, InternalError> {
    for message in receiver.try_iter() {
        let Message::Finished(rival, other) = message else { continue };
        agree((winner, &answer), (rival.name(), &other?))?;
    }
    Ok(answer)
}

fn agree(one: (&str, &Outcome), other: (&str, &Outcome)) -> Result<(), InternalError> {
    let (realizable, unrealizable) = match (one.1, other.1) {
        (Outcome::Won(_), Outcome::Lost(_)) => (one.0, other.0),
        (Outcome::Lost(_), Outcome::Won(_)) => (other.0, one.0),
        _ => return Ok(()),
    };
    Err(InternalError::Disagreement { realizable: realizable.into(), unrealizable: unrealizable.into() })
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use ctlstar_logic::{Formula, MachineKind, Signals};

    use super::*;

    struct Fake(&'static str, fn() -> Outcome);

    impl Engine for Fake {
        fn name(&self) -> &'static str {
            self.0
        }

        fn solve(&self, _: &Task) -> Outcome {
            self.1()
        }
    }

    fn spin() -> Outcome {
        loop {
            ctlstar_budget::tick();
        }
    }

    static WINS: Fake = Fake("wins", || Outcome::Won(None));
    static LOSES: Fake = Fake("loses", || Outcome::Lost(None));

    fn entry(engine: &'static Fake, delay_seconds: u64, steps: u64) -> Entry {
        Entry { engine, delay: Duration::from_secs(delay_seconds), steps, is_reserve: false }
    }

    fn hold(entries: Vec<Entry>) -> Result<Outcome<Vec<Strategy>>, InternalError> {
        let problem =
            Problem { signals: Signals::default(), kind: MachineKind::Moore, formula: Formula::constant(true) };
        let limit = Budget::unlimited().with_timeout(Duration::from_secs(60));
        limit.run(|| race(entries, &problem, None, None, &Options::default(), &|_| {})).expect("the race ends")
    }

    #[test]
    fn the_winner_stops_the_loser() {
        static STOPPED: AtomicBool = AtomicBool::new(false);
        struct Witness;
        impl Drop for Witness {
            fn drop(&mut self) {
                STOPPED.store(true, Ordering::SeqCst);
            }
        }
        static SPINS: Fake = Fake("spins", || {
            let _witness = Witness;
            spin()
        });
        assert!(matches!(hold(vec![entry(&SPINS, 0, u64::MAX), entry(&WINS, 0, u64::MAX)]), Ok(Outcome::Won(_))));
        let mut looks = std::iter::repeat_with(|| std::thread::sleep(Duration::from_millis(10))).take(3000);
        assert!(looks.any(|()| STOPPED.load(Ordering::SeqCst)));
    }

    #[test]
    fn a_waiting_engine_starts_when_the_others_are_out() {
        static SPINS: Fake = Fake("spins", spin);
        static QUITS: Fake = Fake("quits", || Outcome::GaveUp("too large".into()));
        let entries = vec![entry(&SPINS, 0, 1000), entry(&QUITS, 0, u64::MAX), entry(&LOSES, 3600, u64::MAX)];
        assert!(matches!(hold(entries), Ok(Outcome::Lost(_))));
    }

    #[test]
    fn a_reserve_is_throttled_only_without_a_core_of_its_own() {
        let runner = |is_reserve| Runner {
            name: "any",
            is_reserve,
            throttle: Throttle::default(),
            _stop: StopOnDrop(Cancel::default()),
        };
        let running = [false, true, false, true].map(runner);
        let throttled = |cores| {
            throttle_reserves(&running, cores);
            running.each_ref().map(|runner| runner.throttle.is_on())
        };
        assert_eq!(throttled(1), [false, true, false, true]);
        assert_eq!(throttled(3), [false, false, false, true]);
        assert_eq!(throttled(4), [false; 4]);
    }

    #[test]
    fn a_panic_is_an_internal_error() {
        static PANICS: Fake = Fake("panics", || panic!("a bug"));
        let expected = InternalError::Crash { engine: "panics".into(), message: "a bug".into() };
        assert_eq!(hold(vec![entry(&PANICS, 0, u64::MAX)]).err(), Some(expected));
    }

    #[test]
    fn engines_that_disagree_give_no_verdict() {
        let (sender, receiver) = channel();
        assert!(sender.send(Message::Finished(&WINS, Ok(Outcome::Won(None)))).is_ok());
        let expected = InternalError::Disagreement { realizable: "wins".into(), unrealizable: "loses".into() };
        assert_eq!(cross_check("loses", Outcome::Lost(None), &receiver).err(), Some(expected));
    }
}
