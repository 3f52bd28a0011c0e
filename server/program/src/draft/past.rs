//! Gives each past operator memory, under a name that says what it holds.
//!
//! A counter has the same values as the one that [`ctlstar_logic::Lowering`] makes, so a proof can pair the two.

use ctlstar_logic::{
    Comparison, Expression, Kind, Operator, Past, Relation, Term, Type, TypedFormula, Value, Variable, deeper,
};
use ctlstar_spec::Preset;
use rustc_hash::FxHashMap;

use super::decision::{formula, term};
use super::{Draft, bit_read, read, with_operands};

/// A window of more earlier steps than this gets a counter, and so does any whose length has a name.
const LONGEST_CHAIN: u32 = 2;
/// The longest name that is made of two others.
const LONGEST_COMPOUND: usize = 28;

/// A name, and the place in its array.
type Stem = (String, Option<u32>);

pub(super) fn is_past(expression: &Expression) -> bool {
    match expression {
        Expression::Term(term) => *term.operator() == Operator::Previous,
        Expression::Formula(formula) => {
            formula.as_predicate().is_some_and(|predicate| matches!(predicate.operator, Relation::Past(_)))
        }
    }
}

impl Draft {
    /// The same value without past operators, over memory that this adds as it is needed. Memory that has no better name
    /// is named after `context`.
    pub fn present(&mut self, expression: &Expression, context: &Variable) -> Expression {
        let context = (context.name.clone(), context.index);
        Forgetting { draft: self, context, done: FxHashMap::default() }.present(expression)
    }

    /// The memory of a variable's value a step ago, which starts at the lowest.
    pub fn previous(&mut self, variable: &Variable) -> Variable {
        let first = match variable.kind.lowest() {
            Value::Name(name) => Term::name(name),
            Value::Boolean(_) | Value::Integer(_) => Term::number(variable.kind.bounds().0),
        };
        let earlier = match read(variable) {
            Expression::Formula(own) => TypedFormula::past(Past::Previous(1), vec![own]).map(Expression::Formula),
            Expression::Term(own) => Term::binary(Operator::Previous, own, first).map(Expression::Term),
        };
        let memory = self.present(&earlier.expect("a variable has a past"), variable);
        // A variable of one value is its own past.
        bit_read(&memory).and_then(|bit| self.variable_of(bit)).unwrap_or(variable).clone()
    }
}

struct Forgetting<'d> {
    draft: &'d mut Draft,
    context: Stem,
    done: FxHashMap<Expression, Expression>,
}

