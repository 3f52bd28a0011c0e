//! Decoding, parsing, expanding, linting and formatting any bytes, in both languages and in Spot's syntax.

#![no_main]

use ctlstar_fuzz::{analyse, briefly};
use ctlstar_spec::{Analysis, SlowLintCache};
use ctlstar_syntax::{Code, Diagnostic, Language, SyntaxTree, apply_edits, decode, format, spot};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = decode(bytes) else { return };
    assert_eq!(decoded.encoding.encode(&decoded.text), bytes, "saving would change the file");
    check(&decoded.text, Language::Ctls);
    check(&decoded.text, Language::Tlsf);
    check_formula(&decoded.text);
});

fn check(text: &str, language: Language) {
    let tree = SyntaxTree::parse(text, language);
    let formatted = SyntaxTree::parse(&format(&tree), language);
    assert_eq!(format(&formatted), formatted.text(), "formatting is not idempotent");

    let Some(analysis) = analyse(&tree) else { return };
    let slow_lints = briefly(|| analysis.slow_lints(&mut SlowLintCache::default())).unwrap_or_default();
    analysis.diagnostics().iter().chain(&slow_lints).for_each(|diagnostic| check_places(&analysis, diagnostic));
    if !analysis.has_errors()
        && let Some(after) = analyse(&formatted)
    {
        assert!(!after.has_errors(), "formatting made an error");
        assert_eq!(after.specification(), analysis.specification(), "formatting changed the meaning");
        assert!(after.actions().eq(analysis.actions()), "formatting changed a scenario");
        briefly(|| analysis.specification().problem());
    }
}

/// What Spot's syntax becomes must parse, unless it passes a limit.
fn check_formula(text: &str) {
    match spot::convert(text, &spot::Declared { has: &|_| false, is_complete: false }) {
        Ok(converted) => {
            let tree = SyntaxTree::parse(&format!("ASSERT {{ {} }}", converted.formula), Language::Ctls);
            assert_eq!(tree.errors().find(|error| error.code != Code::Limit), None, "{}", converted.formula);
        }
        Err(error) => assert!(text.get(error.span.range()).is_some(), "{error:?}"),
    }
}

fn check_places(analysis: &Analysis, diagnostic: &Diagnostic) {
    let text = analysis.tree().text();
    assert!(text.get(diagnostic.span.range()).is_some(), "{diagnostic:?}");
    for label in &diagnostic.labels {
        assert!(analysis.whole().text().get(label.span.range()).is_some(), "{diagnostic:?}");
    }
    for fix in &diagnostic.fixes {
        // It panics on edits that overlap or split a character.
        apply_edits(text, &fix.edits);
    }
}
