//! The variables of monitors, counters and patterns, as registers and definitions.
//!
//! Spectra makes each a variable of the system, and its constraints guarantees. Where those allow at most one value,
//! the system has no choice, so a register or a definition can compute it. The constraints that this value may still
//! break, as a counter's does when it overflows, stay guarantees. Only a variable with a real choice stays an output.

use ctlstar_syntax::{SectionKind, Span};
use rustc_hash::FxHashSet;

use super::prover::Prover;
use super::resolve::after_first_step;
use super::symbols::{Earlier, Symbols, Time};
use super::tree::{Constraint, When};
use super::update::{Equation, clamped};
use crate::document::{Content, Domain, Item, Variable};
use crate::expr::{Expr, Kind, Name};
use crate::names::Names;

/// A variable, and the constraints that are written with it.
pub struct Monitor<'a> {
    pub variable: Variable,
    pub constraints: &'a [Constraint],
    /// Whether the system could gain by a wrong value in one step. Spectra excuses a broken `G` if the environment then
    /// has no move, so there a `G` without `next` does not fix the value.
    pub may_cheat: bool,
    pub span: Span,
}

/// What the constraints make of a variable.
#[derive(Clone)]
enum Value {
    Chosen,
    /// A function of the same step.
    Defined(Expr),
    /// `later` is over one step and the next.
    Updated {
        first: Expr,
        later: Expr,
    },
}

pub struct Solved<'a> {
    symbols: &'a Symbols,
    prover: Prover<'a>,
    monitors: &'a [Monitor<'a>],
    values: Vec<Value>,
    /// The registers for the values of a step ago.
    earlier: Earlier,
    /// The body of each monitor that becomes a definition.
    bodies: Vec<Option<Expr>>,
}

impl<'a> Solved<'a> {
    pub fn new(monitors: &'a [Monitor<'a>], symbols: &'a Symbols, prover: &Prover<'a>, names: &mut Names) -> Self {
        let values = monitors.iter().map(|monitor| solve(monitor, symbols, prover)).collect();
        let (earlier, bodies) = Default::default();
        let mut solved = Solved { symbols, prover: prover.clone(), monitors, values, earlier, bodies };
        // A register cannot read the step whose value it holds. Such a monitor is a definition over its last value.
        for (monitor, value) in monitors.iter().zip(&solved.values) {
            if let Value::Updated { first, later } = value
                && (!symbols.is_constant(first) || symbols.looks_ahead(later))
            {
                let name = &monitor.variable.name;
                solved.earlier.insert(name.clone(), names.made_up(&format!("{name}_before")));
            }
        }
        while let Err(position) = solved.define() {
            solved.values[position] = Value::Chosen;
            solved.earlier.remove(&monitors[position].variable.name);
        }
        solved
    }

    /// Writes the definitions, or gives a monitor that cannot have one.
    fn define(&mut self) -> Result<(), usize> {
        let body = |(position, (monitor, value)): (usize, (&Monitor, &Value))| match value {
            Value::Defined(body) => Ok(Some(body.clone())),
            Value::Updated { first, later } if self.earlier.contains_key(&monitor.variable.name) => {
                let is_formula = matches!(monitor.variable.domain, Domain::Boolean);
                let later = self.symbols.delayed(later, is_formula, &self.earlier).ok_or(position)?;
                Ok(Some(after_first_step(monitor.span).ite(&later, first)))
            }
            _ => Ok(None),
        };
        self.bodies = self.monitors.iter().zip(&self.values).enumerate().map(body).collect::<Result<_, usize>>()?;
        let needs = |body: &Option<Expr>| {
            let read =
                FxHashSet::from_iter(body.iter().flat_map(|body| self.symbols.reads(body)).map(|read| read.name));
            Vec::from_iter((0..self.monitors.len()).filter(|&other| read.contains(&self.monitors[other].variable.name)))
        };
        let needs = Vec::from_iter(self.bodies.iter().map(needs));
        (0..needs.len()).find(|&position| reached(&needs, &needs[position]).contains(&position)).map_or(Ok(()), Err)
    }

    pub fn is_chosen(&self, position: usize) -> bool {
        matches!(self.values[position], Value::Chosen)
    }

    /// What declares a monitor.
    pub fn items(&self, position: usize) -> Vec<Item> {
        let Monitor { variable, span, .. } = &self.monitors[position];
        let at = |content: Content| content.at(*span).rearranged();
        let Some(body) = &self.bodies[position] else {
            let variable = variable.clone();
            return vec![match self.values[position].clone() {
                Value::Updated { first, later } => at(Content::Register { variable, first, later }),
                _ => Content::Signal { section: SectionKind::Outputs, variable }
                    .at(Span::at(span.start))
                    .with_note("Its constraints do not fix its value, so the controller chooses that."),
            }];
        };
        // The parts of a delayed value have latches of their own, so that it stays in its type has to be shown anew.
        let prover = self.prover.with(self.monitors.iter().filter_map(|monitor| self.register_of(monitor)));
        let body = clamped(&prover, &variable.domain, body.clone());
        let mut items = vec![at(Content::Definition { name: variable.name.clone(), parameters: Vec::new(), body })];
        let is_read = |register: &Variable| self.bodies.iter().flatten().any(|body| body.mentions(&register.name));
        if let Some(register) = self.register_of(&self.monitors[position]).filter(is_read) {
            let (first, later) = (variable.domain.values(*span).operands[0].clone(), Expr::name(&variable.name, *span));
            items.push(at(Content::Register { variable: register, first, later }));
        }
        items
    }

    fn register_of(&self, monitor: &Monitor) -> Option<Variable> {
        let name: &Name = self.earlier.get(&monitor.variable.name)?;
        Some(Variable { name: name.clone(), ..monitor.variable.clone() })
    }

    /// Whether a constraint holds by the values of these monitors alone.
    pub fn is_kept(&self, positions: impl Iterator<Item = usize>, constraint: &Constraint) -> bool {
        let facts = positions.filter_map(|position| {
            let variable = &self.monitors[position].variable;
            let equation = |time: Time| Equation { symbols: self.symbols, prover: &self.prover, variable, time };
            let (first, later) = match &self.values[position] {
                Value::Chosen => return None,
                Value::Defined(value) => {
                    let fact = equation(Time::Now).equals(value);
                    (fact.clone(), Expr::all([fact.under(Kind::Next), fact], constraint.span))
                }
                Value::Updated { first, later } => {
                    (equation(Time::Now).equals(first), equation(Time::Next).equals(later))
                }
            };
            Some((first, later))
        });
        let (first, later): (Vec<Expr>, Vec<Expr>) = facts.unzip();
        let follows = |facts: &[Expr], formula: &Expr| {
            !facts.is_empty() && self.prover.is_valid(&Expr::all(facts.to_vec(), constraint.span).implies(formula))
        };
        let formula = &constraint.formula;
        match constraint.when {
            When::Initially => follows(&first, formula),
            When::Transition => follows(&later, formula),
            When::Invariant => follows(&first, formula) && follows(&later, &formula.under(Kind::Next)),
            When::Justice => false,
        }
    }
}

