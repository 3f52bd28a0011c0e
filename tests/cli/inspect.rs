//! `translate`, `stats` and `draw`.

use serde_json::json;

use crate::specifications::{ARBITER, guarantee};
use crate::support::Folder;

#[test]
fn the_translation_is_tlsf_that_we_read_and_solve_again() {
    let folder = Folder::with("arbiter.ctls", ARBITER);
    assert_eq!(folder.ctlstar(&["translate", "arbiter.ctls", "--k", "1", "-o", "ltl.tlsf"]).exits(0).stdout, "");
    assert!(folder.read("ltl.tlsf").contains("v_reset"));
    folder.ctlstar(&["check", "ltl.tlsf"]).exits(0);
}

#[test]
fn the_formats_of_a_translation_agree() {
    let folder = Folder::with("three.ctls", guarantee("EG !g && AG EF !g && EF g"));
    let problem = folder.ctlstar(&["translate", "three.ctls", "--to", "json"]).exits(0).json();
    assert_eq!((&problem["k"], &problem["inputs"], &problem["mealy"]), (&json!(5), &json!(["r"]), &json!(false)));
    assert_eq!(folder.ctlstar(&["translate", "three.ctls", "--format", "json"]).json(), problem);
    assert_eq!(folder.ctlstar(&["translate", "three.ctls", "--to", "ltl"]).stdout.trim_end(), problem["ltl"]);
}

#[test]
fn a_file_without_an_e_takes_any_k() {
    let folder = Folder::with("ltl.ctls", guarantee("AG (r -> F g)"));
    for k in ["0", "7"] {
        assert_eq!(
            folder.ctlstar(&["translate", "ltl.ctls", "--to", "ltl", "--k", k]).exits(0).stdout,
            "G (!r || F g)\n"
        );
    }
}

#[test]
fn stats_gives_the_sizes_as_text_and_as_json() {
    let folder = Folder::with("three.ctls", guarantee("EG !g && AG EF !g && EF g"));
    folder.ctlstar(&["stats", "three.ctls"]).exits(0).prints("complete k  5");
    let stats = folder.ctlstar(&["stats", "three.ctls", "--k", "2", "--automata", "--format", "json"]).exits(0).json();
    assert_eq!((&stats["complete_k"], &stats["k"]), (&json!(5), &json!(2)));
    assert!(stats["subformulas"][0]["hoa"].as_str().unwrap().starts_with("HOA: v1"));
}

#[test]
fn graphviz_draws_the_tree_automaton() {
    let folder = Folder::with("arbiter.ctls", ARBITER);
    folder.ctlstar(&["draw", "arbiter.ctls", "-o", "aht.dot"]).exits(0);
    folder.tool("dot", &["-Tsvg", "aht.dot"]).prints("<svg");
    assert_eq!(folder.ctlstar(&["draw", "arbiter.ctls", "--format", "json"]).json()["dot"], folder.read("aht.dot"));
}
