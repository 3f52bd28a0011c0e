//! Conditions and outputs in values, for people: `floor=2..4 & motor!=HALT`.
//!
//! A *code* is a value of a variable's bits. A *spare* code stands for no value of its type, and is never mentioned.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Signal, Signals, Type, Value, Variable};

use super::under_guard;

/// A longer sum of products, list of ranges or list of an output's cases is not spelt out.
const MOST_TERMS: usize = 6;

/// Whether anything has a type, so that the signals are not what a person wrote.
pub(super) fn is_typed(signals: &Signals) -> bool {
    signals.typed_variables().next().is_some()
}

/// That a variable has the value at this position of its type.
fn holding(bdds: &mut Bdds, variable: &Variable, position: u64) -> Bdd {
    let Some(patterns) = variable.kind.patterns() else {
        return bdds.cube(variable.bits.iter().zip(0..).map(|(&bit, place)| (bit, position >> place & 1 == 1)));
    };
    let cube = |pattern: &String| {
        let fixed = variable.bits.iter().zip(pattern.bytes()).filter(|&(_, digit)| digit != b'*');
        bdds.cube(fixed.map(|(&bit, digit)| (bit, digit == b'1')))
    };
    let cubes: Vec<_> = patterns[position as usize].iter().map(cube).collect();
    bdds.or_all(cubes)
}

/// That a variable's code is this one or a greater.
fn at_least(bdds: &mut Bdds, variable: &Variable, code: u128) -> Bdd {
    let fits = Bdd::constant(code >> variable.bits.len() == 0);
    let codes = variable.bits.iter().zip(0..).fold(Bdd::TRUE, |lower, (&bit, place)| {
        let on = bdds.var(bit);
        if code >> place & 1 == 1 { bdds.and(on, lower) } else { bdds.or(on, lower) }
    });
    bdds.and(fits, codes)
}

/// That a variable's code is not spare.
fn in_type(bdds: &mut Bdds, variable: &Variable) -> Bdd {
    if variable.members.is_some() {
        return bdds.of_formula(&variable.in_type());
    }
    if variable.kind.patterns().is_none() {
        return !at_least(bdds, variable, variable.kind.count());
    }
    let values: Vec<_> = (0..variable.kind.count() as u64).map(|position| holding(bdds, variable, position)).collect();
    bdds.or_all(values)
}

/// The least code of a set over the variable's bits.
fn least(bdds: &mut Bdds, variable: &Variable, mut codes: Bdd) -> Option<u128> {
    let code = variable.bits.iter().rev().fold(0, |code, &bit| {
        let off = bdds.literal(bit, false);
        let is_on = !bdds.intersects(codes, off);
        codes = if is_on { codes } else { bdds.and(codes, off) };
        code << 1 | u128::from(is_on)
    });
    (codes != Bdd::FALSE).then_some(code)
}

/// A set of a variable's codes as text, such as `floor>=2` or `mode=UP,DOWN`, unless that is long.
fn membership(bdds: &mut Bdds, variable: &Variable, codes: Bdd) -> Option<String> {
    let value = |position: u128| variable.kind.value(position as u64).expect("the code is a value");
    let last = variable.kind.count() - 1;
    if variable.kind == Type::Boolean {
        return Some(format!("{}{variable}", if codes == bdds.var(variable.bits[0]) { "" } else { "!" }));
    }
    if let Type::Enum(_) = variable.kind {
        let mut is_member = |&position: &u128| {
            let own = holding(bdds, variable, position as u64);
            bdds.intersects(own, codes).then(|| bdds.implies(own, codes))
        };
        let members: Vec<_> = (0..=last).map(|position| is_member(&position)).collect();
        let (inside, outside): (Vec<_>, Vec<_>) =
            (0..=last).partition(|&position| members[position as usize].is_some());
        // One of TLSF's values may have several codes, which a function can tell apart.
        return (!members.contains(&Some(false))).then(|| match (&inside[..], &outside[..]) {
            (&[only], _) => format!("{variable}={}", value(only)),
            (_, &[only]) => format!("{variable}!={}", value(only)),
            _ => {
                format!("{variable}={}", inside.iter().map(|&own| value(own).to_string()).collect::<Vec<_>>().join(","))
            }
        });
    }
    let (mut ranges, mut left) = (Vec::new(), codes);
    while let Some(low) = least(bdds, variable, left) {
        let onwards = at_least(bdds, variable, low);
        let gaps = bdds.and_not(onwards, left);
        let end = least(bdds, variable, gaps).unwrap_or(last + 1);
        let beyond = at_least(bdds, variable, end);
        left = bdds.and(left, beyond);
        ranges.push((low, end - 1));
        if ranges.len() > MOST_TERMS {
            return None;
        }
    }
    let range = |&(low, high): &(u128, u128)| {
        if low == high { value(low).to_string() } else { format!("{}..{}", value(low), value(high)) }
    };
    Some(match ranges[..] {
        [(0, high)] if high > 0 => format!("{variable}<={}", value(high)),
        [(low, high)] if high == last && low < last => format!("{variable}>={}", value(low)),
        [(0, below), (above, high)] if high == last && above == below + 2 => {
            format!("{variable}!={}", value(below + 1))
        }
        _ => format!("{variable}={}", ranges.iter().map(range).collect::<Vec<_>>().join(",")),
    })
}

