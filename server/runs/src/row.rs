//! A step as numbers. A Boolean is 0 or 1, an integer is itself, and an enum's value is its position.

use ctlstar_logic::{Role, Signal, Signals, Type, Valuation, Value, Variable};

/// The inputs and outputs, in the order of their numbers in a row. An enum of TLSF's is the bus of its bits.
pub fn ports(signals: &Signals) -> Vec<Variable> {
    let is_port = |variable: &Variable| variable.role != Role::Latch && Some(variable.bits[0]) != signals.alive();
    let bit = |&signal: &Signal| {
        let info = signals.get(signal).expect("the bit is declared");
        let place = info.bus.as_ref().expect("the bits of such an enum are a bus");
        let bit = Variable::new(&place.bus, Some(place.index), info.role, Type::Boolean);
        Variable { bits: vec![signal], written: info.written.clone(), ..bit }
    };
    let parts = |variable: Variable| match variable.kind.patterns() {
        Some(_) => variable.bits.iter().map(bit).collect(),
        None => vec![variable],
    };
    signals.variables().into_iter().filter(is_port).flat_map(parts).collect()
}

/// The number for a value; nothing if that is outside the variable's type.
pub fn code_of(variable: &Variable, value: &Value) -> Option<i64> {
    let position = variable.kind.position(value).filter(|_| variable.takes(value))?;
    Some(variable.kind.bounds().0.wrapping_add_unsigned(position))
}

/// The inverse of [`code_of`].
pub fn value_of(variable: &Variable, code: i64) -> Option<Value> {
    variable.kind.value(code.abs_diff(variable.kind.bounds().0)).filter(|_| is_in_type(variable, code))
}

pub(crate) fn is_in_type(variable: &Variable, code: i64) -> bool {
    let (low, high) = variable.kind.bounds();
    (low..=high).contains(&code) && variable.members.as_ref().is_none_or(|own| own.binary_search(&code).is_ok())
}

/// The numbers that a step's bits hold. A spare code gives a number outside the type.
pub fn row_of(variables: &[Variable], step: &Valuation) -> Vec<i64> {
    let code = |variable: &Variable| match variable.decode(step) {
        Some(value) => code_of(variable, &value).expect("it was decoded in this type"),
        None if variable.kind.patterns().is_some() => variable.kind.count() as i64,
        None => {
            let bits = variable.bits.iter().rev().fold(0, |code, &bit| code << 1 | u64::from(step.get(bit)));
            variable.kind.bounds().0.wrapping_add_unsigned(bits)
        }
    };
    variables.iter().map(code).collect()
}

/// An enum's name, or else the number.
pub(crate) fn text_of(variable: &Variable, code: i64) -> String {
    match value_of(variable, code) {
        Some(Value::Name(name)) => name,
        _ => code.to_string(),
    }
}
