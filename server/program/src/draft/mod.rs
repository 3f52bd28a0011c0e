//! A program as it is put together: one rule for each output and each piece of memory, element by element.

pub(crate) mod decision;
pub(crate) mod gates;
pub(crate) mod past;
pub(crate) mod wording;

use ctlstar_logic::{
    Alarm, Expression, Kind, MachineKind, Operator, Register, Relation, Role, Shape, Signal, Signals, Term, Type,
    TypedFormula, Value, Variable,
};
use ctlstar_spec::{Definition, Preset, PresetUse, Vocabulary};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

pub use self::decision::Decision;
use self::decision::formula;
pub use self::gates::Gates;

/// Its expressions read this step's inputs, the outputs of earlier rules, and memory as it was when the step began.
/// They have no past operator: whatever comes in with one is given memory.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Draft {
    signals: Signals,
    kind: MachineKind,
    is_monitor: bool,
    /// Of a monitor, the bits of those inputs that are the specification's outputs.
    watched: Vec<Signal>,
    /// In the order of their bits.
    variables: Vec<Variable>,
    rules: Vec<Rule>,
    memories: Vec<Memory>,
    /// The first so many memories are the specification's.
    registers: usize,
    claims: Vec<Claim>,
    /// By their expressions as they came in.
    #[serde(with = "pairs")]
    definitions: FxHashMap<Expression, Definition>,
    #[serde(with = "pairs")]
    presets: FxHashMap<(Expression, i64), Preset>,
    /// What stands for each past operator.
    #[serde(with = "pairs")]
    replacements: FxHashMap<Expression, Expression>,
    names: FxHashSet<(String, Option<u32>)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rule {
    pub target: Variable,
    pub value: Decision,
    pub comment: String,
    /// It is printed as a function of its own.
    pub is_apart: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Memory {
    pub variable: Variable,
    pub first: Value,
    /// Its value in the next step.
    pub next: Decision,
    pub comment: String,
}

/// What a tool for formal verification should assume, or else prove, in each step.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Claim {
    pub is_assumed: bool,
    pub formula: TypedFormula,
    pub comment: String,
}

/// Why a draft is no program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unfit {
    #[error("a rule reads the future")]
    Future,
    #[error("`{0}` has no rule before it is read, or has several")]
    Unassigned(String),
    #[error("a rule reads a signal that is no variable")]
    UnknownSignal,
    #[error("a number may not fit in 64 bits")]
    Overflow,
}

/// A variable as an expression.
pub fn read(variable: &Variable) -> Expression {
    match variable.kind {
        Type::Boolean => Expression::Formula(TypedFormula::atom(variable.bits[0])),
        Type::Range { .. } | Type::Enum(_) => Expression::Term(Term::variable(variable)),
    }
}

impl Draft {
    /// A controller without rules. The signals are a specification's, not yet lowered, and its registers become memory.
    pub fn new(signals: &Signals, kind: MachineKind, vocabulary: Vocabulary) -> Self {
        Self::over(signals, kind, false, vocabulary)
    }

    /// A monitor, whose inputs are the specification's inputs and outputs.
    pub fn observing(signals: &Signals, vocabulary: Vocabulary) -> Self {
        Self::over(signals, MachineKind::Mealy, true, vocabulary)
    }

