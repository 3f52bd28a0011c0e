//! The rule against sabotage, held against a second definition of sabotage that needs no winning region.

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_controller::{Measure, SabotageRule, Saboteur, needs_sabotage, synthesise};
use ctlstar_logic::{Formula, Item, Lowering, MachineKind, Role, Section, Signal, Signals, Specification, random};
use ctlstar_machine::{Circuit, SymbolicChecker, formula_gates};
use ctlstar_solver::{Options, Outcome, Prefer};
use fastrand::Rng;
use rustc_hash::FxHashMap;

fn specification(rng: &mut Rng) -> Specification {
    let signals = Signals::new(&["a", "b"], &["g", "h"]);
    let mut literal = |signals: std::ops::Range<u32>| Formula::literal(Signal(rng.u32(signals)), rng.bool());
    let shapes = [
        (Section::Require, literal(2..4).implies(literal(0..2).next())),
        (Section::Require, Formula::and([literal(2..4), literal(0..4)]).implies(literal(0..4).next())),
        (Section::Require, Formula::or([literal(0..2), literal(2..4)])),
        (Section::Initially, literal(0..4)),
        (Section::Assume, Formula::and([literal(0..2), literal(2..4)]).finally().globally()),
        (Section::Assume, literal(2..4).implies(literal(0..2).finally()).globally()),
        (Section::Assert, Formula::or([literal(0..2), literal(2..4)])),
        (Section::Guarantee, literal(0..2).implies(literal(2..4).next()).globally()),
        (Section::Guarantee, literal(0..4).finally().globally()),
    ];
    let mut items: Vec<_> = shapes.into_iter().filter(|_| rng.u32(..5) < 2).collect();
    items.extend(rng.bool().then(|| (Section::Assume, random::formula(rng, &signals, 3, false))));
    Specification {
        signals,
        kind: if rng.bool() { MachineKind::Moore } else { MachineKind::Mealy },
        strict: rng.bool(),
        forbids_sabotage: true,
        items: items
            .into_iter()
            .map(|(section, formula)| Item { section, name: None, formula: formula.typed() })
            .collect(),
        ..Specification::default()
    }
}

#[test]
fn the_rule_is_broken_by_just_the_saboteurs() {
    let (rng, mut counts) = (&mut Rng::with_seed(1), [0, 0]);
    for _ in 0..400 {
        let specification = specification(rng);
        let rule = SabotageRule::of(&specification);
        for states in 1..4 {
            let machine = ctlstar_machine::random::machine(rng, &specification.signals, specification.kind, states);
            let expected = sabotages(&Circuit::numbering(&machine), &specification);
            let breach = rule.as_ref().and_then(|rule| rule.breach(&machine.into()));
            assert_eq!(breach.is_some(), expected, "{specification:?}");
            counts[usize::from(expected)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count >= 200), "{counts:?}");
}

#[test]
fn a_controller_commits_no_sabotage_and_none_is_refused_without_need() {
    let (rng, mut counts) = (&mut Rng::with_seed(2), [0, 0]);
    for round in 0..300 {
        let specification = specification(rng);
        let (problem, prefer) = (specification.problem(), [Prefer::Quiet, Prefer::Small][round % 2]);
        let options = Options { prefer, polish: round % 3 == 0, ..Options::default() };
        let is_refused = match synthesise(&specification, &options, Measure::Gates, &|_| {}).unwrap() {
            Outcome::Won(Ok(controller)) => {
                assert_eq!(controller.check(&problem), Ok(()));
                assert!(!sabotages(&controller.circuit(), &specification), "{specification:?}");
                false
            }
            Outcome::Won(Err(Saboteur(_))) => {
                for states in (1..4).cycle().take(60) {
                    let machine = ctlstar_machine::random::machine(rng, &problem.signals, problem.kind, states);
                    let is_wrong = machine.check(&problem).is_err();
                    assert!(is_wrong || sabotages(&Circuit::numbering(&machine), &specification), "{specification:?}");
                }
                true
            }
            Outcome::Lost(_) => continue,
            Outcome::GaveUp(reason) => panic!("{reason} on {specification:?}"),
        };
        assert_eq!(needs_sabotage(&specification, &options, &|_| {}), Ok(Some(is_refused)), "{specification:?}");
        counts[usize::from(is_refused)] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 20), "{counts:?}");
}