/// The variables that a function reads, in their order.
fn variables_read(bdds: &Bdds, function: Bdd, signals: &Signals) -> Vec<Variable> {
    let support = bdds.support(function);
    let is_read = |variable: &Variable| variable.bits.iter().any(|bit| support.binary_search(bit).is_ok());
    signals.variables().into_iter().filter(is_read).collect()
}

fn dependence(variables: &[Variable]) -> String {
    format!("a function of {}", variables.iter().map(Variable::to_string).collect::<Vec<_>>().join(", "))
}

/// The function, made false on the spare codes of the variables that it reads.
pub(super) fn on_values(bdds: &mut Bdds, function: Bdd, signals: &Signals) -> Bdd {
    guard_on_values(bdds, signals, &[], function)
}

/// A function as a sum of products of [`membership`]s, or as the negation of one if that is shorter.
pub(super) fn condition(bdds: &mut Bdds, function: Bdd, signals: &Signals) -> String {
    let variables = variables_read(bdds, function, signals);
    let [on, off] = [function, !function].map(|side| on_values(bdds, side, signals));
    if on == Bdd::FALSE || off == Bdd::FALSE {
        return (off == Bdd::FALSE).to_string();
    }
    let direct = cover(bdds, &variables, on, off);
    let negated = cover(bdds, &variables, off, on).map(|text| format!("!({text})"));
    direct.into_iter().chain(negated).min_by_key(String::len).unwrap_or_else(|| dependence(&variables))
}

/// A sum of products that is true on all of `on` and nowhere on `off`. Each product starts as one valuation of `on`,
/// and allows more values of one variable after another.
fn cover(bdds: &mut Bdds, variables: &[Variable], on: Bdd, off: Bdd) -> Option<String> {
    let (mut left, mut products) = (on, Vec::new());
    while let Some(point) = bdds.pick(left) {
        let own = |variable: &Variable| bdds.cube(variable.bits.iter().map(|&bit| (bit, point.get(bit))));
        let mut factors: Vec<_> = variables.iter().map(own).collect();
        // The first pass drops the variables that do not matter, before the second widens the others.
        for (index, widens) in
            [false, true].into_iter().flat_map(|widens| (0..variables.len()).map(move |index| (index, widens)))
        {
            let kept = std::mem::replace(&mut factors[index], Bdd::TRUE);
            let others = variables.iter().enumerate().filter(|&(other, _)| other != index);
            let bits: Vec<Signal> = others.flat_map(|(_, variable)| variable.bits.iter().copied()).collect();
            let (rest, bits) = (bdds.and_all(factors.iter().copied()), bdds.signal_set(bits));
            let excluded = bdds.and_exists(rest, off, bits);
            if excluded != Bdd::FALSE {
                let values = in_type(bdds, &variables[index]);
                factors[index] = if widens { bdds.and_not(values, excluded) } else { kept };
            }
        }
        let needed = variables.iter().zip(&factors).filter(|&(_, &codes)| codes != Bdd::TRUE);
        let texts: Option<Vec<_>> = needed.map(|(variable, &codes)| membership(bdds, variable, codes)).collect();
        products.push(texts.filter(|_| products.len() < MOST_TERMS)?.join(" & "));
        let product = bdds.and_all(factors);
        left = bdds.and_not(left, product);
    }
    Some(products.join(" | "))
}

/// An output's values, each with the inputs among `guard` that give it, unless there are many. `None` is a spare code.
pub(super) fn cases(bdds: &mut Bdds, output: &Variable, bits: &[Bdd], guard: Bdd) -> Option<Vec<(Option<Value>, Bdd)>> {
    let (mut left, mut cases) = (guard, Vec::new());
    while let Some(point) = bdds.pick(left) {
        let code: Vec<_> = bits.iter().map(|&bit| bdds.eval(bit, &point)).collect();
        let alike = bdds.and_all(bits.iter().zip(&code).map(|(&bit, &on)| if on { bit } else { !bit }));
        cases.push((output.kind.decode(&code), alike));
        left = bdds.and_not(left, alike);
        if cases.len() > MOST_TERMS {
            return None;
        }
    }
    Some(cases)
}

