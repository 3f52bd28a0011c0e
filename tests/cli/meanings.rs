//! By default, a file means what its author plainly meant, or is refused.

use crate::support::Folder;

const TLSF_INFO: &str = "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy }";

#[track_caller]
fn verdict(text: &str, is_realizable: bool) {
    Folder::with("a.ctls", text).ctlstar(&["check", "a.ctls"]).exits(i32::from(!is_realizable));
}

#[test]
fn a_path_that_breaks_the_assumptions_is_no_witness() {
    let cart = "INPUTS { place: 0..3; } OUTPUTS { push; } INITIALLY { place == 0; }
        REQUIRE { next(place) == ite(push, min(place + 1, 3), place); }
        GUARANTEE { F place == 2; AG EF place == 0; }";
    verdict(cart, false);
    verdict(&format!("INFO {{ PATHS: All }} {cart}"), true);
}

#[test]
fn an_import_brings_its_semantics() {
    let folder = Folder::with("top.ctls", "IMPORT \"wire.ctls\";");
    folder.write("wire.ctls", "INFO { SEMANTICS: Mealy } INPUTS { r; } OUTPUTS { g; } ASSERT { r <-> g; }");
    folder.ctlstar(&["check", "top.ctls"]).exits(0);
}

#[test]
fn what_binds_only_the_first_step_is_refused_or_warned_of() {
    let file = |section: &str, item: &str| {
        let head = "IMPORT patterns; DEFINITIONS { safe = at_most_one(g); } INPUTS { r[2]; } OUTPUTS { g[2]; }";
        Folder::with("a.ctls", format!("{head} {section} {{ {item}; }}"))
    };
    for (section, item) in [
        ("GUARANTEE", "at_most_one(g)"),
        ("GUARANTEE", "A (safe)"),
        ("GUARANTEE", "&&[0 <= i < 2] stable(g[i])"),
        ("ASSUME", "exactly_one(r) && rises(r[0])"),
        ("PREFER", "falls(g[0])"),
    ] {
        file(section, item).ctlstar(&["check", "a.ctls"]).exits(2).remarks("[one-step-pattern]");
    }
    for item in ["r[0] -> g[0]", "g[0] -> Y r[0]", "A !g[0]", "safe && GF g[0]", "next(g[0]) == g[0]"] {
        for command in ["check", "synth", "translate", "stats", "sat"] {
            file("GUARANTEE", item).ctlstar(&[command, "a.ctls"]).remarks("[first-step-only]");
        }
    }
    for (section, item) in [("ASSERT", "safe"), ("PRESET", "safe"), ("GUARANTEE", "G safe; !g[0] && X[0] g[1]; true")] {
        let report = file(section, item).ctlstar(&["lint", "a.ctls", "--format", "json"]).json().to_string();
        assert!(!report.contains("-step-"), "{item}: {report}");
    }
}

#[test]
fn an_empty_window_is_an_error_unless_it_can_be_meant() {
    let parameters = "PARAMETERS { n = 1; }";
    let main = |item: &str| format!("INPUTS {{ r; }} OUTPUTS {{ g; }} ASSERT {{ g -> {item}; }}");
    for item in ["F[1:n - 1] r", "O[3:1] r", "G[3:1] r", "H[1:0] r"] {
        let folder = Folder::with("a.ctls", format!("{parameters} {}", main(item)));
        folder.ctlstar(&["check", "a.ctls"]).exits(2).remarks("is empty");
        folder.write("a.tlsf", format!("{TLSF_INFO} GLOBAL {{ {parameters} }} MAIN {{ {} }}", main(item)));
        folder.ctlstar(&["check", "a.tlsf"]).exits(0).remarks("[empty-window]");
    }
    verdict(&format!("{parameters} {} ASSERT {{ g; }}", main("G[1:n - 1] r && H[n:0] r")), true);
}

#[test]
fn ending_the_trace_meets_no_deadline_and_breaks_no_promise() {
    let head = "IMPORT patterns; INFO { SEMANTICS: Finite, Mealy } INPUTS { r; } OUTPUTS { g; }";
    for (sections, is_realizable) in [
        ("GUARANTEE { responds_within(r, g, 2); G !g; }", false),
        ("GUARANTEE { responds_within(r, g, 2); }", true),
        ("GUARANTEE { lasts(g, 3); F g; X X false; }", false),
        ("GUARANTEE { lasts(g, 3); F g; X X X false; }", true),
        // The machine could end the trace before the answer is due.
        ("ASSUME { responds_within(g, r, 2); } GUARANTEE { F (g && !g); }", false),
        ("GUARANTEE { responds_within(g, r, 2) -> F (g && !g); }", false),
        ("ASSUME { responds_within(g, r, 2); } GUARANTEE { F r; }", true),
        // Nothing says that `ready` ever comes, so the trace may end before it does.
        ("GUARANTEE { handshake(g, r); F g; G stable(g); }", true),
    ] {
        verdict(&format!("{head} {sections}"), is_realizable);
    }
}

#[test]
fn a_file_that_is_there_to_be_imported_has_no_unused_names() {
    let plant = "PARAMETERS { n = 2; } INPUTS { r; spare; } OUTPUTS { g; } REQUIRE { g -> X r; }";
    Folder::with("plant.ctls", plant).ctlstar(&["lint", "plant.ctls"]).exits(0);

    let folder = Folder::with("rules_of_one_test.ctls", format!("{plant} ASSERT {{ r -> X g; }}"));
    folder.ctlstar(&["lint", "rules_of_one_test.ctls"]).exits(1).remarks("`spare` is never used");
    folder.write("top.ctls", "IMPORT \"./rules_of_one_test.ctls\"; ASSERT { spare -> X[n] g; }");
    folder.ctlstar(&["lint", "rules_of_one_test.ctls"]).exits(0);
}
