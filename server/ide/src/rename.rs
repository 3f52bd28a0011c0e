//! Renaming, which is tried out first: every name must mean afterwards what it meant before.

use ctlstar_spec::{Analysis, Resolution, SymbolKind};
use ctlstar_syntax::{Code, Item, Language, LocalKind, Name, NameRole, Span, TextEdit, is_valid_name};

use crate::markup::quote;
use crate::{File, source};

/// The name that would be renamed.
pub fn prepare_rename(file: &File, offset: usize) -> Option<Span> {
    target(file, offset).ok().map(|(name, _)| name.span())
}

/// The error is for the user.
pub fn rename(file: &File, offset: usize, new_name: &str) -> Result<Vec<TextEdit>, String> {
    let (name, resolution) = target(file, offset)?;
    let (tree, shown) = (file.tree(), quote(new_name));
    if !is_valid_name(new_name, tree.language()) {
        let is_chain = tree.language() == Language::Ctls && is_valid_name(new_name, Language::Tlsf);
        let is_word = !new_name.is_empty() && new_name.chars().all(char::is_alphabetic);
        return Err(match (is_chain, is_word) {
            (true, _) => format!("{shown} would be read as operators, so it cannot be a name"),
            (_, true) => format!("{shown} is a word of the language, so it cannot be a name"),
            _ => format!("{shown} is no name: start with a letter, and go on with letters, digits and underscores"),
        });
    }
    if new_name == name.text() {
        return Ok(Vec::new());
    }
    let line = |span: Span| file.place(span);
    if let Resolution::Symbol(symbol) = resolution {
        let symbols = file.analysis.symbols();
        let other = match symbol.module {
            _ if symbol.kind == SymbolKind::Module => symbols.find_module(new_name),
            Some(module) => symbols.member(module, new_name),
            None => symbols.find(new_name),
        };
        if let Some(other) = other {
            return Err(format!("{shown} is taken by the {} on {}", other.kind.noun(), line(other.span)));
        }
        if symbol.kind == SymbolKind::Parameter && file.is_overridden(&symbol.name) {
            return Err(format!("the `parameters` setting overrides {}; remove that first", quote(&symbol.name)));
        }
    }
    if let Some(other) = rival(file, resolution, new_name) {
        return Err(format!("{shown} would capture the {shown} on {}", line(other.span())));
    }

    let occurrences = source::occurrences(file, resolution);
    let edits: Vec<_> = occurrences.iter().map(|name| TextEdit::replace(name.span(), new_name)).collect();
    let after = file.after(&edits);
    let clashes = |analysis: &Analysis| analysis.diagnostics().iter().filter(|d| d.code == Code::DuplicateName).count();
    if clashes(&after) > clashes(&file.analysis) {
        return Err(format!("{shown} would clash with another name, or with an element of a bus"));
    }
    let unknown = |analysis: &Analysis| analysis.diagnostics().iter().filter(|d| d.code == Code::UnknownName).count();
    if matches!(resolution, Resolution::Symbol(symbol) if symbol.module.is_some())
        && unknown(&after) > unknown(&file.analysis)
    {
        return Err(format!(
            "{} is read from instances of several modules in one place, so it must keep its name in all",
            quote(name.text())
        ));
    }
    let (mut old_names, mut new_names) = (names(&file.analysis), names(&after));
    // A name of a module hides one of the file, which is a capture too.
    let binding = |analysis: &Analysis, name: Name| {
        let is_plain = name.local().is_none() && name.role() == NameRole::Use && analysis.builtin(name).is_none();
        (
            name.local().map(|local| local.index()),
            analysis.symbols().resolve(name).filter(|_| is_plain).map(|symbol| symbol.id),
        )
    };
    loop {
        match (old_names.next(), new_names.next()) {
            (None, None) => return Ok(edits),
            (Some(old), Some(new)) if binding(&file.analysis, old) == binding(&after, new) => {}
            (Some(old), Some(_)) => {
                return Err(format!("{shown} would capture the {} on {}", quote(old.text()), line(old.span())));
            }
            _ => return Err(format!("{shown} would not be read as a name in every place")),
        }
    }
}

/// Finds a clash that comparing bindings would miss: an undeclared use of the new name, or a variable of the same pattern.
fn rival<'a>(file: &'a File, resolution: Resolution<'a>, new_name: &str) -> Option<Name<'a>> {
    match resolution {
        Resolution::Symbol(symbol) if symbol.kind != SymbolKind::Module => {
            let items =
                file.whole().items().filter(|item| symbol.module.is_none_or(|module| item.module() == Some(module)));
            items.flat_map(Item::free_names).find(|&name| {
                name.text() == new_name
                    && file.analysis.symbols().resolve(name).is_none()
                    && !file.analysis.sources().is_in_library(name.span())
            })
        }
        Resolution::Local(local) if local.kind() != LocalKind::Argument => {
            let siblings = local.declaration().item().locals().filter(|other| other.scope() == local.scope());
            siblings.map(|other| other.declaration()).find(|name| name.text() == new_name)
        }
        _ => None,
    }
}

