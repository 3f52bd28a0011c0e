//! The formatter.

use ctlstar_syntax::{Code, Language, SyntaxTree, format};

use crate::{EVERYTHING, VALUES, analyse_as, examples, files_under};

fn formatted(text: &str, language: Language) -> String {
    check(text, language);
    format(&SyntaxTree::parse(text, language))
}

/// Formatting is idempotent, and keeps the comments, the errors and the specification.
pub fn check(text: &str, language: Language) {
    let before = analyse_as(text, language);
    let result = format(before.tree());
    let after = analyse_as(&result, language);
    let shown = || {
        if text.len() < 5000 {
            format!("{text}\n----\n{result}")
        } else {
            text[..text.floor_char_boundary(200)].to_owned()
        }
    };
    assert!(format(after.tree()) == result, "not idempotent:\n{}", shown());
    let comments = |tree: &SyntaxTree| -> Vec<String> {
        tree.tokens().filter(|token| token.kind.is_comment()).map(|token| token.text.trim_end().to_owned()).collect()
    };
    assert!(comments(before.tree()) == comments(after.tree()), "other comments:\n{}", shown());
    let codes = |analysis: &ctlstar_spec::Analysis| -> Vec<Code> {
        let errors = analysis.diagnostics().iter().filter(|diagnostic| diagnostic.is_error());
        errors.map(|error| error.code).filter(|&code| code != Code::ForeignSpelling).collect()
    };
    assert!(codes(&before) == codes(&after), "other errors:\n{}", shown());
    assert!(before.specification() == after.specification(), "another specification:\n{}", shown());
}

#[test]
fn the_examples_are_formatted_and_have_no_warnings() {
    for (path, text, language) in examples() {
        assert_eq!(formatted(&text, language), text, "{}", path.display());
        let analysis = analyse_as(&text, language);
        assert_eq!(analysis.diagnostics(), [], "{}", path.display());
        assert_eq!(analysis.slow_lints(&mut Default::default()), [], "{}", path.display());
    }
}

#[test]
#[ignore = "needs CTLSTAR_CORPUS, a folder of specifications"]
fn a_corpus_has_no_errors_and_formats_faithfully() {
    let files = files_under(std::env::var("CTLSTAR_CORPUS").unwrap().as_ref());
    assert!(!files.is_empty());
    for (path, text, language) in files {
        let analysis = analyse_as(&text, language);
        assert_eq!(analysis.diagnostics().iter().find(|diagnostic| diagnostic.is_error()), None, "{}", path.display());
        check(&text, language);
    }
}

#[test]
fn every_construct() {
    insta::assert_snapshot!(formatted(EVERYTHING, Language::Ctls));
}

#[test]
fn values_registers_and_imports() {
    crate::sound(VALUES);
    insta::assert_snapshot!(formatted(VALUES, Language::Ctls));
}

/// The rules are those of syfco's parser: its semantics is one word, and `X[`, `&&[` and `:` take in any punctuation
/// that follows them.
#[test]
fn tlsf_stays_readable_by_syfco() {
    for (written, expected) in [
        ("INFO{SEMANTICS:Mealy,Strict TAGS:a,b}", "INFO { SEMANTICS: Mealy,Strict TAGS: a, b }"),
        ("INFO{TITLE:\"t\";}", "INFO { TITLE: \"t\" }"),
        ("ASSERT{X[ (1+1) ] a;X[ 2 ] a}", "ASSERT { X[ (1 + 1)] a; X[2] a; }"),
        ("ASSERT{F[ |s| : (n)] a;O[1: +[i<-s] i] a}", "ASSERT { F[ |s|: (n)] a; O[1: +[i <- s] i] a; }"),
        ("ASSERT{&&[ (n-1)<=i<n] a[ (i) ]}", "ASSERT { &&[ (n - 1) <= i < n] a[(i)]; }"),
    ] {
        assert_eq!(formatted(written, Language::Tlsf).trim_end(), expected);
    }
    assert_eq!(formatted("ASSERT{X[ (1+1) ] a}", Language::Ctls), "ASSERT { X[(1 + 1)] a; }\n");
}

#[test]
fn long_formulas_break_at_their_loosest_operator() {
    let text = "GUARANTEE {
        G (first_request_pending && !first_grant_given && X first_client_is_waiting -> second_request_pending || F (second_grant_given && third_grant_given));
        a_rather_long_name_for_a_property: first_request_pending && second_request_pending -> F first_grant_given;
        &&[0 <= index < number_of_clients, index < other < number_of_clients] G !(grant[index] && grant[other]);
        signal_00 || signal_01 || signal_02 || signal_03 || signal_04 || signal_05 || signal_06 || signal_07 || !signal_08 || signal_09;
        eventually_follows(first_request_pending && !first_grant_given, second_request_pending && !second_grant_given);
        (first_request_pending U first_grant_given) && (second_request_pending U second_grant_given) && G !both_grants_given -> done
    }";
    insta::assert_snapshot!(formatted(text, Language::Ctls));
}

#[test]
fn comments_stay_in_their_places() {
    let text =
        "// head\n\n\n/* two\n   lines */ INPUTS /* a */ { // b\n\n a /* c */ , // d\n b // e\n // f\n\n // g\n } // h
        ASSERT { a && // i\n b /* j */ -> ( // k\n a\n // l\n ) // m\n ;; } // tail";
    insta::assert_snapshot!(formatted(text, Language::Ctls));
}

#[test]
fn other_spellings_are_rewritten() {
    let text = "info{TITLE:“x”;} inputs{a,it’s} Guarantee{¬a∧TRUE|False=>a<=>a&a∨a→a↔NOT a}";
    let expected = "INFO { TITLE: \"x\" }\nINPUTS { a; it's; }\nGUARANTEE { !a && true || false -> a <-> a && a || a -> a <-> NOT a; }\n";
    assert_eq!(formatted(text, Language::Ctls), expected);
    assert_eq!(formatted("ASSERT{GF a&b}", Language::Tlsf), "ASSERT { G F a && b; }\n");
}

#[test]
fn line_ends_are_kept() {
    for line_end in ["\r\n", "\r"] {
        let text = "INPUTS{\n\ta // x\n\n\tb}".replace("a //", "a; //").replace('\n', line_end);
        assert_eq!(formatted(&text, Language::Ctls), "INPUTS {\n  a; // x\n\n  b;\n}\n".replace('\n', line_end));
    }
}

#[test]
fn what_cannot_be_parsed_is_left_alone() {
    assert_eq!(
        formatted("ASSERT {\nG(a  &&  ;\nG(a&&b)}", Language::Ctls),
        "ASSERT {\n  G(a  &&  ;\n  G (a && b);\n}\n"
    );
    for text in ["ASSERT{a\nb}", "ASSERT{a;", "ASSERT{a} /* b", "ASSERT{a}}", "a&&b"] {
        assert_eq!(formatted(text, Language::Ctls), text);
    }
}
