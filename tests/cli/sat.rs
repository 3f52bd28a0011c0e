//! `ctlstar sat`, and how `explain` tells a contradiction from a lost game.

use serde_json::json;

use crate::specifications::guarantee;
use crate::support::{Folder, Run};

fn on(file: &str, command: &[&str]) -> Run {
    Folder::with("a.ctls", file).ctlstar(&[command, &["a.ctls"]].concat())
}

#[test]
fn inputs_and_outputs_alike_label_states() {
    let model = on(&guarantee("r && !g && AX AG (g && !r)"), &["sat", "--format", "json"]).exits(0).json();
    assert_eq!(model["verdict"], "SATISFIABLE");
    assert_eq!(model["model"]["states"], json!([{"on": ["r"], "next": [1]}, {"on": ["g"], "next": [1]}]));
    on(&guarantee("E r && E !r"), &["sat"]).exits(1);
}

#[test]
fn a_state_has_as_many_successors_as_it_needs() {
    let file = "OUTPUTS { n: 0..4; } GUARANTEE { AG &&[0 <= i < 5] EX n == i; }";
    let states = on(file, &["sat", "--format", "json"]).exits(0).json()["model"]["states"].clone();
    assert_eq!(states[0]["next"].as_array().unwrap().len(), 5);
    assert!(states.as_array().unwrap().iter().any(|state| state["on"] == json!(["n_2"])));
    on(file, &["sat"]).prints("n=4");
    // One `E`, which asks for another path at each of three nodes.
    let parting = "OUTPUTS { n: 0..3; } REGISTERS { t: 0..4 = 0 then min(t + 1, 4); } GUARANTEE {
  G (t < 3 -> E (&&[0 <= i < 3] (t == i -> F (t == 3 && n == i)))); }";
    on(parting, &["sat"]).exits(0);
}

#[test]
fn registers_and_the_past_keep_their_meaning() {
    let counter = "INPUTS { up; } REGISTERS { n: 0..3 = 0 then ite(up, min(n + 1, 3), n); }";
    on(&format!("{counter} GUARANTEE {{ EF n == 3; EG n == 0 || AF n == 1; EFG n == 1; }}"), &["sat"]).exits(0);
    on(&format!("{counter} GUARANTEE {{ EF n == 3; G (up -> !Y O up); }}"), &["sat"]).exits(1);
    on(&format!("{counter} GUARANTEE {{ G (n > 0 <-> Y O up); }}"), &["sat", "--valid"]).exits(0);
    on("INPUTS { n: 0..2; } GUARANTEE { AG (n == 0 || n == 1 || n == 2); }", &["sat", "--valid"]).exits(0);
}

#[test]
fn a_contradiction_is_minimal() {
    let file = "OUTPUTS { p; q; r; }\nGUARANTEE {\n  a: AG (p -> EX p);\n  b: GF q;\n  c: p && EX r;\n  d: AF !p;\n}\n";
    let report = on(file, &["sat", "--format", "json"]).exits(1).json();
    let core: Vec<_> = report["core"].as_array().unwrap().iter().map(|item| item["text"].clone()).collect();
    assert_eq!((json!(core), &report["minimal"]), (json!(["AG (p -> EX p)", "p", "AF !p"]), &json!(true)));
    on(file, &["sat"]).prints("UNSATISFIABLE\n\nThese 3 guarantees contradict each other");
}

#[test]
fn a_model_keeps_the_assumptions_if_one_can() {
    let file =
        |guarantee: &str| format!("INPUTS {{ r; }} OUTPUTS {{ g; }} ASSUME {{ GF r; }} GUARANTEE {{ {guarantee}; }}");
    let kept = on(&file("G (r -> g)"), &["sat", "--format", "json"]).exits(0).json();
    assert_eq!(kept["model"]["states"], json!([{"on": ["r", "g"], "next": [0]}]));
    on(&file("FG !r"), &["sat"]).exits(0).prints("It breaks the assumptions");
}

#[test]
fn validity_has_a_countermodel() {
    let valid = |formula| Folder::new().ctlstar(&["sat", "--valid", "-f", formula]);
    assert_eq!(valid("AF AG p -> AFG p").exits(0).stdout, "VALID\n");
    valid("AFG p -> AF AG p").exits(1).prints("INVALID\n\nA countermodel with 3 states");
    on(&guarantee("one: G (g || !g); two: G (r -> F g)"), &["sat", "--valid"]).exits(1).prints("two: G (r -> F g)");
}

#[test]
fn a_finite_trace_ends() {
    let file = |formula: &str| format!("INFO {{ SEMANTICS: Finite, Moore }} {}", guarantee(formula));
    on(&file("G X[!] true"), &["sat"]).exits(1);
    on(&file("GF g -> FG g"), &["sat", "--valid"]).exits(0);
    on(&file("g && X[!] !g"), &["sat"]).exits(0).prints("__SigAlive__");
}

#[test]
fn draws_the_model() {
    let folder = Folder::with("a.ctls", guarantee("EX g && EX !g"));
    folder.ctlstar(&["sat", "a.ctls", "--to", "dot"]).exits(0).prints("SATISFIABLE\ndigraph model {").prints("0 -> 1");
    folder.ctlstar(&["sat", "a.ctls", "-o", "model.dot"]).exits(0).prints("A model with 2 states");
    folder.tool("dot", &["-Tsvg", "model.dot"]);
    folder.ctlstar(&["sat", "a.ctls", "-o", "a.ctls"]).exits(2);
}

#[test]
fn a_limit_gives_unknown() {
    let file = "REGISTERS { n: 0..1000000000 = 0 then min(n + 1, 1000000000); } GUARANTEE { F n == 1000000000; }";
    let report = on(file, &["sat", "--timeout", "0.2", "--format", "json"]).exits(3).json();
    assert_eq!([&report["verdict"], &report["limit"]], ["UNKNOWN", "timeout"]);
}

#[test]
fn explain_tells_a_contradiction_from_a_lost_game() {
    for (formula, is_contradiction) in [
        ("G g; F !g", true),
        ("G (g <-> r)", false),
        ("G r", false),
        ("AG EX g; AF AG !g", true),
        ("EG g && EG !g", true),
        // In the tree an input labels an edge, so two paths can differ in it at once.
        ("E r && E !r; G (g <-> r)", false),
        ("E (r && g); E (!r && !g)", true),
    ] {
        let report = on(&guarantee(formula), &["explain", "--format", "json"]).exits(1).json();
        assert_eq!(report["contradiction"], is_contradiction, "{formula}");
    }
    let only_together = guarantee("E (r && X g) && E (!r && X !g); G (!r -> X g) || G r");
    assert_eq!(on(&only_together, &["explain", "--format", "json"]).exits(1).json()["contradiction"], true);
    let by_the_branches = guarantee("EX g && EX !g; EX (g && X g) && EX (g && X !g) && AX (AX g || AX !g)");
    assert_eq!(on(&by_the_branches, &["explain", "--format", "json"]).exits(1).json()["contradiction"], false);
    on(&guarantee("G g; F !g"), &["explain"]).prints("This is a contradiction");
}
