//! Files as they are while someone types: reparsing, the cache, and recovery from errors.

use ctlstar_budget::Budget;
use ctlstar_spec::{Analysis, Cache, Overrides};
use ctlstar_syntax::{Code, Language, LineIndex, SyntaxTree, apply_edits};

use crate::{EVERYTHING, PLANTS, SCENARIOS, VALUES, analyse_as, examples, file};

const INSERTIONS: &[&str] = &[
    "",
    "",
    "",
    " ",
    "\n",
    "\r\n",
    "\r",
    ";",
    ",",
    ":",
    "=",
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    "|",
    "/*",
    "*/",
    "//",
    "\"",
    "“",
    "😀",
    "é",
    "’",
    "&&",
    "->",
    "!",
    "U",
    "A",
    "EF",
    "1",
    "9",
    "n",
    "i",
    "g",
    "r",
    "x",
    "enum ",
    "~",
    "..",
    "*",
    "+",
    "k = 1;",
    "f(a) = a;",
    "extra;",
    "G g[0];",
    "label: ",
    "INPUTS {",
    "ASSERT { done }",
    "MAIN",
    "Y ",
    " S ",
    "H",
    "-",
    "--",
    "#",
    " then ",
    "next(",
    ": 0..3",
    "Y(a) = a;",
    "min(a, b) = a;",
    "IMPORT patterns;",
    "REGISTERS {",
    "MODULE m(a) {",
    "INSTANCES {",
    "z = pump(reset, 1);",
    "OUTPUTS { reset }",
    ".",
    ".coil",
    "2s",
    "[1:2]",
    "prev(",
    " xor ",
    "[]",
    "?",
    "\u{1b}[0m",
    "// ctlstar: allow(unused-signal)\n",
];

fn edit(text: &mut String, random: &mut fastrand::Rng) {
    let start = text.floor_char_boundary(random.usize(..=text.len()));
    let length = [0, 0, 1, 1, 3, 40][random.usize(..6)];
    text.replace_range(start..text.floor_char_boundary(start + length), INSERTIONS[random.usize(..INSERTIONS.len())]);
}

fn starting_points() -> Vec<(String, Language)> {
    let examples = examples().into_iter().map(|(_, text, language)| (text, language));
    let everything = [Language::Ctls, Language::Ctls, Language::Ctls, Language::Tlsf]
        .map(|language| (EVERYTHING.to_owned(), language));
    let values =
        [Language::Ctls, Language::Ctls, Language::Ctls, Language::Tlsf].map(|language| (VALUES.to_owned(), language));
    let others = [PLANTS, SCENARIOS].into_iter().flat_map(|text| vec![(text.to_owned(), Language::Ctls); 8]);
    examples.chain(everything).chain(values).chain(others).collect()
}

/// Runs `check` on each text of some seeded sessions of edits, which now and then go back to the start.
fn for_each_edit(mut check: impl FnMut(&str, Language, &mut fastrand::Rng)) {
    let sessions = std::env::var("CTLSTAR_EDIT_SESSIONS").map_or(56, |count| count.parse().unwrap());
    for (seed, (original, language)) in (0..sessions).zip(starting_points().into_iter().cycle()) {
        let (mut random, mut text) = (fastrand::Rng::with_seed(seed), original.clone());
        for _ in 0..50 {
            if random.u8(..4) == 0 {
                text = original.clone();
            }
            edit(&mut text, &mut random);
            check(&text, language, &mut random);
        }
    }
}

fn cached_analysis(tree: &SyntaxTree, overrides: &Overrides, cache: &mut Cache) -> Analysis {
    Analysis::of(ctlstar_spec::Sources::alone(tree), overrides, Some(cache))
}

