//! `translate --dual`, `synth --counter-strategy`, `verify --counter-strategy` and `check --certify`

use serde_json::json;

use crate::specifications::{ARBITER, FACTORS, LIFT, guarantee};
use crate::support::{Folder, Run};

/// Two witnesses meet in the second step, which only the reduction shows. The complete k is 8.
const LATE_MEETING: &str = "OUTPUTS { g; } GUARANTEE { E X X g; E X X !g; }";

/// The system must foretell a register, which the environment steers.
const FORETELLING: &str = "\
INPUTS { up; }
OUTPUTS { guess: 0..2; }
REGISTERS { level: 0..2 = 0 then ite(up, min(level + 1, 2), level); }
ASSERT { guess == next(level); }
";

fn mealy(text: &str) -> String {
    format!("INFO {{ SEMANTICS: Mealy }}\n{text}")
}

fn unrealisable() -> Vec<String> {
    let branching = guarantee("AG (r -> EG g) && AF EG !g && AGF g");
    vec![
        guarantee("G (r <-> g)"),
        mealy(&guarantee("G (X r <-> g)")),
        guarantee("false"),
        "INPUTS { r; } GUARANTEE { GF r; }".into(),
        mealy(&guarantee("AG g && EF !g")),
        mealy(&guarantee("(AX r || AX !r) && AG (g -> AF r)")),
        mealy(&branching),
        branching,
        FORETELLING.into(),
        format!("INFO {{ SEMANTICS: Finite, Mealy }}\n{}", guarantee("G (r -> X[!] g) && F g")),
        LIFT.replace("ASSUME { GF !beam; }", ""),
    ]
}

fn verify(specification: &str, machine: &str, flags: &[&str]) -> Run {
    let folder = Folder::with("a.ctls", specification);
    folder.ctlstar_with_input(&[&["verify", "a.ctls", "-", "--counter-strategy"], flags].concat(), machine)
}

/// A machine that reads `g` and sets `r`, whose body starts on line 7.
fn hoa(body: &str) -> String {
    format!("HOA: v1\nStart: 0\nAP: 2 \"r\" \"g\"\nAcceptance: 0 t\ncontrollable-AP: 0\n--BODY--\n{body}\n--END--\n")
}

#[test]
fn a_counter_strategy_passes_verify_and_solves_the_written_dual() {
    for text in unrealisable() {
        let folder = Folder::with("a.ctls", &text);
        assert_eq!(folder.ctlstar(&["check", "a.ctls", "--certify"]).exits(1).stdout, "UNREALIZABLE\n");
        folder.ctlstar(&["translate", "a.ctls", "--dual", "-o", "dual.tlsf"]).exits(0);
        for file in ["m.hoa", "m.aag"] {
            folder.ctlstar(&["synth", "a.ctls", "--counter-strategy", "-o", file]).exits(1);
            let verified = folder.ctlstar(&["verify", "a.ctls", file, "--counter-strategy"]).exits(0);
            assert_eq!(verified.stdout, "SATISFIED\n", "{text}");
        }
        folder.ctlstar(&["verify", "dual.tlsf", "m.aag"]).exits(0);
    }
}

#[test]
fn a_machine_for_the_written_dual_may_read_the_registers() {
    let folder = Folder::with("a.ctls", FORETELLING);
    folder.ctlstar(&["translate", "a.ctls", "--dual", "-o", "dual.tlsf"]).exits(0);
    let machine = folder.ctlstar(&["synth", "dual.tlsf", "--to", "aiger"]).exits(0).prints(" level_0\n").stdout;
    verify(FORETELLING, &machine, &[]).exits(0);
}

#[test]
fn the_dual_of_ltl_swaps_the_players() {
    let dual = |text: &str| {
        Folder::with("a.ctls", text).ctlstar(&["translate", "a.ctls", "--dual", "--to", "json"]).exits(0).json()
    };
    let text = guarantee("G (r -> F g)");
    assert_eq!(
        dual(&text),
        json!({"inputs": ["g"], "outputs": ["r"], "mealy": true, "k": null, "ltl": "!G (r -> F g)"})
    );
    assert_eq!(dual(&mealy(&text))["mealy"], false);
}

#[test]
fn a_realisable_file_has_an_unrealisable_dual_and_gets_its_machine() {
    for text in [ARBITER.into(), mealy(ARBITER), mealy(&guarantee("AX g || AX !g"))] {
        let folder = Folder::with("a.ctls", text);
        folder.ctlstar(&["translate", "a.ctls", "--dual", "-o", "dual.tlsf"]).exits(0);
        folder.ctlstar(&["check", "dual.tlsf"]).exits(1);
        folder.ctlstar(&["check", "a.ctls", "--certify"]).exits(0);
        let report = folder.ctlstar(&["synth", "a.ctls", "--counter-strategy", "--format", "json"]).exits(0).json();
        assert!(report["machine"].is_string() && report.get("counter_strategy").is_none(), "{report}");
    }
}

#[test]
fn the_report_holds_the_dual_for_its_k() {
    for (text, k) in [(guarantee("AG g && EF !g"), json!(null)), (LATE_MEETING.into(), json!(8))] {
        let folder = Folder::with("a.ctls", &text);
        let report = folder.ctlstar(&["synth", "a.ctls", "--counter-strategy", "--format", "json"]).exits(1).json();
        assert_eq!((&report["verdict"], &report["dual"]["k"]), (&json!("UNREALIZABLE"), &k));
        let number = k.to_string();
        let flags = if k.is_null() { vec![] } else { vec!["--k", &number] };
        let dual = folder.ctlstar(&[&["translate", "a.ctls", "--dual", "--to", "json"], &flags[..]].concat());
        assert_eq!(report["dual"], dual.exits(0).json());
        verify(&text, report["counter_strategy"].as_str().unwrap(), &flags).exits(0);
    }
}

