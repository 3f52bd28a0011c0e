//! What the properties have to do with each output: they define it, they bound it, or they are goals that it serves.

use std::collections::BTreeSet;

use ctlstar_logic::{
    Comparison, Expression, Item, Kind, Operator, Relation, Section, Shape, Signal, Signals, Specification,
    TypedFormula, deeper,
};
use ctlstar_spec::Vocabulary;
use rustc_hash::{FxHashMap, FxHashSet};

/// An output stands for its lowest bit, and a property for its position among the items.
pub struct Roles {
    pub(crate) parts: Vec<Part>,
    pub(crate) equations: Vec<Equation>,
    /// The parts that read each signal which the controller has a say in.
    readers: FxHashMap<Signal, Vec<usize>>,
    /// The outputs and registers that each register is computed from, and the other way round.
    neighbours: FxHashMap<Signal, Vec<Signal>>,
}

/// A conjunct of what a property says of each run.
pub(crate) struct Part {
    pub item: usize,
    pub formula: TypedFormula,
    pub is_assumed: bool,
    /// It is guaranteed, and asks for something to happen: in the end, or by a deadline.
    pub is_goal: bool,
    signals: Vec<Signal>,
}

/// A guarantee that an output has a value in each step.
pub(crate) struct Equation {
    pub item: usize,
    pub output: Signal,
    pub value: Expression,
    /// It is the value for the next step.
    pub is_delayed: bool,
}

impl Roles {
    pub fn new(specification: &Specification) -> Self {
        let signals = &specification.signals;
        let parts_of = |(number, item): (usize, &Item)| {
            let is_assumed = item.section.is_assumption();
            let path = specification.path_part(item);
            let path = if matches!(item.section, Section::Require | Section::Assert) { path.globally() } else { path };
            let linear = path.split().into_iter().filter(|formula| !formula.has_quantifier());
            linear.map(move |formula| {
                let is_goal = !is_assumed && asks_for_something(&formula);
                Part { item: number, is_assumed, is_goal, signals: lowest_bits(signals, formula.signals()), formula }
            })
        };
        let mut parts: Vec<_> = specification.items.iter().enumerate().flat_map(parts_of).collect();
        let equations =
            parts.iter().filter(|part| !part.is_assumed).filter_map(|part| equation(part, signals)).collect();

        let is_response = |part: &&Part| part.is_assumed && part.signals.iter().any(|&own| signals.is_output(own));
        let responses: FxHashSet<_> = parts.iter().filter(is_response).flat_map(|own| own.signals.clone()).collect();
        let is_driven = |signal: &Signal| !signals.is_input(*signal) || responses.contains(signal);
        let (mut readers, mut neighbours) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        for (number, part) in parts.iter_mut().enumerate() {
            part.signals.retain(is_driven);
            part.signals.iter().for_each(|&signal| readers.entry(signal).or_default().push(number));
        }
        for register in signals.registers() {
            for source in lowest_bits(signals, register.later.signals()).into_iter().filter(is_driven) {
                neighbours.entry(source).or_default().push(register.variable.bits[0]);
                neighbours.entry(register.variable.bits[0]).or_default().push(source);
            }
        }
        Self { parts, equations, readers, neighbours }
    }

    /// A part's place among those of properties with the same name, unless it is the only one.
    pub(crate) fn index_among_namesakes(&self, part: usize, vocabulary: &Vocabulary) -> Option<u32> {
        let name = |part: &Part| &vocabulary.properties[part.item].name;
        let count = |parts: &[Part]| {
            parts
                .iter()
                .filter(|own| name(own) == name(&self.parts[part]) && own.is_goal == self.parts[part].is_goal)
                .count()
        };
        (count(&self.parts) > 1).then(|| count(&self.parts[..part]) as u32)
    }

    /// The outputs that a property defines.
    pub fn defined_by(&self, item: usize) -> impl Iterator<Item = Signal> {
        self.equations.iter().filter(move |own| own.item == item).map(|own| own.output)
    }

    pub(crate) fn parts_with(&self, output: Signal) -> impl Iterator<Item = &Part> {
        self.readers.get(&output).into_iter().flatten().map(|&own| &self.parts[own])
    }

