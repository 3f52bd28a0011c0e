//! Random files over finite traces, against an evaluator on finite words that shares nothing with the product.

use std::time::Duration;

use ctlstar_budget::Budget;
use ctlstar_controller::{Measure, build};
use ctlstar_logic::{Dialect, MachineKind, Problem, Signals, Specification, Valuation};
use ctlstar_machine::{Circuit, Lasso, Memory, StateId, Step};
use ctlstar_solver::{EngineChoice, Options, Outcome, Prefer};
use ctlstar_spec::Analysis;
use ctlstar_syntax::{Language, SyntaxTree};
use fastrand::Rng;

/// A letter has a bit for each, in this order. The first is the input.
const SIGNALS: [&str; 3] = ["r", "g", "h"];
const DECLARATIONS: &str = "INPUTS { r; } OUTPUTS { g; h; } REGISTERS { n: 0..2 = 0 then ite(g, min(n + 1, 2), n); }";
const SECTIONS: [&str; 6] = ["INITIALLY", "PRESET", "REQUIRE", "ASSERT", "ASSUME", "GUARANTEE"];

type Word = [u8];
type Meaning = Box<dyn Fn(&Word, usize) -> bool>;

/// A formula's text, and whether it holds in a step of a word.
struct Sample(String, Meaning);

fn sample(text: String, meaning: impl Fn(&Word, usize) -> bool + 'static) -> Sample {
    Sample(format!("({text})"), Box::new(meaning))
}

fn bit(word: &Word, at: usize, signal: usize) -> bool {
    word[at] >> signal & 1 == 1
}

fn register(word: &Word, at: usize) -> usize {
    (0..at).filter(|&earlier| bit(word, earlier, 1)).count().min(2)
}

fn leaf(rng: &mut Rng, is_typed: bool) -> Sample {
    let (signal, value, number) = (rng.usize(..3), rng.bool(), rng.usize(..4));
    let name = SIGNALS[signal];
    let is_last = |word: &Word, at: usize| at + 1 == word.len();
    match rng.u32(..if is_typed { 14 } else { 8 }) {
        0 => sample(value.to_string(), move |_, _| value),
        8 => sample(format!("n == {number}"), move |word, at| register(word, at) == number),
        9 => sample(format!("next(n) == {number}"), move |w, at| is_last(w, at) || register(w, at + 1) == number),
        10 => sample("next(n) != n".into(), move |w, at| is_last(w, at) || register(w, at + 1) != register(w, at)),
        11 => {
            sample(format!("next({name}) != r"), move |w, at| is_last(w, at) || bit(w, at + 1, signal) != bit(w, at, 0))
        }
        12 => sample(format!("Y {name}"), move |word, at| at > 0 && bit(word, at - 1, signal)),
        13 => sample(format!("O {name}"), move |word, at| (0..=at).any(|earlier| bit(word, earlier, signal))),
        _ => sample(format!("{}{name}", if value { "" } else { "!" }), move |word, at| bit(word, at, signal) == value),
    }
}

fn formula(rng: &mut Rng, operators: usize, is_typed: bool) -> Sample {
    let Some(rest) = operators.checked_sub(1) else { return leaf(rng, is_typed) };
    let choice = rng.u32(..16);
    let on_left = if choice < 7 { rng.usize(..=rest) } else { rest };
    let (Sample(a, p), Sample(b, q)) = (formula(rng, on_left, is_typed), formula(rng, rest - on_left, is_typed));
    let until = |p: &Meaning, q: &Meaning, word: &Word, at: usize| {
        (at..word.len()).any(|goal| q(word, goal) && (at..goal).all(|before| p(word, before)))
    };
    let (is_weak, first) = (rng.bool(), rng.usize(..3));
    let (mark, last) = (if is_weak { "" } else { "!" }, first + rng.usize(..3));
    let ahead = move |p: &Meaning, word: &Word, at: usize| if at < word.len() { p(word, at) } else { is_weak };
    match choice {
        0 => sample(format!("{a} && {b}"), move |w, at| p(w, at) && q(w, at)),
        1 => sample(format!("{a} || {b}"), move |w, at| p(w, at) || q(w, at)),
        2 => sample(format!("{a} -> {b}"), move |w, at| !p(w, at) || q(w, at)),
        3 => sample(format!("{a} <-> {b}"), move |w, at| p(w, at) == q(w, at)),
        4 => sample(format!("{a} U {b}"), move |w, at| until(&p, &q, w, at)),
        5 => sample(format!("{a} W {b}"), move |w, at| until(&p, &q, w, at) || (at..w.len()).all(|own| p(w, own))),
        6 => {
            sample(format!("{a} R {b}"), move |w, at| (at..w.len()).all(|own| q(w, own) || (at..own).any(|k| p(w, k))))
        }
        7 => sample(format!("!{a}"), move |w, at| !p(w, at)),
        8 | 9 => sample(format!("{} {a}", if is_weak { "X" } else { "X[!]" }), move |w, at| ahead(&p, w, at + 1)),
        10 => sample(format!("X[{mark}{last}] {a}"), move |w, at| ahead(&p, w, at + last)),
        11 => sample(format!("F[{mark}{first}:{last}] {a}"), move |w, at| (first..=last).any(|n| ahead(&p, w, at + n))),
        12 => sample(format!("G[{mark}{first}:{last}] {a}"), move |w, at| (first..=last).all(|n| ahead(&p, w, at + n))),
        13 | 14 => sample(format!("F {a}"), move |w, at| (at..w.len()).any(|own| p(w, own))),
        _ => sample(format!("G {a}"), move |w, at| (at..w.len()).all(|own| p(w, own))),
    }
}