/// What an output is on the inputs of a guard, from the functions of its bits. Nothing for a Boolean that is off.
pub(super) fn assignment(
    bdds: &mut Bdds,
    signals: &Signals,
    output: &Variable,
    bits: &[Bdd],
    guard: Bdd,
) -> Option<String> {
    let guard = guard_on_values(bdds, signals, bits, guard);
    let shown = |value: &Option<Value>| value.as_ref().map_or("?".into(), Value::to_string);
    if output.kind == Type::Boolean {
        return match under_guard(bdds, bits[0], guard) {
            Bdd::FALSE => None,
            Bdd::TRUE => Some(output.to_string()),
            function => Some(format!("{output} = {}", condition(bdds, function, signals))),
        };
    }
    let Some(cases) = cases(bdds, output, bits, guard) else {
        let mut read: Vec<_> = bits.iter().flat_map(|&bit| variables_read(bdds, bit, signals)).collect();
        read.sort_by_key(|variable| variable.bits[0]);
        read.dedup();
        return Some(format!("{output} = {}", dependence(&read)));
    };
    let mut described = |(value, inputs): &(Option<Value>, Bdd)| {
        let simple = bdds.simplify(*inputs, guard);
        (shown(value), condition(bdds, simple, signals))
    };
    let mut cases: Vec<_> = cases.iter().map(&mut described).collect();
    cases.sort_by_key(|(_, condition)| condition.len());
    let (last, _) = cases.pop()?;
    let earlier: String = cases.iter().map(|(value, condition)| format!("{value} if {condition} else ")).collect();
    Some(if earlier.is_empty() { format!("{output}={last}") } else { format!("{output} = {earlier}{last}") })
}

/// The guard, made false on the spare codes of the variables that it or one of the functions reads.
pub(super) fn guard_on_values(bdds: &mut Bdds, signals: &Signals, functions: &[Bdd], guard: Bdd) -> Bdd {
    let read = functions.iter().chain([&guard]).flat_map(|&function| variables_read(bdds, function, signals));
    let types: Vec<_> = read.collect::<Vec<_>>().iter().map(|variable| in_type(bdds, variable)).collect();
    bdds.and_all(types.into_iter().chain([guard]))
}

#[cfg(test)]
mod tests {
    use ctlstar_logic::{Role, Valuation};

    use super::*;

    /// The condition for the function that `holds` defines on `floor: -1..4`, `mode: {A, B, C}` and `up[1]`.
    fn described(holds: impl Fn(i64, &str, bool) -> bool) -> String {
        let mut signals = Signals::default();
        let floor = signals.add_variable("floor", None, Role::Input, Type::Range { low: -1, high: 4 });
        let mode = signals.add_variable("mode", None, Role::Input, Type::names(["A", "B", "C"]));
        let up = signals.add_bus_bit("up", 1, Role::Input);
        let mut bdds = Bdds::new();
        let is_on = |step: &Valuation| match (floor.decode(step), mode.decode(step)) {
            (Some(Value::Integer(floor)), Some(Value::Name(mode))) => holds(floor, &mode, step.get(up)),
            _ => step.iter().count().is_multiple_of(2),
        };
        let cube = |step: Valuation| bdds.cube(signals.all().map(|signal| (signal, step.get(signal))));
        let cubes: Vec<_> = crate::random::all_inputs(&signals).into_iter().filter(is_on).map(cube).collect();
        let function = bdds.or_all(cubes);
        condition(&mut bdds, function, &signals)
    }

    #[test]
    fn conditions_are_in_values_whatever_the_spare_codes_do() {
        assert_eq!(described(|_, _, _| true), "true");
        assert_eq!(described(|floor, _, _| floor == -1), "floor=-1");
        assert_eq!(described(|floor, _, up| floor > 1 && !up), "floor>=2 & !up[1]");
        assert_eq!(described(|floor, mode, _| floor != 2 && mode != "B"), "floor!=2 & mode!=B");
        assert_eq!(described(|floor, _, _| floor == 0 || (2..=3).contains(&floor)), "floor=0,2..3");
        assert_eq!(described(|floor, mode, _| floor <= 1 || mode == "C"), "floor<=1 | mode=C");
    }
}
