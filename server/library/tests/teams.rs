//! Devices that share their calls or a timer, or compare their hours, held against the exact model checker.

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_controller::{Measure, build};
use ctlstar_logic::{Problem, Signal};
use ctlstar_machine::{Checked, Circuit};
use ctlstar_solver::{Options, Outcome, Prefer};
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, SyntaxTree};
use fastrand::Rng;

/// Two carts on rings of three stations. A cart that drives gets to the next station in the end.
const CARTS: &str = "
    INFO { SEMANTICS: Mealy PATHS: Assumed }
    DEFINITIONS {
      at(c, s) = station[c] == s && load[c];
      target(c) = ite(drive[c], (station[c] + 1) % 3, station[c]);
    }
    INPUTS { station[2]: 0..2; call[3]; order[2][3]; }
    OUTPUTS { drive[2]; load[2]; }
    REGISTERS {
      called[0 <= s < 3] = false then (called[s] || call[s]) && !at(0, s) && !at(1, s);
      ordered[0 <= c < 2][0 <= s < 3] = false then (ordered[c][s] || order[c][s]) && !at(c, s);
    }
    REQUIRE { &&[0 <= c < 2] (next(station[c]) == station[c] || next(station[c]) == target(c)); }
    ASSUME { &&[0 <= c < 2] GF next(station[c]) == target(c); }
    ASSERT { &&[0 <= c < 2] !(drive[c] && load[c]); }
";
const CART_GOALS: &str = "GUARANTEE {
    &&[0 <= s < 3] G (called[s] -> F (at(0, s) || at(1, s)));
    &&[0 <= c < 2, 0 <= s < 3] G (ordered[c][s] -> F at(c, s));
    AG EFG (count(drive) == 0 && count(load) == 0);
}";

fn fans(count: usize, top: u64, semantics: &str) -> String {
    format!(
        "INFO {{ SEMANTICS: {semantics} }}
         INPUTS {{ hot; sound[{count}]; }} OUTPUTS {{ run[{count}]; }}
         REGISTERS {{ hours[0 <= p < {count}]: 0..{top} = 0 then min(hours[p] + ite(run[p], 1, 0), {top}); }}"
    )
}

/// A Moore machine goes by what it saw a step ago.
fn fan_rules(count: usize, past: &str) -> String {
    format!(
        "ASSERT {{
           count(run) == ite({past} (hot && count(sound) > 0), 1, 0);
           &&[0 <= p < {count}] (run[p] -> {past} sound[p]);
           &&[0 <= p < {count}, 0 <= q < {count}] (run[p] && {past} sound[q] -> hours[p] <= hours[q]);
         }}
         GUARANTEE {{ &&[0 <= p < {count}] AG EF run[p]; }}"
    )
}

fn problem(text: &str) -> Problem {
    let analysis = Analysis::new(&SyntaxTree::parse(text, Language::Ctls), &Overrides::default());
    assert!(!analysis.has_errors(), "{text}\n{:?}", analysis.diagnostics());
    analysis.specification().problem()
}

fn controller(problem: &Problem) -> Circuit {
    let options = Options { prefer: Prefer::Quiet, engine_steps: Some(100_000_000), ..Options::default() };
    let Outcome::Won(controller) = build(problem, &options, Measure::Gates, &|_| {}).unwrap() else {
        panic!("it should be built")
    };
    controller.into_inner().into_plain_circuit()
}

/// Without the hints, the check uses no abstraction.
fn holds_exactly(circuit: &Circuit, problem: &Problem) -> bool {
    let problem = Problem { signals: problem.signals.without_rankings(), ..problem.clone() };
    Circuit { counters: Vec::new(), ..circuit.clone() }.check(&problem).is_ok()
}

/// How many of the questions are proved by parts, and how many are false.
fn tally(circuit: &Circuit, plant: &str, questions: impl Iterator<Item = String>) -> [usize; 2] {
    let mut counts = [0, 0];
    for question in questions {
        let problem = problem(&format!("{plant} GUARANTEE {{ {question}; }}"));
        let (holds, is_proved) =
            (holds_exactly(circuit, &problem), Checked::by_parts(circuit.clone(), &problem).is_some());
        assert!(holds || !is_proved, "{question}");
        counts[0] += usize::from(is_proved);
        counts[1] += usize::from(!holds);
    }
    counts
}

/// One of the patterns, with one of the conditions in the place of each `#`.
fn question(rng: &mut Rng, patterns: &[&str], conditions: &[&str]) -> String {
    let pattern = patterns[rng.usize(..patterns.len())];
    let fill = |character| match character {
        '#' => format!("{}({})", if rng.bool() { "!" } else { "" }, conditions[rng.usize(..conditions.len())]),
        other => other.to_string(),
    };
    pattern.chars().map(fill).collect()
}

/// The carts' controller and their plant, both with just four buttons left, so that the exact check is quick.
fn carts_with_few_buttons() -> (Circuit, String) {
    let source = controller(&problem(&format!("{CARTS} {CART_GOALS}")));
    assert_eq!(source.counters.iter().map(Vec::len).collect::<Vec<_>>(), [6, 6]);
    let is_gone = |name: &str| name == "call_2" || name.starts_with("order") && !name.ends_with("_2");
    let mut circuit = Circuit { aig: Aig::new(), ..source.clone() };
    circuit.outputs = circuit.aig.import(&source.aig, &source.roots(), |aig, leaf| match leaf {
        Leaf::Input(number) if is_gone(source.signals.name(Signal(number))) => Literal::FALSE,
        _ => aig.leaf(leaf),
    });
    circuit.latches = circuit.outputs.split_off(source.outputs.len());
    (circuit, CARTS.replace("|| call[s]", "|| call[s] && s < 2").replace("|| order[c][s]", "|| order[c][s] && s == 2"))
}

