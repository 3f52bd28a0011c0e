//! The commands on a specification over finite traces.

use crate::support::Folder;

const COURIER: &str = "INFO { SEMANTICS: Finite, Mealy }
INPUTS { blocked; }
OUTPUTS { forward; drop; }
REGISTERS { at: 0..2 = 0 then ite(forward, min(at + 1, 2), at); }
REQUIRE { blocked -> X !blocked; }
ASSERT { careful: blocked -> !forward; }
GUARANTEE { delivered: F (at == 2 && drop); }
";

fn file(sections: &str) -> Folder {
    Folder::with(
        "a.ctls",
        format!("INFO {{ SEMANTICS: Finite, Moore }}\nINPUTS {{ r; }}\nOUTPUTS {{ g; }}\n{sections}\n"),
    )
}

#[test]
fn what_cannot_go_with_finite_is_an_error() {
    let check = |text: &str| Folder::with("a.ctls", text).ctlstar(&["check", "a.ctls"]).exits(2);
    check("INFO { SEMANTICS: Finite, Mealy, Strict }").remarks("`Strict` has no meaning on finite traces");
    check("INFO { SEMANTICS: Finite, Mealy TARGET: Moore }").remarks("needs `SEMANTICS` and `TARGET` to agree");
    check("INFO { SEMANTICS: Finite, Mealy } OUTPUTS { __SigAlive__; }").remarks("marks the steps of the trace");
    file("GUARANTEE { AG g; }").ctlstar(&["check", "a.ctls"]).exits(2).remarks("a path quantifier has no meaning");
    file("GUARANTEE { Y[!2] g; }").ctlstar(&["check", "a.ctls"]).exits(2).remarks("have a strong form");
    for command in ["stats", "draw"] {
        file("GUARANTEE { F g; }").ctlstar(&[command, "a.ctls"]).exits(2).remarks("are for infinite traces");
    }
}

#[test]
fn the_strong_forms_are_formatted_and_are_the_weak_ones_on_infinite_traces() {
    let folder =
        Folder::with("a.ctls", "OUTPUTS { g; }\nGUARANTEE { X [ ! ]g && GX[!]g && X[ ! 2 ]g && F[! 0 : 1]g; }\n");
    folder.ctlstar(&["fmt", "a.ctls"]).exits(0);
    assert!(folder.read("a.ctls").contains("X[!] g && GX[!] g && X[!2] g && F[!0:1] g;"), "{}", folder.read("a.ctls"));
    let formula = folder.ctlstar(&["translate", "a.ctls", "--to", "ltl"]).exits(0);
    assert_eq!(formula.first_line(), "X g && G X g && X X g && (g || X g)");
}

#[test]
fn lints_judge_finite_traces() {
    let warnings = |formula: &str| {
        let run = file(&format!("GUARANTEE {{ {formula}; G (r -> X g); }}")).ctlstar(&["lint", "a.ctls"]);
        run.stdout + &run.stderr
    };
    assert!(warnings("GF g && GF !g").contains("never-true"));
    assert!(warnings("F X (g && !g)").contains("always-true"));
    for formula in ["X g && X !g", "X[!] g || X[!] !g", "X[!] true"] {
        assert!(!warnings(formula).contains("-true"), "{formula}");
    }
}

#[test]
fn a_translation_is_ltlf_with_the_same_verdict() {
    let json =
        file("GUARANTEE { X[!] g && X false; }").ctlstar(&["translate", "a.ctls", "--to", "json"]).exits(0).json();
    assert_eq!((&json["finite"], &json["ltl"]), (&true.into(), &"X[!] g && X false".into()));
    assert_eq!(json["outputs"], serde_json::json!(["g"]));
    for (text, status) in [(COURIER.to_owned(), 0), (COURIER.replace("X !blocked", "true"), 1)] {
        let folder = Folder::with("a.ctls", text);
        folder.ctlstar(&["translate", "a.ctls", "-o", "a.tlsf"]).exits(0);
        for name in ["a.ctls", "a.tlsf"] {
            folder.ctlstar(&["check", name]).exits(status);
        }
    }
}

