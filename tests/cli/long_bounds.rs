//! A bound costs its bits wherever a counter can keep it, in every command.

use crate::support::Folder;

const PULSE: &str = "IMPORT patterns; INFO { SEMANTICS: Mealy } PARAMETERS { n = 3000000000; m = 3000000000; }
    INPUTS { r; } OUTPUTS { g; } GUARANTEE { answer: responds_within(r, g, n); hold: lasts(g, m); }";

#[test]
fn a_long_bound_is_translated_and_measured_without_unrolling() {
    let folder = Folder::with("a.ctls", PULSE);
    folder.ctlstar(&["lint", "a.ctls"]).exits(0);
    folder.ctlstar(&["translate", "a.ctls"]).exits(0).prints("timer1_31;");
    let states = |bound: u64| {
        let stats =
            folder.ctlstar(&["stats", "a.ctls", "-p", &format!("n={bound}"), "--format", "json"]).exits(0).json();
        assert_eq!(stats["items"][0]["text"], format!("G (r -> F[0:{bound}] g)"));
        stats["items"][0]["aht_states"].clone()
    };
    assert_eq!(states(3_000_000_000)["about"], states(20).as_u64().unwrap() + 3_000_000_000 - 20);
    folder.ctlstar(&["draw", "a.ctls"]).exits(2).remarks("too large to draw");
}

#[test]
fn a_deadline_is_exact_and_takes_few_latches() {
    let file = "PARAMETERS { n = 40; } INPUTS { r; } OUTPUTS { g; }
        ASSERT { deadline: r -> F[0:n] g; rest: g -> G[1:40] !g; }";
    let folder = Folder::with("a.ctls", file);
    folder.ctlstar(&["check", "a.ctls", "-p", "n=39"]).exits(1);
    folder.ctlstar(&["synth", "a.ctls", "-o", "a.aag"]).exits(0);
    let circuit = std::fs::read_to_string(folder.path("a.aag")).unwrap();
    assert!(circuit.split(' ').nth(3).unwrap().parse::<u32>().unwrap() <= 16, "{circuit}");
    folder.ctlstar(&["verify", "a.ctls", "a.aag"]).exits(0);
    folder.ctlstar(&["verify", "a.ctls", "a.aag", "-p", "n=39"]).exits(1).prints("deadline");
    folder.ctlstar(&["explain", "a.ctls", "-p", "n=39"]).exits(1).prints("deadline").prints("rest");
}

#[test]
fn a_long_assumption_is_watched_by_a_counter() {
    let file = "INPUTS { r; } OUTPUTS { g; } REQUIRE { r -> F[0:20000] !r; } ASSERT { r <-> X g; }";
    let folder = Folder::with("a.ctls", file);
    folder.ctlstar(&["synth", "a.ctls", "--monitor", "-o", "a.c"]).exits(0);
    assert!(std::fs::metadata(folder.path("a.c")).unwrap().len() < 30_000);
}
