//! `PREFER`, in `synth` and `explain`.

use serde_json::{Value, json};

use crate::specifications::FACTORS;
use crate::support::Folder;

const RULES: &str = "INPUTS { r; }\nOUTPUTS { g; h; }\nGUARANTEE { response: G (r -> F g); GF h; }\n";
const WISHES: &str =
    "PREFER {\n  idle: G !g;\n  prompt: G (r -> X g);\n  brief: G (g -> X !g);\n  lamp: G (g -> h);\n}\n";

fn fates(report: &Value) -> Vec<(Value, Vec<Value>)> {
    let names =
        |wish: &Value| wish["conflicts_with"].as_array().unwrap().iter().map(|item| item["name"].clone()).collect();
    report["preferences"].as_array().unwrap().iter().map(|wish| (wish["kept"].clone(), names(wish))).collect()
}

#[test]
fn each_wish_is_kept_if_it_fits_with_those_before_it() {
    let folder = Folder::with("a.ctls", format!("{RULES}{WISHES}"));
    let expected = [
        (json!(false), vec![json!("response")]),
        (json!(true), vec![]),
        (json!(false), vec![json!("prompt")]),
        (json!(true), vec![]),
    ];
    for command in ["synth", "explain"] {
        let report = folder.ctlstar(&[command, "a.ctls", "--format", "json"]).exits(0).json();
        assert_eq!(fates(&report), expected, "{command}");
        let first = &report["preferences"][0];
        assert_eq!((&first["line"], &first["name"], &first["text"]), (&json!(5), &json!("idle"), &json!("G !g")));
    }
    folder.ctlstar(&["explain", "a.ctls"]).prints("The wish `brief` is dropped: it conflicts with `prompt`.");

    folder.write("kept.ctls", format!("{RULES}GUARANTEE {{ G (r -> X g); G (g -> h); }}"));
    for file in ["m.hoa", "m.aag"] {
        folder.ctlstar(&["synth", "a.ctls", "-o", file]).exits(0).remarks("the wish `lamp` is kept");
        folder.ctlstar(&["verify", "kept.ctls", file]).exits(0);
    }
}

#[test]
fn wishes_never_change_the_verdict() {
    Folder::with("a.ctls", format!("{RULES}PREFER {{ G (r <-> g); }}"))
        .ctlstar(&["synth", "a.ctls"])
        .exits(0)
        .remarks("dropped: no machine satisfies it");
    let unrealisable = Folder::with("a.ctls", format!("{RULES}GUARANTEE {{ G !g; }}\nPREFER {{ GF h; }}"));
    let report = unrealisable.ctlstar(&["explain", "a.ctls", "--format", "json"]).exits(1).json();
    assert_eq!((report["core"].as_array().unwrap().len(), &report["preferences"]), (2, &Value::Null));
}

#[test]
fn a_wish_that_meets_a_limit_is_open() {
    let folder = Folder::with("a.ctls", FACTORS.replace("GUARANTEE", "PREFER"));
    let report = folder.ctlstar(&["synth", "a.ctls", "--timeout", "3", "--format", "json"]).exits(0).json();
    assert_eq!((&report["verdict"], &report["preferences"][0]["kept"]), (&json!("REALIZABLE"), &Value::Null));
    assert!(report["preferences"][0]["text"].is_string() && report["machine"].is_string(), "{report}");
}
