//! The conditions that rules are made of, and how much each costs a reader.

use ctlstar_logic::{
    Comparison, Expression, Formula, Operator, Relation, Role, Signal, Specification, Term, Type, TypedFormula, Value,
    Variable,
};
use ctlstar_machine::{Leaf, Literal};
use ctlstar_program::{Draft, Memory, read};
use ctlstar_spec::Vocabulary;
use indexmap::{IndexMap, IndexSet};

use crate::expressions::{a_step_later, as_formula, as_term, constant, equal, previous, previous_value};
use crate::roles::{Roles, in_each_step};
use crate::world::World;

/// A number or an enum with no more values than this is compared with each of them.
const MOST_VALUES: u128 = 24;
/// So many numbers of one type are also compared with each other.
const MOST_PEERS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cost {
    /// A definition, or a helper that is named like one.
    Name = 18,
    Variable = 20,
    /// A comparison that the file has.
    Written = 21,
    /// One with a value of a small type, or with an end of a large one.
    Value = 24,
    /// Memory that the file does not speak of, which costs a declaration and a rule.
    Added = 26,
    Threshold = 30,
    /// Memory of which nothing is known.
    Unexplained = 50,
}

#[derive(Clone)]
pub(crate) struct Atom {
    pub formula: TypedFormula,
    pub literal: Literal,
    pub cost: u32,
    pub is_named: bool,
    /// The leaves that its value depends on, in ascending order. There is at least one.
    pub support: Vec<Leaf>,
    /// The signals that it names.
    pub signals: Vec<Signal>,
}

impl Atom {
    /// Nothing for a constant.
    pub fn new(world: &mut World, formula: TypedFormula, cost: Cost) -> Option<Self> {
        let literal = world.literal(&formula);
        let (support, signals, is_named) = (world.support([literal]), formula.signals(), cost == Cost::Name);
        (!support.is_empty()).then_some(Self { formula, literal, cost: cost as u32, is_named, support, signals })
    }

    pub fn is_about_the_state(&self) -> bool {
        self.support.iter().all(|leaf| matches!(leaf, Leaf::Latch(_)))
    }
}

/// All that is free of past operators.
#[derive(Default)]
pub(crate) struct Material {
    /// In the order in which a rule lists them.
    pub conditions: IndexMap<TypedFormula, Cost>,
    /// The numbers that have too many values for a condition on each.
    pub wide: Vec<Variable>,
    /// For each typed output, by its lowest bit: its previous value, and what the file compares it with.
    pub values: IndexMap<Signal, IndexSet<Expression>>,
    /// Conditions on the memory that most likely hold in every step.
    pub expected: Vec<TypedFormula>,
}

impl Material {
    /// Gives the draft all the memory that a rule might read.
    pub fn gather(draft: &mut Draft, specification: &Specification, vocabulary: &Vocabulary, roles: &Roles) -> Self {
        let mut gatherer = Gatherer { draft, material: Self::default(), terms: IndexSet::new() };
        let variables = gatherer.draft.variables().to_vec();
        for role in [Role::Output, Role::Input] {
            let ports = variables.iter().filter(|variable| variable.role == role);
            ports.for_each(|port| gatherer.add(&read(port), Cost::Variable));
        }
        for definition in &vocabulary.definitions {
            let context = Variable::new(&definition.name, definition.index, Role::Output, Type::Boolean);
            let now = gatherer.draft.present(&definition.expression, &context);
            let is_plain = matches!(&now, Expression::Formula(formula) if formula.as_literal().is_some());
            gatherer.add(&now, if is_plain { Cost::Variable } else { Cost::Name });
        }
        let written = gatherer.add_written(specification, vocabulary, roles);
        for memory in gatherer.draft.memories().to_vec() {
            gatherer.add(&read(&memory.variable), Cost::Variable);
            gatherer.add_comparisons(&memory.next.expression(&memory.variable.kind));
        }
        let known = gatherer.draft.memories().len();
        gatherer.add_previous_values(&variables, &written);
        gatherer.add_looks_ahead(vocabulary, roles);
        let added: Vec<_> = gatherer.draft.memories()[known..].iter().map(|own| read(&own.variable)).collect();
        added.iter().for_each(|memory| gatherer.add(memory, Cost::Added));
        gatherer.add_values(&written);
        gatherer.material
    }