    /// The guarantees that name an output and are no goals, but for those that define another output.
    pub fn bounds(&self, output: Signal) -> Vec<usize> {
        let is_about_another =
            |item| self.defined_by(item).next().is_some() && self.defined_by(item).all(|defined| defined != output);
        let items = self.parts_with(output).filter(|part| !part.is_assumed && !part.is_goal).map(|part| part.item);
        BTreeSet::from_iter(items).into_iter().filter(|&item| !is_about_another(item)).collect()
    }

    /// The goals that name an output; or else the nearest that other properties and registers link it to.
    pub fn goals(&self, output: Signal) -> Vec<usize> {
        self.goals_by_distance(output).into_iter().next().unwrap_or_default()
    }

    /// All goals that are linked to an output, the nearest first.
    pub fn goals_by_distance(&self, output: Signal) -> Vec<Vec<usize>> {
        let (mut seen, mut seen_parts) = (FxHashSet::from_iter([output]), FxHashSet::default());
        let (mut frontier, mut levels) = (vec![output], Vec::new());
        while !frontier.is_empty() && self.parts.iter().any(|part| part.is_goal) {
            let readers = frontier.iter().filter_map(|signal| self.readers.get(signal)).flatten();
            let parts: Vec<_> = readers.filter(|&&own| seen_parts.insert(own)).map(|&own| &self.parts[own]).collect();
            ctlstar_budget::spend(parts.len() as u64);
            let goals = BTreeSet::from_iter(parts.iter().filter(|part| part.is_goal).map(|part| part.item));
            levels.extend((!goals.is_empty()).then(|| Vec::from_iter(goals)));
            let linked = frontier.iter().filter_map(|signal| self.neighbours.get(signal)).flatten();
            let linked = parts.iter().flat_map(|part| &part.signals).chain(linked);
            frontier = linked.copied().filter(|&signal| seen.insert(signal)).collect();
        }
        levels
    }
}

fn lowest_bits(signals: &Signals, mut bits: Vec<Signal>) -> Vec<Signal> {
    bits.retain(|&bit| signals.variable_of(bit).is_none_or(|own| own.bits[0] == bit || own.kind.patterns().is_some()));
    bits
}

fn asks_for_something(formula: &TypedFormula) -> bool {
    formula.nnf().subformulas().iter().any(|part| match part.shape() {
        Shape::Window(window, ..) => !window.every,
        Shape::Operator(kind) => matches!(kind, Kind::Finally(_) | Kind::Until(_)),
        Shape::Predicate(..) => false,
    })
}

/// What stands below a formula's leading `G`s, if it has any.
pub(crate) fn in_each_step(formula: &TypedFormula) -> Option<&TypedFormula> {
    let Some(Kind::Globally(body)) = formula.operator() else { return None };
    deeper(|| in_each_step(body)).or(Some(body))
}

fn equation(part: &Part, signals: &Signals) -> Option<Equation> {
    let body = in_each_step(&part.formula)?;
    let sides = match (body.operator(), body.as_predicate()) {
        (Some(Kind::Iff(pair)), _) => pair.clone().map(Expression::Formula),
        (_, Some(own)) if own.operator == Relation::Compare(Comparison::Equal) => {
            [0, 1].map(|side| Expression::Term(own.terms[side].clone()))
        }
        _ => [body.clone(), TypedFormula::constant(true)].map(Expression::Formula),
    };
    let equation = |(target, value): (&Expression, &Expression)| {
        let is_delayed = target.look_ahead() == Some(1);
        let (output, value) = match (target, value) {
            (Expression::Formula(target), Expression::Formula(value)) => {
                let now = if let Some(Kind::Next(now)) = target.operator() { now } else { target };
                let (output, is_on) = now.as_literal()?;
                (output, Expression::Formula(if is_on { value.clone() } else { !value.clone() }))
            }
            (Expression::Term(target), _) => {
                let now = if *target.operator() == Operator::Next { &target.application().terms[0] } else { target };
                let Operator::Variable(variable) = now.operator() else { return None };
                (variable.bits[0], value.clone())
            }
            _ => return None,
        };
        let is_equation = signals.is_output(output) && value.look_ahead() == Some(0);
        is_equation.then_some(Equation { item: part.item, output, value, is_delayed })
    };
    // Of two outputs, the one on the left is defined.
    [(&sides[0], &sides[1]), (&sides[1], &sides[0])].into_iter().find_map(equation)
}
