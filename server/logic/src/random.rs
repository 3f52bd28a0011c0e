//! Seeded random formulas and problems, for the property tests of every crate.

use fastrand::Rng;

use crate::{Coalition, Formula, Kind, MachineKind, Problem, Signal, Signals};

/// A formula with about `operators` operators, with path quantifiers among them if `branching`.
pub fn formula(rng: &mut Rng, signals: &Signals, operators: usize, branching: bool) -> Formula {
    if operators == 0 {
        return Formula::literal(Signal(rng.u32(..signals.len() as u32)), rng.bool());
    }
    let choice = rng.u32(..if branching { 18 } else { 14 });
    let left_operators = if choice < 7 { rng.usize(..operators) } else { operators - 1 };
    let left = formula(rng, signals, left_operators, branching);
    let mut right = || formula(rng, signals, operators - 1 - left_operators, branching);
    match choice {
        0 => Formula::and([left, right()]),
        1 => Formula::or([left, right()]),
        2 => left.implies(right()),
        3 => left.iff(right()),
        4 => left.until(right()),
        5 => left.weak_until(right()),
        6 => left.release(right()),
        7 => !left,
        8 | 9 => left.next(),
        10 | 11 => left.finally(),
        12 | 13 => left.globally(),
        14 => left.all(),
        15 => left.finally().exists(),
        _ => left.exists(),
    }
}

/// A small Moore or Mealy problem: a conjunction of one to three random properties.
pub fn problem(rng: &mut Rng, branching: bool) -> Problem {
    let signals = Signals::new(&["r", "s"][..rng.usize(1..=2)], &["g", "h"][..rng.usize(1..=2)]);
    let properties: Vec<_> = (0..rng.usize(1..=3))
        .map(|_| {
            let operators = rng.usize(1..=5);
            let body = formula(rng, &signals, operators, branching);
            match rng.u32(..if branching { 6 } else { 3 }) {
                0 => body.globally(),
                1 => Formula::or([Formula::atom(Signal(signals.len() as u32 - 1)), body]).globally(),
                2 => body,
                3 => body.exists().globally(),
                _ => body.exists(),
            }
        })
        .collect();
    let kind = if rng.bool() { MachineKind::Moore } else { MachineKind::Mealy };
    Problem { signals, kind, formula: Formula::and(properties) }
}

/// The formula with a coalition in the place of each `E` of its negation normal form.
pub fn with_coalitions(formula: &Formula, mut coalition: impl FnMut() -> Coalition) -> Formula {
    fn replaced(formula: &Formula, coalition: &mut dyn FnMut() -> Coalition) -> Formula {
        formula.substitute(|part| match part.kind() {
            Kind::Exists(body) => Some(coalition().forces(replaced(body, coalition))),
            _ => None,
        })
    }
    replaced(&formula.nnf(), &mut coalition)
}