#[test]
fn a_k_below_the_complete_one_is_an_error() {
    let folder = Folder::with("a.ctls", LATE_MEETING);
    folder.ctlstar(&["translate", "a.ctls", "--dual", "--k", "7"]).exits(2).remarks("the complete k is 8");
    verify(LATE_MEETING, &hoa("State: 0\n[t] 0"), &["--k", "7"]).exits(2).remarks("the complete k is 8");
    folder.write("b.ctls", "INPUTS { r; } OUTPUTS { n: 0..3; } GUARANTEE { E (next(next(n)) == 1); }");
    folder.ctlstar(&["translate", "b.ctls", "--dual", "--k", "3"]).exits(2).remarks("the complete k is 4");
}

#[test]
fn every_format_writes_a_counter_strategy() {
    let folder = Folder::with("a.ctls", FORETELLING);
    for format in ["hoa", "aiger", "verilog", "dot", "json", "c", "python", "rust"] {
        let run = folder.ctlstar(&["synth", "a.ctls", "--counter-strategy", "--to", format]).exits(1).prints("up");
        assert_eq!(run.first_line(), "UNREALIZABLE");
    }
}

#[test]
fn a_losing_counter_strategy_gets_a_run_that_beats_it() {
    let text = "INPUTS { r; } OUTPUTS { g; }\nASSUME { calm: GF !r; }\nGUARANTEE { G (r <-> g); }";
    let silent = hoa("State: 0\n[!0] 7\nState: 7\n[!0] 7");
    verify(text, &silent, &[]).exits(1).prints("VIOLATED\n\nThis run beats the counter-strategy");
    let report = verify(text, &silent, &["--format", "json"]).exits(1).json();
    let steps = report["trace"]["steps"].as_array().unwrap();
    assert!(steps.iter().all(|step| step["values"] == json!({"r": false, "g": false})), "{report}");
    assert_eq!(steps.last().unwrap()["state"], 7);
    let rude = hoa("State: 0\n[0] 0");
    verify(text, &rude, &[]).exits(1).prints("The run breaks the assumption `calm`.");
    assert_eq!(verify(text, &rude, &["--format", "json"]).json()["broken_assumption"]["line"], 2);
    verify(&guarantee("G (r <-> g)"), &hoa("State: 0\n[t] 0"), &[]).exits(1).remarks("leaves `r` free");
}

#[test]
fn a_counter_strategy_keeps_the_types_of_the_inputs() {
    let text = "INPUTS { n: 0..2; } OUTPUTS { g; } GUARANTEE { G (g && n == 0); }";
    let constant = |low| format!("aag 0 0 0 2 0\n{low}\n1\no0 n_0\no1 n_1\n");
    verify(text, &constant(0), &[]).exits(0);
    verify(text, &constant(1), &[]).exits(1).prints("gives `n` a code that is no value");
}

#[test]
fn only_a_moore_machine_shows_its_outputs_first() {
    let (text, contrary) = (guarantee("G (r <-> g)"), hoa("State: 0\n[0&!1 | !0&1] 0"));
    verify(&text, &contrary, &[]).exits(0);
    verify(&mealy(&text), &contrary, &[]).exits(1).prints("the input `r` depends on the outputs of the same step");
}

#[test]
fn a_malformed_counter_strategy_gets_an_error_with_its_line() {
    let text = guarantee("G (r <-> g)");
    verify(&text, &hoa("State: 0\n[0 & ] 0"), &[]).exits(2).remarks("line 8");
    verify(&text, &hoa("State: 0\n[0&1] 0"), &[]).exits(2).remarks("line 7");
    verify(&text, "aag 1 1 0 1 0\n2\n2\ni0 x\no0 r\n", &[])
        .exits(2)
        .remarks("line 4: the dual problem declares no signal `x`");
    verify(&text, "aag 1 1 0 1 0\n2\n2\ni0 r\no0 g\n", &[]).exits(2).remarks("it seems to play the system");
    verify(&text, "UNREALIZABLE\n", &[]).exits(2).remarks("no machine");
}

/// The witnesses give the verdict at once. The weakening misses their conflict, and nobody decides the rest of it.
#[test]
fn without_a_certificate_there_is_no_verdict() {
    let folder = Folder::with("a.ctls", FACTORS.replace("INPUTS { r; }", LATE_MEETING));
    folder.ctlstar(&["check", "a.ctls"]).exits(1);
    let run = folder.ctlstar(&["check", "a.ctls", "--certify", "--timeout", "12", "--format", "json"]).exits(3);
    let report = run.remarks("before a counter-strategy was ready").json();
    assert_eq!((&report["verdict"], &report["known"]), (&json!("UNKNOWN"), &json!("UNREALIZABLE")));
}

#[test]
fn verify_takes_the_dual_that_synth_solved_however_the_properties_split() {
    for guarantee in ["AG AG (g && AF !g)", "AG (EX g && AG (!g && EF a))", "G (g && X (a && g))"] {
        let folder = Folder::with("a.ctls", format!("INPUTS {{ a; }} OUTPUTS {{ g; }} GUARANTEE {{ {guarantee}; }}"));
        folder.ctlstar(&["synth", "a.ctls", "--counter-strategy", "-o", "m.hoa"]).exits(1);
        assert_eq!(folder.ctlstar(&["verify", "a.ctls", "m.hoa", "--counter-strategy"]).exits(0).stderr, "");
    }
}