fn solve(monitor: &Monitor, symbols: &Symbols, prover: &Prover) -> Value {
    let variable = &monitor.variable;
    if !variable.sizes.is_empty() || matches!(variable.domain, Domain::Numbers(_)) {
        return Value::Chosen;
    }
    let solve = |time: Time, select: &dyn Fn(When, &Expr) -> Option<Expr>| {
        let selected = monitor.constraints.iter().filter_map(|own| select(own.when, &own.formula));
        Equation { symbols, prover, variable, time }.solve(&Expr::all(selected, monitor.span))
    };
    let of_each_step = |when: When, formula: &Expr| {
        let binds = when == When::Transition && !monitor.may_cheat && !symbols.looks_ahead(formula);
        (binds || when == When::Invariant).then(|| formula.clone())
    };
    if let Some(value) = solve(Time::Now, &of_each_step) {
        return Value::Defined(value);
    }
    let first =
        solve(Time::Now, &|when, formula| matches!(when, When::Initially | When::Invariant).then(|| formula.clone()));
    let later = solve(Time::Next, &|when, formula| match when {
        When::Transition => Some(formula.clone()),
        When::Invariant => Some(formula.under(Kind::Next)),
        When::Initially | When::Justice => None,
    });
    first.zip(later).map_or(Value::Chosen, |(first, later)| Value::Updated { first, later })
}

/// The nodes that paths from `starts` lead to, and those themselves.
pub fn reached(successors: &[Vec<usize>], starts: &[usize]) -> FxHashSet<usize> {
    let (mut found, mut open) = (FxHashSet::default(), starts.to_vec());
    while let Some(node) = open.pop() {
        ctlstar_budget::tick();
        if found.insert(node) {
            open.extend(&successors[node]);
        }
    }
    found
}
