//! Refactorings on snippets.

use ctlstar_logic::Section;
use ctlstar_syntax::apply_edits;
use insta::assert_snapshot;

use super::RefactoringKind::{self, Extract, Inline, Rewrite, Strengthen};
use super::{add_assumption, make_mealy, refactorings};
use crate::testing::Fixture;

const BUSES: &str = "INPUTS { r[2]; } OUTPUTS { g[2]; }\n";

/// The result, without the declarations that the snippet is given.
fn apply(kind: RefactoringKind, snippet: &str) -> String {
    let fixture =
        Fixture::new(&if snippet.contains("OUTPUTS") { snippet.into() } else { format!("{snippet}\n{BUSES}") });
    let found = refactorings(&fixture.file, fixture.selection).into_iter().find(|found| found.kind == kind);
    found.map_or("not offered".into(), |found| apply_edits(fixture.text(), &found.edits).replace(BUSES, ""))
}

#[test]
fn extracts_with_the_locals_as_arguments() {
    assert_snapshot!(apply(Extract, "GUARANTEE { G &&[0 <= i < 2] $0(r[i] -> F g[i])$0; }"), @r"
    DEFINITIONS {
      extracted(i) = r[i] -> F g[i];
    }
    GUARANTEE { G &&[0 <= i < 2] extracted(i); }
    ");
    assert_snapshot!(apply(Extract, "DEFINITIONS {\n  extracted = r[0]; // taken\n}\nGUARANTEE { A$0G g[0]$0; oops; }"), @r"
    DEFINITIONS {
      extracted = r[0]; // taken
      extracted2 = G g[0];
    }
    GUARANTEE { A extracted2; oops; }
    ");
    assert_snapshot!(apply(Extract, "GUARANTEE { r[0] && $0g[0] && g[1]$0 && r[1]; }"), @r"
    DEFINITIONS {
      extracted = g[0] && g[1];
    }
    GUARANTEE { r[0] && extracted && r[1]; }
    ");
}

#[test]
fn extracts_into_the_wrapper_that_tlsf_needs() {
    assert_snapshot!(apply(Extract, "MAIN {\n  OUTPUTS { g; }\n  GUARANTEE { G $0F g$0; }\n}"), @r"
    GLOBAL {
      DEFINITIONS {
        extracted = F g;
      }
    }
    MAIN {
      OUTPUTS { g; }
      GUARANTEE { G extracted; }
    }
    ");
    assert_snapshot!(apply(Extract, "GLOBAL {\n  PARAMETERS { n = 1 }\n}\nMAIN { OUTPUTS { g[$0n + 1$0]; } }"), @r"
    GLOBAL {
      PARAMETERS { n = 1 }
      DEFINITIONS {
        extracted = n + 1;
      }
    }
    MAIN { OUTPUTS { g[extracted]; } }
    ");
}

#[test]
fn inlines_with_the_brackets_that_are_needed() {
    let definitions = "DEFINITIONS { both(a, b) = a && !b; }";
    assert_snapshot!(apply(Inline, &format!("{definitions} GUARANTEE {{ G $0both(r[0] || r[1], g[0] U g[1]); }}")), @"DEFINITIONS { both(a, b) = a && !b; } GUARANTEE { G ((r[0] || r[1]) && !(g[0] U g[1])); }");
    assert_snapshot!(apply(Inline, &format!("{definitions} GUARANTEE {{ r[1] -> $0both(r[0], g[0]); }}")), @"DEFINITIONS { both(a, b) = a && !b; } GUARANTEE { r[1] -> r[0] && !g[0]; }");
}

#[test]
fn inlining_captures_nothing() {
    let text = "DEFINITIONS { others(k) = &&[0 <= i < k] !g[i]; } GUARANTEE { &&[0 <= i < 2] $0others(i); }";
    assert_snapshot!(apply(Inline, text), @"DEFINITIONS { others(k) = &&[0 <= i < k] !g[i]; } GUARANTEE { &&[0 <= i < 2] &&[0 <= i2 < i] !g[i2]; }");
    let hidden = "PARAMETERS { n = 1; } DEFINITIONS { last = g[n]; } GUARANTEE { &&[0 <= n < 2] $0last; }";
    assert_eq!(apply(Inline, hidden), "not offered");
    let in_unused = "PARAMETERS { n = 1; } DEFINITIONS { last = g[n]; unused(n) = $0last; }";
    assert_eq!(apply(Inline, in_unused), "not offered");
}

#[test]
fn inlines_a_recursive_definition_as_its_expansion() {
    let text = "DEFINITIONS { late(k) = k == 0 : g[0] otherwise : r[0] -> X late(k - 1); } GUARANTEE { G $0late(2); }";
    assert_snapshot!(apply(Inline, text), @"DEFINITIONS { late(k) = k == 0 : g[0] otherwise : r[0] -> X late(k - 1); } GUARANTEE { G (r[0] -> X (r[0] -> X g[0])); }");
}

#[test]
fn expands_a_big_operator() {
    assert_snapshot!(apply(Rewrite, "GUARANTEE { G $0&&[0 <= i < 2] (r[i] -> F g[i]); }"), @"GUARANTEE { G ((r[0] -> F g[0]) && (r[1] -> F g[1])); }");
    assert_snapshot!(apply(Rewrite, "GUARANTEE { $0||[0 <= i < 2, i <= j < 2] (r[i] && g[j]); }"), @"GUARANTEE { r[0] && g[0] || r[0] && g[1] || r[1] && g[1]; }");
    assert_snapshot!(apply(Rewrite, "GUARANTEE { &&[0 <= i < 2] $0||[0 <= j < 2] (r[i] U g[j]); }"), @"GUARANTEE { &&[0 <= i < 2] ((r[i] U g[0]) || (r[i] U g[1])); }");
}

#[test]
fn a_big_operator_whose_range_varies_is_not_expanded() {
    assert_eq!(apply(Rewrite, "GUARANTEE { &&[0 <= i < 2] $0||[0 <= j <= i] (r[i] U g[j]); }"), "not offered");
}

#[test]
fn adds_the_guarantee_that_an_implication_is_triggered() {
    assert_snapshot!(apply(Strengthen, "GUARANTEE {\n  fair: G &&[0 <= i < 2] (r[i] && g[i] $0-> X g[i])\n}"), @r"
    GUARANTEE {
      fair: G &&[0 <= i < 2] (r[i] && g[i] -> X g[i]);
      fair_triggered: &&[0 <= i < 2] EF (r[i] && g[i]);
    }
    ");
    assert_snapshot!(apply(Strengthen, "ASSUME { g[0] $0-> r[0]; }"), @r"
    ASSUME { g[0] -> r[0]; }
    GUARANTEE {
      E g[0];
    }
    ");
    assert_eq!(apply(Strengthen, "GUARANTEE { G (g[0] $0-> X g[1]); EF g[0]; }"), "not offered");
    assert_eq!(apply(Strengthen, "MAIN { OUTPUTS { g; } GUARANTEE { G (g $0-> X g); } }"), "not offered");
}

#[test]
fn the_trigger_takes_in_what_leads_to_the_implication() {
    for (property, trigger) in [
        ("G (r[0] -> (g[0] || g[1] $0-> X g[1]))", "EF (r[0] && (g[0] || g[1]))"),
        ("G (r[0] -> X G (g[0] $0-> g[1]))", "EF (r[0] && XF g[0])"),
        ("X (g[0] $0-> g[1])", "EX g[0]"),
        ("||[0 <= i < 2] GF (g[i] $0-> r[i])", "||[0 <= i < 2] EF g[i]"),
    ] {
        let expected = format!("GUARANTEE {{ {}; {trigger}; }}\n", property.replace("$0", ""));
        assert_eq!(apply(Strengthen, &format!("GUARANTEE {{ {property}; }}")), expected);
    }
}

#[test]
fn no_refactoring_drops_a_comment() {
    assert_eq!(apply(Extract, "GUARANTEE { r[0] && $0( /* a */ g[0] || g[1])$0; }"), "not offered");
    assert_eq!(apply(Inline, "DEFINITIONS { f(a) = X a; } GUARANTEE { $0f(/* why */ g[0]); }"), "not offered");
    assert!(apply(Extract, "GUARANTEE { r[0] && $0(g[0] /* a */ || g[1])$0; }").contains("= g[0] /* a */ || g[1];"));
}

#[test]
fn writing_out_a_parameter_says_so_and_is_refused_under_an_override() {
    let text = "PARAMETERS { n = 2; } OUTPUTS { g[n]; } GUARANTEE { &&[0 <= i < n] F g[i]; }";
    let titles = |parameters| {
        let analyser = crate::Analyser::new(ctlstar_syntax::Language::Ctls, None);
        let file = analyser
            .analyse(ctlstar_spec::Sources::alone(&analyser.parse(text)), &crate::Options { parameters, k: None });
        let found = refactorings(&file, ctlstar_syntax::Span::at(text.find("&&").unwrap()));
        found.into_iter().map(|found| found.title).collect::<Vec<_>>()
    };
    assert_eq!(titles([].into()), ["Expand the big `&&`, for n = 2"]);
    assert_eq!(titles([("n".into(), 3.into())].into()), [""; 0]);
}

#[test]
fn ways_out_follow_the_layout() {
    let fixture = Fixture::new("// A title.\r\nINPUTS { r; }\r\n\r\n// Duties.\r\nGUARANTEE { r; }\r\n");
    let edits =
        [make_mealy(&fixture.file), vec![add_assumption(fixture.file.tree(), Section::Assume, "GF r")]].concat();
    assert_snapshot!(apply_edits(fixture.text(), &edits).replace("\r\n", "↵\n"), @r"
    // A title.↵
    INFO {↵
      TARGET: Mealy↵
    }↵
    INPUTS { r; }↵
    ↵
    ASSUME {↵
      GF r;↵
    }↵
    ↵
    // Duties.↵
    GUARANTEE { r; }↵
    ");
    let fixture = Fixture::new("INFO { SEMANTICS: Moore,Strict TARGET: Moore } MAIN { }");
    assert_snapshot!(apply_edits(fixture.text(), &make_mealy(&fixture.file)), @"INFO { SEMANTICS: Mealy,Strict TARGET: Mealy } MAIN { }");
}
