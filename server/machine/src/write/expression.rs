//! Boolean functions as sums of products.

use ctlstar_bdd::{Bdd, Bdds, Cube};
use ctlstar_logic::{Signal, Signals};

use super::values;

/// A sum of products may be exponential, so the search for one stops after this many steps.
const COVER_STEPS: u64 = 50_000;
const LONGEST_CONDITION: usize = 80;

/// An irredundant sum of products for a function, if a short one exists.
pub(super) fn short_cover(bdds: &mut Bdds, function: Bdd) -> Option<Vec<Cube>> {
    ctlstar_budget::within(COVER_STEPS, || bdds.cover_between(function, function))
}

/// A sum of products, with `and` between the literals of each. It must not be a constant.
pub(super) fn sum(cubes: &[Cube], and: &str, name: impl Fn(Signal) -> String) -> String {
    let literal = |&(signal, value): &(Signal, bool)| format!("{}{}", if value { "" } else { "!" }, name(signal));
    let product = |cube: &Cube| cube.iter().map(literal).collect::<Vec<_>>().join(and);
    cubes.iter().map(product).collect::<Vec<_>>().join(" | ")
}

/// A function for people to read: the shorter of its sum of products and its negation's, cut off if it is long.
pub fn short_condition(bdds: &mut Bdds, function: Bdd, signals: &Signals) -> String {
    let text = if values::is_typed(signals) {
        values::condition(bdds, function, signals)
    } else {
        in_bits(bdds, function, signals)
    };
    match text.char_indices().nth(LONGEST_CONDITION) {
        Some((end, _)) => format!("{} …", text[..end].rsplit_once(' ').map_or(&text[..end], |(words, _)| words)),
        None => text,
    }
}

fn in_bits(bdds: &mut Bdds, function: Bdd, signals: &Signals) -> String {
    if function.is_constant() {
        return (function == Bdd::TRUE).to_string();
    }
    let mut text = |side| Some(sum(&short_cover(bdds, side)?, " & ", |signal| signals.name(signal).into()));
    let (direct, negated) = (text(function), text(!function).map(|text| format!("!({text})")));
    direct.into_iter().chain(negated).min_by_key(String::len).unwrap_or_else(|| {
        let read: Vec<_> = bdds.support(function).into_iter().map(|signal| signals.name(signal)).collect();
        format!("a function of {}", read.join(", "))
    })
}
