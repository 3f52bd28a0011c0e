//! The codes of a variable, in a step and in a decision diagram. A code is the number that its bits spell, so a greater
//! value has a greater code.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Value, Variable};

#[inline]
pub(crate) fn code(variable: &Variable, step: &[bool]) -> u64 {
    variable.bits.iter().rev().fold(0, |code, bit| code << 1 | u64::from(step[bit.index()]))
}

pub(crate) fn set_code(variable: &Variable, code: u64, step: &mut [bool]) {
    variable.bits.iter().enumerate().for_each(|(place, bit)| step[bit.index()] = has_bit(code, place));
}

/// Nothing for a value outside the variable's type.
pub(crate) fn code_of(variable: &Variable, value: &Value) -> Option<u64> {
    let bits = variable.kind.encode(value).filter(|_| variable.takes(value))?;
    Some(bits.iter().rev().fold(0, |code, &bit| code << 1 | u64::from(bit)))
}

pub(crate) fn value_of(variable: &Variable, code: u64) -> Option<Value> {
    variable.kind.decode(&Vec::from_iter((0..variable.bits.len()).map(|place| has_bit(code, place))))
}

pub(crate) fn lowest_code(variable: &Variable) -> u64 {
    let lowest = variable.members.as_ref().map_or_else(|| variable.kind.lowest(), |members| Value::Integer(members[0]));
    code_of(variable, &lowest).expect("it is of the type")
}

fn has_bit(code: u64, place: usize) -> bool {
    code.checked_shr(place as u32).is_some_and(|rest| rest & 1 == 1)
}

/// That the variable has this code.
pub(super) fn equal_to(bdds: &mut Bdds, variable: &Variable, code: u64) -> Bdd {
    bdds.cube(variable.bits.iter().enumerate().map(|(place, &bit)| (bit, has_bit(code, place))))
}

/// The first code that `allowed` admits, counting up or down from `start`, which is included.
pub(super) fn first_from(bdds: &mut Bdds, allowed: Bdd, variable: &Variable, start: u64, upwards: bool) -> Option<u64> {
    let mut beyond = Bdd::TRUE;
    for (place, &bit) in variable.bits.iter().enumerate() {
        let is_further = bdds.literal(bit, upwards);
        beyond =
            if has_bit(start, place) == upwards { bdds.and(is_further, beyond) } else { bdds.or(is_further, beyond) };
    }
    let (mut left, mut code) = (bdds.and(allowed, beyond), 0);
    (left != Bdd::FALSE).then_some(())?;
    for &bit in variable.bits.iter().rev() {
        let is_nearer = bdds.literal(bit, !upwards);
        let nearer = bdds.and(left, is_nearer);
        left = if nearer == Bdd::FALSE { left } else { nearer };
        code = code << 1 | u64::from((nearer == Bdd::FALSE) == upwards);
    }
    Some(code)
}

/// The admitted code that is nearest to `wanted`, and of two the lower. `allowed` is not empty.
pub(super) fn nearest(bdds: &mut Bdds, allowed: Bdd, variable: &Variable, wanted: u64) -> u64 {
    let sides = [false, true].map(|upwards| first_from(bdds, allowed, variable, wanted, upwards));
    sides.into_iter().flatten().min_by_key(|code| code.abs_diff(wanted)).expect("some code is admitted")
}
