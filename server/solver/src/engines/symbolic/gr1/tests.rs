use ctlstar_logic::{
    Formula, Item, Latch, MachineKind, Paths, Problem, Role, Section, Signals, Specification, Type, TypedFormula,
};
use ctlstar_machine::LayeredStrategy;
use fastrand::Rng;

use super::*;
use crate::engines::symbolic::is_lost;

fn clause(rng: &mut Rng, atoms: &[Formula], width: usize) -> Formula {
    let literals = (0..width).map(|_| {
        let atom = atoms[rng.usize(..atoms.len())].clone();
        if rng.bool() { atom } else { !atom }
    });
    Formula::or(Vec::from_iter(literals))
}

/// Random rules over flags, values with a spare code, and latches. With `is_gr1` off, an assumption may read the next
/// outputs. The output `h` is often a monitor.
fn specification(rng: &mut Rng, strict: bool, is_gr1: bool) -> Specification {
    let mut signals = Signals::new(&["a", "b"], &["g", "h"]);
    for (name, role) in [("x", Role::Input), ("y", Role::Output)] {
        if rng.usize(..3) == 0 {
            signals.add_variable(name, None, role, Type::Range { low: 0, high: 2 });
        }
    }
    let latches = ["m", "n"].map(|name| signals.add(name, Role::Latch));
    let now = Vec::from_iter(signals.all().map(Formula::atom));
    for (latch, width) in latches.into_iter().zip([2, 1]) {
        signals.define_latch(latch, Latch { first: rng.bool(), next: clause(rng, &now, width) });
    }
    let both = Vec::from_iter(now.iter().cloned().chain(now.iter().cloned().map(Formula::next)));
    let unchosen = signals.all().filter(|&own| !is_gr1 || !signals.is_output(own));
    let known = Vec::from_iter(now.iter().cloned().chain(unchosen.map(|own| Formula::atom(own).next())));
    let live = if rng.bool() { &now } else { &both };
    let mut formulas = Vec::new();
    for (section, atoms, width) in [
        (Section::Initially, &now[..2], 1),
        (Section::Preset, &now[..], 2),
        (Section::Require, &known[..], rng.usize(2..4)),
        (Section::Assert, &both[..], rng.usize(2..4)),
        (Section::Assume, &live[..], rng.usize(1..3)),
        (Section::Guarantee, &live[..], 2),
    ] {
        formulas.extend((0..rng.usize(..4)).map(|_| (section, clause(rng, atoms, width))));
    }
    if rng.bool() {
        let guard = if rng.bool() { clause(rng, &now, 3) } else { Formula::constant(true) };
        let follows = Formula::and([guard, now[3].clone().next().iff(clause(rng, &now, 2))]);
        formulas.extend([(Section::Preset, clause(rng, &now[3..4], 1)), (Section::Assert, follows)]);
    }
    let item = |(section, formula): (Section, Formula)| {
        let formula: TypedFormula = formula.typed();
        let is_justice = matches!(section, Section::Assume | Section::Guarantee);
        Item { section, name: None, formula: if is_justice { formula.finally().globally() } else { formula } }
    };
    let items = formulas.into_iter().map(item).collect();
    Specification { signals, kind: MachineKind::Mealy, strict, paths: Paths::All, forbids_sabotage: false, items }
}

/// The reachable states come at once, halfway, or never.
fn steps_on_all_states(rng: &mut Rng) -> u64 {
    [0, rng.u64(..300), u64::MAX][rng.usize(..3)]
}

fn rounds(usual: usize) -> usize {
    std::env::var("CTLSTAR_ROUNDS").map_or(usual, |rounds| rounds.parse().expect("it is a number"))
}

/// Gives `test` the strategy for each of some random games that the system wins.
fn for_strategies(count: usize, mut test: impl FnMut(&mut Rng, &Problem, LayeredStrategy)) {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..count {
        let problem = specification(rng, true, true).problem();
        let Some(form) = Form::of(&problem) else { continue };
        let Some(mut game) = Game::new(&form) else { continue };
        if let Some(solution) = fixpoints::solve(&mut game, true, steps_on_all_states(rng)) {
            test(rng, &problem, strategy::layered(&game, &form, solution));
        }
    }
}

