//! Runs engines side by side. The first proof wins, and stops the others.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use ctlstar_budget::{Budget, Cancel, Interrupted};
use ctlstar_logic::Problem;

use super::portfolio::{Entry, portfolio};
use crate::engines::{Answer, Engine, Task};
use crate::options::Options;
use crate::outcome::{InternalError, Progress};

/// Decision diagrams recurse once for each variable.
const STACK_BYTES: usize = 64 << 20;
/// How often the waiting thread looks at its own budget.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

enum Message {
    Progress(Progress),
    /// An engine has used up its steps.
    Retired,
    Finished(&'static dyn Engine, Result<Answer, InternalError>),
}

struct StopOnDrop(Cancel);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

pub(crate) fn run(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Result<Answer, InternalError> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    race(portfolio(problem, options, cores), problem, options, progress)
}

fn race(
    entries: Vec<Entry>,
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
    let mut waiting = entries.into_iter().peekable();
    let (mut running, mut reasons) = (0, Vec::new());
    loop {
        while let Some(entry) = waiting.next_if(|entry| running == 0 || entry.delay <= started.elapsed()) {
            let budget = Budget::inherited().with_cancel(&stop.0).with_steps(entry.steps);
            start(entry.engine, task.clone(), budget, sender.clone())?;
            running += 1;
        }
        if running == 0 {
            return Ok(Answer::GaveUp(reasons.join("; ")));
        }
        let next_start = waiting.peek().map_or(POLL_INTERVAL, |entry| entry.delay.saturating_sub(started.elapsed()));
        match receiver.recv_timeout(next_start.min(POLL_INTERVAL)) {
            Ok(Message::Progress(news)) => progress(news),
            Ok(Message::Finished(engine, answer)) => match answer? {
                Answer::GaveUp(reason) if !engine.is_complete() => {
                    running -= 1;
                    reasons.push(reason);
                }
                answer => return cross_check(engine.name(), answer, &receiver),
            },
            Ok(Message::Retired) => running -= 1,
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
            Ok(Err(Interrupted::Steps)) => return drop(sender.send(Message::Retired)),
            Ok(Err(_)) => return,
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                Err(crash(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic").into()))
            }
        };
        _ = sender.send(Message::Finished(engine, answer));
    };
    let thread = std::thread::Builder::new().name(engine.name().into()).stack_size(STACK_BYTES).spawn(work);
    thread.map(drop).map_err(|error| crash(error.to_string()))
}

/// Holds the winner's answer against those that came in right behind it.
fn cross_check(winner: &str, answer: Answer, receiver: &Receiver<Message>) -> Result<Answer, InternalError> {
    for message in receiver.try_iter() {
        let Message::Finished(rival, other) = message else { continue };
        let (realizable, unrealizable) = match (&answer, other?) {
            (Answer::Won(_), Answer::Lost(_)) => (winner, rival.name()),
            (Answer::Lost(_), Answer::Won(_)) => (rival.name(), winner),
            _ => continue,
        };
        return Err(InternalError::Disagreement { realizable: realizable.into(), unrealizable: unrealizable.into() });
    }
    Ok(answer)
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use ctlstar_logic::{Formula, MachineKind, Signals};

    use super::*;

    struct Fake(&'static str, fn() -> Answer);

    impl Engine for Fake {
        fn name(&self) -> &'static str {
            self.0
        }

        fn solve(&self, _: &Task) -> Answer {
            self.1()
        }
    }

    fn spin() -> Answer {
        loop {
            ctlstar_budget::tick();
        }
    }

    static WINS: Fake = Fake("wins", || Answer::Won(None));
    static LOSES: Fake = Fake("loses", || Answer::Lost(None));

    fn entry(engine: &'static Fake, delay_seconds: u64, steps: u64) -> Entry {
        Entry { engine, delay: Duration::from_secs(delay_seconds), steps }
    }

    fn hold(entries: Vec<Entry>) -> Result<Answer, InternalError> {
        let problem =
            Problem { signals: Signals::default(), kind: MachineKind::Moore, formula: Formula::constant(true) };
        let limit = Budget::unlimited().with_timeout(Duration::from_secs(60));
        limit.run(|| race(entries, &problem, &Options::default(), &|_| {})).expect("the race ends")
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
        assert!(matches!(hold(vec![entry(&SPINS, 0, u64::MAX), entry(&WINS, 0, u64::MAX)]), Ok(Answer::Won(_))));
        let mut looks = std::iter::repeat_with(|| std::thread::sleep(Duration::from_millis(10))).take(3000);
        assert!(looks.any(|()| STOPPED.load(Ordering::SeqCst)));
    }

    #[test]
    fn a_waiting_engine_starts_when_the_others_are_out() {
        static SPINS: Fake = Fake("spins", spin);
        static QUITS: Fake = Fake("quits", || Answer::GaveUp("too large".into()));
        let entries = vec![entry(&SPINS, 0, 1000), entry(&QUITS, 0, u64::MAX), entry(&LOSES, 3600, u64::MAX)];
        assert!(matches!(hold(entries), Ok(Answer::Lost(_))));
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
        assert!(sender.send(Message::Finished(&WINS, Ok(Answer::Won(None)))).is_ok());
        let expected = InternalError::Disagreement { realizable: "wins".into(), unrealizable: "loses".into() };
        assert_eq!(cross_check("loses", Answer::Lost(None), &receiver).err(), Some(expected));
    }
}
