//! What people type who come from other tools.

use ctlstar_syntax::{Code, Language, apply_edits};

use crate::diagnostics::diagnostics;
use crate::{analyse, analyse_as, sound};

fn file(guarantee: &str) -> String {
    format!("INPUTS {{ r; x: 0..3 }} OUTPUTS {{ g; idle; done }} GUARANTEE {{ {guarantee} }}")
}

/// Applies the first fix of the first error until none is left. Each error must name `habit`, or the tool that has it.
#[track_caller]
fn mended(mut text: String, named: &str) -> String {
    let errors =
        |text: &str| analyse(text).diagnostics().iter().filter(|found| found.is_error()).cloned().collect::<Vec<_>>();
    let first = errors(&text);
    assert!(first.first().is_some_and(|error| format!("{error:?}").contains(named)), "{text}\n{first:#?}");
    assert!(first.iter().all(|error| !error.fixes.is_empty()), "{text}\n{first:#?}");
    for _ in 0..5 {
        let Some(error) = errors(&text).into_iter().next() else { break };
        text = apply_edits(&text, &error.fixes[0].edits);
    }
    text
}

#[test]
fn each_foreign_operator_is_named_and_mended() {
    for (theirs, tool, ours) in [
        ("[] (r -> <> g)", "SPIN", "G (r -> F g)"),
        ("[]<>g && []r", "SPIN", "G F g && G r"),
        ("G (r -> g')", "Slugs", "G (r -> X g)"),
        ("G (not r or g)", "Python", "G (!r || g)"),
        ("not(r)", "Python", "!(r)"),
        ("r\n and g", "Spectra", "r\n && g"),
        ("r ^ g", "exclusive or", "!(r <-> g)"),
        ("idle || r && done xor X g", "NuSMV", "idle || !(r && done <-> X g)"),
        ("r xnor g", "NuSMV", "r <-> g"),
        ("idle && !r M g", "Spot", "idle && (g U (!r && g))"),
        ("r V g", "SPIN", "r R g"),
        ("r /\\ g \\/ idle", "SPIN", "r && g || idle"),
        ("r --> (g <--> idle)", "Spot", "r -> (g <-> idle)"),
        ("always (r implies eventually g)", "Spectra", "G (r -> F g)"),
        ("alwEv g iff r", "Spectra", "GF g <-> r"),
        ("PREV(r) -> (g SINCE ONCE r)", "Spectra", "Y (r) -> (g S O r)"),
        ("r -> WX g && WX(idle)", "Lydia", "r -> X g && X (idle)"),
        ("Z r", "NuSMV", "!Y !r"),
        ("r until next g", "SPIN", "r U X g"),
        ("x mod 2 <> 0", "NuSMV", "x % 2 != 0"),
        ("x in {1, 2}", "NuSMV", "x IN {1, 2}"),
        ("x == (r && g ? 1 : 2)", "NuSMV", "x == (ite(r && g, 1, 2))"),
        ("F[1..3] g", "Spot", "F[1:3] g"),
        ("G[1,3] g", "NuSMV", "G[1:3] g"),
        ("EBF 0..3 g && ABG 1..2 r", "NuSMV", "EF[0:3] g && AG[1:2] r"),
        ("g U 1", "truth values", "g U true"),
        ("-- it's (not done\n g", "NuSMV", "// it's (not done\n g"),
        ("g; # a \"note\n", "Slugs", "g; // a \"note\n"),
    ] {
        let text = mended(file(theirs), tool);
        assert_eq!(text, file(ours));
        sound(&text);
    }
}

#[test]
fn the_last_step_is_named() {
    let finite = |guarantee| format!("INFO {{ SEMANTICS: Finite, Mealy }} {}", file(guarantee));
    assert_eq!(mended(finite("F (g && !last)"), "Lydia"), finite("F (g && !(X false))"));
}

#[test]
fn an_earlier_value_is_sent_to_prev() {
    for formula in
        ["x == PREV(x)", "PREV(x) < x", "x == Y(x) + 1", "x == Y x", "Y x < x", "Y(x) < x", "(Y x) == x", "Y x"]
    {
        let found = diagnostics(&file(&format!("G ({formula})")), Language::Ctls);
        let names_it = |help: &String| help.contains("Spectra's `PREV`") && help.contains("`prev(x)`");
        let named = found.iter().find(|found| found.help.as_ref().is_some_and(names_it));
        assert!(named.is_some_and(|named| !named.is_error() || named.fixes.is_empty()), "{formula}: {found:#?}");
    }
}