#[test]
fn each_engine_builds_a_machine_that_verify_accepts() {
    let folder = file("GUARANTEE { !g && X[!] X[!] true && G (r -> X g); }");
    for (engine, name) in [("symbolic", "a.aag"), ("parity", "a.hoa"), ("sat", "b.hoa"), ("safety", "b.aag")] {
        folder.ctlstar(&["synth", "a.ctls", "--engine", engine, "-o", name]).exits(0);
        assert!(folder.read(name).contains("__SigAlive__"));
        folder.ctlstar(&["verify", "a.ctls", name]).exits(0);
    }
}

#[test]
fn verify_tells_an_endless_trace_from_one_that_ends_too_soon() {
    let folder = file("GUARANTEE { late: F g; }");
    folder.write("endless.aag", "aag 1 1 0 2 0\n2\n1\n1\ni0 r\no0 g\no1 __SigAlive__\n");
    folder.write("hasty.aag", "aag 2 1 1 2 0\n2\n4 1\n4\n5\ni0 r\no0 g\no1 __SigAlive__\n");
    folder.ctlstar(&["verify", "a.ctls", "endless.aag"]).exits(1).prints("and then off for ever");
    let report = folder.ctlstar(&["verify", "a.ctls", "endless.aag", "--format", "json"]).exits(1).json();
    assert_eq!(report["no_trace"]["steps"][0]["outputs"]["__SigAlive__"], true);
    folder.ctlstar(&["verify", "a.ctls", "hasty.aag"]).exits(1).prints("The trace ends with step 0, so `late` fails.");
}

#[test]
fn explain_finds_the_conflict_and_a_way_out() {
    let folder = Folder::with("a.ctls", COURIER.replace("REQUIRE { blocked -> X !blocked; }\n", ""));
    let run = folder.ctlstar(&["explain", "a.ctls"]).exits(1).prints("These 2 guarantees conflict");
    run.prints("G (!blocked || X !blocked)");
    let run = file("GUARANTEE { met: F (r && g); }").ctlstar(&["explain", "a.ctls"]).exits(1);
    run.prints("`met` is unmet when the trace ends with step 0");
}

#[test]
fn explain_warns_of_a_machine_that_ends_the_trace_before_an_assumption_is_met() {
    let explain = |folder: Folder| folder.ctlstar(&["explain", "a.ctls"]).exits(0);
    explain(file("ASSUME { F r; }\nGUARANTEE { F (r && X[!] g); }")).prints("warning[broken-assumptions]");
    assert!(!explain(Folder::with("a.ctls", COURIER)).stdout.contains("warning"));
}

#[test]
fn a_play_ends_with_the_trace() {
    let run = Folder::with("a.ctls", COURIER).ctlstar_with_input(&["play", "a.ctls"], "blocked\n-\n-\n-\n").exits(0);
    assert!((run.stdout + &run.stderr).contains("The machine has ended the trace with step 3."));
    let run = file("GUARANTEE { met: F (g <-> r); }").ctlstar_with_input(&["play", "a.ctls"], "g\n-\n");
    assert_eq!((run.stdout + &run.stderr).matches("The trace cannot end here: `met` would fail.").count(), 2);
}

#[test]
fn a_comparison_that_reads_past_the_end_holds_even_if_it_has_one_value() {
    for (guarantee, status) in [
        ("next(one) == one + 1;", 0),
        ("next(x) / 4 == 1;", 0),
        ("next(F g) == r; X false;", 0),
        ("next(true) == r; X false;", 0),
        ("next(x) / 4 == 1; X[!] true;", 1),
        ("!(next(one) == one + 1); X false;", 1),
    ] {
        let head = "INFO { SEMANTICS: Finite, Mealy } INPUTS { r; one: 0..0; x: 0..3; } OUTPUTS { g; }";
        Folder::with("a.ctls", format!("{head} GUARANTEE {{ {guarantee} }}"))
            .ctlstar(&["check", "a.ctls"])
            .exits(status);
    }
}
