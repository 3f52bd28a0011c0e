//! Files that earlier releases wrote or read. Version 1 of `.ctls` has quantifiers, and version 2 adds values and imports.

use std::path::Path;

use ctlstar_spec::Resolution;
use ctlstar_syntax::{ItemKind, Language};

use crate::{analyse_as, files_under, show, sound};

/// What `new` and `fmt` wrote in each version. An example that version 2 left alone is only under version 1.
#[test]
fn files_that_each_version_wrote_open_whole() {
    for (version, count) in [("version_1", 11), ("version_2", 9)] {
        let files = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(version));
        assert_eq!(files.len(), count);
        for (path, text, language) in files {
            let analysis = analyse_as(&text, language);
            assert!(!analysis.has_errors(), "{}: {:#?}", path.display(), analysis.diagnostics());
            for property in analysis.tree().items().filter(|item| matches!(item.kind(), ItemKind::Property { .. })) {
                assert!(analysis.item(property.id()).is_some(), "{}: {}", path.display(), property.text());
            }
            crate::formatting::check(&text, language);
        }
    }
}

/// Each file in `released/names` uses the words of version 2 as names. Beside it is the formula that version 1 made of it.
#[test]
fn files_of_version_1_keep_their_meaning() {
    let files = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/names"));
    assert_eq!(files.len(), 5);
    for (path, text, language) in files {
        let analysis = analyse_as(&text, language);
        assert!(!analysis.has_errors(), "{}: {:#?}", path.display(), analysis.diagnostics());
        let translation =
            analyse_as(&std::fs::read_to_string(path.with_extension("translated")).unwrap(), Language::Tlsf);
        assert!(!translation.has_errors(), "{}", path.display());
        let formula = |analysis: &ctlstar_spec::Analysis| analysis.specification().problem().formula.nnf();
        assert_eq!(formula(&analysis), formula(&translation), "{}", path.display());
        crate::formatting::check(&text, language);
    }
}

#[test]
fn a_word_can_be_a_name_and_an_operator_in_one_file() {
    let analysis = sound(
        "DEFINITIONS { f(n) = n == 0 : (Y Y)  n == 1 : (S S S)  n == 9 : Y then  otherwise : O[1] T O[1:2] O[0] } \
         INPUTS { Y; S; O[2]; R; then; next: 0..1; count[2]; light: {H, T} } \
         REGISTERS { min: {H, T} = H then light; abs = false then then S R } \
         ASSUME { f(0); f(1); f(2); Y S Y; R S S; light == H S Y; next(next) == count(count); H min == T }",
    );
    let shown: Vec<_> = analysis.specification().items.iter().map(|item| show(&analysis, &item.formula)).collect();
    let expected = [
        "Y Y",
        "S S S",
        "O[1] T O[1:2] O[0]",
        "Y S Y",
        "R S S",
        "light == H S Y",
        "next(next) == count(count)",
        "H (min == T)",
    ];
    assert_eq!(shown, expected);
    // A rename of the bus must leave the function alone.
    assert_eq!(analysis.occurrences(Resolution::Symbol(analysis.symbols().find("count").unwrap())).len(), 2);
}
