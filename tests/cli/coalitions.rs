//! `<<inputs>> φ`, through every command.

use serde_json::json;

use crate::support::{Folder, Run};

const MOTOR: &str = "\
INPUTS { start; stop; }
OUTPUTS { running; }
GUARANTEE {
  starts: G (start && !stop -> X running);
  keeps: G (running && !stop -> X running);
  stoppable: AG <<stop>> F !running;
}
";

fn on(file: &str, command: &[&str]) -> Run {
    played(file, command, "")
}

fn played(file: &str, command: &[&str], moves: &str) -> Run {
    Folder::with("a.ctls", file).ctlstar_with_input(&[command, &["a.ctls"]].concat(), moves)
}

fn unstoppable() -> String {
    MOTOR.replace("start && !stop", "start")
}

#[test]
fn members_are_inputs_of_any_type_and_shape() {
    let head = "IMPORT patterns; INPUTS { a; r[2]; n: 0..2; m[2]: {LO, HI}; b; } OUTPUTS { g; }";
    for (formula, status) in [
        ("<<r>> (r[0] && r[1])", 0),
        ("<<r[0]>> (r[0] && r[1])", 1),
        ("<<n, m>> G (n == 2 && m[1] == HI)", 0),
        ("<<m[0]>> F m[1] == HI", 1),
        // It cannot win by leaving its type, and the others cannot make it lose by leaving theirs.
        ("<<n>> F b", 1),
        ("<<a>> G (a && (n == 0 || n == 1 || n == 2))", 0),
        ("can_force({a, b}, a && b)", 0),
        ("can_hold(a, a && b)", 1),
        ("<<a>>[!a U a] && !!<<a>> a && !(<<b>> b -> false)", 0),
        ("<<a>> X g && <<b>> X !g", 1),
    ] {
        let run = on(&format!("{head} GUARANTEE {{ {formula}; }}"), &["check"]);
        assert_eq!(run.status.code(), Some(status), "{formula}\n{}", run.stderr);
    }
}

#[test]
fn an_assumption_is_the_coalitions_own_only_if_it_names_no_other_input() {
    for (assumptions, formula, status) in [
        ("GF !a;", "<<a>> FG a", 1),
        ("G !Y a;", "<<a>> F a", 1),
        ("GF b;", "<<a>> F (a && b)", 0),
        ("GF !a; GF b;", "<<a>> FG a", 1),
        // One item, so it is a premise, which the coalition breaks.
        ("GF !a && GF b;", "<<a>> FG a", 0),
        ("GF !a && GF b;", "<<a, b>> FG a", 1),
        ("GF b;", "<<>> F b", 0),
    ] {
        let file = format!(
            "INFO {{ PATHS: Assumed }} INPUTS {{ a; b; }} OUTPUTS {{ g; }} ASSUME {{ {assumptions} }} GUARANTEE {{ {formula}; }}"
        );
        on(&file, &["check"]).exits(status);
        on(&file, &["explain"]).exits(status);
    }
}

#[test]
fn a_misplaced_coalition_or_member_is_an_error_in_place() {
    for (section, message, column) in [
        ("GUARANTEE { !<<a>> F g; }", "this coalition is under a negation", 14),
        ("GUARANTEE { <<a>> F g -> g; }", "on the left of `->`", 13),
        ("GUARANTEE { g <-> <<a>> F g; }", "under `<->`", 19),
        ("GUARANTEE { !can_force(a, g); }", "a coalition from a definition under a negation", 13),
        ("ASSUME { G <<a>> F g; }", "this coalition is in an assumption", 12),
        ("ASSUME { <<>> F a; }", "this coalition is in an assumption", 10),
        ("GUARANTEE { <<a, g>> F g; }", "`g` gives an output", 18),
        ("GUARANTEE { <<c>> F g; }", "unknown-name", 15),
        ("GUARANTEE { <<!a>> F g; }", "`!a` gives a formula", 15),
        ("GUARANTEE { O <<a>> F g; }", "a coalition cannot stand under a past operator", 15),
        ("GUARANTEE { <<a F g; }", "expected `>>`", 15),
        ("GUARANTEE { 1 << 2 == 4; }", "there is no shift operator", 15),
    ] {
        let file = format!("IMPORT patterns; INPUTS {{ a; b; }} OUTPUTS {{ g; }}\n{section}\n");
        on(&file, &["check"]).exits(2).remarks(message).remarks(&format!("a.ctls:2:{column}"));
    }
    on(MOTOR, &["sat"]).exits(2).remarks("satisfiability has no coalitions").remarks("a.ctls:6:17");
    on(MOTOR, &["check", "--language", "tlsf"]).exits(2).remarks("TLSF has no coalitions");
}

#[test]
fn the_formatter_keeps_a_coalition_together() {
    let run = Folder::new().ctlstar_with_input(&["fmt", "-"], "GUARANTEE{AG<< a,r[0] >>F g&&<< >>g}").exits(0);
    run.prints("AG <<a, r[0]>> F g && <<>> g;");
}

