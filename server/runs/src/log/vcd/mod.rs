//! Reads a value change dump, and samples it just before each rising edge of a clock, or else at the tick.

mod wires;

use std::io::{self, BufReader, Read};
use std::time::Duration;

use ctlstar_logic::Type;
use rustc_hash::FxHashMap;
use vcd::{Command, IdCode, ParseError, Parser, Value, VarType};

use self::wires::{Declared, Wire, Wires};
use super::cell;
use super::checker::Checker;
use super::fields::Fields;
use super::source::Source;
use super::timeline::{DIGITS_OF_A_SECOND, Timeline};
use super::{Ending, LogError, LogOptions};

/// The declarations may take so many bytes, counted with the names of their scopes.
const MOST_DECLARED: usize = 256 << 20;

type Commands<R> = Parser<BufReader<Source<R>>>;

pub(super) fn read(
    log: impl Read,
    fields: &Fields,
    tick: Option<Duration>,
    options: &LogOptions,
    checker: &mut Checker,
) -> Result<Ending, LogError> {
    let mut commands = Parser::new(BufReader::with_capacity(1 << 16, Source::new(log)));
    let header = Header::read(&mut commands)?;
    let at = commands.line();
    let wires = Wires::new(&header.declared, fields, options).map_err(|why| LogError::new(at, why))?;
    // Our own dumps give a step a second where there is no tick.
    let tick = tick.or(header.is_ours.then_some(Duration::from_secs(1)));
    let sampling = match (wires.clock, tick.zip(header.unit)) {
        (Some(clock), _) => Sampling::Clock(clock.code),
        (None, Some((tick, unit))) => Sampling::Tick(Timeline::new(tick), unit),
        (None, None) => {
            let lack = if tick.is_some() { "the log has no `$timescale`" } else { "the specification has no `TICK`" };
            return Err(LogError::new(at, format!("{lack}, so name the clock at which to sample")));
        }
    };
    Sampler::new(fields, &wires, sampling).run(&mut commands, checker)
}

fn next<R: Read>(commands: &mut Commands<R>) -> Option<io::Result<Command>> {
    ctlstar_budget::tick();
    commands.reader().get_mut().entry = 0;
    commands.next()
}

fn unreadable(line: u64, error: &io::Error) -> LogError {
    match error.get_ref().and_then(|inner| inner.downcast_ref::<ParseError>()) {
        Some(error) => LogError::new(line, format!("this is not VCD: {}", error.kind())),
        None => LogError::new(line, error),
    }
}

#[derive(Default)]
struct Header {
    declared: Vec<Declared>,
    /// In femtoseconds.
    unit: Option<i128>,
    is_ours: bool,
}

impl Header {
    fn read<R: Read>(commands: &mut Commands<R>) -> Result<Self, LogError> {
        let (mut header, mut scope, mut outer, mut size) = (Self::default(), String::new(), Vec::new(), 0);
        loop {
            let ends_early = || Err(io::Error::other("the log ends before `$enddefinitions`"));
            match next(commands).unwrap_or_else(ends_early).map_err(|error| unreadable(commands.line(), &error))? {
                Command::Enddefinitions => return Ok(header),
                Command::Version(version) => header.is_ours = version.starts_with("ctlstar "),
                Command::Timescale(count, unit) => {
                    let second = 10_i128.pow(DIGITS_OF_A_SECOND as u32);
                    header.unit = Some(i128::from(count) * second / i128::from(unit.divisor()));
                }
                Command::ScopeDef(_, name) => {
                    outer.push(scope.len());
                    scope.extend([if scope.is_empty() { "" } else { "." }, &name]);
                    size += name.len() + size_of::<usize>();
                }
                Command::Upscope => scope.truncate(outer.pop().unwrap_or(0)),
                Command::VarDef(kind, width, code, name, index) => {
                    size += scope.len() + name.len() + size_of::<Declared>();
                    header.declared.push(Declared { scope: scope.clone(), name, index, kind, width, code });
                }
                Command::Comment(_) | Command::Date(_) => {}
                _ => return Err(LogError::new(commands.line(), "a value comes before `$enddefinitions`")),
            }
            if size > MOST_DECLARED {
                let why = format!("the declarations are larger than the limit of {} MiB", MOST_DECLARED >> 20);
                return Err(LogError::new(commands.line(), why));
            }
        }
    }
}

enum Sampling {
    Clock(IdCode),
    /// With the file's unit in femtoseconds.
    Tick(Timeline, i128),
}

/// The values at one time.
#[derive(Clone)]
struct Sample {
    row: Vec<i64>,
    /// For each wire, the line at which it became `x` or `z`, if it is so now.
    unknown_since: Vec<Option<u64>>,
    clock: Value,
    is_in_reset: bool,
}

