//! Counter-strategies against random systems, with a referee who knows only the formula and the `E` automata.

use ctlstar_logic::{Atomised, MachineKind, Quantifier, Signal, Valuation};
use ctlstar_machine::{Lasso, Machine, StateId, Step, is_satisfiable, random};
use ctlstar_solver::{CounterStrategy, PositionId, SystemMove, Witness};
use indexmap::IndexSet;

use super::*;
use crate::{Move, Play, Prompt};

/// A step, whose values hold the claims too, and the promised paths that took its inputs.
struct Round {
    step: Step,
    taken: Vec<Witness>,
}

/// What must hold on every path: the top-level formula, and each `A` wherever it is claimed.
fn duty(problem: &Problem) -> Formula {
    let atomised = Atomised::new(&problem.formula.nnf().without_inner_all(), &problem.signals);
    let universal = atomised.subformulas.iter().filter(|part| part.quantifier == Quantifier::All);
    let rules = universal.map(|all| Formula::atom(all.proposition).implies(all.body.clone()).globally());
    Formula::and(rules.chain([atomised.top.clone()]))
}

fn successors(strategy: &CounterStrategy, witness: Witness, values: &Valuation) -> Vec<Witness> {
    let state = strategy.claims[witness.claim].automaton.states.get(witness.state);
    let edges = state.into_iter().flat_map(|state| &state.edges).filter(|edge| strategy.bdds.eval(edge.guard, values));
    edges.map(|edge| Witness { state: edge.target, ..witness }).collect()
}

/// The system's claims, directions and choices are a random function of the machine's state and the position.
/// Returns the rounds, and where they loop unless the strategy says that it has won.
fn play(strategy: &CounterStrategy, machine: &Machine, seed: u64) -> (Vec<Round>, Option<usize>) {
    let letters = random::all_inputs(&strategy.signals);
    let (mut state, mut position) = (StateId::START, PositionId::START);
    let (mut seen, mut rounds) = (IndexSet::new(), Vec::new());
    loop {
        if let (loop_start, false) = seen.insert_full((state, position)) {
            return (rounds, Some(loop_start));
        }
        let mut rng = Rng::with_seed(seed ^ u64::from(state.0) << 48 ^ u64::from(position.0) << 24);
        let claims: Valuation = strategy.claims.iter().map(|c| c.proposition).filter(|_| rng.u8(..8) > 0).collect();
        let moore = (machine.kind == MachineKind::Moore).then(|| machine.step(state, &Valuation::default()).0.values);
        let values = claims.union(&moore.unwrap_or_default());
        let asked = &strategy.opening(position, &values).witnesses;
        let directions: Vec<_> = asked.iter().map(|_| letters[rng.usize(..letters.len())].clone()).collect();
        let (reply, inputs) = strategy.reply(position, &SystemMove { values, directions: directions.clone() });
        let (mut step, next) = machine.step(state, &inputs);
        step.values = step.values.union(&claims);

        let claimed = strategy.claims.iter().enumerate().filter(|(_, claim)| claims.get(claim.proposition));
        let promised = claimed.filter(|(_, claim)| matches!(claim.formula.kind(), ctlstar_logic::Kind::Exists(_)));
        let mut taken: Vec<_> = promised.map(|(claim, _)| Witness { claim, state: 0 }).collect();
        taken.extend(&strategy.position(position).followed);
        assert!(asked.iter().all(|witness| taken.contains(witness)), "a path that was never promised");
        // A path that gets no question is free to go anywhere, so it counts only if it is stuck everywhere.
        let is_stuck = |witness, inputs| {
            successors(strategy, witness, &machine.step(state, inputs).0.values.union(&claims)).is_empty()
        };
        taken.retain(|&witness| match asked.iter().position(|&other| other == witness) {
            Some(at) => directions[at] == inputs,
            None => letters.iter().all(|inputs| is_stuck(witness, inputs)),
        });
        let targets = strategy.targets(reply, &step.values);
        let possible: Vec<_> = taken.iter().flat_map(|&witness| successors(strategy, witness, &step.values)).collect();
        let mut followed = targets.iter().flat_map(|&target| &strategy.position(target).followed);
        assert!(followed.all(|witness| possible.contains(witness)), "follows a path that went elsewhere");
        rounds.push(Round { step, taken });
        let Some(&target) = rng.choice(targets) else { return (rounds, None) };
        (state, position) = (next, target);
    }
}

fn is_lost_for_good(strategy: &CounterStrategy, duty: &Formula, rounds: &[Round]) -> bool {
    let letters = (strategy.signals.len() + strategy.claims.len()) as u32;
    let so_far = rounds.iter().rfold(Formula::constant(true), |later, round| {
        let now = (0..letters).map(Signal).map(|signal| Formula::literal(signal, round.step.values.get(signal)));
        Formula::and(now.chain([later.next()]))
    });
    let last = &rounds[rounds.len() - 1];
    last.taken.iter().any(|&witness| successors(strategy, witness, &last.step.values).is_empty())
        || !is_satisfiable(&Formula::and([so_far, duty.clone()]))
}

