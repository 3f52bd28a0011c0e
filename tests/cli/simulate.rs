//! `ctlstar simulate`

use serde_json::{Value, json};

use crate::support::{Folder, project_root};

fn report(text: &str, options: &[&str]) -> Value {
    let arguments = [&["simulate", "a.ctls", "--format", "json"], options].concat();
    Folder::with("a.ctls", text).ctlstar(&arguments).exits(0).json()
}

/// The rows of a run, each as its cells.
fn rows(text: &str, steps: &str) -> Vec<Vec<String>> {
    let run = Folder::with("a.ctls", text).ctlstar(&["simulate", "a.ctls", "--steps", steps, "-o", "-"]).exits(0);
    run.stdout.lines().skip(1).map(|line| line.split(',').map(str::to_owned).collect()).collect()
}

#[test]
fn the_report_counts_what_the_run_shows() {
    let text = "INFO { SEMANTICS: Mealy } INPUTS { r; } OUTPUTS { g; }
        ASSERT { slow: g <-> H[0:2] r; } GUARANTEE { answers: G (r -> F (g || !r)); }";
    let (report, rows) = (report(text, &["--steps", "5000"]), rows(text, "5000"));
    assert_eq!((rows.len(), &report["steps"]), (5000, &json!(5000)));
    let column = |position: usize| rows.iter().map(|row| &row[position][..]).collect::<String>();
    let requests: Vec<usize> = column(0).split('0').map(str::len).filter(|&length| length > 0).collect();
    let answers = &report["guarantees"][1];
    assert!(requests.len() > 50);
    assert_eq!((&answers["triggered"], &answers["waits"]), (&json!(requests.len()), &json!(requests.len())));
    assert_eq!((&answers["name"], &answers["longest_wait"]), (&json!("answers"), &json!(2)));
    let changes = column(1).as_bytes().windows(2).filter(|pair| pair[0] != pair[1]).count();
    assert_eq!(report["outputs"], json!([{"name": "g", "changes": changes}]));
    assert_eq!(report["never"], json!([]));
}

#[test]
fn it_says_what_never_happened() {
    let text = "INFO { SEMANTICS: Mealy } INPUTS { a; b; } OUTPUTS { alarm; mode: {OFF, SLOW, FAST}; }
        REQUIRE { !(a && b); } ASSERT { both: a && b -> alarm; runs: mode == ite(a, FAST, OFF); }";
    let never = json!(["nothing triggered `both`", "`alarm` was never on", "`mode` was never SLOW"]);
    assert_eq!(report(text, &[])["never"], never);
}

#[test]
fn the_fair_assumptions_are_kept() {
    let text = "INPUTS { code: 0..60000; calm; } OUTPUTS { g; }
        ASSUME { guessed: GF (3 * code == 77775); settles: FG calm; } ASSERT { g <-> Y calm; }";
    let rows = rows(text, "4000");
    assert!(rows.chunks(100).all(|part| part.iter().any(|row| row[0] == "25925")));
    assert!(rows[3850..].iter().all(|row| row[1] == "1") && rows.iter().any(|row| row[1] == "0"));
}

#[test]
fn a_seed_gives_one_run_which_verify_accepts() {
    let folder = Folder::new();
    for name in ["lift", "tank", "junction", "uart", "queue", "batch", "prio_arbiter"] {
        let file = format!("{name}.ctls");
        folder.ctlstar(&["new", &file]).exits(0);
        for (seed, out) in [("1", "a.csv"), ("1", "b.csv"), ("2", "c.csv"), ("2", "c.vcd")] {
            folder.ctlstar(&["simulate", &file, "--steps", "3000", "--seed", seed, "-o", out]).exits(0);
        }
        assert!(folder.read("a.csv") == folder.read("b.csv") && folder.read("a.csv") != folder.read("c.csv"), "{name}");
        folder.ctlstar(&["verify", &file, "a.csv"]).exits(0);
    }
    folder.ctlstar(&["simulate", "junction.ctls", "--steps", "3000", "-o", "c.vcd"]).exits(0);
    folder.ctlstar(&["verify", "junction.ctls", "c.vcd"]).exits(0);
}

#[test]
fn the_default_run_triggers_every_guarantee_of_a_burner() {
    let burner = std::fs::read_to_string(project_root().join("tests/cli/burner.ctls")).unwrap();
    for seed in ["0", "1", "2"] {
        let report = report(&burner, &["--seed", seed]);
        assert_eq!((&report["never"], &report["broken"]), (&json!([]), &json!([])), "{seed}");
    }
}

#[test]
fn bad_requests_and_files_without_a_controller_are_refused() {
    let folder = Folder::with("a.ctls", "INPUTS { r; } OUTPUTS { g; } ASSERT { g <-> Y r; }");
    folder.ctlstar(&["simulate", "a.ctls", "--steps", "0"]).exits(2).remarks("from 1 to");
    folder.ctlstar(&["simulate", "a.ctls", "--steps", "100000001"]).exits(2).remarks("from 1 to");
    folder.ctlstar(&["simulate", "a.ctls", "-o", "run.xlsx"]).exits(2).remarks(".csv or a .vcd");
    folder.ctlstar(&["simulate", "a.ctls", "-o", "a.ctls"]).exits(2);
    let cut_short =
        folder.ctlstar(&["simulate", "a.ctls", "--steps", "100000000", "--timeout", "0.3", "--format", "json"]);
    assert_eq!(cut_short.exits(3).json()["limit"], "timeout");
    folder.write("b.ctls", "INPUTS { r; } OUTPUTS { g; } ASSERT { g <-> r; }");
    folder.ctlstar(&["simulate", "b.ctls", "-o", "run.csv"]).exits(1).prints("UNREALIZABLE");
    assert_eq!(folder.file_names(), ["a.ctls", "b.ctls"]);
}

#[test]
fn assumptions_that_cannot_be_kept_and_a_trace_that_ends_are_reported() {
    let doomed = "// ctlstar: allow-file(broken-assumptions)
        INPUTS { x: 0..3; } OUTPUTS { g; } REQUIRE { climbs: next(x) > x; } ASSERT { g; }";
    let run = Folder::with("a.ctls", doomed).ctlstar(&["simulate", "a.ctls", "--steps", "50"]);
    run.exits(1).prints("no inputs were found that keep the assumption `climbs`");
    let finite = report(
        "INFO { SEMANTICS: Mealy, Finite } INPUTS { r; } OUTPUTS { g; } GUARANTEE { X[!] (g && X false); }",
        &[],
    );
    assert_eq!((&finite["steps"], &finite["ended"]), (&json!(2), &json!(true)));
}
