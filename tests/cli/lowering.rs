//! Typed specifications on their way to bits: which paths count, and what `translate`, `stats` and `draw` print.

use crate::support::{Folder, project_root, run};

const HEAD: &str = "INFO { SEMANTICS: Mealy PATHS: Assumed }\nINPUTS { a; b; }\nOUTPUTS { g; }\n";

/// Each verdict follows from the definition, by the reason beside it.
fn cases() -> Vec<(String, bool)> {
    let assumed = [
        // After `a && !b`, a path without any `b` breaks the assumption, although it never has `a` itself.
        ("ASSUME { G (a -> F b); } GUARANTEE { AG EG (!a && !b); }", false),
        ("ASSUME { G (a -> F b); } GUARANTEE { EG (!a && !b); AG EFG !b; }", true),
        ("ASSUME { G (a -> F b); } GUARANTEE { AG (a && !b -> X A F b); }", true),
        ("ASSUME { G (a -> F b); } GUARANTEE { AG (a && b -> X A F b); }", false),
        // The first step chooses what the rest must keep.
        ("ASSUME { G a || G b; } GUARANTEE { AG (!a -> X A G b); }", true),
        ("ASSUME { G (G a || F b); } GUARANTEE { AG (!a && !b -> X A F b); }", true),
        ("ASSUME { G (G a || F b); } GUARANTEE { AG (!b -> X A F b); }", false),
        // A path that has `a` now can never go on, so no quantifier counts it.
        ("ASSUME { G (a -> X X b); G !b; } GUARANTEE { EF a; }", false),
        ("ASSUME { G (a -> X X b); } GUARANTEE { EF a; AG (a -> X A X b); }", true),
        ("ASSUME { F a; G !a; } GUARANTEE { E true; }", false),
        ("REQUIRE { !g; } GUARANTEE { E true; G g; }", false),
        // Not all assumptions stand before `PRESET`, and only an `A` that is written in front means nothing.
        ("REQUIRE { a; } PRESET { !E !a; }", true),
        ("REQUIRE { a; } PRESET { A a; }", false),
    ];
    let typed = [
        ("INPUTS { n: 0..2; } OUTPUTS { m: -1..1; } ASSERT { next(m) == n - 1; }", true),
        ("INPUTS { n: 0..2; } OUTPUTS { m: 0..2; } GUARANTEE { EF (n != 0 && n != 1 && n != 2); }", false),
        // Neither a spare code nor a false memory is a way to break the assumptions.
        ("INPUTS { r; } OUTPUTS { m: 0..2; } REQUIRE { m == 0 || m == 1 || m == 2; } ASSERT { false; }", false),
        ("INPUTS { r; } OUTPUTS { g; } ASSUME { !Y r; } GUARANTEE { false; }", false),
        (
            "INFO { SEMANTICS: Mealy, Strict } INPUTS { r; } OUTPUTS { g; } REGISTERS { n: 0..2 = 0 then ite(r, min(n + 1, 2), 0); } \
          REQUIRE { n < 2; } ASSERT { g <-> H[0:1] r; !Y g; }",
            true,
        ),
    ];
    let assumed = assumed.map(|(sections, verdict)| (format!("{HEAD}{sections}"), verdict));
    assumed.into_iter().chain(typed.map(|(text, verdict)| (text.to_owned(), verdict))).collect()
}

#[test]
fn quantifiers_range_over_the_paths_that_keep_the_types_and_the_assumptions() {
    for (text, is_realizable) in cases() {
        let run = Folder::with("a.ctls", &text).ctlstar(&["check", "a.ctls"]);
        assert_eq!(
            run.first_line(),
            if is_realizable { "REALIZABLE" } else { "UNREALIZABLE" },
            "{text}\n{}",
            run.stderr
        );
    }
}

