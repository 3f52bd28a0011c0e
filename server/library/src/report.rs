//! The one type of result: what was found, and why that is less than what was asked for.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::job::{Error, Event, News};

/// What a function has found. With a limit in the way, that is the best that it had until then.
#[derive(Clone, Debug, Default)]
pub struct Report<T> {
    pub found: T,
    /// Set if something that was asked for is missing.
    pub shortfall: Option<Shortfall>,
    /// The last line of progress.
    pub(crate) reached: Option<String>,
}

impl<T> Report<T> {
    pub(crate) fn map<U>(self, next: impl FnOnce(T) -> U) -> Report<U> {
        Report { found: next(self.found), shortfall: self.shortfall, reached: self.reached }
    }

    /// The shortfall in words, with what was going on if a limit has cut the work short.
    pub(crate) fn shortfall_with_progress(&self) -> Option<String> {
        let shortfall = self.shortfall.as_ref()?;
        let reached = self.reached.as_ref().filter(|_| shortfall.limit != LimitKind::Method);
        Some(reached.map_or_else(|| shortfall.to_string(), |reached| format!("{shortfall} (so far: {reached})")))
    }
}

/// How a [`crate::Runner`] builds a job's report.
impl<T> Report<Option<T>> {
    pub fn hear(&mut self, event: Event<T>, on_news: &dyn Fn(News<'_>)) {
        match event {
            Event::Progress(line) => on_news(News::Progress(self.reached.insert(line))),
            Event::Notice(line) => on_news(News::Notice(&line)),
            Event::Interim(output) => self.found = Some(output),
        }
    }

    /// After [`Error::Limit`], the last interim output stands.
    pub fn ended(self, ending: Result<T, Error>) -> Result<Self, Error> {
        match ending {
            Ok(output) => Ok(Self { found: Some(output), ..self }),
            Err(Error::Limit(shortfall)) => Ok(Self { shortfall: Some(shortfall), ..self }),
            Err(error) => Err(error),
        }
    }

    /// The output, or the limit as an error.
    pub fn complete(self) -> Result<T, Error> {
        self.found.ok_or_else(|| Error::Limit(self.shortfall.expect("a job ends with its output or at a limit")))
    }
}

/// Whether some machine satisfies a specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "UPPERCASE")]
pub enum Verdict {
    Realizable,
    Unrealizable,
    Unknown,
}

impl Verdict {
    /// As the tools of the synthesis competition print it.
    pub fn word(self) -> &'static str {
        match self {
            Verdict::Realizable => "REALIZABLE",
            Verdict::Unrealizable => "UNREALIZABLE",
            Verdict::Unknown => "UNKNOWN",
        }
    }
}

/// The value of `"limit"` in a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum LimitKind {
    Timeout,
    Memory,
    Killed,
    Cancelled,
    /// The chosen method can get no further.
    Method,
}

/// Why a result is less than what was asked for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shortfall {
    pub limit: LimitKind,
    pub reason: String,
}

impl Shortfall {
    pub fn new(limit: LimitKind, reason: impl Into<String>) -> Self {
        Self { limit, reason: reason.into() }
    }

    pub fn timeout(limit: Duration) -> Self {
        Self::new(LimitKind::Timeout, format!("the time limit of {} s was reached", limit.as_secs_f64()))
    }

    pub fn cancelled() -> Self {
        Self::new(LimitKind::Cancelled, "the search was cancelled")
    }

    /// The system refused memory before any limit of ours was reached.
    pub fn out_of_memory() -> Self {
        Self::new(LimitKind::Memory, "the system has no more memory for the solver")
    }

    pub(crate) fn gave_up(reason: impl Into<String>) -> Self {
        Self::new(LimitKind::Method, reason)
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.reason)
    }
}

/// A [`Shortfall`] among the fields of a JSON report. Empty if there is none.
#[derive(Clone, Debug, Default, Serialize, TS)]
#[ts(optional_fields)]
pub struct ShortfallReport {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<LimitKind>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl<T> From<&Report<T>> for ShortfallReport {
    fn from(report: &Report<T>) -> Self {
        let (limit, reason) = report.shortfall.clone().map(|own| (own.limit, own.reason)).unzip();
        Self { limit, reason }
    }
}