/// Whether some finite run of the circuit could still keep the assumptions with other outputs, but not with its own.
///
/// That is one question in CTL* to a circuit with a switch, which hands the outputs to the environment.
fn sabotages(circuit: &Circuit, specification: &Specification) -> bool {
    let assumption = specification.assumption();
    let mut lowering = Lowering::new(&specification.signals, specification.paths);
    let assumption = lowering.formula(&assumption);
    let whole_run = lowering.whole_run(&assumption);
    let signals = lowering.into_signals();
    let in_type = Formula::and([signals.in_type(Role::Input), signals.in_type(Role::Output)]).globally();
    let kept = Formula::and([in_type, whole_run]);

    let (switched, switch) = with_switch(circuit, &signals);
    let own = Formula::literal(switch, false);
    let doomed = !Formula::and([own.clone().globally(), kept.clone()]).exists();
    // A machine need not end a finite trace to save the environment from a step that breaks the assumptions.
    let doomed = Formula::and([signals.within_trace(), doomed]);
    let run = Formula::and([kept, signals.trace_ends(), own.until(doomed)]).next();
    SymbolicChecker::new(&switched, &switched.signals).path(&run).is_some()
}

/// A circuit whose outputs are all of `signals`, latches included. It starts with an idle step.
///
/// A Mealy machine answers the inputs, so it is also to blame for a step that only its answer makes fatal. Its inputs
/// are therefore chosen a step early, which makes them part of the state from which the `E` sets out.
fn with_switch(circuit: &Circuit, signals: &Signals) -> (Circuit, Signal) {
    let mut table = Signals::default();
    signals.all().for_each(|signal| _ = table.add(signals.name(signal), Role::Output));
    let chosen: Vec<_> = signals.all().map(|signal| table.add(format!("chosen {}", signal.0), Role::Input)).collect();
    let switch = table.add("switch", Role::Input);

    // The circuit's own latches come first, then one for each signal, then the one that ends the idle step.
    let own = circuit.latches.len() as u32;
    let stored = |signal: Signal| Leaf::Latch(own + signal.0);
    let choice = |signal: Signal| Leaf::Input(chosen[signal.index()].0);
    let is_early = |signal| circuit.kind == MachineKind::Mealy && signals.is_input(signal);
    let leaf = |signal| if is_early(signal) || signals.is_latch(signal) { stored(signal) } else { choice(signal) };
    let renamed = |old| match old {
        Leaf::Input(number) => leaf(Signal(number)),
        Leaf::Latch(_) => old,
    };

    let mut aig = Aig::new();
    let (started, handed_over) = (aig.latch(own + signals.len() as u32), aig.input(switch.0));
    let mut values: Vec<_> = signals.all().map(|signal| aig.leaf(leaf(signal))).collect();
    let mut roots = aig.import(&circuit.aig, &circuit.roots(), |aig, old| aig.leaf(renamed(old)));
    let mut latches = roots.split_off(circuit.outputs.len());
    latches.iter_mut().for_each(|next| *next = aig.and(started, *next));
    for (output, function) in signals.outputs().zip(roots) {
        values[output.index()] = aig.ite(handed_over, values[output.index()], function);
    }
    let mut done = FxHashMap::default();
    for signal in signals.all() {
        latches.push(match signals.latch(signal) {
            Some(latch) => {
                let mut read =
                    |_: &mut Aig, atom: &Formula| values[atom.as_atom().expect("it is propositional").index()];
                let next = formula_gates(&mut aig, &latch.next, &mut done, &mut read);
                aig.ite(started, next, Literal::constant(latch.first))
            }
            None if is_early(signal) => aig.leaf(choice(signal)),
            None => Literal::FALSE,
        });
    }
    latches.push(Literal::TRUE);
    let order = circuit.order.iter().flat_map(|&old| match old {
        Leaf::Input(number) if is_early(Signal(number)) => vec![renamed(old), choice(Signal(number))],
        Leaf::Input(number) if number as usize >= signals.len() => Vec::new(),
        Leaf::Input(_) | Leaf::Latch(_) => vec![renamed(old)],
    });
    let (kind, order) = (MachineKind::Mealy, order.collect());
    (Circuit { signals: table, kind, aig, latches, outputs: values, order, ..circuit.clone() }, switch)
}
