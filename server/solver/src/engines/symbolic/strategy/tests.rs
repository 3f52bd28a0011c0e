//! The search for the lowest moves, which only large games come to, tried on small ones.

use ctlstar_logic::{Formula, Problem, Signal, Valuation, random};
use fastrand::Rng;

use super::*;
use crate::engines::symbolic::phases as phases_of;
use crate::engines::zielonka::{Player, Zielonka};
use crate::options::Options;
use crate::translate::objective::Objective;

/// The relation for a game that the system wins, with its circuit.
fn built(problem: &Problem, joining_steps: u64) -> Option<(Form, Circuit)> {
    let (game, mut zielonka) = (LtlGame::plain(problem.clone()), Zielonka::default());
    let Objective { goals, acceptance } = Objective::new(&problem.formula, &mut zielonka.conditions);
    let mut monitors = Monitors::new(&goals, &problem.signals);
    let options = Options { machine: true, ..Options::default() };
    let mut phases = phases_of(&game, &monitors, goals, zielonka, acceptance, &options);
    (phases.winner(true) == Player::System).then(|| {
        let thresholds = Thresholds { joining_steps, ..Thresholds::USUAL };
        let relation = winning_moves(phases, &mut monitors, problem, None, thresholds);
        (relation.form, Extraction { relation, monitors, game: &game }.circuit(false, thresholds))
    })
}

#[test]
fn plans_that_are_joined_state_by_state_give_a_right_circuit() {
    let (mut searched, mut with_memory) = (0, 0);
    for seed in 0..800 {
        let rng = &mut Rng::with_seed(seed);
        let mut problem = random::problem(rng, false);
        let [assumed, one, other] = [2, 1, 1].map(|operators| random::formula(rng, &problem.signals, operators, false));
        let duties = [one, other].map(|goal| goal.finally().globally());
        problem.formula = assumed.globally().implies(Formula::and(duties.into_iter().chain([problem.formula])));
        let Some((form, circuit)) = built(&problem, 0) else { continue };
        assert_eq!(circuit.to_machine(100_000).unwrap().check(&problem), Ok(()), "seed {seed}: {problem:?}");
        searched += usize::from(form == Form::Lowest);
        with_memory += usize::from(form == Form::Lowest && !circuit.latches.is_empty());
    }
    assert!(searched >= 200 && with_memory >= 40, "{searched}, {with_memory}");
}

#[test]
fn the_lowest_move_leaves_the_earlier_output_off() {
    let signals = ctlstar_logic::Signals::new(&["r"], &["g", "h"]);
    let [r, g, h] = [0, 1, 2].map(|number| Formula::atom(Signal(number)));
    let formula = Formula::and([r.implies(Formula::or([g.clone(), h.clone()])), !Formula::and([g, h])]).globally();
    let (form, circuit) = built(&Problem { signals, kind: ctlstar_logic::MachineKind::Mealy, formula }, 0).unwrap();
    assert!(form == Form::Lowest);
    let on = |signals: &[u32]| signals.iter().copied().map(Signal).collect::<Valuation>();
    assert_eq!(circuit.step(&circuit.start(), &on(&[])).0, on(&[]));
    assert_eq!(circuit.step(&circuit.start(), &on(&[0])).0, on(&[0, 2]));
}
