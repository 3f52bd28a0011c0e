//! The prompt game's circuits against the explicit model checker, and its losses against the explicit game.

use ctlstar_logic::{Formula, MachineKind, Problem, Signal, Signals, random};
use ctlstar_machine::Meaning;
use fastrand::Rng;

use super::{Built, Timing, circuit};
use crate::engines::explicit::Parity;
use crate::engines::{Engine, Task};
use crate::options::Options;
use crate::outcome::Outcome;
use crate::translate::deadlines::deadlines;
use crate::translate::game::LtlGame;

/// Assumptions and guarantees of the kinds that plants have, joined in the usual or in the strict way.
fn plant(rng: &mut Rng) -> Problem {
    let signals = Signals::new(&["a", "b", "c"], &["x", "y"]);
    let (inputs, outputs, all) = (0..3, 3..5, 0..5);
    let count = [2, 3, 4, 4].map(|most| rng.usize(..most));
    let (is_strict, kind) = (rng.bool(), if rng.u8(..4) == 0 { MachineKind::Moore } else { MachineKind::Mealy });
    let shapes: Vec<_> = (0..16).map(|_| rng.usize(..12)).collect();
    let mut shapes = shapes.into_iter();
    let mut some = |range: &std::ops::Range<u32>| Formula::literal(Signal(rng.u32(range.clone())), rng.bool());
    let often = |formula: Formula| formula.finally().globally();
    let require =
        Formula::and((0..count[0]).map(|_| Formula::and([some(&all), some(&all)]).implies(some(&inputs).next())));
    let assume = Formula::and((0..count[1]).map(|_| match shapes.next().unwrap() % 4 {
        0 => often(some(&inputs)),
        1 => often(some(&outputs).implies(some(&inputs))),
        2 => some(&outputs).implies(some(&inputs).finally()).globally(),
        _ => some(&outputs).globally().implies(some(&inputs).globally().finally()).globally(),
    }));
    let assert = Formula::and((0..count[2]).map(|_| match (shapes.next().unwrap() % 4, some(&outputs)) {
        (0, output) => Formula::and([some(&all), some(&all)]).implies(output.next()),
        (1, output) => some(&inputs).implies(Formula::or([output.clone(), output.next()])),
        (_, output) => Formula::and([some(&all), some(&all)]).implies(output),
    }));
    let guarantee = Formula::and((0..count[3]).map(|_| match shapes.next().unwrap() % 6 {
        0 | 1 => often(Formula::or([some(&inputs), Formula::and([some(&outputs), some(&all)])])),
        2 | 3 => some(&inputs).implies(some(&outputs).finally()).globally(),
        4 => Formula::and([some(&outputs), some(&all)]).finally(),
        _ => some(&outputs).globally().finally(),
    }));
    let assumed = Formula::and([require.clone().globally(), assume]);
    let formula = match is_strict {
        true => Formula::and([assert.weak_until(!require), assumed.implies(guarantee)]),
        false => assumed.implies(Formula::and([assert.globally(), guarantee])),
    };
    Problem { signals, kind, formula }
}

#[test]
fn a_prompt_controller_satisfies_its_formula_and_most_plants_have_one() {
    let (mut built, mut in_rounds, mut missed) = (0, 0, 0);
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let is_plant = seed % 3 > 0;
        let problem = if is_plant { plant(rng) } else { random::problem(rng, false) };
        let timing = Timing { deadlines: deadlines(&problem), ..Timing::default() };
        let Some(Built { circuit, .. }) = circuit(&LtlGame::plain(problem.clone()), &timing, &|| {}) else {
            let is_won = || matches!(Parity.solve(&Task::silent(&problem, &Options::default())), Outcome::Won(_));
            missed += usize::from(is_plant && is_won());
            continue;
        };
        assert_eq!(circuit.to_machine(100_000).unwrap().check(&problem), Ok(()), "seed {seed}: {problem:?}");
        built += usize::from(is_plant);
        in_rounds += usize::from(circuit.meanings.values().any(|own| matches!(own, Meaning::Served(_))));
    }
    assert!(built >= 800 && in_rounds >= 50 && missed * 4 < built, "{built}, {in_rounds}, {missed}");
}
