//! The ways out that `ctlstar explain` offers, their order, and what it holds back.

use serde_json::{Value, json};

use crate::specifications::{LIFT, guarantee};
use crate::support::{Folder, Run};

fn explain(specification: &str, flags: &[&str]) -> Run {
    Folder::with("a.ctls", specification)
        .ctlstar(&[&["explain", "a.ctls", "--timeout", "100"], flags].concat())
        .exits(1)
}

fn ways_out(specification: &str) -> Vec<Value> {
    explain(specification, &["--format", "json"]).json()["ways_out"].as_array().unwrap().clone()
}

fn titles(ways_out: &[Value]) -> Vec<&str> {
    ways_out.iter().map(|way_out| way_out["title"].as_str().unwrap()).collect()
}

#[test]
fn an_assumption_that_silences_an_input_is_labelled_and_comes_last() {
    let file = "INPUTS { r; } OUTPUTS { g; } ASSUME { !r; } GUARANTEE { never: G !g; response: G (r -> F g); }";
    let found = ways_out(file);
    assert_eq!(titles(&found), ["Drop `response`", "Drop `never`", "Assume `G (!r -> X !r)`"]);
    assert_eq!(found[2]["caveat"], "`r` can then never happen, and it makes `response` vacuous");
    assert_eq!(found[2]["vacuous"][0]["name"], "response");
    explain(file, &[]).prints("but `r` can then never happen");
}

/// A call stays on until it is served, and the cabin's physics keeps it from ever leaving the middle floor.
const STUCK_LIFT: &str = "\
INFO { SEMANTICS: Mealy }
INPUTS  { call[2]; }
OUTPUTS { upstairs; serve; }
DEFINITIONS { served(f) = serve && (upstairs <-> f == 1); }
ASSUME {
  &&[0 <= f < 2] !call[f];
  &&[0 <= f < 2] G (call[f] && !served(f) -> X call[f]);
  &&[0 <= f < 2] G (call[f] && served(f) -> X !call[f]);
}
GUARANTEE {
  start:   !upstairs;
  physics: G (!upstairs -> X !upstairs);
  service: &&[0 <= f < 2] G (call[f] -> F served(f));
}
";

#[test]
fn no_way_out_lets_the_machine_win_by_leaving_a_call_unserved() {
    let cheating = format!("{STUCK_LIFT}ASSUME {{ GF !call[1]; }}");
    Folder::with("a.ctls", cheating).ctlstar(&["explain", "a.ctls"]).exits(0).prints("Only a controller that breaks");

    let found = ways_out(STUCK_LIFT);
    let assumptions: Vec<_> = found.iter().filter(|way_out| way_out["kind"] == "assume").collect();
    assert!(found[0]["kind"] == "drop" && !assumptions.is_empty(), "{found:?}");
    for assumption in assumptions {
        assert!(assumption["caveat"].as_str().unwrap().starts_with("`call[1]` can then never happen"), "{assumption}");
        let repaired = format!("{STUCK_LIFT}ASSUME {{ {}; }}", assumption["text"].as_str().unwrap());
        let report = Folder::with("a.ctls", repaired).ctlstar(&["explain", "a.ctls"]).exits(0);
        assert!(!report.stdout.contains("broken-assumptions"), "{}", report.stdout);
    }
}

#[test]
fn a_way_out_is_judged_on_the_whole_file() {
    let file = "INPUTS { r; } OUTPUTS { g; free; } ASSUME { G (r && !free -> X r); }
        GUARANTEE { G (r -> F g); G (r -> X !g); } PRESET { G free; }";
    assert!(titles(&ways_out(file)).contains(&"Assume `GF !r`"));
    // The conflict is the same, but now a machine that keeps the whole file holds `r` on itself.
    assert!(!titles(&ways_out(&file.replace("G free", "G !free"))).contains(&"Assume `GF !r`"));
}

#[test]
fn fairness_comes_before_a_dropped_guarantee() {
    let found = ways_out(&LIFT.replace("GF !beam;", ""));
    assert_eq!(
        found[0],
        json!({"kind": "assume", "text": "GF !beam", "section": "ASSUME", "title": "Assume `GF !beam`"})
    );
    assert!(found.iter().any(|way_out| way_out["kind"] == "drop"), "{found:?}");
}

