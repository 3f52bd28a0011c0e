//! `ctlstar explain`

use serde_json::{Value, json};

use crate::specifications::{ARBITER, FACTORS, endless, guarantee};
use crate::support::{Folder, Run};

fn explain(name: &str, specification: &str, flags: &[&str]) -> Run {
    Folder::with(name, specification).ctlstar(&[&["explain", name, "--timeout", "100"], flags].concat())
}

fn report(specification: &str, status: i32) -> Value {
    explain("a.ctls", specification, &["--format", "json"]).exits(status).json()
}

/// The text of each assumption that is offered as a way out.
fn assumptions(specification: &str) -> Vec<String> {
    let report = report(specification, 1);
    let offered = report["ways_out"].as_array().unwrap().iter().filter(|way_out| way_out["kind"] == "assume");
    offered.map(|way_out| way_out["text"].as_str().unwrap().to_owned()).collect()
}

/// The code and the message of each warning.
fn warnings(sections: &str) -> Vec<String> {
    let report = report(&format!("INPUTS {{ r; }}\nOUTPUTS {{ g; h; }}\n{sections}"), 0);
    let line =
        |warning: &Value| format!("{}: {}", warning["code"].as_str().unwrap(), warning["message"].as_str().unwrap());
    report["warnings"].as_array().unwrap().iter().map(line).collect()
}

const GREEDY: &str = "\
INPUTS { r[3]; }
OUTPUTS { g[3]; }
GUARANTEE {
  response: G &&[0 <= i < 3] (r[i] -> F g[i]);
  G (r[0] -> F g[2]) &&
    G (r[1] -> X !g[1]);
}
";

#[test]
fn names_a_conflict_down_to_the_conjunct_and_the_loop_index() {
    let report = report(GREEDY, 1);
    assert_eq!(report["verdict"], "UNREALIZABLE");
    assert_eq!(report["minimal"], true);
    let expected = json!([
        {"line": 4, "name": "response[i=1]", "text": "G (r[1] -> F g[1])"},
        {"line": 6, "name": null, "text": "G (r[1] -> X !g[1])"},
    ]);
    assert_eq!(report["core"], expected);
    let steps = report["play"]["steps"].as_array().unwrap();
    assert!(
        steps[report["play"]["loopStart"].as_u64().unwrap() as usize..]
            .iter()
            .any(|step| step["inputs"]["r_1"] == true)
    );
}

#[test]
fn shows_the_play_as_a_table_and_offers_an_assumption() {
    let run = explain("a.ctls", GREEDY, &[]).exits(1);
    assert_eq!(run.first_line(), "UNREALIZABLE");
    let run = run.prints("response[i=1]: G (r[1] -> F g[1])").prints("step  inputs on  outputs on").prints("for ever.");
    run.prints("holds `r[1]` on for ever").prints("ASSUME { GF !r[1]; }");
}

#[test]
fn a_way_out_covers_every_client_and_is_in_the_files_language() {
    let file = |assumption: &str| {
        format!(
            "INFO {{ TITLE: \"t\" DESCRIPTION: \"d\" SEMANTICS: Moore TARGET: Moore }}\n\
             MAIN {{ INPUTS {{ r[2]; }} OUTPUTS {{ g[2]; }} ASSUME {{ {assumption}; }}\n\
             ASSERT {{ &&[0 <= i < 2] ((r[i] -> F g[i]) && (r[i] -> X !g[i])); }} }}\n"
        )
    };
    let report = explain("a.tlsf", &file("true"), &["--format", "json"]).exits(1).json();
    assert_eq!(report["ways_out"][0]["text"], "G F !r[0] && G F !r[1]");
    explain("a.tlsf", &file("G F !r[0] && G F !r[1]"), &[]).exits(0);
}

#[test]
fn offers_a_mealy_machine_only_if_that_helps() {
    assert_eq!(report(&guarantee("G (r <-> g)"), 1)["ways_out"][0]["kind"], "mealy");
    assert_eq!(report(&guarantee("G g && F !g"), 1)["ways_out"], json!([]));
}

#[test]
fn offers_no_assumption_that_lets_the_machine_cheat() {
    // With `G !r` too, a grant would break the assumptions.
    let file = "INPUTS { r; }\nOUTPUTS { g; }\nASSUME { G (g -> X r); }\nGUARANTEE { G !r; }\n";
    assert_eq!(report(file, 1)["ways_out"], json!([]));
    // With `GF !r` too, so would a request that is never granted.
    let file = "INPUTS { r; }\nOUTPUTS { g; }\nASSUME { G ((r && !g) -> X r); }\nGUARANTEE { G !g; G (r -> F g); }\n";
    assert!(!report(file, 1)["ways_out"].to_string().contains("GF !r"));
    assert_eq!(assumptions(&format!("INFO {{ TARGET: Mealy }}\n{file}")), ["G !r"]);
    // With `!r`, the machine could shut down in the branch that starts with `r`.
    assert_eq!(assumptions(&guarantee("G (r -> F g) && EF AG !g")), ["G (!r -> X !r)"]);
}

#[test]
fn offers_no_assumption_whose_paths_leave_the_others() {
    for guarantees in ["AG g; EF !g", "G (r -> F g); AG EFG !g; G (g -> X g)"] {
        let file = format!("INPUTS {{ r; }} OUTPUTS {{ g; }} ASSUME {{ GF r; }} GUARANTEE {{ {guarantees}; }}");
        assert_eq!(assumptions(&file), [""; 0], "{guarantees}");
    }
}

#[test]
fn a_strict_invariant_is_excused_in_require() {
    let file =
        "INFO { SEMANTICS: Mealy, Strict } INPUTS { r; s; } OUTPUTS { g; h; } ASSERT { !(g && h); r -> g; s -> h; }";
    explain("a.ctls", file, &[]).exits(1).prints("with  REQUIRE { !(s && r); }");
}

