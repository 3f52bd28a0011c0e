//! `ctlstar test`

use serde_json::json;

use crate::support::{Folder, project_root};

/// A heater that must blow for 30 s first. The room warms by a degree in each step of heating.
const HEATER: &str = "IMPORT patterns;
INFO { SEMANTICS: Mealy TICK: 10ms }
PARAMETERS { rooms = 2; }
INPUTS { wanted[rooms]; smoke; warmth: 0..9; }
OUTPUTS { fan; heat; }
INITIALLY { warmth == 3; }
REQUIRE { warms: next(warmth) == min(warmth + ite(heat, 1, 0), 9); }
ASSERT {
  blows: fan <-> count(wanted) > 0;
  heats: heat <-> held_for(fan, 30s) && !smoke;
}
";

/// The heater, and `trial.ctls`, which only imports it and has these scenarios from its second line on.
fn trial(scenarios: &str) -> Folder {
    let folder = Folder::with("heater.ctls", HEATER);
    folder.write("trial.ctls", format!("IMPORT \"heater.ctls\";\n{scenarios}"));
    folder
}

fn result(statements: &str) -> serde_json::Value {
    let folder = trial(&format!("SCENARIO s {{\n{statements}\n}}"));
    folder.ctlstar(&["test", "trial.ctls", "--format", "json"]).json()["scenarios"][0].clone()
}

#[test]
fn each_statement_takes_exactly_its_steps() {
    let outcome = |statements: &str| {
        let result = result(statements);
        (result["passed"] == true, result["steps"].as_u64().unwrap())
    };
    assert_eq!(outcome("set wanted[1];"), (true, 0));
    assert_eq!(outcome("set wanted[1]; expect fan && !Y fan; for 0 expect false; for 2;"), (true, 3));
    assert_eq!(outcome("set wanted; for 30s expect !heat; expect heat;"), (true, 3001));
    assert_eq!(outcome("set wanted; for 30s + 1 expect !heat; for 5;"), (false, 3001));
    assert_eq!(outcome("set wanted; within 30s + 1 expect heat;"), (true, 3001));
    assert_eq!(outcome("set wanted; within 30s expect heat;"), (false, 3000));
    assert_eq!(outcome("set wanted; within 1h expect fan;"), (true, 1));
    assert_eq!(outcome("within 100h expect fan;"), (false, 36_000_000));
    assert_eq!(outcome("for 100h expect !fan; set wanted; expect fan && H[1:1h] !fan;"), (true, 36_000_001));
    assert_eq!(outcome("within 1h expect H[0:10min] !fan;"), (true, 60_001));
}

#[test]
fn inputs_that_are_not_set_follow_the_assumptions() {
    let statements =
        "expect warmth == 3; set wanted[0]; within 1min expect heat; for 6 expect warmth == prev(warmth) + 1;
        for 1s expect warmth == 9 && !smoke && !wanted[1];";
    assert_eq!(result(statements)["passed"], true);
    assert_eq!(result(statements)["broken_assumptions"], json!([]));
}

#[test]
fn a_failure_shows_the_statement_the_time_the_values_and_the_reason() {
    let folder = trial("SCENARIO smoky {\n  set wanted[0];\n  for 40s;\n  set smoke;\n  for 1s expect fan && heat;\n}");
    let run = folder.ctlstar(&["test", "trial.ctls"]).exits(1).prints("FAILED smoky (40.01s)\n");
    let run = run.prints("trial.ctls:6: for 1s expect fan && heat;\n    `heat` is false in step 4000 (40s)\n");
    run.prints("`heats`").prints("smoke = 1").prints("trial.ctls: 0 scenarios passed, 1 failed");
    let failure = &result("set wanted;\nwithin 29s expect heat;")["failure"];
    assert_eq!((&failure["line"], &failure["step"], &failure["time"]), (&json!(4), &json!(2899), &json!("28.99s")));
    assert_eq!(failure["values"]["heat"], false);
    let through_the_plant = result("within 1s expect warmth == 4;");
    assert!(
        through_the_plant["failure"]["reasons"][0].as_str().unwrap().starts_with("heat is off"),
        "{through_the_plant}"
    );
    assert!(failure["message"].as_str().unwrap().ends_with("the wait would have to be 1.01s longer"), "{failure}");
}

#[test]
fn a_scenario_that_breaks_an_assumption_says_so_once_and_goes_on() {
    let folder =
        trial("SCENARIO stuck {\n  set wanted, warmth = 3;\n  for 1min expect warmth == 3;\n  expect heat;\n}");
    let run = folder.ctlstar(&["test", "trial.ctls"]).exits(0).prints("PASSED stuck");
    let run =
        run.prints("trial.ctls:4: step 3001 (30.01s) breaks the assumption `warms`; `warmth = 4` would have kept it");
    assert_eq!(run.stdout.matches("breaks").count(), 1);
}