#[test]
fn each_member_of_a_team_answers_common_calls() {
    let (circuit, plant) = carts_with_few_buttons();
    assert!(holds_exactly(&circuit, &problem(&format!("{plant} {CART_GOALS}"))));
    let both_set_off =
        "GUARANTEE { station[0] == 0 && station[1] == 0 && call[1] && !call[0] && !order[0][2] && !order[1][2]
        -> X (count(drive) == 2 || call[0] || station[0] != 0 || station[1] != 0); }";
    assert!(holds_exactly(&circuit, &problem(&format!("{plant} {both_set_off}"))));
}

#[test]
fn a_proof_for_each_member_shows_only_what_holds() {
    let (circuit, plant) = carts_with_few_buttons();
    let patterns =
        ["G (# -> F #)", "G (# -> # || #)", "AG EF #", "AG EFG (# && #)", "AG EF (# && #)", "AG E (# U #)", "AG EG #"];
    let conditions = [
        "called[1]",
        "ordered[1][2]",
        "at(0, 1) || at(1, 1)",
        "at(1, 2)",
        "drive[0]",
        "drive[1]",
        "load[0]",
        "call[1]",
    ];
    let rng = &mut Rng::with_seed(1);
    let counts = tally(&circuit, &plant, (0..60).map(|_| question(rng, &patterns, &conditions)));
    assert!(counts.iter().all(|&count| count >= 10), "many should be proved, and many be false: {counts:?}");
}

#[test]
fn a_team_that_forgets_whose_turn_it_is_is_refused() {
    let whole = problem(&format!("{CARTS} {CART_GOALS}"));
    let mut circuit = controller(&whole);
    circuit.counters[1].clone().into_iter().for_each(|latch| circuit.latches[latch as usize] = Literal::FALSE);
    assert!(Checked::by_parts(circuit, &whole).is_none());
}

#[test]
fn the_fan_that_has_run_least_is_found_among_many_with_wide_hours() {
    for (semantics, past) in [("Mealy", ""), ("Moore", "Y")] {
        let problem = problem(&(fans(5, 100_000_000, semantics) + &fan_rules(5, past)));
        assert_eq!(problem.signals.rankings().len(), 1);
        assert!(Checked::by_parts(controller(&problem), &problem).is_some());
    }
}

#[test]
fn a_path_can_count_on_hours_that_are_reset() {
    let plant = fans(4, 100_000_000, "Mealy")
        .replace("then min(", "then ite(sound[p], min(")
        .replace(", 100000000);", ", 100000000), 0);");
    let rules = fan_rules(4, "").replace("AG EF run[p]", "AG EF (run[p] && hours[p] < 1000)");
    let problem = problem(&(plant + &rules));
    assert!(Checked::by_parts(controller(&problem), &problem).is_some());
}

#[test]
fn a_proof_by_places_shows_only_what_holds() {
    let plant =
        fans(3, 31, "Mealy").replace("then min(", "then ite(hot || !sound[p], min(").replace(", 31);", ", 31), 0);");
    let circuit = controller(&problem(&(plant.clone() + &fan_rules(3, ""))));
    let patterns = [
        "G (# && # -> # || #)",
        "G (# -> X (# || #))",
        "AG EF (# && #)",
        "G (# -> F (# || #))",
        "AG <<hot>> FG (# || #)",
    ];
    let conditions = [
        "run[0]",
        "run[2]",
        "count(sound) == 3",
        "hours[0] <= hours[1]",
        "hours[2] == hours[1]",
        "hours[2] > 9",
        "hours[0] <= hours[1] + 3",
        "hours[0] % 8 == 7",
    ];
    let rng = &mut Rng::with_seed(2);
    // The second conjunct makes the hours a ranking, whatever the first one reads.
    let ranked = |own: String| {
        format!("{own}; G (run[1] && sound[0] && sound[2] -> hours[1] <= hours[0] && hours[1] <= hours[2])")
    };
    let counts = tally(&circuit, &plant, (0..80).map(|_| ranked(question(rng, &patterns, &conditions))));
    assert!(counts.iter().all(|&count| count >= 10), "many should be proved, and many be false: {counts:?}");
}

#[test]
fn a_timer_that_all_devices_read_does_not_tie_them_together() {
    let problem = problem(
        "IMPORT patterns; INFO { SEMANTICS: Mealy }
         MODULE switch() {
           INPUTS { spare_ok; } OUTPUTS { on_mains; on_spare; }
           ASSERT {
             on_spare -> held_for(!on_mains, 200) && held_for(spare_ok, 1000);
             on_mains -> held_for(!on_spare, 200) && held_for(mains_ok, 6000);
           }
           GUARANTEE { GF (on_spare || mains_ok || !spare_ok); GF (on_mains || !mains_ok); AG EF on_spare; }
         }
         INPUTS { mains_ok; } INSTANCES { s[0 <= i < 40] = switch(); }",
    );
    let circuit = controller(&problem);
    assert_eq!(ctlstar_budget::within(10_000_000, || Checked::by_parts(circuit, &problem).is_some()), Some(true));
}
