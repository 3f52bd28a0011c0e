//! Runs engines side by side. The first proof wins, and stops the others.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use ctlstar_budget::{Budget, Cancel};
use ctlstar_logic::Problem;

use crate::engine::{Answer, Engine, Task};
use crate::options::{EngineChoice, Options};
use crate::outcome::{InternalError, Progress};
use crate::parity::Parity;
use crate::safety::Safety;
use crate::sat::Sat;
use crate::symbolic::Symbolic;

/// Decision diagrams recurse once for each variable.
const STACK_BYTES: usize = 64 << 20;
/// How often the waiting thread looks at its own budget.
const PATIENCE: Duration = Duration::from_millis(10);
/// How long each engine runs before the next starts. Most files are done within it.
const HEAD_START: Duration = Duration::from_millis(2);
/// How long an engine waits before it takes time from the first two.
const WAIT_FOR_A_CORE: Duration = Duration::from_millis(500);

struct Entrant {
    engine: &'static dyn Engine,
    /// It starts only if the race lasts this long, or if all before it have given up.
    delay: Duration,
}

enum Message {
    Progress(Progress),
    Finished(&'static str, Result<Answer, InternalError>),
}

struct StopOnDrop(Cancel);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

fn line_up(problem: &Problem, options: &Options, cores: usize) -> Vec<Entrant> {
    // The needed ones run even if they must share a core. The spare ones run only on a core of their own.
    let (needed, spare): (&[&dyn Engine], &[&dyn Engine]) = match options.engine {
        EngineChoice::Sat => (&[&Sat], &[]),
        EngineChoice::Safety => (&[&Safety], &[]),
        EngineChoice::Parity => (&[&Parity], &[]),
        EngineChoice::Symbolic => (&[&Symbolic], &[]),
        EngineChoice::Auto if !problem.is_ltl() => (&[&Parity, &Sat, &Symbolic], &[&Safety]),
        EngineChoice::Auto if options.machine => (&[&Parity, &Symbolic, &Sat], &[&Safety]),
        EngineChoice::Auto => (&[&Parity, &Symbolic], &[&Safety, &Sat]),
    };
    let engines = needed.iter().chain(spare).take(cores.max(needed.len())).enumerate();
    let delay = |place: usize| if place < cores.max(2) { HEAD_START * place as u32 } else { WAIT_FOR_A_CORE };
    engines.map(|(place, &engine)| Entrant { engine, delay: delay(place) }).collect()
}

pub(crate) fn run(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Result<Answer, InternalError> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    race(line_up(problem, options, cores), problem, options, progress)
}

fn race(
    entrants: Vec<Entrant>,
    problem: &Problem,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Result<Answer, InternalError> {
    let (sender, receiver) = channel();
    let reports = sender.clone();
    let task = Task {
        problem: problem.clone(),
        options: *options,
        progress: Arc::new(move |news| _ = reports.send(Message::Progress(news))),
    };
    let stop = StopOnDrop(Cancel::default());
    let started = Instant::now();
    let mut waiting = entrants.into_iter().peekable();
    let (mut running, mut reasons) = (0, Vec::new());
    loop {
        while let Some(entrant) = waiting.next_if(|entrant| running == 0 || entrant.delay <= started.elapsed()) {
            start(entrant.engine, task.clone(), Budget::inherited().with_cancel(&stop.0), sender.clone())?;
            running += 1;
        }
        if running == 0 {
            return Ok(Answer::GaveUp(reasons.join("; ")));
        }
        let next_start = waiting.peek().map_or(PATIENCE, |entrant| entrant.delay.saturating_sub(started.elapsed()));
        match receiver.recv_timeout(next_start.min(PATIENCE)) {
            Ok(Message::Progress(news)) => progress(news),
            Ok(Message::Finished(name, answer)) => match answer? {
                Answer::GaveUp(reason) => {
                    running -= 1;
                    reasons.push(reason);
                }
                answer => return cross_check(name, answer, &receiver),
            },
            Err(_) => {}
        }
        ctlstar_budget::check();
    }
}

/// Nobody waits for the thread, since a loser may take long to free its memory.
fn start(
    engine: &'static dyn Engine,
    task: Task,
    budget: Budget,
    sender: Sender<Message>,
) -> Result<(), InternalError> {
    let crash = move |message| InternalError::Crash { engine: engine.name().into(), message };
    let work = move || {
        let answer = match catch_unwind(AssertUnwindSafe(|| budget.run(|| engine.solve(&task)))) {
            Ok(Ok(answer)) => Ok(answer),
            Ok(Err(_interrupted)) => return,
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                Err(crash(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic").into()))
            }
        };
        _ = sender.send(Message::Finished(engine.name(), answer));
    };
    let thread = std::thread::Builder::new().name(engine.name().into()).stack_size(STACK_BYTES).spawn(work);
    thread.map(drop).map_err(|error| crash(error.to_string()))
}

/// Holds the winner's answer against those that came in right behind it.
fn cross_check(winner: &str, answer: Answer, receiver: &Receiver<Message>) -> Result<Answer, InternalError> {
    for message in receiver.try_iter() {
        let Message::Finished(rival, other) = message else { continue };
        let (realizable, unrealizable) = match (&answer, other?) {
            (Answer::Won(_), Answer::Lost(_)) => (winner, rival),
            (Answer::Lost(_), Answer::Won(_)) => (rival, winner),
            _ => continue,
        };
        return Err(InternalError::Disagreement { realizable: realizable.into(), unrealizable: unrealizable.into() });
    }
    Ok(answer)
}
