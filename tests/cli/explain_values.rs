//! `explain`, `play` and `verify` on specifications with values.

use serde_json::{Value, json};

use crate::specifications::LIFT;
use crate::support::{Folder, Run};

fn run(specification: &str, arguments: &[&str], input: &str) -> Run {
    Folder::with("a.ctls", specification)
        .ctlstar_with_input(&[&[arguments[0], "a.ctls"], &arguments[1..]].concat(), input)
}

fn without_bits(run: Run) -> Run {
    assert!(
        !["floor_", "motor_", "button_", "wanted_", "past0"].iter().any(|bit| run.stdout.contains(bit)),
        "{}",
        run.stdout
    );
    run
}

fn blocked_lift() -> String {
    LIFT.replace("GF !beam;", "").replace("INPUTS {", "INPUTS { alarm;")
}

#[test]
fn a_conflict_is_told_in_values_with_its_cause() {
    let told = without_bits(run(&blocked_lift(), &["explain"], "").exits(1));
    let told = told.prints("no_trap: ").prints("Y (open && beam) -> open").prints("F served(").prints("floor=0");
    let told = told.prints("keeps its assumptions").prints("physics: ").prints("motor=HALT").prints("wanted[");
    told.prints("holds `beam` on for ever, so `no_trap` keeps `open` on").prints("is never met.");

    let report = run(&blocked_lift(), &["explain", "--format", "json"], "").exits(1).json();
    let (play, relevant) = (&report["play"], report["play"]["relevant"].as_array().unwrap());
    assert!(relevant.contains(&json!("beam")) && !relevant.contains(&json!("alarm")), "{play}");
    let steps = play["steps"].as_array().unwrap();
    assert_eq!((&steps[0]["values"]["floor"], &steps[0]["inputs"]["floor_1"]), (&json!(0), &json!(false)));
    for pair in steps.windows(2) {
        let [floor, next] = [&pair[0], &pair[1]].map(|step| step["values"]["floor"].as_i64().unwrap());
        let moved = match pair[0]["values"]["motor"].as_str().unwrap() {
            "RISE" => (floor + 1).min(2),
            "SINK" => (floor - 1).max(0),
            _ => floor,
        };
        assert_eq!(next, moved, "{play}");
    }
}

#[test]
fn a_bounded_operator_is_quoted_as_written_and_its_run_ends_where_it_fails() {
    let file = "INPUTS { r[2]; } OUTPUTS { g; } ASSERT { &&[0 <= i < 2] (r[i] -> G[1:8] g); r[1] -> X[8] !g; }";
    let told = run(file, &["explain"], "").exits(1).prints("r[1] -> X[8] !g").prints("] -> G[1:8] g");
    assert!(
        !told.stdout.contains("XX") && !told.stdout.contains("[i=") && !told.stdout.contains("for ever"),
        "{}",
        told.stdout
    );
}

#[test]
fn a_witness_keeps_the_assumptions_and_has_something_to_undo() {
    without_bits(run(LIFT, &["explain"], "").exits(0)).prints("A witness for `EFG (").prints("the witness starts here");
    let report = run(LIFT, &["explain", "--format", "json"], "").exits(0).json();
    assert_eq!(report["warnings"], json!([]));
    let witness = &report["witnesses"][0];
    let values: Vec<_> = witness["steps"].as_array().unwrap().iter().map(|step| &step["values"]).collect();
    let is_parked = |values: &&Value| values["floor"] == 0 && values["open"] == false;
    let cycle = &values[witness["loopStart"].as_u64().unwrap() as usize..];
    assert!(!is_parked(&values[witness["from"].as_u64().unwrap() as usize]), "{witness}");
    assert!(cycle.iter().all(is_parked) && cycle.iter().any(|values| values["beam"] == false), "{witness}");
}

const CART: &str = "INPUTS { away: 0..3; } OUTPUTS { horn; } INITIALLY { away == 0; }
    REQUIRE { next(away) == min(away + 1, 3); } GUARANTEE { home: AG EF (away == 0); }";

#[test]
fn paths_assumed_decides_which_runs_count() {
    run(&format!("INFO {{ PATHS: All }} {CART}"), &["explain"], "").exits(0).prints("This run breaks the assumptions");
    let told = run(&format!("INFO {{ PATHS: Assumed }} {CART}"), &["explain"], "").exits(1);
    told.prints("`home` asks for a path").prints("keeps the assumptions").prints("away=1");
}