fn names(analysis: &Analysis) -> impl Iterator<Item = Name<'_>> {
    analysis.whole().items().flat_map(Item::names)
}

fn target(file: &File, offset: usize) -> Result<(Name<'_>, Resolution<'_>), String> {
    let name = file.whole().name_at(offset).ok_or("there is no name here")?;
    let resolution = source::resolve(file, name).ok_or_else(|| format!("{} is not declared", quote(name.text())))?;
    if file.analysis.sources().is_in_library(resolution.span()) {
        return Err(format!("{} belongs to the library", quote(name.text())));
    }
    Ok((name, resolution))
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::testing::Fixture;

    const TEXT: &str =
        "INPUTS { r[2]; go; } DEFINITIONS { f(a, b) = a U b; } GUARANTEE { x: &&[0 <= i < 2] f(r[i], go); y: F (go; }";

    fn renamed(place: &str, new_name: &str) -> String {
        let fixture = Fixture::new(&TEXT.replacen(&place.replace("$0", ""), place, 1));
        rename(&fixture.file, fixture.cursor(), new_name)
            .map_or_else(|why| why, |edits| ctlstar_syntax::apply_edits(fixture.text(), &edits))
    }

    #[test]
    fn changes_each_occurrence() {
        assert_snapshot!(renamed("$0go", "start"), @"INPUTS { r[2]; start; } DEFINITIONS { f(a, b) = a U b; } GUARANTEE { x: &&[0 <= i < 2] f(r[i], start); y: F (start; }");
        assert_eq!(
            renamed("$0a U", "go"),
            TEXT.replace("f(a, b) = a", "f(go, b) = go"),
            "hiding an unused name is fine"
        );
    }

    #[test]
    fn reaches_into_imports_but_not_into_the_library() {
        let attempt = |item: &str, new_name| {
            let fixture =
                Fixture::new(&format!("IMPORT patterns; IMPORT \"plant.ctls\"; OUTPUTS {{ g; }} ASSERT {{ {item}; }}"));
            rename(&fixture.file, fixture.cursor(), new_name).map(|edits| edits.len())
        };
        assert_eq!(attempt("$0level > 1", "depth"), Ok(3));
        assert_eq!(attempt("$0g", "full"), Err("`full` is taken by the definition on line 4 of `plant.ctls`".into()));
        assert_eq!(attempt("$0rises(g)", "up"), Err("`rises` belongs to the library".into()));
    }

    #[test]
    fn a_signal_is_not_the_built_in_function_of_its_name() {
        let fixture = Fixture::new("INPUTS { $0count[2]; } ASSUME { count(count) < 2; }");
        let edits = rename(&fixture.file, fixture.cursor(), "bus").unwrap();
        assert_eq!(
            ctlstar_syntax::apply_edits(fixture.text(), &edits),
            "INPUTS { bus[2]; } ASSUME { count(bus) < 2; }"
        );
    }

    #[test]
    fn refuses_a_name_that_would_hide_a_built_in_function() {
        let fixture =
            Fixture::new("DEFINITIONS { $0f(a, b) = a; } INPUTS { x: 0..3; } ASSUME { min(x, 2) == f(1, x); }");
        assert!(rename(&fixture.file, fixture.cursor(), "min").unwrap_err().contains("capture"));
    }

    #[test]
    fn refuses_a_clash() {
        assert_snapshot!(renamed("$0go", "f"), @"`f` is taken by the definition on line 1");
        assert_snapshot!(renamed("$0go", "r_0"), @"`r_0` would clash with another name, or with an element of a bus");
        assert!(renamed("$0x:", "y").contains("clash"));
        assert!(renamed("$0a U", "b").contains("clash"));
    }

    #[test]
    fn refuses_a_capture() {
        assert_snapshot!(renamed("$0go", "i"), @"`i` would capture the `go` on line 1");
        assert_snapshot!(renamed("r[$0i]", "go"), @"`go` would capture the `go` on line 1");
    }

    #[test]
    fn refuses_to_merge_with_an_undeclared_name_or_within_a_pattern() {
        for text in ["OUTPUTS { g; } GUARANTEE { $0g; b; }", "DEFINITIONS { f(x) = x ~ $0a U b: a otherwise: x; }"] {
            let fixture = Fixture::new(text);
            assert_eq!(rename(&fixture.file, fixture.cursor(), "b"), Err("`b` would capture the `b` on line 1".into()));
        }
    }

    #[test]
    fn refuses_what_is_no_name() {
        assert_snapshot!(crate::testing::lines(["AG", "true", "U", "a b", "1x", ""].map(|name| renamed("$0go", name))), @r"
        `AG` would be read as operators, so it cannot be a name
        `true` is a word of the language, so it cannot be a name
        `U` is a word of the language, so it cannot be a name
        `a b` is no name: start with a letter, and go on with letters, digits and underscores
        `1x` is no name: start with a letter, and go on with letters, digits and underscores
        `` is no name: start with a letter, and go on with letters, digits and underscores
        ");
        assert_eq!(prepare_rename(&Fixture::new("$0INPUTS { r; }").file, 0), None);
    }
}
