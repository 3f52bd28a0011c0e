//! Runs the monitor over the steps that a reader gives it, and keeps the first failure of each item.

use std::collections::BTreeSet;

use ctlstar_logic::{Role, Signal, Specification, Type, Variable};
use rustc_hash::FxHashMap;

use super::Ending;
use super::fields::Field;
use super::findings::{Cause, Failure, Findings, Owed};
use super::history::{AFTER, History};
use crate::evaluator::Evaluator;
use crate::monitor::{Monitor, Unjudged};
use crate::row::{is_in_type, ports};

const MOST_EXCERPTS: usize = 20;
/// The rows and steps between two interim reports: about half a second.
const WORK_PER_REPORT: u64 = 1 << 20;

pub(super) struct Checker<'a> {
    specification: &'a Specification,
    monitor: &'a Monitor,
    evaluator: Evaluator,
    findings: Findings,
    /// The checks that can still fail.
    open: Vec<usize>,
    /// Each check that can owe something, with the step since which it has.
    owing: Vec<(usize, Option<u64>)>,
    /// The ports that can leave their types.
    typed: Vec<usize>,
    /// The last value outside its type that each port was given, with its spelling.
    spellings: FxHashMap<usize, (i64, String)>,
    /// For each port that has left its type, the checks that read it.
    readers: FxHashMap<usize, BTreeSet<usize>>,
    history: History,
    /// The failures before this one have their excerpts.
    excerpts: usize,
    row: Vec<i64>,
    line: u64,
    /// The last step changed no memory, so the same row gives the same step again.
    is_steady: bool,
    work: u64,
    interim: &'a dyn Fn(&Findings),
}

impl<'a> Checker<'a> {
    pub fn new(specification: &'a Specification, monitor: &'a Monitor, interim: &'a dyn Fn(&Findings)) -> Self {
        let ports = ports(&specification.signals);
        let typed = (0..ports.len()).filter(|&port| ports[port].kind != Type::Boolean).collect();
        let registers = specification.signals.registers().map(|register| register.variable.clone());
        let checks = || monitor.checks.iter().enumerate();
        let unjudged = checks().filter_map(|(item, check)| Some((item, check.unjudged?))).collect();
        Self {
            specification,
            monitor,
            evaluator: Evaluator::new(monitor),
            findings: Findings {
                variables: ports.into_iter().chain(registers).collect(),
                unjudged,
                ..Findings::default()
            },
            open: checks().filter(|(_, check)| check.can_break).map(|(number, _)| number).collect(),
            owing: checks().filter(|(_, check)| check.can_owe).map(|(number, _)| (number, None)).collect(),
            typed,
            spellings: FxHashMap::default(),
            readers: FxHashMap::default(),
            history: History::default(),
            excerpts: 0,
            row: Vec::new(),
            line: 0,
            is_steady: false,
            work: 0,
            interim,
        }
    }

    pub fn steps(&self) -> u64 {
        self.findings.steps
    }

    /// Says how the log spells a value, in case that is outside its type.
    pub fn spell(&mut self, field: &Field, code: i64, text: &str) {
        if !is_in_type(&field.variable, code) {
            self.spellings.insert(field.ports.start, (code, text.to_owned()));
        }
    }

    /// The next step is the first of a new run.
    pub fn restart(&mut self) {
        self.evaluator.reset();
        self.is_steady = false;
        self.owing.iter_mut().for_each(|(_, since)| *since = None);
    }

    /// Checks so many steps with the same values, which are from this line of the log.
    pub fn hold(&mut self, row: &[i64], steps: u64, line: u64) {
        if self.row != row {
            row.clone_into(&mut self.row);
            self.is_steady = false;
        }
        self.line = line;
        let end = self.findings.steps + steps;
        while self.findings.steps < end {
            ctlstar_budget::tick();
            let had_failed = !self.findings.failures.is_empty();
            if self.is_steady {
                self.findings.steps = end;
            } else {
                self.step(row);
                self.findings.steps += 1;
            }
            self.cut_excerpts(AFTER);
            self.work += 1;
            if self.work.is_multiple_of(WORK_PER_REPORT) || !had_failed && !self.findings.failures.is_empty() {
                (self.interim)(&self.findings);
            }
        }
    }

    fn step(&mut self, row: &[i64]) {
        let known = self.findings.failures.len();
        let is_outside = |&port: &usize| !is_in_type(&self.findings.variables[port], row[port]);
        let outside: Vec<_> = self.typed.iter().copied().filter(is_outside).collect();
        if outside.is_empty() {
            self.evaluator.evaluate(row);
        } else {
            self.evaluate_outside(row, &outside);
        }
        if self.evaluator.breaks_any() {
            let is_misled = |check: &usize| outside.iter().any(|port| self.readers[port].contains(check));
            let broken = self.open.extract_if(.., |check| self.evaluator.breaks(*check) && !is_misled(check));
            for check in Vec::from_iter(broken) {
                self.fail(check, if self.evaluator.is_only_doomed(check) { Cause::Doomed } else { Cause::Broken });
            }
        }
        self.findings.failures[known..].sort_by_key(|failure| !failure.is_assumption);
        for (check, since) in &mut self.owing {
            *since = since.or(Some(self.findings.steps)).filter(|_| self.evaluator.is_owed(*check));
        }
        let registers = 0..self.findings.variables.len() - row.len();
        self.history.push(self.findings.steps, row, registers.map(|register| self.evaluator.register(register)));
        self.is_steady = !self.evaluator.commit();
    }