#[test]
fn the_play_is_against_a_machine_that_must_be_provoked() {
    let play = &report(&guarantee("response: G (r -> F g); never: G !g"), 1)["play"];
    assert_eq!(play["property"]["name"], "response");
    assert!(play["steps"].as_array().unwrap().iter().any(|step| step["inputs"]["r"] == true), "{play}");
}

#[test]
fn says_when_one_run_is_not_the_whole_story() {
    explain("a.ctls", &guarantee("AG r || AF !r"), &[]).exits(1).prints("not by this run alone");
}

#[test]
fn points_out_a_grouping_that_would_make_the_explanation_a_puzzle() {
    explain("a.ctls", &guarantee("G (r -> g U !r)"), &[]).exits(1).remarks("surprising-precedence");
}

#[test]
fn says_which_path_is_wanted_from_where_and_what_rules_it_out() {
    let path = &report(&guarantee("AG EFG !g; busy: GF g"), 1)["paths"][0];
    assert_eq!(path["path"], "FG !g");
    assert_eq!(path["from"], "every state that the machine can reach");
    assert_eq!(path["reason"], "Such a path would break `busy`.");
    let crowded = "INPUTS { r; }\nOUTPUTS { a; b; }\nGUARANTEE { EX (a && b); EX (a && !b); EX !a; }\n";
    explain("a.ctls", crowded, &[]).exits(1).prints("from the start").prints("only two directions");
}

#[test]
fn gives_a_witness_for_each_path() {
    let report = report(ARBITER, 0);
    assert_eq!(report["warnings"], json!([]));
    let [witness] = &report["witnesses"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!((&witness["name"], &witness["line"]), (&json!("reset"), &json!(7)));
    let cycle = &witness["steps"].as_array().unwrap()[witness["loopStart"].as_u64().unwrap() as usize..];
    assert!(cycle.iter().all(|step| step["outputs"] == json!({"g_0": false, "g_1": false})));
    explain("a.ctls", ARBITER, &[]).exits(0).prints("A witness for `EFG (!g[0] && !g[1])` of `reset`");
}

#[test]
fn warns_of_assumptions_that_contradict_each_other() {
    let found = warnings("ASSUME { often: GF r; F !r; rare: FG !r; }\nGUARANTEE { G (g <-> X r); }");
    assert_eq!(found.len(), 1);
    assert!(found[0].starts_with("contradictory-assumptions: `often` and `rare` contradict each other"), "{found:?}");
}

#[test]
fn warns_of_a_machine_that_wins_by_breaking_the_assumptions() {
    let found = warnings("ASSUME { GF r; quiet: G !g; }\nGUARANTEE { G r; }");
    assert!(found[0].ends_with("Once step 0 has `g=1`, `quiet` can no longer be kept."), "{found:?}");
    let info = "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy }";
    let main = "MAIN { INPUTS { r; } OUTPUTS { g; } ASSUME { G (r -> !g); } GUARANTEE { G !r; G (!r -> !g); } }";
    let run = Folder::with("a.tlsf", format!("{info} {main}")).ctlstar(&["explain", "a.tlsf"]).exits(0);
    run.prints("This machine wins by breaking `G (r -> !g)` (line 1) after some inputs.");
    assert_eq!(warnings("ASSUME { G (g -> F r); }\nGUARANTEE { GF (g && F r); }"), [""; 0]);
}

#[test]
fn warns_of_vacuous_guarantees() {
    assert_eq!(warnings("GUARANTEE { silly: G (g -> F g); }"), ["vacuous: `silly` holds for every machine."]);
    assert_eq!(
        warnings("ASSUME { calm: G !r; }\nGUARANTEE { response: G (r -> F g); }"),
        ["vacuous: `response` holds vacuously: it follows from assuming `calm`."]
    );
    assert_eq!(
        warnings("GUARANTEE { justified: G (g -> X r); }"),
        ["vacuous: `justified` holds vacuously: this machine never lets `g` happen."]
    );
}

#[test]
fn warns_once_of_a_guarantee_that_follows_from_others() {
    assert_eq!(
        warnings("GUARANTEE { one: GF g; GF !g; two: G (r -> F g); three: AG EF g; GF h; four: G F F h; }"),
        [
            "redundant: `two` follows from `one`.",
            "redundant: `three` follows from `one`.",
            "redundant: `four` follows from `GF h` (line 3)."
        ]
    );
}

#[test]
fn a_limit_before_the_verdict_gives_unknown() {
    let folder = Folder::with("a.ctls", FACTORS);
    let run = folder.ctlstar(&["explain", "a.ctls", "--timeout", "0.3", "--format", "json"]).exits(3);
    assert_eq!((&run.json()["verdict"], &run.json()["core"]), (&json!("UNKNOWN"), &json!([])));
    Folder::with("a.ctls", endless())
        .ctlstar(&["explain", "a.ctls", "--timeout", "3", "--engine", "sat"])
        .exits(3)
        .remarks("so far: no machine");
}

#[test]
fn a_limit_after_the_verdict_gives_the_smallest_conflict_so_far() {
    // To show this conflict minimal takes a won game for its first part, and that has 2^40 positions.
    let hard = "!(h -> !G (r <-> X[40] g))";
    let file = format!("INPUTS {{ r; }}\nOUTPUTS {{ g; h; }}\nGUARANTEE {{ {hard}; G !h; }}\n");
    let run =
        Folder::with("a.ctls", file).ctlstar(&["explain", "a.ctls", "--engine", "parity", "--timeout", "3"]).exits(1);
    run.prints("These 2 guarantees conflict").prints("may not be minimal").remarks("3 s");
}
