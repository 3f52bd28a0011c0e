//! The counter-strategy that each unrealisable verdict of the property tests must have.

use std::cell::RefCell;
use std::time::Duration;

use ctlstar_automata::Nbw;
use ctlstar_bdd::Bdds;
use ctlstar_budget::Budget;
use ctlstar_logic::{Problem, Quantifier, Reduction};
use ctlstar_solver::{Options, Outcome, certifying_weakening};

/// Whether the environment wins the weakening. For LTL the explicit checker has its say too; a weakening has too many
/// latches for it.
pub fn is_refuted(problem: &Problem, options: &Options) -> bool {
    let found = Budget::unlimited()
        .with_timeout(Duration::from_secs(120))
        .run(|| ctlstar_controller::certify(problem, options, &|_| {}));
    match found
        .unwrap_or_else(|_| panic!("no end on {problem:?}"))
        .unwrap_or_else(|error| panic!("{error}: {problem:?}"))
    {
        Outcome::Won(controller) => {
            let dual = certifying_weakening(problem).dual();
            let word = match problem.is_ltl() {
                true => controller.machine(100_000).expect("it has few states").check(&dual),
                false => controller.check(&dual),
            };
            assert_eq!(word, Ok(()), "{problem:?}");
            true
        }
        Outcome::Lost(_) => false,
        Outcome::GaveUp(reason) => panic!("{reason} on {problem:?}"),
    }
}

/// One certificate backs the verdicts of all engines on a problem, so it is not sought twice in a row.
pub fn assert_certified(problem: &Problem) {
    thread_local!(static LAST: RefCell<Option<Problem>> = const { RefCell::new(None) });
    if LAST.replace(Some(problem.clone())).as_ref() != Some(problem) {
        let refuted = |problem: &Problem| is_refuted(problem, &Options::default());
        assert!(refuted(problem) || refuted(&at_complete_k(problem)), "a wrong UNREALIZABLE: {problem:?}");
    }
}

fn at_complete_k(problem: &Problem) -> Problem {
    let reduction = Reduction::of_problem(&problem.without_latches());
    let promised = reduction.atomised.subformulas.iter().filter(|own| own.quantifier == Quantifier::Exists);
    let k = promised.map(|own| Nbw::from_ltl(&own.body.renumbered(), &mut Bdds::new()).len()).sum();
    reduction.encode(k).problem
}
