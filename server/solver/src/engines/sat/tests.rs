//! The search against an enumeration of all small machines, and on the paper's examples.

use ctlstar_automata::Effort;
use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, MachineKind, Problem, Role, Signal, Signals, random};
use ctlstar_machine::{Edge, Machine, State, StateId};
use fastrand::Rng;

use super::query::{Query, QueryResult};
use super::template::Shape;
use super::{Event, Instance, Search};
use crate::options::ViaLtl;
use crate::translate::route::Route;

pub(crate) fn smallest(instance: Instance, most_states: usize) -> Option<Machine> {
    let (mut search, mut best) = (Search::new(instance).below(most_states + 1), None);
    loop {
        match search.advance() {
            Event::Found(machine) => best = Some(machine),
            Event::Exhausted => return best,
            _ => {}
        }
    }
}

fn smallest_via_ltl(problem: &Problem, k: u32, most_states: usize) -> Option<Machine> {
    let stage = Route::via(problem, Some(ViaLtl { k: Some(k) })).stage(1);
    smallest(Instance::of_stage(&stage), most_states).map(|machine| stage.without_helpers(machine))
}

fn fewest_states(problem: &Problem, most_states: usize) -> Option<usize> {
    let machine = smallest(Instance::direct(problem, Effort::High), most_states)?;
    assert_eq!(machine.check(problem), Ok(()), "{problem:?}");
    Some(machine.states.len())
}

/// Every machine with one input, one output and up to two states, smallest first.
fn all_machines(signals: &Signals, kind: MachineKind) -> Vec<Machine> {
    let mut bdds = Bdds::new();
    let [low, high] = [false, true].map(|value| bdds.literal(Signal(0), value));
    let functions = &[Bdd::FALSE, Bdd::TRUE, low, high][..if kind == MachineKind::Moore { 2 } else { 4 }];
    let states = |count: u32| -> Vec<State> {
        let edge = |guard, target| Edge { guard, target: StateId(target) };
        let edges = (0..count * count).map(|code| vec![edge(low, code % count), edge(high, code / count)]);
        edges
            .flat_map(|edges| functions.iter().map(move |&f| State { outputs: vec![f], edges: edges.clone() }))
            .collect()
    };
    let pairs =
        states(2).into_iter().flat_map(|first| states(2).into_iter().map(move |last| vec![first.clone(), last]));
    let lists = states(1).into_iter().map(|state| vec![state]).chain(pairs);
    lists.map(|states| Machine { signals: signals.clone(), kind, bdds: bdds.clone(), states }.trimmed()).collect()
}

fn moore(signals: Signals, properties: impl IntoIterator<Item = Formula>) -> Problem {
    Problem { signals, kind: MachineKind::Moore, formula: Formula::and(properties) }
}

#[test]
fn the_fewest_states_are_those_of_an_enumeration() {
    let signals = Signals::new(&["r"], &["g"]);
    let mut outcomes = [0; 3];
    for kind in [MachineKind::Moore, MachineKind::Mealy] {
        let machines = all_machines(&signals, kind);
        let mut rng = Rng::with_seed(1);
        for _ in 0..250 {
            let formula = Formula::and((0..2).map(|_| random::formula(&mut rng, &signals, 4, true)));
            let problem = Problem { signals: signals.clone(), kind, formula };
            let model = machines.iter().find(|machine| machine.check(&problem).is_ok());
            let expected = model.map(|machine| machine.states.len());
            assert_eq!(fewest_states(&problem, 2), expected, "{problem:?}");
            outcomes[expected.unwrap_or(0)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count >= 10), "{outcomes:?}");
}

#[test]
fn free_transitions_find_what_listed_directions_do() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..250 {
        let mut problem = random::problem(&mut rng, true);
        let with_few = fewest_states(&problem, 3);
        // Four more inputs are too many to list. They add directions, which can only help.
        (0..4).for_each(|index| _ = problem.signals.add(format!("spare_{index}"), Role::Input));
        let with_many = fewest_states(&problem, 3);
        assert!(with_many.unwrap_or(4) <= with_few.unwrap_or(4), "{problem:?}");
    }
}

#[test]
fn chains_satisfy_the_problem() {
    let mut rng = Rng::with_seed(4);
    let mut solved = 0;
    for _ in 0..300 {
        let problem = random::problem(&mut rng, true);
        if let QueryResult::Machine(machine) =
            Query::new(6, Shape::Chain).run(5_000_000, &mut Instance::direct(&problem, Effort::Low))
        {
            assert_eq!(machine.check(&problem), Ok(()), "{problem:?}");
            solved += 1;
        }
    }
    assert!(solved > 100, "{solved}");
}

#[test]
fn a_machine_for_the_ltl_problem_satisfies_the_specification() {
    let mut rng = Rng::with_seed(3);
    let mut solved = 0;
    for round in 0..300 {
        let problem = random::problem(&mut rng, true);
        if let Some(machine) = smallest_via_ltl(&problem, 1 + round % 3, 3) {
            assert_eq!(machine.check(&problem), Ok(()), "{problem:?}");
            solved += 1;
        }
    }
    assert!(solved > 100, "{solved}");
}

#[test]
fn the_ltl_route_can_need_more_states() {
    let g = Formula::atom(Signal(1));
    let body = Formula::and([g.clone(), Formula::and([g.clone(), (!g).finally()]).next()]).next();
    let problem = moore(Signals::new(&["r"], &["g"]), [body.exists()]);
    assert_eq!(fewest_states(&problem, 4), Some(2));
    let via_ltl = smallest_via_ltl(&problem, 5, 4);
    assert_eq!(via_ltl.map(|machine| machine.states.len()), Some(3));
}

#[test]
fn an_input_that_is_never_mentioned_is_a_direction() {
    let branches = || [true, false].map(|value| Formula::literal(Signal(0), value).next().exists().globally());
    let mut signals = Signals::new(&[], &["g"]);
    assert_eq!(fewest_states(&moore(signals.clone(), branches()), 4), None);
    signals.add("r", Role::Input);
    assert_eq!(fewest_states(&moore(signals, branches()), 4), Some(2));
}

#[test]
fn a_wide_alphabet_is_not_enumerated() {
    let mut signals = Signals::new(&[], &["g"]);
    let all = Formula::and((0..200).map(|index| Formula::atom(signals.add(format!("r{index}"), Role::Input))));
    let g = Formula::atom(Signal(0));
    let problem = moore(signals, [all.iff(g.clone().next()).globally(), g.finally().exists().globally()]);
    assert_eq!(fewest_states(&problem, 4), Some(2));
}

#[test]
fn the_resettable_arbiter_for_four_needs_seven_states() {
    let signals = Signals::new(&["r0", "r1", "r2", "r3"], &["g0", "g1", "g2", "g3"]);
    let (request, grant) = (|client| Formula::atom(Signal(client)), |client| Formula::atom(Signal(4 + client)));
    let exclusion = (0..4).flat_map(|one| (0..one).map(move |other| !Formula::and([grant(one), grant(other)])));
    let response = (0..4).map(|client| request(client).implies(grant(client).finally()));
    let reset = (!Formula::or((0..4).map(grant))).globally().finally().exists();
    let problem = moore(signals, exclusion.chain(response).chain([reset]).map(Formula::globally));
    assert_eq!(fewest_states(&problem, 9), Some(7));
}
