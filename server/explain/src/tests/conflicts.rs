//! Conflicts, their plays and their ways out.

use ctlstar_logic::{MachineKind, Role, Signal, Signals};

use super::*;
use crate::subject::without;
use crate::{Change, WayOut};

fn assert_is_way_out(subject: &Subject, way_out: &WayOut) {
    let mut changed = subject.specification.clone();
    let (section, formula) = match &way_out.change {
        Change::Assume { section, formula, .. } => (section, formula),
        Change::Mealy => {
            return assert!(is_realizable(&Specification { kind: MachineKind::Mealy, ..changed }.problem()));
        }
        Change::Drop { item } => {
            return assert!(is_realizable(&subject.problem(&without(&subject.guarantees(), *item))));
        }
        Change::Number { .. } | Change::GiveWay { .. } => panic!("it has no source"),
    };
    changed.items.push(Item { section: *section, name: None, formula: formula.clone() });
    assert!(is_realizable(&changed.problem()), "{changed:?}");
    let assumed = Formula::and(changed.assumptions().map(|item| item.formula.clone()));
    assert!(!is_realizable(&changed.problem().with_formula(boolean(&!assumed))), "a machine can break {formula:?}");
}

#[test]
fn each_conflict_is_unrealisable_and_minimal_and_each_way_out_works() {
    let mut rng = Rng::with_seed(11);
    let (mut larger, mut plays, mut ways_out) = (0, 0, 0);
    for round in 0..120 {
        let subject = random_subject(&mut rng, round % 2 == 0);
        let Explanation::Unrealizable(found) = explained(&subject) else { continue };
        let conflict = &found.conflict.items;
        assert!(found.conflict.minimal && !is_realizable(&subject.problem(conflict)), "{subject:?}");
        assert!(conflict.iter().all(|&item| is_realizable(&subject.problem(&without(conflict, item)))), "{subject:?}");
        if subject.problem(conflict).is_ltl() {
            let play = found.play.expect("a conflict in LTL has a play").trace;
            assert!(play.path.satisfies(&boolean(&subject.meaning(&subject.assumptions()))), "{subject:?}");
            assert!(conflict.contains(&play.item) && !play.path.satisfies(&boolean(&subject.meaning(&[play.item]))));
            plays += 1;
        }
        assert_eq!(found.offers.is_empty(), !crate::subject::has_exists(&subject.meaning(conflict)), "{subject:?}");
        found.ways_out.iter().for_each(|way_out| assert_is_way_out(&subject, way_out));
        (larger, ways_out) = (larger + usize::from(conflict.len() > 1), ways_out + found.ways_out.len());
    }
    assert!(larger > 15 && plays > 15 && ways_out > 15, "{larger} {plays} {ways_out}");
}

#[test]
fn finds_a_long_chain_among_many_guarantees() {
    let mut signals = Signals::default();
    (0..30).for_each(|index| _ = signals.add_bus_bit("g", index, Role::Output));
    let on = |index| Formula::atom(Signal(index));
    let links = (0..29).map(|index| on(index).implies(on(index + 1).next()).globally());
    let formulas = links.chain([on(10).finally(), (!on(16)).globally()]);
    let items = formulas.map(|formula| Item { section: Section::Guarantee, name: None, formula }).collect();
    let subject = subject_of(Specification { signals, items, ..Specification::default() });
    let Explanation::Unrealizable(found) = explained(&subject) else { panic!("realisable") };
    assert_eq!(found.conflict, crate::Conflict { items: vec![10, 11, 12, 13, 14, 15, 29, 30], minimal: true });
}