    fn over(signals: &Signals, kind: MachineKind, is_monitor: bool, vocabulary: Vocabulary) -> Self {
        let role = |role| if is_monitor && role == Role::Output { Role::Input } else { role };
        let mut own = Signals::default();
        own.tick = signals.tick;
        for signal in signals.all() {
            match (signals.variable_of(signal), signals.get(signal)) {
                (Some(variable), _) if variable.bits[0] != signal => {}
                (Some(variable), _) => _ = own.add_like(Variable { role: role(variable.role), ..variable.clone() }),
                (None, info) => info.into_iter().for_each(|info| {
                    // A monitor sees only the steps of a finite trace, so what marks those is no port of it.
                    let role =
                        if is_monitor && Some(signal) == signals.alive() { Role::Latch } else { role(info.role) };
                    own.push(ctlstar_logic::SignalInfo { role, ..info.clone() });
                }),
            }
        }
        let variables = plain_variables(&own);
        let preset = |PresetUse { user, value, preset }| {
            ((user, value), if has_name(&preset) { preset } else { Preset::Number(value) })
        };
        let mut draft = Self {
            names: variables.iter().map(|variable| (variable.name.clone(), variable.index)).collect(),
            signals: own,
            kind,
            is_monitor,
            watched: signals.outputs().filter(|_| is_monitor).collect(),
            variables,
            rules: Vec::new(),
            memories: Vec::new(),
            registers: signals.registers().count(),
            claims: Vec::new(),
            definitions: FxHashMap::default(),
            presets: vocabulary.presets.into_iter().map(preset).collect(),
            replacements: FxHashMap::default(),
        };
        // Of two names for one thing, that without an index says more.
        let (indexed, single): (Vec<_>, Vec<_>) =
            vocabulary.definitions.into_iter().partition(|own| own.index.is_some());
        for definition in single.into_iter().chain(indexed) {
            if !is_plain(&definition.expression)
                && !draft.definitions.contains_key(&definition.expression)
                && draft.names.insert((definition.name.clone(), definition.index))
            {
                draft.definitions.insert(definition.expression.clone(), definition);
            }
        }
        let places: FxHashMap<_, _> = vocabulary.registers.into_iter().collect();
        let mut registers: Vec<_> = signals.registers().collect();
        registers.sort_by_key(|register| register.variable.bits[0]);
        for Register { variable, first, .. } in &registers {
            let comment = places.get(&variable.bits[0]).map(|place| format!("defined at {place}"));
            let (next, comment) = (read(variable).into(), comment.unwrap_or_default());
            draft.memories.push(Memory { variable: variable.clone(), first: first.clone(), next, comment });
        }
        registers.iter().for_each(|register| draft.set_next(&register.variable, register.later.clone()));
        draft
    }

    /// The ports and the memory. Nothing is said there of what the memory holds.
    pub fn signals(&self) -> &Signals {
        &self.signals
    }

    /// The same signals, in which each piece of memory is a register.
    pub fn with_registers(&self) -> Signals {
        let mut signals = self.signals.clone();
        for Memory { variable, first, next, .. } in &self.memories {
            let later = next.expression(&variable.kind);
            let register = Register { variable: variable.clone(), first: first.clone(), later };
            signals.define_register(register).expect("a rule gives a value of its target's sort");
        }
        signals
    }

    pub fn kind(&self) -> MachineKind {
        self.kind
    }

    pub fn is_monitor(&self) -> bool {
        self.is_monitor
    }

    pub(crate) fn watched(&self) -> &[Signal] {
        &self.watched
    }

    /// The ports and the memory, in the order of their bits. Each bit of an enum of TLSF's is a Boolean.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The variable that has this bit.
    pub fn variable_of(&self, bit: Signal) -> Option<&Variable> {
        let position = self.variables.partition_point(|variable| variable.bits[0] <= bit).checked_sub(1)?;
        Some(&self.variables[position]).filter(|variable| variable.bits.contains(&bit))
    }

    /// In the order in which a step follows them.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// In the order of their bits, so the specification's registers come first.
    pub fn memories(&self) -> &[Memory] {
        &self.memories
    }

    pub fn memory_of(&self, variable: &Variable) -> Option<&Memory> {
        let position = self.memories.binary_search_by_key(&variable.bits[0], |own| own.variable.bits[0]);
        position.ok().map(|position| &self.memories[position])
    }

    pub fn registers(&self) -> &[Memory] {
        &self.memories[..self.registers]
    }

    pub fn claims(&self) -> &[Claim] {
        &self.claims
    }

    /// An output that the specification lacks. Its name gains `_` while it is taken.
    pub fn add_output(&mut self, name: &str, index: Option<u32>, kind: Type) -> Variable {
        let mut name = name.to_owned();
        let is_taken = |name: &str, own: &Variable| {
            own.name == name
                && own.role != Role::Latch
                && (own.index == index || own.index.is_none() || index.is_none())
                || own.name == name && own.role == Role::Input
        };
        while self.variables.iter().any(|own| is_taken(&name, own)) {
            name.push('_');
        }
        self.names.insert((name.clone(), index));
        self.add_variable(&name, index, Role::Output, kind)
    }

    /// Memory that keeps its value until [`Self::set_next`] says otherwise. The comment says what it holds.
    pub fn add_memory(
        &mut self,
        name: &str,
        index: Option<u32>,
        kind: Type,
        first: Value,
        comment: impl Into<String>,
    ) -> Variable {
        let name = self.fresh_name(name, index);
        let variable = self.add_variable(&name, index, Role::Latch, kind);
        let (next, comment) = (read(&variable).into(), comment.into());
        self.memories.push(Memory { variable: variable.clone(), first, next, comment });
        variable
    }