#[test]
fn scenarios_are_chosen_by_name_and_none_is_an_error() {
    let folder = trial("SCENARIO good { expect !fan; } SCENARIO bad { expect fan; }");
    folder.ctlstar(&["test", "trial.ctls"]).exits(1).prints("PASSED good").prints("FAILED bad");
    folder.ctlstar(&["test", "trial.ctls", "heater.ctls", "--only", "good"]).exits(0);
    folder.ctlstar(&["test", "trial.ctls", "heater.ctls"]).exits(1).remarks("heater.ctls has no scenario");
    folder.ctlstar(&["test", "trial.ctls", "--only", "goood"]).exits(2).remarks("did you mean `good`?");
    folder.ctlstar(&["test", "heater.ctls"]).exits(2).remarks("there is no scenario");
    folder.ctlstar(&["test", "missing.ctls", "trial.ctls", "--only", "good"]).exits(2).prints("PASSED good");
    // An import's scenarios are for its own controller.
    folder.write("outer.ctls", "IMPORT \"trial.ctls\"; SCENARIO bad { expect !fan; }");
    folder.ctlstar(&["test", "outer.ctls"]).exits(0).prints("1 scenario passed");
}

#[test]
fn a_scenario_that_other_parameters_do_not_fit_stops_only_the_test() {
    let folder = trial("SCENARIO s { set wanted[1]; expect fan; }");
    folder.ctlstar(&["check", "trial.ctls", "-p", "rooms=1"]).exits(0);
    folder.ctlstar(&["test", "trial.ctls", "-p", "rooms=1"]).exits(2).remarks("index 1 is out of range");
    trial("SCENARIO s { set fan; }").ctlstar(&["test", "trial.ctls"]).exits(2).remarks("`fan` is an output");
}

#[test]
fn without_a_controller_nothing_passes() {
    let folder = trial("GUARANTEE { F (fan && !fan || heat); } SCENARIO s { for 1; }");
    folder.ctlstar(&["test", "trial.ctls"]).exits(1).prints("UNREALIZABLE").remarks("no controller to run");
    folder.write("endless.ctls", include_str!("../editors/fixtures/endless.ctls").to_owned() + "SCENARIO s { for 1; }");
    let report = folder.ctlstar(&["test", "endless.ctls", "--timeout", "0.2", "--format", "json"]).exits(3).json();
    assert_eq!((&report["verdict"], &report["limit"]), (&json!("UNKNOWN"), &json!("timeout")));
}

#[test]
fn the_saved_runs_are_logs_that_satisfy_the_specification() {
    let folder = trial("SCENARIO warm { set wanted; for 31s; } SCENARIO cold { for 1s; expect heat; }");
    folder.ctlstar(&["test", "trial.ctls", "--vcd", "runs"]).exits(1);
    folder.ctlstar(&["test", "trial.ctls", "--vcd", "run.vcd"]).exits(1);
    folder.ctlstar(&["test", "trial.ctls", "--vcd", "one.vcd", "--only", "warm"]).exits(0);
    assert_eq!(folder.read("one.vcd"), folder.read("runs/warm.vcd"));
    assert_eq!(folder.read("run-cold.vcd"), folder.read("runs/cold.vcd"));
    assert!(folder.read("one.vcd").trim_end().ends_with("#31000") && folder.read("run-cold.vcd").contains("#1010"));
    folder.ctlstar(&["verify", "heater.ctls", "one.vcd"]).exits(0);
    folder.ctlstar(&["test", "trial.ctls", "--vcd", "heater.ctls"]).exits(2);
    assert_eq!(folder.read("heater.ctls"), HEATER);
}

#[test]
fn moore_machines_converted_files_and_finite_traces_are_run_as_they_are() {
    let passes = |text: &str| Folder::with("a.ctls", text).ctlstar(&["test", "a.ctls"]);
    let echo = "INPUTS { r; } OUTPUTS { g; } REGISTERS { seen = false then seen || r; }";
    passes(&format!("{echo} ASSERT {{ g <-> seen; }} SCENARIO s {{ set r; expect !g && !seen; expect g && seen; }}"))
        .exits(0);
    let converted = "INFO { SEMANTICS: Mealy TARGET: Moore } ASSERT { g <-> r && seen; }";
    passes(&format!("{echo} {converted} SCENARIO s {{ set r; for 1; expect !g && seen; expect g; }}")).exits(0);
    let finite = "INFO { SEMANTICS: Mealy, Finite } INPUTS { r; } OUTPUTS { g; } GUARANTEE { X[!] (g && X false); }";
    passes(&format!("{finite} SCENARIO s {{ within 2 expect g; }}")).exits(0);
    passes(&format!("{finite} SCENARIO s {{ for 3; }}")).exits(1).prints("has ended the trace after 2 steps");
}

/// An unrealisable file has no controller to run, and TLSF has no scenarios.
#[test]
fn each_example_has_a_scenario_that_passes_within_the_assumptions() {
    let (folder, examples) = (Folder::new(), project_root().join("examples"));
    let paths = std::fs::read_dir(&examples).unwrap().map(|entry| entry.unwrap().path());
    let is_meant = |path: &std::path::PathBuf| {
        path.extension().is_some_and(|extension| extension == "ctls") && !path.ends_with("unrealizable.ctls")
    };
    for path in paths.filter(is_meant).chain([examples.join("lift/lift.ctls")]) {
        let run = folder.ctlstar(&["test", path.to_str().unwrap()]).exits(0).prints("PASSED");
        assert!(!run.stdout.contains("breaks"), "{}", run.stdout);
    }
}
