//! Lowering: from typed formulas to Boolean ones with latches.
//!
//! `word` makes circuits of values, `memory` keeps the past, `timers` picks the bounded operators that a counter can keep,
//! `counters` gives those their registers, `counting` finds the registers that are timers or rankings, `items` lowers a
//! whole specification, and `assumed` monitors the assumptions.

mod assumed;
pub(crate) mod cost;
mod counters;
mod counting;
mod items;
mod memory;
mod timers;
mod word;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::assumed::is_monitorable;
use self::counting::Counting;
pub use self::items::Alarm;
use self::memory::Memory;
use self::word::Word;
pub(crate) use self::word::count_bits;
pub use self::word::{constant_bits, equals, less};
use crate::expression::{Application, Expression};
use crate::formula::{Formula, Kind, Shape, TypedFormula, deeper};
use crate::predicate::{Comparison, Past, Predicate, Relation};
use crate::signal::{Register, Role, Signal, Signals};
use crate::specification::Paths;
use crate::term::{Operator, Term, union};
use crate::variable::{Enum, Type, Variable};

/// A value of fewer bits costs a decision diagram little wherever it stands, so its meetings are not recorded.
const NARROWEST_MEETING: usize = 3;

/// Lowers formulas over one table of signals, to which it appends latches. The registers' latches are defined at once.
pub struct Lowering {
    memory: Memory,
    paths: Paths,
    /// How many steps late the registers' latches run. A conversion between Moore and Mealy makes `later` read ahead.
    register_delay: u32,
    /// Signals from here on were added by this lowering.
    declared: usize,
    formulas: FxHashMap<TypedFormula, Formula>,
    /// An enum term has a word for each list of names by whose positions it is coded.
    words: FxHashMap<(Term, Option<Arc<Enum>>), Word>,
    /// For each term, the lowest bit of one of the wide values that meet in it.
    sources: FxHashMap<Term, Option<Signal>>,
    counting: Counting,
    truth: Option<Signal>,
}

impl Lowering {
    pub fn new(signals: &Signals, paths: Paths) -> Self {
        let mut signals = signals.clone();
        let registers = signals.take_registers();
        let mut lowering = Self {
            declared: signals.len(),
            memory: Memory::new(signals),
            paths,
            register_delay: registers.iter().filter_map(|register| register.later.look_ahead()).max().unwrap_or(0),
            formulas: FxHashMap::default(),
            words: FxHashMap::default(),
            sources: FxHashMap::default(),
            counting: Counting::default(),
            truth: None,
        };
        registers.iter().for_each(|register| lowering.define(register));
        lowering
    }

    pub fn signals(&self) -> &Signals {
        &self.memory.signals
    }

    /// The signals with all latches. A register that was declared but never defined keeps its lowest value.
    pub fn into_signals(mut self) -> Signals {
        let signals = self.signals();
        let undefined: Vec<_> =
            signals.all().filter(|&bit| signals.is_latch(bit) && signals.latch(bit).is_none()).collect();
        undefined.into_iter().for_each(|bit| self.memory.define(bit, false, Formula::constant(false)));
        // An earlier lowering did not know of this one's comparisons.
        self.memory.signals.retain_timers(|timer| !self.counting.has_seen(timer));
        self.memory.signals.add_rankings(self.counting.rankings());
        self.memory.signals.add_timers(self.counting.timers().filter(|_| self.register_delay == 0));
        self.memory.signals
    }

    /// A formula without predicates that means the same on every run whose variables stay in their types.
    pub fn formula(&mut self, formula: &TypedFormula) -> Formula {
        if let Some(result) = self.formulas.get(formula) {
            return result.clone();
        }
        let result = deeper(|| match formula.shape() {
            Shape::Predicate(predicate, _) => self.predicate(predicate),
            Shape::Window(window, operand, _) => window.unrolled(self.formula(operand)),
            Shape::Operator(Kind::Atom(signal)) => self.read(*signal),
            Shape::Operator(Kind::Exists(body)) => self.quantified_body(body, true).exists(),
            Shape::Operator(Kind::All(body)) => self.quantified_body(body, false).all(),
            Shape::Operator(Kind::Coalition(coalition, body)) => {
                let value = self.formula(body).as_constant();
                coalition.forces(self.quantified_body(body, value == Some(true)))
            }
            Shape::Operator(kind) => kind.map(|operand| self.formula(operand)),
        });
        self.formulas.insert(formula.clone(), result.clone());
        result
    }

