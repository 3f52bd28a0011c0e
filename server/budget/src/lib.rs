//! Limits and cancellation for long computations.
//!
//! [`Budget::run`] puts a budget in force on the current thread, and long loops call [`tick`]. When the budget is
//! spent, `tick` unwinds to `run`, so the code in between needs no error type of its own. Budgets nest: the inner
//! one is bound by the outer one too, and only the `run` whose budget is spent returns.

mod attempts;
mod throttle;

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub use attempts::{Growing, Quota, within};
pub use throttle::Throttle;

/// Steps between two looks at the clock and the cancellation flags.
const CHECK_INTERVAL: u64 = 1024;

/// The one place at which the library reads the clock.
pub fn now() -> Instant {
    Instant::now()
}

/// Why a computation was cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interrupted {
    Cancelled,
    Deadline,
    Steps,
}

/// A flag with which one thread stops the computations of others.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What a computation may spend. Steps are deterministic, and take some tens of nanoseconds each.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    steps: Option<u64>,
    cancels: Vec<Cancel>,
    throttle: Option<Throttle>,
}

struct Scope {
    budget: Budget,
    last_step: u64,
}

struct Unwinding {
    scope: usize,
    reason: Interrupted,
}

thread_local! {
    static SCOPES: RefCell<Vec<Scope>> = const { RefCell::new(Vec::new()) };
    static STEPS: Cell<u64> = const { Cell::new(0) };
    static NEXT_CHECK: Cell<u64> = const { Cell::new(0) };
}

impl Budget {
    pub fn unlimited() -> Self {
        Self::default()
    }

    /// The deadlines and cancellation flags in force on this thread, to hand to another thread or to a library.
    pub fn inherited() -> Self {
        SCOPES.with_borrow(|scopes| Self {
            deadline: scopes.iter().filter_map(|scope| scope.budget.deadline).min(),
            steps: None,
            cancels: scopes.iter().flat_map(|scope| scope.budget.cancels.clone()).collect(),
            throttle: None,
        })
    }

    pub fn with_deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(self.deadline.map_or(deadline, |old| old.min(deadline)));
        self
    }

    pub fn with_timeout(self, timeout: Duration) -> Self {
        match now().checked_add(timeout) {
            Some(deadline) => self.with_deadline(deadline),
            None => self,
        }
    }

    pub fn with_steps(mut self, steps: u64) -> Self {
        self.steps = Some(steps);
        self
    }

    pub fn with_cancel(mut self, cancel: &Cancel) -> Self {
        self.cancels.push(cancel.clone());
        self
    }

    pub fn with_throttle(mut self, throttle: &Throttle) -> Self {
        self.throttle = Some(throttle.clone());
        self
    }

    /// Whether the deadline has passed or a flag is raised.
    pub fn expired(&self) -> Option<Interrupted> {
        if self.cancels.iter().any(Cancel::is_cancelled) {
            return Some(Interrupted::Cancelled);
        }
        self.deadline.filter(|&deadline| now() >= deadline).map(|_| Interrupted::Deadline)
    }

    /// Runs `work` under this budget. What an interrupted `work` was changing may be left half done.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> Result<T, Interrupted> {
        let last_step = self.steps.map_or(u64::MAX, |steps| steps_taken().saturating_add(steps));
        let depth = SCOPES.with_borrow_mut(|scopes| {
            scopes.push(Scope { budget: self, last_step });
            scopes.len() - 1
        });
        NEXT_CHECK.set(0);
        let result = catch_unwind(AssertUnwindSafe(work));
        SCOPES.with_borrow_mut(|scopes| scopes.truncate(depth));
        result.map_err(|payload| match payload.downcast_ref::<Unwinding>() {
            Some(unwinding) if unwinding.scope == depth => unwinding.reason,
            _ => resume_unwind(payload),
        })
    }
}

/// The steps that this thread has taken so far.
pub fn steps_taken() -> u64 {
    STEPS.get()
}

/// Takes one step, and unwinds if a budget is spent.
#[inline]
pub fn tick() {
    spend(1);
}

/// Takes several steps at once.
#[inline]
pub fn spend(steps: u64) {
    let taken = STEPS.get().saturating_add(steps);
    STEPS.set(taken);
    if taken > NEXT_CHECK.get() {
        check();
    }
}

/// Unwinds now if a budget is spent.
#[cold]
pub fn check() {
    let taken = steps_taken();
    let spent = SCOPES.with_borrow(|scopes| {
        scopes.iter().filter_map(|scope| scope.budget.throttle.as_ref()).for_each(Throttle::rest_if_due);
        let horizon = scopes.iter().map(|scope| scope.last_step).min().unwrap_or(u64::MAX);
        NEXT_CHECK.set(horizon.min(taken.saturating_add(CHECK_INTERVAL)));
        scopes.iter().enumerate().find_map(|(index, scope)| {
            let reason = scope.budget.expired().or((taken > scope.last_step).then_some(Interrupted::Steps))?;
            Some(Unwinding { scope: index, reason })
        })
    });
    if let Some(unwinding) = spent {
        resume_unwind(Box::new(unwinding));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spin() {
        loop {
            tick();
        }
    }

    #[test]
    fn a_step_limit_is_exact() {
        assert_eq!(Budget::unlimited().with_steps(5000).run(|| (0..5000).for_each(|_| tick())), Ok(()));
        let one_more = Budget::unlimited().with_steps(5000).run(|| (0..5001).for_each(|_| tick()));
        assert_eq!(one_more, Err(Interrupted::Steps));
    }

    #[test]
    fn only_the_spent_budget_returns() {
        let inner_spent = Budget::unlimited().run(|| Budget::unlimited().with_steps(10).run(spin));
        assert_eq!(inner_spent, Ok(Err(Interrupted::Steps)));
        let outer_spent = Budget::unlimited().with_timeout(Duration::ZERO).run(|| Budget::unlimited().run(spin));
        assert_eq!(outer_spent, Err(Interrupted::Deadline));
    }

    #[test]
    fn another_thread_inherits_cancellation() {
        let cancel = Cancel::default();
        let inherited = Budget::unlimited().with_cancel(&cancel).run(Budget::inherited).unwrap();
        let worker = std::thread::spawn(|| inherited.run(spin));
        cancel.cancel();
        assert_eq!(worker.join().unwrap(), Err(Interrupted::Cancelled));
    }
}
