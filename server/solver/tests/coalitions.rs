//! Coalitions against what is trusted already: `A`, `E`, and the model checker on machines that nobody chose.

use std::time::Duration;

use ctlstar_budget::Budget;
use ctlstar_controller::decide;
use ctlstar_logic::{Coalition, Formula, Kind, MachineKind, Problem, Signal, Signals, random};
use ctlstar_machine::{Checker, SymbolicChecker};
use ctlstar_solver::{EngineChoice, Options, Outcome, ViaLtl};
use fastrand::Rng;

const LIMIT: Duration = Duration::from_secs(120);

fn rounds() -> usize {
    std::env::var("CTLSTAR_ROUNDS").map_or(60, |rounds| rounds.parse().unwrap())
}

fn coalition(inputs: &[u32]) -> Coalition {
    Coalition::new(inputs.iter().copied().map(Signal))
}

/// One with an `E` and two inputs.
fn problem(rng: &mut Rng) -> Problem {
    let has_exists = |formula: Formula| formula.subformulas().iter().any(|part| matches!(part.kind(), Kind::Exists(_)));
    let fits = |problem: &Problem| problem.signals.inputs().count() == 2 && has_exists(problem.formula.nnf());
    std::iter::repeat_with(|| random::problem(rng, true)).find(fits).unwrap()
}

/// `None` if the engines give up, which they may do only under a coalition.
fn verdict(problem: &Problem, engine: EngineChoice) -> Option<bool> {
    // Alone, `parity` would climb to a k at which its game is huge.
    let via_ltl = (engine == EngineChoice::Parity).then_some(ViaLtl { k: Some(1) });
    let options = Options { engine, via_ltl, ..Options::default() };
    let outcome = Budget::unlimited().with_timeout(LIMIT).run(|| decide(problem, &options, &|_| {}));
    match outcome.unwrap_or_else(|_| panic!("out of time on {problem:?}")) {
        Ok(Outcome::Won(_)) => Some(true),
        Ok(Outcome::Lost(_)) => Some(false),
        Ok(Outcome::GaveUp(_)) if problem.formula.has_coalition() => None,
        other => panic!("{other:?} on {problem:?}"),
    }
}

#[test]
fn verdicts_grow_from_a_through_the_coalitions_to_e() {
    fn universal(formula: &Formula) -> Formula {
        formula.substitute(|part| if let Kind::Exists(body) = part.kind() { Some(universal(body).all()) } else { None })
    }
    let (mut rng, mut differing, mut unknown) = (Rng::with_seed(1), 0, 0);
    for _ in 0..rounds() {
        let problem = problem(&mut rng);
        let with = |inputs: &[u32]| {
            let formula = random::with_coalitions(&problem.formula, || coalition(inputs));
            verdict(&problem.with_formula(formula), EngineChoice::Auto)
        };
        let chain = [with(&[]), with(&[rng.u32(..2)]), with(&[0, 1])];
        let [all, exists] = [universal(&problem.formula.nnf()), problem.formula.clone()]
            .map(|formula| verdict(&problem.with_formula(formula), EngineChoice::Auto));
        assert_eq!((chain[0], chain[2].or(exists)), (all, exists), "{problem:?}");
        assert!(chain.iter().flatten().is_sorted(), "{chain:?} on {problem:?}");
        differing += usize::from(chain[0] != chain[1] && chain[1].is_some());
        unknown += chain.iter().filter(|verdict| verdict.is_none()).count();
    }
    assert!(differing > rounds() / 20 && unknown <= rounds() / 30, "{differing} differ, {unknown} unknown");
}

#[test]
fn no_machine_satisfies_what_rival_coalitions_are_refuted_for() {
    let (mut rng, mut refuted) = (Rng::with_seed(2), 0);
    for _ in 0..rounds() {
        let plain = problem(&mut rng);
        let problem = plain.with_formula(random::with_coalitions(&plain.formula, || coalition(&[rng.u32(..2)])));
        let [symbolic, parity] = [EngineChoice::Symbolic, EngineChoice::Parity].map(|engine| verdict(&problem, engine));
        assert_eq!(symbolic.or(parity), parity.or(symbolic), "{problem:?}");
        if symbolic == Some(false) {
            refuted += 1;
            for size in [1, 1, 2, 2, 2, 3, 3, 3] {
                let machine = ctlstar_machine::random::machine(&mut rng, &problem.signals, problem.kind, size);
                assert!(machine.check(&problem).is_err(), "{problem:?}");
            }
        }
    }
    assert!(refuted > rounds() / 10);
}

/// The checker's game against the engines' game, for a machine with no say: the coalition's input is then an output.
#[test]
fn the_checker_lets_a_coalition_force_what_the_engines_can_realise() {
    let (mut rng, mut forced) = (Rng::with_seed(3), 0);
    let (inputs, game) = (Signals::new(&["b", "c", "a"], &[]), Signals::new(&["b", "c"], &["a"]));
    let circuit = ctlstar_machine::Circuit::new(inputs.clone(), MachineKind::Moore);
    for round in 0..4 * rounds() {
        let formula = random::formula(&mut rng, &inputs, 2 + round % 5, false);
        let holds = SymbolicChecker::new(&circuit, &inputs).holds(&coalition(&[2]).forces(formula.clone()));
        let problem = Problem { signals: game.clone(), kind: MachineKind::Moore, formula };
        assert_eq!(Some(holds), verdict(&problem, EngineChoice::Parity), "{problem:?}");
        forced += usize::from(holds);
    }
    assert!(forced > rounds() / 2 && forced < 3 * rounds());
}

#[test]
fn on_a_machine_the_full_coalition_is_e_and_an_idle_one_is_a() {
    let (mut rng, signals) = (Rng::with_seed(4), Signals::new(&["r", "s"], &["g", "h"]));
    for round in 0..2 * rounds() {
        let kind = if rng.bool() { MachineKind::Moore } else { MachineKind::Mealy };
        let machine = ctlstar_machine::random::machine(&mut rng, &signals, kind, 5).trimmed();
        let body = random::formula(&mut rng, &signals, 1 + round % 6, true);
        let mut checker = Checker::new(&machine);
        let full = random::with_coalitions(&body.clone().exists(), || coalition(&[0, 1]));
        assert_eq!(checker.exists(&full), checker.exists(&body), "{body:?}");
        assert_eq!(
            checker.exists(&coalition(&[9]).forces(body.clone())),
            checker.exists(&body.clone().all()),
            "{body:?}"
        );
    }
}
