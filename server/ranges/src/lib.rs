//! Whether a register's next value, or an index, stays in its type.
//!
//! Intervals settle most terms. For the rest, as `ite(x < 5, x + 1, 0)`, a decision diagram of the term's circuit does.
//! Every variable ranges over its whole type, reachable or not, and every past operator may be true or false.

use std::cmp::Reverse;

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_budget::Budget;
use ctlstar_logic::{
    Comparison, Expression, Formula, Kind, Lowering, Operator, Paths, Role, Signal, Signals, Term, Type, TypedFormula,
    Valuation, Value, Variable, deeper,
};
use rustc_hash::FxHashMap;

/// Some tens of milliseconds, since the editor asks while one types. Sums of 60-bit values take a hundredth of it.
const STEPS: u64 = 2_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fit {
    Stays,
    /// With these values, the term has `value`. Each is named as one writes it: `level`, `load[2]` or `next(floor)`.
    Leaves {
        values: Vec<(String, Value)>,
        value: Value,
    },
    /// Intervals cannot show that it stays, and the circuit is too large to decide, as for a product of wide values.
    Undecided,
}

/// The term and the type are both of integers, or both of names.
pub fn fit(term: &Term, kind: &Type, signals: &Signals) -> Fit {
    avoids(term, &outside(term, kind), signals)
}

/// Whether an integer term is always one of these numbers.
pub fn fit_among(term: &Term, members: &[i64], signals: &Signals) -> Fit {
    let differs = |&member: &i64| compare(Comparison::NotEqual, term, Term::number(member));
    avoids(term, &Formula::and(members.iter().map(differs)), signals)
}

/// Whether an integer term is never 0.
pub fn fit_as_divisor(term: &Term, signals: &Signals) -> Fit {
    avoids(term, &compare(Comparison::Equal, term, Term::number(0)), signals)
}

fn avoids(term: &Term, outside: &TypedFormula, signals: &Signals) -> Fit {
    if outside.as_constant() == Some(false) {
        return Fit::Stays;
    }
    Budget::unlimited().with_steps(STEPS).run(|| search(term, outside, signals)).unwrap_or(Fit::Undecided)
}

fn compare(comparison: Comparison, term: &Term, constant: Term) -> TypedFormula {
    Formula::compare(comparison, term.clone(), constant).expect("the term is of the type's sort")
}

fn outside(term: &Term, kind: &Type) -> TypedFormula {
    if let Type::Range { low, high } = *kind {
        let below = compare(Comparison::Less, term, Term::number(low));
        return Formula::or([compare(Comparison::Greater, term, Term::number(high)), below]);
    }
    let names = term.names().filter(|_| term.kind() != kind).into_iter().flat_map(|names| &names.values);
    let foreign = names.filter(|&name| kind.position(&Value::Name(name.clone())).is_none());
    Formula::or(foreign.map(|name| compare(Comparison::Equal, term, Term::name(name))))
}

fn search(term: &Term, outside: &TypedFormula, signals: &Signals) -> Fit {
    let mut lowering = Lowering::new(&signals.without_registers(), Paths::All);
    let outside = lowering.formula(outside);
    let mut unrolled = Unrolled::new(term, signals);
    let mut example = unrolled.function(&outside, 0);
    for (variable, step) in unrolled.read.clone() {
        let in_type = unrolled.function(&variable.in_type(), step);
        example = unrolled.bdds.and(example, in_type);
    }
    let Some(bits) = unrolled.bdds.pick(example) else { return Fit::Stays };
    let value = value_of(term, |formula| {
        let function = unrolled.function(&lowering.formula(&formula), 0);
        unrolled.bdds.eval(function, &bits)
    });
    let shown = |(variable, step): &(Variable, u32)| {
        let own: Valuation = variable.bits.iter().copied().filter(|&bit| bits.get(unrolled.at(bit, *step))).collect();
        let name = (0..*step).fold(variable.to_string(), |name, _| format!("next({name})"));
        Some((name, variable.decode(&own)?))
    };
    Fit::Leaves { values: unrolled.read.iter().filter_map(shown).collect(), value }
}

/// Finds a term's value by asking about comparisons.
fn value_of(term: &Term, mut holds: impl FnMut(TypedFormula) -> bool) -> Value {
    let Some((mut low, mut high)) = term.range() else {
        let mut names = term.names().into_iter().flat_map(|names| &names.values);
        let name = names.find(|&name| holds(compare(Comparison::Equal, term, Term::name(name))));
        return Value::Name(name.cloned().unwrap_or_default());
    };
    while low < high {
        let middle = low.wrapping_add_unsigned(high.abs_diff(low) / 2);
        if holds(compare(Comparison::LessOrEqual, term, Term::number(middle))) {
            high = middle
        } else {
            low = middle + 1
        }
    }
    Value::Integer(low)
}

/// Diagrams with a variable for each signal in each step that a term reads.
struct Unrolled {
    bdds: Bdds,
    steps: u32,
    read: Vec<(Variable, u32)>,
    done: FxHashMap<(Formula, u32), Bdd>,
}

impl Unrolled {
    /// Booleans and narrow values come first, since they choose among the others. Wide values are interleaved.
    fn new(term: &Term, signals: &Signals) -> Self {
        const NARROW: usize = 4;
        let mut read = Vec::new();
        collect(&Expression::Term(term.clone()), 0, signals, &mut Default::default(), &mut read);
        let mut unrolled = Self { bdds: Bdds::new(), steps: term.look_ahead() + 1, read, done: FxHashMap::default() };
        let mut order = Vec::new();
        for (variable, step) in &unrolled.read {
            let rank = |position| if variable.bits.len() <= NARROW { usize::MAX } else { position };
            order.extend(
                variable.bits.iter().enumerate().map(|(at, &bit)| (Reverse(rank(at)), unrolled.at(bit, *step))),
            );
        }
        order.sort_by_key(|&(rank, _)| rank);
        unrolled.bdds = Bdds::with_order(order.into_iter().map(|(_, bit)| bit));
        unrolled
    }

