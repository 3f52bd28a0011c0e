//! `ctlstar verify` on CSV files.

use serde_json::{Value, json};

use crate::support::{Folder, Run};

pub const TANK: &str = "\
INFO { SEMANTICS: Mealy TICK: 100ms }
INPUTS { level: 0..100; button[2]; }
OUTPUTS { pump: {OFF, ON}; lamp; }
REQUIRE { slowly: abs(next(level) - level) <= 5; }
ASSERT { spills: level > 80 -> pump == OFF; }
GUARANTEE {
  answers: G (button[0] -> F[0:300ms] lamp);
  fills: G (button[1] -> F pump == ON);
  rests: AG EF !lamp;
}
";
const HEADER: &str = "level,button[0],button[1],pump,lamp\n";
/// It breaks `spills` in step 2.
const ROWS: &str = "75,0,0,ON,0\n79,1,0,ON,1\n83,0,0,ON,0\n83,0,0,OFF,0\n";

fn verify(specification: &str, log: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let folder = Folder::with("a.ctls", specification);
    folder.write("run.csv", log);
    folder.ctlstar(&[&["verify", "a.ctls", "run.csv"], flags].concat())
}

fn report(specification: &str, log: impl AsRef<[u8]>) -> Value {
    verify(specification, log, &["--format", "json"]).json()
}

/// The name, the step and the kind of each failure.
pub fn failures(report: &Value) -> Value {
    let failures = report["failures"].as_array().unwrap().iter();
    failures.map(|failure| json!([failure["name"], failure["step"], failure["kind"]])).collect()
}

#[test]
fn each_failure_has_its_first_step_and_the_earliest_comes_first() {
    let log = format!("{HEADER}70,1,0,ON,0\n74,0,1,ON,0\n90,0,0,ON,0\n90,0,1,OFF,0\n20,0,0,OFF,0\n");
    insta::assert_snapshot!(verify(TANK, &log, &[]).exits(1).stdout);
    let report = report(TANK, &log);
    let expected = json!([["slowly", 2, "assumption"], ["spills", 2, "guarantee"], ["answers", 3, "guarantee"]]);
    assert_eq!((&report["verdict"], failures(&report)), (&json!("VIOLATED"), expected));
    assert_eq!((&report["owed"][0]["name"], &report["owed"][0]["since"]), (&json!("fills"), &json!(3)));
    assert_eq!(report["unjudged"][1]["reason"], "branching");
}

#[test]
fn nothing_is_solved_and_a_property_that_cannot_be_kept_any_more_is_broken() {
    let specification = "INPUTS { a; c; } OUTPUTS { b; } GUARANTEE { both: G (a -> X b) && G (c -> X !b); }";
    verify(specification, "a,c,b\n1,0,0\n0,1,1\n", &[]).exits(0).prints("Nothing is broken in 2 steps.");
    let report = report(specification, "a,c,b\n1,0,0\n1,1,1\n");
    assert_eq!(
        (failures(&report), &report["failures"][0]["cause"]),
        (json!([["both", 1, "guarantee"]]), &json!("doomed"))
    );
}

#[test]
fn a_finite_trace_ends_with_its_log_unless_that_is_cut_off() {
    let specification =
        "INFO { SEMANTICS: Finite, Mealy } INPUTS { a; } OUTPUTS { b; } GUARANTEE { ends: G (a -> F b); }";
    assert_eq!(failures(&report(specification, "a,b\n1,0\n0,0\n")), json!([["ends", 1, "guarantee"]]));
    verify(specification, "a,b\n1,0\n0,1\n", &[]).exits(0);
    verify(specification, "a,b\n1,0\n0,", &[]).exits(0).prints("Still owed");
}

