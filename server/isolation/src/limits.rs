//! What a job may spend.

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, Instant};

use ctlstar_library::{Cancel, LimitKind, Shortfall};

use crate::os;

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// Wall-clock time. `None` is no limit.
    pub timeout: Option<Duration>,
    /// Memory that is resident or swapped out. `None` is half of the machine's, or of the container's where that is less.
    pub memory: Option<MemorySize>,
    pub priority: Priority,
}

impl Limits {
    pub(crate) fn memory_or_default(&self) -> Option<MemorySize> {
        self.memory.or_else(|| os::total_memory().map(|MemorySize(total)| MemorySize(total / 2)))
    }

    /// For a job that is cancelled, or out of time.
    pub(crate) fn reason_to_stop(&self, cancel: &Cancel, started: Instant) -> Option<Shortfall> {
        let timeout = self.timeout.filter(|&timeout| started.elapsed() >= timeout);
        cancel.is_cancelled().then(Shortfall::cancelled).or(timeout.map(Shortfall::timeout))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Priority {
    #[default]
    Normal,
    /// Gives way to the editor and its server, so that typing stays quick.
    Reduced,
    /// Gives way to everything else, for work that nobody asked for.
    Low,
}

/// A number of bytes, written as `500M`, `1.5GB` or `2GiB`. Units are powers of 1024.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct MemorySize(pub u64);

impl MemorySize {
    /// For a job that has reached this limit.
    pub(crate) fn reached(self) -> Shortfall {
        Shortfall::new(LimitKind::Memory, format!("the memory limit of {self} was reached"))
    }
}

const UNITS: [(&str, u64); 4] = [("T", 1 << 40), ("G", 1 << 30), ("M", 1 << 20), ("K", 1 << 10)];

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a size with a unit, such as 500M or 2G")]
pub struct InvalidMemorySize;

impl FromStr for MemorySize {
    type Err = InvalidMemorySize;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim().to_ascii_uppercase();
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let number: f64 = number.trim().parse().map_err(|_| InvalidMemorySize)?;
        let prefix = unit.strip_suffix("IB").or_else(|| unit.strip_suffix('B')).unwrap_or(unit);
        let bytes = match UNITS.iter().find(|(name, _)| *name == prefix) {
            Some(&(_, factor)) => number * factor as f64,
            // Nothing runs in less than a mebibyte, so a small bare number has lost its unit.
            None if matches!(unit, "" | "B") && number >= f64::from(1 << 20) => number,
            None => return Err(InvalidMemorySize),
        };
        if bytes >= 1.0 { Ok(MemorySize(bytes as u64)) } else { Err(InvalidMemorySize) }
    }
}

impl fmt::Display for MemorySize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match UNITS.iter().find(|(_, factor)| self.0 >= *factor) {
            Some(&(name, factor)) => write!(f, "{} {name}iB", (self.0 as f64 / factor as f64 * 10.0).round() / 10.0),
            None => write!(f, "{} bytes", self.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_sizes_as_people_write_them() {
        for text in ["1536M", "1536 mb", "1.5G", "1.5GiB", " 1572864k ", "1610612736", "1610612736B"] {
            assert_eq!(text.parse(), Ok(MemorySize(1536 << 20)), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_no_size() {
        for text in ["", "G", "500", "0G", "-1G", "2X", "2GG", "NaN", "infG", "1e9", "9999999iB"] {
            assert_eq!(text.parse::<MemorySize>(), Err(InvalidMemorySize), "{text}");
        }
    }

    #[test]
    fn prints_the_largest_unit() {
        assert_eq!(MemorySize(1536 << 20).to_string(), "1.5 GiB");
        assert_eq!(MemorySize(200 << 20).to_string(), "200 MiB");
    }

    #[test]
    fn the_default_is_half_of_the_memory() {
        let (MemorySize(default), MemorySize(total)) =
            (Limits::default().memory_or_default().unwrap(), os::total_memory().unwrap());
        assert_eq!(default, total / 2);
    }
}
