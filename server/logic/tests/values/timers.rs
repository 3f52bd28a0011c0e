//! Windows and their counters, against the chains of `X` that they stand for.

use ctlstar_logic::{Formula, Item, Role, Section, Signal, Signals, Specification, TypedFormula, Window};
use fastrand::Rng;

use crate::reference::{Lasso, Reference};

fn window(rng: &mut Rng, alive: Option<Signal>) -> Window {
    let first = if rng.u32(..20) == 0 { 65 } else { rng.u32(..3) };
    Window { every: rng.bool(), first, last: first + rng.u32(..8), alive, strong: rng.bool() }
}

/// Mostly triggers and windows, in all the places in which a counter is right and in which it is not.
fn formula(rng: &mut Rng, depth: u32, alive: Option<Signal>) -> TypedFormula {
    let literal = Formula::literal(Signal(rng.u32(..3)), rng.bool());
    let Some(depth) = depth.checked_sub(1) else { return window(rng, alive).of(literal) };
    let operand = formula(rng, depth, alive);
    match rng.u32(..if alive.is_some() { 12 } else { 14 }) {
        0..3 => literal.implies(operand),
        3 | 4 => operand.globally(),
        5 => window(rng, alive).of(operand),
        6 => !operand,
        7 | 8 => Formula::junction(rng.bool(), [operand, formula(rng, 0, alive)]),
        9 => operand.weak_next(alive),
        10 => literal.strong_next(alive).implies(operand.strong_next(alive)),
        11 if rng.bool() => operand.finally(),
        11 => operand.iff(literal),
        12 => operand.all(),
        _ => operand.globally().exists(),
    }
}

#[test]
fn a_counter_means_what_its_chain_does() {
    let sections = [Section::Guarantee, Section::Assert, Section::Preset, Section::Assume, Section::Require];
    let mut outcomes = [[0; 2]; 2];
    for seed in 0..2000 {
        let (rng, mut signals) = (&mut Rng::with_seed(seed), Signals::new(&["a", "b"], &["c"]));
        let alive = (seed % 2 == 0).then(|| signals.add_alive());
        let item = |_| {
            let (section, depth) = (rng.choice(sections).unwrap(), rng.u32(..4));
            let formula = formula(rng, depth, alive);
            Item {
                section,
                name: None,
                formula: if section.is_assumption() { formula.without_quantifiers() } else { formula },
            }
        };
        let items = (0..=seed % 3).map(item).collect();
        let specification = Specification { signals, items, strict: seed % 10 == 1, ..Specification::default() };
        let (counted, chained) = (specification.problem(), specification.unrolled().problem());
        assert!(!chained.signals.has_latches());
        // So a quantifier sees no counter, whose value would depend on the way to its node.
        let mut quantified = counted.formula.subformulas().into_iter().filter(|part| part.is_quantifier());
        assert!(quantified.all(|part| part.signals().into_iter().all(|own| !counted.signals.is_latch(own))));
        for _ in (0..6).filter(|_| counted.signals.has_latches()) {
            let run = Lasso::random(rng, &specification.signals);
            let run = alive.map_or(run.clone(), |alive| {
                run.ending_after([rng.usize(1..16), rng.usize(60..80)][usize::from(rng.u32(..4) == 0)], alive)
            });
            let run = run.with_latches(&counted.signals);
            let mut reference = Reference::new(&run, &counted.signals);
            let [holds, should] =
                [&counted, &chained].map(|own| reference.truth(&own.formula.without_quantifiers())[0]);
            assert_eq!(holds, should, "seed {seed}: {:?} on {run:?}", specification.items);
            outcomes[usize::from(alive.is_some())][usize::from(holds)] += 1;
        }
    }
    assert!(outcomes.as_flattened().iter().all(|&count| count > 200), "{outcomes:?}");
}

#[test]
fn a_window_and_its_negation_mean_what_the_definition_says() {
    for seed in 0..500 {
        let (rng, signals) = (&mut Rng::with_seed(seed), Signals::new(&["a", "b"], &["c"]));
        let formula = formula(rng, 2, None).without_quantifiers();
        let run = Lasso::random(rng, &signals);
        let mut reference = Reference::new(&run, &signals);
        let expected = reference.truth(&formula);
        assert_eq!(reference.truth(&formula.unrolled()), expected, "{formula:?}");
        assert_eq!(reference.truth(&!(!formula.clone()).nnf()), expected, "{formula:?}");
        assert_eq!(serde_json::from_str::<TypedFormula>(&serde_json::to_string(&formula).unwrap()).unwrap(), formula);
    }
}

#[test]
fn a_deadline_costs_the_bits_of_its_bound() {
    let mut signals = Signals::default();
    let [p, q] = ["p", "q"].map(|name| Formula::atom(signals.add(name, Role::Output)));
    for (every, latches) in [(true, 32), (false, 33)] {
        let window = Window { every, first: 0, last: 4_000_000_000, alive: None, strong: false };
        let formula = p.clone().implies(window.of(q.clone())).globally();
        let items = vec![crate::guarantee(formula)];
        let problem = Specification { signals: signals.clone(), items, ..Specification::default() }.problem();
        assert_eq!(problem.signals.latches().count(), latches);
    }
}

#[test]
fn a_register_keeps_a_window_over_the_past() {
    let mut timers = 0;
    for seed in 0..600 {
        let mut generator = crate::generate::Generator::new(seed, false);
        (generator.with_past, generator.with_next) = (true, false);
        let items = vec![crate::guarantee(generator.condition(3))];
        let specification = Specification { signals: generator.signals.clone(), items, ..Specification::default() };
        timers += specification.with_timers().signals.registers().count();
        let lowered = specification.lowered();
        let run = generator.lasso().with_latches(&lowered.signals);
        let expected = Reference::new(&run, &specification.signals).truth(&specification.items[0].formula);
        assert_eq!(Reference::new(&run, &lowered.signals).truth(&lowered.items[0].formula), expected, "seed {seed}");
    }
    assert!(timers > 30, "{timers}");
}