    fn add_variable(&mut self, name: &str, index: Option<u32>, role: Role, kind: Type) -> Variable {
        let variable = self.signals.add_variable(name, index, role, kind);
        self.variables.push(variable.clone());
        variable
    }

    /// The name, or else the first of `name_2`, `name_3`, … that is free at this index.
    fn fresh_name(&mut self, name: &str, index: Option<u32>) -> String {
        let candidates = (1..).map(|number| if number == 1 { name.to_owned() } else { format!("{name}_{number}") });
        let mut candidates = candidates.inspect(|_| ctlstar_budget::tick());
        candidates.find(|name| self.names.insert((name.clone(), index))).expect("there is no last number")
    }

    pub fn set_next(&mut self, memory: &Variable, next: impl Into<Decision>) {
        let next = next.into().map(&mut |part| self.present(part, memory));
        let position = self.memories.binary_search_by_key(&memory.bits[0], |own| own.variable.bits[0]);
        self.memories[position.expect("it is memory of this draft")].next = next;
    }

    /// Adds the rule of an output. The comment names the properties that it serves.
    pub fn assign(&mut self, output: &Variable, value: impl Into<Decision>, comment: impl Into<String>) {
        self.add_rule(output, &value.into(), comment.into(), false);
    }

    /// The same for a tree or a table, which gets a function of its own.
    pub fn assign_apart(&mut self, output: &Variable, value: impl Into<Decision>, comment: impl Into<String>) {
        self.add_rule(output, &value.into(), comment.into(), true);
    }

    fn add_rule(&mut self, output: &Variable, value: &Decision, comment: String, is_apart: bool) {
        let value = value.map(&mut |part| self.present(part, output));
        self.rules.push(Rule { target: output.clone(), value, comment, is_apart });
    }

    /// Names a value, wherever it occurs. One that has a name keeps that.
    pub fn name(&mut self, name: &str, index: Option<u32>, expression: Expression) {
        if !is_plain(&expression) && !self.definitions.contains_key(&expression) {
            let name = self.fresh_name(name, index);
            let written = index.map_or_else(|| name.clone(), |index| format!("{name}[{index}]"));
            let definition = Definition { written, name, index, expression: expression.clone(), place: None };
            self.definitions.insert(expression, definition);
        }
    }

    pub fn add_claim(&mut self, claim: Claim) {
        let context = Variable::new("claim", None, Role::Output, Type::Boolean);
        let formula = formula(self.present(&Expression::Formula(claim.formula), &context));
        self.claims.push(Claim { formula, ..claim });
    }

    /// Adds the output `assumptions_broken`. It reads the step's inputs, so the whole is then a Mealy machine.
    pub fn add_alarm(&mut self, alarm: &Alarm) {
        let cone = alarm.signals.cone(alarm.raised.signals());
        let latches: Vec<_> = cone.into_iter().filter_map(|bit| Some((bit, alarm.signals.latch(bit)?))).collect();
        let mut kept = FxHashMap::default();
        for (&(bit, latch), index) in latches.iter().zip(0..) {
            let (first, comment) = (Value::Boolean(latch.first), "what the watch on the assumptions remembers");
            kept.insert(bit, self.add_memory("assumptions_watch", Some(index), Type::Boolean, first, comment));
        }
        let moved = |own: &ctlstar_logic::Formula| -> TypedFormula {
            own.convert(|part| Some(TypedFormula::atom(kept.get(&part.as_atom()?)?.bits[0])))
        };
        latches.iter().for_each(|(bit, latch)| self.set_next(&kept[bit], moved(&latch.next)));
        let output = self.add_output("assumptions_broken", None, Type::Boolean);
        self.assign(&output, moved(&alarm.raised), "the inputs have broken an assumption, now or earlier");
        self.kind = MachineKind::Mealy;
    }