/// Whether a promised path can go round the loop for ever without accepting.
fn starves_a_path(strategy: &CounterStrategy, cycle: &[Round]) -> bool {
    let waits = |witness: &Witness| !strategy.claims[witness.claim].automaton.states[witness.state].accepting;
    let mut waiting: Vec<_> = cycle[0].taken.iter().copied().filter(waits).collect();
    for at in 0..cycle.len() * (waiting.len() + 1) {
        let (round, next) = (&cycle[at % cycle.len()], &cycle[(at + 1) % cycle.len()]);
        let reached: Vec<_> = waiting.iter().flat_map(|&from| successors(strategy, from, &round.step.values)).collect();
        waiting = next.taken.iter().copied().filter(|witness| waits(witness) && reached.contains(witness)).collect();
    }
    !waiting.is_empty()
}

#[test]
fn each_counter_strategy_beats_random_machines_with_random_claims_and_directions() {
    let mut rng = Rng::with_seed(13);
    let (mut finite, mut violated, mut starved) = (0, 0, 0);
    for round in 0..400 {
        let problem = match round % 4 {
            0 => ctlstar_logic::random::problem(&mut rng, true),
            kind => random_subject(&mut rng, kind > 1).specification.problem(),
        };
        // Half of them come the way that `explain` gets them, through the shortcuts and the race.
        let strategy = match decided(&problem) {
            Outcome::Lost(counter_strategy) if rng.bool() => counter_strategy,
            Outcome::Lost(_) => crate::oracle::Oracle::new(&Options::default()).counter_strategy(&problem).unwrap(),
            _ => continue,
        };
        let (strategy, duty) = (strategy.expect("a strategy was asked for"), duty(&problem));
        for size in (1..=4).cycle().take(16) {
            let machine = random::machine(&mut rng, &problem.signals, problem.kind, size);
            let (rounds, loop_start) = play(&strategy, &machine, rng.u64(..));
            let Some(loop_start) = loop_start else {
                assert!(is_lost_for_good(&strategy, &duty, &rounds), "{problem:?}");
                finite += 1;
                continue;
            };
            let path = Lasso { steps: rounds.iter().map(|round| round.step.clone()).collect(), loop_start };
            if path.satisfies(&duty) {
                assert!(starves_a_path(&strategy, &rounds[loop_start..]), "{problem:?}");
                starved += 1;
            } else {
                violated += 1;
            }
        }
    }
    assert!(finite > 100 && violated > 100 && starved > 10, "{finite} {violated} {starved}");
}

#[test]
fn any_answers_make_a_play_and_undo_takes_them_back() {
    let mut rng = Rng::with_seed(14);
    let (mut directions, mut losses) = (0, 0);
    for _ in 0..100 {
        let subject = random_subject(&mut rng, true);
        let opponent = match decided(&subject.specification.problem()) {
            Outcome::Won(controller) => {
                let controller = controller.into_controller().machine(usize::MAX).unwrap().into_owned().into();
                crate::Opponent::Machine { controller, numbers: None, takeovers: Vec::new() }
            }
            Outcome::Lost(counter_strategy) => {
                let (graph, signals) = (Box::new(counter_strategy.unwrap()), subject.specification.signals.clone());
                crate::Opponent::Environment {
                    strategy: crate::Strategy::Positions { graph, signals },
                    conflict: subject.guarantees(),
                }
            }
            Outcome::GaveUp(reason) => panic!("{reason}"),
        };
        let mut play = Play::new(&subject, &opponent);
        let mut views = Vec::new();
        for _ in 0..12 {
            let view = play.view();
            assert!(opponent.dot().is_none_or(|dot| dot.contains(&format!("\n  {}", view.state))));
            let next = match view.prompt.clone() {
                Some(Prompt::Signals { question, signals, .. }) => {
                    directions += usize::from(question.contains("Which way"));
                    Move::On(signals.into_iter().filter(|_| rng.bool()).collect())
                }
                Some(Prompt::Options { options, .. }) => Move::Option(rng.usize(..options.len())),
                None => {
                    assert!(view.notes[0].starts_with("You have lost") && play.answer(&Move::Option(0)).is_err());
                    losses += 1;
                    break;
                }
            };
            assert!(play.answer(&Move::On(vec!["nobody".into()])).is_err() && play.answer(&Move::Option(99)).is_err());
            play.answer(&next).unwrap();
            views.push(serde_json::to_value(view).unwrap());
        }
        while let Some(view) = views.pop() {
            assert!(play.undo());
            assert_eq!(serde_json::to_value(play.view()).unwrap(), view);
        }
        assert!(!play.undo());
    }
    assert!(directions > 10 && losses > 10, "{directions} {losses}");
}