struct Sampler<'a> {
    fields: &'a Fields,
    wires: &'a Wires<'a>,
    /// The positions in `wires.ports` that each variable of the file drives.
    driven: FxHashMap<IdCode, Vec<usize>>,
    sampling: Sampling,
    /// As they were before `time`, and with the changes at that time so far.
    before: Sample,
    now: Sample,
    time: u64,
    /// The line of that time, and whether a variable that is read has changed at it.
    line: u64,
    has_changed: bool,
    has_started: bool,
    /// Samples that are no steps.
    in_reset: u64,
    unknown: u64,
}

impl<'a> Sampler<'a> {
    fn new(fields: &'a Fields, wires: &'a Wires<'a>, sampling: Sampling) -> Self {
        let mut driven = FxHashMap::<_, Vec<_>>::default();
        for (position, (_, wire)) in wires.ports.iter().enumerate() {
            driven.entry(wire.declared.code).or_default().push(position);
        }
        let unknown_since = vec![Some(1); wires.ports.len()];
        let now = Sample { row: fields.first_row(), unknown_since, clock: Value::X, is_in_reset: false };
        Self {
            fields,
            wires,
            driven,
            sampling,
            before: now.clone(),
            now,
            time: 0,
            line: 1,
            has_changed: false,
            has_started: false,
            in_reset: 0,
            unknown: 0,
        }
    }

    fn run<R: Read>(mut self, commands: &mut Commands<R>, checker: &mut Checker) -> Result<Ending, LogError> {
        let mut ending = Ending::default();
        while let Some(command) = next(commands) {
            let line = commands.line();
            let is_at_the_end = command.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::UnexpectedEof);
            let command = command.map_err(|error| unreadable(line, &error));
            match command.and_then(|command| self.take(command, line, checker)) {
                Ok(()) => {}
                // The file's last line has no end, so its last word may be cut short.
                Err(error) if is_at_the_end || error.line == line && commands.reader().get_ref().is_unterminated => {
                    (ending.cut_at, self.has_changed) = (Some(line), false);
                    break;
                }
                Err(error) => return Err(error),
            }
        }
        let is_open = commands.reader().get_ref().is_unterminated;
        let has_last_values = self.has_changed;
        self.settle(checker)?;
        if let Sampling::Tick(timeline, unit) = &mut self.sampling {
            // A last time without a change only says where the run ends.
            if has_last_values {
                timeline.finish(checker);
                ending.doubtful_line = is_open.then_some(self.line);
            } else {
                let end = i128::from(self.time).saturating_mul(*unit);
                timeline.advance(end, checker).map_err(|why| LogError::new(self.line, why))?;
            }
        }
        ending.notes = self.notes();
        match checker.steps() {
            0 => Err(LogError::new(commands.line(), self.why_no_step())),
            _ => Ok(ending),
        }
    }

    fn take(&mut self, command: Command, line: u64, checker: &mut Checker) -> Result<(), LogError> {
        let (code, change) = match command {
            Command::Timestamp(time) if time < self.time => {
                return Err(LogError::new(line, format!("the time runs backwards, from #{} to #{time}", self.time)));
            }
            Command::Timestamp(time) => {
                if time > self.time {
                    self.settle(checker)?;
                }
                (self.time, self.line) = (time, line);
                return Ok(());
            }
            Command::ChangeScalar(code, value) => (code, Change::Scalar([value])),
            Command::ChangeVector(code, digits) => (code, Change::Vector(digits.iter().collect())),
            Command::ChangeReal(code, number) => (code, Change::Text(number.to_string())),
            Command::ChangeString(code, text) => (code, Change::Text(text)),
            _ => return Ok(()),
        };
        if matches!(self.sampling, Sampling::Clock(clock) if clock == code) {
            (self.now.clock, self.has_changed) = (change.bit(0), true);
        }
        if let Some((_, acts_at)) = self.wires.reset.filter(|(reset, _)| reset.code == code) {
            (self.now.is_in_reset, self.has_changed) = (change.bit(0) != Value::from(!acts_at), true);
        }
        for &position in self.driven.get(&code).into_iter().flatten() {
            let (field, wire) = &self.wires.ports[position];
            let number = change.number(wire, *field, self.fields, checker).map_err(|why| LogError::new(line, why))?;
            number.into_iter().for_each(|number| self.fields.all[*field].set(&mut self.now.row, number));
            (self.now.unknown_since[position], self.has_changed) = (number.is_none().then_some(line), true);
        }
        Ok(())
    }

    /// Takes in the changes at one time, once they are all known.
    fn settle(&mut self, checker: &mut Checker) -> Result<(), LogError> {
        if !std::mem::take(&mut self.has_changed) {
            return Ok(());
        }
        let sample = match self.sampling {
            Sampling::Clock(_) => {
                Some(&self.before).filter(|old| (old.clock, self.now.clock) == (Value::V0, Value::V1))
            }
            Sampling::Tick(..) => Some(&self.now),
        };
        let unknown = |sample: &Sample| {
            self.wires.ports.iter().zip(&sample.unknown_since).find_map(|(own, since)| Some((own.0, (*since)?)))
        };
        match sample.map(|sample| (sample, unknown(sample))) {
            None => {}
            Some((Sample { is_in_reset: true, .. }, _)) => {
                self.in_reset += 1;
                if std::mem::take(&mut self.has_started) {
                    checker.restart();
                }
            }
            Some((_, Some(_))) if !self.has_started => self.unknown += 1,
            Some((_, Some((field, since)))) => {
                let variable = &self.fields.all[field].variable;
                return Err(LogError::new(since, format!("`{variable}` is `x` or `z` at #{}", self.time)));
            }
            Some((sample, None)) => {
                self.has_started = true;
                match &mut self.sampling {
                    Sampling::Clock(_) => checker.hold(&sample.row, 1, self.line),
                    Sampling::Tick(timeline, unit) => {
                        let time = i128::from(self.time).saturating_mul(*unit);
                        timeline
                            .change(time, &sample.row, self.line, checker)
                            .map_err(|why| LogError::new(self.line, why))?;
                    }
                }
            }
        }
        self.before.row.clone_from(&self.now.row);
        self.before.unknown_since.clone_from(&self.now.unknown_since);
        (self.before.clock, self.before.is_in_reset) = (self.now.clock, self.now.is_in_reset);
        Ok(())
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some((reset, _)) = self.wires.reset.filter(|_| self.in_reset > 0) {
            let (name, edges) = (&reset.name, self.in_reset);
            notes.push(format!("the run starts afresh after `{name}`, and its clock edges are no steps: {edges}"));
        }
        if self.unknown > 0 {
            notes.push("the run starts where no signal is `x` or `z` any more".into());
        }
        if let Sampling::Tick(Timeline { unseen: unseen @ 1.., .. }, _) = self.sampling {
            notes.push(format!(
                "changes that held for no tick were not checked: {unseen}; a clock may suit the log better"
            ));
        }
        notes
    }

    fn why_no_step(&self) -> String {
        let unknown = self.wires.ports.iter().zip(&self.now.unknown_since).find(|(_, since)| since.is_some());
        match (unknown, self.wires.reset.filter(|_| self.in_reset > 0), self.wires.clock) {
            (Some(((field, _), _)), ..) => {
                format!("`{}` gets no value but `x` or `z`", self.fields.all[*field].variable)
            }
            (_, Some((reset, _)), _) => format!("the log has no step outside the reset `{}`", reset.name),
            (_, _, Some(clock)) => format!("the log has no step, since `{}` never rises", clock.name),
            _ => "the log has no step".into(),
        }
    }
}