#[test]
fn warns_of_a_requirement_that_the_system_can_make_impossible() {
    let file = LIFT.replace("min(floor + 1, 2)", "floor + 1");
    let report = run(&file, &["explain", "--format", "json"], "").exits(0).json();
    let warning =
        report["warnings"].as_array().unwrap().iter().find(|warning| warning["code"] == "breakable-require").unwrap();
    assert_eq!(
        (&warning["items"][0]["name"], &warning["step"]),
        (&json!("physics"), &json!({"floor": 2, "motor": "RISE"}))
    );
    assert!(warning["message"].as_str().unwrap().ends_with("once step 2 has `floor=2 motor=RISE`."), "{warning}");
}

#[test]
fn an_imported_item_names_its_file() {
    let folder = Folder::with("a.ctls", "IMPORT \"rules.ctls\";\nGUARANTEE { never: G !g; }\n");
    folder.write("rules.ctls", "INPUTS { r; }\nOUTPUTS { g; }\nGUARANTEE { response: G (r -> F g); }\n");
    let report = folder.ctlstar(&["explain", "a.ctls", "--format", "json"]).exits(1).json();
    let place = |item: &Value| (item["line"].clone(), item.get("file").cloned());
    let places: Vec<_> = report["core"].as_array().unwrap().iter().map(place).collect();
    assert_eq!(places, [(json!(2), None), (json!(3), Some(json!("rules.ctls")))]);
    folder.ctlstar(&["explain", "a.ctls"]).prints("rules.ctls:3");
}

const METER: &str =
    "INFO { SEMANTICS: Mealy } INPUTS { level: -2..5; mode: {OFF, ON, TEST}; tick[2]; } OUTPUTS { shown: -2..5; }
    REGISTERS { ticks: 0..3 = 0 then (ticks + count(tick)) % 4; }
    INITIALLY { level == 3; } ASSERT { shown == ite(mode == OFF, ticks, level); }";

#[test]
fn a_play_takes_values_and_keeps_those_that_are_left_out() {
    let played = run(METER, &["play"], "tick[1]\nlevel=-2 mode=ON\ntick[0], tick[1]\nundo\nmode = OFF\n").exits(0);
    let steps: Vec<_> = played.stdout.lines().filter_map(|line| Some(line.split_once("inputs: ")?.1)).collect();
    let expected = [
        "level=3 mode=OFF tick[1]  outputs: shown=0  registers: ticks=0",
        "level=-2 mode=ON  outputs: shown=-2  registers: ticks=1",
        "level=-2 mode=ON tick[0] tick[1]  outputs: shown=-2  registers: ticks=1",
        "level=-2 mode=OFF  outputs: shown=1  registers: ticks=1",
    ];
    assert_eq!(steps, expected);
}

#[test]
fn a_play_refuses_what_is_outside_a_type() {
    for (line, remark) in [
        ("level=6", "`level` cannot be `6`: its values are -2 to 5"),
        ("mode=IDLE", "its values are OFF, ON and TEST"),
        ("mode", "`mode` needs a value"),
        ("mode_0 mode_1", "no value of `mode`"),
        ("tick[0]=2", "it is 0 or 1"),
        ("ticks=1", "not among the signals"),
    ] {
        run(METER, &["play"], line).exits(2).remarks(remark);
    }
}

#[test]
fn an_enum_of_tlsf_goes_by_its_names() {
    let folder = Folder::with(
        "a.tlsf",
        "INFO { TITLE: \"t\" DESCRIPTION: \"d\" SEMANTICS: Mealy TARGET: Mealy }
         GLOBAL { DEFINITIONS { enum burst = SINGLE: 00 FOUR: 10 ENDLESS: 01; } }
         MAIN { INPUTS { burst kind; } OUTPUTS { g; } ASSERT { g <-> kind == FOUR; } }",
    );
    let play = |moves| folder.ctlstar_with_input(&["play", "a.tlsf"], moves);
    play("kind=FOUR\nkind_1\n")
        .exits(0)
        .prints("inputs: kind=FOUR  outputs: g")
        .prints("inputs: kind=ENDLESS  outputs: -");
    play("kind_0 kind_1\n").exits(2).remarks("no value of `kind`");
}

#[test]
fn a_play_is_saved_as_a_waveform() {
    let folder = Folder::with("a.ctls", METER);
    folder.ctlstar_with_input(&["play", "a.ctls", "--vcd", "run.vcd"], "tick[1]\nlevel=-2 mode=ON\n").exits(0);
    let dump = folder.read("run.vcd");
    let code = |name: &str| {
        dump.lines().find(|line| line.contains(&format!(" {name} $end"))).unwrap().split(' ').nth(3).unwrap()
    };
    let second = dump.split_once("#1\n").unwrap().1;
    let changes = [
        format!("b{:032b} {}", -2, code("level")),
        format!("sON {}", code("mode")),
        format!("0{}", code("tick[1]")),
        format!("b{:032b} {}", -2, code("shown")),
        format!("b01 {}", code("ticks")),
        "#2".into(),
    ];
    assert_eq!(second.lines().collect::<Vec<_>>(), changes);
    folder.ctlstar(&["play", "a.ctls", "--vcd", "a.ctls"]).exits(2);
    assert_eq!(folder.read("a.ctls"), METER);
}

