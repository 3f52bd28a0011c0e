//! Errors and warnings: their places, how they are drawn, and the status of `lint`.

use serde_json::json;

use crate::specifications::{ARBITER, guarantee};
use crate::support::Folder;

#[test]
fn each_kind_of_bad_input_is_refused_with_its_place() {
    let cases = [
        (guarantee("G (r -> )"), "syntax", "bad.ctls:3:"),
        (guarantee("G grant"), "unknown-name", "bad.ctls:3:15"),
        ("INPUTS { r; }\nOUTPUTS { r; }".into(), "duplicate-name", "bad.ctls:2:11"),
        ("OUTPUTS { g[2]; }\nGUARANTEE { g[2]; }".into(), "out-of-range", "bad.ctls:2:"),
        (guarantee("X[1 / 0] g"), "division-by-zero", "bad.ctls:3:"),
        (format!("DEFINITIONS {{ f(x) = f(x); }} {}", guarantee("f(g)")), "endless-recursion", "bad.ctls:1:"),
    ];
    for (text, code, place) in cases {
        let folder = Folder::with("bad.ctls", text);
        for command in ["check", "synth", "translate", "stats", "draw", "lint"] {
            assert_eq!(folder.ctlstar(&[command, "bad.ctls"]).exits(2).remarks(code).remarks(place).stdout, "");
        }
    }
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    let folder = Folder::new();
    folder.ctlstar(&["check", "gone.ctls"]).exits(2).remarks("cannot read gone.ctls: ");
    folder.ctlstar(&["lint", "."]).exits(2).remarks("cannot read .: ");
}

#[test]
fn an_empty_file_gets_no_verdict() {
    assert_eq!(Folder::new().ctlstar_with_input(&["check", "-"], "\n").exits(2).remarks("<stdin> is empty").stdout, "");
}

#[test]
fn an_error_is_drawn_with_the_call_and_the_index_that_led_to_it() {
    let text = "DEFINITIONS {\n  next(bus, i) = bus[i + 1];\n}\nOUTPUTS { g[2]; }\nGUARANTEE {\n  \
                &&[0 <= i < 2] next(g, i);\n}\n";
    insta::assert_snapshot!(Folder::with("shift.ctls", text).ctlstar(&["check", "shift.ctls"]).exits(2).stderr);
}

#[test]
fn an_error_in_a_line_of_megabytes_is_a_short_message_with_the_true_column() {
    let filler = "G (r -> F g) && ".repeat(100_000);
    let folder = Folder::with("long.ctls", guarantee(&format!("{filler}oops && {filler}g")));
    let run = folder.ctlstar(&["check", "long.ctls"]).exits(2).remarks("long.ctls:3:1600013").remarks("&& oops &&");
    assert!(run.stderr.len() < 2000, "{} bytes", run.stderr.len());
}

#[test]
fn an_error_at_the_very_end_is_drawn() {
    for text in ["INPUTS { r", "INPUTS { r\n", "INPUTS { r\r\n\r\n", "GUARANTEE { é"] {
        Folder::with("cut.ctls", text).ctlstar(&["lint", "cut.ctls"]).exits(2).remarks("cut.ctls:1:");
    }
}

#[test]
fn a_file_cannot_send_commands_to_the_terminal() {
    let folder = Folder::with("odd.ctls", guarantee("/* \x1b]0;title\x07 \u{9b}2J */ oops \x1b"));
    let run = folder.ctlstar(&["lint", "odd.ctls"]).exits(2);
    assert!(!run.stderr.contains(['\x1b', '\x07', '\u{9b}']), "{run:?}");
}

#[test]
fn lint_tells_clean_files_from_warnings_and_errors() {
    let folder = Folder::with("clean.ctls", ARBITER);
    folder.write("unused.ctls", guarantee("GF g"));
    folder.write("wrong.ctls", guarantee("G (r -> h)"));
    assert_eq!(folder.ctlstar(&["lint", "clean.ctls"]).exits(0).stderr, "");
    folder.ctlstar(&["lint", "unused.ctls", "clean.ctls"]).exits(1).remarks("unused-signal");
    folder.ctlstar(&["lint", "wrong.ctls", "unused.ctls"]).exits(2).remarks("wrong.ctls:3").remarks("unused.ctls:1");
}

#[test]
fn lint_runs_the_lints_that_need_automata() {
    let folder = Folder::with("never.ctls", guarantee("G (r -> g) && r U (g && !g)"));
    folder.ctlstar(&["lint", "never.ctls"]).exits(1).remarks("never-true");
}

#[test]
fn lint_reports_in_json() {
    let folder = Folder::with("wrong.ctls", guarantee("/* é */ G (r -> g || oops)"));
    let run = folder.ctlstar(&["lint", "wrong.ctls", "--format", "json"]).exits(2);
    let found = &run.json()["diagnostics"][0];
    let fields = ["severity", "code", "line", "column", "end_line", "end_column"].map(|key| found[key].clone());
    assert_eq!(json!(fields), json!(["error", "unknown-name", 3, 34, 3, 38]));
    assert_eq!((&run.json()["file"], run.stderr.as_str()), (&json!("wrong.ctls"), ""));
}