    /// A property means nothing on a value outside its type. So it is left out of this step, and of all later ones if
    /// it has memory.
    fn evaluate_outside(&mut self, row: &[i64], outside: &[usize]) {
        let mut inside = row.to_vec();
        for &port in outside {
            inside[port] = Field::lowest(&self.findings.variables[port]);
            if !self.readers.contains_key(&port) {
                self.leave_type(port, row[port]);
            }
        }
        self.evaluator.evaluate(&inside);
    }

    fn leave_type(&mut self, port: usize, code: i64) {
        let variable = self.findings.variables[port].clone();
        let spelling = self.spellings.remove(&port).filter(|&(own, _)| own == code);
        self.findings.failures.push(Failure {
            step: self.findings.steps,
            line: self.line,
            is_assumption: variable.role == Role::Input,
            cause: Cause::OutsideType(spelling.map_or_else(|| code.to_string(), |(_, text)| text)),
            since: None,
            items: 0..0,
            relevant: vec![port],
            excerpt: None,
        });
        let (signals, mut readers, mut remembers) = (self.monitor.signals(), BTreeSet::new(), BTreeSet::new());
        for (number, check) in self.monitor.checks.iter().enumerate() {
            let (memory, ports): (Vec<_>, Vec<_>) = check.reads().into_iter().partition(|&bit| signals.is_latch(bit));
            readers.extend(ports.contains(&variable.bits[0]).then_some(number));
            remembers.extend(signals.cone(memory).contains(&variable.bits[0]).then_some(number));
        }
        self.open.retain(|check| !remembers.contains(check));
        self.owing.retain(|(check, _)| !remembers.contains(check));
        if !remembers.is_empty() {
            let step = self.findings.steps;
            self.findings
                .notes
                .push(format!("properties that remember `{variable}` are not checked from step {step} on"));
        }
        self.readers.insert(port, readers);
    }

    fn fail(&mut self, check: usize, cause: Cause) {
        let since = self.owing.iter().find(|&&(own, _)| own == check).and_then(|&(_, since)| since);
        let check = &self.monitor.checks[check];
        let items = &self.specification.items[check.items.clone()];
        let read: BTreeSet<Signal> = items.iter().flat_map(|item| item.formula.signals()).collect();
        let is_read = |(_, variable): &(usize, &Variable)| read.contains(&variable.bits[0]);
        self.findings.failures.push(Failure {
            step: self.findings.steps - u64::from(cause == Cause::Ended),
            line: self.line,
            is_assumption: check.is_assumption,
            cause,
            since,
            items: check.items.clone(),
            relevant: self.findings.variables.iter().enumerate().filter(is_read).map(|(place, _)| place).collect(),
            excerpt: None,
        });
    }

    /// Gives their excerpts to the failures that have so many steps after them.
    fn cut_excerpts(&mut self, after: u64) {
        let steps = self.findings.steps;
        while let Some(failure) = self.findings.failures.get_mut(self.excerpts)
            && self.excerpts < MOST_EXCERPTS
            && failure.step + after < steps
        {
            failure.excerpt = Some(self.history.around(failure.step, steps));
            self.excerpts += 1;
        }
    }

    pub fn finish(mut self, Ending { cut_at, doubtful_line, notes }: Ending) -> Findings {
        let failures = &self.findings.failures;
        let has_failed = |item: usize| failures.iter().any(|failure| failure.items.contains(&item));
        let owed = self.owing.iter().filter_map(|&(item, since)| Some(Owed { item, since: since? }));
        let owed: Vec<_> = owed.filter(|owed| !has_failed(owed.item)).collect();
        self.findings.unjudged.retain(|&(item, why)| why == Unjudged::TooLarge || !has_failed(item));
        // A trace whose log was cut off went on.
        if self.specification.signals.is_finite() && cut_at.is_none() {
            owed.iter().for_each(|owed| self.fail(owed.item, Cause::Ended));
        } else {
            self.findings.owed = owed;
        }
        self.cut_excerpts(0);
        self.findings.failures.sort_by_key(|failure| (failure.step, !failure.is_assumption));

        self.findings.cut_at = cut_at;
        self.findings.notes.extend(notes);
        self.findings
            .notes
            .extend(cut_at.map(|line| format!("the log is cut off in line {line}, and was checked up to there")));
        if let Some(line) = doubtful_line.filter(|&line| self.findings.failures.iter().any(|own| own.line == line)) {
            self.findings
                .notes
                .push(format!("the last line has no end; if it was cut off, what fails in line {line} may not"));
        }
        self.findings
    }
}
