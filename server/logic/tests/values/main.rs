//! Lowering, against the definitions: integers as integers, and the past as a look at earlier steps.

mod generate;
mod reference;
mod timers;

use ctlstar_logic::{
    Comparison, Dialect, Expression, Formula, GateCount, Item, Lowering, MachineKind, Operator, Past, Paths, Problem,
    Reduction, Register, Role, Section, Signals, Specification, Term, TermError, Type, TypedFormula, Value, random,
};
use fastrand::Rng;

use self::generate::Generator;
use self::reference::{Lasso, Reference};

fn range(low: i64, high: i64) -> Type {
    Type::Range { low, high }
}

fn guarantee(formula: TypedFormula) -> Item {
    Item { section: Section::Guarantee, name: None, formula }
}

/// Holds a formula's lowering against the reference, in every step of some random runs.
fn assert_lowers_faithfully(generator: &mut Generator, formula: &TypedFormula) {
    let mut lowering = Lowering::new(&generator.signals, Paths::All);
    let lowered = lowering.formula(formula);
    let signals = lowering.into_signals();
    for _ in 0..4 {
        let run = generator.lasso().with_latches(&signals);
        let expected = Reference::new(&run, &generator.signals).truth(formula);
        let text = formula.print(&signals, Dialect::Ctls);
        assert_eq!(Reference::new(&run, &signals).truth(&lowered), expected, "{text} on {run:?}");
    }
}

#[test]
fn circuits_compute_what_integers_do() {
    for seed in 0..1500 {
        let mut generator = Generator::new(seed, seed % 10 == 0);
        let term = generator.number(1 + seed as usize % 4);
        let run = generator.lasso();
        let Value::Integer(value) = Reference::new(&run, &generator.signals).value(&term, 0) else { unreachable!() };
        let (low, high) = term.range().unwrap();
        assert!((low..=high).contains(&value), "{term:?} is {value}, outside {low}..{high}");
        for other in [value.saturating_sub(1), value, value.saturating_add(1)] {
            let comparison = generator.comparison();
            for comparison in [Comparison::Equal, comparison] {
                let formula = Formula::compare(comparison, term.clone(), Term::number(other)).unwrap();
                let mut lowering = Lowering::new(&generator.signals, Paths::All);
                let (lowered, signals) = (lowering.formula(&formula), lowering.into_signals());
                let holds = Reference::new(&run.with_latches(&signals), &signals).truth(&lowered)[0];
                assert_eq!(holds, comparison.holds(value, other), "seed {seed}: {formula:?}, where it is {value}");
            }
        }
    }
}

#[test]
fn comparisons_and_past_operators_mean_what_their_definitions_say() {
    for seed in 0..1500 {
        let mut generator = Generator::new(seed, false);
        generator.with_past = true;
        let formula = generator.path_formula(seed as usize % 3);
        assert_lowers_faithfully(&mut generator, &formula);
    }
}

#[test]
fn registers_follow_their_definitions_also_after_a_conversion_between_moore_and_mealy() {
    for seed in 0..400 {
        let mut generator = Generator::new(seed, false);
        (generator.with_past, generator.with_next) = (true, false);
        let (counter, flag) = generator.add_registers();
        let capped = Term::binary(Operator::Min, generator.number(2), Term::number(4)).unwrap();
        let laters = [
            (
                counter,
                Value::Integer(1),
                Expression::Term(Term::binary(Operator::Max, capped, Term::number(-2)).unwrap()),
            ),
            (flag, Value::Boolean(seed % 3 == 0), Expression::Formula(generator.condition(2))),
        ];
        let signals = generator.signals.clone();
        let delayed = |signal| seed % 2 == 0 && signals.is_output(signal);
        for (variable, first, later) in laters {
            generator.signals.define_register(Register { variable, first, later: later.delay(delayed) }).unwrap();
        }
        let formula = generator.path_formula(1).delay(delayed);
        assert_lowers_faithfully(&mut generator, &formula);
    }
}

