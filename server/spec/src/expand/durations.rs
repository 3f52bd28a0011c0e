//! Durations, each of which is a number of steps.

use std::time::Duration;

use ctlstar_logic::duration_text;
use ctlstar_syntax::{Code, Diagnostic, Span};

use super::{Expander, Failure, Outcome};

const NO_TICK: &str = "a duration needs a `TICK`, the length of a step";

impl Expander<'_> {
    /// The steps of a duration that `is_written` at `span`, or else is given to the parameter there.
    pub(super) fn steps_in(&mut self, duration: Duration, span: Span, is_written: bool) -> Outcome<i64> {
        let Some(tick) = self.info.tick else {
            // One error will do for all durations.
            if !self.info.states_tick && self.errors.iter().all(|error| error.message != NO_TICK) {
                let error = Diagnostic::new(Code::InvalidDuration, span, NO_TICK);
                self.errors.push(error.with_help("state it in `INFO`, as in `INFO { TICK: 100ms }`"));
            }
            return Err(Failure);
        };
        let (steps, rest) = (duration.as_nanos() / tick.as_nanos(), duration.as_nanos() % tick.as_nanos());
        if rest == 0 {
            return steps
                .try_into()
                .map_err(|_| self.fail_at(span, Code::Limit, "these steps do not fit in a 64-bit number"));
        }
        let below = duration - Duration::from_nanos(rest as u64);
        let [duration, tick, below, above] = [duration, tick, below, below + tick].map(duration_text);
        let message =
            format!("`{duration}` is no whole number of steps of `{tick}`; the nearest are `{below}` and `{above}`");
        let error = Diagnostic::new(Code::InvalidDuration, span, message);
        self.errors.push(if is_written { error.with_replacement(&below).with_replacement(&above) } else { error });
        Err(Failure)
    }
}
