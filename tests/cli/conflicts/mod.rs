//! The play that `explain` shows for conflicts of real plants, and the repair in which one property gives way.

use serde_json::{Value, json};

use crate::support::{Folder, Run, project_root};

fn source(name: &str) -> String {
    std::fs::read_to_string(project_root().join(format!("tests/cli/conflicts/{name}.ctls"))).unwrap()
}

fn explain(text: &str, flags: &[&str]) -> Run {
    Folder::with("a.ctls", text).ctlstar(&[&["explain", "a.ctls"], flags].concat()).exits(1)
}

fn report(text: &str) -> Value {
    explain(text, &["--format", "json"]).json()
}

/// Each row of the play as `steps: inputs / outputs`.
fn rows(report: &Value) -> Vec<String> {
    let text = |row: &Value, key: &str| row[key].as_str().unwrap().to_owned();
    let row =
        |row: &Value| format!("{}-{}: {} / {}", row["first"], row["last"], text(row, "inputs"), text(row, "outputs"));
    report["play"]["rows"].as_array().unwrap().iter().map(row).collect()
}

fn demands(report: &Value) -> Vec<&str> {
    report["play"]["demands"].as_array().unwrap().iter().map(|demand| demand["text"].as_str().unwrap()).collect()
}

/// The new formula of each property that gives way.
fn repairs(report: &Value) -> Vec<&str> {
    let giving_way = report["ways_out"].as_array().unwrap().iter().filter(|way_out| way_out["kind"] == "give_way");
    giving_way.map(|way_out| way_out["text"].as_str().unwrap()).collect()
}

#[test]
fn two_triggers_come_together() {
    let found = report(&source("two_triggers"));
    assert_eq!(rows(&found), ["0-0: up down / ?"]);
    assert_eq!(demands(&found), ["`lift` demands `motor == RAISE`", "`drop` demands `motor == LOWER`"]);
    assert_eq!(repairs(&found), ["down && !up -> motor == LOWER", "up && !down -> motor == RAISE"]);
}

#[test]
fn a_pump_starts_and_then_runs_dry() {
    let found = report(&source("dry_run"));
    assert_eq!(
        (rows(&found), &found["play"]["lost_at"]),
        (vec!["0-0: high / run".into(), "1-1: dry / ?".into()], &json!(1))
    );
    assert_eq!(demands(&found), ["`protect` demands `!run`", "`min_run` demands `run`"]);
    assert_eq!(repairs(&found), ["Y run && t < 600 && !dry -> run"]);
    let ways_out = found["ways_out"].as_array().unwrap();
    assert_eq!(ways_out[0]["title"], "Let `min_run` give way to `protect`");
    let assumed = ways_out.iter().position(|way_out| way_out["text"] == "G (run -> X !dry)").unwrap();
    let says_so = |way_out: &Value| way_out["caveat"].as_str().unwrap().starts_with("it assumes the hazard away");
    assert!(ways_out[assumed..].iter().all(says_so), "{found}");
}

#[test]
fn one_of_several_pumps_starts_and_then_runs_dry() {
    // A coarser tick keeps the test quick.
    let linear = source("pumps_conflict").replace("hz = 10", "hz = 1").split("GUARANTEE").next().unwrap().to_owned();
    let found = report(&linear);
    let (steps, last) = (&found["play"]["steps"], found["play"]["lost_at"].as_u64().unwrap() as usize);
    let pump = found["play"]["demands"][1]["outputs"].as_str().unwrap();
    assert_eq!([&steps[last - 1]["values"][pump], &steps[last]["values"]["dry"]], [true, true], "{:?}", rows(&found));
    assert!(repairs(&found)[0].ends_with("!estop && !dry -> run[p])"), "{:?}", repairs(&found));
}

#[test]
fn a_search_that_is_cut_short_ends_alike_in_every_run() {
    // The steps run out while each value of the bound is being refuted.
    let [one, other] = [(); 2].map(|()| report(&source("dry_run")));
    assert!(one["ways_out"].as_array().unwrap().iter().any(|way_out| way_out["nearest"] == false), "{one}");
    assert_eq!(one, other);
}

#[test]
fn a_path_that_is_owed_is_followed_until_it_loses() {
    let found = report(&source("dry_run").replace("starts: high && !dry -> run;", "} GUARANTEE { usable: AG EF run;"));
    assert_eq!(rows(&found), ["0-0: - / run", "1-1: dry / ?"]);
    assert_eq!(found["play"]["rows"][0]["remarks"], json!(["`usable` asks for such a path"]));
    assert_eq!(rows(&report(&source("latched_trip"))), ["0-0: trip / -", "1-1: - / -"]);
}

#[test]
fn the_purge_still_runs_when_the_deadline_falls_due() {
    let told = explain(&source("burner_conflict"), &[]).prints("0–249").prints("fan damper").prints("purge_t=0…249");
    let told =
        told.prints("purge_t=250").prints("`safe` demands `!pilot[0] && !main[0]`").prints("`H[0:320]` in `quick`");
    assert!(!told.stdout.contains("`safe: "), "an interlock gives way: {}", told.stdout);
}

#[test]
fn a_deadline_runs_out() {
    let found = report(&source("deadline"));
    assert_eq!(rows(&found), ["0-0: request estop / -", "1-29: estop / -", "30-30: estop / ?"]);
    assert_eq!(repairs(&found), ["responds_within(request && !estop, go, 30)"]);
}

#[test]
fn a_moore_machine_is_cornered_a_step_later() {
    let found = report(&source("soak"));
    assert_eq!(rows(&found), ["0-0: start overheat / -", "1-1: - / ?"]);
    assert_eq!(repairs(&found), ["start -> G[1:20] (heater || Y overheat)"]);
}

#[test]
fn the_environment_keeps_to_its_physics() {
    let found = report(&source("frost"));
    let levels: Vec<_> =
        found["play"]["steps"].as_array().unwrap().iter().map(|step| &step["values"]["level"]).collect();
    assert_eq!(levels[..9], [10, 9, 8, 7, 6, 5, 4, 3, 2]);
    assert_eq!(repairs(&found), ["level < 3 && !frost -> fill"]);
}

#[test]
fn a_demand_on_a_number_is_its_bounds() {
    assert_eq!(demands(&report(&source("speed"))), ["`limit` demands `speed <= 50`", "`hurry` demands `speed >= 80`"]);
}

#[test]
fn a_machine_that_is_starved_keeps_trying() {
    let found = report(&source("valve"));
    let rows = rows(&found);
    assert!(rows[0] == "0-0: want / coil" && rows.iter().all(|row| row.ends_with("/ coil")), "{rows:?}");
    assert_eq!(found["play"]["lost_at"], Value::Null);
}

#[test]
fn a_finite_trace_is_cornered_too() {
    let found = report(&source("jam"));
    assert_eq!(demands(&found), ["`serve` demands `feed`", "`clear` demands `!feed`"], "{:?}", rows(&found));
}

#[test]
fn a_lost_play_ends_with_the_demands() {
    let played =
        Folder::with("a.ctls", source("two_triggers")).ctlstar_with_input(&["play", "a.ctls"], "motor=RAISE\n");
    played.exits(1).prints("`lift` demands `motor == RAISE` and `drop` demands `motor == LOWER`. No other outputs");
}
