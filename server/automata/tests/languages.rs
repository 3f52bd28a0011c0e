//! Automata and rewritten formulas against a naive evaluator, on words of the form `u v v v ...`.

use ctlstar_automata::{Components, Effort, Nbw, TooLarge, is_satisfiable};
use ctlstar_bdd::Bdds;
use ctlstar_budget::{Budget, Interrupted};
use ctlstar_logic::{Formula, Kind, Signal, Signals, Valuation, random};
use fastrand::Rng;

#[derive(Debug)]
struct Lasso {
    letters: Vec<Valuation>,
    loop_start: usize,
}

impl Lasso {
    fn random(rng: &mut Rng, signals: &Signals) -> Self {
        let letters: Vec<_> = (0..rng.usize(1..7)).map(|_| signals.all().filter(|_| rng.bool()).collect()).collect();
        Self { loop_start: rng.usize(..letters.len()), letters }
    }

    fn next(&self, position: usize) -> usize {
        if position + 1 < self.letters.len() { position + 1 } else { self.loop_start }
    }

    /// The formula's value at each position.
    fn values(&self, formula: &Formula) -> Vec<bool> {
        let operands: Vec<_> = formula.children().iter().map(|operand| self.values(operand)).collect();
        let greatest = matches!(formula.kind(), Kind::Globally(_) | Kind::WeakUntil(_) | Kind::Release(_));
        let mut values = vec![greatest; self.letters.len()];
        for at in (0..=values.len()).flat_map(|_| 0..self.letters.len()) {
            let (now, later) = (|operand: usize| operands[operand][at], values[self.next(at)]);
            values[at] = match formula.kind() {
                Kind::Atom(signal) => self.letters[at].get(*signal),
                Kind::Not(_) => !now(0),
                Kind::True | Kind::And(_) => (0..operands.len()).all(now),
                Kind::False | Kind::Or(_) => (0..operands.len()).any(now),
                Kind::Implies(_) => !now(0) || now(1),
                Kind::Iff(_) => now(0) == now(1),
                Kind::Next(_) => operands[0][self.next(at)],
                Kind::Finally(_) => now(0) || later,
                Kind::Globally(_) => now(0) && later,
                Kind::Until(_) | Kind::WeakUntil(_) => now(1) || now(0) && later,
                Kind::Release(_) => now(1) && (now(0) || later),
                Kind::All(_) | Kind::Exists(_) | Kind::Coalition(..) => unreachable!(),
            };
        }
        values
    }

    fn is_accepted_by(&self, automaton: &Nbw, bdds: &Bdds) -> bool {
        let mut pairs: Vec<_> = automaton.initial().map(|state| (state, 0)).into_iter().collect();
        let (mut edges, mut source) = (Vec::new(), 0);
        while let Some(&(state, at)) = pairs.get(source) {
            for edge in automaton.states[state].edges.iter().filter(|edge| bdds.eval(edge.guard, &self.letters[at])) {
                let pair = (edge.target, self.next(at));
                if !pairs.contains(&pair) {
                    pairs.push(pair);
                }
                edges.push((source, pairs.iter().position(|&other| other == pair).unwrap()));
            }
            source += 1;
        }
        let components = Components::new(pairs.len(), edges);
        (0..pairs.len()).any(|node| automaton.states[pairs[node].0].accepting && components.is_on_cycle(node))
    }
}

fn for_random_formulas(count: u64, check: impl Fn(&Formula, &[Lasso])) {
    for seed in 0..count {
        let mut rng = Rng::with_seed(seed);
        let signals = Signals::new(&["a", "b", "c"][..rng.usize(1..=3)], &[]);
        let operators = rng.usize(1..=12);
        let mut formula = random::formula(&mut rng, &signals, operators, false);
        if seed % 4 == 0 {
            formula = Formula::and([formula, random::formula(&mut rng, &signals, 2, false).globally().finally()]);
        }
        check(&formula, &(0..24).map(|_| Lasso::random(&mut rng, &signals)).collect::<Vec<_>>());
    }
}

fn atom(index: u32) -> Formula {
    Formula::atom(Signal(index))
}

fn states(formula: &Formula) -> usize {
    Nbw::from_ltl(formula, &mut Bdds::new()).len()
}

#[test]
fn rewriting_keeps_the_meaning() {
    for_random_formulas(5000, |formula, words| {
        for rewritten in [formula.simplified(), formula.factored()] {
            for word in &words[..8] {
                assert_eq!(word.values(&rewritten), word.values(formula), "{formula:?} as {rewritten:?} on {word:?}");
            }
        }
    });
}

#[test]
fn automata_accept_the_words_of_their_formula() {
    for_random_formulas(2000, |formula, words| {
        for effort in [Effort::Low, Effort::High] {
            let mut bdds = Bdds::new();
            let automaton = Nbw::translate(formula, effort, &mut bdds);
            assert_eq!(is_satisfiable(formula), !automaton.is_empty(), "{formula:?}");
            for word in words {
                assert_eq!(word.is_accepted_by(&automaton, &bdds), word.values(formula)[0], "{formula:?} on {word:?}");
            }
        }
    });
}

#[test]
fn the_papers_automata_have_their_published_sizes() {
    let g = atom(0);
    let inner = Formula::and([g.clone(), Formula::and([g.clone(), (!g.clone()).finally()]).next()]).next();
    assert_eq!(states(&inner), 5);
    assert_eq!([g.clone().globally(), g.clone().finally(), g.globally().finally()].map(|f| states(&f)), [1, 2, 2]);
}

#[test]
fn states_with_the_same_past_merge_and_a_persistence_waits() {
    let starved =
        |client: u32| Formula::and([atom(client).finally().globally(), atom(client + 2).globally().finally()]);
    assert_eq!(states(&Formula::or([starved(0), starved(1)])), 5);
    let goals = (0..6).map(|index| atom(index).finally());
    assert_eq!(states(&Formula::and(goals.chain([atom(6).globally().finally()]))), 65);
}

#[test]
fn many_fairness_conditions_take_a_state_each() {
    let fair = Formula::and((0..40).map(|index| atom(index).finally().globally()));
    let translate = || Nbw::translate(&fair, Effort::Low, &mut Bdds::new()).len();
    assert_eq!(Budget::unlimited().with_steps(5_000_000).run(translate), Ok(41));
}

#[test]
fn an_exponential_automaton_is_given_up() {
    let formula = Formula::and((0..40).map(|index| atom(index).finally()));
    let limited = Nbw::translate_within(&formula, Effort::High, 100, &mut Bdds::new());
    assert_eq!(limited, Err(TooLarge { more_than: 100 }));
    assert_eq!(Budget::unlimited().with_steps(100_000).run(|| states(&formula)), Err(Interrupted::Steps));
}

#[test]
fn a_deep_formula_overflows_no_stack() {
    let deep = (0..20_000).fold(atom(0), |formula, _| formula.next());
    assert_eq!(states(&deep), 20_002);
}
