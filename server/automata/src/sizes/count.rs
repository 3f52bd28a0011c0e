//! Numbers of states, some of which were too large to find.

use std::fmt;

use serde::{Deserialize, Serialize};

/// In JSON, a number, `{"about": number}` or `{"more_than": number}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Count {
    Exactly(u64),
    /// Worked out from the automata for short bounds, since a bound is too long to build it.
    Extrapolated {
        about: u64,
    },
    /// An automaton was given up. This is what was counted or built until then.
    Unfinished {
        more_than: u64,
    },
}

impl Count {
    pub fn exact(self) -> Option<u64> {
        if let Self::Exactly(count) = self { Some(count) } else { None }
    }

    /// The number, whether it is exact or not.
    pub fn counted(self) -> u64 {
        let (Self::Exactly(count) | Self::Extrapolated { about: count } | Self::Unfinished { more_than: count }) = self;
        count
    }

    pub(crate) fn map(self, change: impl FnOnce(u64) -> u64) -> Self {
        match self {
            Self::Exactly(count) => Self::Exactly(change(count)),
            Self::Extrapolated { about } => Self::Extrapolated { about: change(about) },
            Self::Unfinished { more_than } => Self::Unfinished { more_than: change(more_than) },
        }
    }
}

impl std::iter::Sum for Count {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        counts.fold(Self::Exactly(0), |total, count| {
            let (weaker, other) = if total.exact().is_some() || matches!(count, Self::Unfinished { .. }) {
                (count, total)
            } else {
                (total, count)
            };
            weaker.map(|states| states.saturating_add(other.counted()))
        })
    }
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(count) => out.pad(&count.to_string()),
            Self::Extrapolated { about } => out.pad(&format!("about {about}")),
            Self::Unfinished { more_than: 0 } => out.pad("too large to count"),
            Self::Unfinished { more_than } => out.pad(&format!("more than {more_than}")),
        }
    }
}
