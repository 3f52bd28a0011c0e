//! Decoding, parsing, expanding, linting and formatting any bytes, in both languages.

#![no_main]

use ctlstar_fuzz::{analyse, briefly};
use ctlstar_spec::SlowLintCache;
use ctlstar_syntax::{Diagnostic, Language, SyntaxTree, apply_edits, decode, format};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = decode(bytes) else { return };
    assert_eq!(decoded.encoding.encode(&decoded.text), bytes, "saving would change the file");
    check(&decoded.text, Language::Ctls);
    check(&decoded.text, Language::Tlsf);
});

fn check(text: &str, language: Language) {
    let tree = SyntaxTree::parse(text, language);
    let formatted = SyntaxTree::parse(&format(&tree), language);
    assert_eq!(format(&formatted), formatted.text(), "formatting is not idempotent");

    let Some(analysis) = analyse(&tree) else { return };
    let slow_lints = briefly(|| analysis.slow_lints(&mut SlowLintCache::default())).unwrap_or_default();
    analysis.diagnostics().iter().chain(&slow_lints).for_each(|diagnostic| check_places(text, diagnostic));
    if !analysis.has_errors()
        && let Some(after) = analyse(&formatted)
    {
        assert!(!after.has_errors(), "formatting made an error");
        assert_eq!(after.specification(), analysis.specification(), "formatting changed the meaning");
    }
}

fn check_places(text: &str, diagnostic: &Diagnostic) {
    for span in diagnostic.labels.iter().map(|label| label.span).chain([diagnostic.span]) {
        assert!(text.get(span.range()).is_some(), "{diagnostic:?}");
    }
    for fix in &diagnostic.fixes {
        // It panics on edits that overlap or split a character.
        apply_edits(text, &fix.edits);
    }
}
