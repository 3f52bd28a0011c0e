//! What a property demands of the outputs in one step, as a formula over their values.

use std::ops::Range;

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Role, Signals, Type, Valuation, Value, Variable};

/// A formula names no more alternatives than this, and ends in `|| …`.
const MOST_ALTERNATIVES: usize = 4;

/// `outputs` is `None` if no outputs would keep the property.
pub(crate) fn in_words(property: &str, outputs: Option<&str>) -> String {
    outputs.map_or_else(
        || format!("{property} demands what no outputs can give"),
        |own| format!("{property} demands `{own}`"),
    )
}

/// A set of outputs as the user would write it: `motor == RAISE && !brake`. `None` if it has all values or no value.
pub(crate) fn written(bdds: &mut Bdds, allowed: Bdd, signals: &Signals) -> Option<String> {
    let mut outputs = signals.variables();
    outputs.retain(|variable| variable.role == Role::Output);
    let in_type = bdds.of_formula(&signals.in_type(Role::Output));
    let allowed = bdds.and(allowed, in_type);
    if allowed == Bdd::FALSE || allowed == in_type {
        return None;
    }
    let (mut alternatives, mut rest) = (Vec::new(), allowed);
    while let Some(example) = bdds.pick(rest) {
        if alternatives.len() == MOST_ALTERNATIVES {
            alternatives.push("…".into());
            break;
        }
        // Each output in turn gets all the values that suit those of the others.
        let fixed = |variable: &Variable| bdds.cube(variable.bits.iter().map(|&bit| (bit, example.get(bit))));
        let mut values: Vec<_> = outputs.iter().map(fixed).collect();
        for (position, variable) in outputs.iter().enumerate() {
            values[position] = Bdd::TRUE;
            let others = bdds.and_all(values.iter().copied());
            let other_bits = bdds.signal_set(signals.outputs().filter(|bit| !variable.bits.contains(bit)));
            let unsuitable = bdds.and_exists(others, bdds.not(allowed), other_bits);
            values[position] = bdds.not(unsuitable);
        }
        let conditions = outputs.iter().zip(&values).filter_map(|(variable, &set)| condition(bdds, variable, set));
        alternatives.push(conditions.collect::<Vec<_>>().join(" && "));
        let covered = bdds.and_all(values);
        rest = bdds.and_not(rest, covered);
    }
    Some(alternatives.join(" || "))
}

/// That a variable has one of a set of values, unless that is all of them.
fn condition(bdds: &mut Bdds, variable: &Variable, set: Bdd) -> Option<String> {
    let either =
        |parts: Vec<String>| if parts.len() > 1 { format!("({})", parts.join(" || ")) } else { parts.concat() };
    if let Type::Range { low, high } = variable.kind {
        let bounds = |codes: Range<u128>| {
            let [least, most] = [codes.start, codes.end - 1].map(|code| i128::from(low) + code as i128);
            match (least > low.into(), most < high.into()) {
                (false, false) => None,
                _ if least == most => Some(format!("{variable} == {least}")),
                (true, false) => Some(format!("{variable} >= {least}")),
                (false, true) => Some(format!("{variable} <= {most}")),
                (true, true) => Some(format!("{variable} >= {least} && {variable} <= {most}")),
            }
        };
        let mut parts: Vec<_> = intervals(bdds, variable, set).into_iter().map(bounds).collect::<Option<_>>()?;
        if parts.len() > MOST_ALTERNATIVES {
            parts[MOST_ALTERNATIVES] = "…".into();
        }
        return Some(either(parts));
    }
    let is_member = |value: &Value| {
        let mut bits = Valuation::default();
        variable.encode(value, &mut bits) && bdds.eval(set, &bits)
    };
    let (members, others): (Vec<_>, Vec<_>) = (0..).map_while(|at| variable.kind.value(at)).partition(is_member);
    Some(match (members.as_slice(), others.as_slice()) {
        (_, []) => return None,
        ([Value::Boolean(true)], _) => variable.to_string(),
        ([Value::Boolean(false)], _) => format!("!{variable}"),
        ([_, _, ..], [other]) => format!("{variable} != {other}"),
        _ => either(members.iter().map(|value| format!("{variable} == {value}")).collect()),
    })
}

/// The first few intervals of a set of a number's codes.
fn intervals(bdds: &mut Bdds, number: &Variable, set: Bdd) -> Vec<Range<u128>> {
    let (mut found, mut from, count) = (Vec::new(), 0, number.kind.count());
    while from < count && found.len() <= MOST_ALTERNATIVES {
        let Some(start) = lowest_from(bdds, number, set, from) else { break };
        from = lowest_from(bdds, number, bdds.not(set), start).unwrap_or(count);
        found.push(start..from);
    }
    found
}

/// The lowest code in a set that is not below `from`.
fn lowest_from(bdds: &mut Bdds, number: &Variable, set: Bdd, from: u128) -> Option<u128> {
    let bits: Vec<_> = number.bits.iter().map(|&bit| bdds.var(bit)).enumerate().collect();
    let at_least = bits.iter().fold(Bdd::TRUE, |lower, &(place, bit)| match from >> place & 1 {
        1 => bdds.and(bit, lower),
        _ => bdds.or(bit, lower),
    });
    let mut left = Some(bdds.and(set, at_least)).filter(|&left| left != Bdd::FALSE)?;
    let mut code = 0;
    for &(place, bit) in bits.iter().rev() {
        match bdds.and_not(left, bit) {
            Bdd::FALSE => code |= 1 << place,
            lower => left = lower,
        }
    }
    Some(code)
}