/// The machine can break the assumption, so only a root part can make these unrealisable.
#[test]
fn a_constant_moves_no_part_of_a_guarantee_under_the_assumptions() {
    let rooted = [
        "EF x == 3",
        "EF x != x",
        "EF false",
        "!AG x < 3",
        "&&[0 <= i <= 3] EF x == i",
        "1 < 2 -> EF x == 3",
        "(g || EF x == 3) && EG !g",
        "(g <-> EF x == 3) && EG g",
        "AG g || EF x == 3; EF !g",
        "x == 3 && EF (g && !g)",
        "x != x && EF (g && !g)",
        "1 < 2 -> x == 3 && EF (g && !g)",
        "<<a>> F x == 3",
    ];
    let excused = ["G x == 3", "AG x == 3", "AG EF x == 3", "x == 3 && EF g", "x != x && EF g", "2 < 1 -> EF x == 3"];
    for (guarantee, status) in rooted.map(|own| (own, 1)).into_iter().chain(excused.map(|own| (own, 0))) {
        let text = format!(
            "INFO {{ PATHS: All }} INPUTS {{ a; b; }} OUTPUTS {{ g; h; x: 0..2; }} ASSUME {{ G h; }} GUARANTEE {{ {guarantee}; }}"
        );
        let folder = Folder::with("a.ctls", &text);
        for command in ["check", "explain"] {
            let run = folder.ctlstar(&[command, "a.ctls"]);
            assert!(run.first_line() == ["REALIZABLE", "UNREALIZABLE"][status], "{command} {text}\n{}", run.stderr);
        }
    }
}

#[test]
fn the_translation_is_plain_tlsf_with_the_same_verdict_for_spot_too() {
    let spot = project_root().join("benches/spot_solver.py");
    for (text, is_realizable) in cases().into_iter().filter(|(text, _)| !text.contains("PATHS")) {
        let folder = Folder::with("a.ctls", &text);
        folder.ctlstar(&["translate", "a.ctls", "-o", "a.tlsf"]).exits(0);
        folder.ctlstar(&["check", "a.tlsf"]).exits(if is_realizable { 0 } else { 1 });
        let problem = folder.ctlstar(&["translate", "a.ctls", "--to", "json"]).exits(0).stdout;
        let answer = run(&mut folder.command("python3", &[spot.to_str().unwrap()]), problem.as_bytes()).exits(0).stdout;
        assert_eq!(answer.starts_with("REALIZABLE"), is_realizable, "{text}");
    }
}

#[test]
fn a_wide_sum_stays_small_and_its_figures_are_those_of_a_narrow_one() {
    let file = |top| {
        format!(
            "INFO {{ SEMANTICS: Mealy }} INPUTS {{ a: 0..{top}; b: 0..{top}; }} OUTPUTS {{ s: 0..2 * {top}; }} ASSERT {{ s == a + b; }}"
        )
    };
    let [narrow, wide] = [3, 1_000_000].map(|top| Folder::with("a.ctls", file(top)));
    assert_eq!(
        wide.ctlstar(&["stats", "a.ctls"]).exits(0).prints("s == a + b").stdout,
        narrow.ctlstar(&["stats", "a.ctls"]).stdout
    );
    let tlsf = wide.ctlstar(&["translate", "a.ctls"]).exits(0).prints("a_0; // a: 0..1000000").prints("s_20;").stdout;
    assert!(tlsf.len() < 20_000 && !tlsf.contains("gate"), "{}", tlsf.len());
}

#[test]
fn arithmetic_that_would_fill_the_memory_is_refused_in_place() {
    let head = "INPUTS { a[40]: 0..2000000000; } OUTPUTS { g; }\n";
    let items = [
        "ASSERT { &&[0 <= i < 40, 0 <= j < 40] (a[i] * a[j] > 9 -> g); }",
        "REGISTERS { big[0 <= i < 40] = false then ||[0 <= j < 40] a[i] * a[j] > 9; }",
    ];
    for item in items {
        let folder = Folder::with("a.ctls", format!("{head}{item}"));
        folder.ctlstar(&["check", "a.ctls"]).exits(2).remarks("more than 2000000 gates").remarks("a.ctls:2:");
    }
}

#[test]
fn stats_and_draw_speak_in_values() {
    let text = "INFO { PATHS: Assumed } INPUTS { floor: 0..5; } OUTPUTS { motor: {HALT, RISE}; }\n\
                REQUIRE { motor == HALT -> next(floor) == floor; } ASSUME { GF floor < 3; } GUARANTEE { AG EF floor == 0; }";
    let folder = Folder::with("a.ctls", text);
    for command in [&["draw", "a.ctls"][..], &["stats", "a.ctls", "--automata"]] {
        let printed = folder.ctlstar(command).exits(0).prints("(floor == 0)").prints("(floor < 3)").stdout;
        assert!(!printed.contains("floor_0") && !printed.contains("motor_0"), "{printed}");
    }
    folder.ctlstar(&["draw", "a.ctls", "-o", "a.dot"]).exits(0);
    assert_eq!(folder.tool("dot", &["-Tsvg", "a.dot"]).stderr, "");
}
