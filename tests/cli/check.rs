//! `check`: verdicts, exit statuses, and the solver's options.

use serde_json::{Value, json};

use crate::specifications::{ARBITER, guarantee, undecided};
use crate::support::Folder;

fn both_verdicts() -> Folder {
    let folder = Folder::with("yes.ctls", ARBITER);
    folder.write("no.ctls", guarantee("AG g && EFX !g"));
    folder
}

#[test]
fn the_verdict_is_all_that_is_printed() {
    let folder = both_verdicts();
    let (yes, no) = (folder.ctlstar(&["check", "yes.ctls"]).exits(0), folder.ctlstar(&["check", "no.ctls"]).exits(1));
    assert_eq!((yes.stdout.as_str(), yes.stderr.as_str()), ("REALIZABLE\n", ""));
    assert_eq!((no.stdout.as_str(), no.stderr.as_str()), ("UNREALIZABLE\n", ""));
}

#[test]
fn several_files_get_a_line_each_and_the_worst_status() {
    let folder = both_verdicts();
    let run = folder.ctlstar(&["check", "no.ctls", "yes.ctls"]).exits(1);
    assert_eq!(run.stdout, "UNREALIZABLE no.ctls\nREALIZABLE   yes.ctls\n");

    let run = folder.ctlstar(&["check", "--format", "json", "gone.ctls", "no.ctls", "yes.ctls"]).exits(2);
    let reports: Vec<Value> = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let expected = [("UNREALIZABLE", "no.ctls"), ("REALIZABLE", "yes.ctls")];
    assert_eq!(reports, expected.map(|(verdict, file)| json!({ "verdict": verdict, "file": file })));
}

#[test]
fn standard_input_is_ctls_unless_told_otherwise() {
    let folder = Folder::new();
    folder.ctlstar_with_input(&["check", "-"], guarantee("EF g && EG r")).exits(0);
    // In TLSF, `A` is an ordinary name.
    let tlsf = r#"INFO { TITLE: "" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }
                  MAIN { INPUTS { A; } OUTPUTS { g; } GUARANTEE { G (A <-> g); } }"#;
    folder.ctlstar_with_input(&["check", "--language", "tlsf", "-"], tlsf).exits(0);
    folder.ctlstar_with_input(&["check", "-"], tlsf).exits(2).remarks("<stdin>:2:");
}

#[test]
fn a_parameter_can_be_overridden_before_or_after_the_file() {
    let text = format!("PARAMETERS {{ n = 1; }}\n{}", guarantee("G (r <-> X[n] g)"));
    let folder = Folder::with("copy.ctls", text);
    folder.ctlstar(&["check", "copy.ctls"]).exits(0);
    folder.ctlstar(&["check", "copy.ctls", "-p", "n=0"]).exits(1);
    folder.ctlstar(&["check", "-p", "n=0", "copy.ctls"]).exits(1);
    folder.ctlstar(&["check", "copy.ctls", "-p", "m=0"]).exits(2).remarks("`m`");
    folder.ctlstar(&["check", "copy.ctls", "-p", "n"]).exits(2).remarks("NAME=NUMBER");
}

#[test]
fn every_engine_finds_a_machine_directly_and_via_ltl() {
    let folder = Folder::with("reset.ctls", guarantee("AG (r -> F g) && AG EFG !g"));
    for engine in ["auto", "sat", "safety", "parity"] {
        folder.ctlstar(&["check", "reset.ctls", "--engine", engine]).exits(0);
        folder.ctlstar(&["check", "reset.ctls", "--engine", engine, "--via-ltl"]).exits(0);
    }
}

#[test]
fn no_shortcut_changes_a_verdict() {
    let folder = both_verdicts();
    for shortcuts in ["rewrite", "polarity,equivalence", "decompose", "all"] {
        folder.ctlstar(&["check", "--without", shortcuts, "yes.ctls"]).exits(0);
        folder.ctlstar(&["check", "--without", shortcuts, "no.ctls"]).exits(1);
    }
}

#[test]
fn too_small_a_k_proves_nothing() {
    let folder = Folder::with("two.ctls", guarantee("EG !g && AG EF !g && EF g"));
    folder.ctlstar(&["check", "two.ctls"]).exits(0);
    let run = folder.ctlstar(&["check", "two.ctls", "--via-ltl", "--k=1", "--format=json"]).exits(3);
    assert_eq!((&run.json()["verdict"], &run.json()["limit"]), (&json!("UNKNOWN"), &json!("method")));
}

#[test]
fn a_time_out_is_unknown_and_names_the_limit() {
    let folder = Folder::with("endless.ctls", undecided());
    let run = folder.ctlstar(&["synth", "endless.ctls", "--timeout", "0.2"]).exits(3).remarks("time limit of 0.2 s");
    assert_eq!(run.stdout, "UNKNOWN\n");
}

#[test]
fn the_memory_limit_is_unknown_and_names_the_limit() {
    let folder = Folder::with("endless.ctls", undecided());
    let run = folder.ctlstar(&["synth", "endless.ctls", "--memory", "30M", "--format", "json"]).exits(3);
    assert_eq!((&run.json()["verdict"], &run.json()["limit"]), (&json!("UNKNOWN"), &json!("memory")));
    run.remarks("memory limit of 30 MiB");
}

#[test]
fn stacks_that_are_not_touched_do_not_count_as_memory() {
    both_verdicts().ctlstar(&["synth", "yes.ctls", "-p", "n=3", "--minimal", "--memory", "100M"]).exits(0);
}
