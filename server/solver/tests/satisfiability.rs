//! Satisfiability against structures that nobody chose.

use std::time::Duration;

use ctlstar_budget::Budget;
use ctlstar_logic::{Formula, MachineKind, Problem, Signals, random};
use ctlstar_machine::{Structure, naive};
use ctlstar_solver::{Options, Satisfiability, satisfy, smaller_model};
use fastrand::Rng;

#[test]
fn what_holds_in_a_random_structure_is_satisfiable() {
    let (mut rng, labels) = (Rng::with_seed(1), Signals::new(&[], &["p", "q"]));
    let mut directed = labels.clone();
    for name in ["a", "b"] {
        directed.add(name, ctlstar_logic::Role::Input);
    }
    let (mut branching, mut refuted) = (0, 0);
    for _ in 0..std::env::var("CTLSTAR_ROUNDS").map_or(120, |rounds| rounds.parse().unwrap()) {
        let formula = Formula::and([2, 3, 3].map(|size| random::formula(&mut rng, &labels, size, true).exists()));
        let formula = if rng.bool() { formula.globally() } else { formula };
        let problem = Problem { signals: labels.clone(), kind: MachineKind::Moore, formula };
        let decide = || satisfy(&problem, &Options::default(), &|_| {}).unwrap();
        let answer = Budget::unlimited().with_timeout(Duration::from_secs(120)).run(decide).expect("it ends");
        for size in 1..=4 {
            let machine = ctlstar_machine::random::machine(&mut rng, &directed, MachineKind::Moore, size);
            let holds = naive::holds(&machine, &problem.formula);
            assert_eq!(Structure::of_machine(&machine).satisfies(&problem), holds, "{problem:?}");
            assert!(!holds || matches!(answer, Satisfiability::Model(_)), "{problem:?}");
        }
        match answer {
            Satisfiability::Model(model) => {
                let smaller = smaller_model(model.clone(), &problem);
                assert!(smaller.satisfies(&problem) && smaller.states.len() <= model.states.len());
                branching += usize::from(smaller.states.iter().any(|state| state.next.len() > 1));
            }
            Satisfiability::Unsatisfiable => refuted += 1,
            Satisfiability::Unknown { reason } => panic!("{reason} on {problem:?}"),
        }
    }
    assert!(branching > 2 && refuted > 10, "{branching} models branch, and {refuted} are refuted");
}
