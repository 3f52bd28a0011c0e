//! `ctlstar play`

use serde_json::{Value, json};

use crate::specifications::guarantee;
use crate::support::{Folder, Run};

const ECHO: &str =
    "INPUTS { r[2]; }\nOUTPUTS { g[2]; }\nGUARANTEE { !g[0] && !g[1]; G &&[0 <= i < 2] (r[i] <-> X g[i]); }\n";

fn play(specification: &str, moves: &str, flags: &[&str]) -> Run {
    Folder::with("a.ctls", specification).ctlstar_with_input(&[&["play", "a.ctls"], flags].concat(), moves)
}

fn positions(run: &Run) -> Vec<Value> {
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn steps_a_machine_by_each_spelling_of_its_inputs() {
    let run = play(ECHO, "r_0\nr[1], !r_0\nr_0=1 r_1=1\n-\n\nquit\nr_0\n", &[]).exits(0);
    let outputs: Vec<_> = run.stdout.lines().map(|line| line.split_once("outputs: ").unwrap().1).collect();
    assert_eq!(outputs, ["-", "g[0]", "g[1]", "g[0] g[1]", "-"]);
}

#[test]
fn undo_and_restart_take_steps_back() {
    let positions = positions(&play(ECHO, "r_0\nr_1\nundo\n-\nrestart\n", &["--format", "json"]).exits(0));
    let counts: Vec<_> = positions.iter().map(|position| position["steps_taken"].clone()).collect();
    assert_eq!(counts, [0, 1, 2, 1, 2, 0]);
    assert_eq!(positions[4]["step"]["outputs"], json!({"g_0": true, "g_1": false}));
    assert_eq!(positions[5], positions[0]);
}

#[test]
fn a_bad_move_in_a_pipe_names_its_line() {
    play(ECHO, "r_0\ng_0\n", &[]).exits(2).remarks("line 2: `g_0` is not among the signals");
    play(ECHO, "!q\n", &[]).exits(2).remarks("`q`");
    play(ECHO, "undo\n", &[]).exits(2).remarks("no move to take back");
}

#[test]
fn steps_a_machine_from_a_file_and_notes_a_broken_assumption() {
    let folder = Folder::with("a.ctls", "INPUTS { r; }\nOUTPUTS { g; }\nASSUME { brief: G (r -> X !r); }\n");
    folder
        .write("m.hoa", "HOA: v1 Start: 5 AP: 1 \"g\" Acceptance: 0 t --BODY-- State: 5 [0] 2 State: 2 [t] 5 --END--");
    let expected = "\
step 0  state 5 -> 2  inputs: r  outputs: g
step 1  state 2 -> 5  inputs: r  outputs: -
The run has left the assumptions: `brief` can no longer hold; `r = false` would have kept it.
";
    let run = folder.ctlstar_with_input(&["play", "a.ctls", "m.hoa"], "r\nr\n").exits(0).remarks("read as false");
    assert_eq!(run.stdout, expected);
}

#[test]
fn the_environment_beats_each_guess_of_the_system() {
    let file = guarantee("guess: G (g <-> r)");
    play(&file, "g\n", &[]).exits(1).prints("inputs: -  outputs: g").prints("You have lost: `guess`");
    play(&file, "g\nundo\n-\n", &[]).exits(1).prints("inputs: r  outputs: -");
}

#[test]
fn points_out_the_loop_that_loses() {
    let run = play(&guarantee("response: G (r -> F g); G (r -> X !g)"), &"-\n".repeat(6), &[]).exits(1);
    run.prints("If this loop goes on for ever, `response` fails.");
}

#[test]
fn under_e_it_asks_which_way_the_path_goes() {
    let positions = positions(&play(&guarantee("AG g; EFX !g"), "g\nr\n", &["--format", "json"]).exits(1));
    let question = positions[1]["prompt"]["question"].as_str().unwrap();
    assert!(question.contains("`EFX !g`") && question.contains("Which way"), "{question}");
    assert_eq!(positions[1]["prompt"]["signals"], json!(["r"]));
    assert_eq!(positions[2]["shown"]["r"].as_bool().or(positions[2]["step"]["inputs"]["r"].as_bool()), Some(true));
}

#[cfg(unix)]
#[test]
fn on_a_terminal_it_prompts_and_forgives_a_typo() {
    let on_terminal = "import pty, sys; sys.exit(pty.spawn(sys.argv[1:]) >> 8)";
    let folder = Folder::with("a.ctls", ECHO);
    let mut command = folder.command("python3", &["-c", on_terminal, crate::support::BINARY, "play", "a.ctls"]);
    let run = crate::support::run(&mut command, b"r_7\nr_1\nquit\n").exits(0);
    run.prints("Which inputs are on? (r[0] r[1])").prints("`r_7` is not among").prints("[g[0]=0 g[1]=1]");
}

#[test]
fn says_what_a_promised_path_needed() {
    let run = play(&guarantee("G (r -> F g); EG (r && !g)"), "-\n-\n", &[]).exits(1);
    run.prints("You have lost").prints("The path for `EG (r && !g)` cannot take this step: it needs `r && !g`.");
}

const PURGE: &str = "INFO { SEMANTICS: Mealy  TICK: 10ms }
INPUTS { air; }  OUTPUTS { fan; pilot; }  DEFINITIONS { lit = pilot && Y pilot; }
REGISTERS { t: 0..30s = 0 then ite(air, min(t + 1, 30s), 0); }
ASSERT { blows: fan <-> air; purged: pilot <-> air && t == 30s; }
";

/// Without the numbers of the states.
fn steps(run: &Run) -> Vec<String> {
    let line = |line: &str| line.split("  ").filter(|part| !part.starts_with("state ")).collect::<Vec<_>>().join("  ");
    run.stdout.lines().map(line).collect()
}

#[test]
fn a_move_is_repeated_for_a_time_or_until_a_formula_holds() {
    let expected = [
        "steps 0–998 (0s–9.98s)  inputs: air  outputs: fan  registers: t=0…998",
        "step 999 (9.99s)  inputs: air  outputs: fan  registers: t=999",
        "steps 1000–2999 (10s–29.99s)  inputs: air  outputs: fan  registers: t=1000…2999",
        "step 3000 (30s)  inputs: air  outputs: fan pilot  registers: t=3000",
        "step 3001 (30.01s)  inputs: air  outputs: fan pilot  registers: t=3000",
        "back at step 1000",
        "steps 1000–1001 (10s–10.01s)  inputs: -  outputs: -  registers: t=1000…0",
        "step 1002 (10.02s)  inputs: -  outputs: -  registers: t=0",
    ];
    assert_eq!(steps(&play(PURGE, "air for 10s\nuntil lit\nundo\n- for 3\n", &[]).exits(0)), expected);
}

#[test]
fn steps_at_rest_are_skipped_and_a_condition_that_cannot_come_ends_the_run() {
    let run = play(PURGE, "air for 24h\n- until pilot\n", &[]).exits(0);
    run.prints("step 8639999 (86399.99s)").prints("nothing changes any more, so the condition will not hold");
}

#[test]
fn a_repeated_move_is_the_same_as_its_steps_one_by_one() {
    let file = PURGE.replace("30s", "70ms");
    let waveform = |moves: &str| {
        let folder = Folder::with("a.ctls", &file);
        folder.ctlstar_with_input(&["play", "a.ctls", "--vcd", "run.vcd"], moves).exits(0);
        folder.read("run.vcd")
    };
    let one_by_one = ["air\n".repeat(20), "-\n".repeat(5), "air\n".repeat(9)].concat();
    assert_eq!(waveform("air for 200ms\n- for 5\nair until lit\n"), waveform(&one_by_one));
}

#[test]
fn a_bad_length_says_what_is_wrong() {
    for (line, cause) in [
        ("for 15ms", "the nearest are `10ms` and `20ms`"),
        ("for", "write how long"),
        ("for 0", "step"),
        ("for 100h", "at most 10000000 steps"),
        ("until pilots", "`pilots`"),
        ("until F pilot", "past"),
        ("until fan; } ASSERT { false", "write how long"),
    ] {
        play(PURGE, &format!("air {line}\n"), &[]).exits(2).remarks("line 1: ").remarks(cause);
    }
    play(ECHO, "for 1s\n", &[]).exits(2).remarks("`TICK`");
}

#[test]
fn a_run_in_tlsf_and_against_the_environment() {
    let tlsf = "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Moore TARGET: Moore }
        MAIN { INPUTS { r[2]; } OUTPUTS { g; } GUARANTEE { !g; X !g; G (r[1] <-> X X g); } }";
    let run = Folder::with("a.tlsf", tlsf).ctlstar_with_input(&["play", "a.tlsf"], "r[1] until g && r[1]\n").exits(0);
    assert_eq!(steps(&run), ["steps 0–1  inputs: r[1]  outputs: -", "step 2  inputs: r[1]  outputs: g"]);
    let late = guarantee("never: G !g; due: F[0:50] g");
    play(&late, "- for 1000\n", &[]).exits(1).prints("step 50 ").prints("You have lost");
}

#[test]
fn a_run_is_printed_as_a_scenario() {
    let run = play(PURGE, "-\nair until pilot\nfor 1s\n-\nscenario purge\n", &[]).exits(0);
    let expected = "SCENARIO purge {
  for 10ms;
  set air;
  for 30s expect fan;
  for 1.01s expect pilot;
  set !air;
  expect !fan && !pilot;
}
";
    assert!(run.stdout.ends_with(expected), "{}", run.stdout);
    Folder::with("a.ctls", format!("{PURGE}{expected}")).ctlstar(&["check", "a.ctls"]).exits(0);
}