    fn at(&self, signal: Signal, step: u32) -> Signal {
        Signal(signal.0 * self.steps + step)
    }

    fn function(&mut self, formula: &Formula, step: u32) -> Bdd {
        let key = (formula.clone(), step);
        if let Some(&function) = self.done.get(&key) {
            return function;
        }
        let later = step + u32::from(matches!(formula.kind(), Kind::Next(_)));
        let operands: Vec<_> =
            formula.children().iter().map(|operand| deeper(|| self.function(operand, later))).collect();
        let function = match formula.kind() {
            Kind::Atom(signal) => self.bdds.var(self.at(*signal, step)),
            Kind::True | Kind::And(_) | Kind::Next(_) => self.bdds.and_all(operands),
            Kind::False | Kind::Or(_) => self.bdds.or_all(operands),
            Kind::Not(_) => !operands[0],
            Kind::Implies(_) => self.bdds.or(!operands[0], operands[1]),
            Kind::Iff(_) => self.bdds.iff(operands[0], operands[1]),
            Kind::Finally(_)
            | Kind::Globally(_)
            | Kind::Until(_)
            | Kind::WeakUntil(_)
            | Kind::Release(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => unreachable!("a lowered term has no such operator"),
        };
        self.done.insert(key, function);
        function
    }
}

/// Lists the variables that an expression reads, each with its step.
fn collect(
    expression: &Expression,
    step: u32,
    signals: &Signals,
    seen: &mut rustc_hash::FxHashSet<(Expression, u32)>,
    read: &mut Vec<(Variable, u32)>,
) {
    ctlstar_budget::tick();
    if !seen.insert((expression.clone(), step)) {
        return;
    }
    let is_next = match expression {
        Expression::Formula(formula) => {
            read.extend(formula.as_atom().map(|signal| (boolean(signal, signals), step)));
            matches!(formula.operator(), Some(Kind::Next(_)))
        }
        Expression::Term(term) => {
            if let Operator::Variable(variable) = term.operator() {
                read.push((Variable::clone(variable), step));
            }
            *term.operator() == Operator::Next
        }
    };
    for operand in expression.operands() {
        deeper(|| collect(&operand, step + u32::from(is_next), signals, seen, read));
    }
}

fn boolean(signal: Signal, signals: &Signals) -> Variable {
    let name = TypedFormula::atom(signal).print(signals, ctlstar_logic::Dialect::Ctls).to_string();
    Variable { bits: vec![signal], ..Variable::new(&name, None, Role::Input, Type::Boolean) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn range(low: i64, high: i64) -> Type {
        Type::Range { low, high }
    }

    fn input(signals: &mut Signals, name: &str, kind: Type) -> Term {
        Term::variable(&signals.add_variable(name, None, Role::Input, kind))
    }

    fn leaves(values: &[(&str, Value)], value: Value) -> Fit {
        Fit::Leaves { values: values.iter().map(|(name, value)| (name.to_string(), value.clone())).collect(), value }
    }

    #[test]
    fn a_guarded_counter_stays_and_one_that_is_off_by_one_leaves() {
        let mut signals = Signals::default();
        let x = input(&mut signals, "x", range(0, 5));
        let counter = |bound| {
            let step = Term::binary(Operator::Add, x.clone(), Term::number(1)).unwrap();
            Term::ite(compare(Comparison::NotEqual, &x, Term::number(bound)), step, Term::number(0)).unwrap()
        };
        assert_eq!(fit(&counter(5), &range(0, 5), &signals), Fit::Stays);
        assert_eq!(fit(&counter(4), &range(0, 5), &signals), leaves(&[("x", Value::Integer(5))], Value::Integer(6)));
        let later = leaves(&[("next(x)", Value::Integer(5))], Value::Integer(6));
        assert_eq!(fit(&counter(4).next(), &range(0, 5), &signals), later);
    }

    #[test]
    fn wide_sums_are_decided_and_wide_products_are_given_up() {
        let (mut signals, top) = (Signals::default(), 1_000_000_000);
        let [a, b] = ["a", "b"].map(|name| input(&mut signals, name, range(0, top)));
        let capped = |operator| {
            let result = Term::binary(operator, a.clone(), b.clone()).unwrap();
            Term::ite(compare(Comparison::Less, &result, Term::number(top)), result, Term::number(top)).unwrap()
        };
        assert_eq!(fit(&capped(Operator::Add), &range(0, top), &signals), Fit::Stays);
        assert_eq!(fit(&capped(Operator::Multiply), &range(0, top), &signals), Fit::Undecided);
    }

    #[test]
    fn an_enum_leaves_by_a_name_that_the_type_lacks() {
        let mut signals = Signals::default();
        let light = input(&mut signals, "light", Type::names(["RED", "AMBER", "GREEN"]));
        let (kind, amber) = (Type::names(["GREEN", "RED"]), Value::Name("AMBER".into()));
        assert_eq!(fit(&light, &kind, &signals), leaves(&[("light", amber.clone())], amber));
        let guarded =
            Term::ite(compare(Comparison::Equal, &light, Term::name("AMBER")), Term::name("RED"), light).unwrap();
        assert_eq!(fit(&guarded, &kind, &signals), Fit::Stays);
    }
}
