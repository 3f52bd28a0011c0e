//! The library of patterns, against what its sentences say, on lassos.

use std::ops::Range;

use ctlstar_logic::{Kind, Past, Relation, TypedFormula};
use ctlstar_spec::Library;
use ctlstar_syntax::{Language, SyntaxTree, format};

use crate::{show, sound};

const P: u8 = 0;
const Q: u8 = 1;
const R: u8 = 2;
const S: u8 = 3;

/// Each step has a bit for each signal.
#[derive(Debug)]
struct Lasso {
    steps: Vec<u8>,
    repeats_from: usize,
}

impl Lasso {
    fn random(random: &mut fastrand::Rng) -> Lasso {
        let steps: Vec<u8> =
            (0..random.usize(1..7)).map(|_| random.u8(..16) & random.u8(..16) | random.u8(..2)).collect();
        Lasso { repeats_from: random.usize(..steps.len()), steps }
    }

    fn has(&self, signal: u8, step: usize) -> bool {
        let period = self.steps.len() - self.repeats_from;
        let position = step.checked_sub(self.repeats_from).map_or(step, |later| self.repeats_from + later % period);
        self.steps[position] >> signal & 1 == 1
    }

    /// Nothing new happens after these steps, even for what looks one step back.
    fn from(&self, step: usize) -> Range<usize> {
        step..step + self.steps.len() + 1
    }

    fn first(&self, signal: u8, step: usize) -> Option<usize> {
        self.from(step).find(|&step| self.has(signal, step))
    }

    fn satisfies(&self, formula: &TypedFormula, step: usize) -> bool {
        let now = |formula| self.satisfies(formula, step);
        let Some(kind) = formula.operator() else {
            let past = formula.as_predicate().unwrap();
            assert_eq!(past.operator, Relation::Past(Past::Previous(1)));
            return step > 0 && self.satisfies(&past.formulas[0], step - 1);
        };
        match kind {
            Kind::Atom(signal) => self.has(signal.0 as u8, step),
            Kind::Not(inner) => !now(inner),
            Kind::And(operands) => operands.iter().all(now),
            Kind::Or(operands) => operands.iter().any(now),
            Kind::Implies([premise, conclusion]) => !now(premise) || now(conclusion),
            Kind::Iff([left, right]) => now(left) == now(right),
            Kind::Next(inner) => self.satisfies(inner, step + 1),
            Kind::Finally(inner) => self.from(step).any(|step| self.satisfies(inner, step)),
            Kind::Globally(inner) => self.from(step).all(|step| self.satisfies(inner, step)),
            kind @ (Kind::Until([held, goal]) | Kind::WeakUntil([held, goal])) => self
                .from(step)
                .find(|&step| self.satisfies(goal, step) || !self.satisfies(held, step))
                .map_or(matches!(kind, Kind::WeakUntil(_)), |step| self.satisfies(goal, step)),
            other => panic!("the library has no {other:?}"),
        }
    }
}

/// From a step up to another, or for ever.
#[derive(Clone, Copy)]
struct Scope(usize, Option<usize>);

impl Scope {
    fn steps(self, lasso: &Lasso) -> Range<usize> {
        self.1.map_or(lasso.from(self.0), |end| self.0..end)
    }
}

fn scopes(name: &str, lasso: &Lasso) -> Vec<Scope> {
    let openings = lasso.from(0).filter(|&step| lasso.has(Q, step) && !lasso.has(R, step));
    let until = openings.map(|start| Scope(start, lasso.first(R, start)));
    match name {
        "" => vec![Scope(0, None)],
        "_before" => lasso.first(R, 0).map(|end| Scope(0, Some(end))).into_iter().collect(),
        "_after" => lasso.first(Q, 0).map(|start| Scope(start, None)).into_iter().collect(),
        "_between" => until.filter(|scope| scope.1.is_some()).collect(),
        _ => until.collect(),
    }
}

#[track_caller]
fn means(call: &str, meaning: impl Fn(&Lasso) -> bool) {
    let analysis = sound(&format!("IMPORT patterns; INPUTS {{ p; q; r; s }} PRESET {{ {call} }}"));
    let (mut random, mut outcomes) = (fastrand::Rng::with_seed(1), [0; 2]);
    for lasso in (0..1500).map(|_| Lasso::random(&mut random)) {
        let holds = lasso.satisfies(&analysis.specification().items[0].formula.unrolled(), 0);
        assert_eq!(holds, meaning(&lasso), "{call} on {lasso:?}");
        outcomes[usize::from(holds)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count >= 10), "{call}: {outcomes:?}");
}