#[test]
fn it_agrees_with_the_game_on_monitors_wherever_it_applies() {
    let (rng, mut counts) = (&mut Rng::with_seed(1), [0; 3]);
    for round in 0..rounds(1500) {
        let problem = specification(rng, round % 4 != 0, round % 5 != 0).problem();
        let Some(mut game) = Form::of(&problem).as_ref().and_then(Game::new) else {
            counts[2] += 1;
            continue;
        };
        let is_won = fixpoints::solve(&mut game, false, steps_on_all_states(rng)).is_some();
        assert_eq!(is_won, !is_lost(&problem), "{:?}", problem.formula);
        counts[usize::from(is_won)] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 150), "{counts:?}");
}

#[test]
fn the_layers_prove_each_strategy_and_the_general_model_checker_agrees() {
    let (mut holding, mut waiting) = (0, 0);
    for_strategies(rounds(800), |_, problem, strategy| {
        let controller = Checked::by_layers(&strategy, problem).unwrap_or_else(|| panic!("{:?}", problem.formula));
        assert_eq!(controller.check(problem), Ok(()), "{:?}", problem.formula);
        holding += usize::from(!strategy.held.is_empty());
        waiting += usize::from(strategy.turns.iter().flat_map(|turn| &turn.layers).any(|own| own.awaited.is_some()));
    });
    assert!(holding >= 30 && waiting >= 30, "{holding}, {waiting}");
}

/// Changes one thing about a strategy or its certificate.
fn spoil(rng: &mut Rng, strategy: &mut LayeredStrategy, problem: &Problem, fault: usize) {
    let space = strategy.space;
    let signals = Vec::from_iter(problem.signals.all().map(Formula::atom));
    let (formula, turn, output) =
        (clause(rng, &signals, 1), rng.usize(..strategy.turns.len()), rng.usize(..strategy.chosen.len().max(1)));
    let literal = space.make(|bdds| bdds.of_formula(&formula));
    let layers = &mut strategy.turns[turn].layers;
    match fault {
        0 => strategy.first.iter_mut().skip(output).take(1).for_each(|own| *own = space.not(own)),
        1 => strategy.turns[turn].functions.iter_mut().skip(output).take(1).for_each(|own| *own = space.not(own)),
        2 => strategy.turns[turn].functions.iter_mut().skip(output).take(1).for_each(|own| *own = literal.clone()),
        3 => strategy.held.iter_mut().for_each(|own| own.next = literal.clone()),
        4 => strategy.held.iter_mut().for_each(|own| own.first = !own.first),
        5 => _ = strategy.turns.remove(turn),
        6 => strategy.turns[turn].goal = formula,
        7 => layers.reverse(),
        8 => layers.iter_mut().for_each(|own| own.awaited = Some(formula.clone())),
        9 => _ = layers.pop(),
        10 => strategy.won = space.constant(rng.bool()),
        11 => strategy.chosen.reverse(),
        _ => *layers = vec![ctlstar_machine::Layer { states: strategy.won.clone(), awaited: None }],
    }
}

#[test]
fn no_wrong_strategy_or_certificate_gives_a_wrong_controller() {
    let mut refused = [0; 13];
    for_strategies(rounds(600), |rng, problem, strategy| {
        for (fault, refused) in refused.iter_mut().enumerate() {
            let mut spoilt = strategy.clone();
            spoil(rng, &mut spoilt, problem, fault);
            // A wrong certificate does harm only beside wrong functions.
            let is_twice = rng.bool() && !spoilt.turns.is_empty();
            if is_twice {
                spoil(rng, &mut spoilt, problem, 1);
            }
            match Checked::by_layers(&spoilt, problem) {
                Some(controller) => assert_eq!(controller.check(problem), Ok(()), "{fault}: {:?}", problem.formula),
                None => *refused += usize::from(!is_twice),
            }
        }
    });
    assert!(refused.iter().all(|&count| count >= 3), "{refused:?}");
}

#[test]
fn a_strategy_passes_for_another_problem_only_if_it_solves_that() {
    let mut counts = [0; 2];
    for_strategies(rounds(600), |rng, problem, strategy| {
        // Each problem has one part of the formula negated or left out.
        let parts = problem.formula.subformulas();
        for _ in 0..4 {
            let changed = parts[rng.usize(..parts.len())];
            let substitute = if rng.bool() { !changed.clone() } else { Formula::constant(rng.bool()) };
            let other =
                problem.with_formula(problem.formula.substitute(|own| (own == changed).then(|| substitute.clone())));
            let checked = Checked::by_layers(&strategy, &other);
            counts[usize::from(checked.is_some())] += 1;
            checked.into_iter().for_each(|own| assert_eq!(own.check(&other), Ok(()), "{:?}", other.formula));
        }
    });
    assert!(counts.iter().all(|&count| count >= 100), "{counts:?}");
}
