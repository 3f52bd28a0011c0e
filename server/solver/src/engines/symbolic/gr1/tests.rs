use ctlstar_logic::{Item, Latch, MachineKind, Paths, Role, Section, Specification, TypedFormula};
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

/// Random rules over two inputs, two outputs and a latch. With `is_gr1` off, an assumption may read the next outputs.
fn specification(rng: &mut Rng, strict: bool, is_gr1: bool) -> Specification {
    let mut signals = Signals::new(&["a", "b"], &["g", "h"]);
    let latch = signals.add("m", Role::Latch);
    let now = Vec::from_iter(signals.all().map(Formula::atom));
    signals.define_latch(latch, Latch { first: rng.bool(), next: clause(rng, &now, 2) });
    let both = Vec::from_iter(now.iter().cloned().chain(now.iter().cloned().map(Formula::next)));
    let known = if is_gr1 { [&both[..7], &both[9..]].concat() } else { both.clone() };
    let mut items = Vec::new();
    for (section, atoms, width) in [
        (Section::Initially, &now[..2], 1),
        (Section::Preset, &now[..], 2),
        (Section::Require, &known[..], 3),
        (Section::Assert, &both[..], 3),
        (Section::Assume, &now[..], 2),
        (Section::Guarantee, &now[..], 2),
    ] {
        for _ in 0..rng.usize(..4) {
            let formula: TypedFormula = clause(rng, atoms, width).typed();
            let is_justice = matches!(section, Section::Assume | Section::Guarantee);
            items.push(Item {
                section,
                name: None,
                formula: if is_justice { formula.finally().globally() } else { formula },
            });
        }
    }
    Specification { signals, kind: MachineKind::Mealy, strict, paths: Paths::All, forbids_sabotage: false, items }
}

#[test]
fn it_agrees_with_the_game_on_monitors_wherever_it_applies() {
    let (rng, mut counts) = (&mut Rng::with_seed(1), [0; 3]);
    for round in 0..1500 {
        let problem = specification(rng, round % 4 != 0, round % 5 != 0).problem();
        let Some(game) = Form::of(&problem).as_ref().and_then(Game::new) else {
            counts[2] += 1;
            continue;
        };
        let is_won = game.is_won();
        assert_eq!(is_won, !is_lost(&problem), "{:?}", problem.formula);
        counts[usize::from(is_won)] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 150), "{counts:?}");
}