#[test]
fn the_five_patterns_hold_in_each_of_their_scopes() {
    type Meaning = fn(&Lasso, Scope) -> bool;
    let patterns: [(&str, &str, Meaning); 5] = [
        ("absence", "p", |run, scope| scope.steps(run).all(|step| !run.has(P, step))),
        ("existence", "p", |run, scope| scope.steps(run).any(|step| run.has(P, step))),
        ("universality", "p", |run, scope| scope.steps(run).all(|step| run.has(P, step))),
        ("precedence", "s, p", |run, scope| {
            scope
                .steps(run)
                .filter(|&step| run.has(P, step))
                .all(|step| (scope.0..=step).any(|earlier| run.has(S, earlier)))
        }),
        ("response", "p, s", |run, scope| {
            scope
                .steps(run)
                .filter(|&step| run.has(P, step))
                .all(|step| Scope(step, scope.1).steps(run).any(|later| run.has(S, later)))
        }),
    ];
    for (pattern, arguments, meaning) in patterns {
        for (scope, bounds) in
            [("", ""), ("_before", ", r"), ("_after", ", q"), ("_between", ", q, r"), ("_after_until", ", q, r")]
        {
            means(&format!("{pattern}{scope}({arguments}{bounds})"), |run| {
                scopes(scope, run).into_iter().all(|scope| meaning(run, scope))
            });
        }
    }
}

#[test]
fn edges_timing_and_handshakes() {
    let rises = |run: &Lasso, step: usize| run.has(P, step) && (step == 0 || !run.has(P, step - 1));
    means("rises(p)", |run| run.has(P, 0));
    means("X rises(p)", |run| rises(run, 1));
    means("falls(p) || X falls(p)", |run| run.has(P, 0) && !run.has(P, 1));
    means("stable(p)", |run| run.has(P, 0) == run.has(P, 1));
    means("responds_within(p, q, 2)", |run| {
        run.from(0).all(|step| !run.has(P, step) || (step..=step + 2).any(|later| run.has(Q, later)))
    });
    means("lasts(p, 3)", |run| {
        run.from(0).all(|step| !rises(run, step) || (step..step + 3).all(|later| run.has(P, later)))
    });
    let waits = |run: &Lasso| run.from(0).filter(|&step| run.has(P, step) && !run.has(R, step)).collect::<Vec<_>>();
    means("handshake(p, r)", |run| waits(run).into_iter().all(|step| run.has(P, step + 1)));
    means("handshake_with(p, r, s)", |run| {
        waits(run).into_iter().all(|step| run.has(P, step + 1) && run.has(S, step) == run.has(S, step + 1))
    });
}

#[test]
fn the_rest_expands_as_written_whatever_the_importer_defines() {
    let analysis = sound(
        "IMPORT patterns; DEFINITIONS { count(b) = 0; next(v) = v; Y(p) = p } OUTPUTS { b[2]; x: 0..3; p } \
         PRESET { at_most_one(b); exactly_one(b); stable(x); rises(p); recoverable(p); can_rest(p) }",
    );
    let shown: Vec<_> = analysis.specification().items.iter().map(|item| show(&analysis, &item.formula)).collect();
    assert_eq!(shown, ["count(b) <= 1", "count(b) == 1", "next(x) == x", "p && !Y p", "AG EF p", "AG EFG p"]);
}

#[test]
fn each_entry_has_a_sentence_and_is_in_the_manual() {
    let manual = crate::manual("patterns.md");
    assert_eq!(Library::Patterns.entries().count(), 43);
    for entry in Library::Patterns.entries() {
        assert!(entry.arguments.iter().all(|argument| entry.sentence.contains(&format!("`{argument}`"))), "{entry:?}");
        let row = format!("| `{}({})` | {} |", entry.name, entry.arguments.join(", "), entry.sentence);
        assert!(manual.contains(&row), "{row}");
    }
    assert_eq!(crate::analyse(Library::Patterns.text()).diagnostics(), []);
    assert_eq!(crate::analyse(Library::Devices.text()).diagnostics(), []);
    assert_eq!(format(&SyntaxTree::parse(Library::Patterns.text(), Language::Ctls)), Library::Patterns.text());
}
