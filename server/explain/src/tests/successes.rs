//! Witnesses and warnings.

use ctlstar_logic::{Kind, TypedFormula};
use ctlstar_machine::{Lasso, Machine, StateId, naive, random};

use super::*;
use crate::{Warning, WarningKind};

fn assert_is_path(machine: &Machine, path: &Lasso) {
    assert_eq!(path.steps[0].state, StateId::START);
    for (at, step) in path.steps.iter().enumerate() {
        assert_eq!(machine.step(step.state, &step.values), (step.clone(), path.steps[path.after(at)].state));
    }
}

/// Tries to refute "each machine that satisfies the causes satisfies the item" with random machines.
fn assert_follows(subject: &Subject, warning: &Warning, rng: &mut Rng) {
    let specification = &subject.specification;
    let causes = warning.causes.iter().map(|&cause| subject.item(cause));
    let assumptions = causes.clone().filter(|cause| cause.section.is_assumption());
    let problem_of = |items| specification.with(specification.signals.clone(), items).problem();
    let duty = problem_of(assumptions.chain([subject.item(warning.items[0])]).cloned().collect());
    let given = problem_of(causes.cloned().collect());
    for size in (1..=3).cycle().take(30) {
        let machine = random::machine(rng, &specification.signals, specification.kind, size);
        assert!(machine.check(&given).is_err() || machine.check(&duty).is_ok(), "{warning:?} in {subject:?}");
    }
}

#[test]
fn each_witness_is_a_path_of_the_machine_that_satisfies_its_formula() {
    let mut rng = Rng::with_seed(12);
    let (mut shown, mut away_from_the_start, mut redundant) = (0, 0, 0);
    for _ in 0..150 {
        let subject = random_subject(&mut rng, true);
        let Explanation::Realizable(found) = explained(&subject) else { continue };
        let is_exists = |part: &&TypedFormula| matches!(part.operator(), Some(Kind::Exists(_)));
        let count = |item| subject.meaning(&[item]).nnf().subformulas().into_iter().filter(is_exists).count();
        assert_eq!(found.witnesses.len(), subject.guarantees().into_iter().map(count).sum::<usize>());
        let machine = found.controller.listed().expect("a small controller is listed");
        for witness in &found.witnesses {
            let Some(path) = &witness.path else {
                assert!(naive::holds(machine, &(!boolean(&witness.formula)).globally()));
                continue;
            };
            assert_is_path(machine, path);
            let suffix =
                Lasso { steps: path.steps[witness.from..].to_vec(), loop_start: path.loop_start - witness.from };
            assert!(naive::holds_on(machine, &suffix, &boolean(&witness.formula.children()[0])), "{subject:?}");
            (shown, away_from_the_start) = (shown + 1, away_from_the_start + usize::from(witness.from > 0));
        }
        for warning in found.warnings.iter().filter(|warning| warning.kind == WarningKind::Redundant) {
            assert_follows(&subject, warning, &mut rng);
            redundant += 1;
        }
    }
    assert!(shown > 40 && away_from_the_start > 1 && redundant > 5, "{shown} {away_from_the_start} {redundant}");
}
