//! Imports, from files that a test holds in memory.

use std::path::{Component, Path, PathBuf};

use ctlstar_logic::{MachineKind, Paths};
use ctlstar_spec::{Analysis, Cache, Loader, Overrides, Resolution, Sources, limits};
use ctlstar_syntax::{Code, Diagnostic, Language, Span, SyntaxTree};

struct Files<'a>(&'a [(&'a str, &'a str)]);

impl Loader for Files<'_> {
    fn load(&mut self, path: &Path) -> Result<SyntaxTree, String> {
        let (_, text) =
            self.0.iter().find(|(name, _)| Path::new(name) == self.identity(path)).ok_or("there is no such file")?;
        Ok(SyntaxTree::parse(text, Language::from_path(path).unwrap()))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        let mut plain = PathBuf::new();
        path.components()
            .for_each(|part| if part == Component::ParentDir { _ = plain.pop() } else { plain.push(part) });
        plain
    }
}

/// Of the first file.
fn analyse_with(files: &[(&str, &str)], cache: Option<&mut Cache>) -> Analysis {
    let (path, mut loader) = (Path::new(files[0].0), Files(files));
    Analysis::of(Sources::gather(&loader.load(path).unwrap(), path, &mut loader), &Overrides::new(), cache)
}

fn analyse(files: &[(&str, &str)]) -> Analysis {
    analyse_with(files, None)
}

/// The file and the marked text of a diagnostic and of each of its labels.
fn places(analysis: &Analysis, diagnostic: &Diagnostic) -> Vec<String> {
    let place = |span: Span| {
        let (file, span) = analysis.sources().locate(span);
        format!("{}: {}", file.name().unwrap_or_default(), &file.tree.text()[span.range()])
    };
    [diagnostic.span].into_iter().chain(diagnostic.labels.iter().map(|label| label.span)).map(place).collect()
}

#[track_caller]
fn only_error(analysis: &Analysis, code: Code) -> Vec<String> {
    let [error] = analysis.diagnostics_in_place() else { panic!("{:#?}", analysis.diagnostics_in_place()) };
    assert_eq!(error.code, code);
    assert!(analysis.diagnostics().iter().all(|shown| analysis.sources().is_in_first(shown.span)));
    places(analysis, error)
}

#[test]
fn an_import_is_added_once() {
    let analysis = analyse(&[
        (
            "main.ctls",
            "IMPORT \"lib/plant.ctls\"; IMPORT \"./common.ctls\"; IMPORT patterns;\nOUTPUTS { g } GUARANTEE { response(r, g) }",
        ),
        (
            "lib/plant.ctls",
            "IMPORT \"..\\common.ctls\"; IMPORT patterns; INFO { SEMANTICS: Mealy }\n\nASSUME { fair: GF !r }",
        ),
        ("common.ctls", "INPUTS { r; spare } DEFINITIONS { unused = 1 }"),
    ]);
    assert_eq!(analysis.diagnostics(), []);
    assert_eq!(
        analysis.specification(),
        crate::sound("INFO { SEMANTICS: Mealy } INPUTS { r; spare } OUTPUTS { g } GUARANTEE { G (r -> F g) } ASSUME { fair: GF !r }")
            .specification()
    );
    let places: Vec<_> = analysis.conjuncts().into_iter().map(|conjunct| (conjunct.file, conjunct.line)).collect();
    assert_eq!(places, [(None, 2), (Some(Path::new("lib").join("plant.ctls").display().to_string()), 3)]);
    let r = Resolution::Symbol(analysis.symbols().find("r").unwrap());
    let files: Vec<_> =
        analysis.occurrences(r).iter().map(|name| analysis.sources().locate(name.span()).0.start).collect();
    assert!(files.len() == 3 && files[0] < files[1] && files[1] < files[2]);

    let again = Analysis::of(Sources::from_texts(&analysis.sources().texts()), &Overrides::new(), None);
    assert_eq!(again.conjuncts(), analysis.conjuncts());
}

