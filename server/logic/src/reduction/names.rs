//! Names for the helper signals that differ from the user's, whatever `k` is.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Atomised;
use crate::formula::{Formula, Logic};
use crate::signal::Signals;

/// A name for each subformula: after the first item that uses it, or else a number.
pub(super) fn helpers<L: Logic>(
    atomised: &Atomised<L>,
    items: &[(Option<&str>, Formula<L>)],
    signals: &Signals,
) -> Vec<String> {
    // A number's bits are called `name_0` and so on, so a user's `name_0` takes `name` too.
    let user_names = signals.all().map(|signal| signals.name(signal));
    let mut taken: FxHashSet<_> = user_names.flat_map(|name| [name, without_index(name)]).map(str::to_owned).collect();
    let mut names = vec![None; atomised.subformulas.len()];
    let mut counts = FxHashMap::default();
    for (item, formula) in items.iter().chain([&(None, atomised.top.clone())]) {
        for position in atomised.used_by(formula) {
            names[position].get_or_insert_with(|| {
                let letter = if atomised.subformulas[position].quantifier.has_witness() { 'v' } else { 'p' };
                let count: &mut usize = counts.entry((letter, *item)).or_default();
                *count += 1;
                // `drain[2].opens` is no name in any output.
                let mut name = match item.map(|item| item.replace(['.', '['], "_").replace(']', "")) {
                    Some(item) if *count == 1 => format!("{letter}_{item}"),
                    Some(item) => format!("{letter}_{item}_{count}"),
                    None => format!("{letter}_{count}"),
                };
                while !taken.insert(name.clone()) {
                    name.push('_');
                }
                name
            });
        }
    }
    names.into_iter().map(|name| name.expect("each subformula came from one of these formulas")).collect()
}

fn without_index(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix('_').unwrap_or(name)
}

/// Directions are called `stem_j_input`.
pub(super) fn direction_stem(signals: &Signals) -> String {
    let is_taken = |stem: &str| {
        let mut rests = signals.all().filter_map(|signal| signals.name(signal).strip_prefix(stem)?.strip_prefix('_'));
        rests.any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    let mut stem = "d".to_owned();
    while is_taken(&stem) {
        stem.push('_');
    }
    stem
}