struct File {
    text: String,
    is_mealy: bool,
    /// Each with its place among the sections.
    items: Vec<(usize, Meaning)>,
}

impl File {
    fn random(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let (is_mealy, is_typed) = (rng.bool(), rng.u32(..3) == 0);
        let declarations = if is_typed { DECLARATIONS } else { "INPUTS { r; } OUTPUTS { g; h; }" };
        let mut text =
            format!("INFO {{ SEMANTICS: Finite, {} }} {declarations}", if is_mealy { "Mealy" } else { "Moore" });
        let mut items = Vec::new();
        for number in 0..rng.usize(1..=3) {
            let (section, operators) = (if number == 0 { 5 } else { rng.usize(..6) }, rng.usize(1..=5));
            let Sample(written, meaning) = formula(rng, operators, is_typed);
            text += &format!("\n{} {{ {written}; }}", SECTIONS[section]);
            items.push((section, meaning));
        }
        Self { text, is_mealy, items }
    }

    fn holds(&self, word: &Word) -> bool {
        let [initially, preset, require, assert, assume, guarantee] = std::array::from_fn(|section| {
            let steps = if matches!(section, 2 | 3) { word.len() } else { 1 };
            self.items.iter().filter(|item| item.0 == section).all(|item| (0..steps).all(|at| item.1(word, at)))
        });
        !initially || (preset && (!(require && assume) || (assert && guarantee)))
    }

    /// Whether the system can force a satisfying word with at most so many more letters.
    fn is_won_within(&self, word: &[u8], steps: usize) -> bool {
        let after = |input: u8, outputs: u8| self.is_won_within(&[word, &[input | outputs << 1]].concat(), steps - 1);
        let can_force = || match self.is_mealy {
            true => (0..2).all(|input| (0..4).any(|outputs| after(input, outputs))),
            false => (0..4).any(|outputs| (0..2).all(|input| after(input, outputs))),
        };
        (!word.is_empty() && self.holds(word)) || (steps > 0 && can_force())
    }
}

fn specification(text: &str) -> Specification {
    let analysis = Analysis::new(&SyntaxTree::parse(text, Language::Ctls), &Default::default());
    assert!(!analysis.has_errors(), "{text}\n{:?}", analysis.diagnostics());
    let items = analysis.conjuncts().into_iter().map(|part| part.item).collect();
    // Every other file is taken in the parts that `explain` works on.
    if text.len().is_multiple_of(2) {
        analysis.specification().clone()
    } else {
        Specification { items, ..analysis.specification().clone() }
    }
}

fn valuation(signals: &Signals, letter: u8) -> Valuation {
    (0..3).filter(|signal| letter >> signal & 1 == 1).map(|signal| signals.find(SIGNALS[signal]).unwrap()).collect()
}