enum Change {
    Scalar([Value; 1]),
    /// The highest digit comes first.
    Vector(Vec<Value>),
    Text(String),
}

impl Change {
    fn digits(&self) -> &[Value] {
        match self {
            Self::Scalar(digit) => digit,
            Self::Vector(digits) => digits,
            Self::Text(_) => &[],
        }
    }

    /// A dump leaves out the digits on the left that are 0, or that are as unknown as the first that it gives.
    fn bit(&self, bit: usize) -> Value {
        let digits = self.digits();
        match (digits.iter().rev().nth(bit), digits.first()) {
            (Some(&digit), _) => digit,
            (None, Some(Value::V0 | Value::V1)) => Value::V0,
            (None, _) => Value::X,
        }
    }

    /// Nothing for `x` or `z`. The number is signed if the variable is an `integer`, or if the type has negative values.
    fn number(&self, wire: &Wire, field: usize, fields: &Fields, checker: &mut Checker) -> Result<Option<i64>, String> {
        let field = &fields.all[field];
        if let (Self::Text(text), None) = (self, wire.bit) {
            let code = cell::code(text, &field.variable, fields, true)?;
            checker.spell(field, code, text);
            return Ok(Some(code));
        }
        let digits = match wire.bit {
            Some(bit) => &[self.bit(bit)],
            None => self.digits(),
        };
        if digits.iter().any(|digit| matches!(digit, Value::X | Value::Z)) {
            return Ok(None);
        }
        let is_signed = wire.declared.kind == VarType::Integer || field.variable.kind.bounds().0 < 0;
        let is_negative =
            is_signed && wire.bit.is_none() && digits.len() >= wire.declared.width as usize && digits[0] == Value::V1;
        let shifted =
            |number: i64, digit: &Value| number.saturating_mul(2).saturating_add((*digit == Value::V1).into());
        let number = digits.iter().fold(-i64::from(is_negative), shifted);
        let needs_a_name = field.variable.kind.patterns().is_some();
        if needs_a_name || field.variable.kind == Type::Boolean && !matches!(number, 0 | 1) {
            return Err(format!("{number} is no value for `{}`", field.variable));
        }
        Ok(Some(number))
    }
}