const HOIST: &str = "INFO { SEMANTICS: Mealy }
INPUTS { height: 2..9; lift; at_top; }  OUTPUTS { up; }
INITIALLY { height == 4; }
REQUIRE { moves: next(height) == ite(up, height + 1, height); switch: at_top <-> height == 9; }
ASSERT { hoists: up <-> lift && height < 9; }
";

#[test]
fn inputs_that_are_left_out_follow_the_assumptions() {
    let run = play(HOIST, "-\nlift until at_top\n-\nscenario hoists\n", &[]).exits(0);
    let lines = steps(&run);
    assert_eq!(lines[0], "step 0  inputs: height=4  outputs: -");
    assert_eq!(
        lines[6..8],
        ["step 6  inputs: height=9 lift at_top  outputs: -", "step 7  inputs: height=9 at_top  outputs: -"]
    );
    assert!(!run.stdout.contains("assumptions") && !run.stdout.contains("set height"), "{}", run.stdout);
    let scenario = &run.stdout[run.stdout.find("SCENARIO").unwrap()..];
    Folder::with("a.ctls", format!("{HOIST}{scenario}")).ctlstar(&["test", "a.ctls"]).exits(0);
}

#[test]
fn a_value_that_breaks_an_assumption_is_taken_and_gets_those_that_would_not() {
    let lines = steps(&play(HOIST, "lift\nheight=7\n-\nheight=2\n", &[]).exits(0));
    assert_eq!(lines[1], "step 1  inputs: height=7  outputs: -");
    assert!(lines[2].starts_with("The run has left the assumptions: `moves` can no longer hold; `height"), "{lines:?}");
    assert!(lines[2].contains('5') && lines[2].ends_with("would have kept it."), "{lines:?}");
    assert_eq!(lines[3], "step 2  inputs: height=7  outputs: -");
    assert!(lines[5].starts_with("Step 3 breaks `moves`; `height") && lines[5].contains('7'), "{lines:?}");
}

#[test]
fn says_why_an_output_had_its_value_in_the_last_step() {
    let run = play(PURGE, "air until pilot\nwhy pilot\nundo\n-\nwhy\n", &[]).exits(0);
    let said: Vec<_> = run.stdout.lines().filter(|line| line.contains(" is ")).collect();
    assert!(said.len() == 3 && said[0].starts_with("pilot is on") && said[0].contains("`purged`"), "{said:?}");
    assert!(said[1].starts_with("fan is off") && said[1].contains("`blows`") && said[2].starts_with("pilot is off"));
    play(PURGE, "why fan\n", &[]).exits(2).remarks("no step to explain");
    play(PURGE, "-\nwhy air\n", &[]).exits(2).remarks("`air` is no output");
}