#[test]
fn a_log_is_read_as_spreadsheets_and_loggers_save_it() {
    let clean = format!("{HEADER}{ROWS}");
    let utf16 = |text: &str| Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    let forms: [Vec<u8>; 13] = [
        clean.trim_end().into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        format!("\u{feff}{}", clean.replace(',', ";")).into(),
        utf16(&clean.replace(',', "\t")),
        format!("sep=,\n\"Tank 3, level and pump\",,\n\n{}", clean.replace('\n', "\n,,,,\n\n")).into(),
        [b"F\xfcllstand\n", clean.replace('\n', ",\n").as_bytes()].concat(),
        format!("# {}", clean.replace(',', " , ")).into(),
        "LAMP;Pump;remark;Button_1;button_0;Level (cm)\nOFF;on;\"a;\nb\";FALSE;0,0;75,0\nOn;ON;;false;TRUE;7,9E+01\n0;ON;;0;0;+83\n0;OFF;;0;0;83\n".into(),
        format!("time,{HEADER}0,75,0,0,ON,0\n0.1,79,1,0,ON,1\n0.2,83,0,0,ON,0\n0.30000000000000004,83,0,0,OFF,0\n").into(),
        format!("Time [s];{}1798884000,512;75;0;0;ON;0\n1798884000,598;79;1;0;ON;1\n1798884000,721;83;0;0;ON;0\n1798884000,81;83;0;0;OFF;0\n", HEADER.replace(',', ";")).into(),
        format!("time_ms,{HEADER}0,75,0,0,ON,0\n100,79,1,0,ON,1\n200,83,0,0,ON,0\n300,83,0,0,OFF,0\n").into(),
        format!("{clean}\0\0\0\0").into(),
    ];
    for form in forms {
        let (report, shown) = (report(TANK, &form), String::from_utf8_lossy(&form));
        assert_eq!((failures(&report), &report["steps"]), (json!([["spills", 2, "guarantee"]]), &json!(4)), "{shown}");
        assert_eq!(report["cut_off_at"], Value::Null, "{shown}");
    }
}

#[test]
fn the_signals_of_an_instance_have_dots_or_underscores() {
    let specification =
        "MODULE m() { OUTPUTS { coil; } ASSERT { off: !coil; } } INSTANCES { inlet = m(); drain[0 <= i < 2] = m(); }";
    for header in ["inlet.coil,drain[0].coil,drain[1].coil", "inlet_coil,drain_coil_0,drain_1_coil"] {
        let report = report(specification, format!("{header}\n0,0,0\n0,0,1\n"));
        assert_eq!(failures(&report), json!([["drain[1].off", 1, "guarantee"]]));
    }
}

#[test]
fn a_row_holds_until_the_next_however_far_that_is() {
    let log = format!("time,{HEADER}5,50,1,0,ON,0\n1e9,50,0,0,ON,0\n1000000000.01,50,0,0,ON,1\n");
    let report = report(TANK, log);
    assert_eq!(
        (failures(&report), &report["steps"]),
        (json!([["answers", 3, "guarantee"]]), &json!(9_999_999_951_u64))
    );
    assert_eq!(report["notes"], json!(["rows that held for no tick were not checked: 1"]));
}

#[test]
fn a_value_outside_its_type_is_a_failure_and_causes_no_other() {
    let specification = format!("{TANK} INPUTS {{ mode: {{AUTO, HAND}}; }}");
    let log = "level,button_0,button_1,pump,lamp,mode\n99,0,0,OFF,0,AUTO\n101,0,0,OFF,0,AUTO\n99,0,0,HAND,0,AUTO\n99,0,0,ON,0,AUTO\n";
    let expected = json!([["level", 1, "assumption"], ["pump", 2, "guarantee"], ["spills", 3, "guarantee"]]);
    assert_eq!(failures(&report(&specification, log)), expected);
    verify(&specification, log, &[]).exits(1).prints("sets `pump` to HAND, which is outside {OFF, ON}");
}