    /// Checks that each output has one rule, before any that reads it, and that nothing reads the future.
    pub fn check(&self) -> Result<(), Unfit> {
        let (mut assigned, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let mut check = |mut open: Vec<Expression>, assigned: &FxHashSet<Signal>| {
            while let Some(part) = open.pop() {
                if !seen.insert(part.clone()) {
                    continue;
                }
                ctlstar_budget::tick();
                if part.look_ahead() != Some(0) || matches!(&part, Expression::Formula(own) if own.has_temporal()) {
                    return Err(Unfit::Future);
                }
                if let Some(bit) = bit_read(&part) {
                    let is_known = |own: &&Variable| own.role != Role::Latch || self.memory_of(own).is_some();
                    let variable = self.variable_of(bit).filter(is_known).ok_or(Unfit::UnknownSignal)?;
                    if variable.role == Role::Output && !assigned.contains(&variable.bits[0]) {
                        return Err(Unfit::Unassigned(variable.to_string()));
                    }
                }
                open.extend(part.operands());
            }
            Ok(())
        };
        for rule in &self.rules {
            check(rule.value.expressions(), &assigned)?;
            if !assigned.insert(rule.target.bits[0]) {
                return Err(Unfit::Unassigned(rule.target.to_string()));
            }
        }
        let outputs = self.variables.iter().filter(|variable| variable.role == Role::Output);
        let updates = self.memories.iter().flat_map(|memory| memory.next.expressions());
        let claims = self.claims.iter().map(|claim| Expression::Formula(claim.formula.clone()));
        check(outputs.map(read).chain(updates).chain(claims).collect(), &assigned)
    }
}

/// The variables of some signals. An enum of TLSF's is a bus: its bits may say more than its names, and may match none.
pub(crate) fn plain_variables(signals: &Signals) -> Vec<Variable> {
    let plain = |variable: Variable| match variable.kind.patterns() {
        None => vec![variable],
        Some(_) => {
            let bit = |(&bit, index)| Variable {
                bits: vec![bit],
                ..Variable::new(&variable.stem(), Some(index), variable.role, Type::Boolean)
            };
            variable.bits.iter().zip(0..).map(bit).collect()
        }
    };
    signals.variables().into_iter().flat_map(plain).collect()
}

fn has_name(preset: &Preset) -> bool {
    match preset {
        Preset::Number(_) => false,
        Preset::Named { .. } => true,
        Preset::Computed(_, operands) => operands.iter().any(has_name),
    }
}

/// The signal of an atom, or the first bit of a variable.
pub(crate) fn bit_read(expression: &Expression) -> Option<Signal> {
    match expression {
        Expression::Formula(formula) => formula.as_atom(),
        Expression::Term(term) => match term.operator() {
            Operator::Variable(variable) => Some(variable.bits[0]),
            _ => None,
        },
    }
}

/// Whether it is a constant, a variable, or the negation of one: another name for it would only hide it.
pub(crate) fn is_plain(expression: &Expression) -> bool {
    match expression {
        Expression::Formula(formula) => formula.as_literal().is_some() || formula.as_constant().is_some(),
        Expression::Term(term) => term.application().terms.is_empty() && term.application().formulas.is_empty(),
    }
}

/// The same operator over other operands, which are as [`Expression::operands`] gives them.
pub(crate) fn with_operands(expression: &Expression, operands: Vec<Expression>) -> Expression {
    let (mut terms, mut formulas) = (Vec::new(), Vec::new());
    for operand in operands {
        match operand {
            Expression::Term(term) => terms.push(term),
            Expression::Formula(formula) => formulas.push(formula),
        }
    }
    let same_types = "the operands keep their types";
    match expression {
        Expression::Term(term) => {
            Expression::Term(Term::apply(term.operator().clone(), terms, formulas).expect(same_types))
        }
        Expression::Formula(formula) => Expression::Formula(match formula.shape() {
            Shape::Predicate(predicate, _) if predicate.operator == Relation::Truth => TypedFormula::constant(true),
            Shape::Predicate(predicate, _) => {
                let predicate = ctlstar_logic::Predicate { operator: predicate.operator, terms, formulas };
                TypedFormula::predicate(predicate).expect(same_types)
            }
            Shape::Operator(Kind::And(_)) => TypedFormula::and(formulas),
            Shape::Operator(Kind::Or(_)) => TypedFormula::or(formulas),
            Shape::Operator(_) | Shape::Window(..) => {
                let mut formulas = formulas.into_iter();
                formula.map_children(|_| formulas.next().expect("there is one for each"))
            }
        }),
    }
}

/// A map as a list, since JSON's keys are strings.
mod pairs {
    use std::hash::Hash;

    use rustc_hash::FxHashMap;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<K: Serialize, V: Serialize, S: Serializer>(
        map: &FxHashMap<K, V>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(map)
    }

    pub fn deserialize<'de, K: Deserialize<'de> + Eq + Hash, V: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<FxHashMap<K, V>, D::Error> {
        Ok(Vec::<(K, V)>::deserialize(deserializer)?.into_iter().collect())
    }
}