    /// The body of a quantifier. Under [`Paths::Assumed`] there may be no path, so `E true` and `A false` must not fold.
    fn quantified_body(&mut self, body: &TypedFormula, needs_a_path: bool) -> Formula {
        let body = self.formula(body);
        if self.paths == Paths::All || body.as_constant() != Some(needs_a_path) {
            return body;
        }
        self.opaque(needs_a_path)
    }

    /// A constant that no operator folds: a latch that is always on, or its negation.
    pub(crate) fn opaque(&mut self, value: bool) -> Formula {
        let truth = *self.truth.get_or_insert_with(|| self.memory.declare("always"));
        self.memory.define(truth, true, Formula::constant(true));
        Formula::literal(truth, value)
    }

    fn read(&self, signal: Signal) -> Formula {
        let is_register = signal.index() < self.declared && self.signals().is_latch(signal);
        Formula::atom(signal).ahead(if is_register { self.register_delay } else { 0 })
    }

    fn define(&mut self, Register { variable, first, later }: &Register) {
        let width = variable.bits.len();
        let bits = match (later, &variable.kind) {
            (Expression::Formula(later), _) => vec![self.formula(later)],
            (Expression::Term(later), Type::Range { low, .. }) => self.word(later, None).encode((*low).into(), width),
            (Expression::Term(later), Type::Enum(names)) => self.word(later, Some(names)).encode(0, width),
            (Expression::Term(_), Type::Boolean) => unreachable!("`define_register` checks the types"),
        };
        if let Expression::Term(later) = later {
            self.meet(&[Term::variable(variable), later.clone()]);
            self.counting.define(variable, later);
        }
        let running = self.memory.reached(self.register_delay);
        let first = variable.kind.encode(first).expect("`define_register` checks the types");
        for ((&latch, first), bit) in variable.bits.iter().zip(first).zip(bits) {
            let next = running.clone().ite(self.memory.late(&bit, self.register_delay), Formula::constant(first));
            self.memory.define(latch, first, next);
        }
    }

    fn predicate(&mut self, Application { operator, terms, formulas }: &Predicate) -> Formula {
        let operands: Vec<_> = formulas.iter().map(|operand| self.formula(operand)).collect();
        match *operator {
            Relation::Truth => Formula::constant(true),
            Relation::Select => {
                self.counting.compute(terms);
                self.word(&terms[0], None).select(operands)
            }
            Relation::Past(past) => self.past(past, operands),
            Relation::Compare(comparison) => {
                self.meet(terms);
                self.counting.compare(comparison, [&terms[0], &terms[1]]);
                if let Some(junction) = self.count_at_an_end(comparison, [&terms[0], &terms[1]]) {
                    return junction;
                }
                let names = if let Ok(Type::Enum(names)) = union(terms) { Some(names) } else { None };
                let (left, right) = (self.word(&terms[0], names.as_ref()), self.word(&terms[1], names.as_ref()));
                match comparison {
                    Comparison::Equal => left.equals(&right),
                    Comparison::NotEqual => !left.equals(&right),
                    Comparison::Less => left.less(&right),
                    Comparison::LessOrEqual => !right.less(&left),
                    Comparison::Greater => right.less(&left),
                    Comparison::GreaterOrEqual => !left.less(&right),
                }
            }
        }
    }

    /// Records that the wide values in these terms are computed with each other, and gives the lowest bit of one.
    fn meet(&mut self, terms: &[Term]) -> Option<Signal> {
        let sources: Vec<_> = terms.iter().filter_map(|term| deeper(|| self.source(term))).collect();
        sources.iter().for_each(|&other| self.memory.signals.add_meeting(sources[0], other));
        sources.first().copied()
    }