#[test]
fn an_edited_file_is_analysed_as_a_fresh_one() {
    let (mut tree, mut cache) = (SyntaxTree::parse("", Language::Ctls), Cache::default());
    for_each_edit(|text, language, random| {
        tree = if tree.language() == language { tree.reparse(text) } else { SyntaxTree::parse(text, language) };
        assert!(tree == SyntaxTree::parse(text, language), "{text}");
        assert_eq!(tree.items().map(|item| &text[item.full_span().range()]).collect::<String>(), text);

        let overrides = Overrides::from_iter((random.u8(..8) == 0).then(|| ("n".to_owned(), random.i64(0..4).into())));
        if random.bool() {
            let _ = Budget::unlimited()
                .with_steps(random.u64(..300))
                .run(|| cached_analysis(&tree, &overrides, &mut cache));
        }
        let (cached, fresh) = (cached_analysis(&tree, &overrides, &mut cache), Analysis::new(&tree, &overrides));
        assert_eq!(cached.diagnostics(), fresh.diagnostics(), "{text}");
        assert_eq!(cached.specification(), fresh.specification(), "{text}");
    });
}

#[test]
fn typing_in_properties_is_analysed_as_a_fresh_file() {
    let words = [
        "", "", " ", "!", "(", ")", " && ", " U ", " -> ", "X ", "E ", "1", "oops", "true", "reset", ".", "Y",
        "/* c */", " == 99",
    ];
    for (seed, (original, language)) in (0..).zip(starting_points()) {
        let (mut random, mut cache) = (fastrand::Rng::with_seed(seed), Cache::default());
        let mut tree = SyntaxTree::parse(&original, language);
        for _ in 0..60 {
            let properties =
                tree.items().filter(|item| item.section().is_some_and(|section| section.holds_properties()));
            let tokens: Vec<_> = properties
                .flat_map(|item| item.roots())
                .flat_map(|root| root.item().tokens().filter(move |token| root.span().contains(token.span)))
                .collect();
            let text = match random.choice(tokens).filter(|_| random.u8(..6) > 0) {
                Some(token) => {
                    let place = if random.bool() { token.span } else { ctlstar_syntax::Span::at(token.span.end) };
                    apply_edits(
                        tree.text(),
                        &[ctlstar_syntax::TextEdit::replace(place, words[random.usize(..words.len())])],
                    )
                }
                None => original.clone(),
            };
            tree = tree.reparse(&text);
            let cached = Analysis::of(ctlstar_spec::Sources::alone(&tree), &Overrides::new(), Some(&mut cache));
            let fresh = Analysis::new(&tree, &Overrides::new());
            assert_eq!(cached.diagnostics(), fresh.diagnostics(), "{text}");
            assert_eq!((cached.specification(), cached.wishes()), (fresh.specification(), fresh.wishes()), "{text}");
        }
    }
}

#[test]
fn no_property_is_left_out_without_an_error_and_every_place_is_in_the_text() {
    for_each_edit(|text, language, random| {
        let analysis = analyse_as(text, language);
        let tree = analysis.tree();
        if !analysis.has_errors() {
            assert!(tree.items().all(|item| !item.is_broken()), "{text}");
            let mut properties =
                tree.items().filter(|item| matches!(item.kind(), ctlstar_syntax::ItemKind::Property { .. }));
            assert!(
                properties.all(|item| analysis.item(item.id()).is_some()
                    || item.module().is_some_and(|module| analysis.instances_of(module).len() == 0)),
                "{text}"
            );
        }
        for diagnostic in analysis.diagnostics() {
            let mut labels = diagnostic.labels.iter().map(|label| analysis.whole().text().get(label.span.range()));
            assert!(
                text.get(diagnostic.span.range()).is_some() && labels.all(|marked| marked.is_some()),
                "{diagnostic:?}\n{text}"
            );
            assert!(diagnostic.fixes.iter().all(|fix| apply_edits(text, &fix.edits) != text), "{diagnostic:?}\n{text}");
        }
        assert!(analysis.conjuncts().len() >= analysis.specification().items.len());
        let place = ctlstar_syntax::Span::at(random.usize(..=text.len()));
        tree.exprs_around(place).into_iter().for_each(|expr| drop((analysis.expansions(expr), analysis.type_of(expr))));
        analysis.values_that_fit(place.start);
    });
}

#[test]
fn formatting_an_edited_file_changes_only_its_layout() {
    for_each_edit(|text, language, _| crate::formatting::check(text, language));
}

#[test]
fn an_edit_shares_the_items_that_it_leaves_alone() {
    let properties = |middle| file("", &format!("{0} {middle}; {0}", "G (a -> F c);\n".repeat(50)));
    let before = SyntaxTree::parse(&properties("G a"), Language::Ctls);
    let after = before.reparse(&properties("G (a && b)"));
    let is_new = |(old, new): &(ctlstar_syntax::Item, ctlstar_syntax::Item)| old.text().as_ptr() != new.text().as_ptr();
    assert!((1..=3).contains(&before.items().zip(after.items()).filter(is_new).count()));
}