#[test]
fn each_engine_finds_a_machine_and_a_small_k_proves_nothing() {
    for engine in ["sat", "safety", "parity", "symbolic"] {
        on(MOTOR, &["synth", "--engine", engine]).exits(0);
    }
    let both_ways = "INPUTS { a; b; } OUTPUTS { g; } GUARANTEE { AG (<<a>> X g && <<a>> X !g); }";
    on(both_ways, &["check", "--via-ltl", "--k", "1"]).exits(3).remarks("proves nothing");
    on(&unstoppable(), &["check", "--via-ltl", "--k", "3"]).exits(3);
    on(both_ways, &["check", "--via-ltl", "--k", "2"]).exits(0);
}

#[test]
fn the_reduction_gives_directions_only_for_the_members() {
    let problem = on(MOTOR, &["translate", "--k", "1", "--to", "json"]).exits(0).json();
    assert_eq!(problem["outputs"], json!(["running", "v_stoppable_0", "d_1_stop"]));
    on(MOTOR, &["stats"]).exits(0).prints("no k is known to be complete").prints("v_stoppable: <<stop>> F !running");
    on(MOTOR, &["draw"]).exits(0).prints("under some strategy");
}

#[test]
fn verify_rejects_a_machine_that_stops_only_if_the_others_cooperate() {
    let folder = Folder::with("a.ctls", unstoppable().replace("<<stop>>", "E"));
    folder.write("b.ctls", MOTOR);
    for machine in ["m.hoa", "m.aag"] {
        folder.ctlstar(&["synth", "a.ctls", "-o", machine]).exits(0);
        folder.ctlstar(&["verify", "b.ctls", machine]).exits(1).prints("`stop` cannot force `F !running`");
        folder.ctlstar(&["synth", "b.ctls", "-o", machine]).exits(0);
        folder.ctlstar(&["verify", "b.ctls", machine]).exits(0);
    }
}

#[test]
fn explain_shows_the_strategy_or_who_prevents_it() {
    let witness = &on(MOTOR, &["explain", "--format", "json"]).exits(0).json()["witnesses"][0];
    assert!(witness["strategy"].as_str().unwrap().contains("`stop`"), "{witness}");
    let (from, steps) = (witness["from"].as_u64().unwrap() as usize, witness["steps"].as_array().unwrap());
    assert_eq!([&steps[from]["values"]["running"], &steps[from + 1]["values"]["running"]], [true, false]);

    let run = on(&unstoppable(), &["explain"]).exits(1);
    run.prints("`stoppable` asks for a strategy of `stop`").prints("the other inputs can prevent");
}

#[test]
fn the_user_cannot_beat_the_coalition() {
    let run = played(MOTOR, &["play"], "start\nstart\nstart takeover\nstart\nundo\nundo\n").exits(0);
    let run =
        run.prints("Turn on `takeover`").prints("inputs: start stop  outputs: running").prints("The coalition has won");
    assert!(run.stdout.trim_end().ends_with("to let the coalition play for `<<stop>> F !running`."), "{}", run.stdout);

    // The strategy has to remember the other input.
    let copy = "INPUTS { a; b; } OUTPUTS { g; } GUARANTEE { <<a>> G (b <-> X a); }";
    let run = played(copy, &["play"], "b takeover\n-\nb\nb\n").exits(0);
    let inputs: Vec<_> =
        run.stdout.lines().filter_map(|line| line.split_once("inputs: ")?.1.split("  ").next()).collect();
    assert_eq!(inputs[1..], ["a", "b", "a b"]);

    let late =
        "INPUTS { a; b; } OUTPUTS { g; } GUARANTEE { !g; G (g -> X g); G (b <-> X g) || F g; <<a>> !g; G (b -> X g); }";
    played(late, &["play"], "b\ntakeover\n").exits(2).remarks("does not hold here");
}

#[test]
fn the_environment_challenges_a_coalition_that_cannot_win() {
    played(&unstoppable(), &["play"], &"stop\nrunning\n".repeat(4))
        .exits(1)
        .prints("The environment challenges `stoppable`");
    played(&unstoppable(), &["play"], "start\n").exits(2).remarks("`start` is not among the signals to set here");
    let peek = "INPUTS { a; b; } OUTPUTS { g; } GUARANTEE { peek: <<a>> F (a <-> b); }";
    played(peek, &["play"], "a\n-\n-\n-\n")
        .exits(1)
        .prints("challenges `peek`")
        .prints("inputs: a  ")
        .prints("inputs: b  ");
}

#[test]
fn a_refutation_has_a_certificate_and_no_k_gives_one() {
    let rivals = "INPUTS { a; b; } OUTPUTS { g; } GUARANTEE { <<a>> X g && <<b>> X !g; }";
    for file in [rivals, &unstoppable()] {
        on(file, &["check", "--certify"]).exits(1);
    }
    on(MOTOR, &["check", "--certify"]).exits(0);
    on(MOTOR, &["translate", "--dual", "--k", "9"]).exits(2).remarks("no k is known to be complete");
}
