//! The checker against a naive one, against broken machines, and on wide and long inputs.

use ctlstar_budget::Budget;
use ctlstar_logic::{Role, Signal, Valuation, random as random_logic};
use fastrand::Rng;

use super::*;
use crate::machine::Step;
use crate::{naive, random};

fn random_case(rng: &mut Rng, branching: bool) -> (Problem, Machine) {
    let mut problem = random_logic::problem(rng, branching);
    if rng.bool() {
        let operators = rng.usize(1..=7);
        problem.formula = random_logic::formula(rng, &problem.signals, operators, branching);
    }
    let size = rng.usize(1..=4);
    let machine = random::machine(rng, &problem.signals, problem.kind, size);
    (problem, machine)
}

fn assert_is_path(machine: &Machine, lasso: &Lasso) {
    for (position, step) in lasso.steps.iter().enumerate() {
        let next = lasso.steps[lasso.after(position)].state;
        assert_eq!(machine.step(step.state, &step.values), (step.clone(), next));
    }
}

#[test]
fn agrees_with_the_naive_checker() {
    let mut rng = Rng::with_seed(7);
    let mut accepted = 0;
    for round in 0..3000 {
        let (problem, machine) = random_case(&mut rng, round % 2 == 0);
        let expected = problem.formula.conjuncts().iter().all(|part| naive::holds(&machine, part));
        match machine.check(&problem) {
            Ok(()) => assert!(expected, "accepted {:?}", problem.formula),
            Err(Fault::Shape(fault)) => panic!("{fault}"),
            Err(Fault::Violation(path)) => {
                assert!(!expected, "rejected {:?}", problem.formula);
                assert_eq!(path.steps[0].state, StateId::START);
                assert_is_path(&machine, &path);
                assert!(!naive::holds_on(&machine, &path, &problem.formula), "{:?}", problem.formula);
            }
        }
        accepted += usize::from(expected);
    }
    assert!((500..2500).contains(&accepted), "{accepted}");
}

/// Long disjunctions and fairness conditions take the tableau's special rules.
#[test]
fn agrees_with_the_naive_checker_under_assumptions() {
    let mut rng = Rng::with_seed(8);
    let mut accepted = 0;
    for _ in 0..400 {
        let (problem, machine) = random_case(&mut rng, false);
        let part = |rng: &mut Rng| {
            let operators = rng.usize(..=1);
            let body = random_logic::formula(rng, &problem.signals, operators, false);
            let shapes: [fn(Formula) -> Formula; 4] =
                [|f| f, |f| f.finally(), |f| f.next(), |f| f.globally().finally()];
            shapes[rng.usize(..4)](body)
        };
        let assumptions = Formula::and([part(&mut rng), part(&mut rng)]).globally();
        let duties: Vec<_> = (0..4).map(|_| Formula::or([part(&mut rng), part(&mut rng)])).collect();
        let each = |duty: &Formula| naive::holds(&machine, &assumptions.clone().implies(duty.clone().globally()));
        if assumptions.size() + duties.iter().map(Formula::size).max().unwrap() > 20 {
            continue;
        }
        let expected = duties.iter().all(each);
        let formula = assumptions.implies(Formula::and(duties).globally());
        let violation = Checker::new(&machine).violation(&formula);
        assert_eq!(violation.is_none(), expected, "{formula:?}");
        assert!(violation.is_none_or(|path| !naive::holds_on(&machine, &path, &formula)), "{formula:?}");
        accepted += usize::from(expected);
    }
    assert!(accepted > 20, "{accepted}");
}

#[test]
fn rejects_exactly_the_mutants_that_are_wrong() {
    let mut rng = Rng::with_seed(9);
    let mut rejected = 0;
    for _ in 0..2000 {
        let (problem, mut machine) = random_case(&mut rng, true);
        if machine.check(&problem).is_err() {
            continue;
        }
        let size = machine.states.len();
        let state = &mut machine.states[rng.usize(..size)];
        let (output, edge) = (rng.usize(..state.outputs.len()), rng.usize(..state.edges.len()));
        match rng.bool() {
            true => state.outputs[output] = machine.bdds.not(state.outputs[output]),
            false => state.edges[edge].target = StateId(rng.u32(..size as u32)),
        }
        let wrong = !problem.formula.conjuncts().iter().all(|part| naive::holds(&machine, part));
        assert_eq!(machine.check(&problem).is_err(), wrong, "{:?}", problem.formula);
        rejected += usize::from(wrong);
    }
    assert!(rejected > 30, "{rejected}");
}