    fn source(&mut self, term: &Term) -> Option<Signal> {
        if let Some(&known) = self.sources.get(term) {
            return known;
        }
        let source = match (term.operator(), &term.application().terms[..]) {
            (Operator::Variable(variable), _) => (variable.bits.len() >= NARROWEST_MEETING).then(|| variable.bits[0]),
            (Operator::Select, [index, elements @ ..]) => {
                self.source(index);
                self.meet(elements)
            }
            (_, operands) => self.meet(operands),
        };
        self.sources.insert(term.clone(), source);
        source
    }

    /// A comparison of a `count` with a constant that only asks whether none or all of its formulas hold. As a junction
    /// it falls apart into one piece for each device, which an adder does not.
    fn count_at_an_end(&mut self, comparison: Comparison, [left, right]: [&Term; 2]) -> Option<Formula> {
        let counted =
            &[left, right].into_iter().find(|term| *term.operator() == Operator::Count)?.application().formulas;
        let holds = |count: usize| {
            let [left, right] = [left, right].map(|term| term.as_number().unwrap_or(count as i64));
            comparison.holds(left, right)
        };
        left.as_number().or(right.as_number())?;
        let most = counted.len();
        let (end, all) = [(0, false), (most, true)]
            .into_iter()
            .find(|&(end, _)| (0..=most).all(|count| count == end || holds(count) != holds(end)))?;
        let junction = Formula::and(counted.iter().map(|own| self.formula(own).iff(Formula::constant(all))));
        Some(junction.iff(Formula::constant(holds(end))))
    }

    /// A past operator. A latch cannot read ahead, so where the operands read n steps ahead, its latches run n steps late,
    /// and the result is read under n `X`.
    fn past(&mut self, past: Past, operands: Vec<Formula>) -> Formula {
        let delay = operands.iter().filter_map(Formula::look_ahead).max().unwrap_or(0);
        let memory = &mut self.memory;
        let running = memory.reached(delay);
        let operands: Vec<_> = operands.iter().map(|operand| memory.late(operand, delay)).collect();
        let holds = |position: usize| Formula::and([running.clone(), operands[position].clone()]);
        let fails = |position: usize| Formula::and([running.clone(), !operands[position].clone()]);
        let result = match past {
            Past::Previous(steps) => memory.earlier(holds(0), steps),
            Past::Once => memory.once(holds(0)),
            Past::Historically => !memory.once(fails(0)),
            Past::OnceWithin(first, last) | Past::HistoricallyWithin(first, last) => {
                let nearest = memory.earlier(holds(0), first);
                memory.window(nearest, last - first, matches!(past, Past::HistoricallyWithin(..)))
            }
            Past::Since => memory.since(holds(0), holds(1)),
            Past::Triggered => !memory.since(fails(0), fails(1)),
        };
        result.ahead(delay)
    }

    /// The word a step ago, or else `first`. Both lie in `low..=high`.
    fn previous(&mut self, word: &Word, first: &Word, low: i128, high: i128) -> Word {
        let mut a_step_ago = |formula| self.past(Past::Previous(1), vec![formula]);
        let width = crate::variable::bits_for(high - low);
        let kept =
            Word::new(word.encode(low, width).into_iter().map(&mut a_step_ago).collect(), low, low + (1 << width) - 1);
        // It stays in its range whatever the latches hold, so that no check of a range needs to know what they can.
        let kept = Word::ite(&Word::constant(high).less(&kept), &Word::constant(high), &kept, low, high);
        Word::ite(&a_step_ago(Formula::constant(true)), &kept, first, low, high)
    }

    /// An integer term's value, or the position of an enum term's value among `names`.
    fn word(&mut self, term: &Term, names: Option<&Arc<Enum>>) -> Word {
        let key = (term.clone(), names.cloned());
        if let Some(word) = self.words.get(&key) {
            return word.clone();
        }
        let (low, high) = match (term.range(), names) {
            (Some((low, high)), _) => (low.into(), high.into()),
            (None, names) => (0, names.map_or(0, |names| names.values.len() as i128 - 1)),
        };
        let word = deeper(|| self.apply(term.application(), names, low, high)).within(low, high);
        self.words.insert(key, word.clone());
        word
    }

