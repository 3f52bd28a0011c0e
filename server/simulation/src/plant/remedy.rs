//! Names the values that would have kept an assumption which a step has broken.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_budget::within;
use ctlstar_logic::{Type, Variable};
use ctlstar_machine::Literal;

use super::build::{ports, positions};
use super::choice::{CHOICE_STEPS, Functions};
use super::codes::{code, first_from, value_of};
use super::{Breach, Plant};
use crate::wires::Wires;

/// A message lists at most this many inputs, and for each this many stretches of values.
const MOST_INPUTS: usize = 3;
const MOST_STRETCHES: usize = 4;

impl Plant {
    /// `item` is one that `step` breaks, and the wires are loaded with that.
    pub(crate) fn breach(&self, item: usize, wires: &Wires, step: &[bool]) -> Breach {
        let assumption = self.assumptions.iter().find(|own| own.item == item);
        let remedy = assumption.and_then(|own| within(CHOICE_STEPS, || self.remedy(own.holds, wires, step))?);
        Breach { item, remedy: remedy.map(|values| format!("{values} would have kept it")) }
    }

    /// The values of each input that would have done by itself, or else the nearest of several that would have together.
    fn remedy(&self, holds: Literal, wires: &Wires, step: &[bool]) -> Option<String> {
        let (aig, part) = (&self.gates.aig, self.parts.iter().find(|part| part.rules.contains(&holds))?);
        let read = positions(&self.inputs, ports(aig, &aig.cone([holds])));
        let read: Vec<&Variable> = read.into_iter().map(|input| &self.inputs[input]).collect();
        let keeping = |open: &[&Variable]| {
            let mut functions =
                Functions::new(self, part, &[holds], wires, |bit| open.iter().any(|own| own.bits.contains(&bit)));
            let mut conditions = vec![functions.of(holds)];
            conditions.extend(open.iter().map(|input| functions.bdds.of_formula(&input.in_type())));
            let allowed = functions.bdds.and_all(conditions);
            (allowed != Bdd::FALSE).then_some((functions, allowed))
        };
        let alone = |&input: &&Variable| {
            keeping(&[input]).map(|(mut functions, allowed)| values(&mut functions.bdds, allowed, input))
        };
        let alone: Vec<String> = read.iter().filter_map(alone).take(MOST_INPUTS).collect();
        if !alone.is_empty() {
            return Some(alone.join(" or "));
        }
        let ((mut functions, allowed), mut nearest) = (keeping(&read)?, step.to_vec());
        functions.move_into(allowed, &read, &mut nearest);
        let moved = read.iter().filter(|input| code(input, &nearest) != code(input, step));
        Some(Vec::from_iter(moved.map(|input| setting(input, code(input, &nearest)))).join(" with "))
    }
}

/// As a scenario would set it.
fn setting(input: &Variable, code: u64) -> String {
    format!("`{input} = {}`", text(input, code))
}

fn text(input: &Variable, code: u64) -> String {
    value_of(input, code).map_or_else(|| code.to_string(), |value| value.to_string())
}

/// `level = 3`, or `level` in {2..4, 9}. `allowed` reads no other input, and is not empty.
fn values(bdds: &mut Bdds, allowed: Bdd, input: &Variable) -> String {
    let top = u64::MAX >> (64 - input.bits.len().min(64));
    let (mut stretches, mut from) = (Vec::new(), Some(0));
    while let Some(low) = from.and_then(|from| first_from(bdds, allowed, input, from, true))
        && stretches.len() <= MOST_STRETCHES
    {
        let high = match input.kind {
            Type::Range { .. } => first_from(bdds, !allowed, input, low, true).map_or(top, |beyond| beyond - 1),
            Type::Boolean | Type::Enum(_) => low,
        };
        stretches.push((low, high));
        from = (high < top).then(|| high + 1);
    }
    let written = |&(low, high): &(u64, u64)| match low == high {
        true => text(input, low),
        false => format!("{}..{}", text(input, low), text(input, high)),
    };
    match stretches[..] {
        [(low, high)] if low == high => setting(input, low),
        [only] => format!("`{input}` in {}", written(&only)),
        _ => {
            let more = (stretches.len() > MOST_STRETCHES).then(|| "…".to_owned());
            let listed: Vec<String> = stretches.iter().take(MOST_STRETCHES).map(written).chain(more).collect();
            format!("`{input}` in {{{}}}", listed.join(", "))
        }
    }
}