#[test]
fn the_environment_plays_in_values_and_keeps_its_assumptions() {
    let played = without_bits(run(&blocked_lift(), &["play"], "motor=RISE\n-\nmotor=HALT\n-\n-\n-\n-\n-\n").exits(1));
    let played = played
        .prints("(motor=HALT|RISE|SINK open)")
        .prints("step 1  inputs: floor=1")
        .prints("step 3  inputs: floor=2");
    played.prints("If this loop goes on for ever, `service[");
    run(&blocked_lift(), &["play"], "motor=RISE open\n").exits(1).prints("You have lost: `still`");
}

#[test]
fn a_violation_shows_values_and_a_spare_code_is_one() {
    let file = "INFO { SEMANTICS: Mealy } INPUTS { r; } OUTPUTS { light: {RED, AMBER, GREEN}; }
        REGISTERS { waited: 0..3 = 0 then min(waited + count(r), 3); } ASSERT { patience: waited == 2 -> light == GREEN; }";
    let folder = Folder::with("a.ctls", file);
    let verify = |outputs: &str| {
        folder.ctlstar_with_input(
            &["verify", "a.ctls", "-"],
            format!("aag 1 1 0 2 0\n2\n{outputs}\ni0 r\no0 light_0\no1 light_1\n"),
        )
    };
    verify("0\n1").exits(0);
    verify("0\n0").exits(1).prints("light=RED  waited=2   ← fails here");
    verify("2\n1").exits(1).prints("gives `light` a code that is no value").prints("light=?");
}

#[test]
fn the_environment_challenges_a_path_that_is_owed_in_every_step() {
    for semantics in ["Moore", "Mealy"] {
        let file = format!(
            "INFO {{ SEMANTICS: {semantics} PATHS: Assumed }} INPUTS {{ place: 0..40; }} OUTPUTS {{ push; }}
             INITIALLY {{ place == 0; }} REQUIRE {{ next(place) == min(place + count(push), 40); }}
             GUARANTEE {{ leaves: F (place == 2); home: AG EF (place == 0); }}"
        );
        let moves = "place=0\npush\nplace=1\npush\nplace=2\n-\n-\n-\n-\n-\n-\n-\n-\n-\n";
        let played = run(&file, &["play"], moves).exits(1).prints("Which inputs do you hope for");
        let played = played.prints("step 2  inputs: place=2  outputs: -").prints("challenges `home`");
        played.prints("If this loop goes on for ever, a claim is never made good.");
    }
}

#[test]
fn the_failing_run_can_spare_no_step() {
    let file = "INFO { SEMANTICS: Mealy } INPUTS { r; } OUTPUTS { g; } GUARANTEE { G (r -> F g); G (r -> !g); }";
    let play = &run(file, &["explain", "--format", "json"], "").exits(1).json()["play"];
    assert_eq!(
        (play["steps"].as_array().unwrap().len(), &play["steps"][0]["values"]),
        (1, &json!({"r": true, "g": false}))
    );
}

#[test]
fn the_cause_is_the_value_at_the_step_to_blame() {
    let late = "INPUTS { a: 0..3; } OUTPUTS { g; } GUARANTEE { late: G (a == 2 -> X g); off: G !g; }";
    run(late, &["explain"], "").exits(1).prints("sets `a=2` at step 0");
}

#[test]
fn a_range_that_is_too_small_is_shown_by_a_value_that_does_not_fit() {
    let sum = "INFO { SEMANTICS: Mealy } INPUTS { a: 0..3; b: 0..3; } OUTPUTS { s: 0..5; } ASSERT { sum: s == a + b; }";
    run(sum, &["explain"], "").exits(1).prints("takes `a` to `3` and takes `b` to `3`");
}

#[test]
fn claims_on_one_value_are_told_apart() {
    let three = "INPUTS { r; } OUTPUTS { x: 0..2; } GUARANTEE { EX x == 0; EX x == 1; EX x == 2; }";
    let played = run(three, &["play"], "-\n").exits(1);
    played.prints("claim `EX (x == 0)` here").prints("claim `EX (x == 2)` here");
}

#[test]
fn a_bad_move_leaves_the_waveform_so_far() {
    let folder = Folder::with("a.ctls", "INPUTS { r; } OUTPUTS { g; } GUARANTEE { G (r -> X g); }");
    folder.ctlstar_with_input(&["play", "a.ctls", "--vcd", "a.vcd"], "r\nbad\n").exits(2);
    assert!(folder.read("a.vcd").contains("$enddefinitions"));
}