    fn apply(&mut self, application: &Application<Operator>, names: Option<&Arc<Enum>>, low: i128, high: i128) -> Word {
        let Application { operator, terms, formulas } = application;
        let is_index = |position: usize| *operator == Operator::Select && position == 0;
        let words: Vec<_> =
            terms.iter().enumerate().map(|(at, term)| self.word(term, names.filter(|_| !is_index(at)))).collect();
        let conditions: Vec<_> = formulas.iter().map(|formula| self.formula(formula)).collect();
        let code = |name: &String| {
            let position = names.and_then(|names| names.values.iter().position(|own| own == name));
            Word::constant(position.unwrap_or(0) as i128)
        };
        match operator {
            Operator::Number(_) => Word::constant(low),
            Operator::Name(name) => code(name),
            Operator::Variable(variable) => {
                let bits = variable.bits.iter().map(|&bit| self.read(bit)).collect();
                let (Type::Enum(own), Some(names)) = (&variable.kind, names) else { return Word::new(bits, low, high) };
                let position = Word::new(bits, 0, own.values.len() as i128 - 1);
                match names.values.starts_with(&own.values) {
                    true => position,
                    false => position.select_word(&own.values.iter().map(code).collect::<Vec<_>>(), low, high),
                }
            }
            Operator::Next => words[0].next(),
            Operator::Previous => self.previous(&words[0], &words[1], low, high),
            Operator::Quotient => words[0].divide_by(&words[1]).0,
            Operator::Remainder => words[0].divide_by(&words[1]).1,
            Operator::Negate => words[0].negate(),
            Operator::Abs => Word::ite(&words[0].less(&Word::constant(0)), &words[0].negate(), &words[0], low, high),
            Operator::Add => words[0].add(&words[1]),
            Operator::Subtract => words[0].add(&words[1].negate()),
            Operator::Multiply => words[0].multiply(&words[1], low, high),
            Operator::Divide(divisor) => words[0].divide((*divisor).into()).0,
            Operator::Modulo(divisor) => words[0].divide((*divisor).into()).1,
            Operator::Min => Word::ite(&words[0].less(&words[1]), &words[0], &words[1], low, high),
            Operator::Max => Word::ite(&words[0].less(&words[1]), &words[1], &words[0], low, high),
            Operator::Ite => Word::ite(&conditions[0], &words[0], &words[1], low, high),
            Operator::Count => {
                Word::sum(&conditions.into_iter().map(|bit| Word::new(vec![bit], 0, 1)).collect::<Vec<_>>())
            }
            Operator::Select => words[0].select_word(&words[1..], low, high),
        }
    }
}

impl Variable {
    /// That the bits hold no spare code. True for TLSF's enums, whose restriction is an item of the specification.
    pub fn in_type(&self) -> Formula {
        if let Some(members) = &self.members {
            let holds = |&member: &i64| {
                let code = self.kind.encode(&crate::Value::Integer(member)).expect("its range holds its members");
                Formula::and(self.bits.iter().zip(code).map(|(&bit, value)| Formula::literal(bit, value)))
            };
            return Formula::or(members.iter().map(holds));
        }
        if self.kind.patterns().is_some() || self.kind.count() == 1 << self.bits.len() {
            return Formula::constant(true);
        }
        let bits: Vec<_> = self.bits.iter().copied().map(Formula::atom).collect();
        word::less(&bits, &word::constant_bits(self.kind.count() as i128, bits.len()))
    }
}

impl Signals {
    /// That, in one step, no variable of this role holds a spare code: a conjunction, in negation normal form.
    pub fn in_type(&self, role: Role) -> Formula {
        Formula::and(self.typed_variables().filter(|variable| variable.role == role).map(Variable::in_type))
    }
}