#[test]
fn rejects_malformed_machines() {
    let signals = Signals::new(&["r"], &["g"]);
    let problem = Problem { signals: signals.clone(), kind: MachineKind::Moore, formula: Formula::constant(true) };
    let mut bdds = Bdds::new();
    let (request, grant) = (bdds.var(Signal(0)), bdds.var(Signal(1)));
    let no_grant = bdds.not(grant);
    let fault = |output, guards: &[Bdd]| {
        let edges = guards.iter().map(|&guard| Edge { guard, target: StateId::START }).collect();
        let states = vec![State { outputs: vec![output], edges }];
        let machine = Machine { signals: signals.clone(), kind: problem.kind, bdds: bdds.clone(), states };
        machine.check(&problem).unwrap_err().to_string()
    };
    assert!(fault(request, &[Bdd::TRUE]).contains("Moore output"));
    assert!(fault(Bdd::TRUE, &[request]).contains("no edge"));
    assert!(fault(Bdd::TRUE, &[request, Bdd::TRUE]).contains("two edges"));
    assert!(fault(Bdd::TRUE, &[grant, no_grant]).contains("no input"));
}

/// A Moore machine that grants its clients in turn, with that many states.
fn round_robin(clients: u32, size: u32) -> Machine {
    let mut signals = Signals::default();
    for (bus, role) in [("r", Role::Input), ("g", Role::Output)] {
        (0..clients).for_each(|client| _ = signals.add_bus_bit(bus, client, role));
    }
    let state = |number: u32| State {
        outputs: (0..clients).map(|client| Bdd::constant(client == number % clients)).collect(),
        edges: vec![Edge { guard: Bdd::TRUE, target: StateId((number + 1) % size) }],
    };
    Machine { signals, kind: MachineKind::Moore, bdds: Bdds::new(), states: (0..size).map(state).collect() }
}

fn fair_arbiter(clients: u32) -> Formula {
    let (request, grant) = (|i| Formula::atom(Signal(i)), |i| Formula::atom(Signal(clients + i)));
    let assumptions = (0..clients).flat_map(|i| {
        let keeps = Formula::and([request(i), !grant(i)]).implies(request(i).next());
        [keeps, request(i).finally(), (!request(i)).finally()]
    });
    let duties = (0..clients).flat_map(|i| {
        [
            request(i).implies(grant(i).finally()),
            grant(i).implies(!grant((i + 1) % clients)),
            grant(i).finally().exists(),
        ]
    });
    Formula::and(assumptions).globally().implies(Formula::and(duties).globally())
}

fn steps_to_accept(machine: &Machine, formula: &Formula) -> u64 {
    let before = ctlstar_budget::steps_taken();
    assert_eq!(Budget::unlimited().with_steps(20_000_000).run(|| Checker::new(machine).holds(formula)), Ok(true));
    ctlstar_budget::steps_taken() - before
}

#[test]
fn takes_linear_work_in_the_machine() {
    let work = |size| steps_to_accept(&round_robin(3, size), &fair_arbiter(3));
    assert!(work(9000) < 11 * work(900));
}

#[test]
fn copes_with_two_hundred_signals() {
    let mut machine = round_robin(100, 1);
    machine.kind = MachineKind::Mealy;
    machine.states[0].outputs = (0..100).map(|client| machine.bdds.var(Signal(client))).collect();
    let (request, grant) = (|i| Formula::atom(Signal(i)), |i| Formula::atom(Signal(100 + i)));
    let holds_on = Formula::and((0..100).map(|i| grant(i).implies(request(i).next())));
    let duties = Formula::and((0..100).flat_map(|i| [grant(i).iff(request(i)), grant(i).implies(grant(i).next())]));
    steps_to_accept(&machine, &holds_on.globally().implies(duties.clone().globally()));
    assert!(!Checker::new(&machine).holds(&duties.globally()));
}

#[test]
fn copes_with_many_assumptions() {
    steps_to_accept(&round_robin(40, 40), &fair_arbiter(40));
}

#[test]
fn decides_satisfiability() {
    let signal = Formula::atom(Signal(3));
    let often = signal.clone().finally().globally();
    assert!(is_satisfiable(&Formula::and([often.clone(), (!signal.clone()).finally().globally()])));
    assert!(!is_satisfiable(&Formula::and([often, (!signal).globally().finally()])));
}

#[test]
fn tightens_a_lasso() {
    let lasso = |states: &[u32], loop_start| {
        let steps = states.iter().map(|&state| Step { state: StateId(state), values: Valuation::default() });
        Lasso { steps: steps.collect(), loop_start }
    };
    assert_eq!(lasso(&[0, 2, 1, 2, 1, 2], 2).tightened(), lasso(&[0, 2, 1], 1));
    assert_eq!(lasso(&[1, 2, 1], 0).tightened(), lasso(&[1, 2, 1], 0));
}