#[test]
fn a_bad_log_gets_an_error_with_its_place() {
    let long = format!("{HEADER}\"{}", "1".repeat(9 << 20));
    for (log, error) in [
        (String::new(), "line 1: the log is empty"),
        (HEADER.into(), "line 1: the log has no whole row below its header"),
        (
            format!("A title\r\n\r\nlevel,pump,lamp\r\n{ROWS}"),
            "line 3: there is no column for `button[0]`, `button[1]`",
        ),
        (format!("button_1,{HEADER}"), "line 1: columns 1 and 4 are both `button[1]`"),
        (format!("{HEADER}\r\n75,0,2,ON,0\r\n{ROWS}"), "line 3, column 3: `2` is no value for `button[1]`"),
        (format!("{HEADER}{ROWS}7.5,0,0,ON,0\n"), "line 6, column 1: `7.5` is no value for `level`"),
        (
            format!("{HEADER}{ROWS}75,0,0,NO,0"),
            "line 6, column 4: `NO` is no value for `pump`, which needs one of OFF, ON",
        ),
        (format!("{HEADER}75,0,0,ON,maybe"), "line 2, column 5: `maybe` is no value"),
        (format!("{HEADER}{ROWS}End of log\n"), "line 6, column 1: `End of log` is no value"),
        (format!("{HEADER}75,,0,ON,0\n"), "line 2, column 2: the cell is empty"),
        (format!("{HEADER}\"1,234\",0,0,ON,0\n"), "line 2, column 1: `1,234` may have a decimal mark or a thousands"),
        (format!("{HEADER}75,0,0\n{ROWS}"), "line 2: the row has 3 cells, and the header has 5"),
        (format!("{HEADER}75,0,0,0,ON,0\n"), "line 2: the row has 6 cells"),
        (format!("time,{HEADER}1,75,0,0,ON,0\n0.9,75,0,0,ON,0\n"), "line 3, column 1: the time runs backwards"),
        (format!("time,{HEADER}10:00,75,0,0,ON,0\n"), "line 2, column 1: `10:00` is no value for `time`"),
        (format!("time,{HEADER}0,75,0,0,ON,0\n1e99,75,0,0,ON,0\n"), "line 3: the time is too far"),
        (format!("note,{HEADER}\"2 inch,75,0,0,ON,0\nok,75,0,0,ON,0\n"), "line 2, column 1: the quote that opens"),
        (format!("time (min),{HEADER}0,75,0,0,ON,0\n"), "line 1: `min` is no unit for `time`"),
        (long, "line 2: it is longer than the limit of 4 MiB"),
    ] {
        assert_eq!(verify(TANK, log, &[]).exits(2).remarks(&format!("run.csv: {error}")).stdout, "");
    }
}

#[test]
fn a_log_that_is_cut_off_anywhere_in_its_last_row_is_checked_up_to_there() {
    let (whole, last) = (format!("{HEADER}75,0,0,ON,0\n79,0,0,ON,0\n"), "83,0,0,ON,fals");
    for length in 1..=last.len() {
        let run = verify(TANK, format!("{whole}{}", &last[..length]), &[]);
        run.exits(0).prints("in 2 steps").remarks("the log is cut off in line 4, and was checked up to there");
    }
    let log = "lamp,pump,button_0,button_1,level\n0,ON,0,0,75\n0,ON,0,0,7";
    verify(TANK, log, &[]).exits(1).remarks("if it was cut off, what fails in line 3 may not");
}

#[test]
fn a_long_log_from_a_pipe_shows_its_progress_and_needs_little_memory() {
    let log =
        format!("{HEADER}{}", "75,0,0,ON,0,                                                      \n".repeat(1_100_000));
    let arguments = ["verify", "a.ctls", "-", "--log", "csv", "--verbose", "--memory", "60M"];
    let run = Folder::with("a.ctls", TANK).ctlstar_with_input(&arguments, log);
    run.exits(0).prints("in 1100000 steps").remarks("1048576 steps checked");
}

#[test]
fn a_failure_stands_at_a_limit_and_else_the_verdict_is_unknown() {
    let specification =
        "INFO { TICK: 1s } INPUTS { a; } REGISTERS { odd = false then !odd; } ASSERT { low: odd -> !a; }";
    let at_the_limit =
        |a: u8| verify(specification, format!("time,a\n0,{a}\n1e15,0\n"), &["--timeout", "3", "--format", "json"]);
    let report = at_the_limit(0).exits(3).json();
    assert_eq!((&report["verdict"], &report["limit"]), (&json!("UNKNOWN"), &json!("timeout")));
    assert_eq!(failures(&at_the_limit(1).exits(1).json()), json!([["low", 1, "guarantee"]]));
}

#[test]
fn the_steps_around_the_first_failure_are_saved_for_a_viewer() {
    let folder = Folder::with("a.ctls", TANK);
    folder.write("run.csv", format!("{HEADER}{}{ROWS}", "75,0,0,ON,0\n".repeat(100)));
    folder
        .ctlstar(&["verify", "a.ctls", "run.csv", "--vcd", "run.csv"])
        .exits(2)
        .remarks("this command reads that file");
    folder.ctlstar(&["verify", "a.ctls", "run.csv", "--vcd", "part.vcd"]).exits(1);
    assert!(folder.read("part.vcd").contains("#7800\n$dumpvars"), "{}", folder.read("part.vcd"));
    let report = folder.ctlstar(&["verify", "a.ctls", "part.vcd", "--format", "json"]).json();
    assert_eq!((failures(&report), &report["steps"]), (json!([["spills", 24, "guarantee"]]), &json!(26)));
}