#[test]
fn a_monitor_tells_from_every_step_whether_the_whole_run_keeps_an_assumption() {
    let (mut kept, mut broken) = (0, 0);
    for seed in 0..2500 {
        let mut rng = Rng::with_seed(seed);
        let signals = Signals::new(&["a", "b"], &["c"]);
        let body = random::formula(&mut rng, &signals, seed as usize % 7, false);
        let assumption = if seed % 3 == 0 { body.globally() } else { body };
        let mut lowering = Lowering::new(&signals, Paths::Assumed);
        let monitored = lowering.whole_run(&assumption);
        for _ in 0..4 {
            let run = Lasso::random(&mut rng, &signals).with_latches(lowering.signals());
            let mut reference = Reference::new(&run, lowering.signals());
            let whole = reference.truth(&assumption)[0];
            assert!(
                reference.truth(&monitored).iter().all(|&from_here| from_here == whole),
                "{assumption:?} on {run:?}"
            );
            *(if whole { &mut kept } else { &mut broken }) += 1;
        }
    }
    assert!(kept > 2000 && broken > 2000, "{kept} and {broken}");
}

#[test]
fn an_alarm_rises_in_the_step_that_shows_the_fault_and_stays_on() {
    let (mut raised, mut silent) = (0, 0);
    for seed in 0..1500 {
        let mut generator = Generator::new(seed, false);
        let parts = [
            generator.condition(1),
            generator.path_formula(seed as usize % 2),
            generator.path_formula(seed as usize % 3),
        ];
        let [trigger, one, other] = parts;
        let formula = trigger.implies(if seed % 4 == 0 { Formula::or([one, other]) } else { other });
        let section = [Section::Initially, Section::Assume].get(seed as usize % 5).copied().unwrap_or(Section::Require);
        let items = vec![Item { section, name: None, formula }];
        let specification = Specification { signals: generator.signals.clone(), items, ..Specification::default() };
        let alarm = specification.alarm().unwrap();
        let run = generator.lasso().with_latches(&alarm.signals);
        let mut reference = Reference::new(&run, &alarm.signals);
        let (assumption, truth) = (specification.assumption().nnf(), reference.truth(&alarm.raised));
        let expected: Vec<_> = (0..truth.len()).map(|last| !reference.may_hold(&assumption, 0, last)).collect();
        // A circuit can be constant although its intervals leave it open, and then shows a fault sooner.
        let leaves = assumption.subformulas().into_iter().filter(|part| part.children().is_empty());
        let lowered = |leaf| Lowering::new(&specification.signals, Paths::All).formula(leaf);
        if leaves
            .into_iter()
            .all(|leaf| lowered(leaf).as_constant().is_none() && lowered(leaf).look_ahead() == leaf.look_ahead())
        {
            assert_eq!(truth, expected, "{assumption:?} on {run:?}");
            *(if truth.contains(&true) { &mut raised } else { &mut silent }) += 1;
        }
    }
    assert!(raised > 200 && silent > 200, "{raised} and {silent}");
}

fn assuming(signals: Signals, assumption: TypedFormula, wanted: TypedFormula) -> Specification {
    let items = vec![Item { section: Section::Assume, name: None, formula: assumption }, guarantee(wanted)];
    Specification { signals, paths: Paths::Assumed, items, ..Specification::default() }
}

#[test]
fn a_response_assumption_becomes_one_latch_and_one_recurrence() {
    let signals = Signals::new(&["a", "b"], &["g"]);
    let [a, b, g] = ["a", "b", "g"].map(|name| Formula::atom(signals.find(name).unwrap()));
    let specification = assuming(signals, a.implies(b.finally()).globally(), g.finally().exists());
    let explicit = specification.explicit();
    let text = explicit.items[1].formula.print(&explicit.signals, Dialect::Ctls).to_string();
    assert_eq!(text, "E (GF ((!a || b) && (b || !past0)) && F g)");
    assert!(specification.problem().formula.conjuncts().contains(&explicit.items[1].formula));
}

