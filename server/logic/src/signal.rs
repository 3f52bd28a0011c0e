//! Signals, their names and their values.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::expression::Expression;
use crate::formula::Formula;
use crate::ranking::Ranking;
use crate::term::TermError;
use crate::timer::Timer;
use crate::variable::{Type, Value, Variable};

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
    /// Nobody: it is memory that the specification keeps, and no port of a machine.
    Latch,
}

/// A bit of a register, of a past operator's memory, or of a monitor of the assumptions.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Latch {
    pub first: bool,
    /// The value in the next step: propositional over this step's inputs, outputs and latches.
    pub next: Formula,
}

/// A register as it was written. Lowering turns it into the latches of its bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Register {
    pub variable: Variable,
    pub first: Value,
    /// The value in the next step. It must stay in the variable's type.
    pub later: Expression,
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
    /// See [`Variable::written`].
    pub written: Option<String>,
}

/// The signals of a specification, in the order of their declaration.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Signals {
    /// Shared, since a table is copied far more often than it grows.
    infos: Arc<Vec<SignalInfo>>,
    /// The registers, and the inputs and outputs that are not Boolean, in the order of their bits.
    typed: Vec<Arc<Variable>>,
    registers: Vec<Arc<Register>>,
    latches: BTreeMap<Signal, Latch>,
    timers: Vec<Timer>,
    rankings: Vec<Ranking>,
    alive: Option<Signal>,
    /// Pairs of wide values that meet in a sum, a comparison or a register's next value, each by its lowest bit.
    meetings: std::collections::BTreeSet<[Signal; 2]>,
    /// The length of a step. It has no bearing on any verdict.
    pub tick: Option<std::time::Duration>,
}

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
        self.push(SignalInfo { name: name.into(), role, bus: None, written: None })
    }

    /// Makes traces finite, by adding the output that is on in each of their steps.
    pub fn add_alive(&mut self) -> Signal {
        let alive = self.add(crate::ALIVE, Role::Output);
        *self.alive.insert(alive)
    }

    /// The signal that is on in each step of the trace, if traces are finite. In a dual problem it is an input.
    pub fn alive(&self) -> Option<Signal> {
        self.alive
    }

    pub fn add_bus_bit(&mut self, bus: &str, index: u32, role: Role) -> Signal {
        let place = BusBit { bus: bus.into(), index };
        self.push(SignalInfo { name: format!("{bus}_{index}"), role, bus: Some(place), written: None })
    }

    pub fn push(&mut self, info: SignalInfo) -> Signal {
        Arc::make_mut(&mut self.infos).push(info);
        Signal(self.infos.len() as u32 - 1)
    }

    /// Adds the bits of an input, an output or a register: `level_0`, or `load_2_0` in an array. A Boolean's one bit
    /// has no number of its own. The bits of an enum of TLSF's are the bus `name`.
    pub fn add_variable(&mut self, name: &str, index: Option<u32>, role: Role, kind: Type) -> Variable {
        self.add_like(Variable::new(name, index, role, kind))
    }

    /// Adds a variable that is like this one but for its bits.
    pub fn add_like(&mut self, model: Variable) -> Variable {
        let (stem, role) = (model.stem(), model.role);
        let add_bit = |bit: u32| {
            let (signal, written) = match (&model.kind, model.index) {
                (Type::Boolean, Some(index)) => (self.add_bus_bit(&model.name, index, role), model.written.clone()),
                (Type::Boolean, None) => (self.add(&model.name, role), model.written.clone()),
                (kind, _) if kind.patterns().is_some() => {
                    (self.add_bus_bit(&stem, bit, role), model.written.as_ref().map(|bus| format!("{bus}[{bit}]")))
                }
                _ => (self.add(format!("{stem}_{bit}"), role), None),
            };
            Arc::make_mut(&mut self.infos)[signal.index()].written = written;
            signal
        };
        let bits = (0..model.kind.width() as u32).map(add_bit).collect();
        let variable = Variable { bits, ..model };
        if (variable.kind != Type::Boolean || role == Role::Latch) && !variable.bits.is_empty() {
            self.typed.push(Arc::new(variable.clone()));
        }
        variable
    }

    /// Says what a variable of [`Role::Latch`] holds. That `later` stays within the type is the caller's to check.
    pub fn define_register(&mut self, register: Register) -> Result<(), TermError> {
        let kind = &register.variable.kind;
        let fits = match (&register.later, kind) {
            (Expression::Formula(later), Type::Boolean) => later.look_ahead().is_some(),
            (Expression::Term(later), Type::Range { .. }) => later.range().is_some(),
            (Expression::Term(later), Type::Enum(_)) => later.names().is_some() && kind.patterns().is_none(),
            _ => false,
        };
        if !fits || kind.position(&register.first).is_none() {
            return Err(TermError::Mismatch);
        }
        self.registers.push(Arc::new(register));
        Ok(())
    }

    /// The registers that are not yet lowered.
    pub fn registers(&self) -> impl Iterator<Item = &Register> {
        self.registers.iter().map(Arc::as_ref)
    }

    /// The same signals, with nothing said of what the registers hold.
    pub fn without_registers(&self) -> Self {
        Self { registers: Vec::new(), ..self.clone() }
    }

    pub(crate) fn take_registers(&mut self) -> Vec<Register> {
        std::mem::take(&mut self.registers).into_iter().map(Arc::unwrap_or_clone).collect()
    }

    /// Says what a signal of [`Role::Latch`] holds.
    pub fn define_latch(&mut self, signal: Signal, latch: Latch) {
        debug_assert!(self.is_latch(signal) && latch.next.is_propositional());
        self.latches.insert(signal, latch);
    }

    /// A register's bits have their latches only after lowering, so in every [`crate::Problem`].
    pub fn latch(&self, signal: Signal) -> Option<&Latch> {
        self.latches.get(&signal)
    }

    pub fn latches(&self) -> impl DoubleEndedIterator<Item = (Signal, &Latch)> + Clone {
        self.latches.iter().map(|(&signal, latch)| (signal, latch))
    }

    /// Records that the values with these lowest bits are computed with each other.
    pub fn add_meeting(&mut self, one: Signal, other: Signal) {
        if one != other {
            self.meetings.insert([one.min(other), one.max(other)]);
        }
    }

    /// Lowering finds them. A decision diagram is exponential in such values unless their bits are interleaved.
    pub fn meetings(&self) -> impl Iterator<Item = [Signal; 2]> {
        self.meetings.iter().copied()
    }

    pub fn has_latches(&self) -> bool {
        !self.latches.is_empty()
    }

    /// The latches that lowering has found to be timers, but for those too short to be worth abstracting.
    pub fn timers(&self) -> impl Iterator<Item = &Timer> {
        self.all_timers().filter(|timer| !timer.is_short())
    }

    pub fn all_timers(&self) -> impl Iterator<Item = &Timer> {
        self.timers.iter()
    }

    pub(crate) fn add_timers(&mut self, timers: impl IntoIterator<Item = Timer>) {
        self.timers.extend(timers);
    }

    pub(crate) fn retain_timers(&mut self, keeps: impl FnMut(&Timer) -> bool) {
        self.timers.retain(keeps);
    }

    /// The registers that lowering has found to be compared with each other.
    pub fn rankings(&self) -> &[Ranking] {
        &self.rankings
    }

    /// It leaves out those that share a register with a known one.
    pub(crate) fn add_rankings(&mut self, mut rankings: Vec<Ranking>) {
        rankings.retain(|new| self.rankings.iter().flat_map(|own| &own.values).all(|own| !new.values.contains(own)));
        self.rankings.extend(rankings);
    }

    pub fn without_rankings(&self) -> Self {
        Self { rankings: Vec::new(), ..self.clone() }
    }

    /// A table of only some signals, which are numbered by their places in `kept` and lose their names. `kept` is sorted,
    /// and holds all bits of its values and all that its latches read.
    pub fn restricted(&self, kept: &[Signal]) -> Self {
        let place = |signal: &Signal| kept.binary_search(signal).ok().map(|place| Signal(place as u32));
        let places = |bits: &[Signal]| bits.iter().map(place).collect::<Option<Vec<_>>>();
        let mut part = Self::default();
        for &signal in kept {
            let own = part.add(part.len().to_string(), self.infos[signal.index()].role);
            if let Some(variable) = self.variable_of(signal).filter(|variable| variable.bits[0] == signal) {
                let (name, bits) = (part.name(own).into(), places(&variable.bits).expect("a value is kept whole"));
                part.typed.push(Arc::new(Variable { name, index: None, written: None, bits, ..variable.clone() }));
            }
            if let Some(Latch { first, next }) = self.latch(signal) {
                part.latches.insert(own, Latch { first: *first, next: next.restricted(kept) });
            }
        }
        part.timers =
            self.all_timers().filter_map(|own| Some(Timer { bits: places(&own.bits)?, ..own.clone() })).collect();
        part.rankings = self.rankings.iter().filter_map(|own| own.renamed(|bit| place(&bit))).collect();
        part.meetings = self.meetings.iter().filter_map(|[one, other]| Some([place(one)?, place(other)?])).collect();
        part
    }

    /// The given signals, and all that the registers and latches among them are computed from, at any distance.
    pub fn cone(&self, mut open: Vec<Signal>) -> BTreeSet<Signal> {
        let mut found = BTreeSet::new();
        while let Some(signal) = open.pop() {
            if found.insert(signal) && self.is_latch(signal) {
                let register = self.registers().find(|register| register.variable.bits[0] == signal);
                open.extend(register.into_iter().flat_map(|register| register.later.signals()));
                open.extend(self.latch(signal).into_iter().flat_map(|latch| latch.next.signals()));
            }
        }
        found
    }

    /// The formulas in groups that depend on no common input or output.
    pub fn by_device(&self, formulas: impl IntoIterator<Item = Formula>) -> Vec<Vec<Formula>> {
        let mut groups: Vec<(BTreeSet<Signal>, Vec<Formula>)> = Vec::new();
        for formula in formulas {
            let mut ports = self.cone(formula.signals());
            ports.retain(|&signal| !self.is_latch(signal));
            let mut ports: BTreeSet<_> =
                ports.into_iter().map(|bit| self.variable_of(bit).map_or(bit, |value| value.bits[0])).collect();
            let mut members = Vec::new();
            for (read, others) in Vec::from_iter(groups.extract_if(.., |(read, _)| !read.is_disjoint(&ports))) {
                ports.extend(read);
                members.extend(others);
            }
            members.push(formula);
            groups.push((ports, members));
        }
        groups.into_iter().map(|(_, members)| members).collect()
    }

    /// Whether there is no latch, and no type but TLSF's enums. Any other table soon means too many states to list.
    pub fn is_boolean(&self) -> bool {
        !self.has_latches() && self.typed_variables().all(|variable| variable.kind.patterns().is_some())
    }

    /// The same signals for infinite runs, in which the one that marks the steps of a finite trace is like any other.
    pub fn on_infinite_runs(&self) -> Self {
        Self { alive: None, ..self.clone() }
    }

    /// The latches that are true in the first step.
    pub fn first_latches(&self) -> Valuation {
        self.latches().filter(|(_, latch)| latch.first).map(|(signal, _)| signal).collect()
    }

    /// The latches that are true after a step, which holds its inputs, outputs and latches.
    pub fn next_latches(&self, step: &Valuation) -> Valuation {
        let mut done = FxHashMap::default();
        self.latches().filter(|(_, latch)| latch.next.evaluate(step, &mut done)).map(|(signal, _)| signal).collect()
    }

    /// The same signals, with the inputs as outputs and the outputs as inputs.
    pub(crate) fn with_ports_swapped(&self) -> Self {
        let swapped = |role| match role {
            Role::Input => Role::Output,
            Role::Output => Role::Input,
            Role::Latch => Role::Latch,
        };
        let infos = self.infos.iter().map(|info| SignalInfo { role: swapped(info.role), ..info.clone() });
        let typed = self.typed_variables().map(|own| Arc::new(Variable { role: swapped(own.role), ..own.clone() }));
        Self { infos: Arc::new(infos.collect()), typed: typed.collect(), ..self.clone() }
    }

    /// The same signals, with each input as an output. In a Moore machine they then all label states.
    pub fn with_inputs_as_outputs(&self) -> Self {
        let as_output = |role| if role == Role::Input { Role::Output } else { role };
        let infos = self.infos.iter().map(|info| SignalInfo { role: as_output(info.role), ..info.clone() });
        let typed = self.typed_variables().map(|own| Arc::new(Variable { role: as_output(own.role), ..own.clone() }));
        Self { infos: Arc::new(infos.collect()), typed: typed.collect(), ..self.clone() }
    }

    /// The same signals, with each latch as an output that nothing defines.
    pub fn with_latches_as_outputs(&self) -> Self {
        let as_output = |role| if role == Role::Latch { Role::Output } else { role };
        let infos = self.infos.iter().map(|info| SignalInfo { role: as_output(info.role), ..info.clone() });
        let typed = self.typed_variables().map(|own| Arc::new(Variable { role: as_output(own.role), ..own.clone() }));
        Self {
            infos: Arc::new(infos.collect()),
            typed: typed.collect(),
            registers: Vec::new(),
            latches: BTreeMap::new(),
            timers: Vec::new(),
            rankings: Vec::new(),
            ..self.clone()
        }
    }

    /// The registers, and the inputs and outputs that are not Boolean.
    pub fn typed_variables(&self) -> impl Iterator<Item = &Variable> + Clone {
        self.typed.iter().map(Arc::as_ref)
    }

    /// The one of [`Self::typed_variables`] that has this bit.
    pub fn variable_of(&self, signal: Signal) -> Option<&Variable> {
        let position = self.typed.partition_point(|variable| variable.bits[0] <= signal).checked_sub(1)?;
        Some(self.typed[position].as_ref()).filter(|variable| variable.bits.contains(&signal))
    }

    /// What a person sees: all inputs, outputs and registers, in the order of their bits. Builds the list anew.
    pub fn variables(&self) -> Vec<Variable> {
        let variable = |(signal, info): (Signal, &SignalInfo)| match self.variable_of(signal) {
            Some(variable) => (variable.bits[0] == signal).then(|| variable.clone()),
            None if info.role == Role::Latch => None,
            None => Some(Variable {
                name: info.bus.as_ref().map_or(&info.name, |bit| &bit.bus).clone(),
                index: info.bus.as_ref().map(|bit| bit.index),
                role: info.role,
                kind: Type::Boolean,
                bits: vec![signal],
                written: info.written.clone(),
                members: None,
            }),
        };
        self.all().zip(self.infos.iter()).filter_map(variable).collect()
    }

    /// Each variable with its value in a step; nothing for a spare code.
    pub fn decode(&self, step: &Valuation) -> Vec<(Variable, Option<Value>)> {
        let with_value = |variable: Variable| {
            let value = variable.decode(step);
            (variable, value)
        };
        self.variables().into_iter().map(with_value).collect()
    }

    pub fn len(&self) -> usize {
        self.infos.len()
    }

    pub fn is_empty(&self) -> bool {
        self.infos.is_empty()
    }

    pub fn get(&self, signal: Signal) -> Option<&SignalInfo> {
        self.infos.get(signal.index())
    }

    pub fn name(&self, signal: Signal) -> &str {
        &self.infos[signal.index()].name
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

    pub fn is_latch(&self, signal: Signal) -> bool {
        self.get(signal).is_some_and(|info| info.role == Role::Latch)
    }

    pub fn all(&self) -> impl DoubleEndedIterator<Item = Signal> + Clone + use<> {
        (0..self.infos.len() as u32).map(Signal)
    }

    pub fn inputs(&self) -> impl DoubleEndedIterator<Item = Signal> + Clone + '_ {
        self.all().filter(|&signal| self.is_input(signal))
    }

    pub fn outputs(&self) -> impl DoubleEndedIterator<Item = Signal> + Clone + '_ {
        self.all().filter(|&signal| self.is_output(signal))
    }
}

impl Formula {
    /// The same formula over [`Signals::restricted`]. It has no coalition.
    pub fn restricted(&self, kept: &[Signal]) -> Self {
        let place = |signal| Signal(kept.binary_search(&signal).expect("its signals are kept") as u32);
        self.substitute(|part| part.as_atom().map(place).map(Self::atom))
    }
}

/// The signals that are true; all others are false.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Valuation(BTreeSet<Signal>);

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