impl Forgetting<'_> {
    fn present(&mut self, expression: &Expression) -> Expression {
        if matches!(expression, Expression::Formula(formula) if !formula.has_predicate()) {
            return expression.clone();
        }
        if let Some(known) = self.done.get(expression).or_else(|| self.draft.replacements.get(expression)) {
            return known.clone();
        }
        ctlstar_budget::tick();
        let result = deeper(|| {
            if is_past(expression) {
                let result = self.remembered(expression);
                self.draft.replacements.insert(expression.clone(), result.clone());
                return result;
            }
            with_operands(expression, expression.operands().iter().map(|operand| self.present(operand)).collect())
        });
        self.done.insert(expression.clone(), result.clone());
        result
    }

    fn now(&mut self, operand: &TypedFormula) -> TypedFormula {
        formula(self.present(&Expression::Formula(operand.clone())))
    }

    fn remembered(&mut self, whole: &Expression) -> Expression {
        let predicate = match whole {
            Expression::Term(term) => return Expression::Term(self.previous_value(whole, &term.application().terms)),
            Expression::Formula(formula) => formula.as_predicate().expect("it is a past operator"),
        };
        let (Relation::Past(past), operands) = (predicate.operator, &predicate.formulas) else {
            unreachable!("it is a past operator")
        };
        let always = TypedFormula::constant(true);
        Expression::Formula(match past {
            Past::Previous(1) => self.previous(whole, &operands[0]),
            Past::Previous(steps) => self.earlier(&operands[0], steps),
            Past::Once => self.since(whole, &always, &operands[0], "once"),
            Past::Historically => !self.since(whole, &always, &!operands[0].clone(), "once"),
            Past::Since => self.since(whole, &operands[0], &operands[1], "since"),
            Past::Triggered => !self.since(whole, &!operands[0].clone(), &!operands[1].clone(), "since"),
            Past::OnceWithin(first, last) => self.window(whole, &operands[0], [first, last], false),
            Past::HistoricallyWithin(first, last) => self.window(whole, &operands[0], [first, last], true),
        })
    }

    /// The name of a definition that is just this past operator, which the memory can take over.
    fn own_name(&mut self, whole: &Expression) -> Option<Stem> {
        let definition = self.draft.definitions.remove(whole)?;
        let stem = (definition.name, definition.index);
        self.draft.names.remove(&stem);
        Some(stem)
    }

    fn add_flag(&mut self, (name, index): &Stem, comment: String) -> Variable {
        self.draft.add_memory(name, *index, Type::Boolean, Value::Boolean(false), comment)
    }

    /// `Y operand`
    fn previous(&mut self, whole: &Expression, operand: &TypedFormula) -> TypedFormula {
        let now = self.now(operand);
        let (stem, comment) = match now.as_constant() {
            Some(false) => return now,
            Some(true) => (("has_begun".to_owned(), None), "whether there has been a step".to_owned()),
            None => {
                let (name, index) = self.stem(&Expression::Formula(operand.clone()));
                ((format!("was_{name}"), index), format!("{name}, a step ago"))
            }
        };
        let stem = self.own_name(whole).unwrap_or(stem);
        let memory = self.add_flag(&stem, comment);
        self.draft.set_next(&memory, now);
        formula(read(&memory))
    }

    /// `Y[steps] operand`, at the end of a line of Booleans that all delays of the operand share.
    fn earlier(&mut self, operand: &TypedFormula, steps: u32) -> TypedFormula {
        let delayed =
            |steps| TypedFormula::past(Past::Previous(steps), vec![operand.clone()]).expect("it has no future");
        let mut latest = self.now(&delayed(steps.min(1)));
        if steps <= 1 || latest.as_constant().is_some() {
            return latest;
        }
        let (name, index) = self.stem(&Expression::Formula(operand.clone()));
        let subject = index.map_or(name.clone(), |index| format!("{name}_{index}"));
        for back in 2..=steps {
            let key = Expression::Formula(delayed(back));
            if !self.draft.replacements.contains_key(&key) {
                let memory = match back {
                    2 => self.add_flag(&(format!("{name}_two_steps_ago"), index), format!("{name}, two steps ago")),
                    _ => self.add_flag(
                        &(format!("{subject}_history"), Some(back - 3)),
                        format!("{subject}, three steps ago and earlier"),
                    ),
                };
                self.draft.set_next(&memory, latest);
                self.draft.replacements.insert(key.clone(), read(&memory));
            }
            latest = formula(self.draft.replacements[&key].clone());
        }
        latest
    }

    /// `held S event`
    fn since(&mut self, whole: &Expression, held: &TypedFormula, event: &TypedFormula, word: &str) -> TypedFormula {
        let (is_held, happens) = (self.now(held), self.now(event));
        if happens.as_constant().is_some() || is_held.as_constant() == Some(false) {
            return happens;
        }
        let is_negated = whole.operands().last() != Some(&Expression::Formula(event.clone()));
        // In a latch, what resets it also keeps it from being set.
        let is_latch =
            is_held.as_constant().is_none() && is_held.conjuncts().iter().all(|own| happens.conjuncts().contains(own));
        let beyond = |whole: &TypedFormula, part: &TypedFormula| {
            TypedFormula::and(
                whole.conjuncts().iter().filter(|own| !is_latch || !part.conjuncts().contains(own)).cloned(),
            )
        };
        let (name, index) = match self.draft.definitions.get(whole).filter(|_| !is_negated) {
            Some(definition) => (definition.name.clone(), definition.index),
            None => match self.described(&Expression::Formula(beyond(event, held))) {
                Some((name, index)) if !is_latch => (format!("{word}_{name}"), index),
                other => {
                    let (name, index) = other.unwrap_or_else(|| self.context.clone());
                    (format!("{name}_latched"), index)
                }
            },
        };
        let memory = self.add_flag(&(format!("was_{name}"), index), format!("{name}, a step ago"));
        let now = match (is_latch, formula(read(&memory))) {
            (true, before) => TypedFormula::and([TypedFormula::or([beyond(&happens, &is_held), before]), is_held]),
            (false, before) => TypedFormula::or([happens, TypedFormula::and([is_held, before])]),
        };
        if is_negated || !self.draft.definitions.contains_key(whole) {
            self.draft.name(&name, index, Expression::Formula(now.clone()));
        }
        self.draft.set_next(&memory, now.clone());
        if !is_negated {
            // A step ago, it was what the memory holds.
            let earlier =
                TypedFormula::past(Past::Previous(1), vec![formula(whole.clone())]).expect("it has no future");
            self.draft.replacements.entry(Expression::Formula(earlier)).or_insert_with(|| read(&memory));
        }
        now
    }

    /// `H[first:last] operand` if `every`, or else `O[first:last] operand`.
    fn window(
        &mut self,
        whole: &Expression,
        operand: &TypedFormula,
        [first, last]: [u32; 2],
        every: bool,
    ) -> TypedFormula {
        let preset = self.draft.presets.get(&(whole.clone(), last.into()));
        let preset = preset.filter(|preset| first == 0 && !matches!(preset, Preset::Number(_))).cloned();
        let (steps, nearest) = (last - first, self.earlier(operand, first));
        if nearest.as_constant() == Some(false) {
            return nearest;
        }
        if steps == 0 || steps <= LONGEST_CHAIN && preset.is_none() {
            return TypedFormula::junction(
                every,
                Vec::from_iter((first..=last).map(|back| self.earlier(operand, back))),
            );
        }
        let (subject, index) = self.stem(&Expression::Formula(operand.clone()));
        let (counted, word, start, comment) = match every {
            true => (nearest.clone(), "held", 0, format!("for how many steps {subject} has held")),
            false => (!nearest.clone(), "recent", steps, format!("for how many steps {subject} has not held")),
        };
        let (kind, start) = (Type::Range { low: 0, high: steps.into() }, Value::Integer(start.into()));
        let name = format!("{subject}_{}_for", if every { "on" } else { "off" });
        let counter = self.draft.add_memory(&name, index, kind, start, comment);
        let (count, top) = (Term::variable(&counter), Term::number(steps.into()));
        let small = "a counter has 32 bits";
        let higher = Term::binary(Operator::Add, count.clone(), Term::number(1)).expect(small);
        let higher = Term::binary(Operator::Min, higher, top.clone()).expect(small);
        let comparison = if every { Comparison::GreaterOrEqual } else { Comparison::Less };
        let lasted = TypedFormula::compare(comparison, count, top).expect(small);
        let preset = preset.unwrap_or_else(|| {
            let name = format!("{}_preset", counter.name);
            Preset::Named { written: steps.to_string(), name, index, value: steps.into() }
        });
        for user in [Expression::Term(higher.clone()), Expression::Formula(lasted.clone())] {
            self.draft.presets.insert((user, steps.into()), preset.clone());
        }
        self.draft.set_next(&counter, Term::ite(counted, higher, Term::number(0)).expect(small));
        let now = TypedFormula::junction(every, [nearest, lasted]);
        if !self.draft.definitions.contains_key(whole) {
            self.draft.name(&format!("{subject}_{word}"), index, Expression::Formula(now.clone()));
        }
        now
    }

    /// `prev(value, first)`
    fn previous_value(&mut self, whole: &Expression, operands: &[Term]) -> Term {
        let [value, first] = [0, 1].map(|position| Expression::Term(operands[position].clone()));
        let (subject, index) = self.stem(&value);
        let (kind, first) = (term(whole.clone()).kind().clone(), term(self.present(&first)));
        let constant = match first.operator() {
            Operator::Number(number) => Some(Value::Integer(*number)),
            Operator::Name(name) => Some(Value::Name(name.clone())),
            _ => None,
        };
        let own = if constant.is_some() { self.own_name(whole) } else { None };
        let (name, index) = own.unwrap_or((format!("previous_{subject}"), index));
        let start = constant.clone().unwrap_or_else(|| kind.lowest());
        let memory = self.draft.add_memory(&name, index, kind, start, format!("{subject}, a step ago"));
        let now = self.present(&value);
        self.draft.set_next(&memory, now);
        if constant.is_some() {
            return Term::variable(&memory);
        }
        let has_begun = self.earlier(&TypedFormula::constant(true), 1);
        Term::ite(has_begun, Term::variable(&memory), first).expect("the two are of one sort")
    }

    /// What an operand is called. One that is too involved to describe is given a name.
    fn stem(&mut self, operand: &Expression) -> Stem {
        self.described(operand).unwrap_or_else(|| {
            let (name, index) = self.context.clone();
            let word = if matches!(operand, Expression::Formula(_)) { "condition" } else { "value" };
            self.draft.name(&format!("{name}_{word}"), index, operand.clone());
            self.draft.definitions.get(operand).map_or((name, index), |own| (own.name.clone(), own.index))
        })
    }

    fn described(&self, expression: &Expression) -> Option<Stem> {
        if let Some(definition) = self.draft.definitions.get(expression) {
            return Some((definition.name.clone(), definition.index));
        }
        if let Some(replacement) = self.draft.replacements.get(expression) {
            return deeper(|| self.described(replacement));
        }
        if let Some(bit) = bit_read(expression) {
            return self.draft.variable_of(bit).map(|variable| (variable.name.clone(), variable.index));
        }
        let (Expression::Formula(formula), operands) = (expression, expression.operands()) else { return None };
        let part = |position: usize| deeper(|| self.described(&operands[position]));
        let (word, second) = match (formula.operator(), formula.as_predicate().map(|own| own.operator)) {
            (Some(Kind::True), _) => return Some(("running".to_owned(), None)),
            (Some(Kind::Not(_)), _) => return part(0).map(|(name, index)| (format!("not_{name}"), index)),
            (Some(Kind::And(pair)), _) if pair.len() == 2 && formula.depth() <= 4 => ("and_", part(1)?),
            (Some(Kind::Or(pair)), _) if pair.len() == 2 && formula.depth() <= 4 => ("or_", part(1)?),
            (_, Some(Relation::Compare(comparison))) => match term(operands[1].clone()).operator() {
                Operator::Name(name) if comparison == Comparison::Equal => ("", (name.to_ascii_lowercase(), None)),
                Operator::Name(name) => ("not_", (name.to_ascii_lowercase(), None)),
                Operator::Number(number) => (comparing(comparison), (number.to_string().replace('-', "minus_"), None)),
                _ => (comparing(comparison), part(1)?),
            },
            _ => return None,
        };
        let (first, index) = part(0)?;
        let name = format!("{first}_{word}{}", second.0);
        let agree = index.is_none() || second.1.is_none() || index == second.1;
        (agree && name.len() <= LONGEST_COMPOUND).then_some((name, index.or(second.1)))
    }
}

/// A comparison as part of a name.
pub(crate) fn comparing(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "at_",
        Comparison::NotEqual => "not_",
        Comparison::Less => "below_",
        Comparison::LessOrEqual => "up_to_",
        Comparison::Greater => "above_",
        Comparison::GreaterOrEqual => "from_",
    }
}
