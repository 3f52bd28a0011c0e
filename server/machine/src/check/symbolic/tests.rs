//! The symbolic checker against the explicit one, on random circuits and on their mutants.

use ctlstar_logic::{Latch, Role, random as random_logic};
use fastrand::Rng;

use super::*;
use crate::machine::Machine;
use crate::{Checker, formula_gates, random};

fn rounds(usual: usize) -> usize {
    std::env::var("CTLSTAR_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

/// A formula with `X` as its only temporal operator.
fn bounded(rng: &mut Rng, signals: &Signals, operators: usize, depth: u32) -> Formula {
    if operators == 0 {
        let atom = random_logic::formula(rng, signals, 0, false);
        return (0..rng.u32(..=depth)).fold(atom, |formula, _| formula.next());
    }
    let left = rng.usize(..operators);
    let [a, b] = [left, operators - 1 - left].map(|operators| bounded(rng, signals, operators, depth));
    [Formula::and([a.clone(), b.clone()]), Formula::or([a.clone(), b.clone()]), a.iff(b)][rng.usize(..3)].clone()
}

/// Random formulas, and the shapes that specifications have.
fn random_problem(rng: &mut Rng) -> Problem {
    let branching = rng.bool();
    let mut problem = random_logic::problem(rng, branching);
    for name in ["m", "n"].into_iter().take(rng.usize(..=2)) {
        let signal = problem.signals.add(name, Role::Latch);
        let next = bounded(rng, &problem.signals, 1, 0);
        problem.signals.define_latch(signal, Latch { first: rng.bool(), next });
    }
    let signals = &problem.signals;
    let any = |rng: &mut Rng, most: usize| {
        let operators = rng.usize(..=most);
        random_logic::formula(rng, signals, operators, branching)
    };
    let ahead = |rng: &mut Rng| {
        let (operators, depth) = (rng.usize(1..=3), rng.u32(..=2));
        bounded(rng, signals, operators, depth)
    };
    let assumptions = Formula::and([ahead(rng).globally(), any(rng, 1).finally().globally()]);
    problem.formula = match rng.u32(..8) {
        0 | 1 => problem.formula.clone(),
        2 => any(rng, 8),
        3 => assumptions.implies(Formula::and([ahead(rng).globally(), any(rng, 3)])),
        4 => any(rng, 1).implies(Formula::and([ahead(rng), ahead(rng), any(rng, 1)]).weak_until(!ahead(rng))),
        5 => Formula::or([!assumptions.clone(), Formula::and([assumptions, any(rng, 3)]).exists().globally()]).all(),
        6 => any(rng, 4).implies(any(rng, 1).implies(ahead(rng).finally()).globally()),
        _ => Formula::and([any(rng, 3), any(rng, 3)]).implies(any(rng, 3)),
    };
    problem
}

/// The explicit checker's view: a machine that also gives the specification's latches as outputs.
fn listed(circuit: &Circuit, signals: &Signals) -> Machine {
    let mut whole = circuit.clone();
    let mut values: rustc_hash::FxHashMap<_, _> = circuit.output_functions().collect();
    whole.signals = Signals::default();
    for signal in signals.all() {
        whole.signals.add(signals.name(signal), if signals.is_input(signal) { Role::Input } else { Role::Output });
    }
    for ((signal, latch), number) in signals.latches().zip(circuit.latches.len() as u32..) {
        values.insert(signal, whole.aig.latch(number).negated_if(latch.first));
        whole.outputs.push(values[&signal]);
    }
    for (_, latch) in signals.latches() {
        let next = formula_gates(&mut whole.aig, &latch.next, &mut Default::default(), &mut |aig, atom| {
            let (signal, _) = atom.as_literal().unwrap();
            values.get(&signal).copied().unwrap_or_else(|| aig.input(signal.0))
        });
        whole.latches.push(next.negated_if(latch.first));
    }
    whole.to_machine(usize::MAX).unwrap()
}

fn assert_is_path(circuit: &Circuit, signals: &Signals, run: &Run) {
    assert_eq!(run.states[0], Position { memory: circuit.start(), latches: signals.first_latches() });
    for (at, step) in run.lasso.steps.iter().enumerate() {
        let here = &run.states[step.state.index()];
        let (ports, memory) = circuit.step(&here.memory, &step.values);
        assert_eq!(ports.union(&here.latches), step.values);
        let next = &run.states[run.lasso.steps[run.lasso.after(at)].state.index()];
        assert_eq!(*next, Position { memory, latches: signals.next_latches(&step.values) });
    }
}

/// Whether the circuit is right, once both checkers agree on that.
fn agreed_verdict(circuit: &Circuit, problem: &Problem) -> bool {
    let Problem { signals, formula, .. } = problem;
    let expected = Checker::new(&listed(circuit, signals)).holds(formula);
    let mut checker = SymbolicChecker::new(circuit, signals);
    let violation = checker.violation(formula);
    assert_eq!(violation.is_none(), expected, "{formula:?} on {circuit:?}");
    if let Some(run) = violation {
        assert_is_path(circuit, signals, &run);
        assert!(!checker.evaluate(&run, formula)[formula][0], "{formula:?} on {run:?}");
        let mut hasty = SymbolicChecker { steps_for_all_fair_states: 0, ..SymbolicChecker::new(circuit, signals) };
        let run = hasty.violation(formula).unwrap();
        assert_is_path(circuit, signals, &run);
        assert!(!checker.evaluate(&run, formula)[formula][0], "hasty: {formula:?} on {run:?}");
    }
    let mut unexplored = SymbolicChecker { exploring_factor: 0, ..SymbolicChecker::new(circuit, signals) };
    assert_eq!(unexplored.holds(formula), expected, "unexplored: {formula:?} on {circuit:?}");
    let mut settling = SymbolicChecker { outgrown: [0, 0], ..SymbolicChecker::new(circuit, signals) };
    assert_eq!(settling.holds(formula), expected, "settling: {formula:?} on {circuit:?}");
    expected
}

#[test]
fn agrees_with_the_explicit_checker_on_circuits_and_their_mutants() {
    let mut rng = Rng::with_seed(11);
    let (mut right, mut wrong, mut broken_mutants) = (0, 0, 0);
    let rounds = rounds(1200);
    for _ in 0..rounds {
        let problem = random_problem(&mut rng);
        let latches = rng.usize(..=4);
        let circuit = random::circuit(&mut rng, &problem.signals, problem.kind, latches);
        if !agreed_verdict(&circuit, &problem) {
            wrong += 1;
            continue;
        }
        right += 1;
        assert_eq!(circuit.check(&problem), Ok(()));
        broken_mutants += (0..2).filter(|_| !agreed_verdict(&random::mutant(&mut rng, &circuit), &problem)).count();
    }
    assert!(
        right > rounds / 5 && wrong > rounds / 5 && broken_mutants > rounds / 40,
        "{right} {wrong} {broken_mutants}"
    );
}

#[test]
fn any_latches_may_be_named_as_counters() {
    let mut rng = Rng::with_seed(15);
    let (rounds, mut with_standstill) = (rounds(1000), [0, 0]);
    for _ in 0..rounds {
        let mut problem = random_problem(&mut rng);
        let [fair, request, grant] = [0, 0, 1].map(|operators| bounded(&mut rng, &problem.signals, operators, 0));
        let response = request.implies(grant.finally()).globally();
        let assumption = if rng.bool() { fair.finally().globally() } else { fair.globally().finally() };
        problem.formula = if rng.bool() { assumption.implies(response) } else { problem.formula };
        let Problem { signals, formula, kind } = &problem;
        let counters = vec![vec![0], vec![1], vec![1, 2], vec![0, 2, 3]];
        let circuit = Circuit { counters, ..random::circuit(&mut rng, signals, *kind, 4) };
        let expected = Checker::new(&listed(&circuit, signals)).holds(formula);
        let mut checker = SymbolicChecker::new(&circuit, signals);
        let violation = checker.violation(formula);
        assert_eq!(violation.is_none(), expected, "{formula:?} on {circuit:?}");
        let has_standstill = checker.products.iter().any(|product| !product.standstills.borrow().is_empty());
        with_standstill[usize::from(expected)] += usize::from(has_standstill);
        if let Some(run) = violation {
            assert_is_path(&circuit, signals, &run);
            assert!(!checker.evaluate(&run, formula)[formula][0], "{formula:?} on {run:?}");
        }
    }
    assert!(with_standstill.iter().all(|&count| count > rounds / 20), "{with_standstill:?}");
}

#[test]
fn an_interrupted_attempt_leaves_the_checker_sound() {
    let mut rng = Rng::with_seed(12);
    for round in 0..rounds(200) {
        let problem = random_problem(&mut rng);
        let circuit = random::circuit(&mut rng, &problem.signals, problem.kind, 4);
        let expected = Checker::new(&listed(&circuit, &problem.signals)).holds(&problem.formula);
        let attempts = Growing { first: 1 + round as u64 % 61, ..ATTEMPTS };
        let mut checker = SymbolicChecker { attempts, ..SymbolicChecker::new(&circuit, &problem.signals) };
        assert_eq!(checker.violation(&problem.formula).is_none(), expected, "{:?}", problem.formula);
    }
}

#[test]
fn counts_states_and_finds_mealy_outputs_as_a_list_of_states_does() {
    let mut rng = Rng::with_seed(13);
    let signals = Signals::new(&["r", "s"], &["g"]);
    let mut moore = 0;
    for round in 0..300 {
        let circuit = random::circuit(&mut rng, &signals, MachineKind::Mealy, round % 7);
        let (machine, memories) = circuit.unfold(usize::MAX).unwrap();
        assert_eq!(circuit.count_states(u64::MAX), Some(memories.len() as u128));
        let reads_inputs = |state: usize| !machine.states[state].outputs[0].is_constant();
        match SymbolicChecker::new(&circuit, &signals).mealy_output() {
            Some((memory, _)) => assert!(reads_inputs(memories.iter().position(|known| *known == memory).unwrap())),
            None => {
                assert!(!(0..memories.len()).any(reads_inputs));
                moore += 1;
            }
        }
    }
    assert!((30..270).contains(&moore), "{moore}");
}

/// Grants each pending request as a token passes it. With `skips`, the token never comes to the last client.
fn arbiter(clients: u32, skips: bool) -> (Circuit, Problem) {
    let mut signals = Signals::default();
    let mut bus = |name, role| (0..clients).map(|index| signals.add_bus_bit(name, index, role)).collect::<Vec<_>>();
    let (requests, grants) = (bus("r", Role::Input), bus("g", Role::Output));
    let mut circuit = Circuit::new(signals.clone(), MachineKind::Moore);
    let ring = clients - u32::from(skips);
    let mut conjuncts = Vec::new();
    for client in 0..clients {
        let aig = &mut circuit.aig;
        let mut token = |client: u32| aig.latch(2 * client).negated_if(client == 0);
        let (own, before) =
            (token(client), if client < ring { token((client + ring - 1) % ring) } else { Literal::FALSE });
        let (pending, request) = (aig.latch(2 * client + 1), aig.input(requests[client as usize].0));
        let (granted, waiting) = (aig.and(own, pending), aig.and(!own, pending));
        circuit.outputs[client as usize] = granted;
        circuit.latches.extend([before.negated_if(client == 0), aig.or(request, waiting)]);
        let [request, grant] = [&requests, &grants].map(|bus| Formula::atom(bus[client as usize]));
        let others = grants[..client as usize].iter().map(|&other| Formula::literal(other, false));
        conjuncts.push(grant.clone().implies(Formula::and(others)).globally());
        conjuncts.push(request.implies(grant.clone().finally()).globally());
        conjuncts.push((!grant).globally().finally().exists().globally());
    }
    (circuit, Problem { signals, kind: MachineKind::Moore, formula: Formula::and(conjuncts) })
}

#[test]
fn checks_an_arbiter_with_a_hundred_latches() {
    let (circuit, problem) = arbiter(50, false);
    assert_eq!(circuit.check(&problem), Ok(()));
    assert_eq!(circuit.count_states(u64::MAX), Some(50 << 50));
    let (circuit, problem) = arbiter(50, true);
    let mut checker = SymbolicChecker::new(&circuit, &problem.signals);
    let run = checker.violation(&problem.formula).unwrap();
    assert_is_path(&circuit, &problem.signals, &run);
    assert!(run.lasso.steps[0].values.get(problem.signals.find("r_49").unwrap()));
}

#[test]
fn gives_up_at_once_on_more_states_than_a_number_holds() {
    // Each pair of latches has three of its four values, so the reachable states have a diagram with very many paths.
    let names: Vec<_> = (0..150).map(|number| format!("r{number}")).collect();
    let signals = Signals::new(&names.iter().map(String::as_str).collect::<Vec<_>>(), &["g"]);
    let mut circuit = Circuit::new(signals, MachineKind::Moore);
    for number in 0..150 {
        let (input, before) = (circuit.aig.input(number), circuit.aig.latch(2 * number));
        let ever = circuit.aig.or(input, before);
        circuit.latches.extend([ever, input]);
    }
    assert_eq!(circuit.count_states(u64::MAX), None);
}

#[test]
fn proves_an_invariant_of_a_counter_that_is_too_wide_to_explore() {
    let signals = Signals::new(&["r"], &["g", "h"]);
    let mut circuit = Circuit::new(signals.clone(), MachineKind::Moore);
    let mut carry = circuit.aig.input(0);
    for bit in 0..40 {
        let latch = circuit.aig.latch(bit);
        circuit.latches.push(circuit.aig.xor(latch, carry));
        carry = circuit.aig.and(latch, carry);
    }
    circuit.outputs = vec![circuit.aig.latch(0), circuit.aig.latch(39)];
    let [low, high] = [1, 2].map(|signal| Formula::atom(Signal(signal)));
    let formula = Formula::and([!low, high.clone()]).implies(high.next()).globally();
    let attempts = Growing { first: 100_000, ..ATTEMPTS };
    let mut checker = SymbolicChecker { attempts, ..SymbolicChecker::new(&circuit, &signals) };
    assert!(checker.holds(&formula));
    assert_eq!(circuit.count_states(100_000), None);
}

#[test]
fn a_check_that_is_cut_short_again_and_again_ends_as_one_that_is_not() {
    let mut rng = Rng::with_seed(14);
    let mut resumed = 0;
    for _ in 0..rounds(300) {
        let problem = random_problem(&mut rng);
        let circuit = random::circuit(&mut rng, &problem.signals, problem.kind, 3);
        let mut checker = None;
        let mut turns = std::iter::successors(Some(20), |steps| Some(steps * 3 / 2)).enumerate();
        let (turn, result) = turns
            .find_map(|(turn, steps)| {
                let check = || circuit.check_resuming(&problem, &mut checker);
                Budget::unlimited().with_steps(steps).run(check).ok().map(|result| (turn, result))
            })
            .unwrap();
        assert_eq!(result.is_ok(), circuit.check(&problem).is_ok(), "{problem:?} on {circuit:?}");
        resumed += usize::from(turn > 0);
    }
    assert!(resumed > 100, "{resumed}");
}

#[test]
fn a_path_that_is_found_by_homing_is_there() {
    let (mut rng, mut found) = (Rng::with_seed(16), 0);
    let signals = Signals::new(&["a", "b", "c", "d"], &["x", "y"]);
    for _ in 0..rounds(1200) {
        // Three latches are requests, which an input sets and random gates clear.
        let mut circuit = random::circuit(&mut rng, &signals, MachineKind::Mealy, 6);
        for latch in 0..3 {
            let (aig, keeps) = (&mut circuit.aig, circuit.outputs[rng.usize(..2)].negated_if(rng.bool()));
            let (now, button) = (aig.latch(latch), aig.input(latch));
            let open = aig.or(now, button);
            circuit.latches[latch as usize] = aig.and(open, keeps);
        }
        let all: Vec<_> = (0..6).map(|latch| circuit.aig.latch(latch).negated_if(rng.bool())).collect();
        let rare = circuit.aig.and_all(all);
        circuit.latches[5] = circuit.aig.xor(circuit.latches[5], rare);
        circuit.counters = vec![(0..6).collect()];
        let [kept, other, target] = [(); 3].map(|()| bounded(&mut rng, &signals, 1, 0));
        let kept = if rng.bool() { Formula::or([kept, Formula::atom(Signal(3))]) } else { Formula::constant(true) };
        let target = if rng.bool() { target.globally() } else { Formula::and([target, other.clone().next()]) };
        let body = Formula::and([kept.globally(), target.finally(), other.finally().globally()]).nnf();
        let formula = body.clone().exists().globally();
        let mut checker = SymbolicChecker::new(&circuit, &signals);
        assert_eq!(checker.holds(&formula), Checker::new(&listed(&circuit, &signals)).holds(&formula), "{formula:?}");
        let roots = checker.netlist.signals_of(&body);
        let start = checker.scope_at(&checker.start(), &roots);
        found += usize::from(checker.by_homing(&body, &start).is_some());
    }
    assert!(found >= 10, "{found}");
}