#[test]
fn a_field_that_a_file_does_not_state_comes_from_its_imports() {
    let with = |top: &str| {
        analyse(&[
            ("top.ctls", top),
            ("mealy.ctls", "INFO { TITLE: \"Plant\" SEMANTICS: Mealy, Strict TARGET: Mealy PATHS: All }"),
            ("moore.ctls", "INFO { SEMANTICS: Moore }"),
            ("overrides.ctls", "IMPORT \"mealy.ctls\"; INFO { SEMANTICS: Moore }"),
            ("passes.ctls", "IMPORT \"mealy.ctls\";"),
        ])
    };
    let fields = |top: &str| {
        let analysis = with(top);
        assert_eq!(analysis.diagnostics(), [], "{top}");
        let again = Analysis::of(Sources::from_texts(&analysis.sources().texts()), &Overrides::new(), None);
        assert_eq!(again.specification(), analysis.specification());
        let specification = analysis.specification();
        (specification.kind, specification.strict, specification.paths, analysis.is_converted())
    };
    let (mealy, moore) = (MachineKind::Mealy, MachineKind::Moore);
    assert_eq!(fields(r#"IMPORT "passes.ctls"; IMPORT "mealy.ctls";"#), (mealy, true, Paths::All, false));
    assert_eq!(fields(r#"IMPORT "mealy.ctls"; INFO { PATHS: Assumed }"#), (mealy, true, Paths::Assumed, false));
    assert_eq!(fields(r#"IMPORT "mealy.ctls"; INFO { TARGET: Moore }"#), (moore, true, Paths::All, true));
    assert_eq!(fields(r#"IMPORT "overrides.ctls"; IMPORT "moore.ctls";"#), (moore, false, Paths::All, false));
    assert_eq!(with(r#"IMPORT "passes.ctls";"#).title().as_deref(), Some("Plant"));

    let both = r#"IMPORT "passes.ctls"; IMPORT "moore.ctls";"#;
    let places = [r#": "moore.ctls""#, "mealy.ctls: Mealy, Strict", "moore.ctls: Moore"];
    assert_eq!(only_error(&with(both), Code::InvalidInfo), places);
    assert_eq!(fields(&format!("{both} INFO {{ SEMANTICS: Mealy }}")), (mealy, false, Paths::All, false));
}

#[test]
fn errors_show_both_places() {
    let missing = analyse(&[("a.ctls", "IMPORT \"b.ctls\"; ASSERT { g }"), ("b.ctls", "IMPORT \"c.ctls\";")]);
    assert_eq!(only_error(&missing, Code::InvalidImport), ["b.ctls: \"c.ctls\""]);
    assert_eq!(places(&missing, &missing.diagnostics()[0]), [": \"b.ctls\"", "b.ctls: \"c.ctls\""]);

    let cycle = analyse(&[("a.ctls", "IMPORT \"b.ctls\";"), ("b.ctls", "IMPORT \"x/../a.ctls\";")]);
    assert_eq!(only_error(&cycle, Code::InvalidImport), ["b.ctls: \"x/../a.ctls\"", ": \"b.ctls\""]);
    assert_eq!(only_error(&analyse(&[("a.ctls", "IMPORT \"a.ctls\";")]), Code::InvalidImport), [": \"a.ctls\""]);

    let twice = analyse(&[("a.ctls", "IMPORT \"b.ctls\"; OUTPUTS { g } ASSERT { g }"), ("b.ctls", "INPUTS { g }")]);
    assert_eq!(only_error(&twice, Code::DuplicateName), [": g", "b.ctls: g"]);

    let call = analyse(&[
        ("a.ctls", "IMPORT \"b.ctls\"; OUTPUTS { g[2] } ASSERT { at(2) }"),
        ("b.ctls", "DEFINITIONS { at(i) = g[i] }"),
    ]);
    assert_eq!(only_error(&call, Code::OutOfRange), ["b.ctls: g[i]", ": g", ": at(2)"]);
    assert_eq!(places(&call, &call.diagnostics()[0])[0], ": at(2)");

    let past = analyse(&[
        ("a.ctls", "IMPORT \"b.ctls\"; OUTPUTS { g } ASSERT { Y(g) }"),
        ("b.ctls", "DEFINITIONS { Y(p) = !p }"),
    ]);
    assert_eq!(only_error(&past, Code::DuplicateName), [": Y", "b.ctls: Y"]);
}

#[test]
fn a_syntax_error_stays_in_its_file() {
    let analysis = analyse(&[
        ("a.ctls", "IMPORT \"b.ctls\"; IMPORT \"c.ctls\"; ASSERT { g }"),
        ("b.ctls", "/* open"),
        ("c.ctls", "OUTPUTS { g }"),
    ]);
    assert_eq!(only_error(&analysis, Code::Syntax), ["b.ctls: /*"]);
    assert_eq!(analysis.specification().items.len(), 1);
}

#[test]
fn the_cache_sees_a_change_in_an_import() {
    let mut cache = Cache::default();
    let main = "IMPORT \"b.ctls\"; OUTPUTS { x: 0..9 } ASSERT { min(x, top) > 1 }";
    for other in ["top = 3", "top = 4", "top = 4; min(a, b) = a", "top = 4"] {
        let files = [("a.ctls", main), ("b.ctls", &format!("DEFINITIONS {{ {other} }}"))];
        assert_eq!(analyse_with(&files, Some(&mut cache)).specification(), analyse(&files).specification(), "{other}");
    }
}

#[test]
fn the_limits_count_all_files() {
    let chain: Vec<_> =
        (0..limits::IMPORTS + 9).map(|n| (format!("{n}.ctls"), format!("IMPORT \"{}.ctls\";", n + 1))).collect();
    let chain: Vec<_> = chain.iter().map(|(name, text)| (&name[..], &text[..])).collect();
    assert_eq!(only_error(&analyse(&chain), Code::Limit), ["256.ctls: \"257.ctls\""]);

    let half = " ".repeat(ctlstar_syntax::limits::FILE_BYTES / 2);
    let large = analyse(&[
        ("a.ctls", "IMPORT \"b.ctls\"; IMPORT \"c.ctls\"; IMPORT \"d.ctls\";"),
        ("b.ctls", &half),
        ("c.ctls", &half),
    ]);
    assert_eq!(only_error(&large, Code::Limit), [": \"c.ctls\""]);
}