#[test]
fn the_mark_of_a_strong_operator_may_follow_its_steps() {
    let text = |guarantee: &str| {
        format!(
            "INFO {{ TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Finite,Mealy TARGET: Mealy }} \
             GLOBAL {{ PARAMETERS {{ H = 2; R = 3 }} }} MAIN {{ OUTPUTS {{ g }} GUARANTEE {{ {guarantee} }} }}"
        )
    };
    for language in [Language::Ctls, Language::Tlsf] {
        for (after, before) in
            [("X[2!] g", "X[!2] g"), ("F[3:5!] g", "F[!3:5] g"), ("G[H:R!] X[H!] !g", "G[!H:R] X[!H] !g")]
        {
            let analysis = analyse_as(&text(after), language);
            assert!(!analysis.has_errors(), "{after}: {:#?}", analysis.diagnostics());
            assert_eq!(analysis.specification(), analyse_as(&text(before), language).specification());
            assert!(ctlstar_syntax::format(analysis.tree()).contains(after), "{after}");
        }
        for wrong in ["X[!2!] g", "Y[2!] g", "X[2+!] g", "F[2!] g", "X[!!] g", "g[0!]"] {
            assert!(analyse_as(&text(wrong), language).has_errors(), "{wrong}");
        }
    }
}

#[test]
fn a_bounded_until_is_named() {
    let mut found = diagnostics(&file("E [r BU 0..3 g]"), Language::Ctls);
    found.retain(|found| found.is_error());
    assert!(matches!(&found[..], [only] if only.message.contains("NuSMV's bounded until")), "{found:#?}");
    sound(&file("||[0 <= i <= 3] (X[i] g && G[0:i - 1] r)"));
}

#[test]
fn a_bus_is_declared_by_its_size() {
    for (theirs, ours) in [("r[0..n-1]", "r[n]"), ("r[0..n]", "r[n + 1]"), ("r[7:0]", "r[8]")] {
        let file = |declaration| format!("PARAMETERS {{ n = 2 }} INPUTS {{ {declaration}; }}");
        assert_eq!(mended(file(theirs), "by its size"), file(ours));
    }
}

#[test]
fn another_tools_file_is_recognised() {
    for (text, tool) in [
        ("[INPUT]\nr\n", "Slugs"),
        ("module Lift\nenv boolean r;", "Spectra"),
        ("MODULE main\nVAR g : boolean;", "NuSMV"),
    ] {
        let found = diagnostics(text, Language::Ctls);
        assert!(matches!(&found[..], [only] if only.help.as_ref().unwrap().contains(tool)), "{found:#?}");
    }
}

#[test]
fn colour_codes_are_one_error_with_one_fix() {
    let text =
        "\u{1b}[1;34mINPUTS\u{1b}[0m { r; }\n\u{1b}[1;34mOUTPUTS\u{1b}[0m { \u{1b}[32mg\u{1b}[m; }\nASSERT { r -> g; }";
    let found = diagnostics(text, Language::Ctls);
    assert!(matches!(&found[..], [only] if only.message.contains("colour code")), "{found:#?}");
    assert_eq!(apply_edits(text, &found[0].fixes[0].edits), "INPUTS { r; }\nOUTPUTS { g; }\nASSERT { r -> g; }");
}

#[test]
fn a_quantifier_before_the_left_side_of_an_until_is_suspect() {
    let warnings = |guarantee: &str| {
        let mut found = diagnostics(&file(guarantee), Language::Ctls);
        found.retain(|found| found.code == Code::SurprisingPrecedence);
        found
    };
    for (written, meant) in [("E idle U done", "E (idle U done)"), ("!A !(r && g) W done", "!A (!(r && g) W done)")] {
        assert_eq!(apply_edits(&file(written), &warnings(written)[0].fixes[0].edits), file(meant));
    }
    for clear in ["E (idle U done)", "(E idle) U done", "EF idle U done", "E (r U idle) U done", "E[idle U done]"] {
        assert_eq!(warnings(clear), [], "{clear}");
    }
}

#[test]
fn a_semicolon_after_a_field_of_tlsf_is_only_a_warning() {
    let text = "INFO { TITLE: \"t\"; DESCRIPTION: \"d\" SEMANTICS: Mealy TARGET: Mealy } MAIN { }";
    let analysis = analyse_as(text, Language::Tlsf);
    let [warning] = analysis.diagnostics() else { panic!("{:?}", analysis.diagnostics()) };
    assert!(!warning.is_error());
    assert_eq!(apply_edits(text, &warning.fixes[0].edits), text.replace(';', ""));
}