#[test]
fn a_parameter_gets_its_least_value() {
    let file = "PARAMETERS { wait = 1; clients = 1; } INPUTS { r; } OUTPUTS { g; }
        ASSERT { prompt: r -> F[0:wait] g; rest: g -> !X g && !XX g && !XXX g && !XXXX g && !XXXXX g; }";
    let found = ways_out(file);
    let expected = json!({"kind": "parameter", "name": "wait", "value": 5, "nearest": true, "title": "Set `wait = 5`"});
    assert_eq!(found[0], expected);
    explain(file, &["-p", "wait=3"]).prints("with  `wait = 5`, and with no less");
    let folder = Folder::with("a.ctls", file);
    folder.ctlstar(&["check", "a.ctls", "-p", "wait=4"]).exits(1);
    folder.ctlstar(&["check", "a.ctls", "-p", "wait=5"]).exits(0);
}

#[test]
fn a_bound_is_raised_or_lowered_where_it_is_written() {
    let run = explain(&guarantee("prompt: G (r -> F[0:2] g); rest: G (g -> G[1:4] !g)"), &[]);
    run.prints("`F[0:4]` in `prompt`, and with no less").prints("`G[1:2]` in `rest`, and with no more");
}

#[test]
fn fewer_clients_are_no_way_out() {
    let file = "PARAMETERS { n = 3; } INPUTS { r[n]; } OUTPUTS { g[n]; }
        ASSERT { count(g) <= 1; &&[0 <= i < n] (r[i] -> F[0:1] g[i]); }";
    Folder::with("a.ctls", file).ctlstar(&["check", "a.ctls", "-p", "n=2"]).exits(0);
    let found = ways_out(file);
    assert!(found.iter().all(|way_out| way_out["kind"] != "parameter") && found[0]["kind"] == "bound", "{found:?}");
}

#[test]
fn physics_that_the_machine_can_break_leave_no_way_out() {
    let file = |top: &str| {
        format!(
            "INFO {{ SEMANTICS: Mealy }} INPUTS {{ r; level: 0..2; }} OUTPUTS {{ g; pump; }}
             INITIALLY {{ level == 0; }} REQUIRE {{ next(level) == ite(pump, {top}, level); }}
             PRESET {{ G (pump <-> Y r); }} GUARANTEE {{ G (level == 0 -> F g); G (level == 0 -> !g); }}"
        )
    };
    assert!(titles(&ways_out(&file("min(level + 1, 2)"))).iter().any(|title| title.starts_with("Drop")));
    assert_eq!(titles(&ways_out(&file("level + 3"))), [""; 0]);
}

#[test]
fn a_duration_stays_one() {
    let file = |parameters: &str, deadline: &str| {
        format!(
            "INFO {{ SEMANTICS: Mealy  TICK: 500ms }} {parameters} INPUTS {{ r; }} OUTPUTS {{ g; }}
             ASSERT {{ settled: g -> O[3:9] r; prompt: r -> F[0:{deadline}] g; }}"
        )
    };
    explain(&file("", "500ms"), &[]).prints("with  `F[0:1.5s]` in `prompt`, and with no less");
    let found = ways_out(&file("PARAMETERS { wait = 1s; }", "wait"));
    assert_eq!((titles(&found)[0], &found[0]["value"]), ("Set `wait = 1.5s`", &json!(3)));
}

/// Two timers run one after the other, and race a third. Only the goal leads a solver to start them in time.
#[test]
fn the_shortest_deadline_is_found_where_long_timers_race() {
    let file = "INFO { SEMANTICS: Mealy } PARAMETERS { limit_s = 11; } INPUTS { go; } OUTPUTS { purge; light; burn; }
        DEFINITIONS { limit = 100 * limit_s; }
        REGISTERS {
          purged: 0..1000 = 0 then ite(purge, min(purged + 1, 1000), 0);
          lit: 0..200 = 0 then ite(light, min(lit + 1, 200), 0);
          waited: 0..limit = 0 then ite(go, min(waited + 1, limit), 0);
        }
        ASSERT { purge -> go; light -> purged == 1000; burn -> lit == 200; go && waited == limit -> burn; }
        GUARANTEE { GF (burn || !go); }";
    explain(file, &[]).prints("`limit_s = 12`, and with no less");
}
