//! Signals, their names and their values.

use serde::{Deserialize, Serialize};

/// An index into [`Signals`]. Indices past the table's end serve as fresh propositions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Signal(pub u32);

impl Signal {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Who sets a signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Role {
    Input,
    Output,
}

/// The place of a signal in a bus.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct BusBit {
    pub bus: String,
    pub index: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct SignalInfo {
    /// The name in every output: `r_0` for `r[0]`.
    pub name: String,
    pub role: Role,
    pub bus: Option<BusBit>,
}

/// The signals of a specification, in the order of their declaration.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Signals(Vec<SignalInfo>);

impl Signals {
    /// A table of plain inputs followed by plain outputs.
    pub fn new(inputs: &[&str], outputs: &[&str]) -> Self {
        let mut signals = Self::default();
        for (names, role) in [(inputs, Role::Input), (outputs, Role::Output)] {
            for name in names {
                signals.add(*name, role);
            }
        }
        signals
    }

    pub fn add(&mut self, name: impl Into<String>, role: Role) -> Signal {
        self.push(SignalInfo { name: name.into(), role, bus: None })
    }

    pub fn add_bus_bit(&mut self, bus: &str, index: u32, role: Role) -> Signal {
        self.push(SignalInfo { name: format!("{bus}_{index}"), role, bus: Some(BusBit { bus: bus.into(), index }) })
    }

    pub fn push(&mut self, info: SignalInfo) -> Signal {
        self.0.push(info);
        Signal(self.0.len() as u32 - 1)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, signal: Signal) -> Option<&SignalInfo> {
        self.0.get(signal.index())
    }

    pub fn name(&self, signal: Signal) -> &str {
        &self.0[signal.index()].name
    }

    pub fn find(&self, name: &str) -> Option<Signal> {
        self.all().find(|&signal| self.name(signal) == name)
    }

    pub fn is_input(&self, signal: Signal) -> bool {
        self.get(signal).is_some_and(|info| info.role == Role::Input)
    }

    pub fn is_output(&self, signal: Signal) -> bool {
        self.get(signal).is_some_and(|info| info.role == Role::Output)
    }

    pub fn all(&self) -> impl DoubleEndedIterator<Item = Signal> + Clone + use<> {
        (0..self.0.len() as u32).map(Signal)
    }

    pub fn inputs(&self) -> impl DoubleEndedIterator<Item = Signal> + Clone + '_ {
        self.all().filter(|&signal| self.is_input(signal))
    }

    pub fn outputs(&self) -> impl DoubleEndedIterator<Item = Signal> + Clone + '_ {
        self.all().filter(|&signal| self.is_output(signal))
    }
}

/// The signals that are true; all others are false.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Valuation(std::collections::BTreeSet<Signal>);

impl Valuation {
    pub fn get(&self, signal: Signal) -> bool {
        self.0.contains(&signal)
    }

    pub fn set(&mut self, signal: Signal, value: bool) {
        if value {
            self.0.insert(signal);
        } else {
            self.0.remove(&signal);
        }
    }

    /// The true signals, in order.
    pub fn iter(&self) -> impl Iterator<Item = Signal> + '_ {
        self.0.iter().copied()
    }

    pub fn union(&self, other: &Self) -> Self {
        self.iter().chain(other.iter()).collect()
    }
}

impl FromIterator<Signal> for Valuation {
    fn from_iter<I: IntoIterator<Item = Signal>>(signals: I) -> Self {
        Self(signals.into_iter().collect())
    }
}