#[test]
fn a_quantifier_over_a_constant_still_asks_for_an_assumed_path() {
    let signals = Signals::new(&["a"], &[]);
    let a = Formula::atom(signals.find("a").unwrap());
    assert!(!assuming(signals, a.globally(), Paths::Assumed.exists(Formula::constant(true))).problem().is_ltl());
    assert_eq!(Paths::All.exists(Formula::constant(true)).as_constant(), Some(true));
}

#[test]
fn a_monitor_that_would_explode_is_reported() {
    let mut signals = Signals::default();
    let atoms: Vec<_> = (0..300).map(|index| Formula::atom(signals.add_bus_bit("r", index, Role::Input))).collect();
    let wanted = atoms[0].clone().finally().exists();
    let responses = atoms.windows(2).map(|pair| pair[0].clone().implies(pair[1].clone().finally()).globally());
    assert_eq!(assuming(signals.clone(), Formula::and(responses), wanted.clone()).unmonitorable_assumption(), None);
    let choices = Formula::or(atoms[..30].iter().cloned().map(Formula::globally)).globally();
    let far = Formula::or([Formula::or(atoms.clone()), atoms[0].clone().ahead(1000)]).globally();
    assert_eq!(assuming(signals.clone(), far, wanted.clone()).unmonitorable_assumption(), Some(0));
    assert_eq!(assuming(signals, choices, wanted).unmonitorable_assumption(), Some(0));
}

#[test]
fn wide_values_and_long_windows_cost_their_bits() {
    let mut signals = Signals::default();
    let [a, b, s] =
        ["a", "b", "s"].map(|name| Term::variable(&signals.add_variable(name, None, Role::Input, range(0, 1_000_000))));
    let sum = Formula::compare(Comparison::Equal, s, Term::binary(Operator::Add, a, b).unwrap()).unwrap();
    let lately = Formula::past(Past::OnceWithin(0, 10_000), vec![sum]).unwrap();
    let problem = Specification { signals, items: vec![guarantee(lately)], ..Specification::default() }.problem();
    assert_eq!(problem.signals.latches().count(), 14);
    assert!(problem.formula.subformulas().len() < 500);
}

#[test]
fn lowering_tells_which_wide_values_meet() {
    let mut signals = Signals::default();
    let variables = ["a", "b", "c", "d"].map(|name| signals.add_variable(name, None, Role::Input, range(0, 100)));
    let [a, b, c, d] = variables.each_ref().map(Term::variable);
    let is_high = Formula::compare(Comparison::Greater, d, Term::number(50)).unwrap();
    let sum = Term::binary(Operator::Add, Term::ite(is_high, a, Term::number(1)).unwrap(), b).unwrap();
    let items = vec![guarantee(Formula::compare(Comparison::Less, sum, c.next()).unwrap())];
    let problem = Specification { signals, items, ..Specification::default() }.problem();
    let [a, b, c, _] = variables.map(|variable| variable.bits[0]);
    assert_eq!(Vec::from_iter(problem.signals.meetings()), [[a, b], [a, c]]);
}

#[test]
fn named_gates_keep_a_product_small_and_mean_the_same() {
    for kind in [MachineKind::Moore, MachineKind::Mealy] {
        let mut signals = Signals::default();
        let [a, b] =
            ["a", "b"].map(|name| Term::variable(&signals.add_variable(name, None, Role::Input, range(0, 1023))));
        let product = Term::binary(Operator::Multiply, a.clone(), b.next()).unwrap();
        let formula =
            Formula::compare(Comparison::Less, Term::unary(Operator::Modulo(1000), product).unwrap(), a).unwrap();
        let specification =
            Specification { signals, kind, items: vec![guarantee(formula.clone())], ..Specification::default() };
        let mut encoding = Reduction::in_bits(&specification).encode(0);
        assert!(encoding.problem.formula.size() > 1 << 30);
        encoding.name_shared_gates();
        assert!(encoding.problem.formula.size() < 200_000, "{}", encoding.problem.formula.size());

        let conjuncts = encoding.top.conjuncts().iter().cloned();
        let (definitions, rest): (Vec<_>, Vec<_>) = conjuncts.partition(|conjunct| conjunct.look_ahead().is_none());
        let mut rng = Rng::with_seed(1);
        for _ in 0..3 {
            let mut run = Lasso::random(&mut rng, &specification.signals).unrolled(4);
            for [gate, value] in
                definitions.iter().map(|definition| [0, 1].map(|side| &definition.children()[0].children()[side]))
            {
                run.set_late(gate, &Reference::new(&run, &specification.signals).truth(value));
            }
            let mut reference = Reference::new(&run, &specification.signals);
            assert_eq!(reference.truth(&Formula::and(rest.clone()))[0], reference.truth(&formula)[0]);
        }
    }
}