    pub fn add_memory(&mut self, flags: &[Memory]) {
        for Memory { variable, .. } in flags.iter().filter(|own| own.variable.kind == Type::Boolean) {
            self.conditions.insert(Formula::atom(variable.bits[0]), Cost::Added);
        }
    }
}

struct Gatherer<'a> {
    draft: &'a mut Draft,
    material: Material,
    /// The variables and the definitions that are not Boolean.
    terms: IndexSet<Term>,
}

impl Gatherer<'_> {
    fn add(&mut self, expression: &Expression, cost: Cost) {
        match expression {
            Expression::Term(term) => _ = self.terms.insert(term.clone()),
            Expression::Formula(formula) => {
                let positive = formula.as_literal().map_or_else(|| formula.clone(), |own| Formula::atom(own.0));
                self.material.conditions.entry(positive).or_insert(cost);
            }
        }
    }

    fn add_comparisons(&mut self, expression: &Expression) {
        for part in expression.subexpressions() {
            if matches!(&part, Expression::Formula(own) if own.as_predicate().is_some()) {
                self.add(&part, Cost::Written);
            }
        }
    }

    /// What to name memory after that a formula needs: the first output in it.
    fn context(&self, expression: &Expression) -> Variable {
        let output = expression.signals().into_iter().find(|&signal| self.draft.signals().is_output(signal));
        let output = output.and_then(|bit| self.draft.variable_of(bit).cloned());
        output.unwrap_or_else(|| Variable::new("watched", None, Role::Output, Type::Boolean))
    }

    /// Adds the comparisons and the past operators of the properties, and gives all subexpressions of those.
    fn add_written(
        &mut self,
        specification: &Specification,
        vocabulary: &Vocabulary,
        roles: &Roles,
    ) -> Vec<Expression> {
        // First, so that memory is named after the output that it is for.
        for equation in &roles.equations {
            let output = self.draft.variable_of(equation.output).expect("it is an output").clone();
            self.draft.present(&equation.value, &output);
        }
        let counted = specification.items.iter().map(|item| Expression::Formula(specification.counted(item)));
        let comparisons = vocabulary.comparisons.iter().cloned().map(Expression::Formula);
        let registers = specification.signals.registers().map(|register| register.later.clone());
        let written: IndexSet<_> =
            comparisons.chain(counted).chain(registers).flat_map(|own| own.subexpressions()).collect();
        for part in written.iter().filter(|part| part.look_ahead() == Some(0)) {
            if matches!(part, Expression::Formula(own) if own.as_predicate().is_some()) {
                let now = self.draft.present(part, &self.context(part));
                self.add_comparisons(&now);
            }
        }
        written.into_iter().collect()
    }

    fn add_previous_values(&mut self, variables: &[Variable], written: &[Expression]) {
        for output in variables.iter().filter(|variable| variable.role == Role::Output) {
            let before = self.draft.present(&previous_value(output), output);
            self.material.values.entry(output.bits[0]).or_default().insert(before);
        }
        let begun = previous(&constant(Value::Boolean(true)), Value::Boolean(false)).expect("both are Boolean");
        let begun = as_formula(self.draft.present(&begun, &self.context(&begun))).expect("it is a formula");
        // A flag for `Y p` says nothing new beside the previous values of the outputs that `p` reads.
        for Memory { variable, next, first, .. } in self.draft.memories().to_vec() {
            let next = next.expression(&variable.kind);
            let reads_outputs = next.signals().into_iter().all(|own| self.draft.signals().is_output(own));
            if let Some(before) =
                (first == Value::Boolean(false) && reads_outputs).then(|| a_step_later(&next)).flatten()
            {
                let before =
                    Formula::and(as_formula(self.draft.present(&before, &variable)).into_iter().chain([begun.clone()]));
                self.material.expected.push(Formula::atom(variable.bits[0]).iff(before));
            }
        }
        // A controller keeps `prev(x, first)` as `x` was, and knows when the first step is.
        for part in written.iter().filter(|part| part.look_ahead() == Some(0)) {
            if let Expression::Term(term) = part
                && let (Operator::Previous, [value, first]) = (term.operator(), &term.application().terms[..])
                && let Some(Expression::Term(kept)) = previous(&Expression::Term(value.clone()), term.kind().lowest())
                && let Ok(chosen) = Term::ite(begun.clone(), kept, first.clone())
            {
                let same = Expression::Formula(equal(&Expression::Term(chosen), part));
                self.material.expected.extend(as_formula(self.draft.present(&same, &self.context(part))));
            }
        }
    }

    /// What a property says of two steps can be told in the second. So can whether an assumption holds.
    fn add_looks_ahead(&mut self, vocabulary: &Vocabulary, roles: &Roles) {
        for (number, part) in roles.parts.iter().enumerate() {
            let is_condition = |own: &&TypedFormula| own.look_ahead() == Some(1) && own.as_predicate().is_some();
            for formula in part.formula.subformulas().into_iter().filter(is_condition) {
                if let Some(later) = self.a_step_later(formula) {
                    self.add(&later, Cost::Added);
                }
            }
            let body = in_each_step(&part.formula).filter(|body| body.look_ahead() == Some(1));
            let later = body.and_then(|body| self.a_step_later(body));
            if let (Some(later), Some(name)) = (later, &vocabulary.properties[part.item].name) {
                self.draft.name(
                    &format!("{name}_holds"),
                    roles.index_among_namesakes(number, vocabulary),
                    later.clone(),
                );
                self.add(&later, Cost::Added);
            }
        }
    }

    fn a_step_later(&mut self, formula: &TypedFormula) -> Option<Expression> {
        let later = a_step_later(&Expression::Formula(formula.clone()))?;
        Some(self.draft.present(&later, &self.context(&later)))
    }

    /// Compares the terms with constants and with each other, and notes what the file compares an output with.
    fn add_values(&mut self, written: &[Expression]) {
        let terms = std::mem::take(&mut self.terms);
        let is_variable = |term: &Term| matches!(term.operator(), Operator::Variable(_));
        let mut peers = IndexMap::<&Type, Vec<&Term>>::new();
        for term in &terms {
            let (kind, whole) = (term.kind(), Expression::Term(term.clone()));
            let is_small = kind.count() <= MOST_VALUES;
            let last = (kind.count() - 1) as u64;
            let positions = if is_small { (0..=last).collect() } else { vec![0, last] };
            for value in positions.into_iter().filter_map(|position| kind.value(position)).map(constant) {
                self.add(&Expression::Formula(equal(&whole, &value)), Cost::Value);
                let bound = as_term(value).filter(|_| is_small);
                let below = bound.and_then(|own| Formula::compare(Comparison::LessOrEqual, term.clone(), own).ok());
                below.into_iter().for_each(|below| self.add(&Expression::Formula(below), Cost::Value));
            }
            if let (Operator::Variable(variable), false, Type::Range { .. }) = (term.operator(), is_small, kind) {
                self.material.wide.push(Variable::clone(variable));
            }
            peers.entry(kind).or_default().extend((is_variable(term) && term.range().is_some()).then_some(term));
        }
        for peers in peers.values().filter(|peers| peers.len() <= MOST_PEERS) {
            for (one, other) in (0..peers.len()).flat_map(|later| (0..later).map(move |own| (peers[own], peers[later])))
            {
                for comparison in [Comparison::Equal, Comparison::Less, Comparison::Greater] {
                    let formula = Formula::compare(comparison, one.clone(), other.clone()).ok();
                    formula.into_iter().for_each(|own| self.add(&Expression::Formula(own), Cost::Threshold));
                }
            }
        }
        let predicates = written.iter().filter_map(|part| as_formula(part.clone())?.as_predicate().cloned());
        for predicate in predicates.filter(|own| matches!(own.operator, Relation::Compare(_))) {
            self.add_value(&predicate.terms[0], &predicate.terms[1]);
            self.add_value(&predicate.terms[1], &predicate.terms[0]);
        }
    }

    fn add_value(&mut self, output: &Term, value: &Term) {
        let value = Expression::Term(value.clone());
        let is_delayed = *output.operator() == Operator::Next;
        let output = if is_delayed { &output.application().terms[0] } else { output };
        if let Operator::Variable(output) = output.operator()
            && output.role == Role::Output
            && value.look_ahead() == Some(0)
            && !value.signals().is_empty()
            && let Some(value) = if is_delayed { a_step_later(&value) } else { Some(value) }
        {
            let value = self.draft.present(&value, output);
            self.material.values.entry(output.bits[0]).or_default().insert(value);
        }
    }
}