/// The run that has the word as its trace, and anything after it.
fn run(signals: &Signals, word: &Word, rng: &mut Rng) -> Lasso {
    let (mut latches, mut steps) = (signals.first_latches(), Vec::new());
    for at in 0..word.len() + 2 {
        let mut values = valuation(signals, word.get(at).copied().unwrap_or_else(|| rng.u8(..8))).union(&latches);
        values.set(signals.alive().unwrap(), at < word.len());
        latches = signals.next_latches(&values);
        steps.push(Step { state: StateId::START, values });
    }
    Lasso { loop_start: word.len() + 1, steps }
}

fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CTLSTAR_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

#[test]
fn a_file_and_its_printed_formula_mean_what_the_evaluator_says() {
    for seed in rounds(500) {
        let (file, rng) = (File::random(seed), &mut Rng::with_seed(seed));
        let written = specification(&file.text);
        let normal = written.path_formula(&written.items).nnf();
        let printed = normal.print(&written.signals, Dialect::Ctls);
        let reread =
            specification(&format!("INFO {{ SEMANTICS: Finite, Moore }} {DECLARATIONS} GUARANTEE {{ {printed}; }}"));
        let problems = [written.problem(), reread.problem()];
        for _ in 0..20 {
            let word: Vec<_> = (0..rng.usize(1..=6)).map(|_| rng.u8(..8)).collect();
            for problem in &problems {
                let holds = run(&problem.signals, &word, rng).satisfies(&problem.formula);
                assert_eq!(holds, file.holds(&word), "{}\n{printed}\non {word:?}", file.text);
            }
        }
    }
}

fn controller(problem: &Problem, engine: EngineChoice, prefer: Prefer) -> Option<Circuit> {
    let options = Options { engine, prefer, machine: true, ..Options::default() };
    let limit = Budget::unlimited().with_timeout(Duration::from_secs(120));
    match limit.run(|| build(problem, &options, Measure::Gates, &|_| {})).unwrap().unwrap() {
        Outcome::Won(controller) => Some(controller.circuit().into_owned()),
        Outcome::Lost(_) => None,
        unknown @ Outcome::GaveUp(_) => panic!("{unknown:?}"),
    }
}

/// The length of the longest trace, each of which must satisfy the file.
fn longest_trace(file: &File, circuit: &Circuit, state: &Memory, word: &[u8]) -> usize {
    assert!(word.len() < 30, "{}\nhas no end on {word:?}", file.text);
    let after = |input| {
        let (values, next) = circuit.step(state, &valuation(&circuit.signals, input));
        if !values.get(circuit.signals.alive().unwrap()) {
            assert!(!word.is_empty() && file.holds(word), "{}\nends with {word:?}", file.text);
            return word.len();
        }
        let letter = (0..3).map(|own| u8::from(values.get(circuit.signals.find(SIGNALS[own]).unwrap())) << own).sum();
        longest_trace(file, circuit, &next, &[word, &[letter]].concat())
    };
    after(0).max(after(1))
}

#[test]
fn each_verdict_has_a_controller_that_the_evaluator_agrees_with() {
    const SEARCHED_STEPS: usize = 3;
    let (mut won, mut lost, mut long) = (0, 0, 0);
    for seed in rounds(200) {
        let file = File::random(seed);
        let problem = specification(&file.text).problem();
        assert_eq!(problem.kind == MachineKind::Mealy, file.is_mealy);
        let prefer = if seed.is_multiple_of(2) { Prefer::Quiet } else { Prefer::Small };
        let engines = [EngineChoice::Symbolic, EngineChoice::Parity];
        let circuits = engines[..if problem.signals.has_latches() { 1 } else { 2 }].iter();
        let circuits = circuits.map(|&engine| controller(&problem, engine, prefer));
        let lengths: Vec<_> =
            circuits.map(|own| own.map(|own| longest_trace(&file, &own, &own.start(), &[]))).collect();
        let is_won = lengths[0].is_some();
        assert!(lengths.iter().all(|length| length.is_some() == is_won), "{}", file.text);
        assert!(is_won || !file.is_won_within(&[], SEARCHED_STEPS), "{}", file.text);
        // The model checker has accepted the environment's controller, which proves a loss.
        assert_eq!(controller(&problem.dual(), EngineChoice::Auto, Prefer::Small).is_none(), is_won, "{}", file.text);
        (won, lost) = (won + u32::from(is_won), lost + u32::from(!is_won));
        long += u32::from(lengths[0] > Some(2));
    }
    assert!(won > 50 && lost > 20 && long > 5, "{won} {lost} {long}");
}