#[test]
fn the_estimate_of_gates_counts_what_is_shared_once_and_is_not_far_too_low() {
    for seed in 0..300 {
        let mut generator = Generator::new(seed, seed % 2 == 0);
        (generator.with_past, generator.with_next) = (true, false);
        let formula = generator.condition(4);
        let gates = Lowering::new(&generator.signals, Paths::All).formula(&formula).subformulas().len() as u64;
        let too_few = gates.saturating_sub(200) / 4;
        assert!(
            too_few == 0 || !GateCount::default().add(Expression::Formula(formula.clone()), too_few),
            "{gates}: {formula:?}"
        );
    }
    let x = Term::variable(&Signals::default().add_variable("x", None, Role::Input, range(0, 1000)));
    let square = Expression::Term(Term::binary(Operator::Multiply, x.clone(), x).unwrap());
    let mut count = GateCount::default();
    assert!((0..100).all(|_| count.add(square.clone(), 1000)));
}

#[test]
fn typed_specifications_survive_the_wire() {
    for seed in 0..50 {
        let mut generator = Generator::new(seed, true);
        generator.with_past = true;
        let items = vec![guarantee(generator.path_formula(2))];
        let specification = Specification { signals: generator.signals, items, ..Specification::default() };
        let (text, problem) = (serde_json::to_string(&specification).unwrap(), specification.problem());
        assert_eq!(serde_json::from_str::<Specification>(&text).unwrap(), specification);
        assert_eq!(serde_json::from_str::<Problem>(&serde_json::to_string(&problem).unwrap()).unwrap(), problem);
    }
}

#[test]
fn terms_report_overflow_and_division_by_zero() {
    let mut signals = Signals::default();
    let x = Term::variable(&signals.add_variable("x", None, Role::Input, range(i64::MIN, 0)));
    assert_eq!(Term::unary(Operator::Negate, x.clone()), Err(TermError::Overflow));
    assert_eq!(Term::unary(Operator::Divide(-1), x.clone()), Err(TermError::Overflow));
    assert_eq!(Term::unary(Operator::Modulo(0), x.clone()), Err(TermError::DivisionByZero));
    assert_eq!(Formula::compare(Comparison::Equal, x, Term::name("RED")), Err(TermError::Mismatch));
}

#[test]
fn typed_formulas_print_as_they_are_written() {
    let mut signals = Signals::default();
    let floor = Term::variable(&signals.add_variable("floor", None, Role::Input, range(0, 1)));
    let buttons: Vec<_> =
        (0..2).map(|index| Formula::atom(signals.add_bus_bit("button", index, Role::Input))).collect();
    let twice = Term::binary(Operator::Multiply, Term::count(buttons.clone()).unwrap(), Term::number(2)).unwrap();
    let difference =
        Term::binary(Operator::Subtract, floor.clone(), Term::binary(Operator::Add, twice, floor.clone()).unwrap());
    let step = Formula::compare(Comparison::Equal, floor.clone().next(), difference.unwrap()).unwrap();
    let pressed =
        Formula::past(Past::OnceWithin(1, 3), vec![Formula::select(floor, buttons.clone()).unwrap()]).unwrap();
    let formula = Formula::past(Past::Since, vec![buttons[0].clone(), pressed]).unwrap().implies(!step);
    assert_eq!(
        formula.print(&signals, Dialect::Ctls).to_string(),
        "(button[0] S O[1:3] button[floor]) -> !(next(floor) == floor - (count(button) * 2 + floor))"
    );
}