#[test]
fn the_cache_spares_work_and_stays_bounded() {
    let mut cache = Cache::default();
    let mut steps = |definitions: &str, last: usize| {
        let text = file(
            definitions,
            &format!("&&[0 <= i < 60, 0 <= j < 40] X[i] (p U X[j] c); &&[0 <= i <= {last}] (c U X[i % 4] c)"),
        );
        let before = ctlstar_budget::steps_taken();
        assert!(
            !cached_analysis(&SyntaxTree::parse(&text, Language::Ctls), &Overrides::new(), &mut cache).has_errors()
        );
        (ctlstar_budget::steps_taken() - before, cache.entries())
    };
    let (fresh, _) = steps("p = q; q = a; other = 1", 0);
    assert!(steps("p = q; q = a; other = 2", 1).0 < fresh / 20);
    assert!(steps("p = q; q = b; other = 2", 1).0 > fresh / 2);
    assert!((0..1500).map(|last| steps(&format!("p = q; q = b; other = {last}"), last).1).max().unwrap() < 1100);
}

#[test]
fn a_keystroke_in_a_property_expands_no_other_item() {
    let mut cache = Cache::default();
    let mut steps = |limit: usize, property: &str| {
        let registers: String =
            (0..200).map(|n| format!("t{n}: 0..{limit} = 0 then min(t{n} + count(v[{n}].coil), {limit});")).collect();
        let text = format!(
            "IMPORT devices; INPUTS {{ a; }} ASSERT {{ {property}; }} INSTANCES {{ v[200] = valve(a, 3, a); }} REGISTERS {{ {registers} }}"
        );
        let (tree, before) = (SyntaxTree::parse(&text, Language::Ctls), ctlstar_budget::steps_taken());
        let cached = Analysis::of(ctlstar_spec::Sources::alone(&tree), &Overrides::new(), Some(&mut cache));
        let steps = ctlstar_budget::steps_taken() - before;
        let fresh = Analysis::new(&tree, &Overrides::new());
        assert_eq!((cached.diagnostics(), cached.specification()), (fresh.diagnostics(), fresh.specification()));
        assert!(cached.symbols().iter().eq(fresh.symbols().iter()));
        steps
    };
    let fresh = steps(5, "a");
    for property in ["a ||", "a || v", "a || v[7].", "a || v[7].fault", "a || t3 > 1 U oops", "!v[0].coil"] {
        assert!(steps(5, property) < fresh / 20, "{property}");
    }
    assert!(steps(6, "!v[0].coil") > fresh / 20);
}

#[test]
fn deleting_a_token_gives_at_most_two_errors_next_to_it() {
    let (mut total, mut failures) = (0, Vec::new());
    for (text, language) in
        examples().into_iter().map(|(_, text, language)| (text, language)).chain([(EVERYTHING.into(), Language::Ctls)])
    {
        let lines = LineIndex::new(&text);
        for token in SyntaxTree::parse(&text, language).tokens().filter(|token| !token.kind.is_comment()) {
            let analysis = analyse_as(
                &format!("{}{}{}", &text[..token.span.start], " ".repeat(token.text.len()), &text[token.span.end..]),
                language,
            );
            let errors: Vec<_> = analysis.diagnostics().iter().filter(|diagnostic| diagnostic.is_error()).collect();
            let line = lines.line(token.span.start);
            total += 1;
            if errors.len() > 2 || errors.iter().any(|error| lines.line(error.span.start).abs_diff(line) > 1) {
                let found: Vec<(Code, usize)> =
                    errors.iter().map(|error| (error.code, lines.line(error.span.start))).collect();
                failures.push(format!(
                    "`{}` in `{}` (line {line}): {found:?}",
                    token.text,
                    text.lines().nth(line - 1).unwrap().trim()
                ));
            }
        }
    }
    println!("{} of {total} deletions fail:\n{}", failures.len(), failures.join("\n"));
    assert!(failures.len() * 20 <= total);
}
