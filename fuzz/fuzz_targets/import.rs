//! Importing any text, as Spectra and as Slugs. It gives a formatted file without errors, or errors at true places.

#![no_main]

use std::path::Path;

use ctlstar_fuzz::analyse;
use ctlstar_import::{Dialect, import};
use ctlstar_syntax::{Language, SyntaxTree, format};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // What follows a form feed is the file that every `import` names.
    let (source, library) = text.split_once('\u{c}').unwrap_or((text, ""));
    for dialect in [Dialect::Spectra, Dialect::Slugs] {
        let work = || import(dialect, Path::new("source"), source, &|_| Ok(library.to_owned()));
        match ctlstar_budget::Budget::unlimited().with_steps(2_000_000).run(work) {
            Ok(Ok(imported)) => {
                let tree = SyntaxTree::parse(&imported.text, Language::Ctls);
                assert_eq!(format(&tree), imported.text);
                assert!(analyse(&tree).is_none_or(|analysis| !analysis.has_errors()), "{}", imported.text);
            }
            Ok(Err(refused)) => {
                assert!(!refused.errors.is_empty());
                for error in &refused.errors {
                    let (file, span) = refused.files.locate(error.span);
                    assert!(file.text.get(span.range()).is_some(), "{error:?}");
                }
            }
            Err(_) => {}
        }
    }
});
