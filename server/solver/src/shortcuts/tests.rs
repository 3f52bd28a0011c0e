//! Each shortcut on its own example, and all of them against the engines on random problems.

use ctlstar_automata::Effort;
use ctlstar_logic::{Formula, MachineKind, Problem, Signal, Signals, random};
use fastrand::Rng;

use super::{decompose, simplify, split};
use crate::engines::sat::Instance;
use crate::engines::sat::tests::smallest;
use crate::options::{Options, Shortcuts};

const R: Signal = Signal(0);
const G: Signal = Signal(2);
const H: Signal = Signal(3);

fn problem(kind: MachineKind, properties: impl IntoIterator<Item = Formula>) -> Problem {
    Problem { signals: Signals::new(&["r", "s"], &["g", "h"]), kind, formula: Formula::and(properties) }
}

fn remaining(problem: &Problem) -> Vec<Signal> {
    let mut signals = simplify(problem, Shortcuts::ALL, &Options::default()).0.formula.signals();
    signals.sort();
    signals
}

/// Mentions the signal both ways.
fn toggles(signal: Signal) -> Formula {
    Formula::and([true, false].map(|value| Formula::literal(signal, value).finally().globally()))
}

#[test]
fn an_input_is_fixed_only_in_ltl() {
    let response = Formula::atom(R).implies(toggles(G));
    assert_eq!(remaining(&problem(MachineKind::Moore, [response.clone()])), [G]);
    assert_eq!(remaining(&problem(MachineKind::Moore, [response.exists()])), [R, G]);
}

#[test]
fn only_a_mealy_output_merges_with_an_input() {
    let equal = |one, other| Formula::atom(one).iff(Formula::atom(other)).globally();
    let properties = [equal(G, R), equal(G, H), toggles(H)];
    assert_eq!(remaining(&problem(MachineKind::Mealy, properties.clone())), [R]);
    assert_eq!(remaining(&problem(MachineKind::Moore, properties)), [R, G]);
}

#[test]
fn guarantees_split_under_assumptions_on_inputs_alone() {
    let parts = |assumed| {
        let formula = toggles(assumed).implies(Formula::and([toggles(G), toggles(H)]));
        decompose::parts(&problem(MachineKind::Moore, [formula])).len()
    };
    assert_eq!((parts(R), parts(G)), (2, 1));
}

/// Random properties over few signals each, and invariants that equate signals, so that every shortcut gets its turn.
fn random_problem(rng: &mut Rng, branching: bool) -> Problem {
    let literal = |rng: &mut Rng| Formula::literal(Signal(rng.u32(..4)), rng.bool());
    let properties: Vec<_> = (0..rng.usize(2..=3))
        .map(|_| {
            let signals = [Signal(rng.u32(..2)), Signal(rng.u32(2..4))];
            let operators = rng.usize(1..=4);
            let formula = random::formula(rng, &Signals::new(&["a"], &["b"]), operators, branching);
            let formula =
                formula.substitute(|f| f.as_literal().map(|(s, value)| Formula::literal(signals[s.index()], value)));
            match rng.u32(..8) {
                0 => Formula::literal(signals[1], rng.bool()).iff(literal(rng)).globally(),
                1 | 2 => Formula::or([literal(rng), formula]).globally(),
                3 if branching => formula.exists().globally(),
                _ => formula,
            }
        })
        .collect();
    problem(if rng.bool() { MachineKind::Moore } else { MachineKind::Mealy }, properties)
}

#[test]
fn a_shortcut_loses_no_machine_and_its_machines_satisfy_the_problem() {
    let none = Shortcuts::NONE;
    let singles = [
        Shortcuts { rewrite: true, ..none },
        Shortcuts { polarity: true, ..none },
        Shortcuts { equivalence: true, ..none },
        Shortcuts { decompose: true, ..none },
        Shortcuts::ALL,
    ];
    let mut applied = [0; 5];
    for seed in 0..500 {
        let problem = random_problem(&mut Rng::with_seed(seed), seed % 2 == 0);
        let is_solved = smallest(Instance::direct(&problem, Effort::Low), 2).is_some();
        for (shortcuts, applied) in singles.into_iter().zip(&mut applied) {
            let (parts, assembly) = split(&problem, &Options { shortcuts, ..Options::default() });
            if parts.len() == 1 && parts[0].formula == problem.formula {
                continue;
            }
            *applied += 1;
            let solve = |part: decompose::Subproblem| {
                Some((
                    smallest(Instance::direct(&problem.with_formula(part.formula), Effort::Low), 2)?.into(),
                    part.outputs,
                ))
            };
            match parts.into_iter().map(solve).collect::<Option<Vec<_>>>() {
                Some(machines) => {
                    let controller = assembly.join(machines);
                    assert_eq!(
                        controller.machine(100).unwrap().check(&problem),
                        Ok(()),
                        "{shortcuts:?} on {problem:?}"
                    );
                    assert_eq!(controller.circuit().check(&problem), Ok(()), "{shortcuts:?} on {problem:?}");
                }
                None => assert!(!is_solved, "{shortcuts:?} on {problem:?}"),
            }
        }
    }
    assert!(applied.iter().all(|&count| count >= 40), "{applied:?}");
}
